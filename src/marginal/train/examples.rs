//! Random cells for the marginal network to learn from.

use rand::RngExt;

use super::{Source, Truths, lead_of};
use crate::compute::{Job, Rng};
use crate::diffusion::Noise;
use crate::marginal::network::row;
use crate::marginal::{Cells, MEMBERS, MarginalNetwork, Marginals, QuantileHead, SeriesView};
#[cfg(feature = "webgpu")]
use crate::nn::stack::GpuBatches;
use crate::nn::stack::{Head, Rows, Stack, Task};
use crate::statistics::mean;

const TRAINING_CELLS: usize = 48_000;
const BATCH_PER_MEMBER: usize = 100;
const VALIDATION_PER_MEMBER: usize = 1500;
/// Over the number of observed values, this is the weight of the penalty on the network's free outputs.
const RESTRAINT: f32 = 60.0;
/// In units. A wild outlier counts as a large one.
const LARGEST_TRUTH: f64 = 25.0;

pub struct Examples {
    pub network: MarginalNetwork,
    pub cells: Cells,
    truths: Vec<f32>,
    weights: Vec<f32>,
    head: QuantileHead,
    /// For each member, the cells that it learns from.
    training: Vec<Vec<usize>>,
    /// Equally many held-out cells for each member, or none when a short table leaves one without.
    validation: Vec<usize>,
}

impl Source<'_> {
    pub fn examples(&self, stage: &Marginals, rng: &mut Rng, job: &Job<'_>) -> Examples {
        let (settings, rows) = (self.settings, self.frame.time.len());
        let (mut cells, mut truths, mut weights, mut members) =
            (Cells::new(settings), Vec::new(), Vec::new(), Vec::new());
        cells.reserve(TRAINING_CELLS.min(self.values * settings.horizon.max(4)));
        for (done, &index) in self.active.iter().enumerate() {
            if done.is_multiple_of(self.active.len().div_ceil(10)) {
                job.report("prepare", done, self.active.len());
            }
            let Some(mut view) = SeriesView::new(settings, stage, self.frame, index, 0..=rows) else { continue };
            let truth = Truths::new(&settings.series[index], view.truths());
            let (span, before) = (view.span(), cells.count());
            let first = self.first_origin(&span);
            let choices = span.end.saturating_sub(first);
            for _ in 0..(TRAINING_CELLS / self.active.len()).max(8).min(choices * settings.horizon.max(4)) {
                let target = first + self.recent(rng.random(), choices);
                let origin = target + 1 - lead_of(rng.random(), settings.horizon.min(target - first + 1));
                let value = truth.dequantised(target, rng);
                if !value.is_nan() {
                    view.describe(origin, target, &mut cells);
                    let cell = cells.count() - 1;
                    truths
                        .push(((value - cells.centres[cell]) / cells.units[cell]).clamp(-LARGEST_TRUTH, LARGEST_TRUTH)
                            as f32);
                    members.push(self.held_out_by(target));
                }
            }
            // The loss is in each cell's own unit. This gives volatile spells back some of their real weight.
            let usual = mean(cells.units[before..].iter().copied());
            weights.extend(cells.units[before..].iter().map(|unit| (unit / usual).sqrt().min(2.5) as f32));
        }

        let pick =
            |keep: &dyn Fn(usize) -> bool| (0..members.len()).filter(|&cell| keep(members[cell])).collect::<Vec<_>>();
        let held_out: Vec<_> = (0..MEMBERS).map(|member| pick(&|holder| holder == member)).collect();
        let fewest = held_out.iter().map(Vec::len).min().unwrap_or(0).min(VALIDATION_PER_MEMBER);
        let validation =
            held_out.iter().flat_map(|cells| (0..fewest).map(|at| cells[at * cells.len() / fewest])).collect();
        let training = (0..MEMBERS).map(|member| pick(&|holder| holder != member || fewest == 0)).collect();
        let head = QuantileHead::new(cells.candidate_count, RESTRAINT / self.values.max(1) as f32);
        Examples { network: MarginalNetwork::new(settings), cells, truths, weights, head, training, validation }
    }
}

impl Examples {
    fn row(&self, cell: usize) -> [&[f32]; 5] {
        let [features, candidates, priors] = row(&self.cells, cell);
        [features, candidates, priors, &self.truths[cell..=cell], &self.weights[cell..=cell]]
    }
}

impl Task for Examples {
    fn stack(&self) -> &Stack {
        &self.network.stack
    }

    fn head(&self) -> &dyn Head {
        &self.head
    }

    fn draw(&self, member: usize, noise: Noise, batch: &mut Rows) {
        let cells = &self.training[member];
        let pick = |at: u32| self.row(cells[noise.child(at).key() as usize % cells.len()]);
        batch.gather(&(0..BATCH_PER_MEMBER as u32).map(pick).collect::<Vec<_>>());
    }

    fn held_out(&self, member: usize, batch: &mut Rows) {
        let count = self.validation.len() / MEMBERS;
        self.validation[member * count..][..count].iter().for_each(|&cell| batch.push(&self.row(cell)));
    }

    #[cfg(feature = "webgpu")]
    fn on_gpu(&self) -> GpuBatches {
        let start = |member: usize| MEMBERS + 1 + self.training[..member].iter().map(Vec::len).sum::<usize>();
        let mut data: Vec<_> = (0..=MEMBERS).map(start).chain(self.training.concat()).map(|at| at as u32).collect();
        data.extend((0..self.cells.count()).flat_map(|cell| self.row(cell)).flatten().map(|value| value.to_bits()));
        let columns = self.stack().inputs() + self.head.labels();
        let source = crate::gpu::Source::default().counts(&[("COLUMNS", columns)]).text(include_str!("examples.wgsl"));
        GpuBatches { source, data, rows: BATCH_PER_MEMBER }
    }
}
