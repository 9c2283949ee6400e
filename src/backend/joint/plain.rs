//! One step of the rollout with stock burn operations: the reference for the kernels, and the home of the encoders.

use burn::tensor::{Device, Int, Tensor, TensorData};

use crate::backend::tensors::{Params, apply_stack, download, upload};
use scoregrad_forecast::joint::links::Links;
use scoregrad_forecast::joint::network::{JointNetwork, LEVEL_INPUTS, Wiring, level_inputs};
use scoregrad_forecast::joint::profile::NEIGHBOURS;
use scoregrad_kernels::diffusion::lanes::Lanes;
use scoregrad_kernels::diffusion::{GROUP, Level};
use scoregrad_table::error::Result;

/// From blocks of `width` lanes to `[blocks, GROUP, width]`.
pub fn to_tensor(lanes: &[Lanes], width: usize, device: &Device) -> Tensor<3> {
    upload(lanes.iter().flat_map(|lanes| lanes.values()).collect(), [lanes.len() / width, width, GROUP], device)
        .swap_dims(1, 2)
}

pub async fn to_lanes(tensor: Tensor<3>) -> Result<Vec<Lanes>> {
    Ok(download(tensor.swap_dims(1, 2)).await?.as_chunks().0.iter().map(|&values| Lanes::new(values)).collect())
}

/// A sparse matrix, with each row's entries filled up to one length.
struct Sparse {
    columns: Tensor<1, Int>,
    weights: Tensor<3>,
}

impl Sparse {
    fn new(rows: &[Vec<(usize, f32)>], length: usize, device: &Device) -> Self {
        let entries =
            || rows.iter().flat_map(|row| row.iter().copied().chain(std::iter::repeat((0, 0.0))).take(length));
        let columns = TensorData::new(entries().map(|(column, _)| column as i32).collect(), [rows.len() * length]);
        let weights = upload(entries().map(|(_, weight)| weight).collect(), [1, rows.len(), length], device);
        Self { columns: Tensor::from_data(columns, device), weights }
    }

    /// From `[paths, series]` to each entry's product: `[paths, rows, length]`.
    fn products(&self, values: Tensor<2>) -> Tensor<3> {
        let ([paths, _], [_, rows, length]) = (values.dims(), self.weights.dims());
        values.select(1, self.columns.clone()).reshape([paths, rows, length]) * self.weights.clone()
    }
}

pub struct PlainScore<'a> {
    network: &'a JointNetwork,
    params: &'a Params,
    groups: Sparse,
    neighbours: Sparse,
    /// `[series, directions]`, and the gains as `[1, directions]`.
    directions: Option<(Tensor<2>, Tensor<2>)>,
    /// Each `[1, rows, 1]`.
    own_weights: Tensor<3>,
    others_gains: Tensor<3>,
}

impl<'a> PlainScore<'a> {
    pub fn new(
        network: &'a JointNetwork,
        params: &'a Params,
        links: &Links,
        wirings: &[Wiring],
        device: &Device,
    ) -> Self {
        let mut groups = vec![Vec::new(); wirings.len()];
        for group in &links.groups {
            group.rows().for_each(|(series, row)| {
                groups[series] = group.members.iter().copied().zip(row.iter().copied()).collect()
            });
        }
        let neighbours: Vec<_> =
            wirings.iter().map(|wiring| wiring.neighbours.iter().map(|&other| (other, 1.0)).collect()).collect();
        let by_row =
            |part: fn(&Wiring) -> f32| upload(wirings.iter().map(part).collect(), [1, wirings.len(), 1], device);
        let count = links.directions.len();
        let directions = (count > 0).then(|| {
            let weights = links.directions.iter().flat_map(|direction| direction.weights.clone()).collect();
            let gains = links.directions.iter().map(|direction| direction.gain).collect();
            (upload(weights, [count, wirings.len() - count], device).transpose(), upload(gains, [1, count], device))
        });
        Self {
            groups: Sparse::new(&groups, groups.iter().map(Vec::len).max().unwrap_or(1), device),
            neighbours: Sparse::new(&neighbours, NEIGHBOURS, device),
            own_weights: by_row(|wiring| wiring.own_weight),
            others_gains: by_row(|wiring| wiring.others_gain),
            network,
            params,
            directions,
        }
    }

    /// `leading` is `[paths, rows, inputs]`. `noisy` and the result are `[paths, series]`.
    pub fn velocity(&self, leading: Tensor<3>, noisy: Tensor<2>, level: Level) -> Tensor<2> {
        let ([paths, rows, _], series) = (leading.dims(), noisy.dims()[1]);
        let (mut own, mut stretched) = (noisy.clone(), noisy.clone());
        if let Some((weights, gains)) = self.directions.clone() {
            let along = noisy.clone().matmul(weights.clone());
            stretched = stretched + (along.clone() * gains).matmul(weights.transpose());
            own = Tensor::cat(vec![own, along], 1);
        }
        let own = own.reshape([paths, rows, 1]);
        let others = (self.groups.products(stretched).sum_dim(2) - own.clone() * self.own_weights.clone())
            * self.others_gains.clone();
        let level = upload(level_inputs(level).to_vec(), [1, 1, LEVEL_INPUTS], &noisy.device()).expand([
            paths,
            rows,
            LEVEL_INPUTS,
        ]);
        let inputs = Tensor::cat(vec![leading, level, own, others, self.neighbours.products(noisy)], 2);
        let inputs = inputs.reshape([1, paths * rows, self.network.stack.inputs()]);
        let outputs = apply_stack(&self.network.stack, self.params, inputs).reshape([paths, rows]);
        let velocity = outputs.clone().narrow(1, 0, series);
        let Some((weights, _)) = self.directions.clone() else { return velocity };
        let missing = outputs.narrow(1, series, rows - series) - velocity.clone().matmul(weights.clone());
        velocity + missing.matmul(weights.transpose())
    }
}
