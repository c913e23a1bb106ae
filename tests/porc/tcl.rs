//! The verbs, from P and from the prompt.

use crate::common::Folder;
use crate::{account, procedure, run_in};

fn parts() -> Folder {
    account(&[
        ("PARTS/1", "NUT\n100\nRED]BLUE\n"),
        ("PARTS/2", "BOLT\n9\nRED\n"),
        ("PARTS/3", "WASHER\n25.5\n"),
        ("PARTS.DICT/NAME", "A\n1\n"),
        ("PARTS.DICT/QTY", "A\n2\nON HAND\n\n\n\n\n\nR\n7\n"),
        ("PARTS.DICT/COLOR", "A\n3\n"),
    ])
}

fn session(account: &Folder, commands: &str) -> crate::Ran {
    account.retrace_with_input(&["run", "--account", "."], commands)
}

#[test]
fn with_clauses_choose_and_by_clauses_order_the_list_for_f_xs() {
    let lines = "MARK | T-OFF | IN | IFN A X | MOVE @OP0 @IS0 | P | T-ON | F-XS | 1 F-NS @WA1 | IF @WB0 PE @WA1+
        IF @WB0 G 1 | O | RETN 0";
    let sentences = [
        ("SELECT PARTS", "123"),
        ("SSELECT PARTS BY NAME", "213"),
        ("SSELECT PARTS BY-DSND QTY", "132"),
        ("SSELECT PARTS '3' '1'", "13"),
        ("SSELECT PARTS WITH QTY > \"10\" BY *A2", "31"),
        ("SELECT PARTS WITH QTY GE 9 AND < 100", "23"),
        ("SELECT PARTS WITH COLOR \"BLUE\" OR WITH NO COLOR", "13"),
        ("SELECT PARTS WITH COLOR = \"RED\" AND WITH NAME # \"NUT\"", "2"),
        ("SELECT PARTS WITH NAME = \"[T\" \"WA]\"", "123"),
        ("SELECT PARTS WITH NAME = \"NONE\"", ""),
    ];
    let input: String = sentences.iter().map(|(sentence, _)| format!("{sentence}\n")).collect();
    let shown = run_in(&parts(), lines, "", &(input + "\n")).success();
    assert_eq!(shown.lines().collect::<Vec<_>>(), sentences.map(|(_, names)| names));
}

#[test]
fn list_has_a_column_for_each_attribute_and_a_line_for_each_value() {
    let wanted = "\
:PARTS..... NAME...... ON HAND COLOR.....

1          NUT            100 RED
                              BLUE
2          BOLT             9 RED
3          WASHER        25.5

***                     134.5

3 ITEMS LISTED.
:1 ITEM COUNTED.
:[24] THE WORD 'SIZE' IS NOT IN THE DICTIONARY; *A2 NAMES ATTRIBUTE 2 WITHOUT ONE
:[201] 'NONE' IS NOT A FILE NAME
:";
    let commands =
        "LIST PARTS NAME TOTAL QTY COLOR\nCOUNT PARTS WITH NO COLOR\nLIST PARTS SIZE\nCOUNT NONE\nOFF\nLIST\n";
    assert_eq!(session(&parts(), commands).success(), wanted);
}

#[test]
fn files_are_created_and_items_copied_and_deleted() {
    let data = parts();
    let lines = "HCREATE-FILE (SPARE 1,1 3,1) | P | HCOPY PARTS 1 2 | STON | H(SPARE A< | P
        HCOPY PARTS 3 TO (SPARE) | P | HCOPY PARTS 1 TO 2 | P | IF E = 401 ONONE
        HSELECT PARTS WITH COLOR | STON | HDELETE PARTS< | P | HCOPY SPARE A (T) | P | HDELETE SPARE 2 9 | P";
    let shown = run_in(&data, lines, "", "").success();
    let wanted = "[417] FILE 'SPARE' CREATED.\n2 ITEMS COPIED.\n1 ITEM COPIED.
[415] '2' EXISTS ON FILE; THE OPTION (O) OVERWRITES IT\n[401] NO ITEMS COPIED\nNONE\n2 ITEMS SELECTED.
2 ITEMS DELETED.\n    A\n001 NUT\n002 100\n003 RED]BLUE\n[202] '9' NOT ON FILE\n1 ITEM DELETED.\n";
    assert_eq!(shown, wanted);
    let there = ["PARTS/1", "PARTS/2", "PARTS/3", "SPARE/A", "SPARE/2", "SPARE/3"].map(|item| data.path(item).exists());
    assert_eq!(there, [false, false, true, true, false, true]);
}

#[test]
fn p_runs_a_procedure_with_stacked_input_and_destroys_the_work_strings() {
    let data =
        account(&[("GREET", &procedure("IN | PE @IP1 @IP2 @IS1 | CALL * 1 | ONO | 1 XBYE")), ("SUB", "FQC\nONO\n")]);
    let lines = "MOVV @WS1,0 LOST | MOVV @WA1 KEPT | HGREET | A2 | STON | HTHERE< | PP | PE [@WS1,0@OP0] @WA1 @IP1
        HSUB | P | HGREET | PP | ONO";
    let shown = run_in(&data, lines, "YOU", "\nN\n").success();
    let refusal = "[3] VERB? SUB IS NO VERB OR PROCEDURE; HELP LISTS THE VERBS";
    assert_eq!(shown, format!("GREET YOU\nTHERE<\n?GREET YOU THERE\nBYE\n[] KEPT main\n{refusal}\nGREET\n?"));
}

#[test]
fn an_abort_returns_to_the_prompt_and_loses_only_that_commands_updates() {
    let data = parts();
    data.write("spoil.porc", procedure("HDELETE PARTS 2 | P | RETN"));
    let ran = session(&data, "DELETE PARTS 1\nSPOIL\nCOUNT PARTS\n");
    assert!(ran.stderr.contains("spoil.porc:4:1: RETN finds"), "{ran:?}");
    assert_eq!(ran.success(), ":1 ITEM DELETED.\n:1 ITEM DELETED.\n:2 ITEMS COUNTED.\n:\n");
    assert_eq!(["PARTS/1", "PARTS/2"].map(|item| data.path(item).exists()), [false, true]);
}
