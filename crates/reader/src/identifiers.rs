//! Tells numbers that only name something, such as order numbers and postcodes, from numbers that measure.

use super::census::sample;
use super::frame::Frame;
use super::grid::{Cell, Kind};
use super::number::{self, Marks};
use super::options::TimeFormat;
use super::time::numeric;
use super::time::stamp::Stamp;
use super::words::{self, Name, listed};
use scoregrad_table::infer::distinct;

/// The last word of a name, or in some languages the first, that makes it an id.
const ID_ENDINGS: &str = "id uuid guid code codigo codice kod key ref reference sku ean gtin upc isbn iban mpan mprn";
/// These may also mean a count: "passenger number".
const NUMBER_ENDINGS: &str = "no nr nbr num number nummer numero nro sn seq 番号 编号 번호 номер";
const POSTCODES: &str = "postcode postal zip zipcode plz postleitzahl postnummer postinumero cep pincode 郵便番号 邮编";
const PHONES: &str = "phone telephone tel telefon telefono telefoon fax телефон 電話 电话";
const EVENTS: &str = "order invoice transaction trans txn tx receipt ticket payment booking reservation trip ride \
    incident case claim call event sale bill purchase bestell auftrag rechnung beleg commande facture pedido factura \
    ordine fattura bestelling factuur заказ 注文 订单 주문";
const THINGS: &str = "customer client user member account employee vendor supplier product item article store shop \
    branch meter device sensor station site location line row card serial session kunde artikel cliente";
/// These say when, where or which kind, and neither their sum nor their mean says anything.
const CODES: &str = "lat latitude lon lng long longitude year quarter month weekday dow dayofweek yearmonth type \
    status category class mode method last4";

#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    Name,
    Digits,
}

/// Those of the `columns` that are not measures. In a list of events far more are, and `is_list` is slow to ask.
pub(crate) fn find(frame: &Frame, columns: &[usize], is_list: &dyn Fn() -> bool) -> Vec<usize> {
    // Where the names are those of states or countries, ID and NO are Idaho and Norway.
    let is_code = |name: &&String| name.len() <= 3 && name.bytes().all(|byte| byte.is_ascii_uppercase());
    let has_codes = frame.names.iter().filter(is_code).count() > 3;
    let judge = |&column: &usize| {
        let numbers = Numbers::of(frame, column).filter(|_| !(has_codes && is_code(&&frame.names[column])))?;
        let name = Name::new(&frame.names[column]);
        // pandas and R write their row labels first, with no name. Sorting and filtering leave them in any order.
        let is_index = (frame.unnamed[column] && column == 0 && frame.header.is_some())
            || name.joined.starts_with("unnamed0")
            || name.text == "level_0";
        let is_time = |other: usize| frame.census.kind(other) == Kind::Time || words::names_time(&frame.names[other]);
        let as_index = || {
            (is_index && numbers.are_whole && (column + 1..frame.names.len()).any(is_time)).then_some(Evidence::Digits)
        };
        let as_dates = || spells_dates(frame, column).then_some(Evidence::Digits);
        let evidence = numbers
            .in_any_table(&name)
            .or_else(as_index)
            .or_else(as_dates)
            .or_else(|| numbers.in_list(&name).filter(|_| is_list()))?;
        Some((column, evidence))
    };
    let numeric: Vec<usize> =
        columns.iter().copied().filter(|&column| frame.census.kind(column) == Kind::Number).collect();
    let mut found: Vec<(usize, Evidence)> = numeric.iter().filter_map(judge).collect();
    // A file was made for some of its numbers, so their digits alone do not rule out the last of them.
    if found.len() == numeric.len() {
        found.retain(|(_, evidence)| *evidence == Evidence::Name);
    }
    found.into_iter().map(|(column, _)| column).collect()
}

/// Many different amounts will not all read like `20240131` by chance.
fn spells_dates(frame: &Frame, column: usize) -> bool {
    let date = |row: usize| {
        let digits = frame.grid.cell(row, column).whole_number().filter(|it| (19_000_101..21_000_101).contains(it))?;
        Stamp::of_date(digits / 10_000, digits / 100 % 100, digits % 100).map(|stamp| stamp.time)
    };
    let rows = sample(frame.body.clone(), 50);
    let dates: Vec<i64> = rows.clone().filter_map(date).collect();
    dates.len() * 10 >= rows.count() * 9 && distinct(dates.into_iter()).len() > 10
}

/// Whether the column numbers orders, tickets or the like, which makes the table a list of them.
pub(crate) fn numbers_events(frame: &Frame, column: usize, rows: &[u32], times: &[i64]) -> bool {
    let name = Name::new(&frame.names[column]);
    if !name.is(EVENTS) && !(name.has_part(EVENTS) && (names_id(&name) || names_number(&name))) {
        return false;
    }
    let holds_ids = match frame.census.kind(column) {
        Kind::Text => frame.mostly(column, |cell| cell.label().contains(|c: char| c.is_ascii_digit())),
        Kind::Number if names_id(&name) => true,
        Kind::Number => Numbers::of(frame, column)
            .is_some_and(|numbers| if name.is(EVENTS) { numbers.count_rows() } else { numbers.are_serial() }),
        _ => false,
    };
    // An order has its moment, while the id of a series comes back at every step.
    let id = |at: usize| frame.grid.bytes(rows[at] as usize, column);
    let is_brief = |&at: &usize| {
        let own_times = distinct((0..rows.len()).filter(|&other| id(other) == id(at)).map(|other| times[other]));
        !id(at).is_empty() && own_times.len() <= (rows.len() / 30).clamp(1, 4)
    };
    let tried = sample(0..rows.len(), 5);
    holds_ids && tried.clone().filter(is_brief).count() * 2 > tried.count()
}

#[inline(never)]
fn ends_with(name: &Name, endings: &str) -> bool {
    let Some(last) = name.words.last().filter(|_| !name.has("of per by")) else { return false };
    let joins = |ending: &str| {
        last.strip_suffix(ending)
            .is_some_and(|stem| ending.len() > 3 || ending == "nr" || listed(EVENTS, stem) || listed(THINGS, stem))
    };
    listed(endings, last) || endings.split(' ').any(joins)
}

fn names_id(name: &Name) -> bool {
    ends_with(name, ID_ENDINGS) || (name.words.len() > 1 && listed("id codigo codice cod", &name.words[0]))
}

/// "Numero de pedido" is an order's number, and "numero de pedidos" a count.
fn names_number(name: &Name) -> bool {
    let leads = |word: &String| listed("numero nro номер", word);
    ends_with(name, NUMBER_ENDINGS)
        || (name.words.first().is_some_and(leads) && !name.joined.ends_with('s') && !name.has("of"))
}

/// A spreadsheet may have grouped an id's digits, as in 10.115.
#[inline(never)]
fn as_id(cell: Cell) -> Option<f64> {
    let Cell::Text(text) = cell else { return cell.plain_number() };
    let number = number::parse(text, None).filter(|number| number.dress == 0 && number.unit.is_empty())?;
    match number.marks {
        Marks::Unsure(mark) => number::parse(text, Some(mark.other())).map(|number| number.value),
        _ => Some(number.value),
    }
}

/// What a sample of a column's numbers looks like.
struct Numbers {
    values: Vec<f64>,
    are_whole: bool,
    /// The count of digits that nearly all have, or 0.
    width: usize,
    different: usize,
    /// The differences between some rows and the next.
    steps: Vec<f64>,
}

impl Numbers {
    fn of(frame: &Frame, column: usize) -> Option<Self> {
        let (grid, rows) = (frame.grid, sample(frame.body.clone(), 100));
        let number =
            |row: usize| Some(row).filter(|row| *row < frame.body.end).and_then(|row| as_id(grid.cell(row, column)));
        let values: Vec<f64> = rows.clone().filter_map(number).collect();
        let digits = |row: usize| Some(grid.cell(row, column).label()).filter(|_| number(row).is_some());
        let width = |text: String| {
            if text.bytes().skip(1).all(|byte| byte.is_ascii_digit()) {
                text.trim_start_matches(['+', '-']).len()
            } else {
                0
            }
        };
        let widths: Vec<usize> = rows.clone().filter_map(digits).map(width).collect();
        let middle = *widths.get(widths.len() / 2)?;
        let is_even = widths.iter().filter(|&&width| width == middle).count() * 10 >= widths.len() * 9;
        let are_whole = values.iter().all(|value| value.fract() == 0.0 && *value >= -1.0);
        Some(Self {
            are_whole,
            width: if is_even && are_whole { middle } else { 0 },
            different: distinct(values.iter().map(|value| value.to_bits() as i64)).len(),
            steps: rows.filter_map(|row| Some(number(row + 1)? - number(row)?)).collect(),
            values,
        })
    }

    #[inline(never)]
    fn mostly_step(&self, test: fn(f64) -> bool) -> bool {
        let share = |sign: f64| self.steps.iter().filter(|&&step| test(sign * step)).count() * 10;
        self.different > 2 && share(1.0).max(share(-1.0)) >= self.steps.len().max(2) * 9
    }

    fn are_at_least(&self, least: f64) -> bool {
        self.values.iter().all(|&value| value >= least)
    }

    fn count_rows(&self) -> bool {
        self.mostly_step(|step| step == 0.0 || step == 1.0)
    }

    fn are_serial(&self) -> bool {
        self.are_whole && (self.mostly_step(|step| step >= 0.0) || (self.width >= 5 && self.different > 2))
    }

    /// Large amounts are mostly round, and ids are not.
    fn are_long(&self, digits: usize) -> bool {
        let round = self.values.iter().filter(|&&value| value < 1e15 && value % 10.0 == 0.0).count();
        self.width >= digits && self.values.len() >= 10 && (round * 2 < self.values.len() || self.width >= 12)
    }

    fn in_any_table(&self, name: &Name) -> Option<Evidence> {
        let is_date = || {
            let notation = numeric::choose(&self.values, "", None).filter(|_| words::may_name_dates(name));
            notation.is_some_and(|notation| notation.format != TimeFormat::Year)
        };
        let is_counter = names_number(name) || name.is(words::ROW_NUMBER);
        let is_named = names_id(name)
            || ends_with(name, POSTCODES)
            || (ends_with(name, PHONES) && self.are_at_least(1e8))
            || (is_counter && self.values.len() > 2 && self.count_rows() && self.different > 5)
            || (names_number(name) && self.values.len() > 2 && self.different == 1);
        if (self.are_whole && is_named) || is_date() {
            return Some(Evidence::Name);
        }
        let is_repeated = self.are_long(10) && self.different * 5 <= self.values.len();
        let is_fixed = self.are_long(6) && self.different == 1;
        ((is_repeated || is_fixed) && !names_measure(name)).then_some(Evidence::Digits)
    }

    fn in_list(&self, name: &Name) -> Option<Evidence> {
        let is_event = name.is(EVENTS) && self.are_serial() && !name.has(words::AMOUNT);
        let is_phone = (name.has_part(PHONES) || name.has("mobile cell handy")) && self.are_at_least(1e6);
        let is_thing = name.is(THINGS) && !name.is("meter sensor");
        let is_date_part = [words::WEEK, words::DAY, words::HOUR].iter().any(|list| name.is(list));
        let is_code =
            ends_with(name, CODES) && (self.are_whole || name.has_part("lat latitude lon lng long longitude"));
        if (self.are_whole && (names_number(name) || is_event || is_phone || is_thing || is_date_part))
            || is_code
            || name.is(CODES)
        {
            return Some(Evidence::Name);
        }
        let is_serial = self.are_whole && self.values.len() >= 10 && self.different > 5 && self.count_rows();
        ((is_serial || self.are_long(5)) && !names_measure(name)).then_some(Evidence::Digits)
    }
}

fn names_measure(name: &Name) -> bool {
    [words::AMOUNT, words::TOTAL, words::LEVEL, words::BALANCE, words::METER, "value wert"]
        .iter()
        .any(|list| name.has_part(list))
}
