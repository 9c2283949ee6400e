//! Carries out a sampler's moves with stock tensor operations.

use burn::tensor::Tensor;

use scoregrad_kernels::diffusion::{Level, Move, adaptive_drift};

/// Runs the reverse process on a state of shape `[blocks, GROUP, width]`. `noise(0)` is the prior, and
/// `noise(i + 1)` belongs to move `i`. Langevin norms are taken over a block.
pub fn solve(
    moves: &[Move],
    velocity: impl Fn(Tensor<3>, Level) -> Tensor<3>,
    noise: impl Fn(u32) -> Tensor<3>,
) -> Tensor<3> {
    let mut state = noise(0);
    let mut remembered = state.zeros_like();
    for (draw, step) in (1..).zip(moves) {
        let velocity = velocity(state.clone(), step.level);
        if step.adaptive > 0.0 {
            let (noise, descent) = (noise(draw), state.clone() + velocity * step.cot());
            let size = ((descent.clone() * descent.clone()).mean_dim(2).mean_dim(1) + 1e-12).recip() * step.adaptive;
            let drift = descent * size.clone() * adaptive_drift(state.dims()[2]);
            state = state - drift + noise * (size * 2.0).sqrt();
            continue;
        }
        state = state * step.keep + velocity.clone() * step.gain;
        if step.recall != 0.0 {
            state = state + remembered.clone() * step.recall;
        }
        if step.noise != 0.0 {
            state = state + noise(draw) * step.noise;
        }
        if step.is_predictor {
            remembered = velocity;
        }
    }
    state
}
