//! Runs of zeros that are too long to be chance: before a launch, during a closure or a stock-out, and after an end.

use std::ops::Range;

use super::timeline::Timeline;
use crate::statistics::{mean, observed};

const SHORTEST: usize = 3;
/// A run is compared with this many trading rows on each side.
const NEIGHBOURS: usize = 28;
/// A value is worth at most this many separate sales.
const MOST_SALES: f64 = 3.0;
/// The prior against a history having a stop.
const LOG_ODDS_AGAINST: f64 = 2.0;

#[derive(Clone, Debug)]
pub struct Stop {
    pub rows: Range<usize>,
    /// That the zeros are a stop, and not a trading series' bad luck.
    pub probability: f64,
}

/// Missing rows between two zeros belong to the run.
fn zero_runs(values: &[f64]) -> Vec<Range<usize>> {
    let (mut runs, mut is_open) = (Vec::<Range<usize>>::new(), false);
    for (row, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
        match runs.last_mut() {
            Some(run) if value == 0.0 && is_open => run.end = row + 1,
            _ if value == 0.0 => runs.push(row..row + 1),
            _ => {}
        }
        is_open = value == 0.0;
    }
    runs
}

/// Those that are more likely than not, in order of time.
pub fn find(values: &[f64], timeline: &Timeline) -> Vec<Stop> {
    let cycle = timeline.cycle;
    let mut runs = zero_runs(values);
    runs.retain(|run| run.len() >= SHORTEST.max(timeline.rows_in(2.5)));
    if runs.is_empty() {
        return Vec::new();
    }
    let is_whole = values.iter().all(|value| value.is_nan() || value.fract() == 0.0);
    // The first round takes the rate of zeros from the start of each run alone, so that stops cannot hide one another.
    let mut left_out: Vec<_> = runs.iter().map(|run| (run.start + cycle.max(1)).min(run.end)..run.end).collect();
    let mut stops = Vec::new();
    for _ in 0..3 {
        let mut trading = values.to_vec();
        left_out.iter().for_each(|rows| trading[rows.clone()].fill(f64::NAN));
        let zero_share = |phase: usize| {
            let rows = trading.iter().skip(phase).step_by(cycle).filter(|value| !value.is_nan());
            mean(rows.map(|&value| f64::from(value == 0.0)).chain([0.5]))
        };
        let shares: Vec<_> = (0..cycle).map(zero_share).collect();
        let rates: Vec<_> = shares.iter().map(|share| -share.ln()).collect();
        // The negative log of the chance of no sale, at a rate that is only as well known as its neighbours tell.
        let surprise = |run: &Range<usize>| {
            let is_trading = |&row: &usize| !trading[row].is_nan();
            let reach = NEIGHBOURS.max(cycle);
            let near = (0..run.start)
                .rev()
                .filter(is_trading)
                .take(reach)
                .chain((run.end..values.len()).filter(is_trading).take(reach));
            let (mut sales, mut sold, mut expected) = (0.0, 1.0, 1.0);
            for row in near {
                sales += if is_whole { values[row].min(MOST_SALES) } else { MOST_SALES * f64::from(values[row] > 0.0) };
                (sold, expected) = (sold + f64::from(values[row] > 0.0), expected + 1.0 - shares[row % cycle]);
            }
            let exposure: f64 = run.clone().filter(|&row| values[row] == 0.0).map(|row| rates[row % cycle]).sum();
            let certainty = 0.5 + 0.5 * sales;
            certainty * (exposure * (sold / expected).min(1.0) / certainty).ln_1p()
        };
        let stop = |run: &Range<usize>| {
            // Any row could begin a stop, but chance has far fewer ways to fake a launch.
            let is_first = observed(&values[..run.start]).next().is_none();
            let places = (values.len() as f64).powf(if is_first { 0.5 } else { 1.0 });
            let log_odds = surprise(run) * (1.0 + recurrence(run, values, timeline)) - places.ln() - LOG_ODDS_AGAINST;
            (log_odds > 0.0).then(|| Stop { rows: run.clone(), probability: 1.0 / (1.0 + (-log_odds).exp()) })
        };
        stops = runs.iter().filter_map(stop).collect();
        left_out = stops.iter().map(|stop| stop.rows.clone()).collect();
    }
    // Sales that are too few to show a trading spell show no stops between them either.
    let sales: f64 = values
        .iter()
        .filter(|value| **value > 0.0)
        .map(|&value| if is_whole { value.min(MOST_SALES) } else { MOST_SALES })
        .sum();
    stops.retain(|_| sales >= MOST_SALES * left_out.len() as f64);
    stops
}

/// From 0 to 1: how far the same dates were all zeros in the next or the last year, and other dates were not.
pub fn recurrence(run: &Range<usize>, values: &[f64], timeline: &Timeline) -> f64 {
    let share = |years: i64| {
        let then = run
            .clone()
            .step_by(run.len().div_ceil(12))
            .filter_map(|row| values.get(timeline.in_other_year(row, years)?));
        mean(then.filter(|value| !value.is_nan()).map(|&value| f64::from(value == 0.0)))
    };
    let is_sparse = values.iter().any(|&value| value > 0.0 && value <= 1.0);
    if is_sparse { 0.0 } else { share(-1).max(share(1)).max(0.0).powi(4) }
}
