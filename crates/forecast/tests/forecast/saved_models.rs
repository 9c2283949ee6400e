use scoregrad_forecast::model::store::{load, save};
use serde_json::json;

use crate::support::*;

fn small_file() -> Vec<u8> {
    save(&fit(&waves(2, 40), &json!({"horizon": 3, "training": {"steps": 2}}))).unwrap()
}

/// Replaces text of the same length in the header, and mends the checksum.
fn rewritten(file: &[u8], old: &str, new: &str) -> Vec<u8> {
    let mut file = file[..file.len() - 4].to_vec();
    let at = file.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
    file[at..at + old.len()].copy_from_slice(new.as_bytes());
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

#[test]
fn cut_and_altered_files_are_refused() {
    let file = small_file();
    for at in (0..file.len()).step_by(97).chain([file.len() - 1]) {
        assert_refused(load(&file[..at]), "invalid-model", &[]);
        let mut altered = file.clone();
        altered[at] ^= 0x10;
        assert_refused(load(&altered), "invalid-model", &[]);
    }
    assert_refused(load(&file[..file.len() / 2]), "invalid-model", &["cut short"]);
    assert_refused(load(&rewritten(&file, r#"horizon\":3"#, r#"horizon\":0"#)), "invalid-model", &["out of range"]);
    assert_refused(load(&rewritten(&file, r#"weekly\":true,"#, r#"weekly\":false"#)), "invalid-model", &[]);
}

#[test]
fn foreign_and_newer_files_are_told_apart() {
    let file = small_file();
    for foreign in [
        b"date,sales\n2024-01-01,3\n".to_vec(),
        [&u64::MAX.to_le_bytes()[..], b"{}"].concat(),
        rewritten(&file, "scoregrad", "otherwise"),
    ] {
        assert_refused(load(&foreign), "invalid-model", &["not a saved ScoreGrad model"]);
    }
    assert_refused(
        load(&rewritten(&file, r#"version\":3"#, r#"version\":4"#)),
        "newer-model",
        &["version 4", "Update"],
    );
}
