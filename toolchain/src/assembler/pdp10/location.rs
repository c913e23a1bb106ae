//! The location counter, and the two segments through which it moves.

use retrace_core::Address;
use retrace_core::pdp10::word::HALF;

use super::{HIGH_SEGMENT, LOAD_POINT};
use crate::assembler::link::Request;

/// A module's part of the low or the high segment.
#[derive(Clone, Copy)]
struct Part {
    /// What the source calls its first word.
    base: Address,
    /// Where the linker has put that word.
    start: Address,
    /// Where RELOC goes back to.
    resume: Address,
    /// The address after all that has been filled or reserved.
    end: Address,
}

impl Part {
    fn new(base: Address, start: Address) -> Self {
        Self { base, start, resume: start, end: start }
    }
}

/// Where the next word goes.
pub(super) struct Location {
    pub address: Address,
    /// Whether LOC is in force.
    pub is_absolute: bool,
    /// The low part and the high.
    parts: [Part; 2],
    is_high: bool,
    has_high: bool,
    /// Where the modules before this one have left off in the high segment.
    high_origin: Option<Address>,
    /// Where the last RELOC was met, and whether that is in the high segment.
    left: Option<(Address, bool)>,
    /// Where .ORG goes back to, and whether LOC was in force there.
    previous: (Address, bool),
}

impl Location {
    pub fn new(request: &Request<'_>) -> Self {
        let (address, high_origin) = (request.options.origin.unwrap_or(LOAD_POINT), request.high_origin);
        let parts = [Part::new(0, address), Part::new(HIGH_SEGMENT, high_origin.unwrap_or(HIGH_SEGMENT))];
        let previous = (address, false);
        Self { address, is_absolute: false, parts, is_high: false, has_high: false, high_origin, left: None, previous }
    }

    /// Passes some words, and says whether storage holds them.
    pub fn advance(&mut self, words: Address) -> bool {
        self.address = self.address.saturating_add(words);
        self.note();
        self.address <= HALF + 1
    }

    fn note(&mut self) {
        if !self.is_absolute {
            let part = &mut self.parts[usize::from(self.is_high)];
            (part.resume, part.end) = (self.address, part.end.max(self.address));
        }
    }

    /// TWOSEG.
    pub fn open_high_segment(&mut self, base: Address) {
        if !std::mem::replace(&mut self.has_high, true) {
            self.parts[1] = Part::new(base, self.high_origin.unwrap_or(base));
        }
    }

    /// LOC.
    pub fn fix(&mut self, address: Address) {
        (self.address, self.is_absolute) = (address, true);
    }

    /// Goes to where a segment was left.
    pub fn resume(&mut self, is_high: bool) {
        (self.address, self.is_absolute, self.is_high) = (self.parts[usize::from(is_high)].resume, false, is_high);
    }

    /// RELOC with no address goes back from LOC, or else from the last RELOC, or else to the other segment.
    pub fn switch(&mut self) {
        match self.left {
            Some((address, is_high)) if !self.is_absolute => self.enter(address, is_high),
            _ => self.resume(self.is_high != (self.has_high && !self.is_absolute)),
        }
    }

    /// RELOC with a number, which counts from the start of the module's part of a segment.
    pub fn relocate(&mut self, number: Address) {
        let is_high = number >= self.parts[1].base;
        let Part { base, start, .. } = self.parts[usize::from(is_high)];
        self.enter(number - base + start, is_high);
    }

    /// RELOC with an address in the module.
    pub fn move_to(&mut self, address: Address) {
        self.enter(address, self.has_high && address >= self.parts[1].start);
    }

    fn enter(&mut self, address: Address, is_high: bool) {
        self.left = Some((self.parts[usize::from(self.is_high)].resume, self.is_high));
        (self.address, self.is_absolute, self.is_high) = (address, false, is_high);
        self.has_high |= is_high;
        self.note();
    }

    /// .ORG, to an address that is absolute or not, or else back to where the last .ORG was met.
    pub fn originate(&mut self, target: Option<(Address, bool)>) {
        let previous = std::mem::replace(&mut self.previous, (self.address, self.is_absolute));
        match target.unwrap_or(previous) {
            (address, true) => self.fix(address),
            // To come back from an absolute address does not change where RELOC goes next.
            (_, false) if target.is_none() && self.is_absolute => self.resume(self.is_high),
            (address, false) => self.move_to(address),
        }
    }

    /// Leaves the high segment, which is no place for variables.
    pub fn leave_high_segment(&mut self) {
        if self.is_high {
            self.resume(false);
        }
    }

    /// The first address that the module leaves free in the low segment.
    pub fn low_end(&self) -> Address {
        self.parts[0].end.max(self.address) & HALF
    }

    /// What the module takes of the high segment, if it has one.
    pub fn high_part(&self) -> Option<std::ops::Range<Address>> {
        self.has_high.then(|| self.parts[1].start..self.parts[1].end)
    }
}
