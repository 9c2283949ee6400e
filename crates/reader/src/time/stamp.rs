//! A time as a file writes it.

use crate::options::DateOrder;
use scoregrad_table::dates::{DAY, day_of, year_of};

/// The span that a time stands for. Any date or instant is a `Day`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Period {
    Year,
    Half,
    Quarter,
    Month,
    Week,
    Day,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    /// The start of the period as written, before any offset is applied.
    pub time: i64,
    pub offset: Option<Offset>,
    pub period: Period,
    /// Whether another `DateOrder` might read it otherwise.
    pub depends_on_order: bool,
    pub has_short_year: bool,
    pub year: YearLabel,
}

/// What kind of year a time names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum YearLabel {
    Calendar,
    /// `2011-12` may be a month or a fiscal year.
    MaySpan,
    /// A plain year in a cell of its own, which the order of its months may show to be fiscal.
    Apart,
    /// `FY2024`.
    Fiscal,
    /// `2023/24`, held as its first year.
    Span,
    /// It was fiscal, and the time is now its true date.
    Placed,
}

/// Minutes ahead of UTC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Offset {
    Minutes(i16),
    /// A place in `words::SHARED_ZONES`.
    Shared(u8),
}

pub(crate) type Stamps = Vec<Option<Stamp>>;

impl Stamp {
    pub(crate) fn at(time: i64, period: Period) -> Self {
        Self { time, offset: None, period, depends_on_order: false, has_short_year: false, year: YearLabel::Calendar }
    }

    pub(crate) fn in_utc(time: i64) -> Self {
        Self { offset: Some(Offset::Minutes(0)), ..Self::at(time, Period::Day) }
    }

    pub(crate) fn of_date(year: i64, month: i64, day: i64) -> Option<Self> {
        Some(Self::at(day_of(year, month, day)? * DAY, Period::Day))
    }

    /// The fiscal year that `2011-12` may stand for.
    pub(crate) fn as_span(self) -> Option<Self> {
        let year =
            Self::of_year(year_of(self.time)).filter(|_| matches!(self.year, YearLabel::MaySpan | YearLabel::Span))?;
        Some(Self { year: YearLabel::Span, ..year })
    }

    /// For a part of this `year`.
    pub(crate) fn labelled_as(self, year: Self) -> Self {
        Self { year: if year.year == YearLabel::Calendar { YearLabel::Apart } else { year.year }, ..self }
    }

    pub(crate) fn of_year(year: i64) -> Option<Self> {
        Some(Self { period: Period::Year, ..Self::of_date(year, 1, 1)? })
    }
}

/// What one cell cannot say about itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Style {
    pub order: DateOrder,
    /// Two-digit years fall in the hundred years from this one.
    pub first_year: i64,
    /// What the 05 of `2024-05` counts.
    pub after_year: Period,
    /// What to add to a day number of Excel's: some workbooks count from 1904.
    pub first_day: f64,
}

impl Style {
    pub(crate) const USUAL: Self =
        Self { order: DateOrder::DayMonthYear, first_year: 1950, after_year: Period::Month, first_day: 0.0 };

    pub(crate) fn full_year(self, short: i64) -> i64 {
        self.first_year + (short - self.first_year).rem_euclid(100)
    }
}
