//! The file formats of decks.

use super::{
    COLUMNS, Card, END_OF_FILE, FILE_MARK, RECORD_START, TEXT, has_lines, has_odd_parity, is_bcd, starts_marked,
    take_line, take_marked_record,
};
use crate::codes::{bcd, ebcdic};
use crate::{Correction, Revision};

const BINARY_CARD: usize = 2 * COLUMNS;
const END_OF_FILE_CARD: &[u8] = &[RECORD_START | FILE_MARK];

/// In SIMH's text decks, this starts a line that gives each column's holes as four octal digits.
const RAW: &[u8] = b"~raw";
/// The lines that stand there for control cards, and the holes in the first column of each.
const CONTROL_CARDS: [(&[u8], u16); 4] = [(b"~eor", 0o07), (b"~eof", 0o15), (b"~eoi", 0o17), (b"~78", 0o06)];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Format {
    #[default]
    Text,
    /// A byte a column.
    Ebcdic,
    /// Two frames of six holes a column, upper half first, as on a seven-track tape.
    ColumnBinary,
    /// A little-endian halfword a column, with the holes at its left.
    Binary,
    /// A frame a column, as on a seven-track tape in BCD mode.
    Bcd,
}

/// The formats by name, in the order of their numbers in a saved state.
pub(super) const FORMATS: [(&str, Format); 5] = [
    (TEXT, Format::Text),
    ("ebcdic", Format::Ebcdic),
    ("cbn", Format::ColumnBinary),
    ("binary", Format::Binary),
    ("bcd", Format::Bcd),
];

impl Format {
    /// The format that an image's content shows.
    pub fn of(image: &[u8], revision: Revision) -> Option<Self> {
        let reads_simh = revision.has(Correction::SimhDecks);
        let is_whole = |card: usize| image.len().is_multiple_of(card);
        let cards = || {
            let mut rest = image;
            let records = std::iter::from_fn(move || take_marked_record(&mut rest));
            records.filter(|&record| !(reads_simh && record == END_OF_FILE_CARD))
        };
        // Cards may be cut short after their last hole; then only the parity of the frames gives the format away.
        let has_parity = || cards().flatten().copied().all(has_odd_parity);
        if starts_marked(image) && (cards().all(|card| card.len() == BINARY_CARD) || has_parity()) {
            Some(Self::ColumnBinary)
        } else if reads_simh && is_bcd(image) {
            Some(Self::Bcd)
        } else if image.is_empty() || has_lines(image) {
            Some(Self::Text)
        } else if is_whole(BINARY_CARD) && image.iter().step_by(2).all(|byte| byte & 15 == 0) {
            Some(Self::Binary)
        } else {
            is_whole(COLUMNS).then_some(Self::Ebcdic)
        }
    }

    /// Takes the next card off an image, or says what is wrong with it.
    pub fn take(self, image: &mut &[u8], revision: Revision) -> Result<Card, String> {
        let (left, reads_simh) = (image.len(), revision.has(Correction::SimhDecks));
        let short = |needed: usize| format!("it has only {left} of its {needed} bytes");
        match self {
            Self::Text => {
                let line = take_line(image).unwrap_or_default();
                punched_card(&line).filter(|_| reads_simh).unwrap_or_else(|| text_card(&line))
            }
            Self::Ebcdic => {
                let codes = image.split_off(..COLUMNS).ok_or_else(|| short(COLUMNS))?;
                Ok(Card::Text(std::array::from_fn(|column| ebcdic::decode(codes[column]))))
            }
            Self::ColumnBinary | Self::Bcd => match take_marked_record(image).unwrap_or_default() {
                END_OF_FILE_CARD if reads_simh => Ok(Card::EndOfFile),
                frames if self == Self::Bcd => bcd_card(frames),
                frames => column_binary_card(frames),
            },
            Self::Binary => {
                let halfwords = image.split_off(..BINARY_CARD).ok_or_else(|| short(BINARY_CARD))?.as_chunks().0;
                Ok(Card::Punched(std::array::from_fn(|column| u16::from_le_bytes(halfwords[column]) >> 4)))
            }
        }
    }
}

fn text_card(line: &[u8]) -> Result<Card, String> {
    match line {
        END_OF_FILE => Ok(Card::EndOfFile),
        _ if line.len() > COLUMNS => Err(format!("its line has {} columns, not {COLUMNS}", line.len())),
        _ => Ok(Card::Text(std::array::from_fn(|column| line.get(column).copied().unwrap_or(b' ')))),
    }
}

/// The card for a line that gives holes, if the line is of that kind.
fn punched_card(line: &[u8]) -> Option<Result<Card, String>> {
    let mut columns = [0; COLUMNS];
    if let Some(&(_, holes)) = CONTROL_CARDS.iter().find(|(name, _)| line.eq_ignore_ascii_case(name)) {
        columns[0] = holes;
        return Some(Ok(Card::Punched(columns)));
    }
    let (_, digits) = line.split_at_checked(RAW.len()).filter(|(start, _)| start.eq_ignore_ascii_case(RAW))?;
    if digits.len() > 4 * COLUMNS || !digits.iter().all(|digit| (b'0'..=b'7').contains(digit)) {
        return Some(Err(format!("~raw must be followed by four octal digits for each of up to {COLUMNS} columns")));
    }
    for (holes, digits) in columns.iter_mut().zip(digits.chunks(4)) {
        *holes = digits.iter().fold(0, |holes, digit| holes << 3 | u16::from(digit - b'0'));
    }
    Some(Ok(Card::Punched(columns)))
}

fn column_binary_card(frames: &[u8]) -> Result<Card, String> {
    if frames.len() > BINARY_CARD {
        return Err(format!("it has {} bytes, not {BINARY_CARD}", frames.len()));
    }
    let half = |at: usize| frames.get(at).map_or(0, |frame| u16::from(frame & 0o77));
    Ok(Card::Punched(std::array::from_fn(|column| half(2 * column) << 6 | half(2 * column + 1))))
}

fn bcd_card(frames: &[u8]) -> Result<Card, String> {
    /// The code in storage for the holes 8 and 2, which a deck gives as a frame of zero.
    const EIGHT_TWO: u8 = 0o12;
    if frames.len() > COLUMNS {
        return Err(format!("it has {} columns, not {COLUMNS}", frames.len()));
    } else if let Some(column) = frames.iter().copied().position(has_odd_parity) {
        return Err(format!("column {} has odd parity, and BCD has even", column + 1));
    }
    let holes = |frame: &u8| match frame & 0o77 {
        0 => bcd::to_punches(EIGHT_TWO),
        code => bcd::to_punches(bcd::from_tape(code)),
    };
    Ok(Card::Punched(std::array::from_fn(|column| frames.get(column).map_or(0, holes))))
}
