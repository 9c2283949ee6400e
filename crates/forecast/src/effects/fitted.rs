//! A model's effects, and what they come to on the rows of any frame.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::closures::Closure;
use super::days::{DayEffect, OwnDays};
use super::effect::{Effect, SeriesEffects};
use super::month;
use super::responses::Response;
use super::scale::Scale;
use super::tally::{Source, Tally};
use super::year::{self, Places, Yearly};
use crate::inputs::Settings;
use crate::inputs::frame::Frame;
use crate::table::dates::DAY;

/// Sparse demand gets rarer with its gain, not smaller, so dividing by a lower one would make spikes of its sales.
const LEAST_SPARSE_GAIN: f64 = 0.3;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct Effects {
    pub(super) series: Vec<Fitted>,
    /// Effects of kinds of day, of which each series has a share.
    pub(super) common_days: Vec<DayEffect>,
}

/// One series' effects. Their sizes are on its scale.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Fitted {
    pub scale: Scale,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub closures: Vec<Closure>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub responses: Vec<Response>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub monthly: Vec<f32>,
    #[serde(skip_serializing_if = "OwnDays::is_empty")]
    pub days: OwnDays,
    #[serde(skip_serializing_if = "Yearly::is_empty")]
    pub yearly: Yearly,
    /// What format 2 had in its place. See `harmonic_curve`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub year: Vec<f64>,
}

impl Effects {
    /// Depends on the frame's times and covariates, never on its series' values.
    pub fn of(&self, settings: &Settings, frame: &Frame, series: usize) -> SeriesEffects {
        let Fitted { scale, closures, responses, monthly, days, yearly, year } = &self.series[series];
        let has_no_pattern = monthly.is_empty() && yearly.is_empty() && year.is_empty();
        if closures.is_empty() && responses.is_empty() && days.is_empty() && has_no_pattern {
            return SeriesEffects::default();
        }
        let (tally, places) = (self.tally(settings, frame, series), Places::new(settings, &frame.time));
        let season =
            |row: usize| places.read(&yearly.sizes, row).filter(|_| *scale == Scale::Log).map_or(1.0, f64::exp);
        let effect = |row: usize| match tally.closed[row] {
            Some(_) => Effect { gain: 0.0, ..Effect::NONE },
            None => Effect {
                silent: tally.silent[row],
                season: season(row),
                noise: places.read(&yearly.noise, row).unwrap_or(1.0),
                ..scale.effect(tally.total(row), tally.variance[row].sqrt())
            },
        };
        SeriesEffects {
            rows: (0..frame.time.len()).map(effect).collect(),
            yearly_error: scale.effect(0.0, yearly.error),
        }
    }

    /// What each source adds to some plain values, which start at the row `first`. Gains that multiply one
    /// another share their joint amount in proportion to their logarithms.
    pub fn amounts(
        &self,
        settings: &Settings,
        frame: &Frame,
        series: usize,
        first: usize,
        plain: &[f64],
    ) -> Vec<(Source, Vec<f64>)> {
        let (mut tally, scale) = (self.tally(settings, frame, series), self.series[series].scale);
        for row in first..frame.time.len() {
            if let Some(closer) = tally.closed[row] {
                tally.part(closer);
            }
        }
        let amount = |source: Source, size: f64, row: usize, plain: f64| match tally.closed[row] {
            Some(closer) => -plain * f64::from(closer == source),
            None => {
                let total = Some(tally.total(row)).filter(|total| total.abs() > 1e-6).unwrap_or(1e-6);
                size * (scale.effect(total, 0.0).restore(plain) - plain) / total
            }
        };
        let amounts = |(source, sizes): &(Source, Vec<f64>)| {
            (*source, (first..).zip(plain).map(|(row, &plain)| amount(*source, sizes[row], row, plain)).collect())
        };
        tally.parts.iter().map(amounts).collect()
    }

    /// The frame with closed rows missing: their zeros are certain, so nothing is to be learned from them.
    pub fn without_closed_rows<'a>(&self, settings: &Settings, frame: &'a Frame) -> Cow<'a, Frame> {
        let mut open = Cow::Borrowed(frame);
        for (series, fitted) in self.series.iter().enumerate() {
            if !fitted.closures.is_empty() || !fitted.days.closed.is_empty() {
                open.to_mut().series[series] = self.open_values(settings, frame, series);
            }
        }
        open
    }

    pub(super) fn open_values(&self, settings: &Settings, frame: &Frame, series: usize) -> Vec<f64> {
        let rows = frame.series[series].iter().zip(self.tally(settings, frame, series).closed);
        rows.map(|(&value, closed)| if closed.is_some() { f64::NAN } else { value }).collect()
    }

    pub(super) fn tally(&self, settings: &Settings, frame: &Frame, series: usize) -> Tally {
        let (fitted, mut tally) = (&self.series[series], Tally::new(frame.time.len()));
        for &Closure { covariate, value } in &fitted.closures {
            let rows = tally.closed.iter_mut().zip(frame.covariate(covariate)).filter(|(_, level)| **level == value);
            rows.for_each(|(closed, _)| *closed = Some(Source::Covariate(covariate)));
        }
        if !(fitted.yearly.sizes.is_empty() && fitted.yearly.weekends.is_empty()) {
            let (places, rows) = (Places::new(settings, &frame.time), tally.part(Source::Year).iter_mut().enumerate());
            rows.for_each(|(row, size)| *size = fitted.yearly.size(&places, row));
        }
        if !fitted.year.is_empty() {
            let rows = tally.part(Source::Year).iter_mut().zip(&frame.time);
            rows.for_each(|(size, time)| *size = year::harmonic_curve(&fitted.year, time / DAY as f64));
        }
        if !fitted.monthly.is_empty() {
            let rows = tally.part(Source::Dates).iter_mut().zip(&frame.time);
            rows.for_each(|(size, &time)| *size = fitted.monthly[month::place_of(time).1].into());
        }
        fitted.days.add_to(&mut tally, &self.common_days, &settings.holidays, &frame.time);
        fitted.responses.iter().for_each(|response| response.add_to(&mut tally, fitted.scale, settings, frame));
        if let Scale::Share(_) = fitted.scale {
            (0..frame.time.len()).for_each(|row| tally.silent[row] |= 1.0 + tally.total(row) < LEAST_SPARSE_GAIN);
        }
        tally
    }
}
