//! Runs of zeros that are too long to be chance: before a launch, during a closure or a stock-out, and after an end.

use std::ops::Range;

use super::duration::{Durations, Prior};
use super::timeline::Timeline;
use crate::statistics::{mean, observed};

const SHORTEST: usize = 3;
/// A run is compared with this many trading rows on each side.
const NEIGHBOURS: usize = 28;
/// A value is worth at most this many separate sales.
const MOST_SALES: f64 = 3.0;
/// The prior against a history having a stop.
const LOG_ODDS_AGAINST: f64 = 2.0;
/// The chances of a stop on a date in the closed season, and on one outside it.
const STOPPED_WHEN_CLOSED: f64 = 0.985;
const STOPPED_WHEN_OPEN: f64 = 0.08;

#[derive(Clone, Debug)]
pub struct Stop {
    pub rows: Range<usize>,
    /// That the zeros are a stop, and not a trading series' bad luck.
    pub probability: f64,
}

/// Missing rows between two zeros belong to the run.
fn zero_runs(values: &[f64]) -> Vec<Range<usize>> {
    let (mut runs, mut is_open) = (Vec::<Range<usize>>::new(), false);
    for (row, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
        match runs.last_mut() {
            Some(run) if value == 0.0 && is_open => run.end = row + 1,
            _ if value == 0.0 => runs.push(row..row + 1),
            _ => {}
        }
        is_open = value == 0.0;
    }
    runs
}

/// Those that are more likely than not, in order of time.
pub fn find(values: &[f64], timeline: &Timeline) -> Vec<Stop> {
    let cycle = timeline.cycle;
    let mut runs = zero_runs(values);
    runs.retain(|run| run.len() >= SHORTEST.max(timeline.rows_in(2.5)));
    if runs.is_empty() {
        return Vec::new();
    }
    let is_whole = values.iter().all(|value| value.is_nan() || value.fract() == 0.0);
    // The first round takes the rate of zeros from the start of each run alone, so that stops cannot hide one another.
    let mut left_out: Vec<_> = runs.iter().map(|run| (run.start + cycle.max(1)).min(run.end)..run.end).collect();
    let mut stops = Vec::new();
    for _ in 0..3 {
        let mut trading = values.to_vec();
        left_out.iter().for_each(|rows| trading[rows.clone()].fill(f64::NAN));
        let zero_share = |phase: usize| {
            let rows = trading.iter().skip(phase).step_by(cycle).filter(|value| !value.is_nan());
            mean(rows.map(|&value| f64::from(value == 0.0)).chain([0.5]))
        };
        let shares: Vec<_> = (0..cycle).map(zero_share).collect();
        let rates: Vec<_> = shares.iter().map(|share| -share.ln()).collect();
        // The negative log of the chance of no sale, at a rate that is only as well known as its neighbours tell.
        let surprise = |run: &Range<usize>| {
            let is_trading = |&row: &usize| !trading[row].is_nan();
            let reach = NEIGHBOURS.max(cycle);
            let near = (0..run.start)
                .rev()
                .filter(is_trading)
                .take(reach)
                .chain((run.end..values.len()).filter(is_trading).take(reach));
            let (mut sales, mut sold, mut expected) = (0.0, 1.0, 1.0);
            for row in near {
                sales += if is_whole { values[row].min(MOST_SALES) } else { MOST_SALES * f64::from(values[row] > 0.0) };
                (sold, expected) = (sold + f64::from(values[row] > 0.0), expected + 1.0 - shares[row % cycle]);
            }
            let exposure: f64 = run.clone().filter(|&row| values[row] == 0.0).map(|row| rates[row % cycle]).sum();
            let certainty = 0.5 + 0.5 * sales;
            certainty * (exposure * (sold / expected).min(1.0) / certainty).ln_1p()
        };
        let stop = |run: &Range<usize>| {
            // Any row could begin a stop, but chance has far fewer ways to fake a launch.
            let is_first = observed(&values[..run.start]).next().is_none();
            let places = (values.len() as f64).powf(if is_first { 0.5 } else { 1.0 });
            let log_odds = surprise(run) * (1.0 + recurrence(run, values, timeline)) - places.ln() - LOG_ODDS_AGAINST;
            (log_odds > 0.0).then(|| Stop { rows: run.clone(), probability: 1.0 / (1.0 + (-log_odds).exp()) })
        };
        stops = runs.iter().filter_map(stop).collect();
        left_out = stops.iter().map(|stop| stop.rows.clone()).collect();
    }
    // Sales that are too few to show a trading spell show no stops between them either.
    let sales: f64 = values
        .iter()
        .filter(|value| **value > 0.0)
        .map(|&value| if is_whole { value.min(MOST_SALES) } else { MOST_SALES })
        .sum();
    stops.retain(|_| sales >= MOST_SALES * left_out.len() as f64);
    stops
}

/// From 0 to 1: how far the same dates were all zeros in the next or the last year, and other dates were not.
fn recurrence(run: &Range<usize>, values: &[f64], timeline: &Timeline) -> f64 {
    let share = |years: i64| {
        let then = run
            .clone()
            .step_by(run.len().div_ceil(12))
            .filter_map(|row| values.get(timeline.in_other_year(row, years)?));
        mean(then.filter(|value| !value.is_nan()).map(|&value| f64::from(value == 0.0)))
    };
    let is_sparse = values.iter().any(|&value| value > 0.0 && value <= 1.0);
    if is_sparse { 0.0 } else { share(-1).max(share(1)).max(0.0).powi(4) }
}

/// What a series' stops say of the rows after its last.
pub struct Outlook<'a> {
    pub stops: &'a [Stop],
    /// From its first row with a value to its last.
    pub span: Range<usize>,
    pub values: &'a [f64],
    pub timeline: &'a Timeline<'a>,
}

impl Outlook<'_> {
    fn is_launch(&self, stop: &Stop) -> bool {
        stop.rows.start == self.span.start
    }

    fn has_sale_near(&self, row: usize) -> bool {
        let reach = self.timeline.rows_in(7.0);
        self.values[row.saturating_sub(reach)..self.values.len().min(row + reach + 1)].iter().any(|&value| value > 0.0)
    }

    /// In how many years this row's date was in a stop, and in how many it was trading. The zeros before a launch
    /// count only beside a stop that came later.
    fn years(&self, row: usize) -> (i32, i32) {
        let (mut stopped, mut unborn, mut trading) = (0, 0, 0);
        let rows =
            (-8..=8).filter_map(|years| self.timeline.in_other_year(row, years)).filter(|row| self.span.contains(row));
        for row in rows.filter(|&row| !self.values[row].is_nan()) {
            match self.stops.iter().find(|stop| stop.rows.contains(&row)) {
                Some(stop) if self.is_launch(stop) => unborn = 1,
                Some(_) => stopped += 1,
                None => trading += i32::from(self.has_sale_near(row)),
            }
        }
        (stopped + unborn.min(stopped), trading)
    }

    /// The chance that the series is stopped on each of these rows.
    pub fn chances(&self, targets: Range<usize>) -> Vec<f64> {
        let last = self.span.end - 1;
        if self.stops.iter().all(|stop| self.is_launch(stop)) {
            return vec![0.0; targets.len()];
        }
        // The prior is the share of dates that were stopped in two years or more, and were never trading.
        let year = last.saturating_sub(self.timeline.rows_in(365.0))..last + 1;
        let sample = || year.clone().step_by(year.len().div_ceil(60)).map(|row| self.years(row));
        let seen_twice = sample().filter(|(stopped, trading)| stopped + trading > 1 && *stopped > 0);
        let habit = mean(seen_twice.map(|(stopped, trading)| f64::from(stopped > 2 * trading)).chain([0.0]));
        let prior_odds = 0.02 + 2.0 * habit * habit;
        // A series that is often out of stock is so on one date in several years by chance.
        let open = sample().filter(|(_, trading)| *trading > 0);
        let when_open = mean(open.map(|(stopped, trading)| f64::from(stopped) / f64::from(stopped + trading)));
        let when_open = STOPPED_WHEN_OPEN.max(1.5 * when_open.clamp(0.0, 0.6));
        let closed_season = |row: usize| {
            let (stopped, trading) = self.years(row);
            let odds = prior_odds
                * (STOPPED_WHEN_CLOSED / when_open).powi(stopped)
                * ((1.0 - STOPPED_WHEN_CLOSED) / (1.0 - when_open)).powi(trading);
            // A stop is no evidence for itself.
            if stopped > i32::from(row <= last) { odds / (1.0 + odds) } else { 0.0 }
        };
        // Of a stop's rows, those that the season does not account for.
        let unexplained = |stop: &Stop| {
            let rows = stop.rows.clone().step_by(stop.rows.len().div_ceil(60));
            stop.rows.len() as f64 * (1.0 - mean(rows.map(closed_season)))
        };
        let ongoing = self.stops.last().filter(|stop| stop.rows.end == self.span.end);
        let ended = self.stops.iter().filter(|stop| !self.is_launch(stop) && stop.rows.end < self.span.end);
        let earlier =
            ended.map(|stop| (stop.rows.len() as f64, unexplained(stop))).filter(|(rows, odd)| *odd > 0.5 * rows);
        let durations = Durations { earlier: earlier.map(|(rows, _)| rows).collect(), prior: Prior::Stop };
        // One stop is no pattern. After more, the next may begin at any time.
        let usual_length = mean(durations.earlier.iter().copied()).max(1.0);
        let usual_share = usual_length * durations.earlier.len().saturating_sub(1) as f64 / self.span.len() as f64;

        let age = ongoing.map_or(0.0, unexplained);
        // A stop in its season ends with it. One that has outlasted the season, or lies outside it, may go on.
        let is_own = ongoing.map_or(0.0, |stop| {
            stop.probability
                * (1.0
                    - closed_season(last)
                        * (-age / stop.rows.len() as f64 * 4.0)
                            .exp()
                            .max(f64::from(age < 0.2 * stop.rows.len() as f64)))
        });
        // A series that has reopened early is not closed again.
        let reopened = self.stops.last().filter(|stop| stop.rows.end <= last).map(|stop| stop.rows.end);
        let mut is_early = reopened.is_some_and(|row| (row..=last).all(|row| closed_season(row) > 0.5));
        let chance = |row: usize| {
            let (later, season) = ((row - last) as f64, closed_season(row));
            is_early &= season > 0.5;
            let going_on = is_own * durations.chance_of_lasting(age, later);
            let another = usual_share * (1.0 - (-later / usual_length).exp());
            1.0 - (1.0 - if is_early { 0.0 } else { season }) * (1.0 - going_on.max(another))
        };
        (last + 1..targets.end).map(chance).skip(targets.start - last - 1).collect()
    }
}
