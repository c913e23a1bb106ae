//! Lines of Pick's later PROC, which PORC reads in another way.

use crate::common::Folder;
use crate::run_in;

#[test]
fn each_form_gets_a_warning_at_its_place_and_the_run_goes_on() {
    for (line, column, advice) in [
        (r#"IF A = "" OWRONG"#, 8, "write IF #A"),
        (r#"IF A = "B" OWRONG"#, 8, "write the word without them"),
        ("10 IF A1='B C' OWRONG", 10, "write the word without them"),
        ("IF A = A]B GO 10]20", 8, "write an IF for each value"),
        ("IF A = (1N)](2A) OWRONG", 9, "write an IF for each value"),
        ("IF A = %2 OWRONG", 8, "@IP1 for %1"),
        ("IF @WA1 = &1.2 OWRONG", 11, "@WS1,2 for &1.2"),
        (r"IH\", 3, "write IH alone"),
        (r"IH \", 4, "write IH alone"),
        ("IH%2", 3, "copy an element"),
        ("H#1", 2, "copy an element"),
        ("IP %1", 4, "move the pointer first"),
        ("IP?%1", 4, "move the pointer first"),
        ("IP%1", 3, "move the pointer first"),
        ("IPB:", 3, "write the prompt straight after"),
    ] {
        let ran = run_in(&Folder::new(), &format!("{line} | OEND"), "B", "X\n");
        let warning = ran.stderr.clone();
        assert!(warning.starts_with(&format!("main.porc:2:{column}: warning: ")), "{line}: {warning}");
        assert!(warning.contains(advice) && warning.ends_with(&format!("    {line}\n")), "{line}: {warning}");
        assert!(ran.success().trim_start_matches([':', '?', '%', 'B']) == "END\n", "{line}");
    }
}

#[test]
fn a_line_in_a_loop_warns_once() {
    let ran = run_in(&Folder::new(), r#"1 IF A = "" X | ADD @WC1 1 | IF @WC1 < 3 GO 1"#, "", "");
    assert_eq!(ran.stderr.matches("warning").count(), 1, "{ran:?}");
}

#[test]
fn ifn_warns_only_in_an_item_that_is_headed_as_a_proc() {
    let warnings = |heading| crate::common::run("a.porc", &format!("{heading}\nIFN A > 5 OYES\n")).stderr;
    assert!(warnings("PQ").starts_with("a.porc:2:1: warning: IFN negates"));
    assert_eq!(warnings("PQC"), "");
}

#[test]
fn ordinary_lines_with_the_same_characters_get_none() {
    let lines = r#"IF A = " OQUOTE | IF A = ] OMARK | IF A ] B OAFTER | IF A = ("B") OB | H"%1 OF 5" | H#1 CHOICE
        IHA\B | IP% | IP: THE NAME | IP#"#;
    assert_eq!(run_in(&Folder::new(), lines, "", "1\n2\n3\n").stderr, "");
}
