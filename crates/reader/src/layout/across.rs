//! Tables with a series in each row and a period in each column.

use super::columns::{find_ids, note_unused, other_columns};
use super::split;
use crate::census::{Census, Tally};
use crate::frame::{Frame, Header, note_skipped};
use crate::grid::{Cell, Grid, Kind};
use crate::keys::{self, Keys, SECTION};
use crate::messages::too_large;
use crate::options::{Layout, ReadOptions, TimeFormat};
use crate::records::{Measure, Origin, Records, keep_one_period};
use crate::time::column::TimeCells;
use crate::time::fiscal;
use crate::time::instants::instants;
use crate::time::numeric;
use crate::time::stamp::{Period, Stamp, Stamps, Style};
use crate::time::written;
use crate::{identifiers, values, words};
use scoregrad_table::counted;
use scoregrad_table::error::{Note, Result};
use scoregrad_table::limits::MAX_SERIES;

/// The first row that names periods, if it comes before any row of data.
pub(super) fn find_header(grid: &Grid, stated: Option<Header>, options: &ReadOptions) -> Result<Option<usize>> {
    const FARTHEST: usize = 60;
    let is_stated = options.layout == Some(Layout::PeriodsAcross);
    let rows = match stated {
        Some(header) => header.row(grid)?.map_or(0..0, |row| row..row + 1),
        None => 0..grid.rows().min(FARTHEST),
    };
    for row in rows {
        let periods = period_columns(grid, row);
        if !periods.is_empty()
            && parts_under_years(grid, row + 1).is_none()
            && heads_values(grid, row, &periods, is_stated)
        {
            return Ok(Some(row));
        }
        let tally = Tally::of(grid.cells(row).map(Cell::kind));
        if periods.len() < 2
            && tally.numbers > 1
            && tally.numbers * 2 > grid.width
            && parts_under_years(grid, row + 1).is_none()
        {
            break;
        }
    }
    Ok(None)
}

pub(super) fn header_rows(grid: &Grid, row: usize) -> Vec<usize> {
    if parts_under_years(grid, row).is_some() { vec![row, row - 1] } else { vec![row] }
}

pub(super) fn period_columns(grid: &Grid, row: usize) -> Vec<usize> {
    if let Some(stamps) = parts_under_years(grid, row) {
        return (0..stamps.len()).filter(|&column| stamps[column].is_some()).collect();
    }
    let columns = || 0..grid.row_width(row);
    let numbers: Vec<f64> = grid.cells(row).filter_map(Cell::plain_number).collect();
    let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let is_ordered = steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0);
    let are_periods = numeric::choose(&numbers, "", None).is_some_and(|notation| match notation.format {
        TimeFormat::Year => steps().all(|step| step.abs() <= 10.0),
        // Dates that lost their format, not amounts that happen to be as large.
        TimeFormat::Excel => steps().all(|step| step.abs() <= 31.0 && (step - numbers[1] + numbers[0]).abs() <= 3.0),
        format => format == TimeFormat::Digits,
    });
    let is_period = |&column: &usize| match grid.cell(row, column) {
        cell if cell.plain_number().is_some() => is_ordered && are_periods,
        cell => cell.kind() == Kind::Time,
    };
    columns().filter(is_period).collect()
}

/// A header of two rows: each year once, and its months or quarters beneath.
fn parts_under_years(grid: &Grid, row: usize) -> Option<Stamps> {
    let above = row.checked_sub(1).filter(|_| row < grid.rows())?;
    let mut year = None;
    let stamp = |column: usize| {
        let cell = grid.cell(above, column);
        if cell != Cell::Empty {
            let written = written::parse(&cell.label(), Style::USUAL).filter(|stamp| stamp.period == Period::Year);
            year = written.or_else(|| written::parse(&cell.label(), Style::USUAL).and_then(Stamp::as_span));
        }
        let year = year?;
        grid.cell(row, column).part_of_year()?.within(year)
    };
    let stamps: Stamps = (0..grid.row_width(row)).map(stamp).collect();
    (stamps.iter().flatten().count() >= 3).then_some(stamps)
}

fn heads_values(grid: &Grid, row: usize, periods: &[usize], is_stated: bool) -> bool {
    let are_numbers = grid.cell(row, periods[0]).kind() == Kind::Number;
    let last = periods[periods.len() - 1];
    // A date beside an amount of about 2,000 is no header, and nor is a row under other numbers.
    let is_year = |column| {
        written::parse(&grid.cell(row, column).label(), Style::USUAL).is_some_and(|stamp| stamp.period == Period::Year)
    };
    let is_mixed = is_year(periods[0]) != is_year(last)
        || (!is_year(last) && are_numbers != (grid.cell(row, last).kind() == Kind::Number));
    let is_wide = periods.len() >= 2 + usize::from(are_numbers && periods[0] == 0) + 2 * usize::from(is_mixed);
    let follows_data =
        row > 0 && grid.cell(row - 1, last).kind() == Kind::Number && parts_under_years(grid, row).is_none();
    if !is_stated && (!is_wide || follows_data) {
        return false;
    }
    let below = Census::take(grid, row + 1..grid.rows());
    let tally = Tally::of(periods.iter().map(|&column| below.kind(column)));
    let has_values = tally.numbers > tally.times + tally.texts;
    // Under a header of words, a row of numbers that look like years is data.
    let is_worded = |above: usize| periods.iter().all(|&column| grid.cell(above, column).kind() == Kind::Text);
    let is_data = row > 0 && is_worded(row - 1) && grid.bytes(row - 1, periods[0]) != grid.bytes(row - 1, last);
    let runs_down = below.columns_of(Kind::Time).any(|column| {
        periods.binary_search(&column).is_ok() || (column < periods[0] && (are_numbers || periods.len() < 6))
    });
    let is_most = periods.len() * 2 > below.columns_of(Kind::Number).count();
    has_values && (is_stated || (is_most && !runs_down && !(are_numbers && is_data)))
}

pub(super) fn read(frame: &Frame, header: usize, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Records> {
    let grid = frame.grid;
    let mut columns = period_columns(grid, header);
    let mut stamps = match parts_under_years(grid, header) {
        Some(stamps) => columns.iter().map(|&column| stamps[column]).collect(),
        None => {
            let cells = columns.iter().map(|&column| grid.cell(header, column)).collect();
            TimeCells { name: "the header", cells, origin: grid.origin, line: &|_| grid.line(header) }
                .read(options, notes)?
        }
    };
    let mut free = other_columns(frame, &columns);
    keep_one_period(&mut stamps, options, notes);
    let are_years = stamps.iter().flatten().all(|stamp| stamp.period == Period::Year);
    let months = free.iter().copied().find(|&column| are_years && frame.holds_parts(column));
    let are_counted = columns.iter().all(|&column| fiscal::is_counted(&frame.names[column]));
    let fiscal_year = months.is_none().then(|| fiscal::place(&mut stamps, "", are_counted, options, notes)).flatten();
    let chosen = options.value_columns.as_ref().map(|names| frame.columns(names, "valueColumns")).transpose()?;
    let kept = |(column, stamp): (&usize, Option<_>)| {
        Some((*column, stamp?)).filter(|_| chosen.as_ref().is_none_or(|chosen| chosen.contains(column)))
    };
    let stamps: Vec<_> = {
        let (kept_columns, stamps) = columns.iter().zip(stamps).filter_map(kept).unzip();
        columns = kept_columns;
        stamps
    };
    let rows = series_rows(frame, &columns, notes);
    notes.push(Note::new("layout", "Periods run across the columns. If that is wrong, set `layout`."));

    if let Some(months) = months {
        let part = |at: usize| grid.cell(rows[at] as usize, months).part_of_year();
        let keys: Vec<i64> = (0..rows.len())
            .map(|at| part(at).and_then(|part| part.in_year(2004)).map_or(0, |stamp| stamp.time))
            .collect();
        let table = split::Crossed {
            frame,
            rows: &rows,
            row_keys: &keys,
            columns: &columns,
            time_columns: &[months],
            are_counted: rows.iter().all(|&row| fiscal::is_counted(&grid.cell(row as usize, months).label())),
            years_run_across: true,
        };
        return table.melt(|row, column| part(row)?.within(stamps[column]), options, notes);
    }

    if rows.len() > MAX_SERIES {
        return Err(too_large(format!("it has {}, and the limit is {MAX_SERIES} series", counted(rows.len(), "row"))));
    }

    // A total beside the months tells the rows apart as well as any id does.
    let is_summary = |column: &usize| frame.census.kind(*column) == Kind::Number && is_beside(frame, *column, &columns);
    free.retain(|column| !is_summary(column));
    let ids = find_ids(frame, &rows, &vec![0; rows.len()], &free, true, options)?;
    let each_row: Vec<u32> = (0..rows.len() as u32).collect();
    let names = match ids.columns.is_empty() {
        true => rows.iter().map(|&row| format!("Row {}", grid.line(row as usize))).collect(),
        false => ids.names(frame, &rows, &each_row, notes),
    };
    free.retain(|column| !ids.columns.contains(column));
    let labels = keys::candidates(frame, &free, &identifiers::find(frame, &free, &|| false), true);
    let (mut series_keys, labels) = keys::read(frame, &rows, (&ids, &each_row), &labels, notes);
    series_keys.resize(rows.len(), Keys::default());
    add_sections(frame, &rows, &columns, &mut series_keys);
    note_unused(frame, &[&period_columns(grid, header)[..], &ids.columns, &labels].concat(), notes);
    let (by_period, blank) = values::Reader { frame, rows: &rows, options }.read_periods(&columns, notes)?;
    let are_items =
        !ids.columns.is_empty() && ids.columns.iter().all(|&column| words::mentions(&frame.names[column], ITEMS));
    let origin = if are_items { Origin::Item } else { Origin::Numbers };
    let empty =
        |(name, keys): (&String, Keys)| Measure { keys, origin, ..blank.measure(name, vec![f64::NAN; columns.len()]) };
    let mut series: Vec<Measure> = names.iter().zip(series_keys).map(empty).collect();
    for (column, period) in by_period {
        let at = columns.partition_point(|&other| other < column);
        series.iter_mut().zip(period.values).for_each(|(series, value)| series.values[at] = value);
    }
    let (times, are_instants) = instants(&stamps, options, notes);
    Ok(Records {
        times,
        are_instants,
        lines: vec![grid.line(header) as u32; columns.len()],
        series: vec![0; columns.len()],
        columns: series,
        fiscal_year,
        ..Records::default()
    })
}

/// Rows under these are things, whose names say nothing of what is measured.
const ITEMS: &str = "product sku article store shop branch customer country region city produkt artikel";

/// Whether a column of numbers sums up the periods: it follows them, or is called a total.
fn is_beside(frame: &Frame, column: usize, periods: &[usize]) -> bool {
    let name = &frame.names[column];
    words::mentions_total(name) || (periods.first() < Some(&column) && !words::mentions(name, words::ID))
}

/// A row with one label and no values heads the rows under it, as `Actual` and `Budget` do.
fn add_sections(frame: &Frame, rows: &[u32], periods: &[usize], keys: &mut [Keys]) {
    let grid = frame.grid;
    let heading = |row: usize| {
        let mut filled = grid.cells(row).enumerate().filter(|(_, cell)| *cell != Cell::Empty);
        let (column, cell) = filled.next().filter(|_| filled.next().is_none())?;
        (Some(&column) < periods.first() && cell.kind() == Kind::Text).then(|| (row, cell.label()))
    };
    let headings: Vec<(usize, String)> = frame.body.clone().filter_map(heading).collect();
    // Without one above the first row, they are more likely series that have no values.
    if headings.len() < 2 || Some(headings[0].0) > rows.first().map(|&row| row as usize) {
        return;
    }
    for (&row, keys) in rows.iter().zip(keys).filter(|(_, keys)| keys.get(SECTION).is_none()) {
        let above = headings.partition_point(|heading| heading.0 < row as usize);
        keys.pairs.push((SECTION.into(), headings[above - 1].1.clone()));
    }
}

fn series_rows(frame: &Frame, periods: &[usize], notes: &mut Vec<Note>) -> Vec<u32> {
    let grid = frame.grid;
    let has_values = |&row: &usize| {
        let written = periods.iter().take_while(|&&column| column < grid.row_width(row));
        written.map(|&column| grid.cell(row, column).kind()).any(|kind| kind == Kind::Number)
            && !frame.repeats_header(row)
    };
    let (mut rows, mut skipped): (Vec<usize>, Vec<usize>) = frame.body.clone().partition(has_values);
    if rows.len() > 2
        && let Some(total) = rows.pop_if(|row| frame.is_total(*row))
    {
        skipped.insert(skipped.partition_point(|&row| row < total), total);
    }
    note_skipped(grid, &skipped, "with no values or with totals", "", notes);
    rows.into_iter().map(|row| row as u32).collect()
}
