//! The input and output of a bare machine: two 7607 data channels with ten tapes each, and on channel A the card
//! reader, the punch and the printer.
//!
//! A channel moves one word at each of its events on the virtual clock, at the speed of the real unit, so that a
//! transfer can be watched and stepped through in either direction.

mod cards;
mod channel;
mod command;
mod indicators;
mod instructions;
mod operator;
mod printer;
mod tape;
mod units;

use super::word::WORDS;
use crate::{Address, Ending, Observer, Output, Reply, Revision, State, StateError, StateReader, Word, WordMemory};
use channel::Channel;
use indicators::Enabled;
pub(super) use instructions::Effect;
use units::Units;

const CHANNELS: usize = 2;
/// Channel A's trap stores here and executes the next word. Each further channel has the next two.
const FIRST_TRAP_CELL: Address = 0o12;

/// Storage as a channel sees it.
pub(super) struct Bus<'a> {
    pub memory: WordMemory<'a, WORDS>,
    pub observer: &'a mut dyn Observer,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Io {
    channels: [Channel; CHANNELS],
    units: Units,
    /// The word given to ENB.
    enabled: Word,
    /// A trap inhibits all others until RCT or ENB.
    inhibited: bool,
}

impl Io {
    pub fn new(revision: Revision) -> Self {
        Self { units: Units { revision, ..Units::default() }, ..Self::default() }
    }

    /// When something next happens.
    pub fn next_event(&self) -> Option<u64> {
        self.channels.iter().filter_map(Channel::due).chain(self.units.printer.due()).min()
    }

    pub fn is_busy(&self) -> bool {
        self.channels.iter().any(Channel::is_busy)
    }

    /// Does what is due. An error is a unit's reason for ending the run.
    pub fn advance(&mut self, now: u64, bus: &mut Bus<'_>) -> Result<(), Ending> {
        if self.units.printer.due().is_some_and(|due| due <= now) {
            self.units.printer.end_line(&mut self.units.output);
        }
        for number in 0..CHANNELS {
            let (enabled, channel) = (self.enables(number), &mut self.channels[number]);
            if channel.due().is_some_and(|due| due <= now) {
                channel.advance(now, enabled, &mut self.units, bus)?;
            }
        }
        Ok(())
    }

    fn enables(&self, channel: usize) -> Enabled {
        Enabled::by(self.enabled, channel)
    }

    /// The first channel that wants to trap and may, and its reasons.
    fn trapping(&self) -> Option<(usize, Word)> {
        let reasons = |number: usize| (number, self.channels[number].trap_reasons(self.enables(number)));
        (0..CHANNELS).filter(|_| !self.inhibited).map(reasons).find(|&(_, reasons)| reasons != 0)
    }

    pub fn wants_trap(&self) -> bool {
        self.trapping().is_some()
    }

    /// Takes a trap, if one is wanted, and returns the address of the instruction that it executes.
    pub fn trap(&mut self, location: Address, bus: &mut Bus<'_>) -> Option<Address> {
        let (number, reasons) = self.trapping()?;
        self.channels[number].indicators.acknowledge(reasons);
        self.inhibited = true;
        let cell = FIRST_TRAP_CELL + 2 * number as Address;
        bus.observer.separate();
        bus.memory.write(cell, reasons << 18 | Word::from(location), bus.observer);
        Some(cell + 1)
    }

    /// Whether the reader is about to feed a card that standard input has yet to give.
    pub fn wants_line(&self) -> bool {
        self.channels[0].is_about_to_read_card() && self.units.reader.wants_line()
    }

    pub fn supply(&mut self, reply: Reply) {
        self.units.reader.supply(reply, self.units.revision);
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
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            channels: [Channel::restore(reader)?, Channel::restore(reader)?],
            units: Units::restore(reader)?,
            enabled: reader.get()?,
            inhibited: reader.flag()?,
        })
    }
}
