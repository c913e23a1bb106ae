//! Locks between processes, and clearing what a killed one left.

use std::collections::BTreeSet;
use std::fs::{self, DirEntry, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{HIDDEN_PREFIX, PARTIAL_SUFFIX, identity};

/// An exclusive lock on an empty file, which exists only while the lock is wanted. The system frees the lock of a
/// process that dies.
#[derive(Debug)]
pub struct LockFile {
    file: File,
    path: PathBuf,
}

impl LockFile {
    /// Waits for the lock.
    fn acquire(path: &Path) -> io::Result<Self> {
        loop {
            let file = open(path)?;
            file.lock()?;
            if let Some(lock) = Self::if_still_named(file, path) {
                return Ok(lock);
            }
        }
    }

    /// Takes the lock, unless another has it.
    pub fn try_acquire(path: &Path) -> io::Result<Option<Self>> {
        let file = open(path)?;
        match file.try_lock() {
            Ok(()) => Ok(Self::if_still_named(file, path)),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// The last holder removes the file before it lets go, and a lock on a removed file excludes nobody.
    fn if_still_named(file: File, path: &Path) -> Option<Self> {
        let is_named = identity(&path.metadata().ok()?) == identity(&file.metadata().ok()?);
        is_named.then(|| Self { file, path: path.to_owned() })
    }
}

impl Drop for LockFile {
    fn drop(&mut self) {
        // Where files have no identity, a waiter could not tell that this one had gone, so it stays.
        if cfg!(unix) {
            let _ = fs::remove_file(&self.path);
        }
        let _ = self.file.unlock();
    }
}

/// Another user's lock file may only be read, which is enough to lock it. A link there is never followed to a new file.
fn open(path: &Path) -> io::Result<File> {
    loop {
        match File::create_new(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return created,
        }
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            return Err(io::Error::other(format!("{} is in the way", path.display())));
        }
        match File::options().write(true).open(path).or_else(|_| File::open(path)) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            opened => return opened,
        }
    }
}

/// The right to replace files in a folder. Retrace has partial files and staging folders there only while it holds
/// this, so any that the holder finds were left by a run that died.
#[derive(Debug)]
pub struct FolderLock {
    _lock: Option<LockFile>,
}

impl FolderLock {
    /// Waits for the lock, and clears what dead runs left.
    pub fn acquire(folder: &Path) -> io::Result<Self> {
        /// Listing a large folder at every write would make many writes take quadratic time.
        static CLEARED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
        let path = folder.join(format!("{HIDDEN_PREFIX}lock"));
        let lock = match LockFile::acquire(&path) {
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                let _ = fs::remove_file(path);
                return Ok(Self { _lock: None });
            }
            lock => lock?,
        };
        if CLEARED.lock().unwrap_or_else(PoisonError::into_inner).insert(std::path::absolute(folder)?) {
            // What cannot be cleared does no harm.
            fs::read_dir(folder).into_iter().flatten().flatten().for_each(|entry| drop(clear_if_leftover(&entry)));
        }
        Ok(Self { _lock: Some(lock) })
    }
}

/// A staging folder holds only numbered files. A folder of that name with anything else in it is the user's.
fn clear_if_leftover(entry: &DirEntry) -> io::Result<()> {
    let name = entry.file_name();
    let Some(name) = name.to_str().filter(|name| name.starts_with(HIDDEN_PREFIX)) else { return Ok(()) };
    if !entry.file_type()?.is_dir() {
        return if name.ends_with(PARTIAL_SUFFIX) { fs::remove_file(entry.path()) } else { Ok(()) };
    }
    let staged = fs::read_dir(entry.path())?.collect::<io::Result<Vec<_>>>()?;
    if staged.iter().all(|file| file.file_name().as_encoded_bytes().iter().all(u8::is_ascii_digit)) {
        staged.iter().try_for_each(|file| fs::remove_file(file.path()))?;
        fs::remove_dir(entry.path())?;
    }
    Ok(())
}
