//! Logical operations on fields. Each acts as if it took one byte at a time from the left, which matters when the
//! fields overlap.

use super::{Checked, Execution};
use crate::s360::ADDRESS_MASK;
use crate::s360::keys::Access;
use crate::s360::memory::{Area, Memory};
use crate::{Address, Observer};

impl<O: Observer + ?Sized> Execution<'_, O> {
    /// Whether two fields can be handled whole.
    #[inline(always)]
    pub(super) fn are_plain(&self, first: Area, second: Area) -> bool {
        !self.bytewise && first.range().end.max(second.range().end) <= self.memory.bytes.len()
    }

    #[inline(always)]
    pub(super) fn move_characters(&mut self, to: Area, from: Area) -> Checked {
        self.check(Access::Store, to)?;
        self.check(Access::Fetch, from)?;
        // A target that starts inside the source repeats the bytes before it; with one byte, that clears a field.
        let lead = to.address.wrapping_sub(from.address);
        if self.are_plain(to, from) && !(2..to.length).contains(&lead) {
            self.memory.observer.read(from.address, from.length);
            self.memory.announce_write(to);
            let bytes = &mut *self.memory.bytes;
            if lead == 1 {
                let filler = bytes[from.address as usize];
                bytes[to.range()].fill(filler);
            } else {
                bytes.copy_within(from.range(), to.address as usize);
            }
            return Ok(());
        }
        for offset in 0..to.length {
            self.memory.observer.separate();
            let byte = self.fetch_byte(from.at(offset))?;
            self.store(to.at(offset), [byte])?;
        }
        Ok(())
    }

    /// The comparison stops at the first difference, so the bytes after it need not exist.
    #[inline(always)]
    pub(super) fn compare_characters(&mut self, first: Area, second: Area) -> Checked {
        let mut pair = (0, 0);
        for offset in 0..first.length {
            pair = (self.fetch_byte(first.at(offset))?, self.fetch_byte(second.at(offset))?);
            if pair.0 != pair.1 {
                break;
            }
        }
        self.set_comparison(pair.0, pair.1);
        Ok(())
    }

    /// Replaces each byte of `to` by a function of it and the byte of `from`. Returns whether any result is not zero.
    pub(super) fn combine(&mut self, to: Area, from: Area, operation: fn(u8, u8) -> u8) -> Checked<bool> {
        self.check(Access::Store, to)?;
        self.check(Access::Fetch, from)?;
        let mut bits = 0;
        if self.are_plain(to, from) {
            self.memory.observer.read(to.address, to.length);
            self.memory.observer.read(from.address, from.length);
            self.memory.announce_write(to);
            for (to, from) in to.range().zip(from.range()) {
                self.memory.bytes[to] = operation(self.memory.bytes[to], self.memory.bytes[from]);
                bits |= self.memory.bytes[to];
            }
            return Ok(bits != 0);
        }
        for offset in 0..to.length {
            self.memory.observer.separate();
            let byte = operation(self.fetch_byte(to.at(offset))?, self.fetch_byte(from.at(offset))?);
            self.store(to.at(offset), [byte])?;
            bits |= byte;
        }
        Ok(bits != 0)
    }

    /// AND, OR and EXCLUSIVE OR.
    pub(super) fn connect_characters(&mut self, to: Area, from: Area, connective: fn(u8, u8) -> u8) -> Checked {
        let any_bits = self.combine(to, from, connective)?;
        self.set_condition(any_bits.into());
        Ok(())
    }

    /// EXCLUSIVE OR of a field with itself, whose result does not depend on what it held.
    pub(super) fn clear_characters(&mut self, field: Area) -> Checked {
        self.store_field(field.address, &[0; 256][..field.length as usize])?;
        self.set_condition(0);
        Ok(())
    }

    /// The table's entry for the byte at an address. Entries that are not used need not exist.
    #[inline(always)]
    fn look_up(&mut self, address: Address, table: Address) -> Checked<u8> {
        self.memory.observer.separate();
        let argument = self.fetch_byte(address)?;
        self.fetch_byte((table + Address::from(argument)) & ADDRESS_MASK)
    }

    pub(super) fn translate(&mut self, field: Area, table: Address) -> Checked {
        self.check(Access::Store, field)?;
        for offset in 0..field.length {
            let function = self.look_up(field.at(offset), table)?;
            self.store(field.at(offset), [function])?;
        }
        Ok(())
    }

    /// How many bytes at the start of a field can quickly be seen to have no function, which is done eight at a time.
    #[inline]
    fn pass_zero_functions(&mut self, field: Area, table: Address) -> u32 {
        if self.guards_fetches || !self.are_plain(field, Area { address: table, length: 256 }) {
            return 0;
        }
        let Memory { bytes, observer, .. } = &mut self.memory;
        let Some(functions) = bytes[table as usize..].first_chunk::<256>() else { return 0 };
        let has_none = |group: &&[u8; 8]| group.iter().all(|&argument| functions[usize::from(argument)] == 0);
        let passed = 8 * bytes[field.range()].as_chunks().0.iter().take_while(has_none).count();
        for (address, &argument) in (field.address..).zip(&bytes[field.range()][..passed]) {
            observer.read(address, 1);
            observer.read(table + Address::from(argument), 1);
        }
        passed as u32
    }

    #[inline]
    pub(super) fn translate_and_test(&mut self, field: Area, table: Address) -> Checked {
        for offset in self.pass_zero_functions(field, table)..field.length {
            let function = self.look_up(field.at(offset), table)?;
            if function != 0 {
                self.insert(1, ADDRESS_MASK, field.at(offset));
                self.insert(2, 0xFF, function.into());
                self.set_condition(if offset + 1 < field.length { 1 } else { 2 });
                return Ok(());
            }
        }
        self.set_condition(0);
        Ok(())
    }
}
