//! What a rollout is told of given values.

use std::ops::Range;

use crate::diffusion::lanes::Lanes;

/// Steers paths towards given values while they are sampled, so that the network sees where they are going.
#[derive(Default)]
pub struct Guide {
    /// Added to the sources: by group, then step, then series. Empty when nothing is given.
    pub offsets: Vec<Vec<Lanes>>,
    /// The cells whose sources the network must leave alone: by step, then series.
    pub held: Vec<bool>,
}

impl Guide {
    pub fn offset(&self, index: usize, cells: Range<usize>) -> &[Lanes] {
        self.offsets.get(index).map_or(&[], |offsets| &offsets[cells])
    }
}
