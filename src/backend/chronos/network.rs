//! The transformer. Each block attends along time, then across the series, and then feeds forward.

use burn::tensor::activation::{relu, softmax};
use burn::tensor::{Device, Tensor};
use scoregrad_table::error::Result;

use super::patches::{FEATURES, Patches};
use super::weights::Weights;
use crate::backend::tensors::{download, upload};

/// These three are from the published configuration. Every other size follows from the weights' shapes.
const HEAD_WIDTH: usize = 64;
const ROTATION_BASE: f32 = 10_000.0;
const NORM_EPSILON: f32 = 1e-6;
/// Added to the score of a token that has no values.
const HIDDEN: f32 = -1e9;

/// Rows are by series, then token.
type Rows = Tensor<2>;

struct Dense {
    weight: Tensor<2>,
    bias: Tensor<2>,
}

impl Dense {
    fn new(weights: &mut Weights, name: &str) -> Result<Self> {
        Ok(Self { weight: weights.take(&format!("{name}.weight"))?, bias: weights.take(&format!("{name}.bias"))? })
    }

    fn apply(&self, rows: Rows) -> Rows {
        rows.matmul(self.weight.clone()) + self.bias.clone()
    }
}

/// Two layers with a third beside them. One turns patches into tokens, and another turns tokens into quantiles.
struct Projection {
    hidden: Dense,
    output: Dense,
    shortcut: Dense,
}

impl Projection {
    fn new(weights: &mut Weights, name: &str) -> Result<Self> {
        let mut dense = |layer: &str| Dense::new(weights, &format!("{name}.{layer}_layer"));
        Ok(Self { hidden: dense("hidden")?, output: dense("output")?, shortcut: dense("residual")? })
    }

    fn apply(&self, rows: Rows) -> Rows {
        self.output.apply(relu(self.hidden.apply(rows.clone()))) + self.shortcut.apply(rows)
    }
}

/// Divides each row by its root mean square.
fn normalise(rows: Rows, gain: &Tensor<2>) -> Rows {
    let size = ((rows.clone() * rows.clone()).mean_dim(1) + NORM_EPSILON).sqrt();
    rows * size.recip() * gain.clone()
}

/// Turns each pair of a head's channels by an angle that grows with the token's place.
struct Rotation {
    /// `[1, tokens, 1, HEAD_WIDTH]`. The sines of the first half are negated.
    cosines: Tensor<4>,
    sines: Tensor<4>,
}

impl Rotation {
    const PAIRS: usize = HEAD_WIDTH / 2;

    fn new(tokens: usize, device: &Device) -> Self {
        let table = |wave: &dyn Fn(f32, bool) -> f32| {
            let entry = |cell: usize| {
                let rate = ROTATION_BASE.powf(-((cell % Self::PAIRS) as f32) / Self::PAIRS as f32);
                wave((cell / HEAD_WIDTH) as f32 * rate, cell % HEAD_WIDTH < Self::PAIRS)
            };
            upload((0..tokens * HEAD_WIDTH).map(entry).collect(), [1, tokens, 1, HEAD_WIDTH], device)
        };
        let sines = table(&|angle, is_first| if is_first { -angle.sin() } else { angle.sin() });
        Self { cosines: table(&|angle, _| angle.cos()), sines }
    }

    fn apply(&self, heads: Tensor<4>) -> Tensor<4> {
        let partners = [Self::PAIRS, 0].map(|start| heads.clone().narrow(3, start, Self::PAIRS));
        Tensor::cat(partners.into(), 3) * self.sines.clone() + heads * self.cosines.clone()
    }
}

struct Attention {
    gain: Tensor<2>,
    query: Tensor<2>,
    key: Tensor<2>,
    value: Tensor<2>,
    output: Tensor<2>,
}

impl Attention {
    fn new(weights: &mut Weights, name: &str) -> Result<Self> {
        let gain = weights.take(&format!("{name}.layer_norm.weight"))?;
        let mut map = |letter: char| weights.take(&format!("{name}.self_attention.{letter}.weight"));
        Ok(Self { gain, query: map('q')?, key: map('k')?, value: map('v')?, output: map('o')? })
    }

    /// Queries, keys and values, as `[series, tokens, heads, HEAD_WIDTH]`.
    fn heads(&self, rows: &Rows, series: usize) -> [Tensor<4>; 3] {
        let normal = normalise(rows.clone(), &self.gain);
        let shape = [series, rows.dims()[0] / series, self.query.dims()[1] / HEAD_WIDTH, HEAD_WIDTH];
        [&self.query, &self.key, &self.value].map(|map| normal.clone().matmul(map.clone()).reshape(shape))
    }

    fn add(&self, rows: Rows, gathered: Tensor<4>) -> Rows {
        let shape = [rows.dims()[0], self.output.dims()[0]];
        gathered.reshape(shape).matmul(self.output.clone()) + rows
    }

    /// `mask` is `[series, 1, 1, tokens]`.
    fn along_time(&self, rows: Rows, rotation: &Rotation, mask: &Tensor<4>) -> Rows {
        let [queries, keys, values] = self.heads(&rows, mask.dims()[0]);
        let heads = [rotation.apply(queries), rotation.apply(keys), values].map(|heads| heads.swap_dims(1, 2));
        self.add(rows, attend(heads, mask).swap_dims(1, 2))
    }

    /// `mask` is `[tokens, 1, 1, series]`.
    fn across_series(&self, rows: Rows, mask: &Tensor<4>) -> Rows {
        let series = mask.dims()[3];
        if series == 1 {
            // It can attend only to itself, whatever the queries and keys.
            return normalise(rows.clone(), &self.gain).matmul(self.value.clone()).matmul(self.output.clone()) + rows;
        }
        let heads = self.heads(&rows, series).map(|heads| heads.permute([1, 2, 0, 3]));
        self.add(rows, attend(heads, mask).permute([2, 0, 1, 3]))
    }
}

/// Along the third axis. This network does not scale its scores.
fn attend([queries, keys, values]: [Tensor<4>; 3], mask: &Tensor<4>) -> Tensor<4> {
    softmax(queries.matmul(keys.swap_dims(2, 3)) + mask.clone(), 3).matmul(values)
}

struct Block {
    time: Attention,
    group: Attention,
    gain: Tensor<2>,
    widen: Tensor<2>,
    narrow: Tensor<2>,
}

impl Block {
    fn new(weights: &mut Weights, name: &str) -> Result<Self> {
        Ok(Self {
            time: Attention::new(weights, &format!("{name}.0"))?,
            group: Attention::new(weights, &format!("{name}.1"))?,
            gain: weights.take(&format!("{name}.2.layer_norm.weight"))?,
            widen: weights.take(&format!("{name}.2.mlp.wi.weight"))?,
            narrow: weights.take(&format!("{name}.2.mlp.wo.weight"))?,
        })
    }

    fn feed_forward(&self, rows: Rows) -> Rows {
        relu(normalise(rows.clone(), &self.gain).matmul(self.widen.clone())).matmul(self.narrow.clone()) + rows
    }
}

pub struct Network {
    input: Projection,
    /// The token between the past and the future.
    separator: Tensor<3>,
    blocks: Vec<Block>,
    gain: Tensor<2>,
    output: Projection,
}

impl Network {
    pub fn new(mut weights: Weights) -> Result<Self> {
        let (weights, mut blocks) = (&mut weights, Vec::new());
        while weights.has(&format!("encoder.block.{}.layer.0.layer_norm.weight", blocks.len())) {
            blocks.push(Block::new(weights, &format!("encoder.block.{}.layer", blocks.len()))?);
        }
        let special = weights.take("shared.weight")?;
        let width = special.dims()[0];
        Ok(Self {
            input: Projection::new(weights, "input_patch_embedding")?,
            separator: special.narrow(1, 1, 1).reshape([1, 1, width]),
            blocks,
            gain: weights.take("encoder.final_layer_norm.weight")?,
            output: Projection::new(weights, "output_patch_embedding")?,
        })
    }

    /// The outputs for the tokens after the origin.
    pub async fn run(&self, patches: &Patches, device: &Device, on_share: &dyn Fn(f64)) -> Result<Vec<f32>> {
        let Patches { series, past, ahead, .. } = *patches;
        let (tokens, width) = (past + 1 + ahead, self.gain.dims()[1]);
        let penalty = |series: usize, token: usize| if patches.visible[series * tokens + token] { 0.0 } else { HIDDEN };
        let cells = || 0..series * tokens;
        let time_mask = cells().map(|cell| penalty(cell / tokens, cell % tokens)).collect();
        let time_mask = upload(time_mask, [series, 1, 1, tokens], device);
        let group_mask = cells().map(|cell| penalty(cell % series, cell / series)).collect();
        let mut group_mask = upload(group_mask, [tokens, 1, 1, series], device);
        let rotation = Rotation::new(tokens, device);

        let features = upload(patches.features.clone(), [series * (past + ahead), FEATURES], device);
        let embedded = self.input.apply(features).reshape([series, past + ahead, width]);
        let separators = self.separator.clone().expand([series, 1, width]);
        let parts = vec![embedded.clone().narrow(1, 0, past), separators, embedded.narrow(1, past, ahead)];
        let mut rows = Tensor::cat(parts, 1).reshape([series * tokens, width]);
        for (index, block) in self.blocks.iter().enumerate() {
            on_share(index as f64 / self.blocks.len() as f64);
            rows = block.time.along_time(rows, &rotation, &time_mask);
            // Nothing reads the past's tokens after this.
            if index + 1 == self.blocks.len() {
                rows =
                    rows.reshape([series, tokens, width]).narrow(1, past + 1, ahead).reshape([series * ahead, width]);
                group_mask = group_mask.narrow(0, past + 1, ahead);
            }
            rows = block.feed_forward(block.group.across_series(rows, &group_mask));
        }
        let outputs = download(self.output.apply(normalise(rows, &self.gain))).await?;
        on_share(1.0);
        Ok(outputs)
    }
}
