//! Conversions between epoch milliseconds and the Gregorian calendar, always in UTC.

use jiff::Timestamp;
use jiff::civil::{Date, ISOWeekDate, Weekday};
use jiff::tz::Offset;

pub const SECOND: i64 = 1_000;
pub const MINUTE: i64 = 60 * SECOND;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;
pub const WEEK: i64 = 7 * DAY;
pub(crate) const MEAN_MONTH: i64 = DAYS_IN_CYCLE * DAY / (12 * YEARS_IN_CYCLE);

/// The years 1 to 9999.
pub const TIME_RANGE: std::ops::Range<i64> = -719_162 * DAY..2_932_897 * DAY;

// The calendar repeats every 400 years, so any day can be moved into the range that jiff accepts.
const YEARS_IN_CYCLE: i64 = 400;
const DAYS_IN_CYCLE: i64 = 146_097;
const EPOCH: Date = Date::constant(1970, 1, 1);

/// Where a time lies in its day, week and year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Civil {
    pub day_fraction: f64,
    /// Monday is 0.
    pub weekday: u8,
    pub year_fraction: f64,
}

pub fn civil(time: f64) -> Civil {
    let time = time as i64;
    let day = time.div_euclid(DAY);
    let day_fraction = time.rem_euclid(DAY) as f64 / DAY as f64;
    let date = date_in_cycle(day);
    let year_fraction = (f64::from(date.day_of_year() - 1) + day_fraction) / f64::from(date.days_in_year());
    Civil { day_fraction, weekday: weekday(day) as u8, year_fraction }
}

fn date_in_cycle(day: i64) -> Date {
    let instant = Timestamp::from_second(day.rem_euclid(DAYS_IN_CYCLE) * (DAY / SECOND));
    instant.map_or(EPOCH, |instant| Offset::UTC.to_datetime(instant).date())
}

/// Monday is 0. Here and below, days count from 1970-01-01 and months from January of the year 0.
pub fn weekday(day: i64) -> i64 {
    (day + 3).rem_euclid(7)
}

/// A day's month, and its place in that month from 1.
pub fn month_and_day(day: i64) -> (i64, i64) {
    let date = date_in_cycle(day);
    let year = i64::from(date.year()) + day.div_euclid(DAYS_IN_CYCLE) * YEARS_IN_CYCLE;
    (year * 12 + i64::from(date.month() - 1), i64::from(date.day()))
}

pub fn first_day_of(month: i64) -> i64 {
    let year = month.div_euclid(12);
    let date = Date::new(year.rem_euclid(YEARS_IN_CYCLE) as i16, month.rem_euclid(12) as i8 + 1, 1).unwrap_or(EPOCH);
    day_number(date) + year.div_euclid(YEARS_IN_CYCLE) * DAYS_IN_CYCLE
}

fn day_number(date: Date) -> i64 {
    date.duration_since(EPOCH).as_hours() / 24
}

pub fn year_of(time: i64) -> i64 {
    month_and_day(time.div_euclid(DAY)).0.div_euclid(12)
}

/// The day of a date as people write it, if there is such a date.
pub fn day_of(year: i64, month: i64, day: i64) -> Option<i64> {
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    (year > 0).then(|| day_number(date))
}

pub fn iso_week_start(year: i64, week: i64) -> Option<i64> {
    let monday = ISOWeekDate::new(year.try_into().ok()?, week.try_into().ok()?, Weekday::Monday).ok()?;
    (year > 0).then(|| day_number(monday.date()))
}

/// `2024-01-31`, followed by as much of `12:30:15.250` as is not zero.
pub fn format_instant(time: i64, always_clock: bool) -> String {
    let (month, day) = month_and_day(time.div_euclid(DAY));
    let mut text = format!("{:04}-{:02}-{day:02}", month.div_euclid(12), month.rem_euclid(12) + 1);
    let clock = time.rem_euclid(DAY);
    if always_clock || clock != 0 {
        text += &format!(" {:02}:{:02}", clock / HOUR, clock % HOUR / MINUTE);
    }
    if clock % MINUTE != 0 {
        text += &format!(":{:02}", clock % MINUTE / SECOND);
    }
    if clock % SECOND != 0 {
        text += &format!(".{:03}", clock % SECOND);
    }
    text
}
