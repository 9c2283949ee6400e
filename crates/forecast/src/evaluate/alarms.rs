//! The paper's alarm rule: outside the interval for a set duration.

use std::ops::Range;

use serde::Serialize;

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
}

#[derive(Clone, Debug, Serialize)]
pub struct Alarm {
    pub series: String,
    pub start: f64,
    pub end: f64,
    pub severity: f64,
    pub time: Vec<f64>,
    pub observed: Vec<f64>,
    pub lower: Vec<f64>,
    pub median: Vec<f64>,
    pub upper: Vec<f64>,
}

/// The unbroken runs outside the interval. A missing value neither breaks a run nor counts towards it.
pub fn runs(checks: &[Check]) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut is_open = false;
    for (step, check) in checks.iter().enumerate().filter(|(_, check)| !check.observed.is_nan()) {
        let outside = check.excess() > 0.0;
        match runs.last_mut() {
            Some(run) if outside && is_open => run.end = step + 1,
            _ if outside => runs.push(step..step + 1),
            _ => {}
        }
        is_open = outside;
    }
    runs
}

/// Runs of at least `min_duration`, merged where no more than that lies between them.
pub fn alarms(series: &str, time: &[f64], checks: &[Check], min_duration: usize) -> Vec<Alarm> {
    let lasts =
        |run: &Range<usize>| checks[run.clone()].iter().filter(|check| check.excess() > 0.0).count() >= min_duration;
    let mut spans: Vec<Range<usize>> = Vec::new();
    for run in runs(checks).into_iter().filter(lasts) {
        match spans.last_mut() {
            Some(span) if run.start - span.end <= min_duration => span.end = run.end,
            _ => spans.push(run),
        }
    }
    let alarm = |span: Range<usize>| {
        let each = |part: fn(&Check) -> f64| checks[span.clone()].iter().map(part).collect::<Vec<_>>();
        Alarm {
            series: series.into(),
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
    spans.into_iter().map(alarm).collect()
}
