//! Judges a forecast against a process whose future is normal, with a known mean and deviation at each step.

use scoregrad_forecast::model::forecast::Forecast;
use scoregrad_kernels::statistics::{mean, quantile};

use crate::support::*;

const WEEK: [f64; 7] = [0.9, 0.9, 0.95, 1.0, 1.2, 1.35, 0.7];

pub fn week(row: usize) -> f64 {
    WEEK[row % 7]
}

/// Whole numbers that scatter around a signal by a share of it.
pub fn about(seed: u64, rows: usize, share: f64, signal: impl Fn(usize) -> f64) -> Vec<f64> {
    let value = |(row, noise): (usize, &f64)| (signal(row) * (1.0 + share * noise)).round().max(0.0);
    normals(seed, rows).iter().enumerate().map(value).collect()
}

/// Each value is `keep` of the way from `level` to the one before, plus a standard normal step.
pub fn wandering(seed: u64, rows: usize, level: f64, keep: f64) -> Vec<f64> {
    let mut gap = 0.0;
    let step = |step: f64| {
        gap = keep * gap + step;
        level + gap
    };
    normals(seed, rows).into_iter().map(step).collect()
}

/// Holds the first series' pinball loss to `most` times the true process's own, and most of the truth to its 90% band.
#[track_caller]
pub fn assert_close_to_best(forecast: &Forecast, most: f64, truth: impl Fn(usize) -> (f64, f64)) {
    let [error, inside] = error_and_coverage(forecast, truth);
    assert!(error <= most, "the error is {error} times the best possible, above {most}");
    assert!(inside >= 0.75, "the 90% band holds {inside} of the truth");
}

/// The first series' pinball loss over the true process's own, and the share of the truth in its 90% band.
pub fn error_and_coverage(forecast: &Forecast, truth: impl Fn(usize) -> (f64, f64)) -> [f64; 2] {
    let draws = scoregrad_kernels::statistics::sorted(normals(99, 400));
    let (mut ours, mut best, mut inside) = (0.0, 0.0, Vec::new());
    for step in 0..forecast.time.len() {
        let (centre, deviation) = truth(step);
        let futures: Vec<_> = draws.iter().map(|draw| centre + deviation * draw).collect();
        let loss = |sorted: &[f64]| {
            let at_level = |level: f64| {
                let bound = quantile(sorted, level);
                mean(futures.iter().map(|value| ((value - bound) * (f64::from(*value <= bound) - level)).abs()))
            };
            mean((1..20).map(|level| at_level(f64::from(level) / 20.0)))
        };
        let cell = forecast.sorted_cell(step, 0);
        (ours, best) = (ours + loss(&cell), best + loss(&futures));
        inside.push(share(&futures, |value| (quantile(&cell, 0.05)..=quantile(&cell, 0.95)).contains(&value)));
    }
    [ours / best, mean(inside)]
}
