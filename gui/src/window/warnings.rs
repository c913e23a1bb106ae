//! The banners and questions that keep the user from missing a failure or losing an edit.

use egui::{Context, Frame, Id, Modal, Panel, Ui, ViewportCommand};

use super::{Transition, Window};
use crate::editor::{Editor, WATCH_PERIOD};
use crate::keys::Action;
use crate::theme::palette;
use crate::widgets::{dialog_buttons, heading};

impl Window {
    pub(super) fn banners(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        if let Some(failure) = self.failure.clone() {
            match banner(ui, "failure", &failure, ["Set up the run…", "Dismiss"]) {
                Some(0) => actions.push(Action::SetUp),
                Some(_) => self.failure = None,
                None => {}
            }
        }
        let Some(editor) = self.stage.editor() else { return };
        ui.ctx().request_repaint_after(WATCH_PERIOD);
        let Some(document) = editor.changed_on_disk() else { return };
        let words = format!("{} has changed on disk.", document.name);
        let reload = if document.is_unsaved() { "Drop my changes and reload" } else { "Reload" };
        match banner(ui, "changed", &words, [reload, "Ignore"]) {
            Some(0) => match document.reload() {
                // Running again would save the changes to other files, which the user has not asked for.
                Ok(()) => actions.extend((!editor.is_unsaved()).then_some(Action::Save)),
                Err(cause) => self.failure = Some(cause),
            },
            Some(_) => document.ignore_change(),
            None => {}
        }
    }

    pub(super) fn confirm_leaving(&mut self, context: &Context) {
        if context.input(|input| input.viewport().close_requested()) && !self.may_quit && self.stage.is_unsaved() {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.leave(context, Transition::Quit);
        }
        self.confirm_leaving_recording(context);
        let Some(transition) = self.transition.take() else { return };
        let modal = Modal::new(Id::unique("unsaved")).show(context, |ui| {
            heading(ui, "The program has changes that are not saved.");
            ui.horizontal(|ui| dialog_buttons(ui, ["Save them", "Drop them", "Cancel"])).inner
        });
        match modal.inner {
            Some(0) if self.synchronise() => self.go(context, transition),
            Some(1) => {
                self.stage.editor().into_iter().for_each(Editor::discard_drafts);
                self.go(context, transition);
            }
            None if !modal.should_close() => self.transition = Some(transition),
            _ => {}
        }
    }

    fn confirm_leaving_recording(&mut self, context: &Context) {
        let Some(transition) = self.transition_after_recording.take() else { return };
        let view = self.stage.workspace().map(|workspace| &workspace.shared.view);
        let (question, save) = match view.filter(|view| !view.guide.is_unsaved).and_then(|view| view.unsaved_changes) {
            Some(changes) => (format!("The recording has {changes} that are not saved."), "Save the recording first…"),
            None => ("The lesson has changes that are not saved.".to_owned(), "Save the lesson first…"),
        };
        let modal = Modal::new(Id::unique("unsaved recording")).show(context, |ui| {
            heading(ui, &question);
            ui.horizontal(|ui| dialog_buttons(ui, [save, "Drop them", "Cancel"])).inner
        });
        match modal.inner {
            Some(0) => self.perform(context, Action::SaveRecording),
            Some(1) => self.leave_program(context, transition),
            None if !modal.should_close() => self.transition_after_recording = Some(transition),
            _ => {}
        }
    }
}

/// A warning across the top of the window, with its buttons.
fn banner(ui: &mut Ui, name: &str, words: &str, titles: [&str; 2]) -> Option<usize> {
    let frame = Frame::new().inner_margin(6).fill(palette(ui).chrome.lerp_to_gamma(palette(ui).changed, 0.2));
    let row = |ui: &mut Ui| {
        ui.label(words);
        dialog_buttons(ui, titles)
    };
    Panel::top(name).frame(frame).resizable(false).show(ui, |ui| ui.horizontal_wrapped(row).inner).inner
}
