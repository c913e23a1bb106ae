//! The reader, the punch, the printer, the console and the tapes.

use retrace_core::{Blob, Ending, Event, MediumKind, Output};

use crate::channels::{perform, status};
use crate::rig::{INPUT_OUTPUT, Rig};

/// A program that runs one chain of commands on a unit.
fn chain(unit: &str, ccws: &str) -> Rig {
    Rig::bare(&perform(unit, "CCWS"), &format!("CCWS: {ccws}; A: DC CL80'ALPHA'; B: DC CL80'BETA'"))
}

#[test]
fn reading_past_the_last_card_is_the_end_of_the_file() {
    let rig = chain("00C", "CCW 2,A,X'60',80; CCW 8,*-8,0,0").mount("00C", "ONE\nTWO\n").finish();
    assert_eq!([rig.text("A", 3), status(&rig)], ["TWO", "0D000050"]);
}

#[test]
fn an_empty_reader_needs_its_operator() {
    let code = [perform("00C", "READ"), "MVC FIRST,68".to_owned(), perform("00C", "SENSE")].join(";");
    let rig = Rig::bare(&code, "READ: CCW 2,0,0,80; SENSE: CCW 4,FIRST+1,0,1; FIRST: DS X").finish();
    assert_eq!(rig.bytes("FIRST", 2), "0240");
    assert_eq!(rig.printed("stderr"), "unit 00C: the reader has no cards\n");
}

#[test]
fn a_wait_for_the_interrupt_key_fails_only_if_it_is_for_a_unit_that_is_not_ready() {
    let code = format!("{}; LPSW KEY", perform("181", "REWIND"));
    let rig = || Rig::bare(&code, "REWIND: CCW 7,0,X'20',1; KEY: DC X'01020000',A(0); ORG 80; DC F'-1'; ORG");
    assert_eq!(rig().finish().failure(), "the machine waits for its operator: unit 181: no tape is mounted");
    let ending = rig().mount("181", "").finish().machine.ending();
    assert_eq!(ending, Some(Ending::Normal("a wait for the interrupt key, PSW 0102000000000000".to_owned())));
}

#[test]
fn the_punch_writes_a_line_for_each_card() {
    assert_eq!(chain("00D", "CCW X'41',A,X'40',80; CCW 1,B,0,80").finish().printed("00D"), "ALPHA\nBETA\n");
}

#[test]
fn the_printer_spaces_and_skips() {
    let rig = chain("00E", "CCW X'11',A,X'60',9; CCW X'0B',0,X'60',1; CCW X'89',B,X'60',9; CCW 9,A,X'20',2").finish();
    assert_eq!(rig.printed("00E"), "ALPHA\n\n\nBETA\n\x0CAL\n");
}

#[test]
fn the_printer_warns_of_the_foot_of_the_page() {
    let rig = chain("00E", "CCW 9,A,X'60',1; CCW 8,*-8,0,0").finish();
    assert_eq!((rig.printed("00E"), &status(&rig)[..2]), ("A\n".repeat(60), "0D"));
}

#[test]
fn the_console_types_and_reads_a_line() {
    let rig = chain("01F", "CCW 1,A,X'40',6; CCW X'0A',B,X'60',80; CCW 9,B,0,80").typing("reply\n").finish();
    assert_eq!(rig.printed("01F"), "ALPHA reply\n");
}

#[test]
fn a_console_read_at_the_end_of_input_ends_the_run() {
    let ending = chain("01F", "CCW X'0A',A,0,80").finish().machine.ending();
    assert_eq!(ending, Some(Ending::Normal("the console waits for input, which has ended".to_owned())));
}

#[test]
fn a_line_that_was_not_asked_for_presses_request() {
    let rig = Rig::bare("LPSW WAIT", "WAIT: DC X'80020000',A(0)").typing("\n").finish();
    assert_eq!((rig.interruption().class, rig.interruption().code, &status(&rig)[..2]), (INPUT_OUTPUT, 0x1F, "80"));
}

#[test]
fn a_tape_is_written_and_read_in_both_directions() {
    let ccws = "
        CCW 1,A,X'40',5; CCW 1,B,X'40',4; CCW X'1F',0,X'60',1; CCW X'2F',0,X'60',1
        CCW X'0C',A+9,X'40',4; CCW 7,0,X'60',1; CCW 2,B+5,X'40',5; CCW X'37',0,X'60',1; CCW 2,0,X'20',9";
    let rig = chain("181", ccws.trim()).mount("181", "").finish();
    assert_eq!([rig.text("A", 10), rig.text("B", 10), status(&rig)], ["ALPHA BETA", "BETA ALPHA", "0D000009"]);
}

#[test]
fn a_tape_without_its_ring_refuses_to_be_written() {
    let rig = chain("180", "CCW 1,A,0,5").mount("180", "KEEP\n").finish();
    assert_eq!(&status(&rig)[..2], "02");
    assert_eq!(rig.printed("stderr"), "unit 180: the program writes on a tape that is protected\n");
}

#[test]
fn a_blank_tape_reads_as_a_tape_mark_so_that_a_system_can_look_for_its_label() {
    let rig = chain("183", "CCW 2,A,X'20',80").mount("183", "").finish();
    assert_eq!(
        [status(&rig), rig.printed("stderr")],
        ["0D000050", "unit 183: the tape is empty, so it reads as a tape mark\n"]
    );
    assert!(!rig.output.iter().any(|output| matches!(output, Output::Commit(_))));
}

#[test]
fn the_mark_of_a_blank_tape_stays_before_what_is_then_written() {
    let code = [perform("183", "LABEL"), perform("183", "CCWS")].join(";");
    let ccws = "CCW 1,A,X'40',5; CCW 7,0,X'60',1; CCW X'3F',0,X'60',1; CCW 2,B,0,5";
    let data = format!("LABEL: CCW 2,B,X'20',5; CCWS: {ccws}; A: DC C'ALPHA'; B: DS CL5");
    assert_eq!(Rig::bare(&code, &data).mount("183", "").finish().text("B", 5), "ALPHA");
}

#[test]
fn reading_past_the_last_record_is_a_unit_check() {
    let rig = chain("180", "CCW 2,A,X'60',80; CCW 8,*-8,0,0").mount("180", "ONLY\n").finish();
    assert_eq!(status(&rig), "0E000050");
    assert_eq!(rig.printed("stderr"), "unit 180: the program reads past the last record on the tape\n");
}

#[test]
fn spacing_to_channel_9_is_a_unit_check() {
    let code = [perform("00E", "CCWS"), "MVC FIRST,68".to_owned(), perform("00E", "SENSE")].join(";");
    let data = "CCWS: CCW X'E3',0,X'60',1; CCW X'11',FIRST,X'20',1; SENSE: CCW 4,FIRST+1,0,1; FIRST: DC 2C'A'";
    assert_eq!(Rig::bare(&code, data).finish().bytes("FIRST", 2), "0E01");
}

#[test]
fn a_write_that_skips_moves_the_paper_even_if_the_line_is_blank() {
    let rig = chain("00E", "CCW X'8B',0,X'60',1; CCW X'89',A+9,X'60',1; CCW 9,A,X'20',1").finish();
    assert_eq!(rig.printed("00E"), "\x0CA\n");
}

#[test]
fn unloading_a_tape_ends_with_device_end_alone_and_leaves_the_drive_not_ready() {
    let code =
        format!("{}; TIO X'180'; TM 68,4; BZ *-8; MVC FIRST,68; {}", perform("180", "RUN"), perform("180", "SENSE"));
    let rig = Rig::bare(&code, "RUN: CCW X'0F',0,X'20',1; SENSE: CCW 4,FIRST+1,X'20',1; FIRST: DS 2X");
    let rig = rig.mount("180", "").finish();
    assert_eq!([rig.bytes("FIRST", 2), rig.printed("stderr")], ["0440", ""]);
}

fn mount_blank_tape(format: &str, writable: bool) -> Event {
    Event::Mount { unit: "180".to_owned(), image: Blob::default(), format: Some(format.to_owned()), writable }
}

#[test]
fn a_nine_track_tape_is_not_written_as_p7b() {
    let mut rig = chain("180", "CCW 1,A,0,80").apply(&mount_blank_tape("p7b", false));
    let refusal = rig.machine.apply(&mount_blank_tape("p7b", true)).unwrap_err();
    assert!(refusal.contains("would lose the top bit of each byte"), "{refusal}");
}

#[test]
fn binary_data_written_on_a_text_tape_brings_a_warning() {
    let warning = |data| {
        chain("180", &format!("CCW 1,{data},0,8")).apply(&mount_blank_tape("text", true)).finish().printed("stderr")
    };
    assert!(warning("CCWS").contains("codes that text cannot show"));
    assert_eq!(warning("A"), "");
}

#[test]
fn each_unit_says_what_medium_it_takes() {
    use MediumKind::*;
    let machine = chain("00C", "CCW 3,0,0,1").machine;
    let kinds = ["00c", "00D", "00E", "01F", "184", "185"].map(|unit| machine.medium_kind(unit));
    assert_eq!(kinds, [Some(Deck), Some(BlankCards), Some(Paper), Some(Paper), Some(MagneticTape), None]);
}
