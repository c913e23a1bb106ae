//! The user's side of a live run: a keyboard, a clock, files, and the process's own output.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::Arc;

use retrace_core::STANDARD_ERROR;
use retrace_snapshot::HostError;
use retrace_toolchain::text;

use super::{Clock, Disk, Drives, FileSystem, Inputs, Keyboard, StreamKeyboard, SystemClock};

/// The user's side of a live run.
pub struct Console {
    pub(super) keyboard: Box<dyn Keyboard>,
    pub(super) prints: bool,
    pub(crate) writes: bool,
    pub(crate) is_interactive: bool,
    pub(crate) inputs: Inputs,
    pub(crate) drives: Drives,
    pub(super) clock: Box<dyn Clock>,
    warn: Box<dyn FnMut(&str) + Send>,
}

impl Console {
    /// The process's own standard input, output and error.
    pub fn standard() -> Self {
        Self::printing(StreamKeyboard::new(io::stdin())).interactive(io::stdin().is_terminal())
    }

    /// The process's own standard output and error, with another keyboard.
    pub fn printing(keyboard: impl Keyboard + 'static) -> Self {
        Self { prints: true, ..Self::silent(keyboard) }
    }

    /// A console that leaves the guest's output for the caller to show, as a debugger does. Its files are on
    /// disk, and its clock is the computer's.
    pub fn silent(keyboard: impl Keyboard + 'static) -> Self {
        let warn = |warning: &str| drop(writeln!(io::stderr(), "warning: {warning}"));
        Self {
            keyboard: Box::new(keyboard),
            prints: false,
            writes: true,
            is_interactive: false,
            inputs: Inputs::new(Arc::new(Disk)),
            drives: Drives::default(),
            clock: Box::new(SystemClock),
            warn: Box::new(warn),
        }
    }

    /// Finds the program, its files and recordings here, and not on disk.
    pub fn with_files(self, files: Arc<dyn FileSystem>) -> Self {
        Self { inputs: Inputs::new(files), ..self }
    }

    /// Takes the time from this clock.
    pub fn with_clock(self, clock: impl Clock + 'static) -> Self {
        Self { clock: Box::new(clock), ..self }
    }

    /// Says whether a person types on the keyboard. Some programs prompt more if so.
    pub fn interactive(self, is_interactive: bool) -> Self {
        Self { is_interactive, ..self }
    }

    /// Whether the run may be paused at any step, for any time.
    pub(super) fn is_debugged(&self) -> bool {
        !self.prints
    }

    /// Sends Retrace's own warnings here, and not to standard error.
    pub fn on_warning(self, warn: impl FnMut(&str) + Send + 'static) -> Self {
        Self { warn: Box::new(warn), ..self }
    }

    /// Lets the run read its files as usual, but drops all that it would write.
    pub fn changing_nothing(self) -> Self {
        Self { writes: false, ..self }
    }

    /// Says something that is no warning, on standard error.
    pub(crate) fn note(&self, note: &str) {
        // There would be nowhere to report that standard error has failed.
        let _ = writeln!(io::stderr(), "retrace: {note}");
    }

    pub(crate) fn warn(&mut self, warning: &str) {
        (self.warn)(warning);
    }
}

/// Prints a guest's text on standard error if that is its unit, and otherwise on standard output.
pub fn print_standard(unit: &str, content: &str) -> Result<(), HostError> {
    if unit != STANDARD_ERROR {
        return io::stdout().write_all(content.as_bytes()).map_err(unwritable_output);
    }
    io::stdout().flush().map_err(unwritable_output)?;
    // There would be nowhere to report that standard error has failed.
    let _ = io::stderr().write_all(content.as_bytes());
    Ok(())
}

/// The text of the [`HostError`] for a pipe whose reader has gone.
pub const CLOSED_PIPE: &str = "standard output was closed";

pub(super) fn unwritable_output(error: io::Error) -> HostError {
    HostError(match error.kind() {
        ErrorKind::BrokenPipe => CLOSED_PIPE.to_owned(),
        _ => format!("cannot write standard output: {}", text::describe(&error)),
    })
}
