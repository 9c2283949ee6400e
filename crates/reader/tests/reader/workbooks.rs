use crate::support::*;
use crate::xlsx::{parts, sheet_data, workbook, zipped};

#[test]
fn typed_cells_under_a_title() {
    let file = workbook("\n,Report\n\n,date,a,b\n,@45292,1.234,#N/A\n,@45293,2,7%\n,Total,3.234");
    assert_eq!(
        read(file).noting("skipped-rows", "row 2").text(),
        "P1D: a, b | 2024-01-01 = 1.234 NaN | 2024-01-02 = 2 7"
    );
}

#[test]
fn dates_and_times_in_every_form() {
    let expected = "PT1H: y | 2024-01-01 00:00 = 1 | 2024-01-01 01:00 = 2";
    for text in [
        "when,y\n@45292,1\n@45292.041666666664,2",
        "date,time,y\n@45292,@0,1\n@45292,@0.041666666666666664,2",
        "date,time,y\n45292,0,1\n45292,0.041666666666666664,2",
        "when,y\n@45292,1\n2024-01-01 01:00,2",
    ] {
        assert_eq!(read(workbook(text)).text(), expected, "{text}");
    }
    assert_eq!(read(zipped(&parts(&[("Mac", sheet_data("d,y\n@43830,1\n@43831,2"))], true))).times()[0], "2024-01-01");
    assert_eq!(read(workbook("area,@45292,@45323\nnorth,1,2")).text(), "P1M: north | 2024-01-01 = 1 | 2024-02-01 = 2");
}

#[test]
fn the_sheet_with_the_data_is_chosen_or_named() {
    let sheets = [
        ("Notes", "About\nVersion,2"),
        ("Prices", "a,b\n5,2\n3,4\n9,6"),
        ("Data", "date,y\n@45292,1\n@45293,2\n@45294,3"),
    ];
    let file = zipped(&parts(&sheets.map(|(name, text)| (name, sheet_data(text))), false));
    let parsed = read(&file).noting("sheet", "Sheet \"Data\"");
    assert_eq!(
        (parsed.sheets, parsed.headers),
        (vec!["Notes".into(), "Prices".into(), "Data".into()], vec!["date".into(), "y".into()])
    );
    assert_eq!(read_with(&file, r#""sheet": "Prices""#).headers, ["a", "b"]);
    assert!(refusal(&file, r#""sheet": "Nope""#, "invalid-option").message.contains("\"Prices\""));
    assert!(refusal(&file, r#""sheet": "Notes""#, "not-a-table").message.contains("\"Data\""));
}

#[test]
fn a_cell_in_the_far_corner_costs_nothing() {
    let data = sheet_data("date,y\n@45292,1\n@45293,2") + "<row><c r=\"XFD1048576\" t=\"str\"><v>x</v></c></row>";
    assert_eq!(read(zipped(&parts(&[("S", data)], false))).text(), "P1D: y | 2024-01-01 = 1 | 2024-01-02 = 2");
}

#[test]
fn the_unpacked_size_is_checked_and_not_trusted() {
    let stating = |size: u32| {
        let mut file = workbook("date,y\n@45292,1\n@45293,2");
        let entry = file.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        file[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        file
    };
    refusal(stating(4_000_000_000), "", "too-large");
    refusal(stating(10), "", "not-a-table");
}

#[test]
fn other_archives_and_empty_or_cut_workbooks() {
    assert!(refusal(zipped(&vec![("a.png".into(), b"\x89PNG".to_vec())]), "", "not-a-table").message.contains("zip"));
    refusal(workbook(""), "", "empty-file");
    refusal(&workbook("y\n1\n2")[..300], "", "not-a-table");
}

#[test]
fn formats_give_durations_and_units() {
    let file = workbook(
        "date,worked,call,a,b,c,d\n45292~6,1.5~0,0.003125~1,110.5~2,7~3,8~4,0.25~5\n\
        45293~6,0.25~0,0.00625~1,0.5~2,7~3,9~4,1~5",
    );
    let parsed = read(file).noting("number-format", "\"36:00\" in row 2 of \"worked\" is 36 h");
    let expected =
        "P1D: worked, call, a, b, c, d | 2024-01-01 = 36 0.075 110.5 7 8 0.25 | 2024-01-02 = 6 0.15 0.5 7 9 1";
    assert_eq!(parsed.text(), expected);
    let units: Vec<&str> = parsed.details.iter().map(|details| details.unit.as_deref().unwrap_or("")).collect();
    assert_eq!(units, ["h", "h", "EUR", "kg", "€", ""]);
}

#[test]
fn a_timesheet_is_not_read_as_times_of_day() {
    let file = workbook("date,shift\n@45292,0.25~0\n@45292,0.125~0\n@45293,0.25~0\n@45293,0.5~0");
    assert_eq!(read_with(file, r#""aggregate": "sum""#).text(), "P1D: shift | 2024-01-01 = 9 | 2024-01-02 = 18");
}

#[test]
fn unformatted_day_numbers_follow_the_1904_system() {
    let file = zipped(&parts(&[("Mac", sheet_data("date,y\n43830,1\n43831,2"))], true));
    assert_eq!(read(file).times(), ["2024-01-01", "2024-01-02"]);
}

#[test]
fn a_side_sheet_that_cannot_be_read_is_passed_over() {
    let broken = ("Odd", "<row><c r=\"A1\"><v>7</v><extLst></extLst></c></row>".to_owned());
    let file = zipped(&parts(&[broken.clone(), ("Data", sheet_data("date,y\n@45292,1\n@45293,2"))], false));
    assert_eq!(read(&file).noting("sheet", "passed over: \"Odd\"").times().len(), 2);
    refusal(&file, r#""sheet": "Odd""#, "not-a-table");
    refusal(zipped(&parts(&[broken], false)), "", "not-a-table");
}
