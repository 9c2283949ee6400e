//! A batch of rows, stored so that each column of `GROUP` rows fills the SIMD lanes.

use wide::f32x4;

use crate::diffusion::GROUP;
use crate::diffusion::lanes::{Lanes, VECTORS};

/// Numbers in a line of the CPU's cache.
const CACHE_LINE: usize = 16;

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

    /// Replaces the rows. The same as pushing each, but quicker for rows that lie scattered in a large table.
    pub fn gather<const PIECES: usize>(&mut self, rows: &[[&[f32]; PIECES]]) {
        // Touching the rows first lets the CPU wait for all their cache misses at once.
        let touched = rows.as_flattened().iter().flat_map(|piece| piece.iter().step_by(CACHE_LINE).chain(piece.last()));
        std::hint::black_box(touched.fold(0, |bits, value| bits ^ value.to_bits()));
        let (fours, rest) = rows.as_chunks::<4>();
        self.clear();
        self.resize(4 * fours.len());
        for (index, four) in fours.iter().enumerate() {
            let mut at = index / VECTORS * self.width;
            for pieces in (0..PIECES).map(|piece| [four[0][piece], four[1][piece], four[2][piece], four[3][piece]]) {
                transpose(pieces, &mut self.lanes[at..][..pieces[0].len()], index % VECTORS);
                at += pieces[0].len();
            }
        }
        rest.iter().for_each(|row| self.push(row));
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

/// Writes four rows into one vector of each column.
fn transpose(rows: [&[f32]; 4], columns: &mut [Lanes], vector: usize) {
    let (fours, rest) = columns.as_chunks_mut::<4>();
    for (index, four) in fours.iter_mut().enumerate() {
        let tile = std::array::from_fn(|row| f32x4::from_array(rows[row].as_chunks().0[index]));
        four.iter_mut().zip(f32x4::transpose(tile)).for_each(|(column, values)| column.0[vector] = values);
    }
    for (column, at) in rest.iter_mut().zip(4 * fours.len()..) {
        column.0[vector] = f32x4::from_array(std::array::from_fn(|row| rows[row][at]));
    }
}
