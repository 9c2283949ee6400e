//! A table arranged for a model: its series in order, with covariates and calendar terms for every row.

use std::collections::HashMap;

use super::Settings;
use super::cycles::is_weekend;
use crate::error::{Error, Result, quoted_list};
use crate::table::{Column, Table};

/// Standardised covariates are cut off here, so that one stray value cannot swamp a network.
const LARGEST_COVARIATE: f64 = 30.0;
/// Sums of squares of larger values would overflow.
const LARGEST_VALUE: f64 = 1e100;

#[derive(Clone)]
pub struct Frame {
    /// May run past the end of the series, into the future.
    pub time: Vec<f64>,
    pub series: Vec<Vec<f64>>,
    covariates: Vec<f32>,
    covariate_count: usize,
    calendar: Vec<f32>,
    calendar_width: usize,
    pub weekend: Vec<bool>,
}

/// The named columns of a table, in the order asked for.
pub fn select<'a>(table: &'a Table, names: &[&str], table_name: &str) -> Result<Vec<&'a Column>> {
    let by_name: HashMap<_, _> = table.columns.iter().map(|column| (column.name.as_str(), column)).collect();
    let missing: Vec<_> = names.iter().filter(|name| !by_name.contains_key(**name)).collect();
    if let Some(first) = missing.first() {
        let present: Vec<_> = table.columns.iter().map(|column| &column.name).collect();
        let (missing, present) = (quoted_list(&missing), quoted_list(&present));
        let message = format!("The {table_name} has no column {missing}. Its columns are {present}.");
        return Err(Error::new("missing-column", message).in_column(**first));
    }
    Ok(names.iter().map(|name| by_name[name]).collect())
}

impl Frame {
    /// `future` extends a regular `history`, and has every covariate in the model's order.
    pub fn new(settings: &Settings, history: &Table, future: Option<&Table>) -> Result<Self> {
        let names = settings.series.iter().map(|series| series.name.as_str());
        let names: Vec<_> = names.chain(settings.covariates.iter().map(|covariate| covariate.name.as_str())).collect();
        let columns = select(history, &names, "table")?;
        columns.iter().try_for_each(|column| check_size(column))?;
        let (series, known) = columns.split_at(settings.series.len());
        let time = [&history.time[..], future.map_or(&[], |future| &future.time)].concat();

        let mut covariates = vec![0.0; time.len() * known.len()];
        for (index, (column, covariate)) in known.iter().zip(&settings.covariates).enumerate() {
            let ahead = future.map_or(&[][..], |future| &future.columns[index].values);
            let mut latest = 0.0;
            for (row, value) in column.values.iter().chain(ahead).enumerate() {
                if !value.is_nan() {
                    latest =
                        ((value - covariate.centre) / covariate.spread).clamp(-LARGEST_COVARIATE, LARGEST_COVARIATE);
                }
                covariates[row * known.len() + index] = latest as f32;
            }
        }
        let mut calendar = Vec::with_capacity(time.len() * settings.calendar.width());
        time.iter().for_each(|&time| settings.calendar.write(time, &mut calendar));
        Ok(Self {
            series: series.iter().map(|column| column.values.clone()).collect(),
            covariates,
            covariate_count: known.len(),
            calendar,
            calendar_width: settings.calendar.width(),
            weekend: time.iter().map(|&time| settings.calendar.weekly && is_weekend(time)).collect(),
            time,
        })
    }

    /// Standardised, with gaps filled from the row before.
    pub fn covariates(&self, row: usize) -> &[f32] {
        &self.covariates[row * self.covariate_count..][..self.covariate_count]
    }

    pub fn calendar(&self, row: usize) -> &[f32] {
        &self.calendar[row * self.calendar_width..][..self.calendar_width]
    }
}

fn check_size(column: &Column) -> Result<()> {
    let Some(value) = column.values.iter().find(|value| value.abs() > LARGEST_VALUE) else { return Ok(()) };
    let message =
        format!("\"{}\" holds {value:e}, which is too large to forecast. The limit is {LARGEST_VALUE:e}.", column.name);
    Err(Error::new("invalid-table", message).in_column(&column.name).with_value(format!("{value:e}")))
}
