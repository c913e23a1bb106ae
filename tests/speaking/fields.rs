//! Setting an assembler program's fields.

use crate::common::Folder;
use crate::{BAL, MACRO_10, MAP, TEMAC, assert_prints, assert_refused};

#[test]
fn a_field_is_set_and_its_neighbours_are_not() {
    let sets = ["set BOXES = -8", "set NAME = \"BOX\"", "set SMALL = SMALL + 1", "set RATE = -20.50"];
    let cases = [
        ("BOXES", "-8"),
        ("CARD", "40 1250"),
        ("WEIGHT", "1500"),
        ("NAME", "BOX  "),
        ("YEAR", "1964"),
        ("FLAG", "X'80'"),
        ("SMALL", "8"),
        ("TOTAL", "0"),
        ("RATE", "-20.5"),
    ];
    assert_prints(BAL, &sets, &cases);
    let sets = ["set YEAR = -7", "set CARD+3(2) = C'9'''", "set WEIGHT = X'00012C'", "set FLAG = 1", "set TABLE+4 = 5"];
    let cases = [("YEAR", "-7"), ("CARD", "40 9'50"), ("WEIGHT", "12"), ("FLAG", "X'01'"), ("TABLE", "{11, 5, 33}")];
    assert_prints(BAL, &sets, &cases);
}

#[test]
fn a_value_that_does_not_fit_is_refused() {
    let cases = [
        ("set BOXES = 1000", "3 digits"),
        ("set BOXES = 1.5", "the point is not stored"),
        ("set YEAR = 12345", "4 digits"),
        ("set NAME = BARRELS", "5 characters"),
        ("set NAME = \"€\"", "not a character"),
        ("set SMALL = 65536", "16 bits"),
        ("set TABLE[0] = 4294967296", "32 bits"),
        ("set $r1 = 4294967296", "32 bits"),
        ("set WEIGHT = X'1C'", "6 hexadecimal digits"),
        ("set RATE = 1e99", "range"),
        ("set TABLE = 1", "3 items"),
    ];
    assert_refused(BAL, &[], &cases);
    assert_refused(MAP, &[], &[("set NAME = THIRTEEN LONG", "12 characters")]);
    assert_refused(MACRO_10, &[], &[("set NAME = \"TEN LETTER\"", "9 characters")]);
}

#[test]
fn the_36_bit_machines_set_text_and_floating_point() {
    assert_prints(MAP, &["set NAME = \"port\"", "set RATE = -0.1"], &[("NAME", "PORT        "), ("RATE", "-0.1")]);
    assert_prints(MACRO_10, &["set NAME = \"A\"", "set RATE = -0.1"], &[("RATE", "-0.1")]);
    let word = |set| crate::ask(MACRO_10, &[set, "examine NAME"])[1]["value"].clone();
    assert_eq!([word("set NAME = \"A\""), word("set NAME = 'A'")], ["404000000000", "410000000000"]);
    assert_prints(
        TEMAC,
        &["set NAME 2 2 = OO", "set ONE COUNTS(2) = 5"],
        &[("NAME", "HOOBOUR"), ("COUNTS", "11 5 33 44")],
    );
}

#[test]
fn mending_a_packed_field_gets_a_run_past_its_data_exception() {
    let folder =
        Folder::with("stock.bal", BAL.1.replace("PL2'1'", "PL2'0'\n         ORG   BOXES\n         DC    X'0804'"));
    let commands = ["continue", "reverse-step", "set BOXES = 8", "continue", "print TOTAL"];
    let answers = folder.debug(&["stock.bal"], &commands);
    assert_eq!([&answers[0]["ending"], &answers[3]["ending"], &answers[4]["value"]], ["failed", "normal", "8"]);
}
