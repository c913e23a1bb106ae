//! What `print`, `watch` and conditions take.

use crate::{BAL, BCPL, ISIS, MACRO_10, MAP, PORC, TBLTRN, TEMAC, TTM, ask, assert_prints, assert_refused};

#[test]
fn a_ttm_call_is_chosen_by_its_argument() {
    assert_prints(TTM, &["break AD if _1 == 6", "continue"], &[("_1", "6"), ("_2", "1"), ("_1 + _2", "7")]);
    assert_refused(TTM, &["break AD", "continue"], &[("print _3", "not defined"), ("set _1 = 5", "cannot be set")]);
}

#[test]
fn a_macro_has_its_arguments_in_its_own_frame() {
    let answers = ask(TTM, &["break AD", "continue", "up", "print _1", "print _2", "frame"]);
    assert_eq!([&answers[5]["name"], &answers[3]["value"]], ["TWICE", "4"]);
    assert!(answers[4]["error"].is_string());
}

#[test]
fn a_released_recording_has_arguments_too() {
    let recording = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/recordings/1/ttm.rtr");
    let commands = ["break DS if _1 == \"RATE\" && _2 == 45", "continue", "print _2"];
    let answers = crate::common::Folder::new().debug(&[recording], &commands);
    assert_eq!((&answers[1]["line"], &answers[2]["value"]), (&22.into(), &"45".into()));
}

#[test]
fn a_bcpl_routine_and_a_temac_subroutine_have_arguments() {
    assert_prints(BCPL, &["break add if _2 == 20", "continue"], &[("_1", "2"), ("left", "2"), ("-_2", "-20")]);
    assert_prints(TEMAC, &["break SUB if BOX == 3", "continue"], &[("BOX", "3")]);
}

#[test]
fn a_statements_arguments_are_the_variables_that_it_reads() {
    assert_prints(ISIS, &["break PRINTLN if _1 == 2", "continue"], &[("_1", "2")]);
}

#[test]
fn a_residual_pointer_is_printed_watched_and_set() {
    let commands = ["advance 4", "watch WORD.residual", "continue", "print WORD", "set WORD.residual = 5"];
    let answers = ask(TTM, &[&commands[..], &["print WORD.residual", "set WORD.residual = 7"]].concat());
    assert_eq!([&answers[2]["before"], &answers[2]["after"], &answers[5]["value"]], ["0", "2", "5"]);
    assert_eq!([&answers[3]["value"], &answers[3]["note"]], ["ABCDEF", "residual pointer at 2"]);
    assert!(answers[6]["error"].is_string());
}

#[test]
fn temac_takes_every_form_of_operand() {
    let cases = [
        ("ONE COUNTS(I)", "22"),
        ("COUNTS(I+1)", "33"),
        ("one counts(2 * i - 1)", "33"),
        ("ONE COUNTS(=4)", "44"),
        ("ONE COUNTS(I) + 1", "23"),
        ("COUNTS+3", "44"),
        ("I+1", "3"),
        ("SEQ 2 COUNTS(I)", "22 33"),
        ("SEQ I WORDS(3)", "THREE FOUR"),
        ("SET 3 WORDS(3,1,3)", "THREE ONE THREE"),
        ("SET 2 COUNTS(PICKS)", "44 11"),
        ("NAME 3 4", "RBOU"),
        ("ONE WORDS(3) I 3", "HRE"),
    ];
    assert_prints(TEMAC, &["next"], &cases);
    let missing = "no such component";
    assert_refused(TEMAC, &["next"], &[("print ONE COUNTS(I+3)", missing), ("print SEQ 4 COUNTS(I)", missing)]);
    let answers = ask(TEMAC, &["watch COUNTS(I+1)", "continue"]);
    assert_eq!([&answers[1]["before"], &answers[1]["after"]], ["11", "33"]);
}

#[test]
fn a_tab_that_has_run_off_its_object_is_shown_beside_it() {
    assert_prints(TEMAC, &["advance ADD"], &[("STAB", "just before NAME"), ("TTAB", "LINE character 5")]);
    let full = "*T DEMO START GO$\n*T A DEFL P =BLANK 1$\n*T1 W DEFW I$\n SIXSIX$\n*T B DEFL P =BLANK 1$
*T C DEFL P 0/S T$\n*T GO EXTWL W RIGHT TO B/S T$\n*T ON ENTER 0 INTO T$\n*T EXTWL W TO A/S T$\n*T DONE FINISH$\n";
    assert_prints(("full.temac", full), &["next"], &[("S", "just before W"), ("T", "just before B")]);
    assert_prints(("full.temac", full), &["advance DONE"], &[("S", "W character 7"), ("T", "A character 7")]);
}

#[test]
fn porc_takes_decimals_and_the_sources_of_if() {
    let cases = [
        ("@WA1 + 0.25", "20.75"),
        ("@WA1*@WC1", "61.50"),
        ("@WA1 / 8", "2.5625"),
        ("20.50 - 21", "-0.50"),
        ("@WA2 == 41", "1"),
        ("7 / 2", "3"),
        ("A(1,3)", "RED"),
        ("S", "0"),
    ];
    assert_prints(PORC, &["advance 9"], &cases);
    assert_refused(PORC, &[], &[("print 1.5 / 0", "no value"), ("print \"RED\" + 1", "not a number")]);
}

#[test]
fn tbltrn_and_isis_take_their_own_subscripts_and_operators() {
    assert_prints(TBLTRN, &["advance 6"], &[("TABLE(I+1)", "35"), ("TABLE(LOC FIRST - 1)", "10"), ("I*3", "6")]);
    let cases = [
        ("COUNTS[I+1]", "7"),
        ("2 * PRICE", "41.0"),
        ("7 DIV I", "3"),
        ("NOT (I <> 2)", "TRUE"),
        ("(I > 1) AND (PRICE < 20.50)", "FALSE"),
    ];
    assert_prints(ISIS, &["break 6 if (I <> 3) AND (PRICE = 20.50)", "continue"], &cases);
    let deck = ("deck.ipl", "FRAME DECK: STRING\nACTIVE DECK\nWRITE 'A CARD' 20.5\n");
    assert_prints(deck, &["goto end"], &[("[20.50]", "A CARD"), ("DECK[20.50]", "A CARD")]);
}

#[test]
fn the_assemblers_take_their_own_operands_and_constants() {
    let cases = [
        ("CARD+3(4)", "1250"),
        ("CARD+3(4) + 1", "1251"),
        ("TABLE+4", "22"),
        ("TABLE(R4)", "33"),
        ("4(5)", "22"),
        ("0(R4,5)", "33"),
        ("4(2,5)", "X'0000'"),
        ("SMALL+1", "8"),
        ("L'CARD", "7"),
        ("NAME(2) == C'CR'", "1"),
        ("FLAG == X'80'", "1"),
        ("WEIGHT == =P'15.00'", "1"),
    ];
    assert_prints(BAL, &["break 6 if TABLE(R4) == 33 && CARD+3(2) == 12", "continue"], &cases);
    assert_prints(MAP, &["step"], &[("TABLE+2,2", "22"), ("TABLE+2", "33"), ("=O17", "15")]);
    let cases =
        [("TABLE(T)", "3"), ("TABLE+10", "99"), ("1(17)", "2"), ("@WHERE", "2"), ("1,,2", "262146"), ("^O17", "15")];
    assert_prints(MACRO_10, &["step 2"], &cases);
}
