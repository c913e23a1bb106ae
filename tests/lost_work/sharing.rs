//! Several runs, debuggers and editors on the same files.

use crate::common::Folder;
use crate::{Open, hidden_names};

const READ_COUNT: &str = "READ @WF1,1 @WS1,0 N\n";
const WRITE_NEXT: &str = "U CALC\n@WS1,1 + 1 ?\nI @WS1,1\nWRI @WF1,1 @WS1,0\nWRAP\n";

/// An account with the counter `F/N`, and these lines as the procedure `main`.
fn counter(lines: &str) -> Folder {
    let folder = Folder::with("F/N", "0\n");
    folder.write("main.porc", format!("PQC\nF-OP @WF1 F\n{lines}"));
    folder
}

/// Starts the same run several times, lets all go on together, and waits for them to succeed.
fn race(folder: &Folder, runs: &[&[&str]]) {
    let mut runs: Vec<_> = runs.iter().map(|arguments| Open::start(folder, arguments)).collect();
    runs.iter_mut().for_each(|run| _ = run.type_until("", "READY"));
    runs.iter_mut().for_each(|run| _ = run.type_until("GO\n", ""));
    runs.into_iter().for_each(|run| _ = run.finish("").success());
    assert_eq!(hidden_names(folder), [""; 0]);
}

#[test]
fn a_clerk_sees_the_order_that_another_posted_meanwhile() {
    let folder = Folder::new();
    folder.retrace(&["examples", "."]).success();
    let mut first = Open::start(&folder, &["record", "porc/order-entry.porc", "-o", "first.rtr"]);
    first.type_until("1\nC1\nTAPE 2\n\nY\n", "1001 IS POSTED").type_until("2\n", "TAPE REEL");
    let second = folder.retrace_with_input(&["run", "porc/order-entry.porc"], "1\nC2\nTAPE 3\n\nY\n4\n");
    assert!(second.success().contains("1002 IS POSTED"));
    assert!(first.finish("1\nC1\nTAPE 1\n\nY\n4\n").success().contains("1003 IS POSTED"));
    assert!(folder.read("porc/PRODUCTS/TAPE").ends_with("\n2\n"));
    assert!(folder.retrace(&["replay", "first.rtr"]).success().contains("1003 IS POSTED"));
}

#[test]
fn two_loops_of_fifty_increments_give_a_hundred() {
    let folder = counter(&format!("OREADY\nIN?\n1 {READ_COUNT}{WRITE_NEXT}ADD @WC1 1\nIF @WC1 # 50 GO 1\n"));
    race(&folder, &[&["run", "main.porc"], &["record", "main.porc", "-o", "run.rtr"]]);
    assert_eq!(folder.read("F/N"), "100\n");
}

#[test]
fn an_item_that_changed_after_it_was_read_is_not_written_over_even_if_it_was_listed_since() {
    let folder =
        counter(&format!("{READ_COUNT}OREADY\nIN?\nF-C @WF1,1 N\nHLIST F\nP\nMOVV @WS1,0 N\nWRI @WF1,1 @WS1,0\n"));
    folder.write("other.porc", format!("PQC\nF-OP @WF1 F\n{READ_COUNT}{WRITE_NEXT}{READ_COUNT}{WRITE_NEXT}"));
    let mut run = Open::start(&folder, &["run", "main.porc"]);
    run.type_until("", "READY");
    folder.retrace(&["run", "other.porc"]).success();
    let message = run.finish("\n").failure(1);
    assert!(message.contains("has changed F/N since it was read"), "{message}");
    assert_eq!(folder.read("F/N"), "2\n");
}

#[test]
fn a_session_sees_edited_procedures_and_forgets_what_its_last_command_read() {
    let folder = counter(&format!("{READ_COUNT}OFIRST\n"));
    let mut session = Open::start(&folder, &["run", "--account", "."]);
    session.type_until("MAIN\n", "FIRST\n:");
    folder.write("main.porc", "PQC\nOSECOND\n").write("F/N", "7\n");
    assert!(session.finish("MAIN\nDELETE F N\n").success().contains("SECOND"));
    assert!(!folder.path("F/N").exists());
}

#[test]
fn a_file_that_is_edited_while_the_debugger_is_paused_is_kept() {
    let folder = counter(&format!("{READ_COUNT}{WRITE_NEXT}OPOSTED\n"));
    let mut debugger = Open::start(&folder, &["debug", "--json", "main.porc"]);
    debugger.type_until("break 8\n", "\n").type_until("continue\n", "\n");
    folder.write("F/N", "41\n");
    let answers = debugger.finish("continue\ncontinue\n").success();
    assert!(answers.contains("F/N") && !answers.contains("POSTED"), "{answers}");
    assert_eq!(folder.read("F/N"), "41\n");
}

#[test]
fn a_library_that_is_edited_between_reading_and_committing_is_kept() {
    let folder = Folder::with("a.ttm", "#<DS;A;1>#<STORE;&U.A;A>#<PS;STORED>");
    let mut debugger = Open::start(&folder, &["debug", "--json", "a.ttm", "--library", "lib"]);
    debugger.type_until("level processor\n", "\n").type_until("break commit_library\n", "\n");
    debugger.type_until("continue\n", "\n");
    folder.write("lib", "TTM LIBRARY\n&U.B\n");
    let answers = debugger.finish("continue\ncontinue\n").success();
    assert!(answers.contains("cannot update lib: something else") && !answers.contains("STORED"), "{answers}");
    assert_eq!(folder.read("lib"), "TTM LIBRARY\n&U.B\n");
}

#[test]
fn a_branch_sees_its_own_commits_though_they_reach_no_file() {
    let folder = counter(&format!("{READ_COUNT}{WRITE_NEXT}{READ_COUNT}{WRITE_NEXT}{READ_COUNT}PE COUNT @WS1,1\n"));
    folder.retrace(&["record", "main.porc", "-o", "run.rtr"]).success();
    let answers = folder.debug(&["run.rtr"], &["step 2", "set @WS1,1 = 10", "continue"]);
    assert_eq!(answers[2]["output"], "COUNT 12\n", "{answers:?}");
    assert_eq!(folder.read("F/N"), "2\n");
}

#[test]
fn two_ttm_runs_store_in_one_library() {
    let folder = Folder::new();
    for user in ["A", "B"] {
        let stores: String = (0..25).map(|number| format!("#<STORE;&{user}.P{number};S>")).collect();
        folder.write(&format!("{user}.ttm"), format!("#<PS;READY>#<DS;S;##<CD>>{stores}"));
    }
    race(&folder, &[&["run", "A.ttm", "--library", "lib"], &["run", "B.ttm", "--library", "lib"]]);
    assert_eq!(folder.read("lib").lines().filter(|line| line.starts_with('&')).count(), 50);
}

#[test]
fn ttm_does_not_delete_a_program_that_changed_after_it_was_copied() {
    let update = "#<DS;N;#<AD;#<N>;1>>#<DELETE;&Q.C>#<STORE;&Q.C;N>";
    let folder = Folder::with("lib", "TTM LIBRARY\n&Q.C\n=N;00;0\n");
    folder.write("slow.ttm", format!("#<COPY;&Q.C>#<PS;READY>#<DS;X;#<CD>>{update}"));
    folder.write("twice.ttm", format!("#<COPY;&Q.C>{update}{update}"));
    let mut slow = Open::start(&folder, &["run", "slow.ttm", "--library", "lib"]);
    slow.type_until("", "READY");
    folder.retrace(&["run", "twice.ttm", "--library", "lib"]).success();
    let message = slow.finish("\n").failure(1);
    assert!(message.contains("Program Changed on Library") && message.contains("&Q.C"), "{message}");
    assert!(folder.read("lib").ends_with("=N;00;2\n"));
}

#[test]
fn isis_keeps_the_frame_when_its_page_was_saved_by_another() {
    let folder = Folder::with("L/S/B/C/P", "OLD\n");
    let mut session = Open::start(&folder, &["run", "--language", "isis"]);
    session.type_until("USE L.S.B.C.P\n", "USED AS");
    folder.retrace_with_input(&["run", "--isisput", "L.S.B.C.P"], "THEIRS\n").success();
    let ran = session.finish("SAVE*\nSET NAME L.S.B.C.MINE\nSAVE\n");
    assert!((ran.stdout.clone() + &ran.stderr).contains("L.S.B.C.P HAS CHANGED"), "{ran:?}");
    assert!(folder.read("L/S/B/C/P").contains("THEIRS") && folder.read("L/S/B/C/MINE").contains("OLD"));
}

#[test]
fn the_second_of_two_debuggers_does_not_save_over_the_first() {
    let folder = Folder::with("a.ttm", "#<DS;A;1>#<PS;#<A>>");
    folder.retrace(&["record", "a.ttm", "-o", "run.rtr"]).success();
    let mut second = Open::start(&folder, &["debug", "--json", "run.rtr"]);
    second.type_until("step\n", "\n");
    let first = folder.debug(&["run.rtr"], &["step", "set A = 2", "save run.rtr", "save run.rtr"]);
    assert_eq!(first[3]["file"], "run.rtr");
    let answers = second.finish("save run.rtr\nsave other.rtr\n").json();
    assert!(answers[0].to_string().contains("something else has saved") && answers[1]["file"] == "other.rtr");
    assert_eq!(folder.debug(&["run.rtr"], &["branches"])[0]["branches"].as_array().unwrap().len(), 2);
}

#[cfg(unix)]
#[test]
fn a_recording_is_not_replaced_while_it_is_being_made() {
    let folder = counter("OREADY\nIN?\n");
    let mut first = Open::start(&folder, &["record", "main.porc", "-o", "run.rtr"]);
    first.type_until("", "READY");
    assert!(folder.retrace(&["record", "main.porc", "-o", "run.rtr"]).failure(2).contains("still writing it"));
    first.finish("\n").success();
}
