//! Reads one cell's text as a date or a period.

use super::part::{Part, marker, parse_clock};
use super::stamp::{Offset, Period, Stamp, Style, YearLabel};
use super::tokens::{Clock, Token, colon_clock, take_clock, tokenize};
use crate::options::DateOrder;
use crate::words::{self, listed};
use scoregrad_table::dates::{DAY, HOUR, MINUTE, SECOND};

pub(crate) fn is_time(text: &str) -> bool {
    let styles = [
        Style::USUAL,
        Style { order: DateOrder::MonthDayYear, after_year: Period::Week, ..Style::USUAL },
        Style { order: DateOrder::YearMonthDay, ..Style::USUAL },
    ];
    text.contains(|c: char| c.is_ascii_digit()) && styles.into_iter().any(|style| parse(text, style).is_some())
}

pub(crate) fn parse(text: &str, style: Style) -> Option<Stamp> {
    iso(text.as_bytes()).or_else(|| single(text, style)).or_else(|| start_of_range(text, style))
}

/// A shortcut for `2024-01-31` and `2024-01-31T12:30:00`.
fn iso(text: &[u8]) -> Option<Stamp> {
    let number = |from: usize, to: usize| {
        text[from..to]
            .iter()
            .try_fold(0, |value, byte| byte.is_ascii_digit().then(|| value * 10 + i64::from(byte - b'0')))
    };
    let [_, _, _, _, b'-', _, _, b'-', _, _, clock @ ..] = text else { return None };
    let clock = match clock {
        [] => 0,
        [b'T' | b' ', b'0'..=b'2', _, b':', b'0'..=b'5', _, b':', b'0'..=b'5', _, zone @ ..]
            if zone.is_empty() || zone == b"Z" || zone == b".000Z" =>
        {
            number(11, 13).filter(|&hour| hour < 24)? * HOUR + number(14, 16)? * MINUTE + number(17, 19)? * SECOND
        }
        _ => return None,
    };
    let date = Stamp::of_date(number(0, 4)?, number(5, 7)?, number(8, 10)?)?;
    Some(Stamp { time: date.time + clock, offset: text.ends_with(b"Z").then_some(Offset::Minutes(0)), ..date })
}

/// `2024-01-01 - 2024-01-07` stands for its start.
fn start_of_range(text: &str, style: Style) -> Option<Stamp> {
    [" - ", " – ", " to ", "/"].iter().find_map(|dash| {
        let (start, end) = text.split_once(dash).filter(|(start, _)| start.len() > 4)?;
        single(start, style).filter(|_| single(end, style).is_some() || parse_clock(end).is_some())
    })
}

fn single(text: &str, style: Style) -> Option<Stamp> {
    let mut tokens = tokenize(text)?;
    let clock = match colon_clock(&tokens).or_else(|| clock_after_date(&tokens)) {
        Some(start) => Some(take_clock(&mut tokens, start)?),
        None => None,
    };
    let date = (fiscal_period(&tokens, style).or_else(|| date(&tokens, style)))
        .filter(|date| clock.is_none() || date.period == Period::Day)?;
    let Clock { time, offset } = clock.unwrap_or_default();
    Some(Stamp { time: date.time + time, offset, ..date })
}

/// The first number after a whole date, as in `20240131T1230`, `31.01.2024 12.30` and `Jan 31 2024 3 PM`.
fn clock_after_date(tokens: &[Token]) -> Option<usize> {
    let mut fields = 0;
    for (at, token) in tokens.iter().enumerate() {
        if fields >= 3 && token.digits > 0 {
            return matches!(token.lead, 0 | b' ' | b'_' | b'-')
                .then_some(at)
                .or((tokens.len() > at + 1).then_some(at));
        }
        fields += match token.digits {
            0 => usize::from(words::month(&token.word).is_some()),
            8 => 3,
            _ => 1,
        };
    }
    None
}

/// Ordinal endings, joining words, and the letters that programs and statisticians put beside a year.
const FILLERS: &str =
    "st nd rd th er o t at of de del a um den г z utc gmt x y e f p r fy cy yr year d 年 月 日 년 월 일";

fn is_next_year(first: &Token, second: &Token) -> bool {
    second.value == first.value + 1 || (second.digits == 2 && second.value == (first.value + 1) % 100)
}

/// `FY24`, `Q1 FY2024`, `FY2023/24 Apr` and `2023-24 Q1`: a year, and whatever part of it the other tokens name.
fn fiscal_period(tokens: &[Token], style: Style) -> Option<Stamp> {
    let is_marker = |token: &Token| token.digits == 0 && listed("fy gj", &token.word);
    let marker = tokens.iter().position(is_marker);
    let is_span = |at: usize| match tokens.get(at..at + 2) {
        Some([first, second]) => matches!(second.lead, b'-' | b'/') && second.digits > 1 && is_next_year(first, second),
        _ => false,
    };
    let at = match marker {
        Some(marker) if tokens.get(marker + 1).is_some_and(|next| next.digits > 1) => marker + 1,
        // Without a word, 2011-12 and 2011-12-01 may be a month and a date.
        _ if tokens.len() < 3 || tokens.iter().all(|token| token.digits > 0) => return None,
        _ => (0..tokens.len()).find(|&at| tokens[at].digits == 4 && (is_span(at) || marker.is_some()))?,
    };
    let year = at..at + 1 + usize::from(is_span(at));
    let others = tokens.iter().enumerate().filter(|(at, token)| !year.contains(at) && !is_marker(token));
    let others: Vec<Token> = others.map(|(_, token)| token.clone()).collect();
    let part = match others.as_slice() {
        [] => Part::new(Period::Year, 1)?,
        [word, count] if listed("p period", &word.word) => Part::new(Period::Month, count.value)?,
        _ => Part::of_tokens(others)?,
    };
    let stamp = in_year(&tokens[at], style, |year| part.in_year(year))?;
    Some(Stamp { year: if year.len() > 1 { YearLabel::Span } else { YearLabel::Fiscal }, ..stamp })
}

fn date(tokens: &[Token], style: Style) -> Option<Stamp> {
    let numbers: Vec<&Token> = tokens.iter().filter(|token| token.digits > 0).collect();
    let (mut month, mut period) = (None, None);
    for word in tokens.iter().filter(|token| token.digits == 0).map(|token| token.word.as_str()) {
        match marker(word) {
            Some(marked) if numbers.len() == 2 || (numbers.len() == 3 && marked == Period::Week) => {
                period = Some(marked)
            }
            Some(Period::Month) if numbers.len() == 3 => {}
            _ if listed(FILLERS, word) => {}
            // The last one, because "mar." may be a Tuesday.
            _ if let Some(named) = words::month(word) => month = Some(named + 1),
            _ if words::is_weekday(word) => {}
            _ => return None,
        }
    }
    let has_words = numbers.len() < tokens.len();
    match (numbers.as_slice(), month, period) {
        (&[year], Some(month), None) => in_year(year, style, |year| Part::new(Period::Month, month)?.in_year(year)),
        (&[a, b], Some(month), None) => with_month_name(a, b, month, style),
        (&[a, b], None, Some(period)) => {
            let year_first = a.digits == 4 || (a.digits == 2 && b.digits == 1);
            let (year, count) = if year_first { (a, b) } else { (b, a) };
            in_year(year, style, |year| Part::new(period, count.value)?.in_year(year))
        }
        (&[year, week, day], None, Some(_)) if year.digits == 4 && (1..=7).contains(&day.value) => {
            let monday = Part::new(Period::Week, week.value)?.in_year(year.value)?;
            Some(Stamp::at(monday.time + (day.value - 1) * DAY, Period::Day))
        }
        (&[date], None, None) if date.digits == 8 => {
            Stamp::of_date(date.value / 10_000, date.value / 100 % 100, date.value % 100)
        }
        (&[year], None, None) if year.digits == 4 && (1_800..2_200).contains(&year.value) => Stamp::of_year(year.value),
        (&[a, b], None, None) if has_words || matches!(b.lead, b'-' | b'/' | b'.' | b'_') => {
            year_and_count(a, b, style)
        }
        (&[a, b, c], None, None) if b.digits <= 2 && (has_words || is_date_punctuation(b, c)) => {
            all_numbers(a, b, c, style)
        }
        _ => None,
    }
}

fn is_date_punctuation(b: &Token, c: &Token) -> bool {
    match (b.lead, c.lead) {
        (b' ', b' ') => b.digits == 2 && c.digits >= 2,
        (b'/', b'\'') => true,
        (first, second) => first == second && matches!(first, b'-' | b'/' | b'.' | b'_'),
    }
}

fn with_month_name(a: &Token, b: &Token, month: i64, style: Style) -> Option<Stamp> {
    // In 01-Feb-03 either number could be the year; in Feb 1 03 only the last.
    let either = a.digits == 2 && b.digits == 2 && a.lead == 0;
    let (year, day) = if a.digits == 4 || (either && style.order == DateOrder::YearMonthDay) { (a, b) } else { (b, a) };
    let stamp = in_year(year, style, |year| Stamp::of_date(year, month, day.value))?;
    Some(Stamp { depends_on_order: either, ..stamp })
}

fn year_and_count(a: &Token, b: &Token, style: Style) -> Option<Stamp> {
    let (year, count) = if a.digits == 4 { (a, b) } else { (b, a) };
    if year.digits != 4 || year.value < 1_000 {
        return None;
    }
    let may_span_years = a.digits == 4 && is_next_year(a, b);
    let part = Part::new(style.after_year, count.value).filter(|_| count.digits <= 2);
    let stamp =
        part.and_then(|part| part.in_year(year.value)).or(Stamp::of_year(year.value).filter(|_| may_span_years))?;
    Some(Stamp { year: if may_span_years { YearLabel::MaySpan } else { YearLabel::Calendar }, ..stamp })
}

fn all_numbers(a: &Token, b: &Token, c: &Token, style: Style) -> Option<Stamp> {
    let (year, month, day) = match style.order {
        _ if a.digits == 4 => (a, b, c),
        DateOrder::YearMonthDay => (a, b, c),
        DateOrder::DayMonthYear => (c, b, a),
        DateOrder::MonthDayYear => (c, a, b),
    };
    let stamp = in_year(year, style, |year| Stamp::of_date(year, month.value, day.value))?;
    (day.digits <= 2 && month.digits <= 2).then_some(Stamp { depends_on_order: a.digits != 4, ..stamp })
}

/// Reads a token as the year of the stamp that `build` makes.
fn in_year(year: &Token, style: Style, build: impl Fn(i64) -> Option<Stamp>) -> Option<Stamp> {
    match year.digits {
        4 => build(year.value),
        2 => Some(Stamp { has_short_year: true, ..build(style.full_year(year.value))? }),
        _ => None,
    }
}
