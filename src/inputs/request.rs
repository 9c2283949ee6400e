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
