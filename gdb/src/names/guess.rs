//! Names for `break`, where a run is too long to be searched for them.
//!
//! The session can stop at any name, but GDB takes only those that it has symbols for. A name that has not been seen
//! to run is still nearly always written in the program, or is that of a variable.

use super::{Names, Slot};

/// The room for guesses in each document.
pub(super) const MAX_GUESSES: u32 = 20_000;
/// A word gets an address on this many of the lines that have it. A stop on another is shown on one of these.
const MAX_LINES: usize = 4;

impl Names {
    /// Gives each word of the program, and each variable's name, a slot in a document's function without a name.
    pub(super) fn guess(&mut self) {
        for document in 0..self.documents.len() {
            let Some(&function) = self.function_places.get(&(None, document, false)) else { continue };
            let source = self.documents[document].clone();
            let written = source.text.lines().zip(1..).flat_map(|(text, line)| words(text).map(move |it| (it, line)));
            let globals: Vec<_> = self.globals.iter().filter(|_| document == 0).map(|it| it.name.clone()).collect();
            let mut lines = std::collections::HashMap::<&str, Vec<u32>>::new();
            let mut names = Vec::new();
            for (name, line) in written.chain(globals.iter().map(|name| (name.as_str(), 0))) {
                let lines = lines.entry(name).or_default();
                if lines.is_empty() {
                    names.push(name);
                }
                if lines.is_empty() || line > 0 && lines.len() < MAX_LINES && !lines.contains(&line) {
                    lines.push(line.max(1));
                }
            }
            // Every name gets one line before any gets two.
            let lines = &lines;
            let round = |index| names.iter().filter_map(move |&name| Some((name, *lines[name].get(index)?)));
            for (name, line) in (0..MAX_LINES).flat_map(round).take(MAX_GUESSES as usize) {
                self.add_slot(function, Slot { line, name: Some(name.to_owned()) });
            }
        }
    }
}

/// The words of a line, with and without the punctuation that languages allow in names.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let long = line.split(|it: char| !it.is_alphanumeric() && !"_.-?$@".contains(it));
    let short = line.split(|it: char| !it.is_alphanumeric() && it != '_');
    long.chain(short).filter(|word| word.contains(char::is_alphabetic))
}
