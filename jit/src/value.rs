//! The numbers of a trace, which are 64 bits wide. Operations on constants are done at once.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Shl, Shr, Sub};

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, InstBuilder};

use crate::Trace;

/// A number apart from its trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Constant(u64),
    /// With the greatest that it can be, unsigned. The safety of each access to storage rests on that.
    Computed(ir::Value, u64),
}

impl Number {
    pub fn emit(self, cursor: &mut FuncCursor<'_>) -> ir::Value {
        match self {
            Self::Constant(number) => cursor.ins().iconst(I64, number as i64),
            Self::Computed(value, _) => value,
        }
    }
}

/// A number that a trace knows or computes. Arithmetic wraps, `>>` brings in zeros, and a shift is by its count modulo 64.
#[derive(Clone, Copy)]
pub struct Value<'t> {
    pub(crate) trace: &'t Trace,
    pub(crate) number: Number,
}

/// A value, or a constant that stands for one.
pub trait Operand<'t> {
    fn of(self, trace: &'t Trace) -> Value<'t>;
}

impl<'t> Operand<'t> for Value<'t> {
    fn of(self, _: &'t Trace) -> Self {
        self
    }
}

impl<'t> Operand<'t> for u64 {
    fn of(self, trace: &'t Trace) -> Value<'t> {
        trace.constant(self)
    }
}

/// The least number of the form 2ⁿ − 1 that is not less than this one.
fn all_bits(number: u64) -> u64 {
    u64::MAX.unbounded_shr(number.leading_zeros())
}

type Emit = fn(&mut FuncCursor<'_>, ir::Value, ir::Value) -> ir::Value;

impl<'t> Value<'t> {
    /// The number, if it is known before the trace runs.
    pub fn known(self) -> Option<u64> {
        if let Number::Constant(number) = self.number { Some(number) } else { None }
    }

    pub(crate) fn greatest(self) -> u64 {
        let (Number::Constant(greatest) | Number::Computed(_, greatest)) = self.number;
        greatest
    }

    fn combine(self, other: Self, fold: fn(u64, u64) -> u64, greatest: Option<u64>, emit: Emit) -> Self {
        assert!(std::ptr::eq(self.trace, other.trace));
        if let Some((one, other)) = self.known().zip(other.known()) {
            return self.trace.constant(fold(one, other));
        }
        self.trace.compute(greatest.unwrap_or(u64::MAX), |cursor| {
            let (one, other) = (self.number.emit(cursor), other.number.emit(cursor));
            emit(cursor, one, other)
        })
    }

    /// A shift to the right that copies the sign.
    pub fn signed_shift(self, count: impl Operand<'t>) -> Self {
        let fold = |number, count| (number as i64).wrapping_shr(count as u32) as u64;
        self.combine(count.of(self.trace), fold, None, |cursor, one, other| cursor.ins().sshr(one, other))
    }

    /// The signed number that the low `bits` bits hold.
    pub fn extended(self, bits: u32) -> Self {
        match self.number {
            _ if self.greatest() >> (bits - 1) == 0 => self,
            Number::Computed(value, _) if bits == 32 => self.trace.compute(u64::MAX, |cursor| {
                let low = cursor.ins().ireduce(I32, value);
                cursor.ins().sextend(I64, low)
            }),
            _ => (self << u64::from(64 - bits)).signed_shift(u64::from(64 - bits)),
        }
    }

    /// The high half of the signed product.
    pub fn high_product(self, other: Self) -> Self {
        let fold = |one, other| ((i128::from(one as i64) * i128::from(other as i64)) >> 64) as u64;
        self.combine(other, fold, None, |cursor, one, other| cursor.ins().smulhi(one, other))
    }

    /// The signed quotient and remainder. The instruction is [declined](Trace::decline_if) for a divisor of 0 or −1.
    pub fn divided_by(self, divisor: Self) -> (Self, Self) {
        self.trace.decline_if((divisor + 1).is_below(2));
        let fold = |one, other| (one as i64).checked_div(other as i64).unwrap_or(0) as u64;
        let quotient = self.combine(divisor, fold, None, |cursor, one, other| cursor.ins().sdiv(one, other));
        (quotient, self - quotient * divisor)
    }

    fn compare(self, test: IntCC, other: impl Operand<'t>) -> Condition<'t> {
        let other = other.of(self.trace);
        assert!(std::ptr::eq(self.trace, other.trace));
        Condition { test, one: self, other }
    }

    /// Whether the two are equal.
    pub fn is(self, other: impl Operand<'t>) -> Condition<'t> {
        self.compare(IntCC::Equal, other)
    }

    /// Whether it is the less, as an unsigned number.
    pub fn is_below(self, other: impl Operand<'t>) -> Condition<'t> {
        self.compare(IntCC::UnsignedLessThan, other)
    }

    /// Whether it is the less, as a signed number.
    pub fn is_less(self, other: impl Operand<'t>) -> Condition<'t> {
        self.compare(IntCC::SignedLessThan, other)
    }

    /// Whether it is the greater, as a signed number.
    pub fn is_greater(self, other: impl Operand<'t>) -> Condition<'t> {
        self.compare(IntCC::SignedGreaterThan, other)
    }

    /// Whether it has any of these bits.
    pub fn has_any(self, bits: impl Operand<'t>) -> Condition<'t> {
        !(self & bits).is(0)
    }
}

/// Defines an operator by its operation on constants and in Cranelift, what it simplifies to, and its greatest result.
macro_rules! operator {
    ($name:ident $method:ident, $fold:expr, $emit:ident, |$one:ident, $other:ident| $simpler:expr, $greatest:expr) => {
        impl<'t, Other: Operand<'t>> $name<Other> for Value<'t> {
            type Output = Self;

            fn $method(self, other: Other) -> Self {
                let ($one, $other) = (self, other.of(self.trace));
                assert!(std::ptr::eq($one.trace, $other.trace));
                let emit: Emit = |cursor, one, other| cursor.ins().$emit(one, other);
                $simpler.unwrap_or_else(|| $one.combine($other, $fold, $greatest, emit))
            }
        }
    };
}

/// The one of two values that is not a constant 0, if either is.
fn beside_zero<'t>(one: Value<'t>, other: Value<'t>) -> Option<Value<'t>> {
    (other.known() == Some(0)).then_some(one).or((one.known() == Some(0)).then_some(other))
}

/// What is left of a value by a constant mask that takes all of it or none.
fn masked<'t>(value: Value<'t>, mask: Value<'t>) -> Option<Value<'t>> {
    let (mask, bits) = (mask.known()?, all_bits(value.greatest()));
    (mask & bits == bits).then_some(value).or((mask & bits == 0).then(|| value.trace.constant(0)))
}

operator!(Add add, u64::wrapping_add, iadd, |one, other| beside_zero(one, other), one.greatest().checked_add(other.greatest()));
operator!(Sub sub, u64::wrapping_sub, isub, |one, other| (other.known() == Some(0)).then_some(one), None);
operator!(Mul mul, u64::wrapping_mul, imul, |one, other| (other.known() == Some(1)).then_some(one), None);
operator!(
    BitAnd bitand, |one, other| one & other, band,
    |one, other| masked(one, other).or(masked(other, one)),
    Some(one.greatest().min(other.greatest()))
);
operator!(
    BitOr bitor, |one, other| one | other, bor,
    |one, other| beside_zero(one, other),
    Some(all_bits(one.greatest().max(other.greatest())))
);
operator!(
    BitXor bitxor, |one, other| one ^ other, bxor,
    |one, other| beside_zero(one, other),
    Some(all_bits(one.greatest().max(other.greatest())))
);
operator!(
    Shl shl, |number, count| number.wrapping_shl(count as u32), ishl,
    |one, other| (other.known() == Some(0)).then_some(one),
    other.known().and_then(|count| one.greatest().checked_mul(1 << (count % 64)))
);
operator!(
    Shr shr, |number, count| number.wrapping_shr(count as u32), ushr,
    |one, other| (other.known() == Some(0)).then_some(one),
    Some(one.greatest() >> (other.known().unwrap_or(0) % 64))
);

impl Not for Value<'_> {
    type Output = Self;

    fn not(self) -> Self {
        self ^ u64::MAX
    }
}

impl Neg for Value<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.trace.constant(0) - self
    }
}

/// A comparison of two values, which is made where it is used.
#[derive(Clone, Copy)]
pub struct Condition<'t> {
    test: IntCC,
    pub(crate) one: Value<'t>,
    other: Value<'t>,
}

impl Not for Condition<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self { test: self.test.complement(), ..self }
    }
}

impl<'t> Condition<'t> {
    /// Whether it holds, if that is known before the trace runs.
    pub fn known(self) -> Option<bool> {
        let other = self.other.known()?;
        match (self.test, self.one.known()) {
            (IntCC::UnsignedLessThan, _) if self.one.greatest() < other => Some(true),
            (IntCC::UnsignedLessThan, _) if other == 0 => Some(false),
            (IntCC::UnsignedLessThan, one) => one.map(|one| one < other),
            (IntCC::Equal, one) => one.map(|one| one == other),
            (IntCC::SignedLessThan, one) => one.map(|one| (one as i64) < other as i64),
            (IntCC::SignedGreaterThan, one) => one.map(|one| one as i64 > other as i64),
            _ => (!self).known().map(|holds| !holds),
        }
    }

    pub(crate) fn emit(self, cursor: &mut FuncCursor<'_>) -> ir::Value {
        let (one, other) = (self.one.number.emit(cursor), self.other.number.emit(cursor));
        cursor.ins().icmp(self.test, one, other)
    }

    /// One value if it holds, and another if not.
    pub fn select(self, then: impl Operand<'t>, otherwise: impl Operand<'t>) -> Value<'t> {
        let trace = self.one.trace;
        let (then, otherwise) = (then.of(trace), otherwise.of(trace));
        assert!(std::ptr::eq(trace, then.trace) && std::ptr::eq(trace, otherwise.trace));
        match self.known() {
            Some(holds) => [otherwise, then][usize::from(holds)],
            None => trace.compute(then.greatest().max(otherwise.greatest()), |cursor| {
                let (holds, then, otherwise) =
                    (self.emit(cursor), then.number.emit(cursor), otherwise.number.emit(cursor));
                cursor.ins().select(holds, then, otherwise)
            }),
        }
    }
}
