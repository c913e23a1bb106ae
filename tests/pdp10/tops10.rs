//! Programs that use TOPS-10's channels.

use crate::common::{Folder, run};

/// Opens channels 1 and 2 as given, and copies the one to the other in capitals.
fn copier(opening: &str) -> Folder {
    let program = format!(
        "SEARCH UUOSYM | GO: RESET | {opening}
        NEXT: SOSGE IHEAD+.BFCTR | JRST [IN 1, | JRST NEXT | STATZ 1,IO.EOF | EXIT | HALT]
        ILDB 1,IHEAD+.BFPTR | CAIL 1,\"a\" | SUBI 1,40 | SOSG OHEAD+.BFCTR | OUTPUT 2, | IDPB 1,OHEAD+.BFPTR | JRST NEXT
        LOST: OUTSTR [ASCIZ /lost/] | EXIT | IHEAD: BLOCK 3 | OHEAD: BLOCK 3 | END GO"
    );
    Folder::with("t.mac", program.replace(" | ", "\n"))
}

const DISK_TO_DISK: &str =
    "OPEN 1,[EXP .IOASC,'DSK   ',IHEAD] | HALT | LOOKUP 1,[EXP 'OLD   ','TXT   ',0,0] | JRST LOST
    INBUF 1,3 | INIT 2,.IOASC | SIXBIT /DSK/ | OHEAD,,0 | HALT | ENTER 2,[EXP 3,0,'NEW   ',0] | HALT";

#[test]
fn the_terminal_is_read_and_written_through_buffers() {
    let folder = copier("INIT 1,.IOASL | SIXBIT /TTY/ | IHEAD | HALT | OPEN 2,[EXP 0,'LPT   ',<OHEAD,,0>] | HALT");
    assert_eq!(folder.retrace_with_input(&["run", "t.mac"], "one\n\ntwo\n").success(), "ONE\n\nTWO\n");
}

#[test]
fn a_file_of_many_buffers_is_copied_and_exit_closes_it() {
    let (folder, text) = (copier(DISK_TO_DISK), "a line of text\n".repeat(300));
    folder.write("old.txt", &text);
    folder.retrace(&["record", "t.mac", "--attach", "dsk=.", "-o", "run.rtr"]).success();
    assert_eq!(folder.read("new"), text.to_uppercase());
    let answers = folder.debug(&["run.rtr"], &["goto 9000", "digest", "goto end", "goto 9000", "digest"]);
    assert_eq!(answers[1], answers[4]);
}

#[test]
fn lookup_takes_its_error_return_if_there_is_no_such_file() {
    assert_eq!(copier(DISK_TO_DISK).retrace(&["run", "t.mac", "--attach", "dsk=."]).success(), "lost");
}

#[test]
fn a_channel_that_is_misused_is_explained() {
    let mistakes = [
        ("IN 3,", "channel 3, which is not open"),
        ("OPEN 1,[EXP 17,'TTY   ',0]", "has no mode 17"),
        ("OPEN 1,[EXP 0,'CDR   ',0]", "--attach cdr=FILE"),
        ("OPEN 1,[EXP 0,'TTY   ',0]\nHALT\nOUT 1,", "no buffer header"),
    ];
    for (program, explanation) in mistakes {
        let message = run("t.mac", program).failure(1);
        assert!(message.contains(explanation), "{message}");
    }
}

#[test]
fn macten_leaves_call_a_monitor_call() {
    let program = "SEARCH MACTEN\nND SIZE,2\nIFNDEF SIZE,SIZE==3\nOUTCHR [\"0\"+SIZE]\nCALL [SIXBIT /EXIT/]\n0";
    assert_eq!(run("t.mac", program).success(), "2");
}
