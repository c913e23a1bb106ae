//! The content of a TOPS-10 file.

use crate::pdp10::word::WORD;
use crate::{Blob, State, StateError, StateReader, Word};

/// Checkpoints share a file's words in pieces of this many.
const PIECE: usize = 1024;
const BYTES: usize = size_of::<Word>();
/// The most words that a job's open files may hold together.
pub(super) const MAX_WORDS: usize = 8 << 20;

/// Words that can be read and replaced anywhere.
#[derive(Clone, Debug, Default)]
pub(super) struct Words {
    pieces: Vec<Blob>,
    length: usize,
}

impl Words {
    pub fn new(words: &[Word]) -> Self {
        let mut content = Self::default();
        content.write(0, words);
        content
    }

    pub fn len(&self) -> usize {
        self.length
    }

    /// Up to `count` words from `start` on.
    pub fn read(&self, start: usize, count: usize) -> Vec<Word> {
        let word = |at: usize| Word::from_le_bytes(self.pieces[at / PIECE].as_chunks().0[at % PIECE]) & WORD;
        (start..self.length.min(start + count)).map(word).collect()
    }

    /// Replaces or adds words. A gap before them is filled with zeros.
    pub fn write(&mut self, mut start: usize, mut words: &[Word]) {
        self.length = self.length.max(start + words.len());
        if self.length > self.pieces.len() * PIECE {
            self.pieces.resize(self.length.div_ceil(PIECE), Blob::new([0; PIECE * BYTES]));
        }
        while !words.is_empty() {
            let (part, rest) = words.split_at(words.len().min(PIECE - start % PIECE));
            let mut bytes = self.pieces[start / PIECE].to_vec();
            let places = &mut bytes.as_chunks_mut().0[start % PIECE..];
            places.iter_mut().zip(part).for_each(|(place, word)| *place = word.to_le_bytes());
            self.pieces[start / PIECE] = Blob::new(bytes);
            (start, words) = (start + part.len(), rest);
        }
    }

    pub fn save(&self, state: &mut State) {
        state.put_size(self.length);
        self.pieces.iter().for_each(|piece| state.put_blob(piece));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let length: usize = reader.at_most(MAX_WORDS as u64)?;
        let piece = |_| reader.blob().ok().filter(|piece| piece.len() == PIECE * BYTES).ok_or(StateError);
        Ok(Self { pieces: (0..length.div_ceil(PIECE)).map(piece).collect::<Result<_, _>>()?, length })
    }
}
