//! Sources and destinations of text. A designator is the terminal, a JFN, or a byte pointer, which a call advances.

use super::{END_OF_FILE_REACHED, skip};
use crate::codes::ascii;
use crate::monitor::{Refusal, Served};
use crate::pdp10::WORDS;
use crate::pdp10::bus::Bus;
use crate::pdp10::hosted::files::call_again;
use crate::pdp10::hosted::later::adjusted;
use crate::pdp10::hosted::{END_OF_FILE, Job, User, answer, bad_address, store};
use crate::pdp10::word::{HALF, join, left, right, signed, truncate};
use crate::{Address, Word};

/// Primary input, primary output and the controlling terminal.
const TERMINAL: [Word; 3] = [0o100, 0o101, 0o777_777];
const NULL_DEVICE: Word = 0o377_777;
/// What a left half of -1 stands for in a byte pointer.
const ASCII_POINTER: u32 = 0o440_700;
/// The first word of the command line.
const PROGRAM_NAME: &[u8] = b"PROGRAM";
/// No string is longer than storage.
pub(super) const MAX_STRING: usize = 5 * WORDS;

// The flags of RDTTY. The last is its report that a break character ended the text.
const WITHOUT_RETURN: u32 = 0o020_000;
const RAISE: u32 = 0o200;
const ENDED_BY_BREAK: u32 = 0o40;

/// What accumulator 1 designates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Designator {
    Terminal,
    File(u32),
    Null,
    String,
}

/// Loads or deposits the next byte of the string that an accumulator points to.
pub(super) fn next_byte(user: User<'_, '_>, accumulator: Address, deposit: Option<Word>) -> Result<Word, Refusal> {
    let pointer = user.bus.pointer(accumulator);
    if left(pointer) == 0 {
        return Err(Refusal::Fault(format!(
            "accumulator {accumulator} holds {pointer:o}, which is not the terminal, a JFN or a byte pointer"
        )));
    }
    if left(pointer) == HALF {
        store(user, accumulator, join(ASCII_POINTER, right(pointer)))?;
    }
    user.next_byte(accumulator, deposit).map_err(bad_address)
}

/// Adds to the string that an accumulator points to, and puts a null after it, if asked, without passing that.
fn append(user: User<'_, '_>, accumulator: Address, text: &[u8], null: bool) -> Result<(), Refusal> {
    text.iter().try_for_each(|&character| next_byte(user, accumulator, Some(character.into())).map(|_| ()))?;
    if null {
        let pointer = user.bus.pointer(accumulator);
        next_byte(user, accumulator, Some(0))?;
        store(user, accumulator, pointer)?;
    }
    Ok(())
}

/// Up to `limit` characters of a string, through the first that is `last`.
fn string(user: User<'_, '_>, accumulator: Address, limit: usize, last: Option<u8>) -> Result<Vec<u8>, Refusal> {
    let mut text = Vec::new();
    while text.len() < limit.min(MAX_STRING) && (last.is_none() || text.last() != last.as_ref()) {
        text.push(next_byte(user, accumulator, None)? as u8);
    }
    Ok(text)
}

pub(super) fn asciz(user: User<'_, '_>, accumulator: Address) -> Result<Vec<u8>, Refusal> {
    let mut text = string(user, accumulator, MAX_STRING, Some(0))?;
    text.pop();
    Ok(text)
}

impl Job {
    pub(super) fn designator(&self, user: User<'_, '_>) -> Designator {
        let word = user.bus.pointer(1);
        match self.files.open.get(&right(word)).filter(|_| left(word) == 0) {
            Some(file) if file.is_terminal() => Designator::Terminal,
            Some(_) => Designator::File(right(word)),
            None if TERMINAL.contains(&word) => Designator::Terminal,
            None if word == NULL_DEVICE => Designator::Null,
            None => Designator::String,
        }
    }

    /// The next byte of the source. Only the first of a call may wait for the terminal, since a call that asks the
    /// host for something must not have begun.
    pub(super) fn receive(&mut self, user: User<'_, '_>, first: bool) -> Result<Option<u8>, Refusal> {
        match self.designator(user) {
            Designator::Terminal if first => Ok(self.next_character()?),
            Designator::Terminal => Ok(self.rest_of_line()),
            Designator::File(jfn) => self.read_file(jfn),
            Designator::Null => Ok(None),
            Designator::String => next_byte(user, 1, None).map(|byte| Some(byte as u8)),
        }
    }

    /// Sends text to the destination. A string gets a null after it if that is asked for.
    pub(super) fn send(&mut self, user: User<'_, '_>, text: &[u8], null: bool) -> Result<(), Refusal> {
        match self.designator(user) {
            Designator::Terminal => self.type_out(text.iter().copied()),
            Designator::File(jfn) => self.write_file(jfn, text)?,
            Designator::Null => {}
            Designator::String => append(user, 1, text, null)?,
        }
        Ok(())
    }

    /// BIN.
    pub(super) fn byte_in(&mut self, user: User<'_, '_>) -> Result<Served, Refusal> {
        match self.designator(user) {
            Designator::Terminal => return self.give_character(user, 2),
            Designator::String => next_byte(user, 1, None).and_then(|byte| store(user, 2, byte))?,
            _ => {
                let byte = self.receive(user, true)?;
                answer(user, 2, byte.unwrap_or(0).into())?;
                if byte.is_none() {
                    self.refuse(user, END_OF_FILE_REACHED, None)?;
                }
            }
        }
        Ok(Served::Done)
    }

    /// RSCAN, which gives the length of the command line, and with 0 in accumulator 1 has it read as if typed.
    pub(super) fn rescan(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let mut line = PROGRAM_NAME.to_vec();
        line.extend(self.monitor.arguments().iter().flat_map(|word| [b" ", &word[..]].concat()).map(ascii::encode));
        line.push(b'\n');
        let length = line.len() as Word;
        if user.accumulator(1) == 0 {
            line.reverse();
            self.keyboard.unread = line;
        }
        answer(user, 1, length).and_then(|()| skip(user))
    }

    /// BKJFN.
    pub(super) fn back_up(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        match self.designator(user) {
            Designator::Terminal => self.keyboard.back_up(),
            Designator::File(jfn) => self.files.open.entry(jfn).or_default().lookahead.back_up(),
            Designator::Null => {}
            Designator::String => {
                let pointer = user.accumulator(1);
                store(user, 1, adjusted(pointer, -1).unwrap_or(pointer))?;
            }
        }
        skip(user)
    }

    /// SOUT. Accumulator 3 holds zero for ASCIZ, a negative count, or a count that the byte in 4 may cut short.
    pub(super) fn string_out(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let count = signed(user.accumulator(3));
        let last = (count > 0).then(|| user.accumulator(4) as u8);
        let text = if count == 0 { asciz(user, 2)? } else { string(user, 2, count.unsigned_abs() as usize, last)? };
        store(user, 3, truncate(count - count.signum() * text.len() as i64))?;
        self.send(user, &text, true)
    }

    /// SIN, which counts as SOUT does. From the terminal it takes a step for each line.
    pub(super) fn string_in(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let count = signed(user.accumulator(3));
        let last = (count >= 0).then(|| if count == 0 { 0 } else { user.accumulator(4) as u8 });
        let room = if count == 0 { MAX_STRING } else { MAX_STRING.min(count.unsigned_abs() as usize) };
        let mut text = Vec::new();
        let is_whole = |text: &[u8]| text.len() == room || last.is_some() && text.last() == last.as_ref();
        while !is_whole(&text) {
            let Some(byte) = self.receive(user, text.is_empty())? else { break };
            text.push(byte);
        }
        let whole = is_whole(&text);
        text.pop_if(|byte| count == 0 && *byte == 0);
        user.bus.observer.input();
        append(user, 2, &text, count == 0 || text.len() < room)?;
        store(user, 3, truncate(count - count.signum() * text.len() as i64))?;
        if !whole && self.designator(user) == Designator::Terminal && !self.told_of_end {
            call_again(user);
        } else if !whole {
            self.refuse(user, END_OF_FILE_REACHED, None)?;
        }
        Ok(())
    }

    /// RDTTY, which reads a line, with its end, into as many bytes as the right half of accumulator 2 allows.
    pub(super) fn read_line(&mut self, user: User<'_, '_>) -> Result<(), Refusal> {
        let control = user.accumulator(2);
        let room = right(control) as usize;
        let mut line = Vec::from_iter(if room == 0 { None } else { self.next_character()? });
        let is_whole = |line: &[u8]| matches!(line.last(), Some(&(b'\n' | END_OF_FILE)));
        while line.len() < room && !is_whole(&line) {
            // A last line that lacks its end is given one.
            let ending = if line.last() == Some(&b'\r') { b'\n' } else { b'\r' };
            line.push(self.rest_of_line().unwrap_or(ending));
        }
        if left(control) & WITHOUT_RETURN != 0 {
            line.retain(|&character| character != b'\r');
        }
        if left(control) & RAISE != 0 {
            line.make_ascii_uppercase();
        }
        user.bus.observer.input();
        append(user, 1, &line, line.len() < room)?;
        let flags = left(control) | if is_whole(&line) { ENDED_BY_BREAK } else { 0 };
        answer(user, 2, join(flags, (room - line.len()) as u32))?;
        skip(user)
    }
}
