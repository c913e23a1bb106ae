//! The columns at which steps begin. A compiler lists them, but a language's are known only by running its program.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use retrace_debugger::model::Step;
use retrace_debugger::{Level, Moment, Result, Session, SourceId, SourceText};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::context::{Context, State};
use crate::sources::{Found, Source};

/// Instructions that are looked at, from the start of the run and on each side of the present step.
const SURVEYED: Step = 10_000_000;

#[derive(Default)]
pub struct Columns {
    /// A document's number names the same text only within a branch.
    branch: usize,
    /// The stretches of `SURVEYED` instructions that have been looked at to their ends.
    stretches: BTreeSet<Step>,
    /// A source, a line and a column.
    starts: BTreeSet<(SourceId, u32, u32)>,
}

impl Columns {
    /// The lines and columns at which steps are known to begin, in order.
    fn known(&self, moment: &Moment, source: SourceId, lines: RangeInclusive<u32>) -> BTreeSet<(u32, u32)> {
        let rows = moment.debug_info().lines.iter();
        let compiled = rows.map(|row| (SourceId::Compiled(row.source as usize), row.line, row.column));
        let starts = self.starts.iter().copied().chain(compiled);
        starts.filter(|(id, line, _)| *id == source && lines.contains(line)).map(|(_, line, at)| (line, at)).collect()
    }

    /// The last step that begins on a line at a column or before it, or else the first on the line.
    pub fn nearest(&self, moment: &Moment, source: &SourceText, line: u32, column: u32) -> Option<u32> {
        let known = self.known(moment, source.id, line..=line);
        known.range(..=(line, column)).next_back().or(known.first()).map(|&(_, column)| column)
    }
}

/// Notes where the language's steps begin, early in the run and around the present step.
pub async fn survey(context: &Context, session: &mut Session) -> Result<()> {
    if session.levels()[0] != Level::Language {
        return Ok(());
    }
    let (branch, now) = (session.timeline().branch(), session.step() / SURVEYED);
    if context.state().breakpoints.columns.branch != branch {
        context.state().breakpoints.columns = Columns { branch, ..Columns::default() };
    }
    for stretch in BTreeSet::from([0, now.saturating_sub(1), now, now + 1]) {
        let (steps, mut starts) = (stretch * SURVEYED..(stretch + 1) * SURVEYED, BTreeSet::new());
        if context.state().breakpoints.columns.stretches.contains(&stretch) {
            continue;
        }
        session.record_ahead_async(steps.end).await?;
        let is_whole = session.timeline().end() >= steps.end || !session.timeline().is_open();
        let note = |moment: &mut Moment| {
            starts.extend(moment.position(Level::Language)?.map(|at| (at.source, at.line, at.column)));
            Ok(true)
        };
        session.survey_async(Level::Language, steps, note).await?;
        let columns = &mut context.state().breakpoints.columns;
        columns.starts.extend(starts);
        columns.stretches.extend(is_whole.then_some(stretch));
    }
    Ok(())
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Locations {
    source: Source,
    line: u32,
    column: Option<u32>,
    end_line: Option<u32>,
    end_column: Option<u32>,
}

/// `breakpointLocations`.
pub async fn locations(context: &Context, session: &mut Session, range: Locations) -> Result<Value> {
    let found = context.state().sources.find(session.moment(), &range.source);
    let Ok(Found::Read(source)) = found else { return Ok(json!({"breakpoints": []})) };
    survey(context, session).await?;
    let State { dialect, breakpoints, .. } = &*context.state();
    let first = (range.line, range.column.unwrap_or(0));
    let last = (range.end_line.unwrap_or(range.line), range.end_column.unwrap_or(u32::MAX));
    let lines = dialect.debugger_line(first.0)..=dialect.debugger_line(last.0);
    let places = breakpoints.columns.known(session.moment(), source.id, lines).into_iter().map(|(line, column)| {
        (dialect.client_line(line), dialect.client_column(source.line(line).unwrap_or_default(), column))
    });
    let places = places.filter(|place| (first..=last).contains(place));
    Ok(json!({"breakpoints": places.map(|(line, column)| json!({"line": line, "column": column})).collect::<Vec<_>>()}))
}
