//! The score network's loss on whole windows, for an encoder that reads them in order.

use burn::tensor::{Device, Tensor};
use rand::SeedableRng;

use crate::backend::encoder::Encode;
use crate::backend::optimiser::Objective;
use crate::backend::tensors::{Params, apply_stack, squared_error, upload};
use scoregrad_forecast::joint::Examples;
use scoregrad_forecast::joint::network::CONDITIONS;
use scoregrad_kernels::Rng;
use scoregrad_kernels::nn::stack::{Head, SquaredError};

fn window_loss(examples: &Examples, params: &Params, device: &Device, rng: &mut Rng, held_out: bool) -> Tensor<1> {
    let ((batch, steps, known), network) = (examples.windows(rng, held_out), examples.network);
    let (rows, labels) =
        (upload(batch.values().collect(), [batch.count(), batch.width()], device), SquaredError.labels());
    let (conditions, inputs) = (rows.clone().narrow(1, 0, CONDITIONS), batch.width() - labels);
    let features = network.encoder.iter().map(|encoder| encoder.run(params, conditions.clone(), steps, |rows| rows));
    let joined = Tensor::cat(features.chain([rows.clone().narrow(1, 0, inputs)]).collect(), 1);
    let outputs = apply_stack(&network.stack, params, joined.unsqueeze());
    squared_error(outputs, rows.narrow(1, inputs, labels).unsqueeze()) / known.max(1.0)
}

impl Objective for Examples<'_> {
    fn batch_loss(&self, params: &Params, device: &Device, rng: &mut Rng) -> Tensor<1> {
        window_loss(self, params, device, rng, false)
    }

    fn held_out_loss(&self, params: &Params, device: &Device) -> Option<Tensor<1>> {
        self.has_held_out().then(|| window_loss(self, params, device, &mut Rng::seed_from_u64(0), true))
    }
}
