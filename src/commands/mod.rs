//! The subcommands, one to a file.

mod build;
mod completions;
mod dap;
mod debug;
mod diff;
mod examples;
mod export;
mod gdb;
#[cfg_attr(not(feature = "gui"), path = "no_gui.rs")]
mod gui;
mod info;
mod lesson;
mod man;
mod new;
mod record;
mod replay;
mod run;
mod step;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use retrace_debugger::Level;

use crate::outcome::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    New(new::New),
    Run(run::Run),
    Record(record::Record),
    Replay(replay::Replay),
    Info(info::Info),
    Debug(debug::Debug),
    Gui(gui::Gui),
    Diff(diff::Diff),
    Lesson(lesson::Lesson),
    Export(export::Export),
    Gdb(gdb::Gdb),
    Dap(dap::Dap),
    Build(build::Build),
    Step(step::Step),
    Examples(examples::Examples),
    Completions(completions::Completions),
    Man(man::Man),
}

impl Command {
    pub fn execute(self) -> Outcome {
        match self {
            Self::New(command) => command.execute(),
            Self::Run(command) => command.execute(),
            Self::Record(command) => command.execute(),
            Self::Replay(command) => command.execute(),
            Self::Info(command) => command.execute(),
            Self::Debug(command) => command.execute(),
            Self::Gui(command) => command.execute(),
            Self::Diff(command) => command.execute(),
            Self::Lesson(command) => command.execute(),
            Self::Export(command) => command.execute(),
            Self::Gdb(command) => command.execute(),
            Self::Dap(command) => command.execute(),
            Self::Build(command) => command.execute(),
            Self::Step(command) => command.execute(),
            Self::Examples(command) => command.execute(),
            Self::Completions(command) => command.execute(),
            Self::Man(command) => command.execute(),
        }
    }
}

/// Reads the value of a `--level` option.
fn levels() -> impl TypedValueParser<Value = Level> {
    PossibleValuesParser::new(Level::ALL.map(Level::name)).try_map(|name| Level::named(&name).ok_or("no such level"))
}
