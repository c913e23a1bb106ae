//! Dates and times. TOPS-20's own form has the days from 17 November 1858, and the fraction of a day.

use chrono::{Datelike, Days, NaiveDate};

use super::{BAD_DATE, skip};
use crate::Word;
use crate::monitor::Refusal;
use crate::pdp10::MICROSECONDS_A_STEP;
use crate::pdp10::hosted::{Job, User, answer};
use crate::pdp10::word::{HALF, WORD, join, left, right};

const SECONDS_A_DAY: u64 = 24 * 60 * 60;
const FIRST_DAY: NaiveDate = NaiveDate::from_ymd_opt(1858, 11, 17).expect("it is a date");

// The flags of ODTIM.
const NO_DATE: u32 = 0o400_000;
const WEEKDAY: u32 = 0o200_000;
const FULL_WEEKDAY: u32 = 0o100_000;
const NUMERIC_MONTH: u32 = 0o040_000;
const FULL_MONTH: u32 = 0o020_000;
const FULL_YEAR: u32 = 0o010_000;
const MONTH_FIRST: u32 = 0o004_000;
const SPACES: u32 = 0o002_000;
const SLASHES: u32 = 0o001_000;
const NO_TIME: u32 = 0o400;
const NO_SECONDS: u32 = 0o200;
const TWELVE_HOURS: u32 = 0o100;
const NO_COLUMNS: u32 = 1;
/// What flags of -1 stand for.
const LONG_FORM: u32 = WEEKDAY | FULL_WEEKDAY | FULL_MONTH | FULL_YEAR | MONTH_FIRST | SPACES | NO_COLUMNS;

/// The days from the first to a date, if there is such a date.
fn day_number(year: u32, month: u32, day: u32) -> Option<i64> {
    NaiveDate::from_ymd_opt(year as i32, month, day).map(|date| (date - FIRST_DAY).num_days())
}

/// A time in TOPS-20's form.
fn internal(days: i64, seconds: u32) -> Word {
    join(days as u32, (u64::from(seconds) << 18).div_ceil(SECONDS_A_DAY) as u32)
}

/// The reverse of [`internal`]: a date, and the seconds since its midnight.
fn calendar(time: Word) -> (NaiveDate, u32) {
    (FIRST_DAY + Days::new(left(time).into()), ((u64::from(right(time)) * SECONDS_A_DAY) >> 18) as u32)
}

fn date_text(date: NaiveDate, flags: u32) -> String {
    let has = |flag: u32| flags & flag != 0;
    let part = |full: u32, long: &str, short: &str| date.format(if has(full) { long } else { short }).to_string();
    let number = |number: u32| format!("{number:0$}", if has(NO_COLUMNS) { 1 } else { 2 });
    let month = if has(NUMERIC_MONTH) { number(date.month()) } else { part(FULL_MONTH, "%B", "%b") };
    let year = part(FULL_YEAR, "%Y", "%y");
    let (day, mark) =
        (number(date.day()), [(SPACES, " "), (SLASHES, "/")].iter().find(|row| has(row.0)).map_or("-", |row| row.1));
    let text = match has(MONTH_FIRST) {
        true => format!("{month}{mark}{day}{}{mark}{year}", if has(SPACES) { "," } else { "" }),
        false => format!("{day}{mark}{month}{mark}{year}"),
    };
    match has(WEEKDAY) {
        true => format!("{} {text}", part(FULL_WEEKDAY, "%A,", "%a")),
        false => text,
    }
}

fn time_text(seconds: u32, flags: u32) -> String {
    let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
    let seconds = if flags & NO_SECONDS == 0 { format!(":{second:02}") } else { String::new() };
    match flags & TWELVE_HOURS {
        0 => format!("{hour:02}:{minute:02}{seconds}"),
        _ => format!("{}:{minute:02}{seconds}{}", (hour + 11) % 12 + 1, if hour < 12 { "AM" } else { "PM" }),
    }
}

impl Job {
    /// GTAD's answer.
    pub(super) fn now(&mut self, user: User<'_, '_>) -> Result<Word, Refusal> {
        let now = self.monitor.time_of_day(user.bus.devices.time * MICROSECONDS_A_STEP)?;
        Ok(internal(day_number(now.year, now.month, now.day).unwrap_or(0), now.hundredths / 100))
    }

    /// The time in accumulator 2, where -1 is now.
    fn given_time(&mut self, user: User<'_, '_>) -> Result<(NaiveDate, u32), Refusal> {
        Ok(calendar(match user.accumulator(2) {
            WORD => self.now(user)?,
            time => time,
        }))
    }

    /// ODTIM.
    pub(super) fn time_out(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let (date, seconds) = self.given_time(user)?;
        let flags = Some(user.accumulator(3)).filter(|&flags| flags != WORD).map_or(LONG_FORM, left);
        let parts = [
            (flags & NO_DATE == 0).then(|| date_text(date, flags)),
            (flags & NO_TIME == 0).then(|| time_text(seconds, flags)),
        ];
        self.send(user, Vec::from_iter(parts.into_iter().flatten()).join(" ").as_bytes(), true)
    }

    /// ODCNV, which gives `year,,month`, `day,,weekday` and the seconds in accumulators 2 to 4.
    pub(super) fn split_time(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let (date, seconds) = self.given_time(user)?;
        let weekday = date.weekday().num_days_from_monday();
        let parts = [join(date.year() as u32, date.month0()), join(date.day0(), weekday), join(0, seconds)];
        (2..).zip(parts).try_for_each(|(accumulator, part)| answer(user, accumulator, part))
    }

    /// IDCNV, the reverse of ODCNV.
    pub(super) fn join_time(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let (month, day, seconds) = (user.accumulator(2), left(user.accumulator(3)), right(user.accumulator(4)));
        let days = day_number(left(month), right(month) + 1, day + 1);
        match days.filter(|days| (0..=HALF.into()).contains(days) && u64::from(seconds) < SECONDS_A_DAY) {
            Some(days) => answer(user, 2, internal(days, seconds)).and_then(|()| skip(user)),
            None => self.refuse(user, BAD_DATE, Some(1)),
        }
    }
}
