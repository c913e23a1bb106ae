//! Writing the lesson. Each change goes to the session at once, and the panel below shows it as a student will see it.

use std::path::Path;

use egui::{Button, TextEdit, TextStyle, Ui};
use retrace_debugger::Session;
use retrace_debugger::lesson::{LessonStop, Prediction};
use retrace_lessons::Excerpt;

use crate::keys::Action;
use crate::shared::SharedState;

/// The fields' texts, which run ahead of the session while the user types.
#[derive(Default)]
pub struct Form {
    /// The revision of the view and the stop that they were taken from.
    taken: Option<(u64, Option<usize>)>,
    title: String,
    draft: Draft,
}

#[derive(Clone, Default, PartialEq)]
struct Draft {
    heading: String,
    note: String,
    /// An item to a line.
    show: String,
    predict: Option<Prediction>,
    question: String,
}

impl Draft {
    fn of(stop: &LessonStop) -> Self {
        let LessonStop { heading, note, show, predict, question, .. } = stop.clone();
        Self { heading, note, show: show.join("\n"), predict, question }
    }

    fn fill(self, stop: &mut LessonStop) {
        stop.show = self.show.lines().map(str::trim).filter(|item| !item.is_empty()).map(str::to_owned).collect();
        (stop.heading, stop.note, stop.predict, stop.question) = (self.heading, self.note, self.predict, self.question);
    }

    fn show(&mut self, ui: &mut Ui, is_last: bool) {
        edit(ui, TextEdit::singleline(&mut self.heading), "Heading");
        edit(ui, TextEdit::multiline(&mut self.note).desired_rows(5), "Note, in Markdown");
        let items = TextEdit::multiline(&mut self.show).desired_rows(2).font(TextStyle::Monospace);
        edit(ui, items, "Things to show, one to a line");
        ui.horizontal_wrapped(|ui| {
            ui.label("Predict");
            ui.radio_value(&mut self.predict, None, "nothing");
            ui.radio_value(&mut self.predict, Some(Prediction::Line), "line");
            ui.radio_value(&mut self.predict, Some(Prediction::Output), "output");
            let is_value = matches!(self.predict, Some(Prediction::Value(_)));
            if ui.radio(is_value, "value").clicked() && !is_value {
                self.predict = Some(Prediction::Value(String::new()));
            }
        });
        if let Some(Prediction::Value(item)) = &mut self.predict {
            let name = if is_last { "Expression, at the end of the run" } else { "Expression, at the next stop" };
            edit(ui, TextEdit::singleline(item).font(TextStyle::Monospace), name);
        }
        if self.predict.is_some() {
            edit(ui, TextEdit::singleline(&mut self.question), "Question, in your own words");
        }
    }
}

/// A field across the panel, named by its hint. Says whether it was changed.
fn edit(ui: &mut Ui, field: TextEdit<'_>, name: &str) -> bool {
    ui.add(field.hint_text(name).id_salt(name).desired_width(f32::INFINITY)).accessible_name(name).changed()
}

impl Form {
    pub fn show(&mut self, ui: &mut Ui, shared: &mut SharedState, actions: &mut Vec<Action>) {
        let view = shared.view.clone();
        let (guide, is_typing) = (&view.guide, ui.ctx().text_edit_focused());
        let is_stale = |(revision, stop)| stop != guide.current || (revision != view.revision && !is_typing);
        if self.taken.is_none_or(is_stale) {
            self.taken = Some((view.revision, guide.current));
            self.title.clone_from(&guide.lesson.title);
            self.draft = guide.current.and_then(|index| guide.stop(index).ok()).map(Draft::of).unwrap_or_default();
        }
        if edit(ui, TextEdit::singleline(&mut self.title), "Title of the lesson") {
            let title = self.title.clone();
            shared.change(move |session| session.edit_lesson(|lesson| lesson.title = title));
        }
        ui.horizontal_wrapped(|ui| {
            if ui.button("Add a stop here").clicked() {
                shared.change(Session::add_stop);
            }
            let save = if guide.is_unsaved { "Save the lesson… *" } else { "Save the lesson…" };
            actions.extend(ui.button(save).clicked().then_some(Action::SaveRecording));
            if ui.button("Export a page…").clicked() {
                let name = Path::new(&view.program).with_extension("html").display().to_string();
                shared.ask_export(&name, async |engine| retrace_lessons::page(engine.session, &Excerpt::default()));
            }
        });
        let Some(index) = guide.current else {
            ui.weak("Move to an instant that is worth a stop, and add one.");
            return;
        };
        ui.separator();
        ui.horizontal_wrapped(|ui| arrange(ui, shared, index, guide.lesson.stops.len()));
        let before = self.draft.clone();
        self.draft.show(ui, index + 1 == guide.lesson.stops.len());
        if self.draft != before {
            let draft = self.draft.clone();
            shared.change(move |session| session.edit_stop(index, |stop| draft.fill(stop)));
        }
        ui.separator();
    }
}

fn arrange(ui: &mut Ui, shared: &mut SharedState, index: usize, count: usize) {
    for (title, to) in [("Earlier", index.wrapping_sub(1)), ("Later", index + 1)] {
        if ui.add_enabled(to < count, Button::new(title)).on_hover_text("Change its place in the order").clicked() {
            shared.change(move |session| session.reorder_stop(to));
        }
    }
    if ui.button("Bring it here").on_hover_text("Make it stand at this step and level").clicked() {
        shared.change(move |session| session.bring_stop_here(index));
    }
    ui.menu_button("Delete…", |ui| {
        if ui.button(format!("Delete stop {}", index + 1)).clicked() {
            shared.change(Session::delete_stop);
        }
    });
}
