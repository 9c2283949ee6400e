//! What the first stage hands on: for one series and step, a rising map between normal scores and values.

use super::{Calibrated, Zeros};
use crate::statistics::{normal_density, normal_share_below};

#[derive(Clone, Copy, Default)]
pub struct CellMap {
    cell: Calibrated,
    /// For an intermittent series, its correction and the score below which it is zero.
    zeros: Option<(Zeros, f64)>,
    pause: Option<Pause>,
}

/// The scores below `threshold` mean that the series is paused. The rest are stretched to stand for all of a live one's.
#[derive(Clone, Copy)]
struct Pause {
    threshold: f32,
    centre: f32,
    spread: f32,
}

impl CellMap {
    pub(super) fn new(cell: Calibrated, zeros: Option<Zeros>) -> Self {
        Self { cell, zeros: zeros.map(|zeros| (zeros, zeros.threshold(&cell))), pause: None }
    }

    /// A plain normal distribution.
    pub fn normal(mean: f64, spread: f64) -> Self {
        let marginal = super::Marginal { median: mean, slopes: [spread; super::distribution::SLOPES] };
        Self::new(super::Calibration::default().apply(marginal, 0, 1, false), None)
    }

    /// Zero with this chance, and otherwise as before.
    pub(super) fn paused(self, chance: f64) -> Self {
        if chance <= 0.0 {
            return self;
        }
        let nearer = |score: f64, halving: i32| {
            score + (2.0 * 0.5_f64.powi(halving)).copysign(chance - normal_share_below(score))
        };
        let threshold = (0..12).fold(0.0, nearer);
        // The mean and deviation of a normal above the threshold.
        let centre = normal_density(threshold) / normal_share_below(-threshold);
        let spread = (1.0 + threshold * centre - centre * centre).sqrt();
        Self {
            pause: Some(Pause { threshold: threshold as f32, centre: centre as f32, spread: spread as f32 }),
            ..self
        }
    }

    /// For a series whose floor at zero has been moved or switched off.
    pub fn without_zeros(self) -> Self {
        Self { zeros: None, ..self }
    }

    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        match self.pause {
            None => self.live_value(score),
            Some(pause) if score < f64::from(pause.threshold) => 0.0,
            Some(pause) => self.live_value((score - f64::from(pause.centre)) / f64::from(pause.spread)).max(0.0),
        }
    }

    /// Where many scores give the value, a typical one of them.
    pub fn score(&self, value: f64) -> f64 {
        let Some(pause) = self.pause else { return self.live_score(value) };
        let [threshold, centre, spread] = [pause.threshold, pause.centre, pause.spread].map(f64::from);
        if value <= 0.0 {
            (threshold - 0.5).min(0.0)
        } else {
            (centre + spread * self.live_score(value)).max(threshold)
        }
    }

    #[inline]
    fn live_value(&self, score: f64) -> f64 {
        match self.zeros {
            Some((zeros, threshold)) => zeros.value(&self.cell, threshold, score),
            None => self.cell.value(score),
        }
    }

    fn live_score(&self, value: f64) -> f64 {
        match self.zeros {
            Some((_, threshold)) if value <= 0.0 => (threshold - 0.5).min(0.0),
            Some((zeros, threshold)) => self.cell.score(value / zeros.gain).max(threshold),
            None => self.cell.score(value),
        }
    }
}
