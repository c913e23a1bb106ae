//! The time of day: asked of the world once, then carried forward by the virtual clock.

use chrono::{Datelike, NaiveDateTime, Timelike};

use crate::{Reply, Request, State, StateError, StateReader};

const MICROSECONDS_A_HUNDREDTH: u64 = 10_000;

/// A local date and time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DateTime {
    /// In full, such as 1970.
    pub year: u32,
    /// From 1.
    pub month: u32,
    /// From 1.
    pub day: u32,
    /// From 1.
    pub day_of_year: u32,
    /// Hundredths of a second since midnight.
    pub hundredths: u32,
}

impl DateTime {
    /// The time that is this many hundredths of a second after the start of 1970, or else the last that has a date.
    pub fn from_hundredths(time: u64) -> Self {
        let moment = chrono::DateTime::from_timestamp((time / 100) as i64, 0);
        let moment = moment.map_or(NaiveDateTime::MAX, |moment| moment.naive_utc());
        Self {
            year: moment.year() as u32,
            month: moment.month(),
            day: moment.day(),
            day_of_year: moment.ordinal(),
            hundredths: moment.num_seconds_from_midnight() * 100 + (time % 100) as u32,
        }
    }

    /// The hour, minute and second.
    pub fn time(self) -> [u32; 3] {
        let seconds = self.hundredths / 100;
        [seconds / 3600, seconds / 60 % 60, seconds % 60]
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Clock {
    #[default]
    Unknown,
    /// The world has just given the time.
    Told(u64),
    /// It was `time` when the virtual clock read `microseconds`.
    Running { time: u64, microseconds: u64 },
}

impl Clock {
    pub fn from_reply(reply: &Reply) -> Self {
        match reply {
            Reply::Data(bytes) => Self::Told(bytes.first_chunk().copied().map_or(0, u64::from_le_bytes)),
            Reply::Nothing | Reply::End => Self::Told(0),
        }
    }

    /// Hundredths of a second since the start of 1970.
    pub fn read(&mut self, now: u64) -> Result<u64, Request> {
        match *self {
            Self::Unknown => Err(Request::Clock),
            Self::Told(time) => {
                *self = Self::Running { time, microseconds: now };
                Ok(time)
            }
            Self::Running { time, microseconds } => {
                Ok(time.saturating_add(now.saturating_sub(microseconds) / MICROSECONDS_A_HUNDREDTH))
            }
        }
    }

    pub fn save(self, state: &mut State) {
        let fields: &[u64] = match self {
            Self::Unknown => &[0],
            Self::Told(time) => &[1, time],
            Self::Running { time, microseconds } => &[2, time, microseconds],
        };
        fields.iter().for_each(|&field| state.put(field));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(match reader.at_most::<u8>(2)? {
            0 => Self::Unknown,
            1 => Self::Told(reader.get()?),
            _ => Self::Running { time: reader.get()?, microseconds: reader.get()? },
        })
    }
}
