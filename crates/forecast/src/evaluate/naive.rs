//! The baseline: repeat the last season, with errors drawn from how seasons changed before.

use rand::{RngExt, SeedableRng};

use crate::compute::Rng;
use crate::inputs::Settings;
use crate::model::forecast::Forecast;
use crate::statistics::observed;

/// The shortest season that the history repeats, or 1.
pub fn season(settings: &Settings, rows: usize) -> usize {
    settings.seasons.first().copied().filter(|&season| season + 2 <= rows).unwrap_or(1)
}

/// Paths of the same shape as `like`. Each replays a stretch of past changes for all series at once,
/// so that the baseline's paths are joint too.
pub fn forecast(settings: &Settings, histories: &[&[f64]], season: usize, seed: u64, like: &Forecast) -> Forecast {
    const RECENT_ROWS: usize = 2000;
    let (rows, steps) = (histories[0].len(), like.time.len());
    let span = (rows - season).min(RECENT_ROWS);
    let mut rng = Rng::seed_from_u64(seed);
    let starts: Vec<_> = (0..like.samples.div_ceil(2)).map(|_| rng.random_range(0..span)).collect();
    let mut paths = vec![0.0; like.paths.len()];
    for (column, (history, series)) in histories.iter().zip(&settings.series).enumerate() {
        let latest = observed(history).last().unwrap_or(0.0);
        let same_phase = |phase: usize| {
            history[..=rows - season + phase].iter().rev().step_by(season).copied().find(|value| !value.is_nan())
        };
        let last_season: Vec<_> = (0..season.min(steps)).map(|phase| same_phase(phase).unwrap_or(latest)).collect();
        let floor = if series.updated(history).non_negative { 0.0 } else { f64::NEG_INFINITY };
        for sample in 0..like.samples {
            let (mut values, sign) = (last_season.clone(), if sample % 2 == 0 { 1.0 } else { -1.0 });
            for step in 0..steps {
                let row = rows - span + (starts[sample / 2] + step) % span;
                let change = history[row] - history[row - season];
                values[step % season] += if change.is_nan() { 0.0 } else { sign * change };
                paths[(sample * steps + step) * histories.len() + column] = values[step % season].max(floor);
            }
        }
    }
    let (time, zone) = (like.time.clone(), like.zone.clone());
    Forecast { time, zone, series: like.series.clone(), paths, totals: Vec::new(), notes: Vec::new(), ..*like }
}
