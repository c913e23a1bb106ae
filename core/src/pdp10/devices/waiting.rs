//! Telling when a program waits. The PDP-10 has no wait instruction, so a program waits in a loop. A probe follows
//! it for a few steps, and sees whether it comes back to the same place with nothing changed.

use super::console::INPUT_DONE;
use super::interrupts::channel_set;
use super::{CHANNEL, Devices, NEVER};
use crate::{Address, Ending, Request, State, StateError, StateReader, Word};

/// The longest loop that is recognised.
const PROBE_STEPS: u32 = 64;
/// The steps between probes when nothing prompts one. It is long enough for them to cost about a hundredth.
pub const PROBE_INTERVAL: u64 = 1 << 17;
/// How long a program that keeps time may wait in silence before the clock is stopped until something is typed.
const PATIENT_TICKS: u64 = 60 * 60;

// What a program has been seen to test.
pub const KEYBOARD: u32 = 1;
pub const READER: u32 = 2;
pub const CLOCK: u32 = 4;

#[derive(Clone, Debug, Default)]
pub struct Probe {
    /// Zero when no probe is running.
    steps_left: u32,
    pc: Address,
    flags: u32,
    /// A weighted sum of the changes to storage, which is zero when they have all been undone.
    changes: u64,
    tested: u32,
    /// Something suggests that a probe should start.
    prompted: bool,
}

impl Probe {
    pub fn is_wanted(&self) -> bool {
        self.steps_left != 0 || self.prompted
    }

    pub fn save(&self, state: &mut State) {
        [self.steps_left, self.pc, self.flags, self.tested].into_iter().for_each(|field| state.put(field));
        state.put(self.changes);
        state.put(self.prompted);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let (steps_left, pc, flags, tested) = (reader.get()?, reader.get()?, reader.get()?, reader.get()?);
        Ok(Self { steps_left, pc, flags, tested, changes: reader.get()?, prompted: reader.flag()? })
    }
}

impl Devices {
    pub fn note_change(&mut self, place: usize, old: Word, new: Word) {
        if self.probe.steps_left != 0 {
            let weight = (2 * place as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29) | 1;
            self.probe.changes = self.probe.changes.wrapping_add(new.wrapping_sub(old).wrapping_mul(weight));
        }
    }

    /// Whether in-out instructions suggest a wait. A paged system gives them all the time, and waits in its null job.
    fn takes_hints(&self) -> bool {
        self.is_bare() && !(self.pager.is_some() && self.interrupts.is_active())
    }

    pub fn is_probing(&self) -> bool {
        self.probe.is_wanted()
    }

    /// Something has happened that a loop could notice, so what the probe has seen proves nothing.
    pub fn note_activity(&mut self) {
        self.probe = Probe { prompted: self.takes_hints(), ..Probe::default() };
    }

    /// The operator has done something, which may be what the program was waiting for.
    pub fn note_operator(&mut self) {
        if self.console.request.take().is_some() || self.probe.is_wanted() {
            self.note_activity();
        }
    }

    pub(super) fn note_test(&mut self, what: u32) {
        self.probe.tested |= what;
        self.probe.prompted |= self.probe.steps_left == 0 && self.takes_hints();
        self.keyboard_tested |= what == KEYBOARD;
    }

    fn would_interrupt(&self, channel: u32) -> bool {
        self.interrupts.next(channel_set(channel)).is_some()
    }

    /// A program that is not seen to wait gets its input slowly, and only while it listens and does not type.
    pub(super) fn poll_keyboard(&mut self) {
        let listens =
            std::mem::take(&mut self.keyboard_tested) || self.would_interrupt(self.console.conditions & CHANNEL);
        if listens
            && self.lines.is_none()
            && self.console.can_type()
            && self.time.saturating_sub(self.last_typing) >= PROBE_INTERVAL
        {
            self.console.strike_key(Request::Poll);
            self.note_activity();
        }
        self.probe.prompted |= self.probe.steps_left == 0;
        self.next_poll = self.time + PROBE_INTERVAL;
    }

    /// Takes the probe one step further. Returns an ending if the program waits for what can never come.
    pub(super) fn follow_probe(&mut self, pc: Address, flags: u32) -> Option<Ending> {
        let probe = &mut self.probe;
        if probe.prompted {
            *probe = Probe { steps_left: PROBE_STEPS, pc, flags, ..Probe::default() };
        } else if probe.steps_left != 0 {
            probe.steps_left -= 1;
            if (probe.pc, probe.flags, probe.changes) == (pc, flags, 0) {
                let tested = std::mem::take(probe).tested;
                return self.wait(tested);
            }
        }
        None
    }

    /// The processor is in a loop that changes nothing but a count. It is looked at again after the next step.
    pub fn wait_in_null_job(&mut self) -> Option<Ending> {
        let ending = self.wait(0);
        self.probe.prompted = true;
        ending
    }

    /// With terminals the clock never stops. A key ends the wait if there is one, and else the processor is idle.
    fn wait_for_terminals(&mut self) {
        let (before, period, next) = (self.time, self.clock_period(), self.next_tick.min(self.quantum_due()));
        if self.lines.as_mut().is_some_and(|lines| lines.strike_keys(&mut self.console)) {
            return self.note_activity();
        }
        self.skip_to(next);
        if let Some(lines) = &mut self.lines {
            lines.skip(self.time - before, (self.time - before) * 1_000_000 / 60 / period);
        }
        self.probe.prompted = true;
    }

    /// Skips to whatever ends the wait. A loop that waits for nothing is left to run.
    fn wait(&mut self, tested: u32) -> Option<Ending> {
        let transfer = self.next_transfer();
        let keeps_time = tested & CLOCK != 0 || self.would_interrupt(self.processor.clock_channel());
        let listens = tested & KEYBOARD != 0 || self.would_interrupt(self.console.conditions & CHANNEL);
        let impatient = self.time.saturating_sub(self.last_typing) >= PATIENT_TICKS * self.clock_period();
        if transfer != NEVER {
            self.skip_to(transfer.min(self.next_tick));
        } else if self.lines.is_some() {
            self.wait_for_terminals();
        } else if listens && self.console.can_type() && (!keeps_time || impatient) {
            self.console.strike_key(Request::Line);
            self.last_typing = self.time;
            self.note_activity();
        } else if keeps_time {
            self.skip_to(self.next_tick);
        } else if let Some(trouble) = self.reader.read_error().filter(|_| tested & READER != 0 || !listens) {
            return Some(Ending::Failed(trouble));
        } else if listens && self.console.conditions & INPUT_DONE == 0 {
            return Some(Ending::Normal("the program waits for console input, which has ended".to_owned()));
        }
        None
    }

    fn skip_to(&mut self, time: u64) {
        self.time = time.clamp(self.time, self.time + self.clock_period());
    }
}
