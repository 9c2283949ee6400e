//! Fits each series' regression, and shrinks its slopes towards those that the other series show.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::evidence::Posterior;
use super::regression::{Drift, Phases, Regression};
use super::scale::Scale;
use super::tally::{Source, Tally};
use super::terms::{self, Group, Term};
use crate::inputs::Settings;
use crate::inputs::cycles::days_per_step;
use crate::inputs::frame::Frame;
use crate::statistics::linear::LeastSquares;
use crate::statistics::{observed, quantile, sorted};

const DRIFTS: [Drift; 3] =
    [Drift { rate: 0.05, echo: 0.0 }, Drift { rate: 0.15, echo: 0.4 }, Drift { rate: 0.8, echo: 0.0 }];
/// Within a day, the level is slow on purpose: what a covariate does over hours matters, not its flicker.
const DAYS_OF_LEVEL: f64 = 0.5;
/// The gain in log likelihood that makes a positive series' effects amounts.
const CASE_FOR_AMOUNTS: f64 = 5.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Response {
    pub term: Term,
    /// One for each of the term's columns.
    pub sizes: Vec<f64>,
    /// The standard deviation of a slope.
    #[serde(default)]
    pub doubt: f64,
}

impl Response {
    pub fn add_to(&self, tally: &mut Tally, scale: Scale, settings: &Settings, frame: &Frame) {
        let columns = terms::columns(self.term, scale, settings, frame);
        let part = tally.part(self.term.covariate().map_or(Source::Holidays, Source::Covariate));
        for (column, size) in columns.iter().zip(&self.sizes) {
            part.iter_mut().zip(column).for_each(|(sum, value)| *sum += size * value);
        }
        if let (Term::Slope(index), [slope]) = (self.term, &self.sizes[..]) {
            let axis = Axis::new(&settings.covariates[index], scale);
            for ((variance, place), &value) in tally.variance.iter_mut().zip(&columns[0]).zip(frame.covariate(index)) {
                *variance += (self.doubt * place).powi(2) + (slope * axis.withheld(value)).powi(2);
            }
        }
    }
}

/// One series' regression, ready to be solved under any prior.
pub struct Problem {
    pub scale: Scale,
    terms: Vec<Term>,
    ranges: Vec<Range<usize>>,
    sums: LeastSquares,
}

impl Problem {
    /// `values` are NaN on the rows that something else explains.
    pub fn new(settings: &Settings, frame: &Frame, series: usize, values: &[f64], phases: &Phases) -> Self {
        let (scale, terms) = (Scale::of(values, phases.count), terms::offered(settings, frame, series));
        if terms.is_empty() {
            return Self { scale, terms, ranges: Vec::new(), sums: LeastSquares::new(0) };
        }
        let drifts = match days_per_step(settings.frequency) {
            Some(step) if step < 0.2 => vec![Drift { rate: step / DAYS_OF_LEVEL, echo: 0.0 }],
            _ => DRIFTS.to_vec(),
        };
        let basic = terms.iter().filter(|term| term.is_basic()).count();
        let attempt = |scale: Scale, values: &[f64]| {
            let values = scale.transform(values);
            let groups: Vec<_> =
                terms[..basic].iter().map(|&term| terms::columns(term, scale, settings, frame)).collect();
            let filter = Regression { values: &values, phases, robust: scale.has_outliers() }.filter(
                &flat(&groups),
                &ranges(&groups),
                &drifts,
            );
            (scale, values, groups, filter)
        };
        let mut chosen = attempt(scale, values);
        // Items stay on the log scale, where they can share a response. Zeros would not survive a shift.
        let is_item = frame.covariates_of(series).any(|index| settings.covariates[index].own);
        if scale == Scale::Log && !is_item && observed(values).all(|value| value > 0.0) {
            let amounts = attempt(Scale::amount(values), values);
            let (count, logs) = (observed(values).count() as f64, observed(&chosen.1).sum::<f64>());
            let jacobian = -logs * (1.0 - phases.count as f64 / count).max(0.0);
            if amounts.3.log_likelihood > chosen.3.log_likelihood + jacobian + CASE_FOR_AMOUNTS {
                chosen = amounts;
            }
        }
        let (scale, values, mut groups, filter) = chosen;
        groups.extend(terms[basic..].iter().map(|&term| terms::columns(term, scale, settings, frame)));
        let regression = Regression { values: &values, phases, robust: false };
        Self {
            scale,
            ranges: ranges(&groups),
            sums: regression.sums(&filter, &flat(&groups), 1, |_| 0).remove(0),
            terms,
        }
    }

    /// The terms that are pooled, each with its column and the name of its pool.
    fn slopes<'a>(&'a self, settings: &'a Settings) -> impl Iterator<Item = (usize, Pool<'a>)> {
        let is_amount = self.scale.is_amount();
        self.terms.iter().zip(&self.ranges).filter_map(move |(term, range)| match *term {
            Term::Slope(index) => {
                let covariate = &settings.covariates[index];
                Some((range.start, (Some(covariate.role()), is_amount, Axis::new(covariate, self.scale).log)))
            }
            Term::WorkingDays(offset) => Some((range.start, (None, is_amount, offset == 0))),
            _ => None,
        })
    }

    fn responses(&self, posterior: &Posterior) -> Vec<Response> {
        let coefficients = posterior.coefficients();
        let response = |(&term, range): (&Term, &Range<usize>)| {
            let sizes = coefficients[range.clone()].to_vec();
            sizes.iter().any(|&size| size != 0.0).then(|| Response { term, sizes, doubt: posterior.doubt(range.start) })
        };
        self.terms.iter().zip(&self.ranges).filter_map(response).collect()
    }
}

fn flat(groups: &[Group]) -> Vec<&[f64]> {
    groups.iter().flatten().map(Vec::as_slice).collect()
}

fn ranges(groups: &[Group]) -> Vec<Range<usize>> {
    let mut end = 0;
    let next = |group: &Group| {
        end += group.len();
        end - group.len()..end
    };
    groups.iter().map(next).collect()
}

/// Slopes are alike if they are of one covariate, or of items' covariates of one name, on the same scales.
/// Working days have no name, and are alike if they are counted over the same days.
type Pool<'a> = (Option<&'a str>, bool, bool);

pub fn solve(problems: &[Problem], settings: &Settings) -> Vec<Vec<Response>> {
    let mut estimates = BTreeMap::<Pool, Vec<_>>::new();
    let mut alone = Vec::new();
    for problem in problems {
        let mut posterior = Posterior::new(problem.sums.clone());
        posterior.select(&problem.ranges);
        for (column, pool) in problem.slopes(settings) {
            estimates.entry(pool).or_default().extend(posterior.estimate(column));
        }
        alone.push((problem.responses(&posterior), posterior.noise()));
    }
    let shrunk = |(problem, (responses, noise)): (&Problem, (Vec<Response>, f64)), priors: &[(Pool, Option<_>)]| {
        let prior = |(column, pool)| Some((column, priors.iter().find(|prior| prior.0 == pool)?.1?));
        let priors: Vec<(usize, (f64, f64))> = problem.slopes(settings).filter_map(prior).collect();
        if priors.is_empty() || problems.len() == 1 {
            return responses;
        }
        let mut posterior = Posterior::new(problem.sums.clone());
        priors.iter().for_each(|&(column, (centre, _))| posterior.centre(column, centre));
        priors.iter().for_each(|&(column, (_, variance))| posterior.free(column, variance / noise));
        posterior.select(&problem.ranges);
        problem.responses(&posterior)
    };
    let priors: Vec<_> = estimates.into_iter().map(|(pool, estimates)| (pool, pooled(&estimates))).collect();
    problems.iter().zip(alone).map(|pair| shrunk(pair, &priors)).collect()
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
