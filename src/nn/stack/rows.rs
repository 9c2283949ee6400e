//! A batch of rows, stored so that each column of `GROUP` rows fills the SIMD lanes.

use crate::diffusion::GROUP;
use crate::diffusion::lanes::Lanes;

/// The last block is filled up with rows of zeros.
#[derive(Clone)]
pub struct Rows {
    width: usize,
    count: usize,
    /// By block, then column.
    lanes: Vec<Lanes>,
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, count: 0, lanes: Vec::new() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn clear(&mut self) {
        self.resize(0);
    }

    /// For rows that are about to be overwritten.
    pub fn resize(&mut self, count: usize) {
        self.count = count;
        self.lanes.resize(count.div_ceil(GROUP) * self.width, Lanes::ZERO);
    }

    /// Adds one row, given in pieces that together are `width` long.
    #[inline]
    pub fn push(&mut self, pieces: &[&[f32]]) {
        debug_assert_eq!(pieces.iter().map(|piece| piece.len()).sum::<usize>(), self.width);
        let (mut at, lane) = (self.count / GROUP * self.width, self.count % GROUP);
        self.resize(self.count + 1);
        for piece in pieces {
            self.lanes[at..][..piece.len()].iter_mut().zip(*piece).for_each(|(lanes, &value)| lanes.set(lane, value));
            at += piece.len();
        }
    }

    pub fn blocks(&self) -> std::slice::ChunksExact<'_, Lanes> {
        self.lanes.chunks_exact(self.width)
    }

    pub fn blocks_mut(&mut self) -> std::slice::ChunksExactMut<'_, Lanes> {
        self.lanes.chunks_exact_mut(self.width)
    }

    /// By row, then column.
    pub fn values(&self) -> impl Iterator<Item = f32> {
        let rows = self.blocks().flat_map(|block| (0..GROUP).map(move |lane| (block, lane))).take(self.count);
        rows.flat_map(|(block, lane)| block.iter().map(move |column| column.value(lane)))
    }
}
