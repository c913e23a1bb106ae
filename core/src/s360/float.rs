//! Hexadecimal floating-point numbers, and the arithmetic that is the same in all three precisions.

/// The digits in the fraction of an extended number.
const DIGITS: u32 = 28;
/// A fraction with its guard digit is less than this, unless there has been a carry.
const ONE: u128 = 1 << (4 * DIGITS + 4);
/// The bits of the fraction that a register holds.
const PART_BITS: u32 = 56;
const PART: u64 = (1 << PART_BITS) - 1;
const EXCESS: i32 = 64;

/// How many digits a fraction has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precision {
    Short = 6,
    Long = 14,
    Extended = 28,
}

impl Precision {
    /// The value of its last digit in [`Float::fraction`].
    fn unit(self) -> u128 {
        ONE >> (4 * self as u32)
    }
}

/// A number taken apart. The fraction has 28 digits and then a guard digit.
#[derive(Clone, Copy)]
pub(super) struct Float {
    pub negative: bool,
    pub characteristic: i32,
    pub fraction: u128,
}

impl Float {
    pub const TRUE_ZERO: Self = Self { negative: false, characteristic: 0, fraction: 0 };

    /// From its two halves, of which the second is zero unless the number is extended.
    pub fn from_bits([high, low]: [u64; 2]) -> Self {
        let fraction = (u128::from(high & PART) << PART_BITS | u128::from(low & PART)) << 4;
        Self { negative: high >> 63 != 0, characteristic: (high >> PART_BITS) as i32 & 127, fraction }
    }

    /// The second half has the same sign, and a characteristic that is 14 less unless the first is zero.
    pub fn bits(self) -> [u64; 2] {
        let half = |characteristic: i32, fraction: u128| {
            u64::from(self.negative) << 63 | (characteristic as u64 & 127) << PART_BITS | fraction as u64 & PART
        };
        let less = if self.characteristic == 0 && self.fraction == 0 { 0 } else { Precision::Long as i32 };
        [
            half(self.characteristic, self.fraction >> (PART_BITS + 4)),
            half(self.characteristic - less, self.fraction >> 4),
        ]
    }

    pub fn from_integer(integer: i32) -> Self {
        let characteristic = EXCESS + DIGITS as i32 + 1;
        Self { negative: integer < 0, characteristic, fraction: integer.unsigned_abs().into() }.normalized()
    }

    /// The power of 16 by which the fraction, taken as an integer, is multiplied.
    pub fn scale(self) -> i32 {
        self.characteristic - EXCESS - DIGITS as i32 - 1
    }

    pub fn negated(self) -> Self {
        Self { negative: !self.negative, ..self }
    }

    pub fn truncated(self, precision: Precision) -> Self {
        Self { fraction: self.fraction & !(precision.unit() - 1), ..self }
    }

    pub fn rounded(self, precision: Precision) -> Self {
        Self { fraction: self.fraction + precision.unit() / 2, ..self }.carried().truncated(precision)
    }

    /// With a carry shifted back in.
    fn carried(self) -> Self {
        let digits = i32::from(self.fraction >= ONE);
        Self { characteristic: self.characteristic + digits, fraction: self.fraction >> (4 * digits), ..self }
    }

    pub fn normalized(self) -> Self {
        if self.fraction == 0 {
            return Self::TRUE_ZERO;
        }
        let digits = (self.fraction.leading_zeros() - ONE.leading_zeros() - 1) as i32 / 4;
        Self { characteristic: self.characteristic - digits, fraction: self.fraction << (4 * digits), ..self }
    }

    /// The intermediate sum. Digits that alignment shifts past the guard digit are lost.
    pub fn plus(self, other: Self, precision: Precision) -> Self {
        let characteristic = self.characteristic.max(other.characteristic);
        let aligned = |number: Self| {
            let shift = 4 * (characteristic - number.characteristic) as u32;
            let fraction = (number.fraction.unbounded_shr(shift) & !(precision.unit() / 16 - 1)) as i128;
            if number.negative { -fraction } else { fraction }
        };
        let sum = aligned(self) + aligned(other);
        Self { negative: sum < 0, characteristic, fraction: sum.unsigned_abs() }.carried()
    }

    pub fn times(self, other: Self) -> Self {
        const HALF: u32 = ONE.ilog2() / 2;
        let (left, right) = (self.normalized(), other.normalized());
        let [(a, b), (c, d)] = [left, right].map(|it| (it.fraction >> HALF, it.fraction & ((1 << HALF) - 1)));
        Self {
            negative: left.negative != right.negative,
            characteristic: left.characteristic + right.characteristic - EXCESS,
            fraction: a * c + ((a * d + b * c + ((b * d) >> HALF)) >> HALF),
        }
        .normalized()
    }

    /// `None` if the divisor is zero.
    pub fn over(self, other: Self) -> Option<Self> {
        let (dividend, divisor) = (self.normalized(), other.normalized());
        // Long division, by as many bits at a time as there is room for. Zeros at the end of both leave more room.
        let zeros = (dividend.fraction | divisor.fraction | ONE).trailing_zeros();
        let (mut rest, by) = (dividend.fraction >> zeros, Some(divisor.fraction >> zeros).filter(|&by| by != 0)?);
        let (mut fraction, mut wanted) = (0, ONE.ilog2());
        while wanted > 0 {
            let bits = wanted.min((rest | by).leading_zeros());
            (fraction, rest, wanted) = (fraction << bits | ((rest << bits) / by), (rest << bits) % by, wanted - bits);
        }
        let characteristic = dividend.characteristic - divisor.characteristic + EXCESS;
        Some(Self { negative: dividend.negative != divisor.negative, characteristic, fraction }.carried().normalized())
    }

    /// `None` if the number is less than zero.
    pub fn square_root(self) -> Option<Self> {
        let number = Some(self.normalized()).filter(|number| !number.negative)?;
        let is_odd = number.characteristic & 1;
        let (mut digits, mut root, mut rest) = (number.fraction >> (4 * is_odd), 0, 0);
        for _ in 0..ONE.ilog2() {
            (rest, digits) = (rest << 2 | digits >> (ONE.ilog2() - 2), (digits << 2) % ONE);
            let trial = root << 2 | 1;
            (root, rest) = if rest >= trial { (root << 1 | 1, rest - trial) } else { (root << 1, rest) };
        }
        let characteristic = (number.characteristic + is_odd + EXCESS) / 2;
        Some(Self { negative: false, characteristic, fraction: root }.normalized())
    }
}
