//! Series that follow others. A follower is a weighted sum of its leaders' earlier values, plus a remainder that
//! is forecast like any series. The leaders' values are the history's, and beyond it each path's own.

pub mod drivers;
mod fit;
mod screen;
mod whiten;

use serde::{Deserialize, Serialize};

use crate::error::Note;
use crate::statistics::rank;
use crate::table::Frequency;
pub use drivers::Driver;
pub use fit::find;

const MOST_NOTES: usize = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lead {
    pub follower: usize,
    pub leader: usize,
    /// In steps, at least 1.
    pub lag: usize,
    /// The share of the effect that carries on to each next step.
    pub decay: f64,
    pub weight: f64,
    /// The leader's usual value, at which it has no effect.
    pub centre: f64,
}

/// A lead as `model.info` shows it.
#[derive(Serialize)]
pub struct LeadInfo<'a> {
    leader: &'a str,
    follower: &'a str,
    lag: usize,
    description: String,
}

impl Lead {
    /// For a saved model: whether it can be used with this many series.
    pub fn suits(&self, series: usize) -> bool {
        self.follower.max(self.leader) < series && (1..=1000).contains(&self.lag) && (0.0..0.99).contains(&self.decay)
    }

    /// The effect after one more of the leader's values. A gap leaves it as it is.
    #[inline]
    pub fn next_effect(&self, effect: f64, value: f64) -> f64 {
        if value.is_nan() {
            effect
        } else {
            self.decay * effect + (1.0 - self.decay) * self.weight * (value - self.centre)
        }
    }

    /// The effect on each of the follower's rows, up to `lag` rows past the leader's last.
    pub fn effects(&self, leader: &[f64]) -> Vec<f64> {
        let first =
            leader.iter().find(|value| !value.is_nan()).map_or(0.0, |value| self.weight * (value - self.centre));
        let later = leader.iter().scan(first, |effect, &value| {
            *effect = self.next_effect(*effect, value);
            Some(*effect)
        });
        std::iter::repeat_n(first, self.lag).chain(later).collect()
    }
}

/// Replaces each follower with its remainder, which is unknown where its leader's value is.
pub fn take_out(leads: &[Lead], original: &[Vec<f64>], series: &mut [Vec<f64>]) {
    for lead in leads {
        let leader = &original[lead.leader];
        let is_known = |row: usize| row.checked_sub(lead.lag).is_some_and(|row| !leader[row].is_nan());
        // A follower must not lose its latest rows, or all of them, because its leader has stopped.
        let is_live = series[lead.follower].len().checked_sub(1).is_some_and(is_known);
        for (row, (value, effect)) in series[lead.follower].iter_mut().zip(lead.effects(leader)).enumerate() {
            *value = if is_live && !is_known(row) { f64::NAN } else { *value - effect };
        }
    }
}

/// One for each pair of series, at its shortest lag. A driver's is 0.
pub fn infos<'a>(leads: &[Lead], drivers: &[Driver], names: &[&'a str], frequency: Frequency) -> Vec<LeadInfo<'a>> {
    let mut pairs: Vec<_> = leads.iter().map(|lead| (lead.follower, lead.leader, lead.lag)).collect();
    pairs.extend(drivers.iter().flat_map(|driver| driver.followers.iter().map(|&at| (at, driver.series, 0))));
    rank(&mut pairs, |&(_, _, lag)| lag as f64);
    rank(&mut pairs, |&(follower, leader, _)| (follower * names.len() + leader) as f64);
    pairs.dedup_by_key(|&mut (follower, leader, _)| (follower, leader));
    let info = |(follower, leader, lag): (usize, usize, usize)| {
        let (follower, leader) = (names[follower], names[leader]);
        let description = match lag {
            0 => format!("\"{follower}\" responds to \"{leader}\""),
            _ => format!("\"{follower}\" follows \"{leader}\" by {}", duration(lag, frequency)),
        };
        LeadInfo { leader, follower, lag, description }
    };
    pairs.into_iter().map(info).collect()
}

pub fn notes(infos: &[LeadInfo]) -> Vec<Note> {
    let (named, rest) = infos.split_at(infos.len().min(MOST_NOTES));
    let note = |info: &LeadInfo| {
        Note::new("lead", format!("{}, and the forecast uses that.", info.description))
            .about(&[info.follower, info.leader])
    };
    let mut followers: Vec<_> = rest.iter().map(|info| info.follower).collect();
    followers.dedup();
    let more = Note::new("lead", format!("{} more such leads were found.", rest.len())).about(&followers);
    named.iter().map(note).chain((!rest.is_empty()).then_some(more)).collect()
}

fn duration(steps: usize, frequency: Frequency) -> String {
    const UNITS: [(i64, &str); 5] =
        [(604_800_000, "week"), (86_400_000, "day"), (3_600_000, "hour"), (60_000, "minute"), (1000, "second")];
    let (per_step, unit) = match frequency {
        Frequency::BusinessDay => (1, "business day"),
        Frequency::Months(12) => (1, "year"),
        Frequency::Months(3) => (1, "quarter"),
        Frequency::Months(months) => (months as usize, "month"),
        Frequency::Fixed { milliseconds } => {
            let unit = UNITS.iter().find(|(length, _)| milliseconds % length == 0);
            unit.map_or((1, "step"), |&(length, name)| ((milliseconds / length) as usize, name))
        }
        Frequency::Index => (1, "step"),
    };
    crate::table::counted(steps.saturating_mul(per_step), unit)
}
