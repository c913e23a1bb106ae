//! The instructions that select units and that load and test channels.

use std::mem::take;

use super::command::Command;
use super::units::{Selection, Unit, tape_failure};
use super::{Bus, CHANNELS, Io, TIMER_ENABLE};
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::run::MICROSECONDS_A_STEP;
use crate::media::Block;
use crate::{Address, Ending, Word};

/// How long a select that moves no data keeps its channel busy. The tape itself is in place at once.
const POSITIONING_TIME: u64 = 2_000 / MICROSECONDS_A_STEP;

/// What an instruction means for the processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::i7094) enum Effect {
    Proceed,
    Skip(bool),
    Transfer(bool),
    /// The channel is busy, and the instruction is to be tried again.
    Hold,
    /// It turns on the input-output check indicator.
    Check,
}

/// The channel that the leftmost digits of an address name, counting from 0.
fn channel_in(address: Address) -> usize {
    ((address >> 9 & 0o17) as usize).wrapping_sub(1)
}

impl Io {
    /// Carries out an instruction, or says why a unit cannot.
    pub(in crate::i7094) fn execute(
        &mut self,
        operation: Operation,
        word: Word,
        address: Address,
        now: u64,
        bus: &mut Bus<'_>,
    ) -> Result<Effect, Ending> {
        let number = match (operation, operation.opcode()) {
            (Tco | Tcn | Trc | Tef | Rch | Lch | Sch | Sdc, Some(opcode)) => opcode.channel(word),
            _ => channel_in(address),
        };
        match operation {
            Enb => {
                (self.enabled, self.inhibited) = (bus.memory.read(address, bus.observer), false);
                if let Some(ctss) = &mut self.ctss {
                    ctss.timer.is_on |= self.enabled & TIMER_ENABLE != 0;
                }
            }
            Rct => self.inhibited = false,
            Spr if number == 0 => self.units.printer.pulse(address & 0o17),
            _ if let Some(ctss) = &mut self.ctss
                && let Some(effect) = ctss.execute(operation, number, address, now, bus) =>
            {
                return effect;
            }
            Sdc => bus.memory.write(address, 0, bus.observer),
            // Nothing is wired to the punch's exits or the printer's entry, and only a 7909 heeds RIC.
            Spr | Spu | Spt | Ric => {}
            _ if number >= CHANNELS => return Ok(absent_channel(operation, address, bus)),
            Rds | Wrs | Bsr | Bsf | Wef | Rew | Run | Sdn => return self.select(operation, number, address, now),
            _ => return Ok(self.load_or_test(operation, number, address, bus)),
        }
        Ok(Effect::Proceed)
    }

    fn load_or_test(&mut self, operation: Operation, number: usize, address: Address, bus: &mut Bus<'_>) -> Effect {
        let enabled = self.enables(number);
        let channel = &mut self.channels[number];
        match operation {
            Tco => return Effect::Transfer(channel.is_busy()),
            Tcn => return Effect::Transfer(!channel.is_busy()),
            // An indicator whose trap is enabled is left for the trap.
            Tef => return Effect::Transfer(!enabled.commands && take(&mut channel.indicators.end_of_file)),
            Trc => return Effect::Transfer(!enabled.checks && take(&mut channel.indicators.tape_check)),
            Btt => return Effect::Skip(!take(&mut channel.indicators.beginning_of_tape)),
            Ett => return Effect::Skip(!take(&mut channel.indicators.end_of_tape)),
            Sch => bus.memory.write(address, channel.command.status(), bus.observer),
            Rdc => channel.reset(),
            Rch if channel.is_disconnecting() => return Effect::Hold,
            Lch if channel.is_obeying() => return Effect::Hold,
            Lch if !channel.is_awaiting() => return Effect::Check,
            _ if channel.load(Command::fetch(address, bus), bus) => {}
            _ => return Effect::Check,
        }
        Effect::Proceed
    }

    fn select(&mut self, operation: Operation, number: usize, address: Address, now: u64) -> Result<Effect, Ending> {
        let (enabled, channel) = (self.enables(number), &mut self.channels[number]);
        if channel.is_busy() {
            return Ok(Effect::Hold);
        }
        let Some((unit, binary)) = Unit::at(number, address & 0o777) else {
            return Err(Ending::Failed(format!("the program selects unit {address:o}, which this 7094 does not have")));
        };
        let writes = operation == Wrs;
        match (unit, operation) {
            (Unit::Reader | Unit::Printer, Rds) | (Unit::Punch | Unit::Printer, Wrs) => {}
            (Unit::Tape(drive), Rds) if self.units.is_chronolog(drive) => {}
            (Unit::Tape(drive), Rds | Wrs) => {
                self.units.drives[drive].ready(writes).map_err(|error| tape_failure(unit, error))?;
            }
            (Unit::Tape(drive), _) => {
                self.position_tape(operation, drive).map_err(|error| tape_failure(unit, error))?;
                self.channels[number].occupy(now + POSITIONING_TIME);
                return Ok(Effect::Proceed);
            }
            _ => return Ok(Effect::Check),
        }
        channel.select(Selection { unit, writes, binary }, enabled, now);
        Ok(Effect::Proceed)
    }

    /// Systems rewind every drive that they might use, so that does not need a tape.
    fn position_tape(&mut self, operation: Operation, number: usize) -> Result<(), super::tape::DriveError> {
        let (unit, drive) = (Unit::Tape(number), &mut self.units.drives[number]);
        let indicators = &mut self.channels[unit.channel()].indicators;
        match operation {
            Bsr | Bsf => indicators.beginning_of_tape |= drive.backspace(operation == Bsf)?,
            Wef => indicators.end_of_tape |= drive.write_block(&Block::Mark)?,
            Rew => drive.rewind(),
            Run => {
                let image = take(drive).take_changed_image();
                self.units.commit(unit, image);
            }
            _ => {}
        }
        Ok(())
    }
}

/// A channel that is not installed is never busy and has no indicator on.
fn absent_channel(operation: Operation, address: Address, bus: &mut Bus<'_>) -> Effect {
    match operation {
        Tco | Tcn | Trc | Tef => Effect::Transfer(operation == Tcn),
        Btt | Ett => Effect::Skip(true),
        Sch => {
            bus.memory.write(address, 0, bus.observer);
            Effect::Proceed
        }
        Rdc => Effect::Proceed,
        _ => Effect::Check,
    }
}
