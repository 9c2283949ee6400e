//! The sum over all series, forecast as a hidden series of its own. A trend or season that is faint in each of many
//! noisy series is plain in their sum, so the paths' sum is pulled towards that forecast.

use serde::{Deserialize, Serialize};

use crate::diffusion::GROUP;
use crate::diffusion::lanes::Lanes;
use crate::inputs::{Series, Settings};
use crate::joint::Joint;
use crate::joint::base::Base;
use crate::joint::links::weighted_sum;
use crate::leads::Driver;
use crate::marginal::{CellMap, Windows};
use crate::relations::Relation;
use crate::statistics::{mean, observed, quantile, sorted};

/// No column of a file has such a name.
const NAME: &str = "\0total";
const LEAST_ROWS: usize = 24;
/// In the sum's deviations. A total that is further from its parts has missed something that they know, such as a launch.
const DOUBTFUL_GAP: f64 = 2.0;
/// The same in usual gaps, where that is more. Parts that often miss a shared move must not silence the total.
const DOUBTFUL_USUAL_GAPS: f64 = 6.0;
/// The total starts with all the say, and has none left at this log ratio of its error to the parts'.
const DISQUALIFYING_ERROR: f64 = 0.4;
/// With this many held-out rows, that ratio is taken at half its size.
const ROWS_TO_TRUST: f64 = 60.0;
/// Two estimates of one spread often differ by this share. Half of any larger difference is taken up.
const SPREAD_NOISE: f64 = 0.2;
/// The pull treats the sum as normal. It has half its say where the total's mean is this many deviations off its median.
const DOUBTFUL_SKEW: f64 = 0.25;
/// The total's spread over its parts', beyond which a gap is not excused by the total's own usual gaps.
const WIDEST_TOTAL: f64 = 3.0;

/// The mean of a function of a normal score, by the midpoint rule. It reaches the tail, where all of a sparse series' sales are.
fn expected(function: impl Fn(f64) -> f64) -> f64 {
    const WEIGHTS: [f64; 6] = [0.2288, 0.1596, 0.0777, 0.0264, 0.0063, 0.0012];
    let pair = |(weight, at): (&f64, u32)| {
        let score = 0.6 * (f64::from(at) + 0.5);
        weight * (function(score) + function(-score))
    };
    WEIGHTS.iter().zip(0..).map(pair).sum()
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Total {
    /// For each series, whether it is added up.
    pub members: Vec<bool>,
    /// The share of its say that the total has lost, by erring more than its parts' sum on held-out rows.
    #[serde(default)]
    pub distrust: f64,
    /// The median distance between those two forecasts, in the total's deviations.
    #[serde(default)]
    pub usual_gap: f64,
}

impl Total {
    /// `None` where a sum would tell nothing new, or would miss what moves its parts.
    pub fn choose(
        settings: &Settings,
        series: &[Vec<f64>],
        relations: &[Relation],
        drivers: &[Driver],
    ) -> Option<Self> {
        let mut members: Vec<_> = settings.series.iter().map(|series| !series.constant).collect();
        relations.iter().filter_map(Relation::total).for_each(|total| members[total] = false);
        // The total's forecast cannot see a driver's future.
        let driven = drivers.iter().flat_map(|driver| driver.followers.iter().chain([&driver.series]));
        driven.for_each(|&series| members[series] = false);
        let total = Self { members, distrust: 0.0, usual_gap: 0.0 };
        let sums = total.sums(series);
        let is_useful = total.members.iter().filter(|&&member| member).count() > 1
            && settings.shared_covariates() == settings.covariates.len()
            && observed(&sums).count() >= LEAST_ROWS.max(sums.len() / 2)
            && !total.has_a_large_launch(series, &sums)
            && !relations.iter().any(|relation| matches!(relation, Relation::Sum(sum) if sum.added.is_empty()));
        is_useful.then_some(total)
    }

    /// Whether a tenth or more of the latest sum comes from a member that was zero for the first half of the rows.
    /// The sum's past is then of another thing, and would pull that member back.
    fn has_a_large_launch(&self, series: &[Vec<f64>], sums: &[f64]) -> bool {
        let Some(last) = sums.iter().rposition(|sum| !sum.is_nan()) else { return false };
        let mut members = series.iter().zip(&self.members).filter(|(_, member)| **member);
        members.any(|(values, _)| {
            values[last].abs() > 0.1 * sums[last].abs() && observed(&values[..last / 2]).all(|value| value == 0.0)
        })
    }

    /// Sets the total's held-out forecasts against its parts'. `settings` and `windows` end with the total.
    pub fn measured(self, windows: &Windows, settings: &Settings) -> Self {
        let count = self.members.len();
        let members = || (0..count).filter(|&series| self.members[series]);
        let errors = |place: usize| {
            let value = |series: usize, score: f64| {
                let floor = if settings.series[series].non_negative { 0.0 } else { f64::MIN };
                windows.maps[series][place].value(score).max(floor)
            };
            members().chain([count]).all(|series| !windows.columns[series][place].is_nan()).then_some(())?;
            let parts: f64 = members().map(|series| expected(|score| value(series, score))).sum();
            let (truth, spread) =
                (value(count, windows.columns[count][place]), expected(|score| score * value(count, score)));
            (spread > 0.0).then(|| [value(count, 0.0), parts].map(|forecast| (forecast - truth) / spread))
        };
        let errors: Vec<_> = (0..windows.columns[count].len()).filter_map(errors).collect();
        let [own, parts] = [0, 1].map(|side| mean(errors.iter().map(|errors| errors[side].abs().min(4.0))));
        let rows = errors.len().min(windows.distinct_rows) as f64;
        let distrust = ((own / parts).ln() / DISQUALIFYING_ERROR).clamp(0.0, 1.0) * rows / (rows + ROWS_TO_TRUST);
        let usual_gap = quantile(&sorted(errors.iter().map(|[own, parts]| (own - parts).abs())), 0.5);
        if (distrust + usual_gap).is_finite() { Self { distrust, usual_gap, ..self } } else { self }
    }

    /// NaN where any member is missing.
    pub fn sums(&self, series: &[Vec<f64>]) -> Vec<f64> {
        let mut sums = vec![0.0; series[0].len()];
        for (values, _) in series.iter().zip(&self.members).filter(|(_, member)| **member) {
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        }
        sums
    }

    pub fn describe(&self, series: &[Series]) -> Series {
        let mut members = series.iter().zip(&self.members).filter(|(_, member)| **member);
        Series { non_negative: members.all(|(series, _)| series.non_negative), ..Series::unbounded(NAME) }
    }
}

/// Moves each step's scores along their regression on the sum, which changes the sum alone.
pub struct Pull {
    steps: Vec<Step>,
}

struct Step {
    /// The sum, in its own deviations, is the scores' weighted sum.
    weights: Vec<f32>,
    /// Each score's correlation with the sum.
    bonds: Vec<f32>,
    shift: f32,
    stretch: f32,
}

impl Pull {
    /// `maps` are by series, then step, and end with the total's. `floors` has each series' least value.
    pub fn new(total: &Total, joint: &Joint, base: &Base, maps: &[CellMap], floors: &[f64]) -> Self {
        let (count, steps) = (base.series(), maps.len() / (base.series() + 1));
        let value =
            |series: usize, step: usize, score: f64| maps[series * steps + step].value(score).max(floors[series]);
        let slope = |series: usize, step: usize| expected(|score| score * value(series, step, score));
        let slopes =
            |step: usize| (0..count).map(move |series| if total.members[series] { slope(series, step) } else { 0.0 });

        // Each lane works out the correlations at one step, and the steps between take the next lane's.
        let knots: [_; GROUP] = std::array::from_fn(|lane| {
            ((steps as f64).powf(lane as f64 / (GROUP - 1) as f64).round() as usize - 1).max(lane).min(steps - 1)
        });
        let mut weights = vec![Lanes::ZERO; steps * count];
        for (lane, &step) in knots.iter().enumerate() {
            let size = slopes(step).sum::<f64>().max(f64::MIN_POSITIVE);
            weights[step * count..]
                .iter_mut()
                .zip(slopes(step))
                .for_each(|(weight, slope)| weight.set(lane, (slope / size) as f32));
        }
        let sources = base.influence(weights);
        let variances = sources.iter().fold(Lanes::ZERO, |sum, &source| sum + source * source);
        let covariances = base.scores(sources);

        let step = |step: usize| {
            let lane = knots.partition_point(|&knot| knot < step);
            let row = &covariances[knots[lane] * count..][..count];
            let bonds: Vec<_> =
                row.iter().map(|covariance| covariance.value(lane) / variances.value(lane).sqrt()).collect();
            let spread: f64 = slopes(step).zip(&bonds).map(|(slope, &bond)| slope * f64::from(bond)).sum();
            // With the sum at its median, each series keeps the variance that is its own.
            let typical = |series: usize| {
                let own = (1.0 - f64::from(bonds[series]).powi(2)).max(0.0).sqrt();
                expected(|score| value(series, step, own * score))
            };
            let median: f64 = (0..count).filter(|&series| total.members[series]).map(typical).sum();
            let gap = (value(count, step, 0.0) - median) / spread;
            let own_spread = slope(count, step);
            let skew = (expected(|score| value(count, step, score)) - value(count, step, 0.0)) / own_spread;
            let say = 1.0 / (1.0 + (skew / DOUBTFUL_SKEW).powi(4));
            let doubtful =
                DOUBTFUL_GAP.max(DOUBTFUL_USUAL_GAPS * total.usual_gap * (own_spread / spread).min(WIDEST_TOTAL));
            let shift = say * (1.0 - total.distrust) * gap / (1.0 + (gap / doubtful).powi(4));
            let wider = (own_spread / spread).ln();
            let stretch =
                say * ((0.5 * (wider - wider.clamp(-SPREAD_NOISE, SPREAD_NOISE))).exp().clamp(0.5, 1.5) - 1.0);
            (shift + stretch).is_finite().then(|| Step {
                weights: slopes(step).map(|slope| (slope / spread) as f32).collect(),
                shift: shift as f32,
                stretch: stretch as f32,
                bonds: bonds.iter().zip(joint.pliancies()).map(|(bond, pliancy)| bond * pliancy).collect(),
            })
        };
        let still = || Step { weights: Vec::new(), bonds: Vec::new(), shift: 0.0, stretch: 0.0 };
        Self { steps: (0..steps).map(|at| step(at).unwrap_or_else(still)).collect() }
    }

    /// The scores are by step, then series.
    pub fn apply(&self, scores: &mut [Lanes]) {
        for (step, scores) in self.steps.iter().zip(scores.chunks_exact_mut(scores.len() / self.steps.len())) {
            let change = weighted_sum(&step.weights, scores) * step.stretch + step.shift;
            scores.iter_mut().zip(&step.bonds).for_each(|(score, &bond)| *score = *score + change * bond);
        }
    }
}
