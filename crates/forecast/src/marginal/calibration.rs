//! Corrections to the network's distributions, by step, from cells that it was not trained on.

use serde::{Deserialize, Serialize};

use super::distribution::Marginal;
use crate::statistics::{dot, mean};

/// Beyond this score, the network has seen too few values, and the calibration stretches the tails.
const TAIL_START: f64 = 2.0;
/// Held-out blocks lie between training rows, so they are a little easier than the future.
const FUTURE_MARGIN: f64 = 1.03;
/// With this many separate cases, half of what they show is believed.
const CASES_TO_TRUST: f64 = 20.0;
/// Sizes of scores are counted in bins, this many to the unit, up to `LARGEST_SIZE`.
const BINS_PER_UNIT: usize = 50;
const LARGEST_SIZE: usize = 8;

/// A held-out cell's forecast and what came true, in its unit and from the mix that the network started from.
#[derive(Clone, Copy)]
pub struct HeldOut {
    pub step: usize,
    pub marginal: Marginal,
    pub truth: f64,
}

/// The lists hold knots from the first step to the last, evenly spaced in the log of the step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calibration {
    /// The share that is kept of the network's move away from the centre. Far steps overlap, so it learns more luck there.
    pub reliance: Vec<f64>,
    pub spread: Vec<f64>,
    /// The stretch of the lower and upper tail.
    pub tails: [f64; 2],
}

impl Default for Calibration {
    fn default() -> Self {
        Self { reliance: vec![1.0], spread: vec![1.0], tails: [1.0; 2] }
    }
}

impl Calibration {
    /// The cells cover `independent` separate rows.
    pub fn fit(cells: &[HeldOut], horizon: usize, independent: usize, series: usize) -> Self {
        let knots = 1 + ((horizon as f64).ln() / 4_f64.ln()).ceil() as usize;
        let places: Vec<_> = (0..horizon).map(|step| place(step, horizon, knots)).collect();
        let shares = |step: usize| {
            let (below, above, share) = places[step];
            [(below, 1.0 - share), (above, share)]
        };

        // Steps far ahead overlap, and series move together, so there are fewer separate cases than cells.
        let cases = |knot: usize| {
            let lead = (horizon as f64).powf(knot as f64 / (knots - 1).max(1) as f64);
            independent as f64 * (series as f64).powf(0.75) / lead
        };
        let trust = |knot: usize| cases(knot) / (cases(knot) + CASES_TO_TRUST);

        const TRIED: usize = 9;
        let tried: [f64; TRIED] = std::array::from_fn(|at| at as f64 / (TRIED - 1) as f64);
        let mut losses = vec![[0.0; TRIED]; knots];
        for cell in cells {
            let misses = tried.map(|reliance| (cell.truth - reliance * cell.marginal.median).abs());
            for (knot, share) in shares(cell.step) {
                losses[knot].iter_mut().zip(misses).for_each(|(loss, miss)| *loss += share * miss);
            }
        }
        // The posterior mean under Laplace errors.
        let reliance = losses.iter().enumerate().map(|(knot, losses)| {
            let least = losses.iter().copied().fold(f64::MAX, f64::min) + 1e-12;
            let weights = losses.map(|loss| (least / (loss + 1e-12)).powf(cases(knot)));
            let reliance = dot(&weights, &tried) / weights.iter().sum::<f64>();
            // One member made each of these forecasts, and the average of all can be relied on a little more.
            (reliance + 0.1).min(1.0) * trust(knot)
        });
        let reliance: Vec<_> = reliance.collect();

        let score = |cell: &HeldOut| {
            let median = between(&reliance, places[cell.step]) * cell.marginal.median;
            (cell.step, Marginal { median, ..cell.marginal }.score(cell.truth))
        };
        let scores: Vec<_> = cells.iter().map(score).collect();
        let mut sizes = vec![vec![0.0; LARGEST_SIZE * BINS_PER_UNIT]; knots];
        for &(step, score) in &scores {
            let bin = ((score.abs() * BINS_PER_UNIT as f64) as usize).min(LARGEST_SIZE * BINS_PER_UNIT - 1);
            shares(step).into_iter().for_each(|(knot, share)| sizes[knot][bin] += share);
        }
        // A spread from few cases stays close to that of the nearer steps.
        let mut nearer: f64 = 1.0;
        let spread = sizes.iter().enumerate().map(|(knot, sizes)| {
            nearer *= spread_of(sizes).map_or(1.0, |spread| (spread / nearer).powf(trust(knot)));
            nearer * FUTURE_MARGIN
        });
        let spread: Vec<_> = spread.collect();

        let tails = [-1.0, 1.0].map(|side| {
            let scores = scores.iter().map(|&(step, score)| side * score / between(&spread, places[step]));
            let excess = scores.filter(|&score| score > TAIL_START).map(|score| (score - TAIL_START).min(10.0));
            // A normal passes 2 by 0.373 on average. Ten imagined values pull a small sample towards that.
            mean(excess.chain([0.373; 10])).max(0.373) / 0.373
        });
        Self { reliance, spread, tails }
    }

    pub fn is_valid(&self) -> bool {
        !self.reliance.is_empty()
            && !self.spread.is_empty()
            && self.reliance.iter().all(|reliance| (0.0..=1.0).contains(reliance))
            && self.spread.iter().chain(&self.tails).all(|factor| (1e-3..=1e3).contains(factor))
    }

    /// The median to use, given the network's and the centre that it started from.
    pub fn median(&self, centre: f64, median: f64, step: usize, horizon: usize) -> f64 {
        centre + between(&self.reliance, place(step, horizon, self.reliance.len())) * (median - centre)
    }

    pub fn apply(&self, marginal: Marginal, step: usize, horizon: usize, whole: bool) -> Calibrated {
        let spread = between(&self.spread, place(step, horizon, self.spread.len()));
        Calibrated { marginal, spread, tails: self.tails, whole }
    }
}

/// The deviation of a normal with the same 80% and 90% intervals as the binned sizes. `None` for too few.
fn spread_of(bins: &[f64]) -> Option<f64> {
    let count: f64 = bins.iter().sum();
    let quantile = |level: f64| {
        let mut left = level * count;
        let passed = bins.iter().take_while(|&&bin| {
            left -= bin;
            left > 0.0
        });
        (passed.count() as f64 + 0.5) / BINS_PER_UNIT as f64
    };
    (count >= 8.0).then(|| (0.5 * (quantile(0.8) / 1.2816 + quantile(0.9) / 1.6449)).clamp(0.05, 5.0))
}

/// The knots on each side of a step, and how far it is from the first to the second.
fn place(step: usize, horizon: usize, knots: usize) -> (usize, usize, f64) {
    let position = ((step as f64).ln_1p() / (horizon.max(2) as f64).ln()).min(1.0) * (knots - 1) as f64;
    (position as usize, (position as usize + 1).min(knots - 1), position.fract())
}

fn between(knots: &[f64], (below, above, share): (usize, usize, f64)) -> f64 {
    knots[below] + share * (knots[above] - knots[below])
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
    /// The nearest to a strictly rising map from scores to values.
    pub(super) fn through(value: impl Fn(f64) -> f64, whole: bool) -> Self {
        let marginal = Marginal::through(&value, TAIL_START);
        let tail = |side: f64| {
            let (start, end) = (side * TAIL_START, side * (TAIL_START + 1.0));
            (value(end) - value(start)) / (marginal.value(end) - marginal.value(start))
        };
        Self { marginal, spread: 1.0, tails: [-1.0, 1.0].map(|side| tail(side).clamp(1e-3, 1e3)), whole }
    }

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
