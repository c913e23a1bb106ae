//! TEMAC, for an editor. A card that is no statement is MAP.

use crate::plain::reference::MAP;
use crate::reference::{CardLayout, Occurrence, Reference, look_up};

const WORDS: &str = include_str!("words.txt");

pub(crate) static REFERENCE: Reference = Reference {
    page: "languages/temac.md",
    describe: |at| if is_statement(at) { describe(at.word) } else { (MAP.describe)(at) },
    defines,
    card: Some(CardLayout { fields: &[(1, "*T"), (4, ""), (8, "MAP op"), (16, "operands")], last_column: 72 }),
};

fn is_statement(at: Occurrence<'_>) -> bool {
    at.before.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("*T"))
}

/// A verb is a stem, and then a letter for the type of each operand.
fn describe(word: &str) -> Option<(String, String)> {
    let word = word.to_ascii_uppercase();
    look_up(WORDS, &word).or_else(|| {
        super::KEYWORDS.contains(&word.as_str()).then_some(())?;
        let stem = |length: usize| Some((length, look_up(WORDS, &format!("{}*", word.get(..length)?))?.1));
        let (length, sentence) = stem(4).or_else(|| stem(3))?;
        let heading = match word[length..].chars().map(type_name).collect::<Vec<_>>()[..] {
            [first, second] if matches!(&word[..length], "COM" | "LOC" | "FIND") => format!("{first} against {second}"),
            [source, target] => format!("from {source} to {target}"),
            [only] => only.to_owned(),
            _ => return None,
        };
        Some((format!("{word}: {heading}"), sentence))
    })
}

fn type_name(code: char) -> &'static str {
    match code {
        'P' => "a paragraph",
        'S' => "a sentence",
        'W' => "a word",
        'M' => "a master-block",
        'L' => "a list",
        'C' => "a cell",
        'H' => "a character-stream",
        _ => "a field",
    }
}

/// A statement's name, a component that a definition names after its slash, or a label of MAP.
fn defines(at: Occurrence<'_>) -> bool {
    let before = at.before.to_ascii_uppercase();
    let words: Vec<_> = before.split_whitespace().collect();
    match words[..] {
        _ if !is_statement(at) => before.is_empty(),
        [_] => true,
        [_, _, verb, ..] => verb.starts_with("DEF") && before.contains('/') && !before.contains('$'),
        _ => false,
    }
}
