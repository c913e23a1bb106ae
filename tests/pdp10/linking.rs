//! Programs of several modules, and the universal files that they search.

use crate::common::{self, Folder, frames};

const MAIN: &str = "TITLE MAIN\nEXTERN SHOW,UNUSED\nGO: MOVE 17,[IOWD 9,STACK]\nMOVEI 1,LETTER##+1\nMOVEM 1,CELL##\n\
                    PUSHJ 17,SHOW\nEXIT\nSTACK: BLOCK 9\n";
const SHOW: &str = "TITLE SHOW\nENTRY SHOW\nLETTER==:\"A\"\nSHOW: OUTCHR CELL\nPOPJ 17,\nCELL:: 0\nEND\n";

fn main_module() -> Folder {
    Folder::with("main.mac", format!("{MAIN}END GO\n"))
}

#[test]
fn files_share_their_names_and_are_debugged_together() {
    let folder = main_module();
    folder.write("other.mac", SHOW);
    assert_eq!(folder.retrace(&["run", "main.mac", "other.mac"]).success(), "B");
    let answers = folder.debug(&["main.mac", "other.mac"], &["break other.mac:5", "continue", "backtrace"]);
    assert_eq!(frames(&answers[2]), [("SHOW", 5), ("GO", 6)]);
}

#[test]
fn an_unresolved_name_is_listed_or_refused_until_a_file_of_that_name_is_found() {
    let folder = main_module();
    let listing = folder.retrace(&["build", "main.mac"]).success();
    assert_eq!(listing.matches("(unresolved)").count(), 3, "{listing}");
    assert!(folder.retrace(&["run", "main.mac"]).failure(1).contains("SHOW is not defined in any module"));
    assert_eq!(folder.write("SHOW.MAC", SHOW).retrace(&["run", "main.mac"]).success(), "B");
}

#[test]
fn prgend_parts_the_modules_of_a_file() {
    let text = format!("{MAIN}REPEAT 0,<\nPRGEND\n>\nPRGEND GO\n{SHOW}");
    assert_eq!(common::run("a.mac", &text).success(), "B");
    let error = common::run("a.mac", &text.replace("OUTCHR CELL", "OUTCHR STACK")).failure(1);
    assert!(error.starts_with("a.mac:16:14:"), "{error}");
    let error = common::run("a.mac", &format!("{MAIN}IFE 0,<PRGEND>\n{SHOW}")).failure(1);
    assert!(error.contains("PRGEND cannot stand in"), "{error}");
}

#[test]
fn each_module_adds_to_both_segments_and_may_share_common_storage() {
    let module = |low, high| format!("TWOSEG\nV==:1\n.COMMON BOTH[2]\nRELOC 0\n{low}\nRELOC 400000\n{high}\n");
    let first = module("A: \"A\"", "GO: MOVEI 1,\"C\"\nMOVEM 1,BOTH+1\nOUTCHR A\nJRST CONTINUED##");
    let second = module("B: \"B\"", "CONTIN:: OUTCHR B\nOUTCHR BOTH+1\nMOVEI 1,\"0\"+CONTIN-400000\nOUTCHR 1\nEXIT");
    assert_eq!(common::run("a.mac", &format!("{first}PRGEND GO\n{second}END\n")).success(), "ABC4");
}

#[test]
fn bcpl_and_a_module_use_each_others_names() {
    let main = "GET \"libhdr\"\nEXTERNAL { plus : \"PLUS\"; bonus : \"BONUS\" }\nSTATIC { bonus = 3 }\n\
                LET start() BE writen(plus(4))\n";
    let folder = Folder::with("main.b", main);
    folder.write("plus.mac", "PLUS:: ADD 1,BONUS##\nADD 1,[2]\nPOPJ 17,\nEND\n");
    assert_eq!(folder.retrace(&["run", "--machine", "pdp10", "main.b", "plus.mac"]).success().trim(), "9");
}

const UNIVERSAL: &str = "UNIVERSAL MINE\nNEXT==FIRSTLETTER\nFIRSTLETTER==\"A\"\nOPDEF TYPE [OUTCHR]\n\
                         DEFINE SAY <TYPE [EXP NEXT]\nNEXT==NEXT+1>\n";
const SEARCHER: &str = "SEARCH MINE\nGO: TYPE [FIRSTL]\nNEXT==NEXT+1\nSAY\nSAY\nEXIT\nEND GO\n";

#[test]
fn a_universal_file_is_found_in_a_folder_or_among_the_modules() {
    let folder = Folder::with("main.mac", SEARCHER);
    assert!(folder.retrace(&["run", "main.mac"]).failure(1).contains("put MINE.MAC beside the program"));
    folder.write("lib/MINE.MAC", format!("{UNIVERSAL}END\n"));
    assert_eq!(folder.retrace(&["run", "main.mac", "--include", "lib"]).success(), "ABC");
    assert_eq!(common::run("a.mac", &format!("{UNIVERSAL}PRGEND\n{SEARCHER}")).success(), "ABC");
}

#[test]
fn an_error_in_a_universal_file_is_given_with_its_place() {
    let folder = Folder::with("main.mac", SEARCHER);
    for (line, reason) in [("X==NONE", "NONE is not defined"), ("SEARCH MINE", "searches itself")] {
        folder.write("mine.mac", format!("UNIVERSAL MINE\n{line}\nEND\n"));
        let error = folder.retrace(&["run", "main.mac"]).failure(1);
        assert!(error.contains("on line 2 of") && error.contains(reason), "{error}");
    }
}

#[test]
fn a_conditional_sees_a_universal_files_value_until_the_program_changes_it() {
    let universal = "UNIVERSAL ONCE\nDONE==0\nDEFINE SAY <IFE DONE,<OUTCHR [\"A\"]\nDONE==1>>\nPRGEND\n";
    assert_eq!(common::run("a.mac", &format!("{universal}SEARCH ONCE\nGO: SAY\nSAY\nEXIT\nEND GO\n")).success(), "A");
}

#[test]
fn common_storage_is_a_variable_and_any_module_can_qualify_a_name() {
    let folder = Folder::with("main.mac", ".COMMON BLK[1]\nGO: JRST SUB##\nOWN: 1\nEND GO\n");
    folder.write("sub.mac", "ENTRY SUB\n.COMMON BLK[1]\nSUB: AOS BLK\nEXIT\nOWN: 2\nEND\n");
    let commands = ["watch BLK", "continue", "print BLK", "print OWN", "print MAIN$OWN"];
    let answers = folder.debug(&["main.mac", "sub.mac"], &commands);
    assert_eq!([2, 3, 4].map(|answer| &answers[answer]["value"]), ["1", "2", "1"], "{answers:#?}");
}
