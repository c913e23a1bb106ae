//! Moving cursors: replaying from checkpoints and snapshots, and checking the replay against the recording.

use retrace_core::{Exit, Machine, Observer, Reply, Request, Run, Step, StepLog, Traps};

use crate::cursor::Place;
use crate::log::is_poll;
use crate::snapshots::SPACINGS;
use crate::tracked::Tracked;
use crate::{Cursor, Error, Frontier, Printed, Timeline};

/// Times that a machine may pause without a step or a recorded input before its replay is taken to have diverged.
const MOST_IDLE_PAUSES: u32 = 10_000;

/// What watches a replay.
pub enum Watcher<'a> {
    /// Nothing: full speed.
    Nothing,
    /// Traps, which pause it.
    Traps(&'a mut Traps),
    /// An observer, which is told everything.
    Observer(&'a mut dyn Observer),
}

/// A way to run a machine for up to some steps.
pub(crate) type Runner<'a> = &'a mut dyn FnMut(&mut dyn Machine, u64) -> Run;

/// What came of [`Timeline::advance`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Advance {
    /// The cursor ran at least one step.
    Ran,
    /// The cursor's machine was changed in a way that the watcher did not see, after any steps that it ran.
    Edited,
    /// History goes no further.
    Stopped(Frontier),
}

impl Timeline {
    /// A new cursor, at step 0.
    pub fn cursor(&mut self) -> Result<Cursor, Error> {
        let mut cursor =
            Cursor { tracked: Tracked::zeroed(self.setup())?, place: Place::default(), epoch: None, log: None };
        self.seek(&mut cursor, 0)?;
        Ok(cursor)
    }

    /// Puts a cursor at a step, or at the end of history if that is sooner. It is quick, and cannot be interrupted.
    pub fn seek(&mut self, cursor: &mut Cursor, step: Step) -> Result<(), Error> {
        let goal = step.min(self.end());
        let interval = self.interval(goal);
        let usable =
            cursor.epoch == Some(self.epoch) && cursor.place.interval == interval.place && cursor.step() <= goal;
        match self.snapshots.nearest(interval.place, goal) {
            Some(snapshot) if !usable || snapshot.place.step > cursor.step() => {
                cursor.epoch = None;
                cursor.tracked.restore_pages(&snapshot.pages, &mut self.recording.archive)?;
                cursor.tracked.machine.restore(&snapshot.state).map_err(|error| Error::Refused(error.to_string()))?;
                (cursor.place, cursor.epoch, cursor.log) = (snapshot.place, Some(self.epoch), None);
            }
            None if !usable => self.restore(cursor, interval.place)?,
            _ => {}
        }
        for spacing in SPACINGS {
            while cursor.step() < goal - goal % spacing {
                self.replay_to(cursor, (cursor.step() + 1).next_multiple_of(spacing))?;
                self.snapshots.keep(cursor);
            }
        }
        self.replay_to(cursor, goal)?;
        if goal == self.end() { self.deliver() } else { Ok(()) }
    }

    /// Keeps a cursor's state for a while, so that a seek to its step replays nothing.
    pub fn remember(&mut self, cursor: &mut Cursor) {
        self.snapshots.keep(cursor);
    }

    fn replay_to(&mut self, cursor: &mut Cursor, step: Step) -> Result<(), Error> {
        while cursor.step() < step {
            self.replay_some(cursor, step, &mut |machine, limit| machine.run(limit))?;
        }
        Ok(())
    }

    /// Runs a cursor toward a later step, until the watcher pauses it or the machine pauses of its own accord. At the
    /// end of history a live run is recorded further.
    pub fn advance(&mut self, cursor: &mut Cursor, until: Step, mut watcher: Watcher<'_>) -> Result<Advance, Error> {
        self.advance_by(cursor, until, &mut |machine, limit| match &mut watcher {
            Watcher::Nothing => machine.run(limit),
            Watcher::Traps(traps) => machine.run_trapped(limit, traps),
            Watcher::Observer(observer) => machine.run_observed(limit, *observer),
        })
    }

    /// As [`advance`](Self::advance), for at most as many steps as a log holds. They replace what it held.
    #[doc(hidden)]
    pub fn advance_logged(&mut self, cursor: &mut Cursor, until: Step, log: &mut StepLog) -> Result<Advance, Error> {
        log.clear();
        self.advance_by(cursor, until, &mut |machine, limit| machine.run_logged(limit, log))
    }

    /// As [`advance`](Self::advance), with the caller's own way of running the machine.
    #[doc(hidden)]
    pub fn advance_by(&mut self, cursor: &mut Cursor, until: Step, run: Runner<'_>) -> Result<Advance, Error> {
        loop {
            if self.control.is_interrupted() {
                return Err(Error::Interrupted);
            }
            if cursor.epoch != Some(self.epoch) {
                return self.seek(cursor, cursor.step()).map(|()| Advance::Edited);
            }
            if cursor.step() < self.end() {
                break;
            }
            if let Some(frontier) = self.grow(0)? {
                return Ok(Advance::Stopped(frontier));
            }
        }
        let advance = self.replay_some(cursor, until.max(cursor.step() + 1), run)?;
        self.control.report(cursor.step());
        if cursor.step() == self.end() {
            self.deliver()?;
        }
        Ok(advance)
    }

    /// Runs at least one step of recorded history.
    fn replay_some(&mut self, cursor: &mut Cursor, until: Step, run: Runner<'_>) -> Result<Advance, Error> {
        // The recorder may have closed the interval here since the cursor arrived.
        if self.pass_checkpoint(cursor)? == Advance::Edited {
            return Ok(Advance::Edited);
        }
        let limit = until.min(self.interval_at(cursor.place.interval).end) - cursor.step();
        match run_some(cursor, limit, run, |cursor, request| self.recorded_reply(cursor, request))? {
            0 => self.diverged(cursor, format!("at step {}", cursor.step())),
            steps => {
                self.replayed += steps;
                self.pass_checkpoint(cursor)
            }
        }
    }

    fn recorded_reply(&mut self, cursor: &mut Cursor, request: &Request) -> Result<Option<Reply>, Error> {
        if cursor.log.is_none() && cursor.place.interval + 1 < self.path.len() {
            cursor.log = Some(self.closed_log(cursor.place.interval)?);
        }
        Ok(cursor.take_reply(self.recorder.as_ref().map(|recorder| &recorder.log), request))
    }

    /// If the cursor stands at the end of a closed interval, checks it against the checkpoint and enters the next.
    fn pass_checkpoint(&mut self, cursor: &mut Cursor) -> Result<Advance, Error> {
        let next = cursor.place.interval + 1;
        if next == self.path.len() || self.checkpoint(next).step != cursor.step() {
            return Ok(Advance::Ran);
        }
        let checkpoint = self.checkpoint(next);
        if checkpoint.edit.is_none() && cursor.digest() != checkpoint.digest {
            let place = format!("between steps {} and {}", self.checkpoint(next - 1).step, cursor.step());
            return self.diverged(cursor, place);
        }
        let last = self.interval(cursor.step()).place;
        if last != next || checkpoint.edit.is_some() {
            return self.restore(cursor, last).map(|()| Advance::Edited);
        }
        cursor.tracked.pages = self.recording.index.pages(self.path[next]);
        (cursor.place, cursor.log) = (Place { step: cursor.step(), interval: next, inputs: 0 }, None);
        Ok(Advance::Ran)
    }

    /// Warns that a replay has left the recorded run, and goes on from the next checkpoint.
    fn diverged(&mut self, cursor: &mut Cursor, place: String) -> Result<Advance, Error> {
        self.close_interval()?;
        let next = self.interval(self.interval_at(cursor.place.interval).end);
        let name = self.recording.archive.name();
        let warning = format!("{name}: the replay diverged {place}; it goes on from the checkpoint at {}", next.start);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
        self.restore(cursor, next.place).map(|()| Advance::Edited)
    }

    pub(crate) fn restore(&mut self, cursor: &mut Cursor, interval: usize) -> Result<(), Error> {
        cursor.epoch = None;
        self.recording.restore(self.path[interval], &mut cursor.tracked)?;
        cursor.place = Place { step: self.checkpoint(interval).step, interval, inputs: 0 };
        (cursor.epoch, cursor.log) = (Some(self.epoch), None);
        Ok(())
    }

    /// Replays the whole branch, checking every checksum and digest, and gives `print` each interval's output once
    /// the interval has been replayed. Returns whether every digest agreed; where one did not, there is a warning.
    pub fn verify(&mut self, mut print: impl FnMut(Printed<'_>) -> Result<(), Error>) -> Result<bool, Error> {
        let warnings = self.warnings.len();
        let mut cursor = self.cursor()?;
        let mut shown = 0;
        loop {
            let end = self.interval(cursor.step()).end;
            while cursor.step() < end {
                self.advance(&mut cursor, end, Watcher::Nothing)?;
            }
            let mut result = Ok(());
            self.output(shown..end + 1, |printed| {
                if result.is_ok() {
                    result = print(printed);
                }
            })?;
            result?;
            shown = end + 1;
            if end == self.end() {
                return self.recording.archive.verify().map(|()| self.warnings.len() == warnings);
            }
        }
    }
}

/// Runs a cursor for up to `limit` steps, answering its requests, and returns how many. If none, it has left the record.
pub(crate) fn run_some(
    cursor: &mut Cursor,
    limit: Step,
    run: Runner<'_>,
    mut recorded_reply: impl FnMut(&mut Cursor, &Request) -> Result<Option<Reply>, Error>,
) -> Result<Step, Error> {
    let mut idle = 0;
    while idle < MOST_IDLE_PAUSES {
        let machine = cursor.machine_mut();
        let Run { steps, exit } = run(machine, limit);
        machine.take_output();
        if steps > 0 {
            cursor.place.step += steps;
            return Ok(steps);
        }
        match exit {
            Exit::Request(request) => match recorded_reply(cursor, &request)? {
                Some(reply) => cursor.machine_mut().supply(&request, reply),
                None if is_poll(&request) => {
                    cursor.machine_mut().supply(&request, Reply::Nothing);
                    idle += 1;
                }
                None => break,
            },
            Exit::Paused => idle += 1,
            Exit::Ended => break,
        }
    }
    Ok(0)
}
