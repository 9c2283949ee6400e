//! Series that never fall, such as a meter: how they are found, and how their paths are kept from falling.

use super::changes;
use super::evidence::{LEAST_GAPS, Tail, threshold};
use crate::statistics::{observed, quantile, sorted};

const LEAST_RISES: usize = 5;
/// A series that is no likelier than this to fall at a step loses little by being held, whatever the reason.
const NEGLIGIBLE_CHANCE: f64 = 0.01;
/// A last rise of this many times the largest before it may be a typing error.
const SUSPECT_RISE: f64 = 5.0;

pub fn find(series: &[Vec<f64>]) -> Vec<usize> {
    let tail = |at: usize| {
        let rises = changes(&series[at]).map(|rise| (rise >= 0.0).then_some(rise)).collect::<Option<Vec<_>>>()?;
        let is_telling = rises.len() >= LEAST_GAPS && rises.iter().filter(|&&rise| rise > 0.0).count() >= LEAST_RISES;
        is_telling.then(|| (at, Tail::new(&rises)))
    };
    let tails: Vec<_> = (0..series.len()).filter_map(tail).collect();
    let needed = threshold(tails.iter().map(|(_, tail)| tail.missed_crossings()), series.len());
    let is_counter = |tail: &Tail| tail.missed_crossings() >= needed || tail.chance_of_crossing() <= NEGLIGIBLE_CHANCE;
    tails.into_iter().filter(|(_, tail)| is_counter(tail)).map(|(at, _)| at).collect()
}

/// Where a counter's paths start from.
pub struct Counter {
    /// The last reading that can be trusted.
    pub floor: f64,
    pub usual_rise: f64,
}

impl Counter {
    pub fn new(history: &[f64]) -> Self {
        let mut rises: Vec<_> = changes(history).collect();
        let (last, last_rise) = (observed(history).last().unwrap_or(f64::MIN), rises.pop().unwrap_or(0.0));
        let rises = sorted(rises);
        let is_suspect = last_rise > SUSPECT_RISE * quantile(&rises, 1.0);
        Self { floor: if is_suspect { last - last_rise } else { last }, usual_rise: quantile(&rises, 0.5).max(0.0) }
    }
}
