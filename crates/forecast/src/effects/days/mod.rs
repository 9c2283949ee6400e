//! Effects of kinds of day, for daily and faster rows: holidays, the days around them, and dates that recur.

mod baseline;
mod belief;
mod calendar;
mod closed;
mod learn;
mod own;
mod search;

pub use baseline::Baseline;
pub use calendar::{Days, day_of, slot_of};
pub use closed::verdicts;
pub use learn::{common, own, unseen_day_off};
pub use own::{DayEffect, OwnDays};
