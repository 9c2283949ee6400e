//! The pattern through a month, as of a bill that restarts on the 1st or of spending that tails off after pay day.
//! It is an average over the months, shrunk as the yearly pattern is. Single odd days are left to the search for dates.

use super::days::{Days, day_of};
use super::year::shrinkage::{despike, shrunk_mean};
use super::year::{means_by, stored};
use crate::statistics::{mean, median, observed};
use crate::table::dates::{first_day_of, month_and_day};

pub const PLACES: usize = 30;
/// The last places are counted back from the month's end, and the others are its dates.
const LAST_DAYS: usize = 5;
const LEAST_MONTHS: usize = 4;

/// A time's month, and its place in that.
pub fn place_of(time: f64) -> (i64, usize) {
    let (month, day) = month_and_day(day_of(time));
    let left = (first_day_of(month + 1) - first_day_of(month) - day) as usize;
    (month, if left < LAST_DAYS { PLACES - 1 - left } else { (day as usize).min(PLACES - LAST_DAYS) - 1 })
}

/// Where the days' rows lie in their months, once for all series.
pub struct Months {
    /// Each row's place, counted from the start of the first month.
    places: Vec<usize>,
}

impl Months {
    pub fn new(days: &Days, time: &[f64]) -> Option<Self> {
        let time = &time[days.rows(0).start..];
        let first = place_of(time[0]).0;
        let places = time.iter().map(|&time| place_of(time)).map(|(month, at)| (month - first) as usize * PLACES + at);
        (days.count() >= LEAST_MONTHS * PLACES).then(|| Self { places: places.collect() })
    }

    /// A size for each place, or none. `values` are on the series' scale.
    pub fn pattern(&self, days: &Days, values: &[f64], robust: bool) -> Vec<f32> {
        let (week, rows) = (days.profile(|_, row| values[row]), days.rows(0).start..values.len());
        let cells = self.places.iter().zip(rows).map(|(&place, row)| (place, values[row] - week[days.slots[row]]));
        let mut levels = means_by(cells, (self.places[self.places.len() - 1] + 1).next_multiple_of(PLACES));
        if robust {
            despike(&mut levels);
        }
        let around = |place: usize| &levels[place.saturating_sub(PLACES / 2).min(levels.len() - PLACES)..][..PLACES];
        let mut grid: Vec<_> = (0..levels.len()).map(|place| levels[place] - mean(observed(around(place)))).collect();
        // Medians, or the rush at each quarter's end would pass for a third of one in every month.
        for place in (0..PLACES).filter(|_| robust) {
            let mut months: Vec<_> =
                grid[place..].iter().step_by(PLACES).copied().filter(|size| !size.is_nan()).collect();
            let lift = if months.is_empty() { 0.0 } else { median(&mut months) - mean(months) };
            grid[place..].iter_mut().step_by(PLACES).for_each(|size| *size += lift);
        }
        // A pattern that is lost in the days' own scatter is more often made of holidays than real.
        stored(shrunk_mean(&grid, PLACES, 1, 2).sizes, mean(observed(&grid).map(f64::abs)))
    }
}
