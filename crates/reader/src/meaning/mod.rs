//! Works out what the values mean, once, for every later use of the table.
//!
//! Before the rows are placed, `nature` weighs each column's `course` against its `heading`, `family` finds the columns
//! that measure the same thing, and `zeros` tells what an absent row stands for. Afterwards `totals` finds the series
//! that add up others, and `guesses` puts each of these decisions as a question.

mod course;
mod family;
pub(crate) mod guesses;
mod heading;
mod nature;
mod totals;
pub(crate) mod zeros;

pub(crate) use nature::Nature;

use crate::options::{Aggregate, Aggregates, ReadOptions, by_name};
use crate::records::{Measure, Origin, Records};
use crate::words;
use course::Course;
use nature::{Setting, Subject};
use scoregrad_table::Frequency;
use scoregrad_table::error::{Note, Result};

#[derive(Clone, Default)]
pub(crate) struct Meaning {
    pub nature: Nature,
    /// Shared by the series that can be set side by side.
    pub measure: String,
    /// Places among the table's series.
    pub total_of: Vec<usize>,
}

/// One for each column. `step` is that of the rows, or `None` in a list of events.
pub(crate) fn of_columns(records: &Records, step: Option<Frequency>) -> Vec<Meaning> {
    let order = step.and_then(|_| records.order_in_time());
    let subjects: Vec<Subject> = (records.columns.iter())
        .map(|column| Subject {
            header: &column.source,
            unit: &column.unit,
            origin: column.origin,
            courses: Course::of_each_series(records, &column.values, order.as_deref()),
        })
        .collect();
    let may_be_items = step.is_some() && records.series_names.is_empty();
    let &Records { has_labels, lists_sales, is_list: has_repeats, .. } = records;
    judge(&subjects, Setting { step, may_be_items, has_labels, has_repeats, lists_sales })
}

fn judge(subjects: &[Subject], setting: Setting) -> Vec<Meaning> {
    let natures = nature::judge(subjects, setting);
    let measures = family::names(subjects, &natures, setting.may_be_items);
    natures
        .into_iter()
        .zip(measures)
        .map(|(nature, measure)| Meaning { nature, measure, total_of: Vec::new() })
        .collect()
}

/// The way that the options give a column, if they do.
pub(crate) fn stated_way(column: &Measure, options: &ReadOptions) -> Option<Aggregate> {
    match &options.aggregate {
        _ if column.origin == Origin::Count => None,
        Some(Aggregates::All(way)) => Some(*way),
        Some(Aggregates::ByColumn(ways)) => {
            by_name(ways, &column.meaning.measure).or_else(|| by_name(ways, &column.source)).copied()
        }
        None => None,
    }
}

/// Completes the account of the placed series, and applies the user's corrections to it.
pub(crate) fn complete(
    series: &mut [Measure],
    frequency: Frequency,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<guesses::Guess>> {
    judge_by_variable(series, frequency);
    for one in series.iter_mut() {
        if let Some(way) = one.aggregate.or(stated_way(one, options)) {
            one.meaning.nature.combine_by(way);
        }
    }
    family::part_versions(series);
    totals::find(series);
    family::set_apart(series);
    let mut asked = guesses::about_measures(series, options);
    family::apply_stated(series, options)?;
    totals::apply_stated(series, options)?;
    totals::note(series, options, notes);
    for one in series.iter_mut() {
        if let Some(way) = stated_way(one, options) {
            one.meaning.nature.combine_by(way);
        }
    }
    asked.extend(guesses::about_totals(series, options));
    asked.extend(guesses::about_ways(series, options));
    Ok(asked)
}

/// In a table of `date, variable, value`, the labels under `variable` are the headers.
fn judge_by_variable(series: &mut [Measure], frequency: Frequency) {
    const MAY_BE_ITEMS: &str = "variable series";
    const MEASURES: &str = "metric measure measurement indicator parameter kpi";
    let Some(first) = series.first().filter(|first| !first.is_split || !first.meaning.nature.is_named) else { return };
    let is_called = |key: &str, list| words::is_named(key.strip_suffix(" Name").unwrap_or(key), list);
    let names_measures = |(key, _): &&(String, String)| {
        key == "__name__" || [MAY_BE_ITEMS, MEASURES].iter().any(|list| is_called(key, list))
    };
    let Some((key, _)) = first.keys.pairs.iter().find(names_measures).cloned() else { return };
    let source = first.is_split.then(|| first.source.clone());
    let mut labels = std::collections::BTreeMap::new();
    let (mut subjects, mut members) = (Vec::<Subject>::new(), Vec::new());
    for (at, one) in
        series.iter().enumerate().filter(|(_, one)| source.as_ref().is_none_or(|source| one.source == *source))
    {
        let Some(header) = one.keys.get(&key) else { continue };
        let place = *labels.entry(header).or_insert(subjects.len());
        if place == subjects.len() {
            subjects.push(Subject { header, unit: &one.unit, origin: one.origin, courses: Vec::new() });
        }
        subjects[place].courses.push(Course::of(&one.values));
        members.push((at, place));
    }
    let may_be_items = is_called(&key, MAY_BE_ITEMS);
    let meanings = judge(&subjects, Setting { step: Some(frequency), may_be_items, ..Setting::default() });
    let is_one_thing = meanings.iter().all(|it| !it.nature.is_named && it.measure == meanings[0].measure);
    for (at, place) in members.into_iter().filter(|_| !(may_be_items && is_one_thing)) {
        series[at].meaning = meanings[place].clone();
    }
}
