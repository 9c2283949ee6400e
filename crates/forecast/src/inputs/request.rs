//! What a preset needs to sample.

use std::ops::Range;

use super::frame::Frame;
use super::{Given, Settings};
use crate::diffusion::{Move, Noise};
use crate::options::Engine;

pub struct Request<'a> {
    pub settings: &'a Settings,
    pub frame: &'a Frame,
    /// The frame's first row to forecast.
    pub origin: usize,
    pub steps: usize,
    pub given: &'a Given,
    pub groups: Range<usize>,
    pub moves: Vec<Move>,
    pub noise: Noise,
    pub engine: Engine,
}

impl<'a> Request<'a> {
    /// The same request, for other series on the same rows.
    pub fn about(&self, settings: &'a Settings, frame: &'a Frame) -> Self {
        Self { settings, frame, groups: self.groups.clone(), moves: self.moves.clone(), ..*self }
    }
}
