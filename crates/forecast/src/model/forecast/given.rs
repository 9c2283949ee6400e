//! Checks the user's given values, and matches them to the forecast's series and steps.

use std::collections::{HashMap, HashSet};

use super::Forecast;
use crate::error::{Error, Result, quoted_list};
use crate::inputs::{Given, Settings};
use crate::options::GivenTable;
use crate::table::Window;

/// `time` has the real time of each of the window's steps.
pub fn align(settings: &Settings, time: &[f64], window: &Window, table: &GivenTable) -> Result<Given> {
    let indices: HashMap<_, _> =
        settings.series.iter().enumerate().map(|(index, series)| (&series.name, index)).collect();
    let steps: HashMap<_, _> = time.iter().enumerate().map(|(step, time)| (time.to_bits(), step)).collect();
    let (mut given, mut seen) = (Given(vec![Vec::new(); settings.series.len()]), HashSet::new());
    for column in &table.columns {
        let name = &column.name;
        let refusal = |fault: String| Error::invalid_option(format!("`given` {fault}.")).in_column(name);
        let Some(&index) = indices.get(name) else {
            let remedy = if settings.covariates.iter().any(|covariate| covariate.name == *name) {
                "It is a covariate, so its values belong in `future`".into()
            } else {
                format!("The series are {}", quoted_list(&settings.series_names()))
            };
            return Err(refusal(format!("names \"{name}\", which is not a forecast series. {remedy}")));
        };
        if !seen.insert(index) || column.values.len() != table.time.len() {
            return Err(refusal(format!("must have \"{name}\" once, with one value for each of its times")));
        }
        let mut values = vec![f64::NAN; time.len()];
        for (row, (&at, value)) in (1..).zip(table.time.iter().zip(&column.values)) {
            let Some(value) = value.filter(|value| !value.is_nan()) else { continue };
            let fault = match steps.get(&at.to_bits()) {
                None => {
                    let (first, last) = (shown(settings, time[0]), shown(settings, time[time.len() - 1]));
                    format!("which is not a step of the horizon. That runs from {first} to {last}")
                }
                Some(_) if value.abs() > 1e100 => format!("which is {value:e}. That is too large to forecast"),
                Some(&step) if !values[step].is_nan() && values[step] != value => {
                    "which differs from an earlier row's".into()
                }
                Some(&step) => {
                    values[step] = value;
                    continue;
                }
            };
            let at = shown(settings, at);
            return Err(refusal(format!("has a value of \"{name}\" for {at}, {fault}")).at_row(row).with_value(at));
        }
        given.0[index] = window.place(&values);
    }
    Ok(given)
}

/// The two passes of an hour that the clocks repeat are sampled as one, but each keeps its own given value.
pub fn restore_repeated(forecast: &mut Forecast, window: &Window, table: &GivenTable) {
    let (steps, width) = (forecast.time.len(), forecast.series.len());
    let is_repeated = |&step: &usize| window.places[..step].contains(&window.places[step]);
    for step in (0..steps).filter(is_repeated) {
        let Some(row) = table.time.iter().position(|&time| time == forecast.time[step]) else { continue };
        for column in &table.columns {
            let value = column.values[row].filter(|value| !value.is_nan());
            if let Some((value, index)) = value.zip(forecast.series.iter().position(|name| *name == column.name)) {
                forecast.paths[step * width + index..].iter_mut().step_by(steps * width).for_each(|cell| *cell = value);
            }
        }
    }
}

fn shown(settings: &Settings, time: f64) -> String {
    if time.abs() < 2e14 {
        settings.frequency.format_time(settings.clock().local_times(&[time])[0] as f64)
    } else {
        time.to_string()
    }
}
