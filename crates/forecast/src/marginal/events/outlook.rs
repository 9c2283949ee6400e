//! The chance that a series is stopped on the rows ahead: in its closed season, in a stop that goes on, or in a new one.

use std::ops::Range;

use super::duration::{Durations, Prior};
use super::stops::Stop;
use super::timeline::Timeline;
use crate::statistics::mean;

/// The chances of a stop on a date in the closed season, and on one outside it.
const STOPPED_WHEN_CLOSED: f64 = 0.985;
const STOPPED_WHEN_OPEN: f64 = 0.08;
/// A year in which a season began or ended between two rows does not show on which side a date between them lay.
const WEIGHT_OF_AN_UNSURE_YEAR: f64 = 0.1;
const KEPT_EACH_YEAR: f64 = 0.8;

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

    /// A season's edges move. For a date that has been on both sides of one, this is how often it was closed.
    fn closed_share_at_edge(&self, row: usize, seasonal: &[&Stop]) -> Option<f64> {
        let closed = |row: usize| match self.stops.iter().any(|stop| stop.rows.contains(&row)) {
            true => seasonal.iter().any(|stop| stop.rows.contains(&row)).then_some(1.0),
            false => self.values.get(row).filter(|value| !value.is_nan()).map(|_| 0.0),
        };
        let year = |back: i32| {
            let place = self.timeline.place_in_other_year(row, -i64::from(back))?;
            let (before, after) = (closed(place.floor() as usize)?, closed(place.ceil() as usize)?);
            let weight = KEPT_EACH_YEAR.powi(back) * if before == after { 1.0 } else { WEIGHT_OF_AN_UNSURE_YEAR };
            Some((weight * (before + (after - before) * place.fract()), weight))
        };
        let (closed, all) = (1..=8).filter_map(year).fold((0.0, 0.0), |sums, year| (sums.0 + year.0, sums.1 + year.1));
        (0.0 < closed && closed < all).then(|| closed / all)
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
        let later_stops = self.stops.iter().filter(|stop| !self.is_launch(stop));
        let (stray, seasonal): (Vec<_>, Vec<_>) =
            later_stops.partition(|stop| unexplained(stop) > 0.5 * stop.rows.len() as f64);
        let ended = stray.iter().filter(|stop| stop.rows.end < self.span.end);
        let durations = Durations { earlier: ended.map(|stop| stop.rows.len() as f64).collect(), prior: Prior::Stop };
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
        // A series that has reopened early is not closed again until the chance of that starts to rise.
        let reopened = self.stops.last().filter(|stop| stop.rows.end <= last).map(|stop| stop.rows.end);
        let season = |row: usize| self.closed_share_at_edge(row, &seasonal).unwrap_or_else(|| closed_season(row));
        let mut is_early = reopened.is_some_and(|row| (row..=last).all(|row| season(row) > 0.1));
        let chance = |row: usize| {
            is_early = is_early && (0.1..season(row - 1) + 0.25).contains(&season(row));
            let (later, season) = ((row - last) as f64, if is_early { 0.0 } else { season(row) });
            let going_on = is_own * durations.chance_of_lasting(age, later);
            let another = usual_share * (1.0 - (-later / usual_length).exp());
            1.0 - (1.0 - season) * (1.0 - going_on.max(another))
        };
        (last + 1..targets.end).map(chance).skip(targets.start - last - 1).collect()
    }
}
