//! Asking the user for a line of text or for a file.

use std::path::Path;

use egui::{Context, Id, Key, Modal, TextEdit, Ui};

use crate::host::{self, DialogKind, FileDialog};

pub const NO_DIALOG: &str = "This system has no file dialog: type the name.";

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
        let title = crate::widgets::heading(ui, &self.title);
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
        let replaces = self.file == Some(DialogKind::NewFile) && host::files().kind(Path::new(&self.text)).is_some();
        if replaces {
            ui.colored_label(ui.visuals().warn_fg_color, "There is a file of this name already.");
        } else if self.dialog.is_missing {
            ui.colored_label(ui.visuals().warn_fg_color, NO_DIALOG);
        }
        if !self.note.is_empty() {
            ui.weak(self.note);
        }
        ui.add_space(4.0);
        let entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !replaces;
        let buttons = ui.horizontal(|ui| {
            let accepted =
                crate::widgets::primary_button(ui, if replaces { "Replace" } else { "OK" }).clicked() || entered;
            let cancelled = ui.button("Cancel").clicked();
            let browsed = self.file.filter(|&kind| kind == DialogKind::OldFile || host::CHOOSES_NEW_FILES);
            if let Some(wanted) = browsed.filter(|_| ui.button("Browse…").clicked()) {
                self.dialog.open(ui.ctx(), wanted, self.text.as_ref());
            }
            (accepted || cancelled).then_some(accepted)
        });
        buttons.inner
    }
}
