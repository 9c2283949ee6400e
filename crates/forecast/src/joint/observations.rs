//! Takes the held-out scores apart: first what lasts from step to step, then what the series share.

use super::Joint;
use super::links::Links;
use super::links::factors::combine;
use super::persistence::{Persistence, Unrolled};
use super::profile::{self, Profile};
use crate::marginal::Windows;
use crate::statistics::related::{beyond_chance, most_related, unit_length};
use crate::statistics::{centre_and_spread, observed, rank};

const PAIRS_REPORTED: usize = 10;

/// Every column is by held-out cell, with zero for an unknown value.
pub struct Observations {
    /// All but the network's weights.
    pub joint: Joint,
    pub unrolled: Vec<Unrolled>,
    pub surprises: Vec<Vec<f32>>,
    /// For each series, then each direction.
    pub sources: Vec<Vec<f32>>,
}

impl Observations {
    /// `profiles` has what is already known of each series.
    pub fn new(windows: &Windows, mut profiles: Vec<Profile>) -> Self {
        let (count, rows) = (profiles.len(), windows.distinct_rows);
        // The first stage keeps the say on centre and spread.
        let standardised = |column: &Vec<f64>| {
            let (centre, spread) = centre_and_spread(observed(column));
            column.iter().map(|value| (value - centre) / spread).collect::<Vec<_>>()
        };
        let scores: Vec<_> = windows.columns[..count].iter().map(standardised).collect();
        let (persistence, unrolled) = Persistence::fit(&scores, &windows.spans, rows);
        let surprises: Vec<_> = unrolled.iter().map(|series| standardised(&series.surprises)).collect();

        let columns: Vec<_> = surprises.iter().map(|column| unit_length(column.iter().copied())).collect();
        let links = Links::fit(&columns, rows);
        let known = |value: f64| if value.is_nan() { 0.0 } else { value as f32 };
        let surprises: Vec<Vec<_>> =
            surprises.into_iter().map(|column| column.into_iter().map(known).collect()).collect();
        let mut sources = links.unmix(&surprises);
        for ((profile, surprises), neighbours) in
            profiles.iter_mut().zip(&surprises).zip(profile::neighbours(&sources, rows))
        {
            profile.neighbours = neighbours;
            profile.measure(surprises, rows);
        }
        for direction in &links.directions {
            let (along, mut profile) = (combine(&sources[..count], &direction.weights), Profile::default());
            profile.measure(&along, rows);
            profiles.push(profile);
            sources.push(along);
        }
        let joint = Joint { links, persistence, profiles, strongest: strongest(&columns, rows), weights: Vec::new() };
        Self { joint, unrolled, surprises, sources }
    }
}

fn strongest(columns: &[Vec<f32>], rows: usize) -> Vec<(usize, usize, f32)> {
    let least = beyond_chance(columns.len() * columns.len() / 2, rows).max(0.3);
    let related = most_related(columns, 2, least).into_iter().enumerate();
    let mut pairs: Vec<_> =
        related.flat_map(|(a, list)| list.into_iter().map(move |(b, link)| (a.min(b), a.max(b), link))).collect();
    rank(&mut pairs, |&(a, b, _)| (a * columns.len() + b) as f64);
    rank(&mut pairs, |pair| -f64::from(pair.2.abs()));
    pairs.dedup();
    pairs.truncate(PAIRS_REPORTED);
    pairs
}
