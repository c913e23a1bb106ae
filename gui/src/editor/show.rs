//! The editor as a whole: its tabs above the text, and its bars below.

use egui::{Align, Button, Frame, Label, Layout, Margin, Panel, RichText, Role, ScrollArea, Ui, WidgetInfo};
use retrace_debugger::model::Diagnostic;

use super::{Editor, Run, SourceAction};
use crate::keys::Action;
use crate::theme::palette;
use crate::widgets::{file_name, hint, primary_button};

/// Errors that are listed. Each is marked at its line all the same.
const MOST_LISTED: usize = 100;

impl Editor {
    /// Fills a `Ui`. `after_tabs` may add to the row of tabs.
    pub fn show(&mut self, ui: &mut Ui, run: &mut dyn Run, after_tabs: impl FnOnce(&mut Ui)) {
        if self.documents.is_empty() {
            return hint(ui, "The program has read no source yet.");
        }
        for action in std::mem::take(&mut self.asked) {
            self.message = self.perform(action, run).err();
        }
        Frame::new().inner_margin(Margin { left: 4, right: 4, top: 2, bottom: 2 }).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                self.tabs(ui);
                after_tabs(ui);
            });
        });
        self.wants_focus |= self.find.show(ui, &mut self.documents[self.active]);
        // What comes and goes is below the text, so that no line moves under the caret.
        strip(ui, "status", palette(ui).paper, |ui| self.status(ui, run));
        if self.has_errors() {
            strip(ui, "errors", palette(ui).paper.lerp_to_gamma(palette(ui).stop, 0.08), |ui| self.error_list(ui));
        }
        if self.is_unsaved() || self.has_errors() || self.documents[self.active].differs() {
            strip(ui, "differs", palette(ui).paper.lerp_to_gamma(palette(ui).accent, 0.12), |ui| self.reminder(ui));
        }
        self.show_text(ui, run);
        if !self.asked.is_empty() || self.wants_focus {
            ui.ctx().request_repaint();
        }
    }

    fn tabs(&mut self, ui: &mut Ui) {
        let (mut chosen, mut closed, palette) = (None, None, palette(ui));
        for (index, document) in self.documents.iter().enumerate() {
            let (name, is_active) = (file_name(&document.name), index == self.active);
            let title = format!("{name}{}", if document.is_unsaved() { " •" } else { "" });
            let text = RichText::new(title).color(if is_active { palette.text } else { palette.faint });
            let tab = ui.add(Button::new(text).frame_when_inactive(false).truncate());
            let state = if document.is_unsaved() { ", not saved" } else { "" };
            tab.widget_info(|| WidgetInfo::labeled(Role::Tab, true, format!("File {name}{state}")));
            if is_active {
                ui.painter().hline(tab.rect.x_range().shrink(4.0), tab.rect.bottom(), (1.5, palette.accent));
            }
            let access = if document.path().is_some() { "" } else { " (read only)" };
            chosen = tab.on_hover_text(format!("{}{access}", document.name)).clicked().then_some(index).or(chosen);
            if index > 0 && is_active {
                let close = ui.add(Button::new("×").small().frame_when_inactive(false));
                closed = close.accessible_name(format!("Close {name}")).clicked().then_some(index);
            }
        }
        if let Some(index) = chosen {
            self.activate(index);
            self.wants_focus = true;
        }
        closed.into_iter().for_each(|index| self.message = self.close(index).err());
    }

    fn status(&mut self, ui: &mut Ui, run: &mut dyn Run) {
        let buffer = &self.documents[self.active].buffer;
        let (line, column) = (buffer.caret.row + 1, buffer.column(buffer.caret) + 1);
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let place = Button::new(RichText::new(format!("Line {line}, column {column}")).small().weak());
                let place = ui.add(place.frame_when_inactive(false).small());
                if place.on_hover_text(Action::Source(SourceAction::Line).tip(ui.ctx())).clicked() {
                    self.ask(SourceAction::Line);
                }
                match &self.message {
                    Some(message) => {
                        let message = Label::new(RichText::new(message).color(palette(ui).changed)).truncate();
                        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(message));
                    }
                    None => run.status(ui),
                }
            });
        });
    }

    fn reminder(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            let save = primary_button(ui, Action::Save.name()).on_hover_text(Action::Save.tip(ui.ctx()));
            self.requested.extend(save.clicked().then_some(Action::Save));
            let document = &self.documents[self.active];
            match () {
                () if self.has_errors() => ui.label("The program has errors, so this text has not run."),
                () if document.differs() => ui.label("This text differs from the running program."),
                () => ui.label("There are changes that are not saved."),
            };
        });
    }

    /// The errors that are on no line of an open text.
    fn unplaced_errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.errors.iter().filter(|error| error.line == 0 || self.named(&error.file).is_none())
    }

    fn has_errors(&self) -> bool {
        self.error_places().next().is_some() || self.unplaced_errors().next().is_some()
    }

    fn error_list(&mut self, ui: &mut Ui) {
        let (colour, mut chosen) = (palette(ui).stop, None);
        ScrollArea::vertical().max_height(72.0).auto_shrink([false, true]).show(ui, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            for (index, place, message) in self.error_places().take(MOST_LISTED) {
                let document = &self.documents[index];
                let column = document.buffer.lines()[place.row][..place.byte].chars().count() + 1;
                let words = format!("{}:{}:{column}: {message}", file_name(&document.name), place.row + 1);
                chosen = ui.link(RichText::new(words).color(colour)).clicked().then_some((index, place)).or(chosen);
            }
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Wrap);
            for error in self.unplaced_errors().take(MOST_LISTED) {
                let place = if error.line == 0 { String::new() } else { format!(":{}:{}", error.line, error.column) };
                ui.colored_label(colour, format!("{}{place}: {}", file_name(&error.file), error.message));
            }
        });
        if let Some((index, place)) = chosen {
            self.activate(index);
            self.documents[index].go_to(place);
            self.wants_focus = true;
        }
    }
}

/// A bar across the bottom of what is left of a pane.
fn strip(ui: &mut Ui, name: &str, fill: egui::Color32, content: impl FnOnce(&mut Ui)) {
    let frame = Frame::new().fill(fill).inner_margin(Margin::symmetric(6, 3));
    Panel::bottom(ui.scope_id().with(name)).frame(frame).resizable(false).show(ui, content);
}
