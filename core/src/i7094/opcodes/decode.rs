//! From an instruction word to its operation.

use super::{Channels, Form, OPCODES, Opcode, Operation};
use crate::Word;

/// The operation for each value of bits S to 11.
static OPERATIONS: [Operation; 4096] = {
    let mut operations = [Operation::Undefined; 4096];
    let mut row = 0;
    while row < OPCODES.len() {
        let opcode = &OPCODES[row];
        // A decrement or a long count reaches into these bits.
        let codes = match opcode.form {
            Form::Fixed | Form::Unit => 0,
            Form::Decrement => 512,
            Form::Convert => 4,
            _ => 1,
        };
        let mut variant = 0;
        while variant < 8 * codes {
            operations[(opcode.word(variant % 8) >> 24) as usize + variant as usize / 8] = opcode.operation;
            variant += 1;
        }
        row += 1;
    }
    operations[OPCODES[Operation::Sea as usize].code as usize] = Operation::Sea;
    operations
};

/// The same for bits S to 13, so that one look-up also tells whether the instruction is indirect.
static FLAGGED_OPERATIONS: [Operation; 4 * 4096] = {
    let mut operations = [Operation::Undefined; 4 * 4096];
    let mut bits = 0;
    while bits < operations.len() {
        let operation = OPERATIONS[bits / 4];
        let row = operation as usize;
        let indirect = bits % 4 == 3 && row < OPCODES.len() && matches!(OPCODES[row].form, Form::Indirectable);
        // A machine with one core must refuse these as they stand.
        operations[bits] = if indirect && !operation.needs_two_cores() { Operation::Indirect } else { operation };
        bits += 1;
    }
    operations
};

impl Operation {
    /// As [`Self::of`], but an instruction with the indirect flag is `Indirect`.
    #[inline(always)]
    pub fn to_execute(word: Word) -> Self {
        FLAGGED_OPERATIONS[(word >> 22) as usize % FLAGGED_OPERATIONS.len()]
    }

    /// The operation of an instruction. All those of the 0760 family are `Pse` or `Mse` until [`Self::sense`] has
    /// looked at the effective address.
    #[inline(always)]
    pub fn of(word: Word) -> Self {
        OPERATIONS[(word >> 24) as usize % OPERATIONS.len()]
    }

    /// Whether only the machine of CTSS has it.
    pub const fn needs_two_cores(self) -> bool {
        Self::Sdc as usize <= self as usize && self as usize <= Self::Eft as usize
    }

    /// Which instruction a `Pse`, `Mse` or `Sea` is, with this effective address. Any other is itself.
    #[inline]
    pub fn sense(self, address: u32) -> Self {
        match (self, address) {
            (Self::Pse | Self::Mse, _) => {}
            (Self::Sea, 0o42) => return Self::Seb,
            (Self::Sea, 0o43) => return Self::Ift,
            (Self::Sea, 0o44) => return Self::Eft,
            (Self::Sea, _) if address != 0o41 => return Self::Undefined,
            _ => return self,
        }
        let (channel, unit) = (address >> 9, address & 0o777);
        match (self == Self::Mse, channel, unit) {
            (minus, 0, _) => SENSES[usize::from(minus)][unit as usize],
            (false, 1..=8, 0) => Self::Btt,
            (true, 1..=8, 0) => Self::Ett,
            (false, 1..=8, 0o341 | 0o342) => Self::Spu,
            (false, 1..=8, 0o350) => Self::Ric,
            (false, 1..=8, 0o352) => Self::Rdc,
            (false, 1..=8, 0o360) => Self::Spt,
            (false, 1..=8, 0o361..=0o372) => Self::Spr,
            _ => self,
        }
    }

    /// Its row of the table.
    #[inline(always)]
    pub fn opcode(self) -> Option<&'static Opcode> {
        OPCODES.get(self as usize)
    }
}

/// The plus and minus sense instructions that name no channel, by address.
static SENSES: [[Operation; 512]; 2] = {
    let mut senses = [[Operation::Pse; 512], [Operation::Mse; 512]];
    let mut row = 0;
    while row < OPCODES.len() {
        let opcode = &OPCODES[row];
        let (mut unit, last) = match (opcode.form, opcode.channels, opcode.operation) {
            (Form::Fixed, Channels::None, operation) if !operation.needs_two_cores() => (0, 0),
            (Form::Unit, Channels::None, Operation::Swt) => (1, 6),
            (Form::Unit, Channels::None, _) => (1, 4),
            _ => (1, 0),
        };
        while unit <= last {
            senses[opcode.code as usize >> 11][opcode.address as usize + unit] = opcode.operation;
            unit += 1;
        }
        row += 1;
    }
    senses
};
