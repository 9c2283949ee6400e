//! Carries out a sampler's moves for one block, without allocation.

use super::lanes::Lanes;
use crate::diffusion::{GROUP, Move, Noise, adaptive_drift};

pub struct Solver {
    pub state: Vec<Lanes>,
    velocity: Vec<Lanes>,
    remembered: Vec<Lanes>,
    noise: Vec<Lanes>,
}

impl Solver {
    pub fn new(width: usize) -> Self {
        let zeros = vec![Lanes::ZERO; width];
        Self { state: zeros.clone(), velocity: zeros.clone(), remembered: zeros.clone(), noise: zeros }
    }

    /// Leaves a sample in `state`. `network` gets the move's index and the state, and writes the velocity.
    #[inline]
    pub fn run(
        &mut self,
        moves: &[Move],
        streams: &[Noise],
        group: usize,
        mut network: impl FnMut(usize, &[Lanes], &mut [Lanes]),
    ) {
        let draw = |draw: usize, out: &mut [Lanes]| {
            out.iter_mut()
                .zip(streams)
                .for_each(|(out, stream)| *out = Lanes::new(stream.child(draw as u32).normals(group)));
        };
        draw(0, &mut self.state);
        self.remembered.fill(Lanes::ZERO);
        for (index, step) in moves.iter().enumerate() {
            network(index, &self.state, &mut self.velocity);
            if step.noise != 0.0 {
                draw(index + 1, &mut self.noise);
            }
            let [keep, gain, noise] =
                if step.adaptive > 0.0 { self.langevin(step) } else { [step.keep, step.gain, step.noise] };
            for (at, state) in self.state.iter_mut().enumerate() {
                *state = *state * keep
                    + self.velocity[at] * gain
                    + self.remembered[at] * step.recall
                    + self.noise[at] * noise;
            }
            if step.is_predictor {
                std::mem::swap(&mut self.remembered, &mut self.velocity);
            }
        }
    }

    fn langevin(&self, step: &Move) -> [f32; 3] {
        let cot = step.cot();
        let descents = self.state.iter().zip(&self.velocity).map(|(&state, &velocity)| state + velocity * cot);
        let squares = descents.fold(Lanes::ZERO, |sum, descent| sum + descent * descent).sum();
        let size = step.adaptive / (squares / (GROUP * self.state.len()) as f32 + 1e-12);
        let drift = size * adaptive_drift(self.state.len());
        [1.0 - drift, -drift * cot, (2.0 * size).sqrt()]
    }
}
