//! The interval timer and the Chronolog clock. Both count sixtieths of a second, and CTSS checks one against the other.

use chrono::{DateTime, Datelike, Timelike};

use crate::i7094::io::Bus;
use crate::i7094::run::{LATEST_TIME, MICROSECONDS_A_STEP};
use crate::i7094::word::{MAGNITUDE, SIGN};
use crate::{Address, State, StateError, StateReader, Word};

const TICKS_A_SECOND: u64 = 60;
/// Steps from one tick to the next at the speed of a real 7094.
const TICK: u64 = 1_000_000_u64.div_ceil(TICKS_A_SECOND * MICROSECONDS_A_STEP);
/// The word that the timer counts in.
const TIMER_CELL: Address = 5;
/// A Chronolog that is behind the host's clock gains one tick in this many. CTSS reads it every ten minutes, and takes it
/// to be broken if it has gained more than about a minute.
const CATCH_UP: u64 = 16;

#[derive(Clone, Debug, Default)]
pub(in crate::i7094::io) struct Timer {
    /// It is switched on when a program first enables its trap, since until then word 5 may be part of a loader.
    pub is_on: bool,
    pub has_overflowed: bool,
    due: u64,
    /// When the last tick was, and how many steps of the clock have been skipped since.
    last: u64,
    idle: u64,
}

impl Timer {
    pub fn due(&self) -> u64 {
        self.due
    }

    pub fn note_idle(&mut self, steps: u64) {
        self.idle = (self.idle + steps).min(LATEST_TIME);
    }

    /// Counts a tick. Returns how much of the time since the last was idle, and how much was busy.
    pub fn tick(&mut self, now: u64, speed: u64, bus: &mut Bus<'_>) -> (u64, u64) {
        if self.is_on {
            bus.observer.separate();
            let old = bus.memory.read(TIMER_CELL, bus.observer);
            let count = (old + 1) & MAGNITUDE;
            bus.memory.write(TIMER_CELL, old & SIGN | count, bus.observer);
            self.has_overflowed |= count == 0;
        }
        let (elapsed, idle) = (now.saturating_sub(self.last), std::mem::take(&mut self.idle));
        (self.last, self.due) = (now, now + TICK * speed);
        (idle, elapsed.saturating_sub(idle))
    }

    pub fn reset(&mut self) {
        (self.is_on, self.has_overflowed) = (false, false);
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.is_on);
        state.put(self.has_overflowed);
        [self.due, self.last, self.idle].into_iter().for_each(|time| state.put(time));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            is_on: reader.flag()?,
            has_overflowed: reader.flag()?,
            due: reader.at_most(LATEST_TIME)?,
            last: reader.at_most(LATEST_TIME)?,
            idle: reader.at_most(LATEST_TIME)?,
        })
    }
}

/// A calendar clock that is read as if it were a tape.
#[derive(Clone, Debug, Default)]
pub(in crate::i7094::io) struct Chronolog {
    /// The local time, in ticks from the start of 1970.
    time: u64,
    /// Once a program has seen the time, it must not jump.
    has_been_read: bool,
}

fn ticks(hundredths: u64) -> u64 {
    (hundredths.saturating_mul(TICKS_A_SECOND) / 100).min(LATEST_TIME)
}

impl Chronolog {
    /// Sets it by the host's time of day, in hundredths of a second.
    pub fn set(&mut self, time_of_day: u64) {
        if !self.has_been_read {
            self.time = ticks(time_of_day);
        }
    }

    pub fn tick(&mut self, time_of_day: u64) {
        self.time += 1;
        self.time += u64::from(self.time.is_multiple_of(CATCH_UP) && self.time < ticks(time_of_day));
    }

    /// Twelve digits: the month, day, hour, minute, second and tick.
    pub fn read(&mut self) -> [Word; 2] {
        self.has_been_read = true;
        let now = DateTime::from_timestamp((self.time / TICKS_A_SECOND) as i64, 0).unwrap_or_default();
        [[now.month(), now.day(), now.hour()], [now.minute(), now.second(), (self.time % TICKS_A_SECOND) as u32]]
            .map(|numbers| numbers.into_iter().fold(0, |word, it| word << 12 | Word::from((it / 10) << 6 | (it % 10))))
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.time);
        state.put(self.has_been_read);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self { time: reader.at_most(2 * LATEST_TIME)?, has_been_read: reader.flag()? })
    }
}
