//! Fills the last rows of a column that is published late, by forecasting them with the other columns' values given.

use crate::diffusion::lanes::Lanes;
use crate::diffusion::{GROUP, Noise};
use crate::error::{Note, quoted_list};
use crate::inputs::Request;
use crate::joint::Joint;
use crate::joint::base::Base;
use crate::joint::conditioning::Condition;
use crate::joint::network::LARGEST_VALUE;
use crate::joint::persistence::echoes;
use crate::marginal::{self, CellMap, Marginals};
use crate::model::modelled::Modelled;

/// A series that has been silent for longer than this, and than the horizon, has ended.
const LONGEST_DELAY: usize = 31;
/// The share of a late series' variance that the others must explain for it to be filled.
const LEAST_EXPLAINED: f32 = 0.25;

pub struct Filled {
    names: Vec<String>,
    /// Each filled series, with the map and the expected score of its last row.
    series: Vec<(usize, CellMap, f32)>,
    rows: usize,
    conditions: Vec<Condition>,
    /// For each series.
    streams: Vec<Noise>,
}

/// Writes the likeliest values into `modelled`.
pub fn fill(request: &Request, modelled: &mut Modelled, scaling: &Marginals, joint: &Joint) -> Option<Filled> {
    let (count, origin) = (request.settings.series.len(), request.origin);
    let longest = LONGEST_DELAY.max(request.settings.horizon).min(origin / 4);
    let delay = |values: &[f64]| values.iter().rev().take(longest + 1).position(|value| !value.is_nan()).unwrap_or(0);
    let delays: Vec<_> = modelled.frame.series[..count].iter().map(|values| delay(values)).collect();
    let rows = delays.iter().copied().max().filter(|&rows| rows > 0 && count > 1)?;
    let first = origin - rows;
    let mut maps = marginal::predict(
        &Request { origin: first, steps: rows, ..request.about(&modelled.settings, &modelled.frame) },
        scaling,
    );

    joint.straighten(&mut maps, rows);

    let known = |cell: usize| {
        let (series, step) = (cell % count, cell / count);
        let (map, value) = (&maps[series * rows + step], modelled.frame.series[series][first + step]);
        let score = (map.score(value) as f32).clamp(-LARGEST_VALUE, LARGEST_VALUE);
        let is_telling = !value.is_nan()
            && score.is_finite()
            && !modelled.settings.series[series].constant
            && map.value(3.0) > map.value(-3.0);
        is_telling.then(|| (vec![(cell, 1.0)], Lanes::splat(score)))
    };
    let (conditions, scores): (Vec<_>, Vec<_>) = (0..rows * count).filter_map(known).unzip();
    let base = Base::new(&joint.links, &joint.persistence, rows);
    let expected = base.scores(base.shift(&conditions, scores, rows));
    // The draws that judge the links are the same for every seed, and for every part of a split forecast.
    let streams = |noise: Noise| {
        request.settings.series.iter().map(|series| noise.child(series.noise_key()).child(u32::MAX)).collect()
    };
    let mut filled =
        Filled { names: Vec::new(), series: Vec::new(), rows, conditions, streams: streams(Noise::new(0)) };
    let trials: Vec<_> = (0..4).map(|group| filled.draw(&base, group)).collect();
    filled.streams = streams(request.noise);

    for (series, &delay) in delays.iter().enumerate().filter(|(_, delay)| **delay > 0) {
        let last = (rows - 1) * count + series;
        let variance =
            |part: usize| trials.iter().map(|draws| (draws[part][last] * draws[part][last]).sum()).sum::<f32>();
        // With its own later rows given, less is left to explain. A walk's variance grows with the delay.
        let spreads = &base.spreads[series];
        if variance(1) < (1.0 - LEAST_EXPLAINED) * variance(0) * (spreads[delay - 1] / spreads[rows - 1]).powi(2) {
            let floor = if modelled.settings.series[series].non_negative { 0.0 } else { f64::MIN };
            for step in rows - delay..rows {
                let value =
                    maps[series * rows + step].value(expected[step * count + series].value(0).into()).max(floor);
                modelled.frame.series[series][first + step] =
                    if modelled.settings.series[series].whole { value.round() } else { value };
            }
            filled.names.push(request.settings.series[series].name.clone());
            filled.series.push((series, maps[series * rows + rows - 1], expected[last].value(0)));
        }
    }
    (!filled.series.is_empty()).then_some(filled)
}

impl Filled {
    /// Free scores for the filled rows, and the same once the known cells are held at zero.
    fn draw(&self, base: &Base, group: usize) -> [Vec<Lanes>; 2] {
        let sources = (0..self.rows as u32)
            .flat_map(|row| self.streams.iter().map(move |stream| Lanes::new(stream.child(row).normals(group))));
        let free = base.scores(sources.collect());
        let gaps = self.conditions.iter().map(|condition| Lanes::ZERO - free[condition[0].0]).collect();
        let held = base
            .scores(base.shift(&self.conditions, gaps, self.rows))
            .into_iter()
            .zip(&free)
            .map(|(change, &free)| free + change);
        let held = held.collect();
        [free, held]
    }

    /// The filled values are not known, so each path gets an error in the last of them, which lasts as a surprise would.
    pub fn add_doubt(&self, joint: &Joint, group: usize, values: &mut [[f64; GROUP]]) {
        let count = self.streams.len();
        let [_, errors] = self.draw(&Base::new(&joint.links, &joint.persistence, self.rows), group);
        for &(series, map, expected) in &self.series {
            let errors = errors[(self.rows - 1) * count + series]
                .values()
                .map(|error| map.value((expected + error).into()) - map.value(expected.into()));
            for (values, echo) in
                values[series..].iter_mut().step_by(count).zip(echoes(&joint.persistence.series[series]).skip(1))
            {
                values
                    .iter_mut()
                    .zip(errors)
                    .for_each(|(value, error)| *value += f64::from(echo.clamp(0.0, 1.0)) * error);
            }
        }
    }

    pub fn note(&self) -> Note {
        let message = format!(
            "The latest values of {} are missing, and were estimated from the series that move with them.",
            quoted_list(&self.names)
        );
        Note::new("late-column", message).about(&self.names)
    }
}
