//! Replaying one interval apart from its timeline, so that another thread can do it.

use std::ops::Range;

use retrace_core::{Machine, Step};

use crate::travel::{Runner, run_some};
use crate::{Cursor, Error, Interval, Timeline};

/// A machine in a closed interval, with all that it needs to reach the end.
pub struct DetachedReplay {
    cursor: Cursor,
    end: Step,
    digest: u128,
}

impl Timeline {
    /// Puts a cursor at the start of an interval, unless that is open or ends in an edit.
    #[doc(hidden)]
    pub fn detach(&mut self, mut cursor: Cursor, interval: Interval) -> Result<Option<DetachedReplay>, Error> {
        let next = interval.place + 1;
        if next >= self.path.len() || self.checkpoint(next).edit.is_some() {
            return Ok(None);
        }
        self.restore(&mut cursor, interval.place)?;
        cursor.log = Some(self.closed_log(interval.place)?);
        let checkpoint = self.checkpoint(next);
        Ok(Some(DetachedReplay { cursor, end: checkpoint.step, digest: checkpoint.digest }))
    }

    /// Takes note of some steps that a detached replay has run, as it does of those that its own cursors run.
    #[doc(hidden)]
    pub fn note_replayed(&mut self, steps: Range<Step>) {
        self.replayed += steps.end - steps.start;
        self.control.report(steps.end);
    }
}

impl DetachedReplay {
    /// The machine.
    pub fn machine(&self) -> &dyn Machine {
        self.cursor.machine()
    }

    /// The instructions done.
    pub fn step(&self) -> Step {
        self.cursor.step()
    }

    /// Gives back the cursor, and says whether it came to the recorded state at the end of the interval.
    pub fn finish(mut self) -> (Cursor, bool) {
        let agrees = self.cursor.step() == self.end && self.cursor.digest() == self.digest;
        self.cursor.epoch = None;
        (self.cursor, agrees)
    }

    /// Runs until the machine pauses, and says whether it can go further.
    pub fn advance(&mut self, run: Runner<'_>) -> bool {
        let limit = self.end - self.cursor.step();
        let steps = run_some(&mut self.cursor, limit, run, |cursor, request| Ok(cursor.take_reply(None, request)));
        steps.is_ok_and(|steps| steps > 0 && steps < limit)
    }
}
