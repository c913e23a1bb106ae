//! `retrace new`.

use retrace_languages::LANGUAGES;

use crate::assert_says;
use crate::common::Folder;

#[test]
fn every_ending_gets_a_program_that_prints_something() {
    for ending in LANGUAGES.iter().flat_map(|language| language.endings).chain(&["toml", "TTM"]) {
        let (folder, name) = (Folder::new(), format!("first.{ending}"));
        let made = folder.retrace(&["new", &name]);
        assert_eq!(made.status, 0, "{}", made.stderr);
        let advice: Vec<_> = made.stderr.split('`').nth(1).unwrap().split(' ').skip(1).collect();
        let ran = folder.retrace(&advice);
        assert_eq!(ran.status, 0, "{name}: {}", ran.stderr);
        assert!(!ran.stderr.contains("warning"), "{name}: {}", ran.stderr);
        let output = ran.stdout.to_uppercase();
        assert!(["HELLO", "THE SUM IS    42", "DATA ID"].iter().any(|text| output.contains(text)), "{name}: {output}");
    }
}

#[test]
fn an_existing_file_is_never_replaced() {
    let folder = Folder::with("mine.b", "my work");
    assert_says(&folder.retrace(&["new", "mine.b"]).failure(2), "mine.b already exists");
    assert_says(&folder.retrace(&["new", "mine.toml"]).failure(2), "mine.b already exists");
    assert_eq!(folder.read("mine.b"), "my work");
    assert!(!folder.path("mine.toml").exists());
}

#[test]
fn an_unknown_ending_is_refused_with_the_known_ones() {
    let folder = Folder::new();
    assert_says(&folder.retrace(&["new", "notes.txt"]).failure(2), ".ttm, .temac");
    assert!(!folder.path("notes.txt").exists());
}
