//! Applies a run's changes to its files: all of them, or none.
//!
//! Every new text is first written in full to a hidden folder on the same file system. Only then are the files
//! swapped, each by one rename, and if one fails the earlier ones are put back.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use retrace_snapshot::disk::{
    FolderLock, HIDDEN_PREFIX, check_writable, copy_attributes, folder_of, follow_links, is_stream, sync_folder,
};
use retrace_snapshot::{Unwritable, WriteError};
use retrace_toolchain::files::Disk;
use tempfile::TempDir;

use super::home_of;
use crate::host::{Action, Update, UpdateError};

/// Makes the updates, or says why none was made.
pub(super) fn commit(updates: &[Update]) -> Result<(), UpdateError> {
    let mut transaction = Transaction::begin(updates)?;
    updates.iter().try_for_each(|update| update.check_version(&Disk))?;
    let prepared = updates.iter().map(|update| transaction.prepare(update).map_err(|cause| cause.at(&update.path)));
    let steps = prepared.collect::<Result<Vec<_>, _>>()?;
    for (Update { path, .. }, step) in updates.iter().zip(steps) {
        if let Err(error) = transaction.apply(path, step) {
            return Err(transaction.roll_back(Unwritable::Host(error).at(path)));
        }
    }
    let changed: BTreeSet<_> = transaction.undo.iter().map(|undo| folder_of(undo.place())).collect();
    changed.into_iter().for_each(sync_folder);
    Ok(())
}

/// An update that is ready to be made.
enum Step {
    /// Puts `new` in the place of `target`, and keeps what was there as `old`.
    Replace {
        target: PathBuf,
        new: PathBuf,
        old: PathBuf,
    },
    /// Writes to a unit that is a device or a pipe, which cannot be replaced.
    Send(Vec<u8>),
    MakeFolder,
    Remove {
        old: PathBuf,
    },
    Nothing,
}

enum Undo {
    PutBack { old: PathBuf, place: PathBuf },
    RemoveFile(PathBuf),
    RemoveFolder(PathBuf),
    MakeFolder(PathBuf),
}

impl Undo {
    fn place(&self) -> &Path {
        let (Self::PutBack { place, .. }
        | Self::RemoveFile(place)
        | Self::RemoveFolder(place)
        | Self::MakeFolder(place)) = self;
        place
    }
}

#[derive(Default)]
struct Transaction {
    /// Each unit's [home](home_of), by its root.
    homes: BTreeMap<PathBuf, PathBuf>,
    /// A hidden folder in each home. They go before the locks do, or another run would take them for a dead one's.
    staging: BTreeMap<PathBuf, TempDir>,
    locks: Vec<FolderLock>,
    staged: usize,
    undo: Vec<Undo>,
}

impl Transaction {
    /// Locks the home of every unit, in an order that is the same for all runs.
    fn begin(updates: &[Update]) -> Result<Self, WriteError> {
        let roots: BTreeSet<_> = updates.iter().map(|update| &update.root).filter(|root| !is_stream(root)).collect();
        let failed = |root: &Path, error| Unwritable::Host(error).at(root);
        let mut transaction = Self::default();
        for root in roots {
            transaction.homes.insert(root.clone(), home_of(root).map_err(|error| failed(root, error))?);
        }
        for (home, root) in transaction.homes.iter().map(|(root, home)| (home, root)).collect::<BTreeMap<_, _>>() {
            transaction.locks.push(FolderLock::acquire(home).map_err(|error| failed(root, error))?);
            let staging = tempfile::Builder::new().prefix(HIDDEN_PREFIX).tempdir_in(home);
            transaction.staging.insert(home.clone(), staging.map_err(|error| failed(root, error))?);
        }
        Ok(transaction)
    }

    /// A new name in the unit's hidden folder.
    fn spare_name(&mut self, root: &Path) -> io::Result<PathBuf> {
        let folder = self.homes.get(root).and_then(|home| self.staging.get(home)).ok_or(ErrorKind::NotFound)?;
        self.staged += 1;
        Ok(folder.path().join(self.staged.to_string()))
    }

    fn prepare(&mut self, Update { root, path, action, .. }: &Update) -> Result<Step, Unwritable> {
        if let Action::Write(content) = action
            && is_stream(root)
        {
            return Ok(Step::Send(content.clone()));
        }
        // A folder that is in the way may be removed by an earlier step.
        let old = if path.is_file() { check_writable(path)? } else { None };
        let content = match action {
            Action::Write(content) => content,
            Action::MakeFolder => return Ok(Step::MakeFolder),
            Action::Remove if path.symlink_metadata().is_ok() => {
                return Ok(Step::Remove { old: self.spare_name(root)? });
            }
            Action::Remove => return Ok(Step::Nothing),
        };
        let new = self.spare_name(root)?;
        let mut file = File::create_new(&new)?;
        old.map_or(Ok(()), |old| copy_attributes(&old, &file))?;
        file.write_all(content)?;
        file.sync_data()?;
        Ok(Step::Replace { target: follow_links(path)?, new, old: self.spare_name(root)? })
    }

    fn apply(&mut self, place: &Path, step: Step) -> io::Result<()> {
        match step {
            Step::Replace { target, new, old } => return self.replace(target, &new, old),
            Step::Send(bytes) => fs::write(place, bytes)?,
            Step::MakeFolder => self.make_folders(place)?,
            Step::Remove { .. } if place.symlink_metadata()?.is_dir() => match fs::remove_dir(place) {
                // What is left in it is hidden from the guest, and is not the guest's to remove.
                Err(error) if error.kind() == ErrorKind::DirectoryNotEmpty => {}
                removed => self.undo.push(removed.map(|()| Undo::MakeFolder(place.to_owned()))?),
            },
            Step::Remove { old } => {
                fs::rename(place, &old)?;
                self.undo.push(Undo::PutBack { old, place: place.to_owned() });
            }
            Step::Nothing => {}
        }
        Ok(())
    }

    fn replace(&mut self, place: PathBuf, new: &Path, old: PathBuf) -> io::Result<()> {
        place.parent().map_or(Ok(()), |folder| self.make_folders(folder))?;
        let existed = place.is_file();
        if existed && fs::hard_link(&place, &old).is_err() {
            fs::copy(&place, &old)?;
        }
        fs::rename(new, &place)?;
        self.undo.push(if existed { Undo::PutBack { old, place } } else { Undo::RemoveFile(place) });
        Ok(())
    }

    fn make_folders(&mut self, folder: &Path) -> io::Result<()> {
        let missing: Vec<_> = folder.ancestors().take_while(|up| !up.as_os_str().is_empty() && !up.is_dir()).collect();
        for folder in missing.into_iter().rev() {
            fs::create_dir(folder)?;
            self.undo.push(Undo::RemoveFolder(folder.to_owned()));
        }
        Ok(())
    }

    /// Undoes what was applied. If that fails too, the hidden folders are kept, under names that no run clears.
    fn roll_back(self, cause: WriteError) -> UpdateError {
        let undo = |undo: &Undo| match undo {
            Undo::PutBack { old, place } => fs::rename(old, place),
            Undo::RemoveFile(place) => fs::remove_file(place),
            Undo::RemoveFolder(place) => fs::remove_dir(place),
            Undo::MakeFolder(place) => fs::create_dir(place),
        };
        if self.undo.iter().rev().map(undo).filter(Result::is_err).count() == 0 {
            return UpdateError::Refused(cause);
        }
        let keep = |folder: TempDir| {
            let hidden = folder.keep();
            let name = hidden.file_name().unwrap_or_default().to_string_lossy().replace(HIDDEN_PREFIX, "retrace-kept-");
            let kept = hidden.with_file_name(name);
            if fs::rename(&hidden, &kept).is_ok() { kept } else { hidden }
        };
        UpdateError::HalfDone(cause, self.staging.into_values().map(keep).collect())
    }
}
