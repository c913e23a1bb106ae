//! Logical operations on registers and single bytes.

use super::operands::EvenRegister;
use super::{Checked, Execution};
use crate::{Address, Observer};

impl<O: Observer + ?Sized> Execution<'_, O> {
    #[inline(always)]
    fn set_bits(&mut self, r1: usize, bits: u32) -> Checked {
        self.set_condition((bits != 0).into());
        self.load(r1, bits)
    }

    #[inline(always)]
    pub(super) fn and(&mut self, r1: usize, operand: u32) -> Checked {
        let bits = self.register(r1) & operand;
        self.set_bits(r1, bits)
    }

    #[inline(always)]
    pub(super) fn or(&mut self, r1: usize, operand: u32) -> Checked {
        let bits = self.register(r1) | operand;
        self.set_bits(r1, bits)
    }

    #[inline(always)]
    pub(super) fn exclusive_or(&mut self, r1: usize, operand: u32) -> Checked {
        let bits = self.register(r1) ^ operand;
        self.set_bits(r1, bits)
    }

    #[inline(always)]
    pub(super) fn compare_logical(&mut self, r1: usize, operand: u32) -> Checked {
        let first = self.register(r1);
        self.set_comparison(first, operand);
        Ok(())
    }

    #[inline(always)]
    fn store_bits(&mut self, address: Address, bits: u8) -> Checked {
        self.store(address, [bits])?;
        self.set_condition((bits != 0).into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn and_immediate(&mut self, address: Address, immediate: u8) -> Checked {
        let bits = self.fetch_byte(address)? & immediate;
        self.store_bits(address, bits)
    }

    #[inline(always)]
    pub(super) fn or_immediate(&mut self, address: Address, immediate: u8) -> Checked {
        let bits = self.fetch_byte(address)? | immediate;
        self.store_bits(address, bits)
    }

    #[inline(always)]
    pub(super) fn exclusive_or_immediate(&mut self, address: Address, immediate: u8) -> Checked {
        let bits = self.fetch_byte(address)? ^ immediate;
        self.store_bits(address, bits)
    }

    #[inline(always)]
    pub(super) fn move_immediate(&mut self, address: Address, immediate: u8) -> Checked {
        self.store(address, [immediate])
    }

    #[inline(always)]
    pub(super) fn compare_immediate(&mut self, address: Address, immediate: u8) -> Checked {
        let byte = self.fetch_byte(address)?;
        self.set_comparison(byte, immediate);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn test_under_mask(&mut self, address: Address, mask: u8) -> Checked {
        let condition = match self.fetch_byte(address)? & mask {
            0 => 0,
            selected if selected == mask => 3,
            _ => 1,
        };
        self.set_condition(condition);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn insert_character(&mut self, r1: usize, address: Address) -> Checked {
        let character = self.fetch_byte(address)?;
        self.insert(r1, 0xFF, character.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn store_character(&mut self, r1: usize, address: Address) -> Checked {
        let character = self.register(r1) as u8;
        self.store(address, [character])
    }

    #[inline(always)]
    pub(super) fn shift_left_logical(&mut self, r1: usize, amount: u32) -> Checked {
        let bits = u64::from(self.register(r1)) << amount;
        self.load(r1, bits as u32)
    }

    #[inline(always)]
    pub(super) fn shift_right_logical(&mut self, r1: usize, amount: u32) -> Checked {
        let bits = u64::from(self.register(r1)) >> amount;
        self.load(r1, bits as u32)
    }

    #[inline(always)]
    pub(super) fn shift_left_double_logical(&mut self, r1: usize, amount: u32) -> Checked {
        let pair = EvenRegister::new(r1)?;
        let bits = self.pair_to_shift(pair, pair.even(), amount) << amount;
        self.set_pair(pair, bits);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn shift_right_double_logical(&mut self, r1: usize, amount: u32) -> Checked {
        let pair = EvenRegister::new(r1)?;
        let bits = self.pair_to_shift(pair, pair.odd(), amount) >> amount;
        self.set_pair(pair, bits);
        Ok(())
    }
}

/// The places, from the left, of the bytes of a register that a four-bit mask selects.
fn selected(mask: usize) -> impl Iterator<Item = usize> {
    (0..4).filter(move |place| mask & (8 >> place) != 0)
}

/// System/370's operations on some of the bytes of a register.
impl<O: Observer + ?Sized> Execution<'_, O> {
    /// The selected bytes of a register, moved together to the left.
    fn gather(&mut self, r1: usize, mask: usize) -> [u8; 4] {
        let (bytes, mut gathered) = (self.register(r1).to_be_bytes(), [0; 4]);
        selected(mask).zip(&mut gathered).for_each(|(place, byte)| *byte = bytes[place]);
        gathered
    }

    fn fetch_selected(&mut self, mask: usize, address: Address) -> Checked<[u8; 4]> {
        let mut field = [0; 4];
        self.fetch_field(address, &mut field[..selected(mask).count()])?;
        Ok(field)
    }

    pub(super) fn insert_under_mask(&mut self, r1: usize, mask: usize, address: Address) -> Checked {
        let field = self.fetch_selected(mask, address)?;
        let mut bytes = if mask == 15 { field } else { self.register(r1).to_be_bytes() };
        selected(mask).zip(field).for_each(|(place, byte)| bytes[place] = byte);
        self.set_comparison(i32::from_be_bytes(field), 0);
        self.load(r1, u32::from_be_bytes(bytes))
    }

    pub(super) fn store_under_mask(&mut self, r1: usize, mask: usize, address: Address) -> Checked {
        let gathered = self.gather(r1, mask);
        self.store_field(address, &gathered[..selected(mask).count()])
    }

    pub(super) fn compare_under_mask(&mut self, r1: usize, mask: usize, address: Address) -> Checked {
        let (gathered, field) = (self.gather(r1, mask), self.fetch_selected(mask, address)?);
        self.set_comparison(gathered, field);
        Ok(())
    }
}
