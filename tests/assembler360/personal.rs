//! Programs for z390 and PC/370, which need no option.

use crate::common::{self, Folder};
use crate::words;

fn run(statements: &str) -> common::Ran {
    common::run("a.mlc", &statements.replace(';', "\n"))
}

#[test]
fn subentry_chooses_z390_and_sets_up_its_bases() {
    let far = " XPRNT FAR,3; SUBEXIT; DS CL5000;FAR DC C'0K!'; END";
    assert_eq!(run(&format!("A SUBENTRY BASES=(13,12);{far}")).success(), "0K!\n");
    assert_eq!(run(&format!("A SUBENTRY RENT=YES,BASES=(11,12),RWALNG=8;{far}")).success(), "0K!\n");
    assert!(run("A SUBENTRY RENT=YES,BASES=12; LA 2,8; SUBEXIT RC=(2); END").failure(1).contains("return code 8"));
}

#[test]
fn a_local_procedure_returns_to_each_caller() {
    let source = " COPY ASMMSP;A SUBENTRY; PERFORM P; WTO 'B'; PM P; SUBEXIT;P PENTRY; WTO 'A'; PEXIT; END";
    assert_eq!(words(run(source)), "A B A");
}

#[test]
fn the_contest_frame_shows_the_input_and_then_the_output() {
    let source = "P0 ZMFACC CODE,START,NAME='ME'; MVC TO,FROM; ZMFACC CODE,END; ZMFACC INPUT,START;FROM DC C'ABCDE'; \
                  ZMFACC INPUT,END; ZMFACC OUTPUT,START;TO DS CL2; ZMFACC OUTPUT,END; END";
    let printed = words(run(source));
    assert!(printed.contains("ID=1 TEXT=Input Area") && printed.contains("*C1C2C3C4 C5 * *ABCDE *"), "{printed}");
    assert!(printed.ends_with("*C1C2 * *AB *"), "{printed}");
}

#[test]
fn open_and_close_take_lists_and_a_reply_is_a_line_of_input() {
    let source = "A SUBENTRY; WTOR 'WHO?',CARD,3,ECB; WAIT ECB=ECB; OPEN (,,OUT),MF=(E,BOTH); PUT OUT,CARD; \
                  GET IN,CARD; LH 2,IN+DCBLRECL-IHADCB; XDECO 2,CARD+3; PUT OUT,CARD; CLOSE MF=(E,BOTH); SUBEXIT;\
                  BOTH OPEN (IN,INPUT,,OUTPUT),MF=L;IN DCB DDNAME=IN,RECFM=FT,BLKSIZE=3;OUT DCB DDNAME=OUT;\
                  ECB DC F'0';CARD DC CL80' '; DCBD; END";
    let folder = Folder::with("a.mlc", source.replace(';', "\n"));
    assert_eq!(words(folder.retrace_with_input(&["run", "a.mlc"], "ME\nTOO\n")), "WHO? ME TOO 3");
}

#[test]
fn conditional_assembly_may_be_written_in_blocks() {
    let source = "A SUBENTRY;&N SETA 0; AWHILE (&N LT 9);  :&N SETA &N+1; AIF (&N EQ 1); WTO 'ONE'; AELSEIF (&N EQ 2); \
                  WTO 'TWO'; AELSE; AEXIT AWHILE; AEND; AEND; AUNTIL (&N GT 0); WTO '&N'; AEND; SUBEXIT; END";
    assert_eq!(words(run(source)), "ONE TWO 3");
}

/// Copies NAMES.DAT, with each record's two letters exchanged.
const COPIER: &str = " START 0\n REGS\nBEGIN BEGIN\n OI IN+10,X'08'\n OI OUT+10,X'08'\n OPEN IN\n OPEN OUT\n\
    NEXT GET IN,REC\n WTO FIRST\n MVCIN REC(2),REC+1\n PUT OUT,REC\n B NEXT\nDONE CLOSE IN\n CLOSE OUT\n RETURN\n\
    IN DCB LRECL=4,RECFM=F,MACRF=G,EODAD=DONE,\n    DDNAME='NAMES.DAT'\nOUT DCB LRECL=4,MACRF=P,DDNAME='A:\\..\\NEW.DAT'\n\
    REC DS 0CL4\nFIRST DS C,CL3\n END BEGIN\n";

#[test]
fn a_pc370_program_reads_and_writes_the_files_that_it_names() {
    let folder = Folder::with("work/a.mlc", COPIER);
    assert!(folder.retrace(&["run", "work/a.mlc"]).failure(1).contains("NAMES.DAT"));
    folder.write("work/names.dat", "AB\r\nCD\r\n\x1A");
    assert_eq!(folder.retrace(&["run", "work/a.mlc"]).success(), "A\nC\n");
    assert_eq!(folder.read("work/NEW.DAT"), "BA\nDC\n");
    folder.write("other", "XY\n").retrace(&["run", "work/a.mlc", "--attach", "in=other"]).success();
    assert_eq!(folder.read("work/NEW.DAT"), "YX\n");
}

#[test]
fn pc370_has_supervisor_calls_of_its_own() {
    let source = " BEGIN; SVC 18; CHI 1,1964; BL *+2; LA 2,TEXT; SVC 209; SVC 0;TEXT DC C'LATER$ NO'; END";
    assert_eq!(run(source).success(), "LATER\n");
}

#[test]
fn after_subentry_the_end_of_data_routine_can_return() {
    let source = "A SUBENTRY; OPEN IN; GET IN,CARD; WTO 'BACK'; SUBEXIT;NONE BR 14;IN DCB DDNAME=IN,EODAD=NONE;CARD DS CL80; END";
    assert_eq!(run(source).success(), "BACK\n");
}

#[test]
fn an_extension_may_hold_the_end_of_data_routine() {
    let source = " SYSSTATE ARCHLVL=2;A SUBENTRY; LA 2,3; SAVE (2,3); OPEN IN; SR 2,2; GET IN,CARD; ABEND 1;\
                  NONE RESTORE (2,3); SUBEXIT RC=(2);IN DCB DDNAME=IN,DCBE=MORE;MORE DCBE EODAD=NONE,RMODE31=BUFF;\
                  CARD DS CL80; END";
    assert!(run(source).failure(1).contains("return code 3"));
}
