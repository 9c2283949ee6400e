//! How well each candidate has forecast this series so far. It is the network's starting guess at the
//! mix, and the error of that mix is the unit in which the network works.

use serde::{Deserialize, Serialize};

use super::candidates::{self, Candidates, Evidence, FITTED, PER_SEASON, UNSEASONAL};
use super::prior::{Prior, maturity};
use crate::statistics::least;

/// An error of more than this many usual ones is a shock.
const SHOCK: f32 = 4.0;
/// About this many cells are probed at each lead, over all series.
const PROBED_CELLS: usize = 60_000;

/// Candidates are scored at this lead on every `stride`-th row, and their errors averaged over `memory` rows.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Probe {
    pub lead: usize,
    pub stride: usize,
    pub memory: usize,
}

/// How the candidates are scored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scoring {
    /// By rising lead, from 1.
    pub probes: Vec<Probe>,
    /// For a model of format version 1, which has no fitted candidates and goes by the probed errors alone.
    pub probes_alone: bool,
}

impl Scoring {
    /// The leads are a fixed ladder, so a longer horizon only adds rungs and leaves the near ones as they are.
    pub fn new(horizon: usize, rows: usize, series: usize, seasons: &[usize]) -> Self {
        let ladder = std::iter::successors(Some(1), |&lead| {
            let next = (4 * lead).min(rows / 4);
            (2 * lead < horizon.max(3) && next >= 2 * lead).then_some(next)
        });
        let probe = |lead: usize| {
            // Large tables and far leads are probed on fewer rows, at a stride that still visits every phase of a season.
            let wanted = (rows * series / PROBED_CELLS).max(lead / 8).min(rows / 60);
            let fits = |&stride: &usize| stride == 1 || seasons.iter().all(|season| !season.is_multiple_of(stride));
            let stride =
                [1, 2, 3, 5, 7, 11, 13].into_iter().filter(fits).find(|&stride| stride >= wanted).unwrap_or(17);
            let memory = (10 * lead).max((rows / 8).clamp(50, 150)).max(24 * stride);
            Probe { lead, stride, memory }
        };
        Self { probes: ladder.map(probe).collect(), probes_alone: false }
    }

    pub fn is_valid(&self) -> bool {
        let is_valid = |probe: &Probe| {
            probe.lead <= 10_000
                && (1..=100).contains(&probe.stride)
                && (probe.stride..=1_000_000).contains(&probe.memory)
        };
        self.probes.first().is_some_and(|probe| probe.lead == 1)
            && self.probes.len() <= 8
            && self.probes.is_sorted_by(|near, far| near.lead < far.lead)
            && self.probes.iter().all(is_valid)
    }

    /// The first row that any probe forecasts from, for origins from `first_needed` on.
    pub fn first_row(&self, first_needed: usize) -> usize {
        let reach = self.probes.iter().map(|probe| 3 * probe.memory + probe.lead);
        first_needed.saturating_sub(reach.max().unwrap_or(0))
    }
}

/// Running mean errors at one lead, after each probe: one for each candidate, then a slow and a fast one for their mix.
struct Record {
    lead: usize,
    rows: Vec<usize>,
    errors: Vec<f32>,
    width: usize,
}

pub struct Skill {
    records: Vec<Record>,
}

/// The mix's mean error at a lead, and ratios that describe it.
pub struct Errors {
    pub usual: f32,
    pub lately_over_usual: f32,
    /// The error at the second probed lead over that at the first.
    pub early_growth: f32,
    pub over_next_row: f32,
}

/// Turns errors into merits in (0, 1], where 1 is the best candidate, and returns the mix that they suggest.
pub fn mix(merits: &mut [f32], values: &[f64]) -> f64 {
    let best = least(merits) + 1e-6;
    merits.iter_mut().for_each(|error| *error = best / (*error + 1e-6));
    let (mut total, mut sum) = (0.0, 0.0);
    for (&merit, value) in merits.iter().zip(values) {
        let weight = f64::from(weight(merit));
        (total, sum) = (total + weight, sum + weight * value);
    }
    sum / total
}

#[inline]
pub fn weight(merit: f32) -> f32 {
    let squared = merit * merit;
    squared * squared * squared * squared
}

impl Skill {
    /// Covers origins from the track's row `first_needed` on.
    pub fn new(candidates: &Candidates, scoring: &Scoring, first_needed: usize) -> Self {
        let record = |&probe| Record::new(candidates, probe, first_needed, scoring);
        Self { records: scoring.probes.iter().map(record).collect() }
    }

    /// Writes each candidate's expected error at a lead, as known at the track's row `last`.
    pub fn write(&self, prior: &Prior, errors: &mut [f32]) -> Errors {
        let Prior { last, lead, .. } = *prior;
        let count = errors.len();
        let is_probed = |record: &&Record| record.rows.first().is_some_and(|&row| row <= last);
        let probed = &self.records[..1 + self.records[1..].iter().take_while(is_probed).count()];
        // The two probed leads around this one, or the last two.
        let upper = probed.partition_point(|record| record.lead < lead).max(1).min(probed.len() - 1);
        let (below, above) = (&probed[upper.saturating_sub(1)], &probed[upper]);
        let (near, far) = (below.at(last), above.at(last));
        let [lead, near_lead, far_lead] = [lead, below.lead, above.lead].map(|lead| lead as f32);
        let share = ((lead.sqrt() - near_lead.sqrt()) / (far_lead.sqrt() - near_lead.sqrt()).max(0.1)).min(1.0);
        errors
            .iter_mut()
            .zip(near.iter().zip(far))
            .for_each(|(error, (near, far))| *error = near + share * (far - near));
        // On a young series the mix has had no time to find the good candidates, and will do better than it has.
        let mixed = near[count] + share * (far[count] - near[count]);
        let to_come = ((least(errors) + 1e-6) / (mixed + 1e-6)).min(1.0).powf(1.0 - maturity(last));
        prior.weigh(errors);

        let ratio = |over: f32, under: f32| (over + 1e-6) / (under + 1e-6);
        let growth = if upper > 0 { ratio(far[count], near[count]).ln() / (far_lead / near_lead).ln() } else { 0.3 };
        let usual = if prior.probes_alone {
            // A version 1 network was trained in this unit.
            if growth > 0.0 { near[count] * lead.powf(growth.min(1.0)) } else { 0.5 * (near[count] + far[count]) }
        } else if lead > far_lead {
            far[count] * (lead / far_lead).powf(growth.clamp(0.0, 1.0) * maturity(last))
        } else {
            near[count] * (lead / near_lead).powf(growth)
        };
        let [first, second] = [0, upper.min(1)].map(|rung| probed[rung].at(last));
        Errors {
            usual: if prior.probes_alone { usual } else { usual * to_come },
            lately_over_usual: ratio(first[count + 1], first[count]),
            early_growth: ratio(second[count], first[count]),
            over_next_row: ratio(usual, first[count]),
        }
    }
}

impl Record {
    fn new(candidates: &Candidates, probe: Probe, first_needed: usize, scoring: &Scoring) -> Self {
        let (track, Probe { lead, stride, memory }) = (&candidates.track, probe);
        let count = candidates::count(candidates.seasons.len());
        let (mut values, mut merits, mut misses) = (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
        let mut evidence = vec![Evidence::default(); candidates.seasons.len()];
        let mut current = vec![1.0_f32; count + 2];
        let mut record = Self { lead, rows: Vec::new(), errors: current.clone(), width: count + 2 };
        let mut season_probes = vec![0; candidates.seasons.len()];

        let end = track.states.len() - 1;
        let is_probe = |row: usize| (end - row).is_multiple_of(stride) && track.seen[row] && track.seen[row - lead];
        for row in (first_needed.saturating_sub(3 * memory).max(lead)..=end).filter(|&row| is_probe(row)) {
            candidates.write(row - lead, lead, &mut values, &mut evidence);
            merits.copy_from_slice(&current[..count]);
            let (last, probes_alone) = (row - lead, scoring.probes_alone);
            let outlook = candidates.fitted.outlook(last);
            Prior { evidence: &evidence, outlook, last, lead, probes_alone }.weigh(&mut merits);
            let truth = track.states[row].value;
            misses.iter_mut().zip(&values).for_each(|(miss, value)| *miss = (value - truth).abs() as f32);
            // A shock that every candidate missed would otherwise drown the differences between them.
            let damping = (SHOCK * current[count].max(0.1) / least(&misses[FITTED..])).min(1.0);
            let miss = damping * (mix(&mut merits, &values) - truth).abs() as f32;
            let rate = |probes: usize| (stride as f32 / memory as f32).max(1.0 / (probes + 2) as f32);
            let update = |errors: &mut [f32], misses: &[f32], rate: f32| {
                errors.iter_mut().zip(misses).for_each(|(error, miss)| *error += rate * (damping * miss - *error));
            };
            update(&mut current[..UNSEASONAL], &misses, rate(record.rows.len()));
            for (season, probes) in season_probes.iter_mut().enumerate() {
                // Errors made before a season had come round are soon forgotten.
                *probes = if evidence[season].sources == 0 { record.rows.len().min(4) } else { *probes + 1 };
                let first = UNSEASONAL + season * PER_SEASON;
                update(&mut current[first..first + PER_SEASON], &misses[first..], rate(*probes));
            }
            current[count] += rate(record.rows.len()) * (miss - current[count]);
            current[count + 1] += 0.2 * (miss - current[count + 1]);
            record.rows.push(row);
            record.errors.extend_from_slice(&current);
        }
        record
    }

    fn at(&self, last: usize) -> &[f32] {
        &self.errors[self.rows.partition_point(|&row| row <= last) * self.width..][..self.width]
    }
}
