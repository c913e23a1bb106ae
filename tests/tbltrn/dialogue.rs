//! The teletype, and the original questions about units and files.

use crate::common::Folder;
use crate::{FILE, assemble, tables, teletype};

#[test]
fn a_typed_definition_is_asked_for_and_confirmed() {
    let (ran, _) = assemble("''/HELLO/\nA==,B==\nA,B FIN\n", "OCT 17\n...NOTE\n,,+1\n2,\n");
    let wanted = "\
HELLO

PLEASE TYPE DEFINITION FOR SYMBOL A
CONSTANT    99 WRD  1 OCT            20           16 A

PLEASE TYPE DEFINITION FOR SYMBOL B
CONSTANT   100 WRD  1 OCT             2            2 B
";
    assert_eq!(teletype(&ran), wanted);
    assert_eq!(tables(&ran.success()), [[16, 2]]);
}

#[test]
fn with_no_file_the_table_is_typed() {
    let ran = Folder::new().retrace_with_input(&["run", "--language", "tbltrn"], "K==4\nK,K+K FIN\n");
    assert_eq!(tables(&ran.success()), [[4, 8]]);
}

#[test]
fn the_dialogue_names_files_and_goes_on_into_another() {
    let folder = Folder::with("first.dat", "1,LOC L LST\n2\n");
    folder.write("INPUT.DAT", ",,+4\nL 1 TYPO FIN\n");
    let ran = folder.retrace_with_input(&["run", "--dialogue"], "3\nNONE\nFIRST\n\nfirst\nTABLE\n-1\nY\n\n\n");
    let questions = "TBLTRN (06/72)\nINPUT UNIT NUMBER = INPUT FILE NAME = THERE IS NO FILE NONE.DAT\n";
    assert!(ran.stderr.starts_with(questions), "{}", ran.stderr);
    assert!(ran.stderr.contains("THE FILE first.DAT IS IN USE"));
    assert!(ran.stderr.contains("END-OF-FILE READ ON UNIT  3\nIS THERE MORE INPUT (Y OR N) "));
    assert!(ran.failure(1).contains("INPUT.DAT:2:5: error: TYPO"));
    assert_eq!(tables(&folder.read("TABLE.DAT")), [[1, 4, 6, 1]]);
    assert!(folder.read("LIST.DAT").contains("RESERVED"));
}

#[test]
fn the_file_that_is_given_is_the_usual_input() {
    let folder = Folder::with(FILE, "7\n");
    folder.retrace_with_input(&["run", FILE, "--dialogue"], "-1\nN\n").success();
    assert_eq!(tables(&folder.read("OUTPU.DAT")), [[7]]);
}

#[test]
fn typed_input_can_be_copied_to_a_backup() {
    let folder = Folder::new();
    let ran = folder.retrace_with_input(&["run", "--dialogue"], "5\n-1\n1,2\nFIN\n");
    assert_eq!(tables(&ran.success()), [[1, 2]]);
    assert_eq!(folder.read("BACKU.DAT"), "1,2\nFIN\n");
}
