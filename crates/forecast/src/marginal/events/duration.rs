//! How long an event that is still going on will last, judged by the series' own earlier ones and a prior.

use super::Timeline;

/// Earlier events of one kind. The prior counts as one more.
#[derive(Clone)]
pub struct Durations {
    /// In rows. One that never ended is infinite.
    pub earlier: Vec<f64>,
    pub prior: Prior,
}

#[derive(Clone, Copy)]
pub enum Prior {
    /// The longer a stop has lasted, the longer it is likely to.
    Stop,
    /// Most odd rows are over at once, and most odd hours within days. What outlasts those is there to stay.
    Shift { rows_per_day: f64, lasting: f64 },
}

impl Prior {
    pub fn shift(timeline: &Timeline, lasting: f64) -> Self {
        Self::Shift { rows_per_day: timeline.rows_in(1.0).max(1) as f64, lasting }
    }
}

impl Durations {
    /// In proportion to the chance that an event lasts this many rows or more.
    fn survival(&self, rows: f64) -> f64 {
        let prior = match self.prior {
            Prior::Stop => (3.0 / rows).min(1.0).powf(0.7),
            Prior::Shift { rows_per_day, lasting } => {
                let days = 1.0 + (rows - 1.0) / rows_per_day;
                lasting + (1.0 - lasting) * (2.0 * rows.powf(-2.5) + days.powf(-2.5)) / 3.0
            }
        };
        prior + self.earlier.iter().map(|length| 1.0 / (1.0 + (rows / (length + 0.3)).powi(6))).sum::<f64>()
    }

    /// The chance that an event of this age is still going on so many rows later.
    pub fn chance_of_lasting(&self, age: f64, later: f64) -> f64 {
        self.survival(age.max(1.0) + later) / self.survival(age.max(1.0))
    }
}
