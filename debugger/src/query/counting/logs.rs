//! The logged steps that the counters below the language level read. With a second core, one thread replays and logs
//! while the other counts.

use std::sync::mpsc::{Receiver, Sender, channel};

use retrace_core::{Address, LoggedStep, Machine, Step, StepLog};
use retrace_snapshot::{DetachedReplay, Interval, Watcher};

use super::{Ledger, go_to};
use crate::index::Background;
use crate::{Moment, Result};

/// Steps that pass between the threads at once: enough that waking a thread costs little beside them.
const BATCH_STEPS: usize = 1 << 16;
/// The batches that there are, which limits how far the replay runs ahead.
const BATCHES: usize = 4;

/// The address of an instruction, and the logged register before it. A log says only where each step led.
pub(super) type Start = (Address, u32);

#[derive(Default)]
struct Batch {
    start: Start,
    steps: Vec<LoggedStep>,
}

pub(super) struct Logs {
    register: Option<usize>,
    log: Box<StepLog>,
    stream: Option<Stream>,
    /// What the last stream left, for the next.
    spare: Vec<Batch>,
}

/// An interval's batches, which go back to be filled again. The thread ends when this is dropped.
struct Stream {
    background: Background<Receiver<Batch>>,
    full: Receiver<Batch>,
    empty: Sender<Batch>,
}

impl Logs {
    pub fn new(register: Option<usize>) -> Self {
        Self { register, log: StepLog::new(register), stream: None, spare: Vec::new() }
    }

    /// Has a second thread log an interval, which is about to be read from its start.
    pub fn start_stream(&mut self, moment: &mut Moment, interval: Interval) -> Result<()> {
        if self.stream.is_some() {
            return Ok(());
        }
        let ((filled, full), (empty, to_fill), register) = (channel(), channel(), self.register);
        self.spare.resize_with(BATCHES, Batch::default);
        self.spare.drain(..).for_each(|batch| drop(empty.send(batch)));
        let background = Background::start(moment, interval, move |replay| {
            let mut log = StepLog::new(register);
            for mut batch in &to_fill {
                let has_more = batch.fill(replay, &mut log, register);
                if filled.send(batch).is_err() || !has_more {
                    break;
                }
            }
            to_fill
        })?;
        self.stream = background.map(|background| Stream { background, full, empty });
        Ok(())
    }

    /// Gives `count` some steps from the ledger's on, and moves that past them. A stream may go a batch past `until`.
    pub fn read(
        &mut self,
        ledger: &mut Ledger,
        moment: &mut Moment,
        until: Step,
        count: impl FnOnce(&mut Ledger, &mut Moment, Start, &[LoggedStep]),
    ) -> Result<()> {
        moment.check_interruption()?;
        let Some(stream) = &mut self.stream else {
            go_to(&mut moment.timeline, &mut moment.cursor, ledger.step)?;
            let start = start_of(moment.machine(), self.register);
            moment.timeline.advance_logged(&mut moment.cursor, until, &mut self.log)?;
            count(ledger, moment, start, self.log.steps());
            ledger.step = moment.step();
            return Ok(());
        };
        let batch = stream.full.recv().unwrap_or_default();
        let steps = batch.steps.len() as Step;
        count(ledger, moment, batch.start, &batch.steps);
        ledger.step += steps;
        stream.background.took(moment, steps);
        drop(stream.empty.send(batch));
        if let Some(Stream { background, empty, .. }) =
            self.stream.take_if(|stream| steps == 0 || stream.background.steps.is_empty())
        {
            drop(empty);
            match background.finish(moment) {
                Some(left) => self.spare.extend(left),
                // The timeline warns of a divergence when one of its own cursors comes to it. So does this one, if the
                // stream stopped short, when it goes on from there.
                None if steps > 0 => {
                    moment.seek(ledger.step - 1)?;
                    moment.advance(ledger.step, Watcher::Nothing)?;
                }
                None => {}
            }
        }
        Ok(())
    }
}

impl Batch {
    /// Logs the replay's next steps, and says whether there are more.
    fn fill(&mut self, replay: &mut DetachedReplay, log: &mut StepLog, register: Option<usize>) -> bool {
        self.start = start_of(replay.machine(), register);
        self.steps.clear();
        let mut has_more = true;
        while has_more && self.steps.len() < BATCH_STEPS {
            log.clear();
            has_more = replay.advance(&mut |machine, limit| machine.run_logged(limit, log));
            self.steps.extend_from_slice(log.steps());
            // The log lacks the register at the end of a run.
            if let Some(last) = self.steps.last_mut() {
                (last.pc, last.register) = start_of(replay.machine(), register);
            }
        }
        has_more
    }
}

fn start_of(machine: &dyn Machine, register: Option<usize>) -> Start {
    (machine.pc(), register.map_or(0, |register| machine.register(register) as u32))
}
