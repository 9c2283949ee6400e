//! Chooses the header among the rows above the data, and names the columns.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::census::Census;
use super::grid::{Cell, Grid, Kind};
use super::messages::note_about;
use super::words;
use scoregrad_table::error::Note;

/// The header's row, followed by a second one if its names repeat without it.
pub(crate) fn choose(grid: &Grid, above: Range<usize>, census: &Census, anchor: usize) -> Vec<usize> {
    const FARTHEST: usize = 60;
    let above = above.start.max(above.end.saturating_sub(FARTHEST))..above.end;
    let numeric: Vec<usize> = census.columns_of(Kind::Number).collect();
    let columns = || numeric.iter().copied().filter(|&column| column != anchor).chain([anchor]);
    let distinct = |labels: &[String]| {
        let mut seen = BTreeSet::new();
        columns().filter(|&column| !labels[column].is_empty() && seen.insert(labels[column].as_str())).count()
    };
    let last_paragraph = above.clone().rfind(|&row| grid.follows_blank_line(row)).unwrap_or(0);
    let merit = |row: usize| {
        let labels = labels(grid, &[row]);
        let kinds = || numeric.iter().map(|&column| grid.cell(row, column).kind());
        let filled = numeric.iter().filter(|&&column| !labels[column].is_empty()).count();
        let is_worded = kinds().any(|kind| kind == Kind::Text);
        let names_time = words::names_time(&labels[anchor]);
        let is_comment = labels[0].starts_with('#');
        let is_header = filled * 3 > numeric.len() || (names_time && grid.cells(row).count() > 1 && filled > 0);
        // Titles come before a single column's name; units come after the names of several.
        let position = if grid.width == 1 { row } else { usize::MAX - row };
        let placing = (row >= last_paragraph, !is_comment, position);
        is_header.then(|| (names_time && is_worded, is_worded || names_time, distinct(&labels), placing, row))
    };
    let Some((.., row)) = above.clone().filter_map(merit).max() else { return Vec::new() };
    let alone = distinct(&labels(grid, &[row]));
    let repeats = alone < columns().filter(|&column| grid.cell(row, column) != Cell::Empty).count();
    let partners = [row.wrapping_sub(1), row + 1].into_iter().filter(|other| repeats && above.contains(other));
    let mut pairs = partners
        .filter(|&other| grid.cells(other).skip(1).any(|cell| cell != Cell::Empty))
        .map(|other| vec![row, other]);
    pairs.find(|pair| distinct(&labels(grid, pair)) > alone).unwrap_or(vec![row])
}

/// With two rows, a label in the upper one also covers the empty cells to its right, as merged cells do.
fn labels(grid: &Grid, rows: &[usize]) -> Vec<String> {
    let label = |row: Option<&usize>, column| row.map_or(String::new(), |&row| grid.cell(row, column).label());
    let (upper, lower) = (rows.iter().min(), rows.iter().max().filter(|_| rows.len() > 1));
    let mut group = String::new();
    let join = |column: usize| {
        let (own, below) = (label(upper, column), label(lower, column));
        if !own.is_empty() || below.is_empty() {
            group = own;
        }
        if words::names_time(&below) { below } else { format!("{group} {below}").trim().to_owned() }
    };
    (0..grid.width).map(join).collect()
}

/// A different name for every column, and which of them the header left unnamed.
pub(crate) fn names(
    grid: &Grid,
    header: &[usize],
    body: &Range<usize>,
    census: &Census,
    notes: &mut Vec<Note>,
) -> (Vec<String>, Vec<bool>) {
    let mut given = labels(grid, header);
    if header.first().is_some_and(|&row| leaves_out_row_names(grid, row, body, census)) {
        given.rotate_right(1);
    }
    let unnamed: Vec<bool> = given.iter().map(String::is_empty).collect();
    let numbered =
        |(at, name): (usize, &String)| if name.is_empty() { format!("Column {}", at + 1) } else { name.clone() };
    let names = unique(given.iter().enumerate().map(numbered).collect());
    let is_renamed = |&column: &usize| !header.is_empty() && column > 0 && names[column] != given[column];
    let renamed: Vec<&str> =
        census.columns_of(Kind::Number).filter(is_renamed).map(|column| names[column].as_str()).collect();
    note_about(notes, "renamed-columns", "Columns with no name, or with another's, were given one", &renamed);
    (names, unnamed)
}

/// R writes a header that is one cell shorter than its rows.
fn leaves_out_row_names(grid: &Grid, header: usize, body: &Range<usize>, census: &Census) -> bool {
    let width = grid.row_width(header);
    let is_count = |row: usize| grid.cell(row, 0).whole_number() == Some((row - body.start) as i64 + 1);
    let names_first = words::mentions_time(&grid.cell(header, 0).label()) && census.kind(0) == Kind::Time;
    grid.delimiter.is_some()
        && grid.width == width + 1
        && census.kind(width) != Kind::Blank
        && body.clone().all(|row| grid.row_width(row) == width + 1)
        && !names_first
        && (census.kind(0) != Kind::Number || body.clone().all(is_count))
}

/// Numbers the second and later uses of a name.
pub(crate) fn unique(mut names: Vec<String>) -> Vec<String> {
    let mut uses: BTreeMap<String, usize> = BTreeMap::new();
    uses.extend(names.iter().map(|name| (name.clone(), 0)));
    for name in &mut names {
        let mut count = uses[name] + 1;
        while count > 1 && uses.contains_key(&format!("{name} ({count})")) {
            count += 1;
        }
        uses.insert(name.clone(), count);
        if count > 1 {
            *name = format!("{name} ({count})");
        }
    }
    names
}
