//! The file formats of tapes.

use super::{
    Block, COLUMNS, END_OF_FILE, FILE_MARK, MediaError, RECORD_START, TEXT, has_lines, is_text, take_line,
    take_marked_record,
};
use crate::codes::ebcdic;
use crate::{Correction, Revision};

/// SIMH's markers, and the bits of a length word that are not flags.
const SIMH_MARK: u32 = 0;
const SIMH_GAP: u32 = 0xFFFF_FFFE;
/// What is read where a record has overwritten half of a gap marker: the other half, and half of the next.
const SIMH_HALF_GAP: u32 = 0xFFFE_FFFF;
const SIMH_END: u32 = 0xFFFF_FFFF;
const SIMH_LENGTH: u32 = 0x00FF_FFFF;
const SIMH_BAD: u32 = 0x8000_0000;
/// Some programs that copied real reels filled out the end of the image with this word.
const SIMH_FILLER: u32 = 0x0000_FFFF;

/// The flags of an AWS header. A record may be cut into several chunks.
const AWS_FIRST: u8 = 0x80;
const AWS_MARK: u8 = 0x40;
const AWS_LAST: u8 = 0x20;
const HET_COMPRESSED: u8 = 0x03;

/// How a machine puts lines on a tape that is kept as text.
#[derive(Clone, Copy, Debug)]
pub struct TextCode {
    /// The record for a line of ISO 8859-1, which has no blanks at its end.
    pub record: fn(&[u8]) -> Vec<u8>,
    /// The text for a record, with its `\n`.
    pub line: fn(&[u8]) -> Vec<u8>,
}

impl TextCode {
    /// Card images in EBCDIC.
    pub const EBCDIC: Self = Self {
        record: |line| {
            let mut record: Vec<u8> = line.iter().copied().map(ebcdic::encode).collect();
            record.resize(record.len().max(COLUMNS), ebcdic::BLANK);
            record
        },
        line: ebcdic::printed_line,
    };
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Format {
    #[default]
    Simh,
    P7b,
    Aws,
    Text,
    /// P7B as the emulator s709 writes it: a BCD record has the codes of storage, and not those of tape.
    S709,
}

/// The formats by name, in the order of their numbers in a saved state.
pub(super) const FORMATS: [(&str, Format); 5] =
    [("simh", Format::Simh), ("p7b", Format::P7b), ("aws", Format::Aws), (TEXT, Format::Text), ("s709", Format::S709)];

impl Format {
    /// The format in which most of an image makes sense, so that a damaged one is refused for the right reason.
    pub fn of(image: &[u8], revision: Revision) -> Self {
        let is_text = if revision.has(Correction::SimhTapes) { is_text } else { has_lines };
        let sound = |take: &dyn Fn(&mut &[u8]) -> Taken| {
            let (mut rest, mut sound) = (image, 0);
            loop {
                match take(&mut rest) {
                    Ok(Some(_)) => sound = image.len() - rest.len(),
                    Ok(None) => return image.len(),
                    Err(_) => return sound,
                }
            }
        };
        match (sound(&|rest| take_simh_from_file(rest, revision)), sound(&take_aws)) {
            (0, 0) if image.is_empty() => Self::Simh,
            (0, 0) if is_text(image) && !(revision.has(Correction::SimhTapes) && is_closed_p7b(image)) => Self::Text,
            (0, 0) if image[0] & RECORD_START != 0 && image.get(2..4) != Some(&[0, 0]) => Self::P7b,
            (simh, aws) if aws > simh => Self::Aws,
            _ => Self::Simh,
        }
    }

    /// Hands over each block of an image, or says what is wrong with it.
    pub fn read(
        self,
        image: &[u8],
        code: TextCode,
        revision: Revision,
        each: &mut dyn FnMut(Block),
    ) -> Result<(), MediaError> {
        let (mut rest, mut marks) = (image, 0);
        for number in 1.. {
            let (format, offset) = (FORMATS[self as usize].0, image.len() - rest.len());
            let taken = match self {
                Self::Simh if is_simh_residue(rest, marks, revision) => break,
                Self::Simh => take_simh_from_file(&mut rest, revision),
                Self::P7b | Self::S709 => Ok(take_p7b(&mut rest)),
                Self::Aws => take_aws(&mut rest),
                Self::Text => Ok(take_line(&mut rest)
                    .map(|line| if line == END_OF_FILE { Block::Mark } else { Block::Record((code.record)(&line)) })),
            };
            let explain = |cause| MediaError::BadRecord { format, number, offset, cause };
            match taken.map_err(explain)? {
                Some(Block::Record(frames)) if frames.len() > SIMH_LENGTH as usize => {
                    return Err(explain("passes 16 MB"));
                }
                Some(Block::Record(frames)) if frames.is_empty() => {}
                Some(block) => {
                    marks = if block == Block::Mark { marks + 1 } else { 0 };
                    each(block);
                }
                None => break,
            }
        }
        Ok(())
    }

    /// The image that holds these blocks.
    pub fn write(self, blocks: impl Iterator<Item = Block>, code: TextCode) -> Vec<u8> {
        let (mut image, mut previous) = (Vec::new(), 0);
        for block in blocks {
            match (self, &block) {
                (Self::Simh, _) => append_simh(&mut image, &block),
                (Self::P7b | Self::S709, Block::Mark) => image.push(RECORD_START | FILE_MARK),
                (Self::P7b | Self::S709, Block::Record(frames)) => {
                    let mark =
                        |(at, frame): (usize, &u8)| if at == 0 { frame | RECORD_START } else { frame & !RECORD_START };
                    image.extend(frames.iter().enumerate().map(mark));
                }
                (Self::Aws, Block::Mark) => append_aws(&mut image, &[], AWS_MARK, &mut previous),
                (Self::Aws, Block::Record(frames)) => {
                    let chunks = frames.chunks(u16::MAX.into());
                    let count = chunks.len();
                    for (at, chunk) in chunks.enumerate() {
                        let flags = (u8::from(at == 0) * AWS_FIRST) | (u8::from(at + 1 == count) * AWS_LAST);
                        append_aws(&mut image, chunk, flags, &mut previous);
                    }
                }
                (Self::Text, Block::Mark) => image.extend(END_OF_FILE.iter().chain(b"\n")),
                (Self::Text, Block::Record(frames)) => image.extend((code.line)(frames)),
            }
        }
        image
    }
}

/// Whether an image starts with a marked record and ends with a tape mark. A short one may otherwise pass for text.
fn is_closed_p7b(image: &[u8]) -> bool {
    matches!(image, [first, .., last] if first & RECORD_START != 0 && *last == RECORD_START | FILE_MARK)
        && str::from_utf8(image).is_err()
}

/// A block, or the end of the tape, or what is wrong with the block.
type Taken = Result<Option<Block>, &'static str>;

const CUT_SHORT: &str = "is cut short by the end of the file";

fn take_word(image: &mut &[u8]) -> Option<u32> {
    image.split_off(..4)?.first_chunk().copied().map(u32::from_le_bytes)
}

/// Whether the rest of an image, which follows so many tape marks in a row, is no part of the tape. SIMH does not
/// shorten a file when a tape is written again, so the last tape mark may be followed by the middle of an older record.
/// After two marks, which close a tape, that is whatever cannot be read. After one, its length must be impossible too.
fn is_simh_residue(rest: &[u8], marks: usize, revision: Revision) -> bool {
    let mut words = rest.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
    let header = words.next();
    let is_filler = header == Some(SIMH_FILLER) && rest.len() >= 8 && words.all(|word| word == SIMH_FILLER);
    let has_impossible_length = |header: u32| header != SIMH_GAP && header & !(SIMH_BAD | SIMH_LENGTH) != 0;
    let is_stale = marks >= 1 && header.is_some_and(has_impossible_length);
    if !revision.has(Correction::SimhTapes) {
        return is_filler || is_stale;
    }
    is_filler || (is_stale || marks >= 2) && take_simh_from_file(&mut &*rest, revision).is_err()
}

/// As [`take_simh`], passing half gaps too, which a tape has only in its file.
fn take_simh_from_file(image: &mut &[u8], revision: Revision) -> Taken {
    while revision.has(Correction::SimhTapes) {
        match image.first_chunk().copied().map(u32::from_le_bytes) {
            Some(SIMH_GAP) => *image = &image[4..],
            Some(SIMH_HALF_GAP) => *image = &image[2..],
            _ => break,
        }
    }
    take_simh(image)
}

pub(super) fn take_simh(image: &mut &[u8]) -> Taken {
    while !image.is_empty() {
        match take_word(image).ok_or(CUT_SHORT)? {
            SIMH_GAP => {}
            SIMH_END => break,
            SIMH_MARK => return Ok(Some(Block::Mark)),
            header => {
                let frames = image.split_off(..(header & SIMH_LENGTH) as usize).ok_or(CUT_SHORT)?;
                // An odd record is padded, except in the variant that is known as E11.
                if frames.len() % 2 == 1 && image.get(1..5) == Some(&header.to_le_bytes()) {
                    image.split_off_first();
                }
                let trailer = take_word(image).ok_or(CUT_SHORT)?;
                return if trailer == header {
                    Ok(Some(Block::Record(frames.to_vec())))
                } else {
                    Err("has two different lengths")
                };
            }
        }
    }
    Ok(None)
}

/// Takes the last block off what [`append_simh`] has made.
pub(super) fn take_simh_backward(image: &mut &[u8]) -> Option<Block> {
    let size = match u32::from_le_bytes(*image.last_chunk()?) {
        SIMH_MARK => 4,
        length => ((length & SIMH_LENGTH) as usize).next_multiple_of(2) + 8,
    };
    take_simh(&mut image.split_off(image.len().checked_sub(size)?..)?).ok()?
}

pub(super) fn append_simh(image: &mut Vec<u8>, block: &Block) {
    let Block::Record(frames) = block else { return image.extend(SIMH_MARK.to_le_bytes()) };
    let length = (frames.len() as u32).to_le_bytes();
    image.extend([&length, &frames[..], &[0][..frames.len() % 2], &length].concat());
}

fn take_p7b(image: &mut &[u8]) -> Option<Block> {
    let frames: Vec<u8> = take_marked_record(image)?.iter().map(|frame| frame & !RECORD_START).collect();
    // Some drives captured the check character after a tape mark as well.
    let is_mark = frames.len() <= 2 && frames.iter().all(|&frame| frame == FILE_MARK);
    Some(if is_mark { Block::Mark } else { Block::Record(frames) })
}

fn take_aws(image: &mut &[u8]) -> Taken {
    let mut frames = Vec::new();
    while !image.is_empty() {
        let Some(&[low, high, _, _, flags, _]) = image.split_off(..6) else { return Err(CUT_SHORT) };
        let length = u16::from_le_bytes([low, high]);
        match flags {
            AWS_MARK if length == 0 && frames.is_empty() => return Ok(Some(Block::Mark)),
            _ if flags & !(AWS_FIRST | AWS_LAST | HET_COMPRESSED) != 0 => return Err("has a header that is not valid"),
            _ if (flags & AWS_FIRST != 0) != frames.is_empty() => return Err("has a header that is not valid"),
            _ if flags & HET_COMPRESSED != 0 => return Err("is compressed: expand the tape with `hetupd -d`"),
            _ => frames.extend(image.split_off(..length.into()).ok_or(CUT_SHORT)?),
        }
        if flags & AWS_LAST != 0 {
            return Ok(Some(Block::Record(frames)));
        }
    }
    if frames.is_empty() { Ok(None) } else { Err(CUT_SHORT) }
}

fn append_aws(image: &mut Vec<u8>, chunk: &[u8], flags: u8, previous: &mut u16) {
    let length = chunk.len() as u16;
    image.extend([length.to_le_bytes(), previous.to_le_bytes(), [flags, 0]].as_flattened());
    image.extend(chunk);
    *previous = length;
}
