//! The 729 tape drive. A frame is six bits and a parity bit, which is odd in binary mode and even in BCD.

use super::units::{MAX_RETRIES, ReadResult};
use crate::codes::bcd::{self, CHARACTERS_PER_WORD};
use crate::media::{Block, Tape, TextCode};
use crate::{Blob, State, StateError, StateReader, Word};

const PARITY: u8 = 0o100;
const CHARACTER: u8 = 0o77;
/// Off-line equipment wrote a card as 14 words.
const CARD_IMAGE: usize = 84;
/// What parts the lines of a blocked record.
const RECORD_MARK: u8 = 0o72;
/// A tape mark is this frame and then its check character, which is the same.
const TAPE_MARK: u8 = 0o17;
const TAPE_MARK_FRAMES: usize = 2;
/// A tape that is not blank is taken to end with this many tape marks, which images often leave out.
const CLOSING_MARKS: u8 = 2;

/// Why a drive cannot do what it is asked. `UNIT` stands for its name.
pub(super) type DriveError = &'static str;

const NOT_MOUNTED: DriveError = "is not mounted: add --attach UNIT=FILE";

/// A character as a frame.
pub(super) fn frame(code: u8, binary: bool) -> u8 {
    with_parity(if binary { code } else { bcd::to_tape(code) }, binary)
}

fn with_parity(code: u8, binary: bool) -> u8 {
    if is_odd(code) == binary { code } else { code | PARITY }
}

fn is_odd(frame: u8) -> bool {
    (frame & (PARITY | CHARACTER)).count_ones() % 2 == 1
}

/// A text tape has a card image for each line read, and a line for each one that the off-line printer would print.
pub(super) const TEXT_CODE: TextCode = TextCode {
    record: |line| {
        let mut codes: Vec<u8> = bcd::pack(line).into_iter().flat_map(bcd::codes).collect();
        codes.resize(codes.len().max(CARD_IMAGE), bcd::BLANK);
        codes.into_iter().map(|code| frame(code, false)).collect()
    },
    line: |frames| {
        let codes: Vec<u8> = frames.iter().map(|frame| bcd::from_tape(frame & CHARACTER)).collect();
        let lines = codes.strip_suffix(&[RECORD_MARK]).unwrap_or(&codes).split(|&code| code == RECORD_MARK);
        let text = |line: &[u8]| line.iter().copied().map(bcd::decode).collect::<Vec<_>>();
        lines.flat_map(|line| [text(line).trim_ascii_end(), b"\n"].concat()).collect()
    },
};

/// Whether a record has the wrong parity for the mode. One that has no parity bits at all, though it would need
/// some in either mode, comes from an image that leaves them out.
fn fails_parity(frames: &[u8], binary: bool) -> bool {
    let has = |odd| frames.iter().any(|&frame| is_odd(frame) == odd);
    has(!binary) && (!has(binary) || frames.iter().any(|frame| frame & PARITY != 0))
}

#[derive(Clone, Debug, Default)]
pub(super) struct Drive {
    pub tape: Option<Tape>,
    /// How many of the closing marks have been read.
    overrun: u8,
    /// How many times in a row it has been read while blank.
    blank_reads: u8,
}

impl Drive {
    pub fn new(tape: Tape) -> Self {
        Self { tape: Some(tape), ..Self::default() }
    }

    /// The tape, if it is there and fit for the purpose.
    pub fn ready(&mut self, to_write: bool) -> Result<&mut Tape, DriveError> {
        match &mut self.tape {
            None => Err(NOT_MOUNTED),
            Some(tape) if to_write && !tape.is_writable() => {
                Err("is protected: add --write UNIT to let its file be changed")
            }
            Some(tape) => Ok(tape),
        }
    }

    /// A word that the record does not fill is ended with zeros. A blank tape is no error if no word is `wanted`.
    pub fn read(&mut self, binary: bool, wanted: bool) -> Result<ReadResult, DriveError> {
        let tape = self.tape.as_mut().ok_or(NOT_MOUNTED)?;
        let is_verbatim = binary || tape.has_storage_codes();
        let mut frames = match tape.read() {
            Some(Block::Record(frames)) => frames,
            Some(Block::Mark) => return Ok(ReadResult::EndOfFile),
            None if tape.is_at_load_point() && !wanted && self.blank_reads < MAX_RETRIES => {
                self.blank_reads += 1;
                Vec::new()
            }
            None if tape.is_at_load_point() => return Err("is empty, and the program reads it"),
            None if self.overrun == CLOSING_MARKS => return Err("has been read past the end of what is on it"),
            None => {
                self.overrun += 1;
                return Ok(ReadResult::EndOfFile);
            }
        };
        // A BCD record that begins like a tape mark is taken for one until more frames follow, so the first are lost.
        let is_false_mark = !binary && frames.first() == Some(&TAPE_MARK);
        let tape_check = is_false_mark || fails_parity(&frames, binary);
        if is_false_mark {
            frames.iter_mut().take(TAPE_MARK_FRAMES).for_each(|frame| *frame = 0);
        }
        let code =
            |frame: &u8| Word::from(if is_verbatim { frame & CHARACTER } else { bcd::from_tape(frame & CHARACTER) });
        let word =
            |six: &[u8]| (0..CHARACTERS_PER_WORD).fold(0, |word, place| word << 6 | six.get(place).map_or(0, code));
        let words = frames.chunks(CHARACTERS_PER_WORD).map(word).collect();
        Ok(ReadResult::Record { words, tape_check })
    }

    /// Whether the tape is kept as text, and the head does not follow a binary record. Asking this before each binary
    /// record is written gives one warning for a whole file of them.
    pub fn is_text_in_bcd(&self) -> bool {
        let Some(tape) = self.tape.as_ref().filter(|tape| tape.is_text()) else { return false };
        !matches!(tape.clone().read_backward(), Some(Block::Record(frames)) if frames.iter().copied().all(is_odd))
    }

    /// Writes a record, and says whether the end of the tape is near.
    pub fn write(&mut self, words: &[Word], binary: bool) -> Result<bool, DriveError> {
        let frame = if self.tape.as_ref().is_some_and(Tape::has_storage_codes) { with_parity } else { frame };
        let frames = words.iter().copied().flat_map(bcd::codes).map(|code| frame(code, binary));
        self.write_block(&Block::Record(frames.collect()))
    }

    pub fn write_block(&mut self, block: &Block) -> Result<bool, DriveError> {
        self.blank_reads = 0;
        let closing_marks = std::iter::repeat_n(&Block::Mark, std::mem::take(&mut self.overrun).into());
        let tape = self.ready(true)?;
        closing_marks
            .chain([block])
            .try_for_each(|block| tape.write(block))
            .ok_or("has run off the end of its reel")?;
        Ok(tape.is_past_end_marker())
    }

    /// Goes back over a record, or over records until it has passed a tape mark. Says whether the load point
    /// stopped it.
    pub fn backspace(&mut self, whole_file: bool) -> Result<bool, DriveError> {
        if self.overrun > 0 {
            self.overrun -= 1;
            return Ok(false);
        }
        let tape = self.ready(false)?;
        loop {
            match tape.read_backward() {
                Some(Block::Record(_)) if whole_file => {}
                block => return Ok(block.is_none()),
            }
        }
    }

    pub fn rewind(&mut self) {
        self.overrun = 0;
        self.tape.iter_mut().for_each(Tape::rewind);
    }

    pub fn take_changed_image(&mut self) -> Option<Blob> {
        self.tape.as_mut()?.take_changed_image(TEXT_CODE)
    }

    pub fn save(&self, state: &mut State) {
        state.put_option(self.tape.as_ref(), |tape, state| {
            tape.save(state);
            state.put(self.overrun);
            state.put(self.blank_reads);
        });
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        if !reader.flag()? {
            return Ok(Self::default());
        }
        Ok(Self {
            tape: Some(Tape::restore(reader)?),
            overrun: reader.at_most(CLOSING_MARKS.into())?,
            blank_reads: reader.get()?,
        })
    }
}
