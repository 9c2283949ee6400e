//! Effects as a saved model holds them.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::fitted::{Effects, Fitted};
use super::month;
use super::responses::Response;
use super::scale::Scale;
use super::terms::{Lag, Term};
use crate::inputs::Settings;

impl Effects {
    /// Whether a loaded model's effects can be used with its settings.
    pub fn suit(&self, settings: &Settings) -> bool {
        let is_known = |covariate: usize| covariate < settings.covariates.len();
        let is_sound = |fitted: &Fitted| {
            let suits = |response: &Response| {
                response.sizes.iter().chain(&response.profile).all(|size| size.abs() < 1e200)
                    && match response.term {
                        Term::Holiday(_, offset) | Term::WorkingDays(offset) | Term::Days(_, offset) => {
                            (-14..=14).contains(&offset)
                        }
                        Term::Lag(_, Lag { keep: 100.., .. }) | Term::BentLag(_, Lag { keep: 100.., .. }) => false,
                        term => term.covariate().is_none_or(is_known),
                    }
            };
            let has_unit = !matches!(fitted.scale, Scale::Amount(unit) if !(0.0..=1e100).contains(&unit));
            has_unit
                && fitted.yearly.is_valid()
                && [0, month::PLACES].contains(&fitted.monthly.len())
                && fitted.monthly.iter().all(|size| size.is_finite())
                && fitted.responses.iter().all(suits)
                && fitted.closures.iter().all(|closure| is_known(closure.covariate))
        };
        self.series.len() == settings.series.len() && self.series.iter().all(is_sound)
    }

    /// Format version 1 has, for each series, the amount that each standardised covariate adds.
    fn from_slopes(slopes: Vec<Vec<f64>>) -> Self {
        let response = |(index, slope)| Response { sizes: vec![slope], ..Response::new(Term::Slope(index)) };
        let fitted = |slopes: &Vec<f64>| Fitted {
            scale: Scale::Amount(1.0),
            responses: slopes.iter().copied().enumerate().map(response).collect(),
            ..Fitted::default()
        };
        Self { series: slopes.iter().map(fitted).collect(), common_days: Vec::new() }
    }
}

impl Serialize for Effects {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Effects {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyVersion)
    }
}

struct AnyVersion;

impl<'de> Visitor<'de> for AnyVersion {
    type Value = Effects;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("effects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, slopes: A) -> Result<Effects, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(slopes)).map(Effects::from_slopes)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Effects, A::Error> {
        Effects::deserialize(MapAccessDeserializer::new(fields))
    }
}
