//! What a model knows of each covariate: whose it is, and which of its values have been seen.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::statistics::{centre_and_spread, mean, observed, quantile, sorted};
use crate::table::Column;

/// Joins an item's ID to the name of one of its columns, as the reader does for a long table.
pub const SEPARATOR: &str = " / ";
/// So that one stray value cannot swamp a network.
pub const LARGEST_STANDARDISED: f64 = 30.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Covariate {
    pub name: String,
    pub centre: f64,
    pub spread: f64,
    /// Whether it is named `ID / …` and belongs to the series named `ID / …` alone.
    #[serde(default)]
    pub own: bool,
    /// `None` in a model from format version 1.
    #[serde(default)]
    pub seen: Option<Seen>,
}

/// A summary of a covariate's training values.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Seen {
    pub range: [f64; 2],
    /// The median.
    pub usual: f64,
    /// Where its effect is taken at face value: the range without stray values, and with what other items have seen.
    pub trusted: [f64; 2],
    /// How far beyond that the effect can still grow.
    pub reach: f64,
    /// How often it changed.
    pub moves: usize,
    /// Whether it took enough values for its effect to bend.
    pub graded: bool,
}

impl Covariate {
    pub fn describe(column: &Column, own: bool) -> Self {
        let (centre, spread) = centre_and_spread(observed(&column.values));
        Self { name: column.name.clone(), centre, spread, own, seen: Some(Seen::new(&column.values, spread)) }
    }

    /// A network knows nothing of values that it has not seen, so it gets the nearest that it has.
    pub fn standardise(&self, value: f64) -> f32 {
        let value = self.seen.map_or(value, |seen| value.max(seen.trusted[0]).min(seen.trusted[1]));
        ((value - self.centre) / self.spread).clamp(-LARGEST_STANDARDISED, LARGEST_STANDARDISED) as f32
    }

    pub fn usual(&self) -> f64 {
        self.seen.map_or(self.centre, |seen| seen.usual)
    }

    /// The ID of the item that it belongs to.
    pub fn item(&self) -> Option<&str> {
        self.name.rsplit_once(SEPARATOR).filter(|_| self.own).map(|(item, _)| item)
    }

    /// Its name without the item's ID.
    pub fn role(&self) -> &str {
        self.item().map_or(&self.name, |item| &self.name[item.len() + SEPARATOR.len()..])
    }
}

/// Every ID that a column's name could start with: `a` and `a / b` for `a / b / sales`.
pub fn items_in(name: &str) -> impl Iterator<Item = &str> {
    name.match_indices(SEPARATOR).map(|(end, _)| &name[..end])
}

/// Whether values change, and yet all but repeat themselves after so many rows.
pub fn repeats(values: &[f64], period: usize) -> bool {
    let change = |lag: usize| mean(values.iter().zip(values.iter().skip(lag)).map(|(a, b)| (a - b).abs()));
    change(period) < 0.1 * change(1)
}

impl Seen {
    fn new(values: &[f64], spread: f64) -> Self {
        let ordered = sorted(observed(values));
        let [least, low, usual, high, most] = [0.0, 0.01, 0.5, 0.99, 1.0].map(|level| quantile(&ordered, level));
        let graded = ordered.chunk_by(|a, b| a == b).count() >= 4;
        let margin = if graded && high > low { 0.5 * (high - low) } else { f64::INFINITY };
        let trusted = [least.max(low - margin), most.min(high + margin)];
        Self {
            range: [least, most],
            usual,
            trusted,
            reach: (3.0 * spread).min(trusted[1] - trusted[0]),
            moves: observed(values).zip(observed(values).skip(1)).filter(|(a, b)| a != b).count(),
            graded,
        }
    }
}

/// Lets each item trust the moves that a typical item has seen in its covariate of the same name: as shares of the
/// usual value if all are positive, as prices are, and as they stand if not, as for flags.
pub fn share_ranges(covariates: &mut [Covariate]) {
    let mut roles = HashMap::<String, Vec<usize>>::new();
    for (index, covariate) in covariates.iter().enumerate().filter(|(_, covariate)| covariate.own) {
        roles.entry(covariate.role().into()).or_default().push(index);
    }
    for members in roles.values() {
        let all: Vec<_> = members.iter().filter_map(|&index| covariates[index].seen).collect();
        let is_relative = all.iter().filter(|seen| seen.moves > 0).all(|seen| seen.trusted[0] > 0.0);
        let unit = |seen: &Seen| if is_relative { seen.usual } else { 1.0 };
        let typical = |level: f64, figure: fn(&Seen) -> f64| {
            quantile(&sorted(all.iter().filter(|seen| seen.moves > 0).map(|seen| figure(seen) / unit(seen))), level)
        };
        let (low, high) = (typical(0.25, |seen| seen.trusted[0]), typical(0.75, |seen| seen.trusted[1]));
        let reach = typical(0.5, |seen| seen.reach);
        for &index in members {
            let Some(seen) = &mut covariates[index].seen else { continue };
            seen.trusted = [seen.trusted[0].min(low * unit(seen)), seen.trusted[1].max(high * unit(seen))];
            seen.reach = seen.reach.max(reach * unit(seen));
        }
    }
}
