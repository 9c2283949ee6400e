//! The fused losses and their training, written again as stock burn operations.

use burn::tensor::activation::{relu, softmax};
use burn::tensor::{Device, Tensor};
use scoregrad::backend::optimiser::Objective;
use scoregrad::backend::tensors::{Params, apply_stack, upload};
use scoregrad_forecast::marginal::head::{
    LARGEST_EXPONENT, PRIOR_SHARPNESS, QuantileHead, SHAPES, SHIFT_GAIN, pinball_costs,
};
use scoregrad_kernels::Rng;
use scoregrad_kernels::nn::stack::{Head, Rows, SquaredError, Task, batch_noise, batches};

pub trait PlainHead: Head {
    /// On tensors of `[members, rows, columns]`.
    fn plain_loss(&self, outputs: Tensor<3>, labels: Tensor<3>, training: bool) -> Tensor<1>;
}

impl PlainHead for SquaredError {
    fn plain_loss(&self, outputs: Tensor<3>, labels: Tensor<3>, _training: bool) -> Tensor<1> {
        scoregrad::backend::tensors::squared_error(outputs, labels)
    }
}

impl PlainHead for QuantileHead {
    fn plain_loss(&self, outputs: Tensor<3>, labels: Tensor<3>, training: bool) -> Tensor<1> {
        let (count, device) = (self.candidates, outputs.device());
        let (pieces, quantiles) = (self.lengths.len(), self.lengths[0].len());
        let output = |first, width| outputs.clone().narrow(2, first, width);
        let label = |first, width| labels.clone().narrow(2, first, width);
        let (shift, shapes) = (output(count, 1) * SHIFT_GAIN, output(count + 1, SHAPES.len()));
        let shares = softmax(output(0, count) + label(count, count) * PRIOR_SHARPNESS, 2);
        let median = (shares * label(0, count)).sum_dim(2) + shift.clone();
        let log_slopes = shapes.clone().matmul(upload(SHAPES.concat(), [1, SHAPES.len(), pieces], &device));
        let slopes = log_slopes.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT).exp();
        let over = slopes.matmul(upload(self.lengths.concat(), [1, pieces, quantiles], &device))
            + (median - label(2 * count, 1));
        let [above, below] = pinball_costs().map(|costs| upload(costs.to_vec(), [1, 1, quantiles], &device));
        let loss = ((relu(over.clone()) * above - over * below) * label(2 * count + 1, 1)).sum();
        if !training {
            return loss;
        }
        let free = Tensor::cat(vec![shapes.clone() - shapes.detach().mean_dim(1), shift], 2);
        loss + (free.clone() * free).sum() * self.restraint
    }
}

/// A task as stock burn operations, which the fused routines are held to.
pub struct Plain<'a>(pub &'a dyn Task, pub &'a dyn PlainHead);

impl Plain<'_> {
    fn mean_loss(&self, params: &Params, batches: &[Rows], training: bool, device: &Device) -> Tensor<1> {
        let (stack, head) = (self.0.stack(), self.1);
        let shape = [batches.len(), batches[0].count(), batches[0].width()];
        let rows = upload(batches.iter().flat_map(Rows::values).collect(), shape, device);
        let outputs = apply_stack(stack, params, rows.clone().narrow(2, 0, stack.inputs()));
        head.plain_loss(outputs, rows.narrow(2, stack.inputs(), head.labels()), training) / (shape[0] * shape[1]) as f32
    }
}

impl Objective for Plain<'_> {
    fn batch_loss(&self, params: &Params, device: &Device, rng: &mut Rng) -> Tensor<1> {
        let noise = batch_noise(rng);
        let batches = batches(self.0, |member, batch| self.0.draw(member, noise.child(member as u32), batch));
        self.mean_loss(params, &batches, true, device)
    }

    fn held_out_loss(&self, params: &Params, device: &Device) -> Option<Tensor<1>> {
        let batches = batches(self.0, |member, batch| self.0.held_out(member, batch));
        (batches[0].count() > 0).then(|| self.mean_loss(params, &batches, false, device))
    }

    fn gradient_lengths(&self, gradient: Tensor<1>) -> Tensor<1> {
        let (stack, [size]) = (self.0.stack(), gradient.dims());
        let mut owners = vec![0.0; stack.members * size];
        for (at, place) in stack.places().into_iter().enumerate() {
            owners[at / stack.member_size() * size + place] = 1.0;
        }
        let owners = upload(owners, [stack.members, size], &gradient.device());
        let squares = (owners.clone() * (gradient.clone() * gradient).unsqueeze()).sum_dim(1);
        (owners * (squares * stack.members as f32).sqrt()).sum_dim(0).reshape([size])
    }
}
