//! What the menus and their keys ask of the editor.

use std::path::Path;

use retrace_debugger::Direction;
use retrace_debugger::model::{Language, WordHelp};

use super::buffer::Place;
use super::find::Mode;
use super::{Document, Editor, Run, brackets};
use crate::host;

/// Something that is done in the source, most often at its caret.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SourceAction {
    Focus,
    Undo,
    Redo,
    Revert,
    Find,
    Replace,
    FindAgain(Direction),
    Line,
    Definition,
    Bracket,
    Help,
    NextError,
    NextFile(Direction),
    CloseFile,
    // The rest are the run's.
    Breakpoint,
    Condition,
    TracePoint,
    RunToCaret(Direction),
    Why,
    Present,
    Difference,
}

/// Where a text defines a name: the last such place up to a row, or else the first after it.
pub fn definition_in<'a>(
    language: &Language,
    lines: impl Iterator<Item = &'a str>,
    name: &str,
    from: usize,
) -> Option<Place> {
    let mut best = None;
    for (row, line) in lines.enumerate() {
        if row > from && best.is_some() {
            break;
        }
        best = language.definition_in(line, name).map(|bytes| Place { row, byte: bytes.start }).or(best);
    }
    best
}

impl Editor {
    /// Has something done when the editor is next drawn.
    pub fn ask(&mut self, action: SourceAction) {
        self.asked.push(action);
    }

    /// The word at the caret.
    fn word(&self) -> Option<&str> {
        let document = self.document()?;
        let line = document.coloured(document.buffer.caret.row, usize::MAX);
        line.word_at(document.buffer.caret.byte).map(|bytes| &line.text[bytes])
    }

    /// The same with what it does, if it is one of the language's own.
    pub fn known_word(&self) -> Option<(&str, WordHelp)> {
        let document = self.document()?;
        let Place { row, byte } = document.buffer.caret;
        let line = &document.buffer.lines()[row];
        let help = [byte, byte.saturating_sub(1)].into_iter().find_map(|byte| document.language?.word_help(line, byte));
        help.map(|help| (&line[help.bytes.clone()], help))
    }

    pub(super) fn perform(&mut self, action: SourceAction, run: &mut dyn Run) -> Result<(), String> {
        let (count, document) = (self.documents.len(), &mut self.documents[self.active]);
        let caret = document.buffer.caret;
        match action {
            SourceAction::Focus => document.scroll.reveal(caret.row),
            SourceAction::Undo | SourceAction::Redo => {
                if action == SourceAction::Undo {
                    document.buffer.undo()
                } else {
                    document.buffer.redo()
                }
                document.refresh();
                document.scroll.reveal(document.buffer.caret.row);
            }
            SourceAction::Revert => document.reload()?,
            SourceAction::Find | SourceAction::Replace | SourceAction::Line => {
                let modes = [(SourceAction::Replace, Mode::Replace), (SourceAction::Line, Mode::Line)];
                self.find.open(modes.iter().find(|(of, _)| *of == action).map_or(Mode::Find, |it| it.1), document);
                self.wants_focus = false;
                return Ok(());
            }
            SourceAction::FindAgain(direction) => self.find.step(document, direction),
            SourceAction::Definition => self.go_to_definition(run)?,
            SourceAction::Bracket => {
                let found = brackets::at_caret(document).ok_or("There is no bracket at the caret.")?;
                document.go_to(found.other.ok_or("Nothing matches this bracket.")?);
            }
            SourceAction::Help => self.view.explained = self.view.explained.is_none().then_some(caret),
            SourceAction::NextError => self.go_to_next_error()?,
            SourceAction::NextFile(Direction::Forward) => self.activate((self.active + 1) % count),
            SourceAction::NextFile(Direction::Backward) => self.activate((self.active + count - 1) % count),
            SourceAction::CloseFile => self.close(self.active)?,
            _ => return run.act(action, document, caret.row),
        }
        self.wants_focus = true;
        Ok(())
    }

    pub(super) fn close(&mut self, index: usize) -> Result<(), String> {
        match &self.documents[index] {
            _ if index == 0 => return Err("The program's own text stays open.".to_owned()),
            document if document.is_unsaved() => return Err("Save its changes first, or revert them.".to_owned()),
            _ => self.documents.remove(index),
        };
        (self.active, self.view) = (self.active - usize::from(self.active >= index), Default::default());
        Ok(())
    }

    /// Each error's tab and place, in order.
    pub(super) fn error_places(&self) -> impl Iterator<Item = (usize, Place, &str)> {
        self.documents.iter().enumerate().flat_map(|(index, document)| {
            document.errors().map(move |(row, error)| {
                (index, document.buffer.at_character(row, error.column), error.message.as_str())
            })
        })
    }

    fn go_to_next_error(&mut self) -> Result<(), String> {
        let here = (self.active, self.documents[self.active].buffer.caret);
        let places = || self.error_places().map(|(index, place, _)| (index, place));
        let (index, place) = places().filter(|it| *it > here).min().or(places().min()).ok_or("There are no errors.")?;
        self.activate(index);
        self.documents[index].go_to(place);
        Ok(())
    }

    /// Looks in this text, then in the run's other sources, and then for a file of that name beside this one.
    fn go_to_definition(&mut self, run: &dyn Run) -> Result<(), String> {
        let name = self.word().ok_or("There is no name at the caret.")?.to_owned();
        let document = &mut self.documents[self.active];
        let (language, row) = (document.language, document.buffer.caret.row);
        let find = |document: &Document, row| {
            definition_in(document.language?, document.buffer.lines().iter().map(String::as_str), &name, row)
        };
        if let Some(place) = find(document, row) {
            document.go_to(place);
            return Ok(());
        }
        let beside = document.path().and_then(|path| file_named(path, &name));
        if let Some(other) = run.definition(&name, document) {
            if !self.has_files || self.open_file(Path::new(&*other.name), other.language).is_err() {
                self.open_for_reading(other);
            }
            let document = &mut self.documents[self.active];
            document.go_to(find(document, 0).unwrap_or_default());
            return Ok(());
        }
        self.open_file(&beside.ok_or(format!("No definition of {name} was found."))?, language).map(drop)
    }
}

/// A file beside another that has a name, in either case, with the same ending or none.
fn file_named(beside: &Path, name: &str) -> Option<std::path::PathBuf> {
    let ending = beside.extension().map(|ending| format!(".{}", ending.to_string_lossy())).unwrap_or_default();
    let names = [name.to_owned(), format!("{name}{ending}"), format!("{}{ending}", name.to_lowercase())];
    names.into_iter().map(|name| beside.with_file_name(name)).find(|path| host::files().is_file(path))
}
