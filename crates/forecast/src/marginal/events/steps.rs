//! Steps in a series that otherwise wanders: the auxiliary residuals of a local-level model (Harvey and Koopman).
//!
//! A step must stand out from the series' own other moves. One that often jumps keeps its jumps, and wide bands.

use std::ops::Range;

use crate::statistics::{mean, median, observed, quantile, small_median, sorted};

/// The variance of the level's moves over the noise's.
const WANDERINGS: [f64; 4] = [0.006, 0.1, 1.0, 30.0];
const MOST_STEPS: usize = 6;
/// A step is as likely as not if it is this many times the largest move that is left once `MOST_STEPS` are set aside.
const STANDS_OUT: f64 = 2.0;
/// In standard errors, beyond the largest that chance gives in so many rows.
const MARGIN: f64 = 1.3;
const LEAST_PROBABILITY: f64 = 0.15;
/// In standard deviations from the median of five rows.
const SPIKE: f64 = 3.5;
pub const LONGEST_SPIKE: usize = 2;
const ROWS_OF_A_LEVEL: usize = 14;
const ROWS_TO_CHOOSE_BY: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub row: usize,
    pub size: f64,
    pub probability: f64,
}

pub struct Search {
    /// With no drift, and with the spikes missing.
    pub values: Vec<f64>,
    /// Each spike's size.
    pub spikes: Vec<f64>,
    /// The standard deviation of the noise.
    noise: f64,
}

/// The Kalman filter at one row with a value.
#[derive(Clone, Copy, Default)]
struct Filtered {
    row: usize,
    innovation: f64,
    /// Of the innovation, over the noise's.
    precision: f64,
}

impl Filtered {
    fn standardised(&self) -> f64 {
        self.innovation.abs() * self.precision.sqrt()
    }
}

fn filter(values: &[f64], wandering: f64) -> Vec<Filtered> {
    let (mut level, mut variance, mut rows) = (f64::NAN, 1.0, Vec::with_capacity(values.len()));
    for (row, &value) in values.iter().enumerate() {
        variance += wandering;
        if level.is_nan() {
            (level, variance) = (value, 1.0);
        } else if !value.is_nan() {
            let (innovation, precision) = (value - level, 1.0 / (variance + 1.0));
            (level, variance) = (value - innovation * precision, variance * precision);
            rows.push(Filtered { row, innovation, precision });
        }
    }
    rows
}

impl Search {
    /// `resolution` is the least noise to assume. `None` for too few values.
    pub fn new(mut values: Vec<f64>, resolution: f64) -> Option<Self> {
        let changes = |lag: usize, values: &[f64]| {
            // Every change would be slow to sort, and an odd stride meets all phases of the usual seasons.
            let pairs = values.iter().skip(lag).zip(values).step_by((values.len() / 300) | 1);
            pairs.map(|(now, then)| now - then).filter(|change| !change.is_nan()).collect::<Vec<_>>()
        };
        let lag = (observed(&values).count() / 10).max(1);
        let drift = Some(changes(lag, &values)).filter(|all| all.len() > 5).map_or(0.0, |mut all| median(&mut all))
            / lag as f64;
        values.iter_mut().enumerate().for_each(|(row, value)| *value -= drift * row as f64);
        let sizes = sorted(changes(1, &values).into_iter().map(f64::abs));
        // 80% of a normal's values lie within 1.28 deviations, and a change holds two rows' noise.
        let noise = (quantile(sizes.get(..).filter(|sizes| sizes.len() >= 11)?, 0.8) / 1.81).max(resolution);

        let rows: Vec<_> = (0..values.len()).filter(|&row| !values[row].is_nan()).collect();
        let mut spikes = Vec::new();
        for five in rows.windows(5) {
            let is_calm = |other: usize| (values[five[2]] - values[five[other]]).abs() < SPIKE * noise;
            if !(is_calm(1) && is_calm(3)) {
                let size = values[five[2]] - small_median(&mut [0, 1, 2, 3, 4].map(|at| values[five[at]]));
                spikes.extend((size.abs() > SPIKE * noise).then_some((five[2], size)));
            }
        }
        spikes.iter().for_each(|&(row, _)| values[row] = f64::NAN);
        Some(Self { values, spikes: spikes.into_iter().map(|(_, size)| size).collect(), noise })
    }

    /// In order of time.
    pub fn steps(&self) -> Vec<Step> {
        let (mut values, mut steps) = (self.values.clone(), Vec::<Step>::new());
        while let Some(step) = self.likeliest_step(&values, MOST_STEPS - steps.len()) {
            values[step.row..].iter_mut().for_each(|value| *value -= step.size);
            steps.insert(steps.partition_point(|other| other.row < step.row), step);
        }
        steps
    }

    /// `others` is how many more steps, this one included, the series may have before they count as its nature.
    fn likeliest_step(&self, values: &[f64], others: usize) -> Option<Step> {
        let recent = &values[values.len().saturating_sub(ROWS_TO_CHOOSE_BY)..];
        let loss = |wandering: &f64| {
            let rows = filter(recent, *wandering);
            let size = mean(rows.iter().map(|row| row.standardised().min(4.0 * self.noise)));
            size / rows.get(rows.len() / 2).map_or(1.0, |row| row.precision.sqrt())
        };
        let losses = WANDERINGS.each_ref().map(loss);
        let rows = filter(values, WANDERINGS[(0..losses.len()).min_by(|&a, &b| losses[a].total_cmp(&losses[b]))?]);
        let deviation = |rows: &[Filtered]| 1.25 * mean(rows.iter().map(Filtered::standardised));

        // Backwards: the size of a step at each row, and that size in standard errors but for the noise's deviation.
        let (mut sum, mut weight, mut moves) = (0.0, 0.0, vec![(0.0, 0.0); rows.len()]);
        for (Filtered { innovation, precision, .. }, moved) in rows.iter().zip(&mut moves).rev() {
            (sum, weight) = (precision * (innovation + sum), precision * (1.0 + precision * weight));
            *moved = (sum / weight, sum.abs() / weight.sqrt());
        }
        let best =
            (LONGEST_SPIKE..rows.len()).max_by(|&a, &b| moves[a].1.total_cmp(&moves[b].1)).filter(|_| others > 0)?;
        let (size, evidence) = moves[best];
        let ordinary = [&rows[..best], &rows[best.saturating_sub(ROWS_OF_A_LEVEL)..best]].map(deviation);
        let least_noise = self.noise * rows[best].precision.sqrt();
        let mut bar =
            ordinary[0].max(ordinary[1]).max(least_noise) * ((2.0 * (rows.len() as f64).ln()).sqrt() + MARGIN);
        let probability = |bar: f64| 1.0 / (1.0 + (bar / evidence).powi(8));
        if probability(bar) < LEAST_PROBABILITY {
            return None;
        }
        let reach = ((1.0 / (1.0 - rows[best].precision)) as usize).clamp(2, ROWS_OF_A_LEVEL);
        let is_peak = |&at: &usize| {
            moves[at.saturating_sub(reach)..rows.len().min(at + reach + 1)].iter().all(|other| other.1 <= moves[at].1)
        };
        let ranked = |sizes: Vec<f64>| sizes.iter().rev().nth(others + rows.len() / 1000).copied().unwrap_or(0.0);
        bar = bar.max(STANDS_OUT * ranked(sorted((0..rows.len()).filter(is_peak).map(|at| moves[at].1))));
        let mut probability = probability(bar);
        if rows.len() - best <= LONGEST_SPIKE {
            // Of a move that is only just too large, a wandering level keeps its usual share.
            probability *= 1.0 - (1.0 - rows[best].precision) * (bar / evidence).powi(2).min(1.0);
            probability *= f64::from(size.abs() > ranked(sorted(self.spikes.iter().map(|size| size.abs()))));
        }
        (probability >= LEAST_PROBABILITY).then_some(Step { row: rows[best].row, size, probability })
    }

    /// The rows for which the level stayed away before a step undid that, or after it until it came back.
    pub fn excursion(&self, step: &Step, longest: usize) -> Option<Range<usize>> {
        let seen =
            |rows: &mut dyn Iterator<Item = usize>| rows.filter(|&row| !self.values[row].is_nan()).collect::<Vec<_>>();
        let before = seen(&mut (step.row.saturating_sub(longest / 2)..step.row).rev());
        let after = seen(&mut (step.row..self.values.len().min(step.row + longest)));
        let window = ((32.0 * (self.noise / step.size).powi(2)) as usize).clamp(3, 2 * ROWS_OF_A_LEVEL);
        let level = |rows: &[usize]| mean(rows.iter().take(window).map(|&row| self.values[row]));
        let end = |home: &[usize], away: &[usize], size: f64| {
            let share = |rows: &[usize]| (level(rows) - level(home)) / size;
            let first =
                (1..away.len()).find(|&at| share(&away[at..]) < 0.35 && (away.len() - at >= window || window == 3))?;
            // The window sees the return coming. The first row that is nearer home is where it happened.
            (first..away.len()).find(|&at| share(&away[at..=at]) < 0.35).map(|at| away[at])
        };
        let earlier =
            || end(&after, &before, -step.size).map(|row| row + 1..step.row).filter(|rows| rows.len() < after.len());
        end(&before, &after, step.size).map(|row| step.row..row).or_else(earlier)
    }
}
