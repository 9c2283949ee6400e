//! Fits the pattern that a table's series share, each one's part in it, and then what is its own.

use super::shrinkage::{Shrunk, clip, despike, shrunk_mean};
use super::{Places, Yearly, means_by, trend};
use crate::effects::days::day_of;
use crate::effects::regression::Phases;
use crate::effects::scale::Scale;
use crate::inputs::{Part, Settings};
use crate::statistics::{mean, median, observed};

/// A forecast of fewer days than this, in steps within a day, sees too little of the year to gain from its pattern.
const LEAST_DAYS_AHEAD: f64 = 6.99;
/// A pattern that moves a series by less than this share of its spread is not worth storing.
const NEGLIGIBLE: f64 = 0.05;

/// One series' departures from its trend, by place in the last years.
struct Departures {
    grid: Vec<f64>,
    /// Whether they are shares of the level, which other series' can be set beside.
    is_relative: bool,
    /// How many places were seen in more than one year.
    repeats: usize,
    weekends: Vec<f32>,
}

/// `series` gives a series' scale, and its values on that scale without its other effects. Dates that were seen in
/// fewer years than `sightings` are interpolated.
pub fn fit(
    settings: &Settings,
    time: &[f64],
    phases: &Phases,
    sightings: usize,
    series: &dyn Fn(usize) -> (Scale, Vec<f64>),
) -> Vec<Yearly> {
    let (count, step) = (settings.series.len(), settings.days_per_step().unwrap_or(f64::INFINITY));
    let is_in_reach = step >= 1.0 || step * settings.horizon as f64 >= LEAST_DAYS_AHEAD;
    if !(settings.has(Part::Year) && is_in_reach && step < 100.0 && step * time.len() as f64 > 400.0) {
        return vec![Yearly::default(); count];
    }
    let places = Places::new(settings, time);
    let (per_year, span) = (places.per_year, places.span);
    // The first stage's seasonal candidates do well with a year of few rows, so only other series can add to them.
    let is_easy = |&season: &usize| settings.is_year(season) && !settings.needs_a_pattern(season, time.len());
    let has_candidates = settings.seasons.iter().any(is_easy);
    let phases = Some(phases).filter(|phases| (phases.count as f64) * step < 300.0);
    let weeks = Some(time).filter(|_| step < 1.1 && settings.has(Part::YearlyWeekends));
    let all: Vec<_> =
        (0..count).map(series).map(|(scale, values)| Departures::new(scale, values, phases, &places, weeks)).collect();

    let siblings: Vec<_> = all.iter().filter(|one| one.is_relative && one.repeats > 0).collect();
    let pooled =
        (0..all[0].grid.len()).map(|place| mean(siblings.iter().map(|one| one.grid[place]).filter(|v| !v.is_nan())));
    let shared = (siblings.len() > 1 && settings.has(Part::SharedYear))
        .then(|| shrunk_mean(&pooled.collect::<Vec<_>>(), per_year, span, sightings));
    let shared = shared.unwrap_or(Shrunk { sizes: vec![0.0; per_year], variance: 0.0 });
    let loadings = loadings(&all, &shared.sizes);

    let yearly = |(one, loading): (Departures, f64)| {
        // Those candidates need whole years, which a product with a closed season lacks.
        let has_own = !has_candidates || 4 * one.repeats < 3 * per_year;
        let spread = mean(observed(&one.grid).map(f64::abs));
        let (mut grid, mut sizes) = (one.grid, shared.sizes.iter().map(|size| loading * size).collect::<Vec<_>>());
        let take_out = |grid: &mut [f64], sizes: &[f64]| {
            grid.iter_mut().zip(sizes.iter().cycle()).for_each(|(value, size)| *value -= size)
        };
        take_out(&mut grid, &sizes);
        let (mut variance, mut noise) = (loading * loading * shared.variance, Vec::new());
        if has_own {
            let own = shrunk_mean(&grid, per_year, span, sightings);
            take_out(&mut grid, &own.sizes);
            sizes.iter_mut().zip(own.sizes).for_each(|(size, own)| *size += own);
            variance += own.variance;
        }
        if settings.has(Part::YearlyNoise) && has_own {
            noise = stored(noise_levels(&grid, per_year, span), NEGLIGIBLE)
                .iter()
                .map(|size| 1.0 + size.max(-0.8))
                .collect();
        }
        // The past errors that set the bands were smaller by this variance, and the future ones are larger by it.
        Yearly {
            sizes: stored(sizes, NEGLIGIBLE * spread),
            error: (2.0 * variance).sqrt(),
            weekends: one.weekends,
            noise,
        }
    };
    all.into_iter().zip(loadings).map(yearly).collect()
}

/// Rounded, so that a wide table's saved model stays small.
pub fn stored(sizes: Vec<f64>, least: f64) -> Vec<f32> {
    let largest = sizes.iter().fold(0.0, |largest, size| size.abs().max(largest));
    let unit = 10_f64.powf(largest.log10().floor() - 3.0);
    sizes.into_iter().filter(|_| largest > least).map(|size| ((size / unit).round() * unit) as f32).collect()
}

impl Departures {
    /// With the rows' `time`, weekends can have a pattern of their own.
    fn new(scale: Scale, mut values: Vec<f64>, phases: Option<&Phases>, places: &Places, time: Option<&[f64]>) -> Self {
        if let Some(phases) = phases.filter(|phases| phases.count > 1) {
            let usual = means_by(phases.of_row.iter().copied().zip(values.iter().copied()), phases.count);
            let level = mean(observed(&usual));
            values.iter_mut().zip(&phases.of_row).for_each(|(value, &phase)| *value -= usual[phase] - level);
        }
        let mut weekends = Vec::new();
        if let Some(time) = time.filter(|_| scale.has_outliers()) {
            weekends = weekend_pattern(&values, time, places);
            let pattern = Yearly { weekends: weekends.clone(), ..Yearly::default() };
            values.iter_mut().enumerate().for_each(|(row, value)| *value -= pattern.size(places, row));
        }
        let (per_year, mut grid) = (places.per_year, places.grid(&values));
        let trend = trend::fit(&grid, per_year);
        for (value, trend) in grid.iter_mut().zip(trend) {
            *value = (*value - trend) / if let Scale::Share(_) = scale { trend.max(0.3) } else { 1.0 };
        }
        if scale.has_outliers() {
            if places.span == 1 && per_year > 12 {
                despike(&mut grid);
            }
            clip(&mut grid, per_year);
        }
        let is_repeated =
            |&date: &usize| grid[date..].iter().step_by(per_year).filter(|v| !v.is_nan()).nth(1).is_some();
        Self { repeats: (0..per_year).filter(is_repeated).count(), is_relative: !scale.is_amount(), grid, weekends }
    }

    /// The slope of the monthly means on the shared pattern's, and its variance.
    fn slope_on(&self, shared: &[f64]) -> Option<(f64, f64)> {
        let block = shared.len() / 12;
        let pairs = self.grid.iter().zip(shared.iter().cycle()).map(|(&own, &shared)| [own, shared + 0.0 * own]);
        let pairs: Vec<_> = pairs.collect();
        let blocks = pairs
            .chunks(block)
            .map(|pairs| [0, 1].map(|at| mean(pairs.iter().map(|pair| pair[at]).filter(|v| !v.is_nan()))));
        let blocks: Vec<_> = blocks.filter(|pair| !pair[0].is_nan()).collect();
        let centre = [0, 1].map(|at| mean(blocks.iter().map(|pair| pair[at])));
        let centred = || blocks.iter().map(|pair| (pair[0] - centre[0], pair[1] - centre[1]));
        let squares: f64 = centred().map(|(_, shared)| shared * shared).sum();
        let slope = centred().map(|(own, shared)| own * shared).sum::<f64>() / squares;
        let errors: Vec<_> = centred().map(|(own, shared)| own - slope * shared).collect();
        let left = errors.iter().map(|error| error * error).sum::<f64>() + 1e-12;
        // Errors that run together are fewer separate ones.
        let echo = (errors.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / left).clamp(0.0, 0.6);
        let variance = left / (blocks.len() as f64 - 3.0) / squares * (1.0 + echo) / (1.0 - echo);
        (self.is_relative && blocks.len() > 3 && slope.is_finite()).then_some((slope, variance))
    }
}

/// Each series' part in the shared pattern, shrunk towards the others' by a random-effects estimate.
fn loadings(all: &[Departures], shared: &[f64]) -> Vec<f64> {
    let slopes: Vec<_> = all.iter().map(|one| one.slope_on(shared)).collect();
    // The shared pattern is the series' mean, so the usual slope is 1.
    let scatter =
        mean(slopes.iter().flatten().map(|(slope, variance)| ((slope - 1.0).powi(2) - variance).clamp(-1.0, 4.0)))
            .max(0.02);
    let loading = |(slope, one): (&Option<(f64, f64)>, &Departures)| match slope {
        Some((slope, variance)) => 1.0 + (slope - 1.0) * scatter / (scatter + variance),
        None => f64::from(one.is_relative) / (1.0 + scatter),
    };
    slopes.iter().zip(all).map(loading).collect()
}

/// The yearly pattern in the size of the changes from row to row, as a share of their mean.
fn noise_levels(grid: &[f64], per_year: usize, span: usize) -> Vec<f64> {
    let change = |place: usize| place.checked_sub(span).map_or(f64::NAN, |before| (grid[place] - grid[before]).abs());
    let changes: Vec<_> = (0..grid.len()).map(change).collect();
    let usual = mean(observed(&changes)).max(f64::MIN_POSITIVE);
    let shares: Vec<_> = changes.iter().map(|change| (change / usual).clamp(0.0, 5.0)).collect();
    // Noise is too noisy to be known by the day.
    shrunk_mean(&shares, per_year, span.max(per_year / 24), 2).sizes
}

/// The yearly pattern in each weekend's difference from the weekdays around it.
fn weekend_pattern(values: &[f64], time: &[f64], places: &Places) -> Vec<f32> {
    // Days are counted from a Thursday, so these weeks have the weekend near their middle.
    let week = |row: usize| ((day_of(time[row]) + 1).div_euclid(7) - (day_of(time[0]) + 1).div_euclid(7)) as usize;
    let halves =
        values.iter().enumerate().map(|(row, &value)| (2 * week(row) + usize::from(places.is_weekend[row]), value));
    let halves = means_by(halves, 2 * week(values.len() - 1) + 2);
    let gaps: Vec<_> = halves.chunks(2).map(|halves| halves[1] - halves[0]).collect();
    // A running median, since one odd day makes its whole weekend odd.
    let steady = |week: usize| {
        let mut near: Vec<_> = observed(&gaps[week.saturating_sub(1)..gaps.len().min(week + 2)]).collect();
        if near.len() > 2 { median(&mut near) } else { f64::NAN }
    };
    let gaps: Vec<_> = (0..gaps.len()).map(steady).collect();
    let gaps: Vec<_> = (0..values.len()).map(|row| gaps[week(row)]).collect();
    let mut grid = places.grid(&gaps);
    clip(&mut grid, places.per_year);
    stored(shrunk_mean(&grid, places.per_year, 14, 2).sizes, 4.0 * NEGLIGIBLE * mean(observed(&grid).map(f64::abs)))
}
