//! Which of a table's columns are forecast, and which are covariates.

use std::collections::HashSet;

use crate::error::{Error, Note, Result};
use crate::inputs::Covariate;
use crate::inputs::covariates::{SEPARATOR, items_in, share_ranges};
use crate::inputs::frame::select;
use crate::options::{FitOptions, Preset};
use crate::statistics::observed;
use crate::table::{Column, Table};

/// For one series: those that all share, and its own.
const MOST_COVARIATES: usize = 100;

/// The targets and the covariates.
pub fn columns<'a>(table: &'a Table, options: &FitOptions) -> Result<(Vec<&'a Column>, Vec<&'a Column>)> {
    let all = || table.columns.iter().map(|column| column.name.as_str());
    let present: HashSet<_> = all().collect();
    let covariates = expanded(&options.covariates, table, &present);
    let known: HashSet<_> = covariates.iter().copied().collect();
    let others = || all().filter(|name| !known.contains(name));
    let targets = options.targets.as_ref().map_or_else(|| others().collect(), |names| expanded(names, table, &present));
    let mut seen = HashSet::new();
    if let Some(name) = targets.iter().chain(&covariates).find(|name| !seen.insert(**name)) {
        return Err(Error::invalid_option(format!("\"{name}\" is listed more than once in targets and covariates."))
            .in_column(*name));
    }
    let (targets, mut covariates) = (select(table, &targets, "table")?, select(table, &covariates, "table")?);

    // An item that is not forecast has no use for its covariates, and no other may have them.
    let (items, forecast): (HashSet<_>, _) = (others().flat_map(items_in).collect(), items_of(&targets));
    covariates.retain(|column| item(column).is_none_or(|item| forecast.contains(item) || !items.contains(item)));
    Ok((targets, covariates))
}

/// A name that no column has stands for every item's column of that name.
fn expanded<'a>(names: &'a [String], table: &'a Table, present: &HashSet<&str>) -> Vec<&'a str> {
    let mut found = Vec::new();
    for name in names {
        let before = found.len();
        if !present.contains(name.as_str()) {
            let ending = format!("{SEPARATOR}{name}");
            found
                .extend(table.columns.iter().map(|column| column.name.as_str()).filter(|name| name.ends_with(&ending)));
        }
        if found.len() == before {
            found.push(name);
        }
    }
    found
}

fn item(column: &Column) -> Option<&str> {
    column.name.rsplit_once(SEPARATOR).map(|(item, _)| item)
}

fn items_of<'a>(columns: &[&'a Column]) -> HashSet<&'a str> {
    columns.iter().flat_map(|column| items_in(&column.name)).collect()
}

pub fn with_data<'a>(columns: Vec<&'a Column>, notes: &mut Vec<Note>) -> Vec<&'a Column> {
    let (kept, empty): (Vec<_>, Vec<_>) =
        columns.into_iter().partition(|column| observed(&column.values).next().is_some());
    if !empty.is_empty() {
        let names: Vec<_> = empty.iter().map(|column| &column.name).collect();
        notes.push(Note::empty_columns(&names));
    }
    kept
}

/// Describes the covariates that have data. `targets` include those that have none.
pub fn describe(covariates: &[&Column], targets: &[&Column], preset: Preset) -> Result<Vec<Covariate>> {
    let items = items_of(targets);
    let describe = |column: &&Column| Covariate::describe(column, item(column).is_some_and(|id| items.contains(id)));
    let mut described: Vec<_> = covariates.iter().map(describe).collect();
    let kinds = described.iter().map(Covariate::role).collect::<HashSet<_>>().len();
    if kinds > MOST_COVARIATES {
        return Err(Error::invalid_option(format!("There are {kinds} covariates; the most is {MOST_COVARIATES}.")));
    }
    check_flags(covariates, &described, targets)?;
    share_ranges(&mut described);
    if preset == Preset::Paper {
        // The published model has one network for the whole table, which reads every covariate.
        described.iter_mut().for_each(|covariate| covariate.own = false);
    }
    Ok(described)
}

/// A gap in a covariate takes the value before it, so a flag that is 1 or blank would seem to be always on.
fn check_flags(columns: &[&Column], covariates: &[Covariate], targets: &[&Column]) -> Result<()> {
    let is_ones = |covariate: &Covariate| covariate.seen.is_some_and(|seen| seen.range == [1.0; 2]);
    let varied: HashSet<_> = covariates.iter().filter(|covariate| !is_ones(covariate)).map(Covariate::role).collect();
    let suspects = columns.iter().zip(covariates).filter(|(_, covariate)| !varied.contains(covariate.role()));
    for (column, covariate) in suspects.filter(|(column, _)| column.values.iter().any(|value| value.is_nan())) {
        let is_owner =
            |target: &&&Column| covariate.item().is_none_or(|id| items_in(&target.name).any(|own| own == id));
        let owners: Vec<_> = targets.iter().filter(is_owner).collect();
        let is_blank = |&row: &usize| column.values[row].is_nan() && owners.iter().any(|one| !one.values[row].is_nan());
        if (0..column.values.len()).any(|row| is_blank(&row)) {
            let message = format!(
                "The covariate \"{}\" is either 1 or blank, and a blank means unknown. If it is a flag, write 0 in \
                 its blank cells, past and future.",
                column.name
            );
            return Err(Error::new("missing-future", message).in_column(&column.name));
        }
    }
    Ok(())
}
