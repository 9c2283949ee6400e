//! Solves the series' regressions together. Terms too weak for any one series are found in all of them at once, and
//! each series' coefficients are shrunk towards those that the others show.

use std::collections::{BTreeMap, BTreeSet};

use super::axis::Axis;
use super::evidence::Posterior;
use super::problem::{Design, Problem};
use super::responses::Response;
use super::scale::Scale;
use super::terms::Term;
use crate::inputs::Settings;
use crate::statistics::linear::LeastSquares;
use crate::statistics::{dot, quantile, sorted};

/// Terms are alike if they have one shape, and the same covariate or items' covariates of one name. The flags say
/// whether the series' effects are amounts, and whether the covariate is on the log scale.
type Pool<'a> = (Term, Option<&'a str>, bool, bool);

fn pool(term: Term, scale: Scale, settings: &Settings) -> Pool<'_> {
    let covariate = term.covariate().map(|index| &settings.covariates[index]);
    let is_log = covariate.is_some_and(|covariate| Axis::new(covariate, scale).log);
    (term.shape(), covariate.map(|covariate| covariate.role()), scale.is_amount(), is_log)
}

/// The rows of several series in one regression, in which all have the same coefficients.
struct Stack {
    problem: Problem,
    series: usize,
    /// The sum of the series' standardised innovations on each row.
    innovations: Vec<f64>,
}

#[derive(Default)]
struct Stacks<'a>(BTreeMap<Vec<Pool<'a>>, Stack>);

impl<'a> Stacks<'a> {
    fn add(&mut self, mut problem: Problem, innovations: &[f64], settings: &'a Settings) {
        let length = dot(innovations, innovations).sqrt();
        if !(length > 1e-6 && problem.sums.count > 0.0) {
            return;
        }
        // Each series has a trend of its own.
        let mut detrended = Posterior::new(problem.sums);
        detrended.release(0);
        let (sums, weight) = (detrended.sums(), 1.0 / detrended.noise());
        problem.sums = LeastSquares::new(sums.moments.len());
        problem.sums.merge(sums, weight);
        problem.sums.count = sums.count;
        let problem = problem.keeping(|term, range| range.len() == 1 && !matches!(term, Term::Trend | Term::Season(_)));
        let pools = problem.columns().map(|(term, _)| pool(term, problem.scale, settings)).collect::<Vec<_>>();
        if let Some(stack) = self.0.get_mut(&pools) {
            stack.problem.sums.merge(&problem.sums, 1.0);
            stack.innovations.iter_mut().zip(innovations).for_each(|(sum, new)| *sum += new / length);
            stack.series += 1;
        } else {
            let innovations = innovations.iter().map(|new| new / length).collect();
            self.0.insert(pools, Stack { problem, series: 1, innovations });
        }
    }

    /// The terms that the series have in common.
    fn common(self, settings: &'a Settings) -> BTreeSet<Pool<'a>> {
        let mut common = BTreeSet::new();
        for Stack { mut problem, series, innovations } in self.0.into_values().filter(|stack| stack.series > 1) {
            // The design effect: series that share their shocks are worth fewer independent ones.
            problem.sums.count /= (dot(&innovations, &innovations) / series as f64).max(1.0);
            common.extend(problem.chosen_beyond(&[]).into_iter().map(|term| pool(term, problem.scale, settings)));
        }
        common
    }
}

/// Each series' scale and responses. `values` gives a series, with NaN on the rows that something else explains.
pub fn solve(design: &Design<'_>, values: impl Fn(usize) -> Vec<f64>) -> Vec<(Scale, Vec<Response>)> {
    let (settings, mut stacks, mut problems) = (design.settings, Stacks::default(), Vec::new());
    for series in 0..design.frame.series.len() {
        let (problem, kept, innovations) = design.search(series, &values(series));
        problems.push(problem.keeping(|term, _| kept.contains(&term)));
        stacks.add(problem, &innovations, settings);
    }
    let common = stacks.common(settings);
    let mut estimates = BTreeMap::<Pool, Vec<_>>::new();
    let mut noises = Vec::new();
    for (series, problem) in problems.iter_mut().enumerate().filter(|_| design.frame.series.len() > 1) {
        let mut terms: Vec<_> = problem.columns().map(|(term, _)| term).collect();
        let lacks = |term: &Term| !terms.contains(term) && common.contains(&pool(*term, problem.scale, settings));
        let lacking: Vec<_> = design.offered(series).into_iter().filter(lacks).collect();
        if !lacking.is_empty() {
            terms.extend(lacking);
            *problem = design.pose(&values(series), &terms, &terms).0;
        }
        // Common terms are estimated side by side, so that two that resemble each other do not both claim one effect.
        let mut posterior = Posterior::new(problem.sums.clone());
        let pooled: Vec<_> = pooled_columns(problem, &common, settings).collect();
        pooled.iter().filter(|(_, pool)| common.contains(pool)).for_each(|&(column, _)| posterior.release(column));
        let posterior = problem.select(posterior);
        pooled
            .into_iter()
            .for_each(|(column, pool)| estimates.entry(pool).or_default().extend(posterior.estimate(column)));
        noises.push(posterior.noise());
    }
    let priors: BTreeMap<_, _> = estimates.into_iter().filter_map(|(pool, own)| Some((pool, pooled(&own)?))).collect();
    let shrunk = |(series, problem): (usize, &Problem)| {
        let prior = |(column, pool)| Some((column, *priors.get(&pool)?));
        let priors: Vec<_> = pooled_columns(problem, &common, settings).filter_map(prior).collect();
        let mut posterior = Posterior::new(problem.sums.clone());
        priors.iter().for_each(|&(column, (centre, _))| posterior.centre(column, centre));
        priors.iter().for_each(|&(column, (_, variance))| posterior.free(column, variance / noises[series]));
        (problem.scale, problem.responses(&problem.select(posterior)))
    };
    problems.iter().enumerate().map(shrunk).collect()
}

/// A term that only some series chose is not pooled, since it was chosen for being large in them.
fn pooled_columns<'a>(
    problem: &Problem,
    common: &BTreeSet<Pool<'a>>,
    settings: &'a Settings,
) -> impl Iterator<Item = (usize, Pool<'a>)> {
    let columns = problem.columns().map(|(term, range)| (range.start, pool(term, problem.scale, settings)));
    columns.filter(|(_, pool)| matches!(pool.0, Term::Slope(_)) || common.contains(pool))
}

/// The mean and variance of one more series' slope, by DerSimonian and Laird's random-effects estimate.
/// `None` if the series show no clear slope between them.
fn pooled(estimates: &[(f64, f64)]) -> Option<(f64, f64)> {
    // A constant series shows no slope with no error at all, and must not outvote the rest.
    let least = 0.05 * quantile(&sorted(estimates.iter().map(|(_, variance)| *variance)), 0.5);
    let estimates: &[_] = &estimates.iter().map(|&(slope, variance)| (slope, variance.max(least))).collect::<Vec<_>>();
    let average = |between: f64| {
        let weights = || estimates.iter().map(|(_, variance)| 1.0 / (variance + between));
        let total: f64 = weights().sum();
        (weights().zip(estimates).map(|(weight, (slope, _))| weight * slope).sum::<f64>() / total, total)
    };
    let ((centre, total), count) = (average(0.0), estimates.len() as f64);
    let scatter: f64 = estimates.iter().map(|(slope, variance)| (slope - centre).powi(2) / variance).sum();
    let squares: f64 = estimates.iter().map(|(_, variance)| variance.powi(-2)).sum();
    let between = if count > 1.0 { ((scatter - count + 1.0) / (total - squares / total)).max(0.0) } else { 0.0 };
    let (centre, total) = average(between);
    // A few series cannot show how much series differ, so they are assumed to differ by half.
    (centre * centre * total > 9.0).then(|| (centre, between + 1.0 / total + (0.5 * centre).powi(2) / count))
}
