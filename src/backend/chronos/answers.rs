//! The network's latest answers. A what-if, an explanation and each sampler of a comparison ask the same question.

use std::collections::VecDeque;

use scoregrad_forecast::model::pretrained::Quantiles;
use sha2::{Digest, Sha256};

/// About 34 MB.
const MOST_CELLS: usize = 200_000;

type Key = [u8; 32];

#[derive(Default)]
pub struct Answers {
    oldest_first: VecDeque<(Key, Vec<Quantiles>)>,
    cells: usize,
}

impl Answers {
    pub fn key(histories: &[Vec<f64>], steps: usize) -> Key {
        let mut hash = Sha256::new_with_prefix(bytemuck::bytes_of(&[histories.len(), steps]));
        histories.iter().for_each(|history| hash.update(bytemuck::cast_slice::<_, u8>(history)));
        hash.finalize().into()
    }

    pub fn get(&self, key: &Key) -> Option<Vec<Quantiles>> {
        self.oldest_first.iter().find(|(own, _)| own == key).map(|(_, answer)| answer.clone())
    }

    pub fn put(&mut self, key: Key, answer: Vec<Quantiles>) {
        self.cells += answer.len();
        self.oldest_first.push_back((key, answer));
        while self.cells > MOST_CELLS
            && let Some((_, oldest)) = self.oldest_first.pop_front()
        {
            self.cells -= oldest.len();
        }
    }
}
