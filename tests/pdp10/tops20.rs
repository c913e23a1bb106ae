//! Programs that call TOPS-20, with the macros that go with it.

use crate::common::Folder;

/// A folder in which `t.mac` is a program with this body, whose lines may be parted by ` | `.
fn program(body: &str) -> Folder {
    let head = "SEARCH MONSYM,MACSYM\n.REQUIRE SYS:MACREL\nSTDAC.\nGO:: RESET%\nMOVE P,[IOWD 20,STACK]";
    let tail = "HALTF%\nSHOW: MOVEI T1,.PRIOU\nMOVX T3,NO%SGN!^D10\nNOUT%\nHALT\nRET\nSTACK: BLOCK 20\nLINE: BLOCK 10";
    Folder::with("t.mac", format!("{head}\n{}\n{tail}\nEND GO", body.replace(" | ", "\n")))
}

#[track_caller]
fn under_tops_20(body: &str, input: &str) -> String {
    program(body).retrace_with_input(&["run", "t.mac"], input).success()
}

#[test]
fn a_tops_20_program_reads_and_types_numbers() {
    let body = "TMSG <Sum, so far:>\nSETZ Q1,\nMORE: MOVEI T1,.PRIIN\nMOVEI T3,^D10\nNIN%\nERJMP DONE\nADDB Q1,T2\n\
                MOVEI T1,.PRIOU\nMOVX T3,NO%LFL+FLD(4,NO%COL)+^D10\nNOUT%\nERCAL [TMSG < wide>\nRET]\nJRST MORE\nDONE:";
    assert_eq!(under_tops_20(body, "12 -20\n99999\n-99990"), "Sum, so far:  12  -8 wide   1");
}

#[test]
fn a_tops_20_program_builds_a_string_and_reads_a_line() {
    let body = "HRROI T1,LINE\nHRROI T2,[ASCIZ /Hi, /]\nSETZ T3,\nSOUT%\nMOVEI T2,^D20\nRDTTY%\nHALT\n\
                TXNN T2,RD%BTM\nHALT\nHRROI T1,LINE\nPSOUT%";
    assert_eq!(under_tops_20(body, "Ada\nmore\n"), "Hi, Ada\n");
}

#[test]
fn the_monitor_simulates_the_common_instructions_of_later_processors() {
    let body = "DMOVE Q1,[EXP 7,-2.5]\nADJSP P,2\nDMOVEM Q1,-1(P)\nPOP P,Q3\nFLTR Q1,(P)\nFMPR Q1,Q3\nFIX T2,Q1\n\
                CALL SHOW\nFIXR T2,[2.5]\nCALL SHOW\nDMOVN T1,[EXP 0,1]\nMOVE T2,T1\nCALL SHOW";
    assert_eq!(under_tops_20(body, ""), "-17+3-1");
}

#[test]
fn adjbp_moves_a_pointer_both_ways_and_dadd_carries_between_words() {
    let body = "MOVEI Q1,7 | ADJBP Q1,[POINT 7,[ASCIZ /abcdefgh/]] | LDB T1,Q1 | PBOUT%
        MOVNI Q2,6 | ADJBP Q2,Q1 | LDB T1,Q2 | PBOUT%
        DMOVE Q1,[EXP 0,.INFIN] | DADD Q1,[EXP 0,3] | MOVE T2,Q1 | CALL SHOW | MOVE T2,Q2 | CALL SHOW";
    assert_eq!(under_tops_20(body, ""), "ga+1+2");
}

#[test]
fn structured_statements_nest() {
    let body = "MOVNI Q1,2 | DO. | IFL. Q1 | TMSG <m> | ELSE. | IFXN. Q1,1 | CAIN Q1,3 | ANNSK. | TMSG <three>
        ELSE. | MOVEI Q2,2 | DO. | TMSG <.> | SOJG Q2,TOP. | ENDDO. | ENDIF. | ENDIF.
        CAIL Q1,3 | IFSKP. | AOS Q1 | LOOP. | ENDIF. | EXIT. | TMSG <never> | ENDDO.";
    assert_eq!(under_tops_20(body, ""), "mm......three");
}

#[test]
fn saved_accumulators_and_stack_variables_last_until_the_return() {
    let body = "MOVEI Q1,5 | MOVEI Q2,6 | MOVE T4,P | CALL INNER | HALT | CAME T4,P | HALT
        MOVE T2,Q1 | SUB T2,Q2 | CALL SHOW | HALTF%
        INNER: SAVEAC <Q1,Q2> | STKVAR <<PAIR,2>,ONE> | SETZB Q1,Q2 | SETOM ONE | MOVEI T2,4 | MOVEM T2,PAIR+1
        SETZM PAIR | ADD T2,ONE | ADD T2,PAIR+1 | CALL SHOW | RETSKP";
    assert_eq!(under_tops_20(body, ""), "+7-1");
}

#[test]
fn a_programs_own_symbol_hides_a_macro_of_macsym() {
    let body = "MOVE T2,[R] | CALL SHOW | LDB T2,[POINTR (<[1234]>,70)] | CALL SHOW | CAXE T2,3 | HALT | R==7";
    assert_eq!(under_tops_20(body, ""), "+7+3");
}

#[test]
fn floating_numbers_are_read_and_typed() {
    let body = "DO. | MOVEI T1,.PRIIN | FLIN% | ERJMP ENDLP. | MOVEI T1,.PRIOU | SETZ T3, | FLOUT% | HALT
        MOVX T3,FL%ONE!FL%PNT!FLD(5,FL%FST)!FLD(2,FL%SND) | FLOUT% | NOP | TMSG <;> | LOOP. | ENDDO.";
    assert_eq!(under_tops_20(body, "0.1 -250\n1.5e-9\n"), "0.1    0.10;-250 -250.00;1.5E-09    0.00;");
}

#[test]
fn bkjfn_gives_back_the_character_that_ended_a_number() {
    let body = "MOVEI T1,.PRIIN | MOVEI T3,^D10 | NIN% | EJSHLT | BKJFN% | EJSHLT | PBIN% | PBOUT% | CALL SHOW
        MOVEI T1,.PRIIN | MOVEI T3,^D10 | NIN% | EJSHLT";
    assert_eq!(under_tops_20(body, "12*x\n"), "*+12\n?JSYS error: That is not a number\n");
}

#[test]
fn a_date_is_joined_typed_and_split() {
    let body = "MOVE T2,[^D1968,,1] | MOVSI T3,^D28 | MOVEI T4,^D<13*3600+65> | IDCNV% | HALT | MOVEI T1,.PRIOU
        SETZ T3, | ODTIM% | TMSG < or > | MOVEI T1,.PRIOU | SETO T3, | ODTIM% | ODCNV% | HRRZ T2,T3 | CALL SHOW";
    assert_eq!(under_tops_20(body, ""), "29-Feb-68 13:01:05 or Thursday, February 29, 1968 13:01:05+3");
}

/// Copies the file whose name is typed to `copy.txt`, a line at a time.
const COPY: &str = "MOVX T1,GJ%SHT!GJ%OLD!GJ%FNS | MOVE T2,[.PRIIN,,.PRIOU] | GTJFN% | EJSHLT | MOVE Q1,T1
    MOVX T2,FLD(7,OF%BSZ)!OF%RD | OPENF% | EJSHLT
    MOVX T1,GJ%SHT!GJ%FOU | HRROI T2,[ASCIZ /COPY.TXT/] | GTJFN% | EJSHLT | MOVE Q2,T1
    MOVX T2,FLD(7,OF%BSZ)!OF%WR | OPENF% | EJSHLT
    DO. | MOVE T1,Q1 | HRROI T2,LINE | MOVEI T3,^D39 | MOVEI T4,.CHLFD | SIN% | ERJMP ENDLP.
    MOVE T1,Q2 | MOVEI T2,\"*\" | BOUT% | HRROI T2,LINE | SETZ T3, | SOUT% | LOOP. | ENDDO.
    MOVE T1,Q1 | GTSTS% | TXNN T2,GS%EOF | HALT | MOVE T1,Q2 | CLOSF% | EJSHLT | TMSG <copied>";

#[test]
fn a_file_is_found_in_any_case_copied_and_replayed_without_its_folder() {
    let folder = program(COPY);
    folder.write("disk/NOTES.TXT", "one\ntwo\n");
    let ran = folder.retrace_with_input(&["record", "t.mac", "--attach", "dsk=disk", "-o", "run.rtr"], "Notes.txt\n");
    assert_eq!((ran.success().as_str(), folder.read("disk/copy.txt").as_str()), ("copied", "*one\n*two\n"));
    std::fs::remove_dir_all(folder.path("disk")).unwrap();
    assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), "copied");
}

#[test]
fn only_the_attached_folder_can_be_reached() {
    let folder = program(COPY);
    folder.write("disk/other", "");
    let outside = folder.retrace_with_input(&["run", "t.mac", "--attach", "dsk=disk"], "../t.mac\n");
    assert!(outside.success().contains("no such file"));
    assert!(folder.retrace_with_input(&["run", "t.mac"], "t.mac\n").failure(1).contains("--attach dsk=FOLDER"));
}

#[test]
fn ddiv_undoes_dmul() {
    let body = "DMOVN Q1,[EXP 123456,7] | DMUL Q1,[EXP 5,.INFIN] | MOVE T2,Q1 | CALL SHOW | DDIV Q1,[EXP 5,.INFIN]
        DMOVNM Q1,Q1 | MOVE T2,Q1 | CALL SHOW | MOVE T2,Q2 | CALL SHOW | MOVE T2,P1 | CALL SHOW";
    assert_eq!(under_tops_20(body, ""), "-1+42798+7+0");
}

#[test]
fn rscan_has_the_command_line_read() {
    let body = "MOVEI T1,.RSINI | RSCAN% | HALT | DO. | PBIN% | CAIE T1,.CHSPC | LOOP. | ENDDO.
        DO. | MOVEI T1,.PRIIN | MOVEI T3,^D10 | NIN% | ERJMP ENDLP. | CALL SHOW | LOOP. | ENDDO.";
    assert_eq!(program(body).retrace(&["run", "t.mac", "--", "4", "-5"]).success(), "+4-5");
}

#[test]
fn clearing_the_input_buffer_discards_the_rest_of_the_line_and_no_more() {
    for clear in ["CLRBFI", "MOVEI T1,.PRIIN | CFIBF%"] {
        let body = format!("{clear} | PBIN% | PBOUT% | {clear} | {clear} | PBIN% | PBOUT%");
        assert_eq!(under_tops_20(&body, "YES\nNO\n"), "YN", "{clear}");
        let after_return = format!("PBIN% | PBIN% | {clear} | PBIN% | PBOUT%");
        assert_eq!(under_tops_20(&after_return, "Y\nNO\n"), "N", "{clear}");
    }
}

#[test]
fn an_error_message_discards_the_rest_of_the_line() {
    assert_eq!(under_tops_20("PBIN% | HRROI T1,[ASCIZ /What/] | ESOUT% | PBIN% | PBOUT%", "YES\nNO\n"), "\n?WhatN");
}

#[test]
fn clearing_the_input_buffer_of_another_device_leaves_the_terminal_alone() {
    assert_eq!(under_tops_20("PBIN% | MOVEI T1,377777 | CFIBF% | PBIN% | PBOUT%", "YES\n"), "E");
}
