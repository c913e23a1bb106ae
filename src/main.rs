//! The `retrace` command: arguments in, text out.

mod commands;
mod ending;
mod guest_screen;
mod interrupt;
mod launcher;
mod lessons;
mod limits;
mod outcome;
mod progress;
mod recording;
mod recovery;
mod rerun;
mod screen;
mod shared_server;
mod site;
mod systems;
mod target;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

const AFTER_HELP: &str = "\
Exit status: 0 for a normal end; 1 for an error in or from the program; 2 for wrong usage, or a file that cannot be \
read or written; 3 at the step or size limit.

To start, run `retrace examples` or `retrace lesson`.";

/// A debugger-first reversible emulator of the IBM 7094, the System/360 and the PDP-10
#[derive(Parser)]
#[command(name = "retrace", version, after_help = AFTER_HELP)]
struct Retrace {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    if std::env::var_os("RETRACE_INTERPRET").is_some_and(|value| !value.is_empty()) {
        retrace_core::disable_translation();
    }
    let outcome = Retrace::parse().command.execute();
    recovery::wait_if_terminating();
    outcome::report(outcome)
}
