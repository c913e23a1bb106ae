//! The fields of an instruction.

use super::ADDRESS_MASK;
use super::opcodes::instruction_length;
use crate::Address;

/// A base register and a displacement.
#[derive(Clone, Copy, Debug)]
pub(super) struct Designation {
    pub base: usize,
    pub displacement: u32,
}

/// An instruction, with its first byte in the low bits, as the host loads it. The bytes past its length mean nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction(u64);

impl Instruction {
    /// The instruction at an address, unless part of it lies outside storage.
    pub fn at(bytes: &[u8], address: Address) -> Option<Self> {
        let mut text = [0; 8];
        for offset in 0..instruction_length(*bytes.get(address as usize)?) {
            text[offset as usize] = *bytes.get(((address + offset) & ADDRESS_MASK) as usize)?;
        }
        Some(Self(u64::from_le_bytes(text)))
    }

    /// As [`at`](Self::at), but quicker, and only if the address is not near the end of storage.
    #[inline(always)]
    pub fn ordinary(bytes: &[u8], address: Address) -> Option<Self> {
        let text = bytes.get(address as usize..address as usize + 8)?;
        Some(Self(u64::from_le_bytes(*text.first_chunk()?)))
    }

    /// One that has only its code, in the low byte, and its second byte.
    #[cfg(feature = "jit")]
    pub fn from_halfword(halfword: u16) -> Self {
        Self(halfword.into())
    }

    /// As EXECUTE changes it.
    pub fn modified(self, bits: u8) -> Self {
        Self(self.0 | u64::from(bits) << 8)
    }

    #[inline(always)]
    pub fn code(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    pub fn length(self) -> u32 {
        instruction_length(self.code())
    }

    /// The second byte: an immediate operand or a length code.
    #[inline(always)]
    pub fn immediate(self) -> u8 {
        (self.0 >> 8) as u8
    }

    /// The left half of the second byte: R1, M1 or L1.
    #[inline(always)]
    pub fn r1(self) -> usize {
        (self.0 >> 12) as usize & 15
    }

    /// The right half of the second byte: R2, X2, R3, M3 or L2.
    #[inline(always)]
    pub fn r2(self) -> usize {
        (self.0 >> 8) as usize & 15
    }

    /// Up to 32 bits, from one that is numbered from the left.
    pub fn bits(self, at: u32, width: u32) -> u32 {
        (self.0.swap_bytes() << at >> 32 >> (32 - width)) as u32
    }

    /// The same, as a signed number.
    pub fn signed_bits(self, at: u32, width: u32) -> i32 {
        ((self.0.swap_bytes() << at) as i64 >> (64 - width)) as i32
    }

    /// The storage operand in the second halfword.
    #[inline(always)]
    pub fn first(self) -> Designation {
        Designation { base: (self.0 >> 20) as usize & 15, displacement: (self.0 as u32).swap_bytes() & 0xFFF }
    }

    /// The storage operand in the third halfword.
    #[inline(always)]
    pub fn second(self) -> Designation {
        Self(self.0 >> 16).first()
    }
}
