//! `retrace gui` as a process, with a real window and without one.

#![cfg(all(feature = "gui", target_os = "linux"))]

mod common;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use common::{Folder, Ran};

/// Long enough for any test on a loaded machine; it is there only to end a hang.
const HANG: Duration = Duration::from_secs(300);

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Does something again and again until it has worked. The window takes what time it takes to appear and to draw.
#[track_caller]
fn until(mut has_worked: impl FnMut() -> bool) {
    let began = Instant::now();
    while !has_worked() {
        assert!(began.elapsed() < HANG);
        std::thread::sleep(Duration::from_millis(300));
    }
}

#[test]
fn with_no_display_it_points_to_the_terminal_debugger() {
    let mut command = Folder::new().command(&["gui"]);
    command.current_dir("/").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    let message = Ran::from(command.output().unwrap()).failure(2);
    assert!(message.contains("there is no display; `retrace debug`"), "{message}");
}

#[test]
#[ignore = "needs Xvfb"]
fn a_click_on_continue_runs_the_program_and_quitting_saves_the_layout() {
    let mut server = Command::new("Xvfb");
    server.args(["-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp"]);
    let mut server = Running(server.stdout(Stdio::piped()).spawn().unwrap());
    let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let display = format!(":{number}");
    let xdotool = |words: &str| {
        Command::new("xdotool").args(words.split(' ')).env("DISPLAY", &display).output().unwrap().status.success()
    };

    // The item is stored only when the user runs the procedure to its end.
    let folder = Folder::with("store.porc", "PQC\nF-OP @WF1 F\nMOVV @WS1,0 A\nMOVV @WS1,1 NEW\nWRI @WF1,1 @WS1,0\n");
    folder.write("F/A", "OLD\n");
    let mut command = folder.command(&["gui", "store.porc"]);
    command.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY").env("XDG_DATA_HOME", folder.path(".data"));
    let mut window = Running(command.spawn().unwrap());
    until(|| {
        assert_eq!(window.0.try_wait().unwrap(), None);
        xdotool("search --onlyvisible --name ^store.porc windowmove 0 0 windowfocus")
    });
    assert_eq!(folder.read("F/A"), "OLD\n");

    until(|| xdotool("mousemove 328 18 sleep 0.2 click 1") && folder.read("F/A") == "NEW\n");
    until(|| xdotool("key ctrl+q") && window.0.try_wait().unwrap().is_some());
    assert!(window.0.wait().unwrap().success());
    let remembered = folder.read(".data/retrace/app.ron");
    assert!(remembered.contains("store.porc") && remembered.contains("Call stack"));
}
