//! What a content can be, and how large. The writer and the reader keep to the same bounds, so whatever is written can
//! be read, and a stranger's file cannot claim more. `docs/limits.md` states them.

use retrace_core::peripherals::LONGEST_BLOCK;
use rustc_hash::FxHashSet;

use super::schema::ContentId;
use crate::pages::PAGE;

const MB: usize = 1 << 20;

/// Bytes in all the distinct blobs of one state, or of one log.
const MOST_BLOB_BYTES: usize = 512 * MB;

/// The purpose for which a content is stored or read.
#[derive(Clone, Copy)]
pub struct Part {
    /// What a message calls it.
    pub name: &'static str,
    /// Its greatest length in bytes.
    pub longest: usize,
}

impl Part {
    /// As large as any file that a guest may hold.
    pub const BLOB: Self = Self { name: "a file, deck or tape", longest: 256 * MB };
    pub const DESCRIPTION: Self = Self { name: "the debug information", longest: 128 * MB };
    /// It holds the message with which a run failed, which may be any text in storage.
    pub const DIRECTORY: Self = Self { name: "a directory", longest: 64 * MB };
    /// An interval ends when its log has a few MB, but one step may print the whole of storage.
    pub const LOG: Self = Self { name: "a log of input and output", longest: 64 * MB };
    pub const FIELDS: Self = Self { name: "the state of the devices", longest: 16 * MB };
    pub const NOTE: Self = Self { name: "a note", longest: 16 * MB };
    pub const BLOB_LIST: Self = Self { name: "the list of a machine's files", longest: 4 * MB };
    /// One bit for each word of the largest storage is an eighth of this.
    pub const WRITTEN: Self = Self { name: "the list of written words", longest: 4 * MB };
    pub const BLOCK: Self = Self { name: "a block of a disk", longest: LONGEST_BLOCK };
    pub const PAGE: Self = Self { name: "a page of storage", longest: PAGE };

    /// The size of its largest chunk. LZ4 adds a byte in 255 to what it cannot shorten.
    pub fn largest_chunk(self) -> u64 {
        (self.longest + self.longest / 128 + 128) as u64
    }

    /// What is wrong with a longer one.
    pub fn excess(self) -> String {
        let size =
            if self.longest < MB { format!("{} bytes", self.longest) } else { format!("{} MB", self.longest / MB) };
        format!("{} is larger than the limit of {size}", self.name)
    }
}

/// Adds up the blobs that have to be in memory together.
#[derive(Default)]
pub struct BlobTotal {
    counted: FxHashSet<ContentId>,
    bytes: usize,
}

impl BlobTotal {
    /// Counts a blob unless it has been counted, or says that they are now too much.
    pub fn add(&mut self, id: ContentId, blob: &[u8]) -> Result<(), String> {
        self.bytes += if self.counted.insert(id) { blob.len() } else { 0 };
        let all = Part { name: "the total of a machine's files, decks and tapes", longest: MOST_BLOB_BYTES };
        if self.bytes > all.longest { Err(all.excess()) } else { Ok(()) }
    }
}
