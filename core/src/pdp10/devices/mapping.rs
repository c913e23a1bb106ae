//! Where a program's addresses lie, by the pager if there is one, and else by protection and relocation.

use super::Devices;
use super::processor::WHOLE_SPACE;
use crate::{Address, Side, Word};

impl Devices {
    /// Where an address is, if it is anywhere. `bytes` is all of storage.
    pub fn translate(&self, side: Side, address: Address, bytes: &[u8]) -> Option<Address> {
        match &self.pager {
            Some(pager) => pager.translate(side, address, bytes),
            None if side == Side::User => self.processor.relocate(address, false),
            None => Some(address),
        }
    }

    /// The address that an observer knows a program's address by.
    pub fn physical(&self, side: Side, address: Address, bytes: &[u8]) -> Address {
        self.translate(side, address, bytes).unwrap_or(address)
    }

    /// Where an address is and whether it may be written, if using it changes nothing else.
    pub fn settled(&self, side: Side, address: Address) -> Option<(Address, bool)> {
        match &self.pager {
            Some(pager) => pager.settled(side, address),
            None if side == Side::User => {
                Some((self.processor.relocate(address, false)?, self.processor.relocate(address, true).is_some()))
            }
            None => Some((address, true)),
        }
    }

    /// The address on a side at which the pager's address break is set.
    pub fn address_break(&self, side: Side) -> Option<Address> {
        self.pager.as_ref()?.break_on(side)
    }

    /// Whether each of a side's addresses is that of its own place.
    pub fn is_unmapped(&self, side: Side) -> bool {
        self.pager.is_none() && (side == Side::Supervisor || self.processor.segments == WHOLE_SPACE)
    }

    /// Something that is different whenever a [`settled`](Self::settled) address may have moved.
    pub fn mapping(&self) -> (Word, u64) {
        (self.processor.segments, self.pager.as_ref().map_or(0, |pager| pager.loads))
    }

    /// Gives the pager the flags and address of an instruction, unless it must keep those of an earlier one. The hardware
    /// does this for every instruction, but a program can see it only after a trap, an interrupt or an SPM.
    pub fn note_instruction(&mut self, flags: u32, pc: Address) {
        let is_free = !self.interrupts.is_in_progress() && !self.processor.has_protection_violation();
        if let Some(pager) = self.pager.as_mut().filter(|_| is_free) {
            pager.set_old_pc(flags, pc);
        }
    }

    /// The error, if any, for which the processor asks for an interrupt on a channel. A page fault is none.
    pub fn error_on(&self, channel: u32, flags: u32) -> Option<&'static str> {
        self.processor
            .error_on(channel, flags)
            .filter(|_| self.pager.is_none() || !self.processor.has_protection_violation())
    }
}
