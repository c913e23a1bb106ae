//! The job's two segments: CORE, REMAP, GETSEG and RUN.

use std::ops::Range;

use super::disk::{NO_SUCH_DEVICE, NOT_FOUND, area_named, file_name};
use super::state::Core;
use super::{Attempt, Job, User, answer, load, sixbit_name, sixbit_word, store, succeed};
use crate::monitor::Refusal;
use crate::pdp10::bus::Bus;
use crate::pdp10::saved::job_data::{JBFF, JBHRL, JBREL};
use crate::pdp10::saved::{HIGH_ORIGIN, PAGE, SavedProgram, WITHIN_BLOCK};
use crate::pdp10::word::{HALF, join, left, right};
use crate::{Address, Word};

const NOT_SAVED_FILE: u32 = 7;
const NOT_ENOUGH_CORE: u32 = 0o10;
const SEGMENTS_OVERLAP: u32 = 0o31;
const HALT: u32 = 0o254_200;
const WITHIN_PAGE: Address = PAGE as Address - 1;

fn storage_size(user: User<'_, '_>) -> Address {
    user.bus.marks.len() as Address
}

/// Clears words that the job gives up, so that they are zero when it gets them again.
fn clear(user: User<'_, '_>, addresses: Range<Address>) -> Result<(), Refusal> {
    user.bus.observer().separate();
    let used: Vec<_> = addresses.filter(|&address| user.bus.fetch(address).is_ok_and(|word| word != 0)).collect();
    used.into_iter().try_for_each(|address| store(user, address, 0))
}

fn fill(user: User<'_, '_>, start: Address, words: &[Word]) -> Result<(), Refusal> {
    (start..).zip(words).filter(|(_, word)| **word != 0).try_for_each(|(address, &word)| answer(user, address, word))
}

impl Core {
    /// What the loader has said in the job data area.
    pub fn as_loaded(user: User<'_, '_>) -> Self {
        let size = storage_size(user);
        let [low, high] = [JBREL, JBHRL].map(|place| if place < size { user.bus.fetch(place).unwrap_or(0) } else { 0 });
        let end = if right(high) == 0 { 0 } else { (right(high) + 1).min(size) };
        let start = end.saturating_sub(left(high)) & !WITHIN_PAGE;
        Self { low_end: (right(low) + 1).min(size), high: start..end, is_writable: false }
    }
}

impl Job {
    pub(super) fn core(&mut self) -> &mut Core {
        self.tops10.core.get_or_insert_default()
    }

    fn set_low_end(&mut self, user: User<'_, '_>, end: Address) -> Result<(), Refusal> {
        clear(user, end..std::mem::replace(&mut self.core().low_end, end))?;
        answer(user, JBREL, (end - 1).into())
    }

    fn remove_high_segment(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        clear(user, std::mem::take(&mut self.core().high))?;
        store(user, JBHRL, 0)
    }

    /// Extends the low segment over buffers that have just been made.
    pub(super) fn cover_buffers(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let first_free = right(load(user, JBFF)?);
        if first_free <= self.core().low_end || first_free > storage_size(user) {
            return Ok(());
        }
        self.set_low_end(user, ((first_free - 1) | WITHIN_BLOCK) + 1)
    }

    /// CORE, whose argument has the last address of each segment, or zero for no change. An address that is too
    /// low for the high segment removes it.
    pub(super) fn request_core(&mut self, user: User<'_, '_>, at: Address) -> Result<(), Refusal> {
        let (argument, size, old) = (load(user, at)?, storage_size(user), self.core().clone());
        let low_end = if right(argument) == 0 { old.low_end } else { (right(argument) | WITHIN_BLOCK) + 1 };
        let origin = if old.high.is_empty() { HIGH_ORIGIN.max(low_end) } else { old.high.start };
        let high = match left(argument) {
            0 => old.high.clone(),
            last if last < origin => 0..0,
            last => origin..(last | WITHIN_BLOCK) + 1,
        };
        if argument != 0 && low_end.max(high.end) <= size && (high.is_empty() || low_end <= high.start) {
            if high.is_empty() && !old.high.is_empty() {
                self.remove_high_segment(user)?;
            } else if !high.is_empty() && high != old.high {
                clear(user, high.end..old.high.end)?;
                answer(user, JBHRL, join(high.len() as u32, high.end - 1))?;
                self.core().high = high;
            }
            if right(argument) != 0 {
                self.set_low_end(user, low_end)?;
            }
            user.skip_if(true);
        }
        answer(user, at, (size / 1024).into())
    }

    /// REMAP: the words above an address become the high segment, at the origin in the argument's left half.
    pub(super) fn remap(&mut self, user: User<'_, '_>, at: Address) -> Result<(), Refusal> {
        let (argument, old_end) = (load(user, at)?, self.core().low_end);
        let low_end = (right(argument) | WITHIN_PAGE) + 1;
        let origin = if left(argument) == 0 { HIGH_ORIGIN.max(low_end) } else { left(argument) & !WITHIN_PAGE };
        if low_end > old_end || origin < low_end || origin + old_end - low_end > storage_size(user) {
            return Ok(());
        }
        let words: Vec<_> = (low_end..old_end).map(|address| user.bus.fetch(address).unwrap_or(0)).collect();
        self.remove_high_segment(user)?;
        self.set_low_end(user, low_end)?;
        if !words.is_empty() {
            let high = origin..origin + words.len() as Address;
            self.place_high_segment(user, high.clone(), &words, join(high.len() as u32, high.end - 1))?;
        }
        user.skip_if(true);
        Ok(())
    }

    fn place_high_segment(
        &mut self,
        user: User<'_, '_>,
        addresses: Range<Address>,
        words: &[Word],
        limits: Word,
    ) -> Result<(), Refusal> {
        clear(user, addresses.clone())?;
        fill(user, addresses.start, words)?;
        (self.core().high, self.core().is_writable) = (addresses, false);
        answer(user, JBHRL, limits)
    }

    /// Reads the program that the block of RUN or GETSEG names: a device, a name, an extension, zero and an area.
    fn read_program(&mut self, block: [Word; 5], with_low: bool) -> Attempt<Result<SavedProgram, u32>> {
        let [device, stem, extension, _, area] = block;
        let unit = self.unit_to_open(device)?.and_then(|unit| self.disk_of(&unit, area));
        let Some(unit) = unit else { return Ok(Err(NO_SUCH_DEVICE)) };
        let name = |extension: &str| file_name(stem, left(sixbit_word(extension)));
        let mut program = None;
        for extension in ["EXE", "SHR", "HGH"] {
            let Some(bytes) = self.find(&unit, &name(extension))?.1 else { continue };
            if extension == "EXE" {
                return Ok(SavedProgram::from_exe(&bytes, None).and_then(Result::ok).ok_or(NOT_SAVED_FILE));
            }
            let Ok(high) = SavedProgram::from_high_segment(&bytes, None) else { return Ok(Err(NOT_SAVED_FILE)) };
            if !with_low || !high.needs_low_segment() {
                return Ok(Ok(high));
            }
            program = Some(high);
            break;
        }
        let low = match sixbit_name(join(left(extension), 0)) {
            _ if !with_low => return Ok(Err(NOT_FOUND)),
            _ if program.is_some() => name("LOW"),
            given => name(if given.is_empty() { "SAV" } else { &given }),
        };
        let Some(bytes) = self.find(&unit, &low)?.1 else { return Ok(Err(NOT_FOUND)) };
        Ok(program.unwrap_or_default().with_low_segment(&bytes, None).map_err(|_| NOT_SAVED_FILE))
    }

    /// RUN, whose argument has an offset from the start address in its left half, and GETSEG.
    pub(super) fn get_program(&mut self, user: User<'_, '_>, at: Address, is_run: bool) -> Attempt<()> {
        let (argument, mut block) = (load(user, at)?, [0; 5]);
        for (address, word) in (right(argument)..).zip(&mut block) {
            *word = load(user, address)?;
        }
        block[4] = area_named(user, block[4])?;
        let (size, low_end) = (storage_size(user), self.core().low_end);
        let program = self.read_program(block, is_run)?.and_then(|program| match program.high_addresses() {
            high if high.end.max(program.low.len() as Address) > size => Err(NOT_ENOUGH_CORE),
            high if !is_run && high.is_empty() => Err(NOT_SAVED_FILE),
            high if !is_run && high.start < low_end => Err(SEGMENTS_OVERLAP),
            _ if is_run && program.start() == 0 => Err(NOT_SAVED_FILE),
            _ => Ok(program),
        });
        let (device, name) = (sixbit_name(block[0]), sixbit_name(block[1]));
        let mut program = match program {
            Ok(program) => program,
            // A HALT in the error return asks the monitor to explain.
            Err(code) if left(load(user, user.pc)?) == HALT => {
                let call = if is_run { "RUN" } else { "GETSEG" };
                let cause = match code {
                    NOT_FOUND | NO_SUCH_DEVICE => &format!(
                        "there is no such program: give its folder with --attach {}=FOLDER",
                        device.to_ascii_lowercase()
                    ),
                    NOT_SAVED_FILE => "it is not a saved program of that kind",
                    _ => "it does not fit in storage",
                };
                return Err(Refusal::Fault(format!("{call} cannot load {device}:{name}, since {cause}")).into());
            }
            Err(code) => return Ok(answer(user, at, code.into())?),
        };
        self.remove_high_segment(user)?;
        if is_run {
            self.reset(user)?;
            program.prepare(&device, &name);
            clear(user, 0..size)?;
            fill(user, 0, &program.low)?;
            self.set_low_end(user, (right(program.word(JBREL)) + 1).min(size))?;
            (self.tops10.name, user.pc) = (block[1], (program.start() + left(argument)) & HALF);
        } else {
            user.skip_if(true);
        }
        Ok(self.place_high_segment(user, program.high_addresses(), &program.high, program.high_limits())?)
    }

    /// SETUWP, which returns the setting that it replaces.
    pub(super) fn set_write_protection(&mut self, user: User<'_, '_>, at: Address) -> Result<(), Refusal> {
        let is_writable = load(user, at)? & 1 == 0;
        succeed(user, at, Word::from(!std::mem::replace(&mut self.core().is_writable, is_writable)))
    }
}
