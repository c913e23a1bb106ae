//! PORC, for an editor.

use crate::reference::{Occurrence, Reference, look_up};

const WORDS: &str = include_str!("words.txt");

pub(crate) static REFERENCE: Reference = Reference {
    page: "languages/porc.md",
    describe,
    defines: |at| at.before.is_empty() && is_label(at.word),
    card: None,
};

fn is_label(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit() || first.eq_ignore_ascii_case(&'L'))
}

fn describe(at: Occurrence<'_>) -> Option<(String, String)> {
    if at.before.ends_with('@') {
        return look_up(WORDS, &format!("@{}", at.word.trim_end_matches(|it: char| !it.is_alphabetic())));
    }
    let mut before = at.before.split_whitespace().peekable();
    before.next_if(|word| is_label(word));
    match before.next() {
        // A primitive runs straight into its operand, as in OHELLO.
        None => (1..=at.word.len().min(6)).rev().find_map(|length| look_up(WORDS, at.word.get(..length)?)),
        Some(first) if ["IF", "IFN"].iter().any(|test| test.eq_ignore_ascii_case(first)) => look_up(WORDS, at.word),
        Some(_) => None,
    }
}
