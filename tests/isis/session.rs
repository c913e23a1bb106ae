//! The interactive session, and its BREAK key.

use crate::common::Folder;
use crate::{answers_in, timeless};

#[test]
fn the_prompt_is_the_time_of_day_and_shows_when_a_command_is_unfinished() {
    let typed = "IF TRUE THEN\nPRINT 'A', $\n'B' END\nSTOP\nPRINTLN 'NEVER'\n";
    let output = timeless(&Folder::new().retrace_with_input(&["run", "--language", "isis"], typed).success());
    let (greeting, rest) = output.split_once('\n').unwrap();
    assert!(greeting.starts_with("ISIS "));
    assert_eq!(rest, "HH.MM.SS?HH.MM.SS>HH.MM.SS>AB\nHH.MM.SS?ISIS TERMINATED.\n");
}

#[test]
fn break_discards_a_partly_typed_line_and_alone_ends_an_insertion() {
    let answers = answers_in(&Folder::new(), "INSERT 4//2\nONE\nTOW\x02\nTWO\n\x02\nLSIT<BREAK>\nLIST\n");
    assert_eq!(answers[0], "  4.    =  6.    =...\n  6.    =  8.    =INSERT TERMINATED.\n");
    assert_eq!(answers[1..], ["...\n", "  4.    =ONE\n  6.    =TWO\n"]);
}

#[test]
fn break_aborts_a_command_and_leaves_the_line_in_hand_as_it_was() {
    let typed = "WRITE 'OLD' 1; VAR S: STRING\nREPLACE 1\n\x02\nMODIFY 1\nD\n\x02\nLOOP VOID\n\x02\n\
                 ASK S, 'S?'; VOID\nOOPS\x02\n\x02\nLIST\n";
    let answers = answers_in(&Folder::new(), typed);
    assert!(answers[1..5].iter().all(|answer| answer.ends_with("COMMAND ABORTED.\n")), "{answers:#?}");
    assert_eq!(answers[4..], ["S?...\nS?COMMAND ABORTED.\n", "  1.    =OLD\n"]);
}

#[test]
fn a_recorded_session_is_debugged_with_the_typed_lines_as_its_source() {
    let folder = Folder::new();
    let typed = "VAR N: INT\nINSERT 1/2\nN = N + 1\nN = N * 10\nN = 'SLIP'\nEXEC\nPRINTLN N\n";
    let live = folder.retrace_with_input(&["record", "--language", "isis", "-o", "run.rtr"], typed).success();
    assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), live);
    let commands = ["goto end", "watch N", "reverse-continue", "print N", "backtrace", "delete", "reverse-finish"];
    let answers = folder.debug(&["run.rtr"], &commands);
    assert_eq!([&answers[2]["line"], &answers[6]["line"]], [4, 6]);
    assert_eq!(answers[3]["value"], "1");
    assert_eq!(crate::debugging::frames(&answers[4]), ["WORK:4", "SESSION:6"]);
    folder.assert_middle_is_the_same_from_either_side("run.rtr");
}

#[test]
fn break_aborts_an_endless_loop_in_a_run_and_in_its_replay() {
    let folder = Folder::new();
    let typed = "VAR N: INT; WRITE 'KEPT' 1\nLOOP N = N + 1 END; VOID\n\x02\nLIST: NK; PRINTLN N > 0:1\n";
    let live = folder.retrace_with_input(&["record", "--language", "isis", "-o", "run.rtr"], typed).success();
    assert!(timeless(&live).contains("?COMMAND ABORTED.\nHH.MM.SS?KEPT\nTRUE\n"), "{live}");
    assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), live);
}

#[test]
fn lines_typed_during_a_long_command_wait_their_turn() {
    let folder = Folder::new();
    let typed = "VAR N: INT; FOR N = 1 TO 25000 DO END; INSERT 1//1\nN = N + 1\n\x02\nEXEC; PRINTLN N:1\n";
    let live = folder.retrace_with_input(&["record", "--language", "isis", "-o", "run.rtr"], typed).success();
    assert!(live.contains("?25001\n"), "{live}");
    let answers = folder.debug(&["run.rtr"], &["goto end", "watch N", "reverse-continue", "backtrace"]);
    assert_eq!(crate::debugging::frames(&answers[3]), ["WORK:2", "SESSION:4"]);
}

#[test]
fn a_session_whose_storage_is_full_answers_or_refuses_deep_expressions_and_goes_on() {
    let arrays = [50_000, 5000, 500, 50, 5]
        .map(|size| (0..12).map(move |it| format!("VAR A{size}X{it}: ARRAY [1..{size}] OF INT\n")));
    let (arrays, nested): (String, _) =
        (arrays.into_iter().flatten().collect(), "(".repeat(150) + "41" + &")".repeat(150));
    let arguments = ["run", "--language", "isis", "--memory", "1M"];
    // These are typed before storage is filled too, so that the line buffer has grown to hold them.
    let lines = format!("PRINTLN {nested}\nPRINTLN 0{}\n", "+1".repeat(3000));
    let printed =
        crate::common::Folder::new().retrace_with_input(&arguments, format!("{lines}{arrays}{lines}")).success();
    let (_, after) = printed.split_once("CORE TOO SMALL").unwrap();
    assert!(after.contains("  41\n") && !after.contains("  3000\n"), "{after}");
    assert!(after.ends_with("ISIS TERMINATED.\n") && printed.contains("  3000\n"), "{printed}");
}
