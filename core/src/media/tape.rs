//! A reel of tape on a drive.
//!
//! Whatever its file's format, a tape is held as SIMH holds it, with each record's length at both of its ends, so
//! that it can be moved either way without an index.

use super::tape_formats::{FORMATS, Format, TextCode, append_simh, take_simh, take_simh_backward};
use super::{MediaError, format_named};
use crate::{Blob, Revision, State, StateError, StateReader};

/// What is written is sealed in pieces of about this size, which successive checkpoints then share.
const PIECE: usize = 16 << 10;
/// A reel of 2,400 feet at 1,600 bytes an inch, and the reflective marker that warns of its end.
const REEL: usize = 46_080_000;
const END_MARKER: usize = REEL - 480_000;

/// What lies between two gaps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    /// A frame to a byte, in the order written. A seven-track image may have its parity in bit 6.
    Record(Vec<u8>),
    /// A tape mark.
    Mark,
}

/// Whole blocks: the first `length` bytes of a blob, whose others have been written over.
#[derive(Clone, Debug)]
struct Piece {
    blob: Blob,
    length: usize,
}

/// A tape, and the place of the head on it.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    format: Format,
    pieces: Vec<Piece>,
    /// The last piece, which is still growing. Its number is `pieces.len()`.
    tail: Vec<u8>,
    /// The head is before this byte of this piece.
    piece: usize,
    offset: usize,
    passed: u32,
    blocks: u32,
    writable: bool,
    changed: bool,
}

impl Tape {
    /// Checks a whole image, in the named format or else the one that its content shows. An empty image is a blank
    /// tape. `code` is used only if the image is text.
    pub fn from_image(image: &Blob, format: Option<&str>, writable: bool, code: TextCode) -> Result<Self, MediaError> {
        Self::load(image, format, writable, code, Revision::LATEST)
    }

    /// As [`from_image`](Self::from_image), for a machine of any revision.
    pub(crate) fn load(
        image: &Blob,
        format: Option<&str>,
        writable: bool,
        code: TextCode,
        revision: Revision,
    ) -> Result<Self, MediaError> {
        let format =
            format.map_or_else(|| Ok(Format::of(image, revision)), |name| format_named(&FORMATS, "tape", name))?;
        let (mut bytes, mut blocks) = (Vec::with_capacity(image.len()), 0);
        format.read(image, code, revision, &mut |block| {
            append_simh(&mut bytes, &block);
            blocks += 1;
        })?;
        let pieces = vec![Piece { length: bytes.len(), blob: Blob::new(bytes) }];
        Ok(Self { format, pieces, blocks, writable, ..Self::default() })
    }

    /// A blank tape with its write ring in.
    pub(crate) fn scratch() -> Self {
        Self { writable: true, ..Self::default() }
    }

    fn bytes(&self, piece: usize) -> &[u8] {
        self.pieces.get(piece).map_or(&self.tail, |piece| &piece.blob[..piece.length])
    }

    /// Moves forward over a block. At the end of what is recorded it gives `None`, and stays there.
    pub fn read(&mut self) -> Option<Block> {
        while self.offset == self.bytes(self.piece).len() && self.piece < self.pieces.len() {
            (self.piece, self.offset) = (self.piece + 1, 0);
        }
        let bytes = self.bytes(self.piece);
        let mut rest = &bytes[self.offset..];
        let block = take_simh(&mut rest).ok()??;
        (self.offset, self.passed) = (bytes.len() - rest.len(), self.passed.saturating_add(1));
        Some(block)
    }

    /// Moves back over a block, whose frames are still given in the order written. At the load point it gives `None`.
    pub fn read_backward(&mut self) -> Option<Block> {
        while self.offset == 0 && self.piece > 0 {
            (self.piece, self.offset) = (self.piece - 1, self.bytes(self.piece - 1).len());
        }
        let mut before = &self.bytes(self.piece)[..self.offset];
        let block = take_simh_backward(&mut before)?;
        (self.offset, self.passed) = (before.len(), self.passed.saturating_sub(1));
        Some(block)
    }

    /// Puts a tape mark on a blank tape, and moves past it. That alone is no change to its file.
    pub(crate) fn initialize(&mut self) {
        let kept = (std::mem::replace(&mut self.writable, true), self.changed);
        self.write(&Block::Mark);
        (self.writable, self.changed) = kept;
    }

    /// Writes a block, after which the tape holds nothing more. Returns `None`, and changes nothing, if the tape is
    /// protected or has run off its reel. A record of no frames only erases.
    pub fn write(&mut self, block: &Block) -> Option<()> {
        if !self.writable || self.distance() > REEL {
            return None;
        }
        match self.pieces.get_mut(self.piece) {
            Some(piece) => {
                piece.length = self.offset;
                self.pieces.truncate(self.piece + usize::from(self.offset > 0));
                self.tail.clear();
            }
            None => self.tail.truncate(self.offset),
        }
        if !matches!(block, Block::Record(frames) if frames.is_empty()) {
            append_simh(&mut self.tail, block);
            self.passed = self.passed.saturating_add(1);
        }
        if self.tail.len() >= PIECE {
            self.pieces.push(Piece { length: self.tail.len(), blob: Blob::new(std::mem::take(&mut self.tail)) });
        }
        (self.piece, self.offset, self.blocks, self.changed) = (self.pieces.len(), self.tail.len(), self.passed, true);
        Some(())
    }

    /// Goes back to the load point.
    pub(crate) fn rewind(&mut self) {
        (self.piece, self.offset, self.passed) = (0, 0, 0);
    }

    fn distance(&self) -> usize {
        self.pieces[..self.piece].iter().map(|piece| piece.length).sum::<usize>() + self.offset
    }

    /// Whether the head is before the first block.
    pub(crate) fn is_at_load_point(&self) -> bool {
        self.passed == 0
    }

    /// Whether the head has passed the marker near the end of the reel.
    pub(crate) fn is_past_end_marker(&self) -> bool {
        self.distance() > END_MARKER
    }

    /// Whether its file has room for only seven bits of each frame.
    pub(crate) fn is_seven_track(&self) -> bool {
        matches!(self.format, Format::P7b | Format::S709)
    }

    /// Whether its BCD records hold characters as a 7094's storage does, so that a drive must not convert them.
    pub(crate) fn has_storage_codes(&self) -> bool {
        self.format == Format::S709
    }

    /// Whether its file is text, which holds only characters that print.
    pub(crate) fn is_text(&self) -> bool {
        self.format == Format::Text
    }

    /// Whether the write ring is in.
    pub(crate) fn is_writable(&self) -> bool {
        self.writable
    }

    /// Blocks passed, and blocks in all.
    pub(crate) fn position(&self) -> (usize, usize) {
        (self.passed as usize, self.blocks as usize)
    }

    /// The tape as its file should now hold it, if it has been written since this was last asked. It takes time in
    /// proportion to the tape, so a drive asks when the tape is unloaded or the machine stops.
    pub fn take_changed_image(&mut self, code: TextCode) -> Option<Blob> {
        if !std::mem::take(&mut self.changed) {
            return None;
        }
        let mut copy = self.clone();
        copy.rewind();
        Some(Blob::new(self.format.write(std::iter::from_fn(|| copy.read()), code)))
    }

    /// Appends the tape's fields to a machine's.
    pub(crate) fn save(&self, state: &mut State) {
        state.put(self.format as u8);
        state.put_list(&self.pieces, |piece, state| {
            state.put_blob(&piece.blob);
            state.put_size(piece.length);
        });
        state.put_blob(&Blob::new(&self.tail[..]));
        state.put_size(self.piece);
        state.put_size(self.offset);
        state.put(self.passed);
        state.put(self.blocks);
        state.put(self.writable);
        state.put(self.changed);
    }

    /// The reverse of [`save`](Self::save).
    pub(crate) fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut tape = Self { format: FORMATS.get(reader.get::<usize>()?).ok_or(StateError)?.1, ..Self::default() };
        for _ in 0..reader.count()? {
            let blob = reader.blob()?;
            tape.pieces.push(Piece { length: reader.at_most(blob.len() as u64)?, blob });
        }
        // Only the first piece can be longer than a reel: a state that repeated it could fill the host's memory.
        if tape.pieces.iter().skip(1).map(|piece| piece.length).sum::<usize>() > 2 * REEL {
            return Err(StateError);
        }
        tape.tail = reader.blob()?.to_vec();
        tape.piece = reader.at_most(tape.pieces.len() as u64)?;
        tape.offset = reader.at_most(tape.bytes(tape.piece).len() as u64)?;
        Ok(Self {
            passed: reader.get()?,
            blocks: reader.get()?,
            writable: reader.flag()?,
            changed: reader.flag()?,
            ..tape
        })
    }
}
