//! A series' events: where its past is not like its present. Each has a probability.
//!
//! Stops and shocks are left out, and rows from before a shift are moved to the new level, so that the rest of the
//! first stage learns from the whole history alike. An event that is still going on keeps its rival reading.

mod duration;
mod notes;
mod outlook;
mod reopenings;
mod shifts;
mod steps;
mod stops;
mod timeline;

use std::ops::Range;

use super::Rivals;
use crate::effects::SeriesEffects;
use crate::inputs::{Part, Settings};
use crate::statistics::{mean, observed};
use duration::{Durations, Prior};
pub use notes::notes;
use outlook::Outlook;
pub use reopenings::Growth;
use reopenings::Reopenings;
use shifts::{Change, Shift, Shifts};
use stops::Stop;
pub use timeline::Timeline;

/// The rows after which the candidates' measured errors are mostly those since an event.
const ROWS_TO_ADAPT: f64 = 100.0;
/// After a launch, a share of the level. It falls with the root of the rows since.
const UNSETTLED: f64 = 0.1;
/// Before any evidence, the share of first sales that are a launch, and not a stray row.
const LAUNCHES_THAT_LAST: f64 = 0.35;
/// Rows that would have to be multiplied or divided by more than this are of another thing, and are left out.
const LARGEST_GAIN: f64 = 30.0;

#[derive(Default)]
pub struct Events {
    stops: Vec<Stop>,
    reopenings: Reopenings,
    moves: Shifts,
    /// From the series' first row with a value to its last.
    span: Range<usize>,
}

/// What the latest event adds to a forecast's spread.
#[derive(Clone, Copy, Default)]
pub struct Unsettled {
    /// As a share of the spread.
    pub widening: f64,
    /// A standard deviation, however calm a launch's first rows were.
    pub error: f64,
}

impl Events {
    pub fn stops(values: &[f64], settings: &Settings, timeline: &Timeline) -> Self {
        let Some(last) = values.iter().rposition(|value| !value.is_nan()) else { return Self::default() };
        let first = values.iter().position(|value| !value.is_nan()).unwrap_or(0);
        let can_stop = settings.has(Part::Stops) && observed(values).all(|value| value >= 0.0);
        let stops = if can_stop { stops::find(values, timeline) } else { Vec::new() };
        Self { stops, span: first..last + 1, ..Self::default() }
    }

    /// `values` are `history` with its effects taken out. Stops are found in `history`, where zeros are still zeros.
    pub fn find(history: &[f64], values: &[f64], settings: &Settings, timeline: &Timeline) -> Self {
        let history = &telling_rows(history, values);
        let mut events = Self::stops(history, settings, timeline);
        if settings.has(Part::Shifts) && !events.span.is_empty() {
            events.moves = shifts::find(&events.steadied(&values[..events.span.end]), timeline);
        }
        let closures = reopenings::closed_seasons(history, &events.stops, timeline);
        if settings.has(Part::Reopenings) && !closures.is_empty() {
            let is_a_reopening = |row: usize| closures.iter().any(|rows| row.abs_diff(rows.end) <= timeline.cycle);
            events.moves.shifts.retain(|shift| !is_a_reopening(shift.row));
            events.reopenings = Reopenings::find(&events.steadied(values), &closures, timeline);
        }
        events
    }

    pub fn is_empty(&self) -> bool {
        self.stops.is_empty() && self.moves.shocks.is_empty() && self.moves.shifts.is_empty()
    }

    /// Forgets the events whose rows something else explains. A weekday's few rows are too easily a covariate's doing.
    pub fn without_explained(mut self, is_explained: impl Fn(Range<usize>) -> bool) -> Self {
        self.stops.retain(|stop| stop.rows.start == self.span.start || !is_explained(stop.rows.clone()));
        self.moves.shocks.retain(|shock| !is_explained(shock.clone()));
        self.moves.shifts.retain(|shift| shift.every == 1 && !is_explained(shift.row..self.span.end));
        self
    }

    /// The last shift of the whole level, with its chance of lasting so many more rows.
    fn latest_shift(&self) -> Option<(&Shift, impl Fn(f64) -> f64)> {
        let (shift, durations) =
            self.moves.shifts.last().filter(|shift| shift.every == 1).zip(self.moves.durations.as_ref())?;
        Some((shift, |later| durations.chance_of_lasting(self.trading_rows_since(shift.row) as f64, later)))
    }

    fn trading_rows_since(&self, row: usize) -> usize {
        let stopped = self.stops.iter().map(|stop| stop.rows.end.saturating_sub(stop.rows.start.max(row)));
        self.span.end - row - stopped.sum::<usize>()
    }

    /// The last shift, if it is more likely to be over soon than to stay.
    fn passing_shift(&self) -> Option<&Shift> {
        let (shift, lasting) = self.latest_shift()?;
        (lasting(3.0 * (self.trading_rows_since(shift.row) + 1) as f64) < 0.5).then_some(shift)
    }

    /// The series as if it had always been as it is likeliest to be from now on.
    pub fn steadied(&self, values: &[f64]) -> Vec<f64> {
        let mut steadied = values.to_vec();
        for &(row, gain) in &self.reopenings.gains {
            steadied[..row].iter_mut().for_each(|value| *value *= gain);
        }
        let passing = self.passing_shift().map(|shift| shift.row);
        for Shift { row, every, change, .. } in &self.moves.shifts {
            if *every == 1 && passing == Some(*row) {
                steadied[*row..].iter_mut().for_each(|value| *value = change.inverse().apply(*value));
            } else {
                steadied[row % every..*row].iter_mut().step_by(*every).for_each(|value| *value = change.apply(*value));
            }
        }
        if self.moves.shifts.iter().any(|shift| shift.change.gain != 1.0) {
            let is_remote = |steadied: f64, value: f64| (steadied / value).ln().abs() > LARGEST_GAIN.ln();
            let earlier = steadied.iter_mut().zip(values).take(passing.unwrap_or(usize::MAX));
            earlier
                .filter(|(steadied, value)| is_remote(**steadied, **value))
                .for_each(|(steadied, _)| *steadied = f64::NAN);
        }
        let left_out = self.stops.iter().map(|stop| &stop.rows).chain(&self.moves.shocks);
        left_out.for_each(|rows| steadied[rows.clone()].fill(f64::NAN));
        steadied
    }

    /// What the closed seasons before a later row do to the level.
    pub fn growth_to(&self, row: usize) -> Growth {
        self.reopenings.growth_to(row)
    }

    fn launch(&self) -> Option<usize> {
        self.stops.first().filter(|stop| stop.rows.start == self.span.start).map(|stop| stop.rows.end)
    }

    /// For each of some rows after the history's last.
    pub fn rivals(
        &self,
        targets: Range<usize>,
        history: &[f64],
        effects: &SeriesEffects,
        timeline: &Timeline,
    ) -> Vec<Rivals> {
        let values = &telling_rows(history, &effects.remove(history));
        let outlook = Outlook { stops: &self.stops, span: self.span.clone(), values, timeline };
        let (shift, is_passing) = (self.latest_shift(), self.passing_shift().is_some());
        let launch = Durations { earlier: Vec::new(), prior: Prior::shift(timeline, LAUNCHES_THAT_LAST) };
        let ongoing = self.stops.last().filter(|stop| stop.rows.end == self.span.end).map(|stop| stop.rows.start);
        let since = ongoing.max(shift.as_ref().map(|(shift, _)| shift.row)).max(self.launch());
        let rivals = |(row, stopped): (usize, f64)| {
            let later = (row + 1 - self.span.end) as f64;
            let unlaunched =
                self.launch().map_or(0.0, |row| 1.0 - launch.chance_of_lasting((self.span.end - row) as f64, later));
            let (chance, Change { gain, lift }) = match &shift {
                Some((shift, lasting)) if is_passing => (lasting(later), shift.change),
                Some((shift, lasting)) => (1.0 - lasting(later), shift.change.inverse()),
                None => (0.0, Change::NONE),
            };
            let effect = effects.at(row);
            let lift = (1.0 - gain) * effect.shift + effect.gain * lift;
            Rivals {
                stopped: stopped.max(unlaunched) as f32,
                shifted: chance as f32,
                gain,
                lift,
                since: since.map(|row| row as u32),
            }
        };
        targets.clone().zip(outlook.chances(targets)).map(rivals).collect()
    }

    /// `steadied` is the result of that method.
    pub fn unsettled(&self, steadied: &[f64]) -> Unsettled {
        let resumed = self.stops.iter().map(|stop| stop.rows.end).rfind(|&row| row < self.span.end);
        let shifted =
            self.latest_shift().filter(|(shift, _)| shift.probability > 0.5 && self.passing_shift().is_none());
        let Some(row) =
            resumed.max(shifted.map(|(shift, _)| shift.row)).max(self.moves.shocks.last().map(|shock| shock.end))
        else {
            return Unsettled { widening: 1.0 / (self.span.len() + 1) as f64, error: 0.0 };
        };
        let age = (self.span.end - row) as f64;
        if self.launch() != Some(row) {
            return Unsettled { widening: 1.0 / (age + 1.0), error: 0.0 };
        }
        Unsettled {
            widening: 0.0,
            error: UNSETTLED * mean(observed(steadied)) / age.sqrt() * (-age / ROWS_TO_ADAPT).exp(),
        }
    }
}

/// The history without the rows that its effects hide.
fn telling_rows(history: &[f64], plain: &[f64]) -> Vec<f64> {
    history.iter().zip(plain).map(|(&value, plain)| if plain.is_nan() { f64::NAN } else { value }).collect()
}
