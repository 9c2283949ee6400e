//! The encoder and the score network, and the layout of their inputs. Each series is one row of the network, and so
//! is each direction that many series share: seen from one series among hundreds, a shared shock is too faint to learn.

use super::Joint;
use super::persistence::MEMORIES;
use super::profile::{NEIGHBOURS, PROFILE_INPUTS, STATES};
use crate::diffusion::Level;
use crate::inputs::Settings;
use crate::nn::encoder::Encoder;
use crate::nn::layers::Layout;
use crate::nn::stack::Stack;
use crate::options::EncoderKind;

pub const ENCODER_WIDTH: usize = 16;
pub const SCORE_WIDTH: usize = 32;
/// What a path's past comes to: its memories, then the surprise that would take it to each of its states.
pub const PAST_INPUTS: usize = MEMORIES + STATES;
/// What stays the same through a solve: the past, how early the step is, and the profile.
pub const CONDITIONS: usize = PAST_INPUTS + 1 + PROFILE_INPUTS;
pub const LEVEL_INPUTS: usize = 3;
/// The row's own noisy source, what the others' give its surprise, and its neighbours'.
pub const NOISY_INPUTS: usize = 2 + NEIGHBOURS;
/// Inputs and scores are held within this many deviations, so that a rare wild draw cannot feed on itself.
pub const LARGEST_VALUE: f32 = 6.0;

/// The stack reads the encoder's feature, the conditions, the level and the noisy values, in that order.
pub struct JointNetwork {
    pub layout: Layout,
    /// It reads the conditions of each step so far. `smoothing` is the memories alone, and has no weights.
    pub encoder: Option<Encoder>,
    pub stack: Stack,
}

impl JointNetwork {
    pub fn new(settings: &Settings) -> Self {
        let mut layout = Layout::default();
        let encoder = (settings.encoder != EncoderKind::Smoothing)
            .then(|| Encoder::new(&mut layout, settings.encoder, CONDITIONS, ENCODER_WIDTH, 1, settings.horizon));
        let inputs = ENCODER_WIDTH * usize::from(encoder.is_some()) + CONDITIONS + LEVEL_INPUTS + NOISY_INPUTS;
        let hidden =
            [layout.dense("score.0", inputs, SCORE_WIDTH, 1.4), layout.dense("score.1", SCORE_WIDTH, SCORE_WIDTH, 1.0)];
        let output = layout.dense("score.output", SCORE_WIDTH, 1, 0.0);
        Self { layout, encoder, stack: Stack::new(1, &hidden, &[output]) }
    }

    /// For a network that was taught to ignore them. What it still made of them would compound along a path.
    pub fn cut_off_memories(&self, weights: &mut [f32]) {
        let first = ENCODER_WIDTH * usize::from(self.encoder.is_some());
        for entry in self.layout.entries.iter().filter(|entry| entry.name == "score.0.weight") {
            weights[entry.range()][first * SCORE_WIDTH..][..MEMORIES * SCORE_WIDTH].fill(0.0);
        }
    }
}

pub fn level_inputs(level: Level) -> [f32; LEVEL_INPUTS] {
    [2.0 * level.sin() - 1.0, 2.0 * level.cos() - 1.0, 0.5 * (level.sin() + 0.02).ln() + 0.5].map(|input| input as f32)
}

pub fn earliness(step: usize) -> f32 {
    2.0 / (step + 1) as f32
}

/// How one row is wired to the rest.
pub struct Wiring {
    pub profile: [f32; PROFILE_INPUTS],
    /// The weight of a series' own source in its surprise.
    pub own_weight: f32,
    /// Brings the rest of its surprise to unit variance. Zero where there is none.
    pub others_gain: f32,
    pub neighbours: Vec<usize>,
}

impl Joint {
    /// For each series, then each direction.
    pub fn wirings(&self) -> Vec<Wiring> {
        let (entry, series) = (self.links.entries(), self.persistence.series.len());
        let wiring = |row: usize| {
            let own_weight = if row < series { entry(row, row) } else { 1.0 };
            let sharing = (1.0 - own_weight * own_weight).max(0.0).sqrt();
            Wiring {
                profile: self.profiles[row].inputs((row < series).then_some(sharing)),
                own_weight,
                others_gain: if sharing > 0.1 { 1.0 / sharing } else { 0.0 },
                neighbours: self.profiles[row].neighbours.iter().map(|neighbour| neighbour.series).collect(),
            }
        };
        (0..self.profiles.len()).map(wiring).collect()
    }
}
