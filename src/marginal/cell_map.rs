//! What the first stage hands on: for one series and step, a rising map between normal scores and values.

use super::{Calibrated, Zeros};

#[derive(Clone, Copy, Default)]
pub struct CellMap {
    cell: Calibrated,
    /// For an intermittent series, its correction and the score below which it is zero.
    zeros: Option<(Zeros, f64)>,
}

impl CellMap {
    pub(super) fn new(cell: Calibrated, zeros: Option<Zeros>) -> Self {
        Self { cell, zeros: zeros.map(|zeros| (zeros, zeros.threshold(&cell))) }
    }

    /// For a series whose floor at zero has been moved or switched off.
    pub fn without_zeros(self) -> Self {
        Self { zeros: None, ..self }
    }

    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        match self.zeros {
            Some((zeros, threshold)) => zeros.value(&self.cell, threshold, score),
            None => self.cell.value(score),
        }
    }

    /// Where many scores give the value, a typical one of them.
    pub fn score(&self, value: f64) -> f64 {
        match self.zeros {
            Some((_, threshold)) if value <= 0.0 => (threshold - 0.5).min(0.0),
            Some((zeros, threshold)) => self.cell.score(value / zeros.gain).max(threshold),
            None => self.cell.score(value),
        }
    }
}
