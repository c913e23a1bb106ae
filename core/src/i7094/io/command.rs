//! A channel's command registers.

use super::Bus;
use crate::i7094::mapping::CORE_B;
use crate::i7094::opcodes::COMMAND_INDIRECT_FLAG;
use crate::i7094::word::{self, ADDRESS, LOGICAL};
use crate::{Address, State, StateError, StateReader, Word};

/// Bit 19 makes a read count its words without storing them.
const NO_TRANSMISSION: Word = 1 << 16;

/// What a command does, by its prefix. After IO, a C ends it on its count, an R at the end of the record, and an S
/// on either signal. The channel then disconnects (D), proceeds to the next command (P), or takes one from a waiting
/// LCH and otherwise traps (T).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Iocd,
    Tch,
    Iorp,
    Iort,
    Iocp,
    Ioct,
    Iosp,
    Iost,
}

impl Kind {
    const ALL: [Self; 8] =
        [Self::Iocd, Self::Tch, Self::Iorp, Self::Iort, Self::Iocp, Self::Ioct, Self::Iosp, Self::Iost];

    /// Whether it goes on to the end of the record when its count is done.
    pub fn finishes_record(self) -> bool {
        matches!(self, Self::Iorp | Self::Iort)
    }

    /// Whether the end of a record ends it.
    pub fn ends_with_record(self, reading: bool) -> bool {
        self.finishes_record() || reading && matches!(self, Self::Iosp | Self::Iost)
    }

    pub fn traps(self) -> bool {
        matches!(self, Self::Iort | Self::Ioct | Self::Iost)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Command {
    pub kind: Kind,
    pub discards: bool,
    pub count: Address,
    pub address: Address,
    /// Where the next command is.
    pub location: Address,
    /// Where the cores of the address and the location start. Bit 20 of a command names core B, if there is one.
    address_core: Address,
    location_core: Address,
}

impl Command {
    /// What the load buttons give: three words into 0, and then the first of them as a command.
    pub const LOAD: Self = Self {
        kind: Kind::Iocp,
        discards: false,
        count: 3,
        address: 0,
        location: 0,
        address_core: 0,
        location_core: 0,
    };

    fn decode(word: Word, location: Address) -> Self {
        let (kind, discards) = (Kind::ALL[(word >> 33) as usize % Kind::ALL.len()], word & NO_TRANSMISSION != 0);
        Self { kind, discards, count: word::decrement(word), address: word::address(word), location, ..Self::LOAD }
    }

    pub fn fetch(location: Address, bus: &Bus<'_>) -> Self {
        let word = bus.memory.fetch(location);
        let mut command = Self::decode(word, (location + 1) & ADDRESS);
        let target = Self::address_in(word, bus);
        (command.address, command.address_core) = (target & ADDRESS, target & CORE_B);
        Self { location_core: location & CORE_B, ..command }
    }

    /// The place in storage that a command of any channel names, after indirect addressing.
    pub fn address_in(word: Word, bus: &Bus<'_>) -> Address {
        let direct = if word & COMMAND_INDIRECT_FLAG == 0 { word } else { bus.memory.fetch(word as Address) };
        direct as Address & (CORE_B | ADDRESS)
    }

    /// The place in storage of the address.
    pub fn target(&self) -> Address {
        self.address_core | self.address
    }

    /// The place in storage of the next command.
    pub fn successor(&self) -> Address {
        self.location_core | self.location
    }

    /// The word that SCH stores, which has the location where a command has its count.
    pub fn status(&self) -> Word {
        let flag = Word::from(self.discards) * NO_TRANSMISSION;
        (self.kind as Word) << 33 | Word::from(self.location) << 18 | flag | Word::from(self.address)
    }

    /// Passes a word, and returns its place in storage.
    pub fn count_word(&mut self) -> Address {
        let address = self.target();
        (self.address, self.count) = ((address + 1) & ADDRESS, self.count.saturating_sub(1));
        address
    }

    /// Stores a word from the unit.
    pub fn receive(&mut self, word: Word, bus: &mut Bus<'_>) {
        let address = self.count_word();
        if !self.discards {
            bus.observer.separate();
            bus.observer.input();
            bus.memory.write(address, word & LOGICAL, bus.observer);
        }
    }

    /// Fetches a word for the unit.
    pub fn send(&mut self, bus: &mut Bus<'_>) -> Word {
        bus.observer.separate();
        bus.memory.read(self.count_word(), bus.observer)
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.status());
        state.put(self.count);
    }

    pub fn save_cores(&self, state: &mut State) {
        state.put(self.address_core != 0);
        state.put(self.location_core != 0);
    }

    pub fn restore_cores(&mut self, reader: &mut StateReader<'_>) -> Result<(), StateError> {
        self.address_core = Address::from(reader.flag()?) * CORE_B;
        self.location_core = Address::from(reader.flag()?) * CORE_B;
        Ok(())
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let status = reader.at_most(LOGICAL)?;
        Ok(Self { count: reader.at_most(ADDRESS.into())?, ..Self::decode(status, word::decrement(status)) })
    }
}
