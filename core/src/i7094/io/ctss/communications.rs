//! The 7750 transmission control, with the program that MIT gave it, and a Model 37 Teletype on each line.
//!
//! It talks to the 7094 in characters of 12 bits, three to a word. A message to the 7094 is a sequence number, pairs of a line
//! and a character, and an end mark. One from the 7094 is a line, a count, the characters, and an end mark.

mod output;
mod state;

use std::collections::VecDeque;

use super::channel7909::{Adapter, Copied, Direction};
use crate::i7094::io::Bus;
use crate::peripherals::{Port, TerminalInput, Terminals};
use crate::{Address, Ending, Output, Reply, Word};
use output::Outgoing;

pub(super) const LINES: usize = 32;
/// The 7750's number for the first. Those before it are for high-speed lines.
const FIRST_LINE: u16 = 4;

/// Marks a line's number, and a character that is not a key.
const SIGNAL: u16 = 0o2000;
const DIAL_UP: u16 = SIGNAL | 1;
const END_OF_IDENTIFICATION: u16 = SIGNAL | 2;
const INTERRUPT: u16 = SIGNAL | 3;
const QUIT: u16 = SIGNAL | 4;
const HANG_UP: u16 = SIGNAL | 5;
/// With a count of characters that have been printed.
const COMPLETION: u16 = SIGNAL | 0o1000;
const LARGEST_COMPLETION: u32 = 0o37;
const END_OF_INPUT: u16 = 0o3777;
/// What a terminal that has dialled says that it is.
const MODEL_37: u16 = 7;

/// The most pairs in a message. CTSS reads 50 words.
const LONGEST_MESSAGE: usize = 64;

const CONTROL_C: u8 = 0x03;
const BACKSPACE: u8 = 0x08;
const CONTROL_U: u8 = 0x15;
const CONTROL_BACKSLASH: u8 = 0x1C;
const DELETE: u8 = 0x7F;
/// The keys with which CTSS drops a character and a line.
const ERASE: u8 = b'#';
const KILL: u8 = b'@';

fn terminal_name(line: usize) -> String {
    format!("tty{line}")
}

pub(in crate::i7094) fn terminal_names() -> Vec<String> {
    (0..LINES).map(terminal_name).collect()
}

#[derive(Clone, Copy, Debug, Default)]
struct Line {
    /// Whether the 7094 has been told of a call, and whether that call has since been dropped.
    is_dialled: bool,
    is_dropped: bool,
    /// The 7094 has hung up. A key dials again.
    is_cut_off: bool,
    /// The printer is off, as for a password.
    is_silent: bool,
    /// Whether the last character printed was the first of an escape sequence.
    is_escaped: bool,
    /// Keys typed since the start of the line.
    typed: u8,
    /// Characters printed that the 7094 has not been told of.
    completed: u32,
}

/// A character for the 7094, and if it is a key, the line and the key's number there.
type Character = (u16, Option<(usize, u64)>);

#[derive(Clone, Debug)]
pub(super) struct Communications {
    pub terminals: Terminals,
    lines: [Line; LINES],
    /// It is off until the 7094 first writes to it.
    is_on: bool,
    has_news: bool,
    sequence: u16,
    /// The pairs that wait for the next message, and the rest of the message that is being read.
    waiting: VecDeque<Character>,
    incoming: VecDeque<Character>,
    outgoing: Option<Outgoing>,
}

impl Default for Communications {
    fn default() -> Self {
        Self::new(Terminals::new(LINES))
    }
}

impl Communications {
    fn new(terminals: Terminals) -> Self {
        let (lines, waiting, incoming) = Default::default();
        Self { terminals, lines, is_on: false, has_news: false, sequence: 0, waiting, incoming, outgoing: None }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.terminals.clone());
    }

    pub fn calls(&self) -> usize {
        self.lines.iter().filter(|line| line.is_dialled).count()
    }

    /// Whether the host has given something that the lines have not been scanned for.
    pub fn has_news(&self) -> bool {
        self.has_news
    }

    pub fn has_message(&self) -> bool {
        !self.waiting.is_empty() || self.lines.iter().any(|line| line.completed != 0)
    }

    pub fn supply(&mut self, reply: &Reply) {
        self.terminals.supply(reply);
        self.has_news |= *reply != Reply::Nothing;
        // Someone else may dial before the next scan, and must not be given the last caller's job.
        for input in TerminalInput::decode(reply) {
            if let TerminalInput::HangUp(number) = input
                && let Some(line) = self.lines.get_mut(usize::from(number))
            {
                line.is_dropped = true;
            }
        }
    }

    /// Looks at each line for a call, a hang-up or keys.
    pub fn scan(&mut self, output: &mut Vec<Output>) -> Result<(), Ending> {
        self.has_news = false;
        if self.terminals.has_ended() {
            return Err(Ending::Normal("input has ended".to_owned()));
        }
        for number in 0..LINES {
            let line = self.lines[number];
            if !self.is_on || self.waiting.len() >= 2 * LONGEST_MESSAGE {
                break;
            } else if line.is_dropped {
                self.lines[number] = Line { completed: line.completed, ..Line::default() };
                self.signal(number, if line.is_dialled { &[HANG_UP] } else { &[] });
            } else if line.is_dialled {
                self.take_keys(number, output);
            } else if self.terminals.has_key(number) || self.terminals.is_connected(number) && !line.is_cut_off {
                self.lines[number] = Line { is_dialled: true, completed: line.completed, ..Line::default() };
                self.signal(number, &[DIAL_UP, MODEL_37, END_OF_IDENTIFICATION]);
            }
        }
        Ok(())
    }

    fn signal(&mut self, line: usize, codes: &[u16]) {
        codes.iter().for_each(|&code| self.send(line, (code, None)));
    }

    fn send(&mut self, line: usize, character: Character) {
        self.waiting.extend([(SIGNAL | (FIRST_LINE + line as u16), None), character]);
    }

    /// A Teletype prints its own keys. The editing keys of today's terminals are sent as those of CTSS.
    fn take_keys(&mut self, number: usize, output: &mut Vec<Output>) {
        while self.waiting.len() < 2 * LONGEST_MESSAGE
            && let Some(key) = self.terminals.take_key(number)
        {
            let line = &mut self.lines[number];
            let rub_out = |count: u8| b"\x08 \x08".repeat(count.into());
            let (code, echo, typed) = match key.byte {
                CONTROL_C => (INTERRUPT, Vec::new(), 0),
                CONTROL_BACKSLASH => (QUIT, Vec::new(), 0),
                b'\r' | b'\n' => (line_code(b'\n'), b"\r\n".to_vec(), 0),
                BACKSPACE | DELETE if line.typed > 0 => (line_code(ERASE), rub_out(1), line.typed - 1),
                CONTROL_U => (line_code(KILL), rub_out(line.typed), 0),
                0 | BACKSPACE | DELETE.. => continue,
                byte => (line_code(byte), vec![byte], line.typed.saturating_add(1)),
            };
            line.typed = typed;
            if !line.is_silent {
                self.terminals.print(number, &terminal_name(number), &echo, output);
            }
            self.send(number, (code, Some((number, key.number))));
        }
    }

    fn begin_message(&mut self) {
        for number in 0..LINES {
            while self.lines[number].completed != 0 && self.waiting.len() < 2 * LONGEST_MESSAGE {
                let count = self.lines[number].completed.min(LARGEST_COMPLETION);
                self.lines[number].completed -= count;
                self.signal(number, &[COMPLETION | count as u16]);
            }
        }
        let pairs = self.waiting.drain(..self.waiting.len().min(2 * LONGEST_MESSAGE));
        self.incoming = [(self.sequence, None)].into_iter().chain(pairs).chain([(END_OF_INPUT, None)]).collect();
        self.sequence = (self.sequence + 1) & END_OF_INPUT;
    }

    /// Stores the next three characters, each by itself so that it can be followed back to its key.
    fn read_word(&mut self, place: Address, bus: &mut Bus<'_>) -> Copied {
        if self.incoming.is_empty() {
            return Copied::End;
        }
        for shift in [24, 12, 0] {
            let (code, key) = self.incoming.pop_front().unwrap_or((END_OF_INPUT, None));
            let field: Word = 0o7777 << shift;
            bus.observer.separate();
            bus.observer.field(0);
            let kept = bus.memory.read(place, bus.observer) & !field;
            match key {
                Some((line, number)) => bus.observer.read_port(Port::Key { line, number }),
                None => bus.observer.input(),
            }
            bus.observer.field(field);
            bus.memory.write(place, kept | Word::from(code) << shift, bus.observer);
        }
        Copied::Word
    }
}

/// A key as it comes off the line: with even parity, and inverted.
fn line_code(byte: u8) -> u16 {
    (!(byte | (byte.count_ones() as u8 & 1) << 7)).into()
}

impl Adapter for Communications {
    fn control(&mut self, _order: [Word; 2], direction: Option<Direction>) -> u8 {
        self.incoming.clear();
        self.outgoing = (direction == Some(Direction::Write)).then(Outgoing::default);
        if direction == Some(Direction::Read) {
            self.begin_message();
        }
        0
    }

    fn copy(&mut self, place: Address, bus: &mut Bus<'_>, output: &mut Vec<Output>) -> Copied {
        let Some(mut outgoing) = self.outgoing else { return self.read_word(place, bus) };
        self.write_word(&mut outgoing, place, bus, output);
        self.outgoing = Some(outgoing);
        Copied::Word
    }

    fn disconnect(&mut self, _output: &mut Vec<Output>) -> u8 {
        self.incoming.clear();
        self.outgoing = None;
        0
    }

    fn sense(&self) -> [Word; 2] {
        [0; 2]
    }
}
