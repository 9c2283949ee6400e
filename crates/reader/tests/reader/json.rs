use crate::support::*;

#[test]
fn rows_are_found_in_every_common_shape() {
    for file in [
        r#"[{"date": "2024-01-01", "y": 1.5}, {"y": "2", "date": "2024-01-02", "note": null}]"#,
        "{\"date\": \"2024-01-01\", \"y\": 1.5}\n\n{\"date\": \"2024-01-02\", \"\\u0079\": 2, \"tags\": [1]}\n",
        r#"{"meta": {"page": 1}, "data": [{"date": "2024-01-01", "y": 1.5}, {"date": "2024-01-02", "y": 2}]}"#,
        r#"[["date", "y"], ["2024-01-01", 1.5], ["2024-01-02", 2]]"#,
        r#"{"columns": ["date", "y"], "rows": [["2024-01-01", 1.5], ["2024-01-02", 2]]}"#,
        r#"{"place": "here", "daily": {"time": ["2024-01-01", "2024-01-02"], "y": [1.5, 2]}}"#,
        r#"{"date": {"0": 1704067200000, "1": 1704153600000}, "y": {"1": 2, "0": 1.5}}"#,
        r#"{"2024-01-02": {"y": 2}, "2024-01-01": {"y": 1.5}}"#,
    ] {
        assert_eq!(read(file).text(), "P1D: y | 2024-01-01 = 1.5 | 2024-01-02 = 2", "{file}");
    }
}

#[test]
fn keys_keep_their_order_and_nested_ones_are_joined() {
    let file = r#"[{"z": 1, "day": "2024-01-01", "price": {"net": 2}}, {"day": "2024-01-02", "a": true}]"#;
    assert_eq!(read(file).text(), "P1D: z, price.net, a | 2024-01-01 = 1 2 NaN | 2024-01-02 = NaN NaN 1");
}

#[test]
fn faults_are_located() {
    assert_eq!(place(&refusal("{\"y\": 1}\n{\"y\": 2,}\n", "", "not-a-table")).0, 2);
    let file = r#"[{"date": "2024-01-31", "y": 1}, {"date": "2024-01-32", "y": 2}]"#;
    assert_eq!(place(&refusal(file, "", "invalid-time")), (2, "date", "2024-01-32"));
    refusal("[".repeat(10_000), "", "not-a-table");
}

#[test]
fn several_series_are_all_read() {
    let days = ["2024-01-01", "2024-01-02", "2024-01-03"];
    let list = |item: &dyn Fn(usize) -> String| format!("[{}]", [0, 1, 2].map(item).join(","));
    let (times, seconds) = (list(&|at| format!("{:?}", days[at])), |at: usize| 1_704_067_200 + 86_400 * at);
    let both = |series: &dyn Fn(&str, usize) -> String| format!("{},{}", series("north", 1), series("south", 5));
    let values = |first: usize| list(&|at| (first + at).to_string());
    let objects = |first: usize| list(&|at| format!(r#"{{"t": "{}", "v": {}}}"#, days[at], first + at));
    let pairs = |first: usize| list(&|at| format!(r#"[{}, "{}"]"#, seconds(at), first + at));
    let turned = |first: usize| list(&|at| format!("[{}, {}]", first + at, seconds(at)));
    for file in [
        format!(
            "[{}]",
            both(&|name, first| format!(r#"{{"color": "c{first}", "name": "{name}", "data": {}}}"#, objects(first)))
        ),
        format!(r#"{{"unit": "kg", {}}}"#, both(&|name, first| format!(r#""{name}": {}"#, pairs(first)))),
        format!(r#"{{"data": {{{}}}}}"#, both(&|name, first| format!(r#""{name}": {{"rows": {}}}"#, objects(first)))),
        format!(
            r#"{{"status": "success", "data": {{"resultType": "matrix", "result": [{}]}}}}"#,
            both(&|name, first| format!(
                r#"{{"metric": {{"__name__": "up", "job": "{name}"}}, "values": {}}}"#,
                pairs(first)
            ))
        ),
        format!("[{}]", both(&|name, first| format!(r#"{{"target": "{name}", "datapoints": {}}}"#, turned(first)))),
        format!("[{}]", both(&|name, first| format!(r#"{{"name": "{name}", "x": {times}, "y": {}}}"#, values(first)))),
        format!(
            r#"{{"labels": {times}, "datasets": [{}]}}"#,
            both(&|name, first| format!(r#"{{"label": "{name}", "data": {}}}"#, values(first)))
        ),
        format!(
            r#"{{"dates": {times}, "series": {{{}}}}}"#,
            both(&|name, first| format!(r#""{name}": {}"#, values(first)))
        ),
        format!(r#"{{"columns": ["north", "south"], "index": {times}, "data": [[1, 5], [2, 6], [3, 7]]}}"#),
    ] {
        assert_eq!(
            read(&file).text(),
            "P1D: north, south | 2024-01-01 = 1 5 | 2024-01-02 = 2 6 | 2024-01-03 = 3 7",
            "{file}"
        );
    }
    let in_turn = format!(r#"{{"north": {}, "south": {}}}"#, objects(1), objects(5).replace("-01-", "-02-"));
    assert_eq!(names(&read(&in_turn)), ["north", "south"]);
    assert_eq!(names(&read(in_turn.replace("north", "page1").replace("south", "page2"))), ["v"]);
    let unlike = format!(r#"{{"a": {}, "b": {}}}"#, objects(1), pairs(5));
    assert_eq!(names(&read(unlike).noting("skipped-rows", "\"b\"")), ["v"]);
    let orders = list(&|at| format!(r#"{{"date": "{}", "paid": {at}, "history": {}}}"#, days[at], objects(1)));
    assert_eq!(names(&read(orders)), ["paid"]);
}

#[test]
fn pythons_special_numbers_are_missing() {
    let file =
        r#"[{"t": "2024-01-01", "NaN \"x\"": NaN, "y": 1}, {"t": "2024-01-02", "NaN \"x\"": 2, "y": -Infinity}]"#;
    assert_eq!(read(file).text(), "P1D: NaN \"x\", y | 2024-01-01 = NaN 1 | 2024-01-02 = 2 NaN");
}

#[test]
fn lists_within_rows_are_read_or_noted() {
    let day = |own: &str, day: usize| {
        let stores = format!(r#"[{{"name": "north", "sales": {day}}}, {{"name": "south", "sales": {}}}]"#, day + 4);
        format!(r#"{{"date": "2024-01-0{day}", {own} "stores": {stores}}}"#)
    };
    let file = |own: &str| format!("[{}]", [1, 2, 3].map(|at| day(own, at)).join(","));
    assert_eq!(read(file("")).text(), "P1D: north, south | 2024-01-01 = 1 5 | 2024-01-02 = 2 6 | 2024-01-03 = 3 7");
    assert_eq!(names(&read(file(r#""paid": 9,"#)).noting("skipped-rows", "\"stores\"")), ["paid"]);
}

#[test]
fn pandas_index_of_several_levels_gives_ids_and_times() {
    let index = r#"[[7, "2024-01-01"], [7, "2024-01-02"], [9, "2024-01-01"], [9, "2024-01-02"]]"#;
    let file = format!(r#"{{"columns": ["y"], "index": {index}, "data": [[1], [2], [5], [6]]}}"#);
    assert_eq!(read(file).text(), "P1D: id 7, id 9 | 2024-01-01 = 1 5 | 2024-01-02 = 2 6");
}
