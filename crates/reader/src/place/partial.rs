//! Finds a first or last step that the file covers only in part, and whose sum is therefore too low.

use super::local::Clock;
use super::schedule::Schedule;
use crate::messages::note_about;
use crate::options::PartialSteps;
use crate::records::{Measure, Records};
use scoregrad_table::dates::{DAY, HOUR, WEEK};
use scoregrad_table::error::Note;
use scoregrad_table::infer::distinct;

/// A step that is cut short, for one series or for all.
#[derive(Clone)]
pub(super) struct Cut {
    series: Option<usize>,
    step: usize,
    is_last: bool,
}

/// The cuts in the records of one column, each series apart. The events of a list are judged together.
pub(super) fn find(records: &Records, column: Option<&Measure>, schedule: &Schedule) -> Vec<Cut> {
    let mut times = vec![Vec::new(); if column.is_some() { records.series_count() } else { 1 }];
    for (record, &time) in records.times.iter().enumerate() {
        match column {
            Some(column) if column.values[record].is_nan() => {}
            Some(_) => times[records.series[record] as usize].push(time),
            None => times[0].push(time),
        }
    }
    let (calendar, mut cuts) = (schedule.calendar, Vec::new());
    let first_slot = calendar.nearest_slot(schedule.time[0] as i64);
    for (series, times) in times.into_iter().enumerate().filter(|(_, times)| !times.is_empty()) {
        let mut times = distinct(times.into_iter());
        for is_last in [true, false] {
            // The first step is judged as the last one of the times' mirror image.
            let time = if is_last { times[times.len() - 1] } else { -times[times.len() - 1] };
            let slot = calendar.slot_holding(time);
            let (start, end) = (calendar.time(slot), calendar.time(slot + 1));
            let room = schedule.own.map(|own| match is_last {
                true => own.slot_holding(end - 1) - own.nearest_slot(time),
                false => own.nearest_slot(time) - own.slot_holding(start - 1) - 1,
            });
            let step = if is_last { start..end } else { 1 - end..1 - start };
            let own_step = schedule.own.map_or(0, |own| own.frequency.typical_step());
            if (Ending { times: &times, step, room, own_step }).is_cut(column.is_none()) {
                cuts.push(Cut { series: column.map(|_| series), step: (slot - first_slot) as usize, is_last });
            }
            times.reverse();
            times.iter_mut().for_each(|time| *time = -*time);
        }
    }
    cuts
}

/// Ascending times, and the step that holds the last of them.
struct Ending<'a> {
    times: &'a [i64],
    step: std::ops::Range<i64>,
    /// If the times follow a calendar of their own: its slots in the rest of the step, and their usual distance.
    room: Option<i64>,
    own_step: i64,
}

impl Ending<'_> {
    #[inline(never)]
    fn before(&self, time: i64) -> i64 {
        self.times.partition_point(|&other| other < time) as i64
    }

    /// The rows in the same part of some earlier weeks or days, ascending. A shop that has closed misses none.
    fn usual_counts(&self) -> Vec<i64> {
        let (first, last, end) = (self.times[0], self.times[self.times.len() - 1], self.step.end);
        let counts = |cycle: i64| -> Vec<i64> {
            let shifts = ((end - last - 1) / cycle + 1..).map(|cycles| cycles * cycle);
            let shifts = shifts.take(8).take_while(|shift| last - shift >= first);
            shifts.map(|shift| self.before(end - shift) - self.before(last + 1 - shift)).collect()
        };
        let cycles = [WEEK, DAY, end - self.step.start].into_iter().filter(|_| self.own_step <= DAY);
        let mut counts = cycles.map(counts).find(|counts| !counts.is_empty()).unwrap_or(Vec::from_iter(self.room));
        counts.sort_unstable();
        counts
    }

    fn is_cut(&self, is_list: bool) -> bool {
        let counts = self.usual_counts();
        let quantile = |part: usize| counts.get(counts.len().saturating_sub(1) / part).copied().unwrap_or(0);
        let lacking = quantile(2).min(self.room.unwrap_or(i64::MAX));
        let share = lacking as f64 / (lacking + self.times.len() as i64 - self.before(self.step.start)) as f64;
        // After the last of some random events, a few more could always have been expected.
        let is_beyond_chance = lacking >= 4 || (self.own_step >= HOUR && quantile(4) > 0);
        if is_list { share >= 0.1 && is_beyond_chance } else { share >= 0.01 }
    }
}

/// Makes the cut steps missing, unless they are to be kept or a series has no others. `cuts` has a list for each block.
pub(super) fn apply(
    blocks: &mut [Measure],
    cuts: &[Vec<Cut>],
    (schedule, clock): (&Schedule, &Clock),
    choice: PartialSteps,
    notes: &mut Vec<Note>,
) {
    let steps = schedule.time.len();
    // By end and by outcome: an example of the step, and the columns.
    let mut found: [[(usize, Vec<String>); 2]; 2] = Default::default();
    for (block, cuts) in blocks.iter_mut().zip(cuts) {
        for cuts in cuts.chunk_by(|a, b| a.series == b.series) {
            let cells = cuts[0].series.map_or(0..block.values.len(), |series| series * steps..(series + 1) * steps);
            let values = &mut block.values[cells];
            let is_cut = |cell: usize| cuts.iter().any(|cut| cut.step == cell % steps);
            let has_whole = (0..values.len()).any(|cell| !values[cell].is_nan() && !is_cut(cell));
            let is_dropped = choice == PartialSteps::Drop && has_whole;
            for cut in cuts {
                values[cut.step..].iter_mut().step_by(steps).filter(|_| is_dropped).for_each(|value| *value = f64::NAN);
                let (step, names) = &mut found[usize::from(cut.is_last)][usize::from(is_dropped)];
                if names.is_empty() {
                    *step = cut.step;
                }
                if names.last() != Some(&block.name) {
                    names.push(block.name.clone());
                }
            }
        }
    }
    let outcomes = ["its sum is too low in", "it was left out (see `partialSteps`) of"];
    for (end, found) in ["first", "last"].into_iter().zip(found) {
        for (outcome, (step, names)) in outcomes.into_iter().zip(found) {
            let step = schedule.calendar.frequency.format_time(clock.local(schedule.time[step] as i64) as f64);
            let what = format!("The file covers only part of the {end} step, {step}, so {outcome}");
            note_about(notes, "partial-step", &what, &names.iter().map(String::as_str).collect::<Vec<_>>());
        }
    }
}
