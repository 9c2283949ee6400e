//! Turns given values into conditions on the scores, and takes the default model's paths through them.

use std::ops::Range;

use super::values::Values;
use crate::compute::Job;
use crate::diffusion::lanes::Lanes;
use crate::error::{Note, Result, quoted_list};
use crate::inputs::Request;
use crate::joint::conditioning::Condition;
use crate::joint::network::LARGEST_VALUE;
use crate::joint::{Guide, Joint, Rollout};
use crate::leads::Driver;
use crate::statistics::mean;

/// A given value with a larger score is one that the model thinks all but impossible.
const UNLIKELY: f32 = 4.0;
/// A leader's value counts for its follower until its effect has faded to this share.
const FADED: f64 = 0.02;

const REDRAWS: usize = 4;
/// In deviations. Smaller gaps are closed without the network.
const NEAR: f64 = 0.2;
/// A full correction would overshoot where the network steepens the way from one state to another.
const REDRAW_GAIN: f32 = 0.5;

enum Target {
    Score(f32),
    /// A follower's value comes from several scores. `size` is its spread.
    Value {
        value: f64,
        size: f64,
    },
}

pub struct Steering<'a> {
    request: &'a Request<'a>,
    values: &'a Values<'a>,
    rollout: &'a Rollout<'a>,
    /// The given cell is the first of each.
    conditions: Vec<Condition>,
    targets: Vec<Target>,
}

impl<'a> Steering<'a> {
    pub fn new(request: &'a Request<'a>, values: &'a Values<'a>, rollout: &'a Rollout<'a>) -> Self {
        let count = request.settings.series.len();
        let slope = |series: usize, step: usize| {
            (values.map(series, step).value(1.5) - values.map(series, step).value(-1.5)) / 3.0
        };
        let is_asked = |driver: &&Driver| {
            driver
                .followers
                .iter()
                .any(|&series| (0..request.steps).any(|step| request.given.at(series, step).is_some()))
        };
        let drivers: Vec<_> = values.drivers.iter().filter(is_asked).map(|one| (one, values.slopes_in(one))).collect();
        let condition = |cell: usize| {
            let (series, step) = (cell % count, cell / count);
            let value = request.given.at(series, step).filter(|_| !request.settings.series[series].constant)?;
            let mut leads = values.leads.iter().filter(|lead| lead.follower == series).peekable();
            let drivers = drivers.iter().filter(|(driver, _)| driver.followers.contains(&series));
            let mut terms = vec![(cell, slope(series, step))];
            terms.extend(drivers.map(|(driver, slopes)| (step * count + driver.series, slopes[cell])));
            if leads.peek().is_none() && terms.len() == 1 {
                let score = values.map(series, step).score(value);
                return score.is_finite().then(|| (vec![(cell, 1.0)], Target::Score(score as f32)));
            }
            for lead in leads {
                let shares = std::iter::successors(Some(1.0), |share| Some(share * lead.decay))
                    .take_while(|&share| share > FADED);
                let earlier = (0..(step + 1).saturating_sub(lead.lag)).rev().zip(shares);
                for (at, share) in earlier.filter(|&(at, _)| request.given.at(lead.leader, at).is_none()) {
                    terms.push((
                        at * count + lead.leader,
                        share * (1.0 - lead.decay) * lead.weight * slope(lead.leader, at),
                    ));
                }
            }
            let size = terms.iter().map(|(_, weight)| weight * weight).sum::<f64>().sqrt();
            let terms = terms.into_iter().map(|(cell, weight)| (cell, (weight / size) as f32));
            size.is_normal().then(|| (terms.collect(), Target::Value { value, size }))
        };
        let (conditions, targets) = (0..request.steps * count).filter_map(condition).unzip();
        Self { request, values, rollout, conditions, targets }
    }

    pub fn note(&self) -> Option<Note> {
        let series = &self.request.settings.series;
        let middle = || vec![Lanes::ZERO; self.request.steps * series.len()];
        let medians = if self.has_followers() { self.values.of(&middle(), 0) } else { Vec::new() };
        let unlikely = self.conditions.iter().zip(&self.targets).filter(|(condition, target)| match **target {
            Target::Score(score) => score.abs() > UNLIKELY,
            Target::Value { value, size } => (value - medians[condition[0].0][0]).abs() > f64::from(UNLIKELY) * size,
        });
        let mut columns: Vec<_> = unlikely.map(|(condition, _)| condition[0].0 % series.len()).collect();
        columns.sort_unstable();
        columns.dedup();
        let names: Vec<_> = columns.into_iter().map(|column| &series[column].name).collect();
        let message = format!(
            "The given values of {} are far from anything that the history suggests, so their effect on the rest is a guess.",
            quoted_list(&names)
        );
        (!names.is_empty()).then(|| Note::new("given-unlikely", message).about(&names))
    }

    /// The change to the sources that takes these scores to the given values.
    fn shift(&self, scores: &[Lanes], group: usize) -> Vec<Lanes> {
        self.rollout.base.shift(&self.conditions, self.gaps(scores, group), self.request.steps)
    }

    /// How far each condition is from holding, in its deviations.
    fn gaps(&self, scores: &[Lanes], group: usize) -> Vec<Lanes> {
        let values = if self.has_followers() { self.values.of(scores, group) } else { Vec::new() };
        let gap = |(condition, target): (&Condition, &Target)| match *target {
            Target::Score(score) => Lanes::splat(score.clamp(-LARGEST_VALUE, LARGEST_VALUE)) - scores[condition[0].0],
            Target::Value { value, size } => {
                Lanes::new(values[condition[0].0].map(|now| ((value - now) / size) as f32))
                    .clamp(-LARGEST_VALUE, LARGEST_VALUE)
            }
        };
        self.conditions.iter().zip(&self.targets).map(gap).collect()
    }

    fn has_followers(&self) -> bool {
        self.targets.iter().any(|target| matches!(target, Target::Value { .. }))
    }

    /// Scores by group, then step, then series, already close to the given values. The sources are offset by what the
    /// normal base would need for the same noise. Where the network takes a group's paths far from there, as into
    /// another state, its offsets are corrected by what is missing, and it is drawn again.
    pub async fn scores(
        &self,
        groups: Range<usize>,
        joint: &Joint,
        job: &Job<'_>,
        on_step: &dyn Fn(usize),
    ) -> Result<Vec<Vec<Lanes>>> {
        let (rollout, mut guide) = (self.rollout, Guide::default());
        if !self.conditions.is_empty() {
            guide.held = vec![false; self.request.steps * self.request.settings.series.len()];
            self.conditions.iter().for_each(|condition| guide.held[condition[0].0] = true);
            let offsets = |group| self.shift(&rollout.base.scores(rollout.normal_sources(group)), group);
            guide.offsets = groups.clone().map(offsets).collect();
        }
        let mut scores = rollout.scores(groups.clone(), &guide, job, on_step).await?;
        for _ in 0..REDRAWS {
            let mut is_settled = true;
            for ((offsets, scores), group) in guide.offsets.iter_mut().zip(&scores).zip(groups.clone()) {
                let gaps = self.gaps(scores, group);
                if mean(gaps.iter().flat_map(|gap| gap.values()).map(|gap| f64::from(gap * gap))) > NEAR.powi(2) {
                    let missing = rollout.base.shift(&self.conditions, gaps, self.request.steps);
                    offsets
                        .iter_mut()
                        .zip(missing)
                        .for_each(|(offset, missing)| *offset = *offset + missing * REDRAW_GAIN);
                    is_settled = false;
                }
            }
            if is_settled {
                break;
            }
            scores = rollout.scores(groups.clone(), &guide, job, &|_| {}).await?;
        }
        let mut offsets = guide.offsets.into_iter();
        for scores in &mut scores {
            joint.centre(scores, &offsets.next().map(|offsets| rollout.base.scores(offsets)).unwrap_or_default());
        }
        Ok(scores)
    }

    /// Closes the gaps that the network's corrections have left. A follower's condition is not quite linear.
    pub fn land(&self, scores: &mut [Lanes], group: usize) {
        for _ in 0..usize::from(!self.conditions.is_empty()) + usize::from(self.has_followers()) {
            let change = self.rollout.base.scores(self.shift(scores, group));
            scores.iter_mut().zip(change).for_each(|(score, change)| *score = *score + change);
        }
    }
}
