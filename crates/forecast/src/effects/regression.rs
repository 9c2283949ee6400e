//! A robust regression beside a level and a season that both drift. One filter takes them out of the series and
//! out of every term alike, so a term is judged by surprises that coincide, and never by a shared trend.

use std::ops::Range;

use super::evidence::Posterior;
use crate::statistics::linear::LeastSquares;
use crate::statistics::{dot, mean};

/// In standard deviations. A larger surprise is an outlier or a shift.
const OUTLIER: f64 = 3.0;
/// After this many missing rows and a whole season, the old level is forgotten.
const LONGEST_GAP: usize = 8;
/// A term of which the filter leaves less than this share cannot be told from the level or the season.
const LEAST_LEFT: f64 = 1e-6;

/// Each row's place in a season.
#[derive(Default)]
pub struct Phases {
    pub of_row: Vec<usize>,
    /// Zero without a season.
    pub count: usize,
    /// How quickly the season's shape is forgotten.
    pub rate: f64,
}

pub struct Regression<'a> {
    /// NaN on rows that take no part.
    pub values: &'a [f64],
    pub phases: &'a Phases,
    /// Off for sparse demand, whose spikes are the signal.
    pub robust: bool,
}

/// How the series wanders.
#[derive(Clone, Copy)]
pub struct Drift {
    /// The share of a surprise that stays in the level.
    pub rate: f64,
    /// The share of the rest that is still there a row later.
    pub echo: f64,
}

/// How the filter treats one row.
#[derive(Clone, Copy)]
struct Step {
    row: usize,
    level_rate: f64,
    season_rate: f64,
    /// Multiplies the row's surprises.
    weight: f64,
}

/// A filter that suits the series, and the log likelihood that it reaches.
pub struct Filter {
    steps: Vec<Step>,
    echo: f64,
    pub log_likelihood: f64,
    /// What is left of each row, or zero.
    pub innovations: Vec<f64>,
    /// Surprises that resemble their neighbours are worth fewer independent ones, by this share.
    independence: f64,
}

impl Regression<'_> {
    /// Picks the likeliest of the drifts, and then finds outliers and shifts in what the groups leave.
    pub fn filter(&self, terms: &[&[f64]], groups: &[Range<usize>], drifts: &[Drift]) -> Filter {
        let (log_likelihood, mut drift, mut rest) = self.likeliest(terms, groups, drifts, &[]);
        let trusts = if self.robust { self.trusts(&self.steps(drift.rate, &[]), &rest) } else { Vec::new() };
        // A shift makes a quick level seem likely. Once it is set aside, a slower one may be likelier.
        if drifts.len() > 1 && trusts.contains(&0.0) {
            (_, drift, rest) = self.likeliest(terms, groups, drifts, &trusts);
        }
        let (steps, echo) = (self.steps(drift.rate, &trusts), drift.echo);
        let (mut surprises, mut innovations) = (Vec::new(), vec![0.0; rest.len()]);
        self.run(&steps, echo, &[&rest], |step, row| {
            surprises.push(row[0]);
            innovations[step.row] = row[0];
        });
        let likeness = dot(&surprises, surprises.get(1..).unwrap_or(&[])) / dot(&surprises, &surprises);
        let likeness = if likeness > 0.0 { likeness.min(0.9) } else { 0.0 };
        Filter { steps, echo, log_likelihood, innovations, independence: (1.0 - likeness) / (1.0 + likeness) }
    }

    /// The best log likelihood, its drift, and what the terms then leave of the values.
    fn likeliest(
        &self,
        terms: &[&[f64]],
        groups: &[Range<usize>],
        drifts: &[Drift],
        trusts: &[f64],
    ) -> (f64, Drift, Vec<f64>) {
        let mut best = (f64::MIN, drifts[0], Vec::new());
        for &drift in drifts {
            let steps = self.steps(drift.rate, trusts);
            let filter =
                Filter { steps, echo: drift.echo, log_likelihood: 0.0, innovations: Vec::new(), independence: 1.0 };
            let mut posterior = Posterior::new(self.sums(&filter, terms, 1, |_| 0).remove(0));
            posterior.select(groups);
            if posterior.log_likelihood() > best.0 {
                best = (posterior.log_likelihood(), drift, posterior.coefficients());
            }
        }
        let mut rest = self.values.to_vec();
        for (term, size) in terms.iter().zip(best.2) {
            rest.iter_mut().zip(*term).for_each(|(rest, term)| *rest -= size * term);
        }
        (best.0, best.1, rest)
    }

    /// The sums of the filtered rows, in separate folds.
    pub fn sums(&self, filter: &Filter, terms: &[&[f64]], folds: usize, fold: fn(usize) -> usize) -> Vec<LeastSquares> {
        let columns: Vec<_> = [&[self.values], terms].concat();
        let mut filtered = vec![vec![Vec::new(); columns.len()]; folds];
        filtered.iter_mut().flatten().for_each(|column| column.reserve(filter.steps.len() / folds));
        self.run(&filter.steps, filter.echo, &columns, |step, row| {
            filtered[fold(step.row) % folds].iter_mut().zip(row).for_each(|(column, value)| column.push(*value));
        });
        let mut sums: Vec<_> = filtered.iter().map(|columns| products(&columns[0], &columns[1..])).collect();
        for (term, column) in terms.iter().enumerate() {
            let left: f64 = sums.iter().map(|sums| sums.gram[term * (terms.len() + 1)]).sum();
            if left < LEAST_LEFT * filter.steps.iter().map(|step| column[step.row].powi(2)).sum::<f64>() {
                sums.iter_mut().for_each(|sums| leave_out(sums, term));
            }
        }
        sums.iter_mut().for_each(|sums| sums.count *= filter.independence);
        sums
    }

    /// Averages start as plain means, and the surprises count for less while they rest on few rows.
    /// A row that is trusted less counts for less and moves less. At one that is not at all, the level starts afresh.
    fn steps(&self, rate: f64, trusts: &[f64]) -> Vec<Step> {
        let (mut visits, mut run, mut previous) = (vec![0.0_f64; self.phases.count], 0.0_f64, 0);
        let step = |row: usize| {
            let (mut season_rate, mut known, trust) = (0.0, 1.0, *trusts.get(row).unwrap_or(&1.0));
            if let Some(visits) = self.phases.of_row.get(row).map(|&phase| &mut visits[phase]) {
                *visits += 1.0;
                (season_rate, known) = (trust * self.phases.rate.max(1.0 / *visits), 1.0 - 1.0 / *visits);
            }
            if row - std::mem::replace(&mut previous, row) > LONGEST_GAP + self.phases.count || trust == 0.0 {
                run = 0.0;
            }
            if known == 0.0 {
                return Step { row, level_rate: 0.0, season_rate, weight: 0.0 };
            }
            run += 1.0;
            let weight = trust * (known * (1.0 - 1.0 / run)).sqrt();
            Step { row, level_rate: (trust * rate).max(1.0 / run), season_rate, weight }
        };
        (0..self.values.len()).filter(|&row| !self.values[row].is_nan()).map(step).collect()
    }

    /// Hands over each weighted row of surprises.
    fn run(&self, steps: &[Step], echo: f64, columns: &[&[f64]], mut take: impl FnMut(&Step, &[f64])) {
        let width = columns.len();
        let mut shapes = vec![0.0; width * self.phases.count.max(1)];
        let (mut states, mut surprises) = (vec![(0.0, 0.0); width], vec![0.0; width]);
        for step in steps {
            let shape = &mut shapes[width * self.phases.of_row.get(step.row).unwrap_or(&0)..][..width];
            for (((column, shape), (level, last)), surprise) in
                columns.iter().zip(shape).zip(&mut states).zip(&mut surprises)
            {
                let unseasonal = column[step.row] - *shape;
                *shape += step.season_rate * unseasonal;
                *surprise = step.weight * (unseasonal - *level - echo * *last);
                *last = step.weight * (unseasonal - *level);
                *level += step.level_rate * (unseasonal - *level);
            }
            if step.weight > 0.0 {
                take(step, &surprises);
            }
        }
    }

    /// For each row: 1 if it is ordinary, less for an outlier, and 0 where a shift begins.
    fn trusts(&self, steps: &[Step], rest: &[f64]) -> Vec<f64> {
        let mut sizes = Vec::new();
        self.run(steps, 0.0, &[rest], |_, row| sizes.push(row[0].abs()));
        // A normal's deviation is 1.25 of its mean size. Cutting the largest sizes keeps shocks out of it.
        let rough = mean(sizes.iter().copied());
        let bound = OUTLIER * 1.25 * mean(sizes.iter().map(|size| size.min(4.0 * rough)));
        let phase = |step: &Step| *self.phases.of_row.get(step.row).unwrap_or(&0);
        let (mut shapes, mut level, mut run) = (vec![0.0; self.phases.count.max(1)], 0.0, f64::INFINITY);
        let mut trusts = vec![1.0; rest.len()];
        for (at, step) in steps.iter().enumerate() {
            let surprise = |step: &Step| rest[step.row] - shapes[phase(step)] - level;
            let (now, next) = (surprise(step), steps.get(at + 1..at + 3).unwrap_or(&[]));
            let lasts = !next.is_empty() && next.iter().all(|step| surprise(step) * now.signum() > bound);
            if step.weight > 0.0 && bound > 0.0 && now.abs() > bound {
                trusts[step.row] = if lasts { 0.0 } else { bound / now.abs() };
            }
            let trust = trusts[step.row];
            run = if trust == 0.0 { 1.0 } else { run + 1.0 };
            shapes[phase(step)] += trust * step.season_rate * (now + level);
            level += (trust * step.level_rate).max(1.0 / run) * now;
        }
        trusts
    }
}

/// By whole columns and for one triangle, which is several times quicker than adding a row at a time.
fn products(values: &[f64], terms: &[Vec<f64>]) -> LeastSquares {
    let mut gram = vec![0.0; terms.len() * terms.len()];
    for (row, column) in (0..terms.len()).flat_map(|row| (0..=row).map(move |column| (row, column))) {
        let product = dot_in_lanes(&terms[row], &terms[column]);
        (gram[row * terms.len() + column], gram[column * terms.len() + row]) = (product, product);
    }
    let moments = terms.iter().map(|term| dot_in_lanes(term, values)).collect();
    LeastSquares { gram, moments, squares: dot_in_lanes(values, values), count: values.len() as f64 }
}

/// Separate running sums do not wait for one another.
fn dot_in_lanes(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_over), (right, right_over)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>() + dot(left_over, right_over)
}

fn leave_out(sums: &mut LeastSquares, term: usize) {
    let width = sums.moments.len();
    sums.gram[term * width..][..width].fill(0.0);
    sums.gram[term..].iter_mut().step_by(width).for_each(|sum| *sum = 0.0);
    sums.moments[term] = 0.0;
}
