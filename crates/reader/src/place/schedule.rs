//! Chooses the calendar for some records, and the step that each falls on.

use crate::messages::{note_about, too_large};
use crate::options::ReadOptions;
use crate::records::Records;
use crate::time::stamp::Style;
use crate::time::written;
use scoregrad_table::calendar::{Calendar, mode};
use scoregrad_table::dates::{DAY, TIME_RANGE, format_instant};
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::infer::{coverage, distinct, infer, is_exact, span, stray_time};
use scoregrad_table::{Frequency, counted, limits};

pub(super) struct Schedule {
    pub calendar: Calendar,
    /// The table's times.
    pub time: Vec<f64>,
    /// Each record's row in the table.
    pub rows: Vec<u32>,
    /// Records are gathered into steps that the user chose.
    pub is_resampled: bool,
    /// The calendar that the records follow by themselves, if any.
    pub own: Option<Calendar>,
}

impl Schedule {
    pub(super) fn find(records: &Records, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Self> {
        let times = distinct(records.times.iter().copied());
        note_order(records, notes);
        if options.frequency == Some(Frequency::Index) {
            let rows = records.times.iter().map(|time| times.partition_point(|other| other < time) as u32).collect();
            check_size(records, times.len() as u64, Frequency::Index)?;
            let time = (0..times.len()).map(|row| row as f64).collect();
            return Ok(Self {
                calendar: Calendar::aligned(Frequency::Index),
                time,
                rows,
                is_resampled: false,
                own: Some(Calendar::aligned(Frequency::Index)),
            });
        }
        if let Some(stray) = stray_time(&times) {
            return Err(stray_error(records, times, stray, options));
        }
        let own =
            if records.is_numbered { Some(Calendar::aligned(Frequency::Index)) } else { own_calendar(records, &times) };
        let (calendar, is_resampled) = match (options.frequency, own) {
            (Some(_), _) if records.is_numbered => {
                return Err(Error::invalid_option("`frequency` needs dates, and none were found. Set `timeColumn`."));
            }
            (None, None) => return Err(uneven(records, &times)),
            (None, Some(own)) if is_chance(&own, records, &times, options) => return Err(uneven(records, &times)),
            (None, Some(own)) => (own, false),
            (Some(stated), Some(own)) if stated == own.frequency => (own, false),
            (Some(stated), _) => match Calendar::fit(stated, &times) {
                fitted if is_exact(&fitted, &times) => (fitted, false),
                _ => (Calendar::aligned(stated), true),
            },
        };
        let slot = |time: i64| if is_resampled { calendar.slot_holding(time) } else { calendar.nearest_slot(time) };
        let (first, last) = (slot(times[0]), slot(times[times.len() - 1]));
        check_size(records, (last - first) as u64 + 1, calendar.frequency)?;
        let origin = if records.is_numbered { first } else { 0 };
        let time = (first..=last)
            .map(|slot| calendar.time(slot - origin).clamp(TIME_RANGE.start, TIME_RANGE.end - 1) as f64)
            .collect();
        let rows = records.times.iter().map(|&time| (slot(time) - first) as u32).collect();
        let mut schedule = Self { calendar, time, rows, is_resampled, own };
        if times.len() == 1 && options.frequency.is_none() && !records.is_numbered {
            notes.push(Note::new(
                "frequency",
                "There is only one time, so the step is taken to be a day. See `frequency`.",
            ));
        } else if !records.is_numbered && !is_resampled {
            schedule.keep_or_note_shifts(&times, first, notes);
        }
        Ok(schedule)
    }

    /// Local midnights, given as instants, move by an hour twice a year. Moving them back could change their date.
    fn keep_or_note_shifts(&mut self, times: &[i64], first: i64, notes: &mut Vec<Note>) {
        let calendar = self.calendar;
        let moved: Vec<i64> = times.iter().copied().filter(|&time| calendar.error(time) != 0).collect();
        let Some(&example) = moved.first() else { return };
        if calendar.frequency.typical_step() >= DAY && is_exact(&calendar, times) {
            moved.iter().for_each(|&time| self.time[(calendar.nearest_slot(time) - first) as usize] = time as f64);
            return;
        }
        let (count, frequency) = (counted(moved.len(), "time"), calendar.frequency);
        let (from, to) =
            (format_instant(example, false), frequency.format_time((example - calendar.error(example)) as f64));
        let message =
            format!("Moved {count} to the nearest step of {frequency} (see `frequency`), such as {from} to {to}.");
        notes.push(Note::new("moved-times", message));
    }
}

/// In a long table each series may keep its own beat, so the longest is asked first.
pub(super) fn own_calendar(records: &Records, times: &[i64]) -> Option<Calendar> {
    let of = |times: &[i64]| infer(times, times.len() / 100);
    let of_longest = (records.series_count() > 1).then(|| {
        let longest = mode(records.series.iter().map(|&series| i64::from(series)).collect()).0;
        let own = records.times.iter().zip(&records.series).filter(|(_, series)| i64::from(**series) == longest);
        Some(distinct(own.map(|(time, _)| *time))).filter(|own| own.len() > 2).and_then(|own| of(&own))
    });
    let suits_all = |calendar: &Calendar| {
        // Times span less than 2^49 ms. Past 2^14 series, some share a key, which only makes the count rougher.
        let count = |step: &dyn Fn(i64) -> i64| {
            distinct(
                records
                    .times
                    .iter()
                    .zip(&records.series)
                    .map(|(&time, &series)| (step(time) << 14) ^ i64::from(series)),
            )
            .len()
        };
        let is_collision_free =
            || count(&|time| calendar.nearest_slot(time)) as f64 >= 0.99 * count(&|time| time) as f64;
        times.iter().all(|&time| calendar.is_near(time)) || is_collision_free()
    };
    of_longest.flatten().filter(suits_all).or_else(|| of(times))
}

/// Events fit a calendar of seconds, and a few orders one of days, without being a series with gaps.
fn is_chance(own: &Calendar, records: &Records, times: &[i64], options: &ReadOptions) -> bool {
    let (step, coverage) = (own.frequency.typical_step(), coverage(own, times));
    let are_orders = records.numbers_events && !options.combines_rows();
    // Orders that share a date are refused for that.
    let is_scatter =
        are_orders && (coverage != 1.0 || !is_exact(own, times)) && (step < DAY || times.len() == records.times.len());
    let is_void = step < DAY && coverage < 0.05 && limits::excess(span(own, times), records.columns.len()).is_some();
    !records.is_numbered && (is_scatter || is_void)
}

/// Suggests skipping every time that is as far out.
fn stray_error(records: &Records, mut times: Vec<i64>, first: i64, options: &ReadOptions) -> Error {
    const MOST_SKIPPED: usize = 50;
    let advice = "is far from all the other times. Correct it, or list it in `missing` to skip its row";
    let error = time_error("stray-time", records, first, advice);
    let mut missing: Vec<String> = options.missing.iter().map(|listed| listed.0.clone()).collect();
    while let Some(stray) = stray_time(&times) {
        if records.is_numbered || missing.len() >= options.missing.len() + MOST_SKIPPED {
            return error;
        }
        missing.push(format_instant(stray, false));
        times.retain(|&time| time != stray);
    }
    error.suggesting("missing", missing)
}

/// `missing` may list a time as an error shows it, however the file spells it.
pub(super) fn skip_listed_times(records: &mut Records, options: &ReadOptions, notes: &mut Vec<Note>) {
    let shown = |text: &str| {
        written::parse(text, Style::USUAL).map(|stamp| stamp.time).filter(|&time| format_instant(time, false) == text)
    };
    let mut listed: Vec<(i64, &str)> =
        options.missing.iter().filter_map(|text| Some((shown(&text.0)?, text.0.as_str()))).collect();
    listed.retain(|(time, _)| !records.is_numbered && records.times.contains(time));
    if !listed.is_empty() {
        let keep: Vec<bool> = records.times.iter().map(|time| listed.iter().all(|listed| listed.0 != *time)).collect();
        records.retain(&keep);
        let times: Vec<&str> = listed.iter().map(|listed| listed.1).collect();
        note_about(notes, "skipped-rows", "Skipped the rows with these times, which `missing` lists", &times);
    }
}

fn check_size(records: &Records, steps: u64, frequency: Frequency) -> Result<()> {
    match limits::excess(steps, records.series_count().saturating_mul(records.columns.len())) {
        Some(excess) => Err(too_large(format!(
            "at {frequency} it has {excess}. Set a coarser `frequency`, or fewer `valueColumns`"
        ))),
        None => Ok(()),
    }
}

fn note_order(records: &Records, notes: &mut Vec<Note>) {
    let mut latest = vec![None; records.series_count()];
    let (mut rises, mut falls) = (false, false);
    for (&time, &series) in records.times.iter().zip(&records.series) {
        if let Some(previous) = latest[series as usize].replace(time) {
            (rises, falls) = (rises || time > previous, falls || time < previous);
        }
    }
    if falls {
        notes.push(Note::new(
            "sorted",
            if rises { "The rows were sorted by time." } else { "The newest came first, so the order was reversed." },
        ));
    }
}

/// Points to the end of the first gap that differs from the commonest.
fn uneven(records: &Records, times: &[i64]) -> Error {
    let usual = mode(times.windows(2).map(|pair| pair[1] - pair[0]).collect()).0;
    let odd = times.windows(2).find(|pair| pair[1] - pair[0] != usual).map_or(times[0], |pair| pair[1]);
    let advice = "is one of many that are not evenly spaced. Set `frequency` (such as \"PT1H\" or \"P1D\") and \
        `aggregate` (\"sum\" or \"mean\") to resample them";
    time_error("irregular-times", records, odd, advice)
}

/// An error about the first record with this time.
fn time_error(code: &'static str, records: &Records, time: i64, what: &str) -> Error {
    record_error(code, records, records.times.iter().position(|&other| other == time).unwrap_or(0), what)
}

pub(super) fn record_error(code: &'static str, records: &Records, record: usize, what: &str) -> Error {
    let (line, time) = (records.lines[record] as usize, records.times[record]);
    let value =
        if records.is_numbered { Frequency::Index.format_time(time as f64) } else { format_instant(time, false) };
    let error = Error::new(code, format!("The time in row {line} ({value}) {what}.")).at_row(line).with_value(value);
    match &records.time_name {
        Some(name) => error.in_column(name),
        None => error,
    }
}
