//! The score network in SIMD, for one group of paths at one step.

use crate::diffusion::Move;
use crate::diffusion::lanes::Lanes;
use crate::joint::links::Links;
use crate::joint::network::{JointNetwork, LEVEL_INPUTS, NOISY_INPUTS, SCORE_WIDTH, Wiring, level_inputs};
use crate::joint::profile::NEIGHBOURS;
use crate::nn::stack::LaneStack;

pub struct StepKernel<'a> {
    stack: LaneStack,
    /// The place of the first noisy value among the stack's inputs.
    first_noisy: usize,
    links: &'a Links,
    wirings: &'a [Wiring],
    /// For each row, the first layer's sums over the inputs that stay the same through a solve.
    sums: Vec<[Lanes; SCORE_WIDTH]>,
    /// The noisy sources of the series, then of the directions.
    noisy: Vec<Lanes>,
    stretched: Vec<Lanes>,
    surprises: Vec<Lanes>,
    outputs: Vec<Lanes>,
}

impl<'a> StepKernel<'a> {
    pub fn new(network: &JointNetwork, weights: &[f32], links: &'a Links, wirings: &'a [Wiring]) -> Self {
        let rows = vec![Lanes::ZERO; wirings.len()];
        Self {
            stack: LaneStack::new(&network.stack, weights, 0),
            first_noisy: network.stack.inputs() - NOISY_INPUTS,
            links,
            wirings,
            sums: vec![[Lanes::ZERO; SCORE_WIDTH]; rows.len()],
            stretched: rows[links.directions.len()..].to_vec(),
            surprises: rows.clone(),
            outputs: rows.clone(),
            noisy: rows,
        }
    }

    /// Takes each row's leading inputs in turn.
    pub fn condition(&mut self, leading: &[Lanes]) {
        let rows = leading.chunks_exact(leading.len() / self.sums.len());
        rows.zip(&mut self.sums).for_each(|(row, sums)| self.stack.start(row, sums));
    }

    /// With an `offset`, the network sees the sources as they will be once it is added.
    pub fn velocity(&mut self, step: &Move, state: &[Lanes], offset: &[Lanes], velocity: &mut [Lanes]) {
        let (series, directions) = self.noisy.split_at_mut(state.len());
        series.copy_from_slice(state);
        series.iter_mut().zip(offset).for_each(|(noisy, &offset)| *noisy = *noisy + offset * step.level.cos() as f32);
        directions
            .iter_mut()
            .zip(&self.links.directions)
            .for_each(|(noisy, direction)| *noisy = direction.read(series));
        self.stretched.copy_from_slice(series);
        self.links.mix(&mut self.stretched, &mut self.surprises);

        let (mut inputs, mut offsets) = ([Lanes::ZERO; NOISY_INPUTS], [0.0; SCORE_WIDTH]);
        self.stack.shared(self.first_noisy - LEVEL_INPUTS, &level_inputs(step.level), &mut offsets);
        for (row, wiring) in self.wirings.iter().enumerate() {
            let [own, others, neighbours @ ..] = &mut inputs;
            *own = self.noisy[row];
            *others = (self.surprises[row] - *own * wiring.own_weight) * wiring.others_gain;
            neighbours.iter_mut().zip(&wiring.neighbours).for_each(|(input, &other)| *input = self.noisy[other]);
            let present = &inputs[..NOISY_INPUTS - NEIGHBOURS + wiring.neighbours.len()];
            self.outputs[row] = self.stack.finish(&self.sums[row], &offsets, self.first_noisy, present)[0];
        }
        // Along a direction, its own row has the say.
        velocity.copy_from_slice(&self.outputs[..state.len()]);
        for (direction, &output) in self.links.directions.iter().zip(&self.outputs[state.len()..]) {
            direction.add(output - direction.read(velocity), velocity);
        }
    }
}
