//! A few small networks, shared by all series and steps, that turn a cell into its distribution.

use super::cells::Cells;
use super::distribution::Marginal;
use super::head::{SHAPES, UNTRAINED_SLOPE, median};
use crate::diffusion::GROUP;
use crate::diffusion::lanes::Lanes;
use crate::inputs::Settings;
use crate::nn::layers::Layout;
use crate::nn::stack::{LaneStack, Rows, Stack};

/// Each member holds out other blocks of time, so every row is both trained on and validated.
pub const MEMBERS: usize = 4;
const WIDTH: usize = 32;

/// A cell's median in its unit, then the size of each shape.
type Outputs = [f32; 1 + SHAPES.len()];

pub struct MarginalNetwork {
    pub layout: Layout,
    pub stack: Stack,
}

/// The start of a cell's row in a batch: its features, candidates and priors.
pub fn row(cells: &Cells, cell: usize) -> [&[f32]; 3] {
    let (features, candidates) = (cells.feature_count, cells.candidate_count);
    [(&cells.features, features), (&cells.candidates, candidates), (&cells.priors, candidates)]
        .map(|(values, width)| &values[cell * width..][..width])
}

impl MarginalNetwork {
    pub fn new(settings: &Settings) -> Self {
        let (cells, mut layout) = (Cells::new(settings), Layout::default());
        let mut layer = |name, inputs, outputs, gain| layout.ensemble(name, MEMBERS, inputs, outputs, gain);
        let hidden = [layer("hidden.0", cells.feature_count, WIDTH, 0.7), layer("hidden.1", WIDTH, WIDTH, 0.7)];
        let heads = [("mix", cells.candidate_count), ("shift", 1), ("shape", SHAPES.len())]
            .map(|(name, outputs)| layer(name, WIDTH, outputs, 0.0));
        Self { layout, stack: Stack::new(MEMBERS, &hidden, &heads) }
    }

    pub fn ensemble(&self, weights: &[f32]) -> Ensemble {
        Ensemble((0..MEMBERS).map(|member| LaneStack::new(&self.stack, weights, member)).collect())
    }
}

/// The trained members.
pub struct Ensemble(Vec<LaneStack>);

impl Ensemble {
    /// Each cell's distribution by the one member given for it, or by the average of all.
    /// It runs where the cells were made, on the CPU, because sending them to a GPU would cost as much.
    pub fn predict(&mut self, cells: &Cells, members: Option<&[usize]>) -> Vec<Marginal> {
        let in_units = self.in_units(cells.count(), cells.candidate_count, &|cell| row(cells, cell), members);
        let restored = |(cell, Marginal { median, slopes })| Marginal {
            median: cells.centres[cell] + cells.units[cell] * median,
            slopes: slopes.map(|slope| cells.units[cell] * slope),
        };
        (0_usize..).zip(in_units).map(restored).collect()
    }

    /// As `predict`, from each cell's centre and in its unit. `row` gives a cell's features, candidates and priors.
    pub fn in_units<'a>(
        &mut self,
        cells: usize,
        candidates: usize,
        row: &dyn Fn(usize) -> [&'a [f32]; 3],
        members: Option<&[usize]>,
    ) -> Vec<Marginal> {
        let mut outputs = vec![Outputs::default(); cells];
        match members {
            None => average(&mut self.0, candidates, row, &(0..cells).collect::<Vec<_>>(), &mut outputs),
            Some(members) => self.0.chunks_mut(1).enumerate().for_each(|(member, network)| {
                let picks: Vec<_> = (0..cells).filter(|&cell| members[cell] == member).collect();
                average(network, candidates, row, &picks, &mut outputs);
            }),
        }
        let marginal = |outputs: &Outputs| {
            let log_slope =
                |piece: usize| SHAPES.iter().zip(&outputs[1..]).map(|(shape, size)| shape[piece] * size).sum::<f32>();
            let slope = |piece| UNTRAINED_SLOPE * f64::from(log_slope(piece).clamp(-6.0, 3.5).exp());
            Marginal { median: outputs[0].into(), slopes: std::array::from_fn(slope) }
        };
        outputs.iter().map(marginal).collect()
    }
}

/// Writes the mean over `networks` into the outputs of the cells that `picks` lists.
fn average<'a>(
    networks: &mut [LaneStack],
    count: usize,
    row: &dyn Fn(usize) -> [&'a [f32]; 3],
    picks: &[usize],
    outputs: &mut [Outputs],
) {
    let Some(features) = picks.first().map(|&cell| row(cell)[0].len()) else { return };
    let (mut rows, mut shares, share) =
        (Rows::new(features + 2 * count), vec![Lanes::ZERO; count], 1.0 / networks.len() as f32);
    for picks in picks.chunks(GROUP) {
        rows.gather(&picks.iter().map(|&cell| row(cell)).collect::<Vec<_>>());
        let Some(block) = rows.blocks().next() else { continue };
        let (features, labels) = block.split_at(features);
        let mut sums = [Lanes::ZERO; 1 + SHAPES.len()];
        for network in networks.iter_mut() {
            let raw = network.forward(features);
            sums[0] = sums[0] + median(raw, &labels[..count], &labels[count..], &mut shares);
            sums[1..].iter_mut().zip(&raw[count + 1..]).for_each(|(sum, &shape)| *sum = *sum + shape);
        }
        for (lane, &cell) in picks.iter().enumerate() {
            outputs[cell] = std::array::from_fn(|output| share * sums[output].value(lane));
        }
    }
}
