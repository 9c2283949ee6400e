//! Whether gaps that were never negative cannot be. That alone proves little, since most pairs of series that differ
//! in size never cross. A real bound shows in gaps that pile up against zero, where a free tail would thin out.

use crate::statistics::{mean, sorted};

/// The share of the relations found that may be due to chance.
const FALSE_DISCOVERY_RATE: f64 = 0.02;
/// Enough of the smallest gaps to show a bound among a million pairs.
const LONGEST_TAIL: usize = 150;
pub const LEAST_GAPS: usize = 20;

/// An exponential tail, fitted to the smallest gaps.
pub struct Tail {
    gaps: f64,
    count: f64,
    /// How far zero is from the tail's start, in the tail's own lengths.
    distance: f64,
    /// The share of its gaps that count as separate draws. A slow gap stays low for many rows at a time.
    separate: f64,
    reaches_zero: bool,
}

impl Tail {
    /// `gaps` are in time order, and at least `LEAST_GAPS`.
    pub fn new(gaps: &[f64]) -> Self {
        let (mut all, count) = (gaps.to_vec(), (gaps.len() / 2).min(LONGEST_TAIL));
        let (smallest, &mut start, _) = all.select_nth_unstable_by(count, f64::total_cmp);
        let smallest = sorted(smallest.iter().copied());
        let is_low = |gap: f64| gap < start || gap == 0.0;
        let low = mean(gaps.iter().map(|&gap| f64::from(is_low(gap))));
        let entries = mean(gaps.windows(2).map(|pair| f64::from(!is_low(pair[0]) && is_low(pair[1]))));
        Self {
            gaps: gaps.len() as f64,
            count: count as f64,
            distance: if start > 0.0 { start / mean(smallest.iter().map(|gap| start - gap)) } else { 1.0 },
            separate: (entries / (low * (1.0 - low)).max(1e-9)).min(1.0),
            reaches_zero: smallest[0] <= 0.5 * smallest[LEAST_GAPS / 2 - 1],
        }
    }

    /// How many gaps the tail would have put below zero. Its negative is the log chance that none was.
    pub fn missed_crossings(&self) -> f64 {
        if self.reaches_zero { self.separate * self.count * (-self.distance).exp() } else { 0.0 }
    }

    /// With no bound at all, a high estimate of the chance that the next gap is negative.
    pub fn chance_of_crossing(&self) -> f64 {
        let crossings = self.count * (-self.distance / (1.0 + 1.5 / self.count.sqrt())).exp();
        crossings.min(1.0) / (self.gaps + 2.0)
    }
}

/// The fewest missed crossings that make a discovery among `tested` candidates (Benjamini and Hochberg, 1995).
pub fn threshold(missed_crossings: impl Iterator<Item = f64>, tested: usize) -> f64 {
    let needed = |rank: usize| (tested as f64 / (rank as f64 * FALSE_DISCOVERY_RATE)).ln();
    let ranked = (1..).zip(sorted(missed_crossings).into_iter().rev());
    ranked.filter(|&(rank, missed)| missed >= needed(rank)).last().map_or(f64::INFINITY, |(_, missed)| missed)
}
