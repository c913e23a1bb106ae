//! The live machine at the end of history, and the interval that it has not yet closed with a checkpoint.

use std::collections::VecDeque;
use std::time::Duration;

use retrace_core::peripherals::{BlockRead, BlockWrite, TerminalPoll};
use retrace_core::{Blob, Ending, Event, Exit, Output, Reply, Request, Step, run_printing};

use crate::blocks::{BlockAccess, KnownBlocks};
use crate::log::{Input, Log, is_poll};
use crate::recording::{Passage, Recording};
use crate::tracked::Tracked;
use crate::{Error, Host, Printed, Progress};

/// Steps between checkpoints. Any step is then within four million of one, with room for a short search, and a busy
/// program's pages come to less than 0.02 bytes a step.
pub const CHECKPOINT_INTERVAL: Step = 3_000_000;

/// An interval also ends when its log is this large, so that a program that only prints uses little memory.
const LARGEST_LOG: usize = 4 << 20;
/// Or when it has read this much from files and moved to and from disks, all of which its log keeps in memory.
const MOST_READ: usize = 64 << 20;
/// Checkpoints that may be taken before waits for input: at first, and then each second. A person never types
/// faster, so a killed run loses nothing; a pipe does, and costs little.
const WAIT_CHECKPOINTS: u64 = 8;
/// A system with terminals never waits, so its checkpoint is taken when nothing has gone in or out for this long.
const LULL: Duration = Duration::from_secs(2);

/// Where a recording stops growing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The most steps.
    pub steps: Step,
    /// The size of the file at which no new interval is begun.
    pub bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: Step::MAX, bytes: 4 << 30 }
    }
}

/// Why history goes no further.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frontier {
    /// The run is over.
    Ended(Ending),
    /// The machine wants input that the host does not have yet.
    Waiting,
    /// [`Limits::steps`] was reached.
    StepLimit,
    /// [`Limits::bytes`] was reached.
    SizeLimit,
    /// The run went on, but no more of it was recorded.
    Unrecorded,
}

pub(crate) struct Recorder {
    pub tracked: Tracked,
    pub step: Step,
    pub log: Log,
    branch: usize,
    /// The last checkpoint, and its step.
    last: (usize, Step),
    written: Vec<u8>,
    /// Bytes of input since then.
    read: usize,
    /// Output that the host has not had, because no cursor has come as far.
    undelivered: VecDeque<Output>,
    request: Option<Request>,
    /// Set if the machine has been changed since its last step in a way that replay would not repeat, with the
    /// words for it. Taking an input counts, because the state at a step is the state before its inputs.
    edit: Option<String>,
    /// The host's time at the first wait for input.
    began: Option<Duration>,
    wait_checkpoints: u64,
    /// The size of the log at a poll of the terminals, and the host's time when it was first that.
    lull: (usize, Duration),
    /// The disks of a branch, once it has used them. Those of the first run are the host's.
    blocks: Option<KnownBlocks>,
    /// Whether the host has yet to be told of the last checkpoint.
    is_unsynced: bool,
}

impl Recorder {
    /// Goes on from a checkpoint, in whose state the machine is.
    pub fn new(tracked: Tracked, branch: usize, checkpoint: usize, step: Step) -> Self {
        Self {
            tracked,
            step,
            log: Log::default(),
            branch,
            last: (checkpoint, step),
            written: Vec::new(),
            read: 0,
            undelivered: VecDeque::new(),
            request: None,
            edit: None,
            began: None,
            wait_checkpoints: 0,
            lull: (0, Duration::ZERO),
            blocks: None,
            is_unsynced: false,
        }
    }

    /// Gives the host the output that has gathered.
    pub fn deliver(&mut self, host: &mut dyn Host) -> Result<(), Error> {
        while let Some(output) = self.undelivered.pop_front() {
            if let Err(error) = host.output(&output) {
                // The program must not go on as if its files had been updated.
                if matches!(output, Output::Commit(_)) {
                    self.undelivered.push_front(output);
                }
                return Err(error.into());
            }
        }
        Ok(())
    }

    /// Tells the host that the run is not going on for now, if it has had all the output.
    pub fn rest(&mut self, host: &mut dyn Host) -> Result<(), Error> {
        let is_due = self.undelivered.is_empty() && self.tracked.machine.ending().is_none();
        if is_due { Ok(host.sync(Progress::Stopped)?) } else { Ok(()) }
    }

    /// Whether the output that is waiting would change files.
    pub fn would_commit(&self) -> bool {
        self.undelivered
            .iter()
            .any(|output| matches!(output, Output::Commit(_)) && BlockWrite::decode(output).is_none())
    }

    /// Runs ahead until the world is involved again or a checkpoint is due, or says why it cannot. Nothing reaches
    /// the host before the call after the one that ran into it, so a debugger's machine can stand behind the recorder.
    /// Before the step `goal`, which the caller is bound for anyway, printed text does not count as the world.
    pub fn grow(
        &mut self,
        recording: &mut Recording,
        host: &mut dyn Host,
        limits: Limits,
        goal: Step,
    ) -> Result<Option<Frontier>, Error> {
        self.deliver(host)?;
        if std::mem::take(&mut self.is_unsynced) {
            host.sync(Progress::Running)?;
        }
        let ending = self.tracked.machine.ending();
        if (ending.is_some() || self.request.is_some())
            && let Some(event) = host.operate(ending.as_ref())?
        {
            return self.apply(recording, &event, "the operator").map(|()| None);
        }
        if let Some(ending) = ending {
            self.close_interval(recording)?;
            host.sync(Progress::at_rest(Some(&ending)))?;
            return Ok(Some(Frontier::Ended(ending)));
        }
        if self.step >= limits.steps {
            return Ok(Some(Frontier::StepLimit));
        }
        if self.step == self.last.1 && recording.archive.size() >= limits.bytes {
            return Ok(Some(Frontier::SizeLimit));
        }
        if !self.answer(recording, host)? {
            return Ok(Some(Frontier::Waiting));
        }
        let due = self.last.1 + CHECKPOINT_INTERVAL;
        self.run(due.min(limits.steps) - self.step, goal.saturating_sub(self.step));
        let is_full = self.log.size() > LARGEST_LOG || self.read > MOST_READ;
        if self.step == due || is_full || self.tracked.machine.ending().is_some() {
            self.close_interval(recording)?;
        }
        Ok(None)
    }

    /// Has any request answered, and says whether the machine can go on.
    fn answer(&mut self, recording: &mut Recording, host: &mut dyn Host) -> Result<bool, Error> {
        let Some(request) = self.request.clone() else { return Ok(true) };
        if request == Request::Line
            && self.edit.is_none()
            && self.step > self.last.1
            && self.may_checkpoint_before_wait(host.now())
        {
            self.wait_checkpoints += 1;
            self.close_interval(recording)?;
        }
        if TerminalPoll::decode(&request).is_some() && self.edit.is_none() && self.is_in_lull(host.now()) {
            self.close_interval(recording)?;
            self.is_unsynced = false;
            host.sync(Progress::Stopped)?;
        }
        let reply = match self.block_of_branch(recording, &request)? {
            Some(block) => Some(Reply::Data(block)),
            None => host.answer(&request)?,
        };
        let Some(reply) = reply else { return Ok(false) };
        self.request = None;
        self.edit.get_or_insert_default();
        if let Reply::Data(data) = &reply {
            self.read += data.len();
        }
        self.tracked.machine.supply(&request, reply.clone());
        if reply != Reply::Nothing || !is_poll(&request) {
            self.log.inputs.push(Input { step: self.step, request, reply });
        }
        Ok(true)
    }

    /// The block that a branch asks for, if the recording has it.
    fn block_of_branch(&mut self, recording: &mut Recording, request: &Request) -> Result<Option<Blob>, Error> {
        let Some(read) = BlockRead::decode(request).filter(|_| self.branch != 0) else { return Ok(None) };
        let blocks = match &mut self.blocks {
            Some(blocks) => blocks,
            none => {
                let blocks = none.insert(KnownBlocks::at(recording, self.branch)?);
                self.log.writes.iter().for_each(|write| blocks.write(write));
                blocks
            }
        };
        blocks.read(read, &mut recording.archive)
    }

    fn is_in_lull(&mut self, now: Duration) -> bool {
        if self.log.size() != self.lull.0 {
            self.lull = (self.log.size(), now);
        }
        !self.log.is_empty() && now.saturating_sub(self.lull.1) >= LULL
    }

    fn may_checkpoint_before_wait(&mut self, now: Duration) -> bool {
        // A clock that has been put back starts the count again.
        let Some(elapsed) = self.began.and_then(|began| now.checked_sub(began)) else {
            (self.began, self.wait_checkpoints) = (Some(now), 0);
            return true;
        };
        self.wait_checkpoints < WAIT_CHECKPOINTS * (1 + elapsed.as_secs())
    }

    fn run(&mut self, limit: u64, unbroken: u64) {
        let print = |steps, unit: &str, text: &[u8]| self.log.print(Printed { step: self.step + steps, unit, text });
        let (run, outputs) = run_printing(self.tracked.machine.as_mut(), limit, unbroken, print);
        self.step += run.steps;
        if run.steps > 0 {
            self.edit = None;
        } else if run.exit == Exit::Ended {
            self.edit.get_or_insert_default();
        }
        if let Exit::Request(request) = run.exit {
            self.request = Some(request);
        }
        for output in outputs {
            if let Some(write) = BlockWrite::decode(&output) {
                let access = BlockAccess::of_write(self.step, write);
                self.read += write.bytes.len();
                self.blocks.iter_mut().for_each(|blocks| blocks.write(&access));
                self.log.writes.push(access);
            }
            self.undelivered.push_back(output);
        }
    }

    /// Does something to the machine from outside, and records the result.
    pub fn apply(&mut self, recording: &mut Recording, event: &Event, words: &str) -> Result<(), Error> {
        self.tracked.machine.apply(event).map_err(Error::Refused)?;
        self.request = None;
        self.edit = Some(words.to_owned());
        self.close_interval(recording)
    }

    /// Writes a checkpoint, unless the last one is of this state.
    pub fn close_interval(&mut self, recording: &mut Recording) -> Result<(), Error> {
        if self.step == self.last.1 && self.edit.is_none() {
            return Ok(());
        }
        let (parent, edit) = (Some(self.last.0), self.edit.clone());
        let passage = Passage { parent, branch: self.branch, step: self.step, edit, log: &self.log };
        self.last = (recording.checkpoint(&mut self.tracked, passage, &mut self.written)?, self.step);
        (self.log, self.read, self.edit) = (Log::default(), 0, None);
        self.is_unsynced = true;
        Ok(())
    }
}
