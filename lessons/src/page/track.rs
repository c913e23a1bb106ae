//! Which steps a page holds.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use retrace_debugger::model::Step;
use retrace_debugger::{Error, Level, Result, Session};
use serde_json::{Value, json};

use super::states::{StateTable, StepState};
use super::{MOST_BYTES, MOST_STEPS, too_large};
use crate::refused;

/// The steps on each side of a stop that are kept, if the range does not have them.
const AROUND: usize = 20;

/// The states of one branch at one level.
pub struct Track {
    pub branch: usize,
    pub level: Level,
    states: BTreeMap<Step, StepState>,
    /// The stretches of the run in which no step of the level is left out. They may overlap.
    spans: Vec<Range<Step>>,
}

impl Track {
    pub fn new(branch: usize, level: Level) -> Self {
        Self { branch, level, states: BTreeMap::new(), spans: Vec::new() }
    }

    /// Every step of the session's level that begins in a range.
    pub fn of_range(session: &mut Session, table: &mut StateTable, steps: &RangeInclusive<Step>) -> Result<Self> {
        let (level, end) = (session.level(), session.timeline().end());
        // Counting is quick, so a range that is too long is refused before any of it is looked at.
        let starts = first_starts(session, level, steps.clone(), MOST_STEPS + 1)?;
        if starts.len() > MOST_STEPS {
            return Err(refusal(session, steps, MOST_STEPS)?);
        }
        if starts.is_empty() {
            return Err(refused(format!("no {} step begins in that range; the run ends at step {end}", level.name())));
        }
        let mut track = Self::new(session.timeline().branch(), level);
        let visited = session.visit_variables(&starts, |moment, changes| {
            let state = table.capture(moment, level, changes)?;
            if table.size() > MOST_BYTES / 2 {
                return Err(too_large(None));
            }
            track.states.insert(moment.step(), state);
            Ok(())
        });
        if table.size() > MOST_BYTES / 2 {
            return Err(refusal(session, steps, track.states.len())?);
        }
        visited?;
        track.add_span(session, &starts)?;
        Ok(track)
    }

    /// Adds the steps around the session's instant. If `is_exact`, it adds that instant too, even within a step.
    pub fn surround(&mut self, session: &mut Session, table: &mut StateTable, is_exact: bool) -> Result<()> {
        let (level, here) = (self.level, session.step());
        let mut steps = Vec::from_iter(is_exact.then_some(here));
        let (mut first, mut before) = (here, 0);
        while before < AROUND
            && let Some(start) = session.moment().step_start(level, first)?
        {
            (first, before) = (start, before + 1);
        }
        steps.extend(first_starts(session, level, first..=Step::MAX, before + 1 + AROUND)?);
        steps.sort_unstable();
        steps.dedup();
        self.add_span(session, &steps)?;
        steps.retain(|step| !self.states.contains_key(step));
        session.visit(steps, |moment| {
            self.states.insert(moment.step(), table.capture(moment, level, None)?);
            Ok(())
        })
    }

    /// Notes that these steps follow one another. The last of them lasts until the level's next.
    fn add_span(&mut self, session: &mut Session, steps: &[Step]) -> Result<()> {
        if let (Some(&first), Some(&last)) = (steps.first(), steps.last()) {
            let next = first_starts(session, self.level, last + 1..=Step::MAX, 1)?;
            self.spans.push(first..next.first().copied().unwrap_or(last + 1));
        }
        Ok(())
    }

    /// The steps of up to `count` states on each side of one, and the place in the track of the first of them.
    pub fn near(&self, step: Step, count: usize) -> (usize, Vec<Step>) {
        let place = self.states.range(..step).count();
        let first = place.saturating_sub(count);
        (first, self.states.keys().copied().take(place + count + 1).skip(first).collect())
    }

    pub fn last(&self) -> Option<Step> {
        self.states.keys().last().copied()
    }

    pub fn into_json(mut self) -> Value {
        self.spans.sort_by_key(|span| span.start);
        let mut spans: Vec<[Step; 2]> = Vec::new();
        for span in self.spans {
            match spans.last_mut() {
                Some([_, end]) if span.start <= *end => *end = span.end.max(*end),
                _ => spans.push([span.start, span.end]),
            }
        }
        let states: Vec<_> = self.states.into_values().collect();
        json!({"branch": self.branch, "level": self.level, "spans": spans, "states": states})
    }
}

/// Where the first `most` steps of a level begin in a range. The end of the run counts as one.
fn first_starts(session: &mut Session, level: Level, steps: RangeInclusive<Step>, most: usize) -> Result<Vec<Step>> {
    let (end, mut starts) = (session.timeline().end(), Vec::new());
    session.survey(level, *steps.start()..steps.end().saturating_add(1), |moment| {
        starts.push(moment.step());
        Ok(starts.len() < most)
    })?;
    starts.extend((steps.contains(&end) && starts.last() != Some(&end)).then_some(end));
    starts.truncate(most);
    Ok(starts)
}

/// The error for a range that is too large. It suggests `count` steps of it, from where the user's program begins:
/// what comes before that is the start-up of the processor or the library.
fn refusal(session: &mut Session, steps: &RangeInclusive<Step>, count: usize) -> Result<Error> {
    let (highest, level, end) = (session.levels()[0], session.level(), session.timeline().end());
    let program = first_starts(session, highest, 0..=*steps.end(), 1)?.into_iter().find(|&start| start < end);
    let from = program.unwrap_or(0).max(*steps.start());
    let fitting = first_starts(session, level, from..=*steps.end(), count)?;
    Ok(too_large(fitting.last().map(|&to| (from, to))))
}
