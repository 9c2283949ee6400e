//! The times of a series' rows, for telling what happens every year from what happened once.

use crate::inputs::{Settings, frame::Frame};
use crate::table::dates::{DAY, first_day_of, month_and_day};

#[derive(Clone, Copy)]
pub struct Timeline<'a> {
    /// May run past the series' last row.
    pub time: &'a [f64],
    pub seasons: &'a [usize],
    /// `None` for a table without dates.
    days_per_step: Option<f64>,
}

impl<'a> Timeline<'a> {
    pub fn new(settings: &'a Settings, frame: &'a Frame) -> Self {
        Self { time: &frame.time, seasons: &settings.seasons, days_per_step: settings.days_per_step() }
    }

    /// About how many rows these days have. Zero for a table without dates.
    pub fn rows_in(&self, days: f64) -> usize {
        self.days_per_step.map_or(0, |step| (days / step).round() as usize)
    }

    /// The row nearest to the same date in another year, if the table reaches it.
    pub fn in_other_year(&self, row: usize, years: i64) -> Option<usize> {
        self.days_per_step.filter(|&step| step < 200.0)?;
        let wanted = years_later(self.time[row], years);
        let after = self.time.partition_point(|&time| time < wanted);
        let gap = self.time.get(after)? - wanted;
        match after.checked_sub(1) {
            Some(before) if wanted - self.time[before] < gap => Some(before),
            before => (before.is_some() || gap == 0.0).then_some(after),
        }
    }

    /// Whether two rows lie a year apart, give or take the five weeks by which Easter moves.
    pub fn is_a_year_apart(&self, one: usize, other: usize) -> bool {
        let year_before = self.in_other_year(one.max(other), -1);
        year_before.is_some_and(|row| row.abs_diff(one.min(other)) <= self.rows_in(36.0))
    }

    pub fn is_yearly(&self, season: usize) -> bool {
        self.days_per_step.is_some_and(|step| season as f64 * step > 300.0)
    }
}

fn years_later(time: f64, years: i64) -> f64 {
    let day = (time as i64).div_euclid(DAY);
    let (month, day_of_month) = month_and_day(day);
    time + ((first_day_of(month + 12 * years) + day_of_month - 1 - day) * DAY) as f64
}
