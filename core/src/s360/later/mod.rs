//! The 32-bit instructions of the System/360's successors, which only a hosted program has.
//!
//! They come in some thirty formats, so a row lists its operands' fields, and one routine each reads those for the
//! executor, the disassembler and the assembler. Bits are numbered from the left of six bytes, as in the manual.

mod action;
mod table;

pub(super) use action::{Action, Extension};
pub use table::LATER;

use super::ADDRESS_MASK;
use super::cpu::{Cpu, floating_index};
use super::disassemble::{based, indexed};
use super::instruction::Instruction;
use super::memory::Area;
use super::opcodes::{EXTENDED_MNEMONICS, instruction_length};
use crate::{Address, Meaning};

/// How far a displacement reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// 12 bits.
    Short,
    /// 20 bits with a sign, of which the high 8 are in the fifth byte.
    Long,
}

/// Where an operand is in an instruction. A pair of numbers is the first bit and the width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// A register's number.
    Register(u32),
    /// A floating-point register's number.
    Floating(u32),
    /// Four bits.
    Mask(u32),
    /// A signed number.
    Signed(u32, u32),
    /// An unsigned number.
    Bits(u32, u32),
    /// A distance in halfwords from the instruction, of this width, from bit 16.
    Relative(u32),
    /// A base and a displacement.
    Storage {
        /// The first bit of the base.
        at: u32,
        /// The displacement's size.
        reach: Reach,
        /// Whether there is an index at bit 12.
        is_indexed: bool,
    },
    /// A base and a displacement at bit 16, with a length code of this width at bit 8.
    WithLength(u32),
}

/// One row of the table.
#[derive(Debug)]
pub struct Later {
    /// The first byte, and then the rest of the operation code.
    code: u16,
    /// Its mnemonic, in upper case.
    pub mnemonic: &'static str,
    /// Its operands, in the order in which they are written.
    pub fields: &'static [Field],
    /// The bytes that it takes from an operand, or 0 if it has no use for that.
    pub(super) size: u32,
    pub(super) action: Action,
    name: &'static str,
}

/// An operand of an instruction that is about to run.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Register(usize),
    Number(u32),
    Storage(Area),
}

/// The first bit and the width of the rest of an operation code.
fn extension(first_byte: u8) -> (u32, u32) {
    match first_byte {
        0xA5 | 0xA7 | 0xC0 | 0xC2 | 0xC6 => (12, 4),
        0xB2 | 0xB3 | 0xB9 | 0xE5 => (8, 8),
        0xE3 | 0xEB | 0xEC | 0xED => (40, 8),
        _ => (8, 0),
    }
}

/// The later instructions that share their codes with privileged ones of the 360 take their place.
impl Later {
    pub(super) fn decode(cpu: &Cpu, instruction: Instruction) -> Option<&'static Self> {
        if !cpu.has_later_instructions {
            return None;
        }
        let (at, width) = extension(instruction.code());
        let code = u16::from(instruction.code()) << 8 | instruction.bits(at, width) as u16;
        LATER.binary_search_by_key(&code, |row| row.code).ok().map(|index| &LATER[index])
    }

    /// Its first byte.
    pub fn first_byte(&self) -> u8 {
        (self.code >> 8) as u8
    }

    /// Its six bytes as a number, with zeros for the operands.
    pub fn pattern(&self) -> u64 {
        let (at, width) = extension(self.first_byte());
        u64::from(self.first_byte()) << 40 | u64::from(self.code & 0xFF) << (48 - at - width)
    }

    /// The operands of the instruction at an address. Those that it does not have are 0.
    pub(super) fn operands(&self, cpu: &Cpu, instruction: Instruction, address: Address) -> [Operand; 4] {
        let mut operands = [Operand::Number(0); 4];
        let storage = |address: Address, length| Operand::Storage(Area { address: address & ADDRESS_MASK, length });
        for (operand, &field) in operands.iter_mut().zip(self.fields) {
            *operand = match field {
                Field::Register(at) | Field::Floating(at) => Operand::Register(instruction.bits(at, 4) as usize),
                Field::Mask(at) => Operand::Number(instruction.bits(at, 4)),
                Field::Signed(at, width) => Operand::Number(instruction.signed_bits(at, width) as u32),
                Field::Bits(at, width) => Operand::Number(instruction.bits(at, width)),
                Field::Relative(width) => {
                    storage(address.wrapping_add_signed(instruction.signed_bits(16, width).wrapping_mul(2)), 0)
                }
                Field::Storage { at, reach, is_indexed } => {
                    let index = if is_indexed { instruction.r2() } else { 0 };
                    let near = cpu.address(if at == 16 { instruction.first() } else { instruction.second() }, index);
                    storage(near.wrapping_add_signed(far_part(instruction, reach)), self.size)
                }
                Field::WithLength(width) => {
                    storage(cpu.address(instruction.first(), 0), instruction.bits(8, width) + 1)
                }
            };
        }
        operands
    }

    /// The address of its first operand in storage, if the instruction alone gives it or is the next to run.
    pub(super) fn target(&self, cpu: &Cpu, instruction: Instruction, address: Address) -> Option<Address> {
        let mut operands = self.operands(cpu, instruction, address).into_iter().zip(self.fields);
        operands.find_map(|pair| match pair {
            (Operand::Storage(area), Field::Relative(_)) => Some(area.address),
            (Operand::Storage(area), _) if address == cpu.psw.address => Some(area.address),
            _ => None,
        })
    }

    /// The instruction as the assembler would write it.
    pub(super) fn text(&self, instruction: Instruction) -> String {
        let operand = |&field: &Field| match field {
            Field::Register(at) | Field::Floating(at) | Field::Mask(at) => instruction.bits(at, 4).to_string(),
            Field::Signed(at, width) => instruction.signed_bits(at, width).to_string(),
            Field::Bits(at, width) => format!("X'{:01$X}'", instruction.bits(at, width), width as usize / 4),
            Field::Relative(width) => format!("*{:+}", 2 * i64::from(instruction.signed_bits(16, width))),
            Field::Storage { at, reach, is_indexed } => {
                let designation = if at == 16 { instruction.first() } else { instruction.second() };
                let near = if is_indexed { indexed(designation, instruction.r2()) } else { based(designation) };
                let registers = near.trim_start_matches(|it: char| it.is_ascii_digit());
                format!("{}{registers}", designation.displacement as i32 + far_part(instruction, reach))
            }
            Field::WithLength(width) => {
                let first = instruction.first();
                format!("{}({},{})", first.displacement, instruction.bits(8, width) + 1, first.base)
            }
        };
        let extended = EXTENDED_MNEMONICS.iter().find(|extended| usize::from(extended.mask) == instruction.r1());
        let (mnemonic, fields) = match extended.filter(|_| self.mnemonic == "BRC") {
            Some(extended) => (format!("J{}", extended.mnemonic.trim_start_matches('B')), &self.fields[1..]),
            None => (self.mnemonic.to_owned(), self.fields),
        };
        format!("{mnemonic:<5} {}", Vec::from_iter(fields.iter().map(operand)).join(","))
    }

    pub(super) fn meaning(&self, cpu: &Cpu, instruction: Instruction, address: Address) -> Meaning {
        let operands = self.operands(cpu, instruction, address).into_iter().zip(self.fields);
        let shown = operands.map(|(operand, field)| match operand {
            Operand::Register(number) if matches!(field, Field::Floating(_)) => {
                crate::Operand::Register(floating_index(number))
            }
            Operand::Register(number) => crate::Operand::Register(number),
            Operand::Number(number) => crate::Operand::Number((number as i32).into()),
            Operand::Storage(Area { address, length: 0 }) => crate::Operand::Address(address),
            Operand::Storage(Area { address, length }) => crate::Operand::Storage(address, length),
        });
        Meaning::new(self.name, self.action.sentence(), Vec::from_iter(shown))
    }

    /// Its length in bytes.
    pub(super) fn length(&self) -> u32 {
        instruction_length(self.first_byte())
    }
}

/// What the fifth byte adds to a displacement.
fn far_part(instruction: Instruction, reach: Reach) -> i32 {
    if reach == Reach::Long { instruction.signed_bits(32, 8) << 12 } else { 0 }
}

#[test]
fn every_row_is_decoded_from_its_pattern() {
    let cpu = Cpu { has_later_instructions: true, ..Cpu::default() };
    for row in LATER {
        let instruction = Instruction::at(&row.pattern().to_be_bytes()[2..], 0).unwrap();
        assert_eq!(Later::decode(&cpu, instruction).map(|found| found.mnemonic), Some(row.mnemonic));
    }
}
