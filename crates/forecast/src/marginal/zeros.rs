//! Intermittent series. A few straight pieces cannot follow the jump from zero to a sale, so held-out
//! cells set where the jump lies and how large the sales are.

use serde::{Deserialize, Serialize};

use super::Calibrated;
use crate::statistics::{mean, normal_density, normal_share_below};

/// A non-negative series with at least this share of zeros is intermittent.
const LEAST_ZERO_SHARE: f64 = 0.2;
const CELLS_USED: usize = 1500;
/// The rows at which a series' own correction counts as much as that of all intermittent series.
const ROWS_TO_TRUST: f64 = 150.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Zeros {
    /// Added to the score below which a value is zero.
    pub shift: f64,
    /// Multiplies the other values.
    pub gain: f64,
}

impl Zeros {
    /// The score below which the cell is zero.
    pub fn threshold(&self, cell: &Calibrated) -> f64 {
        cell.score(if cell.whole { 0.5 } else { 0.0 }) + self.shift
    }

    #[inline]
    pub fn value(&self, cell: &Calibrated, threshold: f64, score: f64) -> f64 {
        if score < threshold { 0.0 } else { (self.gain * cell.value(score)).max(f64::from(cell.whole)) }
    }

    /// `held_out` gives each series' cells with their true values, and none for a series that can be negative.
    pub fn fit(held_out: impl Iterator<Item = Vec<(Calibrated, f64)>>, distinct_rows: usize) -> Vec<Option<Self>> {
        let intermittent: Vec<_> =
            held_out.map(|cells| (zero_share(&cells) >= LEAST_ZERO_SHARE).then_some(cells)).collect();
        let all: Vec<_> = intermittent.iter().flatten().flatten().copied().collect();
        let pooled = Self::matching(&all, 8 * CELLS_USED);
        let blended = |cells: &Vec<(Calibrated, f64)>| {
            // Cells that are all zero say nothing of the size of a sale.
            let rows = if zero_share(cells) < 1.0 { cells.len().min(distinct_rows) as f64 } else { 0.0 };
            let own = Self::matching(cells, CELLS_USED);
            let blend = |pooled: f64, own: f64| pooled + (own - pooled) * rows / (rows + ROWS_TO_TRUST);
            Self { shift: blend(pooled.shift, own.shift), gain: blend(pooled.gain, own.gain) }
        };
        intermittent.iter().map(|cells| cells.as_ref().map(blended)).collect()
    }

    /// The correction under which the cells' share of zeros and mean are the true ones.
    fn matching(cells: &[(Calibrated, f64)], most: usize) -> Self {
        let mut zeros = Self { shift: 0.0, gain: 1.0 };
        if cells.is_empty() {
            return zeros;
        }
        // An odd stride does not fall in step with the usual horizons.
        let sample = || cells.iter().step_by(cells.len().div_ceil(most) | 1).map(|(cell, _)| cell);
        let thresholds: Vec<_> = sample().map(|cell| zeros.threshold(cell)).collect();
        let wanted = zero_share(cells);
        for halving in 0..9 {
            let found = mean(thresholds.iter().map(|threshold| normal_share_below(threshold + zeros.shift)));
            zeros.shift += 0.75_f64.copysign(wanted - found) / f64::from(1 << halving);
        }

        // A cell's mean, by the midpoint rule over the scores above its threshold.
        const POINTS: usize = 16;
        let expected = mean(sample().zip(&thresholds).map(|(cell, threshold)| {
            let start = (threshold + zeros.shift).clamp(-4.0, 3.9);
            let width = (4.0 - start) / POINTS as f64;
            let scores = (0..POINTS).map(|point| start + width * (point as f64 + 0.5));
            scores.map(|score| zeros.value(cell, start, score) * normal_density(score) * width).sum::<f64>()
        }));
        let gain = mean(cells.iter().map(|(_, truth)| *truth)) / expected;
        Self { gain: if gain.is_finite() { gain.clamp(0.4, 4.0) } else { 1.0 }, ..zeros }
    }
}

fn zero_share(cells: &[(Calibrated, f64)]) -> f64 {
    mean(cells.iter().map(|(_, truth)| f64::from(*truth == 0.0)))
}
