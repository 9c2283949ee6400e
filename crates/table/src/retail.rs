//! Years of twelve periods of whole weeks: 4-4-5, 4-5-4 or 5-4-4 in each quarter. Days count from 1970-01-01.

use super::dates::{first_day_of, month_and_day};

const DAYS_IN_QUARTER: i64 = 91;
const DAYS_IN_YEAR: i64 = 4 * DAYS_IN_QUARTER;

/// Periods are numbered from the first of the year that starts on `start`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RetailYear {
    start: i64,
    /// Which period of each quarter has five weeks.
    long: i64,
    /// If some years end with a 53rd week, so as to start within seven days of one date: that date's month, and the
    /// days from its first.
    earliest: Option<(i64, i64)>,
}

impl RetailYear {
    /// The year whose periods fall on all these ascending days, `step` periods apart, and the first day's period.
    pub(crate) fn fit(days: &[i64], step: i64) -> Option<(Self, i64)> {
        const FEWEST_DAYS: usize = 4;
        let gaps = || days.windows(2).map(|pair| pair[1] - pair[0]);
        // Even steps are a frequency of their own.
        let is_even = || gaps().all(|gap| gap % (days[1] - days[0]) == 0);
        if days.len() < FEWEST_DAYS || gaps().any(|gap| gap % 7 != 0 || gap == 0) || is_even() {
            return None;
        }
        let fits = |&(year, first): &(Self, i64)| {
            days.iter().all(|&day| {
                let period = year.period_holding(day);
                year.day(period) == day && (period - first) % step == 0
            })
        };
        let plain = || {
            (0..36).map(|choice| {
                let (year, first) = (Self { start: 0, long: choice % 3, earliest: None }, choice / 3);
                (Self { start: days[0] - year.day(first), ..year }, first)
            })
        };
        // The middle of the seven days first, since a table may not show where they begin.
        let anchored = [3, 2, 4, 1, 5, 0, 6].into_iter().flat_map(|slack| {
            plain().map(move |(year, first)| {
                let (month, day) = month_and_day(year.start - slack);
                (Self { earliest: Some((month, day - 1)), ..year }, first)
            })
        });
        plain().chain(anchored).find(fits)
    }

    fn year_start(self, year: i64) -> i64 {
        let Some((month, days)) = self.earliest else { return self.start + year * DAYS_IN_YEAR };
        let earliest = first_day_of(month + 12 * year) + days;
        earliest + (self.start - earliest).rem_euclid(7)
    }

    pub(crate) fn day(self, period: i64) -> i64 {
        let (quarter, place) = (period.rem_euclid(12) / 3, period.rem_euclid(3));
        let weeks = 4 * place + i64::from(place > self.long);
        self.year_start(period.div_euclid(12)) + quarter * DAYS_IN_QUARTER + 7 * weeks
    }

    /// The last period that starts on or before a day.
    pub(crate) fn period_holding(self, day: i64) -> i64 {
        let mean_year = if self.earliest.is_some() { 365.2425 } else { DAYS_IN_YEAR as f64 };
        let mut period = ((day - self.start) as f64 * 12.0 / mean_year).floor() as i64 + 1;
        while self.day(period) > day {
            period -= 1;
        }
        period
    }
}
