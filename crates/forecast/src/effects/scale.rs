//! The scale on which a series' effects add up.

use serde::{Deserialize, Serialize};

use super::effect::Effect;
use crate::statistics::{mean, observed};

/// A series is sparse if more than this share of its sales come straight after a zero.
const MOST_RETURNS: f64 = 0.1;
/// On the log scale, so that no sum of effects can overflow.
const LARGEST_EFFECT: f64 = 6.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scale {
    /// Effects multiply. Zeros are left out of the fit.
    #[default]
    Log,
    /// For sparse demand: effects are shares of this usual level, and are applied as gains so that zeros stay zeros.
    Share(f64),
    /// Effects are amounts, in this unit.
    Amount(f64),
}

impl Scale {
    /// Zeros that come in long runs or with the season are closed times, and do not make a series sparse.
    pub fn of(values: &[f64], season: usize) -> Self {
        if observed(values).any(|value| value < 0.0) {
            return Self::amount(values);
        }
        let returns = |lag: usize| {
            let pairs = values.iter().zip(values.iter().skip(lag));
            mean(pairs.filter(|(_, now)| **now > 0.0).map(|(before, _)| f64::from(*before == 0.0)))
        };
        if returns(1).min(returns(season.max(1))) > MOST_RETURNS { Self::Share(usual_size(values)) } else { Self::Log }
    }

    pub fn amount(values: &[f64]) -> Self {
        Self::Amount(usual_size(values))
    }

    pub fn is_amount(self) -> bool {
        matches!(self, Self::Amount(_))
    }

    /// Sparse demand's spikes are its signal, and must not be played down as outliers.
    pub fn has_outliers(self) -> bool {
        !matches!(self, Self::Share(_))
    }

    pub fn transform(self, values: &[f64]) -> Vec<f64> {
        let unit = if let Self::Amount(unit) | Self::Share(unit) = self { unit } else { usual_size(values) };
        let scaled = |&value: &f64| match self {
            Self::Log if value > 0.0 => (value / unit).ln(),
            Self::Log => f64::NAN,
            _ => value / unit,
        };
        values.iter().map(scaled).collect()
    }

    /// From the sum of a row's effects on this scale, and its standard deviation.
    pub fn effect(self, size: f64, doubt: f64) -> Effect {
        if !size.is_finite() {
            return Effect::NONE;
        }
        let gain = match self {
            Self::Amount(unit) => return Effect { shift: size * unit, shift_doubt: doubt * unit, ..Effect::NONE },
            Self::Log => size.clamp(-LARGEST_EFFECT, LARGEST_EFFECT).exp(),
            Self::Share(_) => (1.0 + size).max(0.1),
        };
        let share = if self == Self::Log { doubt } else { doubt / gain };
        Effect { gain, gain_doubt: share.min(0.6), ..Effect::NONE }
    }
}

fn usual_size(values: &[f64]) -> f64 {
    Some(mean(observed(values).map(f64::abs))).filter(|size| size.is_normal()).unwrap_or(1.0)
}
