//! Finds the columns that say which series each row belongs to.

use std::collections::{BTreeMap, HashMap};

use super::frame::Frame;
use super::grid::{Cell, Kind};
use super::messages::note_about;
use super::{header, words};
use scoregrad_table::calendar::mode;
use scoregrad_table::error::Note;
use scoregrad_table::infer::{coverage, distinct, infer};

/// Rows sorted into groups, numbered in the order they first appear.
#[derive(Clone)]
pub(crate) struct Groups {
    pub of_row: Vec<u32>,
    pub count: usize,
}

impl Groups {
    fn one(rows: usize) -> Self {
        Self { of_row: vec![0; rows], count: 1 }
    }

    /// Makes one group of those with the same name.
    fn merge_equal(&mut self, names: Vec<String>) {
        let mut known: BTreeMap<String, usize> = BTreeMap::new();
        let number = |name: String| {
            let next = known.len();
            *known.entry(name).or_insert(next) as u32
        };
        let merged: Vec<u32> = names.into_iter().map(number).collect();
        self.of_row.iter_mut().for_each(|group| *group = merged[*group as usize]);
        self.count = known.len();
    }

    /// The rows that are not in the largest part of the `coarser` group that they came from.
    fn rows_split_from(&self, coarser: &Self) -> usize {
        let (mut sizes, mut largest) = (vec![0; self.count], vec![0; coarser.count]);
        for (&group, &parent) in self.of_row.iter().zip(&coarser.of_row) {
            sizes[group as usize] += 1;
            largest[parent as usize] = sizes[group as usize].max(largest[parent as usize]);
        }
        self.of_row.len() - largest.iter().sum::<usize>()
    }
}

pub(crate) struct Ids {
    pub columns: Vec<usize>,
    pub groups: Groups,
    /// An empty cell stands for the label above it, as in a pivot table.
    fills_down: bool,
}

pub(crate) struct Finder<'a> {
    frame: &'a Frame<'a>,
    rows: &'a [u32],
    times: &'a [i64],
    /// Each row's time, as its rank among the different times.
    ranks: Groups,
}

impl<'a> Finder<'a> {
    pub(crate) fn new(frame: &'a Frame<'a>, rows: &'a [u32], times: &'a [i64]) -> Self {
        let sorted = distinct(times.iter().copied());
        let of_row = times.iter().map(|time| sorted.partition_point(|known| known < time) as u32).collect();
        Self { frame, rows, times, ranks: Groups { of_row, count: sorted.len() } }
    }

    pub(crate) fn stated(&self, columns: &[usize]) -> Ids {
        let (plain, filled) = (self.group(columns, false), self.group(columns, true));
        let is_better = matches!((self.clashes(&plain.groups), self.clashes(&filled.groups)), (Some(1..), Some(0)));
        if is_better { filled } else { plain }
    }

    /// The fewest of the `free` columns that leave each series one row for each time. None may be needed.
    pub(crate) fn guess(&self, free: &[usize], is_long: bool) -> Ids {
        let census = &self.frame.census;
        let mut candidates: Vec<usize> =
            free.iter().copied().filter(|&column| census.kind(column) == Kind::Text).collect();
        for is_named in [true, false] {
            candidates.extend(
                free.iter()
                    .filter(|&&column| census.kind(column) == Kind::Number && self.is_id_named(column) == is_named),
            );
        }
        candidates.truncate(24);
        let clashes = self.rows.len() - self.ranks.count;
        if !is_long && clashes * 10 < self.rows.len() {
            candidates.retain(|&column| self.is_id_named(column));
        }
        let found = match clashes {
            0 => candidates.iter().find_map(|&column| self.interleaved(column)),
            _ => self
                .resolving(&candidates, clashes, false)
                .filter(|found| found.1 == 0)
                .or_else(|| {
                    [false, true]
                        .into_iter()
                        .filter_map(|fills| self.resolving(&candidates, clashes, fills))
                        .min_by_key(|found| found.1)
                })
                .map(|found| found.0),
        };
        let first_text = candidates.first().filter(|&&column| is_long && census.kind(column) == Kind::Text);
        found.unwrap_or_else(|| self.group(first_text.map(std::slice::from_ref).unwrap_or_default(), false))
    }

    /// Whether many rows have a time that their series already has a row for: more than a clock change explains.
    pub(crate) fn repeats_often(&self, ids: &Ids) -> bool {
        self.clashes(&ids.groups)
            .is_some_and(|clashes| clashes > 6 * ids.groups.count && clashes * 50 > self.rows.len())
    }

    /// Whether the series have a row for few of the times, and yet some have two: no long table is like that.
    pub(crate) fn is_scatter(&self, ids: &Ids) -> bool {
        self.rows.len() * 4 < ids.groups.count.saturating_mul(self.ranks.count)
            && self.clashes(&ids.groups) > Some(self.rows.len() / 200)
    }

    /// Whether the longest series follows a calendar. A label that happens to tell some events apart gives none.
    pub(crate) fn keep_a_beat(&self, ids: &Ids) -> bool {
        let longest = mode(ids.groups.of_row.iter().map(|&group| i64::from(group)).collect()).0;
        let times = self.times_of(ids, longest as u32);
        infer(&times, times.len() / 100).is_some()
    }

    fn times_of(&self, ids: &Ids, group: u32) -> Vec<i64> {
        distinct(self.times.iter().zip(&ids.groups.of_row).filter(|(_, of)| **of == group).map(|(time, _)| *time))
    }

    fn is_id_named(&self, column: usize) -> bool {
        words::mentions(&self.frame.names[column], words::ID)
    }

    /// The ids, and the clashes that they leave.
    fn resolving(&self, candidates: &[usize], all_clashes: usize, fills_down: bool) -> Option<(Ids, usize)> {
        let (mut ids, mut clashes) = (self.group(&[], fills_down), all_clashes);
        for &column in candidates {
            if clashes == 0 {
                break;
            }
            let groups = self.split(&ids.groups, column, fills_down);
            // Remarks and amounts tell rows apart too, but into series that are nearly empty.
            let density = self.rows.len() as f64 / (groups.count as f64 * self.ranks.count as f64);
            let least_density = match self.frame.census.kind(column) {
                _ if self.is_id_named(column) && groups.count * 3 <= self.rows.len() => 0.01,
                Kind::Text if groups.count * 5 <= self.rows.len() => 0.25,
                Kind::Text => 0.6,
                _ => 0.9,
            };
            // A column that flips with the seasons, as EST and EDT do, resolves a clock change by halving every series.
            let is_worth_it = |left: usize| {
                clashes * 10 >= self.rows.len() || (clashes - left) * 10 >= groups.rows_split_from(&ids.groups)
            };
            if density >= least_density
                && let Some(left) = self.clashes(&groups).filter(|&left| left < clashes && is_worth_it(left))
            {
                (ids.groups, clashes) = (groups, left);
                ids.columns.push(column);
            }
        }
        // A state says nothing that its stores do not.
        for at in (0..ids.columns.len().saturating_sub(1)).rev() {
            let fewer = self.group(&[&ids.columns[..at], &ids.columns[at + 1..]].concat(), fills_down);
            if self.clashes(&fewer.groups) == Some(clashes) {
                ids = fewer;
            }
        }
        ids.columns = (0..self.frame.names.len()).filter(|column| ids.columns.contains(column)).collect();
        let is_enough = clashes * 4 <= all_clashes || ids.columns.iter().all(|&column| self.is_id_named(column));
        (!ids.columns.is_empty() && is_enough).then_some((ids, clashes))
    }

    /// Sensors that report in turn never share a time, but each keeps a steady beat.
    fn interleaved(&self, column: usize) -> Option<Ids> {
        let ids = self.group(&[column], false);
        let (first, second) = (self.times_of(&ids, 0), self.times_of(&ids, 1));
        let overlap = first.last() > second.first() && second.last() > first.first();
        let is_steady = |times: &[i64]| {
            times.len() > 3 && infer(times, times.len() / 100).is_some_and(|calendar| coverage(&calendar, times) > 0.8)
        };
        (overlap && is_steady(&first) && is_steady(&second)).then_some(ids)
    }

    fn group(&self, columns: &[usize], fills_down: bool) -> Ids {
        let split = |groups: Groups, &column: &usize| self.split(&groups, column, fills_down);
        Ids { columns: columns.to_vec(), groups: columns.iter().fold(Groups::one(self.rows.len()), split), fills_down }
    }

    fn split(&self, groups: &Groups, column: usize, fills_down: bool) -> Groups {
        let mut known: HashMap<(u32, &[u8]), u32> = HashMap::new();
        let mut previous = ((u32::MAX, &[][..]), 0);
        let assign = |(&row, &group): (&u32, &u32)| {
            let label = self.frame.grid.bytes(row as usize, column);
            let key = (group, if fills_down && label.is_empty() { previous.0.1 } else { label });
            if key != previous.0 {
                let next = known.len() as u32;
                previous = (key, *known.entry(key).or_insert(next));
            }
            previous.1
        };
        let of_row = self.rows.iter().zip(&groups.of_row).map(assign).collect();
        let mut finer = Groups { of_row, count: known.len() };
        if known.keys().any(|(_, label)| has_odd_spaces(label)) {
            let mut names = vec![String::new(); known.len()];
            for (&(group, label), &at) in &known {
                names[at as usize] = format!("{group} {}", Cell::from_bytes(label).label());
            }
            finer.merge_equal(names);
        }
        finer
    }

    /// The rows whose series already has a row for their time, unless the table would be nearly all gaps.
    fn clashes(&self, groups: &Groups) -> Option<usize> {
        let cells = groups.count.checked_mul(self.ranks.count).filter(|cells| cells / 128 <= self.rows.len())?;
        let mut taken = vec![0u32; cells.div_ceil(32)];
        let mut clashes = 0;
        for (&group, &rank) in groups.of_row.iter().zip(&self.ranks.of_row) {
            let cell = group as usize * self.ranks.count + rank as usize;
            clashes += (taken[cell / 32] >> (cell % 32) & 1) as usize;
            taken[cell / 32] |= 1 << (cell % 32);
        }
        Some(clashes)
    }
}

/// Ids that differ only in their spaces, such as one that does not break, are the same.
fn has_odd_spaces(label: &[u8]) -> bool {
    str::from_utf8(label)
        .is_ok_and(|text| text.contains("  ") || text.contains(|c: char| c.is_whitespace() && c != ' '))
}

impl Ids {
    /// The id cells of each series. `of_row` numbers the series in the order that they first appear.
    pub(crate) fn cells<'a>(&self, frame: &Frame<'a>, rows: &[u32], of_row: &[u32]) -> Vec<Vec<Cell<'a>>> {
        let mut sources = vec![rows.first().copied().unwrap_or(0) as usize; self.columns.len()];
        let mut cells = Vec::new();
        for (&row, &series) in rows.iter().zip(of_row) {
            for (source, &column) in sources.iter_mut().zip(&self.columns) {
                if !self.fills_down || !frame.grid.bytes(row as usize, column).is_empty() {
                    *source = row as usize;
                }
            }
            if series as usize == cells.len() {
                cells.push(
                    sources.iter().zip(&self.columns).map(|(&row, &column)| frame.grid.cell(row, column)).collect(),
                );
            }
        }
        cells
    }

    /// One name for each series, or none if there are no id columns.
    pub(crate) fn names(&self, frame: &Frame, rows: &[u32], of_row: &[u32], notes: &mut Vec<Note>) -> Vec<String> {
        if self.columns.is_empty() {
            return Vec::new();
        }
        self.note(frame, notes);
        let part = |(cell, &column): (Cell, &usize)| match cell.whole_number() {
            // "store 7" means more than "7".
            Some(_) if !frame.unnamed[column] => format!("{} {}", frame.names[column], cell.label()),
            _ => cell.label(),
        };
        let name = |cells: Vec<Cell>| {
            let parts: Vec<String> =
                cells.into_iter().zip(&self.columns).map(part).filter(|part| !part.is_empty()).collect();
            if parts.is_empty() { "(blank)".into() } else { parts.join(" / ") }
        };
        header::unique(self.cells(frame, rows, of_row).into_iter().map(name).collect())
    }

    fn note(&self, frame: &Frame, notes: &mut Vec<Note>) {
        let columns = frame.names_of(&self.columns);
        note_about(notes, "id-columns", "Series are named by these columns (see `idColumns`)", &columns);
        note_about(
            notes,
            "filled-down",
            "Empty cells took the value above them in",
            if self.fills_down { &columns } else { &[] },
        );
    }
}
