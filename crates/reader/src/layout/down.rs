//! Tables whose time runs down the rows: wide, with a column for each series, or long, with id columns.

use std::cell::LazyCell;

use super::columns::other_columns;
use super::measures;
use crate::frame::{Frame, note_skipped};
use crate::grid::{Cell, Kind};
use crate::identifiers;
use crate::ids::{Finder, Ids};
use crate::labels::Labels;
use crate::messages::{not_a_table, note_about};
use crate::options::{Layout, ReadOptions, TimeColumn};
use crate::records::{Measure, Records, keep_one_period};
use crate::time::instants::instants;
use crate::time::main_column::unreadable;
use crate::time::refine::echoes;
use crate::time::stamp::Stamp;
use crate::time::timeline::Timeline;
use crate::{keys, values, words};
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::infer::{distinct, infer};

pub(super) fn read(
    frame: &Frame,
    timeline: Option<Timeline>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Records> {
    let stated = options.value_columns.as_ref().map(|names| frame.columns(names, "valueColumns")).transpose()?;
    let mut taken = stated.clone().unwrap_or_default();
    let time_name = timeline.as_ref().map(|timeline| frame.names[timeline.columns[0]].clone());
    let is_numbered = timeline.as_ref().is_none_or(|timeline| timeline.is_numbered);
    let time_columns = timeline.as_ref().map_or(Vec::new(), |timeline| timeline.columns.clone());
    let mut fiscal_year = None;
    let (rows, (mut times, are_instants)) = match timeline {
        Some(mut timeline) => {
            let echoes = if stated.is_none() { echoes(frame, &timeline) } else { Vec::new() };
            let what =
                "Columns that only repeat the time, count the rows or hold one id were left out (see `valueColumns`)";
            note_about(notes, "dropped-columns", what, &frame.names_of(&echoes));
            let beside = if stated.is_none() { other_tables(frame, timeline.columns[0]) } else { Vec::new() };
            let what = "Columns with times of their own were left out (see `timeColumn`)";
            note_about(notes, "dropped-columns", what, &frame.names_of(&beside));
            taken.extend(timeline.columns.iter().chain(&echoes).chain(&beside));
            timeline.place_fiscal_years(frame, options, notes);
            fiscal_year = timeline.fiscal_year;
            let (rows, stamps) = dated_rows(frame, timeline, options, notes)?;
            (rows, instants(&stamps, options, notes))
        }
        None => {
            let (rows, times) = numbered_rows(frame, notes);
            (rows, (times, false))
        }
    };
    let mut free = other_columns(frame, &taken);
    let numbers = |&column: &usize| !is_numbered && identifiers::numbers_events(frame, column, &rows, &times);
    let event_column = (0..frame.names.len()).find(numbers);
    let numbers_events = event_column.is_some();
    let are_uneven = LazyCell::new(|| {
        let times = distinct(times.iter().copied());
        !is_numbered && infer(&times, times.len() / 100).is_none()
    });
    let finder = Finder::new(frame, &rows, &times);
    let ids = match &options.id_columns {
        Some(names) => finder.stated(&frame.columns(names, "idColumns")?),
        None if options.layout == Some(Layout::Long) => finder.guess(&id_candidates(frame, &free, options), true),
        None if options.layout == Some(Layout::Wide) || time_name.is_none() || numbers_events => finder.stated(&[]),
        None => Some(finder.guess(&id_candidates(frame, &free, options), false))
            .filter(|ids| {
                !ids.columns.is_empty() && !finder.is_scatter(ids) && (!*are_uneven || finder.keep_a_beat(ids))
            })
            .unwrap_or_else(|| {
                let shown = frame.grid.series_column.filter(|column| free.contains(column));
                finder.stated(shown.or_else(|| sensor_column(frame, &rows, &free).filter(|_| *are_uneven)).as_slice())
            }),
    };
    if options.layout == Some(Layout::Long) && ids.columns.is_empty() {
        return Err(Error::invalid_option("The `layout` is long, but no column names the series. Set `idColumns`."));
    }
    let has_many_rows = numbers_events || (time_name.is_some() && finder.repeats_often(&ids));
    drop(finder);
    let is_list = || has_many_rows || (!is_numbered && options.count_column.is_some()) || *are_uneven;

    free.retain(|column| !ids.columns.contains(column));
    let series_names = ids.names(frame, &rows, &ids.groups.of_row, notes);
    let reader = values::Reader { frame, rows: &rows, options };
    let coded = identifiers::find(frame, &free, &is_list);
    let has_labels = !coded.is_empty() || free.iter().any(|&column| frame.census.kind(column) == Kind::Text);
    let labels = keys::candidates(frame, &free, &coded, stated.is_some());
    let (series_keys, labels) = keys::read(frame, &rows, (&ids, &ids.groups.of_row), &labels, notes);
    free.retain(|column| !labels.contains(column));
    let unused: Vec<usize> = coded.iter().copied().filter(|column| !labels.contains(column)).collect();
    let mut columns = match &stated {
        Some(listed) => measures::read_listed(&reader, listed, notes)?,
        None => measures::read_others(&reader, &free, &unused, &is_list, notes)?,
    };
    if let Some(column) = event_column {
        measures::count_totals_once(&reader, column, &mut columns, notes);
    }
    if time_name.is_none() && options.time_column == TimeColumn::Guess && !is_table(frame, &columns) {
        return Err(not_a_table("is mostly words, with no column of times and few numbers"));
    }
    if time_name.is_none() {
        number_within_series(&mut times, &ids);
    }
    Ok(Records {
        categories: measures::categories(frame, &rows, &time_columns, &[&ids.columns[..], &coded].concat()),
        lines: rows.iter().map(|&row| frame.grid.line(row as usize) as u32).collect(),
        series: ids.groups.of_row,
        lists_sales: numbers_events || frame.names.iter().any(|name| words::Name::new(name).has_part(SALES)),
        is_list: has_many_rows,
        times,
        series_names,
        series_keys,
        fiscal_year,
        columns,
        time_name,
        is_numbered,
        are_instants,
        numbers_events,
        has_labels,
    })
}

const SALES: &str = "order customer client product item buyer payment kunde produkt artikel";
const SENSORS: &str =
    "sensor entity device meter tag topic metric variable parameter measurement channel ticker symbol";

/// One column of numbers must be left for the values.
fn id_candidates(frame: &Frame, free: &[usize], options: &ReadOptions) -> Vec<usize> {
    let is_value = |&column: &usize| {
        frame.census.kind(column) == Kind::Number && !words::mentions(&frame.names[column], words::ID)
    };
    let spared = free.iter().copied().rfind(is_value).filter(|_| options.value_columns.is_none());
    free.iter().copied().filter(|&column| Some(column) != spared && !frame.holds_durations(column)).collect()
}

/// Sensors that report only their changes keep no beat, and yet their readings must not be mixed.
fn sensor_column(frame: &Frame, rows: &[u32], free: &[usize]) -> Option<usize> {
    free.iter().copied().find(|&column| {
        let name = words::Name::new(&frame.names[column]);
        name.has(SENSORS)
            && (frame.census.kind(column) == Kind::Text || name.has("id no nr number"))
            && Labels::of(frame, rows, column).is_some_and(|labels| labels.are_categories())
    })
}

fn number_within_series(times: &mut [i64], ids: &Ids) {
    let mut counts = vec![-1; ids.groups.count];
    for (time, &group) in times.iter_mut().zip(&ids.groups.of_row).filter(|_| !ids.columns.is_empty()) {
        counts[group as usize] += 1;
        *time = counts[group as usize];
    }
}

/// The columns of tables that stand beside the one with the `main` times, and have other times.
fn other_tables(frame: &Frame, main: usize) -> Vec<usize> {
    let grid = frame.grid;
    let label = |column| frame.header.map(|row| grid.bytes(row, column));
    let starts_table = |&column: &usize| {
        column == 0 || !frame.is_used[column - 1] || (frame.header.is_some() && label(column) == label(main))
    };
    let starts: Vec<usize> = frame.census.columns_of(Kind::Time).filter(starts_table).collect();
    let differs = |column: usize| frame.body.clone().any(|row| grid.bytes(row, column) != grid.bytes(row, main));
    let ends = starts.iter().skip(1).copied().chain([grid.width]);
    let others = starts
        .iter()
        .zip(ends)
        .filter(|&(&start, end)| starts.binary_search(&main).is_ok() && end > start + 1 && differs(start));
    others.flat_map(|(&start, end)| start..end).filter(|&column| frame.is_used[column]).collect()
}

/// Prose and program code have a number here and there.
fn is_table(frame: &Frame, columns: &[Measure]) -> bool {
    let most =
        columns.iter().map(|column| column.values.iter().filter(|value| !value.is_nan()).count()).max().unwrap_or(0);
    most >= 2 && most * 4 >= frame.grid.rows()
}

/// The rows that have a time. The others must be clutter: a row of numbers with a broken date is an error.
pub(super) fn dated_rows(
    frame: &Frame,
    mut timeline: Timeline,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(Vec<u32>, Vec<Stamp>)> {
    let grid = frame.grid;
    let first = timeline.stamps.iter().position(Option::is_some).unwrap_or(0);
    let last = timeline.stamps.iter().rposition(Option::is_some).unwrap_or(0);
    let numeric: Vec<usize> =
        frame.census.columns_of(Kind::Number).filter(|column| !timeline.columns.contains(column)).collect();
    let mut skipped = Vec::new();
    for (at, row) in frame.body.clone().enumerate().filter(|(at, _)| timeline.stamps[*at].is_none()) {
        let labels: Vec<String> = timeline.columns.iter().map(|&column| grid.cell(row, column).label()).collect();
        let has = |test: fn(char) -> bool| labels.iter().any(|label| label.contains(test));
        let is_excused =
            labels.iter().any(|label| label.is_empty() || words::mentions_total(label) || options.calls_missing(label));
        let is_label = !has(|c| c.is_ascii_digit())
            || (has(char::is_alphabetic) && (labels.len() > 1 || !(first..last).contains(&at)));
        let has_values = || {
            numeric
                .iter()
                .take_while(|&&column| column < grid.row_width(row))
                .any(|&column| grid.cell(row, column).kind() == Kind::Number)
        };
        if !is_excused && !is_label && has_values() && !frame.repeats_header(row) {
            return Err(unreadable(frame, row, *timeline.columns.last().unwrap_or(&0)));
        }
        skipped.push(row);
    }
    note_skipped(grid, &skipped, "with no time, such as totals or notes", "", notes);
    keep_one_period(&mut timeline.stamps, options, notes);
    Ok(frame.body.clone().zip(timeline.stamps).filter_map(|(row, stamp)| Some((row as u32, stamp?))).unzip())
}

/// With no time to go by, every row is one step, except the words and totals around the data.
fn numbered_rows(frame: &Frame, notes: &mut Vec<Note>) -> (Vec<u32>, Vec<i64>) {
    let grid = frame.grid;
    let is_data =
        |&row: &usize| grid.cells(row).map(Cell::kind).any(|kind| kind == Kind::Number) && !frame.is_total(row);
    let span = frame.body.clone().find(is_data).unwrap_or(frame.body.start)
        ..=frame.body.clone().rfind(is_data).unwrap_or(frame.body.end);
    let is_gap = |row: usize| row < *span.start() && grid.cells(row).all(|cell| cell.kind() == Kind::Blank);
    let (rows, skipped): (Vec<usize>, Vec<usize>) =
        frame.body.clone().partition(|&row| (span.contains(&row) || is_gap(row)) && !frame.repeats_header(row));
    note_skipped(grid, &skipped, "of totals or notes", "", notes);
    let message = "No column of times was used, so the rows are numbered from 0. To name one, set `timeColumn`.";
    notes.push(Note::new("no-time-column", message));
    // An empty line is a missing value, unless the file is double-spaced.
    let blank_line_before = |at: usize| at > 0 && grid.follows_blank_line(rows[at]);
    let keeps_blanks = (0..rows.len()).filter(|&at| blank_line_before(at)).count() * 2 < rows.len() && grid.width == 1;
    let time = |at: usize| if keeps_blanks { grid.line(rows[at]) - grid.line(rows[0]) } else { at } as i64;
    (rows.iter().map(|&row| row as u32).collect(), (0..rows.len()).map(time).collect())
}
