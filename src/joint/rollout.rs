//! Rolls the scores out over the horizon, one step of all series at a time.

use std::ops::Range;

use burn::tensor::Tensor;

use super::Joint;
use super::base::{Base, Memories};
use super::conditions::{conditions, state_scores};
use super::guide::Guide;
use super::kernel::StepKernel;
use super::network::{CONDITIONS, ENCODER_WIDTH, JointNetwork, Wiring};
use super::plain::{PlainScore, to_lanes, to_tensor};
use super::profile::STATES;
use crate::compute::{Job, upload};
use crate::diffusion::lane_solver::Solver;
use crate::diffusion::lanes::Lanes;
use crate::diffusion::{GROUP, Level, Noise, solve};
use crate::error::Result;
use crate::inputs::Request;
use crate::marginal::CellMap;
use crate::nn::encoder::{Encoder, EncoderState};
use crate::nn::layers::Params;
use crate::options::Engine;

pub struct Rollout<'a> {
    request: &'a Request<'a>,
    pub base: Base<'a>,
    network: JointNetwork,
    weights: &'a [f32],
    wirings: Vec<Wiring>,
    /// By step, then series.
    states: Vec<Option<[f32; STATES]>>,
    series_streams: Vec<Noise>,
}

impl<'a> Rollout<'a> {
    /// `maps` are by series, then step.
    pub fn new(request: &'a Request<'a>, joint: &'a Joint, maps: &[CellMap]) -> Self {
        let (base, steps) = (Base::new(&joint.links, &joint.persistence, request.steps), request.steps);
        let cells = (0..steps).flat_map(|step| (0..base.series()).map(move |series| (series, step)));
        Self {
            states: cells
                .map(|(series, step)| state_scores(&joint.profiles[series], &maps[series * steps + step]))
                .collect(),
            series_streams: request.settings.series[..base.series()]
                .iter()
                .map(|series| request.noise.child(series.noise_key()))
                .collect(),
            network: JointNetwork::new(request.settings),
            weights: &joint.weights,
            wirings: joint.wirings(),
            request,
            base,
        }
    }

    fn streams(&self, step: usize) -> Vec<Noise> {
        self.series_streams.iter().map(|stream| stream.child(step as u32)).collect()
    }

    /// The WGSL kernel, which has no encoder but the memories.
    #[cfg(feature = "webgpu")]
    fn on_gpu(&self, job: &Job) -> Option<super::kernel::GpuRollout<'_>> {
        let Self { base, network, weights, wirings, states, series_streams: streams, request } = self;
        let (stack, moves) = (&network.stack, &request.moves);
        (job.on_gpu && request.engine == Engine::Fused && network.encoder.is_none())
            .then_some(super::kernel::GpuRollout { base, stack, weights, wirings, states, streams, moves })
    }

    fn cells(&self, step: usize) -> Range<usize> {
        step * self.base.series()..(step + 1) * self.base.series()
    }

    fn conditions(&self, memories: &Memories, step: usize) -> Vec<Lanes> {
        conditions(&self.base, &self.wirings, &self.states[self.cells(step)], memories, step).into_flattened()
    }

    /// What the sampler draws for one group with no network: by step, then series.
    pub fn normal_sources(&self, group: usize) -> Vec<Lanes> {
        let mut solver = Solver::new(self.base.series());
        let draw = |step: usize| {
            solver.run(&self.request.moves, &self.streams(step), group, |_, _, velocity| velocity.fill(Lanes::ZERO));
            solver.state.clone()
        };
        (0..self.request.steps).flat_map(draw).collect()
    }

    /// Scores by group, then step, then series. `on_step` is told of each step that all the groups have taken.
    pub async fn scores(
        &self,
        groups: Range<usize>,
        guide: &Guide,
        job: &Job<'_>,
        on_step: &dyn Fn(usize),
    ) -> Result<Vec<Vec<Lanes>>> {
        if self.request.engine == Engine::Independent {
            return Ok(groups.map(|group| self.normal_sources(group)).collect());
        }
        #[cfg(feature = "webgpu")]
        if let Some(kernel) = self.on_gpu(job).filter(|kernel| kernel.is_within_limits(groups.len())) {
            return kernel.scores(groups, guide, &job.device).await.inspect(|_| on_step(self.request.steps));
        }
        let params = self.network.layout.upload(self.weights, &job.device);
        let is_plain = self.request.engine == Engine::Plain || (job.on_gpu && self.network.encoder.is_some());
        let plain =
            is_plain.then(|| PlainScore::new(&self.network, &params, self.base.links, &self.wirings, &job.device));
        let mut kernel = StepKernel::new(&self.network, self.weights, self.base.links, &self.wirings);
        let mut encoder = self.network.encoder.as_ref().map(|encoder| (encoder, encoder.start()));
        let mut memories = vec![self.base.start(); groups.len()];
        let mut scores = vec![vec![Lanes::ZERO; self.request.steps * self.base.series()]; groups.len()];
        for step in 0..self.request.steps {
            let mut leading: Vec<_> = memories.iter().flat_map(|memories| self.conditions(memories, step)).collect();
            if let Some((encoder, state)) = &mut encoder {
                leading = with_feature(encoder, &params, state, &leading, job).await?;
            }
            let mut sources = match &plain {
                Some(plain) => self.solve_plain(plain, &leading, step, &groups, guide, job).await?,
                None => {
                    let blocks = leading.chunks_exact(leading.len() / groups.len()).zip(groups.clone()).enumerate();
                    let solve = |(index, (leading, group))| {
                        kernel.condition(leading);
                        self.solve(&mut kernel, step, group, (guide, index), &mut |_| {})
                    };
                    blocks.flat_map(solve).collect()
                }
            };
            for (index, sources) in sources.chunks_exact_mut(self.base.series()).enumerate() {
                sources
                    .iter_mut()
                    .zip(guide.offset(index, self.cells(step)))
                    .for_each(|(source, &offset)| *source = *source + offset);
                self.base.advance(&mut memories[index], step, sources, &mut scores[index][self.cells(step)]);
            }
            on_step(step + 1);
        }
        Ok(scores)
    }

    /// `observe` sees the state before each move.
    fn solve(
        &self,
        kernel: &mut StepKernel,
        step: usize,
        group: usize,
        (guide, index): (&Guide, usize),
        observe: &mut dyn FnMut(&[Lanes]),
    ) -> Vec<Lanes> {
        let (moves, mut solver) = (&self.request.moves, Solver::new(self.base.series()));
        let held = guide.held.get(self.cells(step)).unwrap_or(&[]);
        solver.run(moves, &self.streams(step), group, |at, state, velocity| {
            observe(state);
            if self.request.engine == Engine::Gaussian {
                return velocity.fill(Lanes::ZERO);
            }
            kernel.velocity(&moves[at], state, guide.offset(index, self.cells(step)), velocity);
            velocity.iter_mut().zip(held).filter(|(_, held)| **held).for_each(|(velocity, _)| *velocity = Lanes::ZERO);
        });
        solver.state
    }

    async fn solve_plain(
        &self,
        plain: &PlainScore<'_>,
        leading: &[Lanes],
        step: usize,
        groups: &Range<usize>,
        guide: &Guide,
        job: &Job<'_>,
    ) -> Result<Vec<Lanes>> {
        let (series, rows, paths) = (self.base.series(), self.wirings.len(), groups.len() * GROUP);
        let width = leading.len() / (groups.len() * rows);
        let leading = to_tensor(leading, rows * width, &job.device).reshape([paths, rows, width]);
        let offsets = (0..groups.len()).flat_map(|index| {
            guide.offset(index, self.cells(step)).iter().copied().chain(std::iter::repeat(Lanes::ZERO)).take(series)
        });
        let offsets = to_tensor(&offsets.collect::<Vec<_>>(), series, &job.device);
        let free = self.cells(step).map(|cell| f32::from(guide.held.get(cell) != Some(&true)));
        let free = upload(free.collect(), [1, series], &job.device);
        let velocity = |state: Tensor<3>, level: Level| {
            let noisy = (state + offsets.clone() * level.cos() as f32).reshape([paths, series]);
            (plain.velocity(leading.clone(), noisy, level) * free.clone()).reshape([groups.len(), GROUP, series])
        };
        let streams = self.streams(step);
        let noise = |draw: u32| {
            let normals = groups
                .clone()
                .flat_map(|group| streams.iter().map(move |stream| Lanes::new(stream.child(draw).normals(group))));
            to_tensor(&normals.collect::<Vec<_>>(), series, &job.device)
        };
        to_lanes(solve(&self.request.moves, velocity, noise)).await
    }

    /// The first step's scores before each move and after the last, for one group: by move, then series.
    pub async fn trace(&self, group: usize, job: &Job<'_>) -> Result<Vec<Vec<Lanes>>> {
        let mut leading = self.conditions(&self.base.start(), 0);
        if let Some(encoder) = &self.network.encoder {
            let params = self.network.layout.upload(self.weights, &job.device);
            leading = with_feature(encoder, &params, &mut encoder.start(), &leading, job).await?;
        }
        let mut kernel = StepKernel::new(&self.network, self.weights, self.base.links, &self.wirings);
        kernel.condition(&leading);
        let mut states = Vec::new();
        let last = self.solve(&mut kernel, 0, group, (&Guide::default(), 0), &mut |state| states.push(state.to_vec()));
        Ok(states.into_iter().chain([last]).map(|sources| self.base.scores(sources)).collect())
    }
}

/// Takes the encoder one step on, and puts its feature before each row's conditions.
async fn with_feature(
    encoder: &Encoder,
    params: &Params,
    state: &mut EncoderState,
    conditions: &[Lanes],
    job: &Job<'_>,
) -> Result<Vec<Lanes>> {
    let (rows, conditions) = (conditions.len() / CONDITIONS, to_tensor(conditions, CONDITIONS, &job.device));
    let feature = encoder.step(params, state, conditions.clone().reshape([rows * GROUP, CONDITIONS]));
    to_lanes(Tensor::cat(vec![feature.reshape([rows, GROUP, ENCODER_WIDTH]), conditions], 2)).await
}
