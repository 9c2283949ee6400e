//! Moves a forecast along its series' effects, from the covariates' future that it was made for to another.

use std::ops::Range;

use crate::effects::{Effects, SeriesEffects};
use crate::inputs::Settings;
use crate::inputs::frame::Frame;

/// Rows of history that a covariate's lags and averages are given to settle.
const RECENT_ROWS: usize = 96;

/// Takes a value from the one future to the other.
#[derive(Clone, Copy)]
pub struct Change {
    gain: f32,
    shift: f32,
}

impl Change {
    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        f64::from(self.gain) * value + f64::from(self.shift)
    }
}

pub struct Replan<'a> {
    effects: &'a Effects,
    settings: &'a Settings,
    frame: Frame,
    rows: Range<usize>,
    /// The series that can move, with their effects under the frame's own future.
    usual: Vec<(usize, SeriesEffects)>,
}

impl<'a> Replan<'a> {
    /// `open` lists the covariates that may change on the forecast's `rows`.
    pub fn new(
        effects: &'a Effects,
        settings: &'a Settings,
        frame: &Frame,
        rows: Range<usize>,
        open: &[usize],
    ) -> Self {
        let first = rows.start.saturating_sub(RECENT_ROWS);
        let frame = frame.cut(first..rows.end);
        let is_moved = |&series: &usize| frame.covariates_of(series).any(|index| open.contains(&index));
        let moved = (0..settings.series.len()).filter(is_moved);
        let usual = moved.map(|series| (series, effects.of(settings, &frame, series))).collect();
        Self { effects, settings, frame, rows: rows.start - first..rows.end - first, usual }
    }

    /// Each moved series with its change at each step. A plan is a covariate and its value at each step.
    pub fn changes(&self, plans: impl Iterator<Item = (usize, Vec<f64>)>) -> Vec<(usize, Vec<Change>)> {
        let mut frame = self.frame.clone();
        plans.for_each(|(index, values)| frame.replan(index, self.rows.start, values.into_iter()));
        let changes = |(series, usual): &(usize, SeriesEffects)| {
            let own = self.effects.of(self.settings, &frame, *series);
            let change = |row: usize| {
                let (usual, own) = (usual.at(row), own.at(row));
                // A row that the usual future closes has no value to move.
                let gain = if usual.gain > 0.0 { own.gain / usual.gain } else { 1.0 };
                Change { gain: gain as f32, shift: (own.shift - gain * usual.shift) as f32 }
            };
            (*series, self.rows.clone().map(change).collect())
        };
        self.usual.iter().map(changes).collect()
    }
}
