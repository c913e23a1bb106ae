//! The journal by which an update of an image is undone if it is cut short.
//!
//! It holds the old contents of the update's blocks, and is whole on disk before the image is touched. The update is
//! committed by making an empty file that is named for it. All the images of a folder share that file, so they are
//! committed at one instant.
//!
//! A journal is the update's number in 16 bytes; then for each block its offset in 8, its length in 4, the length of its
//! LZ4 form in 4, and that form; and last the XXH3 of all this in 16. Numbers are little-endian.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use retrace_core::content_hash;
use retrace_core::peripherals::LONGEST_BLOCK;
use retrace_snapshot::disk::{HIDDEN_PREFIX, folder_of, sync_folder};

use crate::host::image::Blocks;

pub(super) struct Journal {
    path: PathBuf,
    /// The file that says that the last update was committed.
    mark: Option<PathBuf>,
}

impl Journal {
    pub fn new(path: PathBuf) -> Self {
        Self { path, mark: None }
    }

    fn mark_of(&self, update: u128) -> PathBuf {
        self.path.with_file_name(format!("{HIDDEN_PREFIX}{update:032x}.committed"))
    }

    pub fn write(&mut self, update: u128, old: &Blocks) -> io::Result<()> {
        let mut bytes = update.to_le_bytes().to_vec();
        for (offset, block) in old.iter() {
            let packed = lz4_flex::compress(&block);
            bytes.extend(offset.to_le_bytes());
            bytes.extend([block.len(), packed.len()].into_iter().flat_map(|length| (length as u32).to_le_bytes()));
            bytes.extend(packed);
        }
        bytes.extend(content_hash(&bytes).to_le_bytes());
        self.mark = Some(self.mark_of(update));
        let mut file = File::create_new(&self.path)?;
        file.write_all(&bytes)?;
        file.sync_data()?;
        sync_folder(folder_of(&self.path));
        Ok(())
    }

    pub fn commit(&self) -> io::Result<()> {
        if let Some(mark) = self.mark.as_ref().filter(|mark| !mark.exists()) {
            File::create_new(mark)?;
            sync_folder(folder_of(mark));
        }
        Ok(())
    }

    pub fn remove(&self) -> io::Result<()> {
        match fs::remove_file(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            removed => removed.map(|()| sync_folder(folder_of(&self.path))),
        }
    }

    /// Removes the mark, once no journal needs it.
    pub fn forget_commit(&mut self) -> io::Result<()> {
        self.mark.take().map_or(Ok(()), fs::remove_file)
    }

    /// The blocks that must be put back because a run died in the middle of an update. There are none if the journal is
    /// not whole, since the image had not yet been touched.
    pub fn recover(&self) -> io::Result<Blocks> {
        match fs::read(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Blocks::default()),
            bytes => Ok(self.parse(&bytes?).unwrap_or_default()),
        }
    }

    fn parse(&self, bytes: &[u8]) -> Option<Blocks> {
        let (body, hash) = bytes.split_last_chunk()?;
        let (update, mut rest) = body.split_first_chunk()?;
        if content_hash(body) != u128::from_le_bytes(*hash) || self.mark_of(u128::from_le_bytes(*update)).exists() {
            return None;
        }
        let mut blocks = Blocks::default();
        while !rest.is_empty() {
            let offset = u64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?);
            let mut length = || Some(u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?) as usize);
            let (length, packed) = (length().filter(|&length| length <= LONGEST_BLOCK)?, length()?);
            blocks.insert(offset, &lz4_flex::decompress(rest.split_off(..packed)?, length).ok()?);
        }
        Some(blocks)
    }
}
