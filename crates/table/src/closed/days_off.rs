//! The holidays on which a table has no values. A stock exchange keeps some of its country's, and not others.

use super::{MOST_CHANCE, Step, missing_rate};
use crate::Holidays;
use crate::dates::DAY;

/// A longer gap is an outage, whatever holidays fall in it.
const LONGEST_BREAK: i64 = 12 * DAY;

/// Places in `Holidays::names`, ascending. `steps` are those that are open in an ordinary week.
pub(super) fn find(steps: &[Step], holidays: &Holidays) -> Vec<usize> {
    let day_of = |step: &Step| step.local.div_euclid(DAY);
    let mut by_name = vec![Vec::new(); holidays.names().len()];
    let (mut ordinary, mut special) = (Vec::new(), Vec::new());
    for day in steps.chunk_by(|a, b| day_of(a) == day_of(b)).filter(|day| day[0].gap <= LONGEST_BREAK) {
        let (is_absent, names) = (day.iter().all(|step| step.gap > 0), holidays.on(day_of(&day[0])));
        names.iter().for_each(|holiday| by_name[holiday.name].push(is_absent));
        if names.is_empty() { &mut ordinary } else { &mut special }.push(is_absent);
    }
    let absences = |days: &[bool]| days.iter().filter(|&&is_absent| is_absent).count();
    let (rate, absent) = (missing_rate(absences(&ordinary), ordinary.len()), absences(&special));
    // At most the chance that so many of the holidays are missing at random, as a logarithm.
    let chance: f64 = (0..absent).map(|at| (rate * (special.len() - at) as f64 / (at + 1) as f64).ln()).sum();
    if chance >= MOST_CHANCE.ln() || (absent == 1 && special.len() > 1) {
        return Vec::new();
    }
    let is_skipped = |name: &usize| match by_name[*name].as_slice() {
        [] => holidays.names()[*name].public && 2 * absent > special.len(),
        days @ [.., latest] => *latest && 3 * absences(days) >= 2 * days.len(),
    };
    (0..by_name.len()).filter(is_skipped).collect()
}
