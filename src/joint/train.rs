//! Fits the normal base to the first stage's held-out scores, and trains the score network on what it leaves.

use super::Joint;
use super::examples::{Examples, Observations};
use super::links::Links;
use super::links::factors::combine;
use super::network::JointNetwork;
use super::persistence::Persistence;
use super::profile::{self, Profile};
use crate::compute::{Job, Rng};
use crate::diffusion::matching::largest_distance;
use crate::error::Result;
use crate::inputs::Settings;
use crate::inputs::frame::Frame;
use crate::inputs::sde::set_top_sigma;
use crate::marginal::Windows;
use crate::nn::optimiser::optimise;
use crate::nn::schedule::{Patience, Schedule};
use crate::nn::stack;
use crate::options::FitOptions;
use crate::statistics::related::{beyond_chance, most_related, unit_length};
use crate::statistics::{centre_and_spread, observed};

const PAIRS_REPORTED: usize = 10;
/// Most tables have little for the network to learn, and stop after a few hundred steps.
const MOST_STEPS: usize = 3000;
const PATIENCE: Patience = Patience { steps: 200, gain: 0.003 };
const LONG_PATIENCE: Patience = Patience { steps: 1000, ..PATIENCE };

pub async fn train(
    settings: &mut Settings,
    frame: &Frame,
    mut windows: Windows,
    options: &FitOptions,
    rng: &mut Rng,
    job: &Job<'_>,
) -> Result<Joint> {
    let (count, rows) = (settings.series.len(), windows.distinct_rows);
    let states: Vec<_> = frame.series[..count].iter().map(|values| profile::states(values)).collect();
    // The first stage keeps the say on centre and spread, except where paths must land on a state.
    let standardise = |column: &mut [f64], series: usize| {
        let (centre, spread) = if states[series].is_empty() { centre_and_spread(observed(column)) } else { (0.0, 1.0) };
        column.iter_mut().for_each(|value| *value = (*value - centre) / spread);
        spread as f32
    };
    windows.columns.truncate(count);
    let spreads: Vec<_> =
        windows.columns.iter_mut().enumerate().map(|(series, column)| standardise(column, series)).collect();
    let (persistence, mut unrolled) = Persistence::fit(&windows.columns, &windows.spans, rows);
    unrolled.iter_mut().enumerate().for_each(|(series, unrolled)| _ = standardise(&mut unrolled.surprises, series));

    let columns: Vec<_> = unrolled.iter().map(|series| unit_length(series.surprises.iter().copied())).collect();
    let links = Links::fit(&columns, rows);
    let known = |value: &f64| if value.is_nan() { 0.0 } else { *value as f32 };
    let mut surprises: Vec<Vec<_>> =
        unrolled.iter().map(|series| series.surprises.iter().map(known).collect()).collect();
    let mut sources = links.unmix(&surprises);
    let series = surprises.iter().zip(profile::neighbours(&sources, rows)).zip(states);
    let mut profiles: Vec<_> =
        series.map(|((surprises, neighbours), states)| Profile::of(surprises, neighbours, states)).collect();
    // Its safety margin would blur a tight bond, so there the network learns the true spread.
    for series in (0..count).filter(|&series| profiles[series].is_tightly_bound()) {
        surprises[series].iter_mut().chain(&mut sources[series]).for_each(|value| *value *= spreads[series]);
    }
    for direction in &links.directions {
        let along = combine(&sources[..count], &direction.weights);
        profiles.push(Profile::of(&along, Vec::new(), Vec::new()));
        sources.push(along);
    }
    set_top_sigma(&mut settings.sde, options, || largest_distance(&sources.concat(), 1))?;

    let mut joint = Joint { links, persistence, profiles, strongest: strongest(&columns, rows), weights: Vec::new() };
    let network = JointNetwork::new(settings);
    let seen = Observations {
        joint: &joint,
        windows: &windows,
        unrolled: &unrolled,
        surprises: &surprises,
        sources: &sources,
    };
    let examples = Examples::new(seen, &network, &settings.sde, rng);
    let schedule = Schedule {
        stage: "train-score",
        // Few rows cannot support many steps.
        steps: (4 * rows).clamp(200, MOST_STEPS),
        peak_rate: 0.01,
        warm_up: 0.01,
        weight_decay: 0.03,
        patience: Some(if joint.profiles.iter().any(Profile::is_sharp) { LONG_PATIENCE } else { PATIENCE }),
    };
    let schedule = schedule.with_options(options.training);
    let weights = match network.encoder {
        _ if examples.is_empty() => network.layout.initial_weights(rng),
        Some(_) => optimise(&network.layout, &examples, &schedule, rng, job).await?,
        None => stack::train(&network.layout, &examples, &schedule, rng, job).await?,
    };
    joint.weights = weights;
    Ok(joint)
}

fn strongest(columns: &[Vec<f32>], rows: usize) -> Vec<(usize, usize, f32)> {
    let least = beyond_chance(columns.len() * columns.len() / 2, rows).max(0.3);
    let related = most_related(columns, 2, least).into_iter().enumerate();
    let mut pairs: Vec<_> =
        related.flat_map(|(a, list)| list.into_iter().map(move |(b, link)| (a.min(b), a.max(b), link))).collect();
    pairs.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()).then((a.0, a.1).cmp(&(b.0, b.1))));
    pairs.dedup();
    pairs.truncate(PAIRS_REPORTED);
    pairs
}
