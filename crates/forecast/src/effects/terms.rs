//! The families of terms that a series' regression can have: of its covariates, and of the days that its rows hold.

use serde::{Deserialize, Serialize};

use super::kinds::{Kind, NEAR, moving_holidays};
use super::responses::days_in;
use super::rule::Rule;
use crate::inputs::cycles::days_per_step;
use crate::inputs::frame::Frame;
use crate::inputs::{Part, Settings};
use crate::table::dates::weekday;

/// With more covariates than these, each gets only a slope, or nothing that varies with the clock.
const MOST_SHAPED: usize = 12;
const MOST_DETAILED: usize = 4;
/// A series' covariates share this many single lags, though each has a few.
const MOST_LAGS: usize = 31;
const FEWEST_LAGS: usize = 4;
/// The first row and the percentage kept of each geometric lag.
const DECAYS: [(u8, u8); 10] =
    [(0, 50), (0, 65), (0, 80), (0, 90), (1, 30), (1, 55), (1, 80), (2, 50), (2, 75), (3, 60)];
/// In days, before or after a moving holiday. Daily rows have kinds of day for the short ones.
const WINDOWS: [i8; 6] = [3, 7, 10, 14, 21, 30];

/// A distributed lag: the effect starts after some rows, and keeps a percentage of itself in each row after that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Lag {
    pub rows: u8,
    pub keep: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Term {
    /// Is fitted so that growth does not pass for noise, and is then left to the first stage.
    Trend,
    Slope(usize),
    Bends(usize),
    /// The covariate times the series' weekly season, so that a flag can switch the season off.
    Season(usize),
    /// How its effect varies with the weekday.
    Weekday(usize),
    /// How its effect varies with the time of day.
    TimeOfDay(usize),
    Lag(usize, Lag),
    /// Bends that act with a lag, as when spending has diminishing returns.
    BentLag(usize, Lag),
    /// The covariate's average over the rows just before, with bends: a house is slow to warm.
    Lately(usize),
    /// Its average over about a day.
    PastDay(usize),
    /// How many working days, moved by some days, fall in the row.
    WorkingDays(i64),
    /// How often each weekday does.
    TradingDays,
    /// How often a holiday, moved by some days, does.
    Holiday(usize, i64),
    /// How often any other kind of day, moved by some days, does.
    Days(Kind, i64),
}

impl Term {
    fn covariate_mut(&mut self) -> Option<&mut usize> {
        match self {
            Self::Slope(index) | Self::Bends(index) | Self::Lag(index, _) | Self::BentLag(index, _) => Some(index),
            Self::Season(index) | Self::Weekday(index) | Self::TimeOfDay(index) => Some(index),
            Self::Lately(index) | Self::PastDay(index) => Some(index),
            _ => None,
        }
    }

    pub fn covariate(mut self) -> Option<usize> {
        self.covariate_mut().copied()
    }

    /// The same for all covariates.
    pub fn shape(mut self) -> Self {
        self.covariate_mut().into_iter().for_each(|index| *index = 0);
        self
    }

    /// What the user has named is expected to matter, so outliers are looked for only in what it leaves.
    pub fn is_expected(self, settings: &Settings) -> bool {
        match self {
            Self::Trend | Self::Slope(_) | Self::Bends(_) | Self::Season(_) | Self::Holiday(..) => true,
            Self::WorkingDays(_) => !settings.holidays.is_empty(),
            _ => false,
        }
    }

    /// The further log likelihood that a term must bring, which is about the log of the number of its like.
    pub fn surcharge(self) -> f64 {
        match self {
            Self::Lag(_, Lag { rows, .. }) => f64::from(rows.max(1)).ln() + 1.0,
            Self::Days(Kind::Every(period, _), _) => f64::from(period).ln(),
            Self::Days(Kind::Monthly(Rule::Day(-1 | 1)), _) => 1.0,
            Self::Days(..) => 3.5,
            _ => 0.0,
        }
    }

    /// Whether an ablation has left it in.
    pub fn is_allowed(self, settings: &Settings) -> bool {
        settings.has(match self {
            Self::Lag(..) => Part::Lags,
            Self::Season(_) | Self::Weekday(_) => Part::Interactions,
            Self::Days(Kind::Window(..), _) => Part::HolidayWindows,
            Self::Days(..) | Self::TradingDays => Part::DayCounts,
            Self::WorkingDays(_) if settings.holidays.is_empty() => Part::DayCounts,
            _ => return true,
        })
    }

    /// A term that is offered only once this one is in.
    pub fn refinement(self, settings: &Settings) -> Option<Self> {
        let Self::Lag(index, lag) = self else { return None };
        settings.covariates[index].seen?.graded.then_some(Self::BentLag(index, lag))
    }
}

/// Every term that one series' covariates could have.
pub fn of_covariates(settings: &Settings, frame: &Frame, series: usize) -> Vec<Term> {
    let (count, mut terms) = (frame.covariates_of(series).count(), Vec::new());
    let step = days_per_step(settings.frequency).unwrap_or(f64::INFINITY);
    for index in frame.covariates_of(series) {
        let (seen, is_detailed) = (settings.covariates[index].seen.unwrap_or_default(), count <= MOST_DETAILED);
        terms.push(Term::Slope(index));
        if count > MOST_SHAPED {
            continue;
        }
        terms.extend(seen.graded.then_some(Term::Bends(index)));
        terms.extend((!seen.graded && step < 1.5).then_some(Term::Season(index)));
        // An item that has seldom moved can still take the others' lags.
        if seen.moves <= 2 && !settings.covariates[index].own {
            continue;
        }
        // Within a day, a graded covariate changes too slowly for one long lag to be told from the next.
        let share = if seen.graded && step < 1.0 { 0 } else { MOST_LAGS / count };
        let longest = share.max(FEWEST_LAGS).min(frame.time.len() / 8) as u8;
        let lags = (1..=longest).map(|rows| (rows, 0)).chain(DECAYS);
        terms.extend(lags.map(|(rows, keep)| Term::Lag(index, Lag { rows, keep })));
        if is_detailed && seen.moves > 2 {
            terms.extend(seen.graded.then_some(Term::Lately(index)));
            terms.extend((step < 1.5).then_some(Term::Weekday(index)));
            terms.extend([Term::PastDay(index), Term::TimeOfDay(index)].into_iter().filter(|_| step <= 0.125));
        }
    }
    terms
}

/// Every term that the calendar offers to all series. Without a season, a yearly peak could pass for a rare date.
pub fn of_calendar(settings: &Settings, frame: &Frame, has_season: bool) -> Vec<Term> {
    let (holidays, mut terms) = (&settings.holidays, Vec::new());
    let Some(step) = days_per_step(settings.frequency).filter(|step| (1.0..100.0).contains(step)) else { return terms };
    let span = days_in(settings, frame.time[0]).start..days_in(settings, frame.time[frame.time.len() - 1]).end;
    for name in moving_holidays(&span, holidays) {
        let lengths = WINDOWS.into_iter().filter(|&days| step >= 2.0 || days > 14);
        let windows = lengths.flat_map(|days| [Kind::Window(-days, -1, name), Kind::Window(0, days - 1, name)]);
        terms.extend(windows.map(|kind| Term::Days(kind, 0)));
    }
    if step < 2.0 {
        return terms;
    }
    // A week that is not dated by a Monday may be dated by its last day.
    let moves: &[i64] = if step == 7.0 && weekday(span.start) != 0 { &[0, 6] } else { &[0] };
    terms.extend(moves.iter().map(|&offset| Term::WorkingDays(offset)));
    for name in (0..holidays.names().len()).filter(|&name| !Kind::Named(name).days(span.clone(), holidays).is_empty()) {
        let offsets = (-i64::from(NEAR)..=i64::from(NEAR) + moves[moves.len() - 1]).step_by(NEAR as usize);
        terms.extend(offsets.map(|offset| Term::Holiday(name, offset)));
    }
    if step < 28.0 {
        let due = [1, 5, 10, 15, 20, 25, 31].into_iter().flat_map(|day| [Rule::Moved(day, -1), Rule::Moved(day, 1)]);
        let monthly = (1..=28).chain([-1]).map(Rule::Day).chain(due).map(Kind::Monthly);
        let quarterly = (0..3).flat_map(|month| [1, 15, -5, -1].map(|day| Kind::Quarterly(month, Rule::Day(day))));
        let is_distinct = |kind: &Kind, offset: i64| offset == 0 || !matches!(kind, Kind::Monthly(Rule::Day(2..=22)));
        for kind in monthly.chain(quarterly) {
            terms.extend(moves.iter().filter(|&&by| is_distinct(&kind, by)).map(|&by| Term::Days(kind, by)));
        }
    } else {
        terms.push(Term::TradingDays);
        let periods = [1, 7, 14, 28].into_iter().filter(|&period| period < 28 || has_season);
        terms.extend(periods.flat_map(|period| (0..period).map(move |day| Term::Days(Kind::Every(period, day), 0))));
    }
    terms
}
