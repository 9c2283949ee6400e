//! Finds the kinds of day that have an effect: first in the series' average, and then in what that leaves of each.

use super::baseline::{Baseline, Reading, measure_noise};
use super::belief::{Belief, Sample, weigh};
use super::calendar::Days;
use super::kinds::Kind;
use super::own::{DayEffect, OwnDays};
use crate::statistics::mean;

/// One series' wild day must not pass for everybody's. In its own noise.
const LARGEST_SHARED_SURPRISE: f64 = 25.0;
/// The variance of a series' share in the common effects, around 1.
const SHARE_VARIANCE: f64 = 0.25;
/// In a day's noise: an effect that shows on a single day.
const LARGE_EFFECT: f64 = 3.0;
/// The share of its days on which a large effect shows.
const RELIABILITY: f64 = 0.9;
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
    let has_met_one = |own: &Baseline| days_of(days, Kind::DayOff).iter().any(|&day| would_show(&own.readings[day]));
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
    let seen = |kind: Kind| days_of(days, kind).iter().filter(|&&day| !readings[day].surprise.is_nan());
    // How far the holidays lie from the days off as a whole is how far a new one may.
    let named = || common.iter().map(|effect| (effect, share)).chain(found.iter().map(|effect| (effect, 1.0)));
    let departure = |&day: &usize| {
        let is_here = |(effect, _): &(&DayEffect, f64)| {
            matches!(effect.kind, Kind::Named(_)) && days_of(days, effect.kind).contains(&day)
        };
        let basis = |effect: &DayEffect| if effect.towards_rest { readings[day].gap } else { 1.0 };
        let sizes = named().filter(is_here).map(|(effect, share)| share * effect.size * basis(effect));
        (readings[day].surprise + sizes.sum::<f64>()).powi(2) - readings[day].noise.powi(2)
    };
    let surprise = mean(seen(Kind::DayOff).map(departure)).max(0.0).sqrt();
    let has_met_day_off = seen(Kind::DayOff).any(|&day| readings[day].gap_squared > 0.0) || surprise > 0.0;
    if !has_met_day_off && named().all(|(effect, _)| effect.kind != Kind::DayOff) && days.has_days_off {
        found.insert(0, unseen);
    }
    let name = |(kind, _): &(Kind, _)| if let Kind::Named(name) = *kind { Some(name) } else { None };
    let names = days.kinds.iter().filter_map(name).filter(|&name| seen(Kind::Named(name)).next().is_some());
    let needs_gaps = found.iter().chain(common).any(|effect| effect.towards_rest);
    OwnDays {
        share,
        seen: names.collect(),
        gaps: if needs_gaps { baseline.gaps.iter().map(|&gap| gap as f32).collect() } else { Vec::new() },
        effects: found,
        closed: Vec::new(),
        unseen_doubt: surprise,
        noise: baseline.noise,
    }
}

fn days_of(days: &Days, kind: Kind) -> &[usize] {
    days.kinds.binary_search_by_key(&kind, |entry| entry.0).map_or(&[], |place| &days.kinds[place].1)
}

fn take_out(days: &Days, readings: &mut [Reading], effect: &DayEffect, share: f64) {
    days_of(days, effect.kind).iter().for_each(|&day| readings[day].explain(share * effect.size, effect.towards_rest));
}

/// Holidays go first, in order. The other kinds overlap, so the clearest of them goes first.
fn effects(days: &Days, readings: &mut [Reading], noise: f64, robust: bool) -> Vec<DayEffect> {
    // Sparse demand needs many days before their mean is anything like normal.
    let fewest = if robust { 1 } else { (8.0 * noise * noise).ceil() as usize };
    let mut samples = Vec::new();
    let mut judge = |readings: &[Reading], kind: Kind, towards_rest: bool| {
        samples.clear();
        samples.extend(days_of(days, kind).iter().filter_map(|&day| sample(&readings[day], towards_rest)));
        let Belief { size, doubt, odds } =
            (samples.len() >= kind.fewest_days().max(fewest)).then(|| weigh(&samples, kind.prior_odds(), robust))??;
        // A day is at most a few times as far from its usual self as a Sunday is.
        (!towards_rest || size.abs() < 3.0).then_some((DayEffect { kind, size, towards_rest, doubt }, odds))
    };
    let mut best = |readings: &[Reading], kind: Kind| match [false, true].map(|basis| judge(readings, kind, basis)) {
        // On one weekday the two tie. A holiday is then likelier to be a share of the way to a Sunday.
        [Some(flat), Some(restful)] => {
            Some(if restful.1 + if kind == Kind::DayOff { 1.0 } else { -0.5 } > flat.1 { restful } else { flat })
        }
        [flat, restful] => flat.or(restful),
    };

    let (mut found, mut waiting) = (Vec::new(), Vec::new());
    for &(kind, _) in &days.kinds {
        if kind <= Kind::LongWeekend {
            // Once on each basis, at most.
            for _ in 0..2 {
                let Some((effect, _)) = best(readings, kind) else { break };
                take_out(days, readings, &effect, 1.0);
                found.push(effect);
            }
        } else {
            waiting.extend(best(readings, kind));
        }
    }
    while let Some(place) = (0..waiting.len()).max_by(|&a, &b| waiting[a].1.total_cmp(&waiting[b].1)) {
        let effect = best(readings, waiting.swap_remove(place).0.kind).map(|(effect, _)| effect);
        if let Some(effect) =
            effect.filter(|effect| extends_one(effect, &found) || !may_be_coincidence(days, readings, effect))
        {
            take_out(days, readings, &effect, 1.0);
            found.push(effect);
        }
    }
    found
}

/// Whether the day one nearer to the same holiday is known to move the same way, as through a holiday week.
fn extends_one(effect: &DayEffect, found: &[DayEffect]) -> bool {
    let Kind::Near(offset, name) = effect.kind else { return false };
    let is_alike = |other: &DayEffect| other.towards_rest != effect.towards_rest || other.size * effect.size > 0.0;
    found.iter().any(|other| other.kind == Kind::Near(offset - offset.signum(), name) && is_alike(other))
}

/// Where ordinary days are often as odd, as with outages, some of the many kinds will meet a few of them by chance.
/// So each day of a large effect is only as much evidence as such days are rare.
fn may_be_coincidence(days: &Days, readings: &[Reading], effect: &DayEffect) -> bool {
    let own = days_of(days, effect.kind);
    let is_seen = |day: &usize| !readings[*day].surprise.is_nan();
    let expected = |day: usize| effect.size * if effect.towards_rest { readings[day].gap } else { 1.0 };
    let is_large = |&day: &usize| expected(day).abs() > LARGE_EFFECT * readings[day].noise;
    let telling: Vec<_> = own.iter().copied().filter(is_seen).filter(is_large).collect();
    if telling.is_empty() {
        return false;
    }
    let size = mean(telling.iter().map(|&day| expected(day)));
    let others =
        (0..readings.len()).filter(is_seen).filter(|&day| !days.is_named[day] && own.binary_search(&day).is_err());
    // One imagined odd day keeps the chance above zero.
    let chance = mean(others.map(|day| f64::from(readings[day].surprise / size > 0.6)).chain([0.5, 0.0]));
    let evidence = |&day: &usize| match readings[day].surprise / expected(day) > 0.5 {
        true => (RELIABILITY / chance).ln(),
        false => ((1.0 - RELIABILITY) / (1.0 - chance)).ln(),
    };
    let needed = if effect.kind.is_of_holidays() { 1.5 } else { 3.0 };
    telling.iter().map(evidence).sum::<f64>() + effect.kind.prior_odds() < needed
}

fn sample(reading: &Reading, towards_rest: bool) -> Option<Sample> {
    let Reading { surprise, gap_squared, gap_times_surprise, noise, .. } = *reading;
    let sample = match towards_rest {
        true => Sample { size: gap_times_surprise / gap_squared, noise: noise / gap_squared.sqrt() },
        false => Sample { size: surprise, noise },
    };
    sample.size.is_finite().then_some(sample)
}
