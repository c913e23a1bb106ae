//! The TK10, MIT's scanner for sixteen terminal lines. The program selects a line, and then treats it as a teletype.

use super::{CHANNEL, NEVER, TRANSFER_STEPS};
use crate::peripherals::Key;
use crate::{State, StateError, StateReader};

pub const UNIT: &str = "tk";
pub const LINES: [&str; 16] = [
    "tk0", "tk1", "tk2", "tk3", "tk4", "tk5", "tk6", "tk7", "tk8", "tk9", "tk10", "tk11", "tk12", "tk13", "tk14",
    "tk15",
];

// The bits of CONO, beside the line's number in 170000.
const SELECT: u32 = 0o400_000;
const CLEAR_OUTPUT_DONE: u32 = 0o20;
const SET_OUTPUT_DONE: u32 = 0o10;

// The bits of CONI, beside the number in 7400 of the line that wants attention. The last two are the selected line's.
const SCANNING: u32 = 0o400_000;
const INTERRUPTING: u32 = 0o200_000;
const INPUT_DONE: u32 = 0o40;
const OUTPUT_DONE: u32 = 0o20;

/// Its sets of lines have line 0 in the lowest bit.
#[derive(Clone, Debug)]
pub struct Scanner {
    channel: u32,
    pub selected: usize,
    input_done: u16,
    output_done: u16,
    printing: u16,
    /// When those that are printing finish.
    pub due: u64,
    /// The last key of each line.
    keys: [Key; 16],
}

impl Scanner {
    pub fn new() -> Self {
        let keys = [Key { byte: 0, number: 0 }; 16];
        Self { channel: 0, selected: 0, input_done: 0, output_done: 0, printing: 0, due: NEVER, keys }
    }

    pub fn conditions(&self) -> u32 {
        let shown = |lines: u16, bit: u32| if lines >> self.selected & 1 == 0 { 0 } else { bit };
        let scanner = match self.input_done | self.output_done {
            0 => SCANNING,
            lines => INTERRUPTING | lines.trailing_zeros() << 8,
        };
        scanner | shown(self.input_done, INPUT_DONE) | shown(self.output_done, OUTPUT_DONE) | self.channel
    }

    /// The channel on which it asks for an interrupt, or 0.
    pub fn interrupt_request(&self) -> u32 {
        if self.input_done | self.output_done == 0 { 0 } else { self.channel }
    }

    pub fn control(&mut self, bits: u32) {
        self.channel = bits & CHANNEL;
        if bits & SELECT != 0 {
            self.selected = bits as usize >> 12 & 0o17;
        }
        self.output_done &= !(u16::from(bits & CLEAR_OUTPUT_DONE != 0) << self.selected);
        self.output_done |= u16::from(bits & SET_OUTPUT_DONE != 0) << self.selected;
    }

    /// The selected line's last key.
    pub fn key(&self) -> Key {
        self.keys[self.selected]
    }

    pub fn data_in(&mut self) -> u8 {
        self.input_done &= !(1 << self.selected);
        self.key().byte
    }

    /// Starts to print a character on the selected line.
    pub fn start_output(&mut self, now: u64) {
        self.output_done &= !(1 << self.selected);
        self.printing |= 1 << self.selected;
        self.due = self.due.min(now + TRANSFER_STEPS);
    }

    pub fn finish_output(&mut self) {
        self.output_done |= std::mem::take(&mut self.printing);
        self.due = NEVER;
    }

    /// Whether a line's last key has been read.
    pub fn has_room(&self, line: usize) -> bool {
        self.input_done >> line & 1 == 0
    }

    pub fn strike_key(&mut self, line: usize, key: Key) {
        (self.keys[line], self.input_done) = (key, self.input_done | 1 << line);
    }

    pub fn save(&self, state: &mut State) {
        [self.input_done, self.output_done, self.printing].into_iter().for_each(|lines| state.put(lines));
        [self.channel.into(), self.selected as u64, self.due].into_iter().for_each(|field| state.put(field));
        self.keys.iter().flat_map(|key| [key.byte.into(), key.number]).for_each(|field| state.put(field));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut scanner = Self::new();
        (scanner.input_done, scanner.output_done, scanner.printing) = (reader.get()?, reader.get()?, reader.get()?);
        (scanner.channel, scanner.selected, scanner.due) = (reader.at_most(7)?, reader.at_most(15)?, reader.get()?);
        for key in &mut scanner.keys {
            *key = Key { byte: reader.get()?, number: reader.get()? };
        }
        Ok(scanner)
    }
}
