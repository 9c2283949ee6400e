//! What must hold for any history, on seeded mixes of zeros, shifts, spikes, gaps and lengths.

use rand::{RngExt, SeedableRng};
use scoregrad_forecast::compute::Rng;
use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_kernels::statistics::{mean, observed};
use serde_json::json;

use crate::known::*;
use crate::support::*;

const NAMES: [&str; 3] = ["a", "b", "c"];

fn mixed_series(rows: usize, rng: &mut Rng) -> Vec<f64> {
    let (level, noise) = (10_f64.powf(rng.random_range(0.0..4.0)), rng.random_range(0.02..0.3));
    let wander = wandering(rng.random(), rows, 0.0, rng.random_range(0.0..0.9));
    let mut values: Vec<_> = (0..rows).map(|row| level * week(row) * (noise * wander[row]).exp()).collect();
    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(1..rows - 1);
        let stretch = start..(start + rng.random_range(1..rows / 3)).min(rows);
        let factor = 10_f64.powf(rng.random_range(-1.2..1.2));
        let (changed, factor) = match rng.random_range(0..6) {
            0 => (0..start, 0.0),
            1 => (stretch, 0.0),
            2 => (stretch, f64::NAN),
            3 => (stretch, factor),
            4 => (start..rows, factor),
            _ => (start..start + 1, 30.0),
        };
        values[changed].iter_mut().for_each(|value| *value *= factor);
    }
    values
}

fn mixed_columns(seed: u64) -> Vec<(&'static str, Vec<f64>)> {
    let rng = &mut Rng::seed_from_u64(seed);
    let rows = [20, 45, 120, 400][seed as usize % 4];
    NAMES.iter().take(1 + seed as usize % 3).map(|&name| (name, mixed_series(rows, rng))).collect()
}

fn forecast_of(columns: &[(&str, Vec<f64>)], horizon: usize) -> Forecast {
    forecast(&table(DAY, columns), &json!({"horizon": horizon, "samples": 2000}))
}

/// Over the first steps, the mean gap between two forecasts' quartiles and medians, as a share of their 90% bands.
fn gap(one: (&Forecast, usize), other: (&Forecast, usize), scale: f64, steps: usize) -> f64 {
    let both = |level| {
        [quantiles(one.0, one.1, level), quantiles(other.0, other.1, level).iter().map(|value| value / scale).collect()]
    };
    let ([low, other_low], [high, other_high]) = (both(0.05), both(0.95));
    let width = mean((0..steps).map(|step| high[step] - low[step] + other_high[step] - other_low[step])) / 2.0;
    let gaps = [0.25, 0.5, 0.75]
        .map(both)
        .map(|[ours, theirs]| mean((0..steps).map(|step| (ours[step] - theirs[step]).abs())));
    if width > 0.0 { mean(gaps) / width } else { mean(gaps) }
}

#[test]
fn no_median_lies_far_outside_the_history() {
    for seed in 0..36 {
        let columns = mixed_columns(seed);
        let forecast = forecast_of(&columns, 14);
        for (column, (name, history)) in columns.iter().enumerate() {
            // A shift on a quiet day of the week has not shown its busy days yet.
            let most = 2.0 * observed(history).fold(0.0, f64::max);
            let medians = quantiles(&forecast, column, 0.5);
            let is_plausible = medians.iter().all(|median| (0.0..=most).contains(median));
            assert!(is_plausible, "seed {seed}, {name}: {medians:.0?} after {history:.0?}, with {:?}", forecast.notes);
        }
    }
}

#[test]
fn scaling_a_table_scales_its_forecast() {
    for seed in 100..112 {
        let mut columns = mixed_columns(seed);
        let plain = forecast_of(&columns, 7);
        columns.iter_mut().flat_map(|column| &mut column.1).for_each(|value| *value *= 1e-3);
        let gap = gap((&plain, 0), (&forecast_of(&columns, 7), 0), 1e-3, 7);
        assert!(gap < 0.05, "seed {seed}: the forecast moved by {gap} of its band");
    }
}

#[test]
fn the_order_of_the_columns_carries_no_meaning() {
    let gaps_of = |seed| {
        let mut columns = mixed_columns(seed);
        let plain = forecast_of(&columns, 7);
        columns.reverse();
        let reversed = forecast_of(&columns, 7);
        [0, 1, 2].map(|column| gap((&plain, column), (&reversed, 2 - column), 1.0, 7))
    };
    let gaps: Vec<_> = (200..224).filter(|seed| seed % 3 == 2).flat_map(gaps_of).collect();
    assert!(gaps.iter().all(|&gap| gap < 0.1), "as shares of the band: {gaps:?}");
}

#[test]
fn near_steps_hardly_depend_on_the_horizon() {
    let gap_of = |seed| {
        let columns = mixed_columns(seed);
        gap((&forecast_of(&columns, 3), 0), (&forecast_of(&columns, 28), 0), 1.0, 3)
    };
    let gaps: Vec<_> = (300..316).map(gap_of).collect();
    assert!(gaps.iter().all(|&gap| gap < 0.15), "as shares of the band: {gaps:?}");
}
