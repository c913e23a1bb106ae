//! The instruction set, in one table for the executor, the disassembler and the assembler.

mod decode;
mod names;
mod table;

pub(super) use names::SELECTS;
pub use names::{Encoding, mnemonics};
pub(super) use table::{OPCODES, Operation, specialize};

use crate::Word;

/// The flag bits, 12 and 13, that ask for indirect addressing.
pub const INDIRECT_FLAG: Word = 0o60 << 18;
/// Bit 18, which does the same in a channel command.
pub const COMMAND_INDIRECT_FLAG: Word = 1 << 17;

/// The fields that an instruction has. MAP writes them as `address,tag,decrement`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// An address and a tag; [`INDIRECT_FLAG`] may be set.
    Indirectable,
    /// An address and a tag.
    Direct,
    /// None that it uses, though the address and tag may be filled.
    Bare,
    /// An address, a tag and a 15-bit decrement.
    Decrement,
    /// An address, a tag and a 6-bit count at the right of the decrement.
    Count,
    /// An address, a tag and an 8-bit count at the right of the decrement.
    Convert,
    /// An 18-bit mask, written in octal, in place of the tag and address.
    Mask,
    /// The address is part of the operation code; a tag may be given.
    Fixed,
    /// As `Fixed`, with the number of a unit, light or switch added to the address.
    Unit,
    /// A channel command: an address and a 15-bit word count; [`COMMAND_INDIRECT_FLAG`] may be set.
    Command,
}

/// How an instruction that exists for each of the channels A to H names its channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channels {
    /// It is a single instruction.
    None,
    /// Eight operation codes in a row.
    Consecutive,
    /// Four codes in a row, each with both signs.
    Paired,
    /// As `Paired`, but the codes are 22, 24, 26 and 27.
    Redundancy,
    /// In the leftmost digits of the address, counting from 1.
    InAddress,
}

impl Channels {
    /// What is added to channel A's operation code and to the address, to name a channel counted from 0.
    const fn offset(self, channel: u16) -> (u16, u16) {
        let sign = (channel & 1) << 11;
        match self {
            Self::None => (0, 0),
            Self::Consecutive => (channel, 0),
            Self::Paired => (sign | (channel >> 1), 0),
            Self::Redundancy => (sign | [0, 2, 4, 5][channel as usize >> 1], 0),
            Self::InAddress => (0, (channel + 1) << 9),
        }
    }
}

/// A row of the table.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opcode {
    pub operation: Operation,
    pub mnemonic: &'static str,
    /// Its name in words.
    pub name: &'static str,
    /// Bits S to 11.
    pub code: u16,
    /// The part of the address that belongs to the operation code.
    pub address: u16,
    pub form: Form,
    pub channels: Channels,
}

impl Opcode {
    /// The instruction with all its fields zero.
    pub const fn word(&self, channel: u16) -> Word {
        let (code, address) = self.channels.offset(channel);
        ((self.code + code) as Word) << 24 | (self.address + address) as Word
    }

    pub const fn names_channel(&self) -> bool {
        !matches!(self.channels, Channels::None)
    }

    /// The channel that an instruction's operation code names.
    pub fn channel(&self, word: Word) -> usize {
        (0..8).position(|channel| self.word(channel) >> 24 == word >> 24).unwrap_or(0)
    }
}
