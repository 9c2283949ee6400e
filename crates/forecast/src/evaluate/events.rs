//! Which checked steps later forecasts must not see. A passing event would drag the band along, and so is hidden.
//! A change that lasts, or keeps coming back, is how the series now is, and the band must follow it.

use std::ops::Range;

use super::alarms::{Check, Run, runs};
use crate::inputs::Settings;

/// In half-widths beyond the interval. Milder runs are what a 90% interval gives by chance.
const EVENT_EXCESS: f64 = 1.0;

/// How many steps outside the band make a change a lasting one: more than a long weekend, three weeks of days, or six
/// longer steps. A short history cannot wait that long.
pub fn patience(settings: &Settings, history: usize) -> usize {
    let days = settings.days_per_step().unwrap_or(1.0);
    ((2.5 / days).round() as usize).max(if days < 2.0 { 21 } else { 6 }).min(history / 4).max(3)
}

pub fn passing(checks: &[Check], min_duration: usize, patience: usize) -> Vec<Range<usize>> {
    let (mut hidden, mut last_change) = (Vec::new(), None);
    for Run { direction, steps } in runs(checks, min_duration) {
        let own = || checks[steps.clone()].iter().filter(|check| check.direction().is_some());
        if own().all(|check| check.excess() <= EVENT_EXCESS) {
            continue;
        }
        let nearby = &checks[steps.start.saturating_sub(patience)..checks.len().min(steps.end + patience)];
        let lasts = nearby.iter().filter(|check| check.direction() == Some(direction)).count() >= patience;
        // The way back from a change needs no second wait.
        let returns = last_change.is_some_and(|side| side != direction) && steps.end == checks.len();
        // A dead feed or a stuck sensor never becomes normal.
        let is_stuck = own().all(|check| check.observed == checks[steps.start].observed);
        if is_stuck || !(lasts || returns) {
            hidden.push(steps);
        } else if lasts {
            last_change = Some(direction);
        }
    }
    hidden
}
