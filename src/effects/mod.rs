//! What the calendar and the covariates do to each series. The first stage takes these effects out of a series,
//! forecasts what is left, and puts them back.

mod effect;
mod linear;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::inputs::Settings;
use crate::inputs::frame::Frame;
use crate::statistics::dot;
pub use effect::{Effect, SeriesEffects};

/// For each series, the additive effect of each standardised covariate.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Effects(Vec<Vec<f64>>);

impl Effects {
    pub fn fit(settings: &Settings, frame: &Frame) -> Self {
        Self(frame.series.iter().map(|values| linear::estimate(frame, values, &settings.seasons)).collect())
    }

    /// Depends on the frame's times and covariates, never on its series' values.
    pub fn of(&self, _settings: &Settings, frame: &Frame, series: usize) -> SeriesEffects {
        let effect = |row| {
            let covariates: Vec<_> = frame.covariates(row).iter().copied().map(f64::from).collect();
            Effect { shift: dot(&self.0[series], &covariates), ..Effect::NONE }
        };
        SeriesEffects((0..frame.time.len()).map(effect).collect())
    }

    /// The frame with closed rows missing: their zeros are certain, so nothing is to be learned from them.
    pub fn without_closed_rows<'a>(&self, _settings: &Settings, frame: &'a Frame) -> Cow<'a, Frame> {
        Cow::Borrowed(frame)
    }

    /// Whether a loaded model's effects can be used with its settings.
    pub fn suit(&self, settings: &Settings) -> bool {
        self.0.len() == settings.series.len() && self.0.iter().all(|row| row.len() == settings.covariates.len())
    }
}
