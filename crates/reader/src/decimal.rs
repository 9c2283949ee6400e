//! Weighs what a file shows of its customs, where no cell tells whether `1,234` is a little over one or over a thousand.

use super::census::sample;
use super::frame::Frame;
use super::grid::Kind;
use super::options::Decimal;
use super::scan::Scan;
use super::words::{self, Name, listed};

const COMMA_CURRENCIES: &str = "€ EUR R$ BRL kr SEK NOK DKK zł PLN Kč CZK Ft HUF ₽ RUB ₺ TRY Rp IDR ₫ VND";
const POINT_CURRENCIES: &str = "$ US$ USD £ GBP ¥ ￥ JPY CNY ₹ INR ₩ KRW AUD";
/// Common in the headers of countries that write a decimal comma.
const COMMA_WORDS: &str = "datum fecha dato tarih дата zeit monat jahr mois annee maand jaar mese giorno preis prix \
    precio prezzo preco prijs umsatz betrag menge anzahl ventes montant ventas importe vendas importo omzet bedrag aantal";
/// Never written to three decimal places. English `sales` may be, in millions.
const COUNTS: &str = "count quantity qty units visits visitors views orders anzahl menge besucher aantal cantidad \
    umsatz betrag ventes ventas vendas omzet";

/// Points for the comma as the decimal mark, and for the point.
pub(crate) struct Signs {
    comma: u8,
    point: u8,
    mark: Decimal,
    delimiter: Option<u8>,
}

impl Signs {
    /// `mark` is the one that the column's unsure cells have.
    pub(crate) fn weigh(frame: &Frame, rows: &[u32], scan: &Scan, mark: Decimal) -> Self {
        let mut signs = Self { comma: 0, point: 0, mark, delimiter: frame.grid.delimiter };
        match (signs.delimiter, mark) {
            (Some(b','), Decimal::Point) => signs.add(Decimal::Point, 3),
            (Some(b','), Decimal::Comma) => signs.add(Decimal::Point, 1),
            (Some(b';'), Decimal::Comma) => signs.add(Decimal::Comma, 2),
            _ => {}
        }
        // 987 beside 1.012 shows a count that crosses a thousand.
        if scan.bare.mean() < 1_000.0 && scan.bare.mean() > 10.0 * scan.unsure[mark as usize].mean() {
            signs.add(mark.other(), 20);
        }
        signs.weigh_dates(frame, rows);
        let example = frame.grid.cell(rows[scan.unsure[mark as usize].first] as usize, scan.column).label();
        let header = Name::new(&frame.names[scan.column]);
        // The Irish write €1,234, with no space.
        let is_english = example.strip_prefix('€').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        if listed(POINT_CURRENCIES, scan.signs[0]) {
            signs.add(Decimal::Point, 2);
        } else if listed(COMMA_CURRENCIES, scan.signs[0]) && !is_english {
            signs.add(Decimal::Comma, if example.ends_with(scan.signs[0]) { 4 } else { 2 });
        }
        if frame.names.iter().take(20).any(|name| words::mentions(name, COMMA_WORDS)) {
            signs.add(Decimal::Comma, 1);
        }
        // Things are counted in whole numbers, and only prices go to a tenth of a cent.
        let is_money = !scan.signs[0].is_empty() && scan.signs[0] != "%";
        if header.has_part(words::LEVEL) {
            signs.add(Decimal::Point, u8::from(mark == Decimal::Point));
        } else if header.has(COUNTS) || is_money {
            signs.add(mark.other(), 1);
        }
        signs
    }

    fn weigh_dates(&mut self, frame: &Frame, rows: &[u32]) {
        let Some(column) = frame.census.columns_of(Kind::Time).next() else { return };
        let dates = sample(0..rows.len(), 30).map(|at| frame.grid.cell(rows[at] as usize, column).label());
        let (mut has_points, mut is_month_first) = (false, false);
        for date in dates {
            let date = date.split(' ').next().unwrap_or("");
            has_points |= date.matches('.').count() == 2;
            is_month_first |= date.split('/').nth(1).and_then(|day| day.parse::<u8>().ok()) > Some(12);
        }
        self.add(Decimal::Comma, 2 * u8::from(has_points));
        self.add(Decimal::Point, 3 * u8::from(is_month_first));
    }

    fn add(&mut self, decimal: Decimal, points: u8) {
        *(if decimal == Decimal::Comma { &mut self.comma } else { &mut self.point }) += points;
    }

    /// A tie goes to the point. With semicolons and points there is no custom to fall back on.
    pub(crate) fn verdict(&self) -> Option<Decimal> {
        let is_open =
            (self.delimiter, self.mark) == (Some(b';'), Decimal::Point) && self.comma.abs_diff(self.point) < 2;
        (!is_open).then_some(if self.comma > self.point { Decimal::Comma } else { Decimal::Point })
    }

    /// `1.234` between commas, with nothing against it, needs no warning.
    pub(crate) fn is_plain_csv(&self) -> bool {
        (self.delimiter, self.mark) == (Some(b','), Decimal::Point) && self.comma == 0
    }
}
