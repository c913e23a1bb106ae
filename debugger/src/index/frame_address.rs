//! A frame rule in a form that is quick enough to be worked out at every line.

use retrace_toolchain::debug::Formula;

/// A frame's address as a function of the stack register: `((register & inner) * times + plus) & outer`. The compiler
/// writes all its rules so. The default is no frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct FrameAddress {
    inner: u64,
    times: u64,
    plus: u64,
    outer: u64,
}

impl FrameAddress {
    /// A formula in this form, and its register.
    pub fn of(formula: &Formula) -> Option<(usize, Self)> {
        fn masked(formula: &Formula) -> (&Formula, u64) {
            match formula {
                Formula::Field { value, shift: 0, bits } => (value, !u64::MAX.checked_shl(*bits).unwrap_or(0)),
                _ => (formula, u64::MAX),
            }
        }
        let (formula, outer) = masked(formula);
        let (formula, times, plus) = match formula {
            Formula::Linear { value, times, plus } => (&**value, *times as u64, *plus as u64),
            _ => (formula, 1, 0),
        };
        let (&Formula::Register(register), inner) = masked(formula) else { return None };
        Some((register, Self { inner, times, plus, outer }))
    }

    #[inline(always)]
    pub fn at(self, register: u64) -> i64 {
        ((register & self.inner).wrapping_mul(self.times).wrapping_add(self.plus) & self.outer) as i64
    }
}
