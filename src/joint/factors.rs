//! What the series have in common: a few shared factors, plus a part of each series' own.
//!
//! The SDE runs on the factors and own parts, which are close to independent. Left to a few solver steps,
//! a strong common factor comes out too narrow, and with it every total over series.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::compute::Rng;
use crate::statistics::{centre_and_spread, dot, mean, observed};

pub const MOST_FACTORS: usize = 6;
const LEAST_OWN_VARIANCE: f64 = 0.002;

/// `loadings[factor][series]`. A series' squared loadings and own variance add up to 1.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Factors {
    pub loadings: Vec<Vec<f64>>,
}

impl Factors {
    pub fn own_variance(&self, series: usize) -> f64 {
        (1.0 - self.loadings.iter().map(|factor| factor[series].powi(2)).sum::<f64>()).max(0.0)
    }

    /// Principal-axis factoring by subspace iteration, which never forms the matrix of all pairs.
    /// `scores` has one equally long column for each series, worth `independent` independent rows.
    /// Also returns the latent columns: the factors, then the own parts.
    pub fn fit(scores: &[Vec<f64>], independent: usize, rng: &mut Rng) -> (Self, Vec<Vec<f64>>) {
        let columns: Vec<_> = scores.iter().map(|column| unit_length(column)).collect();
        let present: Vec<_> =
            (0..columns.len()).filter(|&series| dot(&columns[series], &columns[series]) > 0.0).collect();
        let cells = present.len() * columns.first().map_or(0, Vec::len);
        let mut directions = vec![vec![0.0; columns.len()]; present.len().saturating_sub(1).min(MOST_FACTORS)];
        for direction in &mut directions {
            present.iter().for_each(|&series| direction[series] = rng.random_range(-1.0..1.0));
        }

        // Chance alone gives eigenvalues up to this size.
        let crowding = present.len() as f64 / independent.max(1) as f64;
        let chance = 0.5 * (crowding + 2.0 * crowding.sqrt());
        let mut factors = Self::default();
        let mut kept = Vec::new();
        for round in 0..(4_000_000 / cells.max(1)).clamp(12, 80) {
            let shared: Vec<_> = (0..columns.len()).map(|series| 1.0 - factors.own_variance(series)).collect();
            let strengths = refine(&mut directions, &columns, &shared);
            // The first is kept in any case, because even a weak one matters to a total over many series.
            kept = (0..directions.len())
                .filter(|&at| round >= 4 && strengths[at] > if at == 0 { 0.0 } else { chance })
                .collect();
            let scaled = |&at: &usize| directions[at].iter().map(|weight| weight * strengths[at].sqrt()).collect();
            factors = Self { loadings: kept.iter().map(scaled).collect() };
            factors.leave_own_variance();
        }
        let directions: Vec<_> = kept.iter().map(|&at| &directions[at][..]).collect();
        let latents = factors.separate(&directions, scores, columns);
        (factors, latents)
    }

    fn leave_own_variance(&mut self) {
        for series in 0..self.loadings.first().map_or(0, Vec::len) {
            let shared: f64 = self.loadings.iter().map(|factor| factor[series].powi(2)).sum();
            let shrink = ((1.0 - LEAST_OWN_VARIANCE) / shared).sqrt().min(1.0);
            self.loadings.iter_mut().for_each(|factor| factor[series] *= shrink);
        }
    }

    /// Whitens along each factor, so an own part is simply the series itself where the factors are weak.
    fn separate(&self, directions: &[&[f64]], scores: &[Vec<f64>], mut own: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let mut latents = Vec::new();
        for direction in directions {
            let factor = combine(&own, direction);
            let own_share: f64 =
                direction.iter().enumerate().map(|(series, weight)| weight * weight * self.own_variance(series)).sum();
            let removed = 1.0 - (own_share / dot(&factor, &factor).max(1e-12)).sqrt().min(1.0);
            for (column, weight) in own.iter_mut().zip(*direction) {
                column.iter_mut().zip(&factor).for_each(|(value, factor)| *value -= removed * weight * factor);
            }
            latents.push(factor.iter().map(|&value| if value == 0.0 { f64::NAN } else { value }).collect::<Vec<_>>());
        }
        for (mut column, scores) in own.into_iter().zip(scores) {
            column.iter_mut().zip(scores).filter(|(_, score)| score.is_nan()).for_each(|(value, _)| *value = f64::NAN);
            latents.push(column);
        }
        for column in &mut latents {
            let (centre, spread) = centre_and_spread(observed(column));
            column.iter_mut().for_each(|value| *value = (*value - centre) / spread);
        }
        latents
    }
}

/// One round of orthogonal iteration on the correlations, with `shared` on the diagonal. Gives the eigenvalues.
fn refine(directions: &mut [Vec<f64>], columns: &[Vec<f64>], shared: &[f64]) -> Vec<f64> {
    let mut strengths = Vec::new();
    for at in 0..directions.len() {
        let (earlier, rest) = directions.split_at_mut(at);
        let direction = &mut rest[0];
        let combined = combine(columns, direction);
        // The matrix is shifted up by 1, so that no negative eigenvalue can win.
        let product = columns.iter().zip(shared).zip(&*direction);
        let mut next: Vec<_> =
            product.map(|((column, shared), weight)| dot(column, &combined) + shared * weight).collect();
        strengths.push(dot(&next, direction) - 1.0);
        for other in earlier {
            let overlap = dot(&next, other);
            next.iter_mut().zip(other).for_each(|(weight, other)| *weight -= overlap * *other);
        }
        let length = dot(&next, &next).sqrt().max(1e-12);
        *direction = next.iter().map(|weight| weight / length).collect();
    }
    strengths
}

fn combine(columns: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; columns[0].len()];
    for (column, weight) in columns.iter().zip(weights) {
        sum.iter_mut().zip(column).for_each(|(sum, value)| *sum += weight * value);
    }
    sum
}

/// Centred and scaled to length 1, with gaps as zeros.
fn unit_length(column: &[f64]) -> Vec<f64> {
    let centre = mean(observed(column));
    let centred: Vec<_> = column.iter().map(|value| if value.is_nan() { 0.0 } else { value - centre }).collect();
    let length = dot(&centred, &centred).sqrt().max(1e-12);
    centred.iter().map(|value| value / length).collect()
}
