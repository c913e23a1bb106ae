//! Bytes as characters. encoding_rs and chardetng do the work, except for EBCDIC, which they do not know.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use retrace_core::codes::ebcdic;
use unicode_normalization::UnicodeNormalization;

use super::cards::CARD_COLUMNS;

/// A country's domain, which makes chardetng expect Windows-1252. The machines hold ISO 8859-1, so that is the likely
/// code page; with no hint, a lone `¬` or `£` is taken for a Central European letter.
const WESTERN_DOMAIN: &[u8] = b"uk";
/// The bytes that chardetng is shown, from the first that is not ASCII. It is far slower than decoding is.
const SAMPLE: usize = 16 << 10;
/// EBCDIC's tab, form feed, return, new line and line feed.
const EBCDIC_LAYOUT: [u8; 5] = [0x05, 0x0C, 0x0D, 0x15, 0x25];

/// Whether a file that starts with these bytes is in a code whose lines cannot be found by looking for ASCII's ends.
pub fn needs_whole_file(start: &[u8]) -> bool {
    utf_16(start).is_some() || is_ebcdic(start)
}

/// The characters of one line, in UTF-8 or a code page such as Windows-1252.
pub fn decode_line(bytes: &[u8]) -> Cow<'_, str> {
    composed(detect(bytes).decode(bytes).0)
}

/// The characters of a whole file, without its byte-order mark.
pub(super) fn decode_file(bytes: &[u8]) -> Cow<'_, str> {
    match utf_16(bytes) {
        Some(encoding) => composed(encoding.decode(bytes).0),
        None if is_ebcdic(bytes) => Cow::Owned(from_ebcdic(bytes)),
        None => decode_line(bytes),
    }
}

pub(super) fn detect(bytes: &[u8]) -> &'static Encoding {
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return UTF_8;
    }
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    detector.guess(Some(WESTERN_DOMAIN), Utf8Detection::Deny)
}

/// The byte order of UTF-16. The manual promises that its mark may be left out, which neither crate provides for; the
/// order then shows in the zero half that every character of ISO 8859-1 has.
pub(super) fn utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let pairs = bytes[..bytes.len().min(1024)].as_chunks::<2>().0;
    let mostly =
        |high: usize| pairs.iter().filter(|pair| pair[high] == 0 && pair[1 - high] != 0).count() * 4 > pairs.len() * 3;
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find_map(|(high, encoding)| mostly(high).then_some(encoding))
}

/// macOS and PDF readers may give an accent as a character of its own, after its letter. No machine could hold that.
fn composed(text: Cow<'_, str>) -> Cow<'_, str> {
    const ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36F}';
    let has_accent = !text.is_ascii() && text.chars().any(|character| ACCENTS.contains(&character));
    if has_accent { Cow::Owned(text.nfc().collect()) } else { text }
}

/// EBCDIC text has no code below the blank but those of layout, where ASCII has its blank, digits and line feed.
pub(super) fn is_ebcdic(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte >= ebcdic::BLANK || EBCDIC_LAYOUT.contains(byte))
        && bytes.contains(&ebcdic::BLANK)
        && bytes.iter().filter(|byte| !byte.is_ascii()).count()
            > bytes.iter().filter(|b| b.is_ascii_lowercase()).count()
        && str::from_utf8(bytes).is_err()
}

fn from_ebcdic(bytes: &[u8]) -> String {
    let widen = |codes: &[u8]| -> String { codes.iter().map(|&code| char::from(ebcdic::decode(code))).collect() };
    let text = widen(bytes).replace('\u{85}', "\n");
    if text.contains(['\n', '\r']) {
        return text;
    }
    bytes.chunks(CARD_COLUMNS).map(|card| widen(card).trim_end_matches(' ').to_owned() + "\n").collect()
}
