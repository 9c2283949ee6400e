//! A series' trend across the years. It is fitted to the differences between years at the same date, so no yearly
//! pattern can bend it, whichever dates are missing.

use crate::statistics::linear::LeastSquares;
use crate::statistics::{dot, mean, observed};

/// The weight of the penalty on a change of slope, in years of data.
const STIFFNESS: f64 = 0.02;
const DATES_USED: usize = 122;

/// `grid` holds whole years of `per_year` places. Gives a broken line with a knot about every year.
pub fn fit(grid: &[f64], per_year: usize) -> Vec<f64> {
    let is_seen = |value: &f64| !value.is_nan();
    let (first, last) = (grid.iter().position(is_seen).unwrap_or(0), grid.iter().rposition(is_seen).unwrap_or(0));
    let pieces = ((last - first) / per_year).saturating_sub(1).max(1);
    let length = (last - first).max(1) as f64 / pieces as f64;
    let ramps = |place: usize| -> Vec<f64> {
        (0..pieces).map(|piece| ((place as f64 - first as f64) / length - piece as f64).clamp(0.0, 1.0)).collect()
    };
    let mut slopes = LeastSquares::new(pieces);
    let stride = per_year.div_ceil(DATES_USED);
    for date in (0..per_year).step_by(stride) {
        let places: Vec<_> = (date..grid.len()).step_by(per_year).filter(|&place| is_seen(&grid[place])).collect();
        let rows: Vec<_> = places.iter().map(|&place| ramps(place)).collect();
        let centre: Vec<_> = (0..pieces).map(|piece| mean(rows.iter().map(|row| row[piece]))).collect();
        for (row, &place) in rows.iter().zip(&places) {
            slopes.add(&row.iter().zip(&centre).map(|(ramp, centre)| ramp - centre).collect::<Vec<_>>(), grid[place]);
        }
    }
    let penalty = (STIFFNESS * (per_year / stride) as f64).sqrt();
    for piece in 1..pieces {
        let bend = |other: usize| penalty * (f64::from(other == piece) - f64::from(other + 1 == piece));
        slopes.add(&(0..pieces).map(bend).collect::<Vec<_>>(), 0.0);
    }
    let slopes = slopes.solve();
    let line: Vec<_> = (0..grid.len()).map(|place| dot(&ramps(place), &slopes)).collect();
    let level = mean(observed(&grid.iter().zip(&line).map(|(value, line)| value - line).collect::<Vec<_>>()));
    line.into_iter().map(|value| value + level).collect()
}
