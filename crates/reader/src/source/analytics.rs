//! Google Analytics' reports: several tables under comments, in which `Nth day` counts from the comments' start date.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::grid::{Cell, Grid};
use crate::messages::{note_about, shown};
use crate::time::stamp::Stamp;
use crate::words::{self, Name};
use scoregrad_table::Frequency;
use scoregrad_table::calendar::Calendar;
use scoregrad_table::dates::{DAY, HOUR, WEEK, format_instant, weekday};
use scoregrad_table::error::{Note, Result};

pub(super) const TIME_COLUMN: &str = "Date";

struct Block {
    header: usize,
    rows: Range<usize>,
    start: Option<i64>,
}

/// One dated table of all the blocks that count in the same step, if any do.
pub(super) fn dated(grid: &Grid, notes: &mut Vec<Note>) -> Result<Option<Grid>> {
    if !(0..grid.rows().min(10)).any(|row| is_comment(grid, row)) {
        return Ok(None);
    }
    let blocks = blocks(grid);
    let Some((first, step)) = blocks.iter().find_map(|block| Some((block, block.step(grid)?))) else { return Ok(None) };
    let (mut names, mut others) = (vec![TIME_COLUMN.to_owned()], Vec::new());
    let mut table: BTreeMap<i64, (usize, Vec<Cell>)> = BTreeMap::new();
    for block in &blocks {
        let Some(start) = block.start.filter(|_| block.step(grid) == Some(step)) else {
            others.push(grid.cell(block.header, 0).label());
            continue;
        };
        for column in 1..grid.row_width(block.header) {
            let name = grid.cell(block.header, column).label();
            let counted = || block.rows.clone().filter_map(|row| Some((row, nth(start, step, count(grid, row)?))));
            // A period of comparison continues a column, and another segment of the same days does not.
            let is_free = |at: usize| counted().all(|(_, time)| table.get(&time).is_none_or(|row| row.1.len() <= at));
            let at = (1..names.len()).find(|&at| names[at] == name && is_free(at)).unwrap_or(names.len());
            names.extend((at == names.len()).then_some(name));
            for (row, time) in counted() {
                let (_, cells) = table.entry(time).or_insert((grid.line(row), vec![Cell::Time(time)]));
                cells.resize(cells.len().max(at + 1), Cell::Empty);
                cells[at] = grid.cell(row, column);
            }
        }
    }
    let mut dated = Grid::default();
    names.iter().try_for_each(|name| dated.push(Cell::Text(name)))?;
    dated.end_row(0)?;
    for (line, mut cells) in table.into_values() {
        cells.resize(names.len(), Cell::Empty);
        cells.into_iter().try_for_each(|cell| dated.push(cell))?;
        dated.end_row(line)?;
    }
    dated.delimiter = grid.delimiter;
    let (name, start) = (shown(&grid.cell(first.header, 0).label()), format_instant(first.start.unwrap_or(0), false));
    notes.push(Note::new("time-column", format!("{name} was counted from the start date above it, {start}.")));
    let others: Vec<&str> = others.iter().map(String::as_str).collect();
    note_about(notes, "skipped-rows", "Other tables were left out (see `headerRow`), which start with", &others);
    Ok(Some(dated))
}

fn is_comment(grid: &Grid, row: usize) -> bool {
    grid.bytes(row, 0).starts_with(b"#")
}

fn count(grid: &Grid, row: usize) -> Option<i64> {
    grid.cell(row, 0).whole_number().filter(|count| (0..100_000).contains(count))
}

fn blocks(grid: &Grid) -> Vec<Block> {
    let (mut blocks, mut start) = (Vec::<Block>::new(), None);
    for row in 0..grid.rows() {
        match blocks.last_mut() {
            _ if is_comment(grid, row) => start = start.or_else(|| date_in(&grid.cell(row, 0).label())),
            Some(block) if block.rows.end == row => block.rows.end += 1,
            _ => blocks.push(Block { header: row, rows: row + 1..row + 1, start: start.take() }),
        }
    }
    blocks
}

fn date_in(comment: &str) -> Option<i64> {
    let digits: i64 = comment.split(|c: char| !c.is_ascii_digit()).find(|run| run.len() == 8)?.parse().ok()?;
    Stamp::of_date(digits / 10_000, digits / 100 % 100, digits % 100).map(|stamp| stamp.time)
}

impl Block {
    /// What its first column counts, if that runs from 0000 in any language, or is called "Nth".
    fn step(&self, grid: &Grid) -> Option<Frequency> {
        let header = grid.cell(self.header, 0).label();
        let name = Name::new(&header);
        let is_padded = !self.rows.is_empty() && matches!(grid.bytes(self.rows.start, 0), [b'0', _, _, _]);
        self.start.filter(|_| is_padded || name.has("nth"))?;
        let counts: Vec<i64> = self.rows.clone().filter_map(|row| count(grid, row)).collect();
        let fixed = |milliseconds| Frequency::Fixed { milliseconds };
        let steps = [
            (words::DAY, fixed(DAY)),
            (words::WEEK, fixed(WEEK)),
            (words::HOUR, fixed(HOUR)),
            (words::MONTH, Frequency::Months(1)),
        ];
        let is_one_each =
            !counts.is_empty() && scoregrad_table::infer::distinct(counts.iter().copied()).len() == counts.len();
        steps.into_iter().find(|(list, _)| is_one_each && name.has(list)).map(|(_, step)| step)
    }
}

/// The reports' weeks start on Sundays.
fn nth(start: i64, step: Frequency, count: i64) -> i64 {
    let calendar = Calendar::aligned(step);
    match step.typical_step() {
        WEEK => start - (weekday(start / DAY) + 1) % 7 * DAY + count * WEEK,
        _ => calendar.time(calendar.slot_holding(start) + count),
    }
}
