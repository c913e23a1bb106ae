//! Decks of cards and reels of tape, and the file formats in which they are kept. See `docs/media.md`.
//!
//! A medium is machine state. It shares its image and holds no index, so that saving and restoring it costs little
//! however long it is.

mod card;
mod deck;
mod deck_formats;
mod error;
mod tape;
mod tape_formats;
#[cfg(test)]
mod tests;

pub use card::{COLUMNS, Card};
pub use deck::Deck;
pub use error::MediaError;
pub use tape::{Block, Tape};
pub use tape_formats::TextCode;

/// The name of the format that holds a card or a record to a line.
pub const TEXT: &str = "text";
/// In text, a line of only this character is an end-of-file card or a tape mark.
const END_OF_FILE: &[u8] = b"~";
const TAB_STOP: usize = 8;
const FORM_FEED: u8 = 0x0C;

/// Whether an image is lines of ISO 8859-1 or UTF-8, rather than any of the binary formats.
pub fn is_text(image: &[u8]) -> bool {
    has_lines(image) && !is_bcd(image)
}

/// Whether an image is marked records of seven-track frames in even parity. Those can pass for text, since BCD's zero
/// is ASCII's line feed. A few bad frames are allowed, so that a damaged image is refused for the right reason.
fn is_bcd(image: &[u8]) -> bool {
    let count = |test: fn(u8) -> bool| image.iter().filter(|&&frame| test(frame)).count();
    // EBCDIC's letters and digits all have the bit that marks a record.
    let is_ebcdic = || image.len() >= COLUMNS && count(|frame| frame & RECORD_START != 0) > image.len() / 2;
    starts_marked(image) && count(has_odd_parity) <= image.len() / 50 && !is_ebcdic()
}

fn has_lines(image: &[u8]) -> bool {
    let is_binary = |byte: &u8| byte.is_ascii_control() && !b"\t\n\x0C\r\x1A".contains(byte);
    // EBCDIC cards need hold no control codes either, but they have no line ends, and their blanks are not ASCII's.
    let is_one_line = || image.is_ascii() && (image.contains(&b' ') || !image.len().is_multiple_of(COLUMNS));
    !image.iter().any(is_binary) && (image.contains(&b'\n') || image.contains(&b'\r') || is_one_line())
}

/// Takes the next line off a text, and gives its columns up to the last that is not blank. A page break is no line.
fn take_line(text: &mut &[u8]) -> Option<Vec<u8>> {
    let mut next = || {
        let whole = text.split_inclusive(|&byte| byte == b'\n').next()?;
        *text = &text[whole.len()..];
        Some(whole)
    };
    let mut line = next()?;
    while is_page_break(line) {
        line = next()?;
    }
    Some(columns(line.trim_ascii_end()).collect())
}

fn is_page_break(line: &[u8]) -> bool {
    line.contains(&FORM_FEED) && line.trim_ascii().is_empty()
}

/// A line as a keypunch would have had it: tabs become blanks up to every eighth column, and form feeds go.
pub(crate) fn columns(line: &[u8]) -> impl Iterator<Item = u8> {
    let mut filled = 0;
    line.iter().flat_map(move |&character| {
        let (character, width) = match character {
            b'\t' => (b' ', TAB_STOP - filled % TAB_STOP),
            FORM_FEED => (character, 0),
            _ => (character, 1),
        };
        filled += width;
        std::iter::repeat_n(character, width)
    })
}

/// The format that has a name, among `formats`.
fn format_named<T: Copy>(formats: &[(&'static str, T)], medium: &'static str, name: &str) -> Result<T, MediaError> {
    let found = formats.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|&(_, format)| format).ok_or_else(|| {
        let choices = formats.iter().map(|&(name, _)| name).collect();
        MediaError::UnknownFormat { medium, name: name.to_owned(), choices }
    })
}

/// In P7B tapes, and in BCD and column-binary decks, this bit marks the first frame of each record.
const RECORD_START: u8 = 0x80;
/// A record of this one frame is a tape mark, or an end-of-file card.
const FILE_MARK: u8 = 0o17;

fn starts_marked(image: &[u8]) -> bool {
    image.first().is_some_and(|frame| frame & RECORD_START != 0)
}

fn has_odd_parity(frame: u8) -> bool {
    (frame & !RECORD_START).count_ones() % 2 == 1
}

/// Takes the next such record off an image. Its first frame keeps the mark.
fn take_marked_record<'a>(image: &mut &'a [u8]) -> Option<&'a [u8]> {
    let others = image.get(1..)?.iter().take_while(|&frame| frame & RECORD_START == 0).count();
    image.split_off(..=others)
}
