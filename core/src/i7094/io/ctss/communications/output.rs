//! The messages that the 7094 writes to the 7750.

use super::{Communications, FIRST_LINE, LINES, Line, terminal_name};
use crate::i7094::io::Bus;
use crate::{Address, Output, State, StateError, StateReader};

/// The bits of a message's first character that give its line, and the bit that makes it an order and not text.
const LINE_NUMBER: u16 = 0o777;
const ORDER: u16 = 0o1000;
/// The next character is a time for which the line pauses, while the carriage moves.
const DELAY: u16 = 0o3777;
const HANG_UP: u16 = 0o3770;
const END_OF_OUTPUT: u16 = 0o7777;

const PRINTER_OFF: u8 = 0x12;
const PRINTER_ON: u8 = 0x14;
const ESCAPE: u8 = 0x1B;
const DELETE: u8 = 0x7F;

/// What the next character of a message is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Expected {
    #[default]
    Line,
    Count,
    Text,
    Delay,
    Nothing,
}

const EXPECTED: [Expected; 5] = [Expected::Line, Expected::Count, Expected::Text, Expected::Delay, Expected::Nothing];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Outgoing {
    expected: Expected,
    line: usize,
}

impl Outgoing {
    pub fn save(self, state: &mut State) {
        state.put(self.expected as u8);
        state.put_size(self.line);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let expected = *EXPECTED.get(reader.get::<usize>()?).ok_or(StateError)?;
        Ok(Self { expected, line: reader.at_most(LINES as u64 - 1)? })
    }
}

impl Communications {
    pub(super) fn write_word(
        &mut self,
        message: &mut Outgoing,
        place: Address,
        bus: &mut Bus<'_>,
        output: &mut Vec<Output>,
    ) {
        self.is_on = true;
        for shift in [24, 12, 0] {
            bus.observer.separate();
            bus.observer.field(0o7777 << shift);
            let code = (bus.memory.read(place, bus.observer) >> shift) as u16 & 0o7777;
            let line = &mut self.lines[message.line];
            message.expected = match (message.expected, code) {
                (Expected::Line, _) => match usize::from((code & LINE_NUMBER).wrapping_sub(FIRST_LINE)) {
                    // The only order drops what a line has yet to print, and here that is nothing.
                    number @ ..LINES if code & ORDER != 0 => {
                        self.lines[number].completed = 0;
                        Expected::Nothing
                    }
                    number @ ..LINES => {
                        message.line = number;
                        Expected::Count
                    }
                    _ => Expected::Nothing,
                },
                (Expected::Count, _) => {
                    line.completed = line.completed.saturating_add(code.into());
                    Expected::Text
                }
                (Expected::Nothing, _) | (_, END_OF_OUTPUT) => Expected::Nothing,
                (Expected::Text, DELAY) => Expected::Delay,
                (Expected::Text, HANG_UP) => {
                    *line = Line { is_cut_off: true, completed: line.completed, ..Line::default() };
                    Expected::Text
                }
                (Expected::Text, 1..) => {
                    // The bits are inverted, and a start bit follows them.
                    self.print(message.line, (!code >> 1) as u8 & 0x7F, bus, output);
                    Expected::Text
                }
                (Expected::Text | Expected::Delay, _) => Expected::Text,
            };
        }
    }

    fn print(&mut self, number: usize, byte: u8, bus: &mut Bus<'_>, output: &mut Vec<Output>) {
        let line = &mut self.lines[number];
        match (std::mem::take(&mut line.is_escaped), byte) {
            (false, PRINTER_OFF) | (true, b':') => line.is_silent = true,
            (false, PRINTER_ON) | (true, b';') => line.is_silent = false,
            (false, ESCAPE) => line.is_escaped = true,
            // The other sequences change the colour of the ribbon, or feed half a line.
            (true, _) | (_, 0 | DELETE) => {}
            _ if line.is_silent || line.is_cut_off => {}
            _ => {
                bus.observer.write_port(self.terminals.screen(number));
                let text = if byte == b'\n' { b"\r\n" } else { &[byte][..] };
                self.terminals.print(number, &terminal_name(number), text, output);
            }
        }
    }
}
