//! From one group's scores to its values, in the table's own series.

use super::replan::Replan;
use super::staged::Prepared;
use crate::diffusion::GROUP;
use crate::diffusion::lanes::Lanes;
use crate::inputs::Request;
use crate::joint::Joint;
use crate::joint::network::LARGEST_VALUE;
use crate::leads::{Driver, Lead};
use crate::marginal::CellMap;
use crate::model::Staged;
use crate::relations::Freedom;

pub struct Values<'a> {
    request: &'a Request<'a>,
    prepared: &'a Prepared,
    joint: &'a Joint,
    pub leads: &'a [Lead],
    /// For each lead, its effect on the first steps, which the history settles.
    known_effects: Vec<Vec<f64>>,
    pub drivers: &'a [Driver],
    replan: Replan<'a>,
    freedoms: Vec<Freedom>,
}

/// A driver's future as a covariate: the given values, and elsewhere the drawn ones. Empty if it has no history.
pub fn plan(request: &Request, series: usize, freedom: Freedom, drawn: impl Fn(usize) -> f64) -> Vec<f64> {
    let shown = |value: f64| freedom.nearest(if freedom.whole { value.round() } else { value });
    let value = |step: usize| request.given.at(series, step).unwrap_or_else(|| shown(drawn(step)));
    (0..request.steps).filter(|_| !freedom.min.is_nan()).map(value).collect()
}

impl<'a> Values<'a> {
    pub fn new(request: &'a Request<'a>, prepared: &'a Prepared, staged: &'a Staged, freedoms: Vec<Freedom>) -> Self {
        let Staged { scaling, joint, leads, drivers, .. } = staged;
        let known = |lead: &Lead| {
            // The modelled series have late rows filled in, but hold only a follower's remainder.
            let follows = leads.iter().any(|other| other.follower == lead.leader);
            let frame = if follows { request.frame } else { &prepared.modelled.frame };
            lead.effects(&frame.series[lead.leader][..request.origin]).split_off(request.origin)
        };
        let (modelled, rows) = (&prepared.modelled, request.origin..request.origin + request.steps);
        let open: Vec<_> = (request.settings.covariates.len()..modelled.settings.covariates.len()).collect();
        let replan = Replan::new(&scaling.effects, &modelled.settings, &modelled.frame, rows, &open);
        Self {
            request,
            prepared,
            joint,
            leads,
            known_effects: leads.iter().map(known).collect(),
            drivers,
            replan,
            freedoms,
        }
    }

    /// Takes each path's followers from their drivers' median future to the path's own.
    fn drive(&self, values: &mut [[f64; GROUP]]) {
        let (count, first) = (self.freedoms.len(), self.request.settings.covariates.len());
        for path in (0..GROUP).filter(|_| !self.drivers.is_empty()) {
            let own = |&Driver { series, .. }: &Driver| {
                plan(self.request, series, self.freedoms[series], |step| values[step * count + series][path])
            };
            for (series, changes) in self.replan.changes((first..).zip(self.drivers.iter().map(own))) {
                let cells = values[series..].iter_mut().step_by(count).zip(changes);
                cells.for_each(|(cell, change)| cell[path] = change.apply(cell[path]));
            }
        }
    }

    /// How far each cell moves for one deviation of a driver, at all steps alike.
    pub fn slopes_in(&self, driver: &Driver) -> Vec<f64> {
        let count = self.freedoms.len();
        let mut values: Vec<_> = (0..self.request.steps * count)
            .map(|cell| [self.map(cell % count, cell / count).value(0.0); GROUP])
            .collect();
        for (step, cell) in values[driver.series..].iter_mut().step_by(count).enumerate() {
            cell[..2].copy_from_slice(&[-1.0, 1.0].map(|score| self.map(driver.series, step).value(score)));
        }
        self.drive(&mut values);
        values.iter().map(|paths| 0.5 * (paths[1] - paths[0])).collect()
    }

    pub fn map(&self, series: usize, step: usize) -> &CellMap {
        &self.prepared.maps[series * self.request.steps + step]
    }

    /// Each path's draw among the readings of a series' history. Steps of the golden ratio spread any number evenly.
    fn draws(&self, series: usize, group: usize) -> [f32; GROUP] {
        let Request { settings, noise, given, steps, .. } = self.request;
        let key = self.map(series, 0).rivals.since.unwrap_or_else(|| settings.series[series].noise_key());
        let start = noise.child(key).child(u32::MAX - 1).key();
        // A given sale rules out the readings in which the series is stopped then.
        let sales = (0..*steps).filter(|&step| given.at(series, step).is_some_and(|value| value > 0.0));
        let least =
            sales.map(|step| self.map(series, step).rivals.stopped).filter(|&chance| chance < 1.0).fold(0.0, f32::max);
        std::array::from_fn(|path| {
            let turn = start.wrapping_add(((group * GROUP + path) as u32).wrapping_mul(0x9e37_79b9));
            least + (1.0 - least) * ((turn >> 16) as f32 + 0.5) / 65_536.0
        })
    }

    /// Both are by step, then series. A given cell has the value that its score gives, and leads with the given one.
    pub fn of(&self, scores: &[Lanes], group: usize) -> Vec<[f64; GROUP]> {
        let count = self.freedoms.len();
        let draws: Vec<_> = (0..count).map(|series| self.draws(series, group)).collect();
        let own = |(cell, scores): (usize, &Lanes)| {
            let (map, scores) = (self.map(cell % count, cell / count), scores.clamp(-LARGEST_VALUE, LARGEST_VALUE));
            std::array::from_fn::<_, GROUP, _>(|path| {
                map.value_for(scores.value(path).into(), draws[cell % count][path])
            })
        };
        let mut values: Vec<_> = scores.iter().enumerate().map(own).collect();
        if let Some(late) = &self.prepared.late {
            late.add_doubt(self.joint, group, &mut values);
        }
        self.drive(&mut values);
        let mut effects = vec![[0.0; GROUP]; self.leads.len()];
        for step in 0..scores.len() / count {
            for ((lead, known), effects) in self.leads.iter().zip(&self.known_effects).zip(&mut effects) {
                match step.checked_sub(lead.lag) {
                    None => effects.fill(known[step]),
                    Some(earlier) => {
                        let given = self.request.given.at(lead.leader, earlier);
                        for (effect, &value) in effects.iter_mut().zip(&values[earlier * count + lead.leader]) {
                            *effect =
                                lead.next_effect(*effect, given.unwrap_or(self.freedoms[lead.leader].nearest(value)));
                        }
                    }
                }
                values[step * count + lead.follower]
                    .iter_mut()
                    .zip(*effects)
                    .for_each(|(value, effect)| *value += effect);
            }
        }
        values
    }
}
