//! Reads the value columns of a table whose time runs down the rows.

use crate::frame::Frame;
use crate::grid::Kind;
use crate::labels::{Category, Labels, MOST_LABELS, count_recurring};
use crate::messages::{no_numbers, note_about, shown, too_large};
use crate::records::{Measure, Origin};
use crate::values::Reader;
use crate::words;
use scoregrad_table::error::{Error, Note, Result, quoted_list};
use scoregrad_table::limits::MAX_FILE_CELLS;

/// The columns of numbers among the `free` ones, but for the `coded`. A list of events may have none, and be counted.
pub(super) fn read_others(
    reader: &Reader,
    free: &[usize],
    coded: &[usize],
    is_list: &dyn Fn() -> bool,
    notes: &mut Vec<Note>,
) -> Result<Vec<Measure>> {
    let what = "Numbers that only name things, such as order numbers and postcodes, were left out (see `valueColumns`)";
    note_about(notes, "dropped-columns", what, &reader.frame.names_of(coded));
    let others: Vec<usize> = free.iter().copied().filter(|column| !coded.contains(column)).collect();
    match reader.read(&others, false, notes) {
        Err(error) if error.code == no_numbers().code && is_list() => {
            let what = "Columns that are not numbers were left out (see `valueColumns`)";
            note_about(notes, "dropped-columns", what, &reader.frame.names_of(&others));
            Ok(Vec::new())
        }
        Err(error) if error.code == no_numbers().code && !coded.is_empty() => {
            let names = quoted_list(&reader.frame.names_of(coded));
            Err(Error {
                message: format!("{error} The numbers in {names} seem to be ids; if not, set `valueColumns`."),
                ..error
            })
        }
        found => Ok(found?.into_iter().map(|(_, measure)| measure).collect()),
    }
}

/// The columns that `valueColumns` lists, in its order. One of words becomes a 0-or-1 column for each of them.
pub(super) fn read_listed(reader: &Reader, listed: &[usize], notes: &mut Vec<Note>) -> Result<Vec<Measure>> {
    let (frame, rows) = (reader.frame, reader.rows);
    let (mut numeric, mut found, mut cells) = (Vec::new(), Vec::new(), 0usize);
    for &column in listed {
        let (name, tally) = (&frame.names[column], frame.census.columns[column]);
        match Labels::of(frame, rows, column) {
            Some(labels) if labels.are_words() => {
                cells = cells.saturating_add(labels.names.len().saturating_mul(rows.len()));
                if cells > MAX_FILE_CELLS {
                    return Err(too_large(format!(
                        "a column for each label of {} gives over {MAX_FILE_CELLS} cells",
                        shown(name)
                    )));
                }
                let what = format!("{} became a 0-or-1 column for each of", shown(name));
                note_about(notes, "categories", &what, &labels.names.iter().map(String::as_str).collect::<Vec<_>>());
                found.extend(labels.names.iter().enumerate().map(|(at, label)| {
                    let own = Measure::new(name, labels.indicator(at));
                    (column, Measure { name: format!("{name}: {label}"), origin: Origin::Label, ..own })
                }));
            }
            None if tally.texts > 0
                && tally.numbers == 0
                && !frame.holds_clocks(column)
                && !frame.holds_durations(column) =>
            {
                let message = format!(
                    "`valueColumns` names {}, which holds text with more than {MOST_LABELS} different values. \
                     Each would become a column.",
                    shown(name)
                );
                return Err(Error::invalid_option(message).in_column(name));
            }
            _ => numeric.push(column),
        }
    }
    if !numeric.is_empty() {
        found.extend(reader.read(&numeric, true, notes)?);
    }
    let mut by_column: Vec<Vec<Measure>> = frame.names.iter().map(|_| Vec::new()).collect();
    found.into_iter().for_each(|(column, measure)| by_column[column].push(measure));
    Ok(listed.iter().flat_map(|&column| std::mem::take(&mut by_column[column])).collect())
}

/// Shops repeat an order's total on each of its lines, where a sum would count it again.
pub(super) fn count_totals_once(reader: &Reader, order_column: usize, columns: &mut [Measure], notes: &mut Vec<Note>) {
    const FEWEST_ROWS: usize = 10;
    let order = |at: usize| reader.frame.grid.bytes(reader.rows[at] as usize, order_column);
    let further_lines: Vec<usize> =
        (1..reader.rows.len()).filter(|&at| !order(at).is_empty() && order(at) == order(at - 1)).collect();
    let mut totals = Vec::new();
    for Measure { name, values, .. } in columns {
        let is_money = [words::AMOUNT, words::TOTAL].iter().any(|list| words::Name::new(name).has_part(list));
        let repeats = || further_lines.iter().filter(|&&at| values[at] == values[at - 1]).count();
        // Equal neighbours say nothing in a column that hardly changes from one order to the next.
        let changes = || values.windows(2).filter(|pair| (pair[0] - pair[1]).abs() > 0.0).count();
        if is_money
            && further_lines.len() >= FEWEST_ROWS
            && repeats() == further_lines.len()
            && changes() * 2 > values.len() - further_lines.len()
        {
            further_lines.iter().for_each(|&at| values[at] = f64::NAN);
            totals.push(name.as_str());
        }
    }
    note_about(notes, "repeated-totals", "Amounts that every line of an order repeats were counted once in", &totals);
}

/// The columns with recurring words, and those of the `coded` ones with recurring numbers.
pub(super) fn categories(frame: &Frame, rows: &[u32], time_columns: &[usize], coded: &[usize]) -> Vec<Category> {
    let category = |column: usize| {
        let is_coded = coded.contains(&column);
        let may_hold_words = matches!(frame.census.kind(column), Kind::Text | Kind::Blank) && frame.is_used[column];
        if !(is_coded || may_hold_words) || time_columns.contains(&column) {
            return None;
        }
        let count = match Labels::of(frame, rows, column) {
            Some(labels) if labels.are_categories() && (is_coded || labels.are_words()) => labels.names.len(),
            None if !frame.holds_clocks(column) => count_recurring(frame, rows, column)?,
            _ => return None,
        };
        Some(Category { name: frame.names[column].clone(), count })
    };
    let worded = (0..frame.names.len()).filter(|column| !coded.contains(column));
    worded.chain(coded.iter().copied()).filter_map(category).take(50).collect()
}
