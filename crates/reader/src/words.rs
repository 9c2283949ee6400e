//! The words that dates and column names are made of, in the commonest languages. Lists are in `folded` form.
//!
//! Here and elsewhere in the reader, small functions with many callers are kept out of line, for the download's sake.

use super::time::stamp::Offset;

const MONTHS: [&str; 14] = [
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "janner feber marts april maj juni juli augusti september oktober november desember",
    "styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia wrzesnia pazdziernika listopada grudnia",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    "- - mrz - - - - - - - - -",
    "- - mrt - - - - - - - - -",
];

const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag \
    freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles jueves viernes \
    sabado domingo lunedi martedi mercoledi giovedi venerdi sabato domenica maandag dinsdag woensdag donderdag vrijdag \
    zaterdag zondag segunda terca quarta quinta sexta feira";

pub(crate) const DATE: &str = "date datetime timestamp timestamps time ds dt ts datum zeit zeitstempel zeitpunkt zeitraum fecha data \
    dato datetimeutc timeperiod refdate yearmonth period periode periodo epoch unixtime tarih дата время 日付 日期 时间 日時 \
    年月 날짜";
pub(crate) const YEAR: &str =
    "year yr yyyy yy fy jahr annee an ano anno jaar ar rok год 年 年度 geschaftsjahr wirtschaftsjahr boekjaar";
pub(crate) const QUARTER: &str = "quarter qtr q quartal trimestre trim kwartaal kvartal kv квартал";
pub(crate) const MONTH: &str = "month mon mo mm mnth monat mois mes mese maand manad месяц 月";
pub(crate) const WEEK: &str = "week wk woche kw semaine semana settimana vecka uge uke неделя";
pub(crate) const DAY: &str = "day dy dd tag jour dia giorno dag день 日";
pub(crate) const DAY_OF_YEAR: &str = "doy dayofyear yday jday julianday";
pub(crate) const HOUR: &str = "hour hr hh he hourending hourofday stunde heure hora ora uur час 時";
pub(crate) const MINUTE: &str = "minute min mi mm mn minuto minuut 分";
pub(crate) const SECOND: &str = "second sec ss sekunde seconde segundo 秒";
pub(crate) const CLOCK: &str = "time hhmm hrmn clock uhrzeit zeit heure hora ora tijd tid время 時刻";
pub(crate) const DURATION: &str =
    "duration dauer duree duracion durata elapsed length hours worked wait spent avg average";
pub(crate) const ROW_NUMBER: &str = "index idx unnamed0 row record no nr id step obs instant";
pub(crate) const LABEL: &str = "id no code stn station latitude longitude lat lon elevation";
pub(crate) const ID: &str = "id series item sku product store shop site station sensor device meter machine host ticker \
    symbol code key name entity country region state city location variable metric indicator category group dept \
    department branch channel zone";

/// What adds up over rows.
pub(crate) const AMOUNT: &str = "amount amt sales sale revenue turnover income profit cost costs spend spent fee fees tax vat \
    tip tips fare freight shipping paid payment refund debit credit deposit withdrawal net gross quantity qty units \
    items pieces sold hours worked minutes clicks views visits betrag umsatz menge anzahl kosten netto brutto soll \
    haben montant quantite ventes importe monto cantidad ventas importo quantita quantidade vendas bedrag aantal \
    omzet belopp antal kwota ilosc сумма количество 金額 金额 売上 数量 금액 수량 매출";
/// What adds up, unless it is a running total.
pub(crate) const TOTAL: &str = "total sum summe gesamt totaal volume energy kwh consumption usage verbrauch rain 合計";
pub(crate) const PRICE: &str = "price preis prix precio prezzo preco prijs pris cena цена 価格 价格";
/// What does not add up.
pub(crate) const LEVEL: &str = "price preis prix precio prezzo preco prijs pris cena цена 価格 单价 単価 단가 unitcost costper \
    per each msrp rate ratio percent pct avg average mean median rating score stars age bid ask index level state \
    temp temperatur humidity pressure speed voltage power latency duration priority satisfaction";
pub(crate) const BALANCE: &str = "balance saldo solde kontostand bestand inventory onhand instock cumulative odometer \
    zahlerstand meterstand остаток 残高 余额 잔액";
pub(crate) const METER: &str = "meter reading counter register index stand compteur lectura";

const TOTALS: &str = "total totals subtotal sum summe gesamt gesamtergebnis insgesamt totaal totale totaux suma soma \
    average avg mean annual ytd итого всего 合計 合计 m13 q05 s03 a01";

#[inline(never)]
pub(crate) fn listed(list: &str, word: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|entry| entry.eq_ignore_ascii_case(word.as_bytes()))
}

/// Small letters without their accents, and digits; nothing else.
pub(crate) fn folded(text: &str) -> String {
    let plain = |c: char| match c {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ñ' | 'ń' => 'n',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        'ś' => 's',
        'ź' => 'z',
        'ａ'..='ｚ' => char::from(b'a' + (c as u32 - 'ａ' as u32) as u8),
        _ => c,
    };
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).map(plain).collect()
}

/// Whether a column's name is one of the words, apart from a remark in brackets. A fiscal year is a year.
#[inline(never)]
pub(crate) fn is_named(name: &str, list: &str) -> bool {
    let word = folded(name.split(['(', '[']).next().unwrap_or(name));
    let word = ["fiscal", "financial"].iter().find_map(|kind| word.strip_prefix(kind)).unwrap_or(&word);
    !word.is_empty() && listed(list, word)
}

/// A column's name, cut into folded words. `storeId` is two.
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub words: Vec<String>,
    pub joined: String,
}

impl<'a> Name<'a> {
    #[inline(never)]
    pub(crate) fn new(text: &'a str) -> Self {
        let mut spaced = String::new();
        for c in text.chars().take(100) {
            if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
                spaced.push(' ');
            }
            // The signs for "number".
            if matches!(c, '#' | '№') || (matches!(c, '°' | 'º') && spaced.ends_with(['n', 'N'])) {
                spaced.truncate(spaced.trim_end_matches(|last| c != '#' && matches!(last, 'n' | 'N')).len());
                spaced.push_str(" nro ");
            } else {
                spaced.push(c);
            }
        }
        let words: Vec<String> =
            spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(folded).collect();
        Self { text, joined: words.concat(), words }
    }

    pub(crate) fn is(&self, list: &str) -> bool {
        is_named(self.text, list)
    }

    #[inline(never)]
    pub(crate) fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| listed(list, word))
    }

    /// The longer words of the list also count within a compound, such as `UNITPRICE` or `Bestellnummer`.
    #[inline(never)]
    pub(crate) fn has_part(&self, list: &str) -> bool {
        let is_part = |entry: &str| {
            let is_at_an_end = |word: &String| word.starts_with(entry) || word.ends_with(entry);
            entry.len() >= 5 && (self.words.iter().any(is_at_an_end) || is_at_an_end(&self.joined))
        };
        self.has(list) || list.split(' ').any(is_part)
    }
}

/// Whether any word of a name is listed.
#[inline(never)]
pub(crate) fn mentions(name: &str, list: &str) -> bool {
    Name::new(name).has(list)
}

#[inline(never)]
pub(crate) fn names_time(name: &str) -> bool {
    [DATE, YEAR, QUARTER, MONTH, WEEK, DAY, HOUR].iter().any(|list| is_named(name, list))
}

pub(crate) fn mentions_time(name: &str) -> bool {
    [DATE, YEAR, QUARTER, MONTH, WEEK, DAY, "yyyymm yyyymmdd"].iter().any(|list| mentions(name, list))
}

/// Whether numbers under this name may be dates. A "year to date" is an amount.
pub(crate) fn may_name_dates(name: &Name) -> bool {
    name.has("date datetime datum fecha timestamp epoch created") && !name.has("to")
}

pub(crate) fn mentions_total(label: &str) -> bool {
    mentions(label, TOTALS)
}

pub(crate) fn is_total(label: &str) -> bool {
    is_named(label, TOTALS) || is_named(label, "grandtotal totalgeneral")
}

/// The month, from 0, that a folded word names or abbreviates.
pub(crate) fn month(word: &str) -> Option<i64> {
    word.chars().nth(2)?;
    MONTHS.iter().find_map(|names| names.split(' ').position(|name| name.starts_with(word))).map(|at| at as i64)
}

pub(crate) fn is_weekday(word: &str) -> bool {
    word.len() >= 2 && WEEKDAYS.split(' ').any(|name| name.starts_with(word))
}

/// Abbreviations that several zones use, with their minutes ahead of UTC, the likeliest first.
pub(crate) const SHARED_ZONES: [(&str, &[i16]); 8] = [
    ("cst", &[-360, 480, -300, 570]),
    ("cdt", &[-300, -240, 540, 630]),
    ("ist", &[330, 60, 120]),
    ("pst", &[-480, 480]),
    ("bst", &[60, 360]),
    ("est", &[-300, 600]),
    ("edt", &[-240, 660]),
    ("mst", &[-420, 480]),
];

pub(crate) fn zone_offset(word: &str) -> Option<Offset> {
    let hours = match word {
        "z" | "utc" | "gmt" | "ut" | "wet" => 0,
        "cet" | "mez" | "west" => 1,
        "cest" | "mesz" | "eet" => 2,
        "eest" | "msk" => 3,
        "hkt" | "sgt" | "awst" => 8,
        "jst" | "kst" => 9,
        "aest" => 10,
        "aedt" => 11,
        "nzst" => 12,
        "nzdt" => 13,
        "mdt" => -6,
        "pdt" => -7,
        _ => return SHARED_ZONES.iter().position(|zone| zone.0 == word).map(|at| Offset::Shared(at as u8)),
    };
    Some(Offset::Minutes(hours * 60))
}
