//! Checks the options against the table, and settles what the model will be trained on.

use super::columns::{columns, describe, with_data};
use crate::error::{Error, Note, Result, quoted_list};
use crate::inputs::cycles::Cycles;
use crate::inputs::sde::chosen_sde;
use crate::inputs::{Series, Settings, seasons};
use crate::options::{EncoderKind, FitOptions, Preset};
use crate::statistics::observed;
use crate::table::{Clock, Column, Frequency, Steps, Table};

pub fn rows_needed(horizon: usize) -> usize {
    horizon.div_ceil(2).max(8)
}

/// The table with one row for each open step.
pub fn steps(table: Table, options: &FitOptions) -> Result<Steps> {
    // A wrong name is reported once the table itself has been checked.
    let targets = columns(&table, options).map(|(targets, _)| targets).unwrap_or_default();
    let targets: Vec<_> = targets.iter().map(|column| column.name.clone()).collect();
    let targets: Vec<_> = targets.iter().map(String::as_str).collect();
    Steps::find(table, &targets, options.time_zone.as_ref(), &options.holidays)
}

/// `table` is on the clock's grid.
pub fn settings(table: &Table, clock: Clock, options: &FitOptions, notes: &mut Vec<Note>) -> Result<Settings> {
    let Clock { frequency, zone, holidays, closed } = clock;
    if options.preset == Preset::Paper && options.pretrained.is_some() {
        return Err(Error::invalid_option("`pretrained` needs the default `preset`."));
    }
    let (sde, encoder) = (chosen_sde(options)?, encoder(options)?);
    let (targets, covariates) = columns(table, options)?;
    let (named, targets) = (targets.clone(), with_data(targets, notes));
    let covariates = with_data(covariates, notes);
    if targets.is_empty() {
        return Err(Error::new(
            "no-data",
            "There is nothing to forecast: no column that is not a covariate has any value.",
        ));
    }
    check_history(&targets, options.horizon, notes)?;

    let series: Vec<_> = targets.iter().map(|column| Series::describe(&column.name, &column.values)).collect();
    let varying = targets.iter().zip(&series).filter(|(_, series)| !series.constant);
    let varying: Vec<_> = varying.map(|(column, _)| &column.values[..]).collect();
    let mut seasons = options.seasons.clone().unwrap_or_else(|| seasons::find(frequency, closed, &varying));
    seasons.sort_unstable();
    seasons.dedup();
    let mut calendar = Cycles::choose(frequency, table.time.len(), closed.open_share());
    // Given the date, a network learns last year's accidents by heart. The default has a yearly pattern for that job.
    calendar.yearly &= options.preset == Preset::Paper || matches!(frequency, Frequency::Months(_));
    Ok(Settings {
        horizon: options.horizon,
        frequency,
        zone: zone.cloned(),
        holidays: holidays.clone(),
        closed: closed.clone(),
        series,
        covariates: describe(&covariates, &named, options.preset)?,
        seasons,
        calendar,
        sde,
        encoder,
        without: options.without.clone(),
    })
}

fn encoder(options: &FitOptions) -> Result<EncoderKind> {
    match (options.preset, options.encoder) {
        (Preset::Paper, Some(EncoderKind::Smoothing)) => Err(Error::invalid_option(
            "The paper preset has no \"smoothing\" encoder. Its choices are \"gru\", \"lstm\", \"tcn\" and \"attention\".",
        )),
        (_, Some(encoder)) => Ok(encoder),
        (Preset::Paper, None) => Ok(EncoderKind::Gru),
        (Preset::Default, None) => Ok(EncoderKind::Smoothing),
    }
}

fn check_history(targets: &[&Column], horizon: usize, notes: &mut Vec<Note>) -> Result<()> {
    let count = |column: &Column| observed(&column.values).count();
    let (rows, needed) = (targets.iter().map(|column| count(column)).max().unwrap_or(0), rows_needed(horizon));
    if rows < needed {
        let message =
            format!("A horizon of {horizon} needs at least {needed} rows with values, but the table has {rows}.");
        return Err(Error::new("too-short", message));
    }
    let comfortable = (3 * horizon).max(24);
    let short: Vec<_> =
        targets.iter().filter(|column| count(column) < comfortable).map(|column| &column.name).collect();
    if !short.is_empty() {
        let names = quoted_list(&short);
        let message = format!(
            "The history of {names} is short, so the forecast is rough. This horizon does better with {comfortable} rows or more."
        );
        notes.push(Note::new("short-history", message).about(&short));
    }
    Ok(())
}
