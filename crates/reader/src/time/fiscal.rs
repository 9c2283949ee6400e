//! Dates the parts of years that do not start in January. Until then, a stamp has the year that its label names.

use super::stamp::{Period, Stamp, Stamps, YearLabel};
use crate::options::{NamedBy, ReadOptions};
use crate::words::{self, Name};
use scoregrad_table::dates::{DAY, TIME_RANGE, WEEK, first_day_of, month_and_day, weekday, year_of};
use scoregrad_table::error::Note;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FiscalYear {
    /// The month, from 1.
    pub start: u8,
    /// `None` where a label has both years, as `2023/24` does.
    pub named_by: Option<NamedBy>,
}

pub(crate) fn month_name(month: u8) -> &'static str {
    let names = "January February March April May June July August September October November December";
    names.split(' ').nth(usize::from(month) - 1).unwrap_or("")
}

/// Whether a label gives its month as a number, which may count the periods of a fiscal year.
pub(crate) fn is_counted(label: &str) -> bool {
    !label.split(|c: char| !c.is_alphabetic()).any(|word| words::month(&words::folded(word)).is_some())
}

/// `header` is that of the years. `are_counted` says whether the months' labels are, as above.
pub(crate) fn place(
    stamps: &mut Stamps,
    header: &str,
    are_counted: bool,
    options: &ReadOptions,
    notes: &mut Vec<Note>,
) -> Option<FiscalYear> {
    let name = Name::new(header);
    let is_called_fiscal =
        name.has("fy") || name.has_part("fiscal financial geschaftsjahr wirtschaftsjahr boekjaar 年度");
    let is_open = |stamp: &Stamp| match stamp.year {
        YearLabel::Fiscal | YearLabel::Span | YearLabel::Apart => stamp.period != Period::Day,
        // "2023-04" is a date, whatever its header says.
        YearLabel::Calendar => {
            is_called_fiscal && matches!(stamp.period, Period::Year | Period::Half | Period::Quarter)
        }
        YearLabel::MaySpan | YearLabel::Placed => false,
    };
    let first = stamps.iter().flatten().copied().find(is_open)?;
    let is_fiscal = is_called_fiscal || matches!(first.year, YearLabel::Fiscal | YearLabel::Span);
    let months = stamps.iter().flatten().filter(|stamp| is_open(stamp) && stamp.period == Period::Month);
    let shown = first_month(months.map(|stamp| month_and_day(stamp.time.div_euclid(DAY)).0).collect());
    if !is_fiscal && shown.is_none() {
        return None;
    }
    let start = options.fiscal_year_start.or(shown).unwrap_or(1);
    // A plain year that runs on into January is that of its first months.
    let usual = if is_fiscal && !name.has("年度") { NamedBy::End } else { NamedBy::Start };
    let named_by = (first.year != YearLabel::Span).then(|| options.fiscal_year_named_by.unwrap_or(usual));
    let year = FiscalYear { start, named_by };
    let counts_periods = are_counted && shown.is_none();
    for stamp in stamps.iter_mut().filter(|stamp| stamp.is_some_and(|stamp| is_open(&stamp))) {
        *stamp = stamp.map(|stamp| year.date(stamp, counts_periods)).filter(|stamp| TIME_RANGE.contains(&stamp.time));
    }
    let label = year_of(first.time + 3 * DAY);
    let (month, began) = (month_name(start), year.first_month(label).div_euclid(12));
    let label = if named_by.is_some() { label.to_string() } else { format!("{label}/{:02}", (label + 1) % 100) };
    let (why, advice) = match (options.fiscal_year_start, shown) {
        (Some(_), _) => ("", ""),
        (None, Some(_)) => (", as the order of the months shows", " If not, set `fiscalYearStart`."),
        (None, None) => (", since the file does not say", " If not, set `fiscalYearStart`."),
    };
    let naming = if named_by.is_some() && start > 1 { " If that is a year off, set `fiscalYearNamedBy`." } else { "" };
    let message = format!(
        "Fiscal years were taken to begin in {month}{why}: {label} begins on 1 {month} {began}.{advice}{naming}"
    );
    notes.push(Note::new("fiscal-year", message));
    Some(year)
}

impl FiscalYear {
    fn first_month(self, label: i64) -> i64 {
        let is_earlier = self.named_by == Some(NamedBy::End) && self.start > 1;
        (label - i64::from(is_earlier)) * 12 + i64::from(self.start) - 1
    }

    fn date(self, stamp: Stamp, counts_periods: bool) -> Stamp {
        // A week belongs to the year of its Thursday.
        let label = year_of(stamp.time + if stamp.period == Period::Week { 3 * DAY } else { 0 });
        let (first, month) = (self.first_month(label), month_and_day(stamp.time.div_euclid(DAY)).0.rem_euclid(12));
        let nearest_monday = |month: i64| first_day_of(month) + 3 - weekday(first_day_of(month) + 3);
        let time = match stamp.period {
            Period::Week => stamp.time + (nearest_monday(first) - nearest_monday(label * 12)) / 7 * WEEK,
            Period::Month if !counts_periods => first_day_of(first + (month - first).rem_euclid(12)) * DAY,
            _ => first_day_of(first + month) * DAY,
        };
        Stamp { time, year: YearLabel::Placed, ..stamp }
    }
}

/// The first month of years that run on from December to January under one label. `months` are in the file's order.
fn first_month(mut months: Vec<i64>) -> Option<u8> {
    months.dedup();
    let steps_of = |months: &[i64], size: i64| {
        months.windows(2).filter(|pair| (pair[1] - pair[0] - size).rem_euclid(12) == 0).count()
    };
    if steps_of(&months, -1) > steps_of(&months, 1) {
        months.reverse();
    }
    if steps_of(&months, 1) * 3 < months.len() * 2 {
        return None;
    }
    let years: Vec<(i64, i64)> = (months.chunk_by(|a, b| a.div_euclid(12) == b.div_euclid(12)))
        .map(|year| (year[0].rem_euclid(12), year[year.len() - 1].rem_euclid(12)))
        .collect();
    // A year may start late or end early, so the start is the earliest month seen after all those of a new year.
    let end = years.iter().filter(|(first, last)| last < first).map(|year| year.1).max()?;
    years.iter().map(|year| year.0).filter(|&first| first > end).min().map(|month| month as u8 + 1)
}
