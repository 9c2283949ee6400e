//! What the first stage hands on: for one series and step, a rising map between normal scores and values.

use super::{Calibrated, Zeros};

/// The other readings of a series' history, at one step. A path has one draw between 0 and 1 for all its steps, so it
/// keeps to a reading until the chance of that runs out, and its total is right.
#[derive(Clone, Copy, Default)]
pub struct Rivals {
    /// The chance that the series is stopped, which the lowest draws get.
    pub stopped: f32,
    /// The chance that it is at another level, `gain × value + lift`, which the highest draws get.
    pub shifted: f32,
    pub gain: f64,
    pub lift: f64,
    /// The row of the latest event. Series whose events began together share their draws.
    pub since: Option<u32>,
}

/// The draw that stands for the likeliest reading.
const MIDDLE: f32 = 0.5;

#[derive(Clone, Copy, Default)]
pub struct CellMap {
    cell: Calibrated,
    /// For an intermittent series, its correction and the score below which it is zero.
    zeros: Option<(Zeros, f64)>,
    pub rivals: Rivals,
}

impl CellMap {
    pub(super) fn new(cell: Calibrated, zeros: Option<Zeros>, rivals: Rivals) -> Self {
        Self { cell, zeros: zeros.map(|zeros| (zeros, zeros.threshold(&cell))), rivals }
    }

    /// A plain normal distribution in this one's place.
    pub fn normal(&self, mean: f64, spread: f64) -> Self {
        let marginal = super::Marginal { median: mean, slopes: [spread; super::distribution::SLOPES] };
        Self::new(super::Calibration::default().apply(marginal, 0, 1, false), None, self.rivals)
    }

    /// A strictly rising map from scores to values in this one's place.
    pub(crate) fn through(&self, value: impl Fn(f64) -> f64) -> Self {
        Self::new(Calibrated::through(value, self.cell.whole), None, self.rivals)
    }

    /// For a series whose floor at zero has been moved or switched off.
    pub fn without_zeros(self) -> Self {
        Self { zeros: None, ..self }
    }

    /// Under the reading that the first stage worked on, whatever its rivals' chances.
    pub fn steadied(self) -> Self {
        Self { rivals: Rivals::default(), ..self }
    }

    /// Under the likeliest reading.
    #[inline]
    pub fn value(&self, score: f64) -> f64 {
        self.value_for(score, MIDDLE)
    }

    #[inline]
    pub fn value_for(&self, score: f64, draw: f32) -> f64 {
        let value = match self.zeros {
            _ if draw < self.rivals.stopped => return 0.0,
            Some((zeros, threshold)) => zeros.value(&self.cell, threshold, score),
            None => self.cell.value(score),
        };
        if 1.0 - draw < self.rivals.shifted { self.rivals.gain * value + self.rivals.lift } else { value }
    }

    /// Where many scores give the value, a typical one of them.
    pub fn score(&self, value: f64) -> f64 {
        let value = if self.rivals.shifted > MIDDLE { (value - self.rivals.lift) / self.rivals.gain } else { value };
        match self.zeros {
            _ if value == 0.0 && self.rivals.stopped > 0.0 => 0.0,
            Some((_, threshold)) if value <= 0.0 => (threshold - 0.5).min(0.0),
            Some((zeros, threshold)) => self.cell.score(value / zeros.gain).max(threshold),
            None => self.cell.score(value),
        }
    }
}
