//! `info variables` and `info registers`.

use crate::common::{Folder, each};
use crate::{BAL, ISIS, MACRO_10, PORC, Program, TBLTRN, TEMAC, ask, assert_prints};

/// The lines that the last of some commands prints.
fn listing((name, text): Program, commands: &[&str]) -> Vec<String> {
    let printed = |commands: &[&str]| {
        let mut arguments = vec!["debug", "--batch", name];
        arguments.extend(commands.iter().flat_map(|command| ["-x", command]));
        Folder::with(name, text).retrace(&arguments).success()
    };
    let before = printed(&commands[..commands.len() - 1]).lines().count();
    printed(commands).lines().skip(before).map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
fn assert_lists(program: Program, commands: &[&str], start: &str) {
    let lines = listing(program, commands);
    assert!(lines.iter().any(|line| line.starts_with(start)), "{lines:#?}");
}

#[test]
fn runs_of_equal_cells_are_folded() {
    assert_lists(BAL, &["where", "info variables"], "ZEROS = {0 <repeats 20 times>}");
    assert_lists(ISIS, &["advance 6", "info variables"], "COUNTS = \"[0, 0, 7, 0 <repeats 6 times>]\"");
    assert_lists(ISIS, &["advance 6", "info variables"], "[4] to [9] = 0");
    assert_lists(PORC, &["advance 9", "info variables"], "@WC2 to @WC9 = 0");
    assert_lists(TBLTRN, &["advance 6", "info variables"], "TABLE = \"10 20 35 0 <repeats 5 times>\"");
    assert_lists(TEMAC, &["where", "info variables"], "CELLS = \"0 <repeats 4 times>\"");
    assert_lists(TEMAC, &["where", "info variables"], "SUM = 0");
    assert_lists(("text.ttm", "#<DS;S;0 0 0 0 0>\n"), &["goto end", "info variables"], "S = \"0 0 0 0 0\"");
}

#[test]
fn json_keeps_every_cell_and_its_order() {
    let answers = ask(BAL, &["print YEAR", "info variables", "info variables ZEROS"]);
    assert_eq!(each(&answers[1]["variables"], "name")[..2], ["BOXES", "CARD"]);
    assert_eq!(each(&answers[2]["variables"][0]["children"], "value"), ["0"; 20]);
}

#[test]
fn lately_used_names_come_first_and_then_the_programs_own() {
    let names = |program, commands: &[&str]| -> Vec<String> {
        listing(program, commands).iter().map(|line| line.split([' ', ':']).next().unwrap().to_owned()).collect()
    };
    assert_eq!(names(BAL, &["advance 8", "print YEAR", "info variables"])[..4], ["YEAR", "BOXES", "CARD", "TOTAL"]);
    assert_eq!(names(PORC, &["where", "info variables"])[0], "counters");
}

#[test]
fn accumulators_also_have_their_octal_numbers() {
    assert_lists(MACRO_10, &["step", "info registers"], "ac10 000000000002 2 (accumulator 12)");
    assert_prints(MACRO_10, &["step"], &[("$12", "2"), ("$ac10", "2"), ("ac12", "0")]);
    let answer = &ask(MACRO_10, &["step", "info registers 12"])[1];
    assert_eq!([&answer["registers"]["ac10"], &answer["accumulators"]["12"]], ["000000000002"; 2]);
}
