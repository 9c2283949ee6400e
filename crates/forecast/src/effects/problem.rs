//! Poses one series' regression: its scale, its filter, and those of the many terms on offer that deserve a place.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use super::days::Days;
use super::evidence::{Posterior, subset};
use super::regression::{Drift, Phases, Regression};
use super::responses::{Group, Response};
use super::scale::Scale;
use super::terms::{self, Term};
use crate::inputs::Settings;
use crate::inputs::cycles::days_per_step;
use crate::inputs::frame::Frame;
use crate::statistics::linear::LeastSquares;
use crate::statistics::{mean, observed};

const DRIFTS: [Drift; 3] =
    [Drift { rate: 0.05, echo: 0.0 }, Drift { rate: 0.15, echo: 0.4 }, Drift { rate: 0.8, echo: 0.0 }];
/// Within a day, the level is slow on purpose: what a covariate does over hours matters, not its flicker.
const DAYS_OF_LEVEL: f64 = 0.5;
/// The gain in log likelihood that makes a positive series' effects amounts.
const CASE_FOR_AMOUNTS: f64 = 5.0;

/// What all series' regressions share.
pub struct Design<'a> {
    pub settings: &'a Settings,
    pub frame: &'a Frame,
    days: Option<&'a Days>,
    phases: Phases,
    drifts: Vec<Drift>,
    /// The terms without a covariate, of which the trend is the first.
    calendar: BTreeMap<Term, Group>,
}

/// One series' regression, ready to be solved under any prior. The trend is its first term.
pub struct Problem {
    pub scale: Scale,
    /// Without their sizes.
    pub terms: Vec<Response>,
    /// Each term's columns.
    pub ranges: Vec<Range<usize>>,
    pub sums: LeastSquares,
}

impl<'a> Design<'a> {
    pub fn new(settings: &'a Settings, frame: &'a Frame, days: Option<&'a Days>, phases: Phases) -> Self {
        let drifts = match days_per_step(settings.frequency) {
            Some(step) if step < 0.2 => vec![Drift { rate: step / DAYS_OF_LEVEL, echo: 0.0 }],
            _ => DRIFTS.to_vec(),
        };
        let terms = terms::of_calendar(settings, frame, phases.count > 0).into_iter().chain([Term::Trend]);
        let calendar = terms.map(|term| (term, Response::new(term).columns(Scale::Log, settings, frame))).collect();
        Self { settings, frame, days, phases, drifts, calendar }
    }

    pub fn offered(&self, series: usize) -> Vec<Term> {
        let terms = self.calendar.keys().copied().chain(terms::of_covariates(self.settings, self.frame, series));
        terms.filter(|term| term.is_allowed(self.settings)).collect()
    }

    /// Returns the problem with every term on offer, which of them to keep, and each row's innovation.
    /// An effect that is not yet in looks like outliers, so the filter is chosen again once one has got in.
    pub fn search(&self, series: usize, values: &[f64]) -> (Problem, Vec<Term>, Vec<f64>) {
        let mut offered = self.offered(series);
        let mut kept: Vec<_> = offered.iter().copied().filter(|term| term.is_expected(self.settings)).collect();
        let (mut problem, mut innovations) = self.pose(values, &offered, &kept);
        let found = problem.chosen_beyond(&kept);
        if !found.is_empty() {
            offered.extend(found.iter().filter_map(|term| term.refinement(self.settings)));
            kept.extend(found);
            (problem, innovations) = self.pose(values, &offered, &kept);
            kept.extend(problem.chosen_beyond(&kept));
        }
        (problem, kept, innovations)
    }

    /// The scale and the filter are chosen with the `kept` terms alone, which is far cheaper.
    /// `values` are NaN on the rows that something else explains.
    pub fn pose(&self, values: &[f64], terms: &[Term], kept: &[Term]) -> (Problem, Vec<f64>) {
        let (scale, phases) = (Scale::of(values, self.phases.count), &self.phases);
        if terms == [Term::Trend] {
            return (Problem { scale, terms: Vec::new(), ranges: Vec::new(), sums: LeastSquares::new(0) }, Vec::new());
        }
        let attempt = |scale: Scale| {
            let values = scale.transform(values);
            let (_, groups) = self.columns(kept, scale, &values);
            let regression = Regression { values: &values, phases, robust: scale.has_outliers() };
            (scale, regression.filter(&flat(&groups), &ranges(&groups), &self.drifts), values)
        };
        let mut chosen = attempt(scale);
        // Items stay on the log scale, where they can share a response. Zeros would not survive a shift.
        let is_item = terms.iter().filter_map(|term| term.covariate()).any(|index| self.settings.covariates[index].own);
        if scale == Scale::Log && !is_item && kept.len() > 1 && observed(values).all(|value| value > 0.0) {
            let amounts = attempt(Scale::amount(values));
            let (count, logs) = (observed(values).count() as f64, observed(&chosen.2).sum::<f64>());
            let jacobian = -logs * (1.0 - phases.count as f64 / count).max(0.0);
            if amounts.1.log_likelihood > chosen.1.log_likelihood + jacobian + CASE_FOR_AMOUNTS {
                chosen = amounts;
            }
        }
        let (scale, filter, values) = chosen;
        let (terms, groups) = self.columns(terms, scale, &values);
        let sums =
            Regression { values: &values, phases, robust: false }.sums(&filter, &flat(&groups), 1, |_| 0).remove(0);
        (Problem { scale, terms, ranges: ranges(&groups), sums }, filter.innovations)
    }

    fn columns(&self, terms: &[Term], scale: Scale, values: &[f64]) -> (Vec<Response>, Vec<Cow<'_, Group>>) {
        let with_columns = |&term: &Term| {
            let response = Response { profile: self.profile(term, values).unwrap_or_default(), ..Response::new(term) };
            let own = || Cow::Owned(response.columns(scale, self.settings, self.frame));
            let group = self.calendar.get(&term).map_or_else(own, Cow::Borrowed);
            (response, group)
        };
        terms.iter().map(with_columns).unzip()
    }

    /// The weekly season on the rows where a flag has its usual value.
    fn profile(&self, term: Term, values: &[f64]) -> Option<Vec<f64>> {
        let Term::Season(index) = term else { return None };
        let (flag, usual) = (self.frame.covariate(index), self.settings.covariates[index].usual());
        let profile = self.days?.profile(|_, row| if flag[row] == usual { values[row] } else { f64::NAN });
        let centre = mean(observed(&profile));
        Some(profile.iter().map(|value| if value.is_nan() { 0.0 } else { value - centre }).collect())
    }
}

impl Problem {
    pub fn select(&self, mut posterior: Posterior) -> Posterior {
        let surcharges: Vec<_> = self.terms.iter().map(|response| response.term.surcharge()).collect();
        posterior.select_among(&self.ranges, &surcharges);
        posterior
    }

    /// The terms that the rows support, other than some.
    pub fn chosen_beyond(&self, known: &[Term]) -> Vec<Term> {
        let posterior = self.select(Posterior::new(self.sums.clone()));
        let chosen = self.columns().filter(|(term, range)| posterior.is_free(range) && !known.contains(term));
        chosen.map(|(term, _)| term).collect()
    }

    pub fn columns(&self) -> impl Iterator<Item = (Term, Range<usize>)> {
        self.terms.iter().map(|response| response.term).zip(self.ranges.iter().cloned())
    }

    /// With only some of its terms.
    pub fn keeping(&self, keeps: impl Fn(Term, &Range<usize>) -> bool) -> Self {
        let (mut terms, mut ranges, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for (response, range) in self.terms.iter().zip(&self.ranges).filter(|(own, range)| keeps(own.term, range)) {
            terms.push(response.clone());
            ranges.push(columns.len()..columns.len() + range.len());
            columns.extend(range.clone());
        }
        Self { scale: self.scale, terms, ranges, sums: subset(&self.sums, &columns) }
    }

    pub fn responses(&self, posterior: &Posterior) -> Vec<Response> {
        let coefficients = posterior.coefficients();
        let response = |(response, range): (&Response, &Range<usize>)| {
            let (sizes, doubt) = (coefficients[range.clone()].to_vec(), posterior.doubt(range.start));
            sizes.iter().any(|&size| size != 0.0).then(|| Response { sizes, doubt, ..response.clone() })
        };
        self.terms.iter().zip(&self.ranges).skip(1).filter_map(response).collect()
    }
}

fn flat<'a>(groups: &'a [Cow<'_, Group>]) -> Vec<&'a [f64]> {
    groups.iter().flat_map(|group| group.iter()).map(Vec::as_slice).collect()
}

fn ranges(groups: &[Cow<'_, Group>]) -> Vec<Range<usize>> {
    let mut end = 0;
    let next = |group: &Cow<'_, Group>| {
        end += group.len();
        end - group.len()..end
    };
    groups.iter().map(next).collect()
}
