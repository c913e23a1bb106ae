//! A machine whose pages are followed, so that saving, restoring and hashing it cost only what has changed.

use std::sync::Arc;

use retrace_core::{Machine, MachineKind, Setup, State, Storage, content_hash};

use crate::Error;
use crate::archive::schema::EMPTY;
use crate::archive::{Archive, Part};
use crate::pages::{PAGE, Page, PageTable};

/// Stands for the hash of a page of zeros.
pub(crate) const ZEROS: u128 = 0;

pub(crate) struct Tracked {
    pub machine: Box<dyn Machine>,
    /// What each page holds, unless one of its words is marked.
    pub pages: PageTable,
    hashes: Vec<Option<u128>>,
}

impl Tracked {
    /// Takes a machine in which every word that is not zero is marked.
    pub fn new(machine: Box<dyn Machine>) -> Self {
        let pages = PageTable::zeroed(machine.setup());
        Self { machine, hashes: vec![Some(ZEROS); pages.len()], pages }
    }

    pub fn zeroed(setup: Setup) -> Result<Self, Error> {
        setup.build().map(Self::new).map_err(|error| Error::Refused(error.to_string()))
    }

    pub fn bytes_per_word(&self) -> usize {
        Storage::bytes_per_word(self.machine.setup().kind)
    }

    pub fn page(&self, number: usize) -> &[u8] {
        &self.machine.storage().bytes()[number * PAGE..][..PAGE]
    }

    /// Clears the marks, showing `seen` those of each page that has any. Such pages become unknown.
    pub fn settle(&mut self, mut seen: impl FnMut(usize, &[u8])) {
        let per_page = PAGE / self.bytes_per_word();
        let pages = self.machine.storage().marks().chunks_exact(per_page).enumerate();
        let marked: Vec<_> = pages.filter(|(_, marks)| !is_zero(marks)).map(|(number, _)| number).collect();
        for number in marked {
            let marks = &mut self.machine.storage_mut().parts_mut().1[number * per_page..][..per_page];
            seen(number, marks);
            marks.fill(0);
            self.pages.set(number, Page::Unknown);
            self.hashes[number] = None;
        }
    }

    /// Copies into memory the pages that are kept nowhere else, and says how many bytes that took.
    pub fn hold(&mut self) -> usize {
        self.settle(|_, _| {});
        let unknown: Vec<_> = (0..self.pages.len()).filter(|&at| matches!(self.pages.get(at), Page::Unknown)).collect();
        for &number in &unknown {
            self.pages.set(number, Page::Held(Arc::from(self.page(number))));
        }
        unknown.len() * PAGE
    }

    /// The hash of a settled page.
    pub fn page_hash(&mut self, number: usize) -> u128 {
        let hash = self.hashes[number].unwrap_or_else(|| match self.page(number) {
            page if is_zero(page) => ZEROS,
            page => content_hash(page),
        });
        *self.hashes[number].insert(hash)
    }

    /// The digest of a settled machine, given its saved state.
    pub fn digest(&mut self, state: &State) -> u128 {
        let mut parts = content_hash(&state.fields).to_le_bytes().to_vec();
        parts.extend(state.blobs.iter().flat_map(|blob| blob.hash().to_le_bytes()));
        for number in 0..self.pages.len() {
            let hash = self.page_hash(number);
            if hash != ZEROS {
                parts.extend((number as u32).to_le_bytes());
                parts.extend(hash.to_le_bytes());
            }
        }
        content_hash(&parts)
    }

    /// Makes storage hold what a table says.
    pub fn restore_pages(&mut self, pages: &PageTable, archive: &mut Archive) -> Result<(), Error> {
        self.settle(|_, _| {});
        for number in self.pages.differences(pages) {
            let page = pages.get(number);
            match page {
                Page::Held(bytes) => self.fill(number, bytes),
                Page::Stored(EMPTY) | Page::Unknown => self.fill(number, &[0; PAGE]),
                &Page::Stored(id) => match archive.load(Part::PAGE, id)? {
                    bytes if self.can_hold(&bytes) => self.fill(number, &bytes),
                    _ => return Err(archive.invalid(id, "a page of storage is not valid")),
                },
            }
            self.pages.set(number, page.clone());
        }
        self.pages = pages.clone();
        Ok(())
    }

    fn can_hold(&self, page: &[u8]) -> bool {
        let all_bits = || page.as_chunks().0.iter().fold(0, |all, &word| all | u64::from_le_bytes(word));
        let kind = self.machine.setup().kind;
        page.len() == PAGE && (kind == MachineKind::S360 || all_bits() >> kind.word_bits() == 0)
    }

    fn fill(&mut self, number: usize, bytes: &[u8]) {
        self.machine.storage_mut().parts_mut().0[number * PAGE..][..PAGE].copy_from_slice(bytes);
        self.hashes[number] = None;
    }
}

/// A comparison of slices is `memcmp`, which is fast in any profile, except that WebAssembly's goes byte by byte.
fn is_zero(bytes: &[u8]) -> bool {
    static ZERO_PAGE: [u8; PAGE] = [0; PAGE];
    if cfg!(target_family = "wasm")
        && let (blocks, []) = bytes.as_chunks()
    {
        return blocks.iter().fold(0, |all, &block| all | u128::from_ne_bytes(block)) == 0;
    }
    bytes == &ZERO_PAGE[..bytes.len()]
}
