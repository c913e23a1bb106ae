//! The host of a live run: the console, the clock, and the files that the user attached.

mod clock;
mod console;
mod disk;
mod drives;
mod file_system;
pub(crate) mod folder_tape;
mod guard;
pub(crate) mod image;
mod inputs;
mod keyboard;
mod memory;
mod names;
mod reading;
mod telnet;
mod terminals;
#[cfg(test)]
mod tests;
mod turns;
mod units;
mod writing;

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use retrace_core::monitor::SharedRequest;
use retrace_core::peripherals::{BlockRead, BlockWrite, TerminalPoll};
use retrace_core::{Blob, Output, Reply, Request, STANDARD_INPUT};
use retrace_languages::Attachment;
#[doc(hidden)]
pub use retrace_snapshot::disk::{create_file, replace_file};
use retrace_snapshot::{Host, HostError, Progress};
pub use retrace_snapshot::{Unwritable, WriteError};
pub use retrace_toolchain::files::{Disk, FileKind, Files};
use retrace_toolchain::text;

pub use clock::{Clock, FixedClock, SystemClock};
use console::unwritable_output;
pub use console::{CLOSED_PIPE, Console, print_standard};
pub(crate) use drives::{Drives, WriteBack};
#[doc(hidden)]
pub use file_system::names_recording;
pub use file_system::{Action, FileSystem, Folders, Recordings, Turn, Update, UpdateError, Version, Waited};
#[doc(hidden)]
pub use guard::{Content, check_target};
pub(crate) use inputs::Inputs;
pub use keyboard::{Keyboard, Keys, QueuedKeyboard, StreamKeyboard, Typed, Typist};
pub use memory::MemoryFiles;
use reading::Reading;
pub(crate) use terminals::Terminals;
use turns::Turns;
use units::Units;

/// The size in bytes of the largest deck, tape or image. A full reel at the 2400's highest density holds 46 MB.
pub(crate) const MAX_IMAGE: usize = 256 << 20;
/// Leads to the file that standard input was redirected from, on the systems that have it.
const STANDARD_INPUT_FILE: &str = "/dev/stdin";
/// More warnings about characters than this would bury the program's own output.
const MAX_WARNINGS: usize = 5;

/// Who types on the user's terminal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Typing {
    /// The operator of a machine file.
    Dialogue,
    /// The user.
    Keyboard,
    /// Nobody, and the run ends when the system has nothing left to do.
    Over,
}

/// Answers a machine from the real world, within the units that it was given.
pub(crate) struct LiveHost {
    pub console: Console,
    pub terminals: Terminals,
    /// Whether the keyboard has told a machine with terminals that input has ended.
    has_input_ended: bool,
    units: Units,
    /// The files of attached printers and punches. Each is created when its first text comes.
    printers: HashMap<PathBuf, Box<dyn Write + Send>>,
    /// Whether the machine has a monitor, whose attached files are read only when the program asks.
    pub is_hosted: bool,
    /// The files that the program has asked for and got.
    read_files: BTreeSet<PathBuf>,
    /// What the run has last put in each file.
    committed: HashMap<PathBuf, Version>,
    turns: Turns,
    /// The units whose turns are to be taken at the next commit.
    reserved: BTreeSet<PathBuf>,
    /// Standard output that waits while piped input lasts, so that each line does not cost a system call.
    held: String,
    lines_typed: u32,
    warnings: usize,
}

impl LiveHost {
    pub fn new(console: Console, attachments: &[Attachment]) -> Self {
        Self {
            units: Units::new(console.inputs.files.clone(), attachments),
            console,
            terminals: Terminals::default(),
            has_input_ended: false,
            printers: HashMap::new(),
            is_hosted: false,
            read_files: BTreeSet::new(),
            committed: HashMap::new(),
            turns: Turns::default(),
            reserved: BTreeSet::new(),
            held: String::new(),
            lines_typed: 0,
            warnings: 0,
        }
    }

    /// Puts another file behind a unit, or none.
    pub fn reattach(&mut self, unit: &str, path: Option<PathBuf>) {
        self.units.reattach(unit, path);
    }

    pub fn is_attached(&self, unit: &str) -> bool {
        self.units.root(unit).is_some()
    }

    /// A prompt has no line end to send it on its way.
    fn flush(&mut self) -> Result<(), HostError> {
        self.print_held()?;
        if self.console.prints { io::stdout().flush().map_err(unwritable_output) } else { Ok(()) }
    }

    fn line(&mut self, wait: bool) -> Result<Option<Reply>, HostError> {
        if !self.console.keyboard.has_line() {
            self.flush()?;
        }
        match self.console.keyboard.line(wait) {
            Typed::Line(line) => {
                if !line.is_ascii() {
                    // There may be a warning.
                    self.flush()?;
                }
                let reply = self.narrow(&line, STANDARD_INPUT, self.lines_typed);
                self.lines_typed = self.lines_typed.saturating_add(line.ends_with('\n').into());
                Ok(Some(reply))
            }
            Typed::Nothing => {
                // No other run is to wait while a person thinks.
                self.turns.release();
                Ok((!wait).then_some(Reply::Nothing))
            }
            Typed::End => Ok(Some(Reply::End)),
            Typed::Failed(cause) => Err(HostError(format!("cannot read standard input: {cause}"))),
        }
    }

    /// Answers a poll of the terminals.
    pub fn poll(&mut self, poll: TerminalPoll, typing: Typing) -> Result<Option<Reply>, HostError> {
        self.terminals.advance(poll);
        let (user, mut is_attended) = (self.terminals.user(), false);
        if typing == Typing::Keyboard && !self.has_input_ended {
            is_attended = self.terminals.read_keys(&mut self.console);
            if self.terminals.is_ready(user, false) {
                match self.line(false)? {
                    Some(Reply::Data(line)) => self.terminals.type_text(user, &line),
                    Some(Reply::End) => self.has_input_ended = true,
                    _ => is_attended = true,
                }
            }
        }
        let is_over = typing == Typing::Over || (typing == Typing::Keyboard && self.has_input_ended);
        let reply = self.terminals.reply(&mut self.console, is_attended);
        Ok(if is_over && reply == Some(Reply::Nothing) && self.terminals.is_deserted() {
            Some(Reply::End)
        } else {
            reply
        })
    }

    /// Text as the machine holds it. Data is not refused for a character that it lacks, since a long run or a dialogue
    /// would be lost, but the user is told where it stands.
    fn narrow(&mut self, content: &str, name: &str, lines_before: u32) -> Reply {
        for found in text::foreign(content).take(MAX_WARNINGS - self.warnings) {
            let line = found.line.saturating_add(lines_before);
            self.console.warn(&format!("{name}:{line}:{}: {}", found.column, found.message()));
            self.warnings += 1;
        }
        Reply::Data(Blob::new(text::to_latin1_lossy(content)))
    }

    /// The program's own files, and every other that the run has read.
    fn files_read(&self) -> Vec<PathBuf> {
        let inputs = &self.console.inputs;
        let others = inputs.media.iter().map(|(_, path)| path).chain(&self.read_files).cloned();
        inputs.sources().into_iter().chain(others).chain([STANDARD_INPUT_FILE.into()]).collect()
    }

    fn reply(&mut self, request: &Request, for_update: bool) -> Result<Option<Reply>, HostError> {
        let reading = |as_text| Reading { as_text, for_update, has_copy: false };
        match request {
            _ if let Some(poll) = TerminalPoll::decode(request) => self.poll(poll, Typing::Keyboard),
            _ if let Some(read) = BlockRead::decode(request) => {
                self.terminals.note_disk();
                self.console.drives.read(read, !for_update).map(Some)
            }
            Request::Line => self.line(true),
            Request::Poll => self.line(false),
            Request::Text(path) => self.file(path, reading(true)).map(Some),
            Request::Bytes(path) => self.file(path, reading(false)).map(Some),
            Request::Folder(path) => self.folder(path).map(Some),
            Request::Clock => Ok(Some(Reply::Data(Blob::new(((self.now().as_millis() / 10) as u64).to_le_bytes())))),
        }
    }
}

impl Drop for LiveHost {
    /// A debugger can be left at any time.
    fn drop(&mut self) {
        // Only a run that has failed, and said why, leaves any.
        let _ = self.print_held();
        if self.console.drives.is_ahead
            && let Err(HostError(cause)) = self.sync(Progress::Stopped)
        {
            self.console.warn(&cause);
        }
    }
}

impl Host for LiveHost {
    fn answer(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        if *request != Request::Line {
            self.print_held()?;
        }
        match SharedRequest::decode(request) {
            Some((request, path)) => self.shared(request, path),
            None => self.reply(request, true),
        }
    }

    fn peek(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        self.reply(request, false)
    }

    fn output(&mut self, output: &Output) -> Result<(), HostError> {
        match output {
            _ if let Some(write) = BlockWrite::decode(output) => {
                self.terminals.note_disk();
                self.console.drives.write(write);
                Ok(())
            }
            Output::Text { unit, text } if let Some(line) = self.terminals.line(unit) => {
                self.terminals.print(line, text, true);
                let is_shown = self.console.writes && (line == self.terminals.user() || self.is_attached(unit));
                if is_shown { self.print(unit, &text::from_latin1(text)) } else { Ok(()) }
            }
            _ if !self.console.writes => Ok(()),
            Output::Text { unit, text } => self.print(unit, &text::from_latin1(text)),
            Output::Commit(changes) => self.commit(changes),
            Output::Report(_) => Ok(()),
        }
    }

    fn observe_branch(&mut self, output: &Output) {
        match output {
            Output::Text { unit, text } if let Some(line) = self.terminals.line(unit) => {
                self.terminals.print(line, text, false)
            }
            Output::Commit(_) => self.terminals.note_disk(),
            _ => {}
        }
    }

    fn sync(&mut self, progress: Progress) -> Result<(), HostError> {
        let (now, may_branch) = (self.now(), self.console.is_debugged());
        self.console.drives.sync(progress, now, may_branch)?;
        self.print_held()
    }

    fn now(&self) -> Duration {
        self.console.clock.now()
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.files_read().into_iter().chain(self.units.iter().map(|(_, path)| path.to_owned())).collect()
    }
}
