//! A text that is being edited: its lines, its selection and its undo history.

use std::ops::Range;

use retrace_debugger::model::Diagnostic;

use super::lines;
use crate::syntax::column_after;
use crate::work::KeptPoint;

/// A place between two characters. Both numbers count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub row: usize,
    pub byte: usize,
}

/// Something that belongs to a line, and moves with it.
#[derive(Clone)]
pub enum Mark {
    /// A breakpoint that is set when the text is next run.
    Waiting(KeptPoint),
    /// With the line as it was when the error was found.
    Error(Diagnostic, String),
}

/// What undoes a change, or does it again.
struct Change {
    rows: Range<usize>,
    lines: Vec<String>,
    selection: [Place; 2],
}

pub struct Buffer {
    /// Never empty. A text that ends with a line end has an empty last line.
    lines: Vec<String>,
    pub caret: Place,
    /// The other end of the selection.
    pub anchor: Place,
    pub marks: Vec<(usize, Mark)>,
    undo: Vec<Change>,
    redo: Vec<Change>,
    /// Where the last typed character ended, if nothing has happened since. A word is undone as a whole.
    typed_to: Option<Place>,
    /// Counts the changes.
    version: u64,
}

fn split(text: &str) -> Vec<String> {
    text.split('\n').map(str::to_owned).collect()
}

pub fn borrowed(lines: &[String]) -> Vec<&str> {
    lines.iter().map(String::as_str).collect()
}

impl Buffer {
    pub fn new(text: &str) -> Self {
        let (caret, anchor, marks, undo, redo) = Default::default();
        Self { lines: split(text), caret, anchor, marks, undo, redo, typed_to: None, version: 0 }
    }

    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn end_of(&self, row: usize) -> Place {
        let row = row.min(self.lines.len() - 1);
        Place { row, byte: self.lines[row].len() }
    }

    /// The place that is nearest to one which may not exist.
    pub fn clamp(&self, Place { row, byte }: Place) -> Place {
        self.lines.get(row).map_or(self.end_of(row), |line| Place { row, byte: line.floor_char_boundary(byte) })
    }

    /// The column, from 0, at which a place is drawn.
    pub fn column(&self, place: Place) -> usize {
        column_after(0, &self.lines[place.row][..place.byte])
    }

    /// The place of the character that is drawn at a column, or the end of a shorter line.
    pub fn at_column(&self, row: usize, column: usize) -> Place {
        let (end, mut reached) = (self.end_of(row), 0);
        let mut characters = self.lines[end.row].char_indices();
        let found = characters.find(|(_, character)| {
            reached = column_after(reached, character.encode_utf8(&mut [0; 4]));
            reached > column
        });
        found.map_or(end, |(byte, _)| Place { byte, ..end })
    }

    /// The place of a character, counted from 1 as messages count it.
    pub fn at_character(&self, row: usize, character: u32) -> Place {
        let end = self.end_of(row);
        let found = self.lines[end.row].char_indices().nth(character.saturating_sub(1) as usize);
        found.map_or(end, |(byte, _)| Place { byte, ..end })
    }

    pub fn selection(&self) -> Range<Place> {
        self.caret.min(self.anchor)..self.caret.max(self.anchor)
    }

    pub fn select(&mut self, anchor: Place, caret: Place) {
        (self.anchor, self.caret, self.typed_to) = (self.clamp(anchor), self.clamp(caret), None);
    }

    pub fn move_to(&mut self, place: Place, extends_selection: bool) {
        self.select(if extends_selection { self.anchor } else { place }, place);
    }

    pub fn selected_text(&self) -> String {
        let Range { start, end } = self.selection();
        let text = self.lines[start.row..=end.row].join("\n");
        text[start.byte..text.len() - (self.lines[end.row].len() - end.byte)].to_owned()
    }

    /// Puts a text in place of the selection.
    pub fn insert(&mut self, text: &str) {
        let Range { start, end } = self.selection();
        let rest = &self.lines[end.row][end.byte..];
        let (kept, new) = (rest.len(), split(&[&self.lines[start.row][..start.byte], text, rest].concat()));
        let caret = Place { row: start.row + new.len() - 1, byte: new[new.len() - 1].len() - kept };
        self.replace_rows(start.row..end.row + 1, new);
        self.move_to(caret, false);
    }

    /// As [`insert`](Self::insert), for a character from the keyboard.
    pub fn type_text(&mut self, text: &str) {
        let goes_on = self.typed_to == Some(self.caret) && text.chars().all(char::is_alphanumeric);
        self.insert(text);
        if goes_on {
            self.undo.pop();
        }
        self.typed_to = Some(self.caret);
    }

    /// Replaces the whole text, as one change that can be undone. The caret stays with its line.
    pub fn set_text(&mut self, text: &str) {
        let new = split(text);
        if new != self.lines {
            let row = lines::nearest(&lines::pair(&borrowed(&self.lines), &borrowed(&new)), self.caret.row);
            let caret = Place { row, ..self.caret };
            self.replace_rows(0..self.lines.len(), new);
            self.move_to(caret, false);
        }
    }

    pub fn replace_rows(&mut self, rows: Range<usize>, lines: Vec<String>) {
        if self.lines[rows.clone()] != lines {
            let inverse = self.apply(Change { rows, lines, selection: [self.anchor, self.caret] });
            self.undo.push(inverse);
            self.redo.clear();
        }
    }

    pub fn undo(&mut self) {
        if let Some(change) = self.undo.pop() {
            let inverse = self.apply(change);
            self.redo.push(inverse);
        }
    }

    pub fn redo(&mut self) {
        if let Some(change) = self.redo.pop() {
            let inverse = self.apply(change);
            self.undo.push(inverse);
        }
    }

    /// Makes a change, and gives its inverse.
    fn apply(&mut self, Change { rows, lines, selection }: Change) -> Change {
        let new_rows = rows.start..rows.start + lines.len();
        if self.marks.iter().any(|(row, _)| *row >= rows.start) {
            let paired = lines::pair(&borrowed(&self.lines[rows.clone()]), &borrowed(&lines));
            for (row, _) in self.marks.iter_mut().filter(|(row, _)| *row >= rows.start) {
                *row = match row.checked_sub(rows.end) {
                    Some(beyond) => new_rows.end + beyond,
                    None => (rows.start + lines::nearest(&paired, *row - rows.start)).min(new_rows.end - 1),
                };
            }
        }
        let old = self.lines.splice(rows, lines).collect();
        let inverse = Change { rows: new_rows, lines: old, selection: [self.anchor, self.caret] };
        self.select(selection[0], selection[1]);
        self.version += 1;
        inverse
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typing_is_undone_by_the_word_and_done_again() {
        let mut buffer = Buffer::new("é\nend\n");
        buffer.move_to(buffer.end_of(0), false);
        "ab cd".chars().for_each(|character| buffer.type_text(&character.to_string()));
        buffer.select(Place { row: 0, byte: 6 }, Place { row: 1, byte: 1 });
        assert_eq!(buffer.selected_text(), "d\ne");
        buffer.insert("");
        let mut texts = vec![buffer.lines().join("|")];
        for step in [Buffer::undo, Buffer::undo, Buffer::undo, Buffer::undo, Buffer::redo] {
            step(&mut buffer);
            texts.push(buffer.lines().join("|"));
        }
        assert_eq!(texts, ["éab cnd|", "éab cd|end|", "éab|end|", "é|end|", "é|end|", "éab|end|"]);
    }
}
