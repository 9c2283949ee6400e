//! One cell's distribution, as a rising, piecewise-linear map from a standard-normal score to a value.

use bytemuck::{Pod, Zeroable};

/// The pieces on each side of the median, as ranges of the score's size.
const PIECES: [(f64, f64); 3] = [(0.0, 0.7), (0.7, 1.5), (1.5, f64::INFINITY)];
/// The lower pieces from the median outwards, then the upper ones.
pub const SLOPES: usize = 2 * PIECES.len();

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Marginal {
    pub median: f64,
    pub slopes: [f64; SLOPES],
}

impl Marginal {
    /// The one that meets a rising map at the ends of its pieces, and at the score `far` on each side.
    pub(super) fn through(value: impl Fn(f64) -> f64, far: f64) -> Self {
        let slope = |index: usize| {
            let (side, (start, end)) = (if index < PIECES.len() { -1.0 } else { 1.0 }, PIECES[index % PIECES.len()]);
            side * (value(side * end.min(far)) - value(side * start)) / (end.min(far) - start)
        };
        Self { median: value(0.0), slopes: std::array::from_fn(slope) }
    }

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

    /// Times a gain, and at least as wide as a log-normal with this log standard deviation.
    pub fn grown(self, gain: f64, deviation: f64) -> Self {
        let slope = |piece: usize| {
            let middle = (PIECES[piece % PIECES.len()].0 + 0.4).copysign(piece as f64 - 2.5);
            gain * self.slopes[piece].max(self.median * deviation * (deviation * middle).exp())
        };
        Self { median: gain * self.median, slopes: std::array::from_fn(slope) }
    }

    fn side(&self, sign: f64) -> &[f64] {
        &self.slopes[if sign < 0.0 { 0 } else { PIECES.len() }..][..PIECES.len()]
    }
}
