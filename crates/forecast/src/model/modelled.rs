//! The series that the default model's two stages work on, which are not quite the table's: a follower is what its
//! leaders leave of it, and a hidden total may come last.

use super::total::Total;
use crate::inputs::frame::Frame;
use crate::inputs::{Series, Settings};
use crate::leads::{self, Lead};

pub struct Modelled {
    pub settings: Settings,
    pub frame: Frame,
}

impl Modelled {
    /// Keeps the rows before `origin` alone.
    pub fn new(settings: &Settings, frame: &Frame, leads: &[Lead], total: Option<&Total>, origin: usize) -> Self {
        let mut modelled = frame.clone();
        modelled.series.iter_mut().for_each(|values| values.truncate(origin));
        leads::take_out(leads, &frame.series, &mut modelled.series);
        modelled.series.extend(total.map(|total| total.sums(&modelled.series)));
        Self { settings: Self::settings(settings, leads, total), frame: modelled }
    }

    pub fn settings(settings: &Settings, leads: &[Lead], total: Option<&Total>) -> Settings {
        let mut settings = settings.clone();
        for lead in leads {
            let series = &mut settings.series[lead.follower];
            *series = Series::unbounded(&series.name);
        }
        settings.series.extend(total.map(|total| total.describe(&settings.series)));
        settings
    }
}
