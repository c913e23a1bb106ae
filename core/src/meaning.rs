//! What an instruction means, for someone who is learning the machine.

use crate::Address;

/// An instruction in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Meaning {
    /// Its name in the machine's manual.
    pub name: String,
    /// What it does, in one sentence.
    pub sentence: String,
    /// What it works on, in the order in which that is written. Addresses are formed from the registers as they
    /// are, so they hold only for the instruction that runs next.
    pub operands: Vec<Operand>,
}

impl Meaning {
    pub(crate) fn new(name: impl Into<String>, sentence: impl Into<String>, operands: Vec<Operand>) -> Self {
        Self { name: name.into(), sentence: sentence.into(), operands }
    }
}

/// Something that an instruction works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operand {
    /// A register, by its place in [`Machine::registers`](crate::Machine::registers).
    Register(usize),
    /// What storage holds at an address, and how many addresses that takes.
    Storage(Address, Address),
    /// An address itself, as a jump takes it.
    Address(Address),
    /// A count, a mask or another number in the instruction.
    Number(i64),
}
