//! The published model's forecast: each sampled step becomes the encoder's next input.

use std::array::from_fn;
use std::ops::Range;

use burn::tensor::Tensor;

use super::kernel::PaperKernel;
use super::network::Forward;
use super::step::{Step, towards};
use crate::backend::Burn;
use crate::backend::encoder::Encode;
use crate::backend::solve::solve;
use crate::backend::tensors::{Params, download, upload};
#[cfg(feature = "webgpu")]
use crate::gpu::paper::GpuKernel;
use scoregrad_forecast::compute::Put;
use scoregrad_forecast::inputs::Request;
use scoregrad_forecast::options::Engine;
use scoregrad_forecast::paper::{LARGEST_VALUE, Paper, PaperNetwork};
use scoregrad_kernels::diffusion::{GROUP, Level};
use scoregrad_kernels::{OnProgress, Progress};
use scoregrad_table::error::Result;

/// Paths times series in one pass, which bounds the memory.
const CELLS_PER_PASS: usize = 65_536;

struct Rollout<'a> {
    request: &'a Request<'a>,
    paper: &'a Paper,
    network: PaperNetwork,
    params: Params,
    scales: Vec<f64>,
    burn: &'a Burn,
}

/// What runs the score network and the solver.
enum Kernel<'a> {
    Plain,
    Cpu(Box<PaperKernel<'a>>),
    #[cfg(feature = "webgpu")]
    Gpu(Box<GpuKernel>),
}

pub async fn sample(
    request: &Request<'_>,
    paper: &Paper,
    put: Put<'_>,
    burn: &Burn,
    on_progress: OnProgress<'_>,
) -> Result<()> {
    let Request { settings, frame, origin, steps, groups, given, .. } = request;
    let network = PaperNetwork::new(settings, paper);
    let params = Params::upload(&network.layout, &paper.weights, &burn.device);
    let rollout = Rollout { request, paper, network, params, scales: paper.scales(frame, *origin), burn };
    let series = rollout.scales.len();
    let mut kernel = rollout.kernel().await?;

    let per_pass = (CELLS_PER_PASS / (GROUP * series)).clamp(1, 50);
    for first in groups.clone().step_by(per_pass) {
        let pass = first..groups.end.min(first + per_pass);
        let mut state = rollout.network.encoder.start();
        let mut sampled: Vec<Vec<f32>> = Vec::new();
        for row in origin.saturating_sub(paper.context)..origin + steps {
            let inputs = rollout.inputs(row, &sampled, pass.len() * GROUP);
            let encoded = rollout.network.encoder.step(&rollout.params, &mut state, inputs);
            let Some(step) = row.checked_sub(*origin) else { continue };
            let values = rollout.sample_step(encoded, &rollout.step(step, pass.clone()), &mut kernel).await?;
            for (group, values) in pass.clone().zip(values.chunks_exact(GROUP * series)) {
                for (index, (scaler, &scale)) in paper.scalers.iter().zip(&rollout.scales).enumerate() {
                    let sampled = |path: usize| scaler.restore(values[path * series + index], scale);
                    put(
                        index,
                        step,
                        group,
                        given.at(index, step).map_or_else(|| from_fn(sampled), |value| [value; GROUP]),
                    );
                }
            }
            sampled.push(values);
            let done = (first - groups.start) * steps + (step + 1) * pass.len();
            on_progress(Progress { stage: "sample", done, total: groups.len() * steps, loss: None });
        }
    }
    Ok(())
}

impl<'a> Rollout<'a> {
    async fn kernel(&self) -> Result<Kernel<'a>> {
        let Self { request, network, paper, .. } = self;
        if request.engine == Engine::Plain {
            return Ok(Kernel::Plain);
        }
        let levels: Vec<_> = request.moves.iter().map(|step| step.level).collect();
        let (shifts, series) = (download(network.level_shifts(&self.params, &levels)).await?, self.scales.len());
        #[cfg(feature = "webgpu")]
        if self.burn.on_gpu {
            let kernel = GpuKernel::new(network, &paper.weights, &request.moves, &shifts, series, &self.burn.device)?;
            return Ok(Kernel::Gpu(Box::new(kernel)));
        }
        Ok(Kernel::Cpu(Box::new(PaperKernel::new(network, &paper.weights, &request.moves, shifts, series))))
    }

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
        self.network.with_embedding(&self.params, upload(inputs, [paths, shared.len()], &self.burn.device))
    }

    fn step(&self, step: usize, groups: Range<usize>) -> Step {
        let Request { settings, noise, given, .. } = self.request;
        let held = self.paper.scalers.iter().zip(&self.scales).enumerate().filter_map(|(series, (scaler, &scale))| {
            given.at(series, step).map(|value| (series, scaler.standardise(value, scale)))
        });
        let streams = settings.series.iter().map(|series| noise.child(series.noise_key()).child(step as u32));
        Step { streams: streams.collect(), held: held.collect(), groups }
    }

    /// Standardised values by path, then series.
    async fn sample_step(&self, encoded: Tensor<2>, step: &Step, kernel: &mut Kernel<'_>) -> Result<Vec<f32>> {
        let condition = self.network.condition(&self.params, encoded);
        let mut values = match kernel {
            Kernel::Plain => download(self.solve_plainly(step, &condition)).await?,
            Kernel::Cpu(kernel) => kernel.run(step, &download(condition).await?),
            #[cfg(feature = "webgpu")]
            Kernel::Gpu(kernel) => kernel.run(step, &download(condition).await?).await?,
        };
        for path in values.chunks_exact_mut(self.scales.len()) {
            path.iter_mut().for_each(|value| *value = value.clamp(-LARGEST_VALUE, LARGEST_VALUE));
            step.held.iter().for_each(|&(series, value)| path[series] = value);
        }
        Ok(values)
    }

    fn solve_plainly(&self, Step { streams, held, groups }: &Step, condition: &Tensor<2>) -> Tensor<3> {
        let (series, device) = (streams.len(), &self.burn.device);
        let shape = [groups.len(), GROUP, series];
        let velocity = |noisy: Tensor<3>, level: Level| {
            let rows = noisy.clone().reshape(condition.dims());
            let free = self.network.velocity(&self.params, condition.clone(), rows, &[level]).reshape(shape);
            if held.is_empty() {
                return free;
            }
            let [mut is_free, mut slopes, mut offsets] = [1.0, 0.0, 0.0].map(|value| vec![value; series]);
            for &(series, value) in held {
                (is_free[series], [slopes[series], offsets[series]]) = (0.0, towards(value, level));
            }
            let by_series = |values| upload(values, [1, 1, series], device);
            free * by_series(is_free) + noisy * by_series(slopes) + by_series(offsets)
        };
        let noise = |draw: u32| {
            let normals = groups
                .clone()
                .flat_map(|group| streams.iter().flat_map(move |stream| stream.child(draw).normals(group)));
            upload(normals.collect(), [groups.len(), series, GROUP], device).swap_dims(1, 2)
        };
        solve(&self.request.moves, velocity, noise)
    }
}
