//! A command line with the terminal debugger's commands.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};

use egui::text::{CCursor, CCursorRange};
use egui::{Key, Modifiers, Panel, TextEdit, TextStyle, Ui, ViewportCommand};
use retrace_debugger::{Interpreter, Response};

use super::Pane;
use crate::shared::{Request, SharedState};
use crate::theme::palette;
use crate::widgets::{Line, Rows, entered, hint};
use crate::worker::Query;

const MOST_LINES: usize = 20_000;
const NAME: &str = "Command";

/// A command and its response.
type Exchange = (String, Response);

#[derive(Clone, Copy)]
enum LineKind {
    User,
    Answer,
    Error,
}

pub struct Commands {
    rows: Rows,
    log: VecDeque<(LineKind, String)>,
    answers: (Sender<Exchange>, Receiver<Exchange>),
    typed: String,
    earlier: Vec<String>,
    /// How far back among the earlier commands the user has gone.
    recalled: usize,
    /// The line for which Tab was pressed, until it is completed.
    completing: Option<String>,
    completions: Query<String, (usize, Vec<String>)>,
}

impl Default for Commands {
    fn default() -> Self {
        let (rows, log, typed, earlier, completions) = Default::default();
        Self { rows, log, answers: mpsc::channel(), typed, earlier, recalled: 0, completing: None, completions }
    }
}

impl Commands {
    fn execute(&mut self, shared: &mut SharedState, command: String) {
        let answers = self.answers.0.clone();
        self.earlier.retain(|earlier| *earlier != command);
        self.earlier.push(command.clone());
        shared.travel(async move |engine| {
            let response = engine.execute(&command).await;
            if response.failed {
                engine.tell(response.text.trim_end().to_owned(), true);
            }
            Ok(answers.send((command, response)))
        });
    }

    fn append(&mut self, kind: LineKind, text: &str) {
        self.log.extend(text.lines().map(|line| (kind, line.replace('\t', "    "))));
        self.log.drain(..self.log.len().saturating_sub(MOST_LINES));
        self.rows.scroll_to(self.log.len());
    }

    fn command_line(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let (id, before) = (ui.scope_id().with(NAME), self.typed.clone());
        if ui.memory(|memory| memory.has_focus(id)) {
            let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
            let back = isize::from(pressed(Key::ArrowUp)) - isize::from(pressed(Key::ArrowDown));
            if back != 0 {
                self.recalled = self.recalled.saturating_add_signed(back).min(self.earlier.len());
                self.typed = self.earlier.get(self.earlier.len() - self.recalled).cloned().unwrap_or_default();
            }
            if pressed(Key::Tab) {
                self.completions.forget();
                self.completing = Some(self.typed.clone());
            }
        }
        self.complete(shared);
        if let Some(mut state) = TextEdit::load_state(ui.ctx(), id).filter(|_| self.typed != before) {
            state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(self.typed.chars().count()))));
            state.store(ui.ctx(), id);
        }
        let edit = TextEdit::singleline(&mut self.typed).id(id).font(TextStyle::Monospace).lock_focus(true);
        let line = ui.add(edit.hint_text(NAME).desired_width(f32::INFINITY)).accessible_name(NAME);
        if entered(&line) {
            let typed = std::mem::take(&mut self.typed).trim().to_owned();
            let repeated = || self.earlier.last().filter(|last| Interpreter::repeats(last)).cloned();
            if let Some(command) = Some(typed).filter(|typed| !typed.is_empty()).or_else(repeated) {
                self.execute(shared, command);
            }
            self.recalled = 0;
            line.request_focus();
        }
    }

    fn complete(&mut self, shared: &SharedState) {
        let Some(line) = self.completing.clone() else { return };
        let asked = self.completions.ask(&shared.link, line.clone(), async move |engine| {
            Ok(engine.state().interpreter.complete(engine.session, &line))
        });
        let Some((start, words)) = asked.cloned() else { return };
        let Some((line, first)) = self.completing.take().filter(|line| *line == self.typed).zip(words.first()) else {
            return;
        };
        let is_common = |end: &usize| words.iter().all(|word| word.starts_with(&first[..*end]));
        let ends = first.char_indices().map(|(at, character)| at + character.len_utf8());
        let common = &first[..ends.take_while(is_common).last().unwrap_or(0)];
        self.typed = format!("{}{common}{}", &line[..start], if words.len() == 1 { " " } else { "" });
        if words.len() > 1 {
            words.chunks(5).for_each(|some| self.append(LineKind::Answer, &some.join("  ")));
        }
    }
}

impl Pane for Commands {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        while let Ok((command, response)) = self.answers.1.try_recv() {
            self.append(LineKind::User, &format!("(retrace) {command}"));
            self.append(if response.failed { LineKind::Error } else { LineKind::Answer }, &response.text);
            if response.quit {
                ui.ctx().send_viewport_cmd(ViewportCommand::Close);
            }
        }
        let line = Panel::bottom("command").frame(egui::Frame::new().inner_margin(4)).resizable(false);
        line.show(ui, |ui| self.command_line(ui, shared));
        if self.log.is_empty() {
            return hint(ui, "These are the terminal debugger's commands: `help` lists them. Tab completes a word.");
        }
        let palette = palette(ui);
        self.rows.show(ui, self.log.len(), |row| {
            let (kind, text) = &self.log[row.index];
            let colour = match kind {
                LineKind::User => palette.accent,
                LineKind::Answer => palette.text,
                LineKind::Error => palette.stop,
            };
            row.text(Line::of(text, colour));
        });
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        if let Request::Command(command) | Request::TypedCommand(command) = request {
            self.execute(shared, command.clone());
        }
        matches!(request, Request::TypedCommand(_))
    }
}
