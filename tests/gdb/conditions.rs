//! Comparisons of a language's variables, which have no types of their own.

use crate::client::{expect, launched, piped};
use crate::common::Folder;

#[track_caller]
fn check(file: &str, text: &str, dialogue: &[(&str, &str)]) {
    for gdb in [piped, launched] {
        expect(|commands| gdb(&Folder::with(file, text), &[file], commands), dialogue);
    }
}

#[test]
#[ignore = "needs GDB"]
fn an_argument_from_a_nested_call_is_a_number() {
    let dialogue = [("break AD if _1 == 6", ""), ("continue", "Breakpoint 1…_1=6"), ("print _1 * 2 == 12", "= 1\n")];
    check("sum.ttm", "#<PS;#<AD;#<MU;2;3>;1>>", &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn a_variable_that_starts_empty_is_a_number() {
    let dialogue = [("break 4 if WA1 == 2", ""), ("continue", "Breakpoint 1"), ("print WA1 == 2", "= 1\n")];
    check("two.porc", "PQC\nOSTART\nMOVV @WA1 2\nODONE\n", &dialogue);
}

const MIXED: &str = "#<DS;X;a>\n#<DS;X;0>\n#<DS;X;6>\n#<DS;X;b>\n#<DS;X;123456789>\n#<DS;X;-3>\n#<PS;done>";

#[test]
#[ignore = "needs GDB"]
fn a_condition_takes_a_text_as_a_number_or_as_a_text() {
    let dialogue = [
        ("tbreak DS if _2 == 0", ""),
        ("continue", r#"Temporary breakpoint 1…"0") at mixed.ttm:2"#),
        ("tbreak DS if X == 6", ""),
        ("continue", "Temporary breakpoint 2…mixed.ttm:4"),
        (r#"tbreak DS if $_streq(_2, "123456789")"#, ""),
        ("continue", "Temporary breakpoint 3…mixed.ttm:5"),
        ("watch X if X == 6", ""),
        ("reverse-continue", r#"Old value = …"b"…New value = …"6""#),
    ];
    check("mixed.ttm", MIXED, &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn a_condition_that_cannot_be_tested_stops_with_an_error() {
    let dialogue = [("break DS if _2 < 0", ""), ("continue", r#"error: …holds the text "-3"…mixed.ttm:6"#)];
    check("mixed.ttm", MIXED, &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn with_the_script_a_number_can_be_compared_as_a_text() {
    let folder = Folder::with("sum.ttm", "#<PS;#<AD;#<MU;2;3>;1>>");
    let dialogue = [(r#"break AD if $_streq(_1, "6")"#, ""), ("continue", "Breakpoint 1…_1=6")];
    let answers = expect(|commands| launched(&folder, &["sum.ttm"], commands), &dialogue);
    assert!(!answers[1].contains("rror"), "{answers:#?}");
}

#[test]
#[ignore = "needs GDB"]
fn with_the_script_print_says_when_it_has_compared_an_address() {
    let dialogue = [("advance 4", ""), ("print X == 6", r#"error: X holds the text "6""#), ("print X", r#"= "6""#)];
    let answers = expect(|commands| launched(&Folder::with("mixed.ttm", MIXED), &["mixed.ttm"], commands), &dialogue);
    assert!(!answers[2].contains("rror"), "{answers:#?}");
}

#[test]
#[ignore = "needs GDB"]
fn dprintf_shows_texts_that_are_numbers() {
    let text = "#<DS;A;x>#<DS;B;x>\n#<DS;A;6>#<DS;B;7>\n#<DS;C;>";
    check("two.ttm", text, &[(r#"dprintf 3,"<%s %s>\n",A,B"#, ""), ("continue", "<6 7>")]);
}
