//! The times of a series' rows, for telling what happens every year from what happened once.

use crate::inputs::{Settings, frame::Frame};
use crate::table::dates::{DAY, first_day_of, month_and_day};

#[derive(Clone, Copy)]
pub struct Timeline<'a> {
    /// May run past the series' last row.
    pub time: &'a [f64],
    /// But for a year that the effects have taken out.
    pub seasons: &'a [usize],
    /// The longest season that is shorter than a year, or 1.
    pub cycle: usize,
    /// `None` for a table without dates.
    days_per_step: Option<f64>,
}

impl<'a> Timeline<'a> {
    pub fn new(settings: &'a Settings, frame: &'a Frame) -> Self {
        let is_short = |&&season: &&usize| !settings.needs_a_pattern(season, frame.time.len());
        let seasons = &settings.seasons[..settings.seasons.iter().take_while(is_short).count()];
        let cycle = seasons.iter().rfind(|&&season| !settings.is_year(season) && 3 * season <= frame.time.len());
        Self { time: &frame.time, seasons, cycle: cycle.copied().unwrap_or(1), days_per_step: settings.days_per_step() }
    }

    /// About how many rows these days have. Zero for a table without dates.
    pub fn rows_in(&self, days: f64) -> usize {
        self.days_per_step.map_or(0, |step| (days / step).round() as usize)
    }

    /// Where the same date lies among the rows in another year, if the table reaches it.
    pub fn place_in_other_year(&self, row: usize, years: i64) -> Option<f64> {
        self.days_per_step.filter(|&step| step < 200.0)?;
        let wanted = years_later(self.time[row], years);
        let after = self.time.partition_point(|&time| time < wanted);
        let gap = self.time.get(after)? - wanted;
        let share = if gap == 0.0 { 0.0 } else { gap / (self.time[after] - self.time[after.checked_sub(1)?]) };
        Some(after as f64 - share)
    }

    /// The row nearest to that place.
    pub fn in_other_year(&self, row: usize, years: i64) -> Option<usize> {
        self.place_in_other_year(row, years).map(|place| place.round() as usize)
    }
}

fn years_later(time: f64, years: i64) -> f64 {
    let day = (time as i64).div_euclid(DAY);
    let (month, day_of_month) = month_and_day(day);
    time + ((first_day_of(month + 12 * years) + day_of_month - 1 - day) * DAY) as f64
}
