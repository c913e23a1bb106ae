//! The TM10A magnetic tape controller, with up to eight nine-track drives. It has no data channel, so the program moves
//! each word. The tape waits for it, unless it takes very long.

mod operator;

use super::{CHANNEL, NEVER, TRANSFER_STEPS};
use crate::media::{Block, Tape, TextCode};
use crate::pdp10::word::{HALF, WORD, from_frames, to_frames};
use crate::{Blob, Change, Output, State, StateError, StateReader, Word};

pub const UNITS: [&str; 8] = ["mt0", "mt1", "mt2", "mt3", "mt4", "mt5", "mt6", "mt7"];
/// How long the tape waits for the program to give or take a word.
const PATIENCE: u64 = 1 << 20;
const LONGEST_RECORD: usize = 1 << 20;
/// A text file's lines are records of five characters to a word.
const TEXT_CODE: TextCode = TextCode {
    record: |line| crate::codes::ascii::pack(line).into_iter().flat_map(to_frames).collect(),
    line: |frames| {
        frames.chunks(5).map(from_frames).flat_map(crate::codes::ascii::unpack).filter(|&it| it != 0).collect()
    },
};

// The bits of CONO to the controller, beside the unit, the function and the two channels.
const CORE_DUMP: u32 = 0o20_000;
const INTERRUPT_WHEN_FREE: u32 = 0o400;

// The functions. Each has a second form, with 10 added.
const NOTHING: u32 = 0;
const REWIND: u32 = 1;
const READ: u32 = 2;
const COMPARE: u32 = 3;
const WRITE: u32 = 4;
const MARK: u32 = 5;
const SPACE_FORWARD: u32 = 6;
const SPACE_BACK: u32 = 7;

// The status.
const HUNG: u32 = 0o400_000;
const LOAD_POINT: u32 = 0o100_000;
const ILLEGAL: u32 = 0o040_000;
const END_OF_FILE: u32 = 0o010_000;
const END_OF_TAPE: u32 = 0o004_000;
const DIFFERS: u32 = 0o002_000;
const WRONG_LENGTH: u32 = 0o001_000;
const DATA_LATE: u32 = 0o000_400;
const BAD_TAPE: u32 = 0o000_200;
const JOB_DONE: u32 = 0o000_100;
const IDLE: u32 = 0o000_040;
const WRITE_LOCKED: u32 = 0o000_010;
const FREE: u32 = 0o000_002;
const DATA_REQUEST: u32 = 0o000_001;

#[derive(Clone, Debug)]
pub struct Tapes {
    /// A bit for each drive that the machine has.
    installed: u8,
    tapes: [Option<Tape>; 8],
    /// The last CONO.
    pub command: u32,
    status: u32,
    /// When the function next needs attention, if one is in progress.
    pub due: u64,
    /// The function has begun to move the tape.
    has_begun: bool,
    /// The program has said that it has no more words.
    is_stopped: bool,
    buffer: Word,
    /// The record under the head, and how many of its frames have been read.
    record: Vec<u8>,
    position: usize,
}

impl Tapes {
    pub fn new() -> Self {
        Self {
            installed: 0,
            tapes: Default::default(),
            command: 0,
            status: 0,
            due: NEVER,
            has_begun: false,
            is_stopped: false,
            buffer: 0,
            record: Vec::new(),
            position: 0,
        }
    }

    fn selected(&self) -> usize {
        self.command as usize >> 15 & 7
    }

    /// The function, and whether it has its second form.
    fn function(&self) -> (u32, bool) {
        (self.command >> 9 & 7, self.command >> 12 & 1 != 0)
    }

    fn frames_a_word(&self) -> usize {
        if self.command & CORE_DUMP == 0 { 4 } else { 5 }
    }

    pub fn status(&self) -> u32 {
        let when = |condition: bool, bits: u32| if condition { bits } else { 0 };
        let drive = self.tapes[self.selected()].as_ref().map_or(0, |tape| {
            when(self.due == NEVER, IDLE)
                | when(tape.is_at_load_point(), LOAD_POINT)
                | when(!tape.is_writable(), WRITE_LOCKED)
        });
        self.status | drive | when(self.due == NEVER, FREE)
    }

    /// The channel on which it asks for a word to be moved, or 0.
    pub fn data_request(&self) -> u32 {
        if self.status & DATA_REQUEST == 0 { 0 } else { self.command & CHANNEL }
    }

    /// The channel on which it reports the end of a function, or 0.
    pub fn interrupt_request(&self) -> u32 {
        let is_free = self.command & INTERRUPT_WHEN_FREE != 0 && self.due == NEVER;
        if self.status & JOB_DONE != 0 || is_free { self.command >> 3 & CHANNEL } else { 0 }
    }

    /// Starts a function, and abandons any other.
    pub fn control(&mut self, bits: u32, now: u64) {
        (self.command, self.status, self.has_begun, self.is_stopped) = (bits & HALF, 0, false, false);
        (self.record, self.position) = (Vec::new(), 0);
        self.due = if self.function() == (NOTHING, false) { NEVER } else { now + TRANSFER_STEPS };
    }

    /// The program has no more words to move.
    pub fn stop(&mut self, now: u64) {
        self.is_stopped = true;
        self.answer(now);
    }

    fn answer(&mut self, now: u64) {
        if self.status & DATA_REQUEST != 0 {
            (self.status, self.due) = (self.status & !DATA_REQUEST, now + TRANSFER_STEPS);
        }
    }

    pub fn data_in(&mut self, now: u64) -> Word {
        self.answer(now);
        self.buffer
    }

    pub fn data_out(&mut self, word: Word, now: u64) {
        self.buffer = word;
        if self.status & DATA_REQUEST == 0 {
            return;
        }
        self.answer(now);
        let frames = &to_frames(word)[..self.frames_a_word()];
        match self.function().0 {
            WRITE if self.record.len() >= LONGEST_RECORD => self.finish(BAD_TAPE),
            WRITE => self.record.extend(frames),
            COMPARE => {
                self.status |= if self.take_frames() == frames { 0 } else { DIFFERS };
            }
            SPACE_FORWARD | SPACE_BACK => self.space(),
            _ => {}
        }
    }

    fn take_frames(&mut self) -> &[u8] {
        let start = self.position;
        self.position = self.record.len().min(start + self.frames_a_word());
        &self.record[start..self.position]
    }

    fn finish(&mut self, status: u32) {
        let is_near_end = self.tapes[self.selected()].as_ref().is_some_and(Tape::is_past_end_marker);
        self.status = self.status & !DATA_REQUEST | status | JOB_DONE | if is_near_end { END_OF_TAPE } else { 0 };
        (self.due, self.record, self.position) = (NEVER, Vec::new(), 0);
    }

    fn ask(&mut self, now: u64) {
        (self.status, self.due) = (self.status | DATA_REQUEST, now + PATIENCE);
    }

    /// Passes a block, and ends the function unless it is a record.
    fn space(&mut self) {
        let goes_back = self.function().0 == SPACE_BACK;
        self.has_begun = true;
        let tape = self.tapes[self.selected()].as_mut();
        match tape.and_then(|tape| if goes_back { tape.read_backward() } else { tape.read() }) {
            Some(Block::Record(frames)) => (self.record, self.position) = (frames, 0),
            Some(Block::Mark) => self.finish(END_OF_FILE),
            None => self.finish(if goes_back { 0 } else { END_OF_TAPE }),
        }
    }

    /// Takes the function a stage further.
    pub fn advance(&mut self, now: u64, output: &mut Vec<Output>) {
        let (number, (function, is_second_form)) = (self.selected(), self.function());
        let Some(tape) = &mut self.tapes[number] else { return self.finish(HUNG) };
        if self.status & DATA_REQUEST != 0 {
            self.status = self.status & !DATA_REQUEST | if function < SPACE_FORWARD { DATA_LATE } else { 0 };
            self.is_stopped = true;
        }
        self.due = now + TRANSFER_STEPS;
        match function {
            NOTHING => self.finish(0),
            REWIND => {
                tape.rewind();
                self.commit(number, output);
                self.tapes[number].take_if(|_| is_second_form);
                self.finish(0);
            }
            READ | COMPARE => self.read(now),
            WRITE | MARK if !tape.is_writable() => self.finish(ILLEGAL),
            WRITE if !self.is_stopped => self.ask(now),
            WRITE | MARK => {
                let is_mark = function == MARK && !is_second_form;
                let block = if is_mark { Block::Mark } else { Block::Record(std::mem::take(&mut self.record)) };
                let status = tape.write(&block).map_or(BAD_TAPE, |()| if is_mark { END_OF_FILE } else { 0 });
                self.finish(status);
            }
            _ if is_second_form || self.is_stopped && !self.has_begun => self.space(),
            _ if self.is_stopped => self.finish(0),
            _ => self.ask(now),
        }
    }

    /// The length is right only if the program stops with the record's last word. The second form goes on to the next record.
    fn read(&mut self, now: u64) {
        let (function, goes_on) = self.function();
        let is_at_end = self.position == self.record.len();
        if !self.has_begun || is_at_end && goes_on && !self.is_stopped {
            self.space();
            self.status |= if self.due == NEVER { WRONG_LENGTH } else { 0 };
        } else if self.is_stopped || is_at_end {
            self.finish(if self.is_stopped && is_at_end { 0 } else { WRONG_LENGTH });
        } else {
            if function == READ {
                self.buffer = from_frames(self.take_frames());
            }
            self.ask(now);
        }
    }

    /// Gives the host a tape's file anew, if the tape has been written.
    pub fn commit(&mut self, number: usize, output: &mut Vec<Output>) {
        let image = self.tapes[number].as_mut().and_then(|tape| tape.take_changed_image(TEXT_CODE));
        output.extend(image.map(|image| Output::Commit(vec![Change::Bytes(vec![UNITS[number].to_owned()], image)])));
    }

    pub fn save(&self, state: &mut State) {
        self.tapes.iter().for_each(|tape| state.put_option(tape.as_ref(), Tape::save));
        [self.installed.into(), self.command.into(), self.status.into(), self.due, self.buffer]
            .into_iter()
            .for_each(|field: u64| state.put(field));
        state.put(self.has_begun);
        state.put(self.is_stopped);
        state.put_blob(&Blob::new(&self.record[..]));
        state.put_size(self.position);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut tapes: [Option<Tape>; 8] = Default::default();
        for tape in &mut tapes {
            *tape = reader.option(Tape::restore)?;
        }
        let (installed, command, status) = (reader.get()?, reader.at_most(HALF.into())?, reader.at_most(HALF.into())?);
        let (due, buffer, has_begun, is_stopped) =
            (reader.get()?, reader.at_most(WORD)?, reader.flag()?, reader.flag()?);
        let record = reader.blob()?.to_vec();
        let position = reader.at_most(record.len() as u64)?;
        Ok(Self { installed, tapes, command, status, due, has_begun, is_stopped, buffer, record, position })
    }
}
