//! The ways in which 36-bit words are kept in files of bytes.

use super::word::WORD;
use crate::Word;
use crate::codes;

const RUBOUT: u8 = 0o177;

/// Turns bytes into words, if they can be in this packing.
pub type Unpack = fn(&[u8]) -> Option<Vec<Word>>;

/// Each packing by name, with those that can refuse the most first.
pub const PACKINGS: [(&str, Unpack); 7] = [
    ("data8", data8),
    ("tape", paper_tape),
    ("core", core_dump),
    ("sixbit", sixbit),
    ("ascii", ascii),
    ("its", |bytes| evacuate(bytes, 0)),
    ("dense", high_density),
];

/// The mark on the first byte of a word that ITS's packing keeps whole.
const WHOLE_WORD: u8 = 0o360;

/// Words as Retrace stores them: in ITS's packing with every word kept whole, which cannot be taken for text.
pub(super) fn pack(words: &[Word]) -> Vec<u8> {
    words.iter().flat_map(|word| (word | Word::from(WHOLE_WORD) << 32).to_be_bytes().into_iter().skip(3)).collect()
}

fn is_packed(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.len().is_multiple_of(5) && bytes.iter().step_by(5).all(|&byte| byte >= WHOLE_WORD)
}

/// Whether a file is the host's kind of text. Without UTF-8 to vouch for it, it must have no odd control character.
pub(super) fn is_text(bytes: &[u8]) -> bool {
    let is_plain = |byte: &u8| matches!(byte, b'\t'..=b'\r' | b' '..=b'~' | 0xA0..);
    let is_numbered = || ascii(bytes).is_some() && bytes.get(4).is_some_and(|byte| (0xB0..=0xB9).contains(byte));
    // These two are all that marks most texts in ITS's packing: a lone carriage return, and a rubout.
    let is_from_its = || bytes.iter().all(|byte| matches!(byte, ..0o200 | 0o356 | 0o357));
    !is_packed(bytes)
        && !bytes.contains(&0)
        && (str::from_utf8(bytes).is_ok() || bytes.iter().all(is_plain) && !is_numbered() && !is_from_its())
}

/// Text that some editors save: two bytes to a character, behind a mark that gives their order.
fn utf_16(bytes: &[u8]) -> Option<String> {
    let ([mark, pairs @ ..], []) = bytes.as_chunks::<2>() else { return None };
    let unit = [u16::from_le_bytes, u16::from_be_bytes].into_iter().find(|unit| unit(*mark) == 0xFEFF)?;
    let units: Vec<_> = pairs.iter().map(|&pair| unit(pair)).collect();
    // Words can start with the same two bytes, but do not go on as ASCII.
    let plain = units.iter().filter(|unit| (0o11..0o177).contains(*unit)).count();
    (plain * 10 > units.len() * 9).then(|| String::from_utf16_lossy(&units))
}

/// The words of any file, text or not, with its packing told from its content.
pub(super) fn words_of(bytes: &[u8]) -> Option<Vec<Word>> {
    if is_packed(bytes) {
        return evacuate(bytes, 0);
    }
    if let Some(text) = utf_16(bytes).or_else(|| is_text(bytes).then(|| String::from_utf8_lossy(bytes).into_owned())) {
        let text = text.replace("\r\n", "\n").replace('\n', "\r\n");
        let characters = text.trim_start_matches('\u{FEFF}').chars().map(|it| u8::try_from(it).unwrap_or(b'?'));
        return Some(codes::ascii::pack(&Vec::from_iter(characters)));
    }
    let exactly = |size: usize, unpack: Unpack| bytes.len().is_multiple_of(size).then(|| unpack(bytes)).flatten();
    ascii(bytes).or_else(|| exactly(8, data8)).or_else(|| exactly(5, core_dump)).or_else(|| evacuate(bytes, 0))
}

/// The low bits of some bytes, end to end.
fn joined(bytes: &[u8], bits: u32) -> Word {
    bytes.iter().fold(0, |word, &byte| word << bits | Word::from(byte) & ((1 << bits) - 1))
}

/// Eight bytes, the least first, as SIMH has it.
fn data8(bytes: &[u8]) -> Option<Vec<Word>> {
    bytes.as_chunks().0.iter().map(|&bytes| Some(Word::from_le_bytes(bytes)).filter(|&word| word <= WORD)).collect()
}

/// Six lines of tape, counting only those that have the eighth hole.
fn paper_tape(bytes: &[u8]) -> Option<Vec<Word>> {
    let lines: Vec<u8> = bytes.iter().copied().filter(|line| line & 0o200 != 0).collect();
    Some(lines.chunks_exact(6).map(|lines| joined(lines, 6)).collect())
}

/// Four whole bytes and the low half of a fifth, as on nine-track tape.
fn core_dump(bytes: &[u8]) -> Option<Vec<Word>> {
    bytes
        .chunks_exact(5)
        .map(|bytes| (bytes[4] < 16).then(|| joined(&bytes[..4], 8) << 4 | Word::from(bytes[4])))
        .collect()
}

/// Six bytes, as on seven-track tape, where the seventh bit is parity.
fn sixbit(bytes: &[u8]) -> Option<Vec<Word>> {
    bytes.is_ascii().then(|| bytes.chunks_exact(6).map(|bytes| joined(bytes, 6)).collect())
}

/// Five characters, with bit 35 at the top of the last. Nulls at the end of the file may have been left out.
fn ascii(bytes: &[u8]) -> Option<Vec<Word>> {
    let word = |given: &[u8]| {
        let mut bytes = [0; 5];
        bytes[..given.len()].copy_from_slice(given);
        bytes[..4].is_ascii().then(|| joined(&bytes, 7) << 1 | Word::from(bytes[4] >> 7))
    };
    bytes.chunks(5).map(word).collect()
}

/// Two words in nine bytes.
fn high_density(bytes: &[u8]) -> Option<Vec<Word>> {
    let pair = |bytes: &[u8]| {
        [bytes.get(..5).map(|first| joined(first, 8) >> 4), bytes.get(4..9).map(|second| joined(second, 8) & WORD)]
    };
    Some(bytes.chunks(9).flat_map(pair).flatten().collect())
}

/// ITS's "evacuate" packing, which leaves text readable. A word is either five bytes, of which the first is 360 or
/// more, or five characters, some pairs of which share a byte. The last word is filled with `padding`.
pub fn evacuate(mut bytes: &[u8], padding: u8) -> Option<Vec<Word>> {
    let (mut words, mut characters) = (Vec::new(), Vec::new());
    while let Some(&byte) = bytes.first() {
        if byte >= WHOLE_WORD {
            words.push(joined(bytes.split_off(..5).filter(|_| characters.is_empty())?, 8) & WORD);
            continue;
        }
        bytes = &bytes[1..];
        match byte {
            b'\n' => characters.extend(b"\r\n"),
            b'\r' => characters.push(b'\n'),
            RUBOUT => characters.extend([RUBOUT, 0o7]),
            0o207 => characters.extend([RUBOUT, RUBOUT]),
            0o212 => characters.extend([RUBOUT, b'\r']),
            0o215 => characters.extend([RUBOUT, b'\n']),
            0o356 => characters.push(b'\r'),
            0o357 => characters.push(RUBOUT),
            0o200.. => characters.extend([RUBOUT, byte & 0o177]),
            _ => characters.push(byte),
        }
        if characters.len() >= 5 {
            words.push(joined(&characters[..5], 7) << 1);
            characters.drain(..5);
        }
    }
    if !characters.is_empty() {
        characters.resize(5, padding);
        words.push(joined(&characters, 7) << 1);
    }
    Some(words)
}

/// The reverse of [`evacuate`].
pub fn to_evacuate(words: &[Word], padding: u8) -> Vec<u8> {
    let is_text = |word: &Word| word & 1 == 0;
    let mut runs = words.chunk_by(|one, next| is_text(one) == is_text(next)).peekable();
    let mut bytes = Vec::new();
    while let Some(run) = runs.next() {
        if !is_text(&run[0]) {
            bytes.extend(run.iter().flat_map(|word| (0o17 << 36 | word).to_be_bytes().into_iter().skip(3)));
            continue;
        }
        let mut characters: Vec<u8> = run.iter().copied().flat_map(codes::ascii::unpack).collect();
        if runs.peek().is_none() {
            let padded = characters.iter().rev().take(4).take_while(|&&character| character == padding).count();
            characters.truncate(characters.len() - padded);
        }
        let mut rest = &characters[..];
        while !rest.is_empty() {
            let (byte, length) = match *rest {
                [b'\r', b'\n', ..] => (b'\n', 2),
                [b'\r', ..] => (0o356, 1),
                [b'\n', ..] => (b'\r', 1),
                [RUBOUT, 0o7, ..] => (RUBOUT, 2),
                [RUBOUT, RUBOUT, ..] => (0o207, 2),
                [RUBOUT, b'\r', ..] => (0o212, 2),
                [RUBOUT, b'\n', ..] => (0o215, 2),
                [RUBOUT, second @ ..0o156, ..] => (0o200 | second, 2),
                [RUBOUT, ..] => (0o357, 1),
                _ => (rest[0], 1),
            };
            bytes.push(byte);
            rest = &rest[length..];
        }
    }
    bytes
}
