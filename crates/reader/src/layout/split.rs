//! Tables that give part of each time in the row and the rest in the column: years by months, or days by hours.

use super::columns::{find_ids, note_unused, other_columns};
use super::down::dated_rows;
use crate::frame::Frame;
use crate::messages::too_large;
use crate::options::{Layout, ReadOptions};
use crate::records::{Records, keep_one_period};
use crate::time::fiscal;
use crate::time::part::{Part, parse_clock};
use crate::time::stamp::{Period, Stamp, Stamps};
use crate::time::timeline::Timeline;
use crate::{keys, values};
use scoregrad_table::dates::{DAY, TIME_RANGE};
use scoregrad_table::error::{Note, Result};
use scoregrad_table::limits::MAX_VALUES;

/// The columns whose names complete the time in each row.
pub(super) enum Parts {
    OfYear(Vec<(usize, Part)>),
    OfDay(Vec<(usize, i64)>),
}

pub(super) fn find_parts(frame: &Frame, timeline: &Timeline, options: &ReadOptions) -> Option<Parts> {
    let free = other_columns(frame, &timeline.columns);
    let stamps = || timeline.stamps.iter().flatten();
    if !timeline.is_numbered && stamps().all(|stamp| stamp.period == Period::Day && stamp.time % DAY == 0) {
        let clock = |&column: &usize| {
            Some((column, parse_clock(&frame.names[column]).filter(|_| frame.names[column].contains(':'))?.time))
        };
        let clocks: Vec<_> = free.iter().filter_map(clock).collect();
        return (clocks.len() >= 4 && clocks.len() * 2 > free.len()).then_some(Parts::OfDay(clocks));
    }
    if !stamps().all(|stamp| stamp.period == Period::Year) {
        return None;
    }
    let numbered = |name: &str| Part::new(Period::Month, name.parse().ok()?);
    let part = |&column: &usize| Some((column, Part::parse(&frame.names[column]).or(numbered(&frame.names[column]))?));
    let parts: Vec<(usize, Part)> = free.iter().filter_map(part).collect();
    // M1, M2 and M3 are money, so only a full set is taken for granted.
    let kinds = [(Period::Month, 12), (Period::Quarter, 4), (Period::Week, 52)];
    let kind = kinds.into_iter().find(|&(period, full)| {
        let names = || parts.iter().filter(|(_, part)| part.period == period).map(|(column, _)| &frame.names[*column]);
        let is_spelled = names().all(|name| !name.contains(|c: char| c.is_ascii_digit()));
        let least = if options.layout == Some(Layout::YearByMonth) {
            1
        } else if is_spelled {
            3
        } else {
            full
        };
        names().count() >= least
    });
    kind.map(|(period, _)| Parts::OfYear(parts.into_iter().filter(|(_, part)| part.period == period).collect()))
}

pub(super) fn read(
    frame: &Frame,
    timeline: Timeline,
    parts: &Parts,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Result<Records> {
    let time_columns = timeline.columns.clone();
    let (rows, stamps) = dated_rows(frame, timeline, options, notes)?;
    let row_keys: Vec<i64> = stamps.iter().map(|stamp| stamp.time).collect();
    let (columns, shape): (Vec<usize>, _) = match parts {
        Parts::OfYear(parts) => (parts.iter().map(|part| part.0).collect(), "a year, and each column a part of it"),
        Parts::OfDay(clocks) => (clocks.iter().map(|clock| clock.0).collect(), "a day, and each column a time in it"),
    };
    notes.push(Note::new("layout", format!("Each row is {shape}. If that is wrong, set `layout`.")));
    let stamp = |row: usize, column: usize| match parts {
        Parts::OfYear(parts) => parts[column].1.within(stamps[row]),
        Parts::OfDay(clocks) => {
            // A last column of 00:00 is the end of its day.
            let (clock, first) = (clocks[column].1, clocks[0].1);
            let time = row_keys[row] + clock + if clock < first { DAY } else { 0 };
            TIME_RANGE.contains(&time).then_some(Stamp::at(time, Period::Day))
        }
    };
    let are_counted = columns.iter().all(|&column| fiscal::is_counted(&frame.names[column]));
    Crossed {
        frame,
        rows: &rows,
        row_keys: &row_keys,
        columns: &columns,
        time_columns: &time_columns,
        are_counted,
        years_run_across: false,
    }
    .melt(stamp, options, notes)
}

pub(super) struct Crossed<'a> {
    pub frame: &'a Frame<'a>,
    pub rows: &'a [u32],
    /// Equal for rows that cover the same times.
    pub row_keys: &'a [i64],
    /// The columns of values, ascending.
    pub columns: &'a [usize],
    pub time_columns: &'a [usize],
    /// The parts of the year are written as numbers.
    pub are_counted: bool,
    pub years_run_across: bool,
}

impl Crossed<'_> {
    /// One record for each cell. `stamp` takes places in `rows` and `columns`.
    pub(super) fn melt(
        &self,
        stamp: impl Fn(usize, usize) -> Option<Stamp>,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Records> {
        let (frame, rows, width) = (self.frame, self.rows, self.columns.len());
        if rows.len().saturating_mul(width) > MAX_VALUES / 2 {
            return Err(too_large(format!("in this layout the limit is {} values", MAX_VALUES / 2)));
        }
        let mut used = [self.columns, self.time_columns].concat();
        let free = other_columns(frame, &used);

        let ids = find_ids(frame, rows, self.row_keys, &free, false, options)?;
        used.extend(&ids.columns);
        let series_names = ids.names(frame, rows, &ids.groups.of_row, notes);
        let labels = keys::candidates(frame, &other_columns(frame, &used), &[], true);
        let (series_keys, labels) = keys::read(frame, rows, (&ids, &ids.groups.of_row), &labels, notes);
        note_unused(frame, &[used, labels].concat(), notes);
        // Cells are taken year by year, so that the order of the months shows.
        let (row_step, column_step) = if self.years_run_across { (1, rows.len()) } else { (width, 1) };
        let (row_of, column_of) =
            (|cell: usize| cell / row_step % rows.len(), |cell: usize| cell / column_step % width);
        let mut cells = vec![f64::NAN; rows.len() * width];
        let (by_period, blank) = values::Reader { frame, rows, options }.read_periods(self.columns, notes)?;
        for (column, period) in by_period {
            let at = self.columns.partition_point(|&other| other < column);
            cells[at * column_step..]
                .iter_mut()
                .step_by(row_step)
                .zip(period.values)
                .for_each(|(cell, value)| *cell = value);
        }
        let mut stamps: Stamps = (0..cells.len()).map(|cell| stamp(row_of(cell), column_of(cell))).collect();
        if let Some(cell) = (0..cells.len()).find(|&cell| stamps[cell].is_none() && !cells[cell].is_nan()) {
            let line = frame.grid.line(rows[row_of(cell)] as usize);
            notes.push(Note::new(
                "skipped-rows",
                format!("Skipped values that belong to no period, starting in row {line}."),
            ));
        }
        keep_one_period(&mut stamps, options, notes);
        let header = &frame.names[self.time_columns[0]];
        let fiscal_year = fiscal::place(&mut stamps, header, self.are_counted, options, notes);
        let kept = || (0..cells.len()).filter(|&cell| stamps[cell].is_some());
        Ok(Records {
            times: stamps.iter().flatten().map(|stamp| stamp.time).collect(),
            lines: kept().map(|cell| frame.grid.line(rows[row_of(cell)] as usize) as u32).collect(),
            series: kept().map(|cell| ids.groups.of_row[row_of(cell)]).collect(),
            series_names,
            series_keys,
            fiscal_year,
            columns: vec![blank.measure("value", kept().map(|cell| cells[cell]).collect())],
            ..Records::default()
        })
    }
}
