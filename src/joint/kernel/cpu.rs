//! The default model's whole rollout on the CPU: encoder, score network and solver in one pass.

use super::score::ScoreKernel;
use crate::diffusion::lane_solver::Solver;
use crate::diffusion::lanes::Lanes;
use crate::diffusion::{Move, Noise};
use crate::joint::network::{
    ENCODER_WIDTH, FIXED_INPUTS, GATE_GAIN, LARGEST_VALUE, LOG_SCALE_RANGE, LatentNetwork, LatentSeries, MEMORIES,
    SCORE_WIDTH, level_inputs, memory_rates,
};
use crate::nn::lane_dense::LaneDense;
use crate::nn::layers::Dense;

/// One group of paths of one latent series: the unit of work.
#[derive(Clone, Copy)]
pub struct Strand {
    pub series: LatentSeries,
    pub noise: Noise,
    pub group: usize,
}

pub struct LatentKernel<'a> {
    pub(super) network: &'a LatentNetwork,
    pub(super) encoder: Dense,
    pub(super) weights: &'a [f32],
    pub(super) moves: &'a [Move],
    /// What each move's noise level adds to the score network's first layer.
    pub(super) level_terms: Vec<[f32; SCORE_WIDTH]>,
    pub(super) horizon: usize,
}

impl<'a> LatentKernel<'a> {
    /// `None` for an encoder that has no fused form.
    pub fn new(network: &'a LatentNetwork, weights: &'a [f32], moves: &'a [Move], horizon: usize) -> Option<Self> {
        let level_term = |step: &Move| {
            let (inputs, rows) = (level_inputs(step.level), weights[network.from_level.offset..].chunks(SCORE_WIDTH));
            std::array::from_fn(|unit| inputs.iter().zip(rows.clone()).map(|(input, row)| input * row[unit]).sum())
        };
        let level_terms = moves.iter().map(level_term).collect();
        Some(Self { network, encoder: network.encoder.as_pointwise()?, weights, moves, level_terms, horizon })
    }

    /// Values by strand, then step, then path.
    pub fn run_on_cpu(&self, strands: &[Strand]) -> Vec<f32> {
        let (network, weights) = (self.network, self.weights);
        let encoder = LaneDense::<{ MEMORIES + FIXED_INPUTS }>::new(&self.encoder, weights);
        let [gates, log_scale, from_feature] = [network.gates, network.log_scale, network.from_feature]
            .map(|dense| LaneDense::<ENCODER_WIDTH>::new(&dense, weights));
        let mut score = ScoreKernel::new(network, weights, &self.level_terms);

        let mut solver = Solver::new(1);
        let mut inputs = [Lanes::ZERO; MEMORIES + FIXED_INPUTS];
        let mut feature = [Lanes::ZERO; ENCODER_WIDTH];
        let mut conditioned = [Lanes::ZERO; SCORE_WIDTH];
        let (mut gate, mut scale_change) = ([Lanes::ZERO; MEMORIES], [Lanes::ZERO]);
        let mut paths = Vec::with_capacity(strands.len() * self.horizon * crate::diffusion::GROUP);
        for strand in strands {
            inputs.fill(Lanes::ZERO);
            for step in 0..self.horizon {
                inputs[MEMORIES..].copy_from_slice(&strand.series.fixed_inputs(step).map(Lanes::splat));
                encoder.apply(&inputs, &mut feature);
                feature.iter_mut().for_each(|unit| *unit = unit.max(Lanes::ZERO));
                from_feature.apply(&feature, &mut conditioned);
                score.condition(&conditioned);

                solver.run(self.moves, &[strand.noise.child(step as u32)], strand.group, |index, noisy, velocity| {
                    velocity[0] = score.velocity(index, noisy[0]);
                });

                let [weight, prior_log_scale] = strand.series.prior(step);
                gates.apply(&feature, &mut gate);
                log_scale.apply(&feature, &mut scale_change);
                let gated = (0..MEMORIES).fold(Lanes::ZERO, |sum, at| sum + gate[at] * inputs[at]);
                let scale = (scale_change[0] + prior_log_scale).clamp(LOG_SCALE_RANGE.0, LOG_SCALE_RANGE.1).exp();
                let value = (inputs[0] * weight + gated * GATE_GAIN + scale * solver.state[0])
                    .clamp(-LARGEST_VALUE, LARGEST_VALUE);
                inputs
                    .iter_mut()
                    .zip(memory_rates(step))
                    .for_each(|(memory, rate)| *memory = *memory + (value - *memory) * rate);
                paths.extend(value.values());
            }
        }
        paths
    }
}
