//! What a workbook's number format says about the numbers in its cells.

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Format {
    /// With the unit or currency that is shown beside it, if any.
    Number(String),
    Date,
    Clock,
    Duration,
}

impl Format {
    pub(super) const PLAIN: Self = Self::Number(String::new());

    /// The formats that a file names by number alone.
    pub(super) fn built_in(id: u16) -> Self {
        match id {
            14..=17 | 22 | 27..=31 | 34..=36 | 50..=58 => Self::Date,
            18..=21 | 32 | 33 => Self::Clock,
            45..=47 => Self::Duration,
            _ => Self::PLAIN,
        }
    }

    /// Programs write `0.00 EUR` without quotes, so letters mean a date only where no digit is shown.
    pub(super) fn of_code(code: &str) -> Self {
        let Code { bare, shown, is_elapsed } = Code::split(code);
        let has = |letters: &str| bare.contains(|c| letters.contains(c));
        let has_digits = has("0#?") && !["ss", "s.0", "s,0"].iter().any(|seconds| bare.contains(seconds));
        if has_digits || bare.contains("general") {
            let unit = shown.strip_prefix("General").unwrap_or(&shown);
            let unit = unit.trim_matches(|c: char| c.is_whitespace() || "+-()".contains(c));
            // A percentage is stored as its fraction, and commas after the digits hide thousands.
            let is_scaled = has("%") || bare.contains(",,") || bare.trim_end().ends_with(',') || bare.contains("e+");
            return Self::Number(if is_scaled || unit.chars().count() > 8 { "" } else { unit }.into());
        }
        match (has("dyeb") || bare.contains("aaa"), has("h"), has("s")) {
            _ if is_elapsed => Self::Duration,
            (false, true, _) => Self::Clock,
            (false, false, true) => Self::Duration,
            (false, false, false) if !has("m") => Self::PLAIN,
            _ => Self::Date,
        }
    }
}

/// The part of a format code that serves positive numbers.
#[derive(Default)]
struct Code {
    /// What is neither quoted, escaped nor in brackets, in small letters.
    bare: String,
    /// The text around the digits.
    shown: String,
    /// It has `[h]`, `[m]` or `[s]`.
    is_elapsed: bool,
}

impl Code {
    fn split(code: &str) -> Self {
        let (mut parts, mut chars) = (Self::default(), code.chars());
        while let Some(c) = chars.next().filter(|&c| c != ';') {
            match c {
                '"' => parts.shown.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => parts.shown.extend(chars.next()),
                // Padding as wide as the next character.
                '_' | '*' => drop(chars.next()),
                '[' => {
                    let inside: String = chars.by_ref().take_while(|&c| c != ']').collect();
                    parts.is_elapsed |= !inside.is_empty() && inside.chars().all(|c| "hmsHMS".contains(c));
                    parts.shown.extend(inside.strip_prefix('$').and_then(|money| money.split('-').next()));
                }
                _ => {
                    parts.bare.push(c.to_ascii_lowercase());
                    parts.shown.extend(Some(c).filter(|&c| !"0#?.,@".contains(c)));
                }
            }
        }
        parts
    }
}
