//! Questions about a whole run: where a value changed and came from, what ran and what it cost, and where two runs
//! part. None of them moves the session.

mod counting;
mod coverage;
mod diff;
mod drawing;
mod effects;
mod executions;
mod explain;
mod glance;
mod graphs;
mod history;
mod layout;
mod passes;
mod profile;
mod routine_tree;
mod step_values;
mod subroutines;
mod tally;
mod why;

use retrace_core::Step;

pub(crate) use counting::Count;
pub use coverage::{Coverage, FileCoverage};
pub use diff::{Difference, Divergence, Side};
#[doc(hidden)]
pub use drawing::grouped;
pub use drawing::{Drawing, Link, LinkKind, Shape};
pub use effects::Effect;
pub use executions::{Execution, Executions};
pub use explain::{Explanation, Performer};
pub use history::Change;
pub use layout::{Area, Layout};
pub use passes::Row;
pub use profile::{Cost, LineCost, Profile, RoutineCost};
pub use routine_tree::RoutineRun;
pub use step_values::StepValues;
pub(crate) use why::Ports;
pub use why::{Cause, InputSource, Origin, TypedKey, Why};

#[expect(deprecated)]
pub use crate::deprecated::Parting;
use crate::spaces::Space;
use crate::{Moment, Result, Session};

impl Session {
    /// Lets some work move the machine, and then puts it back. No file changes, wherever it goes.
    pub(crate) async fn excursion<T>(&mut self, work: impl AsyncFnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.user_step = self.step();
        let held = self.moment.timeline.hold_output(true);
        let result = work(self).await;
        self.moment.timeline.hold_output(held);
        self.moment.seek(self.user_step)?;
        // An interrupted search leaves a job that is not running unseen until the next movement.
        let found = self.moment.find_absent();
        self.moment.finished(found)?;
        result
    }

    /// The same, with physical storage in view, so that every instruction is a step.
    pub(crate) async fn physical_excursion<T>(&mut self, work: impl AsyncFnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.excursion(async |session| {
            let view = session.moment.switch_view(Space::Physical);
            let result = work(session).await;
            session.moment.switch_view(view);
            result
        })
        .await
    }

    /// The same, for work that is short.
    pub(crate) fn short_excursion<T>(&mut self, work: impl FnOnce(&mut Moment) -> Result<T>) -> Result<T> {
        self.block_on(async |session| session.excursion(async |session| work(&mut session.moment)).await)
    }

    /// Records the rest of a live run, as far as that changes no file, and says whether history is then whole.
    pub(crate) async fn explore(&mut self) -> Result<bool> {
        let explored = self.record_ahead_async(Step::MAX).await;
        Ok(self.moment.finished(explored)? && !self.timeline().is_open())
    }
}

impl Moment {
    /// Turns an interruption into a result that is merely incomplete. Returns whether the work was finished.
    pub(crate) fn finished(&self, work: Result<()>) -> Result<bool> {
        match work {
            Err(error) if error.is_interruption() => {
                self.timeline.control().resume();
                Ok(false)
            }
            work => work.map(|()| true),
        }
    }
}
