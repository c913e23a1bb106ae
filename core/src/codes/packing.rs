//! The ways in which programs keep characters in a machine's storage.

use super::{bcd, ebcdic};
use crate::{Address, MachineKind, Word};

/// One way of keeping characters in *cells*, the units that have addresses: words, or the System/360's bytes.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    cell_bits: u32,
    character_bits: u32,
    to_latin1: fn(u8) -> u8,
}

impl Packing {
    /// The usual packings of a machine. The first is that of BCPL and the monitor.
    pub fn of(kind: MachineKind) -> Vec<Self> {
        let cell_bits = kind.word_bits() / kind.word_size();
        let packing = |character_bits, to_latin1| Self { cell_bits, character_bits, to_latin1 };
        let plain: fn(u8) -> u8 = |code| code;
        match kind {
            MachineKind::I7094 => vec![packing(9, plain), packing(6, bcd::decode)],
            MachineKind::S360 => vec![packing(8, plain), packing(8, ebcdic::decode)],
            MachineKind::Pdp10 => vec![packing(9, plain), packing(7, plain), packing(6, |code| code + b' ')],
        }
    }

    /// The bits of each character in a cell, from the left.
    pub fn fields(self) -> impl Iterator<Item = Word> {
        (0..self.cell_bits / self.character_bits).map(move |place| self.field(place))
    }

    /// The cell and the bits of a character, counted from the start of storage.
    pub fn locate(self, character: u32) -> (Address, Word) {
        let per_cell = self.cell_bits / self.character_bits;
        (character / per_cell, self.field(character % per_cell))
    }

    /// The character in one of a cell's [`fields`](Self::fields), in ISO 8859-1.
    pub fn character(self, cell: Word, field: Word) -> u8 {
        (self.to_latin1)(((cell & field) >> field.trailing_zeros()) as u8)
    }

    fn field(self, place: u32) -> Word {
        ((1 << self.character_bits) - 1) << (self.cell_bits - (place + 1) * self.character_bits)
    }
}
