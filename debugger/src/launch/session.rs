//! Opening a program or a recording in the debugger.

use std::path::Path;

use retrace_core::{Event, MediumKind, Mode};
use retrace_languages::LoadError;
use retrace_snapshot::Subject;

use super::medium::Medium;
use super::system::recorded_terminals;
use super::{Launch, Live};
use crate::error::refused;
use crate::host::{Console, LiveHost, QueuedKeyboard};
use crate::{Error, Session, description};

/// Why a session cannot be opened.
#[derive(Debug, thiserror::Error)]
pub enum SessionError {
    /// The program cannot be loaded.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// The recording cannot be read or begun.
    #[error(transparent)]
    Debugger(#[from] Error),
}

impl Launch {
    /// A session at step 0 of the recording, or of a new run that is recorded temporarily among the console's files. The caller sets
    /// its output sink, control and limits, and then calls [`Session::goto_start`].
    pub fn session(&self, console: Console) -> Result<Session, SessionError> {
        let files = console.inputs.files.clone();
        let timeline = match self.recording(&*files) {
            Some(path) => {
                self.refuse_set_up(path)?;
                let mut timeline = files.open_recording(path).map_err(Error::from)?;
                // A new branch may ask for the keyboard and the clock; no file that the recording names is attached.
                let mut host = LiveHost::new(console, &[]);
                if timeline.setup().mode == Mode::Bare {
                    host.terminals = recorded_terminals(&mut timeline)?;
                }
                timeline.set_host(Box::new(host));
                timeline
            }
            None if let Some(path) = self.continued() => {
                let timeline = files.open_recording(path).map_err(Error::from)?;
                self.start(console)?.resume(timeline)?
            }
            None => {
                let Live { machine, debug, host } = self.start(console)?;
                let description = description::encode(&debug)?;
                let subject = Subject { program: &self.name(), description: &description };
                files.record(machine, subject, host).map_err(Error::from)?
            }
        };
        let mut session = Session::new(timeline)?;
        session.files = files;
        if self.recording(&*session.files).or(self.continued()).is_some() {
            self.symbol_files().try_for_each(|given| session.load_symbols(given).map(drop))?;
        }
        Ok(session)
    }
}

impl Session {
    /// Puts a deck or a tape on a unit of a bare machine, as [`operate`](Self::operate) does anything else. The file is
    /// never changed.
    pub fn mount(&mut self, unit: &str, path: &Path) -> crate::Result<()> {
        // Trying it on a machine like the real one gives the event, or a refusal that names the file.
        let machine = self.moment.machine();
        if machine.medium_kind(unit) == Some(MediumKind::Disk) {
            return Err(refused(format!("the disk of unit {unit} cannot be changed during a run")));
        }
        let mut scratch_machine = machine.setup().build().map_err(|error| refused(error.to_string()))?;
        scratch_machine.restore(&machine.save()).map_err(|error| refused(error.to_string()))?;
        let medium = Medium { file: Some(path.to_owned()), ..Medium::default() };
        let mut console = Console::silent(QueuedKeyboard::new().0).with_files(self.files.clone()).on_warning(|_| {});
        match medium.mount(scratch_machine.as_mut(), unit, false, &mut console).map_err(refused)? {
            Some(event @ Event::Mount { writable: false, .. }) => {
                self.operate(&event, &format!("mount {} on {unit}", path.display()))
            }
            _ => Err(refused(format!("{} holds nothing for unit {unit} to read", path.display()))),
        }
    }
}
