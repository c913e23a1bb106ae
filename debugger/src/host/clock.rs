//! Where a live run's time of day comes from.

use std::time::Duration;

/// A source of the time of day.
pub trait Clock: Send {
    /// The local time, counted from the start of 1970.
    fn now(&self) -> Duration;
}

/// The computer's own clock, in its time zone.
#[derive(Clone, Copy, Debug, Default)]
pub struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        let milliseconds = chrono::Local::now().naive_local().and_utc().timestamp_millis();
        Duration::from_millis(u64::try_from(milliseconds).unwrap_or_default())
    }
}

/// A clock that always shows one time.
#[derive(Clone, Copy, Debug, Default)]
pub struct FixedClock(pub Duration);

impl Clock for FixedClock {
    fn now(&self) -> Duration {
        self.0
    }
}
