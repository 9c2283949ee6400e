//! The terms of a series' regression: its covariates, and for weekly or slower rows the holidays within them.

use std::f64::consts::TAU;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::scale::Scale;
use crate::inputs::Settings;
use crate::inputs::cycles::days_per_step;
use crate::inputs::frame::Frame;
use crate::table::Frequency;
use crate::table::dates::{DAY, first_day_of, month_and_day, weekday};

/// With more covariates than these, each gets only a slope, or only a slope and bends.
const MOST_BENT: usize = 12;
const MOST_DETAILED: usize = 4;
/// The days before and after a holiday that can fall in another row.
const REACH: i64 = 3;

/// Columns that get into a fit together or not at all. Each has a value for every row.
pub type Group = Vec<Vec<f64>>;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Term {
    Slope(usize),
    Bends(usize),
    /// The covariate's average over the rows just before: a house is slow to warm, and a promotion steals later sales.
    Lately(usize),
    /// Its average over about a day.
    PastDay(usize),
    /// How its effect varies with the time of day.
    TimeOfDay(usize),
    /// How many working days, moved by some days, fall in the row.
    WorkingDays(i64),
    /// How often a holiday, moved by some days, falls in the row.
    Holiday(usize, i64),
}

impl Term {
    pub fn covariate(self) -> Option<usize> {
        match self {
            Self::Slope(index) | Self::Bends(index) => Some(index),
            Self::Lately(index) | Self::PastDay(index) | Self::TimeOfDay(index) => Some(index),
            Self::WorkingDays(_) | Self::Holiday(..) => None,
        }
    }

    /// The filter is chosen with these alone, which is far cheaper.
    pub fn is_basic(self) -> bool {
        !matches!(self, Self::Lately(_) | Self::PastDay(_) | Self::TimeOfDay(_))
    }
}

/// Every term that one series could have, the basic ones first.
pub fn offered(settings: &Settings, frame: &Frame, series: usize) -> Vec<Term> {
    let covariates: Vec<_> = frame.covariates_of(series).collect();
    let seen = |index: &&usize| settings.covariates[**index].seen.unwrap_or_default();
    let step = days_per_step(settings.frequency).unwrap_or(1.0);
    let mut terms: Vec<_> = covariates.iter().map(|&index| Term::Slope(index)).collect();
    if covariates.len() <= MOST_BENT {
        terms.extend(covariates.iter().filter(|index| seen(index).graded).map(|&index| Term::Bends(index)));
    }
    if (2.0..100.0).contains(&step) && !settings.holidays.is_empty() {
        let (first, last) = (days_in(settings, frame.time[0]), days_in(settings, frame.time[frame.time.len() - 1]));
        let holidays = settings.holidays.within(first.start..last.end);
        // A week that is not dated by a Monday may be dated by its last day.
        let may_end = step == 7.0 && weekday(first.start) != 0;
        let moves: &[i64] = if may_end { &[0, 6] } else { &[0] };
        terms.extend(moves.iter().map(|&offset| Term::WorkingDays(offset)));
        for name in (0..settings.holidays.names().len()).filter(|&name| holidays.iter().any(|day| day.name == name)) {
            let offsets = (-REACH..=REACH + moves[moves.len() - 1]).step_by(REACH as usize);
            terms.extend(offsets.map(|offset| Term::Holiday(name, offset)));
        }
    }
    for &index in covariates.iter().filter(|index| covariates.len() <= MOST_DETAILED && seen(index).moves > 2) {
        terms.push(Term::Lately(index));
        if step <= 0.125 {
            terms.extend([Term::PastDay(index), Term::TimeOfDay(index)]);
        }
    }
    terms
}

/// A term's columns, over all of the frame's rows.
pub fn columns(term: Term, scale: Scale, settings: &Settings, frame: &Frame) -> Group {
    let Some(index) = term.covariate() else {
        return vec![frame.time.iter().map(|&time| count(term, settings, days_in(settings, time))).collect()];
    };
    let axis = Axis::new(&settings.covariates[index], scale);
    let places: Vec<_> = frame.covariate(index).iter().map(|&value| axis.place(value)).collect();
    let step = days_per_step(settings.frequency).unwrap_or(1.0);
    let with_bends = |places: Vec<f64>| [axis.bends(&places, 3), vec![places]].concat();
    match term {
        Term::Bends(_) => axis.bends(&places, 7),
        Term::Lately(_) => with_bends(average_before(&places, (8.0 * step).min(0.7))),
        Term::PastDay(_) => with_bends(average_before(&places, step)),
        Term::TimeOfDay(_) => by_time_of_day(&with_bends(places), &frame.time, step),
        _ => vec![places],
    }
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
fn days_in(settings: &Settings, time: f64) -> Range<i64> {
    let day = (time / DAY as f64).floor() as i64;
    let Frequency::Months(months) = settings.frequency else {
        return day..day + days_per_step(settings.frequency).unwrap_or(1.0) as i64;
    };
    let (month, place) = month_and_day(day);
    let first = if place > 25 { month + 1 - i64::from(months) } else { month };
    first_day_of(first)..first_day_of(first + i64::from(months))
}

fn count(term: Term, settings: &Settings, days: Range<i64>) -> f64 {
    let holidays = &settings.holidays;
    match term {
        Term::Holiday(name, offset) => {
            let within = holidays.within(days.start - offset..days.end - offset);
            within.iter().filter(|holiday| holiday.name == name && !holiday.in_lieu).count() as f64
        }
        // As a share of the usual number, so that a slope of 1 means in proportion.
        Term::WorkingDays(offset) => {
            let usual = days_per_step(settings.frequency).unwrap_or(1.0) * 5.0 / 7.0;
            days.filter(|&day| holidays.is_working_day(day - offset)).count() as f64 / usual - 1.0
        }
        _ => 0.0,
    }
}
