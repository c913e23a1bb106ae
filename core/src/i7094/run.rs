//! The run loop. It lets the processor run for as long as nothing else can happen, and then finishes the step.

use super::I7094;
use super::control::AfterStep;
use super::execute::{DeferredInstruction, Processor, Stop, threaded};
use super::io::{Bus, Io};
use super::registers::Flag;
use super::word::{ADDRESS, LOGICAL, WORDS};
use crate::monitor::Monitor;
use crate::{Address, Exit, Machine, Observer, Run, State, StateError, StateReader, Storage, WordMemory};

/// The 7094 takes two cycles of 2 microseconds for most instructions. Here it does so for all.
pub(super) const MICROSECONDS_A_STEP: u64 = 4;
/// No run lasts this long. A saved state with a later time is refused, so that the clock cannot overflow.
pub(super) const LATEST_TIME: u64 = 1 << 60;

/// Words of storage in the machine of CTSS.
pub(super) const TWO_CORES: usize = 2 * WORDS;

fn memory<const SIZE: usize>(storage: &mut Storage) -> WordMemory<'_, SIZE> {
    WordMemory::new(storage).expect("the loop is chosen by the size of storage")
}

/// Why the next step is not simply the instruction at the program counter.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PendingState {
    /// A channel trap executes one instruction out of sequence. This is where the program goes on if that does not
    /// transfer.
    interrupted: Option<Address>,
    /// An instruction that is waiting for a channel. It is not fetched again: a loader may have read over it.
    pub held: Option<DeferredInstruction>,
}

impl PendingState {
    pub fn save(&self, state: &mut State) {
        state.put_option(self.interrupted, |location, state| state.put(location));
        state.put_option(self.held, |DeferredInstruction { word, next }, state| {
            state.put(word & LOGICAL);
            state.put(next);
        });
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let address = |reader: &mut StateReader<'_>| reader.at_most(ADDRESS.into());
        Ok(Self {
            interrupted: reader.option(address)?,
            held: reader
                .option(|reader| Ok(DeferredInstruction { word: reader.at_most(LOGICAL)?, next: address(reader)? }))?,
        })
    }
}

/// The steps that a burst has made, and its reason to stop the run, if any.
type Burst = (u64, Option<Exit>);

impl I7094 {
    /// Runs with an observer that cares only for storage, in the fast loop whenever the modes allow.
    pub(super) fn run_plain<Watcher: Observer + 'static>(&mut self, limit: u64, observer: &mut Watcher) -> Run {
        if self.has_two_cores() {
            self.run_fast::<_, TWO_CORES>(limit, observer)
        } else {
            self.run_fast::<_, WORDS>(limit, observer)
        }
    }

    /// The same for a machine that is known to have `SIZE` words.
    pub(super) fn run_fast<Watcher: Observer + 'static, const SIZE: usize>(
        &mut self,
        limit: u64,
        observer: &mut Watcher,
    ) -> Run {
        self.run_with(limit, |machine, budget| {
            let has_modes = machine.registers.flag(Flag::TransferTrap) || machine.registers.flag(Flag::Nullify);
            if has_modes || !machine.registers.mapping.is_linear() || machine.pending.held.is_some() {
                return machine.burst(budget, observer);
            }
            let (next, memory) = (machine.successor(), memory::<SIZE>(&mut machine.storage));
            let ran = threaded::run(&mut machine.registers, memory, observer, next, budget);
            machine.finish(ran, observer)
        })
    }

    /// Runs bursts of steps until one has a reason to stop.
    pub(super) fn run_with(&mut self, limit: u64, mut burst: impl FnMut(&mut Self, u64) -> Burst) -> Run {
        let mut steps = 0;
        while steps < limit && self.ending.is_none() {
            if let Some(request) = self.io.as_ref().and_then(Io::request) {
                return Run { steps, exit: Exit::Request(request) };
            }
            let (done, exit) = burst(self, self.quiet_steps().min(limit - steps));
            steps += done;
            if let Some(exit) = exit {
                return Run { steps, exit };
            }
        }
        Run { steps, exit: if self.ending.is_some() { Exit::Ended } else { Exit::Paused } }
    }

    /// The steps up to and including the first at whose end the channels may have something to do.
    fn quiet_steps(&self) -> u64 {
        match &self.io {
            Some(io) if io.wants_trap() || self.pending.interrupted.is_some() => 1,
            Some(io) if let Some(due) = io.next_event() => due.saturating_sub(self.clock).max(1),
            _ => u64::MAX,
        }
    }

    /// The steps that can be taken in sequence, with no need to attend to anything after them.
    #[cfg(feature = "jit")]
    pub(super) fn ordinary_steps(&self) -> u64 {
        let is_pending = self.pending.held.is_some() || self.io.as_ref().is_some_and(|io| io.request().is_some());
        if is_pending { 0 } else { self.quiet_steps() - 1 }
    }

    /// The instruction that follows the next, unless that transfers.
    fn successor(&self) -> Address {
        self.pending.interrupted.unwrap_or(self.registers.pc + 1)
    }

    /// Runs up to `budget` steps in any mode.
    pub(super) fn burst(&mut self, budget: u64, observer: &mut dyn Observer) -> Burst {
        if let Some(deferred) = self.pending.held {
            return self.finish((0, Stop::Deferred(deferred)), observer);
        }
        let next = self.successor();
        let ran = if self.has_two_cores() {
            Processor::run(&mut self.registers, memory::<TWO_CORES>(&mut self.storage), observer, next, budget)
        } else {
            Processor::run(&mut self.registers, memory::<WORDS>(&mut self.storage), observer, next, budget)
        };
        self.finish(ran, observer)
    }

    /// Completes the step at which the processor stopped.
    fn finish(&mut self, (mut steps, stop): (u64, Stop), observer: &mut dyn Observer) -> Burst {
        self.clock += steps;
        let mut after_step = AfterStep::Ordinary;
        match stop {
            Stop::Paused => return (steps, Some(Exit::Paused)),
            Stop::Spent => {}
            Stop::Deferred(deferred) => {
                match self.serve_entry(observer) {
                    Ok(true) => {}
                    Ok(false) => after_step = self.control(deferred, observer),
                    Err(request) => return (steps, Some(Exit::Request(request))),
                }
                steps += 1;
                self.clock += 1;
            }
        }
        self.attend_channels(after_step, observer);
        let has_output =
            self.monitor.as_ref().is_some_and(Monitor::has_output) || self.io.as_ref().is_some_and(Io::has_output);
        let pause = observer.stepped(self.pc()) || has_output;
        (steps, if self.ending.is_some() { Some(Exit::Ended) } else { pause.then_some(Exit::Paused) })
    }

    /// At the end of a step, lets the channels move their words and then trap.
    fn attend_channels(&mut self, after_step: AfterStep, observer: &mut dyn Observer) {
        let Some(io) = &mut self.io else { return };
        let trap_location = match after_step {
            AfterStep::Ordinary => Some(self.registers.pc),
            AfterStep::Idle(location) => Some(location),
            AfterStep::TrapsInhibited | AfterStep::Held => None,
        };
        if matches!(after_step, AfterStep::Ordinary | AfterStep::TrapsInhibited) {
            self.pending.interrupted = None;
        } else if trap_location.is_none() || !io.wants_trap() {
            let skipped = io.next_event().unwrap_or(0).saturating_sub(self.clock);
            self.clock += skipped;
            io.note_idle(skipped);
        }
        let bus = &mut Bus::new(&mut self.storage, observer);
        if let Err(ending) = io.advance(self.clock, self.registers.speed, bus) {
            self.ending.get_or_insert(ending);
        }
        if self.ending.is_some() || io.wants_line() {
            io.flush();
        }
        if let Some(location) = trap_location.filter(|_| self.ending.is_none())
            && let Some(cell) = io.trap(location, &mut self.registers.mapping, bus)
        {
            (self.registers.pc, self.pending) = (cell, PendingState { interrupted: Some(location), held: None });
            self.registers.set_flag(Flag::Nullify, false);
        }
    }
}
