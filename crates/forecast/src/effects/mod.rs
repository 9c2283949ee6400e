//! What the calendar and the covariates do to each series. The first stage takes these effects out of a series,
//! forecasts what is left, and puts them back. `docs/effects.md` describes the method.

mod axis;
mod closures;
mod days;
mod effect;
mod evidence;
mod fit;
mod fitted;
mod kinds;
mod month;
mod pooling;
mod problem;
mod regression;
mod responses;
mod rule;
mod scale;
mod stored;
mod tally;
mod terms;
mod year;

pub use effect::{Effect, SeriesEffects};
pub use fitted::Effects;
pub use scale::Scale;
pub use tally::Source;
