//! Comparisons of a language's variables, which have no types of their own.

use crate::client::{expect, launched, piped};
use crate::common::Folder;

#[track_caller]
fn check(file: &str, text: &str, dialogue: &[(&str, &str)]) {
    for gdb in [piped, launched] {
        expect(|commands| gdb(&Folder::with(file, text), &[file], commands), dialogue);
    }
}

/// Nothing may give an error, unless that is expected.
#[track_caller]
fn with_script(file: &str, text: &str, dialogue: &[(&str, &str)]) {
    let answers = expect(|commands| launched(&Folder::with(file, text), &[file], commands), dialogue);
    for (answer, (_, expected)) in answers.iter().zip(dialogue) {
        assert_eq!(answer.contains("rror"), expected.contains("rror"), "{answers:#?}");
    }
}

#[track_caller]
fn without_script(file: &str, text: &str, dialogue: &[(&str, &str)]) {
    expect(|commands| piped(&Folder::with(file, text), &[file], commands), dialogue);
}

const REFUSED: &str = "Structure has no component named operator";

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
    with_script("mixed.ttm", MIXED, &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn a_condition_that_cannot_be_tested_stops_with_an_error() {
    let error = r#"error: _2 holds the text "-3"…mixed.ttm:6"#;
    with_script("mixed.ttm", MIXED, &[("break DS if _2 + 1 == -2", ""), ("continue", error)]);
    without_script("mixed.ttm", MIXED, &[("break DS if _2.text == -3", ""), ("continue", error)]);
    let dialogue = [("break DS if _2 + 0 > 100", ""), ("continue", r#"error: _2 holds the text "1.50""#)];
    with_script("half.ttm", "#<DS;X;1>\n#<DS;X;1.50>", &dialogue);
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
    with_script("two.ttm", text, &[(r#"dprintf 3,"<%s %s>\n",A,B"#, ""), ("continue", "<6 7>")]);
    without_script("two.ttm", text, &[(r#"dprintf 3,"<%s %s>\n",A.text,B.text"#, ""), ("continue", "<6 7>")]);
}

#[test]
#[ignore = "needs GDB"]
fn with_the_script_a_text_is_compared_with_any_constant() {
    let dialogue = [
        ("tbreak DS if _2 == '6'", ""),
        ("continue", "Temporary breakpoint 1…mixed.ttm:3"),
        ("tbreak DS if _1 == 'X' && ('b' == _2)", ""),
        ("continue", "Temporary breakpoint 2…mixed.ttm:4"),
        ("break DS", ""),
        ("condition 3 _2 < 0", ""),
        ("continue", "Breakpoint 3…mixed.ttm:6"),
        (r#"condition 3 _2 == "a" || _2 == 98"#, ""),
        ("reverse-continue", "mixed.ttm:1"),
    ];
    with_script("mixed.ttm", MIXED, &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn without_the_script_a_text_that_may_be_a_constant_is_refused() {
    let dialogue = [
        ("break DS if _1 == 'X'", ""),
        ("continue", REFUSED),
        ("condition 1 X.text == 6", ""),
        ("continue", "Breakpoint 1…mixed.ttm:4"),
        ("print X == 6", REFUSED),
        (r#"print $_streq(X.text, "6")"#, "= 1\n"),
        ("print X", r#""6""#),
    ];
    without_script("mixed.ttm", MIXED, &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn booleans_and_reals_have_their_own_types() {
    let text = "VAR X: REAL; VAR B: BOOL\nX = 1.5; B = FALSE\nPRINTLN X\nX = 200.0; B = TRUE\nPRINTLN X\nPRINTLN B\n";
    let dialogue = [
        ("break 3 if B || X > 100", ""),
        ("break 4 if !B && B == 0 && B == FALSE && X == 1.5", ""),
        ("break 5 if B && X > 100", ""),
        ("continue", "Breakpoint 2,"),
        ("print B", "= FALSE\n"),
        ("print X * 2 == 3", "= 1\n"),
        ("continue", "Breakpoint 3,"),
        ("set var X = 0.25", ""),
        ("set var B = FALSE", ""),
        ("continue", "2.5000000000000E-001…FALSE"),
    ];
    check("real.ipl", text, &dialogue);
}

const FIELDS: &str = "\
P        CSECT
         USING P,15
         AP    TOT,=P'5'
         MVI   FLAG,C'Y'
         BR    14
TOT      DC    PL4'10'
FLAG     DC    C'N'
NAME     DC    CL8'ANN'
D        DC    D'1.5'
Z        DC    Z'-12'
ODD      DC    FL3'7'
         END   P
";

#[test]
#[ignore = "needs GDB"]
fn with_the_script_conditions_read_the_machines_formats() {
    let dialogue = [
        ("break 4 if TOT == 10 || TOT > 20 || !TOT || FLAG == 'Y'", ""),
        (r#"break 5 if TOT == 15 && TOT < 20 && Z == -12 && D > 1.25 && ODD == 7 && FLAG == 'Y' && NAME == "ANN""#, ""),
        ("continue", "Breakpoint 2,"),
        (r#"print $_streq(FLAG, "Y")"#, "= 1\n"),
        ("print TOT", "= 15\n"),
        ("print TOT == 15", REFUSED),
        ("print $_compare(TOT, 15)", "= 0\n"),
        ("print $_compare(FLAG, 232)", "not a decimal number"),
        ("watch TOT if TOT == 10", ""),
        ("reverse-continue", "Old value = 15\nNew value = 10\n"),
    ];
    expect(|commands| launched(&Folder::with("p.bal", FIELDS), &["p.bal"], commands), &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn without_the_script_the_machines_formats_are_refused() {
    let dialogue = [
        ("break 5 if TOT == 15", ""),
        ("continue", REFUSED),
        ("print Z < 20", REFUSED),
        ("print D > 1", REFUSED),
        ("print ODD == 7", REFUSED),
        ("print FLAG == 'Y'", REFUSED),
        ("print FLAG.cells[0] == 0xE8", "= 1\n"),
    ];
    without_script("p.bal", FIELDS, &dialogue);
}
