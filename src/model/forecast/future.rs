//! The forecast's times, and the covariates at them.

use crate::error::{Error, Result, quoted_list};
use crate::inputs::Settings;
use crate::table::{Column, Table};

/// One row for each step of the horizon, and one complete column for each covariate.
pub fn align(settings: &Settings, history: &Table, given: Option<&Table>) -> Result<Table> {
    let time = settings.frequency.following(&history.time, settings.horizon)?;
    let given_time = given.map_or(&[][..], |table| &table.time);
    let rows: Vec<_> = time.iter().map(|time| given_time.iter().position(|given| given == time)).collect();
    let mut columns = Vec::new();
    for covariate in &settings.covariates {
        let name = &covariate.name;
        let column = given.and_then(|table| table.columns.iter().find(|column| column.name == *name));
        let value = |row: &Option<usize>| column?.values.get((*row)?).copied().filter(|value| value.is_finite());
        let missing = time.iter().zip(&rows).filter(|(_, row)| value(row).is_none());
        let missing: Vec<_> = missing.map(|(&time, _)| settings.frequency.format_time(time)).collect();
        if !missing.is_empty() {
            let dates = quoted_list(&missing).replace('"', "");
            let message = format!(
                "The covariate \"{name}\" has no future value for {dates}. It needs one for each step of the horizon."
            );
            return Err(Error::new("missing-future", message).in_column(name));
        }
        columns.push(Column { name: name.clone(), values: rows.iter().filter_map(value).collect() });
    }
    Ok(Table { time, columns })
}
