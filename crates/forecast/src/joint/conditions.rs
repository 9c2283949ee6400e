//! What the score network is told of each path's past, at one step of a rollout.

use super::base::{Base, Memories};
use super::network::{CONDITIONS, LARGEST_VALUE, PAST_INPUTS, Wiring, earliness};
use super::persistence::MEMORIES;
use super::profile::{Profile, STATES};
use crate::diffusion::lanes::Lanes;
use crate::marginal::CellMap;

/// The scores of a series' states in one cell. With two states, the upper one is given twice.
pub fn state_scores(profile: &Profile, map: &CellMap) -> Option<[f32; STATES]> {
    let last = profile.states.len().checked_sub(1)?;
    Some(std::array::from_fn(|at| {
        (map.score(profile.states[at.min(last)]) as f32).clamp(-LARGEST_VALUE, LARGEST_VALUE)
    }))
}

/// A direction's past is the average of its series' under these weights.
pub fn averaging_weights(weights: &[f32]) -> impl Iterator<Item = f32> {
    let total: f32 = weights.iter().map(|weight| weight.abs()).sum();
    weights.iter().map(move |weight| weight / total.max(1e-9))
}

/// `states` has this step's `state_scores` for each series. Gives a row for each series, then each direction.
pub fn conditions(
    base: &Base,
    wirings: &[Wiring],
    states: &[Option<[f32; STATES]>],
    memories: &Memories,
    step: usize,
) -> Vec<[Lanes; CONDITIONS]> {
    let row = |wiring: &Wiring| {
        let mut row = [Lanes::ZERO; CONDITIONS];
        row[PAST_INPUTS] = Lanes::splat(earliness(step));
        row[PAST_INPUTS + 1..].copy_from_slice(&wiring.profile.map(Lanes::splat));
        row
    };
    let mut rows: Vec<_> = wirings.iter().map(row).collect();
    let (series_rows, direction_rows) = rows.split_at_mut(base.series());
    for (series, row) in series_rows.iter_mut().enumerate() {
        let spread = base.spreads[series][step];
        row[..MEMORIES].copy_from_slice(&memories.series[series].map(|memory| memory * (1.0 / spread)));
        if let Some(scores) = states[series] {
            let expected = base.expected(memories, series);
            row[MEMORIES..PAST_INPUTS].copy_from_slice(&scores.map(|score| Lanes::splat(score * spread) - expected));
        }
        row[..PAST_INPUTS].iter_mut().for_each(|input| *input = input.clamp(-LARGEST_VALUE, LARGEST_VALUE));
    }
    for (row, direction) in direction_rows.iter_mut().zip(&base.links.directions) {
        for (series_row, weight) in series_rows.iter().zip(averaging_weights(&direction.weights)) {
            (0..PAST_INPUTS).for_each(|at| row[at] = row[at] + series_row[at] * weight);
        }
    }
    rows
}
