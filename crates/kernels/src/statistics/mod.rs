//! Small statistics that several modules need.

pub mod linear;
mod ranking;
pub mod related;

use wide::{f32x4, f64x2};

pub use ranking::rank;

/// NaN when there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

pub fn observed(values: &[f64]) -> impl Iterator<Item = f64> + Clone + '_ {
    values.iter().copied().filter(|value| !value.is_nan())
}

/// The mean and standard deviation. A deviation of zero, or of nothing, is given as 1, so it is safe to divide by.
pub fn centre_and_spread(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let centre = mean(values.clone());
    let spread = mean(values.map(|value| (value - centre).powi(2))).sqrt();
    (if centre.is_nan() { 0.0 } else { centre }, if spread > 0.0 { spread } else { 1.0 })
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Interpolates linearly in sorted values. NaN when there are none.
pub fn quantile(sorted: &[f64], level: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let position = level * last as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    below + position.fract() * (above - below)
}

/// Reorders `values`, which must not be empty.
pub fn median(values: &mut [f64]) -> f64 {
    let count = values.len();
    let (lower, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 { middle } else { 0.5 * (middle + lower.iter().copied().fold(f64::MIN, f64::max)) }
}

/// As `median`, for a few dozen values at most, none NaN. Sorting without branches is quicker for so few.
#[inline(never)]
pub fn small_median(values: &mut [f64]) -> f64 {
    for unsorted in 1..values.len() {
        // Wasm has a one-instruction minimum and maximum only for vectors.
        let mut larger = f64x2::splat(values[unsorted]);
        for slot in &mut values[..unsorted] {
            let held = f64x2::splat(*slot);
            (*slot, larger) = (held.fast_min(larger).to_array()[0], held.fast_max(larger));
        }
        values[unsorted] = larger.to_array()[0];
    }
    0.5 * (values[(values.len() - 1) / 2] + values[values.len() / 2])
}

/// The smallest of values that are not NaN, four at a time.
#[inline]
pub fn least(values: &[f32]) -> f32 {
    let (fours, rest) = values.as_chunks();
    let lanes = fours.iter().fold(f32x4::splat(f32::MAX), |least, &four| least.fast_min(f32x4::from_array(four)));
    rest.iter()
        .fold(lanes, |least, &value| least.fast_min(f32x4::splat(value)))
        .to_array()
        .into_iter()
        .fold(f32::MAX, |least, value| if value < least { value } else { least })
}

pub fn normal_density(score: f64) -> f64 {
    (-0.5 * score * score).exp() / std::f64::consts::TAU.sqrt()
}

pub fn normal_share_below(score: f64) -> f64 {
    0.5 * libm::erfc(-score / std::f64::consts::SQRT_2)
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn least_finds_the_smallest_wherever_it_is() {
        for count in 1..=13 {
            for place in 0..count {
                let values: Vec<_> = (0..count).map(|at| if at == place { 0.5 } else { at as f32 + 1.0 }).collect();
                assert_eq!(least(&values), 0.5, "{values:?}");
            }
        }
    }

    #[test]
    fn the_two_medians_agree() {
        for count in 1..=25 {
            let values: Vec<_> = (0..count).map(|at| f64::from((at * 7 + count) % 11) - 4.5).collect();
            assert_eq!(small_median(&mut values.clone()), median(&mut values.clone()), "{values:?}");
        }
    }
}
