//! How a command ends: its message and its exit status.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use indicatif::HumanBytes;
use retrace_core::Step;
use retrace_debugger::host::CLOSED_PIPE;
use retrace_debugger::launch::SessionError;
use retrace_languages::LoadError;
use retrace_snapshot::{Frontier, Timeline};
use retrace_snapshot::{HostError, WriteError};
use retrace_toolchain::{Diagnostics, PlacementError, text};

use crate::{interrupt, screen};

/// What a shell reports for a process that SIGPIPE ended.
const CLOSED_PIPE_STATUS: u8 = 141;

/// The result of a command.
pub type Outcome<T = ()> = Result<T, Failure>;

/// Any end but a normal one.
#[derive(Debug)]
pub enum Failure {
    /// Errors at places in the program.
    Source(Diagnostics),
    /// The program has failed as it ran.
    Run(Box<retrace_debugger::Failure>),
    /// Another error in or from the program.
    Program(String),
    /// Wrong usage, or a file that cannot be read or written.
    Usage(String),
    /// The run reached a limit.
    Limit(String),
    /// Ctrl-C or a signal stopped the run.
    Interrupted(Step),
    /// Whoever read standard output has gone, and wants to hear no more.
    ClosedPipe,
}

impl Failure {
    /// The failure of a recording that goes no further because it has reached a limit, if that is why.
    pub fn of_limit(frontier: &Frontier, timeline: &Timeline) -> Option<Self> {
        let (step, size) = (timeline.end(), HumanBytes(timeline.size()));
        match frontier {
            Frontier::StepLimit => Some(Self::step_limit(step)),
            Frontier::SizeLimit => Some(Self::Limit(format!(
                "stopped at step {step}: the recording has reached {size}; --max-size allows more"
            ))),
            _ => None,
        }
    }

    /// The end of a run that `--max-steps` cut short.
    pub fn step_limit(steps: Step) -> Self {
        Self::Limit(format!("stopped at the limit of {steps} steps"))
    }

    /// A file that cannot be written.
    pub fn unwritable(path: &Path, error: &io::Error) -> Self {
        Self::Usage(format!("cannot write {}: {}", path.display(), text::describe(error)))
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        match error {
            LoadError::Source(diagnostics) => Self::Source(diagnostics),
            LoadError::Placement(error @ PlacementError::Storage { .. }) => Self::Program(error.to_string()),
            error => Self::Usage(error.to_string()),
        }
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<HostError> for Failure {
    fn from(HostError(message): HostError) -> Self {
        if message == CLOSED_PIPE { Self::ClosedPipe } else { Self::Usage(message) }
    }
}

impl From<retrace_snapshot::Error> for Failure {
    fn from(error: retrace_snapshot::Error) -> Self {
        match error {
            retrace_snapshot::Error::Host(error) => error.into(),
            retrace_snapshot::Error::Io { file, source } => Self::Usage(format!("{file}: {}", text::describe(&source))),
            error => Self::Usage(error.to_string()),
        }
    }
}

impl From<retrace_debugger::Error> for Failure {
    fn from(error: retrace_debugger::Error) -> Self {
        match error {
            retrace_debugger::Error::Recording(error) => error.into(),
            error => Self::Usage(error.to_string()),
        }
    }
}

impl From<SessionError> for Failure {
    fn from(error: SessionError) -> Self {
        match error {
            SessionError::Load(error) => error.into(),
            SessionError::Debugger(error) => error.into(),
        }
    }
}

/// Tells the user how the command ended, and gives the status for it.
pub fn report(outcome: Outcome) -> ExitCode {
    let flushed = screen::flush();
    let Err(failure) = outcome.and(flushed) else { return ExitCode::SUCCESS };
    match &failure {
        Failure::Source(diagnostics) => drop(writeln!(io::stderr(), "{}", screen::harmless(&diagnostics.to_string()))),
        Failure::Run(failure) => match &failure.diagnostic {
            Some(at) => drop(write!(io::stderr(), "{}", screen::harmless(&format!("{at}\n{}", failure.backtrace())))),
            None => screen::error(&failure.message),
        },
        Failure::Program(message) | Failure::Usage(message) => screen::error(message),
        Failure::Limit(message) => screen::note(message),
        Failure::Interrupted(step) => screen::note(&format!("interrupted at step {step}")),
        Failure::ClosedPipe => {}
    }
    ExitCode::from(match failure {
        Failure::Source(_) | Failure::Run(_) | Failure::Program(_) => 1,
        Failure::Usage(_) => 2,
        Failure::Limit(_) => 3,
        Failure::Interrupted(_) => interrupt::end_by_last_signal(),
        Failure::ClosedPipe => CLOSED_PIPE_STATUS,
    })
}
