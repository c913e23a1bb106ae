//! Finding the bracket that matches another.

use super::buffer::Place;
use super::document::Document;
use crate::syntax::Class;

const PAIRS: [[u8; 2]; 4] = [*b"<>", *b"()", *b"[]", *b"{}"];
/// How far a match is sought, in lines and in the columns of each.
const REACH: usize = 2000;

/// A bracket beside the caret, and its match if it has one.
#[derive(Clone, Copy)]
pub struct Match {
    pub bracket: Place,
    pub other: Option<Place>,
}

/// The brackets of a row that are not in a string or a comment. Angle brackets count only as a language's own marks.
fn brackets(document: &Document, row: usize) -> Vec<(Place, u8)> {
    let line = document.coloured(row, REACH);
    let mut found = Vec::new();
    for (bytes, class) in line.tokens.iter().filter(|(_, class)| matches!(class, Class::Mark | Class::Plain)) {
        let has_angles = *class == Class::Mark && document.syntax().marks.contains(&"<");
        let pairs = PAIRS[usize::from(!has_angles)..].as_flattened();
        let characters = bytes.clone().map(|byte| (Place { row, byte }, line.text.as_bytes()[byte]));
        found.extend(characters.filter(|(_, character)| pairs.contains(character)));
    }
    found
}

/// The bracket after the caret, or else the one before it.
pub fn at_caret(document: &Document) -> Option<Match> {
    let (caret, last) = (document.buffer.caret, document.buffer.lines().len() - 1);
    let is_beside = |(place, _): &(Place, u8)| place.byte == caret.byte || place.byte + 1 == caret.byte;
    let (bracket, own) = brackets(document, caret.row).into_iter().rfind(is_beside)?;
    let pair = PAIRS.into_iter().find(|pair| pair.contains(&own))?;
    let mut depth = 0;
    let closes = |(_, character): &(Place, u8)| {
        depth += if *character == own { 1 } else { -i32::from(pair.contains(character)) };
        depth == 0
    };
    let other = if own == pair[0] {
        let later = (caret.row..=last).take(REACH).flat_map(|row| brackets(document, row));
        later.filter(|(place, _)| *place >= bracket).find(closes)
    } else {
        let earlier = (0..=caret.row).rev().take(REACH).flat_map(|row| brackets(document, row).into_iter().rev());
        earlier.filter(|(place, _)| *place <= bracket).find(closes)
    };
    Some(Match { bracket, other: other.map(|(place, _)| place) })
}
