//! Leaving a debugger, by choice or not, without losing its session.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::sync::Arc;

use crate::common::{Folder, Terminal};
use crate::{ECHO, assert_says, signal};

const PROMPT: &str = "(retrace) ";

/// Under `nohup`, children inherit an ignored hang-up. A signal that is caught here has its default action in them.
fn let_children_be_hung_up() {
    signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::default()).unwrap();
}

/// `retrace debug echo.b` on a terminal of its own.
fn debug_echo(folder: &Folder) -> Terminal {
    let_children_be_hung_up();
    Terminal::open(folder, &["debug", "echo.b"])
}

fn spawn(folder: &Folder, arguments: &[&str]) -> Child {
    let_children_be_hung_up();
    folder.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// What the recording prints that a message says to reopen.
fn replay_named(folder: &Folder, message: &[u8]) -> String {
    let message = String::from_utf8_lossy(message);
    assert_says(&message, "reopen it with: retrace debug \"");
    folder.retrace(&["replay", message.split('"').nth(1).unwrap()]).success()
}

#[test]
fn on_a_terminal_quit_and_control_d_ask_before_dropping_a_branch() {
    for leave in ["quit\r", "\x04"] {
        let folder = Folder::with("echo.b", ECHO);
        let mut terminal = debug_echo(&folder);
        terminal.expect(PROMPT).strike("input other\r").expect("\n").expect(PROMPT);
        terminal.strike(leave).expect("there are new branches").expect(PROMPT).strike(leave);
        assert!(terminal.child.wait().unwrap().success());
    }
}

#[test]
fn a_hang_up_while_the_program_reads_keeps_what_was_typed() {
    let folder = Folder::with("echo.b", ECHO);
    let mut terminal = debug_echo(&folder);
    terminal.expect(PROMPT).strike("continue\r").expect("the program is reading");
    // The terminal echoes the line, and then the program does.
    terminal.strike("typed\r").expect("typed").expect("typed");
    signal(&terminal.child, "HUP");
    terminal.expect("reopen it with: retrace debug");
    assert_eq!(terminal.child.wait().unwrap().signal(), Some(1));
    let kept = fs::read_dir(folder.path(".data/retrace/recovered")).unwrap().next().unwrap().unwrap().path();
    assert_eq!(folder.retrace(&["replay", kept.to_str().unwrap()]).success(), "typed\n");
}

#[test]
fn a_terminated_script_keeps_its_session_and_ends_by_the_signal() {
    for (name, number) in [("HUP", 1), ("TERM", 15)] {
        let folder = Folder::with("echo.b", ECHO);
        let mut child = spawn(&folder, &["debug", "echo.b", "--batch", "-x", "continue"]);
        let mut keyboard = child.stdin.take().unwrap();
        keyboard.write_all(b"typed\n").unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        signal(&child, name);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(number));
        assert_eq!(replay_named(&folder, &output.stderr), "typed\n");
    }
}

#[test]
fn a_server_on_the_standard_streams_keeps_its_session_when_hung_up_or_cut_off() {
    for hangs_up in [true, false] {
        let folder = Folder::with("echo.b", ECHO);
        let mut child = spawn(folder.write("in", "typed\n"), &["gdb", "echo.b", "--input", "in", "--stdio"]);
        let mut packets = child.stdin.take();
        packets.as_mut().unwrap().write_all(b"$c#63").unwrap();
        // Console text comes in `O` packets, and the first of another kind is the stop.
        let mut replies = BufReader::new(child.stdout.as_mut().unwrap()).split(b'#').map(Result::unwrap);
        assert!(replies.any(|reply| !reply.windows(2).any(|pair| pair == b"$O")));
        if hangs_up {
            signal(&child, "HUP")
        } else {
            drop(packets.take())
        }
        assert_eq!(replay_named(&folder, &child.wait_with_output().unwrap().stderr), "typed\n");
    }
}
