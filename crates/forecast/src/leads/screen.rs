//! Looks for likely leaders among all pairs of series, on few rows, and checks the best on all of them.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::statistics::related::{beyond_chance, product, unit_length};
use crate::statistics::{centre_and_spread, observed, rank};

/// Multiplications that the screening aims at, and the most that it may spend.
const EFFORT: [usize; 2] = [300_000_000, 1_200_000_000];
const FEWEST_ROWS: usize = 128;
/// The likeliest leaders that are checked for each series.
const SHORTLIST: usize = 4;
/// A weaker lead would lower the error by a few percent at most, and is as often a passing one.
const LEAST_CORRELATION: f32 = 0.3;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Candidate {
    pub follower: u32,
    pub leader: u32,
    pub lag: u32,
    /// The size of the two series' correlation at the lag, and at the same step.
    pub strength: f32,
    at_once: f32,
}

impl Candidate {
    /// Whether the lag may be only a shared shock, smeared.
    pub fn is_echo(&self) -> bool {
        self.at_once > self.strength
    }
}

/// Each follower's likely leaders in turn, strongest first. `leaders` lists those that may lead, the likeliest first.
pub fn candidates(surprises: &[&[f64]], followers: Range<usize>, leaders: &[usize], longest: usize) -> Vec<Candidate> {
    let rows = surprises[0].len();
    let per_leader = surprises.len() * longest;
    let screened = (EFFORT[0] / (per_leader * leaders.len()).max(1)).max(FEWEST_ROWS).min(rows - longest);
    let leaders = &leaders[..leaders.len().min(EFFORT[1] / (per_leader * screened))];
    let columns: Vec<_> = surprises.iter().map(|values| tamed(values)).collect();
    let recent: Vec<_> = surprises.iter().map(|values| tamed(&values[rows - screened - longest..])).collect();

    let shortlist = |follower: usize| {
        let later = &recent[follower][longest..];
        let best_lag = |&leader: &usize| {
            let at = |lag: usize| (product(later, &recent[leader][longest - lag..]).abs(), leader, lag);
            (1..=longest).map(at).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut likeliest: Vec<_> = leaders.iter().filter(|&&leader| leader != follower).filter_map(best_lag).collect();
        rank(&mut likeliest, |best| -f64::from(best.0));
        let check = |&(_, leader, lag): &(f32, usize, usize)| {
            let [strength, at_once] = [lag, 0].map(|lag| product(&columns[follower][lag..], &columns[leader]).abs());
            let rows = effective_rows(&columns[follower][lag..], &columns[leader], strength);
            let chance = beyond_chance(per_leader * leaders.len(), rows.min(observed(surprises[follower]).count()));
            let [follower, leader, lag] = [follower, leader, lag].map(|count| count as u32);
            (strength > chance.max(LEAST_CORRELATION)).then_some(Candidate { follower, leader, lag, strength, at_once })
        };
        let mut found: Vec<_> = likeliest.iter().take(SHORTLIST).filter_map(check).collect();
        rank(&mut found, |candidate| -f64::from(candidate.strength));
        found
    };
    followers.flat_map(shortlist).collect()
}

/// How many rows a correlation of unit-length columns rests on. For normal values that is all of them, but two bursts
/// that happen to lie near each other are only a few.
fn effective_rows(left: &[f32], right: &[f32], correlation: f32) -> usize {
    let squares: f32 = left.iter().zip(right).map(|(left, right)| (left * right).powi(2)).sum();
    ((1.0 + 2.0 * correlation * correlation) / squares) as usize
}

/// Cut off, so that one wild value can neither make a lead nor hide one.
fn tamed(values: &[f64]) -> Vec<f32> {
    let mut values = values.to_vec();
    for _ in 0..2 {
        let limit = 3.5 * centre_and_spread(observed(&values)).1;
        values.iter_mut().for_each(|value| *value = value.clamp(-limit, limit));
    }
    unit_length(values.into_iter())
}
