//! Pieces of a time that need another cell to complete them: `Jan`, `Q3`, `W05` and `18:30`.

use super::stamp::{Period, Stamp};
use super::tokens::{Clock, Token, take_clock, tokenize};
use crate::words::{self, listed};
use scoregrad_table::dates::{DAY, day_of, iso_week_start, year_of};

/// The n-th half, quarter, month, week or day of a year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub period: Period,
    count: i64,
}

impl Part {
    pub(crate) fn new(period: Period, count: i64) -> Option<Self> {
        let most = match period {
            Period::Year => 1,
            Period::Half => 2,
            Period::Quarter => 4,
            Period::Month => 12,
            Period::Week => 53,
            Period::Day => 366,
        };
        (1..=most).contains(&count).then_some(Self { period, count })
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::of_tokens(tokenize(text)?)
    }

    pub(crate) fn of_tokens(mut tokens: Vec<Token>) -> Option<Self> {
        tokens.retain(|token| !listed("st nd rd th er e", &token.word));
        match tokens.as_slice() {
            [name] => match ["i", "ii", "iii", "iv"].iter().position(|numeral| *numeral == name.word) {
                Some(quarter) => Self::new(Period::Quarter, quarter as i64 + 1),
                None => Self::new(Period::Month, words::month(&name.word)? + 1),
            },
            [a, b] => Self::new(marker(&a.word).or(marker(&b.word))?, a.value.max(b.value)),
            _ => None,
        }
    }

    /// In a year that another cell gives.
    pub(crate) fn within(self, year: Stamp) -> Option<Stamp> {
        Some(self.in_year(year_of(year.time))?.labelled_as(year))
    }

    pub(crate) fn in_year(self, year: i64) -> Option<Stamp> {
        let months = |length: i64| day_of(year, (self.count - 1) * length + 1, 1);
        let day = match self.period {
            Period::Year => months(12),
            Period::Half => months(6),
            Period::Quarter => months(3),
            Period::Month => months(1),
            Period::Week => iso_week_start(year, self.count),
            Period::Day => Some(day_of(year, 1, 1)? + self.count - 1).filter(|day| year_of(day * DAY) == year),
        };
        Some(Stamp::at(day? * DAY, self.period))
    }
}

/// The period that a word announces, as the Q of `2024Q1` does.
pub(crate) fn marker(word: &str) -> Option<Period> {
    match word {
        "" => None,
        "h" | "s" | "half" | "hj" => Some(Period::Half),
        "t" | "k" => Some(Period::Quarter),
        "m" | "mm" | "月" => Some(Period::Month),
        "w" | "cw" => Some(Period::Week),
        _ if listed(words::QUARTER, word) => Some(Period::Quarter),
        _ if listed(words::WEEK, word) => Some(Period::Week),
        _ => None,
    }
}

/// A time of day, or the start of a range such as `00:00 - 00:30`. A bare number is not one.
pub(crate) fn parse_clock(text: &str) -> Option<Clock> {
    let alone = |text: &str| {
        let mut tokens = tokenize(text.trim())?;
        let is_number = tokens.len() < 3 && tokens.iter().all(|token| token.digits > 0 && token.lead != b':');
        take_clock(&mut tokens, 0).filter(|_| tokens.is_empty() && !is_number)
    };
    let range = text.split_once(['-', '–']).and_then(|(start, end)| Some((alone(start)?, alone(end)?)));
    // Otherwise the end is an offset from UTC.
    let runs_forward = |(start, end): &(Clock, Clock)| {
        (end.time - start.time).rem_euclid(DAY) <= DAY / 24 && text.matches(':').count() != 3
    };
    range.filter(runs_forward).map(|(start, _)| start).or_else(|| alone(text))
}
