//! Calendar features: where a time lies in the day, the week and the year.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::table::{Frequency, civil};

const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;

/// The cycles that the frequency resolves and that the training rows cover at least twice.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Cycles {
    pub daily: bool,
    pub weekly: bool,
    pub yearly: bool,
}

/// The mean length of a step where no times are closed. `None` for a table without dates.
pub fn days_per_step(frequency: Frequency) -> Option<f64> {
    match frequency {
        Frequency::Index => None,
        Frequency::Fixed { milliseconds } => Some(milliseconds as f64 / MILLISECONDS_PER_DAY),
        Frequency::BusinessDay => Some(7.0 / 5.0),
        Frequency::Months(months) => Some(f64::from(months) * 365.25 / 12.0),
    }
}

pub fn is_weekend(time: f64) -> bool {
    civil(time).weekday >= 5
}

impl Cycles {
    /// `open_share` is the share of the frequency's steps that are rows.
    pub fn choose(frequency: Frequency, rows: usize, open_share: f64) -> Self {
        let Some(step) = days_per_step(frequency) else { return Self::default() };
        let shows = |days: f64| 2.0 * step <= days && rows as f64 * step / open_share >= 1.9 * days;
        Self { daily: shows(1.0), weekly: shows(7.0), yearly: shows(365.25) }
    }

    pub fn width(&self) -> usize {
        4 * usize::from(self.daily) + 3 * usize::from(self.weekly) + 2 * usize::from(self.yearly)
    }

    pub fn write(&self, time: f64, terms: &mut Vec<f32>) {
        let at = civil(time);
        let mut wave = |turns: f64| terms.extend([(TAU * turns).sin() as f32, (TAU * turns).cos() as f32]);
        if self.daily {
            wave(at.day_fraction);
            wave(2.0 * at.day_fraction);
        }
        if self.yearly {
            wave(at.year_fraction);
        }
        if self.weekly {
            wave((f64::from(at.weekday) + at.day_fraction) / 7.0);
            terms.push(f32::from(at.weekday >= 5));
        }
    }
}
