//! Regresses each follower on its likely leaders, with errors that follow their own past (Cochrane and Orcutt).

use super::Lead;
use super::screen::{Candidate, candidates};
use super::whiten::Whitener;
use crate::statistics::linear::LeastSquares;
use crate::statistics::related::{beyond_chance, product, unit_length};
use crate::statistics::{mean, observed, rank};
use crate::team::Team;

const FEWEST_ROWS: usize = 36;
const ROWS_USED: usize = 1500;
const LONGEST_LAG: std::ops::RangeInclusive<usize> = 31..=96;
const DECAYS: [f64; 3] = [0.5, 0.7, 0.85];
const MOST_TERMS: usize = 5;
/// The share of a follower's one-step variance that its leaders must explain, in the earlier and the later half alike.
const LEAST_GAIN: f64 = 0.15;
const LEAST_GAIN_OF_ECHO: f64 = 0.4;

struct Search<'a> {
    series: Vec<&'a [f64]>,
    longest: usize,
    whitener: Whitener,
}

/// No series leads itself through others, so a path cannot feed on itself.
pub async fn find(series: &[Vec<f64>], seasons: &[usize], horizon: usize, team: &Team<'_>) -> Vec<Lead> {
    let rows = series[0].len().min(ROWS_USED);
    if series.len() < 2 || rows < FEWEST_ROWS {
        return Vec::new();
    }
    let series = series.iter().map(|values| &values[values.len() - rows..]).collect();
    let longest = horizon.clamp(*LONGEST_LAG.start(), *LONGEST_LAG.end()).min(rows / 6);
    let search = Search { series, longest, whitener: Whitener::new(seasons, rows) };
    let own = &search.series[team.share(search.series.len())];
    let surprises = team.join(own.iter().flat_map(|values| search.whitener.surprises(values)).collect()).await;
    let surprises: Vec<_> = surprises.chunks_exact(rows).collect();

    // A leader that has stopped tells nothing. Where not all can be tried, the large ones are.
    let is_live = |&at: &usize| observed(&search.series[at][rows - 3..]).count() > 0;
    let mut leaders: Vec<_> =
        (0..surprises.len()).filter(is_live).map(|at| (mean(observed(search.series[at]).map(f64::abs)), at)).collect();
    rank(&mut leaders, |leader| -leader.0);
    let leaders: Vec<_> = leaders.into_iter().map(|(_, at)| at).collect();

    let candidates = team.join(candidates(&surprises, team.share(surprises.len()), &leaders, longest)).await;
    let mut followers: Vec<_> = candidates.chunk_by(|a, b| a.follower == b.follower).collect();
    rank(&mut followers, |found| -f64::from(found[0].strength));
    let mut leads = Vec::new();
    for found in followers {
        let (follower, mut found) = (found[0].follower as usize, found.to_vec());
        let downstream = downstream(&leads, follower);
        found.retain(|candidate| !downstream.contains(&(candidate.leader as usize)));
        leads.extend(search.regress(follower, &found, surprises[follower]));
    }
    leads
}

fn downstream(leads: &[Lead], series: usize) -> Vec<usize> {
    let (mut found, mut next) = (vec![series], 0);
    while let Some(&leader) = found.get(next) {
        for lead in leads.iter().filter(|lead| lead.leader == leader) {
            if !found.contains(&lead.follower) {
                found.push(lead.follower);
            }
        }
        next += 1;
    }
    found
}

impl Search<'_> {
    /// Each candidate at every lag, and fading from near its best one, at weight 1, with its effects.
    fn terms(&self, follower: usize, found: &[Candidate]) -> Vec<(Lead, Vec<f64>)> {
        let mut terms = Vec::new();
        for candidate in found {
            let (leader, lag) = (candidate.leader as usize, candidate.lag as usize);
            let (values, centre) = (self.series[leader], mean(observed(self.series[leader])));
            let fading = (lag.saturating_sub(2).max(1)..=lag + 2).flat_map(|lag| DECAYS.map(|decay| (lag, decay)));
            for (lag, decay) in (1..=self.longest).map(|lag| (lag, 0.0)).chain(fading) {
                let lead = Lead { follower, leader, lag, decay, weight: 1.0, centre };
                let mut effects = lead.effects(values);
                effects.truncate(values.len());
                (0..values.len())
                    .filter(|&row| row < lag || values[row - lag].is_nan())
                    .for_each(|row| effects[row] = f64::NAN);
                terms.push((lead, self.whitener.deseasoned(&effects)));
            }
        }
        terms
    }

    /// Adds one term at a time, while each clearly helps.
    fn regress(&self, follower: usize, found: &[Candidate], alone: &[f64]) -> Vec<Lead> {
        let (target, mut unused) = (self.whitener.deseasoned(self.series[follower]), self.terms(follower, found));
        let (mut chosen, mut rest) = (Vec::new(), target.clone());
        while chosen.len() < MOST_TERMS {
            let filter = self.whitener.filter_for(&rest);
            let left = filter.apply(&rest);
            let least = beyond_chance(unused.len(), observed(&left).count()).max(0.2);
            let left = unit_length(left.into_iter());
            let merit =
                |(_, effects): &(Lead, Vec<f64>)| product(&left, &unit_length(filter.apply(effects).into_iter())).abs();
            let best = unused.iter().map(merit).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((best, _)) = best.filter(|&(_, merit)| merit > least) else { break };
            chosen.push(unused.swap_remove(best));
            (0..3).for_each(|_| rest = self.refit(&target, &rest, &mut chosen));
        }
        let pairs: Vec<_> =
            alone.iter().zip(self.whitener.surprises(&rest)).filter(|(alone, led)| !(*alone + led).is_nan()).collect();
        let least = if found.iter().all(Candidate::is_echo) { LEAST_GAIN_OF_ECHO } else { LEAST_GAIN };
        let gains = |pairs: &[(&f64, f64)]| {
            mean(pairs.iter().map(|(_, led)| led * led))
                < (1.0 - least) * mean(pairs.iter().map(|(alone, _)| *alone * *alone))
        };
        let (earlier, later) = pairs.split_at(pairs.len() / 2);
        if gains(earlier) && gains(later) { chosen.into_iter().map(|(lead, _)| lead).collect() } else { Vec::new() }
    }

    /// Sets the weights under the filter that suits the last remainder, and gives the new remainder.
    fn refit(&self, target: &[f64], rest: &[f64], chosen: &mut [(Lead, Vec<f64>)]) -> Vec<f64> {
        let filter = self.whitener.filter_for(rest);
        let terms: Vec<_> = chosen.iter().map(|(_, effects)| filter.apply(effects)).collect();
        let mut fit = LeastSquares::new(terms.len());
        for (row, target) in filter.apply(target).into_iter().enumerate() {
            let terms: Vec<_> = terms.iter().map(|term| term[row]).collect();
            if !(target + terms.iter().sum::<f64>()).is_nan() {
                fit.add(&terms, target);
            }
        }
        chosen.iter_mut().zip(fit.solve()).for_each(|((lead, _), weight)| lead.weight = weight);
        let explained = |row: usize| chosen.iter().map(|(lead, effects)| lead.weight * effects[row]).sum::<f64>();
        (0..target.len()).map(|row| target[row] - explained(row)).collect()
    }
}
