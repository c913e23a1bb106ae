//! `retrace debug`.

use crate::limits::Limits;
use crate::outcome::Outcome;
use crate::target::Target;
use crate::terminal::{Debugger, Flow};

/// Debug a program or a recording in the terminal, forward and backward
#[derive(clap::Args)]
pub struct Debug {
    /// Run a command before the first prompt; may be repeated
    #[arg(short = 'x', long = "execute", value_name = "COMMAND")]
    commands: Vec<String>,
    /// Exit after the -x commands
    #[arg(long)]
    batch: bool,
    /// Print one line of JSON for each command, with the program's output in it
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    target: Target,
}

impl Debug {
    pub fn execute(self) -> Outcome {
        let mut debugger = Debugger::open(&self.target.launch(), self.limits.get(), self.json)?;
        if !self.batch && !self.json {
            debugger.execute("where")?;
        }
        for command in &self.commands {
            if !self.batch {
                debugger.echo(command)?;
            }
            if debugger.execute(command)? == Flow::Quit {
                debugger.warn_of_unsaved();
                return Ok(());
            }
        }
        if self.batch { Ok(()) } else { debugger.read_commands() }
    }
}
