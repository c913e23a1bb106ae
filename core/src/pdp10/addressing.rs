//! How the direct loop reaches storage.

use super::WORDS;
use crate::{Address, Observer, Word, WordMemory};

/// Storage as the direct loop sees it.
pub(super) trait Memory {
    /// Whether [`locate`](Self::locate) ever fails.
    const CAN_MISS: bool = false;

    /// Where a program's address is, unless only the complete cycle can use it.
    #[inline(always)]
    fn locate(&mut self, address: Address, _writing: bool) -> Option<Address> {
        Some(address)
    }
    /// The word at a place that has been located, or in an accumulator.
    fn word(&self, place: Address) -> Word;
    fn store(&mut self, place: Address, word: Word, observer: &mut impl Observer);
    /// The address that an observer knows a program's address by.
    #[inline(always)]
    fn physical(&mut self, address: Address) -> Address {
        address
    }
    /// Whether every address of a BLT can be located.
    #[inline(always)]
    fn can_transfer(&mut self, _pointer: Word, _last: Address) -> bool {
        true
    }
    /// The instruction before `next` jumps.
    #[inline(always)]
    fn note_jump(&mut self, _next: Address) {}
}

/// Names a kind of [`Memory`] without its lifetime.
pub(super) trait Addressing: 'static {
    type Memory<'a>: Memory;
    /// What the loop keeps from one fetch to the next.
    type Offset: Copy;

    /// That, from an instruction's address and its place.
    fn offset(pc: Address, place: Address) -> Self::Offset;
    /// Whether a jump leaves the offset as it is.
    fn is_near(from: Address, to: Address) -> bool;
    /// The place of an instruction that follows the last without a far jump, unless it must be located.
    fn follow(pc: Address, offset: Self::Offset) -> Option<Address>;
}

/// All 256K words, each at its own address.
pub(super) struct Unmapped;

impl Addressing for Unmapped {
    type Memory<'a> = WordMemory<'a, WORDS>;
    type Offset = ();

    #[inline(always)]
    fn offset(_: Address, _: Address) {}

    #[inline(always)]
    fn is_near(_: Address, _: Address) -> bool {
        true
    }

    #[inline(always)]
    fn follow(pc: Address, (): ()) -> Option<Address> {
        Some(pc)
    }
}

impl Memory for WordMemory<'_, WORDS> {
    #[inline(always)]
    fn word(&self, place: Address) -> Word {
        self.fetch(place)
    }

    #[inline(always)]
    fn store(&mut self, place: Address, word: Word, observer: &mut impl Observer) {
        self.write(place, word, observer);
    }
}
