//! How the present language step is performed, for the panes of the levels below it.

use std::cell::Cell;
use std::collections::BTreeMap;

use retrace_debugger::job::Priority;
use retrace_debugger::model::{Address, Step};
use retrace_debugger::query::Explanation;
use retrace_debugger::{Level, Result, Session, SourceId};

use crate::view::{Extent, View};
use crate::worker::{Link, Query};

/// Instructions of one step that are looked at. It may be a call that never returns.
const LONGEST_STEP: Step = 5_000_000;

/// A step's explanation, with the step at which each of the lines and instructions that it runs is first reached.
pub struct Performed {
    pub explanation: Explanation,
    pub lines: BTreeMap<(SourceId, u32), Step>,
    pub instructions: BTreeMap<Address, Step>,
    /// The first instruction of the routine that performs it.
    pub entry: Option<Address>,
}

impl Performed {
    pub async fn of(session: &mut Session, level: Level) -> Result<Self> {
        let explanation = session.explain_recorded_async(level, LONGEST_STEP).await?;
        let (moment, mut lines) = (session.moment(), BTreeMap::new());
        for &(address, step) in &explanation.visited {
            moment.line_at(address).into_iter().for_each(|at| _ = lines.entry((at.source, at.line)).or_insert(step));
        }
        let begins = explanation.routine.as_ref().map(|routine| routine.step);
        let entry = explanation.visited.iter().find(|(_, step)| Some(*step) == begins).map(|&(address, _)| address);
        Ok(Self { lines, instructions: explanation.visited.iter().copied().collect(), entry, explanation })
    }
}

/// What an explanation depends on. The end of history counts only while it may cut the step short.
pub fn key(view: &View) -> (Extent, Step, Level) {
    (Extent { end: view.extent.end.min(view.step + LONGEST_STEP), ..view.extent }, view.step, view.scope.level)
}

/// It is asked for only while some pane looks at it.
pub struct Performing {
    /// With the step at which the session stood.
    query: Query<(Extent, Step, Level), (Step, Performed)>,
    is_wanted: Cell<bool>,
}

impl Default for Performing {
    fn default() -> Self {
        Self { query: Query::unhurried(Priority::Background), is_wanted: Cell::new(false) }
    }
}

impl Performing {
    /// Asks about the present step, if any pane has looked since the last time.
    pub fn refresh(&mut self, link: &Link, view: &View) {
        self.query.poll();
        if view.scope.level != Level::Language {
            self.query.forget();
        } else if self.is_wanted.take() {
            self.query.ask(link, key(view), async |engine| {
                Ok((engine.session.step(), Performed::of(engine.session, Level::Language).await?))
            });
        }
    }

    /// The latest answer, which in the middle of a step, or at the end of the run, is of the step that began last.
    pub fn latest(&self) -> Option<&Performed> {
        self.is_wanted.set(true);
        self.query.value().map(|(_, performed)| performed)
    }

    /// The same, if the step has yet to be performed.
    pub fn ahead(&self) -> Option<&Performed> {
        self.latest().filter(|it| self.query.value().is_some_and(|(asked_at, _)| *asked_at == it.explanation.step))
    }

    pub fn error(&self) -> Option<&str> {
        self.query.error()
    }
}
