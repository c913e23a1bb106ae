//! Dialogues, piped lines and telnet.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Stdio;

use crate::{counts, run, tally, tally_with};

const TWO_USERS: &str = "
[[dialogue]]
terminal = 'tty5'
keys = '+'
[[dialogue]]
terminal = 'tty5'
expect = '1'
wait = 0.5
keys = '+'
[[dialogue]]
expect = '2'
keys = '?'
";

#[test]
fn a_dialogue_uses_any_terminal_and_only_the_users_is_shown() {
    let folder = tally_with("", TWO_USERS);
    assert_eq!(run(&folder, &["record", "tally.toml", "-o", "run.rtr"], "+\n"), "23");
    assert_eq!(run(&folder, &["replay", "run.rtr"], ""), "23");
    let answers = folder.debug(&["run.rtr"], &["goto end", "screen tty5", "goto start", "screen tty5", "screen tty99"]);
    assert_eq!([&answers[1]["rows"], &answers[3]["rows"]], [&serde_json::json!(["+1", "+2"]), &serde_json::json!([])]);
    assert!(answers[4]["error"].as_str().unwrap().contains("there is no terminal tty99"));
}

#[test]
fn the_system_is_shut_down_when_input_ends() {
    let folder = tally_with("", "[[shutdown]]\nkeys = '+.'\n[[shutdown]]\nexpect = 'halted'");
    assert_eq!(run(&folder, &["run", "tally.toml"], "+\n"), "12");
}

#[test]
fn an_idle_system_that_never_prints_what_is_expected_is_not_waited_for() {
    let message = tally_with("", "[[dialogue]]\nexpect = 'READY'").retrace(&["run", "tally.toml"]).failure(2);
    assert!(
        message.contains("dialogue step 1: the machine has been idle") && message.contains("\"READY\""),
        "{message}"
    );
}

#[test]
fn idle_time_adds_nothing_to_a_recording() {
    let size = |seconds: u32| {
        let folder = tally_with("", &format!("[[dialogue]]\nwait = {seconds}\nkeys = '+'"));
        run(&folder, &["record", "tally.toml", "-o", "run.rtr"], "");
        std::fs::metadata(folder.path("run.rtr")).unwrap().len()
    };
    assert!(size(300) < size(1) + 2000);
}

/// Reads from a caller's socket until some bytes have come.
fn receive(socket: &mut TcpStream, expected: &[u8]) {
    let (mut seen, mut byte) = (Vec::new(), [0]);
    while !seen.ends_with(expected) {
        assert!(socket.read_exact(&mut byte).is_ok(), "{expected:?} is not in {seen:?}");
        seen.extend(byte);
    }
}

#[test]
fn two_callers_work_at_once_by_telnet_and_their_keys_are_recorded() {
    let folder = tally();
    let mut command = folder.command(&["record", "tally.toml", "--terminals", "0", "-o", "run.rtr"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut note = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut note).unwrap();
    let port: u16 =
        note.trim().strip_prefix("retrace: for another terminal: telnet 127.0.0.1 ").unwrap().parse().unwrap();
    let [mut one, mut other] = [(); 2].map(|()| {
        let mut caller = TcpStream::connect(("127.0.0.1", port)).unwrap();
        receive(&mut caller, b"\xFF\xFB\x01\xFF\xFB\x03");
        caller
    });
    // An offer of a window's size is declined, and its parameters are not taken for keys.
    one.write_all(b"\xFF\xFB\x1F\xFF\xFA\x1F+++\xFF\xF0+").unwrap();
    receive(&mut one, b"\xFF\xFE\x1F+1\r\n");
    other.write_all(b"+").unwrap();
    receive(&mut other, b"+2\r\n");
    // The run does not end while someone is still connected.
    drop((one, child.stdin.take()));
    other.write_all(b"+").unwrap();
    receive(&mut other, b"+3\r\n");
    drop(other);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stdout.is_empty());
    let answers = folder.debug(&["run.rtr"], &["goto end", "screen tty1", "screen tty2"]);
    assert_eq!([1, 2].map(|answer| counts(&answers[answer]["rows"].to_string())), ["1", "23"]);
}

#[test]
fn terminals_cannot_be_served_without_any_or_on_no_port() {
    let folder = tally();
    assert!(folder.retrace(&["run", "tally.toml", "--terminals", "99999"]).failure(2).contains("give a port"));
    assert!(folder.retrace(&["run", "tally.fap", "--terminals", "0"]).failure(2).contains("several terminals"));
    assert!(!folder.path("drum.img").exists());
}
