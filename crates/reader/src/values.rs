//! Reads columns of numbers, settling from all their cells what one cell leaves open.

use super::decimal;
use super::frame::Frame;
use super::grid::{Cell, Grid, Kind};
use super::messages::{cut, no_numbers, note_about, shown};
use super::number::{self, Dress, Marks, Number};
use super::options::{Absent, Decimal, ReadOptions};
use super::records::Measure;
use super::scan::{Rules, Scan};
use super::units;
use scoregrad_table::counted;
use scoregrad_table::error::{Error, Note, Result};

pub(crate) struct Reader<'a> {
    pub frame: &'a Frame<'a>,
    pub rows: &'a [u32],
    pub options: &'a ReadOptions,
}

/// The place of a column in the file, and its values.
pub(crate) type Values = Vec<(usize, Measure)>;

/// What the periods of a table share.
pub(crate) struct Shared {
    unit: String,
    guessed_decimal: Option<Decimal>,
}

impl Shared {
    pub(crate) fn measure(&self, name: &str, values: Vec<f64>) -> Measure {
        Measure { unit: self.unit.clone(), guessed_decimal: self.guessed_decimal, ..Measure::new(name, values) }
    }
}

impl<'a> Reader<'a> {
    /// Leaves out the columns that are empty or mostly text, unless they are `required`.
    pub(crate) fn read(&self, columns: &[usize], required: bool, notes: &mut Vec<Note>) -> Result<Values> {
        let new_scan = |&column: &usize| {
            let is_text = self.frame.census.kind(column) != Kind::Number;
            let has_durations =
                is_text && (self.frame.holds_durations(column) || (required && self.frame.holds_clocks(column)));
            Scan {
                column,
                rules: Rules { decimal: self.options.decimal, has_durations, ..Rules::default() },
                ..Scan::default()
            }
        };
        let (mut scans, empty): (Vec<_>, Vec<_>) =
            columns.iter().map(new_scan).partition(|scan| self.frame.is_used[scan.column]);
        for at in 0..self.rows.len() {
            scans
                .iter_mut()
                .filter(|scan| required || !scan.is_hopeless(self.rows.len()))
                .for_each(|scan| self.scan_cell(scan, at));
        }
        for scan in &mut scans {
            if let Some(rules) = scan.rules_for_words() {
                self.rescan(scan, rules);
            }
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
        let measure = |scan: Scan| {
            let (unit, guessed_decimal) = (self.unit(&scan).into(), scan.guessed_decimal);
            (
                scan.column,
                Measure { unit, guessed_decimal, ..Measure::new(&self.frame.names[scan.column], scan.values) },
            )
        };
        Ok(scans.into_iter().map(measure).collect())
    }

    /// Columns that are periods of the same series, and their unit. All are converted to the first one's.
    pub(crate) fn read_periods(&self, columns: &[usize], notes: &mut Vec<Note>) -> Result<(Values, Shared)> {
        let mut periods = self.read(columns, true, notes)?;
        let unit =
            periods.iter().map(|(_, period)| &period.unit).find(|unit| !unit.is_empty()).cloned().unwrap_or_default();
        let mut is_shared = true;
        for (_, period) in &mut periods {
            match units::factor(&period.unit, &unit) {
                Some(factor) => period.values.iter_mut().for_each(|value| *value = units::converted(*value, factor)),
                None => is_shared &= period.unit.is_empty(),
            }
        }
        let guessed_decimal = periods.iter().find_map(|(_, period)| period.guessed_decimal);
        Ok((periods, Shared { unit: if is_shared { unit } else { String::new() }, guessed_decimal }))
    }

    /// From the cells, or else from their format, or else from brackets in the column's name.
    fn unit<'s>(&'s self, scan: &'s Scan) -> &'s str {
        let name = &self.frame.names[scan.column];
        let bracketed = name.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '[']));
        let is_unit =
            |word: &&str| *word == "%" || units::is_known(word) || (word.len() <= 4 && number::is_currency(word));
        let found = [
            if scan.rules.has_durations { Grid::HOURS } else { scan.rules.unit },
            if scan.signs[1].is_empty() { scan.signs[0] } else { "" },
            self.frame.grid.unit(scan.column),
            // "Visitor(s)" is a plural.
            bracketed
                .filter(|(before, word)| before.ends_with(' ') || *word != "s")
                .map(|parts| parts.1)
                .filter(is_unit)
                .unwrap_or(""),
        ];
        found.into_iter().find(|unit| !unit.is_empty()).unwrap_or("")
    }

    fn cell(&self, scan: &Scan, at: usize) -> Cell<'a> {
        self.frame.grid.cell(self.rows[at] as usize, scan.column)
    }

    fn line(&self, at: usize) -> usize {
        self.frame.grid.line(self.rows[at] as usize)
    }

    /// `"n/k" in row 7 of "Sales"`.
    #[inline(never)]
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
    fn scan_cell(&self, scan: &mut Scan<'a>, at: usize) {
        let plain = number::plain(self.frame.grid.bytes(self.rows[at] as usize, scan.column));
        match plain.filter(|number| scan.rules.decimal.is_none() || number.marks == Marks::None) {
            Some(number) => scan.keep(number, at, self.rows.len()),
            None => self.scan_dressed_cell(scan, at),
        }
    }

    fn scan_dressed_cell(&self, scan: &mut Scan<'a>, at: usize) {
        let (cell, rows) = (self.cell(scan, at), self.rows.len());
        let text = match cell {
            Cell::Empty => return,
            Cell::Number(value) => return scan.store(value, at, rows),
            Cell::Text(text) if self.options.calls_missing(text) => return,
            _ if scan.rules.has_durations
                && let Some(hours) = cell.hours() =>
            {
                scan.converted.add(at, hours);
                return scan.store(hours, at, rows);
            }
            Cell::Time(_) | Cell::Clock(_) => return scan.reject(at, true),
            Cell::Text(text) => text,
        };
        let has_digits = text.bytes().any(|byte| byte.is_ascii_digit());
        if has_digits && let Some(number) = self.parse(scan, at, text) {
            return scan.keep(number, at, rows);
        }
        // Text far outnumbers the spellings of "missing", which are slow to look up.
        let is_prose =
            (text.len() > 12 && text.contains(|c: char| c.is_ascii_alphabetic())) || text == scan.last_unreadable;
        if !is_prose && number::is_dash(text) {
            scan.dashes += 1;
            if self.options.dash == Some(Absent::Zero) {
                scan.store(0.0, at, rows);
            }
        } else if !is_prose && let Some(value) = number::boolean(text) {
            scan.booleans += 1;
            scan.keep(Number::bare(value), at, rows);
        } else if is_prose || !number::is_missing(text) {
            scan.last_unreadable = text;
            scan.reject(at, has_digits);
        }
    }

    /// The cell's number, if the column's rules account for any word after it.
    fn parse(&self, scan: &mut Scan<'a>, at: usize, text: &'a str) -> Option<Number<'a>> {
        let rules = scan.rules;
        let contradicts = |marks| matches!((marks, self.options.decimal), (Marks::Proves(a), Some(b)) if a != b);
        let read = |text| number::parse(text, rules.decimal).filter(|number| !contradicts(number.marks));
        let (digits, word) = number::split_word(text);
        if !rules.unit.is_empty()
            && let Some(factor) = units::factor(word, rules.unit)
        {
            let number = read(digits).filter(|number| number.unit.is_empty() && number.value.abs() < 1e200)?;
            if factor != 1.0 {
                scan.converted.add(at, 0.0);
            }
            return Some(Number { value: units::converted(number.value, factor), ..number });
        }
        let number = read(text)?;
        if number.unit.is_empty() {
            if !word.is_empty() && number.sign.is_empty() && units::is_known(word) {
                scan.see_word(word, number.dress & Dress::Multiplier.bit() == 0 && word != "b");
            }
            return Some(number);
        }
        scan.see_word(number.unit, true);
        let is_flag =
            rules.has_flags && number::may_be_flag(number.unit) && (word.len() == 1 || !units::is_known(word));
        let dress = number.dress | if is_flag { Dress::Flag.bit() } else { 0 };
        (is_flag || number.unit == rules.unit).then_some(Number { dress, ..number })
    }

    fn rescan(&self, scan: &mut Scan<'a>, rules: Rules<'a>) {
        *scan = Scan { column: scan.column, rules, ..Scan::default() };
        (0..self.rows.len()).for_each(|at| self.scan_cell(scan, at));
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
            let signs = decimal::Signs::weigh(self.frame, self.rows, scan, mark);
            let Some(decimal) = proven.or(signs.verdict()).or(hint) else {
                let example = self.describe(scan, unsure.first);
                let message =
                    format!("{example} may be a decimal or a number of thousands. Set `decimal` to \".\" or \",\".");
                // Semicolons are the delimiter where the comma is the decimal mark.
                return Err(self.error("ambiguous-number", message, scan, unsure.first).suggesting("decimal", ","));
            };
            if scan.unsure[decimal.other() as usize].count > 0 {
                self.rescan(scan, Rules { decimal: Some(decimal), ..scan.rules });
            }
            let is_sure = decimal == Decimal::Point && signs.is_plain_csv();
            if majority(scan.proofs).is_none() && !is_sure {
                scan.guessed_decimal = proven.is_none().then_some(decimal);
                let reading =
                    || format!("{} was read as {}.", self.describe(scan, unsure.first), scan.values[unsure.first]);
                guess.get_or_insert_with(reading);
            }
        }
        let commas =
            (in_file[Decimal::Comma as usize] > 0).then(|| "Commas in numbers were read as decimal marks.".to_owned());
        if let Some(reading) = guess.or(commas) {
            notes.push(Note::new("decimal", format!("{reading} If that is wrong, set `decimal`.")));
        }
        Ok(())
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
        for scan in scans.iter().filter(|scan| scan.converted.count > 0).take(3) {
            let what = if scan.rules.has_durations {
                "Durations were read as hours"
            } else {
                "Units were converted to the commonest"
            };
            let (at, unit) = (scan.converted.first, self.unit(scan));
            notes.push(Note::new(
                "number-format",
                format!("{what}: {} is {} {unit}.", self.describe(scan, at), scan.values[at]),
            ));
        }
        let mixed = self.names(scans, |scan| !scan.signs[1].is_empty());
        note_about(
            notes,
            "number-format",
            "Different currencies or signs were read alike, with no conversion, in",
            &mixed,
        );
        let may_mean_zero = |scan: &Scan| self.options.dash.is_none() && scan.dashes > 0 && !scan.values.contains(&0.0);
        let what = "A dash (-) was read as missing, but may mean zero (see `dash`) in columns that have no 0";
        note_about(notes, "possible-zero", what, &self.names(scans, may_mean_zero));
        let with_unit = self.names(scans, |scan| !scan.rules.unit.is_empty());
        note_about(notes, "number-format", "The unit after each number became that of the column in", &with_unit);
        let with_booleans = self.names(scans, |scan| scan.booleans > 0);
        note_about(notes, "number-format", "True and yes were read as 1, and false and no as 0, in", &with_booleans);
    }
}

fn majority([point, comma]: [usize; 2]) -> Option<Decimal> {
    (point != comma).then_some(if point > comma { Decimal::Point } else { Decimal::Comma })
}
