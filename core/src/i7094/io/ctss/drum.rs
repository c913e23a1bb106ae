//! The 7289 drum channel, on which CTSS swaps its users' programs.
//!
//! RDS or WRS selects it, and RCH names a word with a drum address, which is followed by commands as for a 7607.

use super::command_time;
use super::image::{DRUM, pack};
use crate::codes::bcd::{self, CHARACTERS_PER_WORD};
use crate::i7094::io::Bus;
use crate::i7094::io::command::{Command, Kind};
use crate::i7094::io::instructions::Effect;
use crate::i7094::mapping::CORE_B;
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::run::LATEST_TIME;
use crate::i7094::word::{self, ADDRESS};
use crate::peripherals::{BlockBuffer, Port};
use crate::{Address, Ending, Output, Reply, Request, State, StateError, StateReader};

pub(super) const UNITS: [&str; 2] = ["G0", "G1"];
/// The last three digits of the address that selects the channel.
const SELECT: Address = 0o330;
const SECTOR_WORDS: Address = (DRUM.track_bytes / CHARACTERS_PER_WORD) as Address;

#[derive(Clone, Debug, Default)]
pub(super) struct Drums {
    pub is_mounted: [bool; UNITS.len()],
    sectors: [BlockBuffer; UNITS.len()],
    /// Whether it is selected to write, if it is selected.
    writes: Option<bool>,
    due: Option<u64>,
    pub wants_trap: bool,
    command: Command,
    /// The physical drum, the logical drum from 0, and the word. A transfer goes round its logical drum.
    unit: usize,
    logical: u32,
    address: Address,
}

impl Drums {
    pub fn due(&self) -> Option<u64> {
        self.due
    }

    pub fn is_using(&self, unit: usize) -> bool {
        self.due.is_some() && self.unit == unit
    }

    pub fn reset(&mut self) {
        (self.writes, self.due, self.wants_trap) = (None, None, false);
    }

    /// Carries out one of the processor's instructions.
    pub fn execute(
        &mut self,
        operation: Operation,
        address: Address,
        now: u64,
        bus: &mut Bus<'_>,
    ) -> Result<Effect, Ending> {
        match operation {
            Tco | Tcn => return Ok(Effect::Transfer(self.due.is_some() == (operation == Tco))),
            Rds | Wrs | Rch if self.due.is_some() => return Ok(Effect::Hold),
            Rds | Wrs if address & 0o777 == SELECT => (self.writes, self.wants_trap) = (Some(operation == Wrs), false),
            Rch if self.writes.is_some() => self.start(address, now, bus)?,
            Sch => bus.store(address, self.command.status()),
            // The drums make no errors.
            Sdc => bus.store(address, 0),
            Rdc | Ric => self.reset(),
            _ => return Ok(Effect::Check),
        }
        Ok(Effect::Proceed)
    }

    /// A drum address has the physical drum in bits 3 to 5, and the logical drum, from 1, in its decrement.
    fn start(&mut self, place: Address, now: u64, bus: &Bus<'_>) -> Result<(), Ending> {
        let word = bus.memory.fetch(place);
        let (unit, logical) = ((word >> 30) as usize & 7, word::decrement(word) & 7);
        if unit >= UNITS.len() || !(1..=DRUM.cylinders).contains(&logical) {
            let cause = "the drums are 0 and 1, and each has logical drums 1 to 6";
            return Err(Ending::Failed(format!("the word {word:012o} at {place:05o} is not a drum address: {cause}")));
        } else if !self.is_mounted[unit] {
            let name = UNITS[unit];
            return Err(Ending::Failed(format!("drum {name} is not mounted: add --attach {name}=FILE")));
        }
        (self.unit, self.logical, self.address) = (unit, logical - 1, word::address(word));
        self.command = Command::fetch(place & CORE_B | (place + 1) & ADDRESS, bus);
        self.due = Some(now + command_time(0));
        Ok(())
    }

    /// Moves words as far as the end of the sector, or takes the next command, if that is due.
    pub fn advance(&mut self, now: u64, bus: &mut Bus<'_>, output: &mut Vec<Output>) -> Result<(), Ending> {
        if self.due.is_none_or(|due| due > now) {
            return Ok(());
        }
        self.due = Some(now + command_time(0));
        match self.command.kind {
            Kind::Tch => self.command = Command::fetch(self.command.target(), bus),
            _ if self.command.count != 0 => self.due = Some(now + command_time(self.transfer(bus, output))),
            Kind::Iocp | Kind::Iorp | Kind::Iosp => self.command = Command::fetch(self.command.successor(), bus),
            _ => (self.writes, self.due, self.wants_trap) = (None, None, true),
        }
        Ok(())
    }

    /// Returns the number of words moved, which is zero if the sector must be asked for.
    fn transfer(&mut self, bus: &mut Bus<'_>, output: &mut Vec<Output>) -> Address {
        let (name, writes) = (UNITS[self.unit], self.writes == Some(true));
        let (offset, first) = (DRUM.offset(self.logical, self.address / SECTOR_WORDS), self.address % SECTOR_WORDS);
        let count = self.command.count.min(SECTOR_WORDS - first);
        let mut sector = if writes && count == SECTOR_WORDS {
            vec![0; DRUM.track_bytes]
        } else {
            let Some(sector) = self.sectors[self.unit].fetch(offset, DRUM.track_bytes) else { return 0 };
            sector.to_vec()
        };
        for number in first as usize..(first + count) as usize {
            let (place, characters) = (self.command.count_word(), &mut sector.as_chunks_mut().0[number]);
            let port = Port::Disk { unit: name, offset: offset + (number * CHARACTERS_PER_WORD) as u64 };
            bus.observer.separate();
            if writes {
                *characters = bcd::codes(bus.memory.read(place, bus.observer));
                bus.observer.write_port(port);
            } else if !self.command.discards {
                bus.observer.read_port(port);
                bus.memory.write(place, pack(characters), bus.observer);
            }
        }
        bus.observer.separate();
        if writes {
            output.push(self.sectors[self.unit].write(name, offset, &sector));
        }
        self.address = (self.address + count) & ADDRESS;
        count
    }

    pub fn request(&self) -> Option<Request> {
        self.sectors[self.unit].request(UNITS[self.unit])
    }

    pub fn supply(&mut self, reply: Reply) {
        self.sectors[self.unit].supply(reply);
    }

    pub fn save(&self, state: &mut State) {
        self.is_mounted.into_iter().for_each(|is_mounted| state.put(is_mounted));
        self.sectors.iter().for_each(|sector| sector.save(state));
        state.put_option(self.writes, |writes, state| state.put(writes));
        state.put_option(self.due, |due, state| state.put(due));
        state.put(self.wants_trap);
        self.command.save(state);
        state.put_size(self.unit);
        state.put(self.logical);
        state.put(self.address);
        self.command.save_cores(state);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut drums = Self {
            is_mounted: [reader.flag()?, reader.flag()?],
            sectors: [BlockBuffer::restore(reader)?, BlockBuffer::restore(reader)?],
            writes: reader.option(StateReader::flag)?,
            due: reader.option(|reader| reader.at_most(LATEST_TIME))?,
            wants_trap: reader.flag()?,
            command: Command::restore(reader)?,
            unit: reader.at_most(UNITS.len() as u64 - 1)?,
            logical: reader.at_most((DRUM.cylinders - 1).into())?,
            address: reader.at_most(ADDRESS.into())?,
        };
        drums.command.restore_cores(reader)?;
        Ok(drums)
    }
}
