//! What the marginal network's outputs mean, and the loss on them.
//!
//! The outputs are a logit for each candidate, a shift of the median, and the size of each shape. The labels are the
//! candidates, their priors, the truth and the cell's weight. All are in the cell's unit.

use super::distribution::{Marginal, SLOPES};
use crate::diffusion::lanes::Lanes;
use crate::nn::stack::{Head, Rows};
use crate::wgsl::Source;

/// How strongly an untrained network prefers the candidates that did well so far.
pub const PRIOR_SHARPNESS: f32 = 8.0;
pub const SHIFT_GAIN: f32 = 0.3;
/// A normal's deviation is 1.25 times its mean absolute error.
pub const UNTRAINED_SLOPE: f64 = 1.25;
/// The bound on what goes into `exp`. Sound training stays far within it.
pub const LARGEST_EXPONENT: f32 = 30.0;

/// The outputs that shape a distribution, as changes to its log-slopes: scale, skew, tails and lopsided tails.
pub const SHAPES: [[f32; SLOPES]; 4] = [
    [1.0, 1.0, 1.0, 1.0, 1.0, 1.0],
    [-0.2, -0.5, -0.7, 0.2, 0.5, 0.7],
    [-0.3, 0.0, 0.5, -0.3, 0.0, 0.5],
    [0.3, 0.0, -0.3, -0.3, 0.0, 0.3],
];

/// The trained quantiles: level, normal score and loss weight. Tails weigh more, as their gradients are small.
const QUANTILES: [(f32, f64, f32); 9] = [
    (0.025, -1.96, 1.5),
    (0.08, -1.4051, 1.2),
    (0.2, -0.8416, 1.0),
    (0.35, -0.3853, 1.0),
    (0.5, 0.0, 1.0),
    (0.65, 0.3853, 1.0),
    (0.8, 0.8416, 1.0),
    (0.92, 1.4051, 1.2),
    (0.975, 1.96, 1.5),
];

/// The weighted quantile loss, which approximates the CRPS.
pub struct QuantileHead {
    pub candidates: usize,
    /// The weight of a penalty on the squares of the shift, and of the shapes' variation between cells.
    /// A small table invites both to fit noise.
    pub restraint: f32,
    /// How far each piece of the distribution, at an untrained slope, carries each quantile from the median.
    pub lengths: [[f32; QUANTILES.len()]; SLOPES],
}

/// The median for a block of cells. `shares` receives each candidate's part in it.
pub fn median(outputs: &[Lanes], candidates: &[Lanes], priors: &[Lanes], shares: &mut [Lanes]) -> Lanes {
    let mut top = Lanes::splat(f32::NEG_INFINITY);
    for ((share, &output), &prior) in shares.iter_mut().zip(outputs).zip(priors) {
        *share = output + prior * PRIOR_SHARPNESS;
        top = top.max(*share);
    }
    let mut total = Lanes::ZERO;
    for share in shares.iter_mut() {
        *share = (*share - top).max(Lanes::splat(-LARGEST_EXPONENT)).exp();
        total = total + *share;
    }
    let (scale, mut median) = (Lanes::splat(1.0) / total, outputs[candidates.len()] * SHIFT_GAIN);
    for (share, &candidate) in shares.iter_mut().zip(candidates) {
        *share = *share * scale;
        median = median + *share * candidate;
    }
    median
}

fn weighted_sum(values: &[Lanes], weight: impl Fn(usize) -> f32) -> Lanes {
    values.iter().enumerate().fold(Lanes::ZERO, |sum, (index, &value)| sum + value * weight(index))
}

/// A quantile's cost for each unit that it lies above the truth is the first less the second. Below, it is the second.
pub fn pinball_costs() -> [[f32; QUANTILES.len()]; 2] {
    let scale = 2.0 / QUANTILES.len() as f32;
    [QUANTILES.map(|(_, _, weight)| scale * weight), QUANTILES.map(|(level, _, weight)| scale * weight * level)]
}

impl QuantileHead {
    pub fn new(candidates: usize, restraint: f32) -> Self {
        let lengths = std::array::from_fn(|piece| {
            let slopes = std::array::from_fn(|other| if other == piece { UNTRAINED_SLOPE } else { 0.0 });
            QUANTILES.map(|(_, score, _)| Marginal { median: 0.0, slopes }.value(score) as f32)
        });
        Self { candidates, restraint, lengths }
    }

    fn block_loss(&self, outputs: &[Lanes], labels: &[Lanes], slopes: &mut [Lanes]) -> Lanes {
        let count = self.candidates;
        let (candidates, truth, weight) = (&labels[..count], labels[2 * count], labels[2 * count + 1]);
        let median = median(outputs, candidates, &labels[count..2 * count], &mut slopes[..count]);
        let pieces: [Lanes; SLOPES] = std::array::from_fn(|piece| {
            let log_slope = weighted_sum(&outputs[count + 1..], |shape| SHAPES[shape][piece]);
            log_slope.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT).exp()
        });
        let ([above, below], mut loss) = (pinball_costs(), Lanes::ZERO);
        let by_quantile: [Lanes; QUANTILES.len()] = std::array::from_fn(|quantile| {
            let over = median - truth + weighted_sum(&pieces, |piece| self.lengths[piece][quantile]);
            let slope = (Lanes::splat(above[quantile]).where_positive(over) - below[quantile]) * weight;
            loss = loss + slope * over;
            slope
        });

        let (by_median, mixed) = (weighted_sum(&by_quantile, |_| 1.0), median - outputs[count] * SHIFT_GAIN);
        for (share, &candidate) in slopes.iter_mut().zip(candidates) {
            *share = *share * (candidate - mixed) * by_median;
        }
        slopes[count] = by_median * SHIFT_GAIN;
        let by_piece: [Lanes; SLOPES] = std::array::from_fn(|piece| {
            weighted_sum(&by_quantile, |quantile| self.lengths[piece][quantile]) * pieces[piece]
        });
        for (slope, shape) in slopes[count + 1..].iter_mut().zip(SHAPES) {
            *slope = weighted_sum(&by_piece, |piece| shape[piece]);
        }
        loss
    }

    /// Adds its derivatives to `slopes`.
    fn penalty(&self, outputs: &Rows, slopes: &mut Rows) -> f32 {
        let mut penalty = Lanes::ZERO;
        for column in self.candidates..outputs.width() {
            let (centre, weight) = if column == self.candidates {
                (0.0, self.restraint * SHIFT_GAIN * SHIFT_GAIN)
            } else {
                let total = outputs.blocks().fold(Lanes::ZERO, |sum, block| sum + block[column]).sum();
                (total / outputs.count() as f32, self.restraint)
            };
            for (outputs, slopes) in outputs.blocks().zip(slopes.blocks_mut()) {
                let gap = outputs[column] - centre;
                slopes[column] = slopes[column] + gap * (2.0 * weight);
                penalty = penalty + gap * gap * weight;
            }
        }
        penalty.sum()
    }
}

impl Head for QuantileHead {
    fn labels(&self) -> usize {
        2 * self.candidates + 2
    }

    fn loss(&self, outputs: &Rows, batch: &Rows, training: bool, slopes: &mut Rows) -> f32 {
        let mut loss = 0.0;
        for ((outputs, row), slopes) in outputs.blocks().zip(batch.blocks()).zip(slopes.blocks_mut()) {
            loss += self.block_loss(outputs, &row[row.len() - self.labels()..], slopes).sum();
        }
        if training { loss + self.penalty(outputs, slopes) } else { loss }
    }

    fn wgsl(&self) -> Source {
        let [above, below] = pinball_costs();
        Source::default()
            .counts(&[("CANDIDATES", self.candidates), ("SHAPE_COUNT", SHAPES.len())])
            .counts(&[("PIECES", SLOPES), ("QUANTILES", QUANTILES.len())])
            .numbers(&[("PRIOR_SHARPNESS", PRIOR_SHARPNESS), ("SHIFT_GAIN", SHIFT_GAIN)])
            .numbers(&[("LARGEST_EXPONENT", LARGEST_EXPONENT), ("RESTRAINT", self.restraint)])
            .list("SHAPES", "f32", SHAPES.as_flattened())
            .list("LENGTHS", "f32", self.lengths.as_flattened())
            .list("ABOVE", "f32", &above)
            .list("BELOW", "f32", &below)
            .text(include_str!("head.wgsl"))
    }
}
