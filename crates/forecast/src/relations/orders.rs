//! Finds series that never pass one another, although they come so close that chance would have let them.

use super::evidence::{LEAST_GAPS, Tail, threshold};
use super::{Sum, usual_change};
use crate::statistics::{mean, observed, rank};

/// Each series is compared with this many that are next above it in size.
const REACH: usize = 40;
const ROWS_JUDGED: usize = 2000;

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
    let pairs =
        order.iter().enumerate().rev().flat_map(|(place, &(_, lower))| {
            order[place + 1..].iter().take(REACH).map(move |&(_, upper)| (lower, upper))
        });
    let judged = |(lower, upper): (usize, usize)| {
        let gaps = gaps(&series[lower], &series[upper]).filter(|_| !is_implied(lower, upper))?;
        Some((lower, upper, Tail::new(&gaps).missed_crossings()))
    };
    let candidates: Vec<_> = pairs.clone().filter_map(judged).collect();
    let needed = threshold(candidates.iter().map(|candidate| candidate.2), pairs.count());
    let mut found: Vec<(usize, usize)> = Vec::new();
    for (lower, upper, _) in candidates.into_iter().filter(|candidate| candidate.2 >= needed) {
        let mut nearer = found.iter().rev().take_while(|pair| pair.0 == lower);
        if !nearer.any(|&(_, between)| found.contains(&(between, upper))) {
            found.push((lower, upper));
        }
    }
    found.reverse();
    found
}

/// `None` if the two ever cross, or are seldom apart.
fn gaps(lower: &[f64], upper: &[f64]) -> Option<Vec<f64>> {
    if lower.iter().zip(upper).any(|(lower, upper)| lower > upper) {
        return None;
    }
    // Two shops that are both closed, or both full, meet for a reason that says nothing of their order.
    let (floor, ceiling) = (observed(lower).fold(f64::MAX, f64::min), observed(upper).fold(f64::MIN, f64::max));
    let rows = lower.iter().zip(upper).rev().filter(|&(&lower, &upper)| upper > floor && lower < ceiling);
    // The gap between two amounts grows with them.
    let gap = |(lower, upper): (&f64, &f64)| (upper - lower) / if floor >= 0.0 { upper + lower } else { 1.0 };
    let gaps: Vec<_> = rows.take(ROWS_JUDGED).map(gap).collect();
    (gaps.iter().filter(|&&gap| gap > 0.0).count() >= LEAST_GAPS).then_some(gaps)
}
