//! Tells whether a table has values only for the steps in which something happened, as a query's result or a pivot
//! table does.

use super::course::Course;
use crate::options::{Aggregate, ReadOptions};
use crate::records::{Measure, Origin, Records};
use scoregrad_table::Frequency;
use scoregrad_table::calendar::Calendar;
use scoregrad_table::dates::{DAY, WEEK};
use scoregrad_table::infer::distinct;

/// How a table shows that nothing happened.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Omits {
    Nothing,
    Rows,
    /// Blank cells, and any absent rows too.
    Cells,
}

pub(crate) fn find(records: &mut Records, calendar: &Calendar) -> Omits {
    let omits_rows = are_left_out(records, calendar);
    let sums = || records.columns.iter().filter(|column| may_tally(column));
    let blanks = sums().flat_map(|column| &column.values).filter(|value| value.is_nan()).count();
    let is_open = !records.is_numbered
        && (blanks > 0 || !omits_rows)
        && sums().count() * records.series_count() > 1
        && sums().all(|column| !column.values.contains(&0.0));
    let Some(lacking) = is_open.then(|| lacking_by_chance(records, calendar)).flatten() else {
        return if omits_rows { Omits::Rows } else { Omits::Nothing };
    };
    records.columns.iter_mut().for_each(|column| column.meaning.nature.is_tally |= may_tally(column));
    if blanks as f64 * 2.0 > lacking { Omits::Cells } else { Omits::Rows }
}

fn may_tally(column: &Measure) -> bool {
    let nature = column.meaning.nature;
    let is_sum = nature.way == Aggregate::Sum && (nature.is_tally || !nature.is_named);
    is_sum && matches!(column.origin, Origin::Numbers | Origin::Item)
}

/// The number of steps that lack a value, if the values alone show most of them to be steps without a sale.
fn lacking_by_chance(records: &Records, calendar: &Calendar) -> Option<f64> {
    const FEWEST: f64 = 10.0;
    let slots: Vec<i64> = records.times.iter().map(|&time| calendar.nearest_slot(time)).collect();
    let (order, open_share) = (records.order_in_time(), open_share(records, calendar));
    let (mut lacking, mut explained) = (0.0, 0.0);
    for column in records.columns.iter().filter(|column| may_tally(column)) {
        let courses = Course::of_each_series(records, &column.values, order.as_deref());
        let mut series: Vec<Presence> = courses.iter().map(|_| Presence::default()).collect();
        // For each series: how often it has its lowest value, and whether all are multiples of that.
        let mut units = vec![(0, true); series.len()];
        for (record, &value) in column.values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            let of = records.series[record] as usize;
            let multiple = value / courses[of].lowest;
            series[of].slots.push(slots[record]);
            units[of].0 += usize::from(multiple == 1.0);
            units[of].1 &= multiple > 0.0 && (multiple - multiple.round()).abs() < 1e-6;
        }
        for ((one, course), (singles, are_multiples)) in series.iter_mut().zip(&courses).zip(units) {
            one.slots = distinct(one.slots.iter().copied());
            let (all, scattered) = one.absent(open_share);
            let is_count =
                are_multiples && singles * 10 >= course.count && (course.lowest == 1.0 || singles < course.count);
            // No instrument fails this often, and readings would follow on from each other.
            let is_sporadic = scattered >= 0.4 * (scattered + course.count as f64) && course.is_erratic();
            lacking += all;
            explained += if one.is_uneven() && (is_count || is_sporadic) { scattered } else { 0.0 };
        }
    }
    (explained >= FEWEST && explained * 2.0 > lacking).then_some(lacking)
}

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

    /// A monthly figure among daily ones is not.
    fn is_uneven(&self) -> bool {
        let gaps = || self.slots.windows(2).map(|pair| pair[1] - pair[0]);
        gaps().max() >= gaps().min().map(|shortest| 2 * shortest)
    }
}

/// Absent rows are zeros if the file writes none, and they are too many to be faults or the values come close to 0.
fn are_left_out(records: &Records, calendar: &Calendar) -> bool {
    let is_tally = |column: &&Measure| column.meaning.nature.is_tally && column.origin != Origin::Count;
    let tallies: Vec<&Measure> = records.columns.iter().filter(is_tally).collect();
    if tallies.is_empty() || records.is_numbered {
        return false;
    }
    let mut series: Vec<Presence> = (0..records.series_count()).map(|_| Presence::default()).collect();
    let (mut zero_rows, mut last_sale) = (0.0, i64::MIN);
    for (record, (&time, &of)) in records.times.iter().zip(&records.series).enumerate() {
        let size: f64 = tallies.iter().map(|column| column.values[record].abs().max(0.0)).sum();
        zero_rows += f64::from(size == 0.0 && tallies.iter().any(|column| column.values[record] == 0.0));
        let one = &mut series[of as usize];
        let slot = calendar.nearest_slot(time);
        one.slots.push(slot);
        if size > 0.0 {
            last_sale = last_sale.max(slot);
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
    let may_be_delisted = lists_products && tallies.iter().any(|column| column.meaning.nature.is_named);
    let (mut absent, mut explained) = (0.0, 0.0);
    for one in &mut series {
        one.slots = distinct(one.slots.iter().copied());
        let (all, scattered) = one.absent(open_share);
        let nears_zero = one.lowest <= 1.0 || one.lowest * one.rows <= 0.15 * one.sum;
        let is_quiet = scattered >= 2.0 && (nears_zero || scattered >= many * (scattered + one.slots.len() as f64));
        let is_quiet = is_quiet || (lists_products && all <= 3.0);
        let stops = f64::from(may_be_delisted && one.slots.last().is_some_and(|&last| last < last_sale));
        absent += all + stops;
        explained += stops + if is_quiet { all } else { 0.0 };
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
