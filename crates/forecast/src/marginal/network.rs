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
        let mut outputs = vec![Outputs::default(); cells.count()];
        match members {
            None => average(&mut self.0, cells, &(0..cells.count()).collect::<Vec<_>>(), &mut outputs),
            Some(members) => self.0.chunks_mut(1).enumerate().for_each(|(member, network)| {
                let picks: Vec<_> = (0..cells.count()).filter(|&cell| members[cell] == member).collect();
                average(network, cells, &picks, &mut outputs);
            }),
        }
        let marginal = |(cell, outputs): (usize, &Outputs)| {
            let log_slope =
                |piece: usize| SHAPES.iter().zip(&outputs[1..]).map(|(shape, size)| shape[piece] * size).sum::<f32>();
            let unit = cells.units[cell];
            Marginal {
                median: cells.centres[cell] + unit * f64::from(outputs[0]),
                slopes: std::array::from_fn(|piece| {
                    unit * UNTRAINED_SLOPE * f64::from(log_slope(piece).clamp(-6.0, 3.5).exp())
                }),
            }
        };
        outputs.iter().enumerate().map(marginal).collect()
    }
}

/// Writes the mean over `networks` into the outputs of the cells that `picks` lists.
fn average(networks: &mut [LaneStack], cells: &Cells, picks: &[usize], outputs: &mut [Outputs]) {
    let (count, share) = (cells.candidate_count, 1.0 / networks.len() as f32);
    let (mut rows, mut shares) = (Rows::new(cells.feature_count + 2 * count), vec![Lanes::ZERO; count]);
    for picks in picks.chunks(GROUP) {
        rows.gather(&picks.iter().map(|&cell| row(cells, cell)).collect::<Vec<_>>());
        let Some(block) = rows.blocks().next() else { continue };
        let (features, labels) = block.split_at(cells.feature_count);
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
