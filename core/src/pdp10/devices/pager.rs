//! The paging box that Systems Concepts built for ITS, as ITS Hardware Memo 2 describes it.

use super::memory::{MemoryBus, word_at};
use super::quantum::Quantum;
use crate::pdp10::ACCUMULATORS;
use crate::pdp10::word::{HALF, WORD, join, left, right};
use crate::{Address, Side, State, StateError, StateReader, Word};

pub const UNIT: &str = "pager";
pub const PAGE: Address = 0o2000;
/// The pages of one side.
pub const PAGES: usize = 0o400;
/// The pages that one page table maps.
const TABLE_PAGES: usize = 0o200;
/// An address that the pager takes as it is has 19 bits.
const ABSOLUTE: Word = (1 << 19) - 1;

// The status bits.
pub const PROCEEDED: u32 = 0o2000;
pub const FAULT: u32 = 0o1000;
pub const NO_MEMORY: u32 = 0o0400;
const BEYOND_TABLE: u32 = 0o0200;
const READ_ONLY: u32 = 0o0100;
const FIRST_WRITE: u32 = 0o0040;
const IMPURE: u32 = 0o0020;
const NO_ACCESS: u32 = 0o0010;
const MAPS_EXECUTIVE: u32 = 0o0004;
pub const ADDRESS_MATCHED: u32 = 0o0002;
/// Those that say why a reference was refused.
const CAUSES: u32 = 0o0770;

// The top two bits of a page's entry.
const ACCESS: u32 = 0o600_000;
const MAY_READ: u32 = 0o200_000;
const MAY_WRITE_LATER: u32 = 0o400_000;

/// What a reference to storage is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// The instruction that the program counter names, which a pure program must take from a read-only page.
    Instruction {
        pure: bool,
    },
    /// An indirect address, or an instruction that another executes.
    Indirect,
    Read,
    Write,
}

#[derive(Clone, Debug)]
pub struct Pager {
    /// Whether there are more than 512K words, so that a page's number takes a bit from its age.
    is_wide: bool,
    age: u32,
    /// The page that was refused, with 400 for a user's, and where it would have been.
    fault_page: u32,
    fault_frame: u32,
    /// The last jump of a user's program.
    pub jump_pc: Address,
    /// The flags and address of the instruction that trapped, as the state block has them.
    old_pc: Word,
    /// The address break: a bit for the user's side, two for the condition, and the address.
    address_break: Word,
    pub status: u32,
    pub quantum: Quantum,
    /// The length and place of the user's two page tables, and of the executive's one.
    tables: [Word; 3],
    /// Where XCTR finds the user's accumulators, and keys that do not change what a program sees.
    shadow: Word,
    /// The entries that have been used since the last LPMR, the executive's first. Zero is none.
    associative: Box<[u32; 2 * PAGES]>,
    /// The address break has matched in the present instruction.
    pub has_matched: bool,
    /// Counts the loads of the state block, so that translations which were copied can be dropped. It is not saved.
    pub loads: u64,
}

fn register_of(side: Side, address: Address) -> usize {
    (address / PAGE) as usize % PAGES + if side == Side::User { PAGES } else { 0 }
}

impl Pager {
    pub fn new(memory: Address) -> Self {
        Self {
            is_wide: memory > 1 << 19,
            age: 0,
            fault_page: 0,
            fault_frame: 0,
            jump_pc: 0,
            old_pc: 0,
            address_break: 0,
            status: 0,
            quantum: Quantum::EXPIRED,
            tables: [0; 3],
            shadow: 0,
            associative: Box::new([0; 2 * PAGES]),
            has_matched: false,
            loads: 0,
        }
    }

    /// Which bits of an entry hold the page's place, and which its age.
    fn fields(&self) -> (u32, u32) {
        if self.is_wide { (0o1777, 0o16_000) } else { (0o777, 0o17_000) }
    }

    fn place(&self, entry: u32, address: Address) -> Address {
        (entry & self.fields().0) * PAGE + address % PAGE
    }

    fn is_mapped(&self, side: Side, address: Address) -> bool {
        if side == Side::User {
            address >= ACCUMULATORS
        } else {
            address > HALF / 2 && self.status & MAPS_EXECUTIVE != 0
        }
    }

    /// The word that holds a page's entry and how far left in it the entry is, unless the table is too short.
    fn entry_place(&self, register: usize) -> Option<(Address, u32)> {
        let table = self.tables[[2, 2, 0, 1][register / TABLE_PAGES]];
        let offset = (register % TABLE_PAGES / 2) as Address;
        let shift = if register.is_multiple_of(2) { 18 } else { 0 };
        (Word::from(offset) < table >> 19 & 0o177).then_some(((table & ABSOLUTE) as Address + offset, shift))
    }

    /// Where an address is, with no effect on anything.
    pub fn translate(&self, side: Side, address: Address, bytes: &[u8]) -> Option<Address> {
        if !self.is_mapped(side, address) {
            return Some(address);
        }
        let register = register_of(side, address);
        let mut entry = self.associative[register];
        if entry == 0 {
            let (place, shift) = self.entry_place(register)?;
            entry = right(word_at(bytes, place)? >> shift);
        }
        (entry & ACCESS != 0).then(|| self.place(entry, address))
    }

    /// Where an address is and whether it may be written, if using it would change nothing in the pager.
    pub fn settled(&self, side: Side, address: Address) -> Option<(Address, bool)> {
        if !self.is_mapped(side, address) {
            return Some((address, true));
        }
        let entry = self.associative[register_of(side, address)];
        (entry != 0).then(|| (self.place(entry, address), entry & ACCESS == ACCESS))
    }

    /// The address on a side at which the address break is set.
    pub fn break_on(&self, side: Side) -> Option<Address> {
        let control = left(self.address_break);
        (control & 3 != 0 && (control & 4 != 0) == (side == Side::User)).then(|| right(self.address_break))
    }

    /// Where XCTR finds one of the user's accumulators.
    pub fn shadow_of(&self, accumulator: Address) -> Address {
        (self.shadow & ABSOLUTE) as Address + accumulator
    }

    /// Makes a reference. If it is refused, the status says why.
    pub fn map(&mut self, side: Side, address: Address, access: Access, memory: &mut MemoryBus<'_>) -> Option<Address> {
        if self.break_on(side) == Some(address) {
            self.has_matched |= match left(self.address_break) & 3 {
                1 => matches!(access, Access::Instruction { .. }),
                2 => access == Access::Write,
                _ => true,
            };
        }
        if !self.is_mapped(side, address) {
            return Some(address);
        }
        let register = register_of(side, address);
        let entry = match self.associative[register] {
            0 => self.refill(register, memory),
            entry => Ok(entry),
        };
        let cause = match entry.map(|entry| (entry, entry & ACCESS, access)) {
            Err(cause) => cause,
            Ok((_, 0, _)) => NO_ACCESS,
            Ok((_, MAY_READ, Access::Write)) => READ_ONLY,
            Ok((_, MAY_WRITE_LATER, Access::Write)) => FIRST_WRITE,
            Ok((_, MAY_WRITE_LATER | ACCESS, Access::Instruction { pure: true })) => IMPURE,
            Ok((entry, ..)) => return Some(self.place(entry, address)),
        };
        if self.status & CAUSES == 0 {
            (self.fault_page, self.fault_frame) = (register as u32, entry.unwrap_or(0) & 0o777);
        }
        self.status |= cause;
        None
    }

    /// Takes a page's entry from its table, where it leaves the present age.
    fn refill(&mut self, register: usize, memory: &mut MemoryBus<'_>) -> Result<u32, u32> {
        let (place, shift) = self.entry_place(register).ok_or(BEYOND_TABLE)?;
        let word = memory.fetch(place).ok_or(NO_MEMORY)?;
        let (entry, ages) = (right(word >> shift), self.fields().1);
        let aged = entry & !ages | self.age << ages.trailing_zeros() & ages;
        if aged != entry {
            memory.write(place, word ^ Word::from(aged ^ entry) << shift);
        }
        self.associative[register] = if aged & ACCESS == 0 { 0 } else { aged };
        Ok(aged)
    }

    pub fn set_old_pc(&mut self, flags: u32, pc: Address) {
        self.old_pc = join(flags >> 5, pc);
    }

    /// The eight words that SPM stores.
    pub fn state_block(&self, now: u64) -> [Word; 8] {
        let frame = Word::from(self.fault_frame);
        [
            join(self.age << 9 | self.fault_page, self.jump_pc),
            self.old_pc,
            self.address_break,
            join(self.status, 0) | self.quantum.microseconds(now),
            (frame & 0o37) << 26 | self.tables[0],
            (frame >> 5) << 26 | self.tables[1],
            self.tables[2],
            self.shadow,
        ]
    }

    /// LPM.
    pub fn load(&mut self, block: [Word; 8]) {
        (self.age, self.fault_page) = (left(block[0]) >> 9 & 0o17, left(block[0]) & 0o777);
        (self.jump_pc, self.old_pc) = (right(block[0]), block[1] & ((1 << 31) - 1));
        self.address_break = block[2] & ((1 << 21) - 1);
        (self.status, self.quantum) = (left(block[3]) & 0o3776, Quantum::at(block[3] & ABSOLUTE));
        self.fault_frame = (block[4] >> 26 & 0o37 | (block[5] >> 26 & 0o17) << 5) as u32;
        self.tables = [block[4], block[5], block[6]].map(|word| word & ((1 << 26) - 1));
        self.shadow = block[7] & ((1 << 29) - 1);
        self.loads += 1;
    }

    pub fn clear_associative_memory(&mut self) {
        self.associative.fill(0);
    }

    pub fn save(&self, state: &mut State) {
        Self { quantum: Quantum::EXPIRED, ..self.clone() }.state_block(0).into_iter().for_each(|word| state.put(word));
        self.quantum.save(state);
        let used: Vec<_> = self.associative.iter().enumerate().filter(|&(_, &entry)| entry != 0).collect();
        state.put_list(used, |(register, &entry), state| {
            state.put_size(register);
            state.put(entry);
        });
    }

    pub fn restore(reader: &mut StateReader<'_>, memory: Address) -> Result<Self, StateError> {
        let (mut pager, mut block) = (Self::new(memory), [0; 8]);
        for word in &mut block {
            *word = reader.at_most(WORD)?;
        }
        pager.load(block);
        pager.quantum = Quantum::restore(reader)?;
        for _ in 0..reader.count()? {
            let register: usize = reader.at_most(2 * PAGES as u64 - 1)?;
            pager.associative[register] =
                Some(reader.at_most(HALF.into())?).filter(|entry| entry & ACCESS != 0).ok_or(StateError)?;
        }
        Ok(pager)
    }
}
