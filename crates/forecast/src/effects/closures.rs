//! Values of a covariate at which a series is always zero, such as an "open" flag at 0.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::inputs::Settings;
use crate::inputs::frame::Frame;

/// Allows for the odd sale that is booked on a closed day.
const LEAST_ZERO_SHARE: f64 = 0.95;
/// The log of the odds against so many zeros by chance.
const LEAST_SURPRISE: f64 = 5.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Closure {
    pub covariate: usize,
    pub value: f64,
}

/// How many series were closed by something, of those that have met it.
#[derive(Clone, Copy, Default)]
pub struct Votes {
    closed: usize,
    cast: usize,
}

impl Votes {
    pub fn cast(&mut self, verdict: Option<bool>) {
        self.closed += usize::from(verdict == Some(true));
        self.cast += usize::from(verdict.is_some());
    }

    /// A series that has never met it goes with nearly all of those that have.
    pub fn settle(&self, verdict: Option<bool>) -> bool {
        verdict.unwrap_or(self.closed > 0 && 10 * self.closed >= 9 * self.cast)
    }
}

/// For each series. Only a covariate's lowest and highest values are tried.
pub fn find(settings: &Settings, frame: &Frame) -> Vec<Vec<Closure>> {
    let mut votes = BTreeMap::<_, Votes>::new();
    let mut verdicts = vec![Vec::new(); frame.series.len()];
    for (series, verdicts) in verdicts.iter_mut().enumerate() {
        for index in frame.covariates_of(series) {
            let covariate = &settings.covariates[index];
            let seen = covariate.seen.unwrap_or_default();
            let ends = [seen.range[0].min(seen.trusted[0]), seen.range[1].max(seen.trusted[1])];
            for value in ends {
                let (verdict, pool) =
                    (closes(&frame.series[series], frame.covariate(index), value), (covariate.role(), value.to_bits()));
                votes.entry(pool).or_default().cast(verdict);
                verdicts.push((Closure { covariate: index, value }, pool, verdict));
            }
        }
    }
    let settled = |verdicts: &Vec<(Closure, _, _)>| {
        verdicts.iter().filter(|(_, pool, verdict)| votes[pool].settle(*verdict)).map(|found| found.0).collect()
    };
    verdicts.iter().map(settled).collect()
}

/// `None` if the rows cannot tell.
fn closes(values: &[f64], covariate: &[f64], at: f64) -> Option<bool> {
    let (mut rows, mut zeros) = ([0.0; 2], [0.0; 2]);
    // Zeros before a launch have another cause.
    let live = values.iter().zip(covariate).skip_while(|(value, _)| **value == 0.0 || value.is_nan());
    for (&value, &level) in live.filter(|(value, _)| !value.is_nan()) {
        rows[usize::from(level == at)] += 1.0;
        zeros[usize::from(level == at)] += f64::from(value == 0.0);
    }
    if zeros[1] < LEAST_ZERO_SHARE * rows[1] {
        return Some(false);
    }
    let chance: f64 = (zeros[0] + 0.5) / (rows[0] + 1.0);
    // Demand that is merely rare without a promotion is not closed.
    let is_clear = -zeros[1] * chance.ln() > LEAST_SURPRISE && (chance < 0.5 || zeros[1] == rows[1]);
    is_clear.then_some(true)
}
