//! Held-out surprises as the score network's training data.

use std::ops::Range;

use rand::RngExt;

use super::conditions::{averaging_weights, state_scores};
use super::network::{
    CONDITIONS, JointNetwork, LARGEST_VALUE, LEVEL_INPUTS, NOISY_INPUTS, PAST_INPUTS, Wiring, earliness,
};
use super::noising::{Example, Levels};
use super::observations::Observations;
use super::persistence::MEMORIES;
use super::profile::{NEIGHBOURS, Profile};
use crate::compute::Rng;
use crate::diffusion::{Noise, Sde};
use crate::marginal::Windows;
use crate::nn::stack::{GpuBatches, Head, Rows, SquaredError, Stack, Task};
use crate::wgsl::Source;

const BATCH: usize = 400;
const POOL: usize = 30_000;
const HELD_OUT: usize = 2400;
/// One in this many blocks of rows is held out.
const FOLDS: usize = 6;
const BLOCK_ROWS: usize = 5;
const ROWS_FOR_MEMORIES: usize = 2000;
const HORIZONS_FOR_MEMORIES: usize = 80;
/// Rigid series and the directions are few, and most of what there is to learn. The first is over a plain series'
/// chance of being drawn, and the second over all series'.
const RIGID_ATTENTION: f32 = 20.0;
const DIRECTIONS_ATTENTION: f32 = 0.25;

/// On few rows or few whole horizons, one wild spell teaches the network that large errors breed larger ones, and
/// its paths run away.
pub fn can_read_memories(windows: &Windows) -> bool {
    let horizon = windows.spans.first().map_or(0, Range::len);
    windows.distinct_rows >= ROWS_FOR_MEMORIES.max(HORIZONS_FOR_MEMORIES * horizon)
}

pub struct Examples<'a> {
    seen: &'a Observations,
    windows: &'a Windows,
    pub network: &'a JointNetwork,
    wirings: Vec<Wiring>,
    couplings: Vec<[f32; NEIGHBOURS + 1]>,
    /// For each cell: its step, and whether its row is held out.
    places: Vec<(usize, bool)>,
    /// For each direction and cell.
    shared_pasts: Vec<Vec<[f32; PAST_INPUTS]>>,
    /// The running sum of the rows' chances of being drawn.
    chances: Vec<f32>,
    levels: Levels,
    /// What is learned from, and what is held out.
    pools: [Vec<Example>; 2],
}

impl<'a> Examples<'a> {
    pub(super) fn new(
        seen: &'a Observations,
        windows: &'a Windows,
        network: &'a JointNetwork,
        sde: &Sde,
        rng: &mut Rng,
    ) -> Self {
        let (joint, count) = (&seen.joint, seen.surprises.len());
        let (wirings, entry) = (joint.wirings(), joint.links.entries());
        let coupling = |(row, wiring): (usize, &Wiring)| {
            let mut parts = [0.0; NEIGHBOURS + 1];
            parts
                .iter_mut()
                .zip(&wiring.neighbours)
                .for_each(|(part, &other)| *part = entry(row, other) * wiring.others_gain);
            parts[NEIGHBOURS] = (1.0 - parts.iter().map(|part| part * part).sum::<f32>()).max(0.0).sqrt();
            parts
        };
        let place = |span: &Range<usize>| (0..).zip(span.clone().map(|row| (row / BLOCK_ROWS).is_multiple_of(FOLDS)));
        let attention = |(row, profile): (usize, &Profile)| match seen.surprises.get(row) {
            Some(surprises) if surprises.iter().all(|&surprise| surprise == 0.0) => 0.0,
            Some(_) => 1.0 + f32::from(!profile.neighbours.is_empty()) + RIGID_ATTENTION * profile.rigidity(),
            None => 0.0,
        };
        let mut chances: Vec<_> = joint.profiles.iter().enumerate().map(attention).collect();
        let for_directions = DIRECTIONS_ATTENTION * chances.iter().sum::<f32>();
        chances[count..].fill(for_directions / joint.links.directions.len() as f32);
        (1..chances.len()).for_each(|row| chances[row] += chances[row - 1]);
        let moving = seen.surprises.iter().filter(|column| column.iter().any(|&surprise| surprise != 0.0)).count();
        let mut examples = Self {
            chances,
            couplings: wirings.iter().enumerate().map(coupling).collect(),
            places: windows.spans.iter().flat_map(place).collect(),
            levels: Levels::new(sde),
            shared_pasts: Vec::new(),
            pools: [Vec::new(), Vec::new()],
            seen,
            windows,
            network,
            wirings,
        };
        examples.shared_pasts = examples.shared_pasts();
        for _ in 0..POOL.min(3 * moving * examples.places.len()) {
            let (row, cell) = (examples.row_at(rng.random()), rng.random_range(0..examples.places.len()));
            let example = examples.example(row, cell);
            if example.weight > 0.0 {
                examples.pools[usize::from(examples.places[cell].1)].push(example);
            }
        }
        examples
    }

    pub fn is_empty(&self) -> bool {
        self.pools[0].is_empty()
    }

    /// That of the rows that are drawn, on average.
    pub(super) fn rigidity(&self) -> f32 {
        let rigidity = |at: u16| self.seen.joint.profiles[self.row_at((f32::from(at) + 0.5) / 100.0)].rigidity();
        (0..100).map(rigidity).sum::<f32>() / 100.0
    }

    /// For a uniform draw.
    fn row_at(&self, draw: f32) -> usize {
        let last = self.chances.len() - 1;
        self.chances.partition_point(|&sum| sum <= draw * self.chances[last]).min(last)
    }

    /// The twin of `conditions::conditions`.
    fn past(&self, series: usize, cell: usize) -> [f32; PAST_INPUTS] {
        let unrolled = &self.seen.unrolled[series];
        let spread = unrolled.spreads[self.places[cell].0];
        let mut past = [0.0; PAST_INPUTS];
        past[..MEMORIES].copy_from_slice(&unrolled.memories[cell].map(|memory| memory / spread));
        let states = state_scores(&self.seen.joint.profiles[series], &self.windows.maps[series][cell]);
        if let Some(scores) = states.filter(|_| !self.windows.columns[series][cell].is_nan()) {
            past[MEMORIES..].copy_from_slice(&scores.map(|score| score * spread - unrolled.expected[cell]));
        }
        past.map(|input| input.clamp(-LARGEST_VALUE, LARGEST_VALUE))
    }

    fn shared_pasts(&self) -> Vec<Vec<[f32; PAST_INPUTS]>> {
        let directions = &self.seen.joint.links.directions;
        let weights: Vec<Vec<_>> =
            directions.iter().map(|direction| averaging_weights(&direction.weights).collect()).collect();
        let mut pasts = vec![vec![[0.0; PAST_INPUTS]; self.places.len()]; weights.len()];
        for series in 0..weights.first().map_or(0, Vec::len) {
            for cell in 0..self.places.len() {
                let past = self.past(series, cell);
                for (sums, weights) in pasts.iter_mut().zip(&weights) {
                    sums[cell].iter_mut().zip(past).for_each(|(sum, input)| *sum += weights[series] * input);
                }
            }
        }
        pasts
    }

    fn example(&self, row: usize, cell: usize) -> Example {
        let (wiring, own) = (&self.wirings[row], self.seen.sources[row][cell]);
        let direction = row.checked_sub(self.seen.surprises.len());
        let past_at = |cell: usize| direction.map_or_else(|| self.past(row, cell), |at| self.shared_pasts[at][cell]);
        let mut past = past_at(cell);
        if !can_read_memories(self.windows) {
            // Memories from another cell teach the network to ignore them.
            let other = past_at(Noise::new(cell as u64).key() as usize % self.places.len());
            past[..MEMORIES].copy_from_slice(&other[..MEMORIES]);
        }
        let surprise = if direction.is_some() { own } else { self.seen.surprises[row][cell] };
        let mut conditions = [earliness(self.places[cell].0); CONDITIONS];
        conditions[..PAST_INPUTS].copy_from_slice(&past);
        conditions[PAST_INPUTS + 1..].copy_from_slice(&wiring.profile);
        let (mut clean, mut present) = ([0.0; NOISY_INPUTS], [0.0; NOISY_INPUTS]);
        clean[..2].copy_from_slice(&[own, (surprise - wiring.own_weight * own) * wiring.others_gain]);
        present[..2].copy_from_slice(&[1.0, f32::from(wiring.others_gain > 0.0)]);
        for (at, &other) in (2..).zip(&wiring.neighbours) {
            (clean[at], present[at]) = (self.seen.sources[other][cell], 1.0);
        }
        let clean = clean.map(|value| value.clamp(-LARGEST_VALUE, LARGEST_VALUE));
        Example { conditions, clean, present, couplings: self.couplings[row], weight: f32::from(surprise != 0.0) }
    }

    /// Whole windows, for an encoder that reads them in order: the rows by step, the steps, and the rows' total weight.
    pub fn windows(&self, rng: &mut Rng, held_out: bool) -> (Rows, usize, f32) {
        let spans = &self.windows.spans;
        let steps = spans.iter().map(Range::len).max().unwrap_or(1);
        let starts: Vec<_> = (0..self.places.len()).filter(|&cell| self.places[cell].0 == 0).collect();
        let count = (if held_out { 2 * HELD_OUT } else { BATCH } / steps).max(2);
        let window = |_| {
            let cell = rng.random_range(0..self.places.len());
            (self.row_at(rng.random()), starts.partition_point(|&start| start <= cell) - 1)
        };
        let windows: Vec<_> = (0..count).map(window).collect();
        let example = |at: usize| {
            let (step, (row, window)) = (at / count, windows[at % count]);
            let cell = starts[window] + step.min(spans[window].len() - 1);
            let example = self.example(row, cell);
            let counts = step < spans[window].len() && self.places[cell].1 == held_out;
            Example { weight: example.weight * f32::from(counts), ..example }
        };
        let examples: Vec<_> = (0..steps * count).map(example).collect();
        let inputs = CONDITIONS + LEVEL_INPUTS + NOISY_INPUTS;
        let mut batch = Rows::new(inputs + SquaredError.labels());
        self.levels.noised(examples.iter(), Noise::new(rng.random()), &mut batch);
        (batch, steps, examples.iter().map(|example| example.weight).sum())
    }

    pub fn has_held_out(&self) -> bool {
        !self.pools[1].is_empty()
    }
}

/// For the `smoothing` encoder, whose memories are already among the conditions.
impl Task for Examples<'_> {
    fn stack(&self) -> &Stack {
        &self.network.stack
    }

    fn head(&self) -> &dyn Head {
        &SquaredError
    }

    fn draw(&self, _member: usize, noise: Noise, batch: &mut Rows) {
        let pick = |at: u32| &self.pools[0][noise.child(0).child(at).key() as usize % self.pools[0].len()];
        self.levels.noised((0..BATCH as u32).map(pick), noise.child(1), batch);
    }

    fn held_out(&self, _member: usize, batch: &mut Rows) {
        self.levels.noised(self.pools[1].iter().cycle().take(HELD_OUT), Noise::new(0), batch);
    }

    fn on_gpu(&self) -> GpuBatches {
        let numbers = [bytemuck::cast_slice(&self.levels.0), bytemuck::cast_slice(&self.pools[0])];
        let source = Source::default()
            .counts(&[("CONDITIONS", CONDITIONS), ("LEVEL_INPUTS", LEVEL_INPUTS), ("NOISY_INPUTS", NOISY_INPUTS)])
            .counts(&[("NEIGHBOURS", NEIGHBOURS), ("LEVELS", self.levels.0.len())])
            .text(include_str!("examples.wgsl"));
        let data = [&[self.pools[0].len() as u32], numbers[0], numbers[1]].concat();
        GpuBatches { source, data, rows: BATCH }
    }
}
