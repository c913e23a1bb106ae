//! Where a recording's bytes are kept: in a file, or in memory.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Seek, Write};

/// The bytes of one recording. It is written only at its end, and read anywhere.
pub trait Store: Read + Write + Seek + Send {
    /// A new, empty store of the same kind, which goes when it is dropped.
    fn scratch(&self) -> io::Result<Box<dyn Store>>;
}

impl Store for File {
    fn scratch(&self) -> io::Result<Box<dyn Store>> {
        Ok(Box::new(tempfile::tempfile()?))
    }
}

impl Store for Cursor<Vec<u8>> {
    fn scratch(&self) -> io::Result<Box<dyn Store>> {
        Ok(Box::new(Self::default()))
    }
}

/// Copies the first `length` bytes of a store, which must still have them.
pub(crate) fn copy(store: &mut dyn Store, length: u64, to: &mut dyn Write) -> io::Result<()> {
    store.rewind()?;
    let mut from = io::BufReader::with_capacity(1 << 20, store.take(length));
    if io::copy(&mut from, to)? == length {
        return Ok(());
    }
    Err(io::Error::new(ErrorKind::UnexpectedEof, "the recording has been cut short since it was opened"))
}
