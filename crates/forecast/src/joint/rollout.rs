//! Rolls the scores out over the horizon, one step of all series at a time.

use std::ops::Range;

use super::Joint;
use super::base::{Base, Memories};
use super::conditions::{conditions, state_scores};
use super::guide::Guide;
use super::kernel::StepKernel;
use super::network::{JointNetwork, Wiring};
use super::profile::STATES;
use crate::compute::Job;
use crate::diffusion::Noise;
use crate::diffusion::lane_solver::Solver;
use crate::diffusion::lanes::Lanes;
use crate::error::Result;
use crate::inputs::Request;
use crate::marginal::CellMap;
use crate::options::Engine;

pub struct Rollout<'a> {
    pub request: &'a Request<'a>,
    pub base: Base<'a>,
    pub network: JointNetwork,
    pub weights: &'a [f32],
    pub wirings: Vec<Wiring>,
    /// By step, then series.
    pub states: Vec<Option<[f32; STATES]>>,
    pub series_streams: Vec<Noise>,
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

    pub fn streams(&self, step: usize) -> Vec<Noise> {
        self.series_streams.iter().map(|stream| stream.child(step as u32)).collect()
    }

    pub fn cells(&self, step: usize) -> Range<usize> {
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
        if job.on_gpu() || self.request.engine == Engine::Plain || self.network.encoder.is_some() {
            return job.backend()?.roll_out(self, groups, guide, on_step).await;
        }
        let mut kernel = self.kernel();
        let draw =
            async |step, conditions: Vec<_>| Ok(self.solve_in_lanes(&mut kernel, &conditions, step, &groups, guide));
        self.scores_by(groups.len(), guide, on_step, draw).await
    }

    /// As `scores`, with `draw` giving each step's sources from its conditions. Both are by group, then row.
    pub async fn scores_by(
        &self,
        groups: usize,
        guide: &Guide,
        on_step: &dyn Fn(usize),
        mut draw: impl AsyncFnMut(usize, Vec<Lanes>) -> Result<Vec<Lanes>>,
    ) -> Result<Vec<Vec<Lanes>>> {
        let mut memories = vec![self.base.start(); groups];
        let mut scores = vec![vec![Lanes::ZERO; self.request.steps * self.base.series()]; groups];
        for step in 0..self.request.steps {
            let conditions = memories.iter().flat_map(|memories| self.conditions(memories, step)).collect();
            let mut sources = draw(step, conditions).await?;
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

    pub fn kernel(&self) -> StepKernel<'_> {
        StepKernel::new(&self.network, self.weights, self.base.links, &self.wirings)
    }

    /// One step's sources, from the network's `leading` inputs.
    pub fn solve_in_lanes(
        &self,
        kernel: &mut StepKernel,
        leading: &[Lanes],
        step: usize,
        groups: &Range<usize>,
        guide: &Guide,
    ) -> Vec<Lanes> {
        let blocks = leading.chunks_exact(leading.len() / groups.len()).zip(groups.clone()).enumerate();
        let solve = |(index, (leading, group))| {
            kernel.condition(leading);
            self.solve(kernel, step, group, (guide, index), &mut |_| {})
        };
        blocks.flat_map(solve).collect()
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

    /// The first step's scores before each move and after the last, for one group: by move, then series.
    pub async fn trace(&self, group: usize, job: &Job<'_>) -> Result<Vec<Vec<Lanes>>> {
        let mut leading = self.conditions(&self.base.start(), 0);
        if self.network.encoder.is_some() {
            leading = job.backend()?.encode_first_step(self, leading).await?;
        }
        let mut kernel = self.kernel();
        kernel.condition(&leading);
        let mut states = Vec::new();
        let last = self.solve(&mut kernel, 0, group, (&Guide::default(), 0), &mut |state| states.push(state.to_vec()));
        Ok(states.into_iter().chain([last]).map(|sources| self.base.scores(sources)).collect())
    }
}
