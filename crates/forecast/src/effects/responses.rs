//! A fitted term, and its columns on the rows of any frame.

use std::f64::consts::TAU;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::days::{day_of, slot_of};
use super::kinds::Kind;
use super::scale::Scale;
use super::tally::{Source, Tally};
use super::terms::{Lag, Term};
use crate::inputs::Settings;
use crate::inputs::cycles::days_per_step;
use crate::inputs::frame::Frame;
use crate::table::Frequency;
use crate::table::dates::{DAY, first_day_of, month_and_day, weekday};

/// Columns that get into a fit together or not at all. Each has a value for every row.
pub type Group = Vec<Vec<f64>>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Response {
    pub term: Term,
    /// One for each of the term's columns.
    pub sizes: Vec<f64>,
    /// The standard error of the first size.
    #[serde(default)]
    pub doubt: f64,
    /// For `Term::Season`: the series' usual value in each slot of the week, less its mean.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub profile: Vec<f64>,
}

impl Response {
    pub fn new(term: Term) -> Self {
        Self { term, sizes: Vec::new(), doubt: 0.0, profile: Vec::new() }
    }

    pub fn add_to(&self, tally: &mut Tally, scale: Scale, settings: &Settings, frame: &Frame) {
        let columns = self.columns(scale, settings, frame);
        let part = tally.part(match self.term {
            Term::Days(kind, _) => kind.into(),
            Term::Holiday(..) | Term::WorkingDays(_) if !settings.holidays.is_empty() => Source::Holidays,
            term => term.covariate().map_or(Source::Dates, Source::Covariate),
        });
        for (column, size) in columns.iter().zip(&self.sizes) {
            part.iter_mut().zip(column).for_each(|(sum, value)| *sum += size * value);
        }
        let (index, lag) = match self.term {
            Term::Slope(index) => (index, Lag { rows: 0, keep: 0 }),
            Term::Lag(index, lag) => (index, lag),
            _ => return,
        };
        let (axis, slope) = (Axis::new(&settings.covariates[index], scale), self.sizes.first().unwrap_or(&0.0));
        let withheld: Vec<_> = frame.covariate(index).iter().map(|&value| axis.withheld(value)).collect();
        for ((variance, place), withheld) in tally.variance.iter_mut().zip(&columns[0]).zip(lagged(&withheld, lag)) {
            *variance += (self.doubt * place).powi(2) + (slope * withheld).powi(2);
        }
    }

    pub fn columns(&self, scale: Scale, settings: &Settings, frame: &Frame) -> Group {
        let Some(index) = self.term.covariate() else { return calendar_columns(self.term, settings, &frame.time) };
        let axis = Axis::new(&settings.covariates[index], scale);
        let places: Vec<_> = frame.covariate(index).iter().map(|&value| axis.place(value)).collect();
        let step = days_per_step(settings.frequency).unwrap_or(1.0);
        let with_bends = |places: Vec<f64>| [axis.bends(&places, 3), vec![places]].concat();
        let times =
            |height: &dyn Fn(f64) -> f64| places.iter().zip(&frame.time).map(|(x, &at)| x * height(at)).collect();
        match self.term {
            Term::Bends(_) => axis.bends(&places, 7),
            Term::Season(_) => {
                vec![times(&|at| *self.profile.get(slot_of(at, self.profile.len() / 7)).unwrap_or(&0.0))]
            }
            Term::Weekday(_) => {
                (0..7).map(|day| times(&|at| f64::from(weekday(day_of(at)) == day) - 1.0 / 7.0)).collect()
            }
            Term::TimeOfDay(_) => by_time_of_day(&with_bends(places), &frame.time, step),
            Term::Lag(_, lag) => vec![lagged(&places, lag)],
            Term::BentLag(_, lag) => axis.bends(&places, 3).iter().map(|bend| lagged(bend, lag)).collect(),
            Term::Lately(_) => with_bends(average_before(&places, (8.0 * step).min(0.7))),
            Term::PastDay(_) => with_bends(average_before(&places, step)),
            _ => vec![places],
        }
    }
}

/// Before the first row, the covariate is taken to have had its usual value.
fn lagged(places: &[f64], Lag { rows, keep }: Lag) -> Vec<f64> {
    let (keep, mut stock) = (f64::from(keep) / 100.0, 0.0);
    let next = |row: usize| {
        stock = keep * stock + (1.0 - keep) * row.checked_sub(rows.into()).map_or(0.0, |row| places[row]);
        // Subnormal numbers are very slow to multiply.
        stock = if stock.abs() < 1e-100 { 0.0 } else { stock };
        stock
    };
    (0..places.len()).map(next).collect()
}

fn average_before(values: &[f64], rate: f64) -> Vec<f64> {
    let mut average = values[0];
    let before = |value: &f64| {
        let before = average;
        average += rate * (value - average);
        before
    };
    values.iter().map(before).collect()
}

/// A flag has one column, so it can afford the sharper waves that a rush hour needs.
fn by_time_of_day(columns: &[Vec<f64>], time: &[f64], step: f64) -> Group {
    let harmonics = (if columns.len() == 1 { 8 } else { 2 }).min((0.45 / step) as usize);
    let mut group = Vec::new();
    for wave in 0..2 * harmonics {
        let angle = |time: &f64| TAU * ((wave / 2 + 1) as f64 * (time / DAY as f64).fract() + 0.25 * (wave % 2) as f64);
        let heights: Vec<_> = time.iter().map(|time| angle(time).sin()).collect();
        group.extend(columns.iter().map(|column| column.iter().zip(&heights).map(|(a, b)| a * b).collect()));
    }
    group
}

/// The days that a row of several days covers. A row of months is dated by any day of its first month, or by
/// the end of its last. Other rows are dated by their first day.
pub fn days_in(settings: &Settings, time: f64) -> Range<i64> {
    let day = (time / DAY as f64).floor() as i64;
    let Frequency::Months(months) = settings.frequency else {
        return day..day + days_per_step(settings.frequency).unwrap_or(1.0) as i64;
    };
    let (month, place) = month_and_day(day);
    let first = if place > 25 { month + 1 - i64::from(months) } else { month };
    first_day_of(first)..first_day_of(first + i64::from(months))
}

fn calendar_columns(term: Term, settings: &Settings, time: &[f64]) -> Group {
    let (holidays, step) = (&settings.holidays, days_per_step(settings.frequency).unwrap_or(1.0));
    let rows = |offset: i64| {
        time.iter().map(|&time| days_in(settings, time)).map(move |days| days.start - offset..days.end - offset)
    };
    let counts = |kind: Kind, offset: i64| {
        let rows: Vec<_> = rows(offset).collect();
        let days = kind.days(rows[0].start..rows[rows.len() - 1].end, holidays);
        let before = |end: i64| days.partition_point(|&day| day < end);
        // Every row holds some of a frequent kind, so its effect is measured from the usual number.
        let usual = if let Kind::Every(period, _) = kind { step / f64::from(period.max(1)) } else { 0.0 };
        rows.iter().map(|row| (before(row.end) - before(row.start)) as f64 - usual).collect()
    };
    match term {
        Term::Holiday(name, offset) => vec![counts(Kind::Named(name), offset)],
        Term::Days(kind, offset) => vec![counts(kind, offset)],
        Term::TradingDays => (0..7).map(|day| counts(Kind::Every(7, day), 0)).collect(),
        // As a share of the usual number, so that a slope of 1 means in proportion.
        Term::WorkingDays(offset) => {
            let working = |days: Range<i64>| days.filter(|&day| holidays.is_working_day(day)).count() as f64;
            vec![rows(offset).map(|days| working(days) / (step * 5.0 / 7.0) - 1.0).collect()]
        }
        _ => vec![(0..time.len()).map(|row| row as f64).collect()],
    }
}
