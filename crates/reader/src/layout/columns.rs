//! What every layout does with the columns that hold neither times nor values.

use crate::frame::Frame;
use crate::grid::Kind;
use crate::ids::{Finder, Ids};
use crate::messages::note_about;
use crate::options::ReadOptions;
use scoregrad_table::error::{Note, Result};

pub(super) fn other_columns(frame: &Frame, taken: &[usize]) -> Vec<usize> {
    let mut is_free = vec![true; frame.names.len()];
    taken.iter().for_each(|&column| is_free[column] = false);
    (0..is_free.len()).filter(|&column| is_free[column]).collect()
}

/// The stated id columns, or else a guess among the `free` ones.
pub(super) fn find_ids(
    frame: &Frame,
    rows: &[u32],
    times: &[i64],
    free: &[usize],
    is_long: bool,
    options: &ReadOptions,
) -> Result<Ids> {
    let finder = Finder::new(frame, rows, times);
    Ok(match &options.id_columns {
        Some(names) => finder.stated(&frame.columns(names, "idColumns")?),
        None => finder.guess(free, is_long),
    })
}

/// Names the columns that a layout has no use for.
pub(super) fn note_unused(frame: &Frame, used: &[usize], notes: &mut Vec<Note>) {
    let mut unused = other_columns(frame, used);
    unused.retain(|&column| frame.census.kind(column) != Kind::Blank);
    note_about(
        notes,
        "dropped-columns",
        "Columns that are neither periods nor ids were left out",
        &frame.names_of(&unused),
    );
}
