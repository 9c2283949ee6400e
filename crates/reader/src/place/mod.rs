//! Puts records on a calendar: one row for each step, and one column for each series.

mod absent;
mod combine;
mod local;
mod name;
mod partial;
mod schedule;
mod suggest;

use super::meaning;
use super::meaning::zeros::{self, Omits};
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

pub(crate) struct Placed {
    pub time: Vec<f64>,
    pub series: Vec<Measure>,
    pub frequency: Frequency,
    /// Whether sums are 0 in the steps that have no row, if there are any.
    pub has_zeros: Option<bool>,
    /// Blank cells count as such steps.
    pub omits_cells: bool,
}

pub(crate) fn place(mut records: Records, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Placed> {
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
    let schedule =
        Schedule::find(&records, options, notes).map_err(|error| suggesting(error, &mut records, options))?;
    let mut combiner = Combiner::new(&records, &schedule, options, notes);
    let is_list = records.is_list || schedule.own.is_none() || combiner.has_many_repeats();
    let step = schedule.own.filter(|_| !is_list).map(|own| own.frequency);
    judge(&mut records, step, options);
    let omits = schedule.own.filter(|_| !is_list).map_or(Omits::Nothing, |own| zeros::find(&mut records, &own));
    let omits_zeros = omits != Omits::Nothing;
    combiner.add_repeats_of_sales(&records, &schedule, omits_zeros);
    let is_combined = schedule.is_resampled || combiner.is_asked;
    let has_events = is_combined && (is_list || omits_zeros || (combiner.is_asked && !records.are_combined(options)));
    let ways = ways(&records, options, has_events);
    if let Err(error) = combiner.report(&records, &schedule, &ways, notes) {
        return Err(suggesting(error, &mut records, options));
    }
    let Combiner { is_taken, order, .. } = combiner;

    // Each column is let go as soon as it is placed, since both forms of a large table may not fit.
    let (mut blocks, mut cuts, mut is_sparse) = (Vec::new(), Vec::new(), Vec::new());
    let has_sums = schedule.is_resampled && ways.contains(&Aggregate::Sum);
    let is_judged_together = is_list || omits_zeros;
    let list_cuts = if has_sums && is_judged_together { partial::find(&records, None, &schedule) } else { Vec::new() };
    for (column, &way) in std::mem::take(&mut records.columns).into_iter().zip(&ways) {
        let is_judged_alone = has_sums && !is_judged_together && way == Aggregate::Sum;
        cuts.push(if is_judged_alone { partial::find(&records, Some(&column), &schedule) } else { list_cuts.clone() });
        let blanks = || column.values.iter().filter(|value| value.is_nan()).count();
        is_sparse.push(omits == Omits::Cells || (is_list && blanks() * 5 > column.values.len()));
        let values = order.combine(&records, &schedule, &column.values, way);
        blocks.push(Measure { values, aggregate: is_combined.then_some(way), ..column });
    }
    let names = &records.series_names;
    let filler = Filler { schedule: &schedule, clock: &clock, is_taken: &is_taken, names, is_list, omits };
    let has_zeros = filler.fill(&mut blocks, &is_sparse, options, notes);
    partial::apply(&mut blocks, &cuts, (&schedule, &clock), options.partial_steps, notes);

    let series = name::series(blocks, &records, options.value_columns.is_some(), notes);
    let (frequency, omits_cells) = (schedule.calendar.frequency, omits == Omits::Cells);
    let mut placed = Placed { time: schedule.time, series, frequency, has_zeros, omits_cells };
    if cuts.iter().any(|cuts| !cuts.is_empty()) {
        placed.trim();
    }
    clock.date_steps(&mut placed.time, placed.frequency);
    Ok(placed)
}

/// `step` is `None` for a list of events.
fn judge(records: &mut Records, step: Option<Frequency>, options: &ReadOptions) {
    let meanings = meaning::of_columns(records, step);
    records.columns.iter_mut().zip(meanings).for_each(|(column, meaning)| column.meaning = meaning);
    zeros::mark_tallies(records, options);
}

/// How each column's values that fall on one step are combined.
fn ways(records: &Records, options: &ReadOptions, has_events: bool) -> Vec<Aggregate> {
    let way = |column: &Measure| {
        let nature = column.meaning.nature;
        // Bare readings that were only given a frequency are averaged.
        let is_known = has_events && (nature.is_named || nature.is_tally || records.has_labels);
        let is_worked_out = is_known || options.aggregate.is_some() || column.origin == Origin::Count;
        meaning::stated_way(column, options).unwrap_or(if is_worked_out { nature.way } else { Aggregate::Mean })
    };
    records.columns.iter().map(way).collect()
}

fn suggesting(error: Error, records: &mut Records, options: &ReadOptions) -> Error {
    if !matches!(error.code, "irregular-times" | "duplicate-times") {
        return error;
    }
    judge(records, None, options);
    suggest::combining(error, records, options)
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
