//! How a surprise lasts. A series' error is its new surprise, plus a weighted sum of what it remembers of its own
//! earlier errors and of the crowd's. Its score is that error over the error's exact spread, so the first
//! stage's bands stay as they are, and a random walk's paths are as smooth as the walk.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::links::factors::principal_axes;
use crate::statistics::linear::LeastSquares;
use crate::statistics::related::unit_length;
use crate::statistics::{centre_and_spread, dot, mean, observed};

/// The last error, a recent average, and the mean so far.
pub const MEMORIES: usize = 3;
/// A series' own memories, then the crowd's.
pub const TERMS: usize = 2 * MEMORIES;
/// The weights and the spreads depend on each other. Each round halves the gap.
const ROUNDS: usize = 7;
/// The rows at which a series' own weights count as much as those of all series.
const ROWS_TO_TRUST: f64 = 15.0;
/// Weights are scaled down by this factor for as long as each cell's log likelihood gains this much by it.
const RETREAT: f32 = 0.85;
const LEAST_GAIN: f64 = 0.02;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Persistence {
    pub series: Vec<[f32; TERMS]>,
    /// What most series share often lasts longer than the rest, and every total depends on it.
    pub crowd: [f32; MEMORIES],
    /// Each series' part in the crowd.
    pub shares: Vec<f32>,
    /// For a version 1 model alone: the spread of each series' scores at the first steps, which is otherwise 1.
    #[serde(skip)]
    pub widths: Vec<Vec<f32>>,
}

/// How far each memory moves towards the error of `step`.
pub fn memory_rates(step: usize) -> [f32; MEMORIES] {
    [1.0, 0.3, (1.0 / (step + 4) as f32).max(0.01)]
}

/// The spread of a series' error at each step. `overlap` is its surprise's correlation with the crowd's.
pub fn spreads(weights: &[f32; TERMS], crowd: &[f32; MEMORIES], overlap: f32, steps: usize) -> Vec<f32> {
    let own = weights.map(f64::from);
    let shared: [f64; TERMS] = std::array::from_fn(|at| at.checked_sub(MEMORIES).map_or(0.0, |at| crowd[at].into()));
    let mut covariance = [[0.0; TERMS]; TERMS];
    let spread = |step: usize| {
        let with = [&own, &shared].map(|weights| covariance.map(|row| dot(&row, weights)));
        let cross = dot(&with[0], &shared) + f64::from(overlap);
        let errors = [[dot(&with[0], &own) + 1.0, cross], [cross, dot(&with[1], &shared) + 1.0]];
        let rates = memory_rates(step).map(f64::from);
        for (a, row) in covariance.iter_mut().enumerate() {
            for (b, entry) in row.iter_mut().enumerate() {
                let (from_a, from_b, rate_a, rate_b) =
                    (a / MEMORIES, b / MEMORIES, rates[a % MEMORIES], rates[b % MEMORIES]);
                *entry = (1.0 - rate_a) * ((1.0 - rate_b) * *entry + rate_b * with[from_b][a])
                    + rate_a * ((1.0 - rate_b) * with[from_a][b] + rate_b * errors[from_a][from_b]);
            }
        }
        errors[0][0].sqrt() as f32
    };
    (0..steps).map(spread).collect()
}

/// One series' held-out cells, as the recursion sees them.
pub struct Unrolled {
    /// NaN where the score is unknown.
    pub surprises: Vec<f64>,
    pub expected: Vec<f32>,
    pub memories: Vec<[f32; MEMORIES]>,
    pub spreads: Vec<f32>,
}

/// Runs the recursion along each window, and shows `visit` the terms and the error of each known cell.
fn unroll(
    scores: &[f64],
    spans: &[Range<usize>],
    weights: &[f32; TERMS],
    spreads: Vec<f32>,
    crowd: &[[f32; MEMORIES]],
    mut visit: impl FnMut([f32; TERMS], f64),
) -> Unrolled {
    let mut unrolled = Unrolled { surprises: Vec::new(), expected: Vec::new(), memories: Vec::new(), spreads };
    for span in spans {
        let (mut memories, mut is_whole) = ([0.0; MEMORIES], true);
        for step in 0..span.len() {
            let cell = unrolled.surprises.len();
            let shared = crowd.get(cell).unwrap_or(&[0.0; MEMORIES]);
            let terms: [f32; TERMS] =
                std::array::from_fn(|at| if at < MEMORIES { memories[at] } else { shared[at - MEMORIES] });
            let expected: f32 = terms.iter().zip(weights).map(|(term, weight)| term * weight).sum();
            let error = scores[cell] * f64::from(unrolled.spreads[step]);
            // The first value after a gap holds several steps' surprises.
            let is_known = !error.is_nan() && is_whole;
            if is_known {
                visit(terms, error);
            }
            is_whole = !error.is_nan();
            unrolled.surprises.push(if is_known { error - f64::from(expected) } else { f64::NAN });
            unrolled.expected.push(expected);
            unrolled.memories.push(memories);
            let error = if is_whole { error as f32 } else { expected };
            memories.iter_mut().zip(memory_rates(step)).for_each(|(memory, rate)| *memory += rate * (error - *memory));
        }
    }
    unrolled
}

impl Persistence {
    /// `scores` are standardised, with each span's cells in turn, and are worth `rows` independent rows.
    pub fn fit(scores: &[Vec<f64>], spans: &[Range<usize>], rows: usize) -> (Self, Vec<Unrolled>) {
        let columns: Vec<_> = scores.iter().map(|column| unit_length(column.iter().copied())).collect();
        let shares =
            principal_axes(&columns, 1, rows / 2).pop().map_or(vec![0.0; scores.len()], |factor| factor.loadings);
        let mut path = vec![0.0; scores[0].len()];
        for (column, &share) in scores.iter().zip(&shares) {
            path.iter_mut()
                .zip(column)
                .filter(|(_, score)| !score.is_nan())
                .for_each(|(sum, score)| *sum += f64::from(share) * score);
        }
        path.iter_mut().filter(|sum| **sum == 0.0).for_each(|sum| *sum = f64::NAN);
        let size = centre_and_spread(observed(&path)).1;
        path.iter_mut().for_each(|sum| *sum /= size);

        let alone = Self { series: vec![[0.0; TERMS]], shares: vec![0.0], ..Self::default() };
        let (crowd, unrolled) = alone.settle(&[path], spans, &[], rows);
        let crowd = std::array::from_fn(|at| crowd.series[0][at]);
        Self { series: vec![[0.0; TERMS]; scores.len()], crowd, shares, widths: Vec::new() }.settle(
            scores,
            spans,
            &unrolled[0].memories,
            rows,
        )
    }

    fn settle(
        mut self,
        scores: &[Vec<f64>],
        spans: &[Range<usize>],
        crowd: &[[f32; MEMORIES]],
        rows: usize,
    ) -> (Self, Vec<Unrolled>) {
        let steps = spans.iter().map(Range::len).max().unwrap_or(1);
        let run = |this: &Self, series: usize, visit: &mut dyn FnMut([f32; TERMS], f64)| {
            let weights = &this.series[series];
            unroll(
                &scores[series],
                spans,
                weights,
                spreads(weights, &this.crowd, this.shares[series], steps),
                crowd,
                visit,
            )
        };
        // In proportion to a series' share in it, the crowd means the same to all, so they can learn together.
        let gain = |this: &Self, series: usize, term: usize| if term < MEMORIES { 1.0 } else { this.shares[series] };
        for _ in 0..ROUNDS {
            let mut pooled = LeastSquares::new(TERMS);
            let own_fit = |series: usize| {
                let mut cells = LeastSquares::new(TERMS);
                let add = &mut |terms: [f32; TERMS], error| {
                    cells.add(
                        &std::array::from_fn::<_, TERMS, _>(|at| f64::from(terms[at] * gain(&self, series, at))),
                        error,
                    )
                };
                let spreads = run(&self, series, add).spreads;
                // Overlapping windows repeat their rows.
                let weight = (rows as f64 / cells.count.max(1.0)).min(1.0);
                pooled.merge(&cells, weight / mean(spreads.iter().map(|spread| f64::from(spread * spread))));
                let mut fit = LeastSquares::new(TERMS);
                fit.merge(&cells, weight);
                fit
            };
            let fits: Vec<_> = (0..scores.len()).map(own_fit).collect();
            (0..TERMS).for_each(|term| pooled.shrink(term, 0.0, if term == 0 { 0.1 } else { 1.0 }));
            let usual = beyond_chance(&pooled, &[0.0; TERMS]);
            for (series, mut fit) in fits.into_iter().enumerate() {
                usual.iter().enumerate().for_each(|(term, &usual)| fit.shrink(term, usual, ROWS_TO_TRUST));
                let found = beyond_chance(&fit, &usual);
                self.series[series] =
                    stable(std::array::from_fn(|at| found[at] as f32 * gain(&self, series, at)), steps);
            }
        }
        // Larger weights give wider spreads, which ask for larger weights again. The likelihood ends such a spiral.
        let likeliest = |series: usize| {
            let mut best = run(&self, series, &mut |_, _| {});
            loop {
                let kept = self.series[series];
                self.series[series] = kept.map(|weight| RETREAT * weight);
                let tamer = run(&self, series, &mut |_, _| {});
                if tamer.loss(spans) + LEAST_GAIN < best.loss(spans) {
                    best = tamer;
                } else {
                    self.series[series] = kept;
                    return best;
                }
            }
        };
        let unrolled = (0..scores.len()).map(likeliest).collect();
        (self, unrolled)
    }
}

impl Unrolled {
    /// The scores' negative log likelihood, for each cell. Zero with none.
    fn loss(&self, spans: &[Range<usize>]) -> f64 {
        let logs: Vec<_> = self.spreads.iter().map(|spread| f64::from(spread.ln())).collect();
        let cells = spans.iter().flat_map(|span| &logs[..span.len()]).zip(&self.surprises);
        let losses = cells.map(|(log, surprise)| 0.5 * surprise * surprise - log);
        losses.filter(|loss| !loss.is_nan()).sum::<f64>() / self.surprises.len().max(1) as f64
    }
}

/// The fit's weights, as far from `usual` as the evidence goes (James and Stein). The errors have a variance near 1,
/// so chance alone explains about 1 for each term.
fn beyond_chance(fit: &LeastSquares, usual: &[f64]) -> Vec<f64> {
    let moves: Vec<_> = fit.solve().iter().zip(usual).map(|(found, usual)| found - usual).collect();
    let explained: f64 = fit.gram.chunks_exact(TERMS).zip(&moves).map(|(row, weight)| weight * dot(row, &moves)).sum();
    let share = (1.0 - (TERMS as f64 / explained).powi(2)).max(0.0);
    usual.iter().zip(moves).map(|(usual, change)| usual + share * change).collect()
}

/// Scales the weights down until one surprise's effect grows no faster than a trend's would.
fn stable(mut weights: [f32; TERMS], steps: usize) -> [f32; TERMS] {
    let is_tame = |weights: &[f32; TERMS]| {
        echoes(weights).take(steps + 8).zip(1..).all(|(echo, step)| echo.abs() <= 2.0 * step as f32)
    };
    if !weights.iter().all(|weight| weight.is_finite()) {
        return [0.0; TERMS];
    }
    while !is_tame(&weights) {
        weights = weights.map(|weight| 0.99 * weight);
    }
    weights
}

/// What a first surprise of 1 adds to a series' error at each step, its own included.
pub fn echoes(weights: &[f32; TERMS]) -> impl Iterator<Item = f32> {
    (0..).scan([0.0; MEMORIES], move |memories, step| {
        let error =
            f32::from(step == 0) + memories.iter().zip(weights).map(|(memory, weight)| memory * weight).sum::<f32>();
        memories.iter_mut().zip(memory_rates(step)).for_each(|(memory, rate)| *memory += rate * (error - *memory));
        Some(error)
    })
}
