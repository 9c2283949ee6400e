//! The published model: context-mean scaling, one encoder over all series, and a convolutional score network.

mod network;

use serde::{Deserialize, Serialize};

use crate::inputs::Settings;
use crate::inputs::cycles::days_per_step;
use crate::inputs::frame::Frame;
use crate::statistics::{mean, observed};
use crate::table::Frequency;
pub use network::{Block, CHANNELS, LEAK, PaperNetwork, TAPS};

/// Standardised values are cut off here, in the encoder's inputs and in training.
pub const LARGEST_VALUE: f32 = 20.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Paper {
    pub lags: Vec<usize>,
    /// The rows before an origin that set the scale and warm the encoder up.
    pub context: usize,
    pub scalers: Vec<Scaler>,
    /// The fixed random frequencies of the noise embedding.
    pub fourier: Vec<f32>,
    #[serde(skip)]
    pub weights: Vec<f32>,
}

/// A value is divided by its context's mean size, and that ratio is standardised.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Scaler {
    /// The series' mean size in training, which floors the scale of a quiet context.
    pub usual_size: f64,
    pub centre: f64,
    pub spread: f64,
}

impl Scaler {
    /// The scale of the `context` rows before `origin`, or of the latest ones that are not all missing.
    pub fn scale(&self, values: &[f64], origin: usize, context: usize) -> f64 {
        let end = values[..origin].iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1);
        let size = mean(observed(&values[end.saturating_sub(context)..end]).map(f64::abs));
        if size.is_nan() { self.usual_size } else { size.max(0.1 * self.usual_size) }
    }

    /// NaN stays NaN.
    pub fn standardise(&self, value: f64, scale: f64) -> f32 {
        (((value / scale - self.centre) / self.spread) as f32).clamp(-LARGEST_VALUE, LARGEST_VALUE)
    }

    pub fn restore(&self, standardised: f32, scale: f64) -> f64 {
        (f64::from(standardised) * self.spread + self.centre) * scale
    }
}

/// The usual lags for business days and days, and else the last step and each season.
pub fn usual_lags(settings: &Settings, rows: usize) -> Vec<usize> {
    let mut lags = match settings.frequency {
        Frequency::BusinessDay => vec![1, 2],
        frequency if days_per_step(frequency) == Some(1.0) && settings.closed.week.is_none() => vec![1, 7, 14],
        _ => std::iter::once(1).chain(settings.seasons.iter().copied().take(2)).collect(),
    };
    lags.retain(|&lag| lag == 1 || 3 * lag <= rows);
    lags
}

impl Paper {
    pub fn scales(&self, frame: &Frame, origin: usize) -> Vec<f64> {
        self.scalers
            .iter()
            .zip(&frame.series)
            .map(|(scaler, values)| scaler.scale(values, origin, self.context))
            .collect()
    }

    /// Appends every series' standardised value at a row. A missing one gets the value `missing`.
    pub fn write_row(&self, frame: &Frame, scales: &[f64], row: Option<usize>, missing: f32, out: &mut Vec<f32>) {
        out.extend(self.scalers.iter().zip(&frame.series).zip(scales).map(|((scaler, values), &scale)| {
            row.map(|row| scaler.standardise(values[row], scale)).filter(|value| !value.is_nan()).unwrap_or(missing)
        }));
    }

    /// Appends the encoder's input for a row, from the rows before `known`. Any other lag, and a missing one,
    /// reads as the usual value.
    pub fn write_inputs(&self, frame: &Frame, scales: &[f64], row: usize, known: usize, out: &mut Vec<f32>) {
        self.lags
            .iter()
            .for_each(|&lag| self.write_row(frame, scales, row.checked_sub(lag).filter(|&row| row < known), 0.0, out));
        out.extend(frame.calendar(row).iter().chain(frame.covariates(row)).chain(frame.holiday(row)));
    }
}
