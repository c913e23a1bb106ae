//! One open text: a file that can be edited, or a source that can only be read, and how it differs from what runs.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use retrace_debugger::SourceText;
use retrace_debugger::host::{Content, check_target};
use retrace_debugger::model::{Diagnostic, Language, Syntax, text};

use super::buffer::{Buffer, Mark, Place};
use super::coloured::Coloured;
use super::lines;
use super::scroll::Scroll;
use crate::host::{self, FileVersion};
use crate::syntax;

struct File {
    /// The text as it was read or last saved.
    saved: Arc<str>,
    version: Option<FileVersion>,
}

pub struct Document {
    /// What the run calls it, which for a file is its path.
    pub name: Arc<str>,
    pub language: Option<&'static Language>,
    pub buffer: Buffer,
    pub scroll: Scroll,
    file: Option<File>,
    /// The source that the run has under this name, once it has read it.
    source: Option<Arc<SourceText>>,
    /// The text that runs: the source's, or until then the file's.
    running: Vec<String>,
    /// The version of the buffer that the fields below describe.
    described: Option<u64>,
    text: Arc<str>,
    is_unsaved: bool,
    differs: bool,
    open_comments: Vec<bool>,
    /// For each line that runs, its row; and for each row, the place of its line among those.
    rows: Vec<Option<usize>>,
    origins: Vec<Option<usize>>,
}

/// A line without the differences that loading it makes.
fn as_loaded(line: &str) -> Cow<'_, str> {
    let (line, is_lost) = (line.trim_end(), |character: char| character > '\u{FF}');
    if line.contains(is_lost) { line.replace(is_lost, "\x1A").into() } else { line.into() }
}

fn loaded_lines(text: &str) -> Vec<String> {
    text.trim_end().split('\n').map(|line| as_loaded(line).into_owned()).collect()
}

fn read(path: &Path) -> Result<File, String> {
    // A pipe or a device cannot be edited, nor even read twice.
    if !host::files().is_file(path) {
        return Err(format!("there is no file {} to edit", path.display()));
    }
    let version = host::file_version(path);
    Ok(File { saved: host::files().read_text(path).map_err(|error| error.to_string())?.into(), version })
}

impl Document {
    pub fn of_file(path: &Path, language: Option<&'static Language>) -> Result<Self, String> {
        let file = read(path)?;
        Ok(Self::new(path.display().to_string().into(), &Arc::clone(&file.saved), language, Some(file)))
    }

    pub fn of_source(source: &Arc<SourceText>, language: Option<&'static Language>) -> Self {
        Self { source: Some(Arc::clone(source)), ..Self::new(source.name.clone(), &source.text, language, None) }
    }

    fn new(name: Arc<str>, text: &str, language: Option<&'static Language>, file: Option<File>) -> Self {
        let mut document = Self {
            name,
            language,
            buffer: Buffer::new(text),
            scroll: Scroll::default(),
            file,
            source: None,
            running: loaded_lines(text),
            described: None,
            text: Arc::default(),
            is_unsaved: false,
            differs: false,
            open_comments: Vec::new(),
            rows: Vec::new(),
            origins: Vec::new(),
        };
        document.refresh();
        document
    }

    /// Its file, if it can be edited.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|_| Path::new(&*self.name))
    }

    pub fn syntax(&self) -> &'static Syntax {
        self.language.map_or(&Syntax::PLAIN, |language| &language.syntax)
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    pub fn is_unsaved(&self) -> bool {
        self.is_unsaved
    }

    /// Whether it is not the text that runs.
    pub fn differs(&self) -> bool {
        self.differs
    }

    /// Takes note of the text that the run has for it.
    pub fn attach(&mut self, source: &Arc<SourceText>) {
        if self.source.as_ref().is_none_or(|known| !Arc::ptr_eq(known, source)) {
            if self.file.is_none() {
                let caret = self.buffer.caret;
                self.buffer = Buffer::new(&source.text);
                self.buffer.move_to(caret, false);
            }
            (self.source, self.running, self.described) = (Some(Arc::clone(source)), loaded_lines(&source.text), None);
            self.refresh();
        }
    }

    /// A new run has begun, with the file as it was saved.
    pub fn begin_run(&mut self) {
        if let Some(file) = &self.file {
            (self.source, self.running, self.described) = (None, loaded_lines(&file.saved), None);
            self.buffer.marks.clear();
            self.refresh();
        }
    }

    /// Catches up with changes to the buffer.
    pub fn refresh(&mut self) {
        if self.described.replace(self.buffer.version()) == self.described {
            return;
        }
        self.text = self.buffer.lines().join("\n").into();
        self.is_unsaved = self.file.as_ref().is_some_and(|file| file.saved != self.text);
        self.open_comments = syntax::open_comments(self.syntax(), &self.text);
        let now: Vec<_> = self.text.trim_end().split('\n').map(as_loaded).collect();
        let (now, running) =
            (now.iter().map(|line| &**line).collect::<Vec<_>>(), super::buffer::borrowed(&self.running));
        (self.differs, self.rows) = (now != running, lines::pair(&running, &now));
        self.origins = vec![None; now.len()];
        self.rows.iter().enumerate().for_each(|(line, row)| row.iter().for_each(|&row| self.origins[row] = Some(line)));
    }

    /// The row of a line that runs, counted from 1; for one that has been deleted, the row that took its place.
    pub fn row_of(&self, line: u32) -> usize {
        lines::nearest(&self.rows, line.saturating_sub(1) as usize).min(self.buffer.lines().len() - 1)
    }

    /// The line that runs for a row, unless the row is new.
    pub fn line_of(&self, row: usize) -> Option<u32> {
        Some(self.origins.get(row).copied()?? as u32 + 1)
    }

    /// Whether a row is new, or is not as it runs.
    pub fn is_changed(&self, row: usize) -> bool {
        let is_changed = |origin: &Option<usize>| {
            origin.is_none_or(|line| self.running[line] != as_loaded(&self.buffer.lines()[row]))
        };
        self.differs && self.origins.get(row).is_some_and(is_changed)
    }

    /// The errors that may still hold, with their rows: not those of a changed line, nor any once the text is back to
    /// what runs.
    pub fn errors(&self) -> impl Iterator<Item = (usize, &Diagnostic)> {
        let is_undone = self.is_unsaved && !self.differs;
        self.buffer.marks.iter().filter_map(move |(row, mark)| match mark {
            Mark::Error(error, line) if !is_undone && self.buffer.lines().get(*row) == Some(line) => {
                Some((*row, error))
            }
            _ => None,
        })
    }

    /// A row in colours, as far as a column.
    pub fn coloured(&self, row: usize, columns: usize) -> Coloured<'_> {
        let text = &self.buffer.lines()[row][..self.buffer.at_column(row, columns).byte];
        Coloured::new(self.syntax(), text, self.open_comments.get(row).copied().unwrap_or(false))
    }

    /// Puts the caret somewhere, and brings it into sight with the lines around it.
    pub fn go_to(&mut self, place: Place) {
        self.buffer.move_to(place, false);
        let column = self.buffer.column(self.buffer.caret);
        self.scroll.reveal(self.buffer.caret.row);
        self.scroll.reveal_columns(column..column + 1);
    }

    /// Whether something else has changed the file since it was read.
    pub fn has_changed_on_disk(&self) -> bool {
        let now = self.path().and_then(host::file_version);
        self.file.as_ref().is_some_and(|file| now.is_some() && now != file.version)
    }

    /// Takes the file to be as it now is, and leaves the text alone.
    pub fn ignore_change(&mut self) {
        if let Some(file) = self.path().and_then(|path| read(path).ok()) {
            (self.file, self.described) = (Some(file), None);
            self.refresh();
        }
    }

    /// Reads the file again. Undoing brings back what was there before.
    pub fn reload(&mut self) -> Result<(), String> {
        let Some(file) = self.path().map(read).transpose()? else { return Ok(()) };
        self.buffer.set_text(&file.saved);
        (self.file, self.described) = (Some(file), None);
        self.refresh();
        Ok(())
    }

    /// Makes the file and the text the same, by writing the text if it has been changed and otherwise by reading.
    pub fn synchronise(&mut self) -> Result<(), String> {
        self.refresh();
        match (self.is_unsaved, self.has_changed_on_disk()) {
            (true, true) => Err(format!("{} has changed on disk: reload it, or ignore that, first", self.name)),
            (true, false) => match self.encoded() {
                Ok(_) => self.save_as(PathBuf::from(&*self.name)),
                Err(cause) => {
                    Err(format!("{} is not saved: {cause}. Change that, or use Save as for UTF-8.", self.name))
                }
            },
            (false, true) => self.reload(),
            (false, false) => Ok(()),
        }
    }

    /// The text, encoded as its own file is.
    pub fn encoded(&self) -> Result<Vec<u8>, String> {
        let old = self.path().and_then(|old| host::files().read_bytes(old, text::MAX_TEXT).ok()).unwrap_or_default();
        text::encode_like(&self.text, &old)
    }

    /// Writes the text as its own file is encoded, or else in UTF-8, of which the caller has warned.
    pub fn write(&self, path: &Path) -> Result<(), String> {
        check_target(host::files(), path, Content::Data, &[]).map_err(|error| error.to_string())?;
        let bytes = self.encoded().unwrap_or_else(|_| self.text.as_bytes().to_vec());
        host::files().replace(path, &bytes).map_err(|error| error.to_string())
    }

    /// The same, and from then on it belongs to that file.
    pub fn save_as(&mut self, path: PathBuf) -> Result<(), String> {
        self.write(&path)?;
        self.file = Some(File { saved: Arc::clone(&self.text), version: host::file_version(&path) });
        (self.name, self.is_unsaved) = (path.display().to_string().into(), false);
        Ok(())
    }
}
