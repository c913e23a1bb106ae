//! Where a breakpoint goes, and the warnings about those that cannot stop a run.

use crate::common::Folder;
use crate::{BAL, BCPL, ISIS, MACRO_10, MAP, PORC, Program, TBLTRN, TEMAC, TTM, ask};

/// Checks that each command's point is not verified, with a warning that holds these words.
#[track_caller]
fn assert_warns(program: Program, cases: &[(&str, &str)]) {
    let commands: Vec<_> = cases.iter().map(|&(command, _)| command).collect();
    for ((command, words), answer) in cases.iter().zip(ask(program, &commands)) {
        assert!(answer["warnings"][0].as_str().is_some_and(|it| it.contains(words)), "{command}: {answer}");
        assert_eq!(answer["verified"], false, "{command}: {answer}");
    }
}

/// Checks that each command sets a point with no warning, which then stops the run.
#[track_caller]
fn assert_stops(program: Program, commands: &[&str]) {
    let rounds = commands.iter().flat_map(|command| ["goto start", command, "continue", "delete"]);
    for (command, answers) in commands.iter().zip(ask(program, &rounds.collect::<Vec<_>>()).chunks(4)) {
        assert!(answers[1]["verified"] == true && answers[1]["warnings"].is_null(), "{command}: {answers:?}");
        assert_eq!(answers[2]["id"], answers[1]["id"], "{command}: {answers:?}");
    }
}

#[test]
fn a_breakpoint_on_a_continuation_belongs_to_its_statement() {
    let cases = [(TEMAC, 15, 14), (BAL, 7, 6), (MAP, 3, 2), (MACRO_10, 4, 3), (TTM, 6, 5), (ISIS, 5, 4), (PORC, 8, 6)];
    for (program, card, statement) in cases.into_iter().chain([(TBLTRN, 4, 4)]) {
        let answers = ask(program, &[&format!("break {card}"), "goto end", "reverse-continue"]);
        assert!(answers[0]["line"] == statement && answers[0]["warnings"].is_null(), "{}: {answers:?}", program.0);
        assert!(answers[2]["line"] == statement && answers[2]["stop"] != "end", "{}: {answers:?}", program.0);
    }
}

#[test]
fn a_line_with_no_step_gets_a_warning() {
    assert_warns(TTM, &[("break 3", "the next is on line 4"), ("break other.ttm:1", "has not read other.ttm")]);
    assert_warns(TEMAC, &[("break 2", "the next is on line 12"), ("break 4", "no step")]);
    for program in [PORC, TBLTRN, ISIS] {
        assert_warns(program, &[("break 2", "the next is on line 3")]);
    }
    assert_warns(BAL, &[("break *TOTAL", "which is data"), ("break *STOCK+2", "no instruction")]);
}

#[test]
fn a_name_that_the_program_lacks_gets_a_warning() {
    for program in [TTM, TEMAC, PORC, TBLTRN, ISIS] {
        assert_warns(program, &[("break NOSUCH", "NOSUCH"), ("break 3 if NOSUCH == 1", "")]);
    }
    for program in [TTM, TEMAC, TBLTRN, ISIS] {
        assert_warns(program, &[("watch NOSUCH", "no variable NOSUCH"), ("watch 5", "constant")]);
    }
    assert_warns(TEMAC, &[("break SUM", "SUM"), ("watch DONE", "no variable DONE")]);
    assert_warns(TTM, &[("watch WORD + 1", "expression"), ("break perform_call", "level processor")]);
}

#[test]
fn a_condition_that_cannot_hold_gets_a_warning() {
    assert_warns(TTM, &[("break AD if 1 == 2", "never holds"), ("break AD if _1 == 6 && WROD == 1", "WROD")]);
    assert_warns(PORC, &[("break 5 if @WC12 == 1", "not an address"), ("break 5 if 1 / 0", "no value")]);
    assert_warns(BAL, &[("break 8 if BOXS == 1", "no BOXS"), ("watch TOTAL if R44 > 0", "no R44")]);
    let cases = [
        ("break add if round == 1", "no round"),
        ("break add if _3 == 1", "no _3"),
        ("break add if lft!1 == 1", "no lft"),
        ("break add if limit == 4", "never holds"),
    ];
    assert_warns(BCPL, &cases);
    let answers = ask(BCPL, &["break add", "condition 1 lft == 1 || right == 10", "condition 1 lft == 1"]);
    assert_eq!([&answers[1]["verified"], &answers[2]["verified"]], [true, false]);
    assert_eq!(answers[1]["warnings"], answers[2]["warnings"]);
}

#[test]
fn a_point_that_can_stop_gets_no_warning() {
    assert_stops(TTM, &["break mu", "watch WORD", "watch WORD.residual", "break 5 if WORD == \"ABCDEF\""]);
    assert_stops(TEMAC, &["break done", "watch SUM", "break ADD if ONE COUNTS(I) == 22 && I+1 == 3"]);
    assert_stops(PORC, &["watch @WA2", "break 9 if @WC1*2 == 6"]);
    assert_stops(TBLTRN, &["break FIRST", "watch TABLE(2)", "watch LOC FIRST", "break 5 if TABLE(I) == 20"]);
    assert_stops(ISIS, &["break PRINTLN", "watch COUNTS[3]", "watch I + 1", "break 6 if 2 * PRICE > 40"]);
    assert_stops(BCPL, &["break 5 if round == limit", "break add if left+1 == 3"]);
    assert_stops(BAL, &["watch CARD(2)", "break 8 if R4 == 8", "break 8 if $r4 == 8"]);
}

#[test]
fn the_terminal_shows_the_warning() {
    let ran = Folder::with(TTM.0, TTM.1).retrace(&["debug", "--batch", "-x", "break 3", TTM.0]);
    assert!(
        ran.success().contains("warning: no step begins on line 3 of sum.ttm; the next is on line 4\nBreakpoint 1")
    );
}
