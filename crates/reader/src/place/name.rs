//! Cuts the value columns of a long table into series, and names them.

use std::collections::BTreeMap;

use crate::header::unique;
use crate::messages::note_about;
use crate::records::{Measure, Records};
use crate::words::folded;
use scoregrad_table::error::Note;

/// Each block holds one value column for all the ids, one after another. Columns that were `chosen` are all kept.
pub(super) fn series(blocks: Vec<Measure>, records: &Records, chosen: bool, notes: &mut Vec<Note>) -> Vec<Measure> {
    let mut columns = if records.series_names.is_empty() { blocks } else { split(blocks, records, chosen, notes) };
    let is_empty = |column: &Measure| column.values.iter().all(|value| value.is_nan());
    let empty: Vec<&str> =
        columns.iter().filter(|column| is_empty(column)).map(|column| column.name.as_str()).collect();
    note_about(notes, "dropped-columns", "Series with no values were left out", &empty);
    columns.retain(|column| !is_empty(column));
    let names = unique(columns.iter_mut().map(|column| std::mem::take(&mut column.name)).collect());
    names.into_iter().zip(columns).map(|(name, column)| Measure { name, ..column }).collect()
}

enum Role {
    Series,
    /// The same for every id, as a holiday is.
    Shared(Vec<f64>),
    /// The same at every time, as a latitude is.
    Attribute,
}

fn split(blocks: Vec<Measure>, records: &Records, chosen: bool, notes: &mut Vec<Note>) -> Vec<Measure> {
    let ids = &records.series_names;
    note_look_alikes(ids, notes);
    let steps = blocks[0].values.len() / ids.len();
    let role = |block: &Measure| match shared(&block.values, steps) {
        // A column of zeros may be an event that has not happened yet.
        Some(values) if chosen || !is_constant(&values) || values.contains(&0.0) => Role::Shared(values),
        _ if !chosen && block.values.chunks(steps).all(is_constant) => Role::Attribute,
        _ => Role::Series,
    };
    let mut roles: Vec<Role> = blocks.iter().map(role).collect();
    if !roles.iter().any(|role| matches!(role, Role::Series)) {
        roles.fill_with(|| Role::Series);
    }
    let is_alone = roles.iter().filter(|role| matches!(role, Role::Series)).count() == 1;
    let (mut columns, mut common, mut attributes) = (Vec::new(), Vec::new(), Vec::new());
    for (block, role) in blocks.into_iter().zip(roles) {
        match role {
            Role::Series => {
                for ((id, keys), values) in ids.iter().zip(&records.series_keys).zip(block.values.chunks(steps)) {
                    let name = if is_alone { id.clone() } else { format!("{id} / {}", block.name) };
                    columns.push(block.part(name, keys.clone(), values.to_vec()));
                }
            }
            Role::Shared(values) => common.push(Measure { values, ..block }),
            Role::Attribute => attributes.push(block.name),
        }
    }
    let names: Vec<&str> = common.iter().map(|column| column.name.as_str()).collect();
    note_about(notes, "shared-columns", "Columns that are the same for every series were kept once", &names);
    let names: Vec<&str> = attributes.iter().map(String::as_str).collect();
    note_about(
        notes,
        "dropped-columns",
        "Columns that never change within a series were left out (see `valueColumns`)",
        &names,
    );
    columns.extend(common);
    columns
}

/// "North" and "NORTH" may be one series typed twice, or two codes.
fn note_look_alikes(ids: &[String], notes: &mut Vec<Note>) {
    let mut first_uses = BTreeMap::new();
    let alike = ids.iter().enumerate().find_map(|(at, id)| {
        let key: String = id.split([' ', '/']).map(|word| folded(word) + " ").collect();
        Some([ids[first_uses.insert(key, at)?].as_str(), id])
    });
    note_about(
        notes,
        "similar-names",
        "Some names differ only in case, accents or punctuation, and were kept apart",
        alike.as_ref().map_or(&[], |pair| pair),
    );
}

/// The one series that all agree with, if they overlap enough to tell.
fn shared(block: &[f64], steps: usize) -> Option<Vec<f64>> {
    let (mut merged, mut agreements) = (vec![f64::NAN; steps], 0);
    for series in block.chunks(steps) {
        for (held, &value) in merged.iter_mut().zip(series).filter(|(_, value)| !value.is_nan()) {
            if !held.is_nan() && *held != value {
                return None;
            }
            agreements += usize::from(*held == value);
            *held = value;
        }
    }
    (agreements * 2 > steps).then_some(merged)
}

fn is_constant(values: &[f64]) -> bool {
    let mut known = values.iter().filter(|value| !value.is_nan());
    let first = known.next();
    known.all(|value| Some(value) == first)
}
