//! Terminals that are read and written a character at a time: the console, and the lines of the TK10 after it.

use super::console::{Console, INPUT_DONE};
use super::scanner::{self, Scanner};
use crate::peripherals::{Port, Terminals};
use crate::{Output, State, StateError, StateReader, Word};

pub const CONSOLE: &str = "tty";
/// While the processor is busy, each line gets a key at one tick of this many: ten a second, as on a teletype.
const TICKS_A_KEY: u8 = 6;
const RUBOUT: u8 = 0o177;

#[derive(Clone, Debug)]
pub struct Lines {
    pub terminals: Terminals,
    pub scanner: Option<Scanner>,
    /// Whether the machine has the calendar clock, whose time comes with the terminals' input.
    pub has_calendar: bool,
    /// The number of the key in the console's buffer.
    console_key: u64,
    /// Ticks since the processor was last idle or keys were last struck, and the steps that the present one has skipped.
    busy_ticks: u8,
    skipped: u64,
}

fn name_of(line: usize) -> &'static str {
    line.checked_sub(1).map_or(CONSOLE, |line| scanner::LINES[line])
}

impl Lines {
    pub fn new() -> Self {
        let terminals = Terminals::new(1 + scanner::LINES.len());
        Self { terminals, scanner: None, has_calendar: false, console_key: 0, busy_ticks: 0, skipped: 0 }
    }

    pub fn names(&self) -> Vec<String> {
        let count = if self.scanner.is_some() { scanner::LINES.len() } else { 0 };
        (0..=count).map(|line| name_of(line).to_owned()).collect()
    }

    /// The line that the TK10 has selected.
    pub fn selected(&self) -> Option<usize> {
        self.scanner.as_ref().map(|scanner| 1 + scanner.selected)
    }

    /// The key that a DATAI would read from a line.
    pub fn key(&self, line: usize) -> Port<'static> {
        let scanner = self.scanner.as_ref().filter(|_| line != 0);
        Port::Key { line, number: scanner.map_or(self.console_key, |scanner| scanner.key().number) }
    }

    /// What a word puts on a terminal. The eighth bit is parity, and nulls and rubouts only give a carriage time to move.
    pub fn shown(word: Word) -> Option<u8> {
        Some(word as u8 & RUBOUT).filter(|byte| !matches!(*byte, 0 | RUBOUT))
    }

    pub fn print(&mut self, line: usize, word: Word, output: &mut Vec<Output>) {
        self.terminals.print(line, name_of(line), Self::shown(word).as_slice(), output);
    }

    /// Strikes the next key of each line that has room for one, and returns whether any has.
    pub fn strike_keys(&mut self, console: &mut Console) -> bool {
        let mut has_struck = false;
        self.busy_ticks = 0;
        if console.conditions & INPUT_DONE == 0
            && let Some(key) = self.terminals.take_key(0)
        {
            console.receive(key.byte);
            (self.console_key, has_struck) = (key.number, true);
        }
        if let Some(scanner) = &mut self.scanner {
            for line in 0..scanner::LINES.len() {
                if let Some(key) = scanner.has_room(line).then(|| self.terminals.take_key(1 + line)).flatten() {
                    scanner.strike_key(line, key);
                    has_struck = true;
                }
            }
        }
        has_struck
    }

    /// Notes that the processor has been idle for some steps, which are so many microseconds.
    pub fn skip(&mut self, steps: u64, microseconds: u64) {
        self.skipped = self.skipped.saturating_add(steps);
        self.terminals.skip(microseconds);
    }

    /// Notes a tick of the clock, and returns whether a key was struck.
    pub fn tick(&mut self, period: u64, console: &mut Console) -> bool {
        self.terminals.tick(period.saturating_sub(std::mem::take(&mut self.skipped)));
        self.busy_ticks += 1;
        self.busy_ticks >= TICKS_A_KEY && self.strike_keys(console)
    }

    /// The calendar clock, which counts sixtieths of a second in 34 bits. The system keeps the difference from the date.
    pub fn calendar(&self) -> Word {
        if self.has_calendar { self.terminals.time_of_day() / 5 * 3 % (1 << 34) } else { 0 }
    }

    pub fn save(&self, state: &mut State) {
        self.terminals.save(state);
        state.put_option(self.scanner.as_ref(), Scanner::save);
        state.put(self.has_calendar);
        [self.console_key, self.busy_ticks.into(), self.skipped].into_iter().for_each(|field| state.put(field));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            terminals: Terminals::restore(reader)?,
            scanner: reader.option(Scanner::restore)?,
            has_calendar: reader.flag()?,
            console_key: reader.get()?,
            busy_ticks: reader.at_most(TICKS_A_KEY.into())?,
            skipped: reader.get()?,
        })
    }
}
