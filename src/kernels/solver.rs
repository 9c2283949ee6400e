//! The twin of `diffusion::solve` for one block, without allocation.

use super::lanes::Lanes;
use crate::diffusion::{Move, Noise};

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
        let (mut noise_norm, mut score_norm) = (Lanes::ZERO, Lanes::ZERO);
        for ((&state, &velocity), &noise) in self.state.iter().zip(&self.velocity).zip(&self.noise) {
            let descent = state + velocity * cot;
            (noise_norm, score_norm) = (noise_norm + noise * noise, score_norm + descent * descent);
        }
        let size = step.adaptive * noise_norm.sum() / (score_norm.sum() + 1e-12);
        [1.0 - size, -size * cot, (2.0 * size).sqrt()]
    }
}
