//! Times that are written as plain numbers. Only a whole column can tell which kind they are.

use std::ops::Range;

use super::part::Part;
use super::stamp::{Period, Stamp, Style};
use crate::options::{DateOrder, TimeFormat};
use crate::words;
use scoregrad_table::calendar::nearest_multiple;
use scoregrad_table::dates::{DAY, HOUR, MINUTE, SECOND, TIME_RANGE};

/// One way to write a time as a number.
pub(crate) struct Notation {
    pub format: TimeFormat,
    /// For a note, where the reading is not plain to see.
    pub description: Option<&'static str>,
    /// The numbers that it is guessed for.
    likely: Range<f64>,
    pub read: fn(f64, Style) -> Option<Stamp>,
}

const fn notation(
    format: TimeFormat,
    description: Option<&'static str>,
    likely: Range<f64>,
    read: fn(f64, Style) -> Option<Stamp>,
) -> Notation {
    Notation { format, description, likely, read }
}

const YEARS: Range<f64> = 1_500.0..2_200.0;
const YEAR_AND_WEEK: Notation = notation(TimeFormat::Digits, Some("years and ISO weeks"), 1.9e5..2.2e5, |value, _| {
    year_and(Period::Week, whole(value)?)
});

/// The narrower a notation, the earlier it comes.
static NOTATIONS: [Notation; 18] = {
    use TimeFormat::{Digits, EpochMilliseconds, EpochSeconds, Excel, Year};
    [
        notation(Year, None, YEARS, |value, _| Stamp::of_year(whole(value)?)),
        notation(Year, Some("years and months"), YEARS, |value, _| year_and(Period::Month, whole(value * 100.0)?)),
        notation(Year, Some("years and quarters"), YEARS, |value, _| {
            let digits = whole(value * 10.0)?;
            Part::new(Period::Quarter, digits % 10)?.in_year(digits / 10)
        }),
        notation(Year, Some("years with fractions"), YEARS, |value, _| {
            // The margin makes 2024.08, a rounded twelfth, February.
            Part::new(Period::Month, (value.fract() * 12.0 + 1.05).min(12.0) as i64)?.in_year(value as i64)
        }),
        notation(Digits, None, 1.7e5..2.2e5, |value, _| year_and(Period::Month, whole(value)?)),
        notation(Digits, Some("dates with a two-digit year first"), 1e5..1e6, |value, style| {
            let digits = whole(value).filter(|&digits| digits < 1_000_000)?;
            let date = Stamp::of_date(style.full_year(digits / 10_000), digits / 100 % 100, digits % 100)?;
            Some(Stamp { has_short_year: true, ..date })
        }),
        YEAR_AND_WEEK,
        notation(Digits, Some("years among months"), 1_900.0..2.2e5, |value, _| match whole(value)? {
            year @ ..2_200 => Stamp::of_year(year),
            digits => year_and(Period::Month, digits).filter(|_| digits > 190_000),
        }),
        notation(Digits, None, 1.7e7..2.2e7, |value, _| packed(value, 1)),
        notation(Digits, Some("dates with the year last"), 1e6..3.2e7, year_last),
        notation(Digits, None, 1.9e9..2.2e9, |value, _| packed(value, 100)),
        notation(Digits, None, 1.9e11..2.2e11, |value, _| packed(value, 10_000)),
        notation(Digits, None, 1.9e13..2.2e13, |value, _| packed(value, 1_000_000)),
        notation(Excel, Some("Excel's day numbers"), 1e4..7.5e4, |value, style| {
            Some(Stamp { offset: None, ..instant(excel_time(value + style.first_day) as f64)? })
        }),
        notation(EpochSeconds, Some("seconds since 1970"), 1e8..7e9, |value, _| instant(value * 1e3)),
        notation(EpochMilliseconds, Some("milliseconds since 1970"), 1e11..7e12, |value, _| instant(value)),
        notation(EpochMilliseconds, Some("microseconds since 1970"), 1e14..7e15, |value, _| instant(value / 1e3)),
        notation(EpochMilliseconds, Some("nanoseconds since 1970"), 1e17..7e18, |value, _| instant(value / 1e6)),
    ]
};

/// The notation that reads all the numbers, or else nearly all, since a column may end in a count or a total.
pub(crate) fn choose(numbers: &[f64], column_name: &str, stated: Option<TimeFormat>) -> Option<&'static Notation> {
    let sample: Vec<f64> = numbers.iter().step_by(numbers.len() / 2_000 + 1).copied().collect();
    let weekly = words::mentions(column_name, words::WEEK).then_some(&YEAR_AND_WEEK);
    let allowed =
        weekly.into_iter().chain(&NOTATIONS).filter(|known| stated.is_none_or(|stated| stated == known.format));
    let misses = |notation: &Notation| {
        let reads = |value, order| (notation.read)(value, Style { order, ..Style::USUAL }).is_some();
        // A series counted from 1970 may well start before the likely range, so only its end is checked.
        let is_epoch = notation.format == TimeFormat::EpochMilliseconds || notation.format == TimeFormat::EpochSeconds;
        let ends_in_range = is_epoch && sample.iter().any(|value| notation.likely.contains(value));
        let likely =
            |value: f64| notation.likely.contains(&value) || (ends_in_range && value.abs() < notation.likely.end);
        let fits = |value: f64| reads(value, DateOrder::DayMonthYear) || reads(value, DateOrder::MonthDayYear);
        let count = |is_miss: &dyn Fn(f64) -> bool| sample.iter().filter(|&&value| is_miss(value)).count();
        (count(&|value| !likely(value) || !fits(value)), count(&|value| !fits(value)))
    };
    let (best, (unlikely, _)) =
        allowed.map(|notation| (notation, misses(notation))).min_by_key(|(_, misses)| match stated {
            Some(_) => (misses.1, misses.0),
            None => (misses.0, 0),
        })?;
    let tolerated = if sample.len() >= 4 { sample.len() / 50 + 1 } else { 0 };
    (!sample.is_empty() && (stated.is_some() || unlikely <= tolerated)).then_some(best)
}

fn whole(value: f64) -> Option<i64> {
    ((value - value.round()).abs() < 1e-6).then_some(value.round() as i64)
}

fn instant(milliseconds: f64) -> Option<Stamp> {
    Some(milliseconds.round() as i64).filter(|time| TIME_RANGE.contains(time)).map(Stamp::in_utc)
}

fn year_and(period: Period, digits: i64) -> Option<Stamp> {
    Part::new(period, digits % 100)?.in_year(digits / 100)
}

/// `20240131`, followed by as many digits of the time of day as `clock_size` has zeros.
fn packed(value: f64, clock_size: i64) -> Option<Stamp> {
    let digits = whole(value)?;
    let (date, clock) = (digits / clock_size, digits % clock_size * (1_000_000 / clock_size));
    let (hour, minute, second) = (clock / 10_000, clock / 100 % 100, clock % 100);
    let date = Stamp::of_date(date / 10_000, date / 100 % 100, date % 100)?;
    let time = date.time + hour * HOUR + minute * MINUTE + second * SECOND;
    (hour <= 24 && minute < 60 && second < 60).then_some(Stamp { time, ..date })
}

fn year_last(value: f64, style: Style) -> Option<Stamp> {
    let digits = whole(value)?;
    let (a, b, year) = (digits / 1_000_000, digits / 10_000 % 100, digits % 10_000);
    let (day, month) = if style.order == DateOrder::MonthDayYear { (b, a) } else { (a, b) };
    let date = Stamp::of_date(year, month, day).filter(|_| (1_900..2_200).contains(&year))?;
    Some(Stamp { depends_on_order: true, ..date })
}

/// A day number of Excel's 1900 system, which counts a 29 February 1900.
pub(crate) fn excel_time(serial: f64) -> i64 {
    let epoch = if serial < 60.0 { 25_568.0 } else { 25_569.0 };
    let time = ((serial - epoch) * DAY as f64).clamp(-1e18, 1e18).round() as i64;
    // A fraction of a day that was cut to a few decimals misses its second slightly.
    let second = nearest_multiple(time, SECOND) * SECOND;
    if (time - second).abs() <= 5 { second } else { time }
}
