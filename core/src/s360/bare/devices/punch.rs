//! The punch of the 2540.

use super::{Mechanism, Port, Response};
use crate::codes::ebcdic;
use crate::media::{Block, COLUMNS, TEXT, Tape};
use crate::s360::bare::status::EQUIPMENT_CHECK;
use crate::{Blob, Revision, State, StateError, StateReader};

/// The two left bits of a command choose a stacker.
const STACKER: u8 = 0xC0;
const WRITE: u8 = 0x01;

#[derive(Debug, Default)]
pub(super) struct Punch {
    /// Cards are sent out as lines unless an EBCDIC deck is wanted. That is gathered here, a card to a record.
    stacker: Option<Tape>,
    changed: bool,
}

impl Mechanism for Punch {
    fn start(&mut self, command: u8, port: &mut Port<'_>) -> Response {
        if command & !STACKER == WRITE { Response::Accepts } else { port.reject() }
    }

    fn longest_record(&self) -> usize {
        COLUMNS
    }

    fn finish(&mut self, _command: u8, record: &[u8], port: &mut Port<'_>) -> u8 {
        let Some(stacker) = &mut self.stacker else {
            if record.iter().any(|&code| ebcdic::graphic(code).is_none()) {
                port.note("a card has codes that text cannot show; give the unit the format ebcdic to keep them");
            }
            port.print(ebcdic::printed_line(record));
            return 0;
        };
        let mut card = record.to_vec();
        card.resize(COLUMNS, ebcdic::BLANK);
        self.changed = true;
        stacker
            .write(&Block::Record(card))
            .map_or_else(|| port.report_error(EQUIPMENT_CHECK, "the stacker is full"), |()| 0)
    }

    fn mount(&mut self, _image: &Blob, format: Option<&str>, _writable: bool, _: Revision) -> Result<(), String> {
        self.stacker = match format.map(str::to_ascii_lowercase).as_deref() {
            None | Some(TEXT) => None,
            Some("ebcdic") => Some(Tape::scratch()),
            Some(other) => return Err(format!("the punch has no format {other}: choose text or ebcdic")),
        };
        Ok(())
    }

    fn take_changed_image(&mut self) -> Option<Blob> {
        let mut stacker = self.stacker.as_ref().filter(|_| std::mem::take(&mut self.changed))?.clone();
        let mut deck = Vec::new();
        stacker.rewind();
        while let Some(Block::Record(card)) = stacker.read() {
            deck.extend(card);
        }
        Some(Blob::new(deck))
    }

    fn position(&self) -> Option<(usize, usize)> {
        self.stacker.as_ref().map(Tape::position)
    }

    fn save(&self, state: &mut State) {
        state.put(self.changed);
        state.put_option(self.stacker.as_ref(), Tape::save);
    }

    fn restore(&mut self, reader: &mut StateReader<'_>) -> Result<(), StateError> {
        self.changed = reader.flag()?;
        self.stacker = reader.option(Tape::restore)?;
        Ok(())
    }
}
