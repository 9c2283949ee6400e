//! From one group's scores to its values, in the table's own series.

use super::staged::Prepared;
use crate::diffusion::GROUP;
use crate::diffusion::lanes::Lanes;
use crate::inputs::Request;
use crate::joint::Joint;
use crate::joint::network::LARGEST_VALUE;
use crate::leads::Lead;
use crate::marginal::CellMap;
use crate::relations::Freedom;

pub struct Values<'a> {
    request: &'a Request<'a>,
    prepared: &'a Prepared,
    joint: &'a Joint,
    pub leads: &'a [Lead],
    /// For each lead, its effect on the first steps, which the history settles.
    known_effects: Vec<Vec<f64>>,
    freedoms: Vec<Freedom>,
}

impl<'a> Values<'a> {
    pub fn new(
        request: &'a Request<'a>,
        prepared: &'a Prepared,
        joint: &'a Joint,
        leads: &'a [Lead],
        freedoms: Vec<Freedom>,
    ) -> Self {
        let known = |lead: &Lead| {
            // The modelled series have late rows filled in, but hold only a follower's remainder.
            let follows = leads.iter().any(|other| other.follower == lead.leader);
            let frame = if follows { request.frame } else { &prepared.modelled.frame };
            lead.effects(&frame.series[lead.leader][..request.origin]).split_off(request.origin)
        };
        Self { request, prepared, joint, leads, known_effects: leads.iter().map(known).collect(), freedoms }
    }

    pub fn map(&self, series: usize, step: usize) -> &CellMap {
        &self.prepared.maps[series * self.request.steps + step]
    }

    /// Both are by step, then series. A given cell has the value that its score gives, and leads with the given one.
    pub fn of(&self, scores: &[Lanes], group: usize) -> Vec<[f64; GROUP]> {
        let count = self.freedoms.len();
        let own = |(cell, scores): (usize, &Lanes)| {
            let map = self.map(cell % count, cell / count);
            scores.clamp(-LARGEST_VALUE, LARGEST_VALUE).values().map(|score| map.value(score.into()))
        };
        let mut values: Vec<_> = scores.iter().enumerate().map(own).collect();
        if let Some(late) = &self.prepared.late {
            late.add_doubt(self.joint, group, &mut values);
        }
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
