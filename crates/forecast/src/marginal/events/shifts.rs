//! Reads a series' steps as shocks, which came back, and shifts, which have not.

use std::ops::Range;

use super::duration::{Durations, Prior};
use super::steps::{LONGEST_SPIKE, Search, Step};
use super::timeline::Timeline;
use crate::effects::Scale;
use crate::statistics::{mean, median, observed, small_median};

/// On a smooth series, a move of less than this share is many deviations, and still no new level.
const LEAST_SHARE: f64 = 0.1;
/// Before any evidence, the share of odd rows that begin a new level.
const SHIFTS_THAT_LAST: f64 = 0.1;
const ROWS_COMPARED: usize = 42;
const LOG_ODDS_AGAINST_AN_AMOUNT: f64 = 4.0;
/// The days of a week can each change on their own.
const LONGEST_CYCLE_OF_PARTS: usize = 7;

/// What a shift does to a value.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub gain: f64,
    pub lift: f64,
}

impl Change {
    pub const NONE: Self = Self { gain: 1.0, lift: 0.0 };

    pub fn apply(&self, value: f64) -> f64 {
        self.gain * value + self.lift
    }

    /// A gain scales the changes from row to row too. As far as those stayed as they were, the shift was an amount.
    fn as_seen_in(self, values: &[f64], row: usize) -> Self {
        let (before, after) =
            (&values[row.saturating_sub(ROWS_COMPARED)..row], &values[row..values.len().min(row + ROWS_COMPARED)]);
        let changes = |rows: &[f64]| rows.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect::<Vec<_>>();
        let [before_changes, after_changes] = [before, after].map(changes);
        let growth = (mean(observed(&after_changes)) / mean(observed(&before_changes))).ln();
        let count = observed(&before_changes).count().min(observed(&after_changes).count()) as f64;
        let log_odds = 0.2 * count * ((growth - self.gain.ln()).powi(2) - growth.powi(2)) - LOG_ODDS_AGAINST_AN_AMOUNT;
        if !log_odds.is_finite() {
            return self;
        }
        let gain = self.gain.powf(1.0 / (1.0 + log_odds.exp()));
        Self { gain, lift: self.lift + (self.gain - gain) * mean(observed(before)) }
    }

    pub fn inverse(&self) -> Self {
        Self { gain: 1.0 / self.gain, lift: -self.lift / self.gain }
    }
}

#[derive(Clone, Debug)]
pub struct Shift {
    pub row: usize,
    /// It moves every so many rows from `row` on: all of them, or one day of the week.
    pub every: usize,
    /// Shrunk by its probability.
    pub change: Change,
    pub probability: f64,
}

#[derive(Default)]
pub struct Shifts {
    pub shocks: Vec<Range<usize>>,
    pub shifts: Vec<Shift>,
    /// Of the earlier moves that were like the last shift.
    pub durations: Option<Durations>,
}

/// Takes out each phase's median departure from the moving average.
fn without_season(values: &mut [f64], season: usize) {
    let mut totals = vec![(0.0, 0.0)];
    for (row, value) in values.iter().enumerate() {
        totals.push(if value.is_nan() { totals[row] } else { (totals[row].0 + value, totals[row].1 + 1.0) });
    }
    let level = |row: usize| {
        let start = row.saturating_sub(season / 2).min(totals.len() - 1 - season);
        (totals[start + season].0 - totals[start].0) / (totals[start + season].1 - totals[start].1)
    };
    for phase in 0..season {
        let departures = (phase..values.len()).step_by(season).map(|row| values[row] - level(row));
        let mut departures: Vec<_> = departures.filter(|departure| !departure.is_nan()).collect();
        let usual = if departures.len() > 1 { median(&mut departures) } else { f64::NAN };
        values[phase..].iter_mut().step_by(season).for_each(|value| *value -= usual);
    }
}

pub fn find(values: &[f64], timeline: &Timeline) -> Shifts {
    let (scale, mut found) = (Scale::of(values, timeline.cycle), Shifts::default());
    // Sparse demand has no level to speak of, and a season that has not come twice looks like any shock.
    if !scale.has_outliers() || timeline.seasons.first().is_some_and(|&season| 2 * season > values.len()) {
        return found;
    }
    let unit = if let Scale::Amount(unit) = scale { unit } else { mean(observed(values)) };
    // Rounding hides changes of less than one.
    let resolution = if observed(values).all(|value| value.fract() == 0.0) { 0.7 / unit } else { 1e-9 };
    let mut scaled = scale.transform(values);
    timeline
        .seasons
        .iter()
        .filter(|&&season| 2 * season <= values.len())
        .for_each(|&season| without_season(&mut scaled, season));
    let weighed = |step: Step| {
        let is_large = if scale.is_amount() { 1.0 } else { 1.0 / (1.0 + (LEAST_SHARE / step.size).powi(4)) };
        Step { probability: step.probability * is_large, ..step }
    };
    let shift = |step: &Step, row: usize, every: usize| {
        let effect = scale.effect(step.size * step.probability, 0.0);
        let change = Change { gain: effect.gain, lift: effect.shift };
        let change = if every == 1 { change.as_seen_in(values, row) } else { change };
        Shift { row, every, change, probability: step.probability }
    };

    let week = timeline.seasons.first().copied().unwrap_or(1);
    for (phase, step) in steps_of_phases(&scaled, week, resolution) {
        let (step, row) = (weighed(step), phase + step.row * week);
        scaled[row..].iter_mut().step_by(week).for_each(|value| *value -= step.size * step.probability);
        found.shifts.push(shift(&step, row, week));
    }
    let Some(mut search) = Search::new(scaled, resolution) else { return found };
    // After a year, a return is a change of its own.
    let longest = (values.len() / 3).min(timeline.rows_in(365.0).max(168));
    let mut earlier: Vec<_> = search.spikes.iter().map(|&size| (size, 1.0)).collect();
    for step in search.steps().into_iter().map(weighed) {
        if found.shocks.last().is_some_and(|shock| step.row <= shock.end + LONGEST_SPIKE) {
            continue;
        }
        match search.excursion(&step, longest) {
            Some(rows) if step.probability > 0.5 => {
                search.values[rows.clone()].fill(f64::NAN);
                found.shifts.retain(|shift| shift.every > 1 || shift.row < rows.start);
                earlier.push((if rows.start == step.row { step.size } else { -step.size }, rows.len() as f64));
                // A single odd day is no more than a holiday, and such days will come again.
                found.shocks.extend((rows.len() > LONGEST_SPIKE.max(timeline.rows_in(1.5))).then_some(rows));
            }
            Some(_) => {}
            None => {
                let alike = earlier.iter().filter(|(size, _)| size / step.size > 0.4).map(|(_, length)| *length);
                let prior = Prior::shift(timeline, SHIFTS_THAT_LAST);
                found.durations = Some(Durations { earlier: alike.collect(), prior });
                found.shifts.push(shift(&step, step.row, 1));
                earlier.push((step.size, f64::INFINITY));
            }
        }
    }
    found
}

/// Lasting steps in how far one phase of a short cycle lies from the others.
fn steps_of_phases(values: &[f64], cycle: usize, resolution: f64) -> Vec<(usize, Step)> {
    if !(3..=LONGEST_CYCLE_OF_PARTS).contains(&cycle) {
        return Vec::new();
    }
    let departure = |row: usize| {
        let start = row.saturating_sub(cycle / 2).min(values.len() - cycle);
        let (mut others, mut count) = ([0.0; LONGEST_CYCLE_OF_PARTS], 0);
        for other in (start..start + cycle).filter(|&other| other != row && !values[other].is_nan()) {
            (others[count], count) = (values[other], count + 1);
        }
        if count > 1 { values[row] - small_median(&mut others[..count]) } else { f64::NAN }
    };
    let steps = |phase: usize| {
        let search = Search::new((phase..values.len()).step_by(cycle).map(departure).collect(), resolution)?;
        let rows = search.values.len();
        let has_repeated = |step: &Step| observed(&search.values[step.row..]).count() > LONGEST_SPIKE + 1;
        let is_lasting = |step: &Step| has_repeated(step) && search.excursion(step, rows).is_none();
        Some((phase, search.steps().pop().filter(|step| step.probability > 0.9 && is_lasting(step))?))
    };
    (0..cycle).filter_map(steps).collect()
}
