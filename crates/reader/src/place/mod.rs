//! Puts records on a calendar: one row for each step, and one column for each series.

mod absent;
mod combine;
mod local;
mod name;
mod partial;
mod schedule;
mod suggest;
mod ways;

use super::messages::no_numbers;
use super::options::{Aggregate, ReadOptions};
use super::records::{Measure, Origin, Records};
use super::sentinel::note_sentinels;
use absent::Filler;
use combine::Combiner;
use local::Clock;
use schedule::Schedule;
use scoregrad_table::Frequency;
use scoregrad_table::error::{Error, Note, Result};

pub struct Placed {
    pub time: Vec<f64>,
    pub series: Vec<Measure>,
    pub frequency: Frequency,
}

pub fn place(mut records: Records, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Placed> {
    if let Some(name) = &options.count_column {
        let ones = Measure::new(name.trim(), vec![1.0; records.times.len()]);
        records.columns.push(Measure { origin: Origin::Count, ..ones });
    }
    if records.columns.is_empty() && !records.times.is_empty() {
        let message = format!("{} To count the rows in each step, set `countColumn`.", no_numbers());
        return Err(suggest::combining(Error { message, ..no_numbers() }, &records, options));
    }
    records.trim_empty_ends(notes);
    let clock = Clock::set(&mut records, options, notes);
    schedule::skip_listed_times(&mut records, options, notes);
    if records.times.is_empty() {
        return Err(no_numbers());
    }
    note_sentinels(&records.columns, notes);
    let suggesting = |error: Error| match error.code {
        "irregular-times" | "duplicate-times" => suggest::combining(error, &records, options),
        _ => error,
    };
    let schedule = Schedule::find(&records, options, notes).map_err(suggesting)?;
    let combiner = Combiner::new(&records, &schedule, options, notes);
    let is_list = records.is_list || schedule.own.is_none() || combiner.has_many_repeats();
    let ways = ways::choose(&records, options, is_list && (schedule.is_resampled || records.are_combined(options)));
    combiner.report(&ways, notes).map_err(suggesting)?;
    let is_taken = combiner.is_taken;
    let (order, is_combined) = (combiner.order, schedule.is_resampled || records.are_combined(options));

    // Each column is let go as soon as it is placed, since both forms of a large table may not fit.
    let (mut blocks, mut cuts, mut is_sparse) = (Vec::new(), Vec::new(), Vec::new());
    let has_sums = schedule.is_resampled && ways.contains(&Aggregate::Sum);
    let list_cuts = if has_sums && is_list { partial::find(&records, None, &schedule) } else { Vec::new() };
    for (column, &way) in std::mem::take(&mut records.columns).into_iter().zip(&ways) {
        let is_judged_alone = has_sums && !is_list && way == Aggregate::Sum;
        cuts.push(if is_judged_alone { partial::find(&records, Some(&column), &schedule) } else { list_cuts.clone() });
        is_sparse
            .push(is_list && column.values.iter().filter(|value| value.is_nan()).count() * 5 > column.values.len());
        let values = order.combine(&records, &schedule, &column.values, way);
        blocks.push(Measure { values, aggregate: is_combined.then_some(way), ..column });
    }
    Filler { schedule: &schedule, clock: &clock, is_taken: &is_taken, is_list }.fill(
        &mut blocks,
        &is_sparse,
        options,
        notes,
    );
    partial::apply(&mut blocks, &cuts, (&schedule, &clock), options.partial_steps, notes);

    let series = name::series(blocks, &records.series_names, options.value_columns.is_some(), notes);
    let mut placed = Placed { time: schedule.time, series, frequency: schedule.calendar.frequency };
    if cuts.iter().any(|cuts| !cuts.is_empty()) {
        placed.trim();
    }
    clock.date_steps(&mut placed.time, placed.frequency);
    Ok(placed)
}

impl Placed {
    /// Drops the first and last steps while they have no values.
    fn trim(&mut self) {
        let has_value = |&step: &usize| self.series.iter().any(|series| !series.values[step].is_nan());
        let start = (0..self.time.len()).find(has_value).unwrap_or(0);
        let end = (0..self.time.len()).rfind(has_value).map_or(self.time.len(), |last| last + 1);
        for values in self.series.iter_mut().map(|series| &mut series.values).chain([&mut self.time]) {
            values.truncate(end);
            values.drain(..start);
        }
    }
}
