//! Finds series that never pass one another, although they come so close that chance would have let them.

use super::{Sum, usual_change};
use crate::statistics::{centre_and_spread, mean, normal_share_below, observed, rank};

/// Each series is compared with this many that are next above it in size.
const REACH: usize = 40;
const LEAST_ROWS: usize = 20;
const ROWS_JUDGED: usize = 2000;
/// How often a lone pair should have crossed, if nothing held it apart. Among many pairs it takes more.
const MISSED_CROSSINGS: f64 = 4.0;
/// The share of rows at which one passes the other's value of the row before.
const OVERLAP: f64 = 0.2;

/// Pairs of a lower and an upper series. None follows from two others, or from a sum.
pub fn find(series: &[Vec<f64>], sums: &[Sum]) -> Vec<(usize, usize)> {
    let varying = (0..series.len()).filter(|&at| usual_change(&series[at]) > 0.0);
    let mut order: Vec<_> = varying.map(|at| (mean(observed(&series[at])), at)).collect();
    rank(&mut order, |pair| pair.0);
    let is_implied = |lower: usize, upper: usize| {
        let is_part = |sum: &Sum| sum.result == upper && sum.subtracted.is_empty() && sum.added.contains(&lower);
        let parts_of = |total: usize| sums.iter().find(|sum| sum.result == total).map(|sum| &sum.added);
        let is_subtotal =
            parts_of(lower).zip(parts_of(upper)).is_some_and(|(few, all)| few.iter().all(|part| all.contains(part)));
        is_subtotal || sums.iter().any(is_part)
    };
    let needed = MISSED_CROSSINGS + ((order.len() * order.len().min(REACH)) as f64 / 2.0).ln();
    let mut found: Vec<(usize, usize)> = Vec::new();
    for (place, &(_, lower)) in order.iter().enumerate().rev() {
        let first = found.len();
        for &(_, upper) in order[place + 1..].iter().take(REACH) {
            let follows = || found[first..].iter().any(|&(_, between)| found.contains(&(between, upper)));
            if is_ordered(&series[lower], &series[upper], needed) && !is_implied(lower, upper) && !follows() {
                found.push((lower, upper));
            }
        }
    }
    found.reverse();
    found
}

fn is_ordered(lower: &[f64], upper: &[f64], needed: f64) -> bool {
    if lower.iter().zip(upper).any(|(lower, upper)| lower > upper) {
        return false;
    }
    let pairs = lower.iter().zip(upper).rev().map(|(&lower, &upper)| (lower, upper));
    let pairs: Vec<_> = pairs
        .filter(|&(lower, upper)| !(lower + upper).is_nan() && (lower, upper) != (0.0, 0.0))
        .take(ROWS_JUDGED)
        .collect();
    if pairs.iter().filter(|(lower, upper)| lower < upper).count() < LEAST_ROWS {
        return false;
    }
    let overlap = mean(pairs.windows(2).map(|rows| f64::from(rows[0].0 > rows[1].1 || rows[1].0 > rows[0].1)));

    // The gap between two amounts grows with them.
    let are_amounts = pairs.iter().all(|(lower, _)| *lower >= 0.0);
    let gaps: Vec<_> =
        pairs.iter().map(|(lower, upper)| (upper - lower) / if are_amounts { upper + lower } else { 1.0 }).collect();
    let (centre, spread) = centre_and_spread(gaps.iter().copied());
    // Two wandering series can stay apart for long by chance, so rows count only as far as the gap changes.
    let unrest = mean(gaps.windows(2).map(|gaps| ((gaps[1] - gaps[0]) / spread).powi(2))).min(2.0);
    let independent = gaps.len() as f64 * unrest / (4.0 - unrest);
    let crossings = independent * normal_share_below(-centre / spread);
    crossings >= needed
        || (overlap >= OVERLAP
            && overlap * pairs.len() as f64 >= 3.0 * needed
            && centre < if are_amounts { 0.1 } else { f64::MAX })
}
