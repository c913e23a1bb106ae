//! The options that say what to open, which most subcommands share.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};
use retrace_core::{Address, MachineKind};
use retrace_debugger::launch::{Launch, memory};
use retrace_languages::{Attachment, LANGUAGES, LanguageOption};

const MACHINE: &str = "Machine";

#[derive(Args)]
pub struct Target {
    /// The file to open; its ending picks the language
    file: Option<PathBuf>,
    /// More files of the same program, in assembler or BCPL, to be linked with it
    #[arg(value_name = "MORE")]
    linked: Vec<String>,
    /// Words for the program
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
    /// The language, whatever the file's ending
    #[arg(long, value_parser = languages(), ignore_case = true)]
    language: Option<String>,
    /// The machine, where the language leaves it open
    #[arg(long, value_parser = machines(), ignore_case = true, help_heading = MACHINE)]
    machine: Option<MachineKind>,
    /// The size of storage, such as 64K: bytes on the System/360, words elsewhere
    #[arg(long, value_name = "SIZE", value_parser = memory, help_heading = MACHINE)]
    memory: Option<Address>,
    /// Put a file or folder behind a unit
    #[arg(long, value_name = "UNIT=FILE", value_parser = pair, help_heading = MACHINE)]
    attach: Vec<(String, String)>,
    /// Name the format of a unit's deck or tape, which is otherwise told from its content
    #[arg(long, value_name = "UNIT=FORMAT", value_parser = pair, help_heading = MACHINE)]
    format: Vec<(String, String)>,
    /// Let the machine change the image of a tape or disk on a unit
    #[arg(long, value_name = "UNIT", help_heading = MACHINE)]
    write: Vec<String>,
    /// Press the load button for a unit; then no FILE is needed
    #[arg(long, value_name = "UNIT", help_heading = MACHINE)]
    boot: Option<String>,
    /// Set a register or a bank of switches before the first step
    #[arg(long, value_name = "REGISTER=DECIMAL", value_parser = setting, help_heading = MACHINE)]
    set: Vec<(String, u64)>,
    /// Serve the machine's other terminals by telnet, on loopback unless an address is given
    #[arg(long, value_name = "[ADDRESS:]PORT", help_heading = MACHINE)]
    terminals: Option<String>,
    /// Go on from the end of a recording of this machine, and do not start afresh
    #[arg(long = "continue", value_name = "RUN.rtr", help_heading = MACHINE)]
    continued: Option<String>,
    /// Read names from a list, a load map, a listing or a source; may be repeated
    #[arg(long, value_name = "[JOB=]FILE[@ORIGIN]", help_heading = MACHINE)]
    symbols: Vec<String>,
    #[command(flatten)]
    options: LanguageOptions,
}

impl Target {
    pub fn launch(mut self) -> Launch {
        self.linked.extend(self.options.0.remove(LanguageOption::LINK));
        if !self.linked.is_empty() {
            self.options.0.insert(LanguageOption::LINK.to_owned(), self.linked.join(LanguageOption::SEPARATOR));
        }
        let symbols = (!self.symbols.is_empty()).then(|| self.symbols.join(LanguageOption::SEPARATOR));
        let system =
            [(Launch::SYMBOLS, symbols), (Launch::TERMINALS, self.terminals), (Launch::CONTINUE, self.continued)];
        self.options.0.extend(system.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))));
        Launch {
            file: self.file,
            language: self.language,
            machine: self.machine,
            memory: self.memory,
            attachments: self.attach.into_iter().map(|(unit, path)| Attachment { unit, path: path.into() }).collect(),
            formats: self.format,
            writable: self.write,
            boot: self.boot,
            registers: self.set,
            options: self.options.0,
            arguments: self.arguments,
        }
    }
}

fn languages() -> PossibleValuesParser {
    LANGUAGES.iter().map(|it| PossibleValue::new(it.name).aliases(it.endings).help(it.title)).into()
}

/// Reads a machine's name.
pub fn machines() -> impl TypedValueParser<Value = MachineKind> {
    PossibleValuesParser::new(MachineKind::ALL.map(MachineKind::name))
        .try_map(|name| MachineKind::named(&name).ok_or("there is no such machine"))
}

fn pair(argument: &str) -> Result<(String, String), &'static str> {
    let parts = argument.split_once('=').filter(|(name, value)| !name.is_empty() && !value.is_empty());
    parts.map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("give a name and a value, with = between")
}

fn setting(argument: &str) -> Result<(String, u64), &'static str> {
    let (name, value) = pair(argument)?;
    Ok((name, value.parse().map_err(|_| "give the value as an unsigned decimal number")?))
}

/// The options that the languages declare, so that a new language needs no change here.
#[derive(Default)]
struct LanguageOptions(BTreeMap<String, String>);

/// Each option by its name, with the help of every language that takes it.
fn declared() -> BTreeMap<&'static str, (&'static LanguageOption, Vec<String>)> {
    let mut declared = BTreeMap::new();
    for language in LANGUAGES {
        for option in language.options {
            let (_, help) = declared.entry(option.name).or_insert((option, Vec::new()));
            match help.last_mut().filter(|last: &&mut String| last.ends_with(option.help)) {
                Some(last) => *last = last.replacen(':', &format!(", {}:", language.title), 1),
                None => help.push(format!("{}: {}", language.title, option.help)),
            }
        }
    }
    declared
}

impl Args for LanguageOptions {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(declared().into_values().map(|(option, help)| {
            let argument = Arg::new(option.name).long(option.name).help(help.join("\n")).help_heading("Languages");
            match option.value {
                Some(value) if option.is_list() => argument.value_name(value).action(ArgAction::Append),
                Some(value) => argument.value_name(value),
                None => argument.action(ArgAction::Set).num_args(0).default_missing_value(""),
            }
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LanguageOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |name: &str| {
            let values: Vec<&str> = matches.get_many::<String>(name)?.map(String::as_str).collect();
            Some((name.to_owned(), values.join(LanguageOption::SEPARATOR)))
        };
        Ok(Self(declared().into_keys().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|more| self.0.extend(more.0))
    }
}
