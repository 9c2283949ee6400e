//! Version 1's second stage as today's. Its factors become the links' directions, and each series keeps its
//! correlation from step to step. Its network read other inputs, so it becomes one that corrects nothing.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::drift_v1::Drift;
use crate::inputs::Settings;
use crate::joint::Joint;
use crate::joint::links::{Group, Links, MOST_DIRECTIONS};
use crate::joint::persistence::{Persistence, TERMS};
use crate::joint::profile::Profile;

#[derive(Deserialize)]
pub struct Model {
    stages: Stages,
}

#[derive(Deserialize)]
struct Stages {
    default: Stage,
}

#[derive(Deserialize)]
struct Stage {
    latent: Latent,
}

#[derive(Deserialize)]
struct Latent {
    factors: Factors,
    /// Of the factors, then of each series' own part.
    persistence: Vec<f32>,
}

#[derive(Deserialize)]
struct Factors {
    loadings: Vec<Vec<f32>>,
}

/// `None` if the old stage is not whole. Its weights are to be zeros.
pub fn migrate(old: Model, settings: &Settings, drift: Option<Drift>) -> Option<Joint> {
    let count = settings.series.len();
    let Latent { factors: Factors { loadings }, persistence } = old.stages.default.latent;
    let is_whole = loadings.len() <= MOST_DIRECTIONS
        && loadings.iter().all(|factor| factor.len() == count && factor.iter().all(|loading| loading.abs() <= 1.0))
        && persistence.len() == loadings.len() + count
        && persistence.iter().all(|value| value.abs() < 1.0);
    if !is_whole {
        return None;
    }
    let (shared, own) = persistence.split_at(loadings.len());
    let own_variance =
        |series: usize| (1.0 - loadings.iter().map(|factor| factor[series].powi(2)).sum::<f32>()).max(1e-3);
    let groups =
        (0..count).map(|series| Group { members: vec![series], root: vec![own_variance(series).sqrt()] }).collect();
    let weights = |series: usize| {
        let from_factors: f32 =
            loadings.iter().zip(shared).map(|(factor, persistence)| factor[series].powi(2) * persistence).sum();
        std::array::from_fn::<_, TERMS, _>(|term| {
            if term == 0 { from_factors + own_variance(series) * own[series] } else { 0.0 }
        })
    };
    let widths = |drift: Drift| {
        let of_factors: Vec<_> =
            shared.iter().map(|&persistence| drift.variances(persistence, true, settings.horizon)).collect();
        let mut by_persistence = BTreeMap::new();
        let widths = |series: usize| {
            // Series of nearly the same persistence share one measurement.
            let key = (own[series].asin() * 20.0).round() as i32;
            let of_own =
                by_persistence.entry(key).or_insert_with(|| drift.variances(own[series], false, settings.horizon));
            let shared = |step: usize| {
                loadings
                    .iter()
                    .zip(&of_factors)
                    .map(|(factor, variances)| factor[series].powi(2) * variances[step])
                    .sum::<f32>()
            };
            (0..of_own.len()).map(|step| (shared(step) + own_variance(series) * of_own[step]).sqrt()).collect()
        };
        (0..count).map(widths).collect()
    };
    let links = Links::with_factors(groups, &loadings);
    Some(Joint {
        profiles: vec![Profile::default(); count + links.directions.len()],
        persistence: Persistence {
            series: (0..count).map(weights).collect(),
            widths: drift.map(widths).unwrap_or_default(),
            crowd: Default::default(),
            shares: vec![0.0; count],
        },
        links,
        ..Joint::default()
    })
}
