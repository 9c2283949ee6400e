//! Values and weights on a device, and dense layers as stock burn operations.

use burn::tensor::{Device, Tensor, TensorData, activation::relu};
use scoregrad_kernels::nn::layers::{Dense, Layout, Slot};
use scoregrad_kernels::nn::stack::Stack;

use scoregrad_table::error::{Error, Result};

pub fn upload<const RANK: usize>(values: Vec<f32>, shape: [usize; RANK], device: &Device) -> Tensor<RANK> {
    Tensor::from_data(TensorData::new(values, shape), device)
}

/// Always asynchronous, because a blocking read panics on the web.
pub async fn download<const RANK: usize>(tensor: Tensor<RANK>) -> Result<Vec<f32>> {
    let data = tensor.to_data_async().await.map_err(device_failure)?;
    data.try_into_vec().map_err(device_failure)
}

pub fn device_failure(cause: impl std::fmt::Display) -> Error {
    Error::new("webgpu-failed", format!("The GPU stopped working: {cause}"))
}

/// A layout's matrices on a device.
pub struct Params(pub Vec<Tensor<2>>);

impl Params {
    pub fn split(layout: &Layout, flat: &Tensor<1>) -> Self {
        Self(layout.entries.iter().map(|entry| flat.clone().slice([entry.range()]).reshape(entry.shape)).collect())
    }

    pub fn upload(layout: &Layout, weights: &[f32], device: &Device) -> Self {
        Self(layout.entries.iter().map(|entry| upload(weights[entry.range()].to_vec(), entry.shape, device)).collect())
    }

    pub fn get(&self, slot: Slot) -> Tensor<2> {
        self.0[slot.index].clone()
    }
}

pub trait Apply {
    /// `[rows, inputs]` to `[rows, outputs]`.
    fn apply(&self, params: &Params, rows: Tensor<2>) -> Tensor<2>;

    /// `[inputs, columns]` to `[outputs, columns]`, which is faster when there are few channels.
    fn apply_to_columns(&self, params: &Params, columns: Tensor<2>) -> Tensor<2>;

    /// `[members, rows, inputs]` to `[members, rows, outputs]`.
    fn apply_ensemble(&self, params: &Params, rows: Tensor<3>) -> Tensor<3>;
}

impl Apply for Dense {
    fn apply(&self, params: &Params, rows: Tensor<2>) -> Tensor<2> {
        rows.matmul(params.get(self.weight)) + params.get(self.bias)
    }

    fn apply_to_columns(&self, params: &Params, columns: Tensor<2>) -> Tensor<2> {
        params.get(self.weight).transpose().matmul(columns) + params.get(self.bias).reshape([self.outputs, 1])
    }

    fn apply_ensemble(&self, params: &Params, rows: Tensor<3>) -> Tensor<3> {
        let members = rows.dims()[0];
        rows.matmul(params.get(self.weight).reshape([members, self.inputs, self.outputs]))
            + params.get(self.bias).reshape([members, 1, self.outputs])
    }
}

/// `[members, rows, inputs]` to `[members, rows, outputs]`, with stock operations.
pub fn apply_stack(stack: &Stack, params: &Params, rows: Tensor<3>) -> Tensor<3> {
    stack.parts.iter().enumerate().fold(rows, |rows, (index, parts)| {
        let rows = if index == 0 { rows } else { relu(rows) };
        Tensor::cat(parts.iter().map(|part| part.apply_ensemble(params, rows.clone())).collect(), 2)
    })
}

/// The twin of `SquaredError`, on tensors of `[members, rows, columns]`.
pub fn squared_error(outputs: Tensor<3>, labels: Tensor<3>) -> Tensor<1> {
    let error = outputs - labels.clone().narrow(2, 0, 1);
    (error.clone() * error * labels.narrow(2, 1, 1)).sum()
}
