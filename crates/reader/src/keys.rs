//! What a series is known by: its ids as they were written, and the labels that go with them.

use super::frame::Frame;
use super::grid::{Cell, Kind};
use super::ids::Ids;
use super::messages::note_about;
use super::words::{ID, folded, is_named};
use scoregrad_table::error::Note;

/// The key for the heading that a row stands under.
pub(crate) const SECTION: &str = "section";

#[derive(Clone, Default)]
pub(crate) struct Keys {
    /// Each column's name, and the series' label in it.
    pub pairs: Vec<(String, String)>,
    /// How many of the first are ids.
    pub ids: usize,
}

impl Keys {
    pub(crate) fn get(&self, column: &str) -> Option<&str> {
        self.pairs.iter().find(|(name, _)| name == column).map(|(_, label)| label.as_str())
    }

    pub(crate) fn id_labels(&self) -> impl Iterator<Item = &str> {
        self.pairs[..self.ids].iter().map(|(_, label)| label.as_str())
    }

    /// Equal for series whose ids differ in this one at most.
    pub(crate) fn ids_but(&self, varied: usize) -> String {
        self.id_labels().enumerate().filter(|(at, _)| *at != varied).flat_map(|(_, label)| [label, "\n"]).collect()
    }
}

/// The keys of the series that each row belongs to (`of_row`), and those of the `candidates` that gave labels.
pub(crate) fn read(
    frame: &Frame,
    rows: &[u32],
    (ids, of_row): (&Ids, &[u32]),
    candidates: &[usize],
    notes: &mut Vec<Note>,
) -> (Vec<Keys>, Vec<usize>) {
    if ids.columns.is_empty() {
        return (Vec::new(), Vec::new());
    }
    let pair = |column: usize, cell: Cell| (frame.names[column].clone(), cell.label());
    let written = |cells: Vec<Cell>| {
        let or_blank = |cell| if cell == Cell::Empty { Cell::Text("(blank)") } else { cell };
        let pairs = ids.columns.iter().zip(cells).map(|(&column, cell)| pair(column, or_blank(cell))).collect();
        Keys { pairs, ids: ids.columns.len() }
    };
    let mut keys: Vec<Keys> = ids.cells(frame, rows, of_row).into_iter().map(written).collect();
    let mut kept = Vec::new();
    for &column in candidates.iter().take(50) {
        let Some(labels) = one_label_each(frame, rows, of_row, keys.len(), column) else { continue };
        for (keys, label) in keys.iter_mut().zip(labels).filter(|(_, label)| !label.is_empty()) {
            keys.pairs.push(pair(column, Cell::from_bytes(label)));
        }
        kept.push(column);
    }
    note_about(notes, "id-columns", "Labels that go with the ids were kept as keys", &frame.names_of(&kept));
    (keys, kept)
}

/// The columns of words, and those of numbers that only name something.
pub(crate) fn candidates(frame: &Frame, free: &[usize], coded: &[usize], has_values_elsewhere: bool) -> Vec<usize> {
    let names_id = |column: &usize| is_named(&frame.names[*column], ID);
    // A sensor's `state` is its reading, where the file has no other numbers.
    let has_values = has_values_elsewhere
        || free
            .iter()
            .any(|column| frame.census.kind(*column) == Kind::Number && !names_id(column) && !coded.contains(column));
    let is_label = |column: &usize| {
        (frame.census.kind(*column) == Kind::Text && !frame.holds_durations(*column))
            || coded.contains(column)
            || (has_values && names_id(column))
    };
    free.iter().copied().filter(is_label).collect()
}

/// `None` if some series has two. Blank cells, capitals, accents and punctuation make no difference.
fn one_label_each<'a>(
    frame: &Frame<'a>,
    rows: &[u32],
    of_row: &[u32],
    count: usize,
    column: usize,
) -> Option<Vec<&'a [u8]>> {
    let mut labels = vec![&[][..]; count];
    for (&row, &series) in rows.iter().zip(of_row) {
        let (label, held) = (frame.grid.bytes(row as usize, column), &mut labels[series as usize]);
        let is_blank = |label| Cell::from_bytes(label).kind() == Kind::Blank;
        if label.eq_ignore_ascii_case(held) || is_blank(label) {
            continue;
        }
        let plain = |label| folded(&Cell::from_bytes(label).label());
        if held.is_empty() {
            *held = label;
        } else if plain(label) != plain(held) {
            return None;
        }
    }
    // Yes and no are values.
    let is_value =
        |label: &&[u8]| label.is_empty() || crate::number::boolean(&Cell::from_bytes(label).label()).is_some();
    (!labels.iter().all(is_value)).then_some(labels)
}
