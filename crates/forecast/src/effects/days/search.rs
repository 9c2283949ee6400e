//! Forward selection among the kinds of day, for one series or for the average of all.

use super::baseline::Reading;
use super::belief::{Belief, Sample, is_promising, weigh};
use super::calendar::Days;
use super::own::DayEffect;
use crate::effects::kinds::Kind;
use crate::statistics::mean;

/// In a day's noise: an effect that shows on a single day.
const LARGE_EFFECT: f64 = 3.0;
/// The share of its days on which a large effect shows.
const RELIABILITY: f64 = 0.9;
/// The log odds of an effect on the day next to one that has an effect, as through a holiday week.
const NEIGHBOURS_ODDS: f64 = -1.0;
/// The log odds that a kind replaces the weekday's effect wholly, and that it replaces some other share of it.
const REPLACEMENT_ODDS: [f64; 2] = [-1.0, -3.0];

#[derive(Clone, Copy)]
struct Finding {
    effect: DayEffect,
    prior_odds: f64,
    odds: f64,
}

struct Search<'a> {
    days: &'a Days,
    readings: &'a mut [Reading],
    robust: bool,
    /// The fewest days that any kind needs.
    fewest: usize,
    found: Vec<DayEffect>,
}

pub fn take_out(days: &Days, readings: &mut [Reading], effect: &DayEffect, share: f64) {
    days.of_kind(effect.kind).iter().for_each(|&day| readings[day].explain(share * effect.size, effect.towards_rest));
}

/// Holidays go first, in order. The other kinds overlap, so the clearest of them goes first.
pub fn effects(days: &Days, readings: &mut [Reading], noise: f64, robust: bool) -> Vec<DayEffect> {
    // Sparse demand needs many days before their mean is anything like normal.
    let fewest = if robust { 1 } else { (8.0 * noise * noise).ceil() as usize };
    let mut search = Search { days, readings, robust, fewest, found: Vec::new() };
    for &(kind, _) in days.kinds.iter().take_while(|(kind, _)| *kind <= Kind::LongWeekend) {
        // Once on each basis, at most.
        for _ in 0..2 {
            let Some(finding) = search.judge(kind, kind.prior_odds()) else { break };
            search.keep(finding);
        }
    }
    let mut waiting: Vec<_> = search.promising().filter_map(|kind| search.judge(kind, kind.prior_odds())).collect();
    while let Some(place) = (0..waiting.len()).max_by(|&a, &b| waiting[a].odds.total_cmp(&waiting[b].odds)) {
        let Finding { effect: DayEffect { kind, .. }, prior_odds, .. } = waiting.swap_remove(place);
        let is_new = search.found.iter().all(|effect| effect.kind != kind);
        let Some(finding) = search.judge(kind, prior_odds).filter(|_| is_new) else { continue };
        if waiting.iter().any(|other| other.odds > finding.odds) {
            waiting.push(finding);
        } else if search.stands_out(&finding) && !search.may_be_coincidence(&finding) {
            search.keep(finding);
            waiting.extend(kind.neighbours().filter_map(|kind| search.judge(kind, NEIGHBOURS_ODDS)));
        }
    }
    search.found
}

impl Search<'_> {
    /// The kinds after the holidays themselves that pass a quick test, on either basis.
    fn promising(&self) -> impl Iterator<Item = Kind> {
        let terms = |day: &Reading| match day.surprise.is_nan() {
            true => [0.0; 4],
            false => [day.surprise, 1.0, day.gap_times_surprise, day.gap_squared].map(|term| term / day.noise.powi(2)),
        };
        let terms: Vec<_> = self.readings.iter().map(terms).collect();
        let promises = move |(kind, days): &&(Kind, Vec<usize>)| {
            let sums = days.iter().fold([0.0; 4], |sums, &day| [0, 1, 2, 3].map(|at| sums[at] + terms[day][at]));
            *kind > Kind::LongWeekend && sums.chunks(2).any(|sums| is_promising(sums[0], sums[1], kind.prior_odds()))
        };
        self.days.kinds.iter().filter(promises).map(|entry| entry.0)
    }

    /// The days of a kind that have a reading.
    fn seen(&self, kind: Kind) -> impl Iterator<Item = (usize, &Reading)> {
        let days = self.days.of_kind(kind).iter().map(|&day| (day, &self.readings[day]));
        days.filter(|(_, reading)| !reading.surprise.is_nan())
    }

    fn weigh(&self, kind: Kind, prior_odds: f64, sample: impl Fn(usize, &Reading) -> Sample) -> Option<Belief> {
        let samples = self.seen(kind).map(|(day, reading)| sample(day, reading));
        let samples: Vec<_> = samples.filter(|sample| sample.size.is_finite()).collect();
        (samples.len() >= kind.fewest_days().max(self.fewest)).then(|| weigh(&samples, prior_odds, self.robust))?
    }

    fn judge(&self, kind: Kind, prior_odds: f64) -> Option<Finding> {
        let on_basis = |towards_rest: bool| {
            let Belief { size, doubt, odds, .. } = self.weigh(kind, prior_odds, |_, day| match towards_rest {
                true => {
                    Sample { size: day.gap_times_surprise / day.gap_squared, noise: day.noise / day.gap_squared.sqrt() }
                }
                false => Sample { size: day.surprise, noise: day.noise },
            })?;
            // A day is at most a few times as far from its usual self as a Sunday is.
            let effect = DayEffect { kind, size, towards_rest, doubt };
            (!towards_rest || size.abs() < 3.0).then_some(Finding { effect, prior_odds, odds })
        };
        match [false, true].map(on_basis) {
            // On one weekday the two tie. A holiday is then likelier to be a share of the way to a Sunday.
            [Some(flat), Some(restful)] => {
                Some(if restful.odds + if kind == Kind::DayOff { 1.0 } else { -0.5 } > flat.odds {
                    restful
                } else {
                    flat
                })
            }
            [flat, restful] => flat.or(restful),
        }
    }

    fn keep(&mut self, finding: Finding) {
        for effect in self.in_place_of_the_weekday(&finding).map_or(vec![finding.effect], Vec::from) {
            take_out(self.days, self.readings, &effect, 1.0);
            self.found.push(effect);
        }
    }

    /// Valentine's Day sells the same on any weekday, and a payment adds the same amount to a quiet day as to a busy
    /// one. Such a kind undoes some of the weekly season before it has its own effect.
    fn in_place_of_the_weekday(&self, &Finding { effect, prior_odds, odds }: &Finding) -> Option<[DayEffect; 2]> {
        let kind = Some(effect.kind)
            .filter(|kind| !matches!(kind, Kind::DayOff | Kind::InLieu | Kind::Bridge | Kind::LongWeekend))?;
        let usual_gap = mean(self.seen(kind).map(|(_, day)| day.gap));
        let undoing = |share: f64| {
            let sample =
                |_, day: &Reading| Sample { size: day.surprise - share * (day.gap - usual_gap), noise: day.noise };
            self.weigh(kind, prior_odds, sample)
        };
        let without = undoing(0.0)?.without;
        let tried = (1..=10).filter_map(|tenths| {
            let (share, cost) = (f64::from(tenths) / 10.0, REPLACEMENT_ODDS[usize::from(tenths < 10)]);
            undoing(share).map(|belief| (belief.odds + belief.without - without + cost, share, belief))
        });
        let (_, share, Belief { size, doubt, .. }) =
            tried.filter(|tried| tried.0 > odds).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some([
            DayEffect { kind, size: share, towards_rest: true, doubt: 0.0 },
            DayEffect { kind, size: size - share * usual_gap, towards_rest: false, doubt },
        ])
    }

    /// A kind that keeps its weekday must also differ from that weekday in the weeks on both sides.
    fn stands_out(&self, &Finding { effect, prior_odds, .. }: &Finding) -> bool {
        let contrast = |day: usize, reading: &Reading| {
            let beside = [day.wrapping_sub(7), day + 7].into_iter().filter_map(|day| self.readings.get(day));
            let beside = mean(beside.map(|other| other.surprise).filter(|surprise| !surprise.is_nan()));
            Sample { size: reading.surprise - beside, noise: reading.noise * 1.5_f64.sqrt() }
        };
        !effect.kind.keeps_its_weekday() || self.weigh(effect.kind, prior_odds, contrast).is_some()
    }

    /// Where ordinary days are often as odd, as with outages, some of the many kinds will meet a few of them by chance.
    /// So each day of a large effect is only as much evidence as such days are rare.
    fn may_be_coincidence(&self, &Finding { effect, prior_odds, .. }: &Finding) -> bool {
        let expected = |day: &Reading| effect.size * if effect.towards_rest { day.gap } else { 1.0 };
        let is_large = |day: &&Reading| expected(day).abs() > LARGE_EFFECT * day.noise;
        let telling: Vec<_> = self.seen(effect.kind).map(|(_, day)| day).filter(is_large).collect();
        if telling.is_empty() {
            return false;
        }
        let (size, own) = (mean(telling.iter().map(|day| expected(day))), self.days.of_kind(effect.kind));
        let others =
            (0..self.readings.len()).filter(|day| !self.days.is_named[*day] && own.binary_search(day).is_err());
        let others = others.map(|day| self.readings[day].surprise).filter(|surprise| !surprise.is_nan());
        // One imagined odd day keeps the chance above zero.
        let chance = mean(others.map(|surprise| f64::from(surprise / size > 0.6)).chain([0.5, 0.0]));
        let evidence = |day: &&Reading| match day.surprise / expected(day) > 0.5 {
            true => (RELIABILITY / chance).ln(),
            false => ((1.0 - RELIABILITY) / (1.0 - chance)).ln(),
        };
        let needed = if effect.kind.is_of_holidays() { 1.5 } else { 3.0 };
        telling.iter().map(evidence).sum::<f64>() + prior_odds < needed
    }
}
