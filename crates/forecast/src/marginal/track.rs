//! One series made ready for candidate forecasts: gaps filled, spikes tamed, and running averages at
//! every row. A state depends only on rows up to the next observed one (the next few after a long gap), so no origin
//! sees its future.

use std::cell::Cell;

use crate::statistics::{mean, median, observed, small_median};

/// Running summaries of a series up to and including one row.
#[derive(Clone, Copy, Default)]
pub struct State {
    pub raw: f64,
    /// `raw`, unless it was a spike.
    pub value: f64,
    /// Exponential averages, from fast to slow.
    pub levels: [f64; 4],
    pub slopes: [f64; 3],
    pub mean_change: f64,
    pub zero_share: f64,
    sum: f64,
}

/// In rows, or a season if that is longer.
const LONG_GAP: usize = 7;
const LEVEL_RATES: [f64; 4] = [0.4, 0.15, 0.04, 0.008];
const SLOPE_RATES: [f64; 3] = [0.45, 0.12, 0.015];

/// Values are held as `(value − offset) / magnitude`, which keeps a small wave on a huge level exact.
pub struct Track {
    pub offset: f64,
    pub magnitude: f64,
    /// The frame's row of `states[0]`.
    pub start: usize,
    pub states: Vec<State>,
    pub seen: Vec<bool>,
    /// NaN until asked for. Each lead from a row needs the same one, and it is the dearest candidate.
    long_medians: Vec<Cell<f64>>,
}

impl Track {
    /// Covers the first to the last observed value, and at most `reach` rows. `None` without any.
    pub fn new(values: &[f64], seasons: &[usize], reach: usize) -> Option<Self> {
        let end = values.iter().rposition(|value| !value.is_nan())? + 1;
        let start = (end.saturating_sub(reach)..end).find(|&row| !values[row].is_nan())?;
        let values = &values[start..end];
        let offset = values[0];
        let changes = observed(values).zip(observed(values).skip(1)).map(|(a, b)| (b - a).abs());
        let mut changes: Vec<_> = changes.filter(|&change| change > 0.0).collect();
        let usual_change = if changes.is_empty() { 0.0 } else { median(&mut changes) };
        let magnitude = [usual_change, offset.abs(), 1.0].into_iter().find(|size| size.is_normal())?;

        let mut raw: Vec<_> = values.iter().map(|value| (value - offset) / magnitude).collect();
        fill_gaps(&mut raw, seasons.first().copied());
        let zero = -offset / magnitude;
        let mut states: Vec<State> = Vec::with_capacity(raw.len());
        let mut state = State::default();
        for row in 0..raw.len() {
            let value = tame(&raw[..=row], &states, seasons);
            let change = value - state.value;
            // Each average starts as a plain mean, so the first rows carry no extra weight.
            let blend = |average: &mut f64, rate: f64, count: usize, new: f64| {
                *average += rate.max(1.0 / count.max(1) as f64) * (new - *average);
            };
            state.levels.iter_mut().zip(LEVEL_RATES).for_each(|(level, rate)| blend(level, rate, row + 1, value));
            state.slopes.iter_mut().zip(SLOPE_RATES).for_each(|(slope, rate)| blend(slope, rate, row, change));
            blend(&mut state.mean_change, 0.02, row, change.abs());
            blend(&mut state.zero_share, 0.03, row + 1, f64::from(raw[row] == zero));
            state = State { raw: raw[row], value, sum: state.sum + value, ..state };
            states.push(state);
        }
        let seen = values.iter().map(|value| !value.is_nan()).collect();
        Some(Self { offset, magnitude, start, states, seen, long_medians: vec![Cell::new(f64::NAN); raw.len()] })
    }

    /// The last observed row before this one, or else the first row.
    pub fn last_seen_before(&self, row: usize) -> usize {
        self.seen[..row.min(self.seen.len())].iter().rposition(|&seen| seen).unwrap_or(0)
    }

    /// Where the series' own zero lies.
    pub fn zero(&self) -> f64 {
        -self.offset / self.magnitude
    }

    /// The mean of `width` rows that end at `last`, moved later if they would start too early, but never past `limit`.
    #[inline]
    pub fn window_mean(&self, last: usize, width: usize, limit: usize) -> f64 {
        let last = last.max(width - 1).min(limit);
        match last.checked_sub(width) {
            Some(before) => (self.states[last].sum - self.states[before].sum) / width as f64,
            None => self.states[last].sum / (last + 1) as f64,
        }
    }

    pub fn long_median(&self, last: usize) -> f64 {
        let kept = &self.long_medians[last];
        if kept.get().is_nan() {
            kept.set(self.window_median::<21>(last));
        }
        kept.get()
    }

    pub fn window_median<const WIDTH: usize>(&self, last: usize) -> f64 {
        let states = &self.states[(last + 1).saturating_sub(WIDTH)..=last];
        let mut values = [0.0; WIDTH];
        values.iter_mut().zip(states).for_each(|(value, state)| *value = state.raw);
        small_median(&mut values[..states.len()])
    }
}

/// Bridges each gap with last season's shape, shifted to meet both ends.
fn fill_gaps(values: &mut [f64], season: Option<usize>) {
    let mut before = 0;
    for after in 1..values.len() {
        if values[after].is_nan() {
            continue;
        }
        if after > before + 1 {
            let season = season.filter(|&season| season <= before + 1);
            let is_long = after - before > LONG_GAP.max(season.unwrap_or(0));
            let filled = if is_long {
                long_bridge(values, before, after, season)
            } else {
                bridge(values, before, after, season)
            };
            values[before + 1..after].copy_from_slice(&filled);
        }
        before = after;
    }
}

fn bridge(values: &[f64], before: usize, after: usize, season: Option<usize>) -> Vec<f64> {
    let shape = |row: usize| season.map_or(0.0, |season| values[row - (row - before).div_ceil(season) * season]);
    let opening =
        values[before] - season.filter(|&season| season <= before).map_or(shape(before + 1), |s| values[before - s]);
    let closing = values[after] - shape(after);
    let value =
        |row: usize| shape(row) + opening + (closing - opening) * (row - before) as f64 / (after - before) as f64;
    (before + 1..after).map(value).collect()
}

/// A long gap would repeat one cycle's noise many times, and hang on the noise of its two ends. So it uses averages.
fn long_bridge(values: &[f64], before: usize, after: usize, season: Option<usize>) -> Vec<f64> {
    let cycle = season.unwrap_or(1);
    let usual = |phase: usize| mean(values[..=before + 1 + phase - cycle].iter().rev().step_by(cycle).take(4).copied());
    let shapes: Vec<_> = (0..cycle).map(usual).collect();
    let shape = |row: usize| shapes[(row - before - 1) % cycle];
    let level = |rows: std::ops::Range<usize>, shape: &dyn Fn(usize) -> f64| {
        mean(rows.map(|row| values[row] - shape(row)).filter(|gap| !gap.is_nan()))
    };
    let opening = level(before + 1 - cycle..before + 1, &|row| shape(row + cycle));
    let closing = level(after..values.len().min(after + LONG_GAP), &shape);
    let value =
        |row: usize| shape(row) + opening + (closing - opening) * (row - before) as f64 / (after - before) as f64;
    (before + 1..after).map(value).collect()
}

/// Pulls the last value back if it is far outside the recent range. The range ignores its single most
/// extreme value at each end, so one spike does not excuse the next, but a lasting shift is soon believed.
fn tame(raw: &[f64], states: &[State], seasons: &[usize]) -> f64 {
    let season = seasons.first().copied();
    let (&value, earlier) = raw.split_last().unwrap_or((&0.0, &[]));
    let is_jump = |before: &&State| states.len() >= 12 && (value - before.value).abs() >= 5.0 * before.mean_change;
    let Some(before) = states.last().filter(is_jump) else { return value };
    let width = season.map_or(0, |season| 2 * season + 2).clamp(40, 400);
    let (mut lows, mut highs) = ([f64::MAX; 2], [f64::MIN; 2]);
    for &other in &earlier[earlier.len().saturating_sub(width)..] {
        lows = [lows[0].min(other), lows[1].min(lows[0].max(other))];
        highs = [highs[0].max(other), highs[1].max(highs[0].min(other))];
    }
    let margin = (highs[1] - lows[1]).max(3.0 * before.mean_change);
    // Sparse demand has no range to speak of, and its spikes are the signal.
    if before.zero_share > 0.3 || margin == 0.0 {
        return value;
    }
    let bounded = value.clamp(lows[1] - margin, highs[1] + margin);
    // Monday morning is far outside the weekend's range, but just as it was last week.
    let is_usual = |season: &usize| {
        earlier
            .len()
            .checked_sub(*season)
            .is_some_and(|row| (value - earlier[row]).abs() < 0.5 * (value - bounded).abs())
    };
    if seasons.iter().any(is_usual) {
        return value;
    }
    if (value - bounded).abs() < 2.0 * margin {
        return bounded;
    }
    // So wild a value says nothing about the level.
    season.and_then(|season| states.len().checked_sub(season)).map_or(before.value, |row| states[row].value)
}
