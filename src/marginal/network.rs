//! A few small networks, shared by all series and steps, that turn a cell into its distribution.

use burn::tensor::{
    Device, Tensor,
    activation::{relu, softmax},
};

use super::cells::Cells;
use super::distribution::{Marginal, SLOPES};
use crate::compute::{download, upload};
use crate::error::Result;
use crate::inputs::Settings;
use crate::nn::layers::{Dense, Layout, Params};

/// Each member holds out other blocks of time, so every row is both trained on and validated.
pub const MEMBERS: usize = 4;
const WIDTH: usize = 32;
/// How strongly an untrained network prefers the candidates that did well so far.
const PRIOR_SHARPNESS: f32 = 8.0;
const SHIFT_GAIN: f32 = 0.3;
/// A normal's deviation is 1.25 times its mean absolute error.
const UNTRAINED_SLOPE: f64 = 1.25;

/// The outputs that shape a distribution, as changes to its log-slopes: scale, skew, tails and lopsided tails.
const SHAPES: [[f32; SLOPES]; 4] = [
    [1.0, 1.0, 1.0, 1.0, 1.0, 1.0],
    [-0.2, -0.5, -0.7, 0.2, 0.5, 0.7],
    [-0.3, 0.0, 0.5, -0.3, 0.0, 0.5],
    [0.3, 0.0, -0.3, -0.3, 0.0, 0.3],
];

/// The trained quantiles: level, normal score and loss weight. Tails weigh more, as their gradients are small.
const QUANTILES: [(f32, f64, f32); 9] = [
    (0.025, -1.96, 1.5),
    (0.08, -1.4051, 1.2),
    (0.2, -0.8416, 1.0),
    (0.35, -0.3853, 1.0),
    (0.5, 0.0, 1.0),
    (0.65, 0.3853, 1.0),
    (0.8, 0.8416, 1.0),
    (0.92, 1.4051, 1.2),
    (0.975, 1.96, 1.5),
];

pub struct MarginalNetwork {
    pub layout: Layout,
    hidden: [Dense; 2],
    mix: Dense,
    shift: Dense,
    shape: Dense,
}

/// Each is `[MEMBERS, cells, width]`, in the cells' units.
pub struct Outputs {
    median: Tensor<3>,
    /// The part of the median that is not a mix of the candidates.
    shift: Tensor<3>,
    shape: Tensor<3>,
}

impl Outputs {
    /// The weighted quantile loss, which approximates the CRPS.
    pub fn quantile_loss(self, truths: Vec<f32>, weights: Vec<f32>) -> Tensor<1> {
        let (rows, device) = (truths.len(), self.median.device());
        let shapes = upload(SHAPES.concat(), [SHAPES.len(), SLOPES], &device);
        let slopes = self.shape.reshape([rows, SHAPES.len()]).matmul(shapes).exp();
        let lengths = (0..SLOPES).flat_map(|piece| {
            let slopes = std::array::from_fn(|other| if other == piece { UNTRAINED_SLOPE } else { 0.0 });
            QUANTILES.map(|(_, score, _)| Marginal { median: 0.0, slopes }.value(score) as f32)
        });
        let over = slopes.matmul(upload(lengths.collect(), [SLOPES, QUANTILES.len()], &device))
            + (self.median.reshape([rows, 1]) - upload(truths, [rows, 1], &device));
        let by_level = |part: fn(f32, f32) -> f32| {
            let factors =
                QUANTILES.map(|(level, _, weight)| 2.0 * part(level, weight) / (QUANTILES.len() * rows) as f32);
            upload(factors.to_vec(), [QUANTILES.len(), 1], &device)
        };
        let pinball = relu(over.clone()).matmul(by_level(|_, weight| weight))
            - over.matmul(by_level(|level, weight| level * weight));
        (pinball * upload(weights, [rows, 1], &device)).sum()
    }

    /// The mean square of the shift, and of the shape's variation between cells. A small table invites both to fit noise.
    pub fn boldness(&self) -> Tensor<1> {
        let variation = self.shape.clone() - self.shape.clone().detach().mean_dim(1);
        let free = Tensor::cat(vec![variation, self.shift.clone()], 2);
        (free.clone() * free).sum() / self.shift.shape().num_elements() as f32
    }
}

impl MarginalNetwork {
    pub fn new(settings: &Settings) -> Self {
        let (cells, mut layout) = (Cells::new(settings), Layout::default());
        let mut layer = |name, inputs, outputs, gain| layout.ensemble(name, MEMBERS, inputs, outputs, gain);
        let hidden = [layer("hidden.0", cells.feature_count, WIDTH, 0.7), layer("hidden.1", WIDTH, WIDTH, 0.7)];
        let mix = layer("mix", WIDTH, cells.candidate_count, 0.0);
        let (shift, shape) = (layer("shift", WIDTH, 1, 0.0), layer("shape", WIDTH, SHAPES.len(), 0.0));
        Self { layout, hidden, mix, shift, shape }
    }

    /// `picks` lists equally many cells for each member in turn.
    pub fn apply(&self, params: &Params, cells: &Cells, picks: &[usize], device: &Device) -> Outputs {
        let gather = |values: &[f32], width: usize, gain: f32| {
            let mut rows = Vec::with_capacity(picks.len() * width);
            picks.iter().for_each(|cell| rows.extend(values[cell * width..][..width].iter().map(|value| gain * value)));
            upload(rows, [MEMBERS, picks.len() / MEMBERS, width], device)
        };
        let features = gather(&cells.features, cells.feature_count, 1.0);
        let hidden = self.hidden.iter().fold(features, |rows, layer| relu(layer.apply_ensemble(params, rows)));
        let logits = self.mix.apply_ensemble(params, hidden.clone())
            + gather(&cells.priors, cells.candidate_count, PRIOR_SHARPNESS);
        let weights = softmax(logits, 2);
        let mixed = (weights * gather(&cells.candidates, cells.candidate_count, 1.0)).sum_dim(2);
        let shift = self.shift.apply_ensemble(params, hidden.clone()) * SHIFT_GAIN;
        Outputs { median: mixed + shift.clone(), shift, shape: self.shape.apply_ensemble(params, hidden) }
    }

    /// Each cell's distribution by the one member given for it, or by the average of all.
    pub async fn predict(
        &self,
        params: &Params,
        cells: &Cells,
        members: Option<&[usize]>,
        device: &Device,
    ) -> Result<Vec<Marginal>> {
        const OUTPUTS: usize = 1 + SHAPES.len();
        let lists: [Vec<usize>; MEMBERS] = std::array::from_fn(|member| {
            (0..cells.count()).filter(|&cell| members.is_none_or(|of| of[cell] == member)).collect()
        });
        let longest = lists.iter().map(Vec::len).max().unwrap_or(0);
        if longest == 0 {
            return Ok(Vec::new());
        }
        let picks: Vec<_> =
            lists.iter().flat_map(|list| (0..longest).map(|at| list.get(at).copied().unwrap_or(0))).collect();
        let Outputs { median, shape, .. } = self.apply(params, cells, &picks, device);
        let outputs = download(Tensor::cat(vec![median, shape], 2)).await?;

        let share = if members.is_some() { 1.0 } else { 1.0 / MEMBERS as f32 };
        let mut averages = vec![[0.0; OUTPUTS]; cells.count()];
        for (list, outputs) in lists.iter().zip(outputs.chunks_exact(longest * OUTPUTS)) {
            for (&cell, outputs) in list.iter().zip(outputs.chunks_exact(OUTPUTS)) {
                averages[cell].iter_mut().zip(outputs).for_each(|(average, output)| *average += share * output);
            }
        }
        let marginal = |(cell, outputs): (usize, &[f32; OUTPUTS])| {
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
        Ok(averages.iter().enumerate().map(marginal).collect())
    }
}
