//! Recordings are never lost, whatever stops the run or befalls the file.

use std::fs;

use crate::common::Folder;
use crate::{COUNT, ECHO, assert_says, program};

const RECORD_ECHO: [&str; 4] = ["record", "echo.b", "-o", "run.rtr"];

fn recorded_echo() -> (Folder, Vec<u8>) {
    let folder = Folder::with("echo.b", ECHO);
    assert_eq!(folder.retrace_with_input(&RECORD_ECHO, "one\ntwo\n").success(), "one\ntwo\n");
    let bytes = fs::read(folder.path("run.rtr")).unwrap();
    (folder, bytes)
}

#[test]
fn a_replay_needs_neither_the_program_nor_its_input() {
    let (_, bytes) = recorded_echo();
    let elsewhere = Folder::with("renamed", bytes);
    let ran = elsewhere.retrace_with_input(&["replay", "renamed"], "other\n");
    assert_eq!((ran.status, ran.stdout.as_str(), ran.stderr.as_str()), (0, "one\ntwo\n", ""));
    let info = &elsewhere.retrace(&["info", "renamed", "--json"]).json()[0];
    assert_eq!([&info["machine"], &info["program"], &info["ending"]], ["s360", "echo.b", "normal"]);
    assert_says(&elsewhere.retrace(&["run", "renamed"]).failure(2), "is a recording");
}

#[test]
fn a_replay_fails_as_its_run_did() {
    let folder = Folder::with("a.b", program(r#"LET zero = rdch() + 1; writes("before*N"); writen(1 / zero)"#));
    let recorded = folder.retrace(&["record", "a.b", "-o", "run.rtr"]);
    assert_eq!(folder.retrace(&["replay", "run.rtr"]), recorded);
    assert_eq!(folder.retrace(&["run", "a.b"]), recorded);
    assert_says(&recorded.failure(1), "a.b:3:");
}

#[test]
fn a_run_that_fails_to_start_leaves_the_old_recording() {
    let (folder, bytes) = recorded_echo();
    folder.retrace(&[&RECORD_ECHO[..], &["--set", "r99=1"]].concat()).failure(2);
    folder.write("echo.b", "LET start( BE").retrace(&RECORD_ECHO).failure(1);
    assert_eq!(fs::read(folder.path("run.rtr")).unwrap(), bytes);
    assert_eq!(fs::read_dir(folder.path(".")).unwrap().count(), 2);
}

#[test]
fn a_recording_never_replaces_the_program() {
    let folder = Folder::with("echo.b", ECHO);
    assert_says(&folder.retrace(&["record", "echo.b", "-o", "echo.b"]).failure(2), "is not a recording");
    let answer = &folder.debug(&["echo.b"], &["save echo.b"])[0];
    assert_says(answer["error"].as_str().unwrap(), "is not a recording");
    assert_eq!(folder.read("echo.b"), ECHO);
}

#[test]
fn recording_stops_cleanly_at_the_size_limit() {
    let folder = Folder::with("count.b", COUNT);
    let ran = folder.retrace(&["record", "count.b", "-o", "run.rtr", "--max-size", "32K"]);
    assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), ran.stdout);
    assert_says(&ran.failure(3), "--max-size");
}

#[test]
fn damage_gives_an_error_or_a_prefix_with_a_warning() {
    let (folder, bytes) = recorded_echo();
    for at in (1..=8).map(|eighths| bytes.len() * eighths / 8 - 1) {
        let mut flipped = bytes.clone();
        flipped[at] ^= 0x10;
        for damaged in [&flipped, &bytes[..at]] {
            let ran = folder.write("damaged.rtr", damaged).retrace(&["replay", "damaged.rtr"]);
            assert!("one\ntwo\n".starts_with(&ran.stdout), "{ran:?}");
            let complaint = if ran.status == 0 { "warning: damaged.rtr" } else { "error: damaged.rtr" };
            assert!([0, 2].contains(&ran.status) && ran.stderr.contains(complaint), "{ran:?}");
        }
    }
}

#[test]
fn a_newer_format_is_refused_by_its_version() {
    let (folder, mut bytes) = recorded_echo();
    bytes[8] = 99;
    assert_says(&folder.write("run.rtr", bytes).retrace(&["info", "run.rtr"]).failure(2), "format version 99");
}

#[test]
fn control_characters_in_a_recording_do_not_reach_the_screen() {
    let folder = Folder::with("a.b", program(r#"fail("*X1B[2J*X9B2J")"#));
    let recorded = folder.retrace(&["record", "a.b", "-o", "run.rtr"]);
    let shown = [&["info", "run.rtr"][..], &["info", "run.rtr", "--json"], &["replay", "run.rtr"]];
    for ran in shown.map(|arguments| folder.retrace(arguments)).into_iter().chain([recorded]) {
        let text = ran.stdout + &ran.stderr;
        assert!(text.contains("[2J") && !text.contains(['\x1B', '\u{9B}']), "{text:?}");
    }
}

#[cfg(unix)]
mod stopped_from_outside {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Child, Command, Stdio};

    use super::*;
    use crate::common::Ran;

    fn spawn(mut command: Command) -> Child {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn await_line(child: &mut Child) {
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    }

    /// Records a dialogue of two lines, sends a signal, and returns the recorder's status and the replay.
    fn signalled(signal: &str) -> (i32, Ran) {
        let folder = Folder::with("echo.b", ECHO);
        let mut child = spawn(folder.command(&RECORD_ECHO));
        let mut keyboard = child.stdin.take().unwrap();
        for line in ["one", "two"] {
            writeln!(keyboard, "{line}").unwrap();
            await_line(&mut child);
        }
        crate::signal(&child, signal);
        (Ran::from(child.wait_with_output().unwrap()).status, folder.retrace(&["replay", "run.rtr"]))
    }

    #[test]
    fn control_c_and_sigterm_close_the_recording() {
        for signal in ["INT", "TERM"] {
            let (status, replay) = signalled(signal);
            assert_eq!((status, replay.stdout.as_str()), (-1, "one\ntwo\n"), "the signal ends the process");
            assert_says(&replay.failure(0), "warning: run.rtr: the recording stops at step");
        }
    }

    #[test]
    fn a_killed_run_opens_with_a_warning() {
        let (_, replay) = signalled("KILL");
        assert!(replay.stdout.starts_with("one\n"), "{replay:?}");
        assert_says(&replay.failure(0), "warning: run.rtr");
    }

    #[test]
    fn a_closed_pipe_ends_the_run_quietly_and_keeps_the_recording() {
        let folder = Folder::with("count.b", COUNT);
        let mut child = spawn(folder.command(&["record", "count.b", "-o", "run.rtr"]));
        await_line(&mut child);
        drop(child.stdout.take());
        assert_eq!(Ran::from(child.wait_with_output().unwrap()).failure(141), "");
        assert!(folder.retrace(&["replay", "run.rtr"]).success().starts_with("1\n"));
    }

    /// A quota on the size of files stands in for a full disk.
    fn record_with_quota(folder: &Folder, blocks: u32) -> Ran {
        let script = format!("ulimit -f {blocks}; exec \"$0\" record count.b -o run.rtr");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_retrace")]).current_dir(folder.path("."));
        shell.output().unwrap().into()
    }

    #[test]
    fn a_full_disk_keeps_what_was_written_and_spares_an_old_recording() {
        let folder = Folder::with("count.b", COUNT);
        assert_says(&record_with_quota(&folder, 128).failure(2), "cannot write run.rtr");
        let kept = fs::read(folder.path("run.rtr")).unwrap();
        assert_says(&folder.retrace(&["replay", "run.rtr"]).failure(2), "warning: run.rtr");
        record_with_quota(&folder, 1).failure(2);
        assert_eq!(fs::read(folder.path("run.rtr")).unwrap(), kept);
    }
}
