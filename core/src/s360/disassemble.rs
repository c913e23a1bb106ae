//! Instructions as the assembler would write them.

use super::cpu::Cpu;
use super::instruction::{Designation, Instruction};
use super::later::Later;
use super::opcodes::{EXTENDED_MNEMONICS, Format, Opcode, RecordOperation, code};
use crate::Address;

/// Bytes as hexadecimal digits.
pub(super) fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

/// The instruction at an address. What is not one is shown as a constant.
pub(super) fn disassemble(cpu: &Cpu, bytes: &[u8], address: Address) -> crate::Instruction {
    let known = Instruction::at(bytes, address).and_then(|instruction| Some((instruction, text(cpu, instruction)?)));
    match known {
        Some((instruction, text)) => {
            crate::Instruction { length: instruction.length(), text, target: target(cpu, instruction, address) }
        }
        None => {
            let text = match bytes.get(address as usize..address as usize + 2) {
                Some(halfword) => format!("DC    X'{}'", hexadecimal(halfword)),
                None => "(outside storage)".to_owned(),
            };
            crate::Instruction { length: 2, text, target: None }
        }
    }
}

/// The address of the first storage operand. Registers are known only for the instruction that runs next.
fn target(cpu: &Cpu, instruction: Instruction, address: Address) -> Option<Address> {
    if let Some(later) = Later::decode(cpu, instruction) {
        return later.target(cpu, instruction, address);
    }
    let index = match Opcode::from_code(instruction.code())?.format {
        Format::RX | Format::RXMask | Format::Record => instruction.r2(),
        Format::RR | Format::RRMask | Format::R | Format::I | Format::Shift | Format::Plain => return None,
        _ => 0,
    };
    let is_absolute = instruction.first().base == 0 && index == 0;
    let is_number = is_absolute && instruction.code() == code::LA;
    (!is_number && (is_absolute || address == cpu.psw.address)).then(|| cpu.address(instruction.first(), index))
}

pub(super) fn based(Designation { base, displacement }: Designation) -> String {
    if base == 0 { displacement.to_string() } else { format!("{displacement}({base})") }
}

pub(super) fn indexed(designation: Designation, index: usize) -> String {
    let Designation { base, displacement } = designation;
    match (index, base) {
        (0, 0) => displacement.to_string(),
        (0, _) => format!("{displacement}(,{base})"),
        _ => format!("{displacement}({index},{base})"),
    }
}

fn with_length(Designation { base, displacement }: Designation, length_code: usize) -> String {
    format!("{displacement}({},{base})", length_code + 1)
}

/// An instruction's mnemonic and operands, if its code is assigned.
pub(super) fn text(cpu: &Cpu, instruction: Instruction) -> Option<String> {
    if let Some(later) = Later::decode(cpu, instruction) {
        return Some(later.text(instruction));
    }
    let opcode = Opcode::from_code(instruction.code())?;
    let (r1, r2, immediate) = (instruction.r1(), instruction.r2(), instruction.immediate());
    let (first, second) = (instruction.first(), instruction.second());
    let extended = EXTENDED_MNEMONICS.iter().find(|extended| usize::from(extended.mask) == r1);
    let mut mnemonic = opcode.mnemonic.to_owned();
    let operands = match (opcode.format, extended) {
        (Format::RRMask, Some(extended)) => {
            mnemonic = format!("{}R", extended.mnemonic);
            r2.to_string()
        }
        (Format::RXMask, Some(extended)) => {
            mnemonic = extended.mnemonic.to_owned();
            indexed(first, r2)
        }
        (Format::RR | Format::RRMask, _) => format!("{r1},{r2}"),
        (Format::R, _) => r1.to_string(),
        (Format::I, _) => immediate.to_string(),
        (Format::RX | Format::RXMask, _) => format!("{r1},{}", indexed(first, r2)),
        (Format::RS | Format::RSMask, _) => format!("{r1},{r2},{}", based(first)),
        (Format::Shift, _) => format!("{r1},{}", based(first)),
        (Format::SI, _) => format!("{},X'{immediate:02X}'", based(first)),
        (Format::S, _) => based(first),
        (Format::SS, _) => format!("{},{}", with_length(first, immediate.into()), based(second)),
        (Format::SSDecimal, _) => format!("{},{}", with_length(first, r1), with_length(second, r2)),
        (Format::SSRound, _) => format!("{},{},{r2}", with_length(first, r1), based(second)),
        (Format::Record, _) => {
            let operation = RecordOperation::ALL.iter().find(|operation| usize::from(operation.code) == r1)?;
            mnemonic = operation.mnemonic.to_owned();
            format!("{},{}", indexed(first, r2), based(second))
        }
        (Format::Plain, _) => return Some(mnemonic),
    };
    Some(format!("{mnemonic:<5} {operands}"))
}
