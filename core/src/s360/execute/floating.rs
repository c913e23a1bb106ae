//! Floating point, as revised in 1968: each precision has a guard digit, HALVE normalizes, and a characteristic
//! that overflows or underflows wraps round.

use super::{Checked, Execution};
use crate::s360::cpu::floating_index;
use crate::s360::float::Float;
use crate::s360::float::Precision::{self, Extended, Long, Short};
use crate::s360::instruction::Instruction;
use crate::s360::interrupt::ProgramCheck;
use crate::s360::later::{Extension, Operand};
use crate::s360::opcodes::code;
use crate::s360::psw::{SIGNIFICANCE_MASK, UNDERFLOW_MASK};
use crate::{Address, Observer};

/// The bit of an operation code that makes it short, and the bits that tell RR from RX.
const SHORT_FORM: u8 = 0x10;
const STORAGE_FORM: u8 = 0x40;
/// The bits of a register that a short operation leaves alone.
const RIGHT_HALF: u64 = u32::MAX as u64;

/// A register that exists, and how much of it is used. An extended number goes on in the register two higher.
#[derive(Clone, Copy)]
pub(in crate::s360) struct FloatingRegister(usize, Precision);

impl<O: Observer + ?Sized> Execution<'_, O> {
    /// Any floating-point instruction of the System/360; `address` is that of an RX form's operand.
    pub(super) fn floating(&mut self, instruction: Instruction, address: Address) -> Checked {
        let precision = if instruction.code() & SHORT_FORM == 0 { Long } else { Short };
        let r1 = self.floating_register(instruction.r1(), precision)?;
        let second = match instruction.code() {
            code::STD | code::STE => return self.store_floating(r1, address),
            ..STORAGE_FORM => self.get_floating(self.floating_register(instruction.r2(), precision)?),
            _ if precision == Short => Float::from_bits([u64::from(u32::from_be_bytes(self.fetch(address)?)) << 32, 0]),
            _ => Float::from_bits([u64::from_be_bytes(self.fetch(address)?), 0]),
        };
        self.operate_floating(instruction.code() & !(SHORT_FORM | STORAGE_FORM), r1, second)
    }

    /// An operation, by the code of its long RR form.
    fn operate_floating(&mut self, operation: u8, r1: FloatingRegister, second: Float) -> Checked {
        let FloatingRegister(number, precision) = r1;
        match operation {
            code::LPDR => self.load_and_test_floating(r1, Float { negative: false, ..second }),
            code::LNDR => self.load_and_test_floating(r1, Float { negative: true, ..second }),
            code::LTDR => self.load_and_test_floating(r1, second),
            code::LCDR => self.load_and_test_floating(r1, second.negated()),
            code::LDR => self.set_floating(r1, second),
            code::HDR => self.set_floating(r1, Float { fraction: second.fraction / 2, ..second }.normalized()),
            _ => {
                let first = self.get_floating(r1);
                match operation {
                    code::CDR => self.test_floating(first.plus(second.negated(), precision)),
                    code::ADR => self.set_sum(r1, first.plus(second, precision), true),
                    code::SDR => self.set_sum(r1, first.plus(second.negated(), precision), true),
                    code::AWR => self.set_sum(r1, first.plus(second, precision), false),
                    code::SWR => self.set_sum(r1, first.plus(second.negated(), precision), false),
                    // The product of two short numbers is long.
                    code::MDR if precision == Short => {
                        self.set_floating(FloatingRegister(number, Long), first.times(second))
                    }
                    code::MDR => self.set_floating(r1, first.times(second)),
                    _ => self.set_floating(r1, first.over(second).ok_or(ProgramCheck::FloatingPointDivide)?),
                }
            }
        }
    }

    /// One of the later instructions that have an extended operand.
    pub(super) fn extended(&mut self, extension: Extension, r1: usize, second: Operand) -> Checked {
        let r1 = self.floating_register(r1, if extension == Extension::Round { Long } else { Extended })?;
        let second = match (extension, second) {
            (Extension::Copy, Operand::Register(r2)) => {
                self.floating_register(r2, Extended)?;
                for half in [0, 2] {
                    let bits = self.floating_bits(r2 + half);
                    self.set_floating_bits(r1.0 + half, bits);
                }
                return Ok(());
            }
            (Extension::FromInteger, Operand::Register(r2)) => Float::from_integer(self.register(r2) as i32),
            (Extension::Lengthen | Extension::MultiplyLong, Operand::Register(r2)) => {
                self.get_floating(self.floating_register(r2, Long)?)
            }
            (_, Operand::Register(r2)) => self.get_floating(self.floating_register(r2, Extended)?),
            (_, Operand::Storage(area)) => {
                let mut bytes = [0; 8];
                self.fetch_field(area.address, &mut bytes)?;
                Float::from_bits([u64::from_be_bytes(bytes), 0])
            }
            (_, Operand::Number(_)) => Float::TRUE_ZERO,
        };
        // A zero that is loaded keeps only its sign.
        let tidied = if second.fraction == 0 { Float { characteristic: 0, ..second } } else { second };
        let result = match extension {
            Extension::As(operation) => return self.operate_floating(operation, r1, second),
            Extension::Sign(operation) => return self.operate_floating(operation, r1, tidied),
            Extension::MultiplyLong => self.get_floating(FloatingRegister(r1.0, Long)).times(second),
            Extension::Round => second.rounded(Long),
            Extension::SquareRoot => second.square_root().ok_or(ProgramCheck::SquareRoot)?.rounded(Extended),
            _ => tidied,
        };
        self.set_floating(r1, result)
    }

    pub(in crate::s360) fn floating_register(&self, number: usize, precision: Precision) -> Checked<FloatingRegister> {
        let exists = number & !6 == 0 || (number < 16 && self.cpu.has_all_floating(self.memory.bytes));
        let has_room = precision != Extended || number & 2 == 0;
        if exists && has_room { Ok(FloatingRegister(number, precision)) } else { Err(ProgramCheck::Specification) }
    }

    fn floating_bits(&mut self, number: usize) -> u64 {
        self.memory.observer.read_register(floating_index(number));
        self.cpu.floating[number]
    }

    fn set_floating_bits(&mut self, number: usize, bits: u64) {
        self.memory.observer.write_register(floating_index(number));
        self.cpu.floating[number] = bits;
    }

    pub(in crate::s360) fn get_floating(&mut self, FloatingRegister(number, precision): FloatingRegister) -> Float {
        let low = if precision == Extended { self.floating_bits(number + 2) } else { 0 };
        Float::from_bits([self.floating_bits(number), low]).truncated(precision)
    }

    fn store_floating(&mut self, FloatingRegister(number, precision): FloatingRegister, address: Address) -> Checked {
        let bits = self.floating_bits(number);
        match precision {
            Short => self.store(address, ((bits >> 32) as u32).to_be_bytes()),
            _ => self.store(address, bits.to_be_bytes()),
        }
    }

    /// Stores a result. An underflow that is masked makes it a true zero.
    fn set_floating(&mut self, FloatingRegister(number, precision): FloatingRegister, result: Float) -> Checked {
        let outcome = match result.characteristic {
            ..0 => self.raise_unless_masked(UNDERFLOW_MASK, ProgramCheck::ExponentUnderflow),
            0..128 => Ok(()),
            _ => Err(ProgramCheck::ExponentOverflow),
        };
        let [high, low] = if result.characteristic < 0 && outcome.is_ok() { [0; 2] } else { result.bits() };
        let high = if precision == Short { high & !RIGHT_HALF | self.floating_bits(number) & RIGHT_HALF } else { high };
        self.set_floating_bits(number, high);
        if precision == Extended {
            self.set_floating_bits(number + 2, low);
        }
        outcome
    }

    fn test_floating(&mut self, number: Float) -> Checked {
        self.set_condition(if number.fraction == 0 { 0 } else { 2 - u8::from(number.negative) });
        Ok(())
    }

    fn load_and_test_floating(&mut self, r1: FloatingRegister, number: Float) -> Checked {
        self.set_floating(r1, number)?;
        self.test_floating(number)
    }

    /// Finishes an addition. A sum of zero keeps its characteristic only if significance may interrupt.
    fn set_sum(&mut self, r1: FloatingRegister, sum: Float, normalize: bool) -> Checked {
        let mut result = if normalize { sum.normalized() } else { sum }.truncated(r1.1);
        let mut outcome = Ok(());
        if result.fraction == 0 {
            outcome = self.raise_unless_masked(SIGNIFICANCE_MASK, ProgramCheck::Significance);
            result = Float { characteristic: if outcome.is_ok() { 0 } else { sum.characteristic }, ..Float::TRUE_ZERO };
        }
        let outcome = self.set_floating(r1, result).and(outcome);
        let is_lost = result.characteristic < 0 && outcome.is_ok();
        self.test_floating(if is_lost { Float::TRUE_ZERO } else { result }).and(outcome)
    }
}
