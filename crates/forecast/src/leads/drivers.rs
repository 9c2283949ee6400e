//! Series that act on others at the same step, as the weather does on sales. A driver becomes a covariate of its
//! followers, so it gets a covariate's curves, and each path then gives it a future of its own.

use serde::{Deserialize, Serialize};

use super::Lead;
use crate::inputs::cycles::days_per_step;
use crate::inputs::frame::Frame;
use crate::inputs::{Covariate, Settings};
use crate::statistics::linear::LeastSquares;
use crate::statistics::{centre_and_spread, mean, observed, quantile, rank, sorted};
use crate::table::Column;
use crate::table::dates::DAY;

const FEWEST_ROWS: usize = 90;
const ROWS_USED: usize = 800;
/// Where not all pairs can be tried, the series with the least seasonal pattern are tried as drivers.
const MOST_PAIRS: usize = 400;
const MOST_PER_FOLLOWER: usize = 3;
/// Blocks of this many rows go to the two folds in turn.
const BLOCK_ROWS: usize = 14;
/// The log of the factor by which a driver must cut its follower's one-step variance, in each fold.
const LEAST_GAIN: f64 = 0.25;
/// Two series that explain each other about equally only share their shocks, which the copula draws.
const LEAST_ASYMMETRY: f64 = 2.2;
/// What follows the calendar shares holidays and weekends with the rest, and is no cause of them.
const MOST_SEASONALITY: f64 = 1.15;
/// A constant, the follower's last three values, the driver's last two, and its present one. A curve has three terms.
const TERMS: usize = 11;
const CURVE: usize = 3;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Driver {
    pub series: usize,
    pub followers: Vec<usize>,
    pub covariate: Covariate,
}

impl Driver {
    /// For a saved model: whether it can be used with this many series.
    pub fn suits(&self, series: usize) -> bool {
        self.followers.iter().chain([&self.series]).all(|&at| at < series)
            && self.covariate.own
            && self.covariate.spread > 0.0
    }
}

/// The drivers' covariates come after the user's.
pub fn add_to_settings(drivers: &[Driver], settings: &mut Settings) {
    settings.covariates.extend(drivers.iter().map(|driver| driver.covariate.clone()));
}

/// From `origin` on, each driver stays at its last value until it is replanned.
pub fn attached(drivers: &[Driver], settings: &Settings, frame: &Frame, origin: usize) -> (Settings, Frame) {
    let (mut settings, mut attached) = (settings.clone(), frame.clone());
    add_to_settings(drivers, &mut settings);
    for Driver { series, followers, covariate } in drivers {
        attached.add_covariate(&frame.series[*series][..origin], covariate.usual(), followers);
    }
    (settings, attached)
}

/// No driver is itself a follower, of a lead or of another driver.
pub fn find(settings: &Settings, frame: &Frame, leads: &[Lead]) -> Vec<Driver> {
    let is_free = |&at: &usize| !settings.series[at].constant && leads.iter().all(|lead| lead.follower != at);
    let free: Vec<_> = (0..frame.series.len()).filter(is_free).collect();
    let periods = periods(settings, frame);
    if !(2..=MOST_PAIRS / 2).contains(&free.len()) || periods.len() < FEWEST_ROWS {
        return Vec::new();
    }
    let mut all: Vec<_> = free.iter().map(|&series| Reading::new(series, &frame.series[series], &periods)).collect();
    rank(&mut all, |reading| reading.seasonality);
    let mut pairs = Vec::new();
    for driver in all
        .iter()
        .filter(|reading| reading.is_live && reading.seasonality < MOST_SEASONALITY)
        .take(MOST_PAIRS / all.len())
    {
        for follower in all.iter().filter(|follower| follower.series != driver.series) {
            let gains = follower.gains_from(driver);
            let is_clear = gains.iter().all(|&gain| gain > LEAST_GAIN)
                && mean(gains) > LEAST_ASYMMETRY * mean(driver.gains_from(follower));
            pairs.extend(is_clear.then_some((mean(gains), driver.series, follower.series)));
        }
    }
    rank(&mut pairs, |pair| -pair.0);
    let mut drivers: Vec<Driver> = Vec::new();
    for (_, series, follower) in pairs {
        let drivers_of = |at: usize| drivers.iter().filter(|driver| driver.followers.contains(&at)).count();
        let is_chain = drivers_of(series) > 0 || drivers.iter().any(|driver| driver.series == follower);
        if is_chain || drivers_of(follower) == MOST_PER_FOLLOWER {
            continue;
        }
        match drivers.iter_mut().find(|driver| driver.series == series) {
            Some(driver) => driver.followers.push(follower),
            None => {
                let column =
                    Column { name: settings.series[series].name.clone(), values: frame.series[series].clone() };
                drivers.push(Driver {
                    series,
                    followers: vec![follower],
                    covariate: Covariate::describe(&column, true),
                });
            }
        }
    }
    drivers
}

/// Some of a frame's rows, and their place in the season.
type Period = (std::ops::Range<usize>, usize);

/// Rows within a day are averaged, since a house or a shopper takes hours to respond.
fn periods(settings: &Settings, frame: &Frame) -> Vec<Period> {
    let mut periods: Vec<Period> = Vec::new();
    if days_per_step(settings.frequency).is_some_and(|step| step <= 1.0) {
        let day = |time: &f64| (time / DAY as f64).floor();
        for rows in frame.time.chunk_by(|a, b| day(a) == day(b)) {
            let first = periods.last().map_or(0, |(rows, _)| rows.end);
            periods.push((first..first + rows.len(), day(&rows[0]).rem_euclid(7.0) as usize));
        }
    } else {
        let season = settings.seasons.first().copied().unwrap_or(1);
        periods.extend((0..frame.time.len()).map(|row| (row..row + 1, row % season)));
    }
    // The last day may have only begun.
    periods.pop();
    periods.split_off(periods.len().saturating_sub(ROWS_USED))
}

/// One series by period, in both of its possible roles.
struct Reading {
    series: usize,
    /// As a follower: its logarithm if it has one, less its seasonal shape.
    plain: Vec<f64>,
    /// As a driver: a line with two bends. The season stays in, so that a series with a weekly pattern explains
    /// little of one without.
    curve: Vec<[f64; CURVE]>,
    /// The spread of its steps over that without the seasonal shape.
    seasonality: f64,
    is_live: bool,
}

impl Reading {
    fn new(series: usize, rows: &[f64], periods: &[Period]) -> Self {
        let values: Vec<_> = periods.iter().map(|(period, _)| mean(observed(&rows[period.clone()]))).collect();
        let ordered = sorted(observed(&values));
        let is_positive = ordered.first().is_some_and(|&least| least > 0.0);
        let mut plain: Vec<_> = values.iter().map(|&value| if is_positive { value.ln() } else { value }).collect();
        let roughness = |values: &[f64]| {
            centre_and_spread(values.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| !step.is_nan())).1
        };
        let with_season = roughness(&plain);
        for phase in 0..=periods.iter().map(|(_, phase)| *phase).max().unwrap_or(0) {
            let places = || (0..periods.len()).filter(|&at| periods[at].1 == phase);
            let usual = mean(places().map(|at| plain[at]).filter(|value| !value.is_nan()));
            places().for_each(|at| plain[at] -= usual);
        }
        let [least, low, high, most] = [0.005, 0.33, 0.67, 0.995].map(|level| quantile(&ordered, level));
        let curve = |&value: &f64| match value.max(least).min(most) {
            _ if value.is_nan() => [f64::NAN; CURVE],
            value => [value - low, (low - value).max(0.0), (value - high).max(0.0)],
        };
        Self {
            series,
            curve: values.iter().map(curve).collect(),
            seasonality: with_season / roughness(&plain),
            is_live: ordered.len() * 10 >= values.len() * 9 && observed(&values[values.len() - 3..]).count() > 0,
            plain,
        }
    }

    /// What the driver's present value adds to both series' pasts, on each fold with the other one's fit.
    fn gains_from(&self, driver: &Self) -> [f64; 2] {
        let mut folds = [LeastSquares::new(TERMS), LeastSquares::new(TERMS)];
        for (row, own) in (3..).zip(self.plain.windows(4)) {
            let ([a, b, c], [d, e, f]) = (driver.curve[row - 1], driver.curve[row]);
            let terms = [1.0, own[0], own[1], own[2], driver.curve[row - 2][0], a, b, c, d, e, f];
            if !(own[3] + terms.iter().sum::<f64>()).is_nan() {
                folds[row / BLOCK_ROWS % 2].add(&terms, own[3]);
            }
        }
        [0, 1].map(|fold| {
            let (tested, mut fit) = (&folds[fold], folds[1 - fold].clone());
            let with = tested.error(&fit.solve());
            (TERMS - CURVE..TERMS).for_each(|term| fit.shrink(term, 0.0, 1e9 * fit.gram[term * (TERMS + 1)]));
            let floor = 1e-6 * tested.squares;
            let gain = ((tested.error(&fit.solve()) + floor) / (with + floor)).ln();
            if 3.0 * tested.count >= FEWEST_ROWS as f64 && gain.is_finite() { gain } else { 0.0 }
        })
    }
}
