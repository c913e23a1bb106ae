//! Replaying one interval apart from its timeline, so that another thread can do it.

use retrace_core::{Machine, Step};

use crate::travel::{Runner, run_some};
use crate::{Cursor, Error, Interval, Timeline};

/// A machine in a closed interval, with all that it needs to reach the end.
pub struct DetachedReplay {
    cursor: Cursor,
    start: Step,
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
        Ok(Some(DetachedReplay { start: cursor.step(), cursor, end: checkpoint.step, digest: checkpoint.digest }))
    }

    /// Takes back a replay's cursor, and says whether it came to the recorded state at the end of its interval.
    #[doc(hidden)]
    pub fn rejoin(&mut self, replay: DetachedReplay) -> (Cursor, bool) {
        let DetachedReplay { mut cursor, start, end, digest } = replay;
        self.replayed += cursor.step() - start;
        let agrees = cursor.step() == end && cursor.digest() == digest;
        cursor.epoch = None;
        (cursor, agrees)
    }
}

impl DetachedReplay {
    /// The machine.
    pub fn machine(&self) -> &dyn Machine {
        self.cursor.machine()
    }

    /// Runs until the machine pauses, and says whether it can go further.
    pub fn advance(&mut self, run: Runner<'_>) -> bool {
        let limit = self.end - self.cursor.step();
        let steps = run_some(&mut self.cursor, limit, run, |cursor, request| Ok(cursor.take_reply(None, request)));
        steps.is_ok_and(|steps| steps > 0 && steps < limit)
    }
}
