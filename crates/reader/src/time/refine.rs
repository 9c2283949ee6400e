//! Completes a column of years or dates with the months, days and hours in other columns.

use super::part::Part;
use super::stamp::{Period, Stamp};
use super::timeline::Timeline;
use crate::census::sample;
use crate::frame::Frame;
use crate::grid::{Cell, Kind};
use crate::messages::note_about;
use crate::options::ReadOptions;
use crate::words;
use scoregrad_table::dates::{DAY, HOUR, MINUTE, SECOND, TIME_RANGE, day_of, month_and_day, weekday, year_of};
use scoregrad_table::error::Note;
use scoregrad_table::infer::distinct;

/// A kind of column that narrows a time down.
#[derive(Clone, Copy, PartialEq)]
enum Field {
    /// `Jan`, `Q1` or `W05`.
    Written,
    Counted(Period),
    /// Health statistics count weeks from Sunday, which gives some other years a 53rd.
    SundayWeek,
    DayOfMonth,
    Clock,
    /// 1830, or Excel's fraction of a day.
    NumericClock,
    Hour,
    Minute,
    Second,
}

impl Field {
    /// What may come next, the likeliest first.
    fn after(period: Period, last: Option<Self>) -> &'static [Self] {
        use Field::{Clock, Counted, DayOfMonth, Hour, Minute, NumericClock, Second, Written};
        match (period, last) {
            (Period::Year, _) => &[
                Counted(Period::Month),
                Written,
                Counted(Period::Day),
                Counted(Period::Week),
                Counted(Period::Quarter),
            ],
            (Period::Month, _) => &[DayOfMonth],
            (Period::Day, Some(Hour)) => &[Minute],
            (Period::Day, Some(Minute)) => &[Second],
            (Period::Day, None | Some(DayOfMonth | Counted(_))) => &[Clock, Hour, NumericClock],
            _ => &[],
        }
    }

    fn is_in(self, frame: &Frame, column: usize, previous: usize) -> bool {
        let name = &frame.names[column];
        let is_next = column == previous + 1;
        let named = |list| words::is_named(name, list) || (is_next && frame.header.is_none());
        let counts = |least: i64, most: i64| {
            frame.mostly(column, |cell| cell.whole_number().is_some_and(|count| (least..=most).contains(&count)))
        };
        match self {
            Self::Written => frame.holds_parts(column),
            Self::Counted(Period::Month) => {
                // A year's "periods" may also be its quarters, or 13 of four weeks.
                let numbers = || frame.body.clone().filter_map(|row| period_number(frame.grid.cell(row, column)));
                let are_months =
                    || numbers().all(|count| (1..=12).contains(&count)) && numbers().any(|count| count > 4);
                (named(words::MONTH) || (named("period periode") && are_months()))
                    && frame.mostly(column, |cell| period_number(cell).is_some_and(|count| (1..=12).contains(&count)))
            }
            Self::Counted(Period::Week) | Self::SundayWeek => {
                words::mentions(name, words::WEEK) && !words::mentions(name, words::DAY) && counts(1, 53)
            }
            Self::Counted(Period::Day) => (named(words::DAY_OF_YEAR) || named(words::DAY)) && counts(1, 366),
            Self::Counted(_) => named(words::QUARTER) && counts(1, 4),
            Self::DayOfMonth => named(words::DAY) && counts(1, 31),
            Self::Clock => {
                let is_hinted =
                    is_next || column + 1 == previous || words::mentions(name, words::CLOCK) || named(words::HOUR);
                // 02-01-24 reads as a time of day too, and so does the length of a call.
                let is_other = || frame.holds_only_dates(column) || frame.holds_durations(column);
                is_hinted
                    && frame.census.kind(column) != Kind::Number
                    && frame.holds_clocks(column)
                    && (words::is_named(name, words::CLOCK) || !is_other())
            }
            Self::NumericClock => {
                (words::is_named(name, words::CLOCK) || words::is_named(name, words::HOUR))
                    && frame.mostly(column, |cell| numeric_clock(cell).is_some())
            }
            Self::Hour => (named(words::HOUR) || named(words::CLOCK)) && counts(0, 24),
            Self::Minute => is_next && named(words::MINUTE) && counts(0, 59),
            Self::Second => is_next && named(words::SECOND) && counts(0, 59),
        }
    }

    fn narrow(self, stamp: Stamp, cell: Cell) -> Option<Stamp> {
        let later = |time: i64| Some(Stamp { time: stamp.time + time, ..stamp });
        let count = |most: i64| cell.whole_number().filter(|count| (0..=most).contains(count));
        match self {
            Self::Written => cell.part_of_year()?.within(stamp),
            Self::Counted(period) => Part::new(period, period_number(cell)?)?.within(stamp),
            Self::SundayWeek => {
                let fourth = day_of(year_of(stamp.time), 1, 4)?;
                let first_sunday = fourth - (weekday(fourth) + 1) % 7;
                Some(Stamp::at((first_sunday + (count(53)? - 1) * 7) * DAY, Period::Week))
            }
            Self::DayOfMonth => {
                let month = month_and_day(stamp.time.div_euclid(DAY)).0;
                Stamp::of_date(month / 12, month % 12 + 1, cell.whole_number()?)
            }
            Self::Clock => {
                let clock = cell.clock()?;
                Some(Stamp { offset: clock.offset, ..later(clock.time)? })
            }
            Self::NumericClock => later(numeric_clock(cell)?),
            Self::Hour => later(count(25)? * HOUR),
            Self::Minute => later(count(59)? * MINUTE),
            Self::Second => later(count(60)? * SECOND),
        }
        .filter(|stamp| TIME_RANGE.contains(&stamp.time))
    }
}

/// Accountants write `P01`.
fn period_number(cell: Cell) -> Option<i64> {
    cell.whole_number().or_else(|| cell.label().strip_prefix('P')?.parse().ok())
}

fn numeric_clock(cell: Cell) -> Option<i64> {
    let value = cell.plain_number().filter(|value| (0.0..=2_400.0).contains(value))?;
    let (hour, minute) = match cell.whole_number() {
        Some(digits) if !matches!(cell, Cell::Text(text) if text.len() == 5 && text.contains('.')) => {
            (digits / 100, digits % 100)
        }
        _ if value < 1.0 && !matches!(cell, Cell::Text(text) if text.starts_with("00")) => {
            return Some((value * (DAY / SECOND) as f64).round() as i64 * SECOND);
        }
        // 18.30
        _ => (value as i64, (value.fract() * 100.0).round() as i64),
    };
    (hour <= 24 && minute < 60).then_some(hour * HOUR + minute * MINUTE)
}

pub(crate) fn refine(frame: &Frame, timeline: &mut Timeline, options: &ReadOptions, notes: &mut Vec<Note>) {
    let mut last = None;
    while let Some((mut field, column)) = next_field(frame, timeline, last) {
        let is_extra_week = |(stamp, row): (&Option<Stamp>, usize)| {
            let cell = frame.grid.cell(row, column);
            cell.whole_number() == Some(53) && stamp.is_some_and(|stamp| field.narrow(stamp, cell).is_none())
        };
        if field == Field::Counted(Period::Week) && timeline.stamps.iter().zip(frame.body.clone()).any(is_extra_week) {
            field = Field::SundayWeek;
            notes
                .push(Note::new("time-format", "The weeks are not ISO weeks, so they were taken to start on Sundays."));
        }
        for (stamp, row) in timeline.stamps.iter_mut().zip(frame.body.clone()) {
            *stamp = stamp.and_then(|stamp| field.narrow(stamp, frame.grid.cell(row, column)));
        }
        timeline.columns.push(column);
        if last.is_none() {
            timeline.place_fiscal_years(frame, options, notes);
        }
        last = Some(field);
    }
    if timeline.columns.len() > 1 {
        note_about(notes, "time-column", "The time was put together from", &frame.names_of(&timeline.columns));
    }
}

fn next_field(frame: &Frame, timeline: &Timeline, last: Option<Field>) -> Option<(Field, usize)> {
    let stamps = || timeline.stamps.iter().flatten();
    let period = stamps().next()?.period;
    let has_clock = last.is_none() && stamps().any(|stamp| stamp.time % DAY != 0);
    if has_clock || stamps().any(|stamp| stamp.period != period) {
        return None;
    }
    let previous = *timeline.columns.last()?;
    let free = || (0..frame.names.len()).filter(|column| !timeline.columns.contains(column));
    let find = |&field: &Field| Some((field, free().find(|&column| field.is_in(frame, column, previous))?));
    let (field, column) = Field::after(period, last).iter().find_map(find)?;
    // Where each time has one row already, such a column is data: the hour of a day's peak, say.
    let is_needed = distinct(stamps().map(|stamp| stamp.time)).len() * 10 <= stamps().count() * 9;
    let is_date_part = period != Period::Day && column.abs_diff(previous) == 1 && !frame.unnamed[column];
    (is_needed || is_date_part).then_some((field, column))
}

/// Columns of numbers that only repeat a part of the time, count the rows, or label the whole file.
pub(crate) fn echoes(frame: &Frame, timeline: &Timeline) -> Vec<usize> {
    type Reader = fn(i64) -> i64;
    let parts: [(&str, Reader); 6] = [
        (words::YEAR, year_of),
        (words::QUARTER, |time| month_and_day(time.div_euclid(DAY)).0 % 12 / 3 + 1),
        (words::MONTH, |time| month_and_day(time.div_euclid(DAY)).0 % 12 + 1),
        (words::DAY, |time| month_and_day(time.div_euclid(DAY)).1),
        (words::HOUR, |time| time.rem_euclid(DAY) / HOUR),
        (words::MINUTE, |time| time.rem_euclid(HOUR) / MINUTE),
    ];
    let echoes = |&column: &usize| {
        let name = &frame.names[column];
        let agrees = |test: &dyn Fn(f64, i64) -> bool| {
            sample(frame.body.clone(), 100).all(|row| {
                let stamp = timeline.stamps[row - frame.body.start];
                stamp.is_none_or(|stamp| {
                    frame.grid.cell(row, column).plain_number().is_some_and(|value| test(value, stamp.time))
                })
            })
        };
        let is_decimal_year = || frame.body.len() > 5 && agrees(&|value, time| value as i64 == year_of(time));
        let is_counter =
            words::is_named(name, words::ROW_NUMBER) || (frame.unnamed[column] && column < timeline.columns[0]);
        let first = frame.grid.bytes(frame.body.start, column);
        let is_constant = || {
            frame.body.clone().all(|row| {
                [first, &[]].contains(&frame.grid.bytes(row, column))
                    || timeline.stamps[row - frame.body.start].is_none()
            })
        };
        (is_counter && frame.counts_rows(column))
            || (frame.body.len() > 2 && words::mentions(name, words::LABEL) && is_constant())
            || parts
                .iter()
                .any(|&(list, read)| words::is_named(name, list) && agrees(&|value, time| value == read(time) as f64))
            || is_decimal_year()
    };
    frame.census.columns_of(Kind::Number).filter(|column| !timeline.columns.contains(column)).filter(echoes).collect()
}
