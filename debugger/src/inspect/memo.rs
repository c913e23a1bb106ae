//! Remembering a processor's answers by the contents of the words on which they depend.

use std::ops::Range;

use retrace_core::content_hash;
use rustc_hash::FxHashMap;

/// About the bytes that a memo may hold. When it is full it starts again.
const CAPACITY: usize = 16 << 20;
/// About what an entry takes, beside its answer.
const ENTRY_SIZE: usize = 96;

/// A hash of two hashes, in order.
pub(crate) fn mix(first: u128, second: u128) -> u128 {
    content_hash([first.to_le_bytes(), second.to_le_bytes()].as_flattened())
}

/// A decision tree for each question: it looks at some bytes of storage, and their contents say which to look at next.
/// A node is filed under a hash of the way to it.
pub(crate) struct Memo<T> {
    nodes: FxHashMap<u128, Node<T>>,
    size: usize,
}

enum Node<T> {
    Look(Range<usize>),
    Answer(T),
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { nodes: FxHashMap::default(), size: 0 }
    }
}

fn child(parent: u128, bytes: &Range<usize>, storage: &[u8]) -> u128 {
    mix(parent.wrapping_add(bytes.start as u128), content_hash(storage.get(bytes.clone()).unwrap_or_default()))
}

impl<T> Memo<T> {
    /// The answer that a question had when the bytes on which it depends were as they are now.
    pub fn get(&self, question: u128, storage: &[u8]) -> Option<&T> {
        let mut key = question;
        loop {
            match self.nodes.get(&key)? {
                Node::Look(bytes) => key = child(key, bytes, storage),
                Node::Answer(answer) => return Some(answer),
            }
        }
    }

    /// Remembers an answer of about `size` bytes, which depends on these ranges of bytes.
    pub fn insert(&mut self, question: u128, depends_on: &[Range<usize>], storage: &[u8], answer: T, size: usize) {
        if self.size > CAPACITY {
            *self = Self::default();
        }
        let (mut key, before) = (question, self.nodes.len());
        for bytes in depends_on {
            self.nodes.insert(key, Node::Look(bytes.clone()));
            key = child(key, bytes, storage);
        }
        self.nodes.insert(key, Node::Answer(answer));
        self.size += size + (self.nodes.len() - before) * ENTRY_SIZE;
    }
}
