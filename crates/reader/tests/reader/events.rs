//! Lists of orders, payments, tickets and changes, and the suggestions that read them.

use scoregrad_reader::{Aggregate, Category};
use serde_json::json;

use crate::support::*;

/// Ten a day, between 8:00 and 18:00.
fn moment(at: usize) -> String {
    hours_on((at / 10 * 24 + 8 + at % 10) as f64 + scatter(at))
}

fn date(at: usize) -> String {
    moment(at)[..10].into()
}

const PRODUCTS: [&str; 3] = ["tea", "cake", "jam"];

fn orders(rows: impl IntoIterator<Item = usize>) -> String {
    lines("order id,created at,postcode,product,quantity,unit price,amount", rows, |at| {
        let (postcode, quantity) = (10_115 + at * 37 % 900, at % 2 + 1);
        format!("{},{},{postcode},{},{quantity},4,{}", 500 + at, moment(at), PRODUCTS[at % 10 % 3], quantity * 4)
    })
}

#[test]
fn orders_are_refused_with_the_options_that_read_them() {
    refusal(orders(0..300), "", "irregular-times");
    let (parsed, options) = read_as_suggested(orders(0..300), "");
    let ways = json!({"quantity": "sum", "unit price": "mean", "amount": "sum"});
    assert_eq!(options, json!({"frequency": "P1D", "aggregate": ways, "countColumn": "count"}));
    assert!(parsed.text().starts_with("P1D: quantity, unit price, amount, count | 2024-01-01 = 15 4 60 10 |"));
    assert_eq!((parsed.times().len(), parsed.details[1].combined_by), (30, Some(Aggregate::Mean)));
    assert_eq!(parsed.categories, [Category { name: "product".into(), count: 3 }]);
    parsed.noting("categories", "product").noting("dropped-columns", "\"order id\", \"postcode\"");
}

#[test]
fn the_old_advice_neither_averages_orders_nor_sums_their_numbers() {
    assert_eq!(values(&read_with(orders(0..300), r#""frequency": "P1D""#), "amount")[0], 60.0);
    let summed = read_with(orders(0..300), r#""frequency": "P1D", "aggregate": "sum""#);
    assert_eq!(names(&summed), ["quantity", "unit price", "amount"]);
}

#[test]
fn each_column_can_be_combined_its_own_way() {
    let parsed = read_with(orders(0..300), r#""frequency": "P1D", "aggregate": {"Quantity": "max", "amount": "min"}"#);
    assert!(parsed.text().contains("2024-01-01 = 2 4 4 |"));
    let error = refusal(orders(0..300), r#""frequency": "P1D", "aggregate": {"amuont": "sum"}"#, "invalid-option");
    assert_eq!(place(&error).1, "amuont");
}

#[test]
fn a_list_is_split_by_a_category() {
    let (parsed, _) = read_as_suggested(orders(0..300), r#""idColumns": ["product"], "valueColumns": ["amount"]"#);
    assert_eq!((values(&parsed, "tea / amount")[0], values(&parsed, "cake / count")[0]), (24.0, 3.0));
}

#[test]
fn a_quiet_day_is_zero_but_a_weekday_that_never_trades_stays_missing() {
    let file = orders((0..350).filter(|at| at / 10 % 7 != 6 && at / 10 != 2));
    let (parsed, _) = read_as_suggested(&file, "");
    assert_eq!(format!("{:?}", &values(&parsed, "count")[..8]), "[10.0, 10.0, 0.0, 10.0, 10.0, 10.0, NaN, 10.0]");
    assert!(values(&parsed, "unit price")[2].is_nan());
    parsed.noting("absent-rows", "closed");
    assert_eq!(values(&read_as_suggested(&file, r#""absent": "zero""#).0, "count")[6], 0.0);
    let (hourly, _) = read_as_suggested(&file, r#""frequency": "PT1H""#);
    let open_hours =
        |day: usize| values(&hourly, "amount")[day * 24..][..24].iter().filter(|sum| !sum.is_nan()).count();
    assert_eq!([0, 2, 6].map(open_hours), [10, 10, 0]);
}

#[test]
fn tickets_with_no_numbers_are_counted() {
    let file = lines("Ticket ID,Resolved,Created,Status", 0..200, |at| {
        format!("{},{},{},{}", 9_000 + at, moment(at + 13), moment(at), ["open", "done"][at % 2])
    });
    refusal(&file, "", "no-numeric-column");
    assert!(read_as_suggested(file, "").0.text().starts_with("P1D: count | 2024-01-01 = 10 |"));
    assert_eq!(values(&read_as_suggested(lines("time", 0..200, moment), "").0, "count"), [10.0; 20]);
}

#[test]
fn a_second_date_is_no_time_of_day() {
    for mark in ["-", "."] {
        let short = |at: usize| [&date(at)[8..], &date(at)[5..7], "24"].join(mark);
        let file = lines("order date,ship date,sales", 0..600, |at| {
            format!("{},{},{}", short(at), short(at + at % 4 * 10), at % 10)
        });
        refusal(&file, "", "duplicate-times");
        assert_eq!(values(&read_as_suggested(file, "").0, "sales"), [45.0; 60]);
    }
}

#[test]
fn equal_rows_in_a_list_are_separate_sales() {
    let file =
        lines("date,product,price", 0..200, |at| format!("{},{},{}", date(at), PRODUCTS[at % 10 % 3], at % 10 % 3 + 1));
    assert!(read_as_suggested(file, "").0.text().starts_with("P1D: price, count | 2024-01-01 = 19 10 |"));
}

#[test]
fn a_few_invoices_are_summed_by_the_week() {
    let file = lines("Invoice No,Date,Net", (0..210).filter(|day| day % 7 == day / 7 % 5), |day| {
        format!("INV-{day},{},5", date(day * 10))
    });
    assert_eq!(values(&read_as_suggested(file, "").0, "Net"), [5.0; 30]);
}

#[test]
fn a_statement_has_debits_credits_and_a_balance() {
    let row = |at: usize| format!("{},{},{}", date(at * 5), if at % 6 == 1 { ",9" } else { "2," }, 1_000 - at);
    let (parsed, _) = read_as_suggested(lines("Date,Debit,Credit,Balance", (0..60).rev(), row), "");
    assert!(parsed.text().contains("| 2024-01-01 = 2 9 999 2 | 2024-01-02 = 4 0 997 2 |"), "{}", parsed.text());
}

#[test]
fn without_telling_names_the_values_show_how_to_combine_them() {
    let row = |at: usize| {
        format!("{},{},{},{}", moment(at), 1_000 + at * 7, (at as f64 / 40.0).sin(), scatter(at + 999) * 50.0)
    };
    let (_, options) = read_as_suggested(lines("aika,lukema,lämpö,myynti", 0..300, row), "");
    assert_eq!(options["aggregate"], json!({"lukema": "last", "lämpö": "mean", "myynti": "sum"}));
}

#[test]
fn changes_of_several_sensors_stay_apart() {
    let row = |at: usize| {
        format!("{},{},{}", ["hall", "yard"][at % 2], 20 - at % 2 * 15, hours_on((at as f64 + scatter(at)) / 3.0))
    };
    let (parsed, options) = read_as_suggested(lines("entity_id,state,last_changed", 0..300, row), "");
    assert_eq!(options, json!({"frequency": "PT1H", "aggregate": {"state": "mean"}}));
    assert!(parsed.text().starts_with("PT1H: hall, yard | 2024-01-01 00:00 = 20 5 |"));
}

#[test]
fn a_label_that_tells_the_lines_of_an_order_apart_names_no_series() {
    let row = |at: usize| format!("{},{},3", ["paid", ""][at % 2], moment(at / 2));
    assert_eq!(values(&read_as_suggested(lines("status,created,total", 0..400, row), "").0, "total"), [60.0; 20]);
}

#[test]
fn a_total_that_each_line_of_an_order_repeats_counts_once() {
    let row = |at: usize| format!("{},{},{},1,{}", 700 + at / 2, moment(at / 2), at % 2 + 1, at / 2 % 10);
    let (parsed, _) = read_as_suggested(lines("Order No,Date,Line Total,Qty,Order Total", 0..400, row), "");
    assert!(parsed.noting("repeated-totals", "Order Total").text().contains("2024-01-01 = 30 20 45 20 |"));
}

#[test]
fn events_may_be_timed_in_seconds_since_1970() {
    let row = |at: usize| format!("x{at},5,{}", time(&moment(at)) / 1_000.0);
    assert_eq!(values(&read_as_suggested(lines("id,amount,created", 0..200, row), "").0, "amount"), [50.0; 20]);
}

#[test]
fn bursts_of_events_are_no_series_of_seconds() {
    let row = |at: usize| {
        format!("{},2", hours_on((at / 4 * 24) as f64 + scatter(at / 4) * 20.0 + (at % 4) as f64 / 3_600.0))
    };
    assert_eq!(values(&read_as_suggested(lines("time,amount", 0..1_600, row), "").0, "amount"), [8.0; 400]);
}

#[test]
fn every_guess_that_is_refused_has_a_suggestion() {
    let months = dated("date", &["01/01/2024", "02/01/2024", "03/01/2024"]);
    assert_eq!(read_as_suggested(months, "").1, json!({"dateOrder": "month-first"}));
    assert_eq!(read_as_suggested("date;y\n2024-01-01;1.234\n2024-01-02;2.345", "").1, json!({"decimal": ","}));
    let stray = dated("date", &["13.01.2024", "14.01.2024", "31.12.9999", "15.01.2024"]);
    let (parsed, options) = read_as_suggested(stray, r#""missing": ["x"]"#);
    assert_eq!((values(&parsed, "y"), options), (&[1.0, 2.0, 4.0][..], json!({"missing": ["x", "9999-12-31"]})));
}
