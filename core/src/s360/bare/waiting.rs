//! The wait state. A waiting machine skips its clock to the next event, in a step that runs no instruction; if there
//! is none it asks for the operator, and if input has ended the run is over.

use super::channel::Operation;
use super::unit::Unit;
use super::{EXTERNAL_MASK, Hardware};
use crate::s360::psw::Psw;
use crate::{Ending, Request};

/// A system that is idle still keeps time. Once it has started no unit for this long, it is waiting for its operator
/// and not for its timer.
const IDLE_TIME: u64 = 600_000_000;

/// Why nothing more can happen unless the operator acts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stall {
    /// No unit can end the wait.
    DisabledWait,
    EnabledWait,
    ConsoleRead,
    /// The program is in a loop, trying a unit that is not ready.
    Retrying,
}

impl Hardware {
    /// The time before which the processor can run with no look at the hardware.
    pub fn quiet_until(&self, psw: &Psw) -> u64 {
        if !self.runs_instructions(psw) || self.can_interrupt(psw) || self.needs_operator().is_some() {
            return 0;
        }
        self.units.iter().filter_map(Unit::due).fold(self.timer.next_tick(), u64::min)
    }

    /// Returns whether the step runs an instruction. If it asks for a line, it has changed nothing.
    pub fn begin_step(&self, psw: &Psw, bytes: &[u8], clock: &mut u64) -> Result<bool, Request> {
        match self.stall(psw, bytes) {
            Some(stall) if stall == Stall::DisabledWait || self.input_ended => Ok(false),
            Some(_) => Err(Request::Line),
            None if self.runs_instructions(psw) => Ok(true),
            None => {
                // The step itself takes the last microsecond.
                *clock = self.next_event(psw, bytes).unwrap_or(0).saturating_sub(1).max(*clock);
                Ok(false)
            }
        }
    }

    /// If the machine can go no further by itself, brings the host's files up to date, and perhaps ends the run.
    pub(super) fn conclude_if_stalled(&mut self, psw: &Psw, bytes: &[u8]) -> Option<Ending> {
        let stall = self.stall(psw, bytes)?;
        self.commit();
        let messages = Vec::from_iter(self.units.iter().filter_map(|unit| unit.device.error_message())).join("; ");
        let state = match stall {
            Stall::DisabledWait if psw.system_mask == 0 => format!("disabled wait, PSW {:016X}", psw.bits()),
            Stall::DisabledWait => format!("a wait for the interrupt key, PSW {:016X}", psw.bits()),
            _ if !self.input_ended => return None,
            _ if !messages.is_empty() => {
                return Some(Ending::Failed(format!("the machine waits for its operator: {messages}")));
            }
            Stall::ConsoleRead => "the console waits for input, which has ended".to_owned(),
            Stall::EnabledWait | Stall::Retrying => {
                "the machine waits for its operator, and input has ended".to_owned()
            }
        };
        Some(Ending::Normal(if messages.is_empty() { state } else { format!("{state}; {messages}") }))
    }

    /// Sends the host every tape and deck that has been written.
    pub fn commit(&mut self) {
        self.units.iter_mut().for_each(|unit| unit.device.commit(&mut self.output));
    }

    fn runs_instructions(&self, psw: &Psw) -> bool {
        !psw.wait && self.loading.is_none()
    }

    fn can_interrupt(&self, psw: &Psw) -> bool {
        self.is_signalled(psw) || self.interrupting_unit(psw).is_some()
    }

    pub(super) fn is_reading_console(&self) -> bool {
        self.units.iter().filter_map(Unit::operation).any(Operation::awaits_line)
    }

    /// What holds the machine up whether or not the processor is waiting.
    fn needs_operator(&self) -> Option<Stall> {
        if self.typed.is_none() && self.is_reading_console() {
            return Some(Stall::ConsoleRead);
        }
        self.units.iter().any(|unit| unit.device.has_exhausted_retries()).then_some(Stall::Retrying)
    }

    fn stall(&self, psw: &Psw, bytes: &[u8]) -> Option<Stall> {
        let is_idle = !self.runs_instructions(psw) && self.next_event(psw, bytes).is_none();
        self.needs_operator().or_else(|| is_idle.then(|| self.kind_of_wait(psw)))
    }

    /// A program that finds a unit not ready may wait for the interrupt key, by which the operator says that it is.
    fn kind_of_wait(&self, psw: &Psw) -> Stall {
        match psw.system_mask {
            0 => Stall::DisabledWait,
            EXTERNAL_MASK if self.units.iter().all(|unit| unit.device.error_message().is_none()) => Stall::DisabledWait,
            _ => Stall::EnabledWait,
        }
    }

    /// When something will next happen to a machine that runs no instructions.
    fn next_event(&self, psw: &Psw, bytes: &[u8]) -> Option<u64> {
        let transfer = self.units.iter().filter_map(Unit::due).min();
        if self.loading.is_some() {
            return transfer.or(Some(0));
        } else if self.can_interrupt(psw) {
            return Some(0);
        }
        let is_awaited = |&expiry: &u64| match psw.system_mask {
            EXTERNAL_MASK => true,
            mask => mask & EXTERNAL_MASK != 0 && expiry <= self.last_start + IDLE_TIME,
        };
        transfer.into_iter().chain(self.timer.expiry(bytes).filter(is_awaited)).min()
    }
}
