//! What the operator does with the tape drives, and sees of them.

use super::{CORE_DUMP, READ, REWIND, TEXT_CODE, Tapes, UNITS, WRITE};
use crate::media::{Block, Tape};
use crate::pdp10::devices::NEVER;
use crate::pdp10::word::{HALF, from_frames, left, right};
use crate::{Address, Blob, Device, Storage};

/// Odd parity, at 800 frames to the inch.
const USUAL_RECORDING: u32 = 0o40_200;

impl Tapes {
    pub fn install(&mut self, number: usize) {
        self.installed |= 1 << number;
    }

    pub fn has(&self, number: usize) -> bool {
        self.installed >> number & 1 != 0
    }

    pub fn mount(&mut self, number: usize, image: &Blob, format: Option<&str>, writable: bool) -> Result<(), String> {
        if number == self.selected() && self.due != NEVER {
            return Err(format!("unit {} is in motion", UNITS[number]));
        }
        self.tapes[number] = Some(Tape::from_image(image, format, writable, TEXT_CODE)?);
        Ok(())
    }

    /// The READ IN key: rewinds, reads a block pointer and its block, and returns the address of the last word, which is
    /// the first instruction. The rest of the record is left for the program. Nothing changes if the block is not whole.
    pub fn read_in(&mut self, number: usize, storage: &mut Storage, now: u64) -> Result<Address, String> {
        let unit = UNITS[number];
        let mut tape = self.tapes[number].clone().ok_or_else(|| format!("there is no tape on {unit}"))?;
        tape.rewind();
        let Some(Block::Record(record)) = tape.read() else {
            return Err(format!("the tape on {unit} does not start with a record"));
        };
        let mut words = record.chunks_exact(5).map(from_frames);
        let pointer = words.next().unwrap_or(0);
        let addresses = (1..=HALF + 1 - left(pointer)).map(|offset| (right(pointer) + offset) & HALF);
        if words.len() < addresses.clone().count() {
            return Err(format!("the first record on {unit} does not hold a whole read-in block"));
        }
        if addresses.clone().any(|address| address >= storage.size()) {
            return Err(format!("the read-in block on {unit} does not fit in storage"));
        }
        let (mut last, mut position) = (0, 5);
        for (address, word) in addresses.zip(words) {
            storage.set_word(address, word);
            (last, position) = (address, position + 5);
        }
        self.control((number as u32) << 15 | USUAL_RECORDING | CORE_DUMP | READ << 9, now);
        (self.tapes[number], self.has_begun, self.record, self.position) = (Some(tape), true, record, position);
        Ok(last)
    }

    pub fn describe(&self) -> impl Iterator<Item = Device> {
        (0..UNITS.len()).filter(|&number| self.has(number)).map(|number| {
            let tape = self.tapes[number].as_ref();
            let function = (number == self.selected() && self.due != NEVER).then(|| self.function().0);
            let status = match (tape, function) {
                (None, _) => "not mounted",
                (_, Some(REWIND)) => "rewinding",
                (_, Some(READ)) => "reading",
                (_, Some(WRITE)) => "writing",
                (_, Some(_)) => "moving",
                (Some(tape), None) if tape.is_writable() => "ready",
                _ => "ready, protected",
            };
            let (unit, model) = (UNITS[number].to_owned(), "TU20 tape".to_owned());
            Device { unit, model, position: tape.map(Tape::position), status: status.to_owned() }
        })
    }
}
