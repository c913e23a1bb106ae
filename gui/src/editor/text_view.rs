//! The text itself: its rows, the boxes between them, and the caret.

use std::ops::Range;

use egui::text_edit::TextEditState;
use egui::{EventFilter, Id, Rect, Response, RichText, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};
use retrace_debugger::model::WordHelp;

use super::Editor;
use super::annotation::{Annotation, Dot, Run, has_waiting_point, note_box};
use super::brackets::{self, Match};
use super::buffer::Place;
use super::document::Document;
use super::keyboard::{self, Outcome};
use super::rows::{Grid, Highlight, Row, paint_ruler};
use super::scroll::BAR;
use crate::keys::Action;
use crate::theme::{Palette, ROW_HEIGHT, palette};

/// Characters of a line, or of a value, that a screen reader or a tooltip is given.
const LONGEST_TOLD: usize = 1000;

/// What the text remembers from one frame to the next.
#[derive(Default)]
pub struct TextView {
    /// The column to which Up and Down keep.
    pub goal: Option<usize>,
    /// The place whose word is explained under its line.
    pub explained: Option<Place>,
    /// The last help that was looked up, with its line and byte.
    help: Option<(String, usize, Option<WordHelp>)>,
    /// The match of the bracket at the caret, with the version of the text and the caret.
    brackets: Option<((u64, Place), Option<Match>)>,
    pub is_selecting: bool,
}

impl Editor {
    /// Fills what is left of the `Ui` with the active document.
    pub(super) fn show_text(&mut self, ui: &mut Ui, run: &mut dyn Run) {
        let (mut area, _) = ui.allocate_exact_size(ui.available_size_before_wrap().max(vec2(0.0, 0.0)), Sense::hover());
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(area));
        ui.shrink_clip_rect(area);
        let card = self.documents[self.active].language.and_then(|language| language.card_layout());
        let ruler = area.with_max_y(area.top() + if card.is_some() { ROW_HEIGHT } else { 2.0 });
        area.min.y = ruler.bottom().min(area.bottom());
        area.max.y = (area.bottom() - BAR).max(area.top());
        let response = ui.interact(area, Id::unique(("text", self.label)), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::MultilineTextInput, true, self.label));
        self.take_keys(ui, &response);

        let document = &mut self.documents[self.active];
        let count = document.buffer.lines().len();
        let mut grid = Grid::new(ui, area, count, run.gutter_columns());
        document.scroll.update(ui, area, grid.body, count, grid.character);
        grid.left = document.scroll.left;
        let column = document.buffer.column(document.buffer.caret);
        card.into_iter().for_each(|card| paint_ruler(ui, &grid, ruler, card, column, palette(ui)));
        let with_bar = ui.clip_rect();
        ui.shrink_clip_rect(area);
        let rows = self.show_rows(ui, &grid, run, response.has_focus());
        ui.set_clip_rect(with_bar);
        self.documents[self.active].scroll.show_bars(ui, grid.body, count, grid.character);
        self.follow_pointer(ui, &response, &grid, &rows, run);
    }

    fn take_keys(&mut self, ui: &Ui, response: &Response) {
        if std::mem::take(&mut self.wants_focus) {
            // The key that asked for the focus is not for the text.
            return response.request_focus();
        }
        if !response.has_focus() {
            return;
        }
        self.was_used = true;
        // This tells the rest of the window that keys are being typed here.
        TextEditState::default().store(ui.ctx(), response.id);
        let document = &mut self.documents[self.active];
        let tab = document.path().is_some();
        let filter = EventFilter { tab, horizontal_arrows: true, vertical_arrows: true, escape: false };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
        // Tab may be what has just brought the focus here.
        let filter = EventFilter { tab: tab && !response.gained_focus(), ..filter };
        for event in ui.input(|input| input.filtered_events(&filter)) {
            match keyboard::obey(ui.ctx(), document, &event, &mut self.view.goal) {
                Outcome::Nothing => {}
                Outcome::Refused => self.message = Some("This text can only be read.".to_owned()),
                Outcome::Done => {
                    let caret = document.buffer.caret;
                    document.scroll.reveal_caret(caret.row, document.buffer.column(caret));
                    self.message = None;
                }
            }
        }
        document.refresh();
    }

    /// Paints the rows that are in sight, and gives each with its place.
    fn show_rows(&mut self, ui: &mut Ui, grid: &Grid, run: &mut dyn Run, has_focus: bool) -> Vec<(usize, Rect)> {
        let (palette, document) = (palette(ui), &self.documents[self.active]);
        let (caret, mut top, mut rows) = (document.buffer.caret, grid.area.top(), Vec::new());
        let key = (document.buffer.version(), caret);
        if self.view.brackets.is_none_or(|(known, _)| known != key) {
            self.view.brackets = Some((key, brackets::at_caret(document)));
        }
        self.view.explained.take_if(|place| *place != caret);
        let (mut widest, mut boxed) = (0, 0.0);
        for row in document.scroll.top..document.buffer.lines().len() {
            if top >= grid.area.bottom() {
                break;
            }
            let (document, rect) = (&self.documents[self.active], grid.row_rect(top));
            let mut annotation = run.annotate(document, row, palette);
            if has_waiting_point(document, row) {
                annotation.dot = Some(Dot { is_active: false, has_condition: false });
                annotation.state.push("breakpoint for the next run on".to_owned());
            }
            let highlights = self.highlights(ui, row, has_focus, palette);
            let (width, below) = Row { grid, document, row, rect, palette }.paint(ui, &annotation, highlights);
            widest = widest.max(width);
            let node = ui.interact(rect, Id::unique((self.label, rows.len())), Sense::hover());
            node.widget_info(|| WidgetInfo::labeled(Role::ListItem, true, row_in_words(document, row, &annotation)));
            if row == caret.row && has_focus {
                paint_caret(ui, grid, grid.x(document.buffer.column(caret)), rect, document.path().is_some());
            }
            let height = below + self.show_boxes(ui, grid, rect.bottom() + below, row, annotation.has_note, run);
            (top, boxed) = (rect.bottom() + height, boxed + height);
            rows.push((row, rect));
        }
        let scroll = &mut self.documents[self.active].scroll;
        scroll.widest = scroll.widest.max(widest + 2);
        scroll.note_boxes(ui, boxed, caret.row);
        rows
    }

    fn highlights(&self, ui: &Ui, row: usize, has_focus: bool, palette: &Palette) -> Vec<(Range<usize>, Highlight)> {
        let (document, mut all) = (&self.documents[self.active], Vec::new());
        let found = palette.changed.gamma_multiply(0.25);
        all.extend(self.find.matches_on(row).map(|bytes| (bytes, Highlight::Fill(found))));
        let Range { start, end } = document.buffer.selection();
        if start != end && (start.row..=end.row).contains(&row) && end != (Place { row, byte: 0 }) {
            let bytes =
                if start.row == row { start.byte } else { 0 }..if end.row == row { end.byte } else { usize::MAX };
            all.push((bytes, Highlight::Fill(ui.visuals().selection.bg_fill)));
        }
        if let Some((_, Some(Match { bracket, other }))) = self.view.brackets.filter(|_| has_focus) {
            let colour = if other.is_some() { palette.accent } else { palette.stop };
            for Place { byte, .. } in other.into_iter().chain([bracket]).filter(|place| place.row == row) {
                all.push((byte..byte + 1, Highlight::Fill(colour.gamma_multiply(0.2))));
                all.push((byte..byte + 1, Highlight::Outline(colour)));
            }
        }
        for (_, error) in document.errors().filter(|(at, _)| *at == row) {
            let byte = document.buffer.at_character(row, error.column).byte;
            let word = document.coloured(row, LONGEST_TOLD).word_at(byte).filter(|word| word.contains(&byte));
            all.push((byte..word.map_or(byte + 1, |word| word.end), Highlight::Underline(palette.stop)));
        }
        all
    }

    /// Shows the boxes under a row, and gives their height.
    fn show_boxes(&mut self, ui: &mut Ui, grid: &Grid, top: f32, row: usize, has_note: bool, run: &mut dyn Run) -> f32 {
        let help = self.view.explained.filter(|place| place.row == row).map(|place| self.words_about(place, run));
        let document = &self.documents[self.active];
        let errors = document.errors().filter(|(at, _)| *at == row).map(|(_, error)| &error.message);
        let errors: Vec<_> = errors.take(3).collect();
        if errors.is_empty() && !has_note && help.is_none() {
            return 0.0;
        }
        let room = Rect::from_x_y_ranges(grid.area.left() + 20.0..=grid.body.right(), top..=top + 2000.0);
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(room).id_salt(("boxes", row)));
        if !errors.is_empty() {
            note_box(ui, palette(ui).stop, |ui| errors.into_iter().for_each(|message| _ = ui.label(message)));
        }
        if has_note {
            run.note(ui, document, row);
        }
        if let Some(words) = help {
            note_box(ui, palette(ui).accent, |ui| {
                if !words.show(ui) {
                    ui.label("There is no instruction, verb, built-in name or variable at the caret.");
                }
                self.requested.extend(ui.link("Look it up in the manual").clicked().then_some(Action::Manual));
            });
        }
        ui.min_rect().height()
    }

    pub(super) fn words_about(&mut self, place: Place, run: &mut dyn Run) -> Words {
        let document = &self.documents[self.active];
        let line = document.coloured(place.row, document.buffer.column(place) + LONGEST_TOLD);
        let byte = line.word_at(place.byte).map_or(place.byte, |word| place.byte.min(word.end - 1));
        if self.view.help.as_ref().is_none_or(|(text, at, _)| (text.as_str(), *at) != (line.text, byte)) {
            let help = document.language.and_then(|language| language.word_help(line.text, byte));
            self.view.help = Some((line.text.to_owned(), byte, help));
        }
        let help = self.view.help.as_ref().and_then(|(.., help)| help.clone());
        Words { value: Some(line.names_at(byte)).filter(|it| !it.is_empty()).and_then(|it| run.value_of(it)), help }
    }
}

/// What there is to say of a word.
pub(super) struct Words {
    pub value: Option<(String, String)>,
    pub help: Option<WordHelp>,
}

impl Words {
    /// Says whether there was anything.
    pub fn show(&self, ui: &mut Ui) -> bool {
        if let Some((name, value)) = &self.value {
            ui.monospace(format!("{name} = {}", value.chars().take(LONGEST_TOLD).collect::<String>()));
        }
        if let Some(help) = &self.help {
            ui.label(RichText::new(&help.heading).monospace().color(palette(ui).keyword));
            ui.label(&help.sentence);
        }
        self.value.is_some() || self.help.is_some()
    }
}

fn paint_caret(ui: &Ui, grid: &Grid, x: f32, row: Rect, takes_text: bool) {
    grid.body_painter(ui).vline(x, row.y_range(), (2.0, palette(ui).accent));
    let (rect, cursor_rect) = (grid.body, Rect::from_x_y_ranges(x..=x + 1.0, row.y_range()));
    let purpose = egui::IMEPurpose::Normal;
    let ime = egui::output::IMEOutput { purpose, rect, cursor_rect, should_interrupt_composition: false };
    ui.output_mut(|output| output.ime = takes_text.then_some(ime));
}

fn row_in_words(document: &Document, row: usize, annotation: &Annotation) -> String {
    let Annotation { state, count, object_code, badge, ending, .. } = annotation;
    let text: String = document.buffer.lines()[row].chars().take(LONGEST_TOLD).collect();
    let changed = if document.is_changed(row) { "(changed)" } else { "" };
    let after = badge.iter().chain(ending).map(|(words, _)| format!("| {words} ")).collect::<String>();
    let words = format!("{} {} {count} {text} {changed} {object_code} {after}", state.join(" "), row + 1);
    words.split_whitespace().collect::<Vec<_>>().join(" ")
}
