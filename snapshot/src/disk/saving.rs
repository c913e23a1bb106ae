//! Recordings as files: recording in one, opening one, and saving without losing what another debugger saved.

use std::collections::BTreeMap;
use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use retrace_core::Machine;

use super::{Replacement, Unwritable, identity};
use crate::{Error, Host, Subject, Timeline, is_recording_file};

/// Tells one version of a file from another.
#[derive(PartialEq, Eq)]
struct Version {
    identity: Option<(u64, u64)>,
    size: u64,
    modified: Option<SystemTime>,
}

impl From<&Metadata> for Version {
    fn from(metadata: &Metadata) -> Self {
        Self { identity: identity(metadata), size: metadata.len(), modified: metadata.modified().ok() }
    }
}

/// The files that a timeline was opened from or saved in, as they were then.
#[derive(Default)]
pub(crate) struct KnownFiles {
    versions: BTreeMap<PathBuf, Version>,
    /// When the session began, if it began on disk.
    began: Option<SystemTime>,
}

impl KnownFiles {
    fn starting_now() -> Self {
        Self { began: Some(SystemTime::now()), ..Self::default() }
    }

    fn remember(&mut self, path: &Path, metadata: &Metadata) {
        self.versions.extend(path.canonicalize().map(|path| (path, metadata.into())));
    }

    /// Whether a file holds work that was put there during this session, by something else.
    fn is_newer(&self, path: &Path) -> bool {
        let (Ok(path), Ok(metadata)) = (path.canonicalize(), path.metadata()) else { return false };
        match (self.versions.get(&path), self.began.zip(metadata.modified().ok())) {
            _ if metadata.len() == 0 => false,
            (Some(known), _) => *known != Version::from(&metadata),
            (None, times) => times.is_some_and(|(began, modified)| (began..SystemTime::now()).contains(&modified)),
        }
    }
}

/// Refuses to put a recording in the place of anything but an older recording or an empty file.
pub fn check_recording_target(path: &Path) -> Result<(), Unwritable> {
    let is_other = path.metadata().is_ok_and(|old| !old.is_file() || (old.len() > 0 && !is_recording_file(path)));
    if is_other { Err(Unwritable::NotRecording) } else { Ok(()) }
}

impl Timeline {
    /// Starts recording a machine that has just been loaded. `file` is empty, and `name` is what messages call it.
    /// If cursors are to be used, the file must be open for reading too.
    pub fn record(
        name: &str,
        file: File,
        machine: Box<dyn Machine>,
        subject: Subject<'_>,
        host: Box<dyn Host>,
    ) -> Result<Self, Error> {
        Self::record_in(name, Box::new(file), machine, subject, host)
    }

    /// As [`record`](Self::record), in a file that goes when the timeline does.
    pub fn record_temporarily(
        machine: Box<dyn Machine>,
        subject: Subject<'_>,
        host: Box<dyn Host>,
    ) -> Result<Self, Error> {
        const NAME: &str = "the temporary recording";
        let mut timeline = Self::record(NAME, tempfile::tempfile().map_err(failed(NAME))?, machine, subject, host)?;
        timeline.known_files = KnownFiles::starting_now();
        Ok(timeline)
    }

    /// Opens a recording, or as much of it as is intact, reading only its directories. The file is never changed.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let (name, mut known_files) = (path.display().to_string(), KnownFiles::starting_now());
        let file = File::open(path).map_err(failed(&name))?;
        known_files.remember(path, &file.metadata().map_err(failed(&name))?);
        let mut timeline = Self::open_in(&name, Box::new(file))?;
        timeline.known_files = known_files;
        Ok(timeline)
    }

    /// Writes the whole recording to a file. An older recording there is replaced only when the new one is complete.
    /// Any other kind of file is left alone, and so is a recording that was written since this timeline began.
    pub fn save(&mut self, path: &Path) -> Result<(), Error> {
        self.close()?;
        let mut save = || {
            check_recording_target(path)?;
            let mut replacement = Replacement::begin(path)?;
            if self.known_files.is_newer(path) {
                return Err(Unwritable::SavedElsewhere);
            }
            self.recording.archive.copy_to(replacement.file())?;
            self.known_files.remember(path, &replacement.finish()?);
            Ok(())
        };
        save().map_err(|cause| match cause {
            Unwritable::Host(error) => failed(&path.display().to_string())(error),
            Unwritable::NotRecording => Error::Refused(cause.at(path).to_string()),
            cause => Error::Write(cause.at(path)),
        })
    }
}

fn failed(name: &str) -> impl FnOnce(io::Error) -> Error {
    move |source| Error::Io { file: name.to_owned(), source }
}
