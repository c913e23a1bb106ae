//! The characters that a machine can hold, which are at most those of ISO 8859-1, and what is said of the others.

use crate::debug::Source;
use crate::{Diagnostic, Diagnostics};

/// What stands for a character that ISO 8859-1 does not have: SUB.
pub const SUBSTITUTE: u8 = 0x1A;

/// More than this many reports of foreign characters would only bury the first.
const MAX_REPORTED: usize = 20;
/// Web pages are full of it, and nothing shows that it is not a blank.
const NO_BREAK_SPACE: char = '\u{A0}';

/// Text in ISO 8859-1, a byte for each character so that positions hold, with [`SUBSTITUTE`] for those it lacks.
pub fn to_latin1_lossy(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap_or(SUBSTITUTE)).collect()
}

/// A source in ISO 8859-1, or an error for each character that it lacks outside its comments. `before_comment` gives
/// the start of a line, up to any comment.
pub fn to_latin1(source: &Source, before_comment: fn(&str) -> &str) -> Result<Vec<u8>, Diagnostics> {
    let lines = (1..).zip(source.text.lines()).filter(|(_, text)| !text.is_ascii());
    let found = lines.flat_map(|(line, text)| foreign(before_comment(text)).map(move |found| (line, found)));
    let diagnostic = |(line, found): (u32, Foreign)| Foreign { line, ..found }.diagnostic(source);
    let errors: Vec<_> = found.take(MAX_REPORTED).map(diagnostic).collect();
    if errors.is_empty() { Ok(to_latin1_lossy(&source.text)) } else { Err(Diagnostics(errors)) }
}

/// ISO 8859-1 as Unicode.
pub fn from_latin1(text: &[u8]) -> String {
    encoding_rs::mem::decode_latin1(text).into_owned()
}

/// A character that no machine here can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Foreign {
    /// The character.
    pub character: char,
    /// Counted from 0, in characters.
    pub offset: usize,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

/// The characters of a text that are not in ISO 8859-1. A front end passes over those in its comments.
pub fn foreign(text: &str) -> impl Iterator<Item = Foreign> {
    let (mut line, mut column) = (1, 0);
    text.chars().enumerate().filter_map(move |(offset, character)| {
        (line, column) = if character == '\n' { (line + 1, 0) } else { (line, column + 1) };
        u8::try_from(character).is_err().then_some(Foreign { character, offset, line, column })
    })
}

impl Foreign {
    /// What is wrong, and what was probably meant.
    pub fn message(self) -> String {
        lack_of(self.character)
    }

    /// The error, in the source whose text held the character.
    pub fn diagnostic(self, source: &Source) -> Diagnostic {
        Diagnostic::new(source, self.line, self.column, self.message())
    }
}

fn lack_of(character: char) -> String {
    let advice = match character {
        '\u{2018}' | '\u{2019}' | '\u{2032}' => "; type ' instead",
        '\u{201C}' | '\u{201D}' | '\u{2033}' => "; type \" instead",
        '\u{2010}'..='\u{2015}' | '\u{2212}' => "; type - instead",
        '\u{2026}' => "; type ... instead",
        '\u{2000}'..='\u{200A}' | '\u{202F}' => "; type a blank instead",
        '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => "; it is invisible, so delete it",
        _ => "",
    };
    format!("the machine has no character {character} (U+{:04X}){advice}", u32::from(character))
}

/// The column and the words for an error in a line. If the word at fault holds a character that was pasted from a
/// typeset page, or the message quotes one, they are about that, since a parser's own complaint would be a riddle.
pub fn blame_typography(line: &str, column: u32, message: &str) -> (u32, String) {
    let rest = (column.max(1)..).zip(line.chars().skip(column.saturating_sub(1) as usize));
    let mut word = rest.clone().take_while(|&(at, character)| at == column || !" \t;/#".contains(character));
    let is_foreign = |character: char| u8::try_from(character).is_err();
    let named = || {
        let mut quoted = message.chars().filter(|&character| is_foreign(character));
        quoted.next().and_then(|wanted| rest.clone().find(|&(_, character)| character == wanted))
    };
    match word.find(|&(_, character)| character == NO_BREAK_SPACE || is_foreign(character)).or_else(named) {
        Some((at, NO_BREAK_SPACE)) => (column, format!("{message}; column {at} holds a no-break space, not a blank")),
        Some((at, character)) => (at, lack_of(character)),
        None => (column, message.to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curly_quote_is_reported_where_it_stands() {
        let source = Source::new("a.ttm", "é\nit’s ; it’s\n");
        let errors = to_latin1(&source, |line| line.split(';').next().unwrap()).unwrap_err().0;
        assert_eq!((errors.len(), errors[0].line, errors[0].column), (1, 2, 3));
        assert!(errors[0].message.ends_with("type ' instead"));
        assert_eq!(to_latin1_lossy(&source.text), b"\xE9\nit\x1As ; it\x1As\n");
    }
}
