//! The file of a disk or a drum, as a run sees it.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use retrace_snapshot::Unwritable;

use super::{FileSystem, MAX_IMAGE};

/// Blocks by their offsets. They are kept compressed, since formatting a disk writes all of it with next to nothing.
#[derive(Default)]
pub struct Blocks {
    packed: BTreeMap<u64, Box<[u8]>>,
    size: usize,
}

impl Blocks {
    /// Adds or replaces one.
    pub fn insert(&mut self, offset: u64, block: &[u8]) {
        let packed: Box<[u8]> = lz4_flex::compress_prepend_size(block).into();
        self.size += packed.len();
        self.size -= self.packed.insert(offset, packed).map_or(0, |old| old.len());
    }

    /// The one at an offset.
    pub fn get(&self, offset: u64) -> Option<Vec<u8>> {
        lz4_flex::decompress_size_prepended(self.packed.get(&offset)?).ok()
    }

    /// Each one, in the order of their offsets.
    pub fn iter(&self) -> impl Iterator<Item = (u64, Vec<u8>)> {
        self.packed.keys().filter_map(|&offset| Some((offset, self.get(offset)?)))
    }

    /// The bytes that they take in memory.
    pub fn size(&self) -> usize {
        self.size
    }
}

/// What a run may do with an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Only read it.
    Read,
    /// Change it.
    Write,
    /// Make a blank one of this many bytes, which takes the place of any old one at the first commit.
    Create(u64),
}

/// An open image. Several are updated together: each is [written](Self::write), then each is
/// [committed](Self::commit), and then each is [finished](Self::finish). If a step fails, each is
/// [rolled back](Self::roll_back). Until its commit, a kill leaves an image as it was.
pub trait Image: Send {
    /// Fills a block, with zeros where the file ends.
    fn read(&mut self, offset: u64, block: &mut [u8]) -> io::Result<()>;
    /// Writes blocks. `update` tells this update from every other.
    fn write(&mut self, update: u128, blocks: &Blocks) -> io::Result<()>;
    /// Makes what was written last.
    fn commit(&mut self) -> io::Result<()>;
    /// Undoes what was written and not committed.
    fn roll_back(&mut self) {}
    /// Clears up after a commit. It is called for every image with `is_last` false, and then with it true.
    fn finish(&mut self, _is_last: bool) {}
}

/// An image among files that can only be read and replaced whole.
pub(super) struct WholeImage {
    files: Arc<dyn FileSystem>,
    path: PathBuf,
    bytes: Vec<u8>,
}

impl WholeImage {
    pub fn open(files: Arc<dyn FileSystem>, path: &Path, access: Access) -> Result<Self, Unwritable> {
        let bytes = match access {
            Access::Create(_) => Vec::new(),
            _ => files.read_bytes(path, MAX_IMAGE).map_err(io::Error::other)?,
        };
        Ok(Self { files, path: path.to_owned(), bytes })
    }
}

impl Image for WholeImage {
    fn read(&mut self, offset: u64, block: &mut [u8]) -> io::Result<()> {
        let rest = self.bytes.get(offset as usize..).unwrap_or_default();
        block.iter_mut().zip(rest.iter().chain(std::iter::repeat(&0))).for_each(|(to, from)| *to = *from);
        Ok(())
    }

    fn write(&mut self, _update: u128, blocks: &Blocks) -> io::Result<()> {
        for (offset, block) in blocks.iter() {
            let place = offset as usize..offset as usize + block.len();
            self.bytes.resize(self.bytes.len().max(place.end), 0);
            self.bytes[place].copy_from_slice(&block);
        }
        Ok(())
    }

    fn commit(&mut self) -> io::Result<()> {
        self.files.replace(&self.path, &self.bytes).map_err(|error| io::Error::other(error.cause))
    }
}
