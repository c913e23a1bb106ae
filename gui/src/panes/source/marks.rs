//! What the run adds to each line: the present step, points, counts, object code and values.

use std::collections::BTreeMap;
use std::path::Path;

use egui::{Align, Color32, Label, Layout, Ui};
use retrace_debugger::model::{Ending, Frontier, Step};
use retrace_debugger::query::StepValues;
use retrace_debugger::{Level, Point, Position, SourceId, Stop};

use super::answers::Answers;
use crate::editor::{Annotation, Document, Dot, Run, SourceAction, definition_in, ending_job};
use crate::shared::{SharedState, Subject};
use crate::theme::{Palette, palette};
use crate::work::{file_and_line, line_of};

/// Columns for a count.
const COUNT: usize = 4;
/// Characters of a value that are shown at the end of a line.
const LONGEST_VALUE: usize = 32;
/// Values that are.
const MOST_VALUES: usize = 8;

/// A source pane's view of the run, for one frame.
pub struct InRun<'a> {
    pub level: Level,
    pub shared: &'a mut SharedState,
    pub answers: &'a mut Answers,
    /// The lines that the present language step will run, each with the step at which it first does.
    pub shaded: BTreeMap<(SourceId, u32), Step>,
}

/// Whether a line of a file that the run or the user has named is on a row.
pub fn is_on(document: &Document, row: usize, (file, line): (&str, u32)) -> bool {
    Path::new(&*document.name).ends_with(file) && document.row_of(line) == row
}

pub fn is_at(document: &Document, row: usize, position: &Position) -> bool {
    position.file == document.name && document.row_of(position.line) == row
}

impl InRun<'_> {
    pub fn points_on(&self, document: &Document, row: usize) -> impl Iterator<Item = &Point> {
        self.shared.view.points.iter().filter(move |point| line_of(point).is_some_and(|at| is_on(document, row, at)))
    }

    pub fn trace_on(&self, document: &Document, row: usize) -> Option<usize> {
        let mut places = self.shared.traces.iter().map(|trace| file_and_line(&trace.place));
        places.position(|place| place.is_some_and(|at| is_on(document, row, at)))
    }

    /// The step at which the present language step first runs a row.
    pub fn shaded_step(&self, document: &Document, row: usize) -> Option<Step> {
        let source = self.shared.view.sources.iter().find(|source| source.name == document.name)?;
        self.shaded.get(&(source.id, document.line_of(row)?)).copied()
    }

    /// Whether the present step is marked here. At a language step, the processor's own place is only its hook.
    pub fn position(&self) -> Option<&Position> {
        let view = &self.shared.view;
        view.position(self.level).filter(|_| self.level >= view.scope.level || !view.begins_step)
    }

    /// The reason for the stop, where a few words can give it.
    fn badge(&self, palette: &Palette) -> Option<(String, Color32)> {
        let view = &self.shared.view;
        let is_shown = self.level == view.scope.level.max(Level::Processor) && view.scope.frame == 0;
        match view.stop {
            _ if !is_shown || self.shared.playback.is_running() => None,
            Stop::Breakpoint(id) => Some((format!("breakpoint {id}"), palette.stop)),
            Stop::End(Frontier::Waiting) => Some(("waiting for input".to_owned(), palette.input)),
            Stop::End(Frontier::Ended(Ending::Normal(_))) => Some(("the run has ended".to_owned(), palette.output)),
            Stop::Interrupted => Some(("stopped here".to_owned(), palette.now)),
            _ => None,
        }
    }

    /// What a step uses, and what it changes.
    fn values(&self, values: &StepValues, is_present: bool, palette: &Palette) -> Vec<(String, Color32)> {
        // What a step is about to do may be the answer to a lesson's question.
        let guide = &self.shared.view.guide;
        let hides_outcome = is_present && guide.current.is_some_and(|stop| guide.awaits_answer(stop));
        let changes = if hides_outcome { &[] } else { &values.changes[..] };
        let mut words = Vec::new();
        match (&values.call, values.result.as_ref().filter(|_| !hides_outcome)) {
            (Some(call), Some(result)) => words.push((format!("{call} → {}", brief(Some(result))), palette.faint)),
            (Some(call), None) if is_present && changes.is_empty() => words.push((call.clone(), palette.faint)),
            (None, _) if is_present => {
                let used = values.used.iter().filter(|used| changes.iter().all(|change| change.name != used.name));
                words.extend(used.map(|it| (format!("{} = {}", it.name, brief(Some(&it.value))), palette.faint)));
            }
            _ => {}
        }
        let changed = changes.iter().take(MOST_VALUES).map(|change| {
            let (before, after) = (shortened(change.before.as_ref(), LONGEST_VALUE / 2), brief(change.after.as_ref()));
            match &change.before {
                Some(_) if is_present => (format!("{}: {before} → {after}", change.name), palette.changed),
                None if is_present => (format!("{} → {after}", change.name), palette.changed),
                _ => (format!("{} = {after}", change.name), palette.faint),
            }
        });
        words.truncate(MOST_VALUES);
        changed.chain(words).collect()
    }
}

fn brief(value: Option<&String>) -> String {
    shortened(value, LONGEST_VALUE)
}

fn shortened(value: Option<&String>, most: usize) -> String {
    match value.map(|value| value.trim_end()).map(|value| (value, value.char_indices().nth(most))) {
        None => "not defined".to_owned(),
        Some(("", _)) => "\"\"".to_owned(),
        Some((value, Some((end, _)))) => format!("{}…", &value[..end]),
        Some((value, None)) => value.to_owned(),
    }
}

impl Run for InRun<'_> {
    fn gutter_columns(&self) -> [usize; 2] {
        [COUNT, self.answers.code_columns.filter(|_| !self.answers.hides_code).unwrap_or(0)]
    }

    fn annotate(&self, document: &Document, row: usize, palette: &Palette) -> Annotation {
        let (view, answers, mut it) = (&self.shared.view, &*self.answers, Annotation::default());
        if let Some(here) = self.position().filter(|here| is_at(document, row, here)) {
            it.present = Some((here.column, view.scope.level == self.level));
            it.state.push(format!("{} is at column {} of", view.level_title(self.level), here.column));
            it.badge = self.badge(palette);
        } else if answers.pointed.as_ref().is_some_and(|pointed| is_at(document, row, pointed)) {
            it.tint = Some(palette.accent.gamma_multiply(0.18));
        } else if self.shaded_step(document, row).is_some() {
            it.tint = Some(palette.performs);
            it.state.push("this step will run".to_owned());
        }
        for point in self.points_on(document, row) {
            it.dot = Some(Dot { is_active: point.enabled, has_condition: point.condition().is_some() });
            it.state.push("breakpoint on".to_owned());
            it.ending.extend(point.condition().map(|condition| (format!("stops if {condition}"), palette.stop)));
        }
        if let Some(index) = self.trace_on(document, row) {
            it.is_traced = true;
            it.state.push("trace point on".to_owned());
            it.ending.push((format!("traces {}", self.shared.traces[index].expressions), palette.input));
        }
        if let Some(line) = document.line_of(row) {
            let count = answers.counts.value().and_then(|counts| counts.get(&(document.name.clone(), line)));
            it.count = count.map(|&count| short_count(count)).unwrap_or_default();
            let code = answers.object_code.value().filter(|(name, _)| *name == document.name);
            let code = code.filter(|_| self.gutter_columns()[1] > 0 && !document.is_changed(row));
            it.object_code = code.and_then(|(_, code)| code.get(&line).cloned()).unwrap_or_default();
        }
        it.has_note = self.has_note(document, row);
        if let Some(present) = answers.present(self.shared).filter(|_| !document.is_changed(row)) {
            let steps = [(&present.values, true), (&present.last_values, false)];
            let is_here = |values: &StepValues| values.position.as_ref().is_some_and(|at| is_at(document, row, at));
            let step = steps.into_iter().find(|(values, _)| is_here(values)).filter(|_| present.fault.is_none());
            it.ending.splice(..0, step.into_iter().flat_map(|(values, is_now)| self.values(values, is_now, palette)));
        }
        it
    }

    fn note(&mut self, ui: &mut Ui, document: &Document, row: usize) {
        self.show_notes(ui, document, row);
    }

    fn value_of(&mut self, names: Vec<String>) -> Option<(String, String)> {
        self.answers.value_of(self.shared, self.level, names)
    }

    fn act(&mut self, action: SourceAction, document: &mut Document, row: usize) -> Result<(), String> {
        self.perform(action, document, row)
    }

    fn click(&mut self, document: &Document, row: usize) {
        self.shaded_step(document, row).into_iter().for_each(|step| self.shared.go_in_at(Level::Processor, step));
    }

    fn menu(&mut self, ui: &mut Ui, names: Vec<String>) {
        if let Some(name) = names.last() {
            self.shared.calls_item(ui, name, self.level);
        }
        if let Some((name, value)) = self.value_of(names) {
            ui.separator();
            self.shared.subject_menu(ui, &Subject { name, level: self.level }, &value);
        }
    }

    fn status(&mut self, ui: &mut Ui) {
        if self.answers.code_columns.is_some() {
            let mut is_shown = !self.answers.hides_code;
            ui.checkbox(&mut is_shown, egui::RichText::new("Object code").small());
            self.answers.hides_code = !is_shown;
        }
        if let Some(present) = self.answers.present(self.shared) {
            let job = ending_job(&self.values(&present.values, true, palette(ui)));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(job).truncate()));
        }
    }

    fn definition(&self, name: &str, from: &Document) -> Option<Document> {
        let view = &self.shared.view;
        let is_alike = |language| from.language.is_some_and(|own| std::ptr::eq(own, language));
        view.sources.iter().filter(|source| source.name != from.name).find_map(|source| {
            let language = view.language_of(source).filter(|&language| is_alike(language))?;
            definition_in(language, source.text.lines(), name, 0).map(|_| Document::of_source(source, Some(language)))
        })
    }
}

/// A count in at most four characters, its sign included.
fn short_count(count: u64) -> String {
    match count {
        ..1000 => format!("{count}×"),
        1000..10_000 => count.to_string(),
        10_000..1_000_000 => format!("{}k", count / 1000),
        1_000_000..1_000_000_000 => format!("{}M", count / 1_000_000),
        _ => format!("{}G", count / 1_000_000_000),
    }
}
