//! A run's file system, with a note of what the run has read from it.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use retrace_toolchain::files::{FileKind, Files};
use retrace_toolchain::text::ReadError;

use super::{FileSystem, MAX_IMAGE, Version};

/// As [`Files`], it notes each file that is opened as a part of the program.
pub(crate) struct Inputs {
    pub files: Arc<dyn FileSystem>,
    /// The program, what it includes, and the machine file.
    sources: RefCell<BTreeSet<PathBuf>>,
    /// The decks and tapes that have been mounted, each with its unit in lower case.
    pub(super) media: Vec<(String, PathBuf)>,
    /// The folders that have been mounted as tapes.
    pub tape_folders: BTreeSet<PathBuf>,
    /// The version of each file that the run may base an update on.
    pub(super) versions: BTreeMap<PathBuf, Version>,
}

impl Inputs {
    pub fn new(files: Arc<dyn FileSystem>) -> Self {
        Self {
            files,
            sources: RefCell::default(),
            media: Vec::new(),
            tape_folders: BTreeSet::new(),
            versions: BTreeMap::new(),
        }
    }

    /// Reads a deck or a tape for a unit.
    pub fn read_medium(&mut self, unit: &str, path: &Path) -> Result<Vec<u8>, ReadError> {
        let image = self.files.read_bytes(path, MAX_IMAGE)?;
        self.note_medium(unit, path);
        self.versions.insert(path.to_owned(), Version::of(Some(&image)));
        Ok(image)
    }

    /// Notes that a file is on a unit, so that nothing else that the run writes can replace it.
    pub fn note_medium(&mut self, unit: &str, path: &Path) {
        self.media.push((unit.to_ascii_lowercase(), path.to_owned()));
    }

    pub fn sources(&self) -> Vec<PathBuf> {
        self.sources.borrow().iter().cloned().collect()
    }
}

impl Files for Inputs {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        self.files.kind(path)
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        self.files.open(path).inspect(|_| _ = self.sources.borrow_mut().insert(path.to_owned()))
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.files.canonical(path)
    }
}
