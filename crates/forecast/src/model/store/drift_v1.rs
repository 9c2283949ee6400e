//! Version 1's `smoothing` encoder corrected each latent series' mean and scale, which widened or narrowed its bands
//! by up to a tenth. This measures that once, on load, so that the old network is not needed for forecasts.

use safetensors::tensor::{Dtype, SafeTensors};

use crate::diffusion::lanes::Lanes;
use crate::diffusion::{GROUP, Noise};

const WIDTH: usize = 16;
/// The three memories, then the step twice, the persistence and whether the series is a factor.
const INPUTS: usize = 7;
const GROUPS: usize = 150;
/// The variance has settled by then.
const MOST_STEPS: usize = 48;

struct Layer {
    weights: Vec<f32>,
    biases: Vec<f32>,
}

pub struct Drift {
    encoder: Layer,
    gates: Layer,
    log_scale: Layer,
}

impl Layer {
    fn read(tensors: &SafeTensors, name: &str, inputs: usize, outputs: usize) -> Option<Self> {
        let values = |part: &str, rows: usize| {
            let tensor = tensors.tensor(&format!("latent.{name}.{part}")).ok()?;
            let values = tensor.data().as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
            (tensor.dtype() == Dtype::F32 && tensor.shape() == [rows, outputs]).then(|| values.collect())
        };
        Some(Self { weights: values("weight", inputs)?, biases: values("bias", 1)? })
    }

    fn output(&self, inputs: &[Lanes], at: usize) -> Lanes {
        let weights = self.weights[at..].iter().step_by(self.biases.len());
        inputs.iter().zip(weights).fold(Lanes::splat(self.biases[at]), |sum, (&input, &weight)| sum + input * weight)
    }
}

impl Drift {
    /// `None` for any other encoder.
    pub fn read(tensors: &SafeTensors) -> Option<Self> {
        Some(Self {
            encoder: Layer::read(tensors, "encoder.0", INPUTS, WIDTH)?,
            gates: Layer::read(tensors, "gates", WIDTH, 3)?,
            log_scale: Layer::read(tensors, "log_scale", WIDTH, 1)?,
        })
    }

    /// A latent series' variance at each of the first steps.
    pub fn variances(&self, persistence: f32, is_factor: bool, horizon: usize) -> Vec<f32> {
        let mut memories = vec![[Lanes::ZERO; 3]; GROUPS];
        let variance = |step: usize| {
            let (elapsed, kept) = ((step + 1) as f32, if step == 0 { 0.0 } else { persistence });
            let fixed = [2.0 / elapsed, 0.4 * elapsed.ln(), 2.0 * persistence, f32::from(is_factor)].map(Lanes::splat);
            let mut total = Lanes::ZERO;
            for (group, memories) in memories.iter_mut().enumerate() {
                let inputs: [_; INPUTS] = std::array::from_fn(|at| if at < 3 { memories[at] } else { fixed[at - 3] });
                let feature: [_; WIDTH] = std::array::from_fn(|at| self.encoder.output(&inputs, at).max(Lanes::ZERO));
                let mean = (0..3)
                    .fold(memories[0] * kept, |sum, at| sum + self.gates.output(&feature, at) * memories[at] * 0.25);
                let scale =
                    (self.log_scale.output(&feature, 0) + 0.5 * (1.0 - kept * kept).ln()).clamp(-4.0, 1.0).exp();
                total = total + mean * mean + scale * scale;
                let value = (mean + scale * Lanes::new(Noise::new(step as u64).normals(group))).clamp(-6.0, 6.0);
                let rates = [1.0, (1.0 / elapsed).max(0.3), 1.0 / elapsed];
                memories.iter_mut().zip(rates).for_each(|(memory, rate)| *memory = *memory + (value - *memory) * rate);
            }
            total.sum() / (GROUPS * GROUP) as f32
        };
        (0..horizon.min(MOST_STEPS)).map(variance).collect()
    }
}
