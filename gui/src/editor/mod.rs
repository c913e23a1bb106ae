//! The editor, which is also the view of a run's source: its open texts, and what is done to them as files.

mod annotation;
mod brackets;
mod buffer;
mod coloured;
mod commands;
mod document;
mod drafts;
mod find;
mod keyboard;
mod lines;
mod pointer;
mod rows;
mod scroll;
mod show;
mod text_view;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use retrace_debugger::SourceText;
use retrace_debugger::model::{Diagnostic, Language};

use crate::host::{self, Instant};
use crate::keys::Action;
use crate::work::{Anchor, KeptPoint};
pub use annotation::{Annotation, Dot, Run, has_waiting_point, note_box, toggle_waiting_point};
use buffer::Mark;
pub use buffer::Place;
pub use commands::{SourceAction, definition_in};
pub use document::Document;
pub use drafts::Drafts;
pub use rows::ending_job;

/// How often the files are looked at.
pub const WATCH_PERIOD: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Editor {
    /// What a screen reader calls the text. No two editors have the same.
    pub label: &'static str,
    /// One for each tab. The program's own file is the first, and is never closed.
    documents: Vec<Document>,
    active: usize,
    /// Whether the run's sources are the user's files. A recording's are not.
    has_files: bool,
    drafts: Drafts,
    /// The files whose drafts have been read.
    restored: Vec<PathBuf>,
    /// Why the program could not be loaded.
    errors: Vec<Diagnostic>,
    looked: Option<Instant>,
    changed_on_disk: Option<Arc<str>>,
    find: find::Find,
    view: text_view::TextView,
    /// Shown under the text until the next key.
    message: Option<String>,
    /// What is to be done when it is next drawn.
    asked: Vec<SourceAction>,
    wants_focus: bool,
    /// Set whenever it has the keyboard.
    pub was_used: bool,
    /// What the user has asked of the window from here.
    pub requested: Vec<Action>,
}

impl Editor {
    /// One with no file, for sources that can only be read.
    pub fn for_reading(label: &'static str) -> Self {
        Self { label, ..Self::default() }
    }

    pub fn for_program(path: &Path, language: Option<&'static Language>, drafts: Drafts) -> Result<Self, String> {
        let mut editor = Self { label: "Program text", has_files: true, drafts, ..Self::default() };
        editor.open_file(path, language)?;
        Ok(editor)
    }

    pub fn has_files(&self) -> bool {
        self.has_files
    }

    pub fn document(&self) -> Option<&Document> {
        self.documents.get(self.active)
    }

    pub fn named(&self, name: &str) -> Option<&Document> {
        self.documents.iter().find(|document| &*document.name == name)
    }

    /// Makes a file's tab the active one, opening it if need be.
    fn open_file(&mut self, path: &Path, language: Option<&'static Language>) -> Result<&mut Document, String> {
        let is_it = |own: &Path| own == path || host::files().is_same_file(own, path);
        let known = self.documents.iter().position(|document| document.path().is_some_and(is_it));
        if known.is_none() {
            let mut document = Document::of_file(path, language.or_else(|| Language::of_file(path)))?;
            if let Some(draft) = self.drafts.read(path) {
                document.buffer.set_text(&draft);
                document.refresh();
                self.restored.push(path.to_owned());
                self.message = Some("Your unsaved edits from last time are back. Undo removes them.".to_owned());
            }
            self.documents.push(document);
        }
        self.activate(known.unwrap_or(self.documents.len() - 1));
        Ok(&mut self.documents[self.active])
    }

    fn activate(&mut self, index: usize) {
        if self.active != index {
            (self.active, self.view) = (index, Default::default());
        }
    }

    /// Makes a source's tab the active one. `is_file` says whether the user wrote it.
    pub fn open_source(
        &mut self,
        source: &Arc<SourceText>,
        language: Option<&'static Language>,
        is_file: bool,
    ) -> &mut Document {
        match self.documents.iter().position(|document| document.name == source.name) {
            Some(index) => self.activate(index),
            None if self.has_files && is_file && self.open_file(Path::new(&*source.name), language).is_ok() => {
                self.documents[self.active].name = source.name.clone();
            }
            None => self.open_for_reading(Document::of_source(source, language)),
        }
        self.documents[self.active].attach(source);
        &mut self.documents[self.active]
    }

    /// Texts that can only be read take turns in one tab, since stepping passes through many.
    fn open_for_reading(&mut self, document: Document) {
        self.documents.retain(|document| document.path().is_some());
        self.documents.push(document);
        (self.active, self.view) = (self.documents.len() - 1, Default::default());
    }

    /// Gives each open text the source that the run has for it.
    pub fn attach(&mut self, sources: &[Arc<SourceText>]) {
        for document in &mut self.documents {
            sources.iter().find(|source| source.name == document.name).into_iter().for_each(|it| document.attach(it));
        }
    }

    /// A new run has begun, with the files as they were saved.
    pub fn begin_run(&mut self) {
        self.errors.clear();
        self.documents.retain(|document| document.path().is_some());
        self.documents.iter_mut().for_each(Document::begin_run);
        self.active = self.active.min(self.documents.len().saturating_sub(1));
    }

    /// Shows why the program could not be loaded, starting at the first error.
    pub fn show_errors(&mut self, errors: Vec<Diagnostic>) {
        let language = self.documents.first().and_then(|document| document.language);
        for document in &mut self.documents {
            document.buffer.marks.retain(|(_, mark)| !matches!(mark, Mark::Error(..)));
        }
        for error in errors.iter().rev().filter(|error| error.line > 0) {
            if let Ok(document) = self.open_file(error.file.as_ref(), language) {
                document.go_to(document.buffer.at_character(error.line as usize - 1, error.column));
                let row = document.buffer.caret.row;
                let mark = Mark::Error(error.clone(), document.buffer.lines()[row].clone());
                document.buffer.marks.insert(0, (row, mark));
            }
        }
        (self.errors, self.wants_focus) = (errors, true);
    }

    /// Shows breakpoints that no run has yet, and gives back those that are on no line of a file.
    pub fn show_waiting(&mut self, mut points: Vec<KeptPoint>, folder: &Path) -> Vec<KeptPoint> {
        let language = self.documents.first().and_then(|document| document.language);
        points.retain(|point| {
            let Some(anchor) = &point.anchor else { return true };
            let Ok(document) = self.open_file(anchor.source_name(folder).as_ref(), language) else { return true };
            let row = anchor.find(document.text()) as usize - 1;
            document.buffer.marks.push((row, Mark::Waiting(point.clone())));
            false
        });
        self.activate(0);
        points
    }

    /// The breakpoints that wait for the next run.
    pub fn waiting(&self, folder: &Path) -> impl Iterator<Item = KeptPoint> {
        self.documents.iter().flat_map(move |document| {
            document.buffer.marks.iter().filter_map(move |(row, mark)| {
                let Mark::Waiting(point) = mark else { return None };
                let anchor = Anchor::new(&document.name, folder, *row as u32 + 1, &document.buffer.lines()[*row]);
                let mut point = point.clone();
                point.anchor = Some(anchor);
                Some(point)
            })
        })
    }

    /// The files that have changes, each with its text.
    pub fn unsaved(&self) -> impl Iterator<Item = (PathBuf, Arc<str>)> {
        let unsaved = self.documents.iter().filter(|document| document.is_unsaved());
        unsaved.filter_map(|document| Some((document.path()?.to_owned(), Arc::clone(document.text()))))
    }

    pub fn is_unsaved(&self) -> bool {
        self.documents.iter().any(Document::is_unsaved)
    }

    /// Makes each file and its text the same.
    pub fn synchronise(&mut self) -> Result<(), String> {
        self.looked = None;
        self.documents.iter_mut().try_for_each(Document::synchronise)?;
        self.discard_drafts();
        Ok(())
    }

    /// Writes the active text to another file, and says whether it was the program's own.
    pub fn save_as(&mut self, path: PathBuf) -> Result<bool, String> {
        let is_there = |document: &Document| document.path().is_some_and(|own| host::files().is_same_file(own, &path));
        if self.documents.iter().position(is_there).is_some_and(|index| index != self.active) {
            return Err(format!("{} is open in another tab", path.display()));
        }
        let document = self.documents.get_mut(self.active).ok_or("there is no text to save")?;
        let is_program = self.active == 0 && document.path().is_some();
        if is_program {
            document.language = Language::of_file(&path).or(document.language);
            document.save_as(path)?;
        } else {
            // The run still reads the old file, so its tab stays as it is.
            document.write(&path)?;
            self.message = Some(format!("Saved a copy as {}.", path.display()));
        }
        Ok(is_program)
    }

    /// The edits have been saved, or the user has given them up.
    pub fn discard_drafts(&mut self) {
        self.restored.drain(..).for_each(|file| self.drafts.discard(&file));
    }

    /// A text whose file something else has changed since it was read.
    pub fn changed_on_disk(&mut self) -> Option<&mut Document> {
        if self.looked.is_none_or(|looked| looked.elapsed() >= WATCH_PERIOD) {
            let changed = self.documents.iter().find(|document| document.has_changed_on_disk());
            (self.changed_on_disk, self.looked) = (changed.map(|it| it.name.clone()), Some(Instant::now()));
        }
        let name = self.changed_on_disk.as_ref()?;
        self.documents.iter_mut().find(|document| document.name == *name).filter(|it| it.has_changed_on_disk())
    }
}
