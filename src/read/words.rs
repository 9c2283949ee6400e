//! The words that dates and column names are made of, in the commonest languages. Lists are in `folded` form.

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

pub const DATE: &str = "date datetime timestamp time ds dt ts datum zeit zeitstempel zeitpunkt zeitraum fecha data \
    dato datetimeutc timeperiod refdate yearmonth period periode periodo epoch unixtime tarih дата время 日付 日期 时间 日時 \
    年月 날짜";
pub const YEAR: &str = "year yr yyyy yy fy jahr annee an ano anno jaar ar rok год 年";
pub const QUARTER: &str = "quarter qtr q quartal trimestre trim kwartaal kvartal kv квартал";
pub const MONTH: &str = "month mon mo mm mnth monat mois mes mese maand manad месяц 月";
pub const WEEK: &str = "week wk woche kw semaine semana settimana vecka uge uke неделя";
pub const DAY: &str = "day dy dd tag jour dia giorno dag день 日";
pub const DAY_OF_YEAR: &str = "doy dayofyear yday jday julianday";
pub const HOUR: &str = "hour hr hh he hourending hourofday stunde heure hora ora uur час 時";
pub const MINUTE: &str = "minute min mi mm mn minuto minuut 分";
pub const SECOND: &str = "second sec ss sekunde seconde segundo 秒";
pub const CLOCK: &str = "time hhmm hrmn clock uhrzeit zeit heure hora ora tijd tid время 時刻";
pub const ROW_NUMBER: &str = "index idx unnamed0 row record no nr id step obs instant";
pub const LABEL: &str = "id no code stn station latitude longitude lat lon elevation";
pub const ID: &str = "id series item sku product store shop site station sensor device meter machine host ticker \
    symbol code key name entity country region state city location variable metric indicator category group dept \
    department branch channel zone";

const TOTALS: &str = "total totals subtotal sum summe gesamt gesamtergebnis insgesamt totaal totale totaux suma soma \
    average avg mean annual ytd итого всего 合計 合计 m13 q05 s03 a01";

pub fn listed(list: &str, word: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|entry| entry.eq_ignore_ascii_case(word.as_bytes()))
}

/// Small letters without their accents, and digits; nothing else.
pub fn folded(text: &str) -> String {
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
        _ => c,
    };
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).map(plain).collect()
}

/// Whether a column's name is one of the words, apart from a remark in brackets.
pub fn is_named(name: &str, list: &str) -> bool {
    let word = folded(name.split(['(', '[']).next().unwrap_or(name));
    !word.is_empty() && listed(list, &word)
}

/// Whether any word of a name is listed. `storeId` is two words.
pub fn mentions(name: &str, list: &str) -> bool {
    let mut spaced = String::new();
    for c in name.chars().take(100) {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced.split(|c: char| !c.is_alphanumeric()).any(|word| is_named(word, list))
}

pub fn names_time(name: &str) -> bool {
    [DATE, YEAR, QUARTER, MONTH, WEEK, DAY, HOUR].iter().any(|list| is_named(name, list))
}

pub fn mentions_time(name: &str) -> bool {
    [DATE, YEAR, QUARTER, MONTH, WEEK, DAY, "yyyymm yyyymmdd"].iter().any(|list| mentions(name, list))
}

pub fn mentions_total(label: &str) -> bool {
    mentions(label, TOTALS)
}

pub fn is_total(label: &str) -> bool {
    is_named(label, TOTALS) || is_named(label, "grandtotal totalgeneral")
}

/// The month, from 0, that a folded word names or abbreviates.
pub fn month(word: &str) -> Option<i64> {
    word.chars().nth(2)?;
    MONTHS.iter().find_map(|names| names.split(' ').position(|name| name.starts_with(word))).map(|at| at as i64)
}

pub fn is_weekday(word: &str) -> bool {
    word.len() >= 2 && WEEKDAYS.split(' ').any(|name| name.starts_with(word))
}

/// Minutes ahead of UTC.
pub fn zone_offset(word: &str) -> Option<i16> {
    let hours = match word {
        "z" | "utc" | "gmt" | "ut" | "wet" => 0,
        "cet" | "mez" | "bst" | "west" => 1,
        "cest" | "mesz" | "eet" => 2,
        "eest" | "msk" => 3,
        "ist" => return Some(330),
        "hkt" | "sgt" | "awst" => 8,
        "jst" | "kst" => 9,
        "aest" => 10,
        "aedt" => 11,
        "nzst" => 12,
        "nzdt" => 13,
        "edt" => -4,
        "est" | "cdt" => -5,
        "cst" | "mdt" => -6,
        "mst" | "pdt" => -7,
        "pst" => -8,
        _ => return None,
    };
    Some(hours * 60)
}
