//! One cell's distribution, as a rising, piecewise-linear map from a standard-normal score to a value.

use serde::{Deserialize, Serialize};

use crate::statistics::{mean, quantile, sorted};

/// The pieces on each side of the median, as ranges of the score's size.
const PIECES: [(f64, f64); 3] = [(0.0, 0.7), (0.7, 1.5), (1.5, f64::INFINITY)];
/// The lower pieces from the median outwards, then the upper ones.
pub const SLOPES: usize = 2 * PIECES.len();
/// Beyond this score, the network has seen too few values, and the calibration stretches the tails.
const TAIL_START: f64 = 2.0;
/// Held-out blocks lie between training rows, so they are a little easier than the future.
const FUTURE_MARGIN: f64 = 1.07;

#[derive(Clone, Copy, Debug, Default)]
pub struct Marginal {
    pub median: f64,
    pub slopes: [f64; SLOPES],
}

impl Marginal {
    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        let pieces = PIECES.iter().zip(self.side(score));
        let distance: f64 = pieces.map(|((start, end), slope)| slope * (score.abs().clamp(*start, *end) - start)).sum();
        self.median + distance.copysign(score)
    }

    pub fn score(&self, value: f64) -> f64 {
        let offset = value - self.median;
        let (mut left, mut score) = (offset.abs(), 0.0);
        for ((start, end), slope) in PIECES.iter().zip(self.side(offset)) {
            let length = (left / slope).clamp(0.0, end - start);
            (left, score) = (left - length * slope, score + length);
        }
        score.copysign(offset)
    }

    fn side(&self, sign: f64) -> &[f64] {
        &self.slopes[if sign < 0.0 { 0 } else { PIECES.len() }..][..PIECES.len()]
    }
}

/// Corrects the spread of the scores, from cells that the network was not trained on.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Calibration {
    /// The spread at the first step and at the last. Between them it is linear in the log of the step.
    pub spread: [f64; 2],
    /// The stretch of the lower and upper tail.
    pub tails: [f64; 2],
}

impl Default for Calibration {
    fn default() -> Self {
        Self { spread: [1.0; 2], tails: [1.0; 2] }
    }
}

impl Calibration {
    /// `held_out` has `(step, score)` pairs, from `independent` separate values.
    pub fn fit(held_out: &[(usize, f64)], horizon: usize, independent: usize) -> Self {
        let spread_of = |early: bool| {
            let part = held_out.iter().filter(|(step, _)| (position(*step, horizon) < 0.6) == early);
            let sizes = sorted(part.map(|(_, score)| score.abs()));
            // The half-widths of a normal's 80% and 90% intervals.
            let spread = 0.5 * (quantile(&sizes, 0.8) / 1.2816 + quantile(&sizes, 0.9) / 1.6449);
            (sizes.len() >= 8).then(|| spread.clamp(0.05, 5.0))
        };
        let (early, late) = (spread_of(true), spread_of(false));
        // As with Student's t, a spread estimated from few values must be widened.
        let doubt = FUTURE_MARGIN + 2.0 / independent.max(4) as f64;
        let spread = [early.or(late), late.or(early)].map(|spread| spread.unwrap_or(1.0) * doubt);

        let mut calibration = Self { spread, tails: [1.0; 2] };
        calibration.tails = [-1.0, 1.0].map(|side| {
            let scores = held_out.iter().map(|&(step, score)| side * score / calibration.spread_at(step, horizon));
            let excess = scores.filter(|&score| score > TAIL_START).map(|score| (score - TAIL_START).min(10.0));
            // A normal passes 2 by 0.373 on average. Ten imagined values pull a small sample towards that.
            mean(excess.chain([0.373; 10])).max(0.373) / 0.373
        });
        calibration
    }

    fn spread_at(&self, step: usize, horizon: usize) -> f64 {
        self.spread[0] + (self.spread[1] - self.spread[0]) * position(step, horizon)
    }

    pub fn apply(&self, marginal: Marginal, step: usize, horizon: usize, whole: bool) -> Calibrated {
        Calibrated { marginal, spread: self.spread_at(step, horizon), tails: self.tails, whole }
    }
}

/// A marginal after calibration.
#[derive(Clone, Copy, Default)]
pub struct Calibrated {
    marginal: Marginal,
    spread: f64,
    tails: [f64; 2],
    /// Whether its values will be rounded.
    pub whole: bool,
}

impl Calibrated {
    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        self.marginal.value(self.spread * stretch(score, self.tails[usize::from(score > 0.0)]))
    }

    pub fn score(&self, value: f64) -> f64 {
        let score = self.marginal.score(value) / self.spread;
        stretch(score, 1.0 / self.tails[usize::from(score > 0.0)])
    }
}

#[inline]
fn stretch(score: f64, tail: f64) -> f64 {
    let inner = score.clamp(-TAIL_START, TAIL_START);
    inner + tail * (score - inner)
}

fn position(step: usize, horizon: usize) -> f64 {
    (step as f64).ln_1p() / (horizon.max(2) as f64).ln()
}
