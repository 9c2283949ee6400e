//! Tables about the future, matched to the forecast's steps by their real times.

use std::collections::{HashMap, HashSet};

use crate::error::{Error, Result, quoted_list};
use crate::inputs::covariates::SEPARATOR;
use crate::inputs::{Covariate, Settings};
use crate::table::{Column, Table};

/// For each of the forecast's times, the table's first row that has it.
fn rows_at(time: &[f64], table: &Table) -> Vec<Option<usize>> {
    let rows: HashMap<_, _> = table.time.iter().enumerate().rev().map(|(row, time)| (time.to_bits(), row)).collect();
    time.iter().map(|time| rows.get(&time.to_bits()).copied()).collect()
}

/// One row for each of the forecast's times, and one complete column for each covariate.
pub fn covariates(settings: &Settings, time: &[f64], future: Option<&Table>) -> Result<Table> {
    let rows = future.map_or_else(|| vec![None; time.len()], |table| rows_at(time, table));
    let given = future.map_or(&[][..], |table| &table.columns);
    let by_name: HashMap<_, _> = given.iter().rev().map(|column| (column.name.as_str(), column)).collect();
    let roles: HashSet<_> = settings.covariates.iter().filter(|covariate| covariate.own).map(Covariate::role).collect();
    let mut columns = Vec::new();
    for covariate in &settings.covariates {
        let name = &covariate.name;
        // A column named "price" stands for every item's. A long table of prices alone is read into columns named by ID.
        let (item, role) = name.rsplit_once(SEPARATOR).unwrap_or((name, name));
        let column =
            by_name.get(name.as_str()).or(by_name.get(role)).or(by_name.get(item).filter(|_| roles.len() == 1));
        let value = |row: &Option<usize>| column?.values.get((*row)?).copied().filter(|value| value.is_finite());
        if let Some(dates) = missing_dates(settings, time, rows.iter().map(|row| value(row).is_none())) {
            let message = format!(
                "The covariate \"{name}\" has no future value for {dates}. It needs one for each step of the horizon."
            );
            return Err(Error::new("missing-future", message).in_column(name));
        }
        columns.push(Column { name: name.clone(), values: rows.iter().filter_map(value).collect() });
    }
    Ok(Table { time: time.to_vec(), columns })
}

fn missing_dates(settings: &Settings, time: &[f64], is_missing: impl Iterator<Item = bool>) -> Option<String> {
    let missing: Vec<_> =
        time.iter().zip(is_missing).filter(|(_, is_missing)| *is_missing).map(|(&at, _)| at).collect();
    let local = settings.clock().local_times(&missing).into_iter();
    let dates: Vec<_> = local.map(|time| settings.frequency.format_time(time as f64)).collect();
    (!dates.is_empty()).then(|| quoted_list(&dates).replace('"', ""))
}
