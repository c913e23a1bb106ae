//! The instructions of later machines. Their operands need not be on any boundary.

use super::decimal::is_packed;
use super::operands::{EvenRegister, aligned};
use super::{Checked, Execution};
use crate::s360::ADDRESS_MASK;
use crate::s360::instruction::Instruction;
use crate::s360::interrupt::ProgramCheck;
use crate::s360::later::{Action, Field, Later, Operand};
use crate::s360::memory::Area;
use crate::{Address, Observer};

/// The program mask's bit for fixed-point overflow.
const OVERFLOW_MASK: u8 = 8;

fn number(operand: Operand) -> usize {
    match operand {
        Operand::Register(number) => number,
        Operand::Number(number) => number as usize,
        Operand::Storage(area) => area.address as usize,
    }
}

/// The bits of the rightmost bytes of a word.
fn low_bytes(size: u32) -> u32 {
    u32::MAX >> (32 - 8 * size)
}

impl<O: Observer + ?Sized> Execution<'_, O> {
    pub(super) fn execute_later(&mut self, row: &Later, instruction: Instruction) -> Checked {
        let own_address = if self.is_subject { self.subject } else { self.next.wrapping_sub(row.length()) };
        let operands = row.operands(self.cpu, instruction, own_address);
        let ([first, second, third, _], last, size) = (operands, operands[row.fields.len() - 1], row.size);
        let (r1, r2, address) = (number(first), number(second), number(last) as Address);
        match row.action {
            Action::Load => self.with(last, size, |it, value| it.load(r1, value)),
            Action::LoadLogical => self.with(last, size, |it, value| it.load(r1, value & low_bytes(size))),
            Action::LoadAndTest => self.with(last, size, |it, value| it.load_and_test(r1, value)),
            Action::LoadReversed => self.with(last, size, |it, value| it.load(r1, value.swap_bytes())),
            Action::LoadOnCondition if !self.meets_condition(number(third)) => Ok(()),
            Action::LoadOnCondition => self.with(second, size, |it, value| it.load(r1, value)),
            Action::LoadAddress => {
                if let Field::Storage { .. } = row.fields[1] {
                    self.address_as_data(instruction.first(), instruction.r2());
                }
                self.load(r1, address)
            }
            Action::LoadMultiple => self.load_multiple(r1, r2, address),
            Action::StoreMultiple => self.store_multiple(r1, r2, address),
            Action::Store => self.with(first, 4, |it, value| it.put(second, value)),
            Action::StoreReversed => self.with(first, 4, |it, value| it.put(second, value.swap_bytes())),
            Action::Move => self.put(first, number(second) as u32),
            Action::Add | Action::Subtract | Action::And | Action::Or | Action::Xor => {
                let left = self.value(operands[row.fields.len() - 2], size)?;
                self.with(last, size, |it, right| it.operate(row.action, first, left, right))
            }
            Action::AddLogical => self.with(last, size, |it, value| it.add_logical(r1, value)),
            Action::SubtractLogical => self.with(last, size, |it, value| it.subtract_logical(r1, value)),
            Action::AddWithCarry => self.with(last, size, |it, value| it.add_with_carry(r1, value)),
            Action::SubtractWithBorrow => self.with(last, size, |it, value| it.add_with_carry(r1, !value)),
            Action::Multiply => self.with(last, size, |it, value| it.multiply(r1, value)),
            Action::MultiplySingle => self.with(last, size, |it, value| it.multiply_halfword(r1, value)),
            Action::MultiplyLogical => self.with(last, size, |it, value| it.multiply_logical(r1, value)),
            Action::DivideLogical => self.with(last, size, |it, value| it.divide_logical(r1, value)),
            Action::Compare | Action::CompareLogical => {
                let result = self.order(first, second, size, row.action == Action::Compare)?;
                self.set_condition(result);
                Ok(())
            }
            Action::CompareAndSwap => self.compare_and_swap(r1, r2, address),
            Action::ToBinary => self.convert_to_binary(r1, address),
            Action::ToDecimal => self.convert_to_decimal(r1, address),
            Action::TestDecimal => self.test_decimal(first),
            Action::InsertBits(shift) | Action::AndBits(shift) | Action::OrBits(shift) | Action::TestBits(shift) => {
                let part = low_bytes(size) << shift;
                self.with(last, size, |it, value| it.operate_on_part(row.action, r1, part, value << shift & part))
            }
            Action::TestByte => self.test_under_mask(r1 as Address, r2 as u8),
            Action::Rotate
            | Action::ShiftLeft
            | Action::ShiftRight
            | Action::ShiftLeftLogical
            | Action::ShiftRightLogical => {
                self.address_as_data(instruction.first(), 0);
                self.shift_into(row.action, r1, r2, address & 63)
            }
            Action::InsertProgramMask => {
                let byte = self.cpu.psw.condition_code << 4 | self.cpu.psw.program_mask;
                self.insert(r1, 0xFF00_0000, u32::from(byte) << 24);
                Ok(())
            }
            Action::MoveString => self.move_string(r1, r2),
            Action::CompareStrings => self.compare_strings(r1, r2),
            Action::SearchString => self.search_string(r1, r2),
            Action::Translate(result) => self.translate_characters(r1, r2, (size, result), number(third) & 1 == 0),
            Action::TestBackward => self.test_backward(r1 as Address, instruction.immediate(), address),
            Action::MoveBackward => self.move_backward(r1 as Address, instruction.immediate(), address),
            Action::Extended(extension) => self.extended(extension, r1, second),
            // `begin` has put its subject in its place.
            Action::Execute => Err(ProgramCheck::Execute),
            _ => self.branch_later(row.action, operands, last),
        }
    }

    fn branch_later(&mut self, action: Action, [first, second, third, _]: [Operand; 4], last: Operand) -> Checked {
        let (r1, r3) = (number(first), number(second));
        let target = match last {
            Operand::Register(r2) => (r2 != 0).then_some(self.cpu.general[r2] & ADDRESS_MASK),
            _ => Some(number(last) as Address),
        };
        match action {
            Action::Call => return self.branch_and_save(r1, target),
            Action::BranchOnCondition => self.branch_on_condition(r1, target),
            Action::BranchOnCount => self.branch_on_count(r1, target),
            Action::BranchIfHigh => return self.branch_on_index::<true>(r1, r3, number(last) as Address),
            Action::BranchUnlessHigh => return self.branch_on_index::<false>(r1, r3, number(last) as Address),
            Action::CompareAndBranch | Action::CompareLogicalAndBranch => {
                let result = self.order(first, second, 4, action == Action::CompareAndBranch)?;
                self.branch_on_condition(15, target.filter(|_| number(third) << result & 8 != 0));
            }
            // BSM notes in the first register's leftmost bit that addresses have 24 bits.
            _ => {
                if r1 != 0 {
                    self.insert(r1, 1 << 31, 0);
                }
                self.branch_on_condition(15, target);
            }
        }
        Ok(())
    }

    /// An operand's rightmost `size` bytes, with their sign extended. A number in the instruction is taken whole.
    fn value(&mut self, operand: Operand, size: u32) -> Checked<u32> {
        let bits = match operand {
            Operand::Number(number) => return Ok(number),
            Operand::Register(number) => self.register(number),
            Operand::Storage(area) => {
                let mut bytes = [0; 4];
                self.fetch_field(area.address, &mut bytes[4 - size as usize..])?;
                u32::from_be_bytes(bytes)
            }
        };
        let unused = 32 - 8 * size;
        Ok(((bits << unused) as i32 >> unused) as u32)
    }

    fn with(&mut self, operand: Operand, size: u32, then: impl FnOnce(&mut Self, u32) -> Checked) -> Checked {
        let value = self.value(operand, size)?;
        then(self, value)
    }

    fn put(&mut self, operand: Operand, value: u32) -> Checked {
        match operand {
            Operand::Storage(Area { address, length }) => {
                self.store_field(address, &value.to_be_bytes()[4 - length as usize..])
            }
            _ => self.load(number(operand), value),
        }
    }

    /// 0, 1 or 2 as the first operand is equal, low or high.
    fn order(&mut self, first: Operand, second: Operand, size: u32, is_signed: bool) -> Checked<u8> {
        let widened = |bits: u32| if is_signed { i64::from(bits as i32) } else { (bits & low_bytes(size)).into() };
        let (first, second) = (widened(self.value(first, size)?), widened(self.value(second, size)?));
        Ok(u8::from(first != second) + u8::from(first > second))
    }

    /// The operations whose result may go elsewhere than to one of their operands, or to storage.
    fn operate(&mut self, action: Action, to: Operand, left: u32, right: u32) -> Checked {
        let (result, overflow) = match action {
            Action::Add => (left as i32).overflowing_add(right as i32),
            Action::Subtract => (left as i32).overflowing_sub(right as i32),
            Action::And => ((left & right) as i32, false),
            Action::Or => ((left | right) as i32, false),
            _ => ((left ^ right) as i32, false),
        };
        self.put(to, result as u32)?;
        match (action, to) {
            _ if overflow => {
                self.set_condition(3);
                return self.raise_unless_masked(OVERFLOW_MASK, ProgramCheck::FixedPointOverflow);
            }
            (Action::Add | Action::Subtract, _) => self.set_comparison(result, 0),
            (_, Operand::Storage(_)) => self.set_condition((result as u8 != 0).into()),
            _ => self.set_condition((result != 0).into()),
        }
        Ok(())
    }

    /// `bits` lie within `part`.
    fn operate_on_part(&mut self, action: Action, r1: usize, part: u32, bits: u32) -> Checked {
        let old = self.register(r1) & part;
        let new = match action {
            Action::TestBits(_) => {
                let leftmost = bits.checked_ilog2().map_or(0, |place| old >> place & 1) as u8;
                let picked = old & bits;
                self.set_condition(if picked == 0 {
                    0
                } else if picked == bits {
                    3
                } else {
                    1 + leftmost
                });
                return Ok(());
            }
            Action::AndBits(_) => old & bits,
            Action::OrBits(_) => old | bits,
            _ => bits,
        };
        if !matches!(action, Action::InsertBits(_)) {
            self.set_condition((new != 0).into());
        }
        self.insert(r1, part, new);
        Ok(())
    }

    fn shift_into(&mut self, action: Action, r1: usize, r3: usize, amount: u32) -> Checked {
        let value = self.register(r3);
        self.set_register(r1, value);
        match action {
            Action::ShiftLeft => self.shift_left(r1, amount),
            Action::ShiftRight => self.shift_right(r1, amount),
            Action::ShiftLeftLogical => self.shift_left_logical(r1, amount),
            Action::ShiftRightLogical => self.shift_right_logical(r1, amount),
            _ => self.load(r1, value.rotate_left(amount)),
        }
    }

    /// Condition codes 2 and 3 mean a carry, which after a subtraction is the lack of a borrow.
    fn add_with_carry(&mut self, r1: usize, operand: u32) -> Checked {
        let sum = u64::from(self.register(r1)) + u64::from(operand) + u64::from(self.cpu.psw.condition_code >> 1);
        self.set_condition(((sum >> 32) as u8) << 1 | u8::from(sum as u32 != 0));
        self.load(r1, sum as u32)
    }

    fn multiply_logical(&mut self, r1: usize, multiplier: u32) -> Checked {
        let pair = EvenRegister::new(r1)?;
        let product = u64::from(self.register(pair.odd())) * u64::from(multiplier);
        self.set_pair(pair, product);
        Ok(())
    }

    fn divide_logical(&mut self, r1: usize, divisor: u32) -> Checked {
        let pair = EvenRegister::new(r1)?;
        let (dividend, divisor) = (self.pair(pair), u64::from(divisor));
        let quotient = dividend.checked_div(divisor).filter(|quotient| quotient >> 32 == 0);
        let quotient = quotient.ok_or(ProgramCheck::FixedPointDivide)?;
        self.set_pair(pair, (dividend % divisor) << 32 | quotient);
        Ok(())
    }

    fn compare_and_swap(&mut self, r1: usize, r3: usize, address: Address) -> Checked {
        aligned(address, 4)?;
        let word = u32::from_be_bytes(self.fetch(address)?);
        let differs = word != self.register(r1);
        if differs {
            self.set_register(r1, word);
        } else {
            self.store_word(r3, address)?;
        }
        self.set_condition(differs.into());
        Ok(())
    }

    fn test_decimal(&mut self, operand: Operand) -> Checked {
        let Operand::Storage(Area { address, length }) = operand else { return Ok(()) };
        let field = &mut [0; 16][..length as usize];
        self.fetch_field(address, field)?;
        let last = field.len() - 1;
        let has_bad_sign = field[last] & 0xF < 0xA;
        field[last] |= 0xF;
        self.set_condition(u8::from(!is_packed(field)) << 1 | u8::from(has_bad_sign));
        Ok(())
    }
}
