//! Storage, registers, variables, input and changing the past.

use crate::client::{END_OF_HISTORY, attached, expect, has_disassembler_api, has_xml, launched, pipe, piped, program};
use crate::common::{Folder, example};
use crate::programs::{BCPL, MACRO10, MAP, PORC, Program, S360, TEMAC, TTM};

#[track_caller]
fn over_a_pipe(program: &Program, options: &[&str], dialogue: &[(&str, &str)]) {
    expect(|commands| piped(&program.folder(), &[&program.arguments(), options].concat(), commands), dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn each_call_of_a_recursive_routine_has_its_own_variables() {
    let dialogue = [
        ("break 11 if stairs == 2 && depth == 2", ""),
        ("continue", "ways (stairs=2, depth=2) at stairs.b:11"),
        ("info locals", "total = 2\n"),
        ("up 2", "in start () at stairs.b:17"),
        ("info locals", "stairs = 3\nsum = 2\n"),
        ("down", ""),
        ("info args", "stairs = 3\ndepth = 1\n"),
        ("down", ""),
        ("watch total", ""),
        ("reverse-continue", "Old value = 2\nNew value = 0\n…\n10\t"),
        ("delete", ""),
        ("finish", "ways (stairs=3, depth=1)…Value returned is $1 = 2"),
    ];
    over_a_pipe(&Program { machine: "pdp10", ..BCPL }, &[], &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn next_goes_on_past_breakpoints_whose_conditions_fail() {
    let dialogue =
        [("break 9 if depth > 9", ""), ("next 3", "\n18\t"), ("reverse-next", "17\t"), ("print calls", "= 0")];
    over_a_pipe(&BCPL, &[], &dialogue);
    let dialogue = [("break L.WAYS if WC1 > 99", ""), ("next 2", "5\t"), ("reverse-next", "4\t"), ("print WC1", "= 0")];
    over_a_pipe(&PORC, &[], &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn reverse_next_stops_short_of_a_breakpoint_on_the_routines_entry() {
    let dialogue = [("break WAYS", ""), ("continue", ""), ("next 2", "11\t"), ("reverse-next", "10\t")];
    expect(|commands| launched(&MAP.folder(), &[MAP.file], commands), &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn a_language_shows_its_strings_and_arguments() {
    let dialogue = [
        ("print FIRST", "<not defined>"),
        ("break WAYS if _1 == 1", ""),
        ("continue", "WAYS (_1=1) at stairs.ttm:2"),
        ("info locals", r##"CALLS = 2…WAYS = …"#<DS;CALLS;"##),
        ("backtrace", "#0 …WAYS…in AD (…in WAYS (…in main program () at stairs.ttm:4"),
    ];
    over_a_pipe(&TTM, &[], &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn storage_and_registers_can_be_watched_for_reads() {
    let dialogue = [
        ("rwatch CALLS", ""),
        ("continue", "Hardware read watchpoint 1: CALLS\n\nValue = 0\n…\n11\t"),
        ("delete", ""),
        ("awatch TOTAL", ""),
        ("continue", "Old value = 0\nNew value = 5\n"),
        ("print $ac", "= 5"),
        ("x/og $ic * 8", "\t07400477765"),
        ("delete", ""),
        ("watch $xr1", ""),
        ("reverse-continue", "Old value = 0\nNew value = 1\n"),
    ];
    over_a_pipe(&MAP, &["--level", "machine"], if has_xml() { &dialogue } else { &dialogue[..5] });
}

#[test]
#[ignore = "needs GDB"]
fn a_variable_is_watched_for_reads_in_the_storage_that_holds_it() {
    let dialogue = [
        ("rwatch LAST", ""),
        ("continue", "Value = 3\n…\n9\t"),
        ("monitor level machine", ""),
        ("continue", "Value = 3\n"),
    ];
    over_a_pipe(&TEMAC, &[], &dialogue);
    let dialogue = [("advance stairs.b:7", ""), ("rwatch depth", ""), ("continue", "Value = 1\n…\n8\t")];
    over_a_pipe(&Program { machine: "i7094", ..BCPL }, &["--level", "machine"], &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn a_watchpoint_sees_the_instruction_that_crosses_into_another_step() {
    let dialogue = [
        ("watch WC1", ""),
        ("continue", "Old value = 0\nNew value = 1\n"),
        ("reverse-stepi", "Old value = 1\nNew value = 0\n…\n7\t"),
        ("next", "Old value = 0\nNew value = 1\n…\n8\t"),
    ];
    expect(|commands| launched(&PORC.folder(), &[PORC.file], commands), &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn reverse_step_finds_its_way_out_of_the_library() {
    for machine in ["s360", "i7094", "pdp10"] {
        let dialogue = [("tbreak wrch", ""), ("continue", ""), ("stepi 2", ""), ("reverse-step", "\n18\t")];
        over_a_pipe(&Program { machine, ..BCPL }, &[], &dialogue);
    }
}

#[test]
#[ignore = "needs GDB"]
fn the_manuals_first_session_goes_as_shown() {
    let manual = include_str!("../../docs/gdb.md");
    let session = manual.split("```").nth(1).unwrap().split("(gdb) ").skip(1);
    let dialogue: Vec<_> = session
        .map(|it| it.split_once('\n').unwrap())
        .map(|(command, shown)| (command, shown.replace('\n', "…")))
        .collect();
    let dialogue: Vec<_> = dialogue.iter().map(|(command, shown)| (*command, shown.as_str())).collect();
    assert!(dialogue.len() > 5);
    expect(|commands| launched(&Folder::new(), &[&example("ttm/invoice.ttm")], commands), &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn monitor_asks_a_recording_about_its_past_and_gdb_follows_its_jumps() {
    let folder = TTM.folder();
    folder.retrace(&["record", TTM.file, "-o", "run.rtr"]).success();
    let dialogue = [
        ("monitor goto end", ""),
        ("print CALLS", "= 8\n"),
        ("monitor history CALLS", "not defined -> 0…7 -> 8"),
        ("monitor why CALLS", "CALLS = 8\n#0 …stairs.ttm:1"),
        ("monitor calls WAYS if _1 == 3", "WAYS(3) -> 3"),
        ("monitor trace WAYS CALLS", "CALLS = 0"),
        ("monitor explain", "Performed by"),
        ("monitor calls WAYS if reslt == 3", "no variable reslt"),
        ("monitor catch error", "Catchpoint"),
        ("monitor graph calls", "WAYS, 8 times"),
        ("monitor profile > costs", ""),
        ("monitor coverage", "lines reached"),
        ("monitor diff run.rtr", "never part"),
        ("break WAYS", ""),
        ("run", "Breakpoint 1"),
        ("print CALLS", "= 0\n"),
        ("x/i $pc", if has_disassembler_api() { "<question>" } else { "" }),
    ];
    expect(|commands| launched(&folder, &["run.rtr"], commands), &dialogue);
    assert!(folder.read("costs").contains("WAYS"));
}

#[test]
#[ignore = "needs GDB"]
fn the_script_prints_the_machines_own_formats() {
    let dialogue = [("print TITLE", r#"= "STAIRS""#), ("print PRICE", "= -125"), ("x/3xb &PRICE", "0x00\t0x12\t0x5d")];
    expect(|commands| launched(&S360.folder(), &[S360.file], commands), &dialogue);
    let load = r#"python exec(gdb.execute("monitor script", to_string=True))"#;
    let disassemble = if has_disassembler_api() { "x/3i $pc" } else { "monitor disassemble" };
    over_a_pipe(&MACRO10, &[], &[(load, ""), (disassemble, "MOVEI 1,4…PUSHJ 17,145  <WAYS>")]);
}

#[test]
#[ignore = "needs GDB"]
fn a_write_starts_a_branch_and_the_old_future_stays() {
    let dialogue = [
        ("advance 5", ""),
        (if has_xml() { "set $ac1 = 5" } else { "monitor set $ac1 = 5" }, ""),
        ("set var CALLS = -100", ""),
        ("continue", ""),
        ("print TOTAL * 1000 + CALLS", "= 7915"),
        ("monitor branches", "  0 …* 1 …$ac1 = 5"),
        ("monitor branches 0", ""),
        ("print TOTAL", "= 5"),
        ("set $esp = 0", "Could not write registers"),
    ];
    over_a_pipe(&MACRO10, &[], &dialogue);
    let dialogue = [("next", ""), ("set var WC2 = 5", ""), ("continue", "8\nThe end")];
    over_a_pipe(&PORC, &[], &dialogue);
    let dialogue =
        [("tbreak 9", ""), ("continue", ""), ("set var stairs = 4", ""), ("finish", "Value returned is $1 = 5")];
    over_a_pipe(&BCPL, &[], &dialogue);
}

fn menu() -> Folder {
    let folder = Folder::with("menu.porc", "PQC\nOWHICH+\nIN?\nIF A = 1 CALL FIRST\nODONE\n");
    folder.write("FIRST", "FQC\nOTHE FIRST\nRETN\n");
    folder
}

#[test]
#[ignore = "needs GDB"]
fn a_waiting_program_is_given_input_and_its_new_names_are_loaded() {
    let dialogue = [
        ("break FIRST", "not defined"),
        ("continue", "WHICH?\nThe program is waiting for input"),
        ("monitor type 1", ""),
        ("break FIRST", "Breakpoint 1 at"),
        ("continue", "FIRST () at FIRST:2\n2\tOTHE FIRST"),
        ("continue", "THE FIRST\nDONE\n"),
    ];
    expect(|commands| launched(&menu(), &["menu.porc"], commands), &dialogue);
    let reload = [("symbol-file target:/retrace.elf", ""), ("maintenance flush register-cache", "")];
    let by_hand = [&dialogue[..2], &[("monitor type 1", "new names")], &reload, &dialogue[3..]].concat();
    expect(|commands| piped(&menu(), &["menu.porc"], commands), &by_hand);
    let folder = menu();
    folder.write("keys", "1\r\n");
    expect(|commands| piped(&folder, &["menu.porc", "--input", "keys"], commands), &dialogue[3..]);
}

#[test]
#[ignore = "needs GDB"]
fn gdb_goes_on_from_a_breakpoint_at_an_end_of_history() {
    let pdp10 = ("echo.mac", "GO: MOVEI 1,0\n INCHWL 1\n OUTCHR 1\n EXIT\n END GO\n");
    let s360 = ("echo.bal", " USING *,15\n XREAD C,80\n XPRNT C-1,81\n BR 14\n DC C' '\nC DS CL80\n END\n");
    let dialogue = [
        ("break 2", ""),
        ("break 4", ""),
        ("continue", ""),
        ("continue", "waiting for input"),
        ("monitor type X", ""),
        ("continue", "X…Breakpoint 2"),
        ("continue", "The end of the run"),
        ("continue", END_OF_HISTORY),
        ("reverse-continue", "Breakpoint 2"),
        ("reverse-continue", "2\t"),
        ("reverse-continue", END_OF_HISTORY),
        ("tbreak *$pc", ""),
        ("reverse-continue", END_OF_HISTORY),
        ("reverse-step", END_OF_HISTORY),
        ("disable 1", ""),
        ("continue", "Breakpoint 2"),
    ];
    for (file, text) in [pdp10, s360] {
        expect(|commands| piped(&Folder::with(file, text), &[file], commands), &dialogue);
    }
}

#[test]
#[ignore = "needs GDB"]
fn the_typed_lines_of_a_session_are_its_source() {
    let dialogue = [
        ("continue", "The program is waiting for input"),
        ("monitor type VAR WIDTH: INT", ""),
        ("monitor type WIDTH = 5", ""),
        ("continue", "The program is waiting for input"),
        ("watch WIDTH", ""),
        ("reverse-continue", "Old value = 5\nNew value = 0\n…2\tWIDTH = 5"),
    ];
    expect(|commands| launched(&Folder::new(), &["--language", "isis"], commands), &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn a_breakpoint_in_another_levels_code_goes_to_that_level() {
    let dialogue = [
        ("break define_entry", ""),
        ("continue", "Breakpoint 1, define_entry ("),
        ("monitor level", "Level: processor"),
        ("delete", ""),
        ("break stairs.ttm:5", ""),
        ("continue", "FIRST () at stairs.ttm:5"),
        ("monitor level", "Level: language"),
    ];
    over_a_pipe(&TTM, &[], &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn an_image_without_symbols_can_be_stepped() {
    let folder = Folder::with("add.simh", "d 100 201040000005\nd 101 271040000002\nd 102 254200000000\ngo 100\n");
    let dialogue = [
        ("break *0102 * 8", ""),
        ("continue", ""),
        ("monitor print $ac1", "= 7"),
        ("reverse-stepi", ""),
        ("monitor print $ac1", "= 5"),
    ];
    expect(|commands| piped(&folder, &["add.simh", "--machine", "pdp10"], commands), &dialogue);
    let dialogue = [
        ("step", ""),
        ("next", ""),
        ("monitor print $ac1", "= 7"),
        ("reverse-step", ""),
        ("monitor print $ac1", "= 5"),
    ];
    expect(|commands| launched(&folder, &["add.simh", "--machine", "pdp10"], commands), &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn gdb_multiarch_takes_the_360_for_an_s390() {
    let dialogue = [
        ("x/i $pc", "stm\t%r14,%r12,12(%r13)"),
        ("break 17 if $r2 == 1", ""),
        ("continue", ""),
        ("backtrace", "#3 …in WAYS ()…#4 …in STAIRS ()"),
        ("reverse-finish", "\n21\t"),
    ];
    let target = pipe(&[S360.file, "--s390"]);
    expect(|commands| attached("gdb-multiarch", &S360.folder(), &target, commands), &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn an_editor_drives_it_through_mi() {
    let folder = PORC.folder();
    let place = format!("{}:9", folder.path(PORC.file).canonicalize().unwrap().display());
    let commands =
        [&*format!("-break-insert {place}"), "-exec-continue", "-exec-next --reverse", "-stack-list-variables 1"];
    let arguments = ["gdb", PORC.file, "--gdb-option=-nx", "--gdb-option=--interpreter=mi", "--gdb", &program()];
    let mut command = assert_cmd::Command::from_std(folder.command(&arguments));
    let output = command.env("XDG_CACHE_HOME", folder.path("cache")).write_stdin(commands.join("\n") + "\n").output();
    let expected = r#"reason="breakpoint-hit"…line="9"…reason="end-stepping-range"…line="8"…{name="@WC1",value="4"}"#;
    expect(|_| vec![String::from_utf8_lossy(&output.unwrap().stdout).into_owned()], &[("the editor", expected)]);
}
