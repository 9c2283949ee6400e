//! The series that the default model's two stages work on, which are not quite the table's: a follower is what its
//! leaders leave of it.

use crate::inputs::frame::Frame;
use crate::inputs::{Series, Settings};
use crate::leads::{self, Lead};

pub struct Modelled {
    pub settings: Settings,
    pub frame: Frame,
}

impl Modelled {
    /// Keeps the rows before `origin` alone.
    pub fn new(settings: &Settings, frame: &Frame, leads: &[Lead], origin: usize) -> Self {
        let (mut settings, mut modelled) = (settings.clone(), frame.clone());
        modelled.series.iter_mut().for_each(|values| values.truncate(origin));
        leads::take_out(leads, &frame.series, &mut modelled.series);
        for lead in leads {
            let series = &mut settings.series[lead.follower];
            *series = Series::unbounded(&series.name);
        }
        Self { settings, frame: modelled }
    }
}
