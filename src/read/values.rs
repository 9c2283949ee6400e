//! Reads columns of numbers, settling from all their cells what one cell leaves open.

use super::frame::Frame;
use super::grid::{Cell, Kind};
use super::number::{self, Dress, Marks, Number};
use super::options::{Decimal, ReadOptions};
use super::scan::Scan;
use super::{cut, note_about, shown};
use crate::error::{Error, Note, Result};
use crate::table::counted;

/// How a column is read.
#[derive(Clone, Copy, Default)]
struct Rules<'a> {
    decimal: Option<Decimal>,
    unit: &'a str,
}

pub struct Reader<'a> {
    pub frame: &'a Frame<'a>,
    pub rows: &'a [u32],
    pub options: &'a ReadOptions,
}

/// The place of a column in the file, and its values.
pub type Values = Vec<(usize, Vec<f64>)>;

impl<'a> Reader<'a> {
    /// Leaves out the columns that are empty or mostly text, unless they are `required`.
    pub fn read(&self, columns: &[usize], required: bool, notes: &mut Vec<Note>) -> Result<Values> {
        let new_scan = |&column: &usize| Scan { column, ..Scan::default() };
        let (mut scans, empty): (Vec<_>, Vec<_>) =
            columns.iter().map(new_scan).partition(|scan| self.frame.is_used[scan.column]);
        let first_rules = Rules { decimal: self.options.decimal, unit: "" };
        for at in 0..self.rows.len() {
            scans.iter_mut().for_each(|scan| self.scan_cell(scan, at, first_rules));
        }
        let units: Vec<&str> = scans.iter().map(Scan::shared_unit).collect();
        for (scan, &unit) in scans.iter_mut().zip(&units).filter(|(_, unit)| !unit.is_empty()) {
            self.rescan(scan, Rules { unit, ..first_rules });
        }
        let example = self.first_unreadable(&scans);
        let (mut scans, mut rest): (Vec<_>, Vec<_>) = scans.into_iter().partition(|scan| scan.is_numeric(required));
        if scans.is_empty() {
            return Err(example);
        }
        if self.options.decimal.is_none() {
            self.settle_decimals(&mut scans, notes)?;
        }
        rest.extend(empty);
        self.note_dropped(&rest, notes);
        self.note_repairs(&scans, notes);
        let codes: Vec<f64> = self
            .options
            .missing
            .iter()
            .filter_map(|text| {
                Some(number::parse(&text.0, None))
                    .flatten()
                    .filter(|number| number.dress == 0 && number.unit.is_empty())
                    .map(|number| number.value)
            })
            .collect();
        for scan in scans.iter_mut().filter(|_| !codes.is_empty()) {
            scan.values.iter_mut().filter(|value| codes.contains(value)).for_each(|value| *value = f64::NAN);
        }
        Ok(scans.into_iter().map(|scan| (scan.column, scan.values)).collect())
    }

    fn cell(&self, scan: &Scan, at: usize) -> Cell<'a> {
        self.frame.grid.cell(self.rows[at] as usize, scan.column)
    }

    fn line(&self, at: usize) -> usize {
        self.frame.grid.line(self.rows[at] as usize)
    }

    /// `"n/k" in row 7 of "Sales"`.
    fn describe(&self, scan: &Scan, at: usize) -> String {
        format!(
            "{} in row {} of {}",
            shown(&self.cell(scan, at).label()),
            self.line(at),
            shown(&self.frame.names[scan.column])
        )
    }

    fn error(&self, code: &'static str, message: String, scan: &Scan, at: usize) -> Error {
        let error = Error::new(code, message).at_row(self.line(at)).in_column(&self.frame.names[scan.column]);
        error.with_value(cut(&self.cell(scan, at).label()))
    }

    #[inline]
    fn scan_cell(&self, scan: &mut Scan<'a>, at: usize, rules: Rules) {
        let plain = number::plain(self.frame.grid.bytes(self.rows[at] as usize, scan.column));
        match plain.filter(|number| rules.decimal.is_none() || number.marks == Marks::None) {
            Some(number) => scan.keep(number, at, self.rows.len()),
            None => self.scan_dressed_cell(scan, at, rules),
        }
    }

    fn scan_dressed_cell(&self, scan: &mut Scan<'a>, at: usize, rules: Rules) {
        let bare = |value| Number { value, marks: Marks::None, dress: 0, unit: "" };
        let text = match self.cell(scan, at) {
            Cell::Empty => return,
            Cell::Number(value) => return scan.store(value, at, self.rows.len()),
            Cell::Time(_) | Cell::Clock(_) => return scan.reject(at, true),
            Cell::Text(text) if self.options.calls_missing(text) => return,
            Cell::Text(text) => text,
        };
        let contradicts = |marks| matches!((marks, self.options.decimal), (Marks::Proves(a), Some(b)) if a != b);
        match number::parse(text, rules.decimal).filter(|number| !contradicts(number.marks)) {
            Some(number) if number.unit.is_empty() || number.unit == rules.unit => {
                return scan.keep(number, at, self.rows.len());
            }
            Some(number) => scan.see_unit(number.unit),
            // Text far outnumbers the spellings of "missing", which are slow to look up.
            None if text.len() > 12 && text.contains(|c: char| c.is_ascii_alphabetic()) => {}
            None if number::is_missing(text) => return,
            None => {
                if let Some(value) = number::boolean(text) {
                    scan.booleans += 1;
                    return scan.keep(bare(value), at, self.rows.len());
                }
            }
        }
        scan.reject(at, text.contains(|c: char| c.is_ascii_digit()));
    }

    fn rescan(&self, scan: &mut Scan<'a>, rules: Rules<'a>) {
        *scan = Scan { column: scan.column, unit: rules.unit, ..Scan::default() };
        (0..self.rows.len()).for_each(|at| self.scan_cell(scan, at, rules));
    }

    fn first_unreadable(&self, scans: &[Scan]) -> Error {
        let closest = scans
            .iter()
            .rev()
            .filter(|scan| scan.unreadable.count > 0)
            .max_by_key(|scan| (scan.numbers, scan.unreadable_has_digits));
        let Some(scan) = closest else { return no_numbers() };
        let example = self.describe(scan, scan.unreadable.first);
        let message = format!(
            "No column holds numbers: {example}, for one, is not a number. Check `delimiter`, `decimal` and `missing`."
        );
        self.error("no-numeric-column", message, scan, scan.unreadable.first)
    }

    /// Decides whether `1,234` is a little over one or over a thousand, in each column that has such numbers.
    fn settle_decimals(&self, scans: &mut [Scan<'a>], notes: &mut Vec<Note>) -> Result<()> {
        let in_file = [0, 1].map(|mark| scans.iter().map(|scan| scan.proofs[mark]).sum::<usize>());
        // For a file with semicolons, where custom leaves 1.234 open: 1,234 or an ungrouped 1234 elsewhere settles it.
        let hint = match scans.iter().any(|scan| scan.unsure[Decimal::Comma as usize].count > 0) {
            true => Some(Decimal::Comma),
            false => scans.iter().any(|scan| scan.bare.mean() >= 1_000.0).then_some(Decimal::Point),
        };
        let mut guess = None;
        for scan in scans.iter_mut() {
            let Some(mark) =
                [Decimal::Comma, Decimal::Point].into_iter().find(|&mark| scan.unsure[mark as usize].count > 0)
            else {
                continue;
            };
            let unsure = scan.unsure[mark as usize];
            let proven = majority(scan.proofs).or(majority(in_file));
            let Some(decimal) = proven.or_else(|| self.guess_decimal(scan, mark)).or(hint) else {
                let example = self.describe(scan, unsure.first);
                let message =
                    format!("{example} may be a decimal or a number of thousands. Set `decimal` to \".\" or \",\".");
                return Err(self.error("ambiguous-number", message, scan, unsure.first));
            };
            if scan.unsure[decimal.other() as usize].count > 0 {
                self.rescan(
                    scan,
                    Rules { decimal: Some(decimal), unit: if scan.with_unit == 0 { scan.unit } else { "" } },
                );
            }
            let is_plain_csv =
                (mark, decimal) == (Decimal::Point, Decimal::Point) && self.frame.grid.delimiter == Some(b',');
            if majority(scan.proofs).is_none() && !is_plain_csv && guess.is_none() {
                guess =
                    Some(format!("{} was read as {}.", self.describe(scan, unsure.first), scan.values[unsure.first]));
            }
        }
        let commas =
            (in_file[Decimal::Comma as usize] > 0).then(|| "Commas in numbers were read as decimal marks.".to_owned());
        if let Some(reading) = guess.or(commas) {
            notes.push(Note::new("decimal", format!("{reading} If that is wrong, set `decimal`.")));
        }
        Ok(())
    }

    fn guess_decimal(&self, scan: &Scan, mark: Decimal) -> Option<Decimal> {
        let grid = self.frame.grid;
        let first_row = || grid.cells(self.rows[0] as usize);
        let is_dotted_date = |cell: Cell| {
            cell.kind() == Kind::Time
                && cell.label().split(' ').next().is_some_and(|date| date.matches('.').count() == 2)
        };
        // 987 beside 1.012 shows a count that crosses a thousand.
        let crosses_a_thousand =
            scan.bare.mean() < 1_000.0 && scan.bare.mean() > 10.0 * scan.unsure[mark as usize].mean();
        match (grid.delimiter, mark) {
            _ if crosses_a_thousand => Some(mark.other()),
            (Some(b','), Decimal::Point) => Some(Decimal::Point),
            _ if first_row().any(is_dotted_date) => Some(Decimal::Comma),
            (Some(b';'), Decimal::Comma) => Some(Decimal::Comma),
            (Some(b';'), Decimal::Point) => None,
            _ => Some(Decimal::Point),
        }
    }

    fn names(&self, scans: &[Scan], test: impl Fn(&Scan) -> bool) -> Vec<&'a str> {
        scans.iter().filter(|scan| test(scan)).map(|scan| self.frame.names[scan.column].as_str()).collect()
    }

    fn note_dropped(&self, dropped: &[Scan], notes: &mut Vec<Note>) {
        let empty = self.names(dropped, |scan| scan.unreadable.count == 0 && !self.frame.unnamed[scan.column]);
        note_about(notes, "dropped-columns", "Columns with no values were left out", &empty);
        let text = self.names(dropped, |scan| scan.unreadable.count > 0);
        note_about(notes, "dropped-columns", "Columns that are not numbers were left out (see `valueColumns`)", &text);
    }

    fn note_repairs(&self, scans: &[Scan], notes: &mut Vec<Note>) {
        if let Some(scan) = scans.iter().find(|scan| scan.unreadable.count > 0) {
            let cells = counted(scans.iter().map(|scan| scan.unreadable.count).sum(), "cell");
            let example = self.describe(scan, scan.unreadable.first);
            let message = format!("What is not a number counts as missing. That is {cells}, such as {example}.");
            notes.push(Note::new("unreadable-values", message));
        }
        let readings = [
            (Dress::Currency, "Currency signs were dropped"),
            (Dress::Percent, "Percent signs were dropped"),
            (Dress::Multiplier, "Letters for thousands, millions and billions were multiplied out"),
            (Dress::Brackets, "Brackets and debits were read as negative"),
            (Dress::Below, "A value below a bound was read as half of it, unless listed in `missing`"),
            (Dress::Above, "A value above a bound was read as the bound, unless listed in `missing`"),
            (Dress::Flag, "Flags beside numbers were ignored"),
        ];
        for (dress, reading) in readings {
            if let Some((scan, at)) = scans.iter().find_map(|scan| Some((scan, scan.dressed[dress as usize]?))) {
                let message = format!("{reading}: {} is {}.", self.describe(scan, at), scan.values[at]);
                notes.push(Note::new("number-format", message));
            }
        }
        let with_unit = self.names(scans, |scan| !scan.unit.is_empty() && scan.with_unit == 0);
        note_about(notes, "number-format", "The unit after each number was dropped in", &with_unit);
        let with_booleans = self.names(scans, |scan| scan.booleans > 0);
        note_about(notes, "number-format", "True and yes were read as 1, and false and no as 0, in", &with_booleans);
    }
}

pub fn no_numbers() -> Error {
    Error::new("no-numeric-column", "No column holds numbers to forecast.")
}

fn majority([point, comma]: [usize; 2]) -> Option<Decimal> {
    (point != comma).then_some(if point > comma { Decimal::Point } else { Decimal::Comma })
}
