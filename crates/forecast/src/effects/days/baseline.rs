//! How each day of a series differs from the ordinary days around it.

use super::calendar::Days;
use crate::statistics::{mean, median, small_median};

/// The level is the median of this many days on each side.
const LEVEL_REACH: usize = 10;
/// The noise is measured over stretches of this many days, and their neighbours.
const NOISE_STRETCH: usize = 14;

/// Means over the rows of one day. `gap` is how far each row's usual value is from that of the weekly day of rest.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// NaN for a day that says nothing.
    pub surprise: f64,
    pub gap: f64,
    pub gap_squared: f64,
    pub gap_times_surprise: f64,
    pub noise: f64,
}

impl Reading {
    /// Takes out an effect that is the same on each row, or one that is a share of the gap.
    pub fn explain(&mut self, size: f64, towards_rest: bool) {
        self.surprise -= size * if towards_rest { self.gap } else { 1.0 };
        self.gap_times_surprise -= size * if towards_rest { self.gap_squared } else { self.gap };
    }
}

pub struct Baseline {
    pub readings: Vec<Reading>,
    /// For each slot of the week.
    pub gaps: Vec<f64>,
    /// Whether each weekday ever has a value.
    pub trades: [bool; 7],
    pub noise: f64,
}

impl Baseline {
    /// `values` are on the series' scale. Without `robust`, means stand in for medians.
    pub fn new(days: &Days, values: &[f64], robust: bool) -> Self {
        let mut profile = days.profile(|_, row| values[row]);
        let day_mean = |day: usize, profile: &[f64]| {
            mean(days.rows(day).map(|row| values[row] - profile[days.slots[row]]).filter(|value| !value.is_nan()))
        };
        let ordinary = |day: usize| if days.is_named[day] { f64::NAN } else { day_mean(day, &profile) };
        let levels = levels(&(0..days.count()).map(ordinary).collect::<Vec<_>>(), robust);

        // A second look at the profile, now without the level's moves or the wildest rows.
        let rest = |day: usize, row: usize| values[row] - profile[days.slots[row]] - levels[day];
        let sizes = (0..days.count()).flat_map(|day| days.rows(day).map(move |row| rest(day, row).abs()));
        let bound = if robust { 3.0 * mean(sizes.filter(|size| !size.is_nan())) } else { f64::MAX };
        let shifts = days.profile(|day, row| if rest(day, row).abs() > bound { f64::NAN } else { rest(day, row) });
        profile.iter_mut().zip(shifts).for_each(|(usual, shift)| *usual += if shift.is_nan() { 0.0 } else { shift });

        let gaps = days.gaps(&profile);
        let reading = |day: usize| {
            let (mut sums, mut count) = ([0.0; 4], 0.0);
            for row in days.rows(day) {
                let (surprise, gap) = (values[row] - profile[days.slots[row]] - levels[day], gaps[days.slots[row]]);
                if !surprise.is_nan() {
                    sums.iter_mut().zip([surprise, gap, gap * gap, gap * surprise]).for_each(|(sum, new)| *sum += new);
                    count += 1.0;
                }
            }
            let [surprise, gap, gap_squared, gap_times_surprise] = sums.map(|sum| sum / count);
            Reading { surprise, gap, gap_squared, gap_times_surprise, noise: 0.0 }
        };
        let mut readings: Vec<_> = (0..days.count()).map(reading).collect();
        let noise = measure_noise(days, &mut readings, robust);
        let mut weekdays = profile.chunks_exact(profile.len() / 7);
        let trades = [(); 7].map(|()| weekdays.next().is_some_and(|slots| slots.iter().any(|usual| !usual.is_nan())));
        Self { readings, gaps, trades, noise }
    }
}

fn levels(days: &[f64], robust: bool) -> Vec<f64> {
    let mut near = Vec::new();
    let level = |day: usize| {
        let window = &days[day.saturating_sub(LEVEL_REACH)..days.len().min(day + LEVEL_REACH + 1)];
        near.clear();
        near.extend(window.iter().filter(|value| !value.is_nan()));
        match near.len() {
            0..3 => f64::NAN,
            _ if robust => small_median(&mut near),
            _ => mean(near.iter().copied()),
        }
    };
    let mut levels: Vec<_> = (0..days.len()).map(level).collect();
    // A long stretch of named days, such as a school holiday, is measured against the days on both sides of it.
    let known: Vec<_> = (0..levels.len()).filter(|&day| !levels[day].is_nan()).collect();
    for pair in known.windows(2) {
        let (first, slope) = (levels[pair[0]], (levels[pair[1]] - levels[pair[0]]) / (pair[1] - pair[0]) as f64);
        (1..pair[1] - pair[0]).for_each(|step| levels[pair[0] + step] = first + slope * step as f64);
    }
    levels
}

/// Gives each day the noise of its stretch, or the series' usual noise if that is more. Returns the usual noise.
pub fn measure_noise(days: &Days, readings: &mut [Reading], robust: bool) -> f64 {
    let spread = |readings: &[Reading], first: usize, end: usize| {
        let ordinary = (first..end.min(readings.len())).filter(|&day| !days.is_named[day]);
        let mut sizes: Vec<_> =
            ordinary.map(|day| readings[day].surprise.abs()).filter(|size| !size.is_nan()).collect();
        match sizes.len() {
            0 => 0.0,
            // Whole numbers can put the median at zero, and the mean keeps the noise above it.
            _ if robust => (1.55 * median(&mut sizes)).max(0.6 * mean(sizes.iter().copied())),
            _ => mean(sizes.iter().map(|size| size * size)).sqrt(),
        }
    };
    let usual = spread(readings, 0, readings.len()).max(1e-9);
    for first in (0..readings.len()).step_by(NOISE_STRETCH) {
        let noise = spread(readings, first.saturating_sub(NOISE_STRETCH), first + 2 * NOISE_STRETCH).max(usual);
        readings[first..].iter_mut().take(NOISE_STRETCH).for_each(|reading| reading.noise = noise);
    }
    usual
}
