//! What is learnt about a column while its cells are read as numbers.

use super::number::{Marks, Number};
use super::options::Decimal;
use super::units;

/// How a column is read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rules<'a> {
    pub decimal: Option<Decimal>,
    /// Numbers in other units of the same quantity are converted to this one.
    pub unit: &'a str,
    /// Short words after numbers are flags.
    pub has_flags: bool,
    pub has_durations: bool,
}

/// A word that follows some numbers.
#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    pub text: &'a str,
    pub count: usize,
    /// Alone, `B` means billions and `b` a break in the series.
    pub is_unit: bool,
}

/// A column's values, and what was seen on the way. Rows are counted within the rows being read.
#[derive(Default)]
pub(crate) struct Scan<'a> {
    pub column: usize,
    pub rules: Rules<'a>,
    /// Empty until the first number, so that text takes no room.
    pub values: Vec<f64>,
    pub numbers: usize,
    pub booleans: usize,
    pub unreadable: Seen,
    pub last_unreadable: &'a str,
    pub unreadable_has_digits: bool,
    /// By `Decimal`.
    pub proofs: [usize; 2],
    pub unsure: [Seen; 2],
    /// Whole numbers with no mark at all.
    pub bare: Seen,
    /// By `Dress`: the first row.
    pub dressed: [Option<usize>; 7],
    pub words: Vec<Word<'a>>,
    /// The cells that were converted to the unit of the rules, or read as hours.
    pub converted: Seen,
    /// The first currency or percent sign, and the first that differs from it.
    pub signs: [&'a str; 2],
    pub dashes: usize,
    /// The decimal mark, if no cell in the file showed it.
    pub guessed_decimal: Option<Decimal>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Seen {
    pub count: usize,
    pub first: usize,
    pub total: f64,
}

impl Seen {
    #[inline]
    pub(crate) fn add(&mut self, at: usize, value: f64) {
        if self.count == 0 {
            self.first = at;
        }
        self.count += 1;
        self.total += value.abs();
    }

    pub(crate) fn mean(self) -> f64 {
        self.total / self.count as f64
    }
}

impl<'a> Scan<'a> {
    #[inline]
    pub(crate) fn store(&mut self, value: f64, at: usize, rows: usize) {
        if self.values.is_empty() {
            self.values = vec![f64::NAN; rows];
        }
        self.values[at] = value;
        self.numbers += 1;
    }

    #[inline]
    pub(crate) fn keep(&mut self, number: Number<'a>, at: usize, rows: usize) {
        self.store(number.value, at, rows);
        match number.marks {
            Marks::None if number.value != 0.0 => self.bare.add(at, number.value),
            Marks::None => {}
            Marks::Proves(mark) => self.proofs[mark as usize] += 1,
            Marks::Unsure(mark) => self.unsure[mark as usize].add(at, number.value),
        }
        if number.dress != 0 {
            if let Some(free) = self.signs.iter_mut().find(|sign| sign.is_empty() || **sign == number.sign) {
                *free = number.sign;
            }
            for (_, first) in self.dressed.iter_mut().enumerate().filter(|(bit, _)| number.dress >> bit & 1 == 1) {
                first.get_or_insert(at);
            }
        }
    }

    pub(crate) fn reject(&mut self, at: usize, has_digits: bool) {
        self.unreadable.add(at, 0.0);
        self.unreadable_has_digits |= has_digits;
    }

    pub(crate) fn see_word(&mut self, text: &'a str, is_unit: bool) {
        const MOST_WORDS: usize = 16;
        match self.words.iter().position(|word| word.text == text) {
            Some(at) => self.words[at].count += 1,
            None if self.words.len() < MOST_WORDS => self.words.push(Word { text, count: 1, is_unit }),
            None => {}
        }
    }

    /// Other rules, if the words call for them: most numbers measure one quantity, or most have no word at all.
    pub(crate) fn rules_for_words(&self) -> Option<Rules<'a>> {
        let cells = self.numbers + self.unreadable.count;
        let alike =
            |unit: Word<'a>| self.words.iter().filter(move |word| units::factor(word.text, unit.text).is_some());
        let reach = |unit: &&Word<'a>| alike(**unit).map(|word| word.count).sum::<usize>();
        let widest = self.words.iter().filter(|word| word.is_unit).max_by_key(reach)?;
        // A zero needs no unit.
        let zeros = self.values.iter().filter(|&&value| value == 0.0).count();
        if reach(&widest) * 2 > cells || (units::is_known(widest.text) && reach(&widest) + zeros >= cells) {
            return Some(Rules { unit: alike(*widest).rev().max_by_key(|word| word.count)?.text, ..self.rules });
        }
        (self.numbers * 2 > cells).then_some(Rules { has_flags: true, ..self.rules })
    }

    /// Whether so many cells are no numbers that the others need not be read.
    #[inline]
    pub(crate) fn is_hopeless(&self, rows: usize) -> bool {
        self.unreadable.count * 2 > rows && self.numbers == 0 && self.words.is_empty()
    }

    pub(crate) fn is_numeric(&self, required: bool) -> bool {
        let (numbers, unreadable) = (self.numbers, self.unreadable.count);
        let is_mostly_numbers =
            numbers >= 3 * unreadable || (numbers - self.booleans >= unreadable && !self.unreadable_has_digits);
        numbers > 0 && (required || is_mostly_numbers)
    }
}
