//! Tells whether a table has rows only for the steps in which something happened, as a query's result does.

use super::course::Course;
use crate::options::{Aggregate, ReadOptions};
use crate::records::{Measure, Origin, Records};
use scoregrad_table::Frequency;
use scoregrad_table::calendar::Calendar;
use scoregrad_table::dates::{DAY, WEEK};
use scoregrad_table::infer::distinct;

/// Marks the sums that nothing names as tallies, where the table's other headers or their being counts suggest it.
pub(crate) fn mark_tallies(records: &mut Records, options: &ReadOptions) {
    for column in &mut records.columns {
        let is_summed = super::stated_way(column, options) == Some(Aggregate::Sum);
        let nature = &mut column.meaning.nature;
        let is_count = || {
            let ones = column.values.iter().filter(|&&value| value == 1.0).count();
            ones >= 5 && ones * 10 >= column.values.len() && column.values.iter().all(|value| value.fract() <= 0.0)
        };
        if !nature.is_named && (is_summed || nature.way == Aggregate::Sum) {
            let course = Course::of(&column.values);
            nature.is_tally = (records.lists_sales && (course.is_whole() || !course.varies_under(0.25))) || is_count();
        }
    }
}

/// The rows of one series.
#[derive(Default)]
struct Presence {
    slots: Vec<i64>,
    lowest: f64,
    sum: f64,
    rows: f64,
}

impl Presence {
    /// The open steps between its rows that have none, and how many of them lie outside the longest gap.
    fn absent(&self, open_share: f64) -> (f64, f64) {
        let gaps = || self.slots.windows(2).map(|pair| (pair[1] - pair[0]) as f64 * open_share - 1.0);
        let all = gaps().sum::<f64>().max(0.0);
        (all, (all - gaps().fold(0.0, f64::max)).max(0.0))
    }
}

/// Absent rows are zeros if the file writes none, and they are too many to be faults or the values come close to 0.
pub(crate) fn are_left_out(records: &Records, calendar: &Calendar) -> bool {
    let is_tally = |column: &&Measure| column.meaning.nature.is_tally && column.origin != Origin::Count;
    let tallies: Vec<&Measure> = records.columns.iter().filter(is_tally).collect();
    if tallies.is_empty() || records.is_numbered {
        return false;
    }
    let mut series: Vec<Presence> = (0..records.series_count()).map(|_| Presence::default()).collect();
    let mut zero_rows = 0.0;
    for (record, (&time, &of)) in records.times.iter().zip(&records.series).enumerate() {
        let size: f64 = tallies.iter().map(|column| column.values[record].abs().max(0.0)).sum();
        zero_rows += f64::from(size == 0.0 && tallies.iter().any(|column| column.values[record] == 0.0));
        let one = &mut series[of as usize];
        one.slots.push(calendar.nearest_slot(time));
        if size > 0.0 {
            one.lowest = if one.rows == 0.0 { size } else { one.lowest.min(size) };
            (one.sum, one.rows) = (one.sum + size, one.rows + 1.0);
        }
    }
    let open_share = open_share(records, calendar);
    // A product has quiet days more readily than a branch does, and a branch than a whole business.
    let lists_products = series.len() > 1 && records.lists_sales;
    let many = if lists_products {
        0.0
    } else if series.len() > 1 {
        0.1
    } else {
        0.2
    };
    let (mut absent, mut explained) = (0.0, 0.0);
    for one in &mut series {
        one.slots = distinct(one.slots.iter().copied());
        let (all, scattered) = one.absent(open_share);
        let nears_zero = one.lowest <= 1.0 || one.lowest * one.rows <= 0.15 * one.sum;
        let is_quiet = scattered >= 2.0 && (nears_zero || scattered >= many * (scattered + one.slots.len() as f64));
        let is_quiet = is_quiet || (lists_products && all <= 3.0);
        absent += all;
        explained += if is_quiet { all } else { 0.0 };
    }
    explained * 2.0 > absent && zero_rows * 10.0 < absent
}

/// The share of the week's steps that ever have a row.
fn open_share(records: &Records, calendar: &Calendar) -> f64 {
    match calendar.frequency {
        Frequency::Fixed { milliseconds: step } if step <= DAY && DAY % step == 0 => {
            let slots = distinct(records.times.iter().map(|&time| calendar.nearest_slot(time)));
            let has_weeks = slots[slots.len() - 1] - slots[0] >= 3 * WEEK / step;
            let cycle = if has_weeks { WEEK } else { DAY } / step;
            distinct(slots.iter().map(|slot| slot.rem_euclid(cycle))).len() as f64 / cycle as f64
        }
        _ => 1.0,
    }
}
