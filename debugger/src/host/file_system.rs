//! What the engine needs of a place that keeps files. [`Disk`](super::Disk) and [`MemoryFiles`](super::MemoryFiles)
//! are two such places.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use retrace_core::{Machine, content_hash};
use retrace_snapshot::{Error, Host, Subject, Timeline, Unwritable, WriteError, is_recording};
use retrace_toolchain::files::Files;

use super::MAX_IMAGE;
use super::image::{Access, Image};

/// Listing and changing files: what attached files and folders need beyond being read.
pub trait Folders: Files {
    /// The names in a folder, in any order.
    fn list(&self, folder: &Path) -> io::Result<Vec<String>>;

    /// Makes all of the updates or none, with no other writer in between.
    fn update(&self, updates: &[Update]) -> Result<(), UpdateError>;

    /// Creates or replaces one file, whole or not at all.
    fn replace(&self, path: &Path, content: &[u8]) -> Result<(), WriteError>;

    /// Empties or creates a file, which then grows as it is written.
    fn create(&self, path: &Path) -> Result<Box<dyn Write + Send>, WriteError>;

    /// Whether a path is itself a symbolic link.
    fn is_link(&self, _path: &Path) -> bool {
        false
    }

    /// The path that a symbolic link holds, if it is one.
    #[doc(hidden)]
    fn link_target(&self, _path: &Path) -> Option<PathBuf> {
        None
    }

    /// Whether two paths lead to one file that exists.
    fn is_same_file(&self, one: &Path, other: &Path) -> bool {
        self.canonical(one).is_some_and(|one| self.canonical(other) == Some(one))
    }

    /// Opens the image of a disk, where a file can be read and changed in parts.
    #[doc(hidden)]
    fn open_image(&self, _path: &Path, _access: Access) -> Option<Result<Box<dyn Image>, Unwritable>> {
        None
    }

    /// A place in the queue of runs that want to update a file or folder, where runs can compete for it.
    fn queue_for(&self, _root: &Path) -> Option<Box<dyn Turn>> {
        None
    }
}

/// A run's turn at a folder, which ends when this is dropped. Turns only spare runs from failing: it is
/// [`Update::expected`] that keeps them from losing each other's work.
pub trait Turn: Send {
    /// Waits for a moment, if need be.
    fn wait(&mut self) -> Waited;
}

/// What came of a wait for a [`Turn`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Waited {
    /// It is this run's turn.
    Ready,
    /// Another run's turn is not over.
    NotYet,
    /// The other run is taking too long, or no turns can be taken here.
    GaveUp,
}

/// Where recordings are kept.
pub trait Recordings {
    /// Starts a recording that goes when its timeline does.
    fn record(&self, machine: Box<dyn Machine>, subject: Subject<'_>, host: Box<dyn Host>) -> Result<Timeline, Error>;

    /// Opens a recording, and never changes it.
    fn open_recording(&self, path: &Path) -> Result<Timeline, Error>;

    /// Saves a recording, in the place of nothing but an older one.
    fn save_recording(&self, timeline: &mut Timeline, path: &Path) -> Result<(), Error>;

    /// Whether a long pass over a recording may have part of it replayed by a second thread.
    fn allows_threads(&self) -> bool {
        false
    }
}

/// All that a session needs of files.
pub trait FileSystem: Folders + Recordings + Send + Sync {}

impl<T: Folders + Recordings + Send + Sync> FileSystem for T {}

/// One part of a change to a run's attached files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Update {
    /// The attached file or folder.
    pub root: PathBuf,
    /// What is changed: the root, or something inside it.
    pub path: PathBuf,
    /// What is done to it.
    pub action: Action,
    /// The version that the run read, if it read one. The update is refused if the file is now another.
    pub expected: Option<Version>,
}

impl Update {
    /// Fails if the file has changed since the run read it.
    pub fn check_version(&self, files: &dyn Files) -> Result<(), WriteError> {
        let has_changed = self.expected.is_some_and(|expected| !expected.is_current(files, &self.path));
        if has_changed { Err(Unwritable::Changed.at(&self.path)) } else { Ok(()) }
    }
}

/// What an [`Update`] does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Action {
    /// Creates or replaces a file, and any folders above it.
    Write(Vec<u8>),
    /// Creates a folder, and any above it.
    MakeFolder,
    /// Removes a file, or a folder if it is empty.
    Remove,
}

/// Tells one content of a file from another, and from there being no file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version(Option<u128>);

impl Version {
    pub(super) fn of(content: Option<&[u8]>) -> Self {
        Self(content.map(content_hash))
    }

    /// Whether a file is still this version. A pipe or a device has no versions to differ.
    pub(super) fn is_current(self, files: &dyn Files, path: &Path) -> bool {
        match files.kind(path) {
            _ if files.is_file(path) => files.read_bytes(path, MAX_IMAGE).is_ok_and(|now| Self::of(Some(&now)) == self),
            Some(_) if !files.is_folder(path) => true,
            _ => self.0.is_none(),
        }
    }
}

/// Why a run's files were not updated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum UpdateError {
    /// One file could not be written, and all are as they were.
    #[error("cannot update {}: {}; no file was changed", .0.path.display(), .0.cause)]
    Refused(#[from] WriteError),
    /// One file could not be written, and some others could not be put back. Their old contents are in these folders.
    #[error(
        "cannot update {}: {}; the old files could not all be put back, and are kept in {}",
        .0.path.display(), .0.cause, .1.iter().map(|it| it.display().to_string()).collect::<Vec<_>>().join(", ")
    )]
    HalfDone(WriteError, Vec<PathBuf>),
}

/// Whether a file starts as a recording does. A pipe is not looked into, which would use up its first bytes.
pub(crate) fn holds_recording(files: &dyn Files, path: &Path) -> bool {
    let mut start = [0; 8];
    files.is_file(path)
        && files.open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && is_recording(&start)
}

/// Whether a file is to be opened as a recording. A damaged one is known by its ending.
pub fn names_recording(files: &dyn Files, path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("rtr")) || holds_recording(files, path)
}
