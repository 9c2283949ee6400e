//! Notes on covariates whose future asks more than their history can answer.

use std::ops::Range;

use crate::error::{Note, quoted_list};
use crate::inputs::Settings;
use crate::inputs::frame::Frame;

/// An effect that rests on no more changes than this cannot be told from chance.
const FEW_MOVES: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Concern {
    /// Other items have been where it goes.
    Borrowed,
    NeverMoved,
    OutOfRange,
    SeldomMoved,
    /// It has always gone with the weekday, and now does not.
    Weekly,
}

/// One note for each concern, however many covariates share it.
pub fn notes(settings: &Settings, frame: &Frame, rows: Range<usize>) -> Vec<Note> {
    let mut found = Vec::new();
    for (index, covariate) in settings.covariates.iter().enumerate() {
        let Some(seen) = covariate.seen else { continue };
        let future = &frame.covariate(index)[rows.clone()];
        let furthest = |[low, high]: [f64; 2]| {
            let distance = |value: &f64| (low - value).max(value - high);
            future
                .iter()
                .copied()
                .filter(|value| distance(value) > 0.0)
                .max_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        // A share of another item's price can miss the same cut by a rounding error.
        let slack = 0.02 * (seen.trusted[1] - seen.trusted[0]);
        let concern = match furthest(seen.range) {
            Some(value) if furthest([seen.trusted[0] - slack, seen.trusted[1] + slack]).is_none() && covariate.own => {
                (Concern::Borrowed, value)
            }
            Some(value) if seen.trusted[0] == seen.trusted[1] => (Concern::NeverMoved, value),
            Some(value) => (Concern::OutOfRange, value),
            None => match furthest([frame.covariate(index)[rows.start - 1]; 2]) {
                Some(value) if seen.moves <= FEW_MOVES && !covariate.own => (Concern::SeldomMoved, value),
                _ => match break_in_week(settings, frame.covariate(index), rows.clone()) {
                    Some(value) => (Concern::Weekly, value),
                    None => continue,
                },
            },
        };
        found.push((concern, &covariate.name, seen.range));
    }
    let note = |concern: Concern| {
        let alike = || found.iter().filter(move |((other, _), ..)| *other == concern);
        let &((_, value), name, [low, high]) = alike().next()?;
        let past = if low == high { format!("was always {low}") } else { format!("ran from {low} to {high}") };
        let meaning = match concern {
            Concern::Borrowed => "The effect of that is taken from the other items.",
            Concern::NeverMoved => "Its effect is unknown, so the forecast ignores it.",
            Concern::OutOfRange => "Its effect is damped beyond that range, so the forecast there is a rough guess.",
            Concern::Weekly => "It was the same every week, so its effect is hard to tell from the weekday's.",
            Concern::SeldomMoved => "It changed too seldom for its effect to be known well.",
        };
        let others: Vec<_> = alike().skip(1).map(|(_, name, _)| name).collect();
        let others = if others.is_empty() { String::new() } else { format!(" So it is for {}.", quoted_list(&others)) };
        let message = format!("The covariate \"{name}\" goes to {value}, and in training it {past}. {meaning}{others}");
        Some(Note::new("unseen-covariate", message))
    };
    [Concern::OutOfRange, Concern::NeverMoved, Concern::Borrowed, Concern::SeldomMoved, Concern::Weekly]
        .into_iter()
        .filter_map(note)
        .collect()
}

/// The first future value that departs from a week that the history has repeated exactly.
fn break_in_week(settings: &Settings, values: &[f64], rows: Range<usize>) -> Option<f64> {
    let week = (7.0 / settings.days_per_step()?).round() as usize;
    let first = (week..rows.end).find(|&row| values[row] != values[row - week])?;
    let has_varied = values[..rows.start].iter().any(|&value| value != values[0]);
    (week > 1 && first >= rows.start && rows.start >= 3 * week && has_varied).then(|| values[first])
}
