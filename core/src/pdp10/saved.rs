//! Programs as TOPS-10 saves them: an `.exe` file, or a low segment (`.sav`, `.low`) and a high one (`.shr`, `.hgh`).

use std::ops::Range;

use super::packing::{self, PACKINGS};
use super::word::{HALF, SIGN, join, left, right};
use crate::codes::sixbit;
use crate::{Address, Word};

/// The words of the job data area, without the `.` of DEC's names.
pub(super) mod job_data {
    use crate::Address;

    /// The instruction that a local UUO executes.
    pub const JB41: Address = 0o41;
    /// The last address of the low segment.
    pub const JBREL: Address = 0o44;
    /// Where DDT is, and where a `.sav` file keeps that.
    pub const JBDDT: Address = 0o74;
    pub const JBSDD: Address = 0o114;
    /// The length of the high segment, and its last address.
    pub const JBHRL: Address = 0o115;
    /// The negated length of the symbol table, and its address.
    pub const JBSYM: Address = 0o116;
    /// The first free address as loaded, and the start address.
    pub const JBSA: Address = 0o120;
    /// The first free address.
    pub const JBFF: Address = 0o121;
    /// Where a `.sav` file keeps `JB41`.
    pub const JBS41: Address = 0o122;
    pub const JBREN: Address = 0o124;
    /// Where a trap goes, what caused it, and where it came from.
    pub const JBAPR: Address = 0o125;
    pub const JBCNI: Address = 0o126;
    pub const JBTPC: Address = 0o127;
    /// The last address that is not zero, and the last that the program needs.
    pub const JBCOR: Address = 0o133;
    pub const JBVER: Address = 0o137;
    /// The first address after the area.
    pub const JBDA: Address = 0o140;
}
use job_data::{JB41, JBCOR, JBDA, JBDDT, JBFF, JBHRL, JBREL, JBREN, JBS41, JBSA, JBSDD, JBSYM, JBVER};

// The words at the head of a high segment, of which the first five stand for words of the job data area.
const JBHSA: usize = 0;
const JBH41: usize = 1;
const JBHCR: usize = 2;
const JBHRN: usize = 3;
const JBHVR: usize = 4;
const JBHSM: usize = 6;
const JBHGA: usize = 7;
const JBHDA: usize = 0o10;

/// Where a high segment starts unless it says otherwise.
pub(super) const HIGH_ORIGIN: Address = 0o400_000;
pub(super) const PAGE: usize = 0o1000;
/// Core is given out in blocks of 1,024 words.
pub(super) const WITHIN_BLOCK: Address = 0o1777;
const SPACE: usize = HALF as usize + 1;
const JRST: u32 = 0o254_000;
// The sections of an `.exe` file's directory.
const ENTRY_VECTOR: u32 = 0o1775;
const PAGE_MAP: u32 = 0o1776;
const END: u32 = 0o1777;

/// A program's two segments. Either may be empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SavedProgram {
    /// The words from address 0.
    pub low: Vec<Word>,
    /// The words from `origin`.
    pub high: Vec<Word>,
    /// The first address of the high segment.
    pub origin: Address,
}

fn put(segment: &mut Vec<Word>, at: usize, words: &[Word]) {
    segment.resize(segment.len().max(at + words.len()), 0);
    segment[at..at + words.len()].copy_from_slice(words);
}

/// A file's words in the packing that is named, or else in each that it could have, the likeliest first.
fn readings<'a>(bytes: &'a [u8], named: Option<&'a str>) -> impl Iterator<Item = Vec<Word>> + 'a {
    let rows = PACKINGS.iter().filter(move |row| named.is_none_or(|name| name.eq_ignore_ascii_case(row.0)));
    named.is_none().then(|| packing::words_of(bytes)).flatten().into_iter().chain(rows.filter_map(|row| row.1(bytes)))
}

impl SavedProgram {
    /// Reads an `.exe` file. There is no result if the file does not start as one does.
    pub fn from_exe(bytes: &[u8], packing: Option<&str>) -> Option<Result<Self, String>> {
        let has_directory =
            |words: &Vec<Word>| words.first().is_some_and(|&it| left(it) == PAGE_MAP && right(it) % 2 == 1);
        readings(bytes, packing).find(has_directory).map(|words| Self::from_directory(&words))
    }

    fn from_directory(words: &[Word]) -> Result<Self, String> {
        let (mut program, mut at) = (Self::default(), 0);
        loop {
            let section = words.get(at).and_then(|&head| words.get(at..at + right(head) as usize)?.split_first());
            let (&head, body) = section.ok_or_else(|| format!("its directory has no end, at word {at}"))?;
            match (left(head), body) {
                // Pages of the low segment may lie beyond the high one too.
                (END, _) if program.high.is_empty() || program.origin >= JBDA => return Ok(program),
                (END, _) => return Err("its high segment lies over the job data area".to_owned()),
                (PAGE_MAP, _) => body.as_chunks().0.iter().try_for_each(|&entry| program.map_pages(entry, words))?,
                (ENTRY_VECTOR, &[length, address]) if length != JRST.into() => {
                    program.set(JBSA, join(left(program.word(JBSA)), right(address)));
                }
                _ => {}
            }
            at += 1 + body.len();
        }
    }

    /// Takes in a run of pages. Those that are said to be at page 0 of the file are zero.
    fn map_pages(&mut self, [in_file, in_core]: [Word; 2], words: &[Word]) -> Result<(), String> {
        let address = |entry: Word| (entry & ((1 << 27) - 1)) * PAGE as Word;
        let (from, to, length) = (address(in_file), address(in_core), ((in_core >> 27) as usize + 1) * PAGE);
        if to + length as Word > SPACE as Word {
            return Err(format!("its page {:o} lies outside the 256K words of a KA10", to / PAGE as Word));
        }
        let content = match usize::try_from(from).ok().and_then(|from| words.get(from..)) {
            _ if from == 0 => &vec![0; length],
            Some(rest) if rest.len() >= length => &rest[..length],
            _ => return Err(format!("it is cut short, at or after word {from}")),
        };
        let is_high = in_file & SIGN != 0;
        if is_high && self.high.is_empty() {
            self.origin = to as Address;
        }
        let (segment, origin) = if is_high { (&mut self.high, self.origin) } else { (&mut self.low, 0) };
        let at = to.checked_sub(origin.into()).ok_or("the pages of its high segment are out of order")?;
        put(segment, at as usize, content);
        Ok(())
    }

    /// Reads a `.shr` or `.hgh` file, which is the segment word for word.
    pub fn from_high_segment(bytes: &[u8], packing: Option<&str>) -> Result<Self, String> {
        let is_whole = |words: &Vec<Word>| {
            // Most segments give their own length. One that does not is known by its start or first free address.
            let Some(head) = words.first_chunk::<JBHDA>() else { return false };
            let (length, first_free) = (left(head[JBHRN]) as usize, left(head[JBHSA]));
            match length {
                0 => (JBDA..HIGH_ORIGIN).contains(&first_free) && head[JBHGA] & !(0o777 << 18) == 0,
                _ => (length..length + 2 * PAGE).contains(&words.len()),
            }
        };
        let high = readings(bytes, packing).find(is_whole);
        let high = high.ok_or("it is not a whole high segment in any packing that was tried")?;
        let origin = Some((left(high[JBHGA]) & 0o777) * PAGE as Address).filter(|&origin| origin != 0);
        let mut program = Self { origin: origin.unwrap_or(HIGH_ORIGIN), ..Self::default() };
        for (place, word) in [(JBSA, JBHSA), (JB41, JBH41), (JBCOR, JBHCR), (JBVER, JBHVR)] {
            program.set(place, high[word]);
        }
        program.set(JBREN, right(high[JBHRN]).into());
        Self { high, ..program }.checked()
    }

    /// Whether a high segment was saved with a `.low` file.
    pub fn needs_low_segment(&self) -> bool {
        left(self.word(JBCOR)) >= JBDA
    }

    /// Adds a `.sav` or `.low` file: blocks, each behind its negated length and its address less one.
    pub fn with_low_segment(mut self, bytes: &[u8], packing: Option<&str>) -> Result<Self, String> {
        let expand = |words: Vec<Word>| {
            let (mut low, mut rest) = (Vec::new(), &words[..]);
            while let Some(&head) = rest.split_off_first().filter(|&&head| head & SIGN != 0) {
                let at = ((right(head) + 1) & HALF) as usize;
                put(&mut low, at, rest.split_off(..SPACE - left(head) as usize)?);
            }
            let last = *words.get(words.len().checked_sub(rest.len() + 1)?)?;
            (!low.is_empty() && (last == 0 || last >> 27 == (JRST >> 9).into())).then_some((low, right(last)))
        };
        let found = readings(bytes, packing).find_map(expand);
        let (low, start) = found.ok_or("it is not a whole low segment in any packing that was tried")?;
        self.low = low;
        for (place, copy) in [(JB41, JBS41), (JBDDT, JBSDD)] {
            if self.word(place) == 0 {
                self.set(place, self.word(copy));
            }
        }
        if start != 0 {
            self.set(JBSA, join(left(self.word(JBSA)), start));
        }
        self.checked()
    }

    fn checked(self) -> Result<Self, String> {
        if self.low.len().max(self.high_addresses().end as usize) > SPACE {
            Err("it runs past the end of storage".to_owned())
        } else if !self.high.is_empty() && self.low.len().max(JBDA as usize) > self.origin as usize {
            Err("its two segments overlap".to_owned())
        } else {
            Ok(self)
        }
    }

    /// The word at an address, in either segment.
    pub fn word(&self, address: Address) -> Word {
        let in_high = address.checked_sub(self.origin).and_then(|at| self.high.get(at as usize));
        in_high.or(self.low.get(address as usize)).copied().unwrap_or(0)
    }

    fn set(&mut self, address: Address, word: Word) {
        put(&mut self.low, address as usize, &[word]);
    }

    /// The start address, which is zero if there is none.
    pub fn start(&self) -> Address {
        right(self.word(JBSA))
    }

    /// Whether the job data area is as the monitor's SAVE command leaves it.
    pub fn has_job_data(&self) -> bool {
        left(self.word(JBSA)) != 0 && self.word(JBCOR) != 0
    }

    /// Whether the job data area tells of a high segment.
    pub fn needs_high_segment(&self) -> bool {
        self.word(JBHRL) != 0
    }

    /// The pages of the high segment.
    pub(super) fn high_addresses(&self) -> Range<Address> {
        self.origin..self.origin + self.high.len().next_multiple_of(PAGE) as Address
    }

    /// What `.JBHRL` says of the high segment.
    pub(super) fn high_limits(&self) -> Word {
        let Some(&stated) = self.high.get(JBHRN) else { return 0 };
        let room = self.high_addresses();
        let length = Some(left(stated)).filter(|length| (1..=room.len() as u32).contains(length));
        // The origin is worked out again from this word, so the length must reach the last page.
        join(length.filter(|it| it + PAGE as u32 > room.len() as u32).unwrap_or(room.len() as u32), room.end - 1)
    }

    /// Fills in the job data area, and the accumulators that tell a program where it came from.
    pub fn prepare(&mut self, device: &str, name: &str) {
        const SGNAM: Address = 0;
        const SGDEV: Address = 0o11;
        let first_free = left(self.word(JBSA));
        let needed = right(self.word(JBCOR)).max(first_free).max(self.low.len().saturating_sub(1) as Address);
        let limit = if self.high.is_empty() { HALF } else { self.origin - 1 };
        self.set(JBREL, (needed | WITHIN_BLOCK).min(limit).into());
        self.set(JBHRL, self.high_limits());
        self.set(JBFF, if first_free == 0 { self.low.len() as Word } else { first_free.into() });
        for (place, text) in [(SGNAM, name), (SGDEV, device)] {
            self.set(place, sixbit::pack(text.as_bytes()).first().copied().unwrap_or(0));
        }
    }

    /// The addresses of the loader's symbol tables, which have two words for each symbol.
    pub fn symbol_tables(&self) -> impl Iterator<Item = Range<Address>> {
        let (low, high) = (self.word(JBSYM), self.high.get(JBHSM).copied().unwrap_or(0));
        let pointers = [low, if high == low { 0 } else { high }].into_iter().filter(|pointer| pointer & SIGN != 0);
        pointers.map(|pointer| right(pointer)..right(pointer) + HALF + 1 - left(pointer))
    }
}
