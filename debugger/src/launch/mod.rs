//! What to open, as any front end describes it, and how that becomes a machine with its host.

mod dialogue;
mod job;
mod machine_file;
mod medium;
mod operator;
mod plan;
mod session;
mod set_up_error;
mod setup_tape;
mod symbols;
mod system;
mod toml_file;
mod unread;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use retrace_core::{Address, Machine, MachineKind};
use retrace_languages::{Attachment, Environment, LoadError, Loaded};
use retrace_snapshot::Host;
use retrace_toolchain::debug::DebugInfo;
use retrace_toolchain::files::{Disk, Files};

#[allow(deprecated, reason = "it was released under this path")]
pub use crate::deprecated::register_taking;
use crate::host::{Console, LiveHost, names_recording};
use dialogue::Operator;
use machine_file::MachineFile;
pub use operator::find_register;
pub use retrace_snapshot::is_recording_file as is_recording;
pub use session::SessionError;
pub use set_up_error::RegisterError;
pub use toml_file::parse_toml;

/// All that the user said about what to run.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    /// A program, an image, a machine file or a recording. There is none for a boot, or for a language's own session.
    pub file: Option<PathBuf>,
    /// The language, where the file's ending is not to choose it.
    pub language: Option<String>,
    /// The machine, where the language leaves it open.
    pub machine: Option<MachineKind>,
    /// The size of storage, in addresses.
    pub memory: Option<Address>,
    /// Files and folders behind units.
    pub attachments: Vec<Attachment>,
    /// Units of a bare machine, each with the format of its medium, where that is not to be told from the content.
    pub formats: Vec<(String, String)>,
    /// Units of a bare machine whose existing images the guest may change.
    pub writable: Vec<String>,
    /// The unit whose load button is pressed.
    pub boot: Option<String>,
    /// Registers and switches to set before the first step.
    pub registers: Vec<(String, u64)>,
    /// The language's own options. One that takes no value has the empty string.
    pub options: BTreeMap<String, String>,
    /// The words after `--`.
    pub arguments: Vec<String>,
}

/// A machine ready for its first step, and the world that it will run in.
pub struct Live {
    /// The machine.
    pub machine: Box<dyn Machine>,
    /// How its program relates to the sources.
    pub debug: DebugInfo,
    /// What answers its requests and takes its output.
    pub host: Box<dyn Host>,
}

impl Launch {
    /// Opening a file, with nothing else said.
    pub fn of_file(path: impl Into<PathBuf>) -> Self {
        Self { file: Some(path.into()), ..Self::default() }
    }

    /// What to call the run: its file, or else the one that is booted, or else its language.
    pub fn name(&self) -> String {
        let is_booted = |it: &&Attachment| self.boot.as_ref().is_some_and(|unit| unit.eq_ignore_ascii_case(&it.unit));
        let file = self.file.as_ref().or_else(|| self.attachments.iter().find(is_booted).map(|it| &it.path));
        file.map(|path| path.display().to_string()).or_else(|| self.language.clone()).unwrap_or_default()
    }

    /// Loads the program. No file is written until the machine runs.
    pub fn start(&self, mut console: Console) -> Result<Live, LoadError> {
        let mut file = self.machine_file(&console.inputs)?;
        let launch = file.as_ref().map_or_else(|| Ok(self.clone()), |file| file.launch(self))?;
        let warnings = RefCell::new(Vec::new());
        let warn = |warning: &str| warnings.borrow_mut().push(warning.to_owned());
        let environment =
            Environment::new(&console.inputs, console.is_interactive).for_run(&*console.inputs.files, &warn);
        let Loaded { mut machine, mut debug, attachments, .. } = launch.load(environment, false)?;
        warnings.take().iter().for_each(|warning| console.warn(warning));
        let listed = file.as_ref().map(|file| file.units.clone()).unwrap_or_default();
        launch.set_up(machine.as_mut(), &listed, &mut console).map_err(|error| LoadError::Usage(error.into()))?;
        self.describe_system(file.as_ref(), &console.inputs, machine.as_mut(), &mut debug).map_err(LoadError::Usage)?;
        debug.attached = attachments.iter().map(|attachment| attachment.unit.clone()).collect();
        let is_shared = console.writes && !attachments.is_empty();
        let mut host = LiveHost::new(console, &attachments);
        if let Some(monitor) = machine.monitor_mut() {
            monitor.share_files(is_shared);
            host.is_hosted = true;
        }
        self.connect(file.as_mut(), machine.as_ref(), &mut host).map_err(LoadError::Usage)?;
        debug.attached.extend(host.terminals.others().map(str::to_owned));
        let host: Box<dyn Host> = match file {
            Some(file) => Box::new(Operator::new(self.name(), file, machine.as_ref(), host).map_err(LoadError::Usage)?),
            None => Box::new(host),
        };
        Ok(Live { machine, debug, host })
    }

    /// Compiles or assembles the program, and returns its listing.
    pub fn listing(&self) -> Result<String, LoadError> {
        self.listing_in(&Disk)
    }

    /// As [`listing`](Self::listing), for a program whose files need not be on disk.
    pub fn listing_in(&self, files: &dyn Files) -> Result<String, LoadError> {
        let launch = self.machine_file(files)?.map_or_else(|| Ok(self.clone()), |file| file.launch(self))?;
        Ok(launch.load(Environment::new(files, false), true)?.listing)
    }

    fn machine_file(&self, files: &dyn Files) -> Result<Option<MachineFile>, LoadError> {
        let is_toml = |path: &&Path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        self.file
            .as_deref()
            .filter(is_toml)
            .filter(|_| self.language.is_none())
            .map(|path| MachineFile::read(files, path))
            .transpose()
    }

    fn recording(&self, files: &dyn Files) -> Option<&Path> {
        self.file.as_deref().filter(|path| names_recording(files, path))
    }

    fn refuse_set_up(&self, recording: &Path) -> Result<(), LoadError> {
        let given = [
            (!self.attachments.is_empty(), "--attach"),
            (self.boot.is_some(), "--boot"),
            (self.memory.is_some(), "--memory"),
            (!self.registers.is_empty(), "--set"),
            (!self.arguments.is_empty(), "arguments"),
            (self.continued().is_some(), "--continue"),
            (self.options.contains_key(Self::TERMINALS), "--terminals"),
        ];
        given.iter().find(|(given, _)| *given).map_or(Ok(()), |(_, what)| {
            let name = recording.display();
            Err(LoadError::Usage(format!("{name} is a recording, which holds its own set-up: leave out {what}")))
        })
    }
}

/// Reads the size of a machine's storage.
pub fn memory(argument: &str) -> Result<Address, &'static str> {
    Address::try_from(size(argument)?).map_err(|_| "no machine has so much storage")
}

/// Reads a number that may end in K, M or G, for powers of 1,024.
pub fn size(argument: &str) -> Result<u64, &'static str> {
    let (digits, unit) = argument.split_at(argument.find(|it: char| !it.is_ascii_digit()).unwrap_or(argument.len()));
    let unit = unit.trim().to_ascii_uppercase();
    let power = ["", "K", "M", "G"].iter().position(|name| *name == unit.trim_end_matches(['I', 'B']));
    let size = power.zip(digits.parse::<u64>().ok()).and_then(|(power, count)| count.checked_mul(1 << (10 * power)));
    size.ok_or("give a whole number, with K, M or G after it if you like")
}

/// Names for a message: `a, b or c`.
fn alternatives<T: ToString>(names: impl IntoIterator<Item = T>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| name.to_string()).collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
