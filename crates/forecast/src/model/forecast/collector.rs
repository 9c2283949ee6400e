//! Takes sampled values, a group of paths at a time, and keeps those that were asked for, within their limits.

use super::limits::{self, Limits};
use super::paths::Forecast;
use super::unplanned::Scenarios;
use super::unseen;
use crate::diffusion::GROUP;
use crate::error::{Error, Note, Result, quoted_list};
use crate::inputs::Request;
use crate::options::SampleOptions;
use crate::relations::Freedom;
use crate::statistics::observed;

pub struct Collector<'a> {
    request: &'a Request<'a>,
    /// For each of the model's series, its column in the forecast and its limits.
    columns: Vec<Option<(usize, Limits)>>,
    pub scenarios: Option<&'a Scenarios>,
    pub forecast: Forecast,
    all_finite: bool,
}

impl<'a> Collector<'a> {
    pub fn new(request: &'a Request<'a>, options: &SampleOptions) -> Result<Self> {
        let Request { settings, frame, origin, steps, .. } = *request;
        limits::check_names(settings, options)?;
        let (mut columns, mut series, mut empty, mut stale) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (trained, values) in settings.series.iter().zip(&frame.series) {
            let history = &values[..origin];
            if observed(history).next().is_none() {
                empty.push(&trained.name);
                columns.push(None);
                continue;
            }
            if history[origin - 1].is_nan() {
                stale.push(&trained.name);
            }
            columns.push(Some((series.len(), Limits::new(trained, history, options)?)));
            series.push(trained.name.clone());
        }
        if series.is_empty() {
            return Err(Error::new("no-data", format!("The history has no value for {}.", quoted_list(&empty))));
        }
        let mut notes = unseen::notes(settings, frame, origin..origin + steps);
        if !empty.is_empty() {
            notes.push(Note::empty_columns(&empty));
        }
        if !stale.is_empty() {
            let message = format!(
                "The last row has no value for {}, so the forecast rests on earlier ones.",
                quoted_list(&stale)
            );
            notes.push(Note::new("ends-early", message).about(&stale));
        }
        let forecast = Forecast {
            time: frame.time[origin..origin + steps].to_vec(),
            frequency: settings.frequency,
            zone: settings.zone.clone(),
            samples: options.samples,
            paths: vec![0.0; options.samples * steps * series.len()],
            totals: Vec::new(),
            series,
            notes,
        };
        Ok(Self { request, columns, scenarios: None, forecast, all_finite: true })
    }

    /// `None` for a series with no history.
    pub fn column(&self, series: usize) -> Option<usize> {
        self.columns[series].as_ref().map(|(column, _)| *column)
    }

    pub fn is_floored_at_zero(&self, series: usize) -> bool {
        self.columns[series].as_ref().is_some_and(|(_, limits)| limits.min == 0.0)
    }

    pub fn has_guessed_floor(&self, series: usize) -> bool {
        self.columns[series].as_ref().is_some_and(|(_, limits)| limits.min == 0.0 && !limits.is_min_set)
    }

    pub fn may_be_negative(&self, series: usize) -> bool {
        self.columns[series].as_ref().is_some_and(|(_, limits)| limits.min < 0.0)
    }

    /// For each of the model's series.
    pub fn freedoms(&self) -> Vec<Freedom> {
        let freedom = |limits: &Limits| Freedom {
            min: limits.apply(f64::MIN),
            max: limits.apply(f64::MAX),
            whole: limits.integer,
        };
        self.columns
            .iter()
            .map(|column| column.as_ref().map_or(Freedom::only(f64::NAN), |(_, limits)| freedom(limits)))
            .collect()
    }

    /// A given value stands as it is, whatever the limits.
    pub fn put(&mut self, series: usize, step: usize, group: usize, values: [f64; GROUP]) {
        let Some((column, limits)) = &self.columns[series] else { return };
        let given = self.request.given.at(series, step);
        let moved = |path, value| self.scenarios.map_or(value, |all| all.apply(series, path, step, value));
        let Forecast { time, series, samples, paths, .. } = &mut self.forecast;
        for (sample, value) in ((group - self.request.groups.start) * GROUP..*samples).zip(values) {
            self.all_finite &= value.is_finite() || limits.constant.is_some();
            paths[(sample * time.len() + step) * series.len() + column] =
                given.unwrap_or_else(|| limits.apply(moved(sample, value)));
        }
    }

    pub fn check_finite(&self) -> Result<()> {
        let message = "Sampling diverged, so there is no forecast. Try more sampler.steps, or a lower sampler.snr.";
        if self.all_finite { Ok(()) } else { Err(Error::new("diverged", message)) }
    }
}
