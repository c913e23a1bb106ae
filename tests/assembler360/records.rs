//! Data sets that a job names, and those that are not text.

use crate::common::Folder;
use crate::{program, words};

const WRITE: &str = " OPEN (FILE,OUTPUT); PUT FILE,FIRST; PUT FILE,SECOND; CLOSE FILE";
const READ: &str =
    " OPEN FILE;NEXT GET FILE,FIRST; ZAP WORK,FIRST+1(2); CVB R2,WORK; AH R2,FIRST+4; SHOW R2; B NEXT;DONE DS 0H";
const DATA: &str = "FILE DCB DDNAME=MASTER,LRECL=6,EODAD=DONE;WORK DS D;FIRST DC C'A',P'250',C' ',H'10';\
                    SECOND DC C'B',P'-15',C' ',H'37'";

fn job(code: &str, definition: &str) -> String {
    let code = if code.contains("DONE") { code.to_owned() } else { format!("{code};DONE DS 0H") };
    format!("//S EXEC ASMFCLG\n//ASM.SYSIN DD *\n{}\n/*\n//GO.MASTER DD {definition}\n", program(&code, DATA))
}

#[test]
fn packed_and_binary_fields_are_kept_from_one_job_to_the_next() {
    let folder = Folder::with("write.jcl", job(WRITE, "DSN=MY.MASTER,DISP=(NEW,CATLG)"));
    for _ in 0..2 {
        folder.retrace(&["run", "write.jcl"]).success();
    }
    assert_eq!(std::fs::read(folder.path("MY.MASTER")).unwrap(), b"\xC1\x25\x0C\x40\x00\x0A\xC2\x01\x5D\x40\x00\x25");
    folder.write("read.jcl", job(READ, "DSN=MY.MASTER,DISP=SHR"));
    assert_eq!(words(folder.retrace(&["record", "read.jcl", "-o", "read.rtr"])), "260 22");
    folder.assert_middle_is_the_same_from_either_side("read.rtr");
    folder.write("MY.MASTER", b"\xC1\x25\x0C");
    assert!(folder.retrace(&["run", "read.jcl"]).failure(1).contains("do not agree with LRECL=6"));
}

#[test]
fn a_temporary_data_set_is_read_back_and_leaves_no_file() {
    let folder = Folder::with("a.jcl", job(&format!("{WRITE};{READ}"), "DSN=&&WORK,DISP=(NEW,DELETE)"));
    assert_eq!(words(folder.retrace(&["run", "a.jcl"])), "260 22");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    assert_eq!(folder.write("a.jcl", job(READ, "DUMMY")).retrace_with_input(&["run", "a.jcl"], "A\n").success(), "");
}

const ECHO: &str = " USING *,15\nNEXT XREAD CARD,80\n BNZR 14\n XPRNT CARD,80\n B NEXT\nCARD DS CL80\n END\n";

#[test]
fn cards_are_found_by_their_data_set_name_or_the_lack_is_reported_once() {
    let steps = format!("//S EXEC PGM=ASSIST\n//STEPLIB DD DSN=SYS.LOAD\n//SYSIN DD *\n{ECHO}");
    let folder = Folder::with("a.jcl", format!("{steps}//FT05F001 DD DSN=CLASS.DATA(WEEK1),DISP=SHR\n"));
    let ran = folder.retrace_with_input(&["run", "a.jcl"], "TYPED\n");
    assert_eq!((ran.stdout.as_str(), ran.stderr.lines().count()), ("TYPED\n", 1));
    assert!(ran.stderr.contains("FT05F001 names the data set CLASS.DATA(WEEK1)"), "{}", ran.stderr);
    assert_eq!(
        folder.write("mine", "GIVEN\n").retrace(&["run", "a.jcl", "--attach", "ft05f001=mine"]).success(),
        "GIVEN\n"
    );
    assert_eq!(folder.write("week1.txt", "FOUND\n").retrace(&["run", "a.jcl"]).success(), "FOUND\n");
    folder.write("a.jcl", format!("{steps}//FT05F001 DD DSN=MINE\n// DD *\nTHEN\n// DD DSN=X.WEEK1\n"));
    assert_eq!(words(folder.retrace(&["run", "a.jcl"])), "GIVEN THEN FOUND");
}

#[test]
fn the_source_may_be_a_data_set_too() {
    let folder = Folder::with("a.jcl", "//S EXEC ASMFCLG\n//ASM.SYSIN DD DSN=MY.SOURCE(ECHO)\n//GO.SYSIN DD *\nHI\n");
    assert!(folder.retrace(&["run", "a.jcl"]).failure(1).contains("no file beside it is named MY.SOURCE(ECHO)"));
    assert_eq!(folder.write("echo.asm", ECHO).retrace(&["run", "a.jcl"]).success(), "HI\n");
}

#[test]
fn a_data_set_name_cannot_lead_out_of_the_folder() {
    let folder = Folder::with("in/a.jcl", job(WRITE, "DSN='../OUT',DISP=(NEW,KEEP)"));
    assert!(folder.retrace(&["run", "in/a.jcl"]).stderr.contains("MASTER names the data set ../OUT"));
    assert!(!folder.path("OUT").exists());
}
