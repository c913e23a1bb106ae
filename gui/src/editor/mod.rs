//! Changing the user's program, and noticing when something else has.

mod show;

use std::path::{Path, PathBuf};
use std::time::Duration;

use egui::{Align, Ui};
use retrace_debugger::host::{Content, WriteError, check_target};
use retrace_debugger::model::{Diagnostic, Syntax, text};

use crate::host::{self, FileVersion, Instant, file_version};
use crate::panes::Pane;
use crate::shared::{Request, SharedState};

/// How often the file is looked at.
pub const WATCH_PERIOD: Duration = Duration::from_secs(1);

pub struct Editor {
    path: PathBuf,
    syntax: Syntax,
    text: String,
    /// The text as it was read or last saved.
    saved: String,
    /// The files that have been open here, as they were then; the present one is last.
    versions: Vec<(PathBuf, Option<FileVersion>)>,
    looked: Instant,
    changed_on_disk: Option<PathBuf>,
    errors: Vec<Diagnostic>,
    wanted_line: Option<(u32, Align)>,
}

impl Editor {
    /// A pipe or a device cannot be edited, nor even read twice.
    pub fn open(path: &Path, syntax: Syntax) -> Result<Self, String> {
        if !host::files().is_file(path) {
            return Err(format!("there is no file {} to edit", path.display()));
        }
        let versions = vec![(path.to_owned(), file_version(path))];
        let text = host::files().read_text(path).map_err(|error| error.to_string())?;
        let (saved, looked, path, errors) = (text.clone(), Instant::now(), path.to_owned(), Vec::new());
        Ok(Self { path, syntax, text, saved, versions, looked, changed_on_disk: None, errors, wanted_line: None })
    }

    pub fn is_unsaved(&self) -> bool {
        self.text != self.saved
    }

    /// Shows a line of this file or of another, unless changes would be lost.
    pub fn open_at(&mut self, path: &Path, line: u32) -> Result<(), String> {
        if path != self.path {
            if self.is_unsaved() {
                return Err(format!("save or undo the changes to {} first", self.path.display()));
            }
            let mut other = Self::open(path, self.syntax)?;
            other.versions.splice(..0, self.versions.drain(..).filter(|(known, _)| known != path));
            *self = other;
        }
        self.wanted_line = Some((line, Align::TOP));
        Ok(())
    }

    /// Shows why the program could not be loaded, starting at the first error.
    pub fn show_errors(&mut self, errors: Vec<Diagnostic>) {
        if let Some(first) = errors.first().filter(|first| self.open_at(first.file.as_ref(), 1).is_ok()) {
            self.wanted_line = Some((first.line, Align::Center));
        }
        self.errors = errors;
    }

    /// A file that something else has changed since it was read.
    pub fn changed_on_disk(&mut self) -> Option<&Path> {
        if self.looked.elapsed() >= WATCH_PERIOD {
            let changed =
                self.versions.iter().find(|(path, known)| file_version(path).is_some_and(|now| Some(now) != *known));
            (self.changed_on_disk, self.looked) = (changed.map(|(path, _)| path.clone()), Instant::now());
        }
        self.changed_on_disk.as_deref()
    }

    /// Takes the files to be as they now are, and leaves the text alone.
    pub fn ignore_change(&mut self) {
        self.versions.iter_mut().for_each(|(path, known)| *known = file_version(path));
        self.changed_on_disk = None;
    }

    /// Reads the file again, dropping any changes.
    pub fn reload(&mut self) -> Result<(), String> {
        self.ignore_change();
        self.saved = host::files().read_text(&self.path).map_err(|error| error.to_string())?;
        self.text = self.saved.clone();
        Ok(())
    }

    /// Makes the file and the text the same, by writing the text if it has been changed and otherwise by reading.
    pub fn synchronise(&mut self) -> Result<(), String> {
        if self.is_unsaved() {
            if self
                .versions
                .last()
                .is_some_and(|(path, known)| file_version(path).is_some_and(|now| Some(now) != *known))
            {
                self.changed_on_disk = Some(self.path.clone());
                return Err(format!("{} has changed on disk: reload it, or ignore that, first", self.path.display()));
            }
            replace(&self.path, &self.text).map_err(|error| error.to_string())?;
        }
        self.reload()
    }
}

/// Saves a text with the line ends that its file has.
fn replace(path: &Path, text: &str) -> Result<(), WriteError> {
    let old = host::files().read_bytes(path, text::MAX_TEXT).unwrap_or_default();
    let end = if old.windows(2).any(|pair| pair == b"\r\n") { "\r\n" } else { "\n" };
    check_target(host::files(), path, Content::Data, &[])?;
    host::files().replace(path, text.replace("\r\n", "\n").replace('\n', end).as_bytes())
}

/// Where a line, counted from 1, has gone in an edit. A changed line keeps its place among the lines that replaced it.
pub fn moved_line(old: &str, new: &str, line: u32) -> u32 {
    let (old, new): (Vec<_>, Vec<_>) = (old.lines().collect(), new.lines().collect());
    let (index, deadline) = (line.saturating_sub(1) as usize, Instant::now() + Duration::from_secs(1));
    let edits = similar::capture_diff_slices_deadline(similar::Algorithm::Patience, &old, &new, Some(deadline));
    let moved = edits.iter().find(|edit| edit.old_range().contains(&index)).map_or(index, |edit| {
        let (from, to) = (edit.old_range(), edit.new_range());
        to.start + (index - from.start).min(to.len().saturating_sub(1))
    });
    (moved + 1).min(new.len().max(1)) as u32
}

#[derive(Default)]
pub struct EditorPane;

impl Pane for EditorPane {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        shared.wants_restart |= shared.editor.as_mut().is_some_and(|editor| editor.show(ui));
    }

    fn take(&mut self, request: &Request, _: &mut SharedState) -> bool {
        matches!(request, Request::Editor)
    }
}

#[cfg(test)]
mod tests {
    use super::moved_line;

    #[test]
    fn a_line_is_found_again_after_edits_above_it_and_in_it() {
        let (old, new) = ("a\nend\nb\nend\nc\nd\n", "new\nnew\na\nend\nb\nend\nchanged\nd\n");
        assert_eq!([1, 2, 4, 5, 6].map(|line| moved_line(old, new, line)), [3, 4, 6, 7, 8]);
        assert_eq!(moved_line(old, "x\n", 6), 1);
    }
}
