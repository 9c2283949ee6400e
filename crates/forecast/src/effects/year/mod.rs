//! The yearly pattern: an average over the years, kept at each date and level of detail as far as the years agree.

mod fit;
pub mod shrinkage;
mod trend;

use std::f64::consts::TAU;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::days::day_of;
use crate::inputs::Settings;
use crate::inputs::cycles::days_per_step;
use crate::statistics::mean;
use crate::table::Frequency;
use crate::table::dates::month_and_day;
pub use fit::{fit, stored};

const MOST_YEARS: usize = 20;
const DAYS_BEFORE_MONTH: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

/// Each list has a value for each place in the year, or is empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Yearly {
    /// On the series' scale.
    pub sizes: Vec<f32>,
    /// The standard error that their estimate adds to a far forecast.
    pub error: f64,
    /// How much higher weekends are than weekdays, beyond their usual difference.
    pub weekends: Vec<f32>,
    /// How noisy the series is, over its average.
    pub noise: Vec<f32>,
}

impl Yearly {
    pub fn is_empty(&self) -> bool {
        self.sizes.is_empty() && self.weekends.is_empty() && self.noise.is_empty()
    }

    pub fn is_valid(&self) -> bool {
        self.sizes.iter().chain(&self.weekends).all(|size| size.is_finite())
            && self.noise.iter().all(|noise| (0.1..100.0).contains(noise))
            && (0.0..1e100).contains(&self.error)
    }

    /// On a row, on the series' scale.
    pub fn size(&self, places: &Places, row: usize) -> f64 {
        let [size, weekends] = [&self.sizes, &self.weekends].map(|list| places.read(list, row).unwrap_or(0.0));
        size + weekends * (f64::from(places.is_weekend[row]) - 2.0 / 7.0)
    }
}

/// Where a frame's rows lie in their years. A place is a month for rows of months, and otherwise a date.
pub struct Places {
    per_year: usize,
    /// How many places a row covers.
    span: usize,
    /// Each row's first place, counted from the start of the first row's year.
    starts: Vec<usize>,
    is_weekend: Vec<bool>,
}

impl Places {
    pub fn new(settings: &Settings, time: &[f64]) -> Self {
        let (per_year, span) = match settings.frequency {
            Frequency::Months(months) => (12, months as usize),
            frequency => (365, days_per_step(frequency).map_or(1, |days| days.max(1.0).round() as usize)),
        };
        let date = |time: &f64| month_and_day(day_of(*time));
        let first_year = time.first().map_or(0, |time| date(time).0.div_euclid(12));
        let start = |(month, day): (i64, i64)| {
            let (year, month) = (month.div_euclid(12) - first_year, month.rem_euclid(12));
            (year * per_year + if per_year == 12 { month } else { DAYS_BEFORE_MONTH[month as usize] + day - 1 })
                as usize
        };
        let is_weekend = time.iter().map(|&time| settings.holidays.is_weekend(day_of(time))).collect();
        Self { per_year: per_year as usize, span, is_weekend, starts: time.iter().map(date).map(start).collect() }
    }

    fn of(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row] + self.span
    }

    /// The mean of the rows' values at each place of the last years. NaN where there is none.
    fn grid(&self, values: &[f64]) -> Vec<f64> {
        let years = self.of(values.len() - 1).end.div_ceil(self.per_year);
        let cells = values.iter().enumerate().flat_map(|(row, &value)| self.of(row).map(move |place| (place, value)));
        means_by(cells, years * self.per_year).split_off(years.saturating_sub(MOST_YEARS) * self.per_year)
    }

    /// A yearly list's mean over a row's places. `None` for an empty list.
    pub fn read(&self, list: &[f32], row: usize) -> Option<f64> {
        (!list.is_empty()).then(|| mean(self.of(row).map(|place| f64::from(list[place % list.len()]))))
    }
}

/// The yearly curve of format 2: the sizes of each harmonic's sine and cosine, over its order, at a time in days.
pub fn harmonic_curve(sizes: &[f64], day: f64) -> f64 {
    let wave = |(pair, order): (&[f64], u32)| {
        let (sin, cos) = (f64::from(order) * TAU * day / 365.2425).sin_cos();
        pair.iter().zip([sin, cos]).map(|(size, wave)| size * wave).sum::<f64>() / f64::from(order)
    };
    sizes.chunks(2).zip(1..).map(wave).sum()
}

/// NaN for a key with no value.
pub fn means_by(pairs: impl Iterator<Item = (usize, f64)>, keys: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); keys];
    pairs
        .filter(|(_, value)| !value.is_nan())
        .for_each(|(key, value)| sums[key] = (sums[key].0 + value, sums[key].1 + 1.0));
    sums.into_iter().map(|(sum, count)| sum / count).collect()
}
