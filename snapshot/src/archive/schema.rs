//! The archived types of format versions 1 and 2.
//!
//! rkyv cannot read old data after a type changes, so nothing here may ever change. New information goes in a
//! [`Entry::Note`], or in the types of a new version beside these.

use rkyv::{Archive, Deserialize, Serialize};

/// Names a [`Content`] by its place among all of the file's, counted from 1.
pub type ContentId = u32;

/// The content that is never stored: no bytes, or a page of zeros.
pub const EMPTY: ContentId = 0;

/// The chunk that starts a record. The chunks of its new contents follow it.
#[derive(Archive, Serialize, Deserialize)]
pub struct Directory {
    pub entry: Entry,
    /// The size of each content's chunk, so that a reader can pass over them.
    pub contents: Vec<u32>,
}

#[derive(Archive, Serialize, Deserialize)]
pub enum Entry {
    Header(Header),
    Checkpoint(Checkpoint),
    /// Replaces any earlier note with the same key.
    Note(String, ContentId),
    /// The file is whole if this is its last entry.
    Close,
}

#[derive(Archive, Serialize, Deserialize)]
pub struct Header {
    pub machine: String,
    pub revision: u32,
    pub hosted: bool,
    pub memory: u32,
    pub program: String,
    pub description: ContentId,
}

/// A state of the machine, and the interval that led to it from its parent.
#[derive(Archive, Serialize, Deserialize)]
pub struct Checkpoint {
    /// A place among the file's checkpoints. Only the first has none.
    pub parent: Option<u32>,
    pub branch: u32,
    pub step: u64,
    /// Present if replay alone does not lead here, because the machine was changed from outside. It says how.
    pub edit: Option<String>,
    /// The pages that differ from the parent's.
    pub pages: Vec<Page>,
    /// The machine's saved fields.
    pub fields: ContentId,
    /// The ids of its blobs, in four little-endian bytes each.
    pub blobs: ContentId,
    /// An archived [`Log`] in version 1, and a [`Log2`] in version 2.
    pub log: ContentId,
    /// The words that the interval wrote.
    pub written: ContentId,
    pub digest: u128,
    pub ending: Option<Ending>,
}

#[derive(Archive, Serialize, Deserialize)]
pub struct Page {
    pub number: u32,
    pub content: ContentId,
}

#[derive(Archive, Serialize, Deserialize)]
pub struct Ending {
    pub failed: bool,
    pub message: String,
}

#[derive(Archive, Serialize, Deserialize)]
pub struct Content {
    pub length: u32,
    /// Before compression the bytes were dealt out in turn into this many planes, which were then joined.
    pub planes: u8,
    /// One LZ4 block.
    pub block: Vec<u8>,
}

/// What went in and out during an interval.
#[derive(Archive, Serialize, Deserialize)]
pub struct Log {
    pub inputs: Vec<Input>,
    pub units: Vec<String>,
    pub outputs: Vec<Output>,
    /// The text of every output, joined.
    pub text: Vec<u8>,
}

#[derive(Archive, Serialize, Deserialize)]
pub struct Input {
    pub step: u64,
    pub request: Request,
    pub reply: Reply,
}

#[derive(Archive, Serialize, Deserialize)]
pub enum Request {
    Line,
    Poll,
    Text(Vec<String>),
    Bytes(Vec<String>),
    Folder(Vec<String>),
    Clock,
}

#[derive(Archive, Serialize, Deserialize)]
pub enum Reply {
    Short(Vec<u8>),
    Long(ContentId),
    Nothing,
    End,
}

#[derive(Archive, Serialize, Deserialize)]
pub struct Output {
    /// Steps since the output before it, or since the interval began.
    pub after: u32,
    /// A place in [`Log::units`].
    pub unit: u32,
    pub length: u32,
}

/// The log of version 2, which adds what was written on disks. What was read from them is among the inputs.
#[derive(Archive, Serialize, Deserialize)]
pub struct Log2 {
    pub log: Log,
    pub writes: Vec<BlockWrite>,
}

#[derive(Archive, Serialize, Deserialize)]
pub struct BlockWrite {
    pub step: u64,
    pub unit: String,
    pub offset: u64,
    pub length: u32,
    pub content: ContentId,
}
