//! Where ASSIST and z390 go their own ways.

use crate::common::{self, Folder, Ran};
use crate::{program, run, words};

fn run_for(dialect: &str, code: &str, data: &str) -> Ran {
    Folder::with("a.bal", program(code, data)).retrace(&["run", "a.bal", "--dialect", dialect])
}

#[test]
fn a_job_for_assist_finds_its_marks_in_what_was_never_set() {
    let source = program(" XHEXO R7,LINE+1; XPRNT LINE,11", "LINE DC C' '; DS CL10");
    for job in ["//S EXEC PGM=ASSIST\n//SYSIN DD *", "// EXEC ASSIST", "$JOB ASSIST"] {
        assert_eq!(common::run("a.jcl", &format!("{job}\n{source}")).success(), "F4F4F4F455\n", "{job}");
    }
    assert_eq!(words(common::run("a.jcl", &format!("// EXEC ASMFCLG\n{source}"))), "00000000");
}

#[test]
fn assist_names_a_pointer_that_was_never_set() {
    let error = run_for("assist", " MVC SHOWN,0(R5)", "").failure(1);
    assert!(error.contains("a.bal:7:") && error.contains("register 5 has never been set"), "{error}");
}

#[test]
fn assist_stops_a_second_read_at_the_end_of_the_cards() {
    let code = " XREAD SHOWN,12; WTO 'END'; XREAD SHOWN,12";
    assert_eq!(words(run(code, "")), "END");
    let error = run_for("assist", code, "").failure(1);
    assert!(error.contains("a.bal:9:") && error.contains("past the end of the cards"), "{error}");
}

#[test]
fn assist_puts_the_last_literals_after_the_last_section() {
    let source =
        "A CSECT\n USING A,15\n L 15,=V(B)\n BR 15\n LTORG\nB CSECT\n USING B,15\n XPRNT =C' B',2\n BR 14\n END\n";
    assert!(common::run("a.bal", source).failure(1).contains("LTORG"));
    assert_eq!(common::run("a.jcl", &format!("$JOB\n{source}")).success(), "B\n");
}

#[test]
fn a_dump_shows_only_capitals_digits_and_blanks() {
    let dump = run_for("assist", " XDUMP TEXT,5", " ORG TEST+256;TEXT DC C'Aa 1$'").success();
    let line = "010100   C18140F1 5BF5F5F5 F5F5F5F5 F5F5F5F5    F5F5F5F5 F5F5F5F5 F5F5F5F5 F5F5F5F5   *A. 1.555";
    assert!(dump.contains("SPECIFIED-     010100 TO 010105\n") && dump.contains(line), "{dump}");
}

#[test]
fn assist_marks_register_1_and_what_lies_beyond_the_program() {
    let dump = run_for("assist", " XDUMP ,; XDUMP 1024(R13),96", "").success();
    assert!(dump.contains("REGS 0-7      F4F4F4F4    F4F4F4F4"), "{dump}");
    assert_eq!(dump.matches("F5F5F5F5").count(), 8, "{dump}");
}

#[test]
fn a_dump_counts_lines_that_are_alike() {
    let dump = run(" XDUMP TEXT,97", " ORG TEST+256;TEXT DC 96C'A',C'B'").success();
    assert!(dump.contains("AAAA*\n  LINES    010120-010140    SAME AS ABOVE\n010160   C2"), "{dump}");
}

#[test]
fn z390_takes_operands_off_their_boundaries_and_steps_back_over_them() {
    let code = " L R2,=F'-70000'; ST R2,AREA+1; STM R2,R2,AREA+7; LM R3,R3,AREA+1; A R3,AREA+7; SHOW R3";
    let data = "AREA DS 3F";
    assert!(run(code, data).failure(1).contains("S0C6"));
    assert!(run_for("z390", " MR R3,R3", "").failure(1).contains("S0C6"));
    let folder = Folder::with("a.bal", program(code, data));
    assert_eq!(words(folder.retrace(&["record", "a.bal", "--dialect", "z390", "-o", "a.rtr"])), "-140000");
    folder.retrace(&["replay", "a.rtr"]).success();
    folder.assert_middle_is_the_same_from_either_side("a.rtr");
}

#[test]
fn z390_does_not_count_the_leading_zeros_of_a_number() {
    let code = " LA R2,7; XDECI R2,TEXT; SHOW R2; XDECI R2,0(R1); SHOW R2";
    let data = "TEXT DC C'-000000000042 0000000000 '";
    assert_eq!(words(run(code, data)), "7 7");
    assert_eq!(words(run_for("z390", code, data)), "-42 0");
}

#[test]
fn z390_has_no_carriage_control() {
    assert_eq!(run(" XPRNT =C'1024',4", "").success(), "\x0C024\n");
    assert_eq!(run_for("z390", " XPRNT =C'1024',4", "").success(), "1024\n");
}

#[test]
fn z390_multiplies_fields_of_any_length_if_the_product_fits() {
    let (code, data) = (" MP N,N; CVB R2,N; SHOW R2", "N DC PL8'-1234'");
    assert!(run(code, data).failure(1).contains("--dialect z390"));
    assert_eq!(words(run_for("z390", code, data)), "1522756");
    assert!(run_for("z390", code, "N DC PL8'99999999'").failure(1).contains("S0C7"));
}

#[test]
fn z390_marks_a_digit_that_follows_the_significance_starter() {
    let code = " LA R1,EDITED; LR R2,R1; EDMK EDITED,=P'007'; SR R1,R2; SHOW R1";
    assert_eq!(words(run(code, "EDITED DC X'40202120'")), "0");
    assert_eq!(words(run_for("z390", code, "EDITED DC X'40202120'")), "3");
}

#[test]
fn z390_keeps_register_14_at_the_end_of_a_data_set() {
    let code = " LA R14,5; OPEN IN; GET IN,SHOWN;DONE DS 0H; SHOW R14";
    assert_eq!(words(run_for("z390", code, "IN DCB DDNAME=IN,LRECL=12,EODAD=DONE")), "5");
}

#[test]
fn an_unknown_dialect_is_wrong_usage() {
    assert!(run_for("dos", "", "").failure(2).contains("os, mvs, assist, z390 or pc370"));
}
