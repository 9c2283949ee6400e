//! Looks for likely leaders among all pairs of series, on few rows, and checks the best on all of them.

use crate::statistics::related::{beyond_chance, product, unit_length};
use crate::statistics::{centre_and_spread, observed};

/// Multiplications that the screening aims at, and the most that it may spend.
const EFFORT: [usize; 2] = [300_000_000, 1_200_000_000];
const FEWEST_ROWS: usize = 128;
/// The likeliest leaders that are checked for each series.
const SHORTLIST: usize = 4;
/// A weaker lead would lower the error by a few percent at most, and is as often a passing one.
const LEAST_CORRELATION: f32 = 0.3;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub leader: usize,
    pub lag: usize,
    pub strength: f32,
    /// Whether the two go together more at the same step. Then the lag may be only a shared shock, smeared.
    pub is_echo: bool,
}

/// For each series, its likely leaders, strongest first. `leaders` lists those that may lead, the likeliest first.
pub fn candidates(surprises: &[Vec<f64>], leaders: &[usize], longest: usize) -> Vec<Vec<Candidate>> {
    let rows = surprises[0].len();
    let per_leader = surprises.len() * longest;
    let screened = (EFFORT[0] / (per_leader * leaders.len()).max(1)).max(FEWEST_ROWS).min(rows - longest);
    let leaders = &leaders[..leaders.len().min(EFFORT[1] / (per_leader * screened))];
    let columns: Vec<_> = surprises.iter().map(|values| tamed(values)).collect();
    let recent: Vec<_> = surprises.iter().map(|values| tamed(&values[rows - screened - longest..])).collect();

    let shortlist = |follower: usize| {
        let later = &recent[follower][longest..];
        let best_lag = |&leader: &usize| {
            let at = |lag: usize| Candidate {
                leader,
                lag,
                is_echo: false,
                strength: product(later, &recent[leader][longest - lag..]).abs(),
            };
            (1..=longest).map(at).max_by(|a, b| a.strength.total_cmp(&b.strength))
        };
        let mut found: Vec<_> = leaders.iter().filter(|&&leader| leader != follower).filter_map(best_lag).collect();
        found.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        found.truncate(SHORTLIST);
        for candidate in &mut found {
            candidate.strength = product(&columns[follower][candidate.lag..], &columns[candidate.leader]).abs();
            candidate.is_echo = product(&columns[follower], &columns[candidate.leader]).abs() > candidate.strength;
        }
        found.retain(|candidate| {
            let rows =
                effective_rows(&columns[follower][candidate.lag..], &columns[candidate.leader], candidate.strength);
            candidate.strength
                > beyond_chance(per_leader * leaders.len(), rows.min(observed(&surprises[follower]).count()))
                    .max(LEAST_CORRELATION)
        });
        found.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        found
    };
    (0..surprises.len()).map(shortlist).collect()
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
