//! The paper's alarm rule: outside the interval for a set duration.

use std::ops::Range;

use serde::Serialize;

/// A step at an alarm's edge is there by chance if its excess is below one half-width and this share of the peak's.
const FAINT_EDGE: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    High,
    Low,
}

/// One step of one series, and the interval that was forecast for it.
#[derive(Clone, Copy)]
pub struct Check {
    pub observed: f64,
    pub lower: f64,
    pub median: f64,
    pub upper: f64,
    /// The least half-width, so that an interval of no width gives a finite severity.
    pub resolution: f64,
}

impl Check {
    pub const UNKNOWN: Self =
        Self { observed: f64::NAN, lower: f64::NAN, median: f64::NAN, upper: f64::NAN, resolution: 1.0 };

    /// The distance beyond the interval, in half-widths. Zero inside it, and for a missing value.
    pub fn excess(&self) -> f64 {
        let distance = (self.lower - self.observed).max(self.observed - self.upper).max(0.0);
        distance / (0.5 * (self.upper - self.lower)).max(self.resolution)
    }

    pub fn direction(&self) -> Option<Direction> {
        let side = if self.observed > self.upper { Direction::High } else { Direction::Low };
        (self.excess() > 0.0).then_some(side)
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Alarm {
    pub series: String,
    pub direction: Direction,
    pub start: f64,
    pub end: f64,
    pub severity: f64,
    pub time: Vec<f64>,
    pub observed: Vec<f64>,
    pub lower: Vec<f64>,
    pub median: Vec<f64>,
    pub upper: Vec<f64>,
}

/// Steps that had no value, and so went unchecked.
#[derive(Clone, Debug, Serialize)]
pub struct Gap {
    pub series: String,
    pub start: f64,
    pub end: f64,
}

/// Steps in a row on one side of the interval.
pub struct Run {
    pub direction: Direction,
    pub steps: Range<usize>,
}

/// The runs of at least `min_duration`. Fewer missing values than that neither break a run nor count towards it.
pub fn runs(checks: &[Check], min_duration: usize) -> Vec<Run> {
    let known: Vec<_> = (0..checks.len()).filter(|&step| !checks[step].observed.is_nan()).collect();
    let run = |mut steps: &[usize]| {
        let direction = checks[steps[0]].direction().filter(|_| steps.len() >= min_duration)?;
        let excess = |step: &usize| checks[*step].excess();
        let faint = (FAINT_EDGE * steps.iter().map(excess).fold(0.0, f64::max)).min(1.0);
        while steps.len() > min_duration.max(1) {
            let (first, last) = (excess(&steps[0]), excess(&steps[steps.len() - 1]));
            if first.min(last) >= faint {
                break;
            }
            steps = if first < last { &steps[1..] } else { &steps[..steps.len() - 1] };
        }
        Some(Run { direction, steps: steps[0]..steps[steps.len() - 1] + 1 })
    };
    let continues = |&a: &usize, &b: &usize| b - a <= min_duration && checks[a].direction() == checks[b].direction();
    known.chunk_by(continues).filter_map(run).collect()
}

pub fn gaps(series: &str, time: &[f64], values: &[f64], min_duration: usize) -> Vec<Gap> {
    let blank: Vec<_> = (0..values.len()).filter(|&step| values[step].is_nan()).collect();
    let gap = |steps: &[usize]| Gap { series: series.into(), start: time[steps[0]], end: time[steps[steps.len() - 1]] };
    blank.chunk_by(|a, b| b - a == 1).filter(|steps| steps.len() >= min_duration).map(gap).collect()
}

pub fn alarms(series: &str, time: &[f64], checks: &[Check], min_duration: usize) -> Vec<Alarm> {
    let alarm = |Run { direction, steps: span }| {
        let each = |part: fn(&Check) -> f64| checks[span.clone()].iter().map(part).collect::<Vec<_>>();
        Alarm {
            series: series.into(),
            direction,
            start: time[span.start],
            end: time[span.end - 1],
            severity: each(Check::excess).iter().sum(),
            time: time[span.clone()].to_vec(),
            observed: each(|check| check.observed),
            lower: each(|check| check.lower),
            median: each(|check| check.median),
            upper: each(|check| check.upper),
        }
    };
    runs(checks, min_duration).into_iter().map(alarm).collect()
}
