//! Every change to one value. The rows come in as they are found.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::Ui;
use retrace_debugger::model::Step;
use retrace_debugger::query::Change;

use super::Pane;
use crate::shared::{Request, SharedState, Subject};
use crate::theme::palette;
use crate::widgets::{Line, Rows, bar, entered, field, grouped, hint, place};
use crate::worker::Query;

/// Changes that are held at once, and characters of each value.
const MOST_CHANGES: usize = 100_000;
const LONGEST_VALUE: usize = 200;

#[derive(Clone, Default)]
struct Found(Arc<Mutex<Vec<Change>>>);

impl Found {
    fn lock(&self) -> MutexGuard<'_, Vec<Change>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct History {
    rows: Rows,
    typed: String,
    /// What is asked about, from which step on, and on which branch.
    asked: Option<(Subject, Step, usize)>,
    found: Found,
    /// Whether they were all found.
    search: Query<(), bool>,
}

impl Default for History {
    fn default() -> Self {
        let (rows, typed, found) = Default::default();
        Self { rows, typed, asked: None, found, search: Query::labelled("Finding changes") }
    }
}

impl History {
    fn begin(&mut self, shared: &mut SharedState, subject: Subject, from: Step) {
        let asked = Some((subject.clone(), from, shared.view.branch));
        *self = Self { typed: subject.name, asked, ..Self::default() };
    }

    fn summary(&mut self, ui: &mut Ui, shared: &mut SharedState, subject: &Subject) {
        let (count, last) = {
            let found = self.found.lock();
            (found.len(), found.last().map(|change| change.seen))
        };
        let words = format!("{} change{}", grouped(count as u64), if count == 1 { "" } else { "s" });
        match self.search.value() {
            Some(true) => _ = ui.weak(words),
            Some(false) => {
                ui.weak(format!("{words} so far"));
                if let Some(from) = last.filter(|_| ui.button("Later ones").clicked()) {
                    self.begin(shared, subject.clone(), from);
                }
            }
            None if self.search.is_pending() => _ = (ui.spinner(), ui.weak(words)),
            None => {}
        }
    }
}

impl Pane for History {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        if let Some((subject, ..)) = self.asked.take_if(|(.., branch)| *branch != shared.view.branch) {
            self.begin(shared, subject, 0);
        }
        bar(ui, |ui| {
            if entered(&field(ui, &mut self.typed, "History of", 170.0)) {
                self.begin(shared, Subject { name: self.typed.trim().to_owned(), level: shared.view.scope.level }, 0);
            }
            self.asked.clone().into_iter().for_each(|(subject, ..)| self.summary(ui, shared, &subject));
        });
        let Some((subject, from, _)) = self.asked.clone() else {
            return hint(ui, "Give a variable, a $register or an *ADDRESS, or right-click one, to list its changes.");
        };
        let found = self.found.clone();
        self.search.ask(&shared.link, (), async move |engine| {
            engine.session.history_async(&subject.name, subject.level, from, |it| keep(&found, it)).await
        });
        if let Some(error) = self.search.error() {
            return hint(ui, error);
        }
        let (changes, palette) = (self.found.lock(), palette(ui));
        let digits = changes.last().map_or(0, |change| grouped(change.step).len());
        let present = changes.partition_point(|change| change.step <= shared.view.step).checked_sub(1);
        self.rows.gutter = digits + 2;
        self.rows.show(ui, changes.len(), |row| {
            let Change { step, position, before, after, .. } = &changes[row.index];
            if present == Some(row.index) {
                row.tint(palette.now.gamma_multiply(0.14));
            }
            let mut line = Line::of(&position.as_ref().map(place).unwrap_or_default(), palette.accent);
            line.pad(if position.is_some() { line.columns().next_multiple_of(4) + 1 } else { 0 });
            line.add(shown(before), palette.faint).add(" → ", palette.faint).add(shown(after), palette.text);
            row.text_with(Line::of(&format!("{:>digits$}", grouped(*step)), palette.faint), line, "change at step");
            if row.is_chosen() {
                shared.goto(*step);
            }
        });
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        let Request::History(subject) = request else { return false };
        self.begin(shared, subject.clone(), 0);
        true
    }
}

fn shown(value: &Option<String>) -> &str {
    match value.as_deref() {
        None => "(not defined)",
        Some("") => "(empty)",
        Some(value) => value,
    }
}

/// Keeps a change, and says whether there is room for more.
fn keep(found: &Found, mut change: Change) -> bool {
    for value in change.before.iter_mut().chain(&mut change.after).filter(|value| value.len() > LONGEST_VALUE) {
        *value = format!("{}…", &value[..value.floor_char_boundary(LONGEST_VALUE)]);
    }
    let mut changes = found.lock();
    changes.push(change);
    changes.len() < MOST_CHANGES
}
