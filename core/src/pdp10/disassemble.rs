//! Instructions as MACRO-10 would write them.

use super::opcodes::{CALLI, CALLI_NAMES, DEVICES, EXTENDED, IN_OUT, IN_OUT_FUNCTIONS, OPCODES, Operation};
use super::word::{INDIRECT, accumulator, code, device, index, left, right};
use crate::{Instruction, Word};

/// A word as an instruction, with its numbers in octal.
pub fn disassemble(word: Word) -> Instruction {
    let modified = word & INDIRECT != 0 || index(word) != 0;
    let target = (!modified && names_an_address(word)).then_some(right(word));
    Instruction { length: 1, text: text(word, modified), target }
}

fn text(word: Word, modified: bool) -> String {
    let (code, accumulator) = (code(word), accumulator(word));
    let address = address(word);
    if code >= IN_OUT {
        let name = DEVICES.iter().find(|&&(_, code)| code == device(word));
        let device = name.map_or_else(|| format!("{:o}", device(word)), |(name, _)| (*name).to_owned());
        return format!("{} {device},{address}", IN_OUT_FUNCTIONS[accumulator as usize & 7]);
    }
    if let Some((name, ..)) = EXTENDED.iter().find(|row| (row.1, row.2) == (code, accumulator)) {
        return format!("{name} {address}");
    }
    if let Some(name) = (code == CALLI && !modified).then(|| CALLI_NAMES.split(' ').nth(right(word) as usize)).flatten()
    {
        return if accumulator == 0 { name.to_owned() } else { format!("{name} {accumulator:o},") };
    }
    match OPCODES[code as usize] {
        (Operation::Unnamed, _) if left(word) == 0 => format!("{word:o}"),
        (Operation::Unnamed, _) => format!("{:o},,{:o}", left(word), right(word)),
        (Operation::PopAndJump, name) if address == "0" => format!("{name} {accumulator:o},"),
        (operation, name) if accumulator == 0 && accumulator_is_optional(operation, code) => {
            format!("{name} {address}")
        }
        (_, name) => format!("{name} {accumulator:o},{address}"),
    }
}

fn address(word: Word) -> String {
    let indirect = if word & INDIRECT == 0 { "" } else { "@" };
    match (right(word), index(word)) {
        (offset, 0) => format!("{indirect}{offset:o}"),
        (0, index) => format!("{indirect}({index:o})"),
        (offset @ 0o777_000.., index) => format!("{indirect}-{:o}({index:o})", 0o1_000_000 - offset),
        (offset, index) => format!("{indirect}{offset:o}({index:o})"),
    }
}

pub(super) fn accumulator_is_optional(operation: Operation, code: u32) -> bool {
    use Operation::{Boolean, Execute, HalfWord, JumpAndRestore, JumpOnFlags, JumpToSubroutine, Move, Skip};
    match operation {
        JumpAndRestore | JumpOnFlags | Execute | JumpToSubroutine | Skip => true,
        Move | HalfWord => code & 3 == 3,
        Boolean => matches!(code, 0o402 | 0o462 | 0o476),
        _ => matches!(code, 0o104 | 0o133),
    }
}

/// Whether the effective address is a place, and not a number, a mask or a count.
pub(super) fn names_an_address(word: Word) -> bool {
    let code = code(word);
    match OPCODES[code as usize].0 {
        Operation::Unnamed => code >= IN_OUT && accumulator(word) & 7 < 4,
        Operation::MonitorCall => code != CALLI,
        Operation::Later => code >= 0o114,
        Operation::Scale | Operation::Shift | Operation::ShiftCombined | Operation::PopAndJump => false,
        Operation::Floating => code & 7 != 5,
        Operation::Compare | Operation::Test => code & 0o10 != 0,
        Operation::Move
        | Operation::Multiply
        | Operation::IntegerDivide
        | Operation::Divide
        | Operation::AddOrSubtract
        | Operation::Boolean
        | Operation::HalfWord => code & 3 != 1,
        _ => true,
    }
}
