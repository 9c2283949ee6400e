//! What is learnt about a column while its cells are read as numbers.

use super::number::{Marks, Number};

/// A column's values, and what was seen on the way. Rows are counted within the rows being read.
#[derive(Default)]
pub struct Scan<'a> {
    pub column: usize,
    /// Empty until the first number, so that text takes no room.
    pub values: Vec<f64>,
    pub numbers: usize,
    pub booleans: usize,
    pub unreadable: Seen,
    pub unreadable_has_digits: bool,
    /// By `Decimal`.
    pub proofs: [usize; 2],
    pub unsure: [Seen; 2],
    /// Whole numbers with no mark at all.
    pub bare: Seen,
    /// By `Dress`: the first row.
    pub dressed: [Option<usize>; 7],
    pub unit: &'a str,
    pub with_unit: usize,
    pub has_mixed_units: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Seen {
    pub count: usize,
    pub first: usize,
    pub total: f64,
}

impl Seen {
    #[inline]
    pub fn add(&mut self, at: usize, value: f64) {
        if self.count == 0 {
            self.first = at;
        }
        self.count += 1;
        self.total += value.abs();
    }

    pub fn mean(self) -> f64 {
        self.total / self.count as f64
    }
}

impl<'a> Scan<'a> {
    #[inline]
    pub fn store(&mut self, value: f64, at: usize, rows: usize) {
        if self.values.is_empty() {
            self.values = vec![f64::NAN; rows];
        }
        self.values[at] = value;
        self.numbers += 1;
    }

    #[inline]
    pub fn keep(&mut self, number: Number, at: usize, rows: usize) {
        self.store(number.value, at, rows);
        match number.marks {
            Marks::None if number.value != 0.0 => self.bare.add(at, number.value),
            Marks::None => {}
            Marks::Proves(mark) => self.proofs[mark as usize] += 1,
            Marks::Unsure(mark) => self.unsure[mark as usize].add(at, number.value),
        }
        if number.dress != 0 {
            for (_, first) in self.dressed.iter_mut().enumerate().filter(|(bit, _)| number.dress >> bit & 1 == 1) {
                first.get_or_insert(at);
            }
        }
    }

    pub fn reject(&mut self, at: usize, has_digits: bool) {
        self.unreadable.add(at, 0.0);
        self.unreadable_has_digits |= has_digits;
    }

    pub fn see_unit(&mut self, unit: &'a str) {
        self.has_mixed_units |= self.with_unit > 0 && self.unit != unit;
        self.unit = unit;
        self.with_unit += 1;
    }

    /// The unit that most numbers carry, if there is only one: W beside kW cannot be compared.
    pub fn shared_unit(&self) -> &'a str {
        if self.with_unit * 2 > self.numbers + self.unreadable.count && !self.has_mixed_units { self.unit } else { "" }
    }

    pub fn is_numeric(&self, required: bool) -> bool {
        let (numbers, unreadable) = (self.numbers, self.unreadable.count);
        let is_mostly_numbers =
            numbers >= 3 * unreadable || (numbers - self.booleans >= unreadable && !self.unreadable_has_digits);
        numbers > 0 && (required || is_mostly_numbers)
    }
}
