//! What a front end is given, and what it makes of it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use retrace_core::monitor::PROGRAM;
use retrace_core::{Address, Blob, Machine, MachineKind};
use retrace_toolchain::debug::{DebugInfo, Source};
use retrace_toolchain::files::{Disk, Files};
use retrace_toolchain::text::{self, ReadError};
use retrace_toolchain::{Diagnostic, Diagnostics, PlacementError, Program};

/// The unit from which a processor learns the program's name.
const TITLE: &str = "title";

/// A program to be loaded, and all that the user said about it.
#[derive(Clone, Debug)]
pub struct Job {
    /// Its file, unless this is a session without one.
    pub path: Option<PathBuf>,
    /// Its name and decoded text. The text is empty for a session or a binary image.
    pub source: Source,
    /// The bytes of a binary image.
    pub image: Vec<u8>,
    /// One of the language's machines.
    pub machine: MachineKind,
    /// The size of storage in addresses, if the user chose one.
    pub memory: Option<Address>,
    /// The words after `--`.
    pub arguments: Vec<String>,
    /// The language's own options that were given. One that takes no value has the empty string.
    pub options: BTreeMap<String, String>,
    /// What `--attach` gave.
    pub attachments: Vec<Attachment>,
    /// Whether a listing is wanted.
    pub listing: bool,
}

/// What a front end may learn of the host while it loads a job.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Environment<'a> {
    /// Where the files are that the program names.
    pub files: &'a dyn Files,
    /// Whether a person types standard input, so that it does not all seem to come at once.
    pub is_interactive: bool,
    /// The same files, for a look at one that the program may go on to replace.
    pub(crate) data_files: &'a dyn Files,
    /// Tells the user of something that does not keep the program from running.
    pub(crate) warn: &'a dyn Fn(&str),
}

impl<'a> Environment<'a> {
    /// The files on disk, and nobody at the keyboard.
    pub const DISK: Self = Self { files: &Disk, is_interactive: false, data_files: &Disk, warn: &|_| {} };

    /// An environment from its parts.
    pub fn new(files: &'a dyn Files, is_interactive: bool) -> Self {
        Self { files, is_interactive, data_files: files, ..Self::DISK }
    }

    /// For a run, in which whatever is read from [`files`](Self::files) is kept from being replaced.
    #[doc(hidden)]
    pub fn for_run(self, data_files: &'a dyn Files, warn: &'a dyn Fn(&str)) -> Self {
        Self { data_files, warn, ..self }
    }
}

/// A host file or folder behind a unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attachment {
    /// The unit's name, in either case.
    pub unit: String,
    /// The file or folder.
    pub path: PathBuf,
}

impl Job {
    /// A job with no arguments, options or attachments, whose file is named as its source is.
    pub fn new(source: Source, machine: MachineKind) -> Self {
        Self {
            path: Some(PathBuf::from(&source.name)),
            source,
            image: Vec::new(),
            machine,
            memory: None,
            arguments: Vec::new(),
            options: BTreeMap::new(),
            attachments: Vec::new(),
            listing: false,
        }
    }

    /// The value of one of the language's options, if it was given.
    pub(crate) fn option(&self, name: &str) -> Option<&str> {
        self.options.get(name).map(String::as_str)
    }

    /// The folder that holds the program; the current one for a session.
    pub(crate) fn folder(&self) -> &Path {
        let parent = self.path.as_deref().and_then(Path::parent);
        parent.filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }
}

/// Why a job cannot be loaded.
#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    /// The program has errors.
    #[error(transparent)]
    Source(#[from] Diagnostics),
    /// A file cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The machine cannot be set up as asked.
    #[error(transparent)]
    Placement(#[from] PlacementError),
    /// The options make no sense; the text says why.
    #[error("{0}")]
    Usage(String),
}

impl From<Diagnostic> for LoadError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Source(diagnostic.into())
    }
}

/// A machine ready for its first step.
pub struct Loaded {
    /// The machine.
    pub machine: Box<dyn Machine>,
    /// How its program relates to the sources.
    pub debug: DebugInfo,
    /// What `retrace build` prints.
    pub listing: String,
    /// The files and folders that the run may reach: the job's, and those that the front end added.
    pub attachments: Vec<Attachment>,
}

impl Loaded {
    /// Puts a program in a new machine, with the job's storage size, arguments and attachments.
    pub fn new(mut program: Program, job: &Job) -> Result<Self, LoadError> {
        program.setup.memory = job.memory.unwrap_or(program.setup.memory);
        let mut machine = program.load()?;
        if let Some(monitor) = machine.monitor_mut() {
            if let Some(found) = job.arguments.iter().find_map(|argument| text::foreign(argument).next()) {
                return Err(LoadError::Usage(format!("in the program's arguments, {}", found.message())));
            }
            monitor.set_arguments(job.arguments.iter().map(|argument| text::to_latin1_lossy(argument)).collect());
        }
        let mut loaded = Self { machine, debug: program.debug, listing: program.listing, attachments: Vec::new() };
        job.attachments.iter().for_each(|Attachment { unit, path }| loaded.attach(unit, path));
        Ok(loaded)
    }

    /// Puts a host file or folder behind a unit, in place of any that was there.
    pub(crate) fn attach(&mut self, unit: &str, path: impl AsRef<Path>) {
        if let Some(monitor) = self.machine.monitor_mut() {
            monitor.attach(unit, &path.as_ref().display().to_string());
        }
        self.attachments.retain(|attachment| !attachment.unit.eq_ignore_ascii_case(unit));
        self.attachments.push(Attachment { unit: unit.to_owned(), path: path.as_ref().to_owned() });
    }

    /// Gives a language processor the user's program, as document 1. It is an error if the machine cannot hold one of
    /// its characters.
    pub(crate) fn provide_program(&mut self, source: &Source) -> Result<(), LoadError> {
        self.provide_commented(source, |line| line)
    }

    /// As [`provide_program`](Self::provide_program), where a comment may hold any character. `before_comment` gives
    /// the start of a line, up to any comment.
    pub(crate) fn provide_commented(
        &mut self,
        source: &Source,
        before_comment: fn(&str) -> &str,
    ) -> Result<(), LoadError> {
        self.provide(PROGRAM, &source.name, text::to_latin1(source, before_comment)?);
        Ok(())
    }

    /// Tells a language processor the program's name, for its messages.
    pub(crate) fn provide_title(&mut self, source: &Source) {
        self.provide(TITLE, TITLE, text::to_latin1_lossy(&source.name));
    }

    /// Gives the guest a text in ISO 8859-1 to read as `unit`. `name` is what the debugger calls it.
    pub(crate) fn provide(&mut self, unit: &str, name: &str, text: Vec<u8>) {
        if let Some(monitor) = self.machine.monitor_mut() {
            monitor.provide(unit, name, Blob::new(text));
        }
    }

    /// Makes a text in ISO 8859-1 the whole of standard input, as for data cards that follow a program in its deck.
    pub(crate) fn provide_input(&mut self, text: Vec<u8>) {
        if let Some(monitor) = self.machine.monitor_mut() {
            monitor.provide_input(Blob::new(text));
        }
    }
}
