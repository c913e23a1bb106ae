//! The paper-tape reader. A tape has one byte for each line of holes.

use super::{CHANNEL, NEVER, TRANSFER_STEPS};
use crate::pdp10::word::{HALF, WORD, left, right};
use crate::{Address, Blob, Device, State, StateError, StateReader, Storage, Word};

pub const UNIT: &str = "ptr";

const TAPE_PRESENT: u32 = 0o400;
const BINARY: u32 = 0o040;
const BUSY: u32 = 0o020;
const DONE: u32 = 0o010;
/// Binary mode reads only the lines in which the eighth hole is punched.
const EIGHTH_HOLE: u8 = 0o200;

#[derive(Clone, Debug)]
pub struct Reader {
    conditions: u32,
    /// When the word being read is ready.
    pub due: u64,
    buffer: Word,
    tape: Blob,
    position: usize,
}

impl Reader {
    pub fn new(tape: Blob) -> Self {
        Self { conditions: 0, due: NEVER, buffer: 0, tape, position: 0 }
    }

    pub fn reset(&mut self) {
        (self.conditions, self.due) = (0, NEVER);
    }

    /// Changes the tape. A read that found none goes on with the new one.
    pub fn mount(&mut self, tape: Blob, now: u64) {
        (self.tape, self.position) = (tape, 0);
        self.control(self.conditions, now);
    }

    pub fn conditions(&self) -> u32 {
        self.conditions | if self.position < self.tape.len() { TAPE_PRESENT } else { 0 }
    }

    pub fn control(&mut self, bits: u32, now: u64) {
        self.conditions = bits & (BINARY | BUSY | DONE | CHANNEL);
        self.due = if bits & BUSY == 0 { NEVER } else { now + TRANSFER_STEPS };
    }

    /// The channel on which it asks for an interrupt, or 0.
    pub fn interrupt_request(&self) -> u32 {
        if self.conditions & DONE == 0 { 0 } else { self.conditions & CHANNEL }
    }

    pub fn data_in(&mut self, now: u64) -> Word {
        self.control(self.conditions & !DONE | BUSY, now);
        self.buffer
    }

    /// Ends a read. If the tape runs out first, the reader stays busy.
    pub fn finish_read(&mut self) {
        self.due = NEVER;
        let word = if self.conditions & BINARY == 0 { self.next_line().map(Word::from) } else { self.next_word() };
        if let Some(word) = word {
            self.buffer = word;
            self.conditions = self.conditions & !BUSY | DONE;
        }
    }

    /// Why a read cannot end, if it cannot.
    pub fn read_error(&self) -> Option<String> {
        (self.conditions & BUSY != 0 && self.due == NEVER).then(|| self.lack_of_tape())
    }

    fn lack_of_tape(&self) -> String {
        if self.tape.is_empty() {
            format!("there is no paper tape in {UNIT}, or it is empty: give one with --attach {UNIT}=FILE")
        } else {
            format!("the paper tape in {UNIT} has run out")
        }
    }

    fn next_line(&mut self) -> Option<u8> {
        let line = *self.tape.get(self.position)?;
        self.position += 1;
        Some(line)
    }

    fn next_word(&mut self) -> Option<Word> {
        (0..6).try_fold(0, |word, _| {
            let line = std::iter::from_fn(|| self.next_line()).find(|line| line & EIGHTH_HOLE != 0)?;
            Some(word << 6 | Word::from(line & 0o77))
        })
    }

    /// The READ IN key: reads a block pointer and its block, and returns the address of the last word, which is
    /// the first instruction. Nothing changes if the block is not whole.
    pub fn read_in(&mut self, storage: &mut Storage, now: u64) -> Result<Address, String> {
        let mut reader = self.clone();
        let pointer = reader.next_word().ok_or_else(|| self.lack_of_tape())?;
        let block: Option<Vec<Word>> = (left(pointer)..=HALF).map(|_| reader.next_word()).collect();
        let block = block.ok_or_else(|| format!("the paper tape in {UNIT} ends inside its read-in block"))?;
        let first = (right(pointer) + 1) & HALF;
        storage.load(first, &block).ok_or_else(|| format!("the read-in block on {UNIT} does not fit in storage"))?;
        reader.control(BINARY | BUSY, now);
        *self = reader;
        Ok(first + block.len() as Address - 1)
    }

    pub fn describe(&self) -> Device {
        let status = match self.conditions() {
            _ if self.tape.is_empty() => "no tape",
            conditions if conditions & TAPE_PRESENT == 0 => "tape run out",
            conditions if conditions & BUSY != 0 => "reading",
            _ => "ready",
        };
        Device {
            unit: UNIT.to_owned(),
            model: "paper-tape reader".to_owned(),
            position: (!self.tape.is_empty()).then_some((self.position, self.tape.len())),
            status: status.to_owned(),
        }
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.conditions);
        state.put(self.due);
        state.put(self.buffer);
        state.put_blob(&self.tape);
        state.put_size(self.position);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let (conditions, due, buffer) = (reader.at_most(0o77)?, reader.get()?, reader.at_most(WORD)?);
        let tape = reader.blob()?;
        Ok(Self { conditions, due, buffer, position: reader.at_most(tape.len() as u64)?, tape })
    }
}
