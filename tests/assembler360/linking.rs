//! Programs of several modules.

use crate::common::{self, Folder, frames};

/// Sets its own COUNT and the common one, and calls INNER.
const OUTER: &str = "OUTER PROLOG\n EXTRN GREETING\n L 2,=A(BLOCK)\n USING BLOCK,2\n MVC SHARED,=C'BOTH'\n \
                     CALL INNER\n L 3,=A(GREETING+1)\n XPRNT 0(3),3\n EPILOG\nCOUNT DC F'1'\n LTORG\n\
                     BLOCK COM\nSHARED DS CL4\n END\n";
const INNER: &str = "INNER PROLOG\n ENTRY GREETING\n L 2,=A(BLOCK)\n XPRNT 0(2),4\n EPILOG\nCOUNT DC F'2'\n\
                     GREETING DC C'OH HI'\n LTORG\nBLOCK COM\n DS CL400\n END INNER\n";
const PRINTED: &str = "BOTH\nH H\n";

fn both() -> Folder {
    let folder = Folder::with("main.asm", OUTER);
    folder.write("second.asm", INNER);
    folder
}

#[test]
fn files_share_their_entries_and_their_common_storage() {
    assert_eq!(both().retrace(&["run", "main.asm", "second.asm"]).success(), PRINTED);
    assert_eq!(both().retrace(&["run", "main.asm", "--link", "second.asm", "--link", "main.asm"]).success(), PRINTED);
}

#[test]
fn assemblies_may_follow_one_another_in_a_file_or_a_job() {
    assert_eq!(common::run("a.asm", &format!("{OUTER}{INNER}").replace("END INNER", "END")).success(), PRINTED);
    let steps = format!("// EXEC ASMFC\n//SYSIN DD *\n{INNER}/*\n// EXEC ASMFCLG\n//SYSIN DD *\n{OUTER}/*\n");
    assert_eq!(common::run("a.jcl", &format!("{steps}//LKED.SYSIN DD *\n ENTRY OUTER\n")).success(), PRINTED);
    let error = common::run("a.jcl", &steps.replace("L 3,", "L 16,")).failure(1);
    assert!(error.starts_with("a.jcl:23:"), "{error}");
}

#[test]
fn a_job_that_runs_two_programs_runs_the_first() {
    let step = |text| format!("// EXEC ASMFCLG\n//SYSIN DD *\nSAME PROLOG\n WTO '{text}'\n EPILOG\n END\n/*\n");
    assert_eq!(common::run("a.jcl", &(step("ONE") + &step("TWO"))).success(), "ONE\n");
}

#[test]
fn a_module_and_a_macro_are_found_by_name_in_a_folder_of_includes() {
    let folder = Folder::with("main.asm", OUTER.replace(" EPILOG", " LEAVE"));
    folder.write("lib/INNER.MLC", INNER).write("lib/leave.mac", " MACRO\n LEAVE\n EPILOG\n MEND\n");
    assert_eq!(folder.retrace(&["run", "main.asm", "--include", "lib"]).success(), PRINTED);
    assert!(folder.retrace(&["run", "main.asm", "--include", "main.asm"]).failure(2).contains("takes a folder"));
}

#[test]
fn a_module_with_unresolved_names_is_listed_but_not_run() {
    let listing = both().retrace(&["build", "main.asm"]).success();
    assert!(listing.lines().any(|line| line.starts_with("INNER") && line.ends_with("(unresolved)")), "{listing}");
    let error = both().retrace(&["run", "main.asm"]).failure(1);
    assert!(error.contains("main.asm:6:7: error: INNER is not defined in any module"), "{error}");
    let weak = " USING *,15\n WXTRN ABSENT\n L 15,=V(ABSENT)\n BR 14\n END\n";
    assert_eq!(common::run("a.asm", weak).success(), "");
}

#[test]
fn an_entry_of_two_modules_is_refused() {
    let error = both().write("third.asm", INNER).retrace(&["run", "main.asm", "second.asm", "third.asm"]).failure(1);
    assert!(error.starts_with("third.asm:1:1: error: INNER is already an entry of another module"), "{error}");
}

#[test]
fn the_debugger_follows_a_call_into_another_file_and_knows_whose_name_is_meant() {
    let commands = ["print COUNT", "break second.asm:4", "continue", "backtrace", "print COUNT", "print INNER$COUNT"];
    let answers = both().debug(&["main.asm", "second.asm"], &commands);
    assert_eq!(frames(&answers[3]), [("INNER", 4), ("OUTER", 6)]);
    assert_eq!([0, 4, 5].map(|place| answers[place]["value"].as_str().unwrap()), ["1", "2", "2"]);
}

#[test]
fn bcpl_is_linked_with_bcpl_and_with_assembler() {
    let main = "GET \"libhdr\"\nGET \"shared\"\nEXTERNAL { plus : \"PLUS\"; amount : \"AMOUNT\" }\nSTATIC { amount = 2 }\n\
                LET start() BE writef(\"%n*n\", plus(twice(20)))\n";
    let folder = Folder::with("main.b", main);
    folder.write("inc/shared.h", "GLOBAL { twice : ug }\n").write("twice.b", "GET \"shared\"\nLET twice(n) = 2 * n\n");
    folder.write("plus.asm", "PLUS CSECT\n USING *,15\n L 1,=V(AMOUNT)\n A 2,0(,1)\n BR 14\n END\n");
    let target = ["main.b", "twice.b", "plus.asm", "--include", "inc"];
    assert_eq!(folder.retrace(&[&["run"], &target[..]].concat()).success(), "42\n");
    let answers = folder.debug(&target, &["break plus.asm:4", "continue", "backtrace"]);
    assert_eq!(frames(&answers[2]), [("PLUS", 4), ("start", 5)]);
    assert!(folder.retrace(&["build", "main.b", "twice.b", "--include", "inc"]).success().contains("unresolved: PLUS"));
    assert!(folder.retrace(&["run", "plus.asm", "main.b"]).failure(2).contains("name the BCPL file first"));
}
