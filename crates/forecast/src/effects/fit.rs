//! Fits the effects in turn, each to what those before it leave: closures, covariates, the month, kinds of day, and the year.

use super::closures::{self, Votes};
use super::days::{self, Baseline, Days, day_of};
use super::fitted::{Effects, Fitted};
use super::month::Months;
use super::pooling;
use super::problem::Design;
use super::regression::Phases;
use super::scale::Scale;
use super::year;
use crate::inputs::covariates::repeats;
use crate::inputs::cycles::days_per_step;
use crate::inputs::frame::Frame;
use crate::inputs::{Part, Settings};
use crate::statistics::{mean, observed};
use crate::table::dates::DAY;

/// A season with more rows than this is too long to filter each term by.
const LONGEST_SEASON: f64 = 2016.0;

impl Effects {
    pub fn fit(settings: &Settings, frame: &Frame) -> Self {
        let closures = closures::find(settings, frame);
        let series = closures.into_iter().map(|closures| Fitted { closures, ..Fitted::default() }).collect();
        let mut effects = Self { series, common_days: Vec::new() };
        let days = Days::new(settings, &frame.time);
        fit_responses(&mut effects, settings, frame, days.as_ref());
        if let Some(days) = days {
            fit_month(&mut effects, settings, frame, &days);
            fit_days(&mut effects, settings, frame, &days);
        }
        fit_year(&mut effects, settings, frame, 1);
        effects
    }

    /// The yearly patterns alone, against which a shift can be told from a season. What was seen once is left out.
    pub fn yearly(settings: &Settings, frame: &Frame) -> Self {
        let season = settings.seasons.first().copied().unwrap_or(1);
        let series = frame.series.iter().map(|values| Fitted { scale: Scale::of(values, season), ..Fitted::default() });
        let mut effects = Self { series: series.collect(), ..Self::default() };
        fit_year(&mut effects, settings, frame, 2);
        effects
    }
}

fn fit_responses(effects: &mut Effects, settings: &Settings, frame: &Frame, days: Option<&Days>) {
    let is_day_off = |&time: &f64| days.is_some() && settings.holidays.is_day_off(day_of(time));
    let days_off: Vec<_> = frame.time.iter().map(is_day_off).collect();
    let values = |series: usize| {
        let mut values = effects.open_values(settings, frame, series);
        values.iter_mut().zip(&days_off).filter(|(_, off)| **off).for_each(|(value, _)| *value = f64::NAN);
        values
    };
    let solved = pooling::solve(&Design::new(settings, frame, days, phases(settings, frame)), values);
    effects.series.iter_mut().zip(solved).for_each(|(fitted, found)| (fitted.scale, fitted.responses) = found);
    (0..frame.series.len()).for_each(|series| rebase_shares(effects, settings, frame, series));
}

/// Sparse demand is fitted in shares of its mean, which promotions have raised. Gains are of the level without them.
fn rebase_shares(effects: &mut Effects, settings: &Settings, frame: &Frame, series: usize) {
    let Scale::Share(unit) = effects.series[series].scale else { return };
    let level = mean(observed(&rest(effects, settings, frame, series))).clamp(0.05, 5.0);
    let fitted = &mut effects.series[series];
    if level.is_finite() {
        fitted.scale = Scale::Share(unit * level);
        let sizes =
            fitted.responses.iter_mut().flat_map(|response| response.sizes.iter_mut().chain([&mut response.doubt]));
        sizes.for_each(|size| *size /= level);
    }
}

fn fit_month(effects: &mut Effects, settings: &Settings, frame: &Frame, days: &Days) {
    let Some(months) = Months::new(days, &frame.time).filter(|_| settings.has(Part::Month)) else { return };
    for series in 0..frame.series.len() {
        let robust = effects.series[series].scale.has_outliers();
        effects.series[series].monthly = months.pattern(days, &rest(effects, settings, frame, series), robust);
    }
}

fn fit_days(effects: &mut Effects, settings: &Settings, frame: &Frame, days: &Days) {
    let (mut baselines, mut verdicts, mut votes) = (Vec::new(), Vec::new(), vec![Votes::default(); days.kinds.len()]);
    for (series, fitted) in effects.series.iter().enumerate() {
        let baseline = Baseline::new(days, &rest(effects, settings, frame, series), fitted.scale.has_outliers());
        let closes = days::verdicts(days, &effects.open_values(settings, frame, series), baseline.trades);
        votes.iter_mut().zip(&closes).for_each(|(votes, &verdict)| votes.cast(verdict));
        baselines.push(baseline);
        verdicts.push(closes);
    }
    effects.common_days = days::common(days, &baselines);
    let unseen = days::unseen_day_off(days, &baselines);
    for ((fitted, mut baseline), verdicts) in effects.series.iter_mut().zip(baselines).zip(verdicts) {
        let robust = fitted.scale.has_outliers();
        fitted.days = days::own(days, &mut baseline, &effects.common_days, unseen, robust);
        let closers = days.kinds.iter().zip(&votes).zip(verdicts).filter(|((_, votes), own)| votes.settle(*own));
        fitted.days.closed = closers.map(|(((kind, _), _), _)| *kind).collect();
    }
}

fn fit_year(effects: &mut Effects, settings: &Settings, frame: &Frame, sightings: usize) {
    let series = |series: usize| (effects.series[series].scale, rest(effects, settings, frame, series));
    let patterns = year::fit(settings, &frame.time, &phases(settings, frame), sightings, &series);
    effects.series.iter_mut().zip(patterns).for_each(|(fitted, yearly)| fitted.yearly = yearly);
}

/// What the effects so far leave of a series, on its scale.
fn rest(effects: &Effects, settings: &Settings, frame: &Frame, series: usize) -> Vec<f64> {
    let mut values = effects.series[series].scale.transform(&effects.open_values(settings, frame, series));
    let tally = effects.tally(settings, frame, series);
    values.iter_mut().enumerate().for_each(|(row, value)| *value -= tally.total(row));
    values
}

/// The week or the day, by the clock, where the rows show it. Otherwise the shortest season that is not a
/// covariate's own rhythm, unless that is a year of weeks, which too few tables hold often enough.
fn phases(settings: &Settings, frame: &Frame) -> Phases {
    let time = &frame.time;
    let step = days_per_step(settings.frequency).unwrap_or(f64::INFINITY);
    let span = (time[time.len() - 1] - time[0]) / DAY as f64;
    let shows = |days: &f64| step < 1.5 && 2.0 * step <= *days && span >= 3.0 * days && days / step <= LONGEST_SEASON;
    if let Some(days) = [7.0, 1.0].into_iter().find(shows) {
        let count = (days / step.min(1.0)).round() as usize;
        let phase = |time: &f64| ((time / DAY as f64).rem_euclid(days) / days * count as f64 + 1e-3) as usize % count;
        return Phases { of_row: time.iter().map(phase).collect(), count, rate: if step < 1.0 { 0.15 } else { 0.05 } };
    }
    let is_year = |season: usize| (360.0..370.0).contains(&(season as f64 * step));
    let is_rhythm = |season| (0..settings.covariates.len()).any(|index| repeats(frame.covariate(index), season));
    match settings.seasons.iter().find(|&&season| is_year(season) || !is_rhythm(season)) {
        Some(&count) if 3 * count <= time.len() && (step != 7.0 || count < 50) => {
            Phases { of_row: (0..time.len()).map(|row| row % count).collect(), count, rate: 0.15 }
        }
        _ => Phases::default(),
    }
}
