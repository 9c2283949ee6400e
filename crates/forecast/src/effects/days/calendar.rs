//! The training rows arranged by day, once for all series.

use std::collections::BTreeMap;
use std::ops::Range;

use super::kinds::{self, Kind};
use crate::inputs::Settings;
use crate::inputs::cycles::days_per_step;
use crate::statistics::mean;
use crate::table::Frequency;
use crate::table::dates::{DAY, weekday};

const MOST_SLOTS_PER_DAY: usize = 48;
/// Habits change, and older days would only make long tables slow.
const MOST_DAYS: i64 = 12 * 366;

pub fn day_of(time: f64) -> i64 {
    (time / DAY as f64).floor() as i64
}

/// `None` for rows that are slower than daily.
pub fn slots_per_day(frequency: Frequency) -> Option<usize> {
    let step = days_per_step(frequency).filter(|&step| step < 1.5)?;
    Some(((1.0 / step).round() as usize).clamp(1, MOST_SLOTS_PER_DAY))
}

/// A time's place in the week, from Monday morning.
pub fn slot_of(time: f64, per_day: usize) -> usize {
    let (day, time) = (day_of(time), time as i64);
    weekday(day) as usize * per_day + (time.rem_euclid(DAY) * per_day as i64 / DAY) as usize
}

/// Days are counted from `first`, and include those without a row.
pub struct Days {
    pub first: i64,
    /// Each day's first row, and then the end.
    starts: Vec<usize>,
    /// For each row.
    pub slots: Vec<usize>,
    per_day: usize,
    /// Whether each day is a holiday or one of the user's own.
    pub is_named: Vec<bool>,
    /// Every kind that occurs, in order, with its days.
    pub kinds: Vec<(Kind, Vec<usize>)>,
    /// Whether public holidays were given, though none may fall in these days.
    pub has_days_off: bool,
    /// The weekdays of the weekend, with the likeliest day of rest first.
    rest_days: [usize; 2],
}

impl Days {
    pub fn new(settings: &Settings, time: &[f64]) -> Option<Self> {
        let (per_day, holidays) = (slots_per_day(settings.frequency)?, &settings.holidays);
        let last = day_of(*time.last()?);
        let first = day_of(time[0]).max(last - MOST_DAYS);
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        for (place, day) in (first..=last).enumerate() {
            kinds::of(day, holidays).into_iter().for_each(|kind| kinds.entry(kind).or_default().push(place));
        }
        let a_sunday = 3;
        Some(Self {
            first,
            starts: (first..=last + 1).map(|day| time.partition_point(|&time| day_of(time) < day)).collect(),
            slots: time.iter().map(|&time| slot_of(time, per_day)).collect(),
            per_day,
            is_named: (first..=last).map(|day| !holidays.on(day).is_empty()).collect(),
            kinds: kinds.into_iter().collect(),
            has_days_off: holidays.names().iter().any(|named| named.public),
            rest_days: if holidays.is_weekend(a_sunday) { [6, 5] } else { [5, 4] },
        })
    }

    pub fn count(&self) -> usize {
        self.is_named.len()
    }

    pub fn rows(&self, day: usize) -> Range<usize> {
        self.starts[day]..self.starts[day + 1]
    }

    /// For each slot of the week, the mean of a function of the day and row over ordinary days. NaN is skipped.
    pub fn profile(&self, value: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); 7 * self.per_day];
        for day in (0..self.count()).filter(|&day| !self.is_named[day]) {
            for (row, value) in self.rows(day).map(|row| (row, value(day, row))).filter(|(_, value)| !value.is_nan()) {
                let (sum, count) = &mut sums[self.slots[row]];
                (*sum, *count) = (*sum + value, *count + 1.0);
            }
        }
        sums.iter().map(|(sum, count)| sum / count).collect()
    }

    /// For each slot, what would make it like the same time on the weekly day of rest. Zero where that is unknown.
    pub fn gaps(&self, profile: &[f64]) -> Vec<f64> {
        let mut days = self.rest_days.iter().map(|day| &profile[day * self.per_day..][..self.per_day]);
        let rest = days.find(|slots| slots.iter().any(|usual| !usual.is_nan())).unwrap_or(&[f64::NAN]);
        let gaps = profile.iter().zip(rest.iter().cycle()).map(|(usual, rest)| rest - usual);
        gaps.map(|gap| if gap.is_nan() { 0.0 } else { gap }).collect()
    }

    /// The means of a function of the day over each seven days, and the middle of the first seven.
    pub fn weeks(&self, value: impl Fn(usize) -> f64) -> (Vec<f64>, f64) {
        let week =
            |first: usize| mean((first..self.count().min(first + 7)).map(&value).filter(|value| !value.is_nan()));
        ((0..self.count()).step_by(7).map(week).collect(), self.first as f64 + 3.5)
    }
}
