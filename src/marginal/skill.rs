//! How well each candidate has forecast this series so far. It is the network's starting guess at the
//! mix, and the error of that mix is the unit in which the network works.

use super::Marginals;
use super::candidates::{self, Candidates, Evidence, PER_SEASON, PLAIN};
use crate::statistics::least;

/// An error of more than this many usual ones is a shock.
const SHOCK: f32 = 4.0;

/// Running mean errors at one lead, after each probe: one for each candidate, then a slow and a fast one for their mix.
struct Record {
    rows: Vec<usize>,
    errors: Vec<f32>,
    width: usize,
}

pub struct Skill {
    near: Record,
    far: Record,
    far_lead: usize,
}

/// The mix's mean error at a lead, and two ratios that describe it.
pub struct Errors {
    pub usual: f64,
    pub lately_over_usual: f32,
    pub far_over_near: f32,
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
    pub fn new(candidates: &Candidates, stage: &Marginals, first_needed: usize) -> Self {
        let memory = (10 * stage.far_lead).max(60).max(24 * stage.probe_stride);
        let first = first_needed.saturating_sub(3 * memory);
        let record = |lead| Record::new(candidates, lead, first, stage.probe_stride, memory);
        Self { near: record(1), far: record(stage.far_lead), far_lead: stage.far_lead }
    }

    /// Writes each candidate's expected error at a lead, as known at the track's row `last`.
    pub fn write(&self, last: usize, lead: usize, errors: &mut [f32]) -> Errors {
        let count = errors.len();
        let near = self.near.at(last);
        let probed = self.far.rows.first().is_some_and(|&row| row <= last);
        let far = if probed { self.far.at(last) } else { near };
        let share = (((lead as f32).sqrt() - 1.0) / ((self.far_lead as f32).sqrt() - 1.0).max(0.1)).min(1.0);
        errors
            .iter_mut()
            .zip(near.iter().zip(far))
            .for_each(|(error, (near, far))| *error = near + share * (far - near));

        let far_over_near = (far[count] + 1e-6) / (near[count] + 1e-6);
        let growth = if probed && self.far_lead > 1 { far_over_near.ln() / (self.far_lead as f32).ln() } else { 0.3 };
        let usual = if growth > 0.0 {
            near[count] * (lead as f32).powf(growth.min(1.0))
        } else {
            0.5 * (near[count] + far[count])
        };
        Errors {
            usual: f64::from(usual),
            lately_over_usual: (near[count + 1] + 1e-6) / (near[count] + 1e-6),
            far_over_near,
        }
    }
}

impl Record {
    fn new(candidates: &Candidates, lead: usize, first: usize, stride: usize, memory: usize) -> Self {
        let track = &candidates.track;
        let count = candidates::count(candidates.seasons.len());
        let (mut values, mut merits, mut misses) = (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
        let mut evidence = vec![Evidence::default(); candidates.seasons.len()];
        let mut current = vec![1.0_f32; count + 2];
        let mut record = Self { rows: Vec::new(), errors: current.clone(), width: count + 2 };
        let mut season_probes = vec![0; candidates.seasons.len()];

        let end = track.states.len() - 1;
        let is_probe = |row: usize| (end - row).is_multiple_of(stride) && track.seen[row] && track.seen[row - lead];
        for row in (first.max(lead)..=end).filter(|&row| is_probe(row)) {
            candidates.write(row - lead, lead, &mut values, &mut evidence);
            merits.copy_from_slice(&current[..count]);
            let truth = track.states[row].value;
            misses.iter_mut().zip(&values).for_each(|(miss, value)| *miss = (value - truth).abs() as f32);
            // A shock that every candidate missed would otherwise drown the differences between them.
            let damping = (SHOCK * current[count].max(0.1) / least(&misses)).min(1.0);
            let miss = damping * (mix(&mut merits, &values) - truth).abs() as f32;
            let rate = |probes: usize| (stride as f32 / memory as f32).max(1.0 / (probes + 2) as f32);
            let update = |errors: &mut [f32], misses: &[f32], rate: f32| {
                errors.iter_mut().zip(misses).for_each(|(error, miss)| *error += rate * (damping * miss - *error));
            };
            update(&mut current[..PLAIN], &misses, rate(record.rows.len()));
            for (season, probes) in season_probes.iter_mut().enumerate() {
                // Errors made before a season had come round are soon forgotten.
                *probes = if evidence[season].sources == 0 { record.rows.len().min(4) } else { *probes + 1 };
                let first = PLAIN + season * PER_SEASON;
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
