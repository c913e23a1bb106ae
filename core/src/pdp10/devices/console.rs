//! The console teletype.

use super::{CHANNEL, NEVER, TRANSFER_STEPS};
use crate::codes::ascii;
use crate::pdp10::paper::Paper;
use crate::{Blob, Reply, Request, State, StateError, StateReader, Word};

const TEST: u32 = 0o4000;
const INPUT_BUSY: u32 = 0o100;
pub const INPUT_DONE: u32 = 0o040;
const OUTPUT_BUSY: u32 = 0o020;
const OUTPUT_DONE: u32 = 0o010;
/// CONO sets each of these with its own bit, and clears it with the bit four places to the left.
const FLAGS: u32 = INPUT_BUSY | INPUT_DONE | OUTPUT_BUSY | OUTPUT_DONE;

#[derive(Clone, Debug)]
pub struct Console {
    pub conditions: u32,
    /// When the character being typed out is finished.
    pub due: u64,
    buffer: u8,
    paper: Paper,
    /// The line that the operator is typing, and how much of it has been sent.
    line: Blob,
    position: usize,
    input_ended: bool,
    /// What must be asked before the next step.
    pub request: Option<Request>,
    pub output: Vec<u8>,
}

impl Console {
    pub fn new() -> Self {
        Self {
            conditions: 0,
            due: NEVER,
            buffer: 0,
            paper: Paper::default(),
            line: Blob::default(),
            position: 0,
            input_ended: false,
            request: None,
            output: Vec::new(),
        }
    }

    pub fn reset(&mut self) {
        (self.conditions, self.due) = (0, NEVER);
    }

    pub fn control(&mut self, bits: u32) {
        self.conditions = self.conditions & FLAGS & !(bits >> 4) | bits & (FLAGS | TEST | CHANNEL);
    }

    /// The channel on which it asks for an interrupt, or 0.
    pub fn interrupt_request(&self) -> u32 {
        if self.conditions & (INPUT_DONE | OUTPUT_DONE) == 0 { 0 } else { self.conditions & CHANNEL }
    }

    pub fn data_in(&mut self) -> Word {
        self.conditions &= !INPUT_DONE;
        self.buffer.into()
    }

    /// Starts to type a character, and returns whether it is to be shown. In test mode it goes to the keyboard's buffer.
    pub fn data_out(&mut self, word: Word, now: u64) -> bool {
        if self.conditions & TEST != 0 {
            self.buffer = word as u8;
        }
        self.conditions = self.conditions & !OUTPUT_DONE | OUTPUT_BUSY;
        self.due = now + TRANSFER_STEPS;
        self.conditions & TEST == 0
    }

    pub fn print(&mut self, word: Word) {
        self.paper.print(word as u8, &mut self.output);
    }

    pub fn finish_output(&mut self) {
        let looped_back = if self.conditions & TEST == 0 { 0 } else { INPUT_DONE };
        self.conditions = self.conditions & !OUTPUT_BUSY | OUTPUT_DONE | looped_back;
        self.due = NEVER;
    }

    /// Whether a key can still be struck, and would not be lost.
    pub fn can_type(&self) -> bool {
        self.conditions & INPUT_DONE == 0 && (self.position < self.line.len() || !self.input_ended)
    }

    /// Strikes the next key, or else prepares to ask for more.
    pub fn strike_key(&mut self, request: Request) {
        let Some(&character) = self.line.get(self.position) else {
            self.request = Some(request);
            return;
        };
        self.position += 1;
        self.receive(if character == b'\n' { b'\r' } else { ascii::encode(character) });
    }

    pub fn receive(&mut self, key: u8) {
        (self.buffer, self.conditions) = (key, self.conditions | INPUT_DONE);
    }

    pub fn supply(&mut self, reply: Reply) {
        self.request = None;
        match reply {
            Reply::Data(line) => (self.line, self.position) = (line, 0),
            Reply::End => self.input_ended = true,
            Reply::Nothing => {}
        }
    }

    pub fn save(&self, state: &mut State) {
        state.put(self.conditions);
        state.put(self.due);
        state.put(self.buffer);
        self.paper.save(state);
        state.put_blob(&self.line);
        state.put_size(self.position);
        state.put(self.input_ended);
        state.put(self.request.as_ref().map_or(0_u8, |request| if *request == Request::Line { 1 } else { 2 }));
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        Ok(Self {
            conditions: reader.at_most(0o7777)?,
            due: reader.get()?,
            buffer: reader.get()?,
            paper: Paper::restore(reader)?,
            line: reader.blob()?,
            position: reader.get()?,
            input_ended: reader.flag()?,
            request: [None, Some(Request::Line), Some(Request::Poll)][reader.at_most::<usize>(2)?].clone(),
            output: Vec::new(),
        })
    }
}
