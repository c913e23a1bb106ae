//! What a source pane asks the worker.

use std::collections::BTreeMap;
use std::sync::Arc;

use retrace_debugger::model::Step;
use retrace_debugger::query::StepValues;
use retrace_debugger::{Failure, Level, Position, Result, Session, SourceId};

use super::object_code;
use crate::editor::Document;
use crate::panes::counts::Counted;
use crate::shared::SharedState;
use crate::worker::Query;

/// Object code is fetched for this many lines on each side of those in sight.
const PAGE: usize = 200;
/// A step's changes are known once the run has been recorded this far beyond it, or to its end.
const FAR_ENOUGH: Step = 2_000_000;

/// An error at which the run stands, and where it is if that is known.
pub struct Fault {
    pub message: String,
    pub line: Option<(String, u32)>,
    pub is_fatal: bool,
}

/// What there is to show at one step.
#[derive(Default)]
pub struct Present {
    pub step: Step,
    pub values: StepValues,
    /// Those of the step before.
    pub last_values: StepValues,
    pub fault: Option<Fault>,
}

/// A source's name, and the object code of some of its lines.
type ObjectCode = (Arc<str>, BTreeMap<u32, String>);

/// A name and its value.
pub type Named = (String, String);

#[derive(Default)]
pub struct Answers {
    pub counts: Counted<(), BTreeMap<(Arc<str>, u32), u64>>,
    present: Query<(u64, Step), Present>,
    /// The first of some names that has a value.
    hovered: Query<(u64, Vec<String>), Option<Named>>,
    pub object_code: Query<(u64, SourceId, usize), ObjectCode>,
    /// The columns that object code needs, if the text is assembler.
    pub code_columns: Option<usize>,
    pub hides_code: bool,
    /// A line that another pane pointed to.
    pub pointed: Option<Position>,
    pub wants_present: bool,
}

impl Answers {
    pub fn ask(&mut self, shared: &SharedState, level: Level, document: Option<&Document>) {
        let view = &shared.view;
        if !view.has(level) {
            return;
        }
        self.counts.ask(shared, level, (), |_, profile| {
            let lines = profile.lines().into_iter();
            Ok(lines.filter_map(|line| line.position.map(|at| ((at.file, at.line), line.cost.count))).collect())
        });
        if shared.playback.is_running() || level < view.scope.level {
            self.present.forget();
        } else {
            let key = (view.revision, view.extent.end.min(view.step + FAR_ENOUGH));
            self.present.ask(&shared.link, key, async move |engine| present(engine.session, level).await);
        }
        let assembler = document.filter(|document| document.syntax().fields);
        let source = assembler.and_then(|document| view.sources.iter().find(|source| source.name == document.name));
        self.code_columns = source.map(|_| object_code::columns(view.setup.kind));
        if let Some((source, document)) = source.cloned().zip(assembler).filter(|_| !self.hides_code) {
            let page = document.scroll.top / PAGE;
            let lines = (page.saturating_sub(1) * PAGE) as u32..((page + 2) * PAGE) as u32;
            self.object_code.ask(&shared.link, (view.revision, source.id, page), async move |engine| {
                Ok((source.name.clone(), object_code::of(engine.session.moment(), &source, lines)))
            });
        }
    }

    /// The answer for the step at which the session stands, once it has come.
    pub fn present(&self, shared: &SharedState) -> Option<&Present> {
        self.present.value().filter(|present| present.step == shared.view.step)
    }

    pub fn value_of(&mut self, shared: &SharedState, level: Level, names: Vec<String>) -> Option<Named> {
        let scope = shared.view.scope_of(level);
        self.hovered.ask(&shared.link, (shared.view.revision, names.clone()), async move |engine| {
            let value = |name: &String| Some((name.clone(), engine.session.moment().evaluate(name, scope).ok()?.value));
            Ok(names.iter().find_map(value))
        });
        self.hovered.value().filter(|_| !self.hovered.is_pending())?.clone()
    }
}

async fn present(session: &mut Session, level: Level) -> Result<Present> {
    let (step, moment) = (session.step(), session.moment());
    let failure = moment.has_ended().then(|| Failure::of(moment.machine(), moment.debug_info())).flatten();
    let fault = match failure {
        Some(Failure { message, diagnostic, .. }) => Some(match diagnostic {
            Some(at) => Fault { message: at.message, line: Some((at.file, at.line)), is_fatal: true },
            None => Fault { message, line: None, is_fatal: true },
        }),
        None => session.caught_error()?.map(|message| Fault { message, line: None, is_fatal: false }),
    };
    let moment = session.moment();
    let is_over = moment.has_ended() && fault.is_none();
    let has_last = is_over || moment.begins_step(level) && fault.is_none();
    let last = if has_last { moment.step_start(level, step)? } else { None };
    let mut present = Present { step, fault, ..Present::default() };
    // A processor that has failed may be past answering, and the fault is still to be shown.
    if !is_over {
        present.values = session.step_values_async(level, step).await.unwrap_or_default();
    }
    if let Some(last) = last {
        present.last_values = session.step_values_async(level, last).await.unwrap_or_default();
    }
    Ok(present)
}
