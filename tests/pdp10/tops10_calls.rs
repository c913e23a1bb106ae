//! TOPS-10's files of words, its segments, and the calls that DEC's own programs make.

use std::fs;

use retrace_core::Word;

use crate::common::Folder;
use crate::images::packed;
use crate::saved::{exe, high_segment, low_segment};

/// `SHOW` types a word in octal and a blank. A jump to `BAD` types `bad`.
const FRAME: &str = "DEFINE SHOW(X) <JSP 16,[MOVE 14,X | JRST OCTAL]> | GO: RESET | PROGRAM | EXIT
    BAD: OUTSTR [ASCIZ /bad/] | EXIT
    OCTAL: MOVEI 12,^D12 | SETZ 11, | DIGIT: SETZ 13, | LSHC 13,3 | IOR 11,13 | CAIN 12,1 | SETO 11, | ADDI 13,60
    SKIPE 11 | OUTCHR 13 | SOJG 12,DIGIT | OUTCHR [40] | JRST (16)
    HEAD: BLOCK 3 | OHEAD: BLOCK 3 | DATA: BLOCK 400 | END GO";
const DUMP: &str = "OPEN 1,[EXP 17,'DSK   ',0] | JRST BAD";

fn run_in(folder: &Folder, program: &str, more: &[&str]) -> crate::common::Ran {
    folder.write("t.mac", FRAME.replace("PROGRAM", program).replace(" | ", "\n"));
    folder.retrace(&[&["record", "t.mac", "--attach", "dsk=.", "-o", "run.rtr"], more].concat())
}

#[track_caller]
fn assert_shows(folder: &Folder, program: &str, shown: &str) {
    assert_eq!(run_in(folder, program, &[]).success().trim_end(), shown);
}

/// LOOKUP, ENTER or RENAME on channel 1, with a block of its own at `DATA+370`.
fn named(call: &str, name: &str) -> String {
    format!("MOVE 1,[SIXBIT /{name}/] | MOVEM 1,DATA+370 | SETZM DATA+371 | SETZM DATA+373 | {call} 1,DATA+370")
}

fn stored(folder: &Folder, name: &str) -> Vec<u8> {
    fs::read(folder.path(name)).unwrap()
}

#[test]
fn a_binary_file_is_five_bytes_a_word_and_is_read_back() {
    let (folder, enter, look_up) = (Folder::new(), named("ENTER", "W"), named("LOOKUP", "W"));
    let program = format!(
        "OPEN 1,[EXP 14,'DSK   ',<OHEAD,,HEAD>] | JRST BAD | {enter} | JRST BAD | OUT 1, | SHOW OHEAD+2
        SETO 1, | IDPB 1,OHEAD+1 | MOVEI 1,12 | IDPB 1,OHEAD+1 | CLOSE 1, | {look_up} | JRST BAD | SHOW DATA+373
        IN 1, | SHOW HEAD+2 | ILDB 1,HEAD+1 | SHOW 1 | IN 1, | JRST BAD | GETSTS 1,1 | SHOW 1"
    );
    assert_shows(&folder, &program, "200 777776000000 2 777777777777 20014");
    assert_eq!(stored(&folder, "w"), [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xF0, 0, 0, 0, 10]);
}

#[test]
fn a_file_is_read_in_any_usual_packing_and_replays_without_it() {
    for packing in ["ascii", "core", "data8", "its"] {
        let folder = Folder::with("W", packed(&[0o765_432_101_235, 0, 7], packing));
        let program = format!("{DUMP} | {} | JRST BAD | IN 1,[IOWD 3,DATA | 0] | SHOW DATA", named("LOOKUP", "W"));
        assert_shows(&folder, &program, "765432101235");
        fs::remove_file(folder.path("W")).unwrap();
        assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), "765432101235 ");
        folder.assert_middle_is_the_same_from_either_side("run.rtr");
    }
}

#[test]
fn text_that_is_copied_in_dump_mode_stays_text() {
    let (folder, look_up, enter) = (Folder::with("old", "one\ntwo\n"), named("LOOKUP", "OLD"), named("ENTER", "NEW"));
    let list = "[IOWD 2,DATA | 0]";
    assert_shows(
        &folder,
        &format!("{DUMP} | {look_up} | JRST BAD | IN 1,{list} | {enter} | JRST BAD | OUT 1,{list}"),
        "",
    );
    assert_eq!(folder.read("new"), "one\ntwo\n");
}

#[test]
fn text_is_read_however_an_editor_saved_it() {
    let program = format!("{DUMP} | {} | JRST BAD | IN 1,[IOWD 2,DATA | 0] | SHOW DATA", named("LOOKUP", "A"));
    let texts: [&[u8]; 4] = [b"AB\n", b"AB\r\n", b"\xEF\xBB\xBFAB\n", b"\xFF\xFEA\0B\0\n\0"];
    texts.into_iter().for_each(|text| assert_shows(&Folder::with("a", text), &program, "406041505000"));
}

#[test]
fn a_file_of_another_machine_can_be_looked_up_but_not_read() {
    let program = format!("{DUMP} | {} | JRST BAD | SHOW [1] | IN 1,[IOWD 2,DATA | 0]", named("LOOKUP", "A"));
    let ran = run_in(&Folder::with("a", b"\x01\xFF\0"), &program, &[]);
    assert!(ran.stdout.starts_with("1 ") && ran.failure(1).contains("dsk:a is neither text nor 36-bit words"));
}

#[test]
fn a_file_is_updated_in_place_at_any_block() {
    let mut words: Vec<Word> = (0..0o600).collect();
    let (folder, look_up, enter) =
        (Folder::with("w", packed(&words, "its")), named("LOOKUP", "W"), named("ENTER", "W"));
    let program = format!(
        "{DUMP} | {look_up} | JRST BAD | {enter} | JRST BAD | USETI 1,3 | IN 1,[IOWD 200,DATA | 0] | SHOW DATA
        USETO 1,1 | OUT 1,[IOWD 200,DATA | 0] | UGETF 1,1 | SHOW 1 | USETI 1,4 | STATO 1,20000 | JRST BAD
        USETO 1,5 | OUT 1,[IOWD 1,DATA | 0]"
    );
    assert_shows(&folder, &program, "400 4");
    folder.assert_middle_is_the_same_from_either_side("run.rtr");
    words.copy_within(0o400.., 0);
    words.extend([0; 0o200].into_iter().chain([0o400]));
    assert_eq!(stored(&folder, "w"), packed(&words, "its"));
}

#[test]
fn rename_moves_and_deletes_files_but_replaces_none() {
    let folder = Folder::with("a", "first\n");
    folder.write("b", "second\n");
    let [a, b] = ["A", "B"].map(|name| named("LOOKUP", name));
    let [to_b, to_c, away] = ["B", "C", " "].map(|name| named("RENAME", name));
    let program = format!(
        "{DUMP} | {a} | JRST BAD | {to_b} | SHOW DATA+371 | {to_c} | JRST BAD | {b} | JRST BAD | {away} | JRST BAD
        {} | JRST BAD | {away} | JRST BAD",
        named("ENTER", "TMP")
    );
    assert_shows(&folder, &program, "4");
    assert_eq!(folder.read("c"), "first\n");
    assert!(["a", "b", "tmp"].iter().all(|name| !folder.path(name).exists()));
}

#[test]
fn reset_and_a_discarding_close_leave_the_old_file() {
    for ending in ["RESET", "CLOSE 1,40"] {
        let folder = Folder::with("a", "old\n");
        let program = format!("{DUMP} | {} | JRST BAD | OUT 1,[IOWD 1,GO | 0] | {ending}", named("ENTER", "A"));
        assert_shows(&folder, &program, "");
        assert_eq!(folder.read("a"), "old\n");
    }
}

#[test]
fn a_name_cannot_lead_out_of_the_folder() {
    let folder = Folder::with("x", "secret");
    folder.write("in/keep", "");
    let program = format!("{DUMP} | LOOKUP 1,[SIXBIT \"../X\" | EXP 0,0,0] | JRST BAD");
    folder.write("t.mac", FRAME.replace("PROGRAM", &program).replace(" | ", "\n"));
    assert_eq!(folder.retrace(&["run", "t.mac", "--attach", "dsk=in"]).success(), "bad");
}

#[test]
fn the_directory_and_an_extended_lookup_describe_a_file() {
    let program = format!(
        "{DUMP} | LOOKUP 1,[10,,10 | EXP 'UFD   ',0,0] | JRST BAD | IN 1,[IOWD 2,DATA | 0] | SHOW DATA | SHOW DATA+1
        MOVEI 1,5 | MOVEM 1,DATA+10 | DMOVE 1,DATA | DMOVEM 1,DATA+12 | LOOKUP 1,DATA+10 | JRST BAD | SHOW DATA+15"
    );
    assert_shows(&Folder::with("a.b", "twelve bytes"), &program, "410000000000 420000000000 3");
}

#[test]
fn filop_appends_on_a_channel_of_its_own_choice() {
    let folder = Folder::with("a", packed(&[1, 2], "its"));
    let program = "MOVE 1,[6,,OPENER] | FILOP. 1, | JRST BAD | SHOW OPENER
        MOVE 1,[2,,[20,,20 | [IOWD 1,[3] | 0]]] | FILOP. 1, | JRST BAD | EXIT
        OPENER: 200000,,6 | EXP 17,'DSK   ',0,0,NAME | NAME: EXP 'A     ',0,0,0";
    assert_shows(&folder, program, "20000006");
    assert_eq!(stored(&folder, "a"), packed(&[&[1, 2][..], &[0; 126], &[3]].concat(), "its"));
}

#[test]
fn getseg_replaces_the_high_segment_and_run_the_whole_program() {
    let folder = Folder::with("a.exe", packed(&exe(), "ascii"));
    folder.write("b.shr", packed(&high_segment(0o400_000, true), "its"));
    folder.write("b.low", packed(&low_segment(0o400_010), "its"));
    let block = |name| format!("[EXP 'SYS   ','{name}     ',0,0,0,0]");
    let (a, b, c) = (block("A"), block("B"), block("C"));
    let program = format!(
        "MOVEI 1,{a} | GETSEG 1, | JRST BAD | SHOW .JBHRL | OUTSTR 600013 | MOVEI 1,{c} | GETSEG 1, | SHOW 1
        MOVEI 1,{b} | GETSEG 1, | JRST BAD | SHOW 600013 | MOVEI 1,{b} | RUN 1, | JRST BAD"
    );
    assert_shows(&folder, &program, "24600777 high0 0 high low");
    folder.assert_middle_is_the_same_from_either_side("run.rtr");
    assert_shows(&folder, &format!("MOVE 1,[1,,{a}] | RUN 1, | JRST BAD"), " exe");
}

#[test]
fn core_clears_what_is_given_up_and_remap_makes_a_high_segment() {
    let program = "MOVEI 1,4000 | CORE 1, | JRST BAD | SETOM 2000 | SETOM 4000 | MOVEI 1,2000 | CORE 1, | JRST BAD
        SHOW 4000 | MOVEI 1,1777 | REMAP 1, | JRST BAD | SHOW .JBREL | SHOW .JBHRL | SHOW 400000
        SETZ 1, | SETUWP 1, | JRST BAD | SHOW 1 | MOVSI 1,1 | CORE 1, | JRST BAD | SHOW .JBHRL";
    assert_shows(&Folder::new(), program, "0 1777 2000401777 777777777777 1 0");
}

#[test]
fn tmpcor_keeps_a_file_until_it_is_deleted() {
    let call = |function: u32, area: &str| format!("MOVE 1,[{function},,['ABC   ' | IOWD {area}]] | TMPCOR 1,");
    let (write, list, take) = (call(3, "2,[EXP 5,6]"), call(4, "1,DATA"), call(2, "9,DATA"));
    let program = format!(
        "{write} | JRST BAD | {list} | JRST BAD | SHOW DATA | {take} | JRST BAD | SHOW 1 | SHOW DATA+1 | {take} | JRST BAD"
    );
    assert_shows(&Folder::new(), &program, "414243000002 2 6 bad");
}

#[test]
fn aprenb_gives_overflows_to_the_programs_handler() {
    for (conditions, instruction) in [("10", "IDIVI 2,0"), ("100", "FDVRI 2,0"), ("200000", "PUSH 2,0")] {
        let program = format!(
            "MOVEI 1,TRAP | MOVEM 1,.JBAPR | MOVEI 1,{conditions} | APRENB 1, | MOVE 2,[-1,,DATA] | {instruction}
            AFTER: JRST BAD | TRAP: HRRZ 1,.JBTPC | SUBI 1,AFTER | SHOW 1 | MOVEI 1,{conditions} | AND 1,.JBCNI | SHOW 1"
        );
        assert_shows(&Folder::new(), &program, &format!("0 {conditions}"));
    }
}

#[test]
fn the_job_and_its_devices_are_described() {
    let answers = [
        ("MOVSI 1,'TTY' | DEVTYP 1,", "53000003"),
        ("MOVEI 1,[EXP 0,'TTY   '] | DEVSIZ 1,", "2000023"),
        ("MOVSI 1,'SYS' | DEVPPN 1,", "1000004"),
        ("MOVSI 1,'NUL' | DEVNAM 1,", "566554000000"),
        ("MOVE 1,[1,,16] | GETTAB 1,", "1000004"),
        ("MOVEI 1,5 | SETNAM 1, | HRROI 1,3 | GETTAB 1,", "5"),
        ("SETZ 1, | SYSSTR 1,", "446353200000"),
        ("SETOM DATA | MOVE 1,[3,,DATA] | PATH. 1, | JRST BAD | SKIPA 1,DATA+2", "10000010"),
        ("MOVE 1,[5,,DATA] | MOVSI 2,'DSK' | MOVEM 2,DATA | DSKCHR 1, | JRST BAD | SKIPA 1,DATA+4", "446353200000"),
        ("SETOM DATA | MOVE 1,[1,,DATA] | REPEAT 2,<JOBSTR 1, | JRST BAD> | SKIPA 1,DATA", "0"),
        ("PAGE. 1,", "bad"),
    ];
    for (call, answer) in answers {
        assert_shows(&Folder::new(), &format!("{call} | JRST BAD | SHOW 1"), answer);
    }
}

#[test]
fn rescan_gives_the_command_line() {
    let program = "RESCAN 1 | SKIPA | JRST BAD | NEXT: INCHWL 1 | OUTCHR 1 | CAIE 1,12 | JRST NEXT";
    assert_eq!(run_in(&Folder::new(), program, &["--", "a", "b"]).success(), "PROGRAM a b\n");
    assert_shows(&Folder::new(), program, "bad");
}

#[test]
fn a_call_that_cannot_be_made_says_what_and_where_it_is() {
    let enter = named("ENTER", "A");
    let mistakes = [
        ("DIAG. 1,".to_owned(), "DIAG. (CALLI 163) is a monitor call that Retrace does not provide, at user PC 000141"),
        ("CALL [SIXBIT /FLY/]".to_owned(), "CALL [SIXBIT /FLY/] is a monitor call"),
        (format!("{DUMP} | IN 1,[IOWD 1,DATA | 0]"), "no LOOKUP has succeeded"),
        (format!("{DUMP} | OUT 1,LOOP | LOOP: EXP LOOP"), "has no end"),
        (format!("{DUMP} | {enter} | JRST BAD | USETO 1,777000"), "hold more than"),
    ];
    for (program, explanation) in mistakes {
        let message = run_in(&Folder::new(), &program, &[]).failure(1);
        assert!(message.contains(explanation), "{message}");
    }
}
