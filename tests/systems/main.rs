//! What operating systems need of every machine: disks, terminals, and going on from a recording.

#[path = "../common/mod.rs"]
mod common;
mod continuing;
mod disks;
#[cfg(unix)]
mod real_terminal;
mod terminals;

use common::Folder;

const MACHINE_FILE: &str = include_str!("tally.toml");
const WRITABLE: &str = r#"{ file = "drum.img", write = true }"#;

/// A folder with the tally machine, whose machine file has had some text put before and after it.
fn tally_with(before: &str, after: &str) -> Folder {
    let folder = Folder::with("tally.fap", include_str!("tally.fap"));
    folder.write("tally.toml", format!("{before}\n{MACHINE_FILE}\n{after}"));
    folder.write("protected.toml", MACHINE_FILE.replace(WRITABLE, r#""drum.img""#));
    folder
}

/// `tally.toml` may write its drum, and `protected.toml` may not.
fn tally() -> Folder {
    tally_with("", "")
}

/// The counts that the machine has shown, among the keys that it echoed.
fn counts(output: &str) -> String {
    output.chars().filter(char::is_ascii_digit).collect()
}

/// The counts that a command prints when it is given some input.
#[track_caller]
fn run(folder: &Folder, arguments: &[&str], input: &str) -> String {
    counts(&folder.retrace_with_input(arguments, input).success())
}
