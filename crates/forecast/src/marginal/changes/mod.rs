//! Finds where a series' past is not like its present, and makes it so.
//!
//! Rows from before a launch, from a closure or from a one-off shock are left out, and rows from before a shift are
//! moved to the new level. Everything after this step can then learn from the whole history alike.

mod jumps;
mod notes;
mod pauses;
mod timeline;

use std::ops::Range;

use super::Calibrated;
use super::prior::maturity;
use crate::effects::Effect;
use crate::statistics::{mean, observed};
use jumps::Jump;
pub use notes::notes;
pub use timeline::Timeline;

/// The rows after which the candidates' measured errors are mostly those since a change.
const ROWS_TO_ADAPT: f64 = 100.0;
const FLATTERY: f64 = 0.5;
/// After a launch, a share of the level. It falls with the root of the rows since.
const UNSETTLED: f64 = 0.2;

#[derive(Default)]
pub struct Changes {
    pauses: Vec<Range<usize>>,
    jumps: Vec<Jump>,
    /// From the series' first row with a value to its last.
    span: Range<usize>,
}

/// What the latest change leaves unknown.
#[derive(Clone, Copy, Default)]
pub struct Doubt {
    /// The rows since the change.
    age: f64,
    /// Added to the spread, as a share of it.
    widening: f64,
    /// From the forecast to the level that the series had before, or has just strayed to.
    other_level: f64,
    latest: f64,
    /// A deviation that is added to the spread, however calm a launch's first rows were.
    pub unsettled: f64,
    pub is_stray: bool,
}

impl Changes {
    pub fn find(values: &[f64], timeline: &Timeline) -> Self {
        let Some(last) = values.iter().rposition(|value| !value.is_nan()) else { return Self::default() };
        let first = values.iter().position(|value| !value.is_nan()).unwrap_or(0);
        let pauses =
            if observed(values).all(|value| value >= 0.0) { pauses::find(values, timeline) } else { Vec::new() };
        let mut changes = Self { pauses, jumps: Vec::new(), span: first..last + 1 };
        changes.jumps = jumps::find(&changes.steadied(&values[..=last]), timeline);
        if values[last] != 0.0 && observed(&values[..last]).all(|value| value == 0.0) && last >= first + 8 {
            changes.jumps.push(Jump::Stray { row: last, size: values[last] });
        }
        changes
    }

    pub fn is_empty(&self) -> bool {
        self.pauses.is_empty() && self.jumps.is_empty()
    }

    /// Forgets the changes whose rows something else explains.
    pub fn without_explained(mut self, is_explained: impl Fn(Range<usize>) -> bool) -> Self {
        self.pauses.retain(|pause| pause.start == self.span.start || !is_explained(pause.clone()));
        self.jumps.retain(|jump| !is_explained(jump.rows(self.span.end)));
        self
    }

    /// The series as if it had always been as it is now.
    pub fn steadied(&self, values: &[f64]) -> Vec<f64> {
        let mut values = values.to_vec();
        let floor = if observed(&values).all(|value| value >= 0.0) { 0.0 } else { f64::MIN };
        self.pauses.iter().for_each(|pause| values[pause.clone()].fill(f64::NAN));
        for jump in &self.jumps {
            match *jump {
                Jump::Shock(ref rows) => values[rows.clone()].fill(f64::NAN),
                Jump::Shift { row, gain, lift, .. } => {
                    // The zeros of a series that is never negative are closed days, at any level.
                    let moved = values[..row].iter_mut().filter(|value| **value > floor);
                    moved.for_each(|value| *value = (gain * *value + lift).max(floor));
                }
                Jump::Stray { .. } => {}
            }
        }
        values
    }

    /// The chance that the series is paused on each of these rows, which come after its last.
    pub fn chances_of_pause(&self, targets: Range<usize>, timeline: &Timeline) -> Vec<f64> {
        if self.pauses.is_empty() {
            return vec![0.0; targets.len()];
        }
        pauses::chances(&self.pauses, &self.span, targets, timeline)
    }

    /// `steadied` is the result of that method.
    pub fn doubt(&self, steadied: &[f64]) -> Doubt {
        let resumed = self.pauses.iter().rfind(|pause| pause.end < self.span.end).map(|pause| {
            let is_launch = pause.start == self.span.start;
            (pause.end, if is_launch { -mean(observed(steadied)) } else { 0.0 }, false)
        });
        let jumped = self.jumps.last().map(|jump| match *jump {
            Jump::Shock(ref rows) => (rows.end, 0.0, false),
            Jump::Shift { row, size, .. } => (row, -size, false),
            Jump::Stray { row, size } => (row, size, true),
        });
        let latest = resumed.into_iter().chain(jumped).max_by_key(|change| change.0);
        let Some((row, other_level, is_stray)) = latest else {
            let age = self.span.len() as f64;
            return Doubt { age, widening: 1.0 / (age + 1.0), ..Doubt::default() };
        };
        let age = (self.span.end - row) as f64;
        if is_stray {
            return Doubt {
                age,
                widening: 0.0,
                other_level,
                latest: steadied[self.span.end - 1],
                is_stray,
                unsettled: 0.0,
            };
        }

        // The moved rows may be calmer than the series now is.
        let roughness = |rows: &[f64]| {
            mean(rows.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|change| !change.is_nan()))
        };
        let rougher =
            roughness(&steadied[row..]) / roughness(&steadied[row.saturating_sub(ROWS_TO_ADAPT as usize)..row]);
        let unmeasured =
            if rougher.is_finite() { (rougher - 1.0).clamp(0.0, 20.0) * (-age / ROWS_TO_ADAPT).exp() } else { 0.0 };
        // After a few weeks the errors pass for measured, but the best of many candidates on so few rows was lucky.
        let is_launch = self.pauses.first().is_some_and(|pause| *pause == (self.span.start..row));
        let unsettled =
            if is_launch { UNSETTLED * -other_level / age.sqrt() * (-age / ROWS_TO_ADAPT).exp() } else { 0.0 };
        let flattered = FLATTERY * f64::from(maturity(age as usize)) * (-age / ROWS_TO_ADAPT).exp();
        Doubt { age, widening: 1.0 / (age + 1.0) + flattered + unmeasured, other_level, unsettled, ..Doubt::default() }
    }
}

impl Doubt {
    pub fn widen(&self, cell: &mut Calibrated, lead: usize, effect: &Effect) {
        let way = effect.gain * self.other_level;
        if self.is_stray {
            // The median may be at either level or between them, and the 80% band is to reach both.
            let to_latest = effect.restore(self.latest) - cell.value(0.0);
            [to_latest, to_latest - way].into_iter().for_each(|way| cell.widen(1.0, 1.7 * way, 1));
        } else if self.age > 0.0 {
            // The longer a change has lasted, the longer it is likely to.
            let undone = lead as f64 / (lead as f64 + self.age) * (-self.age / ROWS_TO_ADAPT).exp();
            cell.widen(1.0 + self.widening, way * undone, 2);
        }
    }
}
