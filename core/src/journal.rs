//! What a run reads and writes, so that its writes can be undone. The debugger questions a language processor so.

use std::ops::Range;

use crate::{Address, MachineKind, Observer, Storage, Word};

const WRITTEN: u8 = 1;
const READ_FIRST: u8 = 2;

/// One journal serves every question, and is empty between them.
pub struct Journal {
    /// An address, shifted right by this, is the number of its word.
    shift: u32,
    bytes_per_word: usize,
    /// Whether reads are noted too. Only an observed run reports them all.
    pub follows_reads: bool,
    /// What has been done to each word.
    flags: Box<[u8]>,
    /// The words that were written, by number, with their old bytes.
    written: Vec<(usize, [u8; 8])>,
    /// The words that were read before they were written.
    read: Vec<usize>,
}

impl Journal {
    /// An empty one, for a storage of this many addresses.
    pub fn new(kind: MachineKind, size: Address) -> Self {
        Self {
            shift: kind.word_size().ilog2(),
            bytes_per_word: Storage::bytes_per_word(kind),
            follows_reads: false,
            flags: vec![0; (size / kind.word_size()) as usize].into(),
            written: Vec::new(),
            read: Vec::new(),
        }
    }

    #[inline(always)]
    fn numbers(&self, address: Address, length: Address) -> Range<usize> {
        let end = (address as usize + length as usize + (1 << self.shift) - 1) >> self.shift;
        address as usize >> self.shift..end.min(self.flags.len())
    }

    fn address(&self, number: usize) -> Address {
        (number << self.shift) as Address
    }

    /// The storage that was read before it was written, apart from `scratch`.
    pub fn read_ranges(&self, scratch: &Range<Address>) -> Vec<Range<Address>> {
        let mut numbers: Vec<_> =
            self.read.iter().copied().filter(|&it| !scratch.contains(&self.address(it))).collect();
        numbers.sort_unstable();
        let runs = numbers.chunk_by(|one, next| one + 1 == *next);
        runs.map(|run| self.address(run[0])..self.address(run[run.len() - 1] + 1)).collect()
    }

    /// The words that were written, as they are now.
    pub fn written(&self, storage: &Storage) -> Vec<(Address, Word)> {
        let addresses = self.written.iter().map(|&(number, _)| self.address(number));
        addresses.filter_map(|address| Some((address, storage.word(address)?))).collect()
    }

    /// Puts back what was written, and forgets everything.
    pub fn undo(&mut self, storage: &mut Storage) {
        let (bytes, size) = (storage.parts_mut().0, self.bytes_per_word);
        for (number, old) in self.written.drain(..) {
            bytes[number * size..][..size].copy_from_slice(&old[..size]);
            self.flags[number] = 0;
        }
        self.read.drain(..).for_each(|number| self.flags[number] = 0);
    }
}

impl Observer for Journal {
    #[inline(always)]
    fn read(&mut self, address: Address, length: Address) {
        if self.follows_reads {
            self.note_read(address, length);
        }
    }

    #[inline(always)]
    fn write(&mut self, address: Address, length: Address, bytes: &[u8]) {
        let flags = self.flags.get(self.numbers(address, length));
        if !matches!(flags, Some([flags]) if flags & WRITTEN != 0) {
            self.note_write(address, length, bytes);
        }
    }
}

impl Journal {
    #[cold]
    #[inline(never)]
    fn note_read(&mut self, address: Address, length: Address) {
        for number in self.numbers(address, length) {
            if self.flags[number] == 0 {
                self.flags[number] = READ_FIRST;
                self.read.push(number);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn note_write(&mut self, address: Address, length: Address, bytes: &[u8]) {
        let size = self.bytes_per_word;
        for number in self.numbers(address, length) {
            if self.flags[number] & WRITTEN == 0 {
                self.flags[number] |= WRITTEN;
                let mut old = [0; 8];
                old[..size].copy_from_slice(&bytes[number * size..][..size]);
                self.written.push((number, old));
            }
        }
    }
}
