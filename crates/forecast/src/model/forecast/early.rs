//! Finds what is wrong with a forecast's options before its model is trained.

use super::limits::{self, Limits};
use super::{future, given};
use crate::error::Result;
use crate::inputs::Settings;
use crate::inputs::frame::Frame;
use crate::options::{GivenColumn, GivenTable, Preset, Upcoming};
use crate::table::{Column, Grid, Table};

/// `history` has the table's steps, and `frame` its rows.
pub fn check(upcoming: &Upcoming, preset: Preset, settings: &Settings, history: &Table, frame: &Frame) -> Result<()> {
    let options = &upcoming.options;
    options.sampler.resolve(&settings.sde, preset.usual_sampler())?;
    limits::check_names(settings, options)?;
    for (series, values) in settings.series.iter().zip(&frame.series) {
        Limits::new(series, values, options)?;
    }
    if upcoming.is_within_table {
        return Ok(());
    }
    let (steps, time) = (history.time.len(), settings.clock().following(&history.time, settings.horizon)?);
    future::covariates(settings, history, &time, upcoming.future.as_ref().map(table).as_ref(), options)?;
    if let Some(table) = &options.given {
        let grid = Grid::new(settings.clock(), &[&history.time[..], &time].concat());
        given::align(settings, &time, &grid.window(steps..steps + time.len()), table)?;
    }
    Ok(())
}

fn table(given: &GivenTable) -> Table {
    let column = |column: &GivenColumn| Column {
        name: column.name.clone(),
        values: column.values.iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
    };
    Table { time: given.time.clone(), columns: given.columns.iter().map(column).collect() }
}
