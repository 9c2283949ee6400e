//! The options that read a list of events in the likeliest way.

use serde_json::{Map, Value};

use super::schedule::own_calendar;
use crate::labels::MOST_LABELS;
use crate::meaning::stated_way;
use crate::options::{Aggregate, Aggregates, ReadOptions};
use crate::records::{Measure, Origin, Records};
use scoregrad_table::Frequency;
use scoregrad_table::calendar::Calendar;
use scoregrad_table::dates::{DAY, HOUR, MINUTE, SECOND, WEEK};
use scoregrad_table::error::Error;
use scoregrad_table::infer::{coverage, distinct};

/// Adds to a refusal what the `options` leave open.
pub(super) fn combining(mut error: Error, records: &Records, options: &ReadOptions) -> Error {
    let columns = || records.columns.iter().filter(|column| column.origin != Origin::Count);
    let way = |column: &Measure| stated_way(column, options).unwrap_or(column.meaning.nature.way);
    let ways: Vec<Aggregate> = columns().map(way).collect();
    let are_events = ways.is_empty() || ways.contains(&Aggregate::Sum) || records.numbers_events;
    let times = distinct(records.times.iter().copied());
    // Series with a row for nearly every time, and seldom two, are a long table with some repeats.
    let density = records.times.len() as f64 / (times.len() * records.series_count()) as f64;
    let is_table = !records.numbers_events
        && !ways.is_empty()
        && (0.7..1.15).contains(&density)
        && !records.series_names.is_empty();
    let own = own_calendar(records, &times);
    // Where times repeat, the ids were only a first guess at why. Uneven readings were split by their sensor.
    let is_merged =
        are_events && own.is_some() && !is_table && !records.series_names.is_empty() && options.id_columns.is_none();
    if is_merged {
        error = error.suggesting("idColumns", Value::Array(Vec::new()));
    }
    if options.frequency.is_none() && !records.is_numbered {
        error = error.suggesting("frequency", step(records, &times, own, are_events).to_string());
    }
    if !matches!(options.aggregate, Some(Aggregates::All(_))) && !ways.is_empty() {
        let mut by_column = Map::new();
        for (column, way) in columns().zip(&ways) {
            by_column.insert(column.source.clone(), way.code().into());
        }
        error = error.suggesting("aggregate", by_column);
    }
    let has_kinds = records.series_names.is_empty() && records.categories.iter().any(|it| it.count <= MOST_LABELS);
    if (are_events || has_kinds) && !is_table && options.count_column.is_none() {
        let is_taken = columns().any(|column| column.name.to_ascii_lowercase().starts_with("count"));
        error = error.suggesting("countColumn", if is_taken { "rows" } else { "count" });
    }
    error
}

/// Events are counted by the day where they can be. Readings get the finest step that nearly always has one.
fn step(records: &Records, times: &[i64], own: Option<Calendar>, are_events: bool) -> Frequency {
    const FEWEST_STEPS: i64 = 10;
    let keeps_own = |own: &Calendar| match own.frequency.typical_step() {
        DAY.. => coverage(own, times) >= 0.4,
        step => {
            !are_events
                || (step >= 15 * MINUTE
                    && records.times.len() * 2 < times.len() * records.series_count() * 3
                    && !records.numbers_events)
        }
    };
    if let Some(own) = own.filter(keeps_own) {
        return own.frequency;
    }
    let span = times[times.len() - 1] - times[0];
    let finest = match are_events {
        _ if times.iter().all(|time| time % DAY == 0) => DAY,
        true => [DAY, HOUR, MINUTE].into_iter().find(|step| span >= FEWEST_STEPS * step).unwrap_or(SECOND),
        false => SECOND,
    };
    let fixed = [SECOND, 10 * SECOND, MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, DAY, WEEK];
    let fixed = fixed.into_iter().filter(|&step| step >= finest).map(|milliseconds| Frequency::Fixed { milliseconds });
    let mut chosen = Frequency::Fixed { milliseconds: finest };
    for frequency in fixed.chain([1, 3, 12].map(Frequency::Months)) {
        if span < frequency.typical_step() * if are_events { FEWEST_STEPS } else { 2 } {
            break;
        }
        chosen = frequency;
        let calendar = Calendar::aligned(frequency);
        let slots = records.times.iter().map(|&time| calendar.slot_holding(time));
        // Readings must fill the steps of each series. Times span less than 2^40 seconds.
        let series = if are_events { 1 } else { records.series_count() };
        let cells =
            distinct(slots.zip(&records.series).map(|(slot, &of)| slot + ((of as usize % series) as i64) * (1 << 40)));
        let filled = cells.len() as f64 / ((span / frequency.typical_step() + 1) as f64 * series as f64);
        if filled >= if are_events { 0.4 } else { 0.85 }
            || (!are_events && cells.len() * 10 < records.times.len() && filled >= 0.4)
        {
            break;
        }
    }
    chosen
}
