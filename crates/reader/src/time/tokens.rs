//! Cuts the text of a date into numbers and words, and takes the time of day out of them.

use super::stamp::Offset;
use crate::words::{folded, listed, zone_offset};
use scoregrad_table::dates::{DAY, HOUR, MINUTE, SECOND};

#[derive(Clone, Debug, Default)]
pub(crate) struct Token {
    /// The separator before it: a space only if there is no other, and 0 if there is none.
    pub lead: u8,
    /// Folded, and empty for a number.
    pub word: String,
    pub value: i64,
    /// 0 for a word.
    pub digits: usize,
}

pub(crate) fn tokenize(text: &str) -> Option<Vec<Token>> {
    let text = text.trim_end_matches(['*', '†', '‡', '¹', '²', '³']);
    // "(Central European Time)", "[Europe/Paris]" and "[YR1960]" repeat what is before them.
    let mut rest = if text.ends_with([')', ']']) { text.rsplit_once(['(', '['])?.0 } else { text };
    if rest.len() > 64 || rest.starts_with(['-', '+']) {
        return None;
    }
    let (mut tokens, mut lead) = (Vec::with_capacity(10), 0);
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '0'..='9' => {
                length = rest.bytes().take_while(u8::is_ascii_digit).count();
                tokens.push(Token { lead, word: String::new(), value: rest[..length].parse().ok()?, digits: length });
                lead = 0;
            }
            '-' | '/' | '.' | ',' | ':' | '+' | '\'' | '_' => lead = first as u8,
            '\u{2010}'..='\u{2013}' | '\u{2212}' => lead = b'-',
            '’' => lead = b'\'',
            _ if first.is_whitespace() => lead = lead.max(b' '),
            _ if first.is_alphabetic() => {
                length = rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len());
                // Analysts write 1QFY24 and 2HFY24.
                length = if listed("qfy hfy", &rest[..length]) { 1 } else { length };
                match tokens.last_mut() {
                    Some(last) if listed("a p", &last.word) && listed("m", &rest[..length]) => last.word.push('m'),
                    _ => tokens.push(Token { lead, word: folded(&rest[..length]), value: 0, digits: 0 }),
                }
                lead = 0;
            }
            _ => return None,
        }
        rest = &rest[length..];
    }
    Some(tokens)
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Clock {
    /// Milliseconds since midnight.
    pub time: i64,
    pub offset: Option<Offset>,
}

/// Where a time of day written with colons starts.
pub(crate) fn colon_clock(tokens: &[Token]) -> Option<usize> {
    tokens.windows(2).position(|pair| matches!(pair[0].digits, 1 | 2) && pair[1].lead == b':' && pair[1].digits > 0)
}

/// Removes the time of day that starts at `start`, with its AM or PM and its zone.
pub(crate) fn take_clock(tokens: &mut Vec<Token>, start: usize) -> Option<Clock> {
    let mut cursor = Cursor { tokens, at: start };
    let first = cursor.next_if(|token| token.digits > 0)?;
    let (mut hour, minute, second) = match first.digits {
        1 | 2 => {
            let separator = cursor.tokens.get(cursor.at).map_or(0, |token| token.lead);
            (first.value, cursor.field("h 時 时", separator), cursor.field("m min 分", separator))
        }
        4 => (first.value / 100, first.value % 100, 0),
        6 => (first.value / 10_000, first.value / 100 % 100, first.value % 100),
        _ => return None,
    };
    let has_seconds = first.digits == 6 || cursor.at >= start + 3;
    let fraction = cursor.next_if(|token| has_seconds && token.digits > 0 && matches!(token.lead, b'.' | b',' | b':'));
    let milliseconds = fraction.map_or(0, |token| match token.digits {
        0..=3 => token.value * 10i64.pow(3 - token.digits as u32),
        digits => (token.value / 10i64.saturating_pow(digits as u32 - 4) + 5) / 10,
    });
    cursor.next_if(|token| listed("h s uhr hrs 秒", &token.word));
    if let Some(half) = cursor.next_if(|token| listed("am pm a p", &token.word)) {
        let afternoon = half.word.starts_with('p');
        hour = if hour > 12 { afternoon.then_some(hour)? } else { hour % 12 + if afternoon { 12 } else { 0 } };
    }
    if hour > 24 || minute > 59 || second > 60 {
        return None;
    }
    let time = hour * HOUR + minute * MINUTE + second * SECOND + milliseconds;
    let (offset, end) = (cursor.zone(), cursor.at);
    tokens.drain(start..end);
    (time < DAY + HOUR).then_some(Clock { time, offset })
}

struct Cursor<'a> {
    tokens: &'a [Token],
    at: usize,
}

impl<'a> Cursor<'a> {
    fn next_if(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<&'a Token> {
        let token = self.tokens.get(self.at).filter(|token| wanted(token))?;
        self.at += 1;
        Some(token)
    }

    /// Minutes or seconds, after a colon, a point, the same `separator` as before, or the last field's `unit`.
    fn field(&mut self, unit: &str, separator: u8) -> i64 {
        let after_unit = self.next_if(|token| listed(unit, &token.word)).is_some();
        let is_joined =
            |lead: u8| after_unit || matches!(lead, b':' | b'.') || (lead == separator && matches!(lead, b'-' | b'_'));
        self.next_if(|token| matches!(token.digits, 1 | 2) && is_joined(token.lead)).map_or(0, |token| token.value)
    }

    fn zone(&mut self) -> Option<Offset> {
        let name = |cursor: &mut Self| zone_offset(&cursor.next_if(|token| zone_offset(&token.word).is_some())?.word);
        let named = name(self);
        let is_offset = |token: &Token| match token.digits {
            1 | 2 => token.value <= 14,
            digits => digits == 4 && token.value <= 1_400,
        };
        let Some(signed) = self.next_if(|token| matches!(token.lead, b'+' | b'-') && is_offset(token)) else {
            return named;
        };
        let minutes = match signed.digits {
            4 => signed.value / 100 * 60 + signed.value % 100,
            _ => {
                signed.value * 60 + self.next_if(|token| token.lead == b':' && token.digits == 2).map_or(0, |t| t.value)
            }
        };
        name(self);
        Some(Offset::Minutes(if signed.lead == b'-' { -minutes } else { minutes } as i16))
    }
}
