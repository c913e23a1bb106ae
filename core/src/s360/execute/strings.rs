//! The later machines' instructions on strings. Those that have no length stop after a while with condition code 3,
//! and the program branches back to them.

use super::operands::EvenRegister;
use super::{Checked, Execution};
use crate::s360::ADDRESS_MASK;
use crate::s360::interrupt::ProgramCheck;
use crate::{Address, Observer};

/// Characters that one step goes through.
const UNIT: u32 = 4096;
const UNFINISHED: u8 = 3;

fn after(address: Address, bytes: u32) -> Address {
    address.wrapping_add(bytes) & ADDRESS_MASK
}

impl<O: Observer + ?Sized> Execution<'_, O> {
    /// The addresses in two registers, and the character in register 0, whose other bytes must be zero.
    fn string_operands(&mut self, r1: usize, r2: usize) -> Checked<(Address, Address, u8)> {
        let character = u8::try_from(self.register(0)).or(Err(ProgramCheck::Specification))?;
        Ok((self.register(r1) & ADDRESS_MASK, self.register(r2) & ADDRESS_MASK, character))
    }

    fn stop_at(&mut self, condition: u8, registers: &[(usize, u32)]) -> Checked {
        registers.iter().for_each(|&(register, value)| self.set_register(register, value));
        self.set_condition(condition);
        Ok(())
    }

    pub(super) fn move_string(&mut self, r1: usize, r2: usize) -> Checked {
        let (to, from, end) = self.string_operands(r1, r2)?;
        for offset in 0..UNIT {
            self.memory.observer.separate();
            let byte = self.fetch_byte(after(from, offset))?;
            self.store(after(to, offset), [byte])?;
            if byte == end {
                return self.stop_at(1, &[(r1, after(to, offset))]);
            }
        }
        self.stop_at(UNFINISHED, &[(r1, after(to, UNIT)), (r2, after(from, UNIT))])
    }

    /// A string that ends first is the lower.
    pub(super) fn compare_strings(&mut self, r1: usize, r2: usize) -> Checked {
        let (first, second, end) = self.string_operands(r1, r2)?;
        for offset in 0..UNIT {
            let places = [(r1, after(first, offset)), (r2, after(second, offset))];
            let mut character = |address| self.fetch_byte(address).map(|byte| (byte != end).then_some(byte));
            match (character(places[0].1)?, character(places[1].1)?) {
                (None, None) => return self.stop_at(0, &[]),
                (left, right) if left != right => return self.stop_at(1 + u8::from(left > right), &places),
                _ => {}
            }
        }
        self.stop_at(UNFINISHED, &[(r1, after(first, UNIT)), (r2, after(second, UNIT))])
    }

    pub(super) fn search_string(&mut self, r1: usize, r2: usize) -> Checked {
        let (end, start, wanted) = self.string_operands(r1, r2)?;
        for address in (0..UNIT).map(|offset| after(start, offset)) {
            if address == end {
                return self.stop_at(2, &[]);
            }
            if self.fetch_byte(address)? == wanted {
                return self.stop_at(1, &[(r1, address)]);
            }
        }
        self.stop_at(UNFINISHED, &[(r2, after(start, UNIT))])
    }

    /// TROO and its kin, for characters of one or two bytes. A result that equals register 0 may stop it.
    pub(super) fn translate_characters(&mut self, r1: usize, r2: usize, sizes: (u32, u32), tests: bool) -> Checked {
        let (pair, (from_size, to_size)) = (EvenRegister::new(r1)?, sizes);
        let (mut to, mut from, mut left) = (self.register(r1), self.register(r2), self.register(pair.odd()));
        if !left.is_multiple_of(from_size) {
            return Err(ProgramCheck::Specification);
        }
        let (table, stop) = (self.register(1) & !7, self.register(0).to_be_bytes());
        let mut condition = UNFINISHED;
        for _ in 0..UNIT.min(left / from_size) {
            self.memory.observer.separate();
            let (mut argument, result) = ([0; 4], &mut [0; 2][..to_size as usize]);
            self.fetch_field(from & ADDRESS_MASK, &mut argument[4 - from_size as usize..])?;
            self.fetch_field(after(table, u32::from_be_bytes(argument) * to_size), result)?;
            if tests && stop.ends_with(result) {
                condition = 1;
                break;
            }
            self.store_field(to & ADDRESS_MASK, result)?;
            (to, from, left) = (after(to, to_size), after(from, from_size), left - from_size);
        }
        self.stop_at(if left == 0 { 0 } else { condition }, &[(r1, to), (r2, from), (pair.odd(), left)])
    }

    /// TRTR, whose first operand is named by its rightmost byte.
    pub(super) fn test_backward(&mut self, last: Address, length_code: u8, table: Address) -> Checked {
        for passed in 0..=u32::from(length_code) {
            let address = after(last, passed.wrapping_neg());
            let argument = self.fetch_byte(address)?;
            if let function @ 1.. = self.fetch_byte(after(table, argument.into()))? {
                self.insert(1, ADDRESS_MASK, address);
                self.insert(2, 0xFF, function.into());
                return self.stop_at(1 + u8::from(passed == u32::from(length_code)), &[]);
            }
        }
        self.stop_at(0, &[])
    }

    /// MVCIN, whose second operand is named by its rightmost byte.
    pub(super) fn move_backward(&mut self, to: Address, length_code: u8, last: Address) -> Checked {
        let bytes = &mut [0; 256][..=usize::from(length_code)];
        self.fetch_field(after(last, u32::from(length_code).wrapping_neg()), bytes)?;
        bytes.reverse();
        self.store_field(to, bytes)
    }
}
