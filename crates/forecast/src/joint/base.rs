//! The normal base: the linear map from independent sources to scores, over the whole horizon, and its transpose.

use super::links::{Links, weighted_sum};
use super::persistence::{MEMORIES, Persistence, TERMS, memory_rates, spreads};
use crate::diffusion::lanes::Lanes;

pub struct Base<'a> {
    pub links: &'a Links,
    pub persistence: &'a Persistence,
    /// The crowd's surprise, of variance 1, is this weighted sum of the series' surprises.
    pub crowd_weights: Vec<f32>,
    /// By series, then step.
    pub spreads: Vec<Vec<f32>>,
}

/// What one group of paths remembers.
#[derive(Clone)]
pub struct Memories {
    pub series: Vec<[Lanes; MEMORIES]>,
    crowd: [Lanes; MEMORIES],
}

impl<'a> Base<'a> {
    pub fn new(links: &'a Links, persistence: &'a Persistence, steps: usize) -> Self {
        let mut overlaps: Vec<_> = persistence.shares.iter().map(|&share| Lanes::splat(share)).collect();
        let mut sources = overlaps.clone();
        links.mix_transposed(&overlaps, &mut sources);
        let size = sources.iter().map(|weight| weight.value(0).powi(2)).sum::<f32>().sqrt().max(1e-9);
        links.mix(&mut sources, &mut overlaps);
        let mut spreads: Vec<_> = (persistence.series.iter().zip(&overlaps))
            .map(|(weights, overlap)| spreads(weights, &persistence.crowd, overlap.value(0) / size, steps))
            .collect();
        for (spreads, widths) in spreads.iter_mut().zip(&persistence.widths) {
            spreads
                .iter_mut()
                .zip(widths.iter().chain(widths.last().into_iter().cycle()))
                .for_each(|(spread, width)| *spread /= width);
        }
        Self {
            spreads,
            crowd_weights: persistence.shares.iter().map(|share| share / size).collect(),
            links,
            persistence,
        }
    }

    pub fn series(&self) -> usize {
        self.spreads.len()
    }

    pub fn start(&self) -> Memories {
        Memories { series: vec![[Lanes::ZERO; MEMORIES]; self.series()], crowd: [Lanes::ZERO; MEMORIES] }
    }

    /// A series' next error, less its surprise.
    pub fn expected(&self, memories: &Memories, series: usize) -> Lanes {
        let (own, shared) = self.persistence.series[series].split_at(MEMORIES);
        weighted_sum(own, &memories.series[series]) + weighted_sum(shared, &memories.crowd)
    }

    /// Turns one step's sources into its scores. The sources are overwritten.
    pub fn advance(&self, memories: &mut Memories, step: usize, sources: &mut [Lanes], scores: &mut [Lanes]) {
        let remember = |memories: &mut [Lanes; MEMORIES], error: Lanes| {
            memories
                .iter_mut()
                .zip(memory_rates(step))
                .for_each(|(memory, rate)| *memory = *memory + (error - *memory) * rate);
        };
        self.links.mix(sources, scores);
        let crowd = weighted_sum(&self.persistence.crowd, &memories.crowd) + weighted_sum(&self.crowd_weights, scores);
        for (series, score) in scores.iter_mut().enumerate() {
            let error = self.expected(memories, series) + *score;
            remember(&mut memories.series[series], error);
            *score = error * (1.0 / self.spreads[series][step]);
        }
        remember(&mut memories.crowd, crowd);
    }

    /// Both are by step, then series.
    pub fn scores(&self, mut sources: Vec<Lanes>) -> Vec<Lanes> {
        let (mut memories, mut scores) = (self.start(), vec![Lanes::ZERO; sources.len()]);
        let steps = sources.chunks_exact_mut(self.series()).zip(scores.chunks_exact_mut(self.series()));
        steps.enumerate().for_each(|(step, (sources, scores))| self.advance(&mut memories, step, sources, scores));
        scores
    }

    /// The transpose of `scores`: how much each source moves the sum of the scores under some weights.
    pub fn influence(&self, mut weights: Vec<Lanes>) -> Vec<Lanes> {
        let (mut later, mut errors) = (self.start(), vec![Lanes::ZERO; self.series()]);
        for (step, row) in weights.chunks_exact_mut(self.series()).enumerate().rev() {
            let rates = memory_rates(step);
            let pass_back = |memories: &mut [Lanes; MEMORIES], weights: &[f32], error: Lanes| {
                (0..MEMORIES).for_each(|at| memories[at] = memories[at] * (1.0 - rates[at]) + error * weights[at]);
            };
            let crowd = weighted_sum(&rates, &later.crowd);
            pass_back(&mut later.crowd, &self.persistence.crowd, crowd);
            for (series, weights) in self.persistence.series.iter().enumerate() {
                let error =
                    row[series] * (1.0 / self.spreads[series][step]) + weighted_sum(&rates, &later.series[series]);
                pass_back(&mut later.series[series], weights, error);
                later
                    .crowd
                    .iter_mut()
                    .zip(&weights[MEMORIES..TERMS])
                    .for_each(|(memory, &weight)| *memory = *memory + error * weight);
                errors[series] = error + crowd * self.crowd_weights[series];
            }
            self.links.mix_transposed(&errors, row);
        }
        weights
    }
}
