//! Watching a machine run. Each run loop is generic over an [`Observer`], so what is not watched costs nothing.

use std::ops::Range;

use crate::peripherals::Port;
use crate::{Address, Word};

/// Is told what each step does. Addresses are those of storage, after any relocation, and lengths count addresses.
///
/// Reads and writes describe the flow of *data*: a write depends on the reads since the step began or since the
/// last [`separate`](Self::separate). Fetching the instruction and forming an operand's address are not reads,
/// unless the address is itself the result, as in the 360's LA or the PDP-10's immediate forms. Writing part of a
/// register or word reads the rest. The program counter and the condition flags are not reported.
pub trait Observer {
    /// Storage is read.
    #[inline(always)]
    fn read(&mut self, _address: Address, _length: Address) {}
    /// Storage is about to be written; `bytes` is all of it, as [`Storage::bytes`](crate::Storage::bytes) gives it.
    #[inline(always)]
    fn write(&mut self, _address: Address, _length: Address, _bytes: &[u8]) {}
    /// The next read or write is of one word, and concerns only these bits of it.
    #[inline(always)]
    fn field(&mut self, _bits: Word) {}
    /// The step moves some bits without mixing them. A step that says so reports all its moves first, and its writes
    /// then depend on those alone; the reads are still reported.
    #[inline(always)]
    fn move_bits(&mut self, _moved: BitMove) {}
    /// A register is read. The index is its place in [`Machine::registers`](crate::Machine::registers).
    #[inline(always)]
    fn read_register(&mut self, _index: usize) {}
    /// A register is written.
    #[inline(always)]
    fn write_register(&mut self, _index: usize) {}
    /// Input is about to be written, so the write that follows has its source outside the machine.
    #[inline(always)]
    fn input(&mut self) {}
    /// As [`input`](Self::input), for data from a disk or a terminal: the write that follows depends on it.
    #[inline(always)]
    fn read_port(&mut self, _port: Port<'_>) {
        self.input();
    }
    /// What has been read since the step began, or since the last [`separate`](Self::separate), goes to a disk or a
    /// terminal. The output that holds it is yielded by this step, or for a disk by a later one.
    #[inline(always)]
    fn write_port(&mut self, _port: Port<'_>) {}
    /// The step changes the [side](crate::Machine::side), or how addresses are [translated](crate::Machine::translate).
    #[inline(always)]
    fn remapped(&mut self) {}
    /// What follows does not depend on the reads so far: the next byte of a move, or word of a block transfer.
    #[inline(always)]
    fn separate(&mut self) {}
    /// The step calls a subroutine, which is expected back at `return_address` or a little after it.
    #[inline(always)]
    fn call(&mut self, _return_address: Address) {}
    /// The step meets a program check or an error trap, whether or not the program has a handler for it.
    #[inline(always)]
    fn exception(&mut self, _cause: &str) {}
    /// The step is complete, and the next instruction is at `pc`. Returns whether to pause. It is called once for
    /// every step that is counted, the one that ends the run included.
    #[inline(always)]
    fn stepped(&mut self, _pc: Address) -> bool {
        false
    }
    /// What the fast loops call in place of [`stepped`](Self::stepped). `register` gives the low bits of a register that
    /// can hold an address, by its place in [`Machine::registers`](crate::Machine::registers).
    #[doc(hidden)]
    #[inline(always)]
    fn stepped_with_registers(&mut self, pc: Address, _register: impl FnOnce(usize) -> u32) -> bool
    where
        Self: Sized,
    {
        self.stepped(pc)
    }
}

/// What holds some bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Holder {
    /// The word at an address.
    Storage(Address),
    /// A register, by its place in [`Machine::registers`](crate::Machine::registers).
    Register(usize),
}

/// Bits that go from one place to another, each by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BitMove {
    /// Where they were.
    pub from: Holder,
    /// Where they go.
    pub to: Holder,
    /// Which they are there.
    pub bits: Word,
    /// How many places to the left they have moved.
    pub shift: i32,
    /// Whether they are inverted on the way.
    pub inverts: bool,
}

/// The observer that sees nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unobserved;

impl Observer for Unobserved {}

/// What springs a trap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trap {
    /// Arriving at the address.
    Execute = 1,
    /// Reading it as data.
    Read = 2,
    /// Writing it.
    Write = 4,
}

/// The bit, beside those of [`Trap`], that an exception springs.
const EXCEPTION: u8 = 8;
/// The same for a [change of side or of map](Observer::remapped).
const REMAPPING: u8 = 16;

/// Addresses at which a run pauses: the observer for breakpoints and watchpoints.
#[derive(Debug)]
pub struct Traps {
    flags: Box<[u8]>,
    /// Whether each [`GROUP`] has a visited address.
    visited_groups: Box<[bool]>,
    armed: Vec<(Trap, Range<usize>)>,
    sprung: u8,
    catches_exceptions: bool,
    catches_remapping: bool,
    /// The flags at which a step pauses: [`Trap::Execute`], and at times [`ENTRY`].
    stops: u8,
    /// The offsets and numbers, in rising order, of the ports whose writing springs a write trap.
    ports: Vec<u64>,
    /// The last access that sprang a read trap, and the last that sprang a write trap.
    accesses: [Range<Address>; 2],
}

/// The bit of an address's flags, beside those of [`Trap`], which says that a step has led there.
pub(crate) const VISITED: u8 = 0x80;
/// The bit which says that a translated trace has started there.
#[cfg(feature = "jit")]
const ENTRY: u8 = 0x40;
/// Addresses whose flags are searched together for [`VISITED`].
const GROUP: usize = 256;

impl Traps {
    /// No traps, for a storage of this many addresses.
    pub fn new(size: Address) -> Self {
        Self {
            flags: vec![0; size as usize].into(),
            visited_groups: vec![false; (size as usize).div_ceil(GROUP)].into(),
            armed: Vec::new(),
            sprung: 0,
            catches_exceptions: false,
            catches_remapping: false,
            stops: Trap::Execute as u8,
            ports: Vec::new(),
            accesses: [0..0, 0..0],
        }
    }

    /// Sets a trap on each of these addresses that exists.
    pub fn arm(&mut self, trap: Trap, addresses: Range<Address>) {
        let end = self.flags.len().min(addresses.end as usize);
        let range = end.min(addresses.start as usize)..end;
        self.flags[range.clone()].iter_mut().for_each(|flags| *flags |= trap as u8);
        self.armed.push((trap, range));
    }

    /// Sets a write trap on the word at this offset of any disk, and on the character with this number on any terminal.
    pub fn arm_port(&mut self, offset: u64) {
        self.ports.insert(self.ports.partition_point(|&other| other < offset), offset);
    }

    /// Removes every trap of one kind.
    pub fn disarm(&mut self, trap: Trap) {
        if trap == Trap::Write {
            self.ports.clear();
        }
        for (_, range) in self.armed.extract_if(.., |(kind, _)| *kind == trap) {
            self.flags[range].iter_mut().for_each(|flags| *flags &= !(trap as u8));
        }
    }

    /// Whether a trap of this kind is set on an address.
    #[inline(always)]
    pub fn is_armed(&self, trap: Trap, address: Address) -> bool {
        self.flags.get(address as usize).is_some_and(|flags| flags & trap as u8 != 0)
    }

    /// Whether a read or write trap has sprung since this was last asked. Until it is asked, every step pauses.
    #[inline]
    pub fn take(&mut self, trap: Trap) -> bool {
        let sprung = self.sprung & trap as u8 != 0;
        self.sprung &= !(trap as u8);
        sprung
    }

    /// Whether [`take`](Self::take) or [`take_exception`](Self::take_exception) has anything to report.
    #[doc(hidden)]
    #[inline]
    pub fn has_sprung(&self) -> bool {
        self.sprung != 0
    }

    /// Says whether a run is to pause after a step that meets an [exception](Observer::exception).
    pub fn catch_exceptions(&mut self, catches: bool) {
        self.catches_exceptions = catches;
    }

    /// As [`take`](Self::take), for an exception.
    #[inline]
    pub fn take_exception(&mut self) -> bool {
        let sprung = self.sprung & EXCEPTION != 0;
        self.sprung &= !EXCEPTION;
        sprung
    }

    /// Says whether a run is to pause after a step that [changes the side or a map](Observer::remapped).
    pub fn catch_remapping(&mut self, catches: bool) {
        self.catches_remapping = catches;
    }

    /// As [`take`](Self::take), for such a change.
    #[inline]
    pub fn take_remapping(&mut self) -> bool {
        let sprung = self.sprung & REMAPPING != 0;
        self.sprung &= !REMAPPING;
        sprung
    }

    /// The addresses of the last access that sprang a read or write trap.
    pub fn last_access(&self, trap: Trap) -> Range<Address> {
        self.accesses[usize::from(trap == Trap::Write)].clone()
    }

    /// The addresses to which steps have led since this was last asked, trapped or not, in rising order.
    #[doc(hidden)]
    pub fn take_visited(&mut self) -> Vec<Address> {
        let mut addresses = Vec::new();
        for (number, group) in self.flags.chunks_mut(GROUP).enumerate() {
            if std::mem::take(&mut self.visited_groups[number]) {
                for (address, flags) in (number * GROUP..).zip(group).filter(|(_, flags)| **flags & VISITED != 0) {
                    *flags &= !VISITED;
                    addresses.push(address as Address);
                }
            }
        }
        addresses
    }

    #[inline(always)]
    fn touch(&mut self, trap: Trap, address: Address, length: Address) {
        let start = address as usize;
        if let Some(flags) = self.flags.get(start..start + length as usize)
            && flags.iter().fold(0, |all, flags| all | flags) & trap as u8 != 0
        {
            std::hint::cold_path();
            self.sprung |= trap as u8;
            self.accesses[usize::from(trap == Trap::Write)] = address..address + length;
        }
    }
}

#[cfg(feature = "jit")]
impl Traps {
    pub(crate) fn flags(&self) -> &[u8] {
        &self.flags
    }

    pub(crate) fn note_entry(&mut self, address: Address) {
        self.flags.get_mut(address as usize).into_iter().for_each(|flags| *flags |= ENTRY);
    }

    /// Says whether a run is also to pause where a trace has started.
    pub(crate) fn seek_entries(&mut self, seeks: bool) {
        self.stops = Trap::Execute as u8 | if seeks { ENTRY } else { 0 };
    }
}

impl Observer for Traps {
    #[inline(always)]
    fn read(&mut self, address: Address, length: Address) {
        self.touch(Trap::Read, address, length);
    }

    #[inline(always)]
    fn write(&mut self, address: Address, length: Address, _bytes: &[u8]) {
        self.touch(Trap::Write, address, length);
    }

    #[inline(always)]
    fn exception(&mut self, _cause: &str) {
        self.sprung |= if self.catches_exceptions { EXCEPTION } else { 0 };
    }

    fn write_port(&mut self, port: Port<'_>) {
        if let Port::Disk { offset, .. } | Port::Screen { number: offset, .. } = port
            && self.ports.binary_search(&offset).is_ok()
        {
            self.sprung |= Trap::Write as u8;
        }
    }

    #[inline(always)]
    fn remapped(&mut self) {
        self.sprung |= if self.catches_remapping { REMAPPING } else { 0 };
    }

    #[inline(always)]
    fn stepped(&mut self, pc: Address) -> bool {
        let Some(flags) = self.flags.get_mut(pc as usize) else { return self.sprung != 0 };
        // One test passes an address that is neither trapped nor new.
        if *flags & (VISITED | self.stops) != VISITED {
            std::hint::cold_path();
            *flags |= VISITED;
            if let Some(group) = self.visited_groups.get_mut(pc as usize / GROUP) {
                *group = true;
            }
            if *flags & self.stops != 0 {
                return true;
            }
        }
        self.sprung != 0
    }
}
