//! Points out numbers such as -999 that probably stand for "missing". They are never replaced unasked.

use super::messages::note_about;
use super::records::Measure;
use scoregrad_table::error::Note;

pub(crate) fn note_sentinels(columns: &[Measure], notes: &mut Vec<Note>) {
    const MOST_NOTES: usize = 3;
    let mut found: Vec<(f64, Vec<&str>)> = Vec::new();
    for column in columns {
        for value in sentinels(&column.values) {
            match found.iter_mut().find(|known| known.0 == value) {
                Some((_, names)) => names.push(&column.name),
                None => found.push((value, vec![&column.name])),
            }
        }
        found.truncate(MOST_NOTES);
    }
    for (value, names) in found {
        let what = format!(
            "{value} looks like a code for \"missing\" but was kept. If it is one, add it to `missing`. It is in"
        );
        note_about(notes, "possible-sentinel", &what, &names);
    }
}

/// A column's lowest or highest value, if it is a customary code and stands apart from the others.
fn sentinels(values: &[f64]) -> impl Iterator<Item = f64> {
    let (low, high) = range(values.iter().copied());
    [low, high].into_iter().filter(move |&extreme| {
        let Some(least_uses) = least_uses(extreme) else { return false };
        let (rest_low, rest_high) = range(values.iter().copied().filter(|&value| value != extreme));
        let distance = (rest_low - extreme).max(extreme - rest_high);
        let has_wrong_sign = extreme < 0.0 && rest_low >= 0.0 && (extreme <= -9.0 || rest_high > 20.0);
        let stands_apart =
            has_wrong_sign || (extreme.abs() > 9.0 && distance > (rest_high - rest_low).max(extreme.abs() / 2.0));
        rest_low < rest_high && stands_apart && values.iter().filter(|&&value| value == extreme).count() >= least_uses
    })
}

fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| {
        (if value < low { value } else { low }, if value > high { value } else { high })
    };
    values.fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// How often a value must occur to be suspect, if it can be.
fn least_uses(value: f64) -> Option<usize> {
    let digits = value.abs().to_string().replace('.', "");
    let repeats = |digit: char| digits.len() >= 2 && digits.chars().all(|c| c == digit);
    let is_integer_limit = [32_767.0, 32_768.0, 65_535.0, 2_147_483_647.0, 2_147_483_648.0].contains(&value.abs());
    if repeats('9')
        || is_integer_limit
        || (value.is_finite() && value.abs() >= 1e20)
        || (value <= -100.0 && value % 100.0 == 0.0)
    {
        Some(1)
    } else {
        (value < 0.0 && value.fract() == 0.0).then_some(3)
    }
}
