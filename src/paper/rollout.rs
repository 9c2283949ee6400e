//! The published model's forecast: each sampled step becomes the encoder's next input.

use std::ops::Range;

use burn::tensor::Tensor;

use super::kernel::PaperKernel;
use crate::compute::{Job, download, upload};
use crate::diffusion::{GROUP, Level, Noise, solve};
use crate::error::Result;
use crate::inputs::Request;
use crate::nn::layers::Params;
use crate::options::Engine;
use crate::paper::{LARGEST_VALUE, Paper, PaperNetwork};

/// Paths times series in one pass, which bounds the memory.
const CELLS_PER_PASS: usize = 65_536;

struct Rollout<'a> {
    request: &'a Request<'a>,
    paper: &'a Paper,
    network: PaperNetwork,
    params: Params,
    scales: Vec<f64>,
    job: &'a Job<'a>,
}

/// `put` takes the series, step and group of each set of sampled values.
pub async fn sample(
    request: &Request<'_>,
    paper: &Paper,
    put: &mut impl FnMut(usize, usize, usize, [f64; GROUP]),
    job: &Job<'_>,
) -> Result<()> {
    let Request { settings, frame, origin, steps, groups, moves, .. } = request;
    let network = PaperNetwork::new(settings, paper);
    let params = network.layout.upload(&paper.weights, &job.device);
    let rollout = Rollout { request, paper, network, params, scales: paper.scales(frame, *origin), job };
    let series = rollout.scales.len();
    let mut kernel = None;
    if request.engine != Engine::Plain && !job.on_gpu {
        let levels: Vec<_> = moves.iter().map(|step| step.level).collect();
        let shifts = download(rollout.network.level_shifts(&rollout.params, &levels)).await?;
        kernel = Some(PaperKernel::new(&rollout.network, &paper.weights, moves, shifts, series));
    }

    let per_pass = (CELLS_PER_PASS / (GROUP * series)).clamp(1, 50);
    for first in groups.clone().step_by(per_pass) {
        let pass = first..groups.end.min(first + per_pass);
        let mut state = rollout.network.encoder.start();
        let mut sampled: Vec<Vec<f32>> = Vec::new();
        for row in origin.saturating_sub(paper.context)..origin + steps {
            let inputs = rollout.inputs(row, &sampled, pass.len() * GROUP);
            let encoded = rollout.network.encoder.step(&rollout.params, &mut state, inputs);
            let Some(step) = row.checked_sub(*origin) else { continue };
            let values = rollout.sample_step(encoded, step, &pass, kernel.as_mut()).await?;
            for (group, values) in pass.clone().zip(values.chunks_exact(GROUP * series)) {
                for (index, (scaler, &scale)) in paper.scalers.iter().zip(&rollout.scales).enumerate() {
                    put(
                        index,
                        step,
                        group,
                        std::array::from_fn(|path| scaler.restore(values[path * series + index], scale)),
                    );
                }
            }
            sampled.push(values);
            job.report("sample", (first - groups.start) * steps + (step + 1) * pass.len(), groups.len() * steps);
        }
    }
    Ok(())
}

impl Rollout<'_> {
    /// Lags that reach into the horizon come from each path's own samples.
    fn inputs(&self, row: usize, sampled: &[Vec<f32>], paths: usize) -> Tensor<2> {
        let (series, origin) = (self.scales.len(), self.request.origin);
        let mut shared = Vec::new();
        self.paper.write_inputs(self.request.frame, &self.scales, row, origin, &mut shared);
        let mut inputs = shared.repeat(paths);
        for (slot, lag) in self.paper.lags.iter().enumerate().filter(|(_, lag)| row >= origin + **lag) {
            for (inputs, values) in
                inputs.chunks_exact_mut(shared.len()).zip(sampled[row - lag - origin].chunks_exact(series))
            {
                inputs[slot * series..][..series].copy_from_slice(values);
            }
        }
        self.network.with_embedding(&self.params, upload(inputs, [paths, shared.len()], &self.job.device))
    }

    /// Standardised values by path, then series.
    async fn sample_step(
        &self,
        encoded: Tensor<2>,
        step: usize,
        groups: &Range<usize>,
        kernel: Option<&mut PaperKernel<'_>>,
    ) -> Result<Vec<f32>> {
        let Self { request, network, params, .. } = self;
        let streams =
            request.settings.series.iter().map(|series| request.noise.child(series.noise_key()).child(step as u32));
        let streams: Vec<Noise> = streams.collect();
        let (condition, series) = (network.condition(params, encoded), streams.len());
        let mut values = vec![0.0; groups.len() * GROUP * series];
        if let Some(kernel) = kernel {
            let condition = download(condition).await?;
            let blocks = condition.chunks_exact(GROUP * series).zip(values.chunks_exact_mut(GROUP * series));
            groups
                .clone()
                .zip(blocks)
                .for_each(|(group, (condition, values))| kernel.run(condition, &streams, group, values));
        } else {
            let shape = [groups.len(), GROUP, series];
            let velocity = |noisy: Tensor<3>, level: Level| {
                network.velocity(params, condition.clone(), noisy.reshape(condition.dims()), &[level]).reshape(shape)
            };
            let noise = |draw: u32| {
                let normals = groups
                    .clone()
                    .flat_map(|group| streams.iter().flat_map(move |stream| stream.child(draw).normals(group)));
                upload(normals.collect(), [groups.len(), series, GROUP], &self.job.device).swap_dims(1, 2)
            };
            values = download(solve(&request.moves, velocity, noise)).await?;
        }
        Ok(values.iter().map(|value| value.clamp(-LARGEST_VALUE, LARGEST_VALUE)).collect())
    }
}
