//! Reads a run of cells as times, settling from all of them what one cell leaves open.

use super::numeric::{self, Notation};
use super::stamp::{Period, Stamp, Stamps, Style, YearLabel};
use super::written;
use crate::census::sample;
use crate::grid::{Cell, Origin};
use crate::messages::{cut, shown};
use crate::options::{DateOrder, ReadOptions, TimeFormat};
use crate::words;
use scoregrad_table::dates::{DAY, format_instant, month_and_day, year_of};
use scoregrad_table::error::{Error, Note, Result};
use scoregrad_table::infer::{coverage, distinct, infer};

pub(crate) struct TimeCells<'a> {
    pub name: &'a str,
    pub cells: Vec<Cell<'a>>,
    pub origin: Origin,
    /// The row that the user sees a cell in.
    pub line: &'a dyn Fn(usize) -> usize,
}

impl TimeCells<'_> {
    /// A cell that is no time gives `None`.
    pub(crate) fn read(&self, options: &ReadOptions, notes: &mut Vec<Note>) -> Result<Stamps> {
        let numbers: Vec<f64> = self.cells.iter().filter_map(|cell| cell.plain_number()).collect();
        let notation = numeric::choose(&numbers, self.name, options.time_format);
        if let Some(description) = notation.and_then(|notation| notation.description)
            && options.time_format.is_none()
        {
            let message =
                format!("The numbers in {} were read as {description}. If not, set `timeFormat`.", shown(self.name));
            notes.push(Note::new("time-format", message));
        }
        let first_year = options.first_year.map_or(Style::USUAL.first_year, i64::from);
        let order = options.date_order.unwrap_or(DateOrder::DayMonthYear);
        let mut style = Style { order, first_year, first_day: self.origin.first_day, ..Style::USUAL };
        let mut stamps = self.parse(notation, style);
        if self.counts_weeks(&stamps) {
            style.after_year = Period::Week;
            stamps = self.parse(notation, style);
        }
        if options.date_order.is_none() {
            (style.order, stamps) = self.settle_order(stamps, notation, style, options, notes)?;
        }
        if let Some(example) = stamps.iter().position(|stamp| stamp.is_some_and(|stamp| stamp.has_short_year)) {
            self.check_years_are_not_days(&stamps, example)?;
            if options.first_year.is_none() {
                style.first_year = first_year_of_unbroken_run(&stamps);
                if style.first_year != first_year {
                    stamps = self.parse(notation, style);
                }
                let reading = self.reading(&stamps, example);
                let message = format!("The years have two digits: {reading}. For another century, set `firstYear`.");
                notes.push(Note::new("two-digit-year", message));
            }
        }
        read_spans_as_years(&mut stamps, self.name);
        Ok(stamps)
    }

    fn parse(&self, notation: Option<&Notation>, style: Style) -> Stamps {
        let parse = |cell: Cell| match (cell, cell.plain_number()) {
            (Cell::Time(time), _) if self.origin.has_instants => Some(Stamp::in_utc(time)),
            (Cell::Time(time), _) => Some(Stamp::at(time, Period::Day)),
            (Cell::Text(text), None) => written::parse(text, style),
            // 01.2024 is a month, though it reads as a number too.
            (Cell::Text(text), _) if notation.is_none() => {
                written::parse(text, style).filter(|s| s.period == Period::Month)
            }
            (_, number) => (notation?.read)(number?, style),
        };
        let mut previous = (Cell::Empty, None);
        let parse_unless_repeated = |&cell| {
            if cell != previous.0 {
                previous = (cell, parse(cell));
            }
            previous.1
        };
        self.cells.iter().map(parse_unless_repeated).collect()
    }

    /// Whether `2024-05` is a week: the name says so, or many cells go past 12.
    fn counts_weeks(&self, stamps: &Stamps) -> bool {
        let weekly = Style { after_year: Period::Week, ..Style::USUAL };
        let is_week = |cell: Cell| match cell {
            Cell::Text(text) => written::parse(text, weekly).is_some_and(|stamp| stamp.period == Period::Week),
            _ => false,
        };
        let rows = sample(0..stamps.len(), 200);
        let only_weeks = rows.clone().filter(|&at| stamps[at].is_none() && is_week(self.cells[at])).count();
        let has_months = stamps.iter().flatten().any(|stamp| stamp.period == Period::Month);
        (only_weeks > 1 && only_weeks * 5 > rows.count()) || (has_months && words::mentions(self.name, words::WEEK))
    }

    /// `"03/04/24" is 2024-04-03`.
    fn reading(&self, stamps: &Stamps, at: usize) -> String {
        let time = stamps[at].map_or(String::new(), |stamp| format_instant(stamp.time, false));
        format!("{} is {time}", shown(&self.cells[at].label()))
    }

    fn error(&self, code: &'static str, message: String, at: usize) -> Error {
        Error::new(code, message).at_row((self.line)(at)).in_column(self.name).with_value(cut(&self.cells[at].label()))
    }

    /// The order that reads the most cells, then gives the most regular calendar, then keeps the rows in sequence.
    fn settle_order(
        &self,
        day_first: Stamps,
        notation: Option<&Notation>,
        style: Style,
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Result<(DateOrder, Stamps)> {
        let is_open = |at: &usize| match (day_first[*at], self.cells[*at]) {
            (Some(stamp), _) => stamp.depends_on_order,
            (None, Cell::Text(text)) => {
                written::is_time(text) || notation.is_some_and(|n| n.format == TimeFormat::Digits)
            }
            (None, _) => false,
        };
        let Some(first_open) = (0..self.cells.len()).find(is_open) else { return Ok((style.order, day_first)) };
        let written = self.cells[first_open].label();
        let mut readings = vec![(DateOrder::DayMonthYear, day_first)];
        for order in [DateOrder::MonthDayYear, DateOrder::YearMonthDay] {
            let style = Style { order, ..style };
            if readings[0].1.len() < 1_000 || notation.is_some() || written::parse(&written, style).is_some() {
                let stamps = self.parse(notation, style);
                let times =
                    |stamps: &'_ Stamps| stamps.iter().map(|stamp| stamp.map(|stamp| stamp.time)).collect::<Vec<_>>();
                if readings.iter().all(|(_, other)| times(other) != times(&stamps)) {
                    readings.push((order, stamps));
                }
            }
        }
        keep_best(&mut readings, 0.0, |stamps| stamps.iter().flatten().count() as f64);
        keep_best(&mut readings, 0.1, |stamps| regularity(stamps, options));
        keep_best(&mut readings, 0.0, |stamps| -(reversals(stamps) as f64));
        keep_best(&mut readings, 0.0, |stamps| -f64::from(is_yearly_in_mid_month(stamps)));
        // By custom, no one writes the month first with points, and a short year comes first only with dashes.
        let customary = |order: DateOrder| match order {
            DateOrder::DayMonthYear => true,
            DateOrder::MonthDayYear => written.matches('.').count() < 2 || written.contains(['/', '-']),
            DateOrder::YearMonthDay => written.contains('-') && !written.contains(char::is_alphabetic),
        };
        if readings.iter().any(|(order, _)| customary(*order)) {
            readings.retain(|(order, _)| customary(*order));
        }
        if let [(a, first), (b, second), ..] = readings.as_slice() {
            let at = (0..first.len()).find(|&at| first[at] != second[at]).unwrap_or(first_open);
            let message = format!(
                "The dates in {} can be read in two ways: {} if {}, but {} if {}. Set `dateOrder`.",
                shown(self.name),
                self.reading(first, at),
                order_name(*a),
                self.reading(second, at),
                order_name(*b),
            );
            // A few rows are more often the firsts of some months than the first days of one.
            let is_monthly =
                |stamps: &Stamps| stamps.iter().flatten().all(|stamp| month_and_day(stamp.time.div_euclid(DAY)).1 == 1);
            let is_american = *b == DateOrder::MonthDayYear && written.ends_with('M');
            let likeliest = if !is_monthly(first) && (is_monthly(second) || is_american) { b } else { a };
            return Err(self.error("ambiguous-date", message, at).suggesting("dateOrder", order_name(*likeliest)));
        }
        let (order, stamps) = readings.swap_remove(0);
        let tells = |stamp: Stamp| month_and_day(stamp.time.div_euclid(DAY));
        let telling = |stamp: &Option<Stamp>| {
            stamp.filter(|stamp| stamp.depends_on_order).map(tells).is_some_and(|(month, day)| month % 12 + 1 != day)
        };
        if let Some(at) = stamps.iter().position(telling) {
            let (order, reading) = (order_name(order), self.reading(&stamps, at));
            notes
                .push(Note::new("date-order", format!("Dates were read {order}: {reading}. If not, set `dateOrder`.")));
        }
        Ok((order, stamps))
    }

    /// `Jan-24` is a month in Excel's usual format, but `Jan 24`, `Jan 25`, ... `Feb 01` are days with no year.
    fn check_years_are_not_days(&self, stamps: &Stamps, example: usize) -> Result<()> {
        let months = stamps.iter().flatten().filter(|stamp| stamp.period == Period::Month && stamp.has_short_year);
        let months: Vec<i64> = months.map(|stamp| month_and_day(stamp.time.div_euclid(DAY)).0).collect();
        let steps = || months.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step != 0);
        let could_be_days = months.iter().all(|month| (1..=31).contains(&(month / 12 % 100)));
        let month_changes = months.iter().any(|month| month % 12 != months[0] % 12);
        if could_be_days && month_changes && steps().filter(|step| step % 12 == 0).count() * 2 > steps().count() {
            let example_text = shown(&self.cells[example].label());
            let message = format!("Dates such as {example_text} have no year. Add it, or set `timeColumn` to null.");
            return Err(self.error("invalid-time", message, example));
        }
        Ok(())
    }
}

fn order_name(order: DateOrder) -> &'static str {
    match order {
        DateOrder::DayMonthYear => "day-first",
        DateOrder::MonthDayYear => "month-first",
        DateOrder::YearMonthDay => "year-first",
    }
}

fn keep_best(readings: &mut Vec<(DateOrder, Stamps)>, margin: f64, merit: impl Fn(&Stamps) -> f64) {
    if readings.len() > 1 {
        let merits: Vec<f64> = readings.iter().map(|(_, stamps)| merit(stamps)).collect();
        let best = merits.iter().copied().fold(f64::MIN, f64::max);
        let mut merits = merits.into_iter();
        readings.retain(|_| merits.next().is_some_and(|merit| merit >= best - margin));
    }
}

fn regularity(stamps: &Stamps, options: &ReadOptions) -> f64 {
    let times = distinct(stamps.iter().flatten().map(|stamp| stamp.time));
    let Some(calendar) = infer(&times, times.len() / 100) else {
        // Events follow no calendar, but the right order leaves far fewer days without one.
        let days = distinct(times.iter().map(|time| time.div_euclid(DAY)));
        let span = days.last().zip(days.first()).map_or(1, |(last, first)| last - first + 1);
        return 0.5 * days.len() as f64 / span as f64;
    };
    coverage(&calendar, &times).min(1.0) + f64::from(options.frequency == Some(calendar.frequency))
}

/// A year starts on 1 October far more often than on 10 January.
fn is_yearly_in_mid_month(stamps: &Stamps) -> bool {
    let dates = distinct(stamps.iter().flatten().map(|stamp| stamp.time.div_euclid(DAY)));
    dates.len() > 1 && dates.windows(2).all(|pair| pair[1] - pair[0] >= 365) && month_and_day(dates[0]).1 != 1
}

/// The steps that run against the rows' main direction.
fn reversals(stamps: &Stamps) -> usize {
    let times = || stamps.iter().flatten().map(|stamp| stamp.time);
    let steps = || times().zip(times().skip(1));
    steps().filter(|(a, b)| a < b).count().min(steps().filter(|(a, b)| a > b).count())
}

/// Starts the century after the longest run of unused years, so that 49 to 60 stay together.
fn first_year_of_unbroken_run(stamps: &Stamps) -> i64 {
    let years = distinct(stamps.iter().flatten().filter(|stamp| stamp.has_short_year).map(|stamp| year_of(stamp.time)));
    let (first, last) = (years[0], years[years.len() - 1]);
    let widest =
        years.windows(2).max_by_key(|pair| pair[1] - pair[0]).filter(|pair| pair[1] - pair[0] > first + 100 - last);
    widest.map_or(Style::USUAL.first_year, |pair| pair[1] - 100)
}

/// One such label throughout is a month, unless its header or its spelling rules that out.
fn read_spans_as_years(stamps: &mut Stamps, name: &str) {
    let first = stamps.iter().flatten().next().map(|stamp| stamp.time);
    let is_year = |stamp: &Stamp| Some(stamp.time) != first || stamp.period == Period::Year;
    if stamps.iter().flatten().all(|stamp| stamp.year == YearLabel::MaySpan)
        && (stamps.iter().flatten().any(is_year) || words::mentions(name, words::YEAR))
    {
        stamps.iter_mut().for_each(|stamp| *stamp = stamp.and_then(Stamp::as_span));
    }
}
