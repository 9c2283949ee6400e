//! Which clock a table's times keep to. Daily rows at local midnight are not evenly spaced in UTC.

use super::calendar::Calendar;
use super::dates::{DAY, HOUR};
use super::{Frequency, Zone};

/// A calendar on a zone's clock, or else on UTC's.
#[derive(Clone, Copy)]
pub(crate) struct Stamps<'a> {
    pub calendar: Calendar,
    pub zone: Option<&'a Zone>,
}

/// Daily and slower rows at UTC midnight are dates, which no zone moves.
pub(crate) fn are_dates(frequency: Frequency, times: &[i64]) -> bool {
    frequency.typical_step() >= DAY && times.iter().all(|time| time % DAY == 0)
}

impl<'a> Stamps<'a> {
    /// `None` unless these ascending times keep to the zone's clock, sooner than to UTC's.
    pub(crate) fn local(times: &[i64], frequency: Frequency, zone: &'a Zone) -> Option<Self> {
        if frequency == Frequency::Index || are_dates(frequency, times) {
            return None;
        }
        let step = frequency.typical_step();
        let is_even_in_utc = step < DAY && times.iter().all(|time| (time - times[0]) % step == 0);
        // Until the clocks first change, both clocks fit. Then the one on which the times are round is meant.
        let is_round_in_utc_alone = times[0] % step == 0 && zone.to_local(times[0]) % step != 0;
        if is_even_in_utc && (step <= HOUR || is_round_in_utc_alone) {
            return None;
        }
        let local: Vec<_> = times.iter().map(|&time| zone.to_local(time)).collect();
        let stamps = Self { calendar: Calendar::fit(frequency, &local), zone: Some(zone) };
        // A time that the clocks skip is stamped just after the change.
        let is_on_slot = |(&time, &local)| stamps.calendar.error(local) == 0 || stamps.time(stamps.slot(time)) == time;
        let slots = times.iter().map(|&time| stamps.slot(time));
        (times.iter().zip(&local).all(is_on_slot) && slots.is_sorted_by(|a, b| a < b)).then_some(stamps)
    }

    pub(crate) fn slot(&self, time: i64) -> i64 {
        self.calendar.nearest_slot(self.zone.map_or(time, |zone| zone.to_local(time)))
    }

    pub(crate) fn time(&self, slot: i64) -> i64 {
        let time = self.calendar.time(slot);
        self.zone.map_or(time, |zone| zone.to_utc(time))
    }

    /// The number of slots from the first time to the last.
    pub(crate) fn span(&self, times: &[i64]) -> u64 {
        times.first().zip(times.last()).map_or(0, |(&first, &last)| (self.slot(last) - self.slot(first)) as u64 + 1)
    }
}
