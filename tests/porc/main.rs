//! PORC, from the command line.

mod accounts;
#[path = "../common/mod.rs"]
mod common;
mod debugging;
mod dialect;
mod manual;
mod primitives;
mod tcl;

use common::{Folder, Ran};

/// An account that holds these items, each given as its path and its text.
fn account(items: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (path, text) in items {
        folder.write(path, text);
    }
    folder
}

/// A procedure's text, from lines that may be indented and may be parted by ` | `.
fn procedure(lines: &str) -> String {
    let lines = lines.lines().flat_map(|line| line.trim_start().split(" | ")).filter(|line| !line.is_empty());
    lines.fold("PQC\n".to_owned(), |text, line| text + line + "\n")
}

/// Saves the lines as the procedure `main` in an account, and runs it with these arguments and this input.
fn run_in(account: &Folder, lines: &str, arguments: &str, input: &str) -> Ran {
    account.write("main.porc", procedure(lines));
    account.retrace_with_input(&["run", "main.porc", "--", arguments], input)
}

/// What the lines print in an empty account.
#[track_caller]
fn printed(lines: &str, arguments: &str, input: &str) -> String {
    run_in(&Folder::new(), lines, arguments, input).success()
}

/// A copy of the example's account, in the folder `shop`.
fn shop() -> Folder {
    let folder = Folder::new();
    let example = retrace_languages::Language::named("porc").unwrap().examples[0];
    for (path, text) in example.files {
        folder.write(&path.replacen("porc", "shop", 1), text);
    }
    folder
}
