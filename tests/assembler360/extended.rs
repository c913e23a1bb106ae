//! Extended floating point, and z390's macros for it.

use crate::{common, program, run, words};

/// The text of the number that some statements leave in registers 1 and 3.
#[track_caller]
fn result(code: &str) -> String {
    words(run(&format!("{code}; CTD CTD_LH,IN=1,OUT=TEXT; XPRNT TEXT,45"), "TEXT DS CL45"))
}

#[test]
fn arithmetic_keeps_thirty_two_digits() {
    for (first, operation, second, expected) in [
        ("1E15", "AXR", "1E-15", "1000000000000000.000000000000001"),
        ("1", "SXR", "1.0009765625", "-0.0009765625"),
        ("123456789012345", "MXR", "-987654321098765", "-121932631137021071359549253925"),
        ("2", "DXR", "3", "0.66666666666666666666666666666667"),
        ("0", "SQXR", "2", "1.4142135623730950488016887242097"),
        ("0", "SQXR", "65536", "256"),
        ("0", "SQXR", "0.0625", "0.25"),
        ("0", "LCXR", "1E40", "-1E40"),
        ("0", "LPXR", "-2.5E-7", "2.5E-7"),
        ("5", "LXR", "0", "0"),
    ] {
        assert_eq!(result(&format!(" LX 1,=L'{first}'; LX 12,=L'{second}'; {operation} 1,12")), expected);
    }
}

#[test]
fn integers_and_long_numbers_are_lengthened() {
    assert_eq!(result(" LHI 7,-300; CXFR 1,7"), "-300");
    assert_eq!(result(" LD 1,=D'1000000000000001'; MXD 1,=D'999999999999999'"), "9".repeat(30));
    assert_eq!(result(" LXD 4,=D'1.5'; LZXR 1; SXR 1,4"), "-1.5");
}

#[test]
fn the_second_half_has_its_own_characteristic_and_rounds_the_first() {
    let code = " LX 0,=L'-2'; LX 5,=L'3'; DXR 0,5; STX 0,X; LRDR 9,0; STD 9,X+16; LM 2,7,X; \
                SHOW 2; SHOW 3; SHOW 4; SHOW 7; CXR 0,5; IPM 2; SRL 2,28; SHOW 2";
    let expected = [0xC0AA_AAAA_u32, 0xAAAA_AAAA, 0xB2AA_AAAA, 0xAAAA_AAAB, 1].map(|word| (word as i32).to_string());
    assert_eq!(words(run(code, "X DS 3D")), expected.join(" "));
}

#[test]
fn shorter_numbers_are_shown_with_fewer_digits() {
    let code =
        " CTD CTD_DH,IN==D'0.1',OUT=TEXT; XPRNT TEXT,45; LE 7,=E'12345678'; CTD CTD_EH,IN=7,OUT=TEXT; XPRNT TEXT,45";
    assert_eq!(words(run(code, "TEXT DS CL45")), "0.1 1.234568E7");
}

#[test]
fn what_cannot_be_done_is_explained() {
    for (code, cause) in [
        (" AXR 2,0", "the first is 0, 1, 4, 5"),
        (" LX 0,=L'-1'; SQXR 0,0", "less than zero"),
        (" LZXR 4; DXR 0,4", "division by zero"),
        (" CTD 5,IN=0,OUT=SHOWN", "only CTD_EH, CTD_DH and CTD_LH"),
        (" LD 1,=D'1'", "registers are 0, 2, 4 and 6"),
    ] {
        let message = run(code, "").failure(1);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_debugger_shows_and_restores_the_registers_that_a_program_has() {
    let f9 = |code| {
        let said = common::debug("test.bal", &program(code, ""), &["continue", "goto 0", "goto end", "info registers"]);
        said[3]["registers"]["f9"].as_str().map(str::to_owned)
    };
    assert_eq!(f9(" LHI 7,1; CXFR 9,7").unwrap(), "4110000000000000");
    assert_eq!(f9(" LA 7,1"), None);
}
