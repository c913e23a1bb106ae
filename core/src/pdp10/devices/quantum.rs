//! The pager's quantum timer, which counts the microseconds that are spent outside interrupts.

use super::{MAX_TIME, NEVER};
use crate::{State, StateError, StateReader, Word};

/// With the pager the virtual clock takes a tenth of a microsecond for a step. At a KA10's own pace, a tenth of all steps
/// would go to the sixty clock interrupts of each second.
pub const STEPS_A_MICROSECOND: u64 = 10;
/// The count at which it stops, in steps.
const FULL: u64 = STEPS_A_MICROSECOND << 18;

#[derive(Clone, Copy, Debug)]
pub struct Quantum {
    /// The steps that were counted before it last started.
    counted: u64,
    /// When that was, if it is counting.
    since: Option<u64>,
}

impl Quantum {
    pub const EXPIRED: Self = Self { counted: FULL, since: None };

    /// A timer that stands at a count of 19 bits. The top one keeps it from counting.
    pub fn at(microseconds: Word) -> Self {
        Self { counted: microseconds * STEPS_A_MICROSECOND, since: None }
    }

    fn steps(self, now: u64) -> u64 {
        self.since.map_or(self.counted, |since| FULL.min(self.counted + now.saturating_sub(since)))
    }

    pub fn microseconds(self, now: u64) -> Word {
        self.steps(now) / STEPS_A_MICROSECOND
    }

    /// When it will overflow.
    pub fn due(self) -> u64 {
        self.since.map_or(NEVER, |since| since + FULL.saturating_sub(self.counted))
    }

    /// Starts or stops it, and returns whether it has just overflowed.
    pub fn follow(&mut self, counts: bool, now: u64) -> bool {
        let overflows = now >= self.due();
        if overflows || !counts {
            *self = Self { counted: self.steps(now), since: None };
        } else if self.counted < FULL {
            self.since.get_or_insert(now);
        }
        overflows
    }

    pub fn save(self, state: &mut State) {
        state.put(self.counted);
        state.put_option(self.since, |since, state| state.put(since));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self { counted: reader.at_most(2 * FULL - 1)?, since: reader.option(|reader| reader.at_most(MAX_TIME))? })
    }
}
