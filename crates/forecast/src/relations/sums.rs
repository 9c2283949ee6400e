//! Finds columns that are sums and differences of others. Two searches propose, and the rows must then agree:
//! all of them, or for a plain total nearly all.

use super::{Sum, changes, latest, usual_change};
use crate::statistics::related::{add_scaled, product};
use crate::statistics::{dot, mean, observed, quantile, rank, sorted};

/// Elimination costs the square of the columns for each row, so a wider table is searched another way.
const MOST_ELIMINATED: usize = 400;
/// Rows beyond the number of columns, which tell a relation from a coincidence.
const SPARE_ROWS: std::ops::RangeInclusive<usize> = 6..=120;
const LEAST_CHANGES: usize = 7;
/// A total may miss one row for each this many in which it changes.
const CHANGES_PER_MISS: usize = 20;
/// One stray row hides a total from elimination, so up to this many short stretches are tried as well.
const STRETCHES: usize = 12;
const SWEEPS: usize = 120;
/// Multiplications that the search of a wide table may spend.
const EFFORT: usize = 150_000_000;

struct Search<'a> {
    series: &'a [Vec<f64>],
    /// The last digit that each series is written to, or 0.
    grains: Vec<f64>,
    sizes: Vec<f64>,
}

pub fn find(series: &[Vec<f64>]) -> Vec<Sum> {
    let search = Search {
        series,
        grains: series.iter().map(|values| grain(values)).collect(),
        sizes: series.iter().map(|values| mean(observed(values).map(f64::abs))).collect(),
    };
    // Smallest first, so that a total is written in its parts, and not the other way round.
    let mut order: Vec<_> = (0..series.len()).filter(|&at| usual_change(&series[at]) > 0.0).collect();
    rank(&mut order, |&series| search.sizes[series]);
    let rows = series.first().map_or(0, Vec::len);
    let complete = |members: &[usize]| {
        let rows = (0..rows).rev().filter(|&row| members.iter().all(|&at| !series[at][row].is_nan()));
        rows.take(STRETCHES * (members.len() + SPARE_ROWS.end())).collect::<Vec<_>>()
    };
    // One patchy column must not hide a relation among the others.
    let full: Vec<_> = order.iter().copied().filter(|&at| observed(&series[at]).count() * 10 >= rows * 9).collect();
    let choices = [&order, &full].into_iter().filter(|members| (2..=MOST_ELIMINATED).contains(&members.len()));
    match choices
        .map(|members| (members, complete(members)))
        .find(|(members, rows)| rows.len() >= members.len() + SPARE_ROWS.start())
    {
        Some((members, rows)) => search.among_few(members, &rows),
        None => search.among_many(&order),
    }
}

fn grain(values: &[f64]) -> f64 {
    let is_written_to =
        |scale: f64| observed(values).all(|value| (value * scale - (value * scale).round()).abs() < 1e-4);
    (0..7).map(|digits| 10_f64.powi(digits)).find(|&scale| is_written_to(scale)).map_or(0.0, f64::recip)
}

impl Search<'_> {
    /// The most sums that any one stretch of rows shows.
    fn among_few(&self, members: &[usize], rows: &[usize]) -> Vec<Sum> {
        let found = self.eliminate(members, &rows[..rows.len().min(members.len() + SPARE_ROWS.end())]);
        let length = members.len() + (rows.len() / 8).clamp(*SPARE_ROWS.start(), 24);
        let tried = (EFFORT / 4 / (length * members.len().pow(2))).min(STRETCHES);
        let stretches = rows.windows(length).step_by((rows.len() - length.min(rows.len())) / tried.max(1) + 1);
        let others = stretches.take(tried).map(|rows| self.eliminate(members, rows));
        others.fold(found, |best, sums| if sums.len() > best.len() { sums } else { best })
    }

    /// Gram-Schmidt: a column that leaves next to nothing over is a combination of those before it.
    fn eliminate(&self, members: &[usize], rows: &[usize]) -> Vec<Sum> {
        // For each independent column: its series, its unit vector, and its coordinates along those up to it.
        let mut basis: Vec<(usize, Vec<f64>, Vec<f64>)> = Vec::new();
        let (mut sums, mut rounding) = (Vec::new(), 0.0);
        for &result in members {
            let centre = mean(rows.iter().map(|&row| self.series[result][row]));
            let mut rest: Vec<_> = rows.iter().map(|&row| self.series[result][row] - centre).collect();
            let mut coordinates = Vec::new();
            for (_, unit, _) in &basis {
                let along = dot(&rest, unit);
                rest.iter_mut().zip(unit).for_each(|(rest, unit)| *rest -= along * unit);
                coordinates.push(along);
            }
            let length = dot(&rest, &rest).sqrt();
            rounding += self.slack(result).powi(2);
            if length * length <= rounding * rows.len() as f64 {
                let mut weights = coordinates.clone();
                for (at, (_, _, column)) in basis.iter().enumerate().rev() {
                    weights[at] /= column[at];
                    (0..at).for_each(|earlier| weights[earlier] -= weights[at] * column[earlier]);
                }
                if let Some(sum) = self.confirm(result, basis.iter().map(|(series, ..)| *series).zip(weights)) {
                    sums.push(sum);
                    continue;
                }
            }
            if length > 1e-9 * self.sizes[result] {
                coordinates.push(length);
                basis.push((result, rest.iter().map(|rest| rest / length).collect(), coordinates));
            }
        }
        sums
    }

    /// With more columns than rows, the parts can still be told by having weights of 0 or 1, and by never passing
    /// their total. Only the largest columns are tried as totals.
    fn among_many(&self, order: &[usize]) -> Vec<Sum> {
        let rows = self.series[0].len();
        let recent = rows.saturating_sub(200)..rows;
        let steps = |at: usize| {
            let steps = self.series[at][recent.clone()]
                .windows(2)
                .map(|pair| (pair[1] - pair[0]) / self.sizes[order[order.len() - 1]]);
            steps.map(|step| if step.is_nan() { 0.0 } else { step as f32 }).collect::<Vec<_>>()
        };
        let Some((&largest, others)) = order.split_last() else { return Vec::new() };
        if let Some(fixed_total) = self.confirm(largest, others.iter().map(|&at| (at, -1.0))) {
            return vec![fixed_total];
        }
        let steps: Vec<_> = (0..self.series.len()).map(steps).collect();
        let tried = (EFFORT / (2 * SWEEPS * order.len() * recent.len())).max(2);
        let mut sums: Vec<Sum> = Vec::new();
        for (place, &result) in order.iter().enumerate().skip(order.len().saturating_sub(tried)) {
            let is_below = |at: usize| {
                let is_above = |&row: &usize| self.series[at][row] > self.series[result][row] + self.grains[result];
                recent.clone().filter(is_above).nth(recent.len() / CHANGES_PER_MISS).is_none()
            };
            let is_part = |&&at: &&usize| is_below(at) && sums.iter().all(|sum| sum.result != at);
            let parts: Vec<_> = order[..place].iter().filter(is_part).copied().collect();
            let fitted = || parts.iter().copied().zip(bounded_weights(&steps, result, &parts));
            let found =
                self.confirm(result, parts.iter().map(|&at| (at, 1.0))).or_else(|| self.confirm(result, fitted()));
            sums.extend(found.filter(|sum| sum.constant == 0.0));
        }
        sums
    }

    /// Just under half a last digit, so that two equal series may not differ by a whole one; and what saving in
    /// single precision loses, which for whole numbers of up to seven digits is nothing.
    fn slack(&self, series: usize) -> f64 {
        let is_exact = self.grains[series] == 1.0 && self.sizes[series] < 1e7;
        0.4999 * self.grains[series] + if is_exact { 0.0 } else { 3e-7 * self.sizes[series] }
    }

    /// The sum with these weights rounded, if the rows bear it out.
    fn confirm(&self, result: usize, weights: impl Iterator<Item = (usize, f64)>) -> Option<Sum> {
        let mut sum = Sum { result, added: Vec::new(), subtracted: Vec::new(), constant: 0.0, tolerance: 0.0 };
        for (series, weight) in weights {
            match weight.round() {
                0.0 => {}
                1.0 => sum.added.push(series),
                -1.0 => sum.subtracted.push(series),
                _ => return None,
            }
        }
        sum.added.sort_unstable();
        sum.subtracted.sort_unstable();
        let members: Vec<_> = sum.terms().map(|(series, _)| series).collect();
        let slacks = || members.iter().map(|&series| self.slack(series));
        // Many rounding errors mostly cancel.
        sum.tolerance = slacks().sum::<f64>().min(3.0 * slacks().map(|slack| slack * slack).sum::<f64>().sqrt());

        let excesses: Vec<_> =
            (0..self.series[result].len()).map(|row| sum.excess(|at| self.series[at][row])).collect();
        let mut ordered = sorted(observed(&excesses));
        let changed = changes(&self.series[result]).filter(|&change| change != 0.0).count().min(ordered.len());
        let misses = ordered.iter().filter(|excess| excess.abs() > sum.tolerance).count();
        if misses <= changed / CHANGES_PER_MISS && sum.holds_in(self.series, latest(excesses.len())) {
            ordered.retain(|excess| sum.total().is_none() || excess.abs() <= sum.tolerance);
        }
        let (&least, &most) = (ordered.first()?, ordered.last()?);
        // The roundest constant that fits: 0, then 100 before 99.9.
        let middle = quantile(&ordered, 0.5);
        let rounded = |digits: i32| format!("{middle:.*e}", digits as usize).parse().unwrap_or(middle);
        let fits = |&constant: &f64| (constant - least).max(most - constant) <= sum.tolerance;
        sum.constant = std::iter::once(0.0).chain((0..15).map(rounded)).find(fits)?;

        // Small counts are within rounding of one another by chance, and so are series that seldom move.
        let moves = sorted(members.iter().map(|&series| usual_change(&self.series[series])));
        let left_over = mean(ordered.iter().map(|excess| (excess - sum.constant).powi(2))).sqrt();
        (members.len() > 1 && left_over < 0.35 * quantile(&moves, 0.5) && changed >= LEAST_CHANGES).then_some(sum)
    }
}

/// Least squares with each weight from 0 to 1, by over-relaxed coordinate descent.
fn bounded_weights(columns: &[Vec<f32>], result: usize, parts: &[usize]) -> Vec<f64> {
    let (mut rest, mut weights) = (columns[result].clone(), vec![0.0_f32; parts.len()]);
    let lengths: Vec<_> = parts.iter().map(|&part| product(&columns[part], &columns[part]).max(1e-30)).collect();
    for _ in 0..SWEEPS {
        for ((weight, &part), length) in weights.iter_mut().zip(parts).zip(&lengths).rev() {
            let next = (*weight + 1.5 * product(&rest, &columns[part]) / length).clamp(0.0, 1.0);
            if next != *weight {
                add_scaled(&mut rest, *weight - next, &columns[part]);
                *weight = next;
            }
        }
    }
    weights.into_iter().map(f64::from).collect()
}
