//! Times at which a table never has a value. They are closed, not unknown, so forecasts skip them.

mod days_off;
mod week;
mod words;

use serde::{Deserialize, Serialize};

use super::dates::DAY;
use super::{Frequency, Holidays};
use crate::error::{Note, quoted_list};
pub(crate) use week::Week;

/// Absences count as a closure only if rows that are missing at random would give them less often than this.
const MOST_CHANCE: f64 = 0.05;

/// The default is always open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Closed {
    pub week: Option<Week>,
    /// Places in `Holidays::names`, ascending.
    holidays: Vec<usize>,
}

/// One step of a regular table.
#[derive(Clone, Copy)]
struct Step {
    local: i64,
    /// The time between the values on either side of it, or 0 if it has one itself.
    gap: i64,
}

impl Closed {
    /// `local` has the local time of each step of a regular table, and `filled` says which of them have a value.
    pub fn find(frequency: Frequency, local: &[i64], filled: &[bool], holidays: &Holidays) -> Self {
        if frequency == Frequency::Index || frequency.typical_step() > DAY || !filled.contains(&false) {
            return Self::default();
        }
        let steps = steps_between_values(local, filled);
        let week = Week::find(frequency, &steps, holidays);
        let open = steps.into_iter().filter(|step| week.as_ref().is_none_or(|week| week.is_open(step.local)));
        Self { holidays: days_off::find(&open.collect::<Vec<_>>(), holidays), week }
    }

    pub(crate) fn is_in_week(&self, local: i64) -> bool {
        self.week.as_ref().is_some_and(|week| !week.is_open(local))
    }

    pub(crate) fn is_for_holiday(&self, local: i64, holidays: &Holidays) -> bool {
        !self.holidays.is_empty()
            && holidays.on(local.div_euclid(DAY)).iter().any(|holiday| self.holidays.contains(&holiday.name))
    }

    /// The share of a week's steps that are open.
    pub fn open_share(&self) -> f64 {
        self.week.as_ref().map_or(1.0, Week::open_share)
    }

    /// The calendar's cycles in open steps, if some of the week is closed.
    pub fn seasons(&self) -> Option<Vec<usize>> {
        self.week.as_ref().map(Week::seasons)
    }

    pub fn is_valid(&self, frequency: Frequency, holidays: &Holidays) -> bool {
        self.week.as_ref().is_none_or(|week| week.is_valid(frequency))
            && self.holidays.iter().all(|&name| name < holidays.names().len())
    }

    pub fn notes(&self, holidays: &Holidays) -> Vec<Note> {
        let names: Vec<_> = self.holidays.iter().map(|&name| &holidays.names()[name].name).collect();
        let on_holidays = (!names.is_empty()).then(|| {
            let names = quoted_list(&names);
            Note::new("closed-holidays", format!("The table leaves out holidays, so the forecast skips {names}."))
        });
        self.week.iter().map(|week| Note::new("closed-times", words::describe(week))).chain(on_holidays).collect()
    }
}

/// Steps before the first value and after the last say nothing about closures.
fn steps_between_values(local: &[i64], filled: &[bool]) -> Vec<Step> {
    let (mut steps, mut previous) = (Vec::new(), None);
    for row in (0..local.len()).filter(|&row| filled[row]) {
        if let Some(previous) = previous.replace(row) {
            let gap = (local[row] - local[previous]).max(1);
            steps.extend(local[previous + 1..row].iter().map(|&local| Step { local, gap }));
        }
        steps.push(Step { local: local[row], gap: 0 });
    }
    steps
}

/// The chance that one more step is missing, by Laplace's rule, so that it is never zero.
fn missing_rate(absent: usize, total: usize) -> f64 {
    (absent + 1) as f64 / (total + 2) as f64
}
