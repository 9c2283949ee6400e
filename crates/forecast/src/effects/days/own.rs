//! One series' effects of kinds of day, and what they come to on each row.

use serde::{Deserialize, Serialize};

use super::calendar::{day_of, slot_of};
use crate::effects::kinds::Kind;
use crate::effects::tally::Tally;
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
    /// Those of them that have only fallen on weekends, which say little of a weekday.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub seen_on_weekends: Vec<usize>,
    /// The doubt about any other public holiday.
    pub unseen_doubt: f64,
    pub noise: f64,
}

impl OwnDays {
    pub fn is_empty(&self) -> bool {
        self.share == 0.0 && self.effects.is_empty() && self.closed.is_empty() && self.unseen_doubt == 0.0
    }

    pub fn add_to(&self, tally: &mut Tally, common: &[DayEffect], holidays: &Holidays, time: &[f64]) {
        let (false, Some(&first), Some(&last)) = (self.is_empty(), time.first(), time.last()) else { return };
        let days: Vec<_> = time.iter().map(|&time| day_of(time)).collect();
        let rows_on =
            |day: i64| days.partition_point(|&other| other < day)..days.partition_point(|&other| other <= day);
        let rows_of = |kind: Kind| kind.days(day_of(first)..day_of(last) + 1, holidays).into_iter().flat_map(rows_on);
        let names = |row: usize| holidays.on(days[row]).iter().filter(|day| !day.in_lieu).map(|day| day.name);
        let seen = |row: usize| names(row).filter(|name| self.seen.contains(name));
        let mut variances = vec![0.0; time.len()];
        for row in rows_of(Kind::DayOff) {
            if seen(row).all(|name| self.seen_on_weekends.contains(&name) && !holidays.is_weekend(days[row])) {
                variances[row] = self.unseen_doubt.powi(2);
            }
        }
        let shared = common.iter().map(|effect| (effect, self.share));
        for (effect, share) in shared.chain(self.effects.iter().map(|effect| (effect, 1.0))) {
            for row in rows_of(effect.kind) {
                let gap = || self.gaps.get(slot_of(time[row], self.gaps.len() / 7)).map_or(0.0, |&gap| f64::from(gap));
                let basis = share * if effect.towards_rest { gap() } else { 1.0 };
                tally.part(effect.kind.into())[row] += basis * effect.size;
                // The doubts of a day's kinds are about the same days, so they do not add up.
                variances[row] = variances[row].max((basis * effect.doubt).powi(2));
            }
        }
        for &kind in &self.closed {
            for row in rows_of(kind).filter(|&row| kind != Kind::DayOff || seen(row).next().is_none()) {
                tally.closed[row].get_or_insert(kind.into());
            }
        }
        tally.variance.iter_mut().zip(&variances).for_each(|(sum, variance)| *sum += variance);
        // A day is hidden whole. Its nights alone would pass for a drop in the level.
        let is_silent = |row: &usize| variances[*row].sqrt() > MOST_TELLING_DOUBT * self.noise;
        (0..time.len()).filter(is_silent).for_each(|row| tally.silent[rows_on(days[row])].fill(true));
    }
}
