//! The one way in which Retrace replaces a file on disk.
//!
//! The new content is written beside the old file, and takes its place by a rename once it is whole. The file keeps
//! its mode and owner, a symbolic link stays a link, a read-only file is refused, and the folder is synced. All this
//! happens under the folder's [lock](FolderLock), so a writer can check the old file and know that no other run will
//! change it meanwhile.

mod lock;
mod saving;

use std::fs::{self, File, Metadata, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub use lock::{FolderLock, LockFile};
pub(crate) use saving::KnownFiles;
pub use saving::check_recording_target;

/// How the name of everything starts that Retrace puts in a folder for the length of a write.
pub const HIDDEN_PREFIX: &str = ".retrace-";
const PARTIAL_SUFFIX: &str = ".partial";
/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Unwritable {
    /// The host refused.
    #[error("{}", .0.to_string().split(" (os error").next().unwrap_or_default())]
    Host(#[from] io::Error),
    /// The file is write-protected.
    #[error("it is read-only")]
    ReadOnly,
    /// Something else wrote the file after this run or session read it.
    #[error("something else has changed it since it was read")]
    Changed,
    /// Another debugger saved a recording there during this session.
    #[error("something else has saved a recording there during this session: give another name")]
    SavedElsewhere,
    /// A run is still being recorded in the file.
    #[error("another program is still writing it")]
    InUse,
    /// Another run has the image of a disk, and one of the two may write it.
    #[error("another run is using it")]
    ImageInUse,
    /// The file is a recording, and the new content is not.
    #[error("it is a recording: give another name")]
    Recording,
    /// The new content is a recording, and the file is not.
    #[error("it is there already, and is not a recording: give another name")]
    NotRecording,
    /// The file is a program, an image or a machine file, and the new content is not.
    #[error("it is a program: give another name")]
    Program,
    /// The run reads the file.
    #[error("it is one of the run's own files: give another name")]
    Input,
}

impl Unwritable {
    /// The error for this cause at a file.
    pub fn at(self, path: &Path) -> WriteError {
        WriteError { path: path.to_owned(), cause: self }
    }
}

/// A file that was not written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
#[non_exhaustive]
pub struct WriteError {
    /// The file.
    pub path: PathBuf,
    /// Why not.
    pub cause: Unwritable,
}

/// A new file that is to take a path's place. If it is dropped unfinished, the old one stays.
#[derive(Debug)]
pub struct Replacement {
    new: NamedTempFile,
    place: PathBuf,
    _lock: FolderLock,
}

impl Replacement {
    /// Locks the folder, and makes the new file.
    pub fn begin(path: &Path) -> Result<Self, Unwritable> {
        let place = follow_links(path)?;
        let lock = FolderLock::acquire(folder_of(&place))?;
        let old = check_writable(&place)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if old.is_some() { 0o600 } else { 0o666 }));
        let new = builder.prefix(HIDDEN_PREFIX).suffix(PARTIAL_SUFFIX).tempfile_in(folder_of(&place))?;
        old.map_or(Ok(()), |old| copy_attributes(&old, new.as_file()))?;
        Ok(Self { new, place, _lock: lock })
    }

    /// The new file.
    pub fn file(&mut self) -> &mut File {
        self.new.as_file_mut()
    }

    /// Puts the new file in its place, and returns its attributes.
    pub fn finish(self) -> io::Result<Metadata> {
        self.new.as_file().sync_all()?;
        let file = self.new.persist(&self.place)?;
        sync_folder(folder_of(&self.place));
        file.metadata()
    }
}

/// Creates or replaces a file, whatever it holds. A pipe or a device is written as it is.
pub fn replace_file(path: &Path, content: &[u8]) -> Result<(), WriteError> {
    let replace = || -> Result<(), Unwritable> {
        if is_stream(path) {
            return Ok(File::options().append(true).open(path)?.write_all(content)?);
        }
        let mut replacement = Replacement::begin(path)?;
        replacement.file().write_all(content)?;
        Ok(replacement.finish().map(drop)?)
    };
    replace().map_err(|cause| cause.at(path))
}

/// Creates a file, and the folders above it, unless there is one already. Returns whether it is new.
pub fn create_file(path: &Path, content: &[u8]) -> Result<bool, WriteError> {
    let create = || -> Result<bool, Unwritable> {
        if path.exists() {
            return Ok(false);
        }
        fs::create_dir_all(folder_of(path))?;
        let mut replacement = Replacement::begin(path)?;
        let is_new = !path.exists();
        if is_new {
            replacement.file().write_all(content)?;
            replacement.finish()?;
        }
        Ok(is_new)
    };
    create().map_err(|cause| cause.at(path))
}

/// Whether a path names a pipe, a device or an open descriptor such as `/dev/stdout`. These cannot be replaced.
pub fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|name| path.starts_with(name));
    is_descriptor || path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// The path of the file behind any symbolic links. That file need not exist yet.
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut place = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = place.read_link() else { return Ok(place) };
        place = folder_of(&place).join(target);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

/// The folder that holds a path.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The attributes of the file at a path, if there is one, or why it may not be replaced. A rename would ask only
/// for the right to change the folder.
pub fn check_writable(path: &Path) -> Result<Option<Metadata>, Unwritable> {
    let Ok(metadata) = path.metadata() else { return Ok(None) };
    if metadata.permissions().readonly() {
        return Err(Unwritable::ReadOnly);
    }
    let file = File::options().write(true).open(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => return Err(Unwritable::InUse),
        Err(TryLockError::Error(_)) => {}
        Ok(()) => file.unlock()?,
    }
    Ok(Some(metadata))
}

/// Keeps other runs from replacing a file for as long as it is open. On Windows a lock would stop readers too.
pub fn mark_in_use(file: &File) {
    if cfg!(unix) {
        // A file system without locks has no such protection, and is no less fit to be written.
        let _ = file.try_lock();
    }
}

/// Gives a new file the mode of an old one, and its owner and group if the user may.
pub fn copy_attributes(old: &Metadata, new: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    }
    match new.set_permissions(old.permissions()) {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(()),
        set => set,
    }
}

/// Makes the renames in a folder outlast a power failure, on the systems that can.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// What tells a file from every other, whatever its names, on the systems that say.
pub fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        Some((metadata.dev(), metadata.ino()))
    }
    #[cfg(not(unix))]
    {
        let _ = metadata;
        None
    }
}
