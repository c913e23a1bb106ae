//! Asking the user for a line of text or for a file.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use egui::{Context, Id, Key, Modal, TextEdit, Ui};

/// A dialog that gives nothing sooner than a person could cancel it was never shown.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);
pub const NO_DIALOG: &str = "This system has no file dialog: type the name.";

/// What the host's file dialog is to choose.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DialogKind {
    OldFile,
    NewFile,
}

/// The host's file dialog, which runs on a thread of its own so that the window goes on being drawn.
#[derive(Default)]
pub struct FileDialog {
    outcome: Option<Receiver<Option<PathBuf>>>,
    /// Set when the host has turned out to have no dialog, as on a bare X server.
    pub is_missing: bool,
}

impl FileDialog {
    pub fn open(&mut self, context: &Context, wanted: DialogKind, suggestion: &Path) {
        let (sender, receiver) = mpsc::channel();
        let (context, mut dialog) = (context.clone(), rfd::FileDialog::new());
        if let Some(name) = suggestion.file_name() {
            dialog = dialog.set_file_name(name.to_string_lossy());
        }
        if let Some(folder) = std::path::absolute(suggestion).ok().as_deref().and_then(Path::parent) {
            dialog = dialog.set_directory(folder);
        }
        self.outcome = Some(receiver);
        std::thread::spawn(move || {
            let began = Instant::now();
            let chosen = if wanted == DialogKind::NewFile { dialog.save_file() } else { dialog.pick_file() };
            if chosen.is_some() || began.elapsed() < QUICKEST_CANCEL {
                let _ = sender.send(chosen);
            }
            context.request_repaint();
        });
    }

    /// The file that the user has just chosen.
    pub fn chosen(&mut self) -> Option<PathBuf> {
        let chosen = self.outcome.as_ref()?.try_recv().ok()?;
        self.is_missing = chosen.is_none();
        chosen
    }
}

type Accept<Owner> = Box<dyn FnOnce(&mut Owner, String)>;

/// A question in front of everything else, and what its owner does with the answer.
pub struct Prompt<Owner> {
    title: String,
    text: String,
    note: &'static str,
    file: Option<DialogKind>,
    dialog: FileDialog,
    is_new: bool,
    accept: Accept<Owner>,
}

impl<Owner> Prompt<Owner> {
    pub fn new(title: impl Into<String>, accept: impl FnOnce(&mut Owner, String) + 'static) -> Self {
        let (text, dialog) = Default::default();
        Self { title: title.into(), text, note: "", file: None, dialog, is_new: true, accept: Box::new(accept) }
    }

    /// Starts with this answer.
    pub fn text(self, text: &str) -> Self {
        Self { text: text.to_owned(), ..self }
    }

    pub fn note(self, note: &'static str) -> Self {
        Self { note, ..self }
    }

    pub fn for_old_file(self) -> Self {
        Self { file: Some(DialogKind::OldFile), ..self }
    }

    pub fn for_new_file(self) -> Self {
        Self { file: Some(DialogKind::NewFile), ..self }
    }

    /// Shows it, and gives it back unless it has been answered or cancelled.
    pub fn show(mut self, context: &Context, owner: &mut Owner) -> Option<Self> {
        let modal = Modal::new(Id::unique("prompt")).show(context, |ui| self.form(ui));
        match modal.inner {
            Some(true) => (self.accept)(owner, self.text),
            None if !modal.should_close() => return Some(self),
            _ => {}
        }
        None
    }

    /// Says whether it was accepted, once the user has decided.
    fn form(&mut self, ui: &mut Ui) -> Option<bool> {
        ui.set_width(440.0);
        let title = ui.strong(&self.title);
        let field = TextEdit::singleline(&mut self.text).font(egui::TextStyle::Monospace).desired_width(f32::INFINITY);
        let mut field = field.show(ui);
        let response = field.response.response.clone().labelled_by(title.id);
        if std::mem::take(&mut self.is_new) {
            response.request_focus();
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            field.state.store(ui.ctx(), response.id);
        }
        if let Some(path) = self.dialog.chosen() {
            self.text = path.display().to_string();
            return Some(true);
        }
        let replaces = self.file == Some(DialogKind::NewFile) && Path::new(&self.text).exists();
        if replaces {
            ui.colored_label(ui.visuals().warn_fg_color, "There is a file of this name already.");
        } else if self.dialog.is_missing {
            ui.colored_label(ui.visuals().warn_fg_color, NO_DIALOG);
        } else if !self.note.is_empty() {
            ui.weak(self.note);
        }
        ui.add_space(4.0);
        let entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !replaces;
        let buttons = ui.horizontal(|ui| {
            let accepted = ui.button(if replaces { "Replace" } else { "OK" }).clicked() || entered;
            let cancelled = ui.button("Cancel").clicked();
            if let Some(wanted) = self.file.filter(|_| ui.button("Browse…").clicked()) {
                self.dialog.open(ui.ctx(), wanted, self.text.as_ref());
            }
            (accepted || cancelled).then_some(accepted)
        });
        buttons.inner
    }
}
