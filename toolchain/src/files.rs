//! Where a program's files are read from: its source, what that includes, machine files and media.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::text::{self, MAX_SOURCE, MAX_TEXT, ReadError, Unreadable};

/// What is at a path, once symbolic links have been followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// An ordinary file of this many bytes.
    File(u64),
    /// A folder.
    Folder,
    /// A pipe or a device, which cannot be read twice or replaced.
    Stream,
}

/// A source of files.
pub trait Files {
    /// What is at a path, if anything is.
    fn kind(&self, path: &Path) -> Option<FileKind>;

    /// Opens a file at its start.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    /// The one full name of a file or folder that exists, with no link, `.` or `..` in it.
    fn canonical(&self, path: &Path) -> Option<PathBuf>;

    /// Whether a path leads to an ordinary file.
    fn is_file(&self, path: &Path) -> bool {
        matches!(self.kind(path), Some(FileKind::File(_)))
    }

    /// Whether a path leads to a folder.
    fn is_folder(&self, path: &Path) -> bool {
        self.kind(path) == Some(FileKind::Folder)
    }

    /// Reads a file of at most `limit` bytes. It may be a pipe or a device, even an endless one.
    fn read_bytes(&self, path: &Path, limit: usize) -> Result<Vec<u8>, ReadError> {
        let read = || {
            let (file, mut bytes) = (self.open(path)?, Vec::new());
            let is_too_large = matches!(self.kind(path), Some(FileKind::File(size)) if size > limit as u64);
            if is_too_large || file.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
                return Err(Unreadable::TooLarge(limit));
            }
            Ok(bytes)
        };
        read().map_err(|cause| ReadError { path: path.to_owned(), cause })
    }

    /// Reads and [decodes](text::decode) a text file.
    fn read_text(&self, path: &Path) -> Result<String, ReadError> {
        text::decode(&self.read_bytes(path, MAX_TEXT)?).map_err(|cause| ReadError { path: path.to_owned(), cause })
    }

    /// As [`read_text`](Self::read_text), for a text that is to be parsed, which takes many times its size in memory.
    fn read_source(&self, path: &Path) -> Result<String, ReadError> {
        let source = text::decode_source(&self.read_bytes(path, MAX_SOURCE)?);
        source.map_err(|cause| ReadError { path: path.to_owned(), cause })
    }
}

/// The computer's own file system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        path.metadata().ok().map(|metadata| match () {
            () if metadata.is_file() => FileKind::File(metadata.len()),
            () if metadata.is_dir() => FileKind::Folder,
            () => FileKind::Stream,
        })
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(File::open(path)?))
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }
}
