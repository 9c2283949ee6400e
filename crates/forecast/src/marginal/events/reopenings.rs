//! What is sold for part of each year moves on unseen while it is closed, so each season has a level of its own.
//! The seasons' log growths are a drift plus each one's departure, of a size that the seasons themselves tell.

use std::ops::Range;

use super::stops::{Stop, recurrence};
use super::timeline::Timeline;
use crate::statistics::mean;

/// Across a shorter closure, the level's ordinary moves account for the change.
const LEAST_DAYS_CLOSED: f64 = 100.0;
/// The prior: the standard deviation of the drift, and the equally likely ones of a season's departure from it.
const DRIFT: f64 = 0.2;
const DEPARTURES: [f64; 4] = [0.02, 0.06, 0.18, 0.5];
/// The weight of a season, over that of the next.
const KEPT: f64 = 0.8;
/// The rest of a growth's variance is put down to noise that lasts and to one-off shifts, which do not come again.
const SHARE_THAT_RECURS: f64 = 0.4;

/// A log ratio of two seasons' levels.
#[derive(Clone, Copy, Default)]
pub struct Growth {
    pub size: f64,
    pub variance: f64,
}

#[derive(Default)]
pub struct Reopenings {
    /// Each season's first row, and the gain that brings the earlier rows to its level.
    pub gains: Vec<(usize, f64)>,
    next: Growth,
    /// A row in the closure before the latest season, and the rows in a year.
    turn: Option<(usize, usize)>,
}

/// A season, set against the same dates a year earlier.
struct Comparison {
    first_row: usize,
    growth: f64,
    pairs: f64,
    /// The sum of the squared differences that the growth leaves, as shares of the level.
    misses: f64,
}

/// The long stops that recur, and that the series has traded on both sides of.
pub fn closed_seasons(values: &[f64], stops: &[Stop], timeline: &Timeline) -> Vec<Range<usize>> {
    let lengths = timeline.rows_in(LEAST_DAYS_CLOSED)..timeline.rows_in(365.0);
    let has_sales = |values: &[f64]| values.iter().any(|&value| value > 0.0);
    let is_seasonal = |rows: &Range<usize>| {
        lengths.contains(&rows.len())
            && has_sales(&values[..rows.start])
            && has_sales(&values[rows.end..])
            && recurrence(rows, values, timeline) > 0.1
    };
    stops.iter().map(|stop| stop.rows.clone()).filter(is_seasonal).collect()
}

impl Comparison {
    fn new(trading: &[f64], rows: Range<usize>, timeline: &Timeline) -> Option<Self> {
        let pair = |row: usize| Some([trading[row], trading[timeline.in_other_year(row, -1)?]]);
        let pairs: Vec<_> = rows.clone().filter_map(pair).filter(|[now, then]| !(now + then).is_nan()).collect();
        let [now, then] = [0, 1].map(|year| mean(pairs.iter().map(|pair| pair[year])));
        (now > 0.0 && then > 0.0).then(|| Self {
            first_row: rows.start,
            growth: (now / then).ln(),
            pairs: pairs.len() as f64,
            misses: pairs.iter().map(|pair| (pair[0] / now - pair[1] / then).powi(2)).sum(),
        })
    }
}

impl Reopenings {
    /// `trading` is missing in the stops.
    pub fn find(trading: &[f64], closures: &[Range<usize>], timeline: &Timeline) -> Self {
        let ends = closures.iter().skip(1).map(|rows| rows.start).chain([trading.len()]);
        let spans = closures.iter().zip(ends).map(|(closure, end)| closure.end..end);
        let seasons: Vec<_> = spans.filter_map(|rows| Comparison::new(trading, rows, timeline)).collect();
        let Some(latest) = closures.last().filter(|_| !seasons.is_empty()) else { return Self::default() };
        // One imagined pair stands in where each season has a single row.
        let noise = seasons.iter().fold(0.02, |sum, season| sum + season.misses)
            / seasons.iter().fold(1.0, |sum, season| sum + season.pairs - 1.0);
        let growths: Vec<_> =
            seasons.iter().map(|season| Growth { size: season.growth, variance: noise / season.pairs }).collect();
        let next = predicted(&growths);
        let shrunk = |own: &Growth| next.size + (own.size - next.size) * next.variance / (next.variance + own.variance);
        Self {
            gains: seasons.iter().zip(&growths).map(|(season, own)| (season.first_row, shrunk(own).exp())).collect(),
            // Halfway between growing by the same share again and by the same amount.
            next: Growth { size: next.size - 0.5 * next.size.powi(2).min(next.size.abs()), ..next },
            turn: Some((latest.end - timeline.rows_in(LEAST_DAYS_CLOSED / 2.0), timeline.rows_in(365.0))),
        }
    }

    /// From the latest season to that of a later row.
    pub fn growth_to(&self, row: usize) -> Growth {
        let seasons = self.turn.map_or(0, |(turn, year)| (row - turn) / year) as f64;
        // A drift that a few seasons showed is not followed for many more.
        let followed = (1.0 - KEPT.powf(seasons)) / (1.0 - KEPT);
        Growth { size: self.next.size * followed, variance: self.next.variance * followed }
    }
}

/// The next growth, by a Kalman filter of the drift under each size of departure.
fn predicted(growths: &[Growth]) -> Growth {
    let under = |departure: f64| {
        let (mut drift, mut log_likelihood) = (Growth { size: 0.0, variance: DRIFT * DRIFT }, 0.0);
        for growth in growths {
            let (miss, variance) = (growth.size - drift.size, drift.variance + departure * departure + growth.variance);
            log_likelihood = KEPT * log_likelihood - 0.5 * (variance.ln() + miss * miss / variance);
            let gain = drift.variance / variance;
            drift = Growth { size: drift.size + gain * miss, variance: drift.variance * (1.0 - gain) / KEPT };
        }
        (log_likelihood.max(-500.0).exp(), Growth { variance: drift.variance + departure * departure, ..drift })
    };
    let readings = DEPARTURES.map(under);
    let average = |figure: &dyn Fn(&Growth) -> f64| {
        mean(readings.iter().map(|(weight, growth)| weight * figure(growth))) / mean(readings.iter().map(|one| one.0))
    };
    let size = average(&|growth| growth.size);
    // Of the logs, since an average of variances would be ruled by the widest reading, however unlikely.
    let variance = average(&|growth| (growth.variance + (growth.size - size).powi(2)).ln()).exp();
    Growth { size, variance: SHARE_THAT_RECURS * variance }
}
