//! Words, their halves, and the fields of an instruction.

use crate::{Address, Word};

/// All 36 bits.
pub const WORD: Word = (1 << 36) - 1;
/// Bit 0.
pub const SIGN: Word = 1 << 35;
/// The 18 bits of a half word or an address.
pub const HALF: Address = (1 << 18) - 1;
/// Bit 13, which asks for indirect addressing.
pub const INDIRECT: Word = 1 << 22;
/// Bits 14 to 17, which name an index register.
pub const INDEX: Word = 0o17 << 18;
/// All but the sign.
pub(super) const MAGNITUDE: Word = SIGN - 1;
/// Adding this counts both halves of a pointer. On the KA10 the right half carries into the left.
pub(super) const ONE_IN_EACH_HALF: Word = 0o1_000_001;

/// Bits 0 to 17.
#[inline(always)]
pub fn left(word: Word) -> u32 {
    (word >> 18) as u32 & HALF
}

/// Bits 18 to 35.
#[inline(always)]
pub fn right(word: Word) -> u32 {
    word as u32 & HALF
}

/// The word `left,,right`.
#[inline(always)]
pub fn join(left: u32, right: u32) -> Word {
    Word::from(left & HALF) << 18 | Word::from(right & HALF)
}

/// A word with its halves exchanged.
#[inline(always)]
pub fn swap(word: Word) -> Word {
    join(right(word), left(word))
}

/// The two's complement integer that a word holds.
#[inline(always)]
pub fn signed(word: Word) -> i64 {
    (word << 28) as i64 >> 28
}

/// The low 36 bits of an integer.
#[inline(always)]
pub fn truncate(integer: i64) -> Word {
    integer as Word & WORD
}

/// The frames of a word on nine-track tape: four whole bytes, and then its last four bits.
pub fn to_frames(word: Word) -> [u8; 5] {
    [(word >> 28) as u8, (word >> 20) as u8, (word >> 12) as u8, (word >> 4) as u8, word as u8 & 0o17]
}

/// The reverse of [`to_frames`]. Frames that are lacking are zeros.
pub fn from_frames(frames: &[u8]) -> Word {
    let frame = |place: usize| Word::from(frames.get(place).copied().unwrap_or(0));
    frame(0) << 28 | frame(1) << 20 | frame(2) << 12 | frame(3) << 4 | frame(4) & 0o17
}

/// The nearest floating-point word to a number, if it is in range.
pub fn from_float(number: f64) -> Option<Word> {
    if number == 0.0 {
        return Some(0);
    }
    // The host's 53 bits are rounded to 27; a carry goes on into the exponent.
    let rounded = (number.abs().to_bits() + (1 << 25)) >> 26;
    let exponent = u8::try_from((rounded >> 26) as i64 - 1022 + 128).ok()?;
    let magnitude = Word::from(exponent) << 27 | 1 << 26 | rounded & ((1 << 26) - 1);
    Some(if number < 0.0 { magnitude.wrapping_neg() & WORD } else { magnitude })
}

/// The number in a floating-point word.
pub(super) fn to_float(word: Word) -> f64 {
    let magnitude = signed(word).unsigned_abs();
    let fraction = (magnitude & ((1 << 27) - 1)) as i64 * signed(word).signum();
    fraction as f64 * f64::from_bits(((magnitude >> 27) + 1023 - 128 - 27) << 52)
}

#[inline(always)]
pub(super) fn code(instruction: Word) -> u32 {
    (instruction >> 27) as u32 & 0o777
}

#[inline(always)]
pub(super) fn accumulator(instruction: Word) -> Address {
    instruction as u32 >> 23 & 0o17
}

#[inline(always)]
pub(super) fn index(instruction: Word) -> Address {
    instruction as u32 >> 18 & 0o17
}

/// An instruction with an address in place of its indirect bit, index and address.
#[inline(always)]
pub(super) fn with_address(instruction: Word, address: Address) -> Word {
    instruction & !(2 * INDIRECT - 1) | Word::from(address)
}

/// The device code of an in-out instruction, as the manual writes it.
pub(super) fn device(instruction: Word) -> u32 {
    (instruction >> 24) as u32 & 0o774
}

/// The count of a shift or the scale of FSC: the sign of the address and its last eight bits.
#[inline(always)]
pub(super) fn short_count(address: Address) -> i32 {
    (address & 0o377) as i32 - (address >> 9 & 0o400) as i32
}
