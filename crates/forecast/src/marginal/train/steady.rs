//! The frame that effects are fitted to, so that a launch or a lockdown is not taken for a time of year.

use std::borrow::Cow;
use std::ops::Range;

use crate::effects::Effects;
use crate::inputs::{Settings, frame::Frame};
use crate::marginal::events::{Events, Timeline};
use crate::table::dates::DAY;

/// In days: how far a holiday's effect reaches, and how long a break around one lasts at most.
const HOLIDAY_REACH: i64 = 3;
const LONGEST_BREAK: i64 = 17;

/// Events are told from the seasons by a first estimate of the yearly patterns. Those that another effect may account
/// for stay in, for it to be learned from.
pub fn steadied<'a>(settings: &Settings, frame: &'a Frame) -> Cow<'a, Frame> {
    let timeline = Timeline::new(settings, frame);
    let without = |find: &dyn Fn(usize, &[f64]) -> Events| {
        let mut steadied = Cow::Borrowed(frame);
        for (index, values) in frame.series.iter().enumerate() {
            let is_explained = |rows: Range<usize>| {
                may_be_a_holiday(settings, frame, &rows) || follows_a_covariate(frame, index, rows.start)
            };
            let events = find(index, values).without_explained(is_explained);
            if !events.is_empty() {
                steadied.to_mut().series[index] = events.steadied(values);
            }
        }
        steadied
    };
    let yearly = Effects::yearly(settings, &without(&|_, values| Events::stops(values, settings, &timeline)));
    without(&|index, values| {
        Events::find(values, &yearly.of(settings, frame, index).remove(values), settings, &timeline)
    })
}

fn may_be_a_holiday(settings: &Settings, frame: &Frame, rows: &Range<usize>) -> bool {
    let [first, last] = [rows.start, rows.end - 1].map(|row| (frame.time[row] as i64).div_euclid(DAY));
    let is_near_one = || !settings.holidays.within(first - HOLIDAY_REACH..last + HOLIDAY_REACH + 1).is_empty();
    let has_ended = rows.end < frame.time.len();
    settings.days_per_step().is_some()
        && has_ended
        && (last - first < HOLIDAY_REACH || (last - first < LONGEST_BREAK && is_near_one()))
}

/// Whether a covariate of the series steps on this row, by over twice as much as it has lately.
fn follows_a_covariate(frame: &Frame, series: usize, row: usize) -> bool {
    frame.covariates_of(series).map(|index| frame.covariate(index)).any(|values| {
        let step = |row: usize| (values[row] - values[row.max(1) - 1]).abs();
        step(row) > 2.0 * (row.saturating_sub(8)..row).map(step).sum::<f64>() / 8.0
    })
}
