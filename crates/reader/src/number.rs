//! Reads one cell's text as a number.

use super::options::Decimal;
use super::words::listed;

/// Below this, a whole column can be summed without overflow.
pub(crate) const LARGEST: f64 = 1e300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number<'a> {
    pub value: f64,
    pub marks: Marks,
    /// Indexed by `Dress`.
    pub dress: u8,
    /// Trailing letters with no known meaning, such as `kWh`.
    pub unit: &'a str,
    /// A currency or a percent sign.
    pub sign: &'a str,
}

impl Number<'_> {
    pub(crate) fn bare(value: f64) -> Self {
        Self { value, marks: Marks::None, dress: 0, unit: "", sign: "" }
    }
}

/// What a number's points and commas say about the file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Marks {
    None,
    Proves(Decimal),
    /// This mark has three digits after it, so it may group thousands instead.
    Unsure(Decimal),
}

/// Things written around the digits.
#[derive(Clone, Copy)]
pub(crate) enum Dress {
    Currency,
    Percent,
    Multiplier,
    Brackets,
    Below,
    Above,
    Flag,
}

impl Dress {
    pub(crate) fn bit(self) -> u8 {
        1 << self as u8
    }
}

const MISSING: &str = "na n/a n.a. n.a n/d n.d. nd nan -nan nat null \\n none nil missing undefined unknown <na> (na) \
    (null) (blank) inf -inf +inf infinity -infinity x [x] (x) [c] [z] (d) (s) s/o k.a. n/v s/d н/д";

const CURRENCY_CODES: &str = "usd eur gbp chf jpy cny rmb cad aud nzd inr sek nok dkk pln czk huf brl mxn zar hkd sgd \
    krw rub kr kr. rs rs. rp fr. zł kč руб руб. 円 元";
const FLAG_MARKS: &str = "*†‡#^!?§¶~@&•¹²³⁴⁵";
const MINUS_SIGNS: [char; 6] = ['-', '\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}', '\u{FF0D}'];
const POWERS_OF_TEN: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

pub(crate) fn is_missing(text: &str) -> bool {
    let spreadsheet_error =
        || text.starts_with('#') && (text.ends_with(['!', '?']) || listed("#n/a #nv #n/d #n/b #na", text));
    // Eurostat writes its flags after the colon that marks a missing value.
    let flagged = || text.strip_prefix(": ").is_some_and(|flags| flags.len() <= 3);
    !text.contains(char::is_alphanumeric) || listed(MISSING, text) || spreadsheet_error() || flagged()
}

/// `-`, or `$ -` as accountants write it.
pub(crate) fn is_dash(text: &str) -> bool {
    let bare = text.trim_matches(|c: char| c.is_whitespace() || is_currency_sign(c));
    bare.chars().count() == 1 && (bare.starts_with(MINUS_SIGNS) || bare == "—")
}

/// `37:30` or `0:03:27.5`.
pub(crate) fn hours(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let seconds =
        plain(seconds.as_bytes()).map(|number| number.value).filter(|seconds| (0.0..60.0).contains(seconds))?;
    let minutes: u8 = minutes.parse().ok().filter(|&count| count < 60 && minutes.len() == 2)?;
    Some(sign * (f64::from(hours.parse::<u32>().ok()?) * 3_600.0 + f64::from(minutes) * 60.0 + seconds) / 3_600.0)
}

/// A cell's number, and the word after it.
pub(crate) fn split_word(text: &str) -> (&str, &str) {
    let rest = text.trim_end_matches(|c: char| c.is_alphabetic() || matches!(c, '/' | '°'));
    (rest.trim_end(), &text[rest.len()..])
}

/// Whether a word after a few of a column's numbers can only be a mark. It must not be a slip for a digit, or stand
/// for thousands or millions in any language.
pub(crate) fn may_be_flag(word: &str) -> bool {
    word.len() <= 3
        && word.bytes().all(|byte| byte.is_ascii_alphabetic())
        && !word.starts_with(|c| "kKmMGTbBlLoOI".contains(c))
}

pub(crate) fn boolean(text: &str) -> Option<f64> {
    let truth = listed("true yes wahr vrai verdadero ja oui", text);
    (truth || listed("false no falsch faux falso nein non", text)).then_some(f64::from(truth))
}

fn decimal_of(mark: u8) -> Decimal {
    if mark == b'.' { Decimal::Point } else { Decimal::Comma }
}

/// Digits with at most a minus and one mark, which is taken as the decimal one. Nearly every cell is like this.
#[inline]
pub(crate) fn plain(text: &[u8]) -> Option<Number<'static>> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    let (mut mantissa, mut mark) = (0u64, None);
    for (at, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => mantissa = mantissa.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')),
            b'.' | b',' if mark.is_none() => mark = Some(at),
            _ => return None,
        }
    }
    let count = digits.len() - usize::from(mark.is_some());
    let decimals = mark.map_or(0, |at| count - at);
    let magnitude = match count {
        0 => return None,
        // Both operands are exact, so the quotient is correctly rounded.
        1..=15 => mantissa as f64 / POWERS_OF_TEN[decimals],
        _ => long_magnitude(digits)?,
    };
    let marks = match mark {
        Some(at @ 1..=3) if decimals == 3 && digits[0] != b'0' => Marks::Unsure(decimal_of(digits[at])),
        Some(at) if decimals > 0 => Marks::Proves(decimal_of(digits[at])),
        _ => Marks::None,
    };
    let value = if digits.len() < text.len() { 0.0 - magnitude } else { magnitude };
    Some(Number { marks, ..Number::bare(value) })
}

fn long_magnitude(digits: &[u8]) -> Option<f64> {
    let text = str::from_utf8(digits).ok()?;
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok().filter(|&value| value < LARGEST)
}

/// `decimal` settles a number like `1,234`; without it the mark is taken as the decimal one.
pub(crate) fn parse(text: &str, decimal: Option<Decimal>) -> Option<Number<'_>> {
    let first_digit = text.bytes().position(|byte| byte.is_ascii_digit()).filter(|_| text.len() <= 400)?;
    let bare_fraction =
        text[..first_digit].strip_suffix(['.', ',']).filter(|before| !before.ends_with(char::is_alphabetic));
    let (prefix, rest) = text.split_at(bare_fraction.map_or(first_digit, str::len));
    let mut around = Surroundings::default();
    around.read_prefix(prefix)?;
    let (digits, rest) = rest.split_at(digits_length(rest));
    let (exponent, suffix) = split_exponent(rest);
    let unit = around.read_suffix(suffix)?;
    let (mut clean, marks) = without_grouping(digits, decimal, exponent.is_some())?;
    let power = exponent.unwrap_or(0).saturating_add(around.power);
    if power != 0 {
        clean += &format!("e{power}");
    }
    let magnitude = plain(clean.as_bytes()).map(|number| number.value).or_else(|| clean.parse().ok());
    let magnitude = magnitude.filter(|&value| value < LARGEST)?;
    let value = match around.negative {
        true => 0.0 - magnitude,
        // "Less than 1" is somewhere between 0 and 1.
        false if around.dress & Dress::Below.bit() != 0 => magnitude / 2.0,
        false => magnitude,
    };
    Some(Number { value, marks, dress: around.dress, unit, sign: around.sign })
}

fn is_separator(c: char) -> bool {
    matches!(c, '.' | ',' | ' ' | '\'' | '’' | '_' | '\u{A0}' | '\u{202F}' | '\u{2009}')
}

/// Up to the last digit of a run of digits and single separators.
fn digits_length(text: &str) -> usize {
    let (mut length, mut after_separator) = (0, false);
    for (at, c) in text.char_indices() {
        match c {
            '0'..='9' => (length, after_separator) = (at + 1, false),
            _ if is_separator(c) && !after_separator => after_separator = true,
            _ => break,
        }
    }
    length
}

fn split_exponent(text: &str) -> (Option<i32>, &str) {
    let exponent = text.strip_prefix(['e', 'E']).and_then(|rest| {
        let end = rest.rfind(|c: char| c.is_ascii_digit())? + 1;
        Some((rest[..end].replace('\u{2212}', "-").parse().ok()?, &rest[end..]))
    });
    exponent.map_or((None, text), |(exponent, rest)| (Some(exponent), rest))
}

/// The digits as Rust parses them, if their groups are well formed.
fn without_grouping(digits: &str, decimal: Option<Decimal>, scientific: bool) -> Option<(String, Marks)> {
    let mark_of = |c: char| matches!(c, '.' | ',').then(|| decimal_of(c as u8));
    let (mut whole, mut fraction, mut marks) = (digits, "", Marks::None);
    if let Some((at, last)) = digits.char_indices().rfind(|&(_, c)| is_separator(c))
        && let Some(mark) = mark_of(last).filter(|_| digits.bytes().take(at).all(|byte| byte != last as u8))
    {
        let unsure = !scientific && plain(digits.as_bytes()).is_some_and(|number| number.marks == Marks::Unsure(mark));
        marks = if unsure { Marks::Unsure(mark) } else { Marks::Proves(mark) };
        if !unsure || decimal != Some(mark.other()) {
            (whole, fraction) = (&digits[..at], &digits[at + 1..]);
        }
    }
    let mut clean = String::with_capacity(digits.len() + 1);
    let (mut separator, mut group) = (None, 0);
    for c in whole.chars() {
        if c.is_ascii_digit() {
            clean.push(c);
            group += 1;
            continue;
        }
        let is_well_formed = match separator.replace(c) {
            None => (1..=3).contains(&group) && !clean.starts_with('0'),
            // India groups lakhs and crores in twos.
            Some(earlier) => earlier == c && (group == 3 || (group == 2 && c == ',')),
        };
        group = is_well_formed.then_some(0)?;
    }
    if separator.is_some() && group != 3 {
        return None;
    }
    if let (Marks::None, Some(mark)) = (marks, separator.and_then(mark_of)) {
        marks = Marks::Proves(mark.other());
    }
    clean.extend([".", fraction]);
    Some((clean, marks))
}

#[derive(Default)]
struct Surroundings<'a> {
    sign: &'a str,
    negative: bool,
    power: i32,
    dress: u8,
}

impl<'a> Surroundings<'a> {
    fn wear(&mut self, dress: Dress) {
        self.dress |= dress.bit();
    }

    fn wear_sign(&mut self, dress: Dress, sign: &'a str) {
        self.wear(dress);
        self.sign = sign;
    }

    fn negate(&mut self) -> Option<()> {
        (!std::mem::replace(&mut self.negative, true)).then_some(())
    }

    fn read_prefix(&mut self, prefix: &'a str) -> Option<()> {
        for piece in pieces(prefix) {
            match piece {
                "+" | "=" => {}
                "(" => {
                    self.negate()?;
                    self.wear(Dress::Brackets);
                }
                "<" | "≤" => self.wear(Dress::Below),
                ">" | "≥" => self.wear(Dress::Above),
                "~" | "≈" => self.wear(Dress::Flag),
                "%" => self.wear_sign(Dress::Percent, "%"),
                _ if piece.starts_with(MINUS_SIGNS) => self.negate()?,
                _ if is_currency(piece) || (piece.len() <= 2 && prefix.trim_end().ends_with('$')) => {
                    self.wear_sign(
                        Dress::Currency,
                        prefix.trim_matches(|c: char| !c.is_alphabetic() && !is_currency_sign(c)),
                    );
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// Returns the unit, if there is one.
    fn read_suffix(&mut self, suffix: &'a str) -> Option<&'a str> {
        let mut open_bracket = self.dress & Dress::Brackets.bit() != 0;
        // The dash of a round price, `12,-`, is no minus.
        let suffix = [",-", ".-", "."].iter().find_map(|mark| suffix.strip_prefix(mark)).unwrap_or(suffix);
        let suffix = match suffix.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '['])) {
            Some((before, flag)) if flag.len() <= 3 => {
                self.wear(Dress::Flag);
                before
            }
            _ => suffix,
        };
        let mut unit = "";
        for (at, piece) in pieces(suffix).enumerate() {
            let attached = at == 0 && suffix.starts_with(piece);
            match piece {
                ")" if open_bracket => open_bracket = false,
                "%" | "％" => self.wear_sign(Dress::Percent, "%"),
                _ if piece.chars().all(|c| FLAG_MARKS.contains(c)) => self.wear(Dress::Flag),
                "+" => self.wear(Dress::Above),
                "CR" | "Cr" => self.wear(Dress::Currency),
                "DR" | "Dr" => {
                    self.negate()?;
                    self.wear(Dress::Brackets);
                }
                _ if piece.starts_with(MINUS_SIGNS) && unit.is_empty() && suffix.ends_with(piece) => self.negate()?,
                _ if is_currency(piece) => self.wear_sign(Dress::Currency, piece),
                _ if at == 0
                    && let Some(power) = multiplier(piece, attached) =>
                {
                    self.power = power;
                    self.wear(Dress::Multiplier);
                }
                _ if is_flag(piece, attached) => self.wear(Dress::Flag),
                _ if unit.is_empty() && is_unit(piece) => unit = piece,
                _ => return None,
            }
        }
        (!open_bracket).then_some(unit)
    }
}

/// Words, and every other character alone; spaces only divide.
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let first = text.chars().next()?;
        let in_word = |c: char| (!is_currency_sign(c) && c.is_alphanumeric()) || matches!(c, '°' | '/' | '.');
        let length = if in_word(first) { text.find(|c| !in_word(c)).unwrap_or(text.len()) } else { first.len_utf8() };
        let piece;
        (piece, text) = text.split_at(length);
        Some(piece)
    })
}

fn is_currency_sign(c: char) -> bool {
    matches!(c, '$' | '¢'..='¥' | '₠'..='₿' | '฿' | '￥')
}

pub(crate) fn is_currency(piece: &str) -> bool {
    piece.starts_with(is_currency_sign) || listed(CURRENCY_CODES, piece)
}

/// After a space, a small `m` is metres and a small `b` is a statistician's flag.
fn multiplier(piece: &str, attached: bool) -> Option<i32> {
    match piece.trim_end_matches('.') {
        "k" | "K" | "Tsd" => Some(3),
        "M" | "MM" | "mn" | "Mn" | "Mio" | "Mil" | "million" => Some(6),
        "B" | "bn" | "Bn" | "Mrd" | "Bil" | "billion" => Some(9),
        "tn" | "trillion" => Some(12),
        "m" if attached => Some(6),
        "b" if attached => Some(9),
        "T" if attached => Some(12),
        _ => None,
    }
}

/// Provisional, estimated, revised, a break in the series, and so on.
fn is_flag(piece: &str, attached: bool) -> bool {
    listed("p e r", piece)
        || (!attached && piece.len() <= 3 && piece.bytes().all(|byte| b"bcdefinprsuz".contains(&byte)))
}

fn is_unit(piece: &str) -> bool {
    let name = piece.strip_suffix("m2").or(piece.strip_suffix("m3")).unwrap_or(piece);
    let lettered = piece.starts_with(|c: char| c.is_alphabetic() || c == '°');
    lettered
        && piece.chars().count() <= 8
        && !name.contains(|c: char| c.is_ascii_digit())
        && !listed("st nd rd th", piece)
}
