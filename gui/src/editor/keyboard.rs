//! What the keys do in a text.

use egui::{Context, Event, ImeEvent, Key, Modifiers};

use super::buffer::{Buffer, Place};
use super::document::Document;

/// Columns from one tab stop to the next, for an assembler and for any other language.
const FIELD: usize = 8;
const INDENT: usize = 2;

/// What an event has done.
#[derive(PartialEq, Eq)]
pub enum Outcome {
    Nothing,
    Done,
    /// It would have changed a text that can only be read.
    Refused,
}

/// Obeys one event. `goal` is the column to which Up and Down keep.
pub fn obey(context: &Context, document: &mut Document, event: &Event, goal: &mut Option<usize>) -> Outcome {
    let (page, buffer) = (document.scroll.page.saturating_sub(1).max(1), &mut document.buffer);
    match event {
        &Event::Key { key, pressed: true, modifiers, .. } if travel(buffer, key, modifiers, page, goal) => {}
        Event::Copy => {
            let line = || format!("{}\n", buffer.lines()[buffer.caret.row]);
            context.copy_text(if buffer.selection().is_empty() { line() } else { buffer.selected_text() });
        }
        _ if !changes_text(event) => return Outcome::Nothing,
        _ if document.path().is_none() => return Outcome::Refused,
        _ => {
            change(context, document, event);
            *goal = None;
        }
    }
    Outcome::Done
}

/// Moves the caret if the key is one that does, and says whether it was.
fn travel(buffer: &mut Buffer, key: Key, modifiers: Modifiers, page: usize, goal: &mut Option<usize>) -> bool {
    let (caret, selection, last) = (buffer.caret, buffer.selection(), buffer.end_of(usize::MAX));
    let (collapses, column) = (!modifiers.shift && !selection.is_empty(), goal.unwrap_or(buffer.column(caret)));
    let indent = Place { byte: indentation(&buffer.lines()[caret.row]).len(), ..caret };
    let place = match key {
        Key::A if modifiers.command => {
            buffer.select(Place::default(), last);
            return true;
        }
        Key::Home if modifiers.command => Place::default(),
        Key::End if modifiers.command => last,
        Key::ArrowLeft if modifiers.mac_cmd => indent,
        Key::ArrowRight if modifiers.mac_cmd => buffer.end_of(caret.row),
        Key::Home if caret == indent => Place { byte: 0, ..caret },
        Key::Home => indent,
        Key::End => buffer.end_of(caret.row),
        Key::ArrowLeft if collapses => selection.start,
        Key::ArrowRight if collapses => selection.end,
        Key::ArrowLeft => before(buffer, modifiers),
        Key::ArrowRight => after(buffer, modifiers),
        Key::ArrowUp => buffer.at_column(caret.row.saturating_sub(1), column),
        Key::ArrowDown => buffer.at_column(caret.row + 1, column),
        Key::PageUp => buffer.at_column(caret.row.saturating_sub(page), column),
        Key::PageDown => buffer.at_column(caret.row + page, column),
        _ => return false,
    };
    *goal = matches!(key, Key::ArrowUp | Key::ArrowDown | Key::PageUp | Key::PageDown).then_some(column);
    buffer.move_to(place, modifiers.shift);
    true
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The bytes of one character; or with Ctrl or Alt, of any blanks and then a word or a run of punctuation.
fn stride(characters: impl Iterator<Item = char>, modifiers: Modifiers) -> usize {
    let mut characters = characters.peekable();
    if !modifiers.ctrl && !modifiers.alt && !modifiers.command {
        return characters.next().map_or(0, char::len_utf8);
    }
    let kind = |character: &char| (character.is_whitespace(), character.is_alphanumeric() || *character == '_');
    let blanks: usize = std::iter::from_fn(|| characters.next_if(|it| it.is_whitespace())).map(char::len_utf8).sum();
    let first = characters.peek().map(kind);
    blanks + characters.take_while(|it| Some(kind(it)) == first).map(char::len_utf8).sum::<usize>()
}

fn before(buffer: &Buffer, modifiers: Modifiers) -> Place {
    match buffer.caret {
        Place { row: row @ 1.., byte: 0 } => buffer.end_of(row - 1),
        Place { row, byte } => Place { row, byte: byte - stride(buffer.lines()[row][..byte].chars().rev(), modifiers) },
    }
}

fn after(buffer: &Buffer, modifiers: Modifiers) -> Place {
    let Place { row, byte } = buffer.caret;
    match stride(buffer.lines()[row][byte..].chars(), modifiers) {
        0 => buffer.clamp(Place { row: row + 1, byte: 0 }),
        length => Place { row, byte: byte + length },
    }
}

fn changes_text(event: &Event) -> bool {
    match event {
        Event::Text(text) | Event::Paste(text) | Event::Ime(ImeEvent::Commit(text)) => !text.is_empty(),
        Event::Cut | Event::Key { key: Key::Backspace | Key::Delete | Key::Enter | Key::Tab, pressed: true, .. } => {
            true
        }
        Event::Key { key: Key::Z | Key::Y, pressed: true, modifiers, .. } => modifiers.command,
        _ => false,
    }
}

fn change(context: &Context, document: &mut Document, event: &Event) {
    let buffer = &mut document.buffer;
    match *event {
        Event::Text(ref text) if !text.contains(['\n', '\r']) => buffer.type_text(text),
        Event::Paste(ref text) | Event::Ime(ImeEvent::Commit(ref text)) => {
            buffer.insert(&text.replace("\r\n", "\n").replace('\r', "\n"));
        }
        Event::Cut => {
            if buffer.selection().is_empty() {
                let row = buffer.caret.row;
                buffer.select(Place { row, byte: 0 }, Place { row: row + 1, byte: 0 });
            }
            context.copy_text(buffer.selected_text());
            buffer.insert("");
        }
        Event::Key { key: key @ (Key::Backspace | Key::Delete), modifiers, .. } => {
            if buffer.selection().is_empty() {
                let other = if key == Key::Delete { after(buffer, modifiers) } else { before(buffer, modifiers) };
                buffer.select(other, buffer.caret);
            }
            buffer.insert("");
        }
        Event::Key { key: Key::Enter, .. } => {
            let start = buffer.selection().start;
            buffer.insert(&format!("\n{}", indentation(&buffer.lines()[start.row][..start.byte])));
        }
        Event::Key { key: Key::Tab, modifiers, .. } => tab(document, modifiers.shift),
        Event::Key { key: Key::Z, modifiers, .. } if !modifiers.shift => buffer.undo(),
        Event::Key { key: Key::Z | Key::Y, .. } => buffer.redo(),
        _ => {}
    }
}

/// Goes on to the next field, or indents whole lines; with Shift, takes their indentation back.
fn tab(document: &mut Document, goes_back: bool) {
    let width = if document.syntax().fields { FIELD } else { INDENT };
    let card = document.language.and_then(|language| language.card_layout());
    let stops = || card.iter().flat_map(|card| card.fields).map(|(column, _)| column - 1);
    let uses_tabs = card.is_none() && document.text().contains('\t');
    let (selection, buffer) = (document.buffer.selection(), &mut document.buffer);
    if !goes_back && selection.start.row == selection.end.row {
        let column = buffer.column(selection.start);
        let stop = stops().find(|&stop| stop > column).unwrap_or((column + 1).next_multiple_of(width));
        return buffer.insert(&if uses_tabs { "\t".to_owned() } else { " ".repeat(stop - column) });
    }
    let is_whole_rows = selection.end.byte == 0 && selection.end.row > selection.start.row;
    let rows = selection.start.row..selection.end.row + usize::from(!is_whole_rows);
    let shift = |line: &String| {
        let (blanks, text) = line.split_at(indentation(line).len());
        match (goes_back, uses_tabs) {
            (false, _) if text.is_empty() => line.clone(),
            (false, true) => format!("\t{line}"),
            (false, false) => format!("{}{line}", " ".repeat(width)),
            (true, _) if blanks.starts_with('\t') => line[1..].to_owned(),
            (true, _) => {
                let stop = stops().rfind(|&stop| stop < blanks.len()).unwrap_or(blanks.len().saturating_sub(width));
                line[blanks.len() - stop..].to_owned()
            }
        }
    };
    let ends = [buffer.anchor, buffer.caret].map(|end| (end, buffer.lines()[end.row].len() - end.byte));
    buffer.replace_rows(rows.clone(), buffer.lines()[rows].iter().map(shift).collect());
    let [anchor, caret] = ends.map(|(end, rest)| match end.byte {
        0 => end,
        _ => Place { byte: buffer.lines()[end.row].len().saturating_sub(rest), ..end },
    });
    buffer.select(anchor, caret);
}
