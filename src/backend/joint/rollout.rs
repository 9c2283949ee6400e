//! The default preset's rollout, for the encoders, the GPU and the reference.

use std::ops::Range;

use burn::tensor::{Device, Tensor};

use super::plain::{PlainScore, to_lanes, to_tensor};
use crate::backend::Burn;
use crate::backend::encoder::{Encode, EncoderState};
use crate::backend::solve::solve;
use crate::backend::tensors::{Params, upload};
use scoregrad_forecast::joint::network::{CONDITIONS, ENCODER_WIDTH};
use scoregrad_forecast::joint::{Guide, Rollout};
use scoregrad_forecast::options::Engine;
use scoregrad_kernels::diffusion::lanes::Lanes;
use scoregrad_kernels::diffusion::{GROUP, Level};
use scoregrad_kernels::nn::encoder::Encoder;
use scoregrad_table::error::Result;

pub async fn scores(
    burn: &Burn,
    rollout: &Rollout<'_>,
    groups: Range<usize>,
    guide: &Guide,
    on_step: &dyn Fn(usize),
) -> Result<Vec<Vec<Lanes>>> {
    let (Rollout { request, base, network, weights, wirings, .. }, device) = (rollout, &burn.device);
    // The WGSL kernel has no encoder but the memories.
    #[cfg(feature = "webgpu")]
    if burn.on_gpu && request.engine == Engine::Fused && network.encoder.is_none() {
        let kernel = crate::gpu::joint::GpuRollout {
            base,
            stack: &network.stack,
            weights,
            wirings,
            states: &rollout.states,
            streams: &rollout.series_streams,
            moves: &request.moves,
        };
        if kernel.is_within_limits(groups.len()) {
            return kernel.scores(groups, guide, device).await.inspect(|_| on_step(request.steps));
        }
    }
    let params = Params::upload(&network.layout, weights, device);
    let is_plain = request.engine == Engine::Plain || (burn.on_gpu && network.encoder.is_some());
    let plain = is_plain.then(|| PlainScore::new(network, &params, base.links, wirings, device));
    let mut kernel = rollout.kernel();
    let mut encoder = network.encoder.as_ref().map(|encoder| (encoder, encoder.start()));
    let draw = async |step, mut leading: Vec<Lanes>| {
        if let Some((encoder, state)) = &mut encoder {
            leading = with_feature(encoder, &params, state, &leading, device).await?;
        }
        match &plain {
            Some(plain) => solve_plain(rollout, plain, &leading, step, &groups, guide, device).await,
            None => Ok(rollout.solve_in_lanes(&mut kernel, &leading, step, &groups, guide)),
        }
    };
    rollout.scores_by(groups.len(), guide, on_step, draw).await
}

pub async fn encode_first_step(rollout: &Rollout<'_>, conditions: Vec<Lanes>, device: &Device) -> Result<Vec<Lanes>> {
    let Some(encoder) = &rollout.network.encoder else { return Ok(conditions) };
    let params = Params::upload(&rollout.network.layout, rollout.weights, device);
    with_feature(encoder, &params, &mut encoder.start(), &conditions, device).await
}

async fn solve_plain(
    rollout: &Rollout<'_>,
    plain: &PlainScore<'_>,
    leading: &[Lanes],
    step: usize,
    groups: &Range<usize>,
    guide: &Guide,
    device: &Device,
) -> Result<Vec<Lanes>> {
    let (series, rows, paths) = (rollout.base.series(), rollout.wirings.len(), groups.len() * GROUP);
    let width = leading.len() / (groups.len() * rows);
    let leading = to_tensor(leading, rows * width, device).reshape([paths, rows, width]);
    let offsets = (0..groups.len()).flat_map(|index| {
        guide.offset(index, rollout.cells(step)).iter().copied().chain(std::iter::repeat(Lanes::ZERO)).take(series)
    });
    let offsets = to_tensor(&offsets.collect::<Vec<_>>(), series, device);
    let free = rollout.cells(step).map(|cell| f32::from(guide.held.get(cell) != Some(&true)));
    let free = upload(free.collect(), [1, series], device);
    let velocity = |state: Tensor<3>, level: Level| {
        let noisy = (state + offsets.clone() * level.cos() as f32).reshape([paths, series]);
        (plain.velocity(leading.clone(), noisy, level) * free.clone()).reshape([groups.len(), GROUP, series])
    };
    let streams = rollout.streams(step);
    let noise = |draw: u32| {
        let normals = groups
            .clone()
            .flat_map(|group| streams.iter().map(move |stream| Lanes::new(stream.child(draw).normals(group))));
        to_tensor(&normals.collect::<Vec<_>>(), series, device)
    };
    to_lanes(solve(&rollout.request.moves, velocity, noise)).await
}

/// Takes the encoder one step on, and puts its feature before each row's conditions.
async fn with_feature(
    encoder: &Encoder,
    params: &Params,
    state: &mut EncoderState,
    conditions: &[Lanes],
    device: &Device,
) -> Result<Vec<Lanes>> {
    let (rows, conditions) = (conditions.len() / CONDITIONS, to_tensor(conditions, CONDITIONS, device));
    let feature = encoder.step(params, state, conditions.clone().reshape([rows * GROUP, CONDITIONS]));
    to_lanes(Tensor::cat(vec![feature.reshape([rows, GROUP, ENCODER_WIDTH]), conditions], 2)).await
}
