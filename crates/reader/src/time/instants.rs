//! Applies the offsets from UTC that times are written with.

use super::stamp::Stamp;
use crate::options::ReadOptions;
use scoregrad_table::Frequency;
use scoregrad_table::calendar::median;
use scoregrad_table::dates::{DAY, HOUR, MINUTE, TIME_RANGE};
use scoregrad_table::error::Note;
use scoregrad_table::infer::distinct;

pub fn usual_gap(times: impl Iterator<Item = i64>) -> i64 {
    median(distinct(times).windows(2).map(|pair| pair[1] - pair[0]).collect())
}

/// Also tells whether the times are now in UTC. If not, they are as written: in daily or slower data the date counts.
pub fn instants(stamps: &[Stamp], options: &ReadOptions, notes: &mut Vec<Note>) -> (Vec<i64>, bool) {
    let written = || stamps.iter().map(|stamp| stamp.time);
    if stamps.iter().all(|stamp| stamp.offset.is_none()) {
        return (written().collect(), false);
    }
    let mut note = |message: String| notes.push(Note::new("time-zone", message));
    let are_dates = written().all(|time| time % DAY == 0);
    let is_slow = || options.frequency.map_or_else(|| usual_gap(written()), Frequency::typical_step) >= DAY - HOUR;
    let ahead = |stamp: &Stamp| i64::from(stamp.offset.unwrap_or(0)) * MINUTE;
    let example = stamps.iter().find(|stamp| ahead(stamp) != 0);
    match (&options.time_zone, example) {
        (Some(_), _) if are_dates && is_slow() => return (written().collect(), false),
        (Some(zone), _) => {
            let differs = |stamp: &&Stamp| ahead(stamp) != 0 && zone.offset(stamp.time - ahead(stamp)) != ahead(stamp);
            if let Some(stamp) = stamps.iter().find(differs) {
                let (offset, zone) = (offset_of(stamp), zone.name());
                note(format!(
                    "Some times have the offset {offset}, which {zone} did not have then. They were converted to it."
                ));
            }
        }
        (None, Some(_)) if is_slow() => {
            note("Dates were kept as written, without their offsets from UTC.".into());
            return (written().collect(), false);
        }
        (None, Some(stamp)) => note(format!(
            "Times with an offset or a zone, such as {}, were converted to UTC. To follow the local clock, \
             set `timeZone`.",
            offset_of(stamp)
        )),
        (None, None) if options.frequency.is_some() && !are_dates && is_slow() => {
            note(
                "The times are in UTC, so days were cut at its midnight. To cut them at a local one, set `timeZone`."
                    .into(),
            );
        }
        (None, None) => {}
    }
    let instant = |stamp: &Stamp| match (&options.time_zone, stamp.offset) {
        (Some(zone), None) => zone.to_utc(stamp.time),
        _ => stamp.time - ahead(stamp),
    };
    (stamps.iter().map(|stamp| instant(stamp).clamp(TIME_RANGE.start, TIME_RANGE.end - 1)).collect(), true)
}

fn offset_of(stamp: &Stamp) -> String {
    let minutes = stamp.offset.unwrap_or(0);
    format!("{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60)
}
