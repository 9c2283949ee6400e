//! Walks through a table one horizon at a time, and checks each against its forecast.

use serde::{Deserialize, Serialize};

use super::alarms::{Alarm, Check, Gap, alarms, gaps};
use super::{events, fit_before, window_seed};
use crate::compute::Job;
use crate::error::{Error, Note, Result, quoted_list};
use crate::inputs::frame::{Frame, select};
use crate::model::Model;
use crate::model::fit::{self, rows_needed};
use crate::model::forecast::forecast_from;
use crate::options::{FitOptions, SampleOptions};
use crate::statistics::{quantile, rank};
use crate::table::{Grid, Steps, Table, Zone};

#[derive(Clone, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct AlarmOptions {
    pub from: Option<f64>,
    pub level: f64,
    pub min_duration: usize,
}

impl Default for AlarmOptions {
    fn default() -> Self {
        Self { from: None, level: 0.9, min_duration: 3 }
    }
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Anomalies {
    pub alarms: Vec<Alarm>,
    pub gaps: Vec<Gap>,
    pub from: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<Zone>,
    pub notes: Vec<Note>,
}

/// Without a `saved` model, one is trained with `fitting` on the rows before the first that is checked.
pub async fn detect_anomalies(
    saved: Option<Model>,
    table: Table,
    fitting: &FitOptions,
    sampling: &SampleOptions,
    options: &AlarmOptions,
    job: &Job<'_>,
) -> Result<Anomalies> {
    let steps = match &saved {
        Some(Model { settings, .. }) => settings.clock().steps(table, &settings.series_names())?,
        None => fit::steps(table, fitting)?,
    };
    let (time, rows) = (&steps.table.time, steps.table.time.len());
    let (first, (model, mut notes)) = match saved {
        Some(model) => {
            (first_row(&steps, options.from, model.settings.horizon.min(rows / 2), 1)?, (model, steps.notes.clone()))
        }
        None => {
            let first = first_row(&steps, options.from, rows / 3, rows_needed(fitting.horizon))?;
            (first, fit_before(&steps, first, fitting, sampling, job).await?)
        }
    };
    let grid = Grid::new(model.settings.clock(), time);
    let mut frame = Frame::new(&model.settings, &grid.place(&steps.table), None)?;
    let actual = select(&steps.table, &model.settings.series_names(), "table")?;
    let mut checks = vec![Vec::new(); frame.series.len()];
    let (whole, patience) = (frame.series.clone(), events::patience(&model.settings, first));
    for (window, origin) in (first..rows).step_by(model.settings.horizon).enumerate() {
        job.report("evaluate", origin - first, rows - first);
        let sampling = SampleOptions { seed: window_seed(sampling.seed, window), ..sampling.clone() };
        let checked = origin..rows.min(origin + model.settings.horizon);
        let ahead = grid.window(checked.clone());
        let sampled = forecast_from(&model, &frame, ahead.rows.clone(), &sampling, 0, &job.silent()).await?;
        let forecast = sampled.on_steps(&ahead, &time[checked]);
        let mut columns = forecast.series.iter().enumerate().peekable();
        for (index, (series, checks)) in model.settings.series.iter().zip(&mut checks).enumerate() {
            let values = &actual[index].values;
            let column = columns.next_if(|(_, name)| **name == series.name).map(|(column, _)| column);
            checks.extend((0..forecast.time.len()).map(|step| match column {
                Some(column) => {
                    check(values[origin + step], &forecast.sorted_cell(step, column), options.level, series.whole)
                }
                None => Check::UNKNOWN,
            }));
            let seen = &mut frame.series[index];
            seen.copy_from_slice(&whole[index]);
            for step in events::passing(checks, options.min_duration, patience).into_iter().flatten() {
                seen[grid.row(first + step)] = f64::NAN;
            }
        }
    }
    job.report("evaluate", rows - first, rows - first);

    let by_series = model.settings.series.iter().zip(&checks);
    let mut alarms: Vec<_> = by_series
        .flat_map(|(series, checks)| alarms(&series.name, &time[first..], checks, options.min_duration))
        .collect();
    rank(&mut alarms, |alarm| -alarm.severity);
    let gaps: Vec<_> = (actual.iter())
        .flat_map(|column| gaps(&column.name, &time[first..], &column.values[first..], options.min_duration))
        .collect();
    notes.extend(gaps_note(&gaps));
    Ok(Anomalies { alarms, gaps, from: time[first], time_zone: model.settings.zone.clone(), notes })
}

fn gaps_note(gaps: &[Gap]) -> Option<Note> {
    let mut names: Vec<_> = gaps.iter().map(|gap| &gap.series).collect();
    names.dedup();
    let message = format!("Some stretches of {} have no values, and so went unchecked.", quoted_list(&names));
    (!names.is_empty()).then(|| Note::new("unchecked", message).about(&names))
}

fn check(observed: f64, sorted: &[f64], level: f64, whole: bool) -> Check {
    let [lower, median, upper] = [0.5 - 0.5 * level, 0.5, 0.5 + 0.5 * level].map(|level| quantile(sorted, level));
    let least = if upper > lower { 0.0 } else { 0.01 * median.abs().max(observed.abs()) };
    Check {
        observed,
        lower,
        median,
        upper,
        resolution: if whole { least.max(1.0) } else { least.max(f64::MIN_POSITIVE) },
    }
}

fn first_row(steps: &Steps, from: Option<f64>, usual_count: usize, history_needed: usize) -> Result<usize> {
    let time = &steps.table.time;
    let first =
        from.map_or(time.len().saturating_sub(usual_count.max(1)), |from| time.partition_point(|&time| time < from));
    if first < history_needed {
        let message = format!(
            "The check needs at least {history_needed} rows before its start, but there are {first}. Give more rows, or a later \"from\"."
        );
        return Err(Error::new("too-short", message));
    }
    if first == time.len() {
        let last = steps.frequency.format_time(time[first - 1]);
        return Err(Error::invalid_option(format!(
            "\"from\" is after the table's last row, {last}, so there is nothing to check."
        )));
    }
    Ok(first)
}
