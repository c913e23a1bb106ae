//! Errors in a source text.

use std::borrow::Cow;
use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::debug::Source;
use crate::text;

/// An error at a place in a source. It prints with the line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The source's name.
    pub file: String,
    /// Counted from 1; 0 if the error is in the file as a whole.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
    /// The cause, and what to do about it.
    pub message: String,
    /// The text of the line.
    pub text: String,
}

impl Diagnostic {
    /// An error at a line and column of a source.
    pub fn new(source: &Source, line: u32, column: u32, message: impl Into<String>) -> Self {
        let text = source.line(line).unwrap_or_default().to_owned();
        Self { file: source.name.clone(), line, column, message: message.into(), text }
    }

    /// An error at a column of a line's [`card_image`](text::card_image), in which a tab takes several.
    pub fn on_card(source: &Source, line: u32, column: u32, message: impl Into<String>) -> Self {
        let error = Self::new(source, line, column, message);
        Self { column: text::written_column(&error.text, column), ..error }
    }

    /// An error in a file as a whole.
    pub fn in_file(file: &str, message: impl Into<String>) -> Self {
        Self { file: file.to_owned(), line: 0, column: 0, message: message.into(), text: String::new() }
    }

    /// The line, with a caret under the column.
    fn snippet(&self) -> String {
        /// Characters kept on each side of the caret. The renderer's cost grows with the line, which has no limit.
        const CONTEXT: usize = 100;
        let before = self.column.saturating_sub(1) as usize;
        let hidden = before.saturating_sub(CONTEXT);
        let kept = self.text.chars().skip(hidden).take(2 * CONTEXT);
        let kept: String = kept.map(|character| if character.is_control() { ' ' } else { character }).collect();
        // The column may be past the end of the line, where something is missing.
        let shown = format!("{:width$}", kept.trim_end(), width = before - hidden);
        let caret = shown.char_indices().nth(before - hidden).map_or(shown.len(), |(at, _)| at);
        let snippet = Snippet::source(&shown)
            .line_start(self.line as usize)
            .annotation(AnnotationKind::Primary.span(caret..caret));
        Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
    }
}

impl fmt::Display for Diagnostic {
    /// The first line has the form that editors and scripts read: `file:line:column: error: message`.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, line, column, message, .. } = self;
        let message = abridged(message);
        match line {
            0 => write!(formatter, "{file}: error: {message}"),
            _ => write!(formatter, "{file}:{line}:{column}: error: {message}\n{}", self.snippet()),
        }
    }
}

/// A message without its middle, if it quotes so much of the source that it would fill the screen.
fn abridged(message: &str) -> Cow<'_, str> {
    /// Bytes kept at each end.
    const KEPT: usize = 1000;
    if message.len() <= 2 * KEPT {
        return message.into();
    }
    let (start, end) = (message.floor_char_boundary(KEPT), message.ceil_char_boundary(message.len() - KEPT));
    format!("{}…{}", &message[..start], &message[end..]).into()
}

/// Every error found in one attempt, in source order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostics(pub Vec<Diagnostic>);

impl Diagnostics {
    /// The same errors, each put down to [typography](text::blame_typography) where that is its cause.
    pub fn blaming_typography(mut self) -> Self {
        for error in &mut self.0 {
            (error.column, error.message) = text::blame_typography(&error.text, error.column, &error.message);
        }
        self.0.dedup();
        self
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each: Vec<String> = self.0.iter().map(ToString::to_string).collect();
        formatter.write_str(&each.join("\n"))
    }
}

impl std::error::Error for Diagnostics {}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(line: &str, column: u32) -> String {
        Diagnostic::new(&Source::new("a.b", format!("\n{line}\n")), 2, column, "wrong").to_string()
    }

    /// The character above the caret, in a line whose characters are each one column wide.
    fn above_caret(shown: &str) -> Option<char> {
        let mut lines = shown.lines().rev();
        let at = lines.next()?.find('^')?;
        lines.next()?.chars().nth(at)
    }

    #[test]
    fn an_error_names_its_place_and_then_shows_it() {
        assert_eq!(shown("é := y", 6), "a.b:2:6: error: wrong\n  |\n2 | é := y\n  |      ^");
    }

    #[test]
    fn the_caret_may_be_past_the_end_of_the_line() {
        assert!(shown("ab", 5).ends_with("\n  |     ^"), "{}", shown("ab", 5));
        for (line, column) in [("", 0), ("", 1), ("   ", 2), ("", 72), ("ab", u32::MAX)] {
            assert!(shown(line, column).ends_with('^'), "{}", shown(line, column));
        }
    }

    #[test]
    fn the_caret_allows_for_wide_characters() {
        assert!(shown("漢字 x", 4).ends_with("2 | 漢字 x\n  |      ^"));
    }

    #[test]
    fn only_the_part_of_a_long_line_around_the_error_is_shown() {
        for filler in ["a", "é", " "] {
            for before in [0, 30, 139, 1_000_000] {
                let shown = shown(&format!("{}?{}", filler.repeat(before), filler.repeat(1000)), before as u32 + 1);
                assert!(shown.len() < 600 && above_caret(&shown) == Some('?'), "{shown}");
            }
        }
    }

    #[test]
    fn no_mix_of_narrow_wide_and_invisible_characters_loses_the_caret() {
        for filler in ["漢", "e\u{301}", "\u{200D}", "\u{3000}", "\u{A0}", "\u{202E}", "😀 ", "\u{200B}a漢"] {
            for indent in ["", "\u{3000}", " "].map(|blank| blank.repeat(30)) {
                for column in (1..260).step_by(7) {
                    let shown = shown(&format!("{indent}{}", filler.repeat(220)), column);
                    assert!(shown.contains('^'), "{shown}");
                }
            }
        }
    }

    #[test]
    fn a_line_cannot_drive_the_terminal() {
        let shown = shown("\x1B[2J\u{9B}\u{202E}\t?", 8);
        assert!(!shown.contains(['\x1B', '\u{9B}', '\u{202E}']) && above_caret(&shown) == Some('?'), "{shown}");
    }
}
