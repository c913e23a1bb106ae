//! The output that an operator has not yet looked through for an expected text.

use std::collections::BTreeMap;

/// An expected text is looked for in this much of the latest output.
const MEMORY: usize = 1 << 20;

/// A terminal's line, or `None` for all the printers together.
pub(super) type Source = Option<usize>;

#[derive(Default)]
struct Text {
    bytes: Vec<u8>,
    /// The text that is now expected does not start before this.
    searched: usize,
}

#[derive(Default)]
pub(super) struct Unread(BTreeMap<Source, Text>);

impl Unread {
    /// Adds output, and says whether there is now so much that it should be searched and then [trimmed](Self::trim).
    pub fn push(&mut self, source: Source, output: &[u8]) -> bool {
        let text = self.0.entry(source).or_default();
        text.bytes.extend(output);
        text.bytes.len() > 2 * MEMORY
    }

    pub fn trim(&mut self) {
        for text in self.0.values_mut() {
            text.bytes.drain(..text.bytes.len().saturating_sub(MEMORY));
            text.searched = 0;
        }
    }

    /// Says whether a text has appeared on a line, or with none anywhere, and if so reads past it. The same text must be
    /// asked for until it has.
    pub fn find(&mut self, line: Option<usize>, expected: &[u8]) -> bool {
        if expected.is_empty() {
            return true;
        }
        let is_found = self.0.iter_mut().filter(|(source, _)| line.is_none() || **source == line).any(|(_, text)| {
            let found = (text.searched..=text.bytes.len()).find(|&at| text.bytes[at..].starts_with(expected));
            text.searched = text.bytes.len().saturating_sub(expected.len());
            found.map(|at| text.bytes.drain(..at + expected.len())).is_some()
        });
        if is_found {
            self.0.values_mut().for_each(|text| text.searched = 0);
        }
        is_found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_text_has_appeared_before_anything_is_printed() {
        let mut unread = Unread::default();
        assert!(unread.find(None, b"") && unread.find(Some(1), b""));
        assert!(!unread.find(None, b"READY"));
    }
}
