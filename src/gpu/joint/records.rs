//! The model as the structs of `records.wgsl`, field by field.

use super::GpuRollout;
use crate::gpu::solver;
use scoregrad_forecast::joint::Guide;
use scoregrad_forecast::joint::conditions::averaging_weights;
use scoregrad_forecast::joint::network::{earliness, level_inputs};
use scoregrad_forecast::joint::persistence::memory_rates;
use scoregrad_forecast::joint::profile::NEIGHBOURS;

fn bits(values: &[f32]) -> impl Iterator<Item = u32> {
    values.iter().map(|value| value.to_bits())
}

impl GpuRollout<'_> {
    /// A `Model`.
    pub(super) fn model_record(&self) -> Vec<u32> {
        let (base, count) = (self.base, self.base.series());
        let mut words: Vec<_> = bits(&base.persistence.crowd).collect();
        for wiring in self.wirings {
            words.extend(bits(&wiring.profile).chain(bits(&[wiring.own_weight, wiring.others_gain])));
            words.extend((0..NEIGHBOURS).map(|at| *wiring.neighbours.get(at).unwrap_or(&self.wirings.len()) as u32));
        }
        let (mut links, mut spans) = (Vec::new(), vec![[0; 2]; count]);
        for group in &base.links.groups {
            for (series, row) in group.rows() {
                spans[series] = [links.len(), links.len() + row.len()].map(|link| link as u32);
                links.extend(group.members.iter().zip(row).map(|(&other, weight)| [other as u32, weight.to_bits()]));
            }
        }
        for (series, [first, end]) in spans.into_iter().enumerate() {
            words.extend([self.streams[series].key(), first, end, base.crowd_weights[series].to_bits()]);
            words.extend(bits(&base.persistence.series[series]));
        }
        for direction in &base.links.directions {
            words.extend(bits(&[direction.gain]).chain(bits(&direction.weights)));
            words.extend(averaging_weights(&direction.weights).map(f32::to_bits));
        }
        // WGSL has no empty arrays.
        if base.links.directions.is_empty() {
            words.resize(words.len() + 1 + 2 * count, 0);
        }
        words.extend(links.as_flattened());
        words
    }

    /// A `StepFacts` for each step.
    pub(super) fn step_records(&self, guide: &Guide) -> Vec<f32> {
        let mut records = Vec::new();
        for (cell, states) in self.states.iter().enumerate() {
            let (step, series) = (cell / self.base.series(), cell % self.base.series());
            if series == 0 {
                records.extend([earliness(step)].into_iter().chain(memory_rates(step)));
            }
            let is_free = guide.held.get(cell) != Some(&true);
            records.extend([self.base.spreads[series][step], f32::from(is_free), f32::from(states.is_some())]);
            records.extend(states.unwrap_or_default());
        }
        records
    }

    /// An `Evaluation` for each move.
    pub(super) fn move_records(&self) -> Vec<f32> {
        self.moves.iter().flat_map(|step| solver::record(step).into_iter().chain(level_inputs(step.level))).collect()
    }
}
