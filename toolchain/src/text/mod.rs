//! The one reader of text files, however they were saved.

mod cards;
mod encoding;
mod latin1;
mod saving;

use std::io;
use std::path::{Path, PathBuf};

use crate::files::{Disk, Files};
use cards::FORM_FEED;
pub(crate) use cards::written_column;
pub use cards::{card_image, is_page_break, without_sequence_number};
pub use encoding::{decode_line, needs_whole_file};
pub use latin1::{Foreign, SUBSTITUTE, blame_typography, foreign, from_latin1, to_latin1, to_latin1_lossy};
#[doc(hidden)]
pub use saving::encode_like;

/// The size in bytes of the largest text file.
pub const MAX_TEXT: usize = 64 << 20;
/// The size in bytes of the largest source: 200,000 full cards.
pub const MAX_SOURCE: usize = 16 << 20;
/// Its lines, each of which costs an assembler a hundred bytes or more, however short it is.
const MAX_LINES: usize = 1_000_000;

/// A source with no more than one control character in so many is text in spite of its zero bytes.
const STRAY_ZERO_SPACING: usize = 64;
/// What such a byte becomes. No machine has this character, so it is an error anywhere but in a comment.
const ZERO_PICTURE: &str = "\u{2400}";

const CONTROL_Z: char = '\x1A';

/// Why a file's content is of no use.
#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    /// The host refused.
    #[error("{}", describe(.0))]
    Host(#[from] io::Error),
    /// It has more than this many bytes.
    #[error("it is larger than the limit of {} MB", .0 >> 20)]
    TooLarge(usize),
    /// It is a source with more lines than any may have.
    #[error("it is longer than the limit of {MAX_LINES} lines")]
    TooManyLines,
    /// It is binary.
    #[error("it is not text: line {0} holds a zero byte")]
    NotText(usize),
}

/// A file that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub struct ReadError {
    /// The file.
    pub path: PathBuf,
    /// Why not.
    pub cause: Unreadable,
}

/// A host's error in words, without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

/// Reads a file of at most `limit` bytes. It may be a pipe or a device, even an endless one.
pub fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, ReadError> {
    Disk.read_bytes(path, limit)
}

/// Reads and [`decode`]s a text file.
pub fn read(path: &Path) -> Result<String, ReadError> {
    Disk.read_text(path)
}

/// Reads a source file, and decodes it with [`decode_source`].
pub fn read_source(path: &Path) -> Result<String, ReadError> {
    Disk.read_source(path)
}

/// As [`decode`], with the lower limits of a text that is to be parsed, which takes many times its size in memory.
pub fn decode_source(bytes: &[u8]) -> Result<String, Unreadable> {
    if bytes.len() > MAX_SOURCE {
        return Err(Unreadable::TooLarge(MAX_SOURCE));
    }
    let text = decode_with(bytes, true)?;
    match text.len() > MAX_LINES && text.lines().nth(MAX_LINES).is_some() {
        true => Err(Unreadable::TooManyLines),
        false => Ok(text),
    }
}

/// The text of a file in UTF-8, UTF-16, EBCDIC or a code page such as Windows-1252, with `\n` ending every line.
///
/// A byte-order mark and a final Ctrl-Z are dropped. Blanks, tabs, form feeds and empty lines stay, since they may
/// be data; only the padding of fixed-length cards goes.
pub fn decode(bytes: &[u8]) -> Result<String, Unreadable> {
    decode_with(bytes, false)
}

fn decode_with(bytes: &[u8], allows_stray_zeros: bool) -> Result<String, Unreadable> {
    if bytes.len() > MAX_TEXT {
        return Err(Unreadable::TooLarge(MAX_TEXT));
    }
    let characters = encoding::decode_file(bytes);
    let body = match characters.trim_end_matches(['\r', '\n', '\0']) {
        before if before.ends_with(CONTROL_Z) => before.trim_end_matches(CONTROL_Z),
        // A file from a machine of words is padded to the end of one.
        _ if characters.trim_end_matches('\0').ends_with(['\n', FORM_FEED]) => characters.trim_end_matches('\0'),
        _ => &characters,
    };
    let mut text = if body.contains('\r') {
        // A file that was converted to CRLF twice ends its lines in CR CR LF.
        body.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        body.to_owned()
    };
    if let Some(zero) = text.find('\0') {
        let controls = text.chars().filter(|it| it.is_control() && !it.is_whitespace()).count();
        if !allows_stray_zeros || controls > text.len() / STRAY_ZERO_SPACING {
            return Err(Unreadable::NotText(text[..zero].matches('\n').count() + 1));
        }
        text = text.replace('\0', ZERO_PICTURE);
    }
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    Ok(text)
}

/// Text with a visible stand-in for every control character but those that lay out a page.
pub fn harmless(content: &str) -> String {
    /// Unicode has a picture of each ASCII control character, in order from here.
    const CONTROL_PICTURES: u32 = 0x2400;
    let shown = |character: char| match character {
        '\n' | '\r' | '\t' | '\x0C' => character,
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    content.chars().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use retrace_core::codes::ebcdic;

    use super::*;

    const TEXT: &str = "CAFÉ  1\n\n  last\n";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let crlf = TEXT.replace('\n', "\r\n");
        let deck: String = TEXT.lines().map(|line| format!("{line:80}")).collect();
        let saved = [
            TEXT.into(),
            crlf.clone().into(),
            TEXT.replace('\n', "\r").into(),
            TEXT.trim_end().into(),
            TEXT.replace('É', "E\u{301}").into(),
            format!("\u{FEFF}{crlf}").into(),
            format!("{crlf}\x1A\x1A").into(),
            format!("{crlf}\x1A\r\n").into(),
            format!("{crlf}\0\0\0").into(),
            utf16(&format!("\u{FEFF}{crlf}"), u16::to_le_bytes),
            utf16(&format!("\u{FEFF}{TEXT}"), u16::to_be_bytes),
            utf16(TEXT, u16::to_le_bytes),
            to_latin1_lossy(TEXT),
            to_latin1_lossy(&deck).into_iter().map(ebcdic::encode).collect(),
            to_latin1_lossy(TEXT).into_iter().map(ebcdic::encode).collect(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap(), TEXT, "{bytes:?}");
        }
    }

    #[test]
    fn a_word_in_windows_1252_is_not_taken_for_ebcdic() {
        assert_eq!(decode(b"ren\xE9@home").unwrap(), "rené@home\n");
    }

    #[test]
    fn any_one_character_of_latin_1_in_a_short_line_is_read_as_itself() {
        for character in '\u{A0}'..='ÿ' {
            for line in [format!("{character}\n"), format!("A{character}B\n"), format!("IF a {character}= b\n")] {
                let bytes = to_latin1_lossy(&line);
                assert_eq!(decode(&bytes).unwrap(), line);
                assert_eq!(decode_line(&bytes), line);
            }
        }
    }

    #[test]
    fn a_comment_in_another_code_page_is_read_as_it_was_written() {
        let comments = [
            (encoding_rs::WINDOWS_1251, "// Печатает таблицу простых чисел\n"),
            (encoding_rs::SHIFT_JIS, "// これは素数の表を印刷します\n"),
        ];
        for (encoding, comment) in comments {
            assert_eq!(decode(&encoding.encode(comment).0).unwrap(), comment);
        }
    }

    #[test]
    fn a_source_has_lower_limits_than_data() {
        let lines = vec![b'\n'; MAX_LINES + 1];
        assert!(decode(&lines).is_ok() && decode_source(&lines[1..]).is_ok());
        assert!(matches!(decode_source(&lines), Err(Unreadable::TooManyLines)));
        assert!(matches!(decode_source(&vec![b' '; MAX_SOURCE + 1]), Err(Unreadable::TooLarge(MAX_SOURCE))));
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert!(matches!(decode(b"one\n\x7FELF\0\0\0\0"), Err(Unreadable::NotText(2))));
    }
}
