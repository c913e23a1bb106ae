//! The file: an append-only series of records, each a directory chunk and the contents that it brings.

mod chunk;
mod compress;
mod part;
pub(crate) mod schema;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use retrace_core::{Blob, content_hash};
use rkyv::util::AlignedVec;
use rustc_hash::FxHashMap;

pub(crate) use chunk::Schema;
pub(crate) use part::Part;

use crate::{Error, Store, store};
use part::BlobTotal;
use schema::{Content, ContentId, Directory, EMPTY, Entry};

/// The version of the format that is written. Every earlier one can be read.
pub const FORMAT_VERSION: u32 = 2;

/// Like PNG's, it shows up a transfer that changed line ends or dropped the eighth bit.
const MAGIC: &[u8; 8] = b"\x89RTR\r\n\x1A\n";
const PREAMBLE: u64 = 12;
/// Hashes kept for sharing contents: some 30 MB. Forgetting them costs only space in the file.
const MOST_HASHES: usize = 800_000;
/// Bytes in each of the cache's two generations.
const GENERATION: usize = 24 << 20;

/// Whether a file that starts with these bytes is a recording. Eight are enough.
pub fn is_recording(start: &[u8]) -> bool {
    start.starts_with(MAGIC)
}

/// Whether a file is a recording. A damaged one is known by its ending, so that the error speaks of a recording.
pub fn is_recording_file(path: &Path) -> bool {
    let starts_so = || {
        let mut start = [0; 8];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && is_recording(&start)
    };
    // Looking into a pipe would use up its first bytes.
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("rtr")) || (path.is_file() && starts_so())
}

pub(crate) struct Archive {
    name: String,
    store: Box<dyn Store>,
    /// The file's format version, which what is appended keeps to.
    pub version: u32,
    /// An opened file is never changed: it is copied before the first append.
    writable: bool,
    /// The end of the last whole record.
    end: u64,
    /// The offset and size of each content's chunk.
    contents: Vec<(u64, u32)>,
    /// Contents for the next record.
    staged: Vec<AlignedVec>,
    by_hash: FxHashMap<u128, ContentId>,
    recent: FxHashMap<ContentId, Blob>,
    recent_bytes: usize,
    older: FxHashMap<ContentId, Blob>,
    bytes_read: u64,
}

impl Archive {
    fn new(name: &str, mut store: Box<dyn Store>, writable: bool) -> Result<Self, Error> {
        if store.stream_position().is_err() {
            return Err(Error::Refused(format!("{name}: a recording must be a file, not a pipe or a terminal")));
        }
        Ok(Self {
            name: name.to_owned(),
            store,
            version: FORMAT_VERSION,
            writable,
            end: PREAMBLE,
            contents: Vec::new(),
            staged: Vec::new(),
            by_hash: FxHashMap::default(),
            recent: FxHashMap::default(),
            recent_bytes: 0,
            older: FxHashMap::default(),
            bytes_read: 0,
        })
    }

    /// Starts an archive in an empty store.
    pub fn create(name: &str, store: Box<dyn Store>) -> Result<Self, Error> {
        let mut archive = Self::new(name, store, true)?;
        let preamble = [MAGIC.as_slice(), &FORMAT_VERSION.to_le_bytes()].concat();
        archive.store.write_all(&preamble).map_err(|error| archive.failed(error))?;
        Ok(archive)
    }

    /// Opens an archive, whose entries are then taken from [`next_entry`](Self::next_entry).
    pub fn open(name: &str, store: Box<dyn Store>) -> Result<Self, Error> {
        let mut archive = Self::new(name, store, false)?;
        let size = archive.file_size()?;
        let preamble = archive.read(0, PREAMBLE.min(size))?;
        match preamble.strip_prefix(MAGIC).map(|version| version.try_into().map(u32::from_le_bytes)) {
            None => Err(Error::NotRecording(archive.name)),
            Some(Ok(version @ 1..=FORMAT_VERSION)) => Ok(Self { version, ..archive }),
            Some(Ok(0) | Err(_)) => Err(archive.damaged(MAGIC.len() as u64, "it has no format version")),
            Some(Ok(version)) => Err(Error::Newer(archive.name, version)),
        }
    }

    /// Reads the next directory and passes over its contents, if `accept` takes its entry. `accept` is also given
    /// the highest id of a content so far. Returns whether there was an entry.
    pub fn next_entry(&mut self, accept: impl FnOnce(Entry, ContentId) -> Result<(), String>) -> Result<bool, Error> {
        const CUT: &str = "it is cut short";
        let (start, file_size) = (self.end, self.file_size()?);
        if start >= file_size {
            return Ok(false);
        }
        let frame = self.read(start, (chunk::FRAME as u64).min(file_size - start))?;
        let size = chunk::size(&frame).filter(|size| start + size <= file_size).ok_or(self.damaged(start, CUT))?;
        if size > Part::DIRECTORY.largest_chunk() {
            return Err(self.damaged(start, Part::DIRECTORY.excess()));
        }
        let directory = chunk::read::<Directory>(&self.read(start, size)?, start);
        let directory = directory.map_err(|cause| self.damaged(start, cause))?;
        if start + size + directory.contents.iter().map(|&size| u64::from(size)).sum::<u64>() > file_size {
            return Err(self.damaged(start, CUT));
        }
        let highest = (self.contents.len() + directory.contents.len()) as ContentId;
        accept(directory.entry, highest).map_err(|cause| self.damaged(start, cause))?;
        self.pass_record(size, &directory.contents);
        Ok(true)
    }

    fn pass_record(&mut self, directory_size: u64, contents: &[u32]) {
        self.end += directory_size;
        for &size in contents {
            self.contents.push((self.end, size));
            self.end += u64::from(size);
        }
    }

    /// The id of these bytes. If they are new, they are written with the next entry.
    pub fn store(&mut self, part: Part, bytes: &[u8]) -> Result<ContentId, Error> {
        self.store_hashed(part, bytes, content_hash(bytes), 1)
    }

    /// As [`store`](Self::store), for each of the blobs that one state or log holds.
    pub fn store_blobs<'b>(&mut self, blobs: impl Iterator<Item = &'b Blob>) -> Result<Vec<ContentId>, Error> {
        let mut total = BlobTotal::default();
        blobs
            .map(|blob| {
                let id = self.store_hashed(Part::BLOB, blob, blob.hash(), 1)?;
                total.add(id, blob).map_err(|cause| self.refused(cause)).map(|()| id)
            })
            .collect()
    }

    /// As [`store`](Self::store), for bytes whose hash is known and which are words of `planes` bytes.
    pub fn store_hashed(&mut self, part: Part, bytes: &[u8], hash: u128, planes: usize) -> Result<ContentId, Error> {
        if bytes.is_empty() {
            return Ok(EMPTY);
        } else if bytes.len() > part.longest {
            return Err(self.refused(part.excess()));
        }
        if let Some(&id) = self.by_hash.get(&hash) {
            return Ok(id);
        }
        self.staged.push(compress::pack(bytes, planes).to_bytes().ok_or_else(|| self.refused(part.excess()))?);
        let id = (self.contents.len() + self.staged.len()) as ContentId;
        if self.by_hash.len() == MOST_HASHES {
            self.by_hash.clear();
        }
        self.by_hash.insert(hash, id);
        Ok(id)
    }

    /// Writes a record, and gives its entry back. If that fails, the contents stay staged, and the next record
    /// takes its place.
    pub fn append(&mut self, entry: Entry) -> Result<Entry, Error> {
        let contents = self.staged.iter().map(|archive| (chunk::FRAME + archive.len()) as u32).collect();
        let directory = Directory { entry, contents };
        let mut bytes = Vec::new();
        let archive = directory.to_bytes().filter(|archive| archive.len() <= Part::DIRECTORY.longest);
        chunk::append(&mut bytes, self.end, &archive.ok_or_else(|| self.refused(Part::DIRECTORY.excess()))?);
        let directory_size = bytes.len() as u64;
        self.staged.iter().for_each(|archive| chunk::append(&mut bytes, self.end, archive));
        self.write(&bytes).map_err(|error| self.failed(error))?;
        self.staged.clear();
        self.pass_record(directory_size, &directory.contents);
        Ok(directory.entry)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.writable {
            self.move_to(self.scratch()?)?;
        }
        self.store.seek(SeekFrom::Start(self.end))?;
        self.store.write_all(bytes)
    }

    /// Copies every whole record to an empty store, and goes on there.
    pub fn move_to(&mut self, mut store: Box<dyn Store>) -> io::Result<()> {
        self.copy_to(&mut store)?;
        (self.store, self.writable) = (store, true);
        Ok(())
    }

    pub fn rename(&mut self, name: &str) {
        name.clone_into(&mut self.name);
    }

    /// Writes every whole record somewhere else.
    pub fn copy_to(&mut self, other: &mut dyn Write) -> io::Result<()> {
        store::copy(self.store.as_mut(), self.end, other)
    }

    /// An empty store of the kind that this archive is in.
    pub fn scratch(&self) -> io::Result<Box<dyn Store>> {
        self.store.scratch()
    }

    /// A content that has been written.
    pub fn load(&mut self, part: Part, id: ContentId) -> Result<Blob, Error> {
        if let Some(blob) = self.recent.get(&id) {
            return Ok(blob.clone());
        }
        let blob = self.older.remove(&id).map_or_else(|| self.unpack(part, id).map(Blob::new), Ok)?;
        self.recent_bytes += blob.len();
        self.recent.insert(id, blob.clone());
        Ok(blob)
    }

    /// The reverse of [`store_blobs`](Self::store_blobs).
    pub fn load_blobs(&mut self, ids: impl Iterator<Item = ContentId>) -> Result<Vec<Blob>, Error> {
        let mut total = BlobTotal::default();
        ids.map(|id| {
            let blob = self.load(Part::BLOB, id)?;
            total.add(id, &blob).map_err(|cause| self.invalid(id, cause)).map(|()| blob)
        })
        .collect()
    }

    /// Lets the cache shrink. It is called between states, so that one large state never evicts its own parts.
    pub fn age_cache(&mut self) {
        if self.recent_bytes > GENERATION {
            self.older = std::mem::take(&mut self.recent);
            self.recent_bytes = 0;
        }
    }

    /// A content that has been written, without keeping it in the cache.
    pub fn unpack(&mut self, part: Part, id: ContentId) -> Result<Vec<u8>, Error> {
        let Some(index) = id.checked_sub(1) else { return Ok(Vec::new()) };
        let &(offset, size) = self.contents.get(index as usize).ok_or_else(|| self.invalid(id, "a part is missing"))?;
        if u64::from(size) > part.largest_chunk() {
            return Err(self.invalid(id, part.excess()));
        }
        // A chunk is copied twice on its way to being a content, and that once on its way to being a blob.
        self.check_room(3 * size as usize)?;
        let content: Content =
            chunk::read(&self.read(offset, size.into())?, offset).map_err(|cause| self.invalid(id, cause))?;
        self.check_room(2 * part.longest.min(content.length as usize))?;
        compress::unpack(&content, part).map_err(|cause| self.invalid(id, cause))
    }

    /// Turns a shortage of memory for a large content into an error, where the allocator would end the process.
    fn check_room(&self, bytes: usize) -> Result<(), Error> {
        let is_there = || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
        if bytes < GENERATION || is_there() { Ok(()) } else { Err(self.failed(io::ErrorKind::OutOfMemory.into())) }
    }

    /// Checks every content's checksum.
    pub fn verify(&mut self) -> Result<(), Error> {
        (1..=self.contents.len() as ContentId).try_for_each(|id| self.unpack(Part::BLOB, id).map(drop))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn size(&self) -> u64 {
        self.end
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    fn file_size(&mut self) -> Result<u64, Error> {
        self.store.seek(SeekFrom::End(0)).map_err(|error| self.failed(error))
    }

    /// The caller has checked that the file is this long, so `size` cannot be a hostile claim.
    fn read(&mut self, offset: u64, size: u64) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; size as usize];
        let done = self.store.seek(SeekFrom::Start(offset)).and_then(|_| self.store.read_exact(&mut bytes));
        done.map_err(|error| self.failed(error))?;
        self.bytes_read += size;
        Ok(bytes)
    }

    pub fn failed(&self, source: io::Error) -> Error {
        Error::Io { file: self.name.clone(), source }
    }

    fn refused(&self, cause: String) -> Error {
        Error::Refused(format!("{}: the run cannot be recorded: {cause}", self.name))
    }

    pub fn damaged(&self, offset: u64, cause: impl Into<String>) -> Error {
        Error::Damaged { file: self.name.clone(), offset, cause: cause.into() }
    }

    /// The error for a content that is not what its entry says it is.
    pub fn invalid(&self, id: ContentId, cause: impl Into<String>) -> Error {
        let place = id.checked_sub(1).and_then(|index| self.contents.get(index as usize));
        self.damaged(place.map_or(self.end, |&(offset, _)| offset), cause)
    }
}
