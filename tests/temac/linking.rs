//! Programs of several files on the 7094.

use crate::common::{Folder, frames};
use crate::fap::punched;

const CALLER: &str = "|CLA*|$SEED; |TSX|$TRIPLE,4; |CALL|PRINTD; |CALL|EXIT; |END|";
const CALLEE: &str = "|ENTRY|TRIPLE; |ENTRY|SEED; TRIPLE|STO|CELL; |ADD|CELL; |ADD|CELL; |TRA|1,4; SEED|DEC|5; \
                      CELL|BSS|1; |END|";

fn both() -> Folder {
    let folder = Folder::with("main.fap", punched(CALLER));
    folder.write("other.fap", punched(CALLEE));
    folder
}

#[test]
fn fap_reaches_routines_and_data_through_its_transfer_vector() {
    assert_eq!(both().retrace(&["run", "main.fap", "other.fap"]).success(), "15\n");
    let listing = both().retrace(&["build", "main.fap", "other.fap"]).success();
    assert!(listing.contains("00101   0021 00 0 00110"), "{listing}");
    let one_file = Folder::with("a.fap", punched(&format!("{CALLER}; {CALLEE}")));
    assert_eq!(one_file.retrace(&["run", "a.fap"]).success(), "15\n");
}

#[test]
fn a_program_may_change_a_word_of_its_transfer_vector() {
    let main = "|CLA|OWN; |STO|$TRIPLE; |CLA|=4; |TSX|$TRIPLE,4; |CALL|PRINTD; |CALL|EXIT; OWN|TRA|1,4; |END|";
    assert_eq!(both().write("main.fap", punched(main)).retrace(&["run", "main.fap", "other.fap"]).success(), "4\n");
}

#[test]
fn a_module_with_unresolved_names_is_listed_but_not_run() {
    let listing = both().retrace(&["build", "main.fap"]).success();
    assert!(listing.lines().any(|line| line.starts_with("TRIPLE") && line.ends_with("(unresolved)")), "{listing}");
    let error = both().retrace(&["run", "main.fap"]).failure(1);
    assert!(error.contains("main.fap:2:17: error: TRIPLE is not defined in any module"), "{error}");
}

#[test]
fn a_module_is_found_by_its_name() {
    let folder = Folder::with("main.fap", punched(CALLER));
    assert_eq!(folder.write("triple.fap", punched(CALLEE)).retrace(&["run", "main.fap"]).success(), "15\n");
}

#[test]
fn org_counts_from_the_start_of_a_linked_fap_deck() {
    let folder = both();
    folder.write("other.fap", punched(&format!("|ENTRY|-SEED; |ORG|2; {CALLEE}")));
    assert_eq!(folder.retrace(&["run", "main.fap", "other.fap"]).success(), "15\n");
}

#[test]
fn map_files_share_entries_without_declaring_them_and_share_common() {
    let main = " CLA SEED\n STO CELL\n TSX SHOW,4\n TSX EXIT,4\nCELL COMMON 1\n BSS 9\n END\n";
    let other =
        " ENTRY SHOW,SEED\nSHOW SAVE\n CLA SAME\n TSX PRINTD,4\n RETURN SHOW\nSEED DEC 8\nSAME COMMON 3\n END\n";
    let folder = Folder::with("main.map", main);
    folder.write("other.map", other);
    assert_eq!(folder.retrace(&["run", "main.map", "other.map"]).success(), "8\n");
    assert!(folder.retrace(&["build", "main.map"]).failure(1).contains("SEED is not defined"));
    let listing = Folder::with("a.map", " EXTERN SEED\n CLA SEED\n CALL SHOW\n").retrace(&["build", "a.map"]).success();
    assert_eq!(listing.matches("(unresolved)").count(), 2, "{listing}");
}

#[test]
fn the_debugger_steps_through_a_transfer_vector_into_another_file() {
    let answers =
        both().debug(&["main.fap", "other.fap"], &["break main.fap:2", "continue", "step", "backtrace", "print SEED"]);
    assert_eq!(frames(&answers[3]), [("TRIPLE", 3), ("MAIN", 2)]);
    assert_eq!(answers[4]["value"], "5");
}

#[test]
fn bcpl_and_an_assembler_module_call_each_other() {
    let program =
        "EXTERNAL { plus : \"PLUS\"; bonus : \"BONUS\" }\nSTATIC { bonus = 3 }\nLET start() BE writen(plus(4))\n";
    let folder = Folder::with("main.b", program);
    folder.write("plus.map", " ENTRY PLUS\nPLUS ADD BONUS\n TRA 1,4\n END\n");
    folder.write("plus.fap", punched("|ENTRY|PLUS; PLUS|ADD*|$BONUS; |TRA|1,4; |END|"));
    for module in ["plus.map", "plus.fap"] {
        assert_eq!(folder.retrace(&["run", "--machine", "i7094", "main.b", module]).success().trim(), "7");
    }
}
