//! What both presets know about the table that they were trained on.

use serde::{Deserialize, Serialize};

use super::Part;
use super::covariates::Covariate;
use super::cycles::{Cycles, days_per_step};
use crate::diffusion::Sde;
use crate::options::EncoderKind;
use crate::statistics::observed;
use crate::table::{Clock, Closed, Frequency, Holidays, Zone};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Settings {
    pub horizon: usize,
    #[serde(with = "frequency_text")]
    pub frequency: Frequency,
    #[serde(default)]
    pub zone: Option<Zone>,
    #[serde(default)]
    pub holidays: Holidays,
    #[serde(default)]
    pub closed: Closed,
    pub series: Vec<Series>,
    pub covariates: Vec<Covariate>,
    /// In steps, shortest first.
    pub seasons: Vec<usize>,
    pub calendar: Cycles,
    pub sde: Sde,
    pub encoder: EncoderKind,
    #[serde(skip)]
    pub without: Vec<Part>,
}

impl Settings {
    pub fn has(&self, part: Part) -> bool {
        !self.without.contains(&part)
    }

    /// How many covariates the networks read. One that belongs to a single item is not among them.
    pub fn shared_covariates(&self) -> usize {
        self.covariates.iter().filter(|covariate| !covariate.own).count()
    }

    pub fn clock(&self) -> Clock<'_> {
        Clock { frequency: self.frequency, zone: self.zone.as_ref(), holidays: &self.holidays, closed: &self.closed }
    }

    /// The mean time from one of a frame's rows to the next, closed times included. `None` without dates.
    pub fn days_per_step(&self) -> Option<f64> {
        days_per_step(self.frequency).map(|days| days / self.closed.open_share())
    }

    pub fn is_year(&self, season: usize) -> bool {
        self.days_per_step().is_some_and(|step| (350.0..380.0).contains(&(season as f64 * step)))
    }

    /// Whether a season is a year that so many rows show too thinly for its phases to be averaged one by one.
    pub fn needs_a_pattern(&self, season: usize, rows: usize) -> bool {
        self.is_year(season) && season > 24 && (season > 53 || rows < 4 * season)
    }

    pub fn series_names(&self) -> Vec<&str> {
        self.series.iter().map(|series| series.name.as_str()).collect()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    pub name: String,
    pub non_negative: bool,
    pub whole: bool,
    pub constant: bool,
}

impl Series {
    pub fn describe(name: &str, values: &[f64]) -> Self {
        Self { name: name.into(), non_negative: true, whole: true, constant: true }.updated(values)
    }

    /// One that may take any value.
    pub fn unbounded(name: &str) -> Self {
        Self::describe(name, &[-0.5, 0.5])
    }

    /// Newer rows can show that a series varies, or takes negative or fractional values, after all.
    pub fn updated(&self, values: &[f64]) -> Self {
        Self {
            name: self.name.clone(),
            non_negative: self.non_negative && observed(values).all(|value| value >= 0.0),
            whole: self.whole && observed(values).all(|value| value.fract() == 0.0),
            constant: self.constant && observed(values).zip(observed(values).skip(1)).all(|(a, b)| a == b),
        }
    }

    /// Noise is keyed by name, so that adding or moving a column leaves the others' noise alone.
    pub fn noise_key(&self) -> u32 {
        crate::CRC.checksum(self.name.as_bytes())
    }
}

mod frequency_text {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    use crate::table::Frequency;

    pub fn serialize<S: Serializer>(frequency: &Frequency, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(frequency)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Frequency, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(|_| D::Error::custom("unknown frequency"))
    }
}
