//! Finds the kinds of day that have an effect: first in the series' average, and then in what that leaves of each.

use super::baseline::{Baseline, Reading, measure_noise};
use super::calendar::Days;
use super::own::{DayEffect, OwnDays};
use super::search::{effects, take_out};
use crate::effects::kinds::Kind;
use crate::statistics::mean;

/// One series' wild day must not pass for everybody's. In its own noise.
const LARGEST_SHARED_SURPRISE: f64 = 25.0;
/// The variance of a series' share in the common effects, around 1.
const SHARE_VARIANCE: f64 = 0.25;
/// With no day off to go by, one is taken to be halfway to a Sunday, give or take as much again.
const UNSEEN_DAY_OFF: DayEffect = DayEffect { kind: Kind::DayOff, size: 0.5, towards_rest: true, doubt: 0.5 };

/// The effects in the average of the series, with the steadier ones counting for more.
pub fn common(days: &Days, baselines: &[Baseline]) -> Vec<DayEffect> {
    let live = || baselines.iter().filter(|baseline| baseline.noise > 1e-6);
    if live().count() < 2 {
        return Vec::new();
    }
    let mut sums = vec![[0.0; 5]; days.count()];
    for baseline in live() {
        for (sums, reading) in sums.iter_mut().zip(&baseline.readings).filter(|(_, day)| !day.surprise.is_nan()) {
            let kept = (LARGEST_SHARED_SURPRISE * reading.noise / reading.surprise.abs()).min(1.0);
            let terms =
                [kept * reading.surprise, reading.gap, reading.gap_squared, kept * reading.gap_times_surprise, 1.0];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term / reading.noise);
        }
    }
    let average = |sums: &[f64; 5]| {
        let [surprise, gap, gap_squared, gap_times_surprise, _] = sums.map(|sum| sum / sums[4]);
        Reading { surprise, gap, gap_squared, gap_times_surprise, noise: 0.0 }
    };
    let mut readings: Vec<_> = sums.iter().map(average).collect();
    let noise = measure_noise(days, &mut readings, true);
    effects(days, &mut readings, noise, true)
}

/// The guess for a series that has met no day off, in a table whose days off have no common effect.
/// If another series would have shown one, there is likely none.
pub fn unseen_day_off(days: &Days, baselines: &[Baseline]) -> DayEffect {
    let would_show = |reading: &Reading| !reading.surprise.is_nan() && reading.gap_squared > reading.noise.powi(2);
    let days_off = || days.of_kind(Kind::DayOff).iter().filter(|&&day| !days.is_weekend(day));
    let has_met_one = |own: &Baseline| days_off().any(|&day| would_show(&own.readings[day]));
    if baselines.iter().any(has_met_one) { DayEffect { size: 0.0, ..UNSEEN_DAY_OFF } } else { UNSEEN_DAY_OFF }
}

/// Leaves the baseline's readings with the effects taken out.
pub fn own(days: &Days, baseline: &mut Baseline, common: &[DayEffect], unseen: DayEffect, robust: bool) -> OwnDays {
    let readings = &mut baseline.readings;
    let mut shared: Vec<_> = readings.iter().map(|&reading| Reading { surprise: 0.0, ..reading }).collect();
    common.iter().for_each(|effect| take_out(days, &mut shared, effect, -1.0));
    let (mut agreement, mut total) = (1.0 / SHARE_VARIANCE, 1.0 / SHARE_VARIANCE);
    for (reading, shared) in readings.iter().zip(&shared).filter(|(reading, _)| !reading.surprise.is_nan()) {
        let weight = shared.surprise / (reading.noise.powi(2) + (0.2 * shared.surprise).powi(2));
        (agreement, total) = (agreement + weight * reading.surprise, total + weight * shared.surprise);
    }
    let share = if common.is_empty() { 0.0 } else { (agreement / total).clamp(0.0, 4.0) };
    common.iter().for_each(|effect| take_out(days, readings, effect, share));

    let mut found = effects(days, readings, baseline.noise, robust);
    let seen = |kind: Kind| days.of_kind(kind).iter().filter(|&&day| !readings[day].surprise.is_nan());
    // How far the holidays lie from the days off as a whole is how far a new one may.
    let named = || common.iter().map(|effect| (effect, share)).chain(found.iter().map(|effect| (effect, 1.0)));
    let departure = |&day: &usize| {
        let is_here = |(effect, _): &(&DayEffect, f64)| {
            matches!(effect.kind, Kind::Named(_)) && days.of_kind(effect.kind).contains(&day)
        };
        let basis = |effect: &DayEffect| if effect.towards_rest { readings[day].gap } else { 1.0 };
        let sizes = named().filter(is_here).map(|(effect, share)| share * effect.size * basis(effect));
        (readings[day].surprise + sizes.sum::<f64>()).powi(2) - readings[day].noise.powi(2)
    };
    // A weekend is quiet with or without a holiday, so it shows little of what one does.
    let on_weekdays = |kind: Kind| seen(kind).filter(|&&day| !days.is_weekend(day));
    let surprise = mean(on_weekdays(Kind::DayOff).map(departure)).max(0.0).sqrt();
    let has_met_day_off = on_weekdays(Kind::DayOff).next().is_some();
    if !has_met_day_off && named().all(|(effect, _)| effect.kind != Kind::DayOff) && days.has_days_off {
        found.insert(0, unseen);
    }
    let name = |(kind, _): &(Kind, _)| if let Kind::Named(name) = *kind { Some(name) } else { None };
    let names = days.kinds.iter().filter_map(name).filter(|&name| seen(Kind::Named(name)).next().is_some());
    let needs_gaps = found.iter().chain(common).any(|effect| effect.towards_rest);
    OwnDays {
        share,
        seen_on_weekends: names.clone().filter(|&name| on_weekdays(Kind::Named(name)).next().is_none()).collect(),
        seen: names.collect(),
        gaps: if needs_gaps { baseline.gaps.iter().map(|&gap| gap as f32).collect() } else { Vec::new() },
        effects: found,
        closed: Vec::new(),
        unseen_doubt: surprise,
        noise: baseline.noise,
    }
}
