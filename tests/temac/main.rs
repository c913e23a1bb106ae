//! TEMAC, and the MAP assembler into which it is compiled.

mod cells;
#[path = "../common/mod.rs"]
mod common;
mod control;
mod debugging;
mod decks;
mod errors;
mod fap;
mod files;
mod linking;
mod map;
mod matching;
mod scene;
mod structure;
mod text;

use common::Ran;

/// Cards from lines that may be indented and may be parted by `; `. After `|` comes a card as it stands; anything
/// else is a statement, without its `*T` and `$`.
fn cards(lines: &str) -> String {
    let lines = lines.lines().flat_map(|line| line.trim_start().split("; ")).filter(|line| !line.is_empty());
    lines
        .map(|line| line.strip_prefix('|').map_or_else(|| format!("*T {line}$\n"), |card| format!("{card}\n")))
        .collect()
}

/// A deck that starts with these lines, from its line 3, and finishes after them at `DONE`.
fn deck(lines: &str) -> String {
    cards(&format!("TEST START BEGIN; BEGIN OPEN NOREW RUNLOG\n{lines}\nDONE FINISH; |       END"))
}

fn run(lines: &str) -> Ran {
    common::run("test.temac", &deck(lines))
}

/// The lines of a successful run's RUNLOG, without their margins.
#[track_caller]
fn logged(ran: Ran) -> Vec<String> {
    ran.success().lines().map(|line| line.trim().to_owned()).collect()
}
