//! Cells for the marginal network to learn from. They cover the origins and steps evenly, and the same for any seed.

use super::{Source, Views, lead_of};
use crate::compute::{Job, Rng};
use crate::diffusion::Noise;
use crate::marginal::calibration::HeldOut;
use crate::marginal::network::row;
use crate::marginal::{Cells, MEMBERS, MarginalNetwork, Marginals, QuantileHead};
use crate::nn::stack::{GpuBatches, Head, Rows, Stack, Task};
use crate::statistics::mean;
use crate::wgsl::Source as Wgsl;

const TRAINING_CELLS: usize = 48_000;
const BATCH_PER_MEMBER: usize = 100;
const VALIDATION_PER_MEMBER: usize = 1500;
/// Over the number of observed values, this is the weight of the penalty on the network's free outputs.
const RESTRAINT: f32 = 60.0;
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
/// In units. A wild outlier counts as a large one.
const LARGEST_TRUTH: f64 = 25.0;

pub struct Examples {
    pub network: MarginalNetwork,
    /// For each cell, its row in a batch.
    rows: Vec<f32>,
    /// For each cell: its step, and the member that does not train on it.
    places: Vec<[usize; 2]>,
    head: QuantileHead,
    /// For each member, the cells that it learns from.
    training: Vec<Vec<usize>>,
    /// Equally many held-out cells for each member, or none when a short table leaves one without.
    validation: Vec<usize>,
}

impl Source<'_> {
    pub async fn examples(&self, views: &mut Views<'_>, stage: &Marginals, rng: &mut Rng, job: &Job<'_>) -> Examples {
        let (settings, network) = (self.settings, MarginalNetwork::new(self.settings));
        let (mut cells, mut truths, mut places) = (Cells::new(settings), Vec::new(), Vec::new());
        let head = QuantileHead::new(cells.candidate_count, RESTRAINT / self.values.max(1) as f32);
        let expected = TRAINING_CELLS.min(self.values * settings.horizon.max(4));
        let mut rows = Vec::with_capacity(expected * (network.stack.inputs() + head.labels()));
        let (mut done, total) = (0_usize, views.share.len());
        views.visit(stage, rng, &mut |series, view, truth, rng| {
            if done.is_multiple_of(total.div_ceil(10)) {
                job.report("prepare", done, total);
            }
            done += 1;
            let span = view.span();
            let first = self.first_origin(&span);
            let choices = span.end.saturating_sub(first);
            let count = (TRAINING_CELLS / self.active.len()).max(8).min(choices * settings.horizon.max(4));
            let start = f64::from(settings.series[series].noise_key()) / f64::from(u32::MAX);
            for at in 0..count {
                let target = first + self.recent((at as f64 + start) / count as f64, choices);
                let turn = ((at as f64 + 1e3 * start) * GOLDEN_RATIO).fract();
                let origin = target + 1 - lead_of(turn, settings.horizon.min(target - first + 1));
                let value = truth.dequantised(target, rng);
                if !value.is_nan() {
                    view.describe(origin, target, &mut cells);
                    truths.push(value);
                    places.push([target - origin, self.held_out_by(target)]);
                }
            }
            let usual = mean(cells.units.iter().copied());
            for (cell, value) in truths.drain(..).enumerate() {
                let truth = ((value - cells.centres[cell]) / cells.units[cell]).clamp(-LARGEST_TRUTH, LARGEST_TRUTH);
                // The loss is in each cell's own unit. This gives volatile spells back some of their real weight.
                let weight = (cells.units[cell] / usual).sqrt().min(2.5);
                row(&cells, cell).into_iter().for_each(|piece| rows.extend_from_slice(piece));
                rows.extend([truth as f32, weight as f32]);
            }
            cells.clear();
        });
        let (rows, places) = (job.team.join(rows).await, job.team.join(places).await);

        let pick =
            |keep: &dyn Fn(usize) -> bool| (0..places.len()).filter(|&cell| keep(places[cell][1])).collect::<Vec<_>>();
        let held_out: Vec<_> = (0..MEMBERS).map(|member| pick(&|holder| holder == member)).collect();
        let fewest = held_out.iter().map(Vec::len).min().unwrap_or(0).min(VALIDATION_PER_MEMBER);
        let validation =
            held_out.iter().flat_map(|cells| (0..fewest).map(|at| cells[at * cells.len() / fewest])).collect();
        let training = (0..MEMBERS).map(|member| pick(&|holder| holder != member || fewest == 0)).collect();
        Examples { network, rows, places, head, training, validation }
    }
}

impl Examples {
    pub fn count(&self) -> usize {
        self.rows.len() / self.width()
    }

    /// Each cell's forecast by the member that never trained on its row.
    pub fn cross_validated(&self, weights: &[f32]) -> Vec<HeldOut> {
        let (inputs, candidates) = (self.network.stack.inputs(), self.head.candidates);
        let row =
            |cell: usize| [0..inputs, inputs..inputs + 2 * candidates, 0..0].map(|columns| &self.row(cell)[0][columns]);
        let members: Vec<_> = self.places.iter().map(|place| place[1]).collect();
        let marginals = self.network.ensemble(weights).in_units(self.count(), candidates, &row, Some(&members));
        let held_out = |(cell, marginal): (usize, _)| HeldOut {
            step: self.places[cell][0],
            marginal,
            truth: self.row(cell)[0][self.width() - 2].into(),
        };
        marginals.into_iter().enumerate().map(held_out).collect()
    }

    fn width(&self) -> usize {
        self.network.stack.inputs() + self.head.labels()
    }

    fn row(&self, cell: usize) -> [&[f32]; 1] {
        [&self.rows[cell * self.width()..][..self.width()]]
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

    fn on_gpu(&self) -> GpuBatches {
        let start = |member: usize| MEMBERS + 1 + self.training[..member].iter().map(Vec::len).sum::<usize>();
        let mut data: Vec<_> = (0..=MEMBERS).map(start).chain(self.training.concat()).map(|at| at as u32).collect();
        data.extend(self.rows.iter().map(|value| value.to_bits()));
        let source = Wgsl::default().counts(&[("COLUMNS", self.width())]).text(include_str!("examples.wgsl"));
        GpuBatches { source, data, rows: BATCH_PER_MEMBER }
    }
}
