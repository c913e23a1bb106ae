//! Words as MAP would write them, with numbers in octal.

use super::opcodes::{Channels, Form, INDIRECT_FLAG, Opcode, Operation, SELECTS};
use super::word::{self, RIGHT_HALF};
use crate::{Address, Instruction, Word};

pub(super) fn disassemble(word: Word) -> Instruction {
    let (address, tag) = (word::address(word), word::tag(word) as Address);
    let family = Operation::of(word);
    // With a tag, which sense instruction it is depends on the index.
    let operation = if tag == 0 || family == Operation::Sea { family.sense(address) } else { family };
    let Some(opcode) = operation.opcode() else { return line("OCT".to_owned(), &format!("{word:012o}"), None) };
    if let Some((mnemonic, unit)) = select(operation, address) {
        return line(mnemonic, &fields([unit, tag, 0], true), None);
    }
    let indirect = opcode.form == Form::Indirectable && word & INDIRECT_FLAG == INDIRECT_FLAG;
    let mnemonic = format!("{}{}{}", opcode.mnemonic, channel(opcode, word), if indirect { "*" } else { "" });
    let with_count = |mask: Address| fields([address, tag, word::decrement(word) & mask], false);
    let operands = match opcode.form {
        Form::Mask => format!("{:o}", word & RIGHT_HALF),
        Form::Fixed => String::new(),
        Form::Unit => format!("{:o}", address & 0o17),
        Form::Bare => fields([address, tag, 0], true),
        Form::Decrement | Form::Command => with_count(0o77777),
        Form::Convert => with_count(0o377),
        Form::Count => with_count(0o77),
        Form::Indirectable | Form::Direct => with_count(0),
    };
    line(mnemonic, &operands, names_storage(opcode, tag != 0).then_some(address))
}

fn line(mnemonic: String, operands: &str, target: Option<Address>) -> Instruction {
    Instruction { length: 1, text: format!("{mnemonic:<6} {operands}").trim_end().to_owned(), target }
}

/// Address, tag and decrement, without the zeros at the end.
fn fields(values: [Address; 3], optional: bool) -> String {
    let count = values.iter().rposition(|&value| value != 0).map_or(usize::from(!optional), |last| last + 1);
    values[..count].iter().map(|value| format!("{value:o}")).collect::<Vec<_>>().join(",")
}

fn channel(opcode: &Opcode, word: Word) -> &'static str {
    let number = match opcode.channels {
        Channels::None => return "",
        Channels::InAddress => (word::address(word) >> 9) as usize - 1,
        _ => opcode.channel(word),
    };
    &"ABCDEFGH"[number..=number]
}

/// The name of a select instruction together with its kind of unit and channel, and the unit's number.
fn select(operation: Operation, address: Address) -> Option<(String, Address)> {
    let letter = ('A'..='H').nth(((address >> 9) as usize).checked_sub(1)?)?;
    SELECTS.iter().find_map(|&(name, select, first)| {
        let unit = (address & 0o777).checked_sub(first.into())?;
        let units = if first < 0o300 { 1..=10 } else { 0..=0 };
        (select == operation && units.contains(&unit)).then(|| (format!("{name}{letter}"), unit))
    })
}

/// Whether the address field is a storage address as it stands.
fn names_storage(opcode: &Opcode, tagged: bool) -> bool {
    use Operation::*;
    match opcode.form {
        Form::Indirectable | Form::Count => !tagged,
        Form::Decrement | Form::Convert => opcode.operation != Str,
        _ => matches!(opcode.operation, Tsx | Lxa | Lac | Lxd | Ldc | Sxa | Sxd | Sca | Scd),
    }
}
