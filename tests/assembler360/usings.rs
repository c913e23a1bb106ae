//! Dependent and labelled USINGs.

use crate::{run, words};

const DATA: &str = "PAIRS DC C'ABCDEF';PAIR DSECT;LEFT DS C;RIGHT DS C;TEST CSECT";

#[test]
fn a_dependent_using_lays_a_section_over_a_field() {
    assert_eq!(words(run(" USING PAIR,PAIRS+2; XPRNT RIGHT,1; USING PAIR,PAIRS; XPRNT RIGHT,1", DATA)), "D B");
    let dropped = " LA R2,PAIRS; USING PAIRS,R2; DROP R13; USING PAIR,PAIRS; DROP R2; IC R3,LEFT; USING TEST,R13";
    assert!(run(dropped, DATA).failure(1).contains("no base register"));
}

#[test]
fn labels_tell_two_uses_of_a_section_apart() {
    let code = " LA R2,PAIRS;OLD USING PAIR,R2;NEW USING PAIR,PAIRS+4; MVC new.LEFT,OLD.RIGHT; XPRNT PAIRS,6";
    assert_eq!(words(run(code, DATA)), "ABCDBF");
    assert!(run(&format!("{code}; IC R3,LEFT"), DATA).failure(1).contains("no base register"));
    assert!(run(&format!("{code}; DROP OLD; IC R3,OLD.LEFT"), DATA).failure(1).contains("no USING with the label OLD"));
}

#[test]
fn a_name_that_is_never_used_as_a_label_is_ignored() {
    assert_eq!(words(run(" LA R2,PAIRS;HERE USING PAIR,R2; XPRNT RIGHT,1", DATA)), "B");
}
