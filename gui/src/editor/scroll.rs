//! Which part of a text is in sight. It counts rows and not points, so a text of any length scrolls exactly.

use std::ops::Range;

use egui::{Rect, Ui, Vec2, pos2};

use crate::theme::ROW_HEIGHT;
use crate::widgets::scroll_bar;

pub const BAR: f32 = 8.0;
/// Rows that are kept in sight around one that is revealed, and columns around the caret.
const CONTEXT: usize = 2;

#[derive(Clone, Copy)]
enum Wanted {
    /// With the rows around it.
    Row(usize),
    /// Scrolling no more than need be.
    Caret(usize),
}

#[derive(Default)]
pub struct Scroll {
    pub top: usize,
    /// In points.
    pub left: f32,
    /// The rows that fit, if no box stands between them.
    pub page: usize,
    /// The rows' worth of height that boxes took in the last frame.
    boxed: usize,
    /// The rows that then fitted.
    room: usize,
    /// Whether the wheel has turned in this frame.
    has_turned: bool,
    /// The widest row that has been seen, in columns.
    pub widest: usize,
    /// What the wheel has turned that is less than a row.
    remainder: f32,
    wanted: Option<Wanted>,
    wanted_columns: Option<Range<usize>>,
    /// The row and the columns that were last revealed. They stay in sight through changes of size, until the user scrolls.
    kept_row: Option<usize>,
    kept_columns: Option<Range<usize>>,
    size: Vec2,
}

impl Scroll {
    pub fn reveal(&mut self, row: usize) {
        self.wanted = Some(Wanted::Row(row));
    }

    pub fn reveal_caret(&mut self, row: usize, column: usize) {
        (self.wanted, self.wanted_columns) = (Some(Wanted::Caret(row)), Some(column..column + CONTEXT));
    }

    /// Brings some columns into sight, or at least the first of them.
    pub fn reveal_columns(&mut self, columns: Range<usize>) {
        self.wanted_columns = Some(columns);
    }

    /// Follows the requests and the wheel, for the text's part of a pane.
    pub fn update(&mut self, ui: &Ui, area: Rect, body: Rect, rows: usize, character: f32) {
        self.page = ((body.height() / ROW_HEIGHT) as usize).max(1);
        let shown = self.page.saturating_sub(self.boxed).max(1);
        let context = CONTEXT.min(shown / 4);
        let before = std::mem::replace(&mut self.size, body.size());
        if before.y != body.height() {
            self.wanted = self.wanted.or(self.kept_row.map(Wanted::Caret));
        }
        if before.x != body.width() && self.wanted_columns.is_none() {
            self.wanted_columns = self.kept_columns.clone();
        }
        self.kept_row = self.wanted.map(|(Wanted::Row(row) | Wanted::Caret(row))| row).or(self.kept_row);
        match self.wanted.take() {
            Some(Wanted::Row(row)) if row < self.top + context || row + context >= self.top + shown => {
                self.top = row.saturating_sub(shown / 3);
            }
            Some(Wanted::Caret(row)) => self.top = self.top.clamp((row + 1).saturating_sub(shown), row),
            _ => {}
        }
        if let Some(columns) = self.wanted_columns.take() {
            let [start, end] = [columns.start.saturating_sub(CONTEXT), columns.end].map(|it| it as f32 * character);
            self.widest = self.widest.max(columns.end);
            // The start of a line says most, so it is given up only for columns that begin well to the right.
            let fits = end <= body.width() || columns.len() > CONTEXT && start < body.width() * 0.6;
            let least = ((end - body.width()) / character).ceil() * character;
            // Only a caret moves within what is shown, so that typing does not shift the text.
            let from = if columns.len() > CONTEXT { 0.0 } else { self.left };
            self.left = if fits { 0.0 } else { from.max(least).min(start) };
            self.kept_columns = Some(columns);
        }
        self.has_turned = false;
        if ui.rect_contains_pointer(area) {
            let wheel = ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta));
            self.has_turned = wheel.y != 0.0;
            self.let_go(wheel.y != 0.0, wheel.x != 0.0);
            self.remainder -= wheel.y / ROW_HEIGHT;
            self.top = self.top.saturating_add_signed(self.remainder as isize);
            (self.remainder, self.left) = (self.remainder.fract(), self.left - wheel.x);
        }
        (self.top, self.left) = (self.top.min(self.last_top(rows)), self.left.clamp(0.0, self.hidden(body, character)));
    }

    /// Takes note of the height of the boxes that were drawn. If they have grown, or the pane has shrunk, a caret that was
    /// in sight is kept so.
    pub fn note_boxes(&mut self, ui: &Ui, height: f32, caret: usize) {
        self.boxed = (height / ROW_HEIGHT).ceil() as usize;
        let before = std::mem::replace(&mut self.room, self.page.saturating_sub(self.boxed));
        if self.room < before && !self.has_turned && (self.top..self.top + before).contains(&caret) {
            self.wanted = Some(Wanted::Caret(caret));
            ui.ctx().request_repaint();
        }
    }

    fn let_go(&mut self, of_row: bool, of_columns: bool) {
        self.kept_row.take_if(|_| of_row);
        self.kept_columns.take_if(|_| of_columns);
    }

    fn last_top(&self, rows: usize) -> usize {
        (rows + self.boxed + 1).saturating_sub(self.page).min(rows - 1)
    }

    fn hidden(&self, body: Rect, character: f32) -> f32 {
        (self.widest as f32 * character - body.width()).max(0.0)
    }

    pub fn show_bars(&mut self, ui: &Ui, body: Rect, rows: usize, character: f32) {
        let (top, left) = (self.top, self.left);
        let track = Rect::from_min_max(body.right_top(), pos2(body.right() + BAR, body.bottom()));
        self.top =
            scroll_bar(ui, track, 1, self.top as f64, self.last_top(rows) as f64, self.page as f64).round() as usize;
        let (track, hidden) =
            (body.with_min_y(body.bottom()).with_max_y(body.bottom() + BAR), self.hidden(body, character));
        self.left = scroll_bar(ui, track, 0, self.left.into(), hidden.into(), body.width().into()) as f32;
        self.let_go(self.top != top, (self.left - left).abs() > 0.5);
    }
}
