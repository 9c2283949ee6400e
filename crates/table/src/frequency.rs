//! The step between the rows of a table.

use std::fmt;
use std::str::FromStr;

use super::calendar::Calendar;
use super::dates::{DAY, HOUR, MEAN_MONTH, MINUTE, SECOND, TIME_RANGE, WEEK, format_instant};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frequency {
    /// Rows are numbered, not dated.
    Index,
    Fixed {
        milliseconds: i64,
    },
    BusinessDay,
    Months(u32),
}

const LONGEST_STEP: i64 = 1_200 * MEAN_MONTH;

impl Frequency {
    pub(crate) const DAILY: Self = Self::Fixed { milliseconds: DAY };

    /// The next `count` times on the calendar that `time` follows.
    pub fn following(self, time: &[f64], count: usize) -> Result<Vec<f64>> {
        // Enough to tell a month's end from its 30th, and recent enough to follow a drifting clock.
        const RECENT: usize = 200;
        let recent = &time[time.len().saturating_sub(RECENT)..];
        let recent: Vec<i64> = recent.iter().map(|time| time.round() as i64).collect();
        let Some(&last) = recent.last().filter(|_| recent.iter().all(|time| TIME_RANGE.contains(time))) else {
            return Err(Error::new("invalid-table", "The table has no times in the years 1 to 9999 to continue."));
        };
        let calendar = Calendar::fit(self, &recent);
        let shift = calendar.daylight_shift(last).unwrap_or(0);
        let slot = calendar.nearest_slot(last);
        (1..=count as i64)
            .map(|step| match calendar.time(slot + step) + shift {
                time if TIME_RANGE.contains(&time) => Ok(time as f64),
                _ => Err(Error::invalid_option(format!("{count} more steps of {self} would pass the year 9999."))),
            })
            .collect()
    }

    /// A time as messages show it.
    pub fn format_time(self, time: f64) -> String {
        match self {
            Self::Index => format!("step {time}"),
            _ => format_instant(time as i64, self.typical_step() < DAY),
        }
    }

    /// The usual distance between two neighbouring rows, in milliseconds.
    pub fn typical_step(self) -> i64 {
        match self {
            Self::Index => 1,
            Self::Fixed { milliseconds } => milliseconds.max(1),
            Self::BusinessDay => DAY,
            Self::Months(months) => i64::from(months.max(1)) * MEAN_MONTH,
        }
    }

    fn from_duration(text: &str) -> Option<Self> {
        let (mut months, mut milliseconds, mut in_clock) = (0.0, 0.0, false);
        for part in text.strip_prefix('P')?.split_inclusive(|c: char| c.is_ascii_alphabetic()) {
            if part == "T" && !in_clock {
                in_clock = true;
                continue;
            }
            let (amount, unit) = part.split_at_checked(part.len() - 1)?;
            let amount = amount.parse::<f64>().ok().filter(|amount| *amount >= 0.0)?;
            match (unit, in_clock) {
                ("Y", false) => months += amount * 12.0,
                ("M", false) => months += amount,
                ("W", false) => milliseconds += amount * WEEK as f64,
                ("D", false) => milliseconds += amount * DAY as f64,
                ("H", true) => milliseconds += amount * HOUR as f64,
                ("M", true) => milliseconds += amount * MINUTE as f64,
                ("S", true) => milliseconds += amount * SECOND as f64,
                _ => return None,
            }
        }
        if !(1.0..=LONGEST_STEP as f64).contains(&(months * MEAN_MONTH as f64 + milliseconds)) {
            None
        } else if months == 0.0 {
            Some(Self::Fixed { milliseconds: milliseconds.round() as i64 })
        } else {
            (milliseconds == 0.0 && months.fract() == 0.0).then_some(Self::Months(months as u32))
        }
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Index => f.write_str("index"),
            Self::BusinessDay => f.write_str("business-day"),
            Self::Months(months) if months % 12 == 0 => write!(f, "P{}Y", months / 12),
            Self::Months(months) => write!(f, "P{months}M"),
            Self::Fixed { milliseconds: step } if step % WEEK == 0 => write!(f, "P{}W", step / WEEK),
            Self::Fixed { milliseconds: step } if step % DAY == 0 => write!(f, "P{}D", step / DAY),
            Self::Fixed { milliseconds: step } if step % HOUR == 0 => write!(f, "PT{}H", step / HOUR),
            Self::Fixed { milliseconds: step } if step % MINUTE == 0 => write!(f, "PT{}M", step / MINUTE),
            Self::Fixed { milliseconds: step } => write!(f, "PT{}S", step as f64 / SECOND as f64),
        }
    }
}

impl FromStr for Frequency {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "index" => Ok(Self::Index),
            "business-day" => Ok(Self::BusinessDay),
            _ => Self::from_duration(&text.to_ascii_uppercase()).ok_or_else(|| {
                Error::invalid_option(format!(
                    "\"{text}\" is not a frequency. Use \"business-day\", \"index\" or an ISO 8601 duration of up to \
                     100 years, such as \"PT15M\", \"PT1H\", \"P1D\", \"P1W\", \"P1M\" or \"P1Y\"."
                ))
                .with_value(text)
            }),
        }
    }
}
