//! The bar for finding and replacing, which also goes to a line.

use std::ops::Range;
use std::sync::Arc;

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Button, Key, Modifiers, Response, Ui};
use retrace_debugger::Direction;

use super::buffer::Place;
use super::document::Document;
use crate::widgets::{bar, entered, field, grouped};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Find,
    Replace,
    Line,
}

#[derive(Default)]
pub struct Find {
    mode: Option<Mode>,
    wants_focus: bool,
    wanted: String,
    replacement: String,
    line: String,
    matches_case: bool,
    /// Where each match starts, in order.
    matches: Vec<Place>,
    /// The text, what was sought in it, and whether case mattered.
    searched: Option<(Arc<str>, String, bool)>,
    /// How many matches were replaced at once, until the text or what is sought changes.
    replaced: Option<usize>,
}

impl Find {
    /// Opens the bar. A selection within one line is what is sought.
    pub fn open(&mut self, mode: Mode, document: &Document) {
        let selected = document.buffer.selected_text();
        if mode != Mode::Line && !selected.is_empty() && !selected.contains('\n') {
            self.wanted = selected;
        }
        (self.mode, self.wants_focus, self.line) = (Some(mode), true, String::new());
    }

    pub fn matches_on(&self, row: usize) -> impl Iterator<Item = Range<usize>> {
        let shown = if matches!(self.mode, Some(Mode::Find | Mode::Replace)) { &self.matches[..] } else { &[] };
        let on_row = shown[shown.partition_point(|place| place.row < row)..].iter().take_while(move |it| it.row == row);
        on_row.take(500).map(|place| place.byte..place.byte + self.wanted.len())
    }

    fn search(&mut self, document: &Document) {
        let is_same = |(text, wanted, matches_case): &(Arc<str>, String, bool)| {
            Arc::ptr_eq(text, document.text()) && (wanted, *matches_case) == (&self.wanted, self.matches_case)
        };
        if self.searched.as_ref().is_some_and(is_same) {
            return;
        }
        let fold = |text: &str| if self.matches_case { text.to_owned() } else { text.to_ascii_lowercase() };
        let (text, wanted) = (fold(document.text()), fold(&self.wanted));
        let lines = text.split('\n').enumerate().filter(|_| !wanted.is_empty());
        let on_line = |(row, line)| str::match_indices(line, wanted.as_str()).map(move |(byte, _)| Place { row, byte });
        (self.matches, self.replaced) = (lines.flat_map(on_line).collect(), None);
        self.searched = Some((Arc::clone(document.text()), self.wanted.clone(), self.matches_case));
    }

    /// Selects the next match or the previous one, going round at the ends.
    pub fn step(&mut self, document: &mut Document, direction: Direction) {
        let selection = document.buffer.selection();
        self.select_from(
            document,
            if direction == Direction::Forward { selection.end } else { selection.start },
            direction,
        );
    }

    fn select_from(&mut self, document: &mut Document, from: Place, direction: Direction) {
        self.search(document);
        let (next, count) = (self.matches.partition_point(|place| *place < from), self.matches.len());
        let index = if direction == Direction::Forward { next } else { (next + count).saturating_sub(1) };
        if let Some(&start) = index.checked_rem(count).map(|index| &self.matches[index]) {
            let end = Place { byte: start.byte + self.wanted.len(), ..start };
            document.go_to(start);
            document.buffer.move_to(end, true);
            document.scroll.reveal_columns(document.buffer.column(start)..document.buffer.column(end));
        }
    }

    /// The number of the match that is selected.
    fn selected(&self, document: &Document) -> Option<usize> {
        let Range { start, end } = document.buffer.selection();
        let is_whole = end == Place { byte: start.byte + self.wanted.len(), ..start };
        self.matches.binary_search(&start).ok().filter(|_| is_whole)
    }

    fn replace(&mut self, document: &mut Document) {
        if self.selected(document).is_some() {
            document.buffer.insert(&self.replacement);
            document.refresh();
        }
        self.step(document, Direction::Forward);
    }

    fn replace_all(&mut self, document: &mut Document) {
        let mut lines = Vec::new();
        let mut matches = self.matches.iter().peekable();
        for (row, line) in document.buffer.lines().iter().enumerate() {
            let (mut new, mut copied) = (String::new(), 0);
            while let Some(found) = matches.next_if(|place| place.row == row) {
                new.extend([&line[copied..found.byte], &self.replacement]);
                copied = found.byte + self.wanted.len();
            }
            lines.push(new + &line[copied..]);
        }
        document.buffer.replace_rows(0..lines.len(), lines);
        document.buffer.move_to(document.buffer.selection().start, false);
        document.refresh();
        let count = self.matches.len();
        self.search(document);
        self.replaced = Some(count);
    }

    /// Shows the bar if it is open, and says whether it has just closed.
    pub fn show(&mut self, ui: &mut Ui, document: &mut Document) -> bool {
        let Some(mode) = self.mode else { return false };
        let mut closes = ui.input(|input| input.key_pressed(Key::Escape));
        if mode == Mode::Line {
            closes |= bar(ui, |ui| self.line_row(ui, document));
        } else {
            let replaces = mode == Mode::Replace && document.path().is_some();
            closes |= bar(ui, |ui| self.find_row(ui, document, replaces));
            self.search(document);
        }
        ui.add_space(3.0);
        self.mode.take_if(|_| closes).is_some()
    }

    fn focus(&mut self, field: &Response) {
        if std::mem::take(&mut self.wants_focus) {
            field.request_focus();
            let mut state = TextEditState::load(&field.ctx, field.id).unwrap_or_default();
            let end = if self.mode == Some(Mode::Line) { 0 } else { self.wanted.chars().count() };
            state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(end))));
            state.store(&field.ctx, field.id);
        }
    }

    fn find_row(&mut self, ui: &mut Ui, document: &mut Document, replaces: bool) -> bool {
        let wanted = field(ui, &mut self.wanted, "Find", 150.0);
        self.focus(&wanted);
        let mut direction = entered(&wanted).then(|| {
            wanted.request_focus();
            if ui.input(|input| input.modifiers.shift) { Direction::Backward } else { Direction::Forward }
        });
        if wanted.changed() {
            self.select_from(document, document.buffer.selection().start, Direction::Forward);
        }
        self.search(document);
        // It comes next, so that Tab leads from one field to the other.
        if replaces {
            self.replacing(ui, document);
        }
        for (title, way) in [("Previous", Direction::Backward), ("Next", Direction::Forward)] {
            let button = ui.add_enabled(!self.matches.is_empty(), Button::new(title));
            direction = button.accessible_name(format!("{title} match")).clicked().then_some(way).or(direction);
        }
        direction.into_iter().for_each(|direction| self.step(document, direction));
        ui.checkbox(&mut self.matches_case, "Aa").accessible_name("Match case").on_hover_text("Match case");
        let count = grouped(self.matches.len() as u64);
        ui.weak(match (self.selected(document), self.replaced) {
            (Some(index), _) => format!("{} of {count}", grouped(index as u64 + 1)),
            (None, Some(replaced)) => format!("{} replaced", grouped(replaced as u64)),
            (None, None) => format!("{count} found"),
        });
        close_button(ui)
    }

    fn replacing(&mut self, ui: &mut Ui, document: &mut Document) {
        let replacement = field(ui, &mut self.replacement, "Replace with", 150.0);
        let is_entered = entered(&replacement);
        if is_entered {
            replacement.request_focus();
        }
        let [one, all] = ["Replace", "Replace all"].map(|it| ui.add_enabled(!self.matches.is_empty(), Button::new(it)));
        let wants_all =
            replacement.has_focus() && ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Enter));
        if all.clicked() || wants_all {
            self.replace_all(document);
        } else if one.clicked() || is_entered {
            self.replace(document);
        }
    }

    fn line_row(&mut self, ui: &mut Ui, document: &mut Document) -> bool {
        let line = field(ui, &mut self.line, "Line, or line:column", 150.0);
        self.focus(&line);
        let (row, column) = self.line.split_once(':').unwrap_or((&self.line, "1"));
        let place = row.trim().parse::<usize>().ok().zip(column.trim().parse::<u32>().ok());
        match place.filter(|_| entered(&line)) {
            Some((row, column)) => document.go_to(document.buffer.at_character(row.saturating_sub(1), column)),
            None if entered(&line) => line.request_focus(),
            None => {}
        }
        ui.weak(format!("from 1 to {}", grouped(document.buffer.lines().len() as u64)));
        close_button(ui) || entered(&line) && place.is_some()
    }
}

fn close_button(ui: &mut Ui) -> bool {
    ui.add(Button::new("×").frame_when_inactive(false)).accessible_name("Close the bar").clicked()
}
