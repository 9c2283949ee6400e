//! The series that the default model's two stages work on, which are not quite the table's: a follower is what its
//! leaders leave of it, a driver is a covariate too, and a hidden total may come last.

use super::total::Total;
use crate::error::Note;
use crate::inputs::frame::Frame;
use crate::inputs::{Series, Settings};
use crate::leads::{self, Driver, Lead, drivers};
use crate::marginal::{self, Marginals};

pub struct Modelled {
    pub settings: Settings,
    pub frame: Frame,
}

impl Modelled {
    /// Keeps the rows before `origin` alone.
    pub fn new(
        settings: &Settings,
        frame: &Frame,
        leads: &[Lead],
        drivers: &[Driver],
        total: Option<&Total>,
        origin: usize,
    ) -> Self {
        let (_, mut modelled) = drivers::attached(drivers, settings, frame, origin);
        modelled.series.iter_mut().for_each(|values| values.truncate(origin));
        leads::take_out(leads, &frame.series, &mut modelled.series);
        modelled.series.extend(total.map(|total| total.sums(&modelled.series)));
        Self { settings: Self::settings(settings, leads, drivers, total), frame: modelled }
    }

    /// What the first stage has found in the history of the table's own series.
    pub fn notes(
        settings: &Settings,
        frame: &Frame,
        drivers: &[Driver],
        stage: &Marginals,
        origin: usize,
    ) -> Vec<Note> {
        let (settings, frame) = drivers::attached(drivers, settings, frame, origin);
        marginal::notes(&settings, &stage.effects, &frame, origin)
    }

    pub fn settings(settings: &Settings, leads: &[Lead], drivers: &[Driver], total: Option<&Total>) -> Settings {
        let mut settings = settings.clone();
        drivers::add_to_settings(drivers, &mut settings);
        for lead in leads {
            let series = &mut settings.series[lead.follower];
            *series = Series::unbounded(&series.name);
        }
        settings.series.extend(total.map(|total| total.describe(&settings.series)));
        settings
    }
}
