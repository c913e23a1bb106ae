//! Files and recordings on the computer's own file system.

mod image;
mod journal;
mod transaction;
mod turn;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::thread::available_parallelism;

use retrace_core::Machine;
use retrace_snapshot::disk::{check_writable, follow_links, identity, is_stream, replace_file};
use retrace_snapshot::{Error, Host, Subject, Timeline, Unwritable, WriteError};
use retrace_toolchain::files::{Disk, Files};

use super::image::{Access, Image};
use super::{Folders, Recordings, Turn, Update, UpdateError};

impl Folders for Disk {
    fn list(&self, folder: &Path) -> io::Result<Vec<String>> {
        fs::read_dir(folder)?
            .map(|entry| Ok(entry?.file_name().into_string().ok()))
            .filter_map(Result::transpose)
            .collect()
    }

    fn update(&self, updates: &[Update]) -> Result<(), UpdateError> {
        transaction::commit(updates)
    }

    fn replace(&self, path: &Path, content: &[u8]) -> Result<(), WriteError> {
        replace_file(path, content)
    }

    /// The file is emptied in its place, so that whoever follows it with `tail -f` goes on seeing it.
    fn create(&self, path: &Path) -> Result<Box<dyn Write + Send>, WriteError> {
        if !is_stream(path) {
            check_writable(path).map_err(|cause| cause.at(path))?;
        }
        Ok(Box::new(File::create(path).map_err(|error| Unwritable::Host(error).at(path))?))
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn link_target(&self, path: &Path) -> Option<std::path::PathBuf> {
        path.read_link().ok()
    }

    fn is_same_file(&self, one: &Path, other: &Path) -> bool {
        let Some((first, second)) = one.metadata().ok().zip(other.metadata().ok()) else { return false };
        identity(&first)
            .map_or_else(|| self.canonical(one) == self.canonical(other), |it| Some(it) == identity(&second))
    }

    fn open_image(&self, path: &Path, access: Access) -> Option<Result<Box<dyn Image>, Unwritable>> {
        Some(image::FileImage::open(path, access).map(|image| Box::new(image) as _))
    }

    fn queue_for(&self, root: &Path) -> Option<Box<dyn Turn>> {
        Some(Box::new(turn::FolderTurn::new(root)))
    }
}

impl Recordings for Disk {
    fn record(&self, machine: Box<dyn Machine>, subject: Subject<'_>, host: Box<dyn Host>) -> Result<Timeline, Error> {
        Timeline::record_temporarily(machine, subject, host)
    }

    fn open_recording(&self, path: &Path) -> Result<Timeline, Error> {
        Timeline::open(path)
    }

    fn save_recording(&self, timeline: &mut Timeline, path: &Path) -> Result<(), Error> {
        timeline.save(path)
    }

    fn allows_threads(&self) -> bool {
        // This is an error where there are no threads, as in a browser.
        static HAS_CORES: LazyLock<bool> = LazyLock::new(|| available_parallelism().is_ok_and(|cores| cores.get() > 1));
        *HAS_CORES
    }
}

/// The folder in which the updates to a unit are locked and staged: the unit itself, or the nearest that exists above.
fn home_of(root: &Path) -> io::Result<PathBuf> {
    let root = std::path::absolute(follow_links(root)?)?;
    root.ancestors().find(|folder| folder.is_dir()).ok_or(ErrorKind::NotFound)?.canonicalize()
}
