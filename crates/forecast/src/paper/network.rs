//! The weights of the published encoder and score network. A back end runs them.

use super::Paper;
use crate::inputs::Settings;
use crate::nn::encoder::Encoder;
use crate::nn::layers::{Dense, Layout, Slot};

pub const CHANNELS: usize = 8;
pub const TAPS: usize = 3;
pub const LEAK: f64 = 0.4;
const BLOCKS: usize = 8;
const FEATURE_WIDTH: usize = 100;
const EMBEDDING_WIDTH: usize = 64;
/// The paper's encoder is wider for its tables of more series than this.
const WIDE_TABLE: usize = 400;

pub struct Block {
    pub dilation: usize,
    pub convolution: Dense,
    pub from_condition: Slot,
    pub output: Dense,
}

pub struct PaperNetwork {
    pub layout: Layout,
    pub encoder: Encoder,
    pub series_embedding: Slot,
    pub conditioner: [Dense; 3],
    pub fourier: Vec<f32>,
    pub level_embedding: [Dense; 3],
    pub input: Dense,
    pub blocks: Vec<Block>,
    pub skip: Dense,
    pub output: Dense,
}

impl PaperNetwork {
    pub fn new(settings: &Settings, paper: &Paper) -> Self {
        let series = settings.series.len();
        let known =
            settings.calendar.width() + settings.shared_covariates() + usize::from(!settings.holidays.is_empty());
        let inputs = series * (paper.lags.len() + 1) + known;
        let width = if series > WIDE_TABLE { 128 } else { 40 };
        // Half the series would be none for one series, and a bottleneck for a few.
        let middle = (series / 2).max(16);
        let mut layout = Layout::default();
        Self {
            encoder: Encoder::new(&mut layout, settings.encoder, inputs, width, 2, 2 * settings.horizon),
            series_embedding: layout.matrix("series_embedding", [1, series], 0.1),
            conditioner: [
                layout.dense("feature", width, FEATURE_WIDTH, 0.6),
                layout.dense("conditioner.0", FEATURE_WIDTH, middle, 1.0),
                layout.dense("conditioner.1", middle, series, 1.0),
            ],
            fourier: paper.fourier.clone(),
            level_embedding: [
                layout.dense("level.0", 2 * paper.fourier.len(), EMBEDDING_WIDTH, 0.6),
                layout.dense("level.1", EMBEDDING_WIDTH, EMBEDDING_WIDTH, 0.6),
                layout.dense("level.blocks", EMBEDDING_WIDTH, BLOCKS * CHANNELS, 0.6),
            ],
            input: layout.dense("input", 1, CHANNELS, 0.6),
            blocks: (0..BLOCKS)
                .map(|index| Block {
                    dilation: 1 + index % 2,
                    convolution: layout.dense(
                        &format!("block.{index}.convolution"),
                        TAPS * CHANNELS,
                        2 * CHANNELS,
                        1.0,
                    ),
                    from_condition: layout.matrix(&format!("block.{index}.condition"), [2 * CHANNELS, 1], 1.0),
                    output: layout.dense(&format!("block.{index}.output"), CHANNELS, 2 * CHANNELS, 1.4),
                })
                .collect(),
            skip: layout.dense("skip", TAPS * CHANNELS, CHANNELS, 1.4),
            output: layout.dense("output", TAPS * CHANNELS, 1, 0.0),
            layout,
        }
    }
}
