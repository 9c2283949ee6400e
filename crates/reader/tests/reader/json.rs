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
