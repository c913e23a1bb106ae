//! Format tracks, which say how every track of a cylinder is divided.
//!
//! A program writes a format as runs of digits: 1 or 3 for each character of a field, and 2 or 4 for the gaps between
//! fields. An image keeps two bits for each character of a data track instead, which say what kind of field it is in.

use std::ops::Range;

use super::image::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Data = 0,
    RecordAddress = 1,
    HomeAddress = 2,
}

/// The code that follows the last field.
const END: u8 = 3;
const CODES_A_BYTE: usize = 4;
/// The shortest address that a format may give.
const SHORTEST_RECORD_ADDRESS: usize = 6;
const SHORTEST_HOME_ADDRESS: usize = 2;

/// A format track as an image holds it, or `None` if the digits are not a format or are too long for a track.
pub(super) fn encode_format(digits: &[u8], model: &Model) -> Option<Vec<u8>> {
    if digits.iter().any(|digit| !(1..=4).contains(digit)) {
        return None;
    }
    let runs: Vec<_> = digits.split(|digit| digit % 2 == 0).map(<[u8]>::len).filter(|&length| length != 0).collect();
    // Home address 1 and its gap come first, and are not the program's to read.
    let (&home, records) = runs.get(2..)?.split_first()?;
    let mut codes = Vec::new();
    let mut add = |field: Field, run: usize, shortest: usize| {
        let length = run.checked_sub(model.overhead).filter(|&length| length >= shortest)?;
        codes.resize(codes.len() + length, field as u8);
        Some(())
    };
    add(Field::HomeAddress, home, SHORTEST_HOME_ADDRESS)?;
    for &[address, _gap, data] in records.as_chunks().0 {
        add(Field::RecordAddress, address, SHORTEST_RECORD_ADDRESS)?;
        add(Field::Data, data, 1)?;
    }
    codes.extend([END; CODES_A_BYTE]);
    if codes.len() > model.track_bytes {
        return None;
    }
    let byte = |codes: &[u8]| codes.iter().rev().fold(0, |byte, code| byte << 2 | code);
    let mut track: Vec<u8> = codes.chunks(CODES_A_BYTE).map(byte).collect();
    track.resize(model.track_bytes, 0);
    Some(track)
}

/// The fields of a data track, in order. A cylinder that has no format has none.
pub(super) fn fields(format: &[u8]) -> Vec<(Field, Range<usize>)> {
    let code = |place: usize| format[place / CODES_A_BYTE] >> (2 * (place % CODES_A_BYTE)) & 3;
    let (mut fields, mut place) = (Vec::new(), 0);
    while place < format.len() {
        let (start, kind) = (place, code(place));
        let field = match kind {
            2 => Field::HomeAddress,
            1 if start != 0 => Field::RecordAddress,
            0 if start != 0 => Field::Data,
            _ => break,
        };
        while place < format.len() && code(place) == kind {
            // Most of a track is data, whose bytes here are zero.
            let zeros = format[place / CODES_A_BYTE..].iter().take_while(|&&byte| byte == 0).count();
            place = (place + 1).max((place / CODES_A_BYTE + zeros) * CODES_A_BYTE);
        }
        fields.push((field, start..place.min(format.len())));
    }
    fields
}

/// A decimal digit of an order or an address, in which zero is written as 12 octal.
pub(super) fn digit(character: u8) -> u8 {
    if character & 0o17 == 0o12 { 0 } else { character & 0o17 }
}
