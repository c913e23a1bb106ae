//! Questions about a whole run: where a value changed and came from, what ran and what it cost, and where two runs
//! part. None of them moves the session.

mod counting;
mod coverage;
mod diff;
mod drawing;
mod glance;
mod graphs;
mod history;
mod layout;
mod profile;
mod slice;
mod tally;
mod trace;
mod why;

pub use coverage::{Coverage, FileCoverage};
pub use diff::{Difference, Divergence, Side};
pub use drawing::{Drawing, Link, LinkKind, Shape};
pub use history::Change;
pub use layout::{Area, Layout};
pub use profile::{Cost, LineCost, Profile, RoutineCost};
pub use why::{Cause, Origin, Why};

#[expect(deprecated)]
pub use crate::deprecated::Parting;
use crate::{Moment, Result, Session};

impl Session {
    /// Lets some work move the machine, and then puts it back. No file changes, wherever it goes.
    pub(crate) fn excursion<T>(&mut self, work: impl FnOnce(&mut Moment) -> Result<T>) -> Result<T> {
        let (origin, moment) = (self.step(), &mut self.moment);
        let held = moment.timeline.hold_output(true);
        let result = work(moment);
        moment.timeline.hold_output(held);
        moment.seek(origin)?;
        result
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

    /// Records the rest of a live run, as far as that changes no file, and says whether history is then whole.
    pub(crate) fn explore(&mut self) -> Result<bool> {
        let explored = self.timeline.explore().map_err(Into::into);
        Ok(self.finished(explored)? && !self.timeline.is_open())
    }
}
