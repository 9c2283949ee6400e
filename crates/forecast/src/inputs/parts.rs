//! The parts of the default model that an ablation can leave out. They are no option of the package, and are not saved.

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    /// The first stage's mixing network, which leaves its prior weights.
    Mixing,
    Calibration,
    Year,
    /// The yearly pattern that a table's series share.
    SharedYear,
    /// The yearly pattern in how weekends differ from weekdays.
    YearlyWeekends,
    YearlyNoise,
    /// The pattern through a month, in daily or faster rows.
    Month,
    /// Launches, closures and stops.
    Stops,
    /// The change of level across a closed season.
    Reopenings,
    /// Shifts of the level, shocks and stray rows.
    Shifts,
    /// The other reading of an event that is still going on.
    Rivals,
    /// Covariates that act late, or fade.
    Lags,
    /// Covariates whose effect varies with the weekday or the weekly season.
    Interactions,
    /// Counts of weekdays and dates in weekly or slower rows.
    DayCounts,
    /// Fortnights, days of the quarter, and dates that follow working days or weekdays, in daily or faster rows.
    DateRules,
    /// Effects that reach more than three days from a moving holiday.
    HolidayWindows,
    Leads,
    /// The forecast of the table's sum.
    Total,
    ScoreNetwork,
}
