//! A machine's state outside storage, as a fixed list of fields. The order in which a machine writes its fields is
//! part of the recording format: within one revision it never changes.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use crate::Revision;

/// The 128-bit hash by which content is shared and states are compared.
pub fn content_hash(bytes: &[u8]) -> u128 {
    xxhash_rust::xxh3::xxh3_128(bytes)
}

/// Bytes that never change, such as a file or a stretch of tape. Copies share them, and a recording holds them once
/// however many checkpoints name them.
#[derive(Clone)]
pub struct Blob {
    bytes: Arc<[u8]>,
    hash: u128,
}

impl Blob {
    /// Takes the bytes and hashes them.
    pub fn new(bytes: impl Into<Arc<[u8]>>) -> Self {
        let bytes = bytes.into();
        Self { hash: content_hash(&bytes), bytes }
    }

    /// The [`content_hash`] of the bytes.
    pub fn hash(&self) -> u128 {
        self.hash
    }
}

impl Default for Blob {
    fn default() -> Self {
        Self::new([])
    }
}

impl Deref for Blob {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

impl PartialEq for Blob {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash
    }
}

impl Eq for Blob {}

impl fmt::Debug for Blob {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Blob({} bytes)", self.len())
    }
}

/// Saved fields. Every checkpoint repeats `fields`, so whatever is large goes in a blob.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// Numbers in LEB128, and byte strings behind their lengths.
    pub fields: Vec<u8>,
    /// Blobs, in the order put.
    pub blobs: Vec<Blob>,
}

impl State {
    /// Appends a number or a flag.
    pub(crate) fn put(&mut self, number: impl Into<u64>) {
        let mut rest = number.into();
        while rest >= 0x80 {
            self.fields.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.fields.push(rest as u8);
    }

    /// Appends a length or an index.
    pub(crate) fn put_size(&mut self, size: usize) {
        self.put(size as u64);
    }

    /// Appends a short string of bytes.
    pub(crate) fn put_bytes(&mut self, bytes: impl AsRef<[u8]>) {
        self.put_size(bytes.as_ref().len());
        self.fields.extend_from_slice(bytes.as_ref());
    }

    /// Appends a blob.
    pub(crate) fn put_blob(&mut self, blob: &Blob) {
        self.blobs.push(blob.clone());
    }

    /// Appends a list behind its length.
    pub(crate) fn put_list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut put: impl FnMut(T, &mut Self),
    ) {
        let items = items.into_iter();
        self.put_size(items.len());
        items.for_each(|item| put(item, self));
    }

    /// Appends whether there is an item, and then the item.
    pub(crate) fn put_option<T>(&mut self, item: Option<T>, put: impl FnOnce(T, &mut Self)) {
        self.put(item.is_some());
        if let Some(item) = item {
            put(item, self);
        }
    }

    /// Appends the fields of a device that a machine need not have, under a tag. Sections follow the machine's fixed
    /// fields, so a new device needs no new revision, and nor does a new field at the end of a section.
    pub(crate) fn put_section(&mut self, tag: &str, put: impl FnOnce(&mut Self)) {
        let mut section = Self::default();
        put(&mut section);
        self.put_bytes(tag);
        self.put_bytes(section.fields);
        self.put_size(section.blobs.len());
        self.blobs.extend(section.blobs);
    }

    /// Reads the fields back in the order that a machine of this revision puts them.
    pub(crate) fn reader(&self, revision: Revision) -> StateReader<'_> {
        StateReader { fields: &self.fields, blobs: &self.blobs, revision }
    }
}

/// A saved state that no machine could have been in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the saved state of the machine is not valid")]
pub struct StateError;

/// Reads a [`State`], trusting none of it.
#[derive(Debug)]
pub(crate) struct StateReader<'a> {
    fields: &'a [u8],
    blobs: &'a [Blob],
    /// The revision of the machine that is being restored. It is not among the fields.
    pub revision: Revision,
}

impl<'a> StateReader<'a> {
    /// The next number, which must fit its type.
    pub fn get<T: TryFrom<u64>>(&mut self) -> Result<T, StateError> {
        self.at_most(u64::MAX)
    }

    /// The next number, which must not exceed `limit`.
    pub fn at_most<T: TryFrom<u64>>(&mut self, limit: u64) -> Result<T, StateError> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.fields.split_off_first().ok_or(StateError)?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte & 0x80 == 0 {
                return T::try_from(number).ok().filter(|_| number <= limit).ok_or(StateError);
            }
        }
        Err(StateError)
    }

    /// The next flag.
    pub fn flag(&mut self) -> Result<bool, StateError> {
        Ok(self.at_most::<u8>(1)? == 1)
    }

    /// The length of a list whose items follow, each of at least one field or blob.
    pub fn count(&mut self) -> Result<usize, StateError> {
        self.at_most((self.fields.len() + self.blobs.len()) as u64)
    }

    /// The reverse of [`State::put_list`].
    pub fn list<T, List: FromIterator<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, StateError>,
    ) -> Result<List, StateError> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    /// The reverse of [`State::put_option`].
    pub fn option<T>(
        &mut self,
        item: impl FnOnce(&mut Self) -> Result<T, StateError>,
    ) -> Result<Option<T>, StateError> {
        self.flag()?.then(|| item(self)).transpose()
    }

    /// The next string of bytes.
    pub fn bytes(&mut self) -> Result<&'a [u8], StateError> {
        let length = self.get::<usize>()?;
        self.fields.split_off(..length).ok_or(StateError)
    }

    /// The next string of bytes, as text.
    pub fn string(&mut self) -> Result<String, StateError> {
        String::from_utf8(self.bytes()?.to_vec()).map_err(|_| StateError)
    }

    /// The reverse of [`State::put_section`], if the next section has this tag. If not, nothing is read.
    pub fn section(&mut self, tag: &str) -> Result<Option<Self>, StateError> {
        let mut ahead = Self { ..*self };
        if self.fields.is_empty() || ahead.bytes()? != tag.as_bytes() {
            return Ok(None);
        }
        let (fields, count) = (ahead.bytes()?, ahead.get::<usize>()?);
        let blobs = ahead.blobs.split_off(..count).ok_or(StateError)?;
        *self = ahead;
        Ok(Some(Self { fields, blobs, revision: self.revision }))
    }

    /// The next blob.
    pub fn blob(&mut self) -> Result<Blob, StateError> {
        self.blobs.split_off_first().cloned().ok_or(StateError)
    }
}
