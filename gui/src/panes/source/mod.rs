//! The source of a level: an editor, with the run shown in it.

mod actions;
mod answers;
mod marks;
mod notes;
mod object_code;

use std::sync::Arc;

use egui::{Label, ScrollArea, Ui};
use retrace_debugger::{Level, Position, SourceId};

use super::Pane;
use crate::editor::{Editor, SourceAction};
use crate::keys::Action;
use crate::shared::{Request, SharedState};
use crate::widgets::{grouped, primary_button};
use answers::Answers;
use marks::InRun;
pub use notes::Comparison;

pub struct Source {
    level: Level,
    /// The processor's sources. The program's are in the shared editor, which outlasts the run.
    own: Editor,
    /// The place that was last followed, and the step at which it was.
    followed: Option<(Position, u64)>,
    answers: Answers,
}

impl Source {
    pub fn new(level: Level) -> Self {
        Self { level, own: Editor::for_reading("Processor text"), followed: None, answers: Answers::default() }
    }

    fn holds(&self, source: SourceId) -> bool {
        matches!(source, SourceId::Document(_)) == (self.level == Level::Language)
    }

    /// Lends out the pane's editor.
    fn with_editor(&mut self, shared: &mut SharedState, work: impl FnOnce(&mut Self, &mut Editor, &mut SharedState)) {
        let is_program = self.level >= shared.view.levels[0];
        let mut editor = std::mem::take(if is_program { &mut shared.editor } else { &mut self.own });
        work(self, &mut editor, shared);
        if is_program {
            shared.editor = editor;
        } else {
            shared.editor.requested.append(&mut editor.requested);
            self.own = editor;
        }
    }

    /// At a language step, the processor stands in the hook that every step passes, so its routine is shown instead.
    fn place_to_follow(&self, shared: &SharedState) -> Option<Position> {
        if self.level == Level::Processor && shared.view.scope.level == Level::Language && shared.view.begins_step {
            let explanation = &shared.performed().filter(|it| it.explanation.step == shared.view.step)?.explanation;
            return explanation.routine.as_ref()?.position.clone();
        }
        shared.view.position(self.level).cloned()
    }

    fn follow(&mut self, editor: &mut Editor, shared: &mut SharedState) {
        editor.attach(&shared.view.sources);
        let stays = shared.keeps_caret && editor.has_files() && shared.view.revision <= 1;
        let now = self.place_to_follow(shared).map(|position| (position, shared.view.step));
        if let Some((position, _)) = now.as_ref().filter(|_| now != self.followed) {
            if !stays || shared.view.has_failed() {
                show_position(editor, shared, position);
            }
            (self.answers.pointed, self.followed) = (None, now);
        }
        let first = shared.view.sources.iter().find(|source| self.holds(source.id));
        if let Some(source) = first.filter(|_| editor.document().is_none()) {
            show_position(editor, shared, &source.place(1, 1));
        }
    }

    /// What performs the present language step, in a few words.
    fn performer(&self, shared: &SharedState) -> Option<String> {
        let explanation = &(self.level == Level::Processor).then(|| shared.performed())??.explanation;
        let (routine, cost) = (explanation.routine.as_ref()?, grouped(explanation.instructions));
        Some(format!("{} performs this step, in {cost} instructions", routine.name))
    }

    fn show_editor(&mut self, ui: &mut Ui, editor: &mut Editor, shared: &mut SharedState) {
        self.follow(editor, shared);
        self.answers.ask(shared, self.level, editor.document());
        let offers =
            editor.has_files() && !editor.is_unsaved() && shared.comparison.as_ref().is_some_and(|it| it.is_offered);
        let (view, performer) = (Arc::clone(&shared.view), self.performer(shared));
        let sources = view.sources.iter().filter(|source| self.holds(source.id) && source.line_count() > 0);
        let (sources, mut chosen, mut asked) = (sources.collect::<Vec<_>>(), None, Vec::new());
        let shaded = performer.as_ref().and_then(|_| shared.performed()).map(|performed| performed.lines.clone());
        let mut run =
            InRun { level: self.level, shared, answers: &mut self.answers, shaded: shaded.unwrap_or_default() };
        editor.show(ui, &mut run, |ui| {
            if sources.iter().filter(|source| !source.library).count() > 1 {
                ui.menu_button("Files", |ui| {
                    ScrollArea::vertical().max_height(400.0).show(ui, |ui| {
                        chosen = sources.iter().filter(|source| ui.button(&*source.name).clicked()).last();
                    });
                });
            }
            if offers {
                let action = Action::Source(SourceAction::Difference);
                asked.extend(ui.link(action.name()).on_hover_text(action.tip(ui.ctx())).clicked().then_some(action));
            }
            if let Some(words) = performer {
                let go_in = primary_button(ui, "Go in").on_hover_text(Action::Into.tip(ui.ctx()));
                asked.extend(go_in.accessible_name("Go in to the routine").clicked().then_some(Action::Into));
                ui.add(Label::new(egui::RichText::new(words).weak()).truncate());
            }
        });
        chosen.into_iter().for_each(|source| _ = open(editor, shared, source.id));
        editor.requested.append(&mut asked);
        if std::mem::take(&mut self.answers.wants_present) {
            self.followed = None;
            shared.view.position(self.level).into_iter().for_each(|position| show_position(editor, shared, position));
            editor.ask(SourceAction::Focus);
        }
        if std::mem::take(&mut editor.was_used) {
            shared.caret_level = Some(self.level);
        }
    }
}

fn open<'a>(editor: &'a mut Editor, shared: &SharedState, id: SourceId) -> Option<&'a mut crate::editor::Document> {
    let (view, source) = (&shared.view, shared.view.source(id)?);
    Some(editor.open_source(source, view.language_of(source), view.file_of(source).is_some()))
}

fn show_position(editor: &mut Editor, shared: &SharedState, position: &Position) {
    let Some(document) = open(editor, shared, position.source) else { return };
    let row = document.row_of(position.line);
    let start = document.buffer.at_character(row, position.column);
    let end = document.coloured(row, document.buffer.column(start) + 200).step_span(start.byte).end;
    let columns = [start.byte, end].map(|byte| document.buffer.column(crate::editor::Place { row, byte }));
    document.go_to(start);
    document.scroll.reveal_columns(columns[0]..columns[1]);
}

impl Pane for Source {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        self.with_editor(shared, |pane, editor, shared| pane.show_editor(ui, editor, shared));
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        match request {
            Request::Source(position) if self.holds(position.source) => {
                self.with_editor(shared, |pane, editor, shared| {
                    pane.follow(editor, shared);
                    show_position(editor, shared, position);
                    pane.answers.pointed = Some(position.clone());
                })
            }
            &Request::InSource(level, action) if level == self.level => {
                self.with_editor(shared, |_, editor, _| editor.ask(action));
            }
            _ => return false,
        }
        true
    }
}
