//! Applies the offsets from UTC that times are written with.

use super::stamp::{Offset, Stamp};
use crate::options::ReadOptions;
use crate::words::SHARED_ZONES;
use scoregrad_table::calendar::median;
use scoregrad_table::dates::{DAY, HOUR, MINUTE, TIME_RANGE};
use scoregrad_table::error::Note;
use scoregrad_table::infer::distinct;
use scoregrad_table::{Frequency, Zone};

pub(crate) fn usual_gap(times: impl Iterator<Item = i64>) -> i64 {
    median(distinct(times).windows(2).map(|pair| pair[1] - pair[0]).collect())
}

/// Also tells whether the times are now in UTC. If not, they are as written: in daily or slower data the date counts.
pub(crate) fn instants(stamps: &[Stamp], options: &ReadOptions, notes: &mut Vec<Note>) -> (Vec<i64>, bool) {
    let written = || stamps.iter().map(|stamp| stamp.time);
    if stamps.iter().all(|stamp| stamp.offset.is_none()) {
        return (written().collect(), false);
    }
    let mut note = |message: String| notes.push(Note::new("time-zone", message));
    let are_dates = written().all(|time| time % DAY == 0);
    let is_slow = || options.frequency.map_or_else(|| usual_gap(written()), Frequency::typical_step) >= DAY - HOUR;
    let ahead = |stamp: &Stamp| ahead(stamp, options.time_zone.as_ref());
    let example = stamps.iter().find(|stamp| ahead(stamp) != 0);
    match (&options.time_zone, example) {
        (Some(_), _) if are_dates && is_slow() => return (written().collect(), false),
        (Some(zone), _) => {
            let differs = |stamp: &&Stamp| ahead(stamp) != 0 && zone.offset(stamp.time - ahead(stamp)) != ahead(stamp);
            if let Some(stamp) = stamps.iter().find(differs) {
                let (offset, zone) = (offset_text(ahead(stamp)), zone.name());
                note(format!(
                    "Some times have the offset {offset}, which {zone} did not have then. They were converted to it."
                ));
            }
        }
        (None, Some(_)) if is_slow() => {
            note("Dates were kept as written, without their offsets from UTC.".into());
            return (written().collect(), false);
        }
        (None, Some(stamp @ Stamp { offset: Some(Offset::Shared(at)), .. })) => note(format!(
            "Several zones are called {}. It was taken for {}, and the times were converted to UTC. For another \
             zone, or to follow the local clock, set `timeZone`.",
            SHARED_ZONES[usize::from(*at)].0.to_ascii_uppercase(),
            offset_text(ahead(stamp))
        )),
        (None, Some(stamp)) => note(format!(
            "Times with an offset or a zone, such as {}, were converted to UTC. To follow the local clock, \
             set `timeZone`.",
            offset_text(ahead(stamp))
        )),
        (None, None) if !are_dates && are_local_midnights(stamps) => note(
            "The times seem to be local midnights, which in UTC may fall on the day before. To date them by the local \
             calendar, set `timeZone`."
                .into(),
        ),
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

/// An abbreviation that several zones use means the user's zone, if that is one of them.
fn ahead(stamp: &Stamp, zone: Option<&Zone>) -> i64 {
    let choices = match stamp.offset {
        None => return 0,
        Some(Offset::Minutes(minutes)) => return i64::from(minutes) * MINUTE,
        Some(Offset::Shared(at)) => SHARED_ZONES[usize::from(at)].1.iter().map(|&minutes| i64::from(minutes) * MINUTE),
    };
    // Chicago's summer offset is Havana's CST, but a clock that stays on standard time all year means Chicago's.
    let has =
        |zone: &Zone, ahead: i64| [0, -182 * DAY].iter().any(|shift| zone.offset(stamp.time - ahead + shift) == ahead);
    let own = zone.and_then(|zone| choices.clone().find(|&ahead| has(zone, ahead)));
    own.or(choices.clone().next()).unwrap_or(0)
}

/// One time of day, give or take a change of the clocks, that is midnight somewhere.
fn are_local_midnights(stamps: &[Stamp]) -> bool {
    let is_like_first = |stamp: &Stamp| [0, HOUR, DAY - HOUR].contains(&(stamp.time - stamps[0].time).rem_euclid(DAY));
    stamps[0].time % (15 * MINUTE) == 0
        && stamps.iter().all(is_like_first)
        && usual_gap(stamps.iter().map(|stamp| stamp.time)) >= DAY - HOUR
}

fn offset_text(ahead: i64) -> String {
    let minutes = ahead / MINUTE;
    format!("{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60)
}
