//! The input and output of a bare machine: two 7607 data channels with ten tapes each, and on channel A the card
//! reader, the punch and the printer. The machine with two cores also has [the units of CTSS](ctss).
//!
//! A channel moves one word at each of its events on the virtual clock, at the speed of the real unit, so that a
//! transfer can be watched and stepped through in either direction.

mod bus;
mod cards;
mod channel;
mod command;
mod ctss;
mod indicators;
mod instructions;
mod operator;
mod printer;
mod tape;
mod units;

use super::mapping::Mapping;
use crate::{Address, Ending, Output, Reply, Request, Revision, State, StateError, StateReader, Word};
pub(super) use bus::{Bus, Memory};
use channel::Channel;
use ctss::Ctss;
pub(super) use ctss::terminal_names;
use indicators::Enabled;
pub(super) use instructions::Effect;
use units::Units;

const CHANNELS: usize = 2;
/// Channel A's trap stores here and executes the next word. Each further channel has the next two.
const FIRST_TRAP_CELL: Address = 0o12;
/// The same for the interval timer.
const TIMER_TRAP_CELL: Address = 6;
/// Bit 18 of ENB's operand enables the interval timer's trap.
const TIMER_ENABLE: Word = 1 << 17;

/// What can trap.
#[derive(Clone, Copy)]
enum Source {
    Timer,
    Channel(usize),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Io {
    channels: [Channel; CHANNELS],
    units: Units,
    /// The word given to ENB.
    enabled: Word,
    /// A trap inhibits all others until RCT or ENB.
    inhibited: bool,
    ctss: Option<Box<Ctss>>,
}

impl Io {
    pub fn new(revision: Revision, has_two_cores: bool) -> Self {
        let units = Units { revision, chronolog: has_two_cores.then(Default::default), ..Units::default() };
        Self { units, ctss: has_two_cores.then(Box::default), ..Self::default() }
    }

    /// When something next happens.
    pub fn next_event(&self) -> Option<u64> {
        self.channels
            .iter()
            .filter_map(Channel::due)
            .chain(self.units.printer.due())
            .chain(self.ctss.as_deref().map(Ctss::due))
            .min()
    }

    pub fn is_busy(&self) -> bool {
        self.channels.iter().any(Channel::is_busy) || self.ctss.as_deref().is_some_and(Ctss::is_busy)
    }

    /// Whether the interval timer is sure to trap.
    pub fn awaits_timer(&self) -> bool {
        self.ctss.is_some() && self.enabled & TIMER_ENABLE != 0 && !self.inhibited
    }

    /// Notes that the clock has skipped this many steps.
    pub fn note_idle(&mut self, steps: u64) {
        self.ctss.iter_mut().for_each(|ctss| ctss.note_idle(steps));
    }

    /// Does what is due. An error is a unit's reason for ending the run.
    pub fn advance(&mut self, now: u64, speed: u16, bus: &mut Bus<'_>) -> Result<(), Ending> {
        if self.units.printer.due().is_some_and(|due| due <= now) {
            self.units.printer.end_line(&mut self.units.output);
        }
        for number in 0..CHANNELS {
            let (enabled, channel) = (self.enables(number), &mut self.channels[number]);
            if channel.due().is_some_and(|due| due <= now) {
                channel.advance(now, enabled, &mut self.units, bus)?;
            }
        }
        match &mut self.ctss {
            Some(ctss) if ctss.due() <= now => ctss.advance(now, speed, &mut self.units, bus),
            _ => Ok(()),
        }
    }

    fn enables(&self, channel: usize) -> Enabled {
        Enabled::by(self.enabled, channel)
    }

    /// The first source that wants to trap and may, and its reasons.
    fn trapping(&self) -> Option<(Source, Word)> {
        if self.inhibited {
            return None;
        } else if self.awaits_timer() && self.ctss.as_ref().is_some_and(|ctss| ctss.timer.has_overflowed) {
            return Some((Source::Timer, 0));
        }
        let reasons = |number| (Source::Channel(number), self.channels[number].trap_reasons(self.enables(number)));
        (0..CHANNELS).map(reasons).find(|&(_, reasons)| reasons != 0).or_else(|| {
            let number = self.ctss.as_ref()?.trapping(|number| self.enables(number).commands)?;
            Some((Source::Channel(number), indicators::COMMAND_TRAP))
        })
    }

    pub fn wants_trap(&self) -> bool {
        self.trapping().is_some()
    }

    /// Takes a trap, if one is wanted, and returns the address of the instruction that it executes.
    pub fn trap(&mut self, location: Address, mapping: &mut Mapping, bus: &mut Bus<'_>) -> Option<Address> {
        let (source, reasons) = self.trapping()?;
        let cell = match source {
            Source::Timer => {
                self.ctss.as_mut()?.timer.has_overflowed = false;
                TIMER_TRAP_CELL
            }
            Source::Channel(number) => {
                match self.channels.get_mut(number) {
                    Some(channel) => channel.indicators.acknowledge(reasons),
                    None => self.ctss.as_mut()?.acknowledge(number),
                }
                FIRST_TRAP_CELL + 2 * number as Address
            }
        };
        self.inhibited = true;
        let cores = mapping.enter_supervisor();
        if cores != 0 {
            bus.observer.remapped();
        }
        bus.observer.separate();
        bus.memory.write(cell, cores | reasons << 18 | Word::from(location), bus.observer);
        Some(cell + 1)
    }

    /// Whether the reader is about to feed a card that standard input has yet to give.
    pub fn wants_line(&self) -> bool {
        self.channels[0].is_about_to_read_card() && self.units.reader.wants_line()
    }

    /// What must be answered before the next step.
    pub fn request(&self) -> Option<Request> {
        if self.wants_line() { Some(Request::Line) } else { self.ctss.as_ref()?.request() }
    }

    pub fn supply(&mut self, request: &Request, reply: Reply) {
        match (request, &mut self.ctss) {
            (Request::Line, _) => self.units.reader.supply(reply, self.units.revision),
            (_, Some(ctss)) => ctss.supply(request, reply, &mut self.units),
            _ => {}
        }
    }

    /// Sends out all that has been printed, punched and written, as when the machine stops.
    pub fn flush(&mut self) {
        self.units.flush();
    }

    pub fn has_output(&self) -> bool {
        !self.units.output.is_empty()
    }

    pub fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.units.output)
    }

    pub fn save(&self, state: &mut State) {
        self.channels.iter().for_each(|channel| channel.save(state));
        self.units.save(state);
        state.put(self.enabled);
        state.put(self.inhibited);
        if let (Some(ctss), Some(chronolog)) = (&self.ctss, &self.units.chronolog) {
            state.put_section("7607", |state| {
                self.channels.iter().for_each(|channel| channel.command.save_cores(state))
            });
            state.put_section("chronolog", |state| chronolog.save(state));
            ctss.save(state);
        }
    }

    pub fn restore(reader: &mut StateReader<'_>, has_two_cores: bool) -> Result<Self, StateError> {
        let mut io = Self {
            channels: [Channel::restore(reader)?, Channel::restore(reader)?],
            units: Units::restore(reader)?,
            enabled: reader.get()?,
            inhibited: reader.flag()?,
            ctss: None,
        };
        if has_two_cores {
            let cores = &mut ctss::section(reader, "7607")?;
            io.channels.iter_mut().try_for_each(|channel| channel.command.restore_cores(cores))?;
            io.units.chronolog = Some(ctss::Chronolog::restore(&mut ctss::section(reader, "chronolog")?)?);
            io.ctss = Some(Box::new(Ctss::restore(reader)?));
        }
        Ok(io)
    }
}
