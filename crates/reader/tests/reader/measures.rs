//! Which columns become series.

use crate::support::*;

fn day(at: usize) -> String {
    hours_on(at as f64 * 24.0)[..10].into()
}

fn beside(name: &str, cell: impl Fn(usize) -> usize) -> String {
    lines(&format!("date,y,{name}"), 0..30, |at| format!("{},{},{}", day(at), at % 7, cell(at)))
}

#[test]
fn numbers_that_only_name_things_are_left_out_until_listed() {
    for (name, first, step) in [
        ("Lfd. Nr.", 17, 1),
        ("#", 5, 1),
        ("customerId", 40, 3),
        ("Postal Code", 10_115, 11),
        ("phone", 2_125_557_818, 101),
        ("Kohde", 640_000_000_000_000_017, 0),
        ("Mittari", 7_001_234, 0),
        ("ship date", 20_240_201, 0),
    ] {
        let file = beside(name, |at| first + at * step);
        assert_eq!(names(&read(&file).noting("dropped-columns", name)), ["y"]);
        assert_eq!(names(&read_with(&file, &format!(r#""valueColumns": ["{name}"]"#))), [name]);
    }
}

#[test]
fn ids_stay_ids_when_their_digits_are_grouped() {
    for mark in [".", ",", " "] {
        let file = lines("date;postcode;y", 0..30, |at| format!("{};10{mark}{};1,5", day(at), 115 + at));
        assert_eq!(names(&read(file)), ["y"]);
    }
}

#[test]
fn measures_with_names_or_digits_like_those_are_kept() {
    for (name, first, step) in [
        ("Number of orders", 17, 1),
        ("sunspot number", 40, 3),
        ("phone", 120, 7),
        ("mobile", 41_234_567, 1_013),
        ("zip 10115", 310_001, 7),
        ("paid", 15, 2),
        ("population", 1_234_567_891, 10_007),
        ("capacity", 2_500_000, 0),
        ("year to date", 45_000, 9),
    ] {
        assert_eq!(names(&read(beside(name, |at| first + at * step))), ["y", name]);
    }
    let states = lines("date,IA,ID,IL,IN", 0..30, |at| format!("{},1,{},3,4", day(at), at * 3));
    assert_eq!(names(&read(states)), ["IA", "ID", "IL", "IN"]);
}

#[test]
fn an_id_that_comes_back_names_a_series_whatever_it_is_called() {
    let file = lines("date,transformer_id,load", 0..1_200, |at| format!("{},{},{}", day(at / 120), at % 120, at % 11));
    assert_eq!(read(file).table.columns.len(), 120);
}

#[test]
fn a_space_that_does_not_break_is_a_space() {
    let shop = |at: usize| ["North side", "Old town", "North\u{A0}side", "Old  town"][at % 4];
    let file = lines("shop,date,y", 0..12, |at| format!("{},{},{at}", shop(at), day(at / 2)));
    assert_eq!(values(&read(file), "North side"), [0.0, 2.0, 4.0, 6.0, 8.0, 10.0]);
}

#[test]
fn a_listed_column_of_words_becomes_one_for_each() {
    let file = lines("date,campaign,sales", 0..6, |at| {
        format!("{},{},{at}", day(at), ["", "tv", "TV", "email", "none", "tv"][at])
    });
    assert_eq!((names(&read(&file)), read(&file).categories[0].count), (vec!["sales"], 2));
    let parsed = read_with(&file, r#""valueColumns": ["sales", "campaign"]"#);
    assert_eq!(names(&parsed), ["sales", "campaign: tv", "campaign: email"]);
    assert_eq!(values(&parsed, "campaign: tv"), [0.0, 1.0, 1.0, 0.0, 0.0, 1.0]);
    assert_eq!(parsed.details[2].header.as_deref(), Some("campaign"));
    let remarks = lines("date,remark,y", 0..200, |at| format!("{},remark {at}x,1", day(at)));
    refusal(remarks, r#""valueColumns": ["y", "remark"]"#, "invalid-option");
}
