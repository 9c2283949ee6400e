//! The default model's second stage, which makes the paths joint. At each step the SDE draws one source for each
//! series, `links` mixes the sources into surprises, and `persistence` adds what earlier steps left. With normal
//! sources that is the linear `base`; the score network makes them whatever else the data shows.

pub mod base;
pub mod conditioning;
pub mod conditions;
mod errors;
mod examples;
mod guide;
mod kernel;
pub mod links;
pub mod network;
mod noising;
mod observations;
pub mod persistence;
pub mod profile;
mod rollout;
mod straight;
mod train;

use serde::{Deserialize, Serialize};

use crate::diffusion::GROUP;
use crate::diffusion::lanes::Lanes;
use crate::marginal::CellMap;
pub use examples::Examples;
pub use guide::Guide;
pub use rollout::Rollout;
pub use train::train;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Joint {
    pub links: links::Links,
    pub persistence: persistence::Persistence,
    /// For each series, then for each of the links' directions.
    pub profiles: Vec<profile::Profile>,
    /// The pairs of series whose surprises correlate most, for `model.info`.
    pub strongest: Vec<(usize, usize, f32)>,
    #[serde(skip)]
    pub weights: Vec<f32>,
}

impl Joint {
    /// Gives one group's scores the mean of the `expected` ones, or of zero, as mirrored normal paths would have.
    /// The network's slightest bias adds up from step to step. A series moves only as far as its shape can bear.
    pub fn centre(&self, scores: &mut [Lanes], expected: &[Lanes]) {
        let shares: Vec<_> = self.pliancies().map(|pliancy| pliancy / GROUP as f32).collect();
        for ((cell, scores), share) in scores.iter_mut().enumerate().zip(shares.iter().cycle()) {
            *scores = *scores - (*scores - expected.get(cell).copied().unwrap_or(Lanes::ZERO)).sum() * share;
        }
    }

    /// For each series, the share that it takes of a move made after sampling.
    pub fn pliancies(&self) -> impl Iterator<Item = f32> {
        self.profiles[..self.persistence.series.len()].iter().map(|profile| 1.0 - profile.rigidity())
    }

    /// The maps that this stage's scores go through, from the first stage's. They are by series, then step.
    pub fn straighten(&self, maps: &mut [CellMap], steps: usize) {
        for (maps, profile) in maps.chunks_exact_mut(steps).zip(&self.profiles[..self.persistence.series.len()]) {
            profile.straight.inspect(|straight| (0..).zip(maps).for_each(|(step, map)| *map = straight.map(map, step)));
        }
    }

    /// For a saved model: whether every part has the size for this many series, and names only them.
    pub fn suits(&self, series: usize) -> bool {
        let links::Links { groups, directions } = &self.links;
        let mut members: Vec<_> = groups.iter().flat_map(|group| group.members.iter().copied()).collect();
        members.sort_unstable();
        let is_sound = |(row, profile): (usize, &profile::Profile)| {
            (0.0..=1.0).contains(&profile.rigidity())
                && profile.neighbours.len() <= if row < series { profile::NEIGHBOURS } else { 0 }
                && profile.neighbours.iter().all(|neighbour| neighbour.series < series)
        };
        members.into_iter().eq(0..series)
            && groups.iter().all(|group| {
                (1..=links::LARGEST_GROUP).contains(&group.members.len())
                    && group.root.len() == group.members.len().pow(2)
            })
            && directions.len() <= links::MOST_DIRECTIONS
            && directions.iter().all(|direction| direction.weights.len() == series)
            && [self.persistence.series.len(), self.persistence.shares.len()] == [series; 2]
            && self.profiles.len() == series + directions.len()
            && self.profiles.iter().enumerate().all(is_sound)
            && self.strongest.iter().all(|&(a, b, _)| a.max(b) < series)
    }
}
