//! FAP, with the additions of CTSS and the habits of the assemblers before it.

use retrace_core::{MachineKind, Mode};

use crate::common::{self, Assembler, Folder};
use crate::map::assert_assembles;

const FAP: Assembler = Assembler::at(MachineKind::I7094, "test.fap", 0);

/// Cards from `label|operation|operands`, parted by `; `. Anything else is a card as it stands.
pub fn punched(statements: &str) -> String {
    let card = |statement: &str| match statement.splitn(3, '|').collect::<Vec<_>>()[..] {
        [label, operation, operands] => format!("{label:<6} {operation:<7} {operands}\n"),
        _ => format!("{statement}\n"),
    };
    statements.split("; ").map(card).collect()
}

#[track_caller]
fn assert_words(statements: &str, expected: &str) {
    assert_assembles(&FAP, &punched(statements), expected);
}

#[test]
fn a_name_may_have_parentheses_in_it() {
    assert_words("|PZE|(ONE); (ONE)|PZE|(TWO   SEE (3)); (TWO|PZE|A)+1; A)|PZE|(1+2)*2", "1 2 4 6");
    FAP.assert_refused(&punched("|PZE|(NONE)"), "(NONE) is not defined");
}

#[test]
fn a_term_that_is_left_out_is_zero() {
    assert_words("|AXT|-,4; |TXI|5,1,-; |TIX|5,1,1,", "077400400000 100000100005 200001100005");
}

#[test]
fn a_blank_operation_makes_a_word() {
    assert_words("|PZE|B; A||1,2,3; B; C||          A REMARK; |PZE|C", "2 3200001 0 0 3");
    assert_words(&format!("|PZE|1; ; {:72}DECK0020; |PZE|2", ""), "1 0 2");
    // Where the columns are not kept, a label alone names the next statement.
    assert_assembles(&FAP, " PZE B\nB\n PZE 7\n", "1 7");
}

#[test]
fn columns_tell_labels_operations_operands_and_remarks_apart() {
    assert_words(
        "  A 1|PZE|B;  B|PZE|A1; |STZ|       LATER; |OCT|       A CELL; 12|PZE|3; A1+5|PZE|4",
        "1 0 060000000000 0 3 4",
    );
    assert_words(
        "       TRA,5;       #TRA 6;        CLA*A; A|RCDA| READ; |PZE|1; |PZE|2; |PZE|3",
        "2000000005 2000000006 50060000003 76200001321 1 2 3",
    );
}

#[test]
fn values_and_fields_wrap_round() {
    assert_words("TOP|SYN|-1; |SYN|*; |VFD|36/TOP; |PZE|TOP+3,9,40000; |HTR|1,0,64", "77777 016100100002 100000001");
    assert_words("N|EQU|3; N|EQU|3; |PZE|N", "3");
    FAP.assert_refused(&punched("N|EQU|3; N|EQU|4"), "already defined");
}

#[test]
fn common_works_downwards_and_may_be_moved_up() {
    let assembly = FAP.assembled(&punched("|COMMON|-6; A|COMMON|2; B|COMBSS|3; C|COMBES|2; |PZE|0"));
    assert_eq!(["A", "B", "C"].map(|name| assembly.symbol(name).unwrap()), [0o77467, 0o77463, 0o77463]);
}

#[test]
fn remote_sequences_wait_for_their_card_or_for_the_end() {
    assert_words("|RMT|; A|PZE|7; |RMT|; |PZE|A; |RMT|*; |RMT|; B|PZE|5; |RMT|; |PZE|B; |END|", "1 7 3 5");
    assert_words("|HEAD|Q; |RMT|; A|PZE|A; |RMT|; |HEAD|0; A|PZE|Q$A", "1 1");
    FAP.assert_refused(&punched("|RMT|; |PZE|1"), "no RMT to end it");
}

#[test]
fn a_heading_applies_to_names_of_under_six_characters() {
    assert_words("A|PZE|SIXSIX; |HEAD|P,Q; A|PZE|0$A; SIXSIX|PZE|Q$A; R|HED|; A|PZE|P$A", "2 0 1 1");
}

#[test]
fn loc_assembles_for_another_place() {
    assert_words("|LOC|64; A|PZE|*; |LOC|; |PZE|*,,A", "100 100000001");
}

#[test]
fn the_label_of_a_repeated_statement_names_its_first_copy() {
    assert_words("|PZE|5; |DUP|1,2; A|PZE|A", "5 1 1");
}

#[test]
fn macros_have_several_forms_of_definition_and_of_call() {
    assert_words("|MOP|M,A; |PZE|A; M|END|; |MAC|M,3", "3");
    assert_words("|MACRO|; L|M|A; |PZE|A; L|PZE|L; |END|; HERE|M|4; |PZE|HERE", "4 1 1");
    assert_words("M|MACRON|A,B; |PZE|A,,B; |END|; |M|1", "1");
    assert_words("M|MACRO|; N|MACRO|; |PZE|2; |'END|; M|END|; |M|; |N|", "2");
    assert_words("M|MACRO|A,B; B|SET|4; B|SET|A; |PZE|B; |END|; |M|", "4");
}

#[test]
fn parentheses_part_arguments_and_a_literal_does_not_hide_them() {
    assert_words("M|MACRO|A,B; |IRP|(B); |PZE|B; |IRP|; |PZE|A; |END|; |M|5(=HR,7)", "3 7 5 516060606060");
    assert_words("M|MACRO|A; |BCI|1,A; |END|; |M|(AB $; |ETC|CD)   REMARK", "212260232460");
}

#[test]
fn iff_takes_a_symbol_that_is_not_yet_defined_for_zero() {
    assert_words("|IFF|N,X,X; |PZE|1; N|EQU|1; |IFF|N,(X),X; |PZE|2", "2");
}

#[test]
fn ctss_writes_text_between_quotes_and_fields_as_literals() {
    assert_words(
        "|BCI|/ABCD/; |12BIT|.A*B.; |PZE|=V18/2,O18/7; M|SETB|17; |PZE|M",
        "212223245757 002101220057 4 17 2000007",
    );
    FAP.assert_refused(&punched("|BCI|/ABCD"), "ends with the character");
}

#[test]
fn literals_are_sorted_and_floating_point_is_truncated() {
    assert_words("|PZE|=9; |PZE|=2; |DEC|.3", "4 3 177463146314 2 11");
    assert_words("|DEC|.7", "200546314631");
}

#[test]
fn the_instructions_of_other_models_and_of_the_7909_are_known() {
    assert_words(
        "|TIA|5; |SEB|; |IFT|; |REW|1; |PAR|5",
        "10100000005 476100000042 476100000043 77200000201 300000000005",
    );
    assert_words("|RSCD|5; |XMT|5,,2; |TCM|5,1,3; |WPRA|1", "454100000005 2200005 510003200005 76600001361");
    assert_words("|LINK|OFF; |NOLNK|; OP|OPD|010171120000; |OP*|5", "010160000005");
}

#[test]
fn a_symbol_of_tapeno_stands_for_a_channel_letter() {
    assert_words("X|TAPENO|B3B; |RTDX|; |TCOX|1; |SDLX|", "76200002223 6100000001 77600002203");
}

#[test]
fn a_deck_may_start_with_the_headings_of_its_pages() {
    let headed = |rest: &str| format!("{:60}9X01A; {:60}1-02-59; {rest}", "       A TEST", "");
    assert_words(&headed("A|DEFINE|17; |PZE|A; |OCT|1234567012345; |OCT|**; |RNT|9,1"), "17 234567012345 0 5600100011");
    assert_eq!(common::run("a.fap", &punched(&headed("|PXA|; |TSX|PRINTD,4; |TSX|EXIT,4"))).success(), "0\n");
    FAP.assert_refused(&punched("|CLAA|1; |PZE|1"), "CLAA is not an operation");
    FAP.assert_refused(&punched("|OCT|1234567012345"), "12 octal digits");
}

#[test]
fn an_absolute_deck_that_lies_over_the_monitor_runs_without_it() {
    let deck = |last: &str| punched(&format!("|ORG|-2; |NOP|1; {last}"));
    assert_eq!(FAP.assembled(&deck("|HTR|*")).mode, Mode::Bare);
    FAP.assert_refused(&deck("|TSX|EXIT,4"), "does not fit in storage");
}

#[test]
fn a_file_of_another_ending_is_known_by_its_cards() {
    assert_assembles(&Assembler { file: "test.asm", ..FAP }, &punched("|REM|A NOTE; A||5; |PZE|A"), "5 0");
}

#[test]
fn a_card_that_only_fap_has_shows_that_a_file_is_fap() {
    let deck = "       RMT\nLATE   PZE     1\n       RMT\n       CLA     LATE\n       END\n";
    let listing = Folder::with("late.asm", deck).retrace(&["build", "late.asm", "--language", "map"]).success();
    assert!(listing.contains("LATE"), "{listing}");
}

#[test]
fn insert_finds_a_file_that_has_underscores_for_the_points_of_its_name() {
    let folder = Folder::with("a.fap", punched("|INSERT|.DEFS; |CLA|=7; |TSX|SHOW,4; |TSX|EXIT,4"));
    folder.write("_defs.fap", punched("SHOW|SYN|PRINTD"));
    assert_eq!(folder.retrace(&["run", "a.fap"]).success(), "7\n");
}

#[test]
fn insert_reads_a_file_from_beside_the_program_or_from_a_folder_of_includes() {
    let folder = Folder::with("a.fap", punched("|INSERT|DEFS; |SHOW|=7; |TSX|EXIT,4"));
    let error = folder.retrace(&["run", "a.fap"]).failure(1);
    assert!(error.contains("no file defs.fap to insert") && error.matches("error").count() == 1, "{error}");
    folder.write("lib/DEFS.FAP", punched("SHOW|MACRO|A; |CLA|A; |TSX|PRINTD,4; SHOW|END|"));
    assert_eq!(folder.retrace(&["run", "a.fap", "--include", "lib"]).success(), "7\n");
    let error = folder.write("defs.fap", punched("* NOTE; |PZE|NONE")).retrace(&["run", "a.fap"]).failure(1);
    assert!(error.contains("`PZE NONE` on line 2 of"), "{error}");
    let error = folder.write("defs.fap", punched("|INSERT|DEFS")).retrace(&["run", "a.fap"]).failure(1);
    assert!(error.contains("nested more than"), "{error}");
}
