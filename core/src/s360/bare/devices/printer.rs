//! The 1403 printer, with an ordinary carriage tape.

use super::{Mechanism, Port, Response};
use crate::codes::ebcdic;
use crate::s360::bare::status::UNIT_EXCEPTION;
use crate::{Correction, State, StateError, StateReader};

const PRINT_POSITIONS: usize = 132;
const LINES_A_PAGE: u8 = 66;
/// The line, from 0, at which each channel of the carriage tape is punched. Channel 12 warns of the foot of the page.
const CARRIAGE_TAPE: [u8; 12] = [0, 6, 12, 18, 24, 30, 36, 42, 62, 48, 54, 60];
const OVERFLOW_LINE: u8 = CARRIAGE_TAPE[11];
const CHANNEL_9_LINE: u8 = CARRIAGE_TAPE[8];
/// The bit of the sense byte which says that the paper has been spaced to channel 9.
const CHANNEL_9: u8 = 0x01;
const FORM_FEED: u8 = 0x0C;

/// The three right bits of a command. The others say how the paper moves.
const WRITE: u8 = 1;
const CONTROL: u8 = 3;
/// Commands of the universal character set, which are accepted and change nothing.
const SET_UP_CHARACTERS: [u8; 3] = [0x73, 0x7B, 0xEB];
const LOAD_CHARACTERS: [u8; 2] = [0xF3, 0xFB];

#[derive(Clone, Copy)]
enum Motion {
    Space(u8),
    SkipTo(u8),
}

impl Motion {
    fn of(command: u8) -> Option<Self> {
        match command >> 3 {
            lines @ 0..=3 => Some(Self::Space(lines)),
            skip @ 17..=28 => Some(Self::SkipTo(CARRIAGE_TAPE[usize::from(skip - 17)])),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Printer {
    line: u8,
    /// Whether the line has been printed on. Its end was sent with it, so that output is always whole lines.
    is_used: bool,
}

impl Printer {
    /// A skip to the line that the paper is at does nothing, unless it follows printing or is `part_of_write`.
    fn move_paper(&mut self, motion: Motion, part_of_write: bool, port: &mut Port<'_>) -> u8 {
        let (from, was_used) = (self.line, self.is_used);
        let is_corrected = port.revision.has(Correction::CarriageControl);
        let to = match motion {
            Motion::Space(0) => return 0,
            Motion::Space(lines) => from + lines,
            Motion::SkipTo(line) if line == from && !was_used && !(part_of_write && is_corrected) => return 0,
            Motion::SkipTo(line) => line,
        };
        (self.line, self.is_used) = (to % LINES_A_PAGE, false);
        port.print(match to.checked_sub(from + 1) {
            Some(skipped) => vec![b'\n'; usize::from(skipped) + usize::from(!was_used)],
            None => [vec![FORM_FEED], vec![b'\n'; to.into()]].concat(),
        });
        let spaces_to = |line| matches!(motion, Motion::Space(_)) && (from + 1..=to).contains(&line);
        let overflow = if spaces_to(OVERFLOW_LINE) { UNIT_EXCEPTION } else { 0 };
        overflow | if is_corrected && spaces_to(CHANNEL_9_LINE) { port.unit_check(CHANNEL_9) } else { 0 }
    }
}

impl Mechanism for Printer {
    fn start(&mut self, command: u8, port: &mut Port<'_>) -> Response {
        match (command & 7, Motion::of(command)) {
            (WRITE, Some(_)) => Response::Accepts,
            (CONTROL, Some(motion)) => Response::Moving(self.move_paper(motion, false, port)),
            _ if SET_UP_CHARACTERS.contains(&command) || LOAD_CHARACTERS.contains(&command) => Response::Done(0),
            _ => port.reject(),
        }
    }

    fn longest_record(&self) -> usize {
        PRINT_POSITIONS
    }

    fn finish(&mut self, command: u8, record: &[u8], port: &mut Port<'_>) -> u8 {
        let line = ebcdic::printed_line(record);
        if line != b"\n" {
            port.print(line);
            self.is_used = true;
        }
        Motion::of(command).map_or(0, |motion| self.move_paper(motion, true, port))
    }

    fn save(&self, state: &mut State) {
        state.put(self.line);
        state.put(self.is_used);
    }

    fn restore(&mut self, reader: &mut StateReader<'_>) -> Result<(), StateError> {
        *self = Self { line: reader.at_most((LINES_A_PAGE - 1).into())?, is_used: reader.flag()? };
        Ok(())
    }
}
