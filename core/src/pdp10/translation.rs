//! How the direct loop reaches storage that is paged, relocated, or of an unusual size.
//!
//! It looks each address up in a table, which holds the pages that it has used since the mapping last changed. The table is
//! no part of the machine's state: an address that is not in it only sends an instruction to the complete cycle.

use super::addressing::{Addressing, Memory};
use super::devices::Devices;
use super::devices::pager::{PAGE, PAGES};
use super::word::{HALF, left, right};
use super::{ACCUMULATORS, WORDS};
use crate::{Address, Observer, Side, Storage, Word, WordMemory};

/// The words that share an entry. With so few, the accumulators need no test of their own.
pub(super) const GROUP: Address = ACCUMULATORS;
pub(super) const GROUPS: usize = WORDS / GROUP as usize;
/// The most storage that there can be.
const PLACES: usize = 4 * WORDS;
/// An entry that takes any address out of storage.
const ABSENT: Address = 1 << 31;

/// What to add to the addresses of one side, to read and to write them.
struct Table {
    offsets: [[Address; GROUPS]; 2],
    pages: Vec<Address>,
    is_filled: [bool; PAGES],
}

impl Table {
    /// It is made on the stack, whose pages would be touched at every call of a function that this was a part of.
    #[cold]
    #[inline(never)]
    fn new() -> Box<Self> {
        Box::new(Self { offsets: [[ABSENT; GROUPS]; 2], pages: Vec::new(), is_filled: [false; PAGES] })
    }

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
        self.tables[usize::from(side == Side::User)].get_or_insert_with(Table::new)
    }

    /// Adds the page of an address, and returns whether that has changed anything. The page of the address break, and any
    /// that lies beyond a storage of this size, are left to the complete cycle.
    pub fn fill(&mut self, side: Side, address: Address, devices: &Devices, size: Address) -> bool {
        let (table, page) = (self.table(side, devices), (address & HALF) / PAGE);
        let last = page * PAGE + PAGE - 1;
        let is_wanted =
            !table.is_filled[page as usize] && devices.address_break(side).is_none_or(|at| at / PAGE != page);
        let Some((place, is_writable)) = devices.settled(side, last).filter(|&(place, _)| is_wanted && place < size)
        else {
            return false;
        };
        let offset = place.wrapping_sub(last);
        table.set(page * PAGE..last, [offset, if is_writable { offset } else { ABSENT }]);
        table.pages.push(page);
        table.is_filled[page as usize] = true;
        true
    }

    /// What to add to the addresses of each group: to read them, and then to write them.
    pub fn offsets(&mut self, side: Side, devices: &Devices) -> &[[Address; GROUPS]; 2] {
        let table = self.table(side, devices);
        let has_break = devices.address_break(side).is_some_and(|address| address < ACCUMULATORS);
        table.set(0..ACCUMULATORS, [if has_break { ABSENT } else { 0 }; 2]);
        &table.offsets
    }

    pub fn memory<'a>(
        &'a mut self,
        side: Side,
        storage: &'a mut Storage,
        devices: &'a Devices,
    ) -> Option<Translated<'a>> {
        let (words, offsets) = (WordMemory::padded(storage)?, self.offsets(side, devices));
        Some(Translated { words, offsets, devices, side, missed: None, after_jump: ABSENT })
    }
}

/// Storage as one side's program sees it.
pub(super) struct Translated<'a> {
    words: WordMemory<'a, PLACES>,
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
    type Offset = Address;

    #[inline(always)]
    fn offset(pc: Address, place: Address) -> Address {
        place.wrapping_sub(pc)
    }

    /// The host predicts this, and so need not wait for the table before it fetches.
    #[inline(always)]
    fn is_near(from: Address, to: Address) -> bool {
        from ^ to < PAGE && from >= ACCUMULATORS
    }

    /// Without a jump, a program comes to another offset only near the start of a page.
    #[inline(always)]
    fn follow(pc: Address, offset: Address) -> Option<Address> {
        (pc % PAGE >= 2 * GROUP).then(|| pc.wrapping_add(offset))
    }
}

impl Memory for Translated<'_> {
    const CAN_MISS: bool = true;

    #[inline(always)]
    fn locate(&mut self, address: Address, writing: bool) -> Option<Address> {
        let place = address.wrapping_add(self.offsets[usize::from(writing)][(address / GROUP) as usize % GROUPS]);
        if place as usize >= PLACES {
            std::hint::cold_path();
            self.missed = Some(address);
            return None;
        }
        Some(place)
    }

    #[inline(always)]
    fn word(&self, place: Address) -> Word {
        self.words.fetch(place)
    }

    #[inline(always)]
    fn store(&mut self, place: Address, word: Word, observer: &mut impl Observer) {
        self.words.write(place, word, observer);
    }

    #[inline(always)]
    fn physical(&mut self, address: Address) -> Address {
        let place = address.wrapping_add(self.offsets[0][(address / GROUP) as usize % GROUPS]);
        if (place as usize) < PLACES {
            return place;
        }
        std::hint::cold_path();
        self.devices.physical(self.side, address, self.words.bytes())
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
