//! Images, and what a recording holds of them.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::common::Folder;
use crate::{MACHINE_FILE, counts, run, tally, tally_with};

/// Starts a command, and returns once the machine has counted to one. Its input stays open.
fn started(folder: &Folder, arguments: &[&str]) -> Child {
    let mut child = folder.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"+\n").unwrap();
    let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().contains('1')));
    child
}

#[test]
fn an_image_is_changed_only_with_leave_to_write() {
    let folder = tally();
    assert_eq!(run(&folder, &["run", "tally.toml"], "++\n"), "12");
    let image = fs::read(folder.path("drum.img")).unwrap();
    assert_eq!(run(&folder, &["run", "protected.toml"], "+\n+\n"), "34");
    assert!(image == fs::read(folder.path("drum.img")).unwrap());
    assert_eq!(run(&folder, &["record", "tally.toml", "-o", "run.rtr"], "+\n"), "3");
    assert_eq!(run(&folder, &["run", "protected.toml"], "?\n"), "3");
    let hidden = fs::read_dir(folder.path("."))
        .unwrap()
        .filter(|it| it.as_ref().unwrap().file_name().as_encoded_bytes()[0] == b'.');
    assert_eq!(hidden.count(), 0);
}

#[test]
fn a_recording_replays_without_its_image_and_is_far_smaller() {
    let folder = tally();
    run(&folder, &["run", "tally.toml"], "++\n");
    let output = folder.retrace_with_input(&["record", "tally.toml", "-o", "run.rtr"], "+\n+\n").success();
    let size = |name| fs::metadata(folder.path(name)).unwrap().len();
    assert!(size("run.rtr") < size("drum.img") / 20);
    fs::remove_file(folder.path("drum.img")).unwrap();
    assert_eq!((counts(&output), folder.retrace(&["replay", "run.rtr"]).success()), ("34".to_owned(), output));
    folder.assert_middle_is_the_same_from_either_side("run.rtr");
}

#[test]
fn a_branch_has_a_disk_of_its_own_and_the_same_keys() {
    let folder = tally();
    let commands =
        ["goto end", "break SHOW", "goto start", "continue", "delete", "set COUNT = 7", "set $pc = SHOW-6", "goto end"];
    let commands = [&commands[..], &["screen", "branches 0", "goto end", "screen"]].concat();
    let answers = folder.debug_with_input(&["tally.toml"], &commands, "+\n+\n");
    let shown = |answer: usize| counts(&answers[answer]["rows"].to_string());
    assert_eq!([shown(8), shown(11)], ["78", "12"], "{answers:#?}");
    assert_eq!(run(&folder, &["run", "protected.toml"], "?\n"), "2");
}

#[test]
fn no_other_run_can_use_an_image_that_one_may_write() {
    let folder = tally();
    run(&folder, &["run", "tally.toml"], "");
    let mut first = started(&folder, &["run", "tally.toml"]);
    for file in ["tally.toml", "protected.toml"] {
        let message = folder.retrace(&["run", file]).failure(2);
        assert!(message.contains("drum.img: another run is using it"), "{message}");
    }
    drop(first.stdin.take());
    assert!(first.wait().unwrap().success());
    assert_eq!(run(&folder, &["run", "protected.toml"], "?\n"), "1");
}

#[test]
fn an_image_cannot_be_on_two_units() {
    let folder = tally();
    run(&folder, &["run", "tally.toml"], "");
    folder.write("twice.toml", format!("{}G1 = {{ file = \"drum.img\" }}\n", include_str!("tally.toml")));
    let message = folder.retrace(&["run", "twice.toml"]).failure(2);
    assert!(message.contains("drum.img: it is on unit G0 already"), "{message}");
}

#[test]
fn a_run_that_is_killed_before_its_end_changes_nothing_if_the_machine_file_says_so() {
    let folder = tally_with("write_back = 'end'", "");
    run(&folder, &["run", "tally.toml"], "");
    let mut killed = started(&folder, &["record", "tally.toml", "-o", "run.rtr"]);
    killed.kill().and_then(|()| killed.wait()).unwrap();
    assert_eq!(run(&folder, &["run", "tally.toml"], "+\n"), "1");
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_image_as_it_was() {
    let folder = tally();
    run(&folder, &["run", "tally.toml"], "+\n");
    let image = fs::read(folder.path("drum.img")).unwrap();
    // The first copy of the count can be written under this limit, and the second cannot.
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -f 200; echo + | \"$0\" run tally.toml", env!("CARGO_BIN_EXE_retrace")]);
    let message = crate::common::Ran::from(shell.current_dir(folder.path(".")).output().unwrap()).failure(2);
    assert!(message.contains("cannot write drum.img") && message.contains("left as it was"), "{message}");
    assert!(image == fs::read(folder.path("drum.img")).unwrap());
}

#[test]
fn a_file_that_is_no_image_or_is_missing_or_would_be_lost_is_refused() {
    let folder = tally_with("", "[missing]\n'drum.img' = 'run the installer first'");
    let refusal = |file| folder.retrace(&["run", file]).failure(2);
    assert!(refusal("tally.toml").contains("there is no file drum.img: run the installer first"));
    assert!(refusal("protected.toml").contains("drum.img: there is no such file"));
    folder.write("drum.img", "a letter").write("anew.toml", MACHINE_FILE.replace("write", "scratch"));
    assert!(refusal("tally.toml").contains("its header differs"));
    assert!(refusal("anew.toml").contains("it is there already"));
    assert_eq!(folder.read("drum.img"), "a letter");
}
