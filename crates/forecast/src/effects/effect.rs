//! The form in which the first stage meets effects: for one series, a gain and a shift on each row.

use crate::statistics::observed;

/// Dividing by a smaller gain than this would blow up a row's noise.
const LEAST_TELLING_GAIN: f64 = 0.1;
/// Bounds a feature that saved networks read, so it must not change.
const LEAST_FEATURE_GAIN: f64 = 0.3;

/// A row's value is `gain × plain + shift`, where `plain` is what an ordinary row would have had.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effect {
    /// Zero on a closed row.
    pub gain: f64,
    pub shift: f64,
    /// How poorly the gain is known, as a share of it.
    pub gain_doubt: f64,
    /// How poorly the shift is known, in the series' units.
    pub shift_doubt: f64,
    /// Whether the row says nothing of the series' level.
    pub silent: bool,
    /// The yearly pattern's part in the gain. A low season scales the noise too, so its rows still show the level.
    pub season: f64,
    /// How noisy this time of year is, over the average.
    pub noise: f64,
}

impl Effect {
    pub const NONE: Self =
        Self { gain: 1.0, shift: 0.0, gain_doubt: 0.0, shift_doubt: 0.0, silent: false, season: 1.0, noise: 1.0 };

    /// NaN for a row that says nothing of the level.
    pub fn remove(&self, value: f64) -> f64 {
        if self.silent || self.gain < LEAST_TELLING_GAIN * self.season.min(1.0) {
            f64::NAN
        } else {
            (value - self.shift) / self.gain
        }
    }

    pub fn restore(&self, plain: f64) -> f64 {
        self.gain * plain + self.shift
    }

    /// What a plain spread becomes. A closed row keeps a sliver, so that it is safe to divide by.
    pub fn restore_spread(&self, plain: f64) -> f64 {
        self.gain.max(1e-9) * plain
    }

    /// How far this effect moves a plain value from where an earlier row's would, in plain units.
    pub fn change_since(&self, earlier: &Self, plain: f64) -> f64 {
        (self.restore(plain) - earlier.restore(plain)) / self.gain.max(LEAST_FEATURE_GAIN)
    }

    /// The standard deviation that a forecast with this median gains from the effect being poorly known.
    pub fn doubt(&self, median: f64) -> f64 {
        (self.gain_doubt * median).hypot(self.shift_doubt)
    }
}

/// One series' effects on every row of a frame, past and future. Empty for a series that has none.
#[derive(Clone, Debug)]
pub struct SeriesEffects {
    pub(super) rows: Vec<Effect>,
    /// How poorly the yearly pattern is known, which counts only for a row far from the history's last.
    pub yearly_error: Effect,
}

impl Default for SeriesEffects {
    fn default() -> Self {
        Self { rows: Vec::new(), yearly_error: Effect::NONE }
    }
}

impl SeriesEffects {
    #[inline]
    pub fn at(&self, row: usize) -> &Effect {
        self.rows.get(row).unwrap_or(&Effect::NONE)
    }

    /// The series as it would have been on ordinary rows. One with only silent rows is left as it is.
    pub fn remove(&self, values: &[f64]) -> Vec<f64> {
        let plain: Vec<_> = values.iter().enumerate().map(|(row, &value)| self.at(row).remove(value)).collect();
        if observed(&plain).next().is_some() { plain } else { values.to_vec() }
    }
}
