//! What each kind of device implements, and its way out to the channel and the world.

use std::fmt;

use crate::s360::bare::status::{COMMAND_REJECT, UNIT_CHECK};
use crate::{Blob, Change, Output, Revision, STANDARD_ERROR, State, StateError, StateReader};

/// A device's answer to a command. Each status is what there is to say besides channel end and device end.
pub(in crate::s360::bare) enum Response {
    /// The command is not begun, and this is all of the status.
    Refused(u8),
    Done(u8),
    /// The channel is free at once, and the device a little later.
    Moving(u8),
    Sends(Vec<u8>, u8),
    /// It takes a record, which is then given to [`Mechanism::finish`].
    Accepts,
    AwaitsLine,
}

/// What one kind of device does.
pub(super) trait Mechanism: fmt::Debug + Send {
    /// Begins a command. The device is ready, and the command is neither sense nor no-operation.
    fn start(&mut self, command: u8, port: &mut Port<'_>) -> Response;
    /// The most bytes that it takes in a record.
    fn longest_record(&self) -> usize {
        0
    }
    /// Ends a command that has taken a record, and gives any unusual status.
    fn finish(&mut self, _command: u8, _record: &[u8], _port: &mut Port<'_>) -> u8 {
        0
    }
    /// Why it is not ready.
    fn not_ready_reason(&self) -> Option<&'static str> {
        None
    }
    /// The sense bytes after the first.
    fn more_sense(&self) -> Vec<u8> {
        Vec::new()
    }
    fn mount(&mut self, _image: &Blob, _format: Option<&str>, _writable: bool, _: Revision) -> Result<(), String> {
        Ok(())
    }
    /// The new content of its file, if that has changed since this was last asked.
    fn take_changed_image(&mut self) -> Option<Blob> {
        None
    }
    fn position(&self) -> Option<(usize, usize)> {
        None
    }
    fn save(&self, _state: &mut State) {}
    fn restore(&mut self, _reader: &mut StateReader<'_>) -> Result<(), StateError> {
        Ok(())
    }
}

/// A device's sense data, and how often it has failed.
#[derive(Debug, Default)]
pub(super) struct ErrorState {
    pub sense: u8,
    /// How often the program has tried it in vain since the operator last attended to it.
    pub attempts: u32,
    /// Whether the operator has been told; once is enough.
    pub noted: bool,
}

/// A mechanism's way out to the channel and the world.
pub(super) struct Port<'a> {
    pub address: u16,
    pub revision: Revision,
    pub errors: &'a mut ErrorState,
    pub output: &'a mut Vec<Output>,
}

impl Port<'_> {
    /// Sets the sense data, and gives the status that points to it.
    pub fn unit_check(&mut self, sense: u8) -> u8 {
        self.errors.sense = sense;
        UNIT_CHECK
    }

    pub fn reject(&mut self) -> Response {
        Response::Refused(self.unit_check(COMMAND_REJECT))
    }

    /// A unit check that only the operator can put right.
    pub fn report_error(&mut self, sense: u8, cause: &str) -> u8 {
        self.errors.attempts = self.errors.attempts.saturating_add(1);
        self.note(cause);
        self.unit_check(sense)
    }

    pub fn note(&mut self, text: &str) {
        if !std::mem::replace(&mut self.errors.noted, true) {
            let text = format!("unit {:03X}: {text}\n", self.address).into_bytes();
            self.output.push(Output::Text { unit: STANDARD_ERROR.to_owned(), text });
        }
    }

    pub fn print(&mut self, text: Vec<u8>) {
        if !text.is_empty() {
            self.output.push(Output::Text { unit: format!("{:03X}", self.address), text });
        }
    }

    pub fn commit(&mut self, image: Option<Blob>) {
        let change = |image| Output::Commit(vec![Change::Bytes(vec![format!("{:03X}", self.address)], image)]);
        self.output.extend(image.map(change));
    }
}
