//! Factors that many series share, by principal axes. Subspace iteration never forms the matrix of all pairs.

use crate::statistics::related::{add_scaled, product};

const LEAST_OWN_VARIANCE: f32 = 0.002;
/// Multiplications that the iteration may spend.
const EFFORT: usize = 60_000_000;

pub struct Factor {
    /// Each series' correlation with it.
    pub loadings: Vec<f32>,
    /// The sum of the squared loadings.
    pub strength: f32,
}

/// Up to `most` factors of unit-length columns, strongest first. `rows` counts the independent rows among their cells.
pub fn principal_axes(columns: &[Vec<f32>], most: usize, rows: usize) -> Vec<Factor> {
    let lengths: Vec<_> = columns.iter().map(|column| product(column, column)).collect();
    let present = lengths.iter().filter(|length| **length > 0.0).count();
    let cells = columns.first().map_or(0, Vec::len);
    // Single rows are a start that depends on neither the columns' order nor a seed.
    let start = |axis: usize| {
        let first = f32::from(axis == 0) / (cells as f32).sqrt();
        columns
            .iter()
            .zip(&lengths)
            .map(|(column, length)| column[cells * (axis + 1) / (most + 1)] + first * length)
            .collect()
    };
    let mut axes: Vec<Vec<f32>> = (0..most.min(present.saturating_sub(1))).map(start).collect();

    let crowding = present as f32 / rows.max(1) as f32;
    let chance = crowding + 2.0 * crowding.sqrt();
    let mut factors = Vec::new();
    for round in 0..(EFFORT / (2 * axes.len() * present * cells).max(1)).clamp(10, 40) {
        let shared: Vec<_> = (0..columns.len()).map(|series| shared_variance(&factors, series)).collect();
        let strengths = refine(&mut axes, columns, &shared);
        // One that moves most series the same way needs less evidence: even a weak one matters to their total.
        let is_common = |at: usize| axes[at].iter().sum::<f32>().powi(2) > 0.6 * present as f32;
        let is_kept = |at: usize| round >= 4 && strengths[at] > chance * if is_common(at) { 0.7 } else { 1.15 };
        let factor = |at: usize| Factor {
            loadings: axes[at].iter().map(|weight| weight * strengths[at].sqrt()).collect(),
            strength: strengths[at],
        };
        factors = (0..axes.len()).filter(|&at| is_kept(at)).map(factor).collect();
        leave_own_variance(&mut factors, columns.len());
    }
    factors
}

pub fn shared_variance(factors: &[Factor], series: usize) -> f32 {
    shared_covariance(factors, series, series)
}

pub fn shared_covariance(factors: &[Factor], a: usize, b: usize) -> f32 {
    factors.iter().map(|factor| factor.loadings[a] * factor.loadings[b]).sum()
}

fn leave_own_variance(factors: &mut [Factor], count: usize) {
    for series in 0..count {
        let shrink = ((1.0 - LEAST_OWN_VARIANCE) / shared_variance(factors, series).max(0.5)).sqrt().min(1.0);
        factors.iter_mut().for_each(|factor| factor.loadings[series] *= shrink);
    }
}

/// One round of orthogonal iteration on the correlations, with `shared` on the diagonal. Gives the eigenvalues.
fn refine(axes: &mut [Vec<f32>], columns: &[Vec<f32>], shared: &[f32]) -> Vec<f32> {
    let mut strengths = Vec::new();
    for at in 0..axes.len() {
        let combined = combine(columns, &axes[at]);
        // The matrix is shifted up by 1, so that no negative eigenvalue can win.
        let parts = columns.iter().zip(shared).zip(&axes[at]);
        let mut next: Vec<_> =
            parts.map(|((column, shared), weight)| product(column, &combined) + shared * weight).collect();
        strengths.push(product(&next, &axes[at]) - 1.0);
        for other in &axes[..at] {
            let overlap = product(&next, other);
            add_scaled(&mut next, -overlap, other);
        }
        axes[at] = normalised(next);
    }
    strengths
}

pub fn combine(columns: &[Vec<f32>], weights: &[f32]) -> Vec<f32> {
    let mut sum = vec![0.0; columns[0].len()];
    columns.iter().zip(weights).for_each(|(column, &weight)| add_scaled(&mut sum, weight, column));
    sum
}

pub fn normalised(mut values: Vec<f32>) -> Vec<f32> {
    let length = product(&values, &values).sqrt().max(1e-12);
    values.iter_mut().for_each(|value| *value /= length);
    values
}
