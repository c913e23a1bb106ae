//! A channel's indicators, and the traps that they cause.

use crate::{State, StateError, StateReader, Word};

/// The reasons that a trap leaves in the decrement of its cell.
pub(super) const COMMAND_TRAP: Word = 1;
const TAPE_CHECK_TRAP: Word = 2;
const END_OF_FILE_TRAP: Word = 4;

/// Which of a channel's traps ENB has enabled.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Enabled {
    /// Those for the end of a command and for the end of a file.
    pub commands: bool,
    pub checks: bool,
}

impl Enabled {
    /// Bit 35 of ENB's operand is for channel A's commands and bit 17 for its tape checks. The bits to their left are
    /// for the other channels.
    pub fn by(word: Word, channel: usize) -> Self {
        Self { commands: word >> channel & 1 != 0, checks: word >> (18 + channel) & 1 != 0 }
    }
}

/// Each stays on until it is tested or has caused a trap.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Indicators {
    pub end_of_file: bool,
    pub tape_check: bool,
    pub beginning_of_tape: bool,
    pub end_of_tape: bool,
    /// A command has ended with no LCH to follow it. No instruction tests this.
    pub command_ended: bool,
}

impl Indicators {
    /// The decrement of the trap that they ask for, or zero.
    pub fn trap_reasons(&self, Enabled { commands, checks }: Enabled) -> Word {
        Word::from(commands && self.command_ended) * COMMAND_TRAP
            + Word::from(checks && self.tape_check) * TAPE_CHECK_TRAP
            + Word::from(commands && self.end_of_file) * END_OF_FILE_TRAP
    }

    /// Turns off those that have caused a trap.
    pub fn acknowledge(&mut self, reasons: Word) {
        self.command_ended &= reasons & COMMAND_TRAP == 0;
        self.tape_check &= reasons & TAPE_CHECK_TRAP == 0;
        self.end_of_file &= reasons & END_OF_FILE_TRAP == 0;
    }

    fn all(&mut self) -> [&mut bool; 5] {
        let Self { end_of_file, tape_check, beginning_of_tape, end_of_tape, command_ended } = self;
        [end_of_file, tape_check, beginning_of_tape, end_of_tape, command_ended]
    }

    pub fn save(mut self, state: &mut State) {
        self.all().into_iter().for_each(|indicator| state.put(*indicator));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut indicators = Self::default();
        indicators.all().into_iter().try_for_each(|indicator| reader.flag().map(|on| *indicator = on))?;
        Ok(indicators)
    }
}
