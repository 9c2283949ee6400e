//! Bounds and rounding of sampled values.

use crate::error::{Error, Result};
use crate::inputs::{Series, Settings};
use crate::marginal::touched_bounds;
use crate::options::SampleOptions;
use crate::statistics::observed;

pub struct Limits {
    /// The value of a series that has never changed.
    pub constant: Option<f64>,
    pub min: f64,
    max: f64,
    pub integer: bool,
    /// Whether the user set the least value, or switched it off.
    pub is_min_set: bool,
}

impl Limits {
    pub fn new(trained: &Series, history: &[f64], options: &SampleOptions) -> Result<Self> {
        let (series, general) = (trained.updated(history), options.limits);
        let own = options.series_limits.get(&series.name).copied().unwrap_or_default();
        // A bound that the data shows gives way to one that the user has set on its other side.
        let [floor, ceiling] = touched_bounds(history);
        let (set_min, set_max) = (own.min.or(general.min), own.max.or(general.max));
        let ceiling = ceiling.filter(|&ceiling| set_min.flatten().is_none_or(|min| min <= ceiling));
        let max = set_max.unwrap_or(ceiling).unwrap_or(f64::INFINITY);
        let min = set_min
            .unwrap_or(floor.into_iter().chain(series.non_negative.then_some(0.0)).find(|&floor| floor <= max))
            .unwrap_or(f64::NEG_INFINITY);
        let integer = own.integer.or(general.integer).unwrap_or(series.whole);
        let limits = Self {
            constant: observed(history).next().filter(|_| series.constant),
            min: if integer { min.ceil() } else { min },
            max: if integer { max.floor() } else { max },
            integer,
            is_min_set: set_min.is_some(),
        };
        if limits.min > limits.max {
            let (name, kind) = (&series.name, if integer { "whole number" } else { "value" });
            return Err(Error::invalid_option(format!(
                "The limits of \"{name}\" leave no {kind} from {min} to {max}."
            ))
            .in_column(name));
        }
        Ok(limits)
    }

    #[inline]
    pub fn apply(&self, value: f64) -> f64 {
        let value = self.constant.unwrap_or(value);
        // Adding zero turns a negative zero into a plain one.
        if self.integer { value.round_ties_even() } else { value }.clamp(self.min, self.max) + 0.0
    }
}

pub fn check_names(settings: &Settings, options: &SampleOptions) -> Result<()> {
    match options.series_limits.keys().find(|name| settings.series.iter().all(|series| series.name != **name)) {
        Some(name) => {
            Err(Error::invalid_option(format!("seriesLimits names \"{name}\", which is not a forecast series."))
                .in_column(name))
        }
        None => Ok(()),
    }
}
