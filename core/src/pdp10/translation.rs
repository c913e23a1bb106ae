//! How the direct loop reaches storage that is paged, relocated, or of an unusual size.
//!
//! It looks each address up in a table, which holds the pages that it has used since the mapping last changed. The table is
//! no part of the machine's state: an address that is not in it only sends an instruction to the complete cycle.

use super::addressing::{Addressing, Memory};
use super::devices::Devices;
use super::devices::pager::{PAGE, PAGES};
use super::word::{HALF, left, right};
use super::{ACCUMULATORS, WORDS};
use crate::{Address, Observer, Side, Storage, Word};

/// The words that share an entry. With so few, the accumulators and the address break need no test of their own.
const GROUP: Address = ACCUMULATORS;
const GROUPS: usize = WORDS / GROUP as usize;
/// An entry that takes any address out of storage.
const ABSENT: Address = 1 << 31;

/// What to add to the addresses of one side, to read and to write them.
struct Table {
    offsets: [[Address; GROUPS]; 2],
    pages: Vec<Address>,
    is_filled: [bool; PAGES],
}

impl Table {
    fn set(&mut self, addresses: std::ops::Range<Address>, offsets: [Address; 2]) {
        for (entries, offset) in self.offsets.iter_mut().zip(offsets) {
            entries[(addresses.start / GROUP) as usize..addresses.end.div_ceil(GROUP) as usize].fill(offset);
        }
    }
}

/// The tables of the two sides.
#[derive(Default)]
pub(super) struct Translations {
    tables: [Option<Box<Table>>; 2],
    /// The [`Devices::mapping`] for which they hold.
    mapping: Option<(Word, u64)>,
}

impl Translations {
    /// Drops them, because the machine has been changed from outside.
    pub fn forget(&mut self) {
        self.mapping = None;
    }

    fn table(&mut self, side: Side, devices: &Devices) -> &mut Table {
        if self.mapping.replace(devices.mapping()) != self.mapping {
            for table in self.tables.iter_mut().flatten() {
                while let Some(page) = table.pages.pop() {
                    table.set(page * PAGE..(page + 1) * PAGE, [ABSENT; 2]);
                    table.is_filled[page as usize] = false;
                }
            }
        }
        self.tables[usize::from(side == Side::User)].get_or_insert_with(|| {
            Box::new(Table { offsets: [[ABSENT; GROUPS]; 2], pages: Vec::new(), is_filled: [false; PAGES] })
        })
    }

    /// Adds the page of an address, and returns whether that has changed anything.
    pub fn fill(&mut self, side: Side, address: Address, devices: &Devices) -> bool {
        let (table, page) = (self.table(side, devices), (address & HALF) / PAGE);
        let last = page * PAGE + PAGE - 1;
        let Some((place, is_writable)) = devices.settled(side, last).filter(|_| !table.is_filled[page as usize]) else {
            return false;
        };
        let offset = place.wrapping_sub(last);
        table.set(page * PAGE..last, [offset, if is_writable { offset } else { ABSENT }]);
        table.pages.push(page);
        table.is_filled[page as usize] = true;
        Self::set_exceptions(table, side, devices);
        true
    }

    fn set_exceptions(table: &mut Table, side: Side, devices: &Devices) {
        table.set(0..ACCUMULATORS, [0; 2]);
        if let Some(address) = devices.pager.as_ref().and_then(|pager| pager.break_on(side)) {
            table.set(address..address + 1, [ABSENT; 2]);
        }
    }

    pub fn memory<'a>(&'a mut self, side: Side, storage: &'a mut Storage, devices: &'a Devices) -> Translated<'a> {
        let table = self.table(side, devices);
        Self::set_exceptions(table, side, devices);
        let (bytes, marks) = storage.parts_mut();
        let (words, offsets) = (bytes.as_chunks_mut().0, &table.offsets);
        Translated { words, marks, offsets, devices, side, missed: None, after_jump: ABSENT }
    }
}

/// Storage as one side's program sees it.
pub(super) struct Translated<'a> {
    words: &'a mut [[u8; 8]],
    marks: &'a mut [u8],
    offsets: &'a [[Address; GROUPS]; 2],
    devices: &'a Devices,
    side: Side,
    /// The address for lack of which the loop has stopped.
    pub missed: Option<Address>,
    /// The address after that of the last instruction that jumped, or [`ABSENT`].
    after_jump: Address,
}

impl Translated<'_> {
    pub fn last_jump(&self) -> Option<Address> {
        (self.after_jump != ABSENT).then(|| self.after_jump.wrapping_sub(1) & HALF)
    }
}

/// The direct loop's [`Addressing`] by tables.
pub(super) struct ByTable;

impl Addressing for ByTable {
    type Memory<'a> = Translated<'a>;
}

impl Memory for Translated<'_> {
    const CAN_MISS: bool = true;

    #[inline(always)]
    fn locate(&mut self, address: Address, writing: bool) -> Option<Address> {
        let place = address.wrapping_add(self.offsets[usize::from(writing)][(address / GROUP) as usize % GROUPS]);
        if place as usize >= self.words.len() {
            std::hint::cold_path();
            self.missed = Some(address);
            return None;
        }
        Some(place)
    }

    #[inline(always)]
    fn word(&self, place: Address) -> Word {
        Word::from_le_bytes(self.words[place as usize])
    }

    #[inline(always)]
    fn store(&mut self, place: Address, word: Word, observer: &mut impl Observer) {
        observer.write(place, 1, self.words.as_flattened());
        self.words[place as usize] = word.to_le_bytes();
        self.marks[place as usize] = 1;
    }

    #[inline(always)]
    fn physical(&mut self, address: Address) -> Address {
        let place = address.wrapping_add(self.offsets[0][(address / GROUP) as usize % GROUPS]);
        if (place as usize) < self.words.len() {
            return place;
        }
        std::hint::cold_path();
        self.devices.physical(self.side, address, self.words.as_flattened())
    }

    #[inline(never)]
    fn can_transfer(&mut self, pointer: Word, last: Address) -> bool {
        let (from, to) = (left(pointer), right(pointer));
        let more = last.saturating_sub(to);
        let mut covers = |first: Address, writing| {
            (first / GROUP..=(first + more) / GROUP).all(|group| self.locate((group * GROUP) & HALF, writing).is_some())
        };
        covers(from, false) && covers(to, true)
    }

    #[inline(always)]
    fn note_jump(&mut self, next: Address) {
        self.after_jump = next;
    }
}
