//! Reads the seasons out of a forecast, by classical decomposition: each is what a moving average over it takes away.

use crate::inputs::Settings;
use crate::repeatability::Variation;
use crate::statistics::{mean, observed};

pub const YEARLY: &str = "yearly season";
/// A season that the forecast does not cover is read from this many earlier cycles.
const CYCLES: usize = 4;
const CYCLES_OF_EVIDENCE: usize = 100;
const LOG_ODDS_AGAINST: f64 = 3.0;

/// `values` are a history and then its forecast, from the row `origin`. Each part is named, and covers the forecast.
pub fn seasonal_parts(settings: &Settings, values: &[f64], origin: usize) -> Vec<(String, Vec<f64>)> {
    let (mut rest, mut parts) = (values.to_vec(), Vec::new());
    for &season in &settings.seasons {
        let name = name(settings, season);
        // A year of days, or a few years of weeks, has a smooth curve instead. Here, any shift of the level would pass for a season.
        let has_curve = name == YEARLY && season > 26 && (season > 53 || origin < CYCLES * season);
        if has_curve || rest.len() < 2 * season {
            continue;
        }
        let smooth = moving_average(&rest, season);
        let height = |row: usize| rest[row] - smooth[row];
        let part = |row: usize| {
            let earlier = (1..=CYCLES.min(row / season)).map(|back| height(row - back * season));
            let is_covered = season <= rest.len() - origin;
            let height = if is_covered { height(row) } else { mean(earlier.filter(|height| !height.is_nan())) };
            if height.is_nan() { 0.0 } else { height }
        };
        if !recurs(&(0..origin).map(height).collect::<Vec<_>>(), season) {
            continue;
        }
        let part: Vec<_> = (origin..rest.len()).map(part).collect();
        let ahead = rest[origin..].iter().zip(&part).map(|(value, part)| value - part);
        rest = smooth[..origin].iter().copied().chain(ahead).collect();
        parts.push((name, part));
    }
    parts
}

/// Whether the phases of a season differ by more than chance in the history's last cycles.
fn recurs(heights: &[f64], season: usize) -> bool {
    let heights = &heights[heights.len().saturating_sub(CYCLES_OF_EVIDENCE * season)..];
    let phase = |phase: usize| heights.iter().skip(phase).step_by(season).copied().filter(|height| !height.is_nan());
    let means: Vec<_> = (0..season).map(|at| mean(phase(at))).collect();
    let squares = |figure: &dyn Fn(f64, f64) -> f64| -> f64 {
        (0..season).map(|at| phase(at).map(|height| figure(height, means[at]).powi(2)).sum::<f64>()).sum()
    };
    let (phases, rows) = (observed(&means).count() as f64, observed(heights).count() as f64);
    let between = (squares(&|_, mean| mean) / (phases - 1.0), phases - 1.0);
    let within = (squares(&|height, mean| height - mean) / (rows - phases), rows - phases);
    Variation { between, within }.signal_share(LOG_ODDS_AGAINST) > 0.5
}

/// Centred. Past the end, the last cycle repeats, rising as it rose from the one before. Gaps are skipped.
fn moving_average(values: &[f64], season: usize) -> Vec<f64> {
    let (last, before) = (&values[values.len() - season..], &values[values.len() - 2 * season..]);
    let rise = mean(observed(&last.iter().zip(before).map(|(now, then)| now - then).collect::<Vec<_>>()));
    let extended =
        values.iter().copied().chain(last.iter().map(|value| value + if rise.is_nan() { 0.0 } else { rise }));
    let mut totals = vec![(0.0, 0.0)];
    for value in extended {
        let (sum, count) = totals[totals.len() - 1];
        totals.push(if value.is_nan() { (sum, count) } else { (sum + value, count + 1.0) });
    }
    let window =
        |first: usize| (totals[first + season].0 - totals[first].0) / (totals[first + season].1 - totals[first].1);
    // An even season has no middle row, so it takes the two windows beside one.
    let centred =
        |row: usize| 0.5 * (window(row.saturating_sub(season / 2)) + window(row.saturating_sub((season - 1) / 2)));
    (0..values.len()).map(centred).collect()
}

fn name(settings: &Settings, season: usize) -> String {
    let days = settings.days_per_step().unwrap_or(f64::NAN) * season as f64;
    // With a closed weekday, a day's rows are spread over more than a day.
    let names = [
        (0.04..0.043, "hourly season"),
        (0.99..1.41, "daily season"),
        (6.9..7.1, "weekly season"),
        (360.0..370.0, YEARLY),
    ];
    let found = names.into_iter().find(|(lengths, _)| lengths.contains(&days));
    found.map_or_else(|| format!("season of {season} steps"), |(_, name)| name.into())
}
