//! How records are kept in a host's file: as lines of text, or else as the very bytes that were in storage.

use crate::codes::ebcdic::{self, BLANK};

const RETURN: u8 = 0x0D;
const LINE_FEED: u8 = 0x25;
const NEW_LINE: u8 = 0x15;
const FORM_FEED: u8 = 0x0C;
const TAB: u8 = 0x05;

/// The name under which a loader provides the bytes of a unit's file that [holds records](holds_records). If no file
/// is attached to the unit, what the program writes there lasts only for the run.
pub fn records_unit(unit: &str) -> String {
    format!("{}\nrecords", unit.to_ascii_lowercase())
}

/// Whether a file is records in EBCDIC with nothing between them, and not lines of text in any code.
pub fn holds_records(bytes: &[u8]) -> bool {
    let is_layout = |byte: &u8| b"\t\n\r\x0C\x1A".contains(byte);
    let has_controls = bytes.iter().any(|byte| *byte < b' ' && !is_layout(byte));
    let is_ascii_kin = str::from_utf8(bytes).is_ok() || bytes.iter().any(|byte| b" \n".contains(byte));
    // UTF-16 has a line feed beside a zero at an even place, and ends with one unless it has a mark.
    let has_mark = [[0xFF, 0xFE], [0xFE, 0xFF]].iter().any(|mark| bytes.starts_with(mark));
    let is_wide = |high: usize| {
        let (pairs, rest) = bytes.as_chunks::<2>();
        let is_character = |pair: &[u8; 2]| pair[high] != 0 || pair[1 - high] >= b' ' || is_layout(&pair[1 - high]);
        let narrow = pairs.iter().filter(|pair| pair[high] == 0).count();
        let is_text = pairs.iter().all(is_character) && 4 * (narrow + usize::from(has_mark)) > 3 * pairs.len();
        rest.is_empty() && is_text && (has_mark || pairs.last().is_some_and(|pair| pair[1 - high] == b'\n'))
    };
    let is_ebcdic_text = bytes.last().is_some_and(|last| [LINE_FEED, NEW_LINE].contains(last))
        && bytes.iter().all(|byte| *byte >= BLANK || [TAB, FORM_FEED, RETURN, NEW_LINE, LINE_FEED].contains(byte));
    (has_controls || !is_ascii_kin) && !is_ebcdic_text && !is_wide(0) && !is_wide(1)
}

/// Whether a line of text would lose some of a record.
pub(super) fn has_binary_fields(record: &[u8]) -> bool {
    record.iter().any(|&code| ebcdic::graphic(code).is_none())
}

/// What PC/370 finds at the end of a line.
pub(super) const LINE_END: [u8; 2] = [RETURN, LINE_FEED];

/// A record of PC/370's as text. It holds its own line ends, and may start a page.
pub(super) fn self_ended_lines(record: &[u8]) -> Vec<u8> {
    let length = record.iter().rposition(|&code| code == LINE_FEED).unwrap_or(record.len());
    let line = |line: &[u8]| match line.split_first() {
        Some((&FORM_FEED, rest)) => [&b"\x0C"[..], &ebcdic::printed_line(rest)].concat(),
        _ => ebcdic::printed_line(line),
    };
    record[..length].split(|&code| code == LINE_FEED).flat_map(line).collect()
}

#[test]
fn text_is_told_from_records() {
    let texts: [&[u8]; 6] = [b"", b"12\r\n\x1A", b"CAF\xC9\n", b"\xFF\xFEA\0\n\0", b"A\0\n\0", b"\xC1\x40\xC2\x15"];
    assert!(!texts.into_iter().any(holds_records));
    let records: [&[u8]; 4] = [b"\xC1\xC2\x40\x40", b"\xC1\x12\x3C", b"\0\0\0\x0A", b"\0\x41\0\x42"];
    assert!(records.into_iter().all(holds_records));
}
