//! A nine-track 2400 tape drive.

use super::{Mechanism, Port, Response};
use crate::codes::ebcdic;
use crate::media::{Block, Tape, TextCode};
use crate::s360::bare::status::{COMMAND_REJECT, DATA_CHECK, EQUIPMENT_CHECK, UNIT_EXCEPTION};
use crate::{Blob, Correction, Revision, State, StateError, StateReader};

const WRITE: u8 = 0x01;
const READ: u8 = 0x02;
const REWIND: u8 = 0x07;
const READ_BACKWARD: u8 = 0x0C;
const REWIND_AND_UNLOAD: u8 = 0x0F;
const ERASE_GAP: u8 = 0x17;
const WRITE_TAPE_MARK: u8 = 0x1F;
const BACKSPACE_RECORD: u8 = 0x27;
const BACKSPACE_FILE: u8 = 0x2F;
const FORWARD_SPACE_RECORD: u8 = 0x37;
const FORWARD_SPACE_FILE: u8 = 0x3F;
/// The three right bits of the commands that set density, parity and conversion, none of which matters to an image.
const MODE_SET: u8 = 0x03;

/// The second sense byte.
const READY: u8 = 0x40;
const NOT_READY: u8 = 0x20;
const AT_LOAD_POINT: u8 = 0x08;
const FILE_PROTECTED: u8 = 0x02;
/// In the fifth.
const TAPE_INDICATE: u8 = 0x20;

/// Data chaining can make a record of any length; this is far more than any program used.
const LONGEST_RECORD: usize = 1 << 20;

#[derive(Debug, Default)]
pub(super) struct Drive {
    tape: Option<Tape>,
}

/// Moves over one block, and gives its frames and its status.
fn pass(tape: &mut Tape, is_forward: bool, port: &mut Port<'_>) -> (Vec<u8>, u8) {
    match if is_forward { tape.read() } else { tape.read_backward() } {
        Some(Block::Record(frames)) => (frames, 0),
        Some(Block::Mark) => (Vec::new(), UNIT_EXCEPTION),
        None if !is_forward => (Vec::new(), port.unit_check(0)),
        // Systems look for a label before they write, so operators put a tape mark on every new reel.
        None if tape.is_at_load_point() => {
            port.note("the tape is empty, so it reads as a tape mark");
            tape.initialize();
            (Vec::new(), UNIT_EXCEPTION)
        }
        None => (Vec::new(), port.report_error(DATA_CHECK, "the program reads past the last record on the tape")),
    }
}

/// Moves over the next tape mark, which in this case is no exception.
fn pass_file(tape: &mut Tape, is_forward: bool, port: &mut Port<'_>) -> u8 {
    loop {
        if let (_, status @ 1..) = pass(tape, is_forward, port) {
            return status & !UNIT_EXCEPTION;
        }
    }
}

fn write(tape: &mut Tape, block: &Block, port: &mut Port<'_>) -> u8 {
    match tape.write(block) {
        None => port.report_error(EQUIPMENT_CHECK, "the tape has run off its reel"),
        Some(()) if tape.is_past_end_marker() => UNIT_EXCEPTION,
        Some(()) => 0,
    }
}

impl Mechanism for Drive {
    fn start(&mut self, command: u8, port: &mut Port<'_>) -> Response {
        let Some(tape) = &mut self.tape else { return port.reject() };
        match command {
            WRITE | WRITE_TAPE_MARK | ERASE_GAP if !tape.is_writable() => {
                Response::Refused(port.report_error(COMMAND_REJECT, "the program writes on a tape that is protected"))
            }
            WRITE => Response::Accepts,
            WRITE_TAPE_MARK => Response::Moving(write(tape, &Block::Mark, port)),
            ERASE_GAP => Response::Moving(write(tape, &Block::Record(Vec::new()), port)),
            READ | READ_BACKWARD => {
                let (frames, status) = pass(tape, command == READ, port);
                Response::Sends(frames, status)
            }
            BACKSPACE_RECORD | FORWARD_SPACE_RECORD => {
                Response::Moving(pass(tape, command == FORWARD_SPACE_RECORD, port).1)
            }
            BACKSPACE_FILE | FORWARD_SPACE_FILE => {
                Response::Moving(pass_file(tape, command == FORWARD_SPACE_FILE, port))
            }
            REWIND => {
                tape.rewind();
                Response::Moving(0)
            }
            REWIND_AND_UNLOAD => {
                port.commit(self.take_changed_image());
                self.tape = None;
                // Hercules adds control unit end and unit check. Given those with this device end, BOS/360 cancels
                // its system generation.
                Response::Moving(0)
            }
            _ if command & 7 == MODE_SET => Response::Done(0),
            _ => port.reject(),
        }
    }

    fn longest_record(&self) -> usize {
        LONGEST_RECORD
    }

    fn finish(&mut self, _command: u8, record: &[u8], port: &mut Port<'_>) -> u8 {
        let Some(tape) = &mut self.tape else { return 0 };
        let is_lost = tape.is_text() && record.iter().any(|&code| ebcdic::graphic(code).is_none());
        if is_lost && port.revision.has(Correction::LossyTapeFormats) {
            port.note("a record has codes that text cannot show; give the unit the format simh to keep them");
        }
        write(tape, &Block::Record(record.to_vec()), port)
    }

    fn not_ready_reason(&self) -> Option<&'static str> {
        self.tape.is_none().then_some("no tape is mounted")
    }

    fn more_sense(&self) -> Vec<u8> {
        let Some(tape) = &self.tape else { return vec![NOT_READY, 0, 0, 0, 0] };
        let bit = |is_on: bool, bit: u8| if is_on { bit } else { 0 };
        let state = READY | bit(tape.is_at_load_point(), AT_LOAD_POINT) | bit(!tape.is_writable(), FILE_PROTECTED);
        vec![state, 0, 0, bit(tape.is_past_end_marker(), TAPE_INDICATE), 0]
    }

    fn mount(&mut self, image: &Blob, format: Option<&str>, writable: bool, revision: Revision) -> Result<(), String> {
        let tape = Tape::load(image, format, writable, TextCode::EBCDIC, revision)?;
        if writable && tape.is_seven_track() && revision.has(Correction::LossyTapeFormats) {
            return Err("a nine-track tape cannot be written as p7b, which would lose the top bit of each byte: use the format simh or aws".to_owned());
        }
        self.tape = Some(tape);
        Ok(())
    }

    fn take_changed_image(&mut self) -> Option<Blob> {
        self.tape.as_mut()?.take_changed_image(TextCode::EBCDIC)
    }

    fn position(&self) -> Option<(usize, usize)> {
        self.tape.as_ref().map(Tape::position)
    }

    fn save(&self, state: &mut State) {
        state.put_option(self.tape.as_ref(), Tape::save);
    }

    fn restore(&mut self, reader: &mut StateReader<'_>) -> Result<(), StateError> {
        self.tape = reader.option(Tape::restore)?;
        Ok(())
    }
}
