//! One series' effects of kinds of day, and what they come to on each row.

use serde::{Deserialize, Serialize};

use super::calendar::{day_of, slot_of};
use super::kinds::{self, Kind};
use crate::effects::tally::{Source, Tally};
use crate::table::Holidays;

/// A day whose effect is in doubt by more than this many times the noise says nothing of the level.
const MOST_TELLING_DOUBT: f64 = 2.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct DayEffect {
    pub kind: Kind,
    pub size: f64,
    /// Whether the size is a share of the way to the weekly day of rest. If not, it is the same on every row.
    pub towards_rest: bool,
    pub doubt: f64,
}

/// What kinds of day do to one series.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct OwnDays {
    /// Multiplies the effects that all series have in common.
    pub share: f64,
    pub effects: Vec<DayEffect>,
    /// For each slot of the week, the way to the day of rest.
    pub gaps: Vec<f32>,
    pub closed: Vec<Kind>,
    /// The names that the series has been open on.
    pub seen: Vec<usize>,
    /// The doubt about any other public holiday.
    pub unseen_doubt: f64,
    pub noise: f64,
}

impl OwnDays {
    pub fn is_empty(&self) -> bool {
        self.share == 0.0 && self.effects.is_empty() && self.closed.is_empty() && self.unseen_doubt == 0.0
    }

    pub fn add_to(&self, tally: &mut Tally, common: &[DayEffect], holidays: &Holidays, time: &[f64]) {
        if self.is_empty() {
            return;
        }
        let source = |kind: Kind| if kind.is_of_holidays() { Source::Holidays } else { Source::Dates };
        let mut first = 0;
        for times in time.chunk_by(|&a, &b| day_of(a) == day_of(b)) {
            let (rows, kinds) = (first..first + times.len(), kinds::of(day_of(times[0]), holidays));
            first = rows.end;
            let is_seen = kinds.iter().any(|kind| matches!(kind, Kind::Named(name) if self.seen.contains(name)));
            let is_new = !is_seen && kinds.contains(&Kind::DayOff);
            let mut variances = vec![if is_new { self.unseen_doubt.powi(2) } else { 0.0 }; times.len()];
            let shared = common.iter().map(|effect| (effect, self.share));
            let all = shared.chain(self.effects.iter().map(|effect| (effect, 1.0)));
            for (effect, share) in all.filter(|(effect, _)| kinds.contains(&effect.kind)) {
                let sizes = &mut tally.part(source(effect.kind))[rows.clone()];
                for ((size, variance), &time) in sizes.iter_mut().zip(&mut variances).zip(times) {
                    let gap = || self.gaps.get(slot_of(time, self.gaps.len() / 7)).map_or(0.0, |&gap| f64::from(gap));
                    let basis = share * if effect.towards_rest { gap() } else { 1.0 };
                    *size += basis * effect.size;
                    // The doubts of a day's kinds are about the same days, so they do not add up.
                    *variance = variance.max((basis * effect.doubt).powi(2));
                }
            }
            let closer = self.closed.iter().find(|&&kind| kinds.contains(&kind) && (kind != Kind::DayOff || is_new));
            for (row, variance) in rows.zip(variances) {
                tally.variance[row] += variance;
                tally.silent[row] = variance.sqrt() > MOST_TELLING_DOUBT * self.noise;
                tally.closed[row] = tally.closed[row].or(closer.map(|&kind| source(kind)));
            }
        }
    }
}
