//! A list of rows of text, of any length.
//!
//! Its place is a row number and not a distance in `f32`, so it moves by exactly one row however long it is.

use std::ops::Range;

use egui::{Color32, Key, Painter, Rect, Response, Role, Sense, Ui, UiBuilder, Vec2, WidgetInfo, pos2, vec2};

use super::Line;
use super::cursor::{Cursor, Keys};
use crate::theme::{MONOSPACE, ROW_HEIGHT as HEIGHT, palette};

const MARGIN: f32 = 6.0;
const BAR: f32 = 8.0;
const SHORTEST_THUMB: f32 = 24.0;
/// Rows that are kept visible around one that is revealed.
const CONTEXT: usize = 2;

/// Where a list is scrolled to.
#[derive(Default)]
pub struct Rows {
    top: usize,
    /// Whole rows that fit.
    shown: usize,
    left: f32,
    /// What the wheel has turned that is less than a row.
    remainder: f32,
    /// The widest row that has been seen, in columns.
    widest: usize,
    wanted: Option<usize>,
    cursor: Cursor,
    /// Columns at the left that do not scroll sideways.
    pub gutter: usize,
    /// Whether the rows use Left and Right themselves, which otherwise scroll.
    pub takes_sideways: bool,
}

/// One row, to be painted. Its columns count from the end of the gutter.
pub struct Row<'a> {
    pub index: usize,
    pub response: Response,
    /// What the keyboard has asked of this row.
    pub keys: Keys,
    /// Clipped to the row's gutter.
    pub gutter: Painter,
    /// Clipped to the rest.
    pub body: Painter,
    origin: f32,
    character: f32,
    widest: &'a mut usize,
}

impl Rows {
    /// Brings a row into sight, if it is not.
    pub fn reveal(&mut self, row: usize) {
        self.wanted = Some(row);
    }

    /// Puts the keyboard's cursor on a row.
    pub fn put_cursor(&mut self, row: usize) {
        self.cursor.row = row;
    }

    pub fn scroll_to(&mut self, top: usize) {
        (self.top, self.wanted) = (top, None);
    }

    /// The rows that were last shown.
    pub fn range(&self) -> Range<usize> {
        self.top..self.top + self.shown + 1
    }

    /// The columns that fit in what is left of a `Ui`.
    pub fn columns(ui: &Ui) -> usize {
        ((ui.available_width() - MARGIN - BAR) / character_width(ui)) as usize
    }

    /// Fills what is left of a `Ui`, calling `paint` for each row visible.
    pub fn show(&mut self, ui: &mut Ui, count: usize, mut paint: impl FnMut(&mut Row<'_>)) {
        let (area, _) = ui.allocate_exact_size(ui.available_size_before_wrap().max(Vec2::ZERO), Sense::hover());
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(area));
        ui.shrink_clip_rect(area);
        let character = character_width(ui);
        let edge = area.left() + MARGIN + self.gutter as f32 * character;
        let width = (area.right() - BAR - edge).max(0.0);
        self.shown = ((area.height() / HEIGHT) as usize).max(1);
        self.apply_scroll_requests();
        if ui.rect_contains_pointer(area) {
            self.follow_input(ui);
        }
        let keys = self.cursor.follow(ui, area, count, self.top..self.top + self.shown + 1);
        if keys.has_moved {
            self.top = self.top.clamp((self.cursor.row + 1).saturating_sub(self.shown), self.cursor.row);
        }
        if !self.takes_sideways {
            self.left += 8.0 * character * keys.sideways as f32;
        }
        let hidden = (self.widest as f32 * character - width).max(0.0);
        // The bar below must not hide the last row.
        let last_top = (count + usize::from(hidden > 0.0)).saturating_sub(self.shown);
        (self.top, self.left) = (self.top.min(last_top), self.left.clamp(0.0, hidden));
        let with_bar = ui.clip_rect();
        if hidden > 0.0 {
            ui.shrink_clip_rect(area.with_max_y(area.bottom() - BAR));
        }
        for (slot, index) in self.range().take_while(|&index| index < count).enumerate() {
            let rect = Rect::from_min_size(area.min + vec2(0.0, slot as f32 * HEIGHT), vec2(area.width(), HEIGHT));
            let response = ui.interact(rect, ui.scope_id().with(("row", slot)), Sense::CLICK);
            if response.hovered() || response.context_menu_opened() {
                ui.painter().rect_filled(rect, 0, palette(ui).rule.gamma_multiply(0.3));
            }
            if response.clicked() {
                self.cursor.row = index;
            }
            let keys = if index == self.cursor.row { keys } else { Keys::default() };
            let (gutter, body) = rect.split_left_right_at_x(edge - if self.gutter > 0 { 2.0 } else { MARGIN });
            let (gutter, body, origin) = (ui.painter_at(gutter), ui.painter_at(body), edge - self.left);
            paint(&mut Row { index, response, keys, gutter, body, origin, character, widest: &mut self.widest });
            if keys.is_shown {
                ui.painter().rect_stroke(rect, 2, (1.0, palette(ui).accent), egui::StrokeKind::Inside);
            }
        }
        ui.set_clip_rect(with_bar);
        let track = area.with_min_x(area.right() - BAR);
        self.top = scroll_bar(ui, track, 1, self.top as f64, last_top as f64, self.shown as f64).round() as usize;
        let track = Rect::from_min_max(pos2(edge, area.bottom() - BAR), pos2(track.left(), area.bottom()));
        self.left = scroll_bar(ui, track, 0, self.left.into(), hidden.into(), width.into()) as f32;
    }

    fn apply_scroll_requests(&mut self) {
        let context = CONTEXT.min(self.shown / 4);
        if let Some(row) =
            self.wanted.take().filter(|row| *row < self.top + context || row + context >= self.top + self.shown)
        {
            self.top = row.saturating_sub(self.shown / 2);
        }
    }

    fn follow_input(&mut self, ui: &Ui) {
        let (has_focus, page) = (ui.memory(|memory| memory.focused().is_some()), self.shown as isize);
        let (wheel, by_keys) = ui.input_mut(|input| {
            let keys = [(Key::ArrowDown, 1), (Key::ArrowUp, -1), (Key::PageDown, page), (Key::PageUp, -page)];
            let rows = keys.map(|(key, rows)| if has_focus { 0 } else { rows * input.num_presses(key) as isize });
            (std::mem::take(&mut input.smooth_scroll_delta), rows.iter().sum::<isize>())
        });
        self.remainder -= wheel.y / HEIGHT;
        self.top = self.top.saturating_add_signed(self.remainder as isize + by_keys);
        self.remainder = self.remainder.fract();
        self.left -= wheel.x;
    }
}

pub fn character_width(ui: &Ui) -> f32 {
    const SAMPLE: usize = 200;
    ui.painter().layout_no_wrap("M".repeat(SAMPLE), MONOSPACE, Color32::WHITE).size().x / SAMPLE as f32
}

/// A scroll bar along an axis, at `place` out of `most`. Returns where the user has put it.
pub fn scroll_bar(ui: &Ui, track: Rect, axis: usize, place: f64, most: f64, page: f64) -> f64 {
    if most <= 0.0 {
        return place;
    }
    let response = ui.interact(track, ui.scope_id().with(("bar", axis)), Sense::CLICK | Sense::DRAG);
    let length = (track.size()[axis] * (page / (most + page)) as f32).max(SHORTEST_THUMB);
    let travel = f64::from(track.size()[axis] - length).max(1.0);
    let mut thumb = track.shrink(1.5);
    thumb.min[axis] = track.min[axis] + (place / most * travel) as f32;
    thumb.max[axis] = thumb.min[axis] + length;
    let is_active = response.hovered() || response.dragged();
    ui.painter().rect_filled(thumb, 3, if is_active { palette(ui).faint } else { palette(ui).rule });
    let moved = match response.interact_pointer_pos() {
        Some(pointer) if ui.input(|it| it.pointer.any_pressed()) && !thumb.expand(2.0).contains(pointer) => {
            pointer[axis] - thumb.center()[axis]
        }
        _ => response.drag_delta()[axis],
    };
    if moved != 0.0 {
        ui.ctx().request_repaint();
    }
    (place + f64::from(moved) / travel * most).clamp(0.0, most)
}

impl Row<'_> {
    pub fn rect(&self) -> Rect {
        self.response.rect
    }

    /// The place of some columns.
    pub fn cells(&self, columns: Range<usize>) -> Rect {
        let [start, end] = [columns.start, columns.end].map(|column| self.origin + column as f32 * self.character);
        Rect::from_x_y_ranges(start..=end, self.rect().y_range())
    }

    /// The column under the pointer, unless that is in the gutter.
    pub fn pointed_column(&self) -> Option<usize> {
        let pointer = self.response.interact_pointer_pos().or(self.response.hover_pos())?;
        (pointer.x >= self.body.clip_rect().left()).then(|| ((pointer.x - self.origin) / self.character) as usize)
    }

    /// Colours the whole row.
    pub fn tint(&self, colour: Color32) {
        [&self.gutter, &self.body].into_iter().for_each(|painter| _ = painter.rect_filled(self.rect(), 0, colour));
    }

    pub fn fill(&self, columns: Range<usize>, colour: Color32) {
        self.body.rect_filled(self.cells(columns), 2, colour);
    }

    /// Paints the row's text, which is also what a screen reader is told.
    pub fn text(&mut self, line: Line) {
        self.text_with(Line::default(), line, "");
    }

    /// As [`text`](Self::text), with a gutter, and words for whatever is shown only by colour or shape.
    pub fn text_with(&mut self, gutter: Line, line: Line, state: &str) {
        *self.widest = line.columns().max(*self.widest);
        self.response.widget_info(|| {
            let words = [state, &gutter.job.text, &line.job.text].into_iter().flat_map(str::split_whitespace);
            WidgetInfo::labeled(Role::ListItem, true, words.collect::<Vec<_>>().join(" "))
        });
        for (painter, left, line) in
            [(&self.gutter, self.rect().left() + MARGIN, gutter), (&self.body, self.origin, line)]
        {
            let galley = painter.layout_job(line.job);
            painter.galley(pos2(left, self.rect().center().y - galley.size().y / 2.0), galley, Color32::WHITE);
        }
    }

    /// Makes the row look like something to click, and says whether it was, or whether Enter was pressed on it.
    pub fn is_chosen(&self) -> bool {
        self.response.clone().on_hover_cursor(egui::CursorIcon::PointingHand).clicked() || self.keys.is_entered
    }

    /// Gives the row a menu, which a right click or Shift+Enter opens.
    pub fn menu(&self, items: impl FnOnce(&mut Ui)) {
        self.keys.menu(&self.response, items);
    }
}

#[cfg(test)]
mod tests {
    use egui_kittest::Harness;
    use egui_kittest::kittest::Queryable;

    use super::*;

    #[test]
    fn a_list_of_two_thousand_million_rows_scrolls_by_exactly_one() {
        let show = |ui: &mut Ui, rows: &mut Rows| {
            rows.show(ui, 2_000_000_000, |row| row.text(Line::of(&row.index.to_string(), Color32::WHITE)));
        };
        let mut harness = Harness::new_ui_state(show, Rows { top: 1_000_000_001, ..Rows::default() });
        harness.hover_at(pos2(100.0, 100.0));
        harness.key_press(Key::ArrowDown);
        harness.run();
        assert!(harness.query_by_label("1000000001").is_none());
        let top = harness.get_by_label("1000000002").rect();
        harness.key_press(Key::ArrowUp);
        harness.run();
        assert_eq!(harness.get_by_label("1000000001").rect(), top);
    }
}
