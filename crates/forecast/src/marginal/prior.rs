//! What is expected of the candidates besides their probed errors, where those are too few to go by.

use super::candidates::{Evidence, FITTED, PER_SEASON, UNSEASONAL};
use super::skill::{self, weight};
use super::smoothers::Outlook;
use crate::statistics::least;

/// The share taken off the error of all the smoothers together, when no other candidate is clearly better.
const TIE_BREAK: f32 = 0.3;
const FITTED_BONUS: f32 = 0.05;
/// The share taken off the error of a young series' mean. Its few rows cannot show a slope or a wandering level.
const YOUNG_MEAN_BONUS: f32 = 0.25;
/// How fast a level that comes back is trusted to, as the lead grows to a large share of the history.
const SETTLING: f32 = 26.0;
const LARGEST_REACH: f32 = 0.35;
/// A single cycle of a season longer than `SHORT_SEASON` is copied with all its accidents, which adds this share to the error.
const ONE_CYCLE_DOUBT: f32 = 0.6;
const SHORT_SEASON: usize = 24;
/// The share of its distance from the other candidates that counts as a candidate's error.
const STRAY_DOUBT: f32 = 0.2;
/// A series with this many rows is half mature.
const ROWS_TO_MATURE: f32 = 20.0;

/// From 0 to 1: how far the rows up to `last` can tell which candidates are good, and how errors grow with the lead.
pub fn maturity(last: usize) -> f32 {
    let rows = (last + 1) as f32;
    rows * rows / (rows * rows + ROWS_TO_MATURE * ROWS_TO_MATURE)
}

/// What is known when a cell is forecast.
pub struct Prior<'a> {
    pub evidence: &'a [Evidence],
    pub outlook: &'a Outlook,
    pub last: usize,
    pub lead: usize,
    /// As in `Scoring`.
    pub probes_alone: bool,
}

impl Prior<'_> {
    /// Turns the errors that the candidates have made into those to expect of them.
    pub fn weigh(&self, errors: &mut [f32]) {
        if self.probes_alone {
            return errors[..FITTED].fill(f32::MAX);
        }
        errors[Outlook::MEAN] *= 1.0 - YOUNG_MEAN_BONUS * (1.0 - maturity(self.last));
        let far = self.reach().min(LARGEST_REACH) * maturity(self.last);
        let settling = 1.0 / (1.0 + SETTLING * self.outlook.returning_weight() * far * far);
        errors[Outlook::MEAN] *= settling;
        errors[Outlook::RETURNING] *= settling.sqrt();
        errors[..FITTED].iter_mut().for_each(|error| *error *= 1.0 - FITTED_BONUS);
        errors[Outlook::ALL] *= 1.0 - TIE_BREAK * weight((least(errors) + 1e-6) / (errors[Outlook::ALL] + 1e-6));
        for (errors, evidence) in errors[UNSEASONAL..].chunks_exact_mut(PER_SEASON).zip(self.evidence) {
            if evidence.season > SHORT_SEASON {
                let doubt = 1.0 + ONE_CYCLE_DOUBT / evidence.sources.pow(2) as f32;
                errors.iter_mut().for_each(|error| *error *= doubt);
            }
        }
    }

    /// As `skill::mix`, with less trust in a candidate that lies far from the rest.
    pub fn mix(&self, merits: &mut [f32], values: &[f64]) -> f64 {
        let doubt = STRAY_DOUBT / (least(merits) + 1e-6);
        let centre = skill::mix(merits, values);
        if self.probes_alone {
            return centre;
        }
        for (merit, value) in merits.iter_mut().zip(values) {
            let (error, gap) = (1.0 / *merit, doubt * ((value - centre) as f32).abs());
            *merit = (error * error + gap * gap).sqrt().min(1e15);
        }
        skill::mix(merits, values)
    }

    /// How much the smoothers' own idea of their error counts in the unit, beside the probed one.
    /// It is half at the next row, and more where the history holds fewer than ten separate probes.
    pub fn share_of_theory(&self) -> f32 {
        let scarcity = 10.0 * self.reach() / (1.0 + 10.0 * self.reach());
        if self.probes_alone { 0.0 } else { (0.5 + 0.35 * scarcity) * maturity(self.last) }
    }

    fn reach(&self) -> f32 {
        self.lead as f32 / (self.last + 1) as f32
    }
}
