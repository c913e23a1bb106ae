//! `retrace dap`.

use std::io;
use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser};
use retrace_dap::{Host, Server};
use retrace_debugger::Session;
use retrace_toolchain::text;
use serde_json::{Map, Value};

use crate::limits::Limits;
use crate::outcome::Outcome;
use crate::recovery;
use crate::target::Target;

/// Serve the Debug Adapter Protocol to an editor, on standard input and output
#[derive(clap::Args)]
pub struct Dap {}

impl Dap {
    pub fn execute(self) -> Outcome {
        let home = std::env::current_dir().unwrap_or_default();
        let server = Server::new(io::stdin(), io::stdout(), Process { home });
        let closer = server.closer();
        recovery::on_termination(move || closer.close());
        server.serve();
        Ok(())
    }
}

/// The options of `retrace debug` that a launch configuration may have, each as an attribute of the same name.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Configuration {
    #[arg(long)]
    execute: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    target: Target,
}

struct Process {
    /// The folder in which it was started.
    home: PathBuf,
}

impl Host for Process {
    fn target(&mut self, attributes: &Map<String, Value>) -> Result<retrace_dap::Target, String> {
        let command = Configuration::command();
        let words = command_line(&command, attributes)?;
        let options = command.get_arguments().filter_map(clap::Arg::get_long).map(str::to_owned).collect();
        let parsed = command.try_get_matches_from(words).and_then(|matches| Configuration::from_arg_matches(&matches));
        let configuration = parsed.map_err(|error| {
            let message = error.render().to_string();
            let cause = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            format!("the launch configuration is wrong: {}", cause.split_whitespace().collect::<Vec<_>>().join(" "))
        })?;
        let mut target = retrace_dap::Target::new(configuration.target.launch());
        if target.launch.name().is_empty() && target.launch.boot.is_none() && target.launch.options.is_empty() {
            return Err("the launch configuration needs `program`: a source, a machine file or a recording".to_owned());
        }
        (target.limits, target.commands, target.attributes) =
            (configuration.limits.get(), configuration.execute, options);
        let folder = attributes.get("cwd").map_or(Ok(".".to_owned()), |value| word("cwd", value))?;
        let entered = std::env::set_current_dir(self.home.join(&folder));
        entered.map_err(|error| format!("cannot enter {folder}: {}", text::describe(&error)))?;
        Ok(target)
    }

    fn save(&mut self, session: &mut Session) -> retrace_debugger::Result<String> {
        recovery::save(session)
    }

    fn rescue(&mut self, session: &mut Session) {
        recovery::keep(session);
    }
}

/// The words that a user would type for a launch configuration. Editors add attributes of their own, which are ignored.
fn command_line(command: &clap::Command, attributes: &Map<String, Value>) -> Result<Vec<String>, String> {
    let mut words = Vec::new();
    for (name, value) in attributes {
        let is_meant = |option: &&str| option == name || option.replace('-', "").eq_ignore_ascii_case(name);
        let Some(option) = command.get_arguments().filter_map(clap::Arg::get_long).find(is_meant) else { continue };
        match value {
            Value::Bool(is_given) => words.extend(is_given.then(|| format!("--{option}"))),
            Value::Object(pairs) => {
                for (key, value) in pairs {
                    words.push(format!("--{option}={key}={}", word(name, value)?));
                }
            }
            _ => words.extend(list(name, value)?.iter().map(|value| format!("--{option}={value}"))),
        }
    }
    let program = attributes.get("program").map(|value| word("program", value)).transpose()?;
    words
        .extend(program.filter(|it| !it.is_empty()).map(|it| if it.starts_with('-') { format!("./{it}") } else { it }));
    words.push("--".to_owned());
    words.extend(attributes.get("args").map_or(Ok(Vec::new()), |value| list("args", value))?);
    Ok(words)
}

fn list(name: &str, value: &Value) -> Result<Vec<String>, String> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(|it| word(name, it)).collect()
}

fn word(name: &str, value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(format!("the launch configuration is wrong: `{name}` takes text")),
    }
}
