//! Chooses the sheet of a workbook that holds the data.

use super::sheet::{Workbook, damaged};
use crate::frame;
use crate::grid::{Cell, Grid, Kind};
use crate::messages::{no_such_sheet, note_about, shown, too_large};
use scoregrad_table::error::{Note, Result, quoted_list};
use scoregrad_table::limits::MAX_FILE_CELLS;

/// The sheet's place among the others, and its cells.
pub fn choose(book: &mut dyn Workbook, wanted: Option<&str>, notes: &mut Vec<Note>) -> Result<(usize, Grid)> {
    let tabs = book.sheets();
    let names: Vec<&str> = tabs.iter().map(|tab| tab.name.as_str()).collect();
    if let Some(name) = wanted {
        let at = names.iter().position(|known| *known == name).ok_or_else(|| no_such_sheet(name, &names))?;
        return Ok((at, book.read(at)?));
    }
    let (mut best, mut cells_seen, mut unreadable) = (None, 0usize, Vec::new());
    for (at, tab) in tabs.iter().enumerate() {
        if cells_seen > MAX_FILE_CELLS {
            return Err(too_large(format!("its sheets have more than {MAX_FILE_CELLS} cells. Set `sheet`")));
        }
        let grid = match book.read(at) {
            Err(error) if error == damaged() => {
                unreadable.push(names[at]);
                continue;
            }
            grid => grid?,
        };
        cells_seen += (0..grid.rows()).map(|row| grid.row_width(row)).sum::<usize>();
        // A list of tickets has only dates, and a timesheet only durations.
        let is_data = |cell: &Cell| matches!(cell, Cell::Time(_) | Cell::Clock(_)) || cell.kind() == Kind::Number;
        let data = (0..grid.rows()).flat_map(|row| grid.cells(row)).filter(is_data).count();
        let merit = (data > 0, tab.is_visible, data > 2 && frame::has_times(&grid), data);
        if best.as_ref().is_none_or(|(best, _, _)| merit > *best) {
            best = Some((merit, at, grid));
        }
    }
    let (_, at, grid) = best.filter(|(merit, ..)| merit.0 || unreadable.is_empty()).ok_or_else(damaged)?;
    if names.len() > 1 {
        let (read, all) = (shown(names[at]), quoted_list(&names));
        notes.push(Note::new("sheet", format!("Sheet {read} was read. To choose from {all}, set `sheet`.")));
    }
    note_about(notes, "sheet", "Sheets that cannot be read were passed over", &unreadable);
    Ok((at, grid))
}
