//! Finds season lengths from the frequency and from the data.

use crate::inputs::cycles::days_per_step;
use crate::statistics::{centre_and_spread, dot, mean, observed, quantile, sorted};
use crate::table::{Closed, Frequency};

const MOST_SEASONS: usize = 3;
const LONGEST_SEARCHED: usize = 750;
const ROWS_SEARCHED: usize = 3000;
const SERIES_SEARCHED: usize = 16;

/// The calendar's cycles need no evidence, since the model learns to ignore one that does not help.
pub fn find(frequency: Frequency, closed: &Closed, series: &[&[f64]]) -> Vec<usize> {
    let rows = series.first().map_or(0, |values| values.len());
    let mut seasons = closed.seasons().unwrap_or_else(|| from_frequency(frequency));
    seasons.retain(|&season| season >= 2 && rows >= season + season / 4 + 2);
    seasons.dedup();
    seasons.truncate(MOST_SEASONS);

    let sample = series.iter().step_by(series.len().div_ceil(SERIES_SEARCHED).max(1));
    let sample: Vec<_> = sample.map(|values| &values[rows.saturating_sub(ROWS_SEARCHED)..]).collect();
    while seasons.len() < MOST_SEASONS {
        let Some(season) = strongest_cycle(&sample, &seasons) else { break };
        seasons.push(season);
        seasons.sort_unstable();
    }
    seasons
}

fn from_frequency(frequency: Frequency) -> Vec<usize> {
    let Some(step) = days_per_step(frequency) else { return Vec::new() };
    // A year of 52 weeks keeps the weekdays aligned.
    let cycles: &[f64] = match frequency {
        Frequency::Months(_) => &[365.25],
        _ if step < 1.0 / 1440.0 => &[1.0 / 1440.0, 1.0 / 24.0, 1.0],
        _ if step < 1.0 / 300.0 => &[1.0 / 24.0, 1.0, 7.0],
        _ => &[1.0, 7.0, 364.0],
    };
    let lengths = cycles.iter().map(|days| days / step);
    lengths.filter(|steps| (steps - steps.round()).abs() < 0.02 * steps).map(|steps| steps.round() as usize).collect()
}

/// The first clear peak in the autocorrelation of what the known seasons and the trend leave over.
fn strongest_cycle(series: &[&[f64]], known: &[usize]) -> Option<usize> {
    let rows = series.first()?.len();
    let longest = (rows * 2 / 5).min(LONGEST_SEARCHED);
    let remainders: Vec<_> = series.iter().map(|values| remainder(values, known)).collect();
    let correlation: Vec<_> = (0..=(longest + 1).min(rows))
        .map(|lag| mean(remainders.iter().map(|values| dot(&values[lag..], values) / rows as f64)))
        .collect();

    let needed = (4.0 / (rows as f64).sqrt()).clamp(0.25, 0.5);
    let is_new = |lag: usize| known.iter().all(|&season| lag.abs_diff(season) * 20 > season);
    let peaks: Vec<_> = (2..correlation.len().saturating_sub(1))
        .filter(|&lag| {
            let height = correlation[lag];
            // Wandering series have bumps too; a cycle is near or below zero on average within its period.
            let rise = height - mean(correlation[1..lag].iter().copied());
            let is_top =
                correlation[lag / 2 + 1..correlation.len().min(lag + lag / 2 + 1)].iter().all(|&other| other <= height);
            is_top && height > needed && rise > needed && is_new(lag)
        })
        .collect();
    let highest = peaks.iter().map(|&lag| correlation[lag]).fold(0.0, f64::max);
    let first = peaks.into_iter().find(|&lag| correlation[lag] >= 0.8 * highest)?;

    // A smooth cycle has a flat peak. Its later repeats place it more exactly.
    let repeats = ((correlation.len() - 1) / (first + first / 10)).max(1);
    let fit = |lag: usize| (1..=repeats).map(|n| correlation[n * lag] / (rows - n * lag).max(1) as f64).sum::<f64>();
    (first - first / 10..=(first + first / 10).min(longest))
        .max_by(|&a, &b| fit(a).total_cmp(&fit(b)))
        .filter(|&lag| is_new(lag))
}

/// Standardised values without their straight-line trend and mean seasonal shapes. Gaps are zero.
fn remainder(values: &[f64], seasons: &[usize]) -> Vec<f64> {
    // Quantiles, so that a few wild values do not set the scale.
    let ordered = sorted(observed(values));
    let (centre, range) = (quantile(&ordered, 0.5), quantile(&ordered, 0.98) - quantile(&ordered, 0.02));
    let spread = if range > 0.0 { 0.25 * range } else { centre_and_spread(observed(values)).1 };
    let mut rest: Vec<_> = values.iter().map(|value| ((value - centre) / spread).clamp(-4.0, 4.0)).collect();
    let from_middle = |row: usize| row as f64 - 0.5 * (values.len() - 1) as f64;
    let present = || (0..values.len()).filter(|&row| !values[row].is_nan());
    let slope =
        mean(present().map(|row| rest[row] * from_middle(row))) / mean(present().map(|row| from_middle(row).powi(2)));
    rest.iter_mut().enumerate().for_each(|(row, value)| *value -= slope * from_middle(row));

    for &season in seasons.iter().filter(|&&season| 3 * season <= values.len()) {
        for phase in 0..season {
            let usual = mean(rest[phase..].iter().step_by(season).copied().filter(|value| !value.is_nan()));
            rest[phase..].iter_mut().step_by(season).for_each(|value| *value -= usual);
        }
    }
    // The floor keeps the rounding error of an exact fit from passing for a cycle.
    let (centre, spread) = centre_and_spread(observed(&rest));
    rest.iter().map(|value| if value.is_nan() { 0.0 } else { (value - centre) / spread.max(0.02) }).collect()
}
