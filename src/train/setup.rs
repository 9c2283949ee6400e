//! Checks the options against the table, and settles what the model will be trained on.

use std::collections::HashSet;

use crate::diffusion::{Sde, SdeKind};
use crate::error::{Error, Note, Result, quoted_list};
use crate::model::calendar::Calendar;
use crate::model::frame::select;
use crate::model::{Covariate, Series, Settings, seasons};
use crate::options::{EncoderKind, FitOptions, Preset};
use crate::statistics::{centre_and_spread, observed};
use crate::table::{Column, Frequency, Table};

const MOST_COVARIATES: usize = 100;

pub fn rows_needed(horizon: usize) -> usize {
    horizon.div_ceil(2).max(8)
}

pub fn settings(table: &Table, frequency: Frequency, options: &FitOptions, notes: &mut Vec<Note>) -> Result<Settings> {
    let (sde, encoder) = (sde(options)?, encoder(options)?);
    let (targets, covariates) = columns(table, options)?;
    let targets = with_data(targets, notes);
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
    let mut seasons = options.seasons.clone().unwrap_or_else(|| seasons::find(frequency, &varying));
    seasons.sort_unstable();
    seasons.dedup();
    let covariate = |column: &&Column| {
        let (centre, spread) = centre_and_spread(observed(&column.values));
        Covariate { name: column.name.clone(), centre, spread }
    };
    Ok(Settings {
        horizon: options.horizon,
        frequency,
        series,
        covariates: covariates.iter().map(covariate).collect(),
        seasons,
        calendar: Calendar::choose(frequency, table.time.len()),
        sde,
        encoder,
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

pub fn sde(options: &FitOptions) -> Result<Sde> {
    let (published, range) = (Sde::published(options.sde), options.noise_range);
    let sde = Sde {
        min: range.min.unwrap_or(published.min),
        max: range.max.unwrap_or(published.max),
        levels: options.noise_levels,
        ..published
    };
    if sde.kind != SdeKind::Ve || range.max.is_some() {
        check_range(&sde)?;
    }
    Ok(sde)
}

/// VE's top σ comes from the training points, unless it was given.
pub fn set_top_sigma(sde: &mut Sde, options: &FitOptions, largest_distance: impl FnOnce() -> f64) -> Result<()> {
    if sde.kind == SdeKind::Ve && options.noise_range.max.is_none() {
        // The prior must drown the data, even when a small sample has no two points far apart.
        sde.max = largest_distance().max(5.0);
    }
    check_range(sde)
}

fn check_range(sde: &Sde) -> Result<()> {
    if sde.is_valid() {
        return Ok(());
    }
    let (min, max, top) = (sde.min, sde.max, sde.largest_max());
    Err(Error::invalid_option(format!(
        "noiseRange must have 0.000001 ≤ min < max ≤ {top}, but it runs from {min} to {max}."
    )))
}

fn columns<'a>(table: &'a Table, options: &FitOptions) -> Result<(Vec<&'a Column>, Vec<&'a Column>)> {
    let covariates: Vec<_> = options.covariates.iter().map(String::as_str).collect();
    let targets: Vec<_> = match &options.targets {
        Some(targets) => targets.iter().map(String::as_str).collect(),
        None => {
            table.columns.iter().map(|column| column.name.as_str()).filter(|name| !covariates.contains(name)).collect()
        }
    };
    let mut seen = HashSet::new();
    if let Some(name) = targets.iter().chain(&covariates).find(|name| !seen.insert(**name)) {
        return Err(Error::invalid_option(format!("\"{name}\" is listed more than once in targets and covariates."))
            .in_column(*name));
    }
    if covariates.len() > MOST_COVARIATES {
        return Err(Error::invalid_option(format!(
            "There are {} covariates; the most is {MOST_COVARIATES}.",
            covariates.len()
        )));
    }
    Ok((select(table, &targets, "table")?, select(table, &covariates, "table")?))
}

fn with_data<'a>(columns: Vec<&'a Column>, notes: &mut Vec<Note>) -> Vec<&'a Column> {
    let (kept, empty): (Vec<_>, Vec<_>) =
        columns.into_iter().partition(|column| observed(&column.values).next().is_some());
    if !empty.is_empty() {
        let names: Vec<_> = empty.iter().map(|column| &column.name).collect();
        notes.push(Note::empty_columns(&names));
    }
    kept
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
        notes.push(Note::new("short-history", message));
    }
    Ok(())
}
