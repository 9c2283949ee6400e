//! How a series moves from each value to the next, and what that says of it.

use crate::records::Records;
use scoregrad_table::Frequency;
use scoregrad_table::dates::{DAY, WEEK};

/// Fewer values say nothing.
const FEWEST: usize = 12;
/// The distances, in values, over which moves are measured.
const LAGS: [usize; 3] = [1, 2, 7];

#[derive(Clone, Default)]
pub(super) struct Course {
    pub count: usize,
    rises: usize,
    falls: usize,
    /// The moves that differ from the one before.
    turns: usize,
    negatives: usize,
    has_fractions: bool,
    /// Money has hundredths, and most instruments show only tenths.
    pub has_hundredths: bool,
    pub mean: f64,
    pub lowest: f64,
    highest: f64,
    /// Sums of squares: of the distances from the mean, and of the moves over each of the `LAGS`.
    spread: f64,
    moves: [f64; 3],
    /// The sum of the moves' sizes.
    distance: f64,
    /// The last values, each at its count modulo 8.
    recent: [f64; 8],
}

/// What the values alone suggest.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Look {
    Amounts,
    Level,
    /// A level that is no count of things, such as a share or a price. Two of them cannot be added.
    Reading,
    Meter,
}

impl Course {
    pub(super) fn of(values: &[f64]) -> Self {
        let mut course = Self::default();
        values.iter().for_each(|&value| course.add(value));
        course
    }

    /// Takes the records in the given `order`, or else from the file's older end.
    pub(super) fn of_each_series(records: &Records, values: &[f64], order: Option<&[u32]>) -> Vec<Self> {
        let mut courses = vec![Self::default(); records.series_count()];
        let is_reversed = records.times.first() > records.times.last();
        for at in 0..values.len() {
            let record = order.map_or(if is_reversed { values.len() - 1 - at } else { at }, |order| order[at] as usize);
            courses[records.series[record] as usize].add(values[record]);
        }
        courses
    }

    #[inline]
    fn add(&mut self, value: f64) {
        if value.is_nan() {
            return;
        }
        let back = |lag: usize| self.recent[self.count.wrapping_sub(lag) % 8];
        if self.count == 0 {
            (self.lowest, self.highest) = (value, value);
        } else {
            let change = value - back(1);
            self.turns += usize::from(self.count > 1 && (change - back(1) + back(2)).abs() > 1e-9 * value.abs());
            for (moves, lag) in self.moves.iter_mut().zip(LAGS).filter(|(_, lag)| *lag <= self.count) {
                *moves += (value - back(lag)) * (value - back(lag));
            }
            self.rises += usize::from(change > 0.0);
            self.falls += usize::from(change < 0.0);
            self.distance += change.abs();
        }
        self.recent[self.count % 8] = value;
        self.count += 1;
        let offset = value - self.mean;
        self.mean += offset / self.count as f64;
        self.spread += offset * (value - self.mean);
        (self.lowest, self.highest) = (self.lowest.min(value), self.highest.max(value));
        self.negatives += usize::from(value < 0.0);
        self.has_fractions |= value.fract() != 0.0;
        self.has_hundredths = self.has_hundredths || (value * 10.0 - (value * 10.0).round()).abs() > 1e-6;
    }

    /// `step` is `None` in a list of events. Too few values, or a straight line, have no look.
    pub(super) fn look(&self, step: Option<Frequency>) -> Option<Look> {
        let is_share = self.has_fractions && self.lowest >= 0.0 && self.highest <= 1.0;
        let Some(step) = step.map(Frequency::typical_step) else {
            return match self.count {
                _ if self.only_rises(10, 50) => Some(Look::Meter),
                ..FEWEST => None,
                _ if is_share => Some(Look::Reading),
                _ if self.persists(0.8) || self.varies_under(0.15) => Some(Look::Level),
                _ => Some(Look::Amounts),
            };
        };
        if self.count < FEWEST || self.turns == 0 {
            return None;
        }
        // Anything is smooth from one minute to the next, and a month's sales are smoother than a day's.
        let usual_move = self.distance / (self.count as f64 * self.mean.abs());
        let is_smooth = match step {
            _ if step < DAY => self.varies_under(0.1),
            DAY => usual_move < 0.015 || self.wanders(),
            _ => usual_move < 0.01,
        };
        let holds_still = self.lowest > 0.0 && (self.rises + self.falls) * 4 < self.count;
        Some(match () {
            _ if step <= WEEK && self.only_rises(30, 50) => Look::Meter,
            _ if self.persists(0.5) && self.negatives * 10 > self.count && self.highest > 0.0 => Look::Reading,
            _ if self.persists(0.2) && self.has_fractions && !self.has_hundredths && self.highest <= 100.0 => {
                Look::Reading
            }
            _ if is_share && self.lowest > 0.0 => Look::Reading,
            _ if self.persists(0.8) && (is_smooth || holds_still) && self.is_whole() => Look::Level,
            _ if self.persists(0.8) && (is_smooth || holds_still) => Look::Reading,
            _ if self.has_fractions && self.varies_under(0.015) => Look::Reading,
            _ => Look::Amounts,
        })
    }

    /// A meter may be reset now and then.
    pub(super) fn only_rises(&self, least: usize, per_fall: usize) -> bool {
        self.rises >= least.max(per_fall * self.falls)
    }

    /// Whether it climbs unevenly from about nothing, as a running total does and growing sales do not.
    pub(super) fn accumulates(&self) -> bool {
        self.only_rises(30, 50) && self.turns > 0 && self.lowest <= 3.0 * self.distance / self.count as f64
    }

    /// One amount says nothing of the next, so the moves' squares add up to twice the spread. A level moves far less.
    fn persists(&self, share: f64) -> bool {
        self.moves[0] < share * self.spread
    }

    /// Whether moves add up over time, where those of noise or a weekly pattern would cancel.
    fn wanders(&self) -> bool {
        let [one, two, seven] = self.moves;
        self.count >= 60 && self.persists(0.2) && two > 1.6 * one && seven > 1.6 * two && two < 2.5 * one
    }

    pub(super) fn varies_under(&self, share: f64) -> bool {
        let deviation = (self.spread / self.count as f64).sqrt();
        deviation > 0.0 && deviation < share * self.mean.abs()
    }

    /// Whether each value is drawn afresh. A stock is not: it carries over, or runs down until it is refilled.
    pub(super) fn starts_afresh(&self) -> bool {
        self.count >= FEWEST && self.spread > 0.0 && !self.persists(0.5) && self.falls < 2 * self.rises
    }

    /// Whether its values differ widely, and none says anything of the next.
    pub(super) fn is_erratic(&self) -> bool {
        self.count >= FEWEST && self.spread > 0.0 && !self.persists(1.2) && !self.varies_under(0.25)
    }

    pub(super) fn is_whole(&self) -> bool {
        !self.has_fractions
    }

    pub(super) fn is_within_one(&self) -> bool {
        self.lowest >= -1.0 && self.highest <= 1.0
    }

    pub(super) fn is_flag(&self) -> bool {
        self.is_whole() && self.lowest == 0.0 && self.highest == 1.0
    }
}
