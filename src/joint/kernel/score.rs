//! The default model's score network on the CPU. It takes one path at a time, with the units as lanes,
//! because that lets `HiddenLayers` skip most of its work.

use super::hidden::HiddenLayers;
use super::units::{UnitSet, Units, active_units};
use crate::diffusion::GROUP;
use crate::diffusion::lanes::{Lanes, vectors};
use crate::joint::network::{LatentNetwork, SCORE_WIDTH};

/// One path's latest evaluation.
#[derive(Clone, Copy, Default)]
struct Path {
    /// What the path's feature adds to the first layer.
    condition: Units,
    noisy: f32,
    first: Units,
    active: UnitSet,
    /// The first layer's units that went on or off since the evaluation before.
    switched: UnitSet,
    hidden_sums: Units,
}

pub struct ScoreKernel {
    from_noisy: Units,
    level_terms: Vec<Units>,
    hidden: HiddenLayers,
    paths: [Path; GROUP],
}

impl ScoreKernel {
    pub fn new(network: &LatentNetwork, weights: &[f32], level_terms: &[[f32; SCORE_WIDTH]]) -> Self {
        Self {
            from_noisy: vectors(|unit| weights[network.from_noisy.offset + unit]),
            level_terms: level_terms.iter().map(|terms| vectors(|unit| terms[unit])).collect(),
            hidden: HiddenLayers::new(network, weights),
            paths: [Path::default(); GROUP],
        }
    }

    pub fn condition(&mut self, terms: &[Lanes; SCORE_WIDTH]) {
        for (at, path) in self.paths.iter_mut().enumerate() {
            path.condition = vectors(|unit| terms[unit].value(at));
        }
    }

    /// After each `condition`, the moves must come in order from the first.
    pub fn velocity(&mut self, move_index: usize, noisy: Lanes) -> Lanes {
        let noisy = noisy.values();
        let is_same_level = move_index > 0 && self.level_terms[move_index] == self.level_terms[move_index - 1];
        if is_same_level {
            self.extend(&noisy);
        }
        // Every path's first layer comes before any hidden one, so that the loop lengths there are known early.
        self.first_layer(move_index, &noisy);
        let mut velocities = [0.0; GROUP];
        for (velocity, path) in velocities.iter_mut().zip(&mut self.paths) {
            *velocity = if is_same_level {
                self.hidden.correct(&mut path.hidden_sums, &path.first, path.switched)
            } else {
                self.hidden.start(&mut path.hidden_sums, &path.first, path.active)
            };
        }
        Lanes::new(velocities)
    }

    #[inline(never)]
    fn extend(&mut self, noisy: &[f32; GROUP]) {
        for (path, noisy) in self.paths.iter_mut().zip(noisy) {
            self.hidden.extend(&mut path.hidden_sums, path.active, noisy - path.noisy);
        }
    }

    #[inline(never)]
    fn first_layer(&mut self, move_index: usize, noisy: &[f32; GROUP]) {
        let level = &self.level_terms[move_index];
        for (path, &noisy) in self.paths.iter_mut().zip(noisy) {
            for (at, first) in path.first.iter_mut().enumerate() {
                *first = path.condition[at] + self.from_noisy[at] * noisy + level[at];
            }
            let active = active_units(&path.first);
            (path.noisy, path.switched, path.active) = (noisy, active ^ path.active, active);
        }
    }
}
