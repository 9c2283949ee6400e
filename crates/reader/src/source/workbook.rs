//! Chooses the sheet of a workbook that holds the data.

use super::sheet::{Workbook, damaged};
use crate::frame;
use crate::grid::{Cell, Grid, Kind};
use crate::messages::{no_such_sheet, note_about, shown, too_large};
use scoregrad_table::error::{Note, Result, quoted_list};
use scoregrad_table::limits::MAX_FILE_CELLS;

/// The sheet's place among the others, and its cells.
pub(super) fn choose(book: &mut dyn Workbook, wanted: Option<&str>, notes: &mut Vec<Note>) -> Result<(usize, Grid)> {
    let tabs = book.sheets();
    let names: Vec<&str> = tabs.iter().map(|tab| tab.name.as_str()).collect();
    if let Some(name) = wanted {
        let at = names.iter().position(|known| *known == name).ok_or_else(|| no_such_sheet(name, &names))?;
        return Ok((at, book.read(at)?));
    }
    let mut best = None;
    let unreadable = read_each(book, &mut |at, grid| {
        // A list of tickets has only dates, and a timesheet only durations.
        let is_data = |cell: &Cell| matches!(cell, Cell::Time(_) | Cell::Clock(_)) || cell.kind() == Kind::Number;
        let data = (0..grid.rows()).flat_map(|row| grid.cells(row)).filter(is_data).count();
        let merit = (data > 0, tabs[at].is_visible, data > 2 && frame::has_times(&grid), data);
        if best.as_ref().is_none_or(|(best, _, _)| merit > *best) {
            best = Some((merit, at, grid));
        }
    })?;
    let (_, at, grid) = best.filter(|(merit, ..)| merit.0 || unreadable.is_empty()).ok_or_else(damaged)?;
    if names.len() > 1 {
        let (read, all) = (shown(names[at]), quoted_list(&names));
        notes.push(Note::new(
            "sheet",
            format!("Sheet {read} was read. To choose from {all}, set `sheet`; \"*\" joins those that are alike."),
        ));
    }
    note_passed_over("Sheets that cannot be read", &unreadable, notes);
    Ok((at, grid))
}

/// Every sheet that is not hidden, with its name.
pub(super) fn visible(book: &mut dyn Workbook, notes: &mut Vec<Note>) -> Result<Vec<(String, Grid)>> {
    let (tabs, mut grids) = (book.sheets(), Vec::new());
    let unreadable =
        read_each(book, &mut |at, grid| grids.extend(tabs[at].is_visible.then(|| (tabs[at].name.clone(), grid))))?;
    note_passed_over("Sheets that cannot be read", &unreadable, notes);
    let hidden: Vec<String> = tabs.iter().filter(|tab| !tab.is_visible).map(|tab| tab.name.clone()).collect();
    note_passed_over("Hidden sheets", &hidden, notes);
    Ok(grids)
}

/// Returns the names of the sheets that cannot be read.
fn read_each(book: &mut dyn Workbook, take: &mut dyn FnMut(usize, Grid)) -> Result<Vec<String>> {
    let (mut cells_seen, mut unreadable) = (0usize, Vec::new());
    for (at, tab) in book.sheets().into_iter().enumerate() {
        if cells_seen > MAX_FILE_CELLS {
            return Err(too_large(format!("its sheets have more than {MAX_FILE_CELLS} cells. Set `sheet`")));
        }
        match book.read(at) {
            Err(error) if error == damaged() => unreadable.push(tab.name),
            grid => {
                let grid = grid?;
                cells_seen += (0..grid.rows()).map(|row| grid.row_width(row)).sum::<usize>();
                take(at, grid);
            }
        }
    }
    Ok(unreadable)
}

fn note_passed_over(what: &str, names: &[String], notes: &mut Vec<Note>) {
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    note_about(notes, "sheet", &format!("{what} were passed over"), &names);
}
