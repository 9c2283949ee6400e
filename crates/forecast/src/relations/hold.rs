//! Makes one step of one path keep to the relations, by moving each series in proportion to how much it varies.

use super::{Relation, Sum, usual_change};
use crate::statistics::rank;

const MOST_ROUNDS: usize = 300;
const RECENT_ROWS: usize = 200;
/// How much more readily a total that cannot see what moves its parts gives way.
const BLIND_GIVE: f64 = 1e8;

/// The values that a cell may take. A given one has a single value.
#[derive(Clone, Copy)]
pub struct Freedom {
    pub min: f64,
    pub max: f64,
    pub whole: bool,
}

pub struct Keeper<'a> {
    relations: &'a [Relation],
    /// For each series, the spread of its steps.
    spreads: Vec<f64>,
    /// And its share of any move.
    give: Vec<f64>,
}

impl<'a> Keeper<'a> {
    /// `is_steered` says whether a series is moved by something that only its own forecast knows of, such as its
    /// promotion. A total of such a series follows its parts, so that they need not make up for one another.
    pub fn new(
        relations: &'a [Relation],
        series: &[Vec<f64>],
        origin: usize,
        is_steered: impl Fn(usize) -> bool,
    ) -> Self {
        let spread = |values: &Vec<f64>| usual_change(&values[origin.saturating_sub(RECENT_ROWS)..origin]).max(1e-100);
        let spreads: Vec<_> = series.iter().map(spread).collect();
        let mut give: Vec<_> = spreads.iter().map(|spread| spread * spread).collect();
        for relation in relations {
            let Relation::Sum(sum) = relation else { continue };
            let follower = sum.total().unwrap_or(sum.result);
            if !sum.added.is_empty() && !is_steered(follower) && sum.terms().any(|(at, _)| is_steered(at)) {
                give[follower] = BLIND_GIVE * spreads[follower].powi(2);
            }
        }
        Self { relations, spreads, give }
    }

    fn sums(&self) -> impl Iterator<Item = &'a Sum> {
        self.relations.iter().filter_map(|relation| if let Relation::Sum(sum) = relation { Some(sum) } else { None })
    }

    /// Holds the sums, and these orders. A series that never falls comes with its last value as its `min`.
    /// Gives a sum that the freedoms leave no way to hold.
    pub fn hold(&self, values: &mut [f64], freedoms: &[Freedom], orders: &[(usize, usize)]) -> Option<&'a Relation> {
        values.iter_mut().zip(freedoms).for_each(|(value, freedom)| *value = freedom.nearest(*value));
        for round in 0..MOST_ROUNDS {
            let mut is_settled = true;
            for sum in self.sums() {
                let excess = sum.excess(|at| values[at]);
                self.spread(sum.terms(), excess, values, freedoms);
                is_settled &= excess.abs() <= 1e-3 * self.spreads[sum.result];
            }
            for &(lower, upper) in orders {
                if values[lower] > values[upper] {
                    self.put_in_order(lower, upper, round < 10, values, freedoms);
                    is_settled = false;
                }
            }
            if is_settled {
                break;
            }
        }
        for (value, freedom) in values.iter_mut().zip(freedoms).filter(|(_, freedom)| freedom.whole) {
            *value = freedom.nearest(value.round_ties_even()) + 0.0;
        }
        finish_orders(orders, values, freedoms);
        self.finish_sums(values, freedoms);
        self.relations.iter().find(|relation| match **relation {
            Relation::Sum(ref sum) => {
                sum.excess(|at| values[at]).abs() > sum.tolerance + 1e-9 * values[sum.result].abs()
            }
            _ => false,
        })
    }

    /// Takes an excess out of a signed sum, from the terms that can still move that way.
    fn spread(
        &self,
        terms: impl Iterator<Item = (usize, f64)> + Clone,
        excess: f64,
        values: &mut [f64],
        freedoms: &[Freedom],
    ) {
        let give = |(at, sign): (usize, f64), value: f64| {
            let has_room = if sign * excess > 0.0 { value > freedoms[at].min } else { value < freedoms[at].max };
            if has_room { self.give[at] } else { 0.0 }
        };
        let all: f64 = terms.clone().map(|term| give(term, values[term.0])).sum();
        for (at, sign) in terms.filter(|_| all > 0.0) {
            values[at] = freedoms[at].nearest(values[at] - sign * excess * (give((at, sign), values[at]) / all));
        }
    }

    /// A swap keeps a gap between the two, as the data has. Meeting halfway is the way that always ends.
    fn put_in_order(&self, lower: usize, upper: usize, may_swap: bool, values: &mut [f64], freedoms: &[Freedom]) {
        if may_swap {
            (values[lower], values[upper]) =
                (freedoms[lower].nearest(values[upper]), freedoms[upper].nearest(values[lower]));
        } else {
            self.spread([(lower, 1.0), (upper, -1.0)].into_iter(), values[lower] - values[upper], values, freedoms);
        }
    }

    /// Each result becomes exactly what its terms give. Where it cannot, its terms take up the difference.
    fn finish_sums(&self, values: &mut [f64], freedoms: &[Freedom]) {
        let mut settled: Vec<usize> = Vec::new();
        for sum in self.sums() {
            let expected = sum.expected(|at| values[at]);
            values[sum.result] = freedoms[sum.result].nearest(expected);
            if values[sum.result] == expected {
                continue;
            }
            // Terms of a smaller sum that was settled this way come last.
            let mut terms: Vec<_> = sum.terms().skip(1).collect();
            rank(&mut terms, |term| -self.give[term.0]);
            rank(&mut terms, |term| f64::from(settled.contains(&term.0)));
            let mut excess = values[sum.result] - expected;
            for &(at, sign) in &terms {
                let moved = freedoms[at].nearest(values[at] - sign * excess);
                excess = if moved == values[at] - sign * excess { 0.0 } else { excess + sign * (moved - values[at]) };
                values[at] = moved;
            }
            settled.extend(terms.iter().map(|term| term.0));
        }
        for sum in self.sums().filter(|_| !settled.is_empty()) {
            values[sum.result] = freedoms[sum.result].nearest(sum.expected(|at| values[at]));
        }
    }
}

/// Orders are listed from the lowest series up, so one pass each way removes what rounding left.
fn finish_orders(orders: &[(usize, usize)], values: &mut [f64], freedoms: &[Freedom]) {
    for &(lower, upper) in orders {
        values[upper] = freedoms[upper].nearest(values[upper].max(values[lower]));
    }
    for &(lower, upper) in orders.iter().rev() {
        values[lower] = freedoms[lower].nearest(values[lower].min(values[upper]));
    }
}

impl Freedom {
    pub fn only(value: f64) -> Self {
        Self { min: value, max: value, whole: false }
    }

    pub fn nearest(&self, value: f64) -> f64 {
        value.max(self.min).min(self.max)
    }
}
