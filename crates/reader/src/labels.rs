//! Columns that hold a few different labels, such as products or campaigns.

use std::collections::{HashMap, HashSet};

use scoregrad_table::limits::MAX_SERIES;
use serde::Serialize;

use super::frame::Frame;
use super::grid::{Cell, Kind};
use super::number;

pub(crate) const MOST_LABELS: usize = 100;

/// A column that the rows can be split by, and its number of labels.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Category {
    pub name: String,
    pub count: usize,
}

/// For a column with too many for `Labels`: its number of labels, if they recur and each could be a series.
pub(crate) fn count_recurring(frame: &Frame, rows: &[u32], column: usize) -> Option<usize> {
    let (mut known, mut filled) = (HashSet::new(), 0);
    for bytes in rows.iter().map(|&row| frame.grid.bytes(row as usize, column)).filter(|bytes| !bytes.is_empty()) {
        filled += 1;
        if known.insert(bytes) && known.len() > MAX_SERIES {
            return None;
        }
    }
    (known.len() * 3 <= filled * 2).then_some(known.len())
}

pub(crate) struct Labels {
    /// In the order they first appear. Spellings that differ only in case or spacing are one.
    pub names: Vec<String>,
    /// Each row's place in `names`, or `BLANK`.
    of_row: Vec<u8>,
    /// The rows that hold words, and those that hold a number, a time, or yes or no.
    words: usize,
    others: usize,
}

const BLANK: u8 = u8::MAX;

impl Labels {
    /// `None` if there are too many.
    pub(crate) fn of(frame: &Frame, rows: &[u32], column: usize) -> Option<Self> {
        let mut labels = Self { names: Vec::new(), of_row: Vec::new(), words: 0, others: 0 };
        let mut known: HashMap<&[u8], (u8, bool)> = HashMap::new();
        let mut previous = (&[][..], (BLANK, false));
        for &row in rows {
            let bytes = frame.grid.bytes(row as usize, column);
            if bytes != previous.0 {
                let cell = || frame.grid.cell(row as usize, column);
                previous = (bytes, *known.entry(bytes).or_insert_with(|| labels.admit(cell())));
            }
            if labels.names.len() > MOST_LABELS {
                return None;
            }
            let (label, is_word) = previous.1;
            labels.of_row.push(label);
            *(if is_word { &mut labels.words } else { &mut labels.others }) += usize::from(label != BLANK);
        }
        Some(labels)
    }

    /// The cell's label, and whether it is a word.
    fn admit(&mut self, cell: Cell) -> (u8, bool) {
        let (kind, name) = (cell.kind(), cell.label());
        if kind == Kind::Blank {
            return (BLANK, false);
        }
        let at = self.names.iter().position(|known| known.eq_ignore_ascii_case(&name)).unwrap_or(self.names.len());
        let is_word = kind == Kind::Text && number::boolean(&name).is_none() && cell.clock().is_none();
        if at == self.names.len() {
            self.names.push(name);
        }
        (at as u8, is_word)
    }

    /// As opposed to numbers with a remark here and there, or remarks with a number here and there.
    pub(crate) fn are_words(&self) -> bool {
        let worded = self.names.iter().filter(|name| Cell::Text(name).kind() == Kind::Text).count();
        self.words > 0 && (self.words >= 10 * self.others || (worded > 1 && worded * 2 > self.names.len()))
    }

    /// Whether the labels tell some rows from others, and recur.
    pub(crate) fn are_categories(&self) -> bool {
        let filled = self.words + self.others;
        (self.names.len() > 1 || (1..self.of_row.len()).contains(&filled)) && self.names.len() * 3 <= filled * 2 + 1
    }

    /// 1 in the rows that have the label at this place in `names`, and 0 in the others.
    pub(crate) fn indicator(&self, at: usize) -> Vec<f64> {
        self.of_row.iter().map(|&label| f64::from(usize::from(label) == at)).collect()
    }
}
