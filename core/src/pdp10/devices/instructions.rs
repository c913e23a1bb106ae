//! What the in-out instructions do to each device. A device that is not there gives zeros, and takes no notice.

use super::console::INPUT_DONE;
use super::disks::Disks;
use super::lines::Lines;
use super::scanner::Scanner;
use super::tapes::Tapes;
use super::{Devices, processor, waiting};
use crate::Word;
use crate::pdp10::word::WORD;
use crate::peripherals::Port;

pub const APR: u32 = 0o000;
const PI: u32 = 0o004;
const PTR: u32 = 0o104;
const TTY: u32 = 0o120;
const DISKS: u32 = 0o250;
const TAPE_CONTROL: u32 = 0o340;
const TAPE_STATUS: u32 = 0o344;
const CALENDAR: u32 = 0o500;
const SCANNER: u32 = 0o600;

/// The bit of `CONO APR,` that clears every other device.
const IN_OUT_RESET: u32 = 0o200_000;
/// The bit of a CONO to the tape's status that ends a record.
const STOP_TAPE: u32 = 1;

impl Devices {
    fn scanner(&mut self) -> Option<&mut Scanner> {
        self.lines.as_mut()?.scanner.as_mut()
    }

    /// CONI, CONSZ and CONSO, with the bits that they look at.
    pub fn conditions_in(&mut self, device: u32, flags: u32, mask: u32) -> u32 {
        let (conditions, tested) = match device {
            APR => (self.processor.conditions(flags), if mask & processor::CLOCK == 0 { 0 } else { waiting::CLOCK }),
            PI => (self.interrupts.conditions(), 0),
            PTR => (self.reader.conditions(), waiting::READER),
            TTY => (self.console.conditions, if mask & INPUT_DONE == 0 { 0 } else { waiting::KEYBOARD }),
            DISKS => (self.disks.as_ref().map_or(0, Disks::conditions), 0),
            TAPE_CONTROL => (self.tapes.as_ref().map_or(0, |tapes| tapes.command), 0),
            TAPE_STATUS => (self.tapes.as_ref().map_or(0, Tapes::status), 0),
            SCANNER => (self.scanner().map_or(0, |scanner| scanner.conditions()), 0),
            _ => (0, 0),
        };
        self.note_test(tested);
        conditions & mask
    }

    /// CONO.
    pub fn conditions_out(&mut self, device: u32, bits: u32, flags: &mut u32) {
        match (device, &mut self.disks, &mut self.tapes, &mut self.lines) {
            (APR, ..) => self.processor.control(bits, flags),
            (PI, ..) => self.interrupts.control(bits, self.pager.is_some()),
            (PTR, ..) => self.reader.control(bits, self.time),
            (TTY, ..) => self.console.control(bits),
            (DISKS, Some(disks), ..) => disks.control(bits),
            (TAPE_CONTROL, _, Some(tapes), _) => tapes.control(bits, self.time),
            (TAPE_STATUS, _, Some(tapes), _) if bits & STOP_TAPE != 0 => tapes.stop(self.time),
            (SCANNER, .., Some(Lines { scanner: Some(scanner), .. })) => scanner.control(bits),
            _ => return,
        }
        if device == APR && bits & IN_OUT_RESET != 0 {
            self.console.reset();
            self.reader.reset();
            self.disks.iter_mut().for_each(Disks::reset);
            self.tapes.iter_mut().for_each(|tapes| tapes.control(0, 0));
            self.scanner().into_iter().for_each(|scanner| *scanner = Scanner::new());
        }
        self.note_activity();
    }

    /// The terminal line that a device's DATAI and DATAO reach.
    fn line_of(&self, device: u32) -> Option<(&Lines, usize)> {
        let lines = self.lines.as_ref()?;
        match device {
            TTY => Some((lines, 0)),
            SCANNER => Some((lines, lines.selected()?)),
            _ => None,
        }
    }

    /// Where a DATAI would take its word from, if that can be followed.
    pub fn source(&self, device: u32) -> Option<Port<'static>> {
        self.line_of(device).map(|(lines, line)| lines.key(line))
    }

    /// Where a DATAO would put this word, if that can be followed.
    pub fn destination(&self, device: u32, word: Word) -> Option<Port<'static>> {
        Lines::shown(word).and(self.line_of(device)).map(|(lines, line)| lines.terminals.screen(line))
    }

    pub fn data_in(&mut self, device: u32) -> Word {
        let word = match (device, &mut self.tapes, &mut self.lines) {
            (APR, ..) => return self.switches,
            (DISKS, ..) if self.disks.is_some() => {
                self.note_test(0);
                return self.disks.as_ref().map_or(0, |disks| disks.data_in(self.time));
            }
            (CALENDAR, _, Some(lines)) => return lines.calendar(),
            (PTR, ..) => self.reader.data_in(self.time),
            (TTY, ..) => self.console.data_in(),
            (TAPE_CONTROL, Some(tapes), _) => tapes.data_in(self.time),
            (SCANNER, _, Some(Lines { scanner: Some(scanner), .. })) => scanner.data_in().into(),
            _ => return 0,
        };
        self.note_activity();
        word
    }

    pub fn data_out(&mut self, device: u32, word: Word) {
        let line = self.line_of(device).map(|(_, line)| line);
        match (device, &mut self.disks, &mut self.tapes, &mut self.lines) {
            (APR, ..) => return self.processor.segments = word & WORD,
            (PI, ..) => return self.lights = word & WORD,
            (TTY, .., lines) => {
                if self.console.data_out(word, self.time) {
                    match lines {
                        Some(lines) => lines.print(0, word, &mut self.output),
                        None => self.console.print(word),
                    }
                }
                self.last_typing = self.time;
            }
            (DISKS, Some(disks), ..) => disks.data_out(word, self.pager.is_some(), self.time),
            (TAPE_CONTROL, _, Some(tapes), _) => tapes.data_out(word, self.time),
            (SCANNER, .., Some(lines)) => {
                line.into_iter().for_each(|line| lines.print(line, word, &mut self.output));
                lines.scanner.iter_mut().for_each(|scanner| scanner.start_output(self.time));
            }
            _ => return,
        }
        self.note_activity();
    }
}
