//! The mean over the years, split into levels of detail by the à trous wavelet transform. Each level is kept around
//! each date as far as the years agree there, so a sharp edge that recurs stays sharp, and an accident is dropped.

use crate::repeatability::Variation;
use crate::statistics::{mean, median, observed, small_median};

const KERNEL: [f64; 5] = [0.0625, 0.25, 0.375, 0.25, 0.0625];
/// Evidence is gathered over this many of a level's widths.
const WINDOW: usize = 6;
/// In standard deviations from the median over the years.
const LARGEST_DEPARTURE: f64 = 3.0;
/// In days.
const STRETCH: usize = 30;
/// How far a date that was seen once may lie from the median of the months around it, in root mean squares of the
/// dates that recur.
const LONE_DATE_REACH: f64 = 1.0;
/// The prior against a pattern at any one level. A wandering series agrees with itself by chance at the coarse ones.
const LOG_ODDS_AGAINST: f64 = 2.5;

pub struct Shrunk {
    pub sizes: Vec<f64>,
    /// Of the sizes' error.
    pub variance: f64,
}

/// Smooths around the year, with the kernel's taps `gap` places apart. Gives the detail that this takes away.
fn peel(values: &mut [f64], gap: usize) -> Vec<f64> {
    let count = values.len();
    let wrapped = [&values[count - 2 * gap..], values, &values[..2 * gap]].concat();
    let detail = |(place, value): (usize, &mut f64)| {
        let smooth = (0..KERNEL.len()).map(|tap| KERNEL[tap] * wrapped[place + tap * gap]).sum();
        std::mem::replace(value, smooth) - smooth
    };
    values.iter_mut().enumerate().map(detail).collect()
}

/// Draws straight lines across the missing places, around the year.
fn bridge(values: &mut [f64]) {
    let (count, seen): (_, Vec<_>) = (values.len(), (0..values.len()).filter(|&at| !values[at].is_nan()).collect());
    for (&from, to) in seen.iter().zip(seen.iter().skip(1).copied().chain(seen.first().map(|first| first + count))) {
        let slope = (values[to % count] - values[from]) / (to - from) as f64;
        (from + 1..to).for_each(|at| values[at % count] = values[from] + slope * (at - from) as f64);
    }
}

/// Single odd days are left to the search for dates, which knows how often chance puts two on one date.
pub fn despike(grid: &mut [f64]) {
    let middle = |place: usize| {
        let (mut week, mut count) = ([0.0; 7], 0);
        for value in observed(&grid[place.saturating_sub(3)..grid.len().min(place + 4)]) {
            (week[count], count) = (value, count + 1);
        }
        if count > 2 { small_median(&mut week[..count]) } else { f64::NAN }
    };
    let middles: Vec<_> = (0..grid.len()).map(middle).collect();
    let gaps: Vec<_> = grid.iter().zip(&middles).map(|(value, middle)| (value - middle).abs()).collect();
    let least = usual_gap(&gaps);
    // Noise can have a season, so each stretch has a reach of its own.
    for start in (0..grid.len()).step_by(STRETCH) {
        let places = start..grid.len().min(start + STRETCH);
        let reach = LARGEST_DEPARTURE * usual_gap(&gaps[places.clone()]).max(least);
        places.filter(|&place| gaps[place] > reach).for_each(|place| grid[place] = middles[place]);
    }
}

/// A standard deviation, from distances to a median.
fn usual_gap(gaps: &[f64]) -> f64 {
    let mut gaps: Vec<_> = gaps.iter().copied().filter(|&gap| gap > 0.0).collect();
    if gaps.is_empty() { 0.0 } else { 1.48 * median(&mut gaps) }
}

/// Pulls wild values towards the other years' at the same place.
pub fn clip(grid: &mut [f64], per_year: usize) {
    let middle = |date: usize| {
        let mut values: Vec<_> = grid[date..].iter().step_by(per_year).copied().filter(|v| !v.is_nan()).collect();
        if values.len() > 2 { median(&mut values) } else { f64::NAN }
    };
    let middles: Vec<_> = (0..per_year).map(middle).collect();
    // Noise can have a season, so each month has a reach of its own.
    let month = |date: usize| date * 12 / per_year;
    let mut gaps = vec![Vec::new(); 12];
    for (place, value) in grid.iter().enumerate() {
        let date = place % per_year;
        gaps[month(date)].push((value - middles[date]).abs());
    }
    let least = usual_gap(&gaps.concat());
    let reaches: Vec<_> = gaps.iter().map(|gaps| LARGEST_DEPARTURE * usual_gap(gaps).max(least)).collect();
    for (value, date) in grid.iter_mut().zip((0..per_year).cycle()).filter(|(_, date)| !middles[*date].is_nan()) {
        *value = value.clamp(middles[date] - reaches[month(date)], middles[date] + reaches[month(date)]);
    }
}

/// `grid` holds whole years of `per_year` places, with no trend. Each value covers `span` places.
pub fn shrunk_mean(grid: &[f64], per_year: usize, span: usize, sightings: usize) -> Shrunk {
    let at = |date: usize| grid[date..].iter().step_by(per_year).copied().filter(|value| !value.is_nan());
    let counts: Vec<_> = (0..per_year).map(|date| at(date).count() as f64).collect();
    let mut means: Vec<_> = (0..per_year).map(|date| mean(at(date))).collect();
    let mut shrunk = Shrunk { sizes: vec![0.0; per_year], variance: 0.0 };
    // Only places seen twice are evidence.
    let mut repeated: Vec<_> =
        (0..per_year).map(|date| if counts[date] > 1.0 { means[date] } else { f64::NAN }).collect();
    let centre = mean(observed(&repeated));
    if centre.is_nan() {
        return shrunk;
    }
    let or_zero = |value: f64| if value.is_nan() { 0.0 } else { value };
    repeated.iter_mut().for_each(|value| *value = or_zero(*value - centre));
    let departures = |year: &[f64]| year.iter().zip(&means).map(|(value, mean)| or_zero(value - mean)).collect();
    let mut departures: Vec<Vec<_>> = grid.chunks(per_year).map(departures).collect();
    means
        .iter_mut()
        .zip(&counts)
        .filter(|(_, count)| **count < sightings as f64)
        .for_each(|(mean, _)| *mean = f64::NAN);
    bridge(&mut means);
    let squares = repeated.iter().zip(&counts).filter(|(_, count)| **count > 1.0).map(|(size, _)| size * size);
    let (reach, half, all) = (LONE_DATE_REACH * mean(squares).sqrt(), per_year / 7, means.clone());
    for date in (0..per_year).filter(|&date| counts[date] == 1.0) {
        let around = (0..=2 * half).step_by(half.div_ceil(13)).map(|at| all[(date + per_year + at - half) % per_year]);
        let usual = median(&mut around.collect::<Vec<_>>());
        means[date] = means[date].clamp(usual - reach, usual + reach);
    }
    let level = mean(means.iter().copied());
    means.iter_mut().for_each(|value| *value -= level);

    let levels = (per_year / 4).ilog2() as usize;
    for gap in (0..=levels).map(|level| 1 << level) {
        let detail = |values: &mut Vec<f64>| if gap < 1 << levels { peel(values, gap) } else { values.clone() };
        // For each place: the squares between and within, and the degrees of freedom of each.
        let sums =
            |(size, count): (f64, &f64)| [count * size * size, 0.0, f64::from(*count > 1.0), (count - 1.0).max(0.0)];
        let mut sums: Vec<_> = detail(&mut repeated).into_iter().zip(&counts).map(sums).collect();
        for year in &mut departures {
            sums.iter_mut().zip(detail(year)).for_each(|(sums, size)| sums[1] += size * size);
        }
        let shares = signal_shares(&sums, gap.max(span));
        for (place, (size, share)) in detail(&mut means).into_iter().zip(shares).enumerate() {
            shrunk.sizes[place] += share * size;
            shrunk.variance += share * sums[place][1] / (sums[place][3] * counts[place]).max(1.0) / per_year as f64;
        }
    }
    shrunk
}

/// For each place, the better of the evidence around it and of what is typical of the whole year.
fn signal_shares(sums: &[[f64; 4]], width: usize) -> Vec<f64> {
    let (count, window) = (sums.len(), (WINDOW * width + 1).min(sums.len()));
    // Places within a level's width of one another are nearly one observation.
    let freedom = |places: f64| places / width as f64 * 0.9 - 0.7;
    let around = |centre: usize| {
        let places = (0..window).map(|at| sums[(centre + count + at - window / 2) % count]);
        let [between, within, top, bottom] =
            places.fold([0.0; 4], |sum, one| std::array::from_fn(|at| sum[at] + one[at]));
        Variation { between: (between / top, freedom(top)), within: (within / bottom, freedom(bottom)) }
    };
    let stride = width.div_ceil(2);
    let local: Vec<_> = (0..count).step_by(stride).map(around).collect();
    let typical = |figure: fn(&Variation) -> f64, column: usize| {
        let mut figures: Vec<_> = local.iter().map(figure).filter(|figure| figure.is_finite()).collect();
        (
            if figures.is_empty() { 0.0 } else { median(&mut figures) },
            freedom(sums.iter().map(|sums| sums[column]).sum()),
        )
    };
    let whole = Variation { between: typical(|one| one.between.0, 2), within: typical(|one| one.within.0, 3) };
    // Many windows give chance many tries.
    let local_odds = LOG_ODDS_AGAINST + 0.6 * (count as f64 / window as f64).ln();
    let everywhere = whole.signal_share(LOG_ODDS_AGAINST);
    let share = |one: &Variation| {
        let as_steady = if one.within.0 >= 0.0 { (2.0 * whole.within.0 / one.within.0).min(1.0) } else { 0.0 };
        one.signal_share(local_odds).max(everywhere * as_steady)
    };
    let shares: Vec<_> = local.iter().map(share).collect();
    let between = |place: usize| {
        let (before, after) = (shares[place / stride], shares[(place / stride + 1) % shares.len()]);
        before + (after - before) * (place % stride) as f64 / stride as f64
    };
    (0..count).map(between).collect()
}
