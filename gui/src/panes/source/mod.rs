//! The source of a level, with the present step marked in it.

mod text;

use std::collections::BTreeMap;
use std::sync::Arc;

use egui::{ComboBox, Ui};
use retrace_debugger::{Level, Point, Position, SourceId, SourceText};

use super::Pane;
use super::counts::Counted;
use super::gutter::{mark_point, mark_present, place_menu};
use crate::shared::{Request, SharedState, Subject};
use crate::theme::{Palette, palette};
use crate::widgets::{Line, Row, Rows, bar, file_name, hint};
use crate::worker::Query;
use text::{Coloured, Text};

/// Columns for the breakpoint's dot, and for a count.
const DOT: usize = 2;
const COUNT: usize = 4;

/// A name and its value.
type Named = (String, String);

pub struct Source {
    level: Level,
    text: Option<Text>,
    rows: Rows,
    /// The place that was last followed, and the step at which it was.
    followed: Option<(Position, u64)>,
    /// A line that another pane pointed to.
    pointed: Option<(SourceId, u32)>,
    counts: Counted<(), BTreeMap<(SourceId, u32), u64>>,
    /// The first of some names that has a value.
    hovered: Query<(u64, Vec<String>), Option<Named>>,
    /// The names under the pointer when the menu was opened.
    menu_names: Vec<String>,
}

impl Source {
    pub fn new(level: Level) -> Self {
        let (rows, counts, hovered) = Default::default();
        Self { level, text: None, rows, followed: None, pointed: None, counts, hovered, menu_names: Vec::new() }
    }

    fn holds(&self, source: SourceId) -> bool {
        matches!(source, SourceId::Document(_)) == (self.level == Level::Language)
    }

    fn open_at(&mut self, shared: &SharedState, id: SourceId) {
        let Some(source) = shared.view.source(id) else { return };
        if !self.text.as_ref().is_some_and(|text| Arc::ptr_eq(&text.source, source)) {
            if self.text.as_ref().is_none_or(|text| text.source.id != id) {
                self.rows = Rows::default();
            }
            self.text = Some(Text::new(Arc::clone(source), shared.view.syntax(source)));
        }
    }

    fn follow(&mut self, shared: &SharedState) {
        let now = shared.view.position(self.level).map(|position| (position.clone(), shared.view.step));
        if let Some((position, _)) = now.as_ref().filter(|_| now != self.followed) {
            self.open_at(shared, position.source);
            self.rows.reveal(position.line.saturating_sub(1) as usize);
            let span = self.text.as_ref().map(|text| text.line(position.line).span(position.column));
            self.rows.reveal_columns(span.unwrap_or(0..0));
            self.pointed = None;
        }
        self.followed = now;
        let first = || shared.view.sources.iter().map(|source| source.id).find(|&id| self.holds(id));
        if let Some(id) = self.text.as_ref().map(|text| text.source.id).or_else(first) {
            self.open_at(shared, id);
        }
    }

    fn header(&mut self, ui: &mut Ui, shared: &mut SharedState, shown: &SourceText) {
        let view = Arc::clone(&shared.view);
        let chooser = ComboBox::from_id_salt("file").selected_text(file_name(&shown.name)).height(400.0).truncate();
        let chooser = chooser.show_ui(ui, |ui| {
            for source in &view.sources {
                let is_listed = self.holds(source.id) && source.line_count() > 0;
                if is_listed && ui.selectable_label(source.id == shown.id, &*source.name).clicked() {
                    self.open_at(shared, source.id);
                }
            }
        });
        chooser.response.on_hover_text(&*shown.name);
        if let Some(position) = view.position(self.level) {
            let here = format!("{}line {}, column {}", other_file(position, shown), position.line, position.column);
            if ui.link(here).on_hover_text("Show where the run stands").clicked() {
                self.followed = None;
            }
        }
        if let Some(path) = view.file_of(shown).filter(|_| shared.editor.is_some() && ui.button("Edit").clicked()) {
            let top = self.rows.range().start as u32 + 1;
            match shared.editor.as_mut().map_or(Ok(()), |editor| editor.open_at(path, top)) {
                Ok(()) => shared.requests.push(Request::Editor),
                Err(cause) => shared.show_error(cause),
            }
        }
    }

    fn paint(
        &self,
        row: &mut Row<'_>,
        shared: &SharedState,
        line: &Coloured<'_>,
        source: &SourceText,
        palette: &Palette,
    ) {
        let number = row.index as u32 + 1;
        let here = shared.view.position(self.level).filter(|at| at.source == source.id && at.line == number);
        let mut state = Vec::new();
        if let Some(here) = here {
            mark_present(row, line.span(here.column), shared.view.scope.level == self.level, palette);
            state.push(format!("{} is at column {} of", shared.view.level_title(self.level), here.column));
        } else if self.pointed == Some((source.id, number)) {
            row.tint(palette.accent.gamma_multiply(0.18));
        }
        let (mut gutter, mut text) = (Line::default(), line.line(palette));
        let digits = self.rows.gutter - DOT - COUNT - 2;
        let count = self.counts.value().and_then(|counts| counts.get(&(source.id, number)));
        let count = count.map(|&count| short_count(count)).unwrap_or_default();
        gutter.pad(DOT).add(&format!("{number:>digits$}"), if here.is_some() { palette.text } else { palette.faint });
        gutter.add(&format!(" {count:>COUNT$}"), palette.output.gamma_multiply(0.8));
        for point in points_on(shared, source, number) {
            mark_point(row, point, palette);
            state.push("breakpoint on".to_owned());
            if let Some(condition) = point.condition() {
                text.add(&format!("  stops if {condition}"), palette.stop);
            }
        }
        row.text_with(gutter, text, &state.join(" "));
    }

    fn respond(&mut self, row: &Row<'_>, shared: &mut SharedState, line: &Coloured<'_>, source: &SourceText) {
        let number = row.index as u32 + 1;
        let place = format!("{}:{number}", source.name);
        let standing: Vec<_> = points_on(shared, source, number).map(|point| point.id).collect();
        let names = row.pointed_column().map(|column| line.names_at(column));
        if row.response.secondary_clicked() {
            self.menu_names = names.clone().unwrap_or_default();
        }
        if row.response.context_menu_opened() || row.response.secondary_clicked() {
            let value = self.value_of(shared, self.menu_names.clone());
            row.response.context_menu(|ui| {
                place_menu(ui, shared, &place, &standing);
                if let Some((name, value)) = value {
                    ui.separator();
                    shared.subject_menu(ui, &Subject { name, level: self.level }, &value);
                }
            });
        } else if row.response.hovered() || row.response.clicked() {
            match names {
                None if row.is_chosen() => shared.toggle_breakpoint(place, standing),
                None => {}
                Some(names) => {
                    if let Some((name, value)) = self.value_of(shared, names) {
                        let shown: String = value.chars().take(1000).collect();
                        row.response.clone().on_hover_ui_at_pointer(|ui| _ = ui.monospace(format!("{name} = {shown}")));
                    }
                }
            }
        }
    }

    fn value_of(&mut self, shared: &SharedState, names: Vec<String>) -> Option<Named> {
        let scope = shared.view.scope_of(self.level);
        self.hovered.ask(&shared.link, (shared.view.revision, names.clone()), async move |engine| {
            let value = |name: &String| Some((name.clone(), engine.session.moment().evaluate(name, scope).ok()?.value));
            Ok(names.iter().find_map(value))
        });
        self.hovered.value().filter(|_| !self.hovered.is_pending())?.clone()
    }
}

impl Pane for Source {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        self.follow(shared);
        let Some(source) = self.text.as_ref().map(|text| Arc::clone(&text.source)) else {
            return hint(ui, "The program has read no source yet.");
        };
        bar(ui, |ui| self.header(ui, shared, &source));
        self.counts.ask(shared, self.level, (), |_, profile| {
            let lines = profile.lines().into_iter();
            Ok(lines.filter_map(|line| line.position.map(|at| ((at.source, at.line), line.cost.count))).collect())
        });
        let Some(text) = self.text.clone() else { return };
        let (count, palette) = (text.source.line_count(), palette(ui));
        self.rows.gutter = DOT + count.to_string().len() + 1 + COUNT + 1;
        let mut rows = std::mem::take(&mut self.rows);
        self.rows.gutter = rows.gutter;
        rows.show(ui, count as usize, |row| {
            let line = text.line(row.index as u32 + 1);
            self.paint(row, shared, &line, &text.source, palette);
            self.respond(row, shared, &line, &text.source);
        });
        self.rows = rows;
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        let Request::Source(position) = request else { return false };
        if self.holds(position.source) {
            self.follow(shared);
            self.open_at(shared, position.source);
            self.rows.reveal(position.line.saturating_sub(1) as usize);
            self.pointed = Some((position.source, position.line));
        }
        self.holds(position.source)
    }
}

fn other_file(position: &Position, shown: &SourceText) -> String {
    if position.source == shown.id { String::new() } else { format!("{}, ", file_name(&position.file)) }
}

fn points_on<'a>(shared: &'a SharedState, source: &SourceText, line: u32) -> impl Iterator<Item = &'a Point> {
    let is_here = move |at: &Position| at.source == source.id && at.line == line;
    shared.view.points.iter().filter(move |point| point.position.as_ref().is_some_and(is_here))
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
