//! The account of each column, and what an absent row stands for.

use scoregrad_reader::{Details, Parsed};
use serde_json::{Map, Value};

use crate::support::*;

fn day(at: usize) -> String {
    hours_on(24.0 * at as f64)[..10].into()
}

/// Whole numbers within a third of their mean, drawn afresh each day.
fn sold(at: usize, item: usize, mean: f64) -> f64 {
    (mean * (0.67 + 0.66 * scatter(at * 31 + item * 7_919))).round()
}

fn wide(header: &str, row: impl Fn(usize) -> Vec<f64>) -> String {
    let cells = |at: usize| row(at).iter().map(f64::to_string).collect::<Vec<_>>().join(",");
    lines(&format!("date,{header}"), 0..120, |at| format!("{},{}", day(at), cells(at)))
}

fn details<'a>(parsed: &'a Parsed, name: &str) -> &'a Details {
    &parsed.details[names(parsed).iter().position(|known| *known == name).unwrap()]
}

/// `measure way`, with `!` if it cannot be added to its like.
fn accounts(parsed: &Parsed) -> Vec<String> {
    let account =
        |it: &Details| format!("{} {}{}", it.measure, it.aggregate.code(), if it.additive { "" } else { "!" });
    parsed.details.iter().map(account).collect()
}

fn totals(parsed: &Parsed) -> Vec<String> {
    let found = names(parsed).into_iter().zip(&parsed.details).filter(|(_, it)| !it.total_of.is_empty());
    found.map(|(name, it)| format!("{name} = {}", it.total_of.join(" + "))).collect()
}

fn walk(at: usize) -> f64 {
    100.0 + (0..at).map(|step| scatter(step) - 0.5).sum::<f64>()
}

#[test]
fn an_item_is_not_judged_by_its_name() {
    let items = "Tea,Chicken stock,Rice,Price tag roll,Jam,Spirit level,Oats,Total cereal,Salt,Soap,Eggs,Powerade,Figs";
    let parsed = read(wide(items, |at| (0..13).map(|item| sold(at, item, 30.0)).collect()));
    assert_eq!((accounts(&parsed), totals(&parsed)), (vec!["value sum".to_owned(); 13], vec![]));
    let few = read(wide("Chicken stock,Price tag roll,United States", |at| {
        (0..3).map(|item| sold(at, item, 30.0)).collect()
    }));
    assert_eq!(accounts(&few), ["value sum"; 3]);
    let item = |at: usize| ["Stock", "Price", "Total"][at % 3];
    let long = read(lines("date,item,units", 0..90, |at| format!("{},{},{}", day(at / 3), item(at), sold(at, 0, 9.0))));
    assert_eq!((accounts(&long), totals(&long)), (vec!["units sum".to_owned(); 3], vec![]));
}

#[test]
fn a_measure_is_judged_by_its_values_and_its_own_header() {
    let running = |at: usize| (0..=at).map(|day| sold(day, 1, 9.0)).sum::<f64>();
    let header = "sales,visitors,Milk price,Stock used,Tea stock,headcount,Total cases,aa,bb";
    let parsed = read(wide(header, |at| {
        let (price, stock) = (sold(at, 2, 5.0), 200.0 - (at % 20 * 9) as f64);
        vec![
            sold(at, 0, 90.0),
            sold(at, 1, 400.0),
            price,
            sold(at, 3, 7.0),
            stock,
            41.0,
            running(at),
            walk(at),
            running(at) + 900.0,
        ]
    }));
    let expected = "sales sum,visitors sum,Milk price mean!,Stock used sum,Tea stock last,headcount mean,value last,aa mean!,value last";
    assert_eq!(accounts(&parsed).join(","), expected);
}

#[test]
fn readings_with_no_telling_header_are_averaged() {
    let degrees =
        |at: usize, room: usize| (150.0 + 60.0 * (at as f64 / 30.0).sin() + sold(at, room, 20.0)).round() / 10.0;
    assert_eq!(accounts(&read(wide("Hall,Attic", |at| vec![degrees(at, 0), degrees(at, 1)]))), ["value mean!"; 2]);
}

#[test]
fn the_order_of_the_rows_changes_no_account() {
    let file = lines("date,aa", (0..120).map(|at| at * 49 % 120), |at| format!("{},{}", day(at), walk(at)));
    assert_eq!(accounts(&read(file)), ["aa mean!"]);
}

#[test]
fn the_labels_of_a_variable_are_its_headers() {
    let row = |at: usize| format!("{},{},{}", day(at / 2), ["sales", "price"][at % 2], sold(at, 0, 50.0));
    assert_eq!(accounts(&read(lines("date,variable,value", 0..80, row))), ["sales sum", "price mean!"]);
}

#[test]
fn a_count_of_rows_and_a_budget_are_measures_of_their_own() {
    let till = lines("Date,Receipt,Sales", 0..200, |at| format!("{},R-{at},{}", day(at / 5), sold(at, 0, 9.0)));
    assert_eq!(accounts(&read_as_suggested(till, "").0), ["Sales sum", "count sum"]);
    let file = "Account,Jan 2023,Feb 2023,Mar 2023,TOTAL\nActual,,,,\nFood,1,5,3,9\nRooms,4,2,6,12\nBudget,,,,\nFood,2,2,3,7\nRooms,5,5,6,16";
    let parsed = read(file).noting("dropped-columns", "TOTAL");
    assert_eq!(names(&parsed), ["Food", "Rooms", "Food (2)", "Rooms (2)"]);
    assert_eq!(accounts(&parsed)[1..3], ["value (Actual) sum", "value (Budget) sum"]);
}

#[test]
fn totals_are_found_by_their_values() {
    let part = |at: usize, item: usize| sold(at, item, 5_000.0) / 100.0;
    let parsed = read(wide("Online sales,Visitors,Wholesale,Everything", |at| {
        // One day's total was typed wrongly.
        vec![part(at, 0), sold(at, 1, 70.0), part(at, 2), part(at, 0) + part(at, 2) + f64::from(at == 0)]
    }));
    assert_eq!(totals(&parsed), ["Everything = Online sales + Wholesale"]);
    assert_eq!(
        accounts(&parsed.noting("totals", "Everything")),
        ["sales sum", "Visitors sum", "sales sum", "sales sum"]
    );

    let nested = read(wide("UK,a,b,East,c,d,West", |at| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|item| part(at, item));
        vec![a + b + c + d, a, b, a + b, c, d, c + d]
    }));
    assert_eq!(totals(&nested), ["UK = a + b + c + d", "East = a + b", "West = c + d"]);
    let partly = read(wide("a,b,Total", |at| vec![part(at, 0), part(at, 1), part(at, 0) + part(at, 1) + part(at, 2)]));
    assert_eq!(totals(&partly), ["Total = a + b"]);
    let profit = read(wide("Revenue,Cost,Profit", |at| vec![part(at, 0) + part(at, 1), part(at, 0), part(at, 1)]));
    assert_eq!(totals(&profit), [""; 0]);
}

#[test]
fn a_total_over_one_id_is_found_among_the_others() {
    let row = |at: usize| {
        let (step, region, item) = (at / 6, at / 2 % 3, at % 2);
        let [north, south] = [0, 2].map(|region| sold(step, region + item, 50.0));
        format!(
            "{},{},{},{}",
            day(step),
            ["All", "N", "S"][region],
            ["tea", "jam"][item],
            [north + south, north, south][region]
        )
    };
    let parsed = read(lines("date,region,item,units", 0..240, row));
    assert_eq!(totals(&parsed), ["All / tea = N / tea + S / tea", "All / jam = N / jam + S / jam"]);
}

#[test]
fn ids_stay_as_written_and_keep_their_labels() {
    let row = |at: usize| {
        let (store, region) = [("007", "North"), ("101", "North"), ("205", "South")][at % 3];
        format!(
            "{},{store},{},{},{}",
            day(at / 3),
            if at == 2 { "" } else { region },
            ["sun", "rain"][at / 3 % 2],
            sold(at, 0, 9.0)
        )
    };
    let parsed = read(lines("date,store,region,weather,units", 0..60, row)).noting("dropped-columns", "weather");
    let keys =
        |name| details(&parsed, name).keys.iter().map(|(key, label)| format!("{key}={label}")).collect::<Vec<_>>();
    assert_eq!([keys("store 007"), keys("store 205")], [["store=007", "region=North"], ["store=205", "region=South"]]);
}

fn by_product(header: &str, is_listed: impl Fn(usize) -> bool) -> String {
    let rows = (0..240).filter(|at| at % 2 == 0 || is_listed(at / 2));
    lines(header, rows, |at| format!("{},{},{}", day(at / 2), ["a", "b"][at % 2], sold(at, 0, 20.0)))
}

#[test]
fn no_row_in_a_list_of_sales_is_a_zero() {
    let file = by_product("date,product,amount", |day| day % 5 == 1 || day % 11 == 3);
    for options in ["", r#""idColumns": ["product"], "frequency": "P1D", "aggregate": "sum""#] {
        let parsed = read_with(&file, options).noting("absent-rows", "the average of \"b\" would be 3.6 times as high");
        assert_eq!((values(&parsed, "b")[0], values(&parsed, "b")[119]), (0.0, 0.0));
    }
    assert_eq!(values(&read(by_product("date,product,units", |day| day != 9)), "b")[9], 0.0);
    let daily: f64 = values(&read(&file), "b")[..7].iter().sum();
    assert_eq!(values(&read_with(&file, r#""frequency": "P1W""#), "b")[0], daily);
    let query = lines("day,orders", (0..120).filter(|&at| at == 0 || scatter(at) < 0.7), |at| {
        format!("{},{}", day(at), sold(at, 0, 2.0))
    });
    assert!(values(&read(query), "orders").iter().all(|value| !value.is_nan()));
}

#[test]
fn no_row_is_missing_in_readings_and_in_busy_sales() {
    let is_missing = |file: String, name| values(&read(file), name).iter().any(|value| value.is_nan());
    for header in ["date,room,temperature", "date,meter,kWh", "date,product,stock"] {
        assert!(is_missing(by_product(header, |day| day % 3 != 1), "b"), "{header}");
    }
    assert!(is_missing(by_product("date,product,amount", |day| !(30..70).contains(&day)), "b"), "an outage");
    let sales = |keep: fn(&usize) -> bool, value: fn(usize) -> f64| {
        lines("date,sales", (0..120).filter(keep), |at| format!("{},{}", day(at), value(at)))
    };
    assert!(is_missing(sales(|at| at % 30 != 9, |at| sold(at, 0, 900.0)), "sales"), "holidays");
    assert!(is_missing(sales(|at| at % 7 != 6, |at| sold(at, 0, 2.0)), "sales"), "Sundays");
    assert!(is_missing(sales(|at| at % 4 != 1, |at| (at % 3) as f64), "sales"), "a file that writes its zeros");
}

#[test]
fn a_few_repeats_in_a_list_are_added_but_copies_are_not() {
    let file = by_product("date,product,amount", |day| day % 3 == 0);
    let first = values(&read(&file), "a")[0];
    assert_eq!(values(&read(format!("{file}2024-01-01,a,100\n")), "a")[0], first + 100.0);
    assert_eq!(values(&read(format!("{file}2024-01-01,a,{first}\n")), "a")[0], first);
}

/// Applies an answer as the package does.
fn answered(options: &mut Map<String, Value>, option: &str, value: &Value) {
    let Value::Array(entries) = value else { return drop(options.insert(option.into(), value.clone())) };
    let by_name = options.entry(option).or_insert(Map::new().into()).as_object_mut().unwrap();
    by_name.extend(entries.iter().map(|entry| (entry[0].as_str().unwrap().to_owned(), entry[1].clone())));
    by_name.retain(|_, value| !value.is_null());
}

#[test]
fn every_answer_can_be_chosen_and_its_question_stays() {
    let parts = |at: usize| [sold(at, 0, 50.0), sold(at, 1, 50.0)];
    let files = [
        wide("North,South,Sum,price", |at| vec![parts(at)[0], parts(at)[1], parts(at).iter().sum(), 4.5]),
        by_product("date,product,amount", |day| day % 3 == 0),
        "FY,Nov,Dec,Jan\nFY2023,1,5,3\nFY2024,4,2,6".into(),
        "date\tsales\n2024-01-01\t1,250\n2024-01-02\t1,350".into(),
    ];
    let mut asked = Vec::new();
    for file in files {
        for guess in read(&file).guesses {
            asked.push(guess.option);
            let mut options = Map::new();
            for (at, answer) in guess.answers.iter().enumerate().rev() {
                answered(&mut options, guess.option, &answer.value);
                let json = Value::Object(options.clone()).to_string();
                let again = read_with(&file, &json[1..json.len() - 1]).guesses;
                let same = again.iter().find(|other| other.question == guess.question).expect(&json);
                assert_eq!(same.answers.iter().position(|answer| answer.chosen), Some(at), "{json}");
            }
        }
    }
    let expected = "measures totals aggregate aggregate absent aggregate fiscalYearStart fiscalYearNamedBy absent aggregate decimal aggregate";
    assert_eq!(asked.join(" "), expected);
}

#[test]
fn corrections_are_applied_and_checked() {
    let file = wide("a,b,c", |at| (0..3).map(|item| sold(at, item, 50.0)).collect());
    let parsed =
        read_with(&file, r#""totals": {"c": ["a", "b"]}, "measures": {"b": "kg"}, "aggregate": {"kg": "max"}"#);
    assert_eq!(
        (totals(&parsed), accounts(&parsed).join(",")),
        (vec!["c = a + b".to_owned()], "value sum,kg max,value sum".to_owned())
    );
    for options in [r#""totals": {"c": ["z"]}"#, r#""measures": {"z": "kg"}"#] {
        assert_eq!(place(&refusal(&file, options, "invalid-option")).1, "z");
    }
    let priced = read_with("date,sales,price\n2024-01-01,3,5\n2024-01-02,3,5\n2024-01-04,2,5", r#""absent": "zero""#);
    assert!(priced.text().contains("2024-01-03 = 0 NaN"));
}

#[test]
fn what_a_server_holds_is_a_level_and_what_it_serves_an_amount() {
    let parsed = read(wide("disk_used_gb,cpu,queue_length,active users,p95_ms,requests,errors", |at| {
        [walk(at)].into_iter().chain((1..7).map(|item| sold(at, item, 40.0))).collect()
    }));
    let ways: Vec<&str> = parsed.details.iter().map(|it| it.aggregate.code()).collect();
    assert_eq!(ways, ["mean", "mean", "mean", "mean", "mean", "sum", "sum"]);
    assert_eq!(accounts(&parsed)[5..], ["requests sum", "errors sum"]);
}

#[test]
fn customers_who_only_grow_in_number_are_a_running_count() {
    let so_far = |at: usize| 900.0 + (0..at).map(|day| sold(day, 1, 9.0)).sum::<f64>();
    assert_eq!(accounts(&read(wide("customers", |at| vec![so_far(at)]))), ["customers last"]);
    assert_eq!(accounts(&read(wide("customers", |at| vec![sold(at, 0, 90.0)]))), ["customers sum"]);
}

#[test]
fn a_query_s_unnamed_sum_is_zero_on_days_with_no_row() {
    let days = (0..90).filter(|at| at % 3 != 1);
    let parsed = read(lines("day,sum", days, |at| format!("{},{}", day(at), sold(at, 0, 5_000.0) / 100.0)));
    assert_eq!(values(&parsed, "sum")[1], 0.0);
}

#[test]
fn a_label_that_is_typed_in_several_ways_stays_a_key() {
    let region = |at: usize| ["North", "Süd", "north.", "Su\u{308}d", "Ｎｏｒｔｈ", "SÜD"][at % 6];
    let row = |at: usize| format!("{},{},{},{}", day(at / 2), ["a", "b"][at % 2], region(at), sold(at, 0, 9.0));
    let parsed = read_with(lines("date,store,region,units", 0..60, row), r#""idColumns": ["store"]"#);
    assert_eq!(parsed.details.iter().map(|it| it.keys[1].1.as_str()).collect::<Vec<_>>(), ["North", "Süd"]);
}

#[test]
fn every_index_that_pandas_has_saved_is_left_out() {
    let row = |at: usize| format!("{at},{},{},{},{},{}", at % 9, 2 * at, 3 * at + 5, day(at), sold(at, 0, 9.0));
    assert_eq!(names(&read(lines(",level_0,Unnamed: 0.1,Unnamed: 0,date,sales", 0..30, row))), ["sales"]);
}

#[test]
fn a_store_s_number_is_a_key_though_its_town_names_the_series() {
    let row = |at: usize| format!("{},{},{},{}", day(at / 2), 101 + at % 2, ["Ely", "Rye"][at % 2], sold(at, 0, 9.0));
    let parsed = read(lines("date,store,town,units", 0..60, row));
    assert_eq!(details(&parsed, "Rye").keys[1], ("store".into(), "102".into()));
}

/// The number of sales on a day, which is often none.
fn seldom(at: usize, item: usize) -> f64 {
    (scatter(at * 17 + item * 7_919) * 6.0 - 3.0).max(0.0).ceil()
}

fn total(parsed: &Parsed, name: &str) -> f64 {
    values(parsed, name).iter().sum()
}

#[test]
fn a_pivot_table_s_blank_cells_are_zeros() {
    for price in [1.0, 19.99] {
        let cell = |at, item| {
            Some(seldom(at, item) * price).filter(|&sold| sold > 0.0).map_or(String::new(), |sold| format!("{sold:.2}"))
        };
        let down = lines("date,Tea,Rug,Mat", 0..90, |at| {
            format!("{},{},{},{}", day(at), sold(at, 0, 30.0), cell(at, 1), cell(at, 2))
        });
        let row = |label: &str, cell: &dyn Fn(usize) -> String| {
            (0..90).fold(label.to_owned(), |row, at| row + "," + &cell(at))
        };
        let across = [
            row("item", &day),
            row("Tea", &|at| sold(at, 0, 30.0).to_string()),
            row("Rug", &|at| cell(at, 1)),
            row("Mat", &|at| cell(at, 2)),
        ]
        .join("\n");
        for file in [down, across] {
            let parsed = read(&file).noting("absent-rows", "blank cells became 0. If they are unknown, set `absent`");
            assert!((total(&parsed, "Rug") - price * (0..90).map(|at| seldom(at, 1)).sum::<f64>()).abs() < 1e-6);
            let unknown = read_with(&file, r#""absent": "missing""#);
            assert!(total(&unknown, "Rug").is_nan());
            assert!([parsed, unknown].iter().all(|it| it.guesses[0].question == "Is a day with no value a zero?"));
        }
    }
}

#[test]
fn other_blank_cells_stay_missing() {
    let is_missing = |is_written: &dyn Fn(usize) -> bool, value: &dyn Fn(usize) -> f64| {
        let cell = |at: usize| if is_written(at) { value(at).to_string() } else { String::new() };
        total(&read(lines("date,a,b", 0..400, |at| format!("{},{},{}", day(at), sold(at, 0, 30.0), cell(at)))), "b")
            .is_nan()
    };
    assert!(is_missing(&|at| scatter(at) < 0.8, &|at| sold(at, 1, 900.0)), "busy sales");
    assert!(is_missing(&|at| scatter(at) < 0.5, &|at| seldom(at, 1)), "a file that writes its zeros");
    assert!(is_missing(&|at| at % 7 == 0, &|at| seldom(at, 1) + 1.0), "a weekly figure");
    assert!(is_missing(&|at| scatter(at) < 0.5, &|at| (50.0 + 30.0 * (at as f64 / 9.0).sin()).round()), "a gauge");
}

#[test]
fn sporadic_amounts_are_sales_whatever_their_header() {
    let rows = (0..360).filter(|&at| seldom(at / 3, at % 3) > 1.0);
    let row = |at: usize| format!("{},{},{:.2}", day(at / 3), ["a", "b", "c"][at % 3], 40.0 + 200.0 * scatter(at));
    assert!(total(&read(lines("dt,seller,gmv", rows, row)), "b") > 0.0);
}

#[test]
fn a_product_whose_rows_stop_sells_nothing_more() {
    assert_eq!(values(&read(by_product("date,product,units", |day| day < 100)), "b")[100..], [0.0; 20]);
    assert!(total(&read(by_product("date,room,reading", |day| day < 100)), "b").is_nan());
}

#[test]
fn days_that_are_only_planned_have_no_zeros() {
    let rows = (0..260).filter(|at| at % 2 == 0 || (at % 3 == 0 && *at < 240));
    let units = |at: usize| if at < 240 { sold(at, 0, 3.0).to_string() } else { String::new() };
    let row = |at: usize| format!("{},{},{},{}", day(at / 2), ["a", "b"][at % 2], units(at), sold(at, 1, 9.0));
    let parsed = read(lines("date,product,units,price", rows, row));
    let (past, planned) = values(&parsed, "b / units").split_at(120);
    assert!(
        past.iter().all(|units| *units >= 0.0) && planned.len() == 10 && planned.iter().all(|units| units.is_nan())
    );
}

#[test]
fn a_few_repeats_are_added_for_any_ids_but_not_in_readings() {
    let first = |header: &str| values(&read(format!("{}2024-01-01,a,100\n", by_product(header, |_| true))), "a")[0];
    let own = sold(0, 0, 20.0);
    assert_eq!([first("date,store,revenue"), first("date,room,temperature")], [own + 100.0, (own + 100.0) / 2.0]);
}

#[test]
fn a_total_s_parts_may_stand_anywhere_and_nothing_else_joins_them() {
    let file = |header: &str| {
        read(wide(header, |at| {
            let [a, other, b] = [0, 1, 2].map(|item| sold(at, item, 500.0));
            vec![a, other, b, a + b]
        }))
    };
    let regions = file("Kent,Wales,Essex,England");
    assert_eq!(
        (totals(&regions), accounts(&regions)),
        (vec!["England = Kent + Essex".into()], vec!["value sum".into(); 4])
    );
    assert_eq!(accounts(&file("Bar,Guests,Food,Total")), ["value sum", "Guests sum", "value sum", "value sum"]);
    assert_eq!(accounts(&file("Bar,Rooms,Food,Subtotal")), ["value sum"; 4]);
    let unrelated = wide("a,b,c,d,e,f,g,h,i,j,k,l", |at| (0..12).map(|item| seldom(at, item)).collect());
    assert_eq!(totals(&read(unrelated)), [""; 0]);
}

#[test]
fn a_whole_is_not_added_to_its_part_nor_one_version_to_another() {
    for header in [
        "Sales,Online sales",
        "sales,online sales",
        "Total,Online",
        "Sales,Sales LY",
        "Sales incl. VAT,Sales excl. VAT",
    ] {
        let parsed = read(wide(header, |at| vec![sold(at, 0, 500.0), sold(at, 1, 100.0)]));
        assert_ne!(parsed.details[0].measure, parsed.details[1].measure, "{header}");
    }
    let parts = read(wide("Sales A,Sales North", |at| vec![sold(at, 0, 500.0), sold(at, 1, 100.0)]));
    assert_eq!(accounts(&parts), ["sales sum"; 2]);
}

#[test]
fn a_statement_s_second_date_is_no_series_in_plain_digits_either() {
    let row = |at: usize| {
        let [booked, valued] = [at / 2, at / 2 + at % 3].map(|at| day(at).replace('-', ""));
        format!("{booked},{valued},-{}.25,CARD", at + 1)
    };
    let parsed = read_as_suggested(lines("", 0..80, row).trim(), "").0;
    assert_eq!((names(&parsed), parsed.times()[1].as_str()), (vec!["Column 3", "count"], "2024-01-02"));
    assert_eq!(values(&parsed, "Column 3")[1], -7.5);
}
