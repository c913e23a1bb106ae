//! An image on the computer's own file system, which is changed in place under a journal.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use retrace_snapshot::Unwritable;
use retrace_snapshot::disk::{HIDDEN_PREFIX, LockFile, check_writable, folder_of, follow_links, sync_folder};

use super::journal::Journal;
use crate::host::image::{Access, Blocks, Image};

/// A file system leaves a stretch of this size unallocated if nothing is written in it.
const HOLE: usize = 4096;

pub(super) struct FileImage {
    file: File,
    path: PathBuf,
    /// Where a new image is until its first commit.
    draft: Option<PathBuf>,
    journal: Journal,
    /// The old contents of the blocks of an update that has not been committed.
    undo: Blocks,
    /// Held by a writer, so that two cannot make the same new image.
    _lock: Option<LockFile>,
}

/// A hidden file of Retrace's own beside an image.
fn beside(image: &Path, ending: &str) -> PathBuf {
    image.with_file_name(format!("{HIDDEN_PREFIX}{}.{ending}", image.file_name().unwrap_or_default().display()))
}

/// Takes a lock that lasts while a file is open, on the file systems that have locks.
fn lock(locked: Result<(), TryLockError>) -> Result<(), Unwritable> {
    if matches!(locked, Err(TryLockError::WouldBlock)) { Err(Unwritable::ImageInUse) } else { Ok(()) }
}

impl FileImage {
    pub fn open(path: &Path, access: Access) -> Result<Self, Unwritable> {
        let path = follow_links(path)?;
        let mut writer = None;
        if access != Access::Read {
            fs::create_dir_all(folder_of(&path))?;
            check_writable(&path).map_err(|cause| match cause {
                Unwritable::InUse => Unwritable::ImageInUse,
                cause => cause,
            })?;
            writer = Some(LockFile::try_acquire(&beside(&path, "lock"))?.ok_or(Unwritable::ImageInUse)?);
        }
        let draft = matches!(access, Access::Create(_)).then(|| beside(&path, "new"));
        let file = match &draft {
            Some(draft) => {
                let _ = fs::remove_file(draft);
                File::create_new(draft)?
            }
            None => File::options().read(true).write(access == Access::Write).open(&path)?,
        };
        lock(if access == Access::Read { file.try_lock_shared() } else { file.try_lock() })?;
        let journal = Journal::new(beside(&path, "journal"));
        let mut image = Self { file, path, draft, journal, undo: Blocks::default(), _lock: writer };
        match access {
            Access::Create(size) => image.file.set_len(size)?,
            // A reader sees the image as it will be once a writer has rolled it back.
            Access::Read => image.undo = image.journal.recover()?,
            Access::Write => {
                image.undo = image.journal.recover()?;
                image.restore()?;
            }
        }
        Ok(image)
    }

    /// Writes only what differs, so that a blank stretch of a new image takes no room.
    fn put(&mut self, offset: u64, block: &[u8]) -> io::Result<()> {
        let mut old = vec![0; block.len()];
        self.get(offset, &mut old)?;
        let pieces = (offset..).step_by(HOLE / 4).zip(block.chunks(HOLE / 4).zip(old.chunks(HOLE / 4)));
        for (offset, (new, _)) in pieces.filter(|(_, (new, old))| new != old) {
            self.file.seek(SeekFrom::Start(offset))?;
            self.file.write_all(new)?;
        }
        Ok(())
    }

    fn get(&mut self, offset: u64, mut block: &mut [u8]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset))?;
        while !block.is_empty() {
            match self.file.read(block) {
                Ok(0) => break,
                Ok(count) => block = &mut block[count..],
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        block.fill(0);
        Ok(())
    }

    /// Puts back the old contents of an update's blocks, and then drops its journal.
    fn restore(&mut self) -> io::Result<()> {
        let undo = std::mem::take(&mut self.undo);
        undo.iter().try_for_each(|(offset, block)| self.put(offset, &block))?;
        if undo.size() > 0 {
            self.file.sync_data()?;
        }
        self.journal.remove()
    }
}

impl Image for FileImage {
    fn read(&mut self, offset: u64, block: &mut [u8]) -> io::Result<()> {
        match self.undo.get(offset).filter(|old| old.len() == block.len()) {
            Some(old) => block.copy_from_slice(&old),
            None => self.get(offset, block)?,
        }
        Ok(())
    }

    fn write(&mut self, update: u128, blocks: &Blocks) -> io::Result<()> {
        if self.draft.is_none() {
            for (offset, mut block) in blocks.iter() {
                self.get(offset, &mut block)?;
                self.undo.insert(offset, &block);
            }
            self.journal.write(update, &self.undo)?;
        }
        blocks.iter().try_for_each(|(offset, block)| self.put(offset, &block))?;
        self.file.sync_data()
    }

    fn commit(&mut self) -> io::Result<()> {
        match &self.draft {
            Some(draft) => {
                self.journal.remove()?;
                fs::rename(draft, &self.path)?;
                sync_folder(folder_of(&self.path));
            }
            None => self.journal.commit()?,
        }
        (self.draft, self.undo) = (None, Blocks::default());
        Ok(())
    }

    fn roll_back(&mut self) {
        // If this fails too, the journal stays, and the next run does it.
        let _ = self.restore();
    }

    fn finish(&mut self, is_last: bool) {
        // What is left behind is cleared by the next run.
        let _ = if is_last { self.journal.forget_commit() } else { self.journal.remove() };
    }
}

impl Drop for FileImage {
    fn drop(&mut self) {
        let _ = self.draft.as_ref().map(fs::remove_file);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_byte(path: &Path, access: Access) -> u8 {
        let mut block = [0; 4];
        FileImage::open(path, access).unwrap().read(0, &mut block).unwrap();
        block[0]
    }

    /// Dropping the images part of the way through an update leaves on disk what a kill would.
    #[test]
    fn the_images_of_a_folder_are_all_old_or_all_new_wherever_an_update_is_cut_short() {
        let mut blocks = Blocks::default();
        blocks.insert(0, b"new!");
        for steps_done in 0..=8 {
            let folder = tempfile::tempdir().unwrap();
            let paths = ["a", "b"].map(|name| folder.path().join(name));
            paths.iter().for_each(|path| fs::write(path, b"old!").unwrap());
            let mut images = paths.each_ref().map(|path| FileImage::open(path, Access::Write).unwrap());
            for step in 0..steps_done {
                match (step / 2, &mut images[step % 2]) {
                    (0, image) => image.write(7, &blocks).unwrap(),
                    (1, image) => image.commit().unwrap(),
                    (phase, image) => image.finish(phase == 3),
                }
            }
            drop(images);
            let expected = if steps_done > 2 { b'n' } else { b'o' };
            for (path, access) in
                [Access::Read, Access::Write].into_iter().flat_map(|it| paths.each_ref().map(|path| (path, it)))
            {
                assert_eq!(first_byte(path, access), expected, "after {steps_done} steps");
            }
            assert!(paths.iter().all(|path| fs::read(path).unwrap()[0] == expected));
        }
    }
}
