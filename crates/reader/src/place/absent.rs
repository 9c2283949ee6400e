//! Fills the steps that have no row. A day with no sale in a list of sales is a day of no sales, but an hour with no
//! reading is unknown.

use super::local::Clock;
use super::schedule::Schedule;
use crate::meaning::stated_way;
use crate::meaning::zeros::Omits;
use crate::messages::shown;
use crate::options::{Absent, Aggregate, ReadOptions};
use crate::records::Measure;
use scoregrad_table::dates::{DAY, WEEK};
use scoregrad_table::error::Note;
use scoregrad_table::regular::absent_rows_note;
use scoregrad_table::{Frequency, counted};

pub(super) struct Filler<'a> {
    pub schedule: &'a Schedule,
    pub clock: &'a Clock<'a>,
    /// For each step of each series: whether a record falls on it.
    pub is_taken: &'a [bool],
    /// Empty if the rows have no ids.
    pub names: &'a [String],
    pub is_list: bool,
    pub omits: Omits,
}

impl Filler<'_> {
    /// `is_sparse` tells for each block whether its column is blank in many rows, as debits and credits are.
    /// Returns whether absent rows became zeros, if there are any and they could be.
    pub(super) fn fill(
        &self,
        blocks: &mut [Measure],
        is_sparse: &[bool],
        options: &ReadOptions,
        notes: &mut Vec<Note>,
    ) -> Option<bool> {
        let (steps, omits_zeros) = (self.schedule.time.len(), self.omits != Omits::Nothing);
        let is_sum = |block: &Measure| {
            block.aggregate.or(stated_way(block, options)).unwrap_or(block.meaning.nature.way) == Aggregate::Sum
        };
        // A day without sales had a price all the same.
        let is_level = |block: &Measure| {
            block.meaning.nature.is_named && block.meaning.nature.way != Aggregate::Sum && !is_sum(block)
        };
        let (has_sums, has_only_levels) = (blocks.iter().any(is_sum), blocks.iter().all(is_level));
        let is_zeroed = |block: &Measure| match options.absent {
            Some(stated) => stated == Absent::Zero && (has_only_levels || !is_level(block)),
            None if self.is_list => block.aggregate == Some(Aggregate::Sum),
            None => omits_zeros && is_sum(block) && block.meaning.nature.is_tally,
        };
        let has_zeros = blocks.iter().any(is_zeroed);
        let is_closed =
            if has_zeros && options.absent.is_none() { self.closed_steps(notes) } else { vec![false; steps] };
        // Later rows hold only plans, such as prices, so nothing has yet failed to sell.
        let end_of = |values: &[f64]| values.iter().rposition(|value| !value.is_nan()).map_or(0, |last| last + 1);
        let zeroed = blocks.iter().filter(|block| is_zeroed(block));
        let present = zeroed.flat_map(|block| block.values.chunks(steps)).map(end_of).max().unwrap_or(0);
        let mut blanks = 0;
        // The series with the largest share of absent rows, and that share.
        let (mut absent, mut emptiest) = (Vec::new(), (0, 0.0));
        for (series, is_taken) in self.is_taken.chunks(steps).enumerate() {
            let taken = Stretch::of(is_taken.iter().copied());
            let start = if has_zeros && (self.is_list || omits_zeros) { taken.likely_start() } else { taken.first };
            let end = if has_zeros { present } else { taken.end };
            let before = absent.len();
            absent.extend(
                (start..end).filter(|&step| !is_taken[step] && !is_closed[step]).map(|step| series * steps + step),
            );
            let lacking = (absent.len() - before) as f64;
            let share = lacking / (lacking + is_taken.iter().filter(|&&taken| taken).count() as f64);
            emptiest = if share > emptiest.1 { (series, share) } else { emptiest };
            for (block, _) in blocks.iter_mut().zip(is_sparse).filter(|(block, sparse)| **sparse && is_zeroed(block)) {
                let values = &mut block.values[series * steps..][..steps];
                let filled = Stretch::of(values.iter().map(|value| !value.is_nan()));
                for step in if self.is_list { 0 } else { filled.likely_start() }..filled.likely_end(present) {
                    if is_taken[step] && values[step].is_nan() {
                        (values[step], blanks) = (0.0, blanks + 1);
                    }
                }
            }
        }
        let has_blanks = self.omits == Omits::Cells;
        if has_blanks && blanks > 0 && options.absent.is_none() {
            let sums = blocks.iter().filter(|block| is_zeroed(block)).flat_map(|block| &block.values);
            let share = blanks as f64 / sums.filter(|value| !value.is_nan()).count() as f64;
            let message = format!(
                "The file writes no 0 and leaves many amounts blank, as a pivot table does, so {} became 0.{}",
                counted(blanks, "blank cell"),
                Self::stakes(None, share, true)
            );
            notes.push(Note::new("absent-rows", message));
        }
        if let Some(&first) = absent.first() {
            let first = self.clock.local(self.schedule.time[first % steps] as i64) as f64;
            let filling = match has_zeros {
                true if blocks.iter().all(is_zeroed) => "0 (see `absent`)",
                true => "0 in sums, and missing elsewhere (see `absent`)",
                false => "missing",
            };
            let mut note =
                absent_rows_note(absent.len(), &self.schedule.calendar.frequency.format_time(first), filling);
            if has_sums && options.absent.is_none() {
                note.message += &Self::stakes(self.names.get(emptiest.0), emptiest.1, has_zeros);
            }
            notes.push(note);
        }
        for block in blocks.iter_mut().filter(|block| is_zeroed(block)) {
            absent.iter().for_each(|&cell| block.values[cell] = 0.0);
        }
        ((has_blanks || !absent.is_empty()) && (has_sums || options.absent.is_some())).then_some(has_zeros)
    }

    /// What the other answer would do to the series that it matters most for.
    fn stakes(series: Option<&String>, share: f64, has_zeros: bool) -> String {
        let whose = series.map_or(String::new(), |name| format!(" of {}", shown(name)));
        let (other, value, change, direction) = match has_zeros {
            true => ("unknown", "missing", share / (1.0 - share), "higher"),
            false => ("zeros", "zero", share, "lower"),
        };
        let size = match change {
            ..0.01 => format!("under 1% {direction}"),
            ..1.0 => format!("{:.0}% {direction}", 100.0 * change),
            _ => format!("{:.1} times as high", 1.0 + change),
        };
        format!(" If they are {other}, set `absent` to \"{value}\": the average{whose} would be {size}.")
    }

    /// The steps on a weekday or at an hour that never has a row, where chance would have given it some.
    /// They stay missing, which is how a model knows that they are closed.
    fn closed_steps(&self, notes: &mut Vec<Note>) -> Vec<bool> {
        const FEWEST_CYCLES: i64 = 3;
        let time = &self.schedule.time;
        let mut is_closed = vec![false; time.len()];
        let Frequency::Fixed { milliseconds: step @ 60_000..=DAY } = self.schedule.calendar.frequency else {
            return is_closed;
        };
        let mut has_row = vec![false; time.len()];
        self.is_taken.iter().enumerate().for_each(|(cell, &taken)| has_row[cell % time.len()] |= taken);
        let local: Vec<i64> = time.iter().map(|&time| self.clock.local(time as i64)).collect();
        for (cycle, part) in [(DAY, step), (WEEK, DAY), (WEEK, step)] {
            let group = |at: usize| (local[at].rem_euclid(cycle) / part) as usize;
            // For each group: its steps that are not yet known to be closed, and those with a row.
            let mut counts = vec![(0, 0); (cycle / part + 1) as usize];
            for at in (0..time.len()).filter(|&at| !is_closed[at]) {
                counts[group(at)] = (counts[group(at)].0 + 1, counts[group(at)].1 + i32::from(has_row[at]));
            }
            let open =
                counts.iter().filter(|count| count.1 > 0).fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
            let is_telling = |(steps, rows): (i32, i32)| {
                let chance = (1.0 - f64::from(open.1) / f64::from(open.0)).powi(steps);
                rows == 0 && chance * (counts.len() as f64) < 0.05
            };
            if time.len() as i64 * step >= FEWEST_CYCLES * cycle {
                (0..time.len()).for_each(|at| is_closed[at] |= is_telling(counts[group(at)]));
            }
        }
        if let Some(first) = is_closed.iter().position(|&closed| closed) {
            let steps = counted(is_closed.iter().filter(|&&closed| closed).count(), "time step");
            let first = self.schedule.calendar.frequency.format_time(local[first] as f64);
            let message = format!(
                "Some weekdays or hours never have a row. They count as closed and not as 0 (see `absent`). That is \
                 {steps}, starting with {first}."
            );
            notes.push(Note::new("absent-rows", message));
        }
        is_closed
    }
}

/// The steps from the first that has something to the last.
struct Stretch {
    first: usize,
    end: usize,
    longest_gap: usize,
}

impl Stretch {
    fn of(has: impl ExactSizeIterator<Item = bool>) -> Self {
        let mut stretch = Self { first: has.len(), end: 0, longest_gap: 0 };
        for (step, _) in has.enumerate().filter(|(_, has)| *has) {
            stretch.first = stretch.first.min(step);
            stretch.longest_gap = stretch.longest_gap.max(step - stretch.end.max(stretch.first));
            stretch.end = step + 1;
        }
        stretch
    }

    /// A wait far longer than any later one means that the series had not begun, as with a new product.
    fn likely_start(&self) -> usize {
        if self.first <= 3 * self.longest_gap { 0 } else { self.first }
    }

    fn likely_end(&self, steps: usize) -> usize {
        if steps - self.end <= 3 * self.longest_gap { steps } else { self.end }
    }
}
