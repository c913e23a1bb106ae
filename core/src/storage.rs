//! Main storage, held as bytes for every machine so that the recorder can treat them all alike.

use crate::{Address, MachineKind, Observer, Word};

const MASK_36: Word = (1 << 36) - 1;

/// Main storage, with a mark for each word that has been written.
///
/// The 360's bytes are held in order. A 36-bit word is held in eight little-endian bytes. A mark is a whole byte,
/// zero or one, so that setting it costs a single store.
#[derive(Debug)]
pub struct Storage {
    kind: MachineKind,
    /// How many words there are. The bytes and marks may go on with [padding](WordMemory::padded).
    words: usize,
    bytes: Box<[u8]>,
    marks: Box<[u8]>,
}

impl Clone for Storage {
    fn clone(&self) -> Self {
        Self { bytes: self.bytes().into(), marks: self.marks().into(), ..*self }
    }
}

impl Storage {
    /// Zeroed storage of `size` addresses.
    pub fn new(kind: MachineKind, size: Address) -> Self {
        let words = (size / kind.word_size()) as usize;
        Self { kind, words, bytes: vec![0; words * Self::bytes_per_word(kind)].into(), marks: vec![0; words].into() }
    }

    /// How many of [`bytes`](Self::bytes) hold one word.
    #[inline]
    pub fn bytes_per_word(kind: MachineKind) -> usize {
        if kind == MachineKind::S360 { 4 } else { 8 }
    }

    /// Its size, in addresses.
    pub fn size(&self) -> Address {
        self.words as Address * self.kind.word_size()
    }

    /// All of it.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.words * Self::bytes_per_word(self.kind)]
    }

    /// One mark for each word.
    #[inline]
    pub fn marks(&self) -> &[u8] {
        &self.marks[..self.words]
    }

    /// The bytes and the marks. Whoever changes a word sets its mark.
    #[inline]
    pub fn parts_mut(&mut self) -> (&mut [u8], &mut [u8]) {
        (&mut self.bytes[..self.words * Self::bytes_per_word(self.kind)], &mut self.marks[..self.words])
    }

    /// The word that starts at an address, which on the 360 need not be aligned.
    pub fn word(&self, address: Address) -> Option<Word> {
        let at = address as usize;
        match self.kind {
            MachineKind::S360 => self.bytes().get(at..)?.first_chunk().map(|bytes| u32::from_be_bytes(*bytes).into()),
            _ => self.bytes().as_chunks().0.get(at).map(|bytes| u64::from_le_bytes(*bytes) & MASK_36),
        }
    }

    /// Stores the word that starts at an address, or returns `None` if there is no such word.
    pub fn set_word(&mut self, address: Address, word: Word) -> Option<()> {
        match self.kind {
            MachineKind::S360 => self.load(address, &(word as u32).to_be_bytes().map(Word::from)),
            _ => self.load(address, &[word]),
        }
    }

    /// Stores one value an address, from `address` on: bytes on the 360, words elsewhere. Returns `None`, and
    /// stores nothing, if they do not all fit.
    pub fn load(&mut self, address: Address, cells: &[Word]) -> Option<()> {
        let start = address as usize;
        if start + cells.len() > self.size() as usize {
            return None;
        }
        for (at, &cell) in (start..).zip(cells) {
            match self.kind {
                MachineKind::S360 => self.bytes[at] = cell as u8,
                _ => self.bytes.as_chunks_mut().0[at] = (cell & MASK_36).to_le_bytes(),
            }
            self.marks[at / self.kind.word_size() as usize] = 1;
        }
        Some(())
    }
}

/// The storage of a 36-bit machine as its run loop sees it. `WORDS` is the size of the address space, a power of
/// two, so that masking an address is the only check needed.
#[derive(Debug)]
pub(crate) struct WordMemory<'a, const WORDS: usize> {
    words: &'a mut [[u8; 8]; WORDS],
    marks: &'a mut [u8; WORDS],
}

impl<'a, const WORDS: usize> WordMemory<'a, WORDS> {
    /// Borrows a storage of exactly `WORDS` words.
    #[inline(always)]
    pub fn new(storage: &'a mut Storage) -> Option<Self> {
        let (bytes, marks) = storage.parts_mut();
        Some(Self { words: bytes.as_chunks_mut().0.try_into().ok()?, marks: marks.try_into().ok()? })
    }

    /// Borrows a storage of up to `WORDS` words, with zeros after it that must not be written. The host gives them no
    /// memory, since they are never touched.
    pub fn padded(storage: &'a mut Storage) -> Option<Self> {
        for (cells, length) in [(&mut storage.bytes, 8 * WORDS), (&mut storage.marks, WORDS)] {
            if cells.len() < length {
                let old = std::mem::replace(cells, vec![0; length].into());
                cells[..old.len()].copy_from_slice(&old);
            }
        }
        Some(Self {
            words: storage.bytes.as_chunks_mut().0.try_into().ok()?,
            marks: (&mut *storage.marks).try_into().ok()?,
        })
    }

    /// All of it.
    pub fn bytes(&self) -> &[u8] {
        self.words.as_flattened()
    }

    /// The same storage, for a shorter time.
    #[inline(always)]
    pub fn reborrow(&mut self) -> WordMemory<'_, WORDS> {
        WordMemory { words: self.words, marks: self.marks }
    }

    /// A word that is not data: an instruction or an indirect address.
    #[inline(always)]
    pub fn fetch(&self, address: Address) -> Word {
        u64::from_le_bytes(self.words[address as usize % WORDS])
    }

    /// An operand.
    #[inline(always)]
    pub fn read(&self, address: Address, observer: &mut (impl Observer + ?Sized)) -> Word {
        observer.read(address % WORDS as Address, 1);
        self.fetch(address)
    }

    /// Stores a word, which must fit 36 bits.
    #[inline(always)]
    pub fn write(&mut self, address: Address, word: Word, observer: &mut (impl Observer + ?Sized)) {
        let at = address as usize % WORDS;
        observer.write(at as Address, 1, self.words.as_flattened());
        self.words[at] = word.to_le_bytes();
        self.marks[at] = 1;
    }
}
