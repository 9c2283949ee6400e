//! Correlations between many columns, at a cost that stays linear in their number.

use super::rank;
use wide::f32x4;

/// Up to this many columns, every pair is compared.
const LARGEST_LEAF: usize = 600;
const TREES: usize = 3;

/// Centred and scaled to length 1, with gaps as zeros, so that a product of two is their correlation.
pub fn unit_length(values: impl Iterator<Item = f64> + Clone) -> Vec<f32> {
    let centre = super::mean(values.clone().filter(|value| !value.is_nan()));
    let centred = values.map(|value| if value.is_nan() { 0.0 } else { value - centre });
    let length = centred.clone().map(|value| value * value).sum::<f64>().sqrt();
    centred.map(|value| if length > 0.0 { (value / length) as f32 } else { 0.0 }).collect()
}

/// The dot product, over the shorter of the two.
#[inline]
pub fn product(left: &[f32], right: &[f32]) -> f32 {
    let length = left.len().min(right.len());
    let ((lefts, left_rest), (rights, right_rest)) =
        (left[..length].as_chunks::<16>(), right[..length].as_chunks::<16>());
    let mut sums = [f32x4::ZERO; 4];
    for (left, right) in lefts.iter().zip(rights) {
        for ((sum, &left), &right) in sums.iter_mut().zip(left.as_chunks().0).zip(right.as_chunks().0) {
            *sum += f32x4::from_array(left) * f32x4::from_array(right);
        }
    }
    let rest: f32 = left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum();
    (sums[0] + sums[1] + sums[2] + sums[3]).reduce_add() + rest
}

pub fn add_scaled(sum: &mut [f32], weight: f32, values: &[f32]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
}

/// The size of correlation that chance rarely passes in any of `trials` tries on `rows` independent rows.
pub fn beyond_chance(trials: usize, rows: usize) -> f32 {
    let deviations = (2.0 * (40.0 * trials.max(1) as f32).ln()).sqrt();
    (deviations / (rows.saturating_sub(3).max(1) as f32).sqrt()).tanh()
}

/// For each unit-length column, up to `most` others whose correlation with it passes `least` in size, strongest first.
pub fn most_related(columns: &[Vec<f32>], most: usize, least: f32) -> Vec<Vec<(usize, f32)>> {
    let mut found: Vec<Vec<(usize, f32)>> = vec![Vec::new(); columns.len()];
    let mut offer = |owner: usize, other: usize, correlation: f32| {
        let list = &mut found[owner];
        let place = list.partition_point(|(_, kept)| kept.abs() >= correlation.abs());
        if place < most && list.iter().all(|(kept, _)| *kept != other) {
            list.insert(place, (other, correlation));
            list.truncate(most);
        }
    };
    let trees = if columns.len() > LARGEST_LEAF { TREES } else { 1 };
    for leaf in (0..trees).flat_map(|tree| leaves(columns, (0..columns.len()).collect(), tree)) {
        for (at, &a) in leaf.iter().enumerate() {
            for &b in &leaf[..at] {
                let correlation = product(&columns[a], &columns[b]);
                if correlation.abs() > least {
                    offer(a, b, correlation);
                    offer(b, a, correlation);
                }
            }
        }
    }
    found
}

/// Halves the members by their likeness to one of them. Close columns are alike in that, so they mostly stay together.
fn leaves(columns: &[Vec<f32>], members: Vec<usize>, tree: usize) -> Vec<Vec<usize>> {
    if members.len() <= LARGEST_LEAF {
        return vec![members];
    }
    let pivot = &columns[members[members.len() * (tree + 1) / (TREES + 1)]];
    let mut ranked: Vec<_> = members.iter().map(|&member| (product(&columns[member], pivot).abs(), member)).collect();
    rank(&mut ranked, |pair| f64::from(pair.0));
    let halves = ranked.chunks(members.len().div_ceil(2));
    halves.flat_map(|half| leaves(columns, half.iter().map(|&(_, member)| member).collect(), tree)).collect()
}
