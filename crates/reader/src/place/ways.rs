//! Works out how the values of a column that fall on one step should be combined.

use crate::options::{Aggregate, Aggregates, ReadOptions};
use crate::records::{Measure, Origin, Records};
use crate::words::{self, Name};

/// One for each column. With `guesses`, or where the options name only other columns, the rest are worked out.
pub fn choose(records: &Records, options: &ReadOptions, guesses: bool) -> Vec<Aggregate> {
    let way = |column: &Measure| match (&options.aggregate, column.origin) {
        (_, Origin::Count) => Aggregate::Sum,
        (Some(Aggregates::All(way)), _) => *way,
        (Some(by_column), _) => by_column.of(&column.source).unwrap_or_else(|| guess(records, column)),
        // Bare readings that were only given a frequency are averaged.
        (None, _) if guesses && records.has_labels => guess(records, column),
        (None, _) if guesses => by_name(records, column).unwrap_or(Aggregate::Mean),
        (None, _) => Aggregate::Mean,
    };
    records.columns.iter().map(way).collect()
}

/// Amounts are summed, levels averaged, and of a meter or a balance the last reading counts.
pub fn guess(records: &Records, column: &Measure) -> Aggregate {
    by_name(records, column).unwrap_or_else(|| {
        let course = Course::of(records, column);
        match course.count {
            _ if course.only_rises(10, 50) => Aggregate::Last,
            12.. if course.is_level() => Aggregate::Mean,
            12.. => Aggregate::Sum,
            _ if records.has_labels => Aggregate::Sum,
            _ => Aggregate::Mean,
        }
    })
}

fn by_name(records: &Records, column: &Measure) -> Option<Aggregate> {
    let (name, unit) = (Name::new(&column.source), column.unit.as_str());
    let is_share = || column.values.iter().all(|value| value.is_nan() || value.abs() <= 1.0);
    // "Tax 5%" is an amount.
    let is_percent = name.text.contains('%') && !name.text.contains(|c: char| c.is_ascii_digit());
    let is_level = name.has_part(words::LEVEL) || is_percent || unit == "%" || unit.starts_with('°');
    Some(match column.origin {
        Origin::Count => Aggregate::Sum,
        Origin::Label => {
            if records.is_list {
                Aggregate::Sum
            } else {
                Aggregate::Max
            }
        }
        _ if name.has_part(words::BALANCE) => Aggregate::Last,
        _ if name.has_part(words::METER) && Course::of(records, column).only_rises(2, 10) => Aggregate::Last,
        _ if name.has_part(words::TOTAL)
            && !name.has("avg average mean per")
            && (!is_level || name.has_part(words::PRICE)) =>
        {
            if Course::of(records, column).only_rises(10, 50) {
                Aggregate::Last
            } else {
                Aggregate::Sum
            }
        }
        _ if name.has_part(words::PRICE) && is_price_paid(records) => Aggregate::Sum,
        _ if is_level
            || (name.has_part("discount rabatt remise descuento") && !name.has_part(words::AMOUNT) && is_share()) =>
        {
            Aggregate::Mean
        }
        _ if name.has_part(words::AMOUNT) => Aggregate::Sum,
        _ => return None,
    })
}

/// In a list of sales with neither quantities nor amounts, the price is what each one came to.
fn is_price_paid(records: &Records) -> bool {
    let is_amount = |column: &Measure| {
        let name = Name::new(&column.source);
        column.origin == Origin::Numbers && !name.has_part(words::PRICE) && name.has_part(words::AMOUNT)
            || name.has("total") && !name.has_part(words::PRICE)
    };
    records.lists_sales && !records.columns.iter().any(is_amount)
}

/// How a column moves from each value to the next of the same series.
#[derive(Default)]
struct Course {
    count: usize,
    rises: usize,
    falls: usize,
    mean: f64,
    /// Sums of squares: of the distances from the mean, and of the moves.
    spread: f64,
    moves: f64,
    is_fraction: bool,
}

impl Course {
    #[inline(never)]
    fn of(records: &Records, column: &Measure) -> Self {
        let mut course = Self { is_fraction: true, ..Self::default() };
        let mut latest = vec![None; records.series_count()];
        for (record, &value) in column.values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            let time = records.times[record];
            course.count += 1;
            let distance = value - course.mean;
            course.mean += distance / course.count as f64;
            course.spread += distance * (value - course.mean);
            course.is_fraction &= (0.0..=1.0).contains(&value);
            if let Some((then, earlier)) = latest[records.series[record] as usize].replace((time, value)) {
                let change: f64 = value - earlier;
                let forward = change * i64::signum(time - then) as f64;
                course.rises += usize::from(forward > 0.0);
                course.falls += usize::from(forward < 0.0);
                course.moves += change * change;
            }
        }
        course.is_fraction &= column.values.iter().any(|value| value.fract() > 0.0);
        course
    }

    /// A meter may be reset now and then.
    fn only_rises(&self, least: usize, per_fall: usize) -> bool {
        self.rises >= least.max(per_fall * self.falls)
    }

    /// One amount says nothing of the next, so the moves' squares add up to twice the spread. A level moves far less.
    fn is_level(&self) -> bool {
        let deviation = (self.spread / self.count as f64).sqrt();
        self.moves < 0.8 * self.spread || (deviation > 0.0 && deviation < 0.15 * self.mean.abs()) || self.is_fraction
    }
}
