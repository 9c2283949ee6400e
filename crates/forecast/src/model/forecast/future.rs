//! Tables about the future, matched to the forecast's steps by their real times.

use std::collections::{HashMap, HashSet};

use crate::error::{Error, Note, Result, quoted_list};
use crate::inputs::covariates::{SEPARATOR, items_in};
use crate::inputs::frame::select;
use crate::inputs::{Covariate, Settings};
use crate::options::SampleOptions;
use crate::statistics::observed;
use crate::table::{Column, Table};

/// For each of the forecast's times, the table's first row that has it.
fn rows_at(time: &[f64], table: &Table) -> Vec<Option<usize>> {
    let rows: HashMap<_, _> = table.time.iter().enumerate().rev().map(|(row, time)| (time.to_bits(), row)).collect();
    time.iter().map(|time| rows.get(&time.to_bits()).copied()).collect()
}

/// One row for each of the forecast's times, and one column for each covariate. NaN is a value still to be forecast.
pub fn covariates(
    settings: &Settings,
    history: &Table,
    time: &[f64],
    future: Option<&Table>,
    options: &SampleOptions,
) -> Result<(Table, Option<Note>)> {
    let mut columns = supplied(settings, time, future);
    let delisted = delisted(settings, history, &columns);
    let pasts = select(history, &columns.iter().map(|column| column.name.as_str()).collect::<Vec<_>>(), "table")?;
    for ((column, covariate), past) in columns.iter_mut().zip(&settings.covariates).zip(pasts) {
        if covariate.item().is_some_and(|item| delisted.contains(item)) {
            column.values.fill(covariate.usual());
        }
        let has_past = observed(&past.values).next().is_some();
        let dates = missing_dates(settings, time, column.values.iter().map(|value| value.is_nan()));
        if let Some(dates) = dates.filter(|_| !(options.forecast_covariates && has_past)) {
            let (name, remedy) = (&column.name, ", or set `forecastCovariates` to have the missing ones forecast");
            let message = format!(
                "The covariate \"{name}\" has no future value for {dates}. Give one for each step of the horizon{}.",
                if has_past { remedy } else { "" }
            );
            return Err(Error::new("missing-future", message).in_column(name));
        }
    }
    let mut series = settings.series_names();
    series.retain(|name| items_in(name).any(|item| delisted.contains(item)));
    let message = format!(
        "The future has no rows for {}, so the forecast takes their covariates at the usual values. If they are no \
         longer sold, leave them out of any total.",
        quoted_list(&series)
    );
    let note = (!series.is_empty()).then(|| Note::new("no-future-rows", message).about(&series));
    Ok((Table { time: time.to_vec(), columns }, note))
}

/// The items that a plan for other items leaves out altogether. If it leaves out most of those that are still
/// running, the plan is at fault.
fn delisted<'a>(settings: &'a Settings, history: &Table, columns: &[Column]) -> HashSet<&'a str> {
    let items = || settings.covariates.iter().zip(columns).filter_map(|(one, column)| Some((one.item()?, column)));
    let planned: HashSet<_> =
        items().filter(|(_, column)| observed(&column.values).next().is_some()).map(|(item, _)| item).collect();
    let targets: HashSet<_> = settings.series_names().into_iter().collect();
    let is_running = |column: &&Column| {
        targets.contains(column.name.as_str()) && column.values.last().is_some_and(|last| last.abs() > 0.0)
    };
    let running: HashSet<_> = history.columns.iter().filter(is_running).flat_map(|one| items_in(&one.name)).collect();
    let absent: HashSet<_> = items().map(|(item, _)| item).filter(|item| !planned.contains(item)).collect();
    let is_plan = !planned.is_empty() && absent.iter().filter(|item| running.contains(*item)).count() <= planned.len();
    if is_plan { absent } else { HashSet::new() }
}

fn supplied(settings: &Settings, time: &[f64], future: Option<&Table>) -> Vec<Column> {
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
        let values = rows.iter().map(|row| value(row).unwrap_or(f64::NAN)).collect();
        columns.push(Column { name: name.clone(), values });
    }
    columns
}

fn missing_dates(settings: &Settings, time: &[f64], is_missing: impl Iterator<Item = bool>) -> Option<String> {
    let missing: Vec<_> =
        time.iter().zip(is_missing).filter(|(_, is_missing)| *is_missing).map(|(&at, _)| at).collect();
    let local = settings.clock().local_times(&missing).into_iter();
    let dates: Vec<_> = local.map(|time| settings.frequency.format_time(time as f64)).collect();
    (!dates.is_empty()).then(|| quoted_list(&dates).replace('"', ""))
}
