//! Characters as bytes, in the way that a file was saved before.

use encoding_rs::{Encoding, UTF_8, UTF_16LE};
use retrace_core::codes::ebcdic;

use super::cards::CARD_COLUMNS;
use super::encoding::{decode_file, detect, is_ebcdic, utf_16};

/// EBCDIC's own line end, as it is decoded.
const NEW_LINE: char = '\u{85}';

/// A text with the encoding, byte-order mark and line ends of the file `old`, or the reason why it cannot have them.
pub fn encode_like(text: &str, old: &[u8]) -> Result<Vec<u8>, String> {
    let before = decode_file(old);
    let end = ["\r\n", "\n", "\r"].into_iter().find(|end| before.contains(end)).unwrap_or("\n");
    let mark = &old[..Encoding::for_bom(old).map_or(0, |(_, length)| length)];
    let ended = text.replace('\n', end);
    let (name, bytes) = match utf_16(old) {
        Some(order) => {
            let bytes = if order == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            ("UTF-16", mark.iter().copied().chain(ended.encode_utf16().flat_map(bytes)).collect())
        }
        None if !mark.is_empty() => return Ok([mark, ended.as_bytes()].concat()),
        None if is_ebcdic(old) => ("EBCDIC", to_ebcdic(text, end, old)?),
        None => match detect(old) {
            page if page == UTF_8 => return Ok(ended.into_bytes()),
            page => {
                let (bytes, _, is_lossy) = page.encode(&ended);
                if is_lossy {
                    check(text, page.name(), |it| !page.encode(it.encode_utf8(&mut [0; 4])).2)?;
                }
                (page.name(), bytes.into_owned())
            }
        },
    };
    // A file without a mark is known only by its content, which the edit has changed.
    let read = |bytes: &[u8]| super::decode(bytes).unwrap_or_default();
    let (written, meant) = (read(&bytes), read(text.as_bytes()));
    match written.lines().map(str::trim_end).eq(meant.lines().map(str::trim_end)) {
        true => Ok(bytes),
        false => Err(format!("in {name}, this text would be read back differently")),
    }
}

/// Names the first character that an encoding lacks.
fn check(text: &str, encoding: &str, has: impl Fn(char) -> bool) -> Result<(), String> {
    let Some((at, lost)) = text.char_indices().find(|&(_, character)| !has(character)) else { return Ok(()) };
    Err(format!("line {} has {lost:?}, which {encoding} lacks", text[..at].matches('\n').count() + 1))
}

fn to_ebcdic(text: &str, end: &str, old: &[u8]) -> Result<Vec<u8>, String> {
    check(text, "EBCDIC", |character| u8::try_from(character).is_ok())?;
    let mut codes = [0; 256];
    (0..=u8::MAX).for_each(|code| codes[usize::from(ebcdic::decode(code))] = code);
    let has = |character: char| old.contains(&codes[character as usize]);
    let laid_out = if has('\n') || has('\r') {
        text.replace('\n', end)
    } else if has(NEW_LINE) {
        text.replace('\n', &NEW_LINE.to_string())
    } else if let Some(row) = text.lines().position(|line| line.chars().count() > CARD_COLUMNS) {
        return Err(format!("line {} is longer than the file's cards of {CARD_COLUMNS} columns", row + 1));
    } else {
        text.lines().map(|line| format!("{line:CARD_COLUMNS$}")).collect()
    };
    Ok(laid_out.chars().map(|character| codes[character as usize]).collect())
}
