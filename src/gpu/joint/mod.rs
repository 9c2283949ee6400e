//! The whole rollout of the default model in WGSL, with one readback.

mod records;

use std::ops::Range;

use burn::tensor::Device;

use super::solver;
use super::stack::forward_pass;
use crate::gpu::{Gpu, MOST_WORDS_PER_BUFFER, MOST_WORKGROUPS, Shader, THREADS};
use scoregrad_forecast::joint::Guide;
use scoregrad_forecast::joint::base::Base;
use scoregrad_forecast::joint::network::{LARGEST_VALUE, LEVEL_INPUTS, PAST_INPUTS, Wiring};
use scoregrad_forecast::joint::persistence::MEMORIES;
use scoregrad_forecast::joint::profile::{NEIGHBOURS, PROFILE_INPUTS, STATES};
use scoregrad_kernels::diffusion::lanes::Lanes;
use scoregrad_kernels::diffusion::{GROUP, Move, Noise};
use scoregrad_kernels::nn::stack::Stack;
use scoregrad_table::error::Result;

/// Evaluations of the score network in one dispatch: in all, and one after another in a thread.
/// More of either could trip a driver's watchdog.
const MOST_EVALUATIONS: usize = 2_000_000;
const MOST_EVALUATIONS_IN_TURN: usize = 400;
/// The sizes of the shader's `RowState`, and of a `PathState` without its rows.
const ROW_WORDS: usize = PAST_INPUTS + MEMORIES + 6;
const PATH_WORDS: usize = MEMORIES + 2;

pub struct GpuRollout<'a> {
    pub base: &'a Base<'a>,
    pub stack: &'a Stack,
    pub weights: &'a [f32],
    pub wirings: &'a [Wiring],
    /// By step, then series.
    pub states: &'a [Option<[f32; STATES]>],
    /// For each series, the parent of its steps' streams.
    pub streams: &'a [Noise],
    pub moves: &'a [Move],
}

impl GpuRollout<'_> {
    /// The threads that share a path.
    fn lanes(&self) -> usize {
        self.wirings.len().next_power_of_two().min(THREADS)
    }

    fn steps(&self) -> usize {
        self.states.len() / self.base.series()
    }

    fn workgroups(&self, groups: usize) -> usize {
        (groups * GROUP).div_ceil(THREADS / self.lanes())
    }

    fn state_words(&self, groups: usize) -> usize {
        self.workgroups(groups) * (THREADS / self.lanes()) * (PATH_WORDS + self.wirings.len() * ROW_WORDS)
    }

    pub fn is_within_limits(&self, groups: usize) -> bool {
        let words = self.state_words(groups).max(groups * GROUP * self.states.len());
        words <= MOST_WORDS_PER_BUFFER && self.workgroups(groups) <= MOST_WORKGROUPS
    }

    /// Scores by group, then step, then series.
    pub async fn scores(&self, groups: Range<usize>, guide: &Guide, device: &Device) -> Result<Vec<Vec<Lanes>>> {
        let (gpu, shader, paths) = (Gpu::new(device)?, self.shader(), groups.len() * GROUP);
        let (model, steps) = (gpu.words(self.model_record()), gpu.floats(&self.step_records(guide)));
        let (moves, weights) = (gpu.floats(&self.move_records()), gpu.floats(&self.stack.pack(self.weights)));
        let (states, count) = (gpu.empty(self.state_words(groups.len())), paths * self.states.len());
        let has_offsets = !guide.offsets.is_empty();
        let offsets = guide.offsets.iter().flatten().flat_map(|lanes| lanes.values().map(f32::to_bits));
        let scores = if has_offsets { gpu.words(offsets) } else { gpu.empty(count) };

        for (index, turns) in self.dispatches(paths).into_iter().enumerate() {
            let place = [turns.start, turns.end, index % 2, groups.start * GROUP];
            let sizes = [paths, self.steps(), self.moves.len(), usize::from(has_offsets)];
            let job = gpu.words(place.into_iter().chain(sizes).map(|word| word as u32));
            gpu.run(
                &shader,
                self.workgroups(groups.len()),
                &[&job, &model, &steps, &moves, &weights, &states, &scores],
            );
            gpu.submit()?;
        }
        let [scores] = gpu.read([(&scores, count)]).await?;
        let group = |cells: &[[f32; GROUP]]| cells.iter().map(|&values| Lanes::new(values)).collect();
        Ok(scores.as_chunks().0.chunks(self.states.len()).map(group).collect())
    }

    /// The shader's turns for each dispatch.
    fn dispatches(&self, paths: usize) -> Vec<Range<usize>> {
        let (rows, per_step) = (self.wirings.len(), self.moves.len() + 1);
        let longest = (MOST_EVALUATIONS / (paths * rows)).min(MOST_EVALUATIONS_IN_TURN / rows.div_ceil(self.lanes()));
        let mut dispatches: Vec<Range<usize>> = Vec::new();
        for turn in 0..self.steps() * per_step {
            let is_adaptive = (turn % per_step).checked_sub(1).is_some_and(|index| self.moves[index].adaptive > 0.0);
            match dispatches.last_mut() {
                Some(last) if last.len() < longest && !is_adaptive => last.end += 1,
                _ => dispatches.push(turn..turn + 1),
            }
        }
        dispatches
    }

    fn shader(&self) -> Shader {
        let (series, rows) = (self.base.series(), self.wirings.len());
        let source = solver::source(series)
            .counts(&[("ROWS", rows), ("DIRECTIONS", rows - series), ("LANES", self.lanes())])
            .counts(&[("MEMORIES", MEMORIES), ("STATES", STATES), ("NEIGHBOURS", NEIGHBOURS)])
            .counts(&[("PROFILE_INPUTS", PROFILE_INPUTS), ("LEVEL_INPUTS", LEVEL_INPUTS)])
            .numbers(&[("LARGEST_VALUE", LARGEST_VALUE)])
            .with(&forward_pass(self.stack))
            .text(include_str!("records.wgsl"));
        Shader::new(&source, include_str!("rollout.wgsl"))
    }
}
