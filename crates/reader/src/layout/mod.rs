//! Tells which way time runs in a table, and turns it into records.

mod across;
mod columns;
mod down;
pub(crate) mod join;
mod measures;
mod split;

use super::frame::{Frame, Header};
use super::grid::Grid;
use super::messages::no_numbers;
use super::options::{Layout, ReadOptions, TimeColumn};
use super::records::Records;
use super::time::main_column;
use scoregrad_table::error::{Error, Note, Result};

/// Also returns the names of the file's columns.
pub(crate) fn read(
    grid: &Grid,
    header: Option<Header>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(Records, Vec<String>)> {
    let allows = |layout| options.layout.is_none_or(|stated| stated == layout);
    let (frame, periods_row) = find_frame(grid, header, options, notes)?;
    if let Some(row) = periods_row {
        return Ok((across::read(&frame, row, options, notes)?, frame.names));
    }
    refuse_if_stated(options, Layout::PeriodsAcross, "no row has periods, such as years, as its column names")?;
    if frame.body.is_empty() {
        return Err(Error { message: "The file has only one row, with no numbers under it.".into(), ..no_numbers() });
    }
    let timeline = main_column::find(&frame, options, notes)?;
    let parts = timeline
        .as_ref()
        .filter(|_| allows(Layout::YearByMonth))
        .and_then(|timeline| split::find_parts(&frame, timeline, options));
    let records = match (timeline, parts) {
        (Some(timeline), Some(parts)) => split::read(&frame, timeline, &parts, options, notes)?,
        (timeline, _) => {
            refuse_if_stated(
                options,
                Layout::YearByMonth,
                "there is no column of years with months or quarters beside it",
            )?;
            down::read(&frame, timeline, options, notes)?
        }
    };
    Ok((records, frame.names))
}

/// The table in a grid, and the row that names periods if one does.
fn find_frame<'a>(
    grid: &'a Grid,
    header: Option<Header>,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<(Frame<'a>, Option<usize>)> {
    let runs_across = match options.layout {
        Some(layout) => layout == Layout::PeriodsAcross,
        None => options.time_column == TimeColumn::Guess,
    };
    Ok(match across::find_header(grid, header, options)? {
        Some(row) if runs_across => (Frame::below(grid, &across::header_rows(grid, row), notes)?, Some(row)),
        Some(row) => (Frame::below(grid, &[row], notes)?, None),
        None => (Frame::find(grid, header, notes)?, None),
    })
}

fn refuse_if_stated(options: &ReadOptions, layout: Layout, why: &str) -> Result<()> {
    match options.layout == Some(layout) {
        true => Err(Error::invalid_option(format!("The table does not have this `layout`: {why}."))),
        false => Ok(()),
    }
}
