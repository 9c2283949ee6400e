//! Rolls the default model's latent series out over the horizon.

use burn::tensor::{Device, Tensor};

use super::kernel::{LatentKernel, Strand};
use crate::compute::{Job, download, upload};
use crate::diffusion::{GROUP, Level, solve};
use crate::error::Result;
use crate::inputs::Request;
use crate::joint::network::{
    FIXED_INPUTS, LARGEST_VALUE, LEVEL_INPUTS, Latent, LatentNetwork, MEMORIES, level_inputs, memory_rates,
};
use crate::nn::layers::Params;
use crate::options::Engine;

/// Small enough for the CPU's cache and for frequent progress; large enough to keep a GPU busy.
const STRANDS_ON_CPU: usize = 64;
const STRANDS_ON_GPU: usize = 1024;

/// Values by latent series, then group, then step, then path.
pub async fn sample(request: &Request<'_>, latent: &Latent, job: &Job<'_>) -> Result<Vec<f32>> {
    let settings = request.settings;
    let strands = latent.series(settings).into_iter().flat_map(|series| {
        request.groups.clone().map(move |group| Strand { series, noise: request.noise.child(series.key), group })
    });
    let strands: Vec<_> = strands.collect();
    if request.engine == Engine::Independent {
        let cells = strands
            .iter()
            .flat_map(|strand| (0..request.steps as u32).map(|step| strand.noise.child(step).normals(strand.group)));
        return Ok(cells.flatten().collect());
    }
    let network = LatentNetwork::new(settings);
    let mut weights = latent.weights.clone();
    if request.engine == Engine::Gaussian {
        weights[network.output.weight.offset..=network.output.bias.offset].fill(0.0);
    }
    let kernel = LatentKernel::new(&network, &weights, &request.moves, request.steps)
        .filter(|_| request.engine != Engine::Plain);
    #[cfg(feature = "webgpu")]
    if let Some(kernel) = kernel.as_ref().filter(|_| job.on_gpu) {
        let paths = kernel.run_on_gpu(&strands, &job.device).await?;
        job.report("sample", strands.len(), strands.len());
        return Ok(paths);
    }

    let params = network.layout.upload(&weights, &job.device);
    let mut paths = Vec::with_capacity(strands.len() * request.steps * GROUP);
    for chunk in strands.chunks(if job.on_gpu { STRANDS_ON_GPU } else { STRANDS_ON_CPU }) {
        paths.extend(match &kernel {
            Some(kernel) => kernel.run_on_cpu(chunk),
            None => download(roll_out(request, &network, &params, chunk, &job.device)).await?,
        });
        job.report("sample", paths.len() / (request.steps * GROUP), strands.len());
    }
    Ok(paths)
}

/// The plain burn rollout, for every encoder: `[strands, steps, GROUP]`.
fn roll_out(
    request: &Request,
    network: &LatentNetwork,
    params: &Params,
    strands: &[Strand],
    device: &Device,
) -> Tensor<3> {
    let rows = strands.len() * GROUP;
    let by_path = |width: usize, values: &dyn Fn(&Strand) -> Vec<f32>| {
        upload(strands.iter().flat_map(|strand| values(strand).repeat(GROUP)).collect(), [rows, width], device)
    };
    let mut memories = Tensor::zeros([rows, MEMORIES], device);
    let mut state = network.encoder.start();
    let mut steps = Vec::new();
    for step in 0..request.steps {
        let fixed = by_path(FIXED_INPUTS, &|strand| strand.series.fixed_inputs(step).to_vec());
        let feature = network.encoder.step(params, &mut state, Tensor::cat(vec![memories.clone(), fixed], 1));
        let [weight, log_scale] = [0, 1].map(|part| by_path(1, &|strand| vec![strand.series.prior(step)[part]]));
        let prior = [memories.clone().narrow(1, 0, 1) * weight, log_scale];
        let [mean, log_scale] = network.one_step(params, feature.clone(), memories.clone(), prior);

        let shape = [strands.len(), GROUP, 1];
        let velocity = |noisy: Tensor<3>, level: Level| {
            let level = upload(level_inputs(level).to_vec(), [1, LEVEL_INPUTS], device);
            network.velocity(params, feature.clone(), noisy.reshape([rows, 1]), level).reshape(shape)
        };
        let noise = |draw: u32| {
            upload(
                strands
                    .iter()
                    .flat_map(|strand| strand.noise.child(step as u32).child(draw).normals(strand.group))
                    .collect(),
                shape,
                device,
            )
        };
        let surprise = solve(&request.moves, velocity, noise).reshape([rows, 1]);
        let value = (mean + log_scale.exp() * surprise).clamp(-LARGEST_VALUE, LARGEST_VALUE);
        memories =
            memories.clone() + (value.clone() - memories) * upload(memory_rates(step).to_vec(), [1, MEMORIES], device);
        steps.push(value.reshape([strands.len(), 1, GROUP]));
    }
    Tensor::cat(steps, 1)
}
