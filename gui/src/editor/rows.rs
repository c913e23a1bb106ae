//! Painting one row of a text, and the ruler above the rows.

use std::ops::Range;

use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Painter, Rect, Shape, Stroke, StrokeKind, TextFormat, Ui, pos2, vec2};
use retrace_debugger::model::CardLayout;

use super::annotation::{Annotation, Dot};
use super::buffer::Place;
use super::document::Document;
use super::scroll::BAR;
use crate::theme::{MONOSPACE, Palette, ROW_HEIGHT};
use crate::widgets::{character_width, visible};

/// The width of the part of the gutter that holds a breakpoint and a trace point.
const MARKS: f32 = 27.0;

/// Where the parts of a row lie.
pub struct Grid {
    /// The gutter and the text.
    pub area: Rect,
    /// The text.
    pub body: Rect,
    pub character: f32,
    /// Where the line's number ends, and where its count does.
    number_end: f32,
    count_end: f32,
    /// How far the text is scrolled to the left.
    pub left: f32,
}

/// A stretch of a row that is picked out.
pub enum Highlight {
    Fill(Color32),
    Outline(Color32),
    Underline(Color32),
}

impl Grid {
    pub fn new(ui: &Ui, area: Rect, rows: usize, [count, object_code]: [usize; 2]) -> Self {
        let character = character_width(ui);
        let width = |columns: usize| if columns == 0 { 0.0 } else { (columns + 1) as f32 * character };
        let number_end = area.left() + MARKS + rows.to_string().len().max(2) as f32 * character;
        let count_end = number_end + width(count);
        let edge = (count_end + width(object_code) + 10.0).min(area.right() - BAR);
        let body = Rect::from_x_y_ranges(edge..=area.right() - BAR, area.y_range());
        Self { area, body, character, number_end, count_end, left: 0.0 }
    }

    pub fn x(&self, column: usize) -> f32 {
        self.body.left() - self.left + column as f32 * self.character
    }

    /// The column at a place on the screen, with its fraction.
    pub fn column_at(&self, x: f32) -> f32 {
        ((x - self.x(0)) / self.character).max(0.0)
    }

    pub fn is_in_gutter(&self, x: f32) -> bool {
        x < self.count_end
    }

    pub fn row_rect(&self, top: f32) -> Rect {
        Rect::from_x_y_ranges(self.area.x_range(), top..=top + ROW_HEIGHT)
    }

    /// A painter that keeps off the gutter.
    pub fn body_painter(&self, ui: &Ui) -> Painter {
        ui.painter_at(self.body.with_min_x(self.body.left() - 2.0))
    }
}

/// One row, ready to be painted.
pub struct Row<'a> {
    pub grid: &'a Grid,
    pub document: &'a Document,
    pub row: usize,
    pub rect: Rect,
    pub palette: &'a Palette,
}

impl Row<'_> {
    fn cells(&self, bytes: Range<usize>) -> Rect {
        let (buffer, row) = (&self.document.buffer, self.row);
        // A range that goes beyond the line takes in its end.
        let beyond = usize::from(bytes.end > buffer.lines()[row].len());
        let [start, end] = [bytes.start, bytes.end].map(|byte| buffer.column(buffer.clamp(Place { row, byte })));
        Rect::from_x_y_ranges(self.grid.x(start)..=self.grid.x((end + beyond).max(start + 1)), self.rect.y_range())
    }

    /// Paints it, and gives its width in columns.
    pub fn paint(&self, ui: &Ui, annotation: &Annotation, highlights: Vec<(Range<usize>, Highlight)>) -> (usize, f32) {
        let (Self { grid, document, row, rect, palette }, body) = (self, self.grid.body_painter(ui));
        let first = grid.column_at(grid.body.left()) as usize;
        let line = document.coloured(*row, grid.column_at(grid.body.right()) as usize + 200);
        annotation.tint.into_iter().for_each(|tint| _ = ui.painter().rect_filled(*rect, 0, tint));
        if let Some((character, is_current)) = annotation.present {
            let strength = if is_current { 1.0 } else { 0.6 };
            ui.painter().rect_filled(*rect, 0, palette.now.gamma_multiply(0.12 * strength));
            ui.painter().vline(rect.left() + 1.5, rect.y_range(), Stroke::new(3.0, palette.now));
            if !document.is_changed(*row) {
                let cells = self.cells(line.step_span(document.buffer.at_character(*row, character).byte));
                body.rect_filled(cells, 2, palette.now.gamma_multiply(0.2 * strength));
                body.hline(cells.x_range(), cells.bottom() - 1.0, (1.5, palette.now.gamma_multiply(strength)));
            }
        }
        for (bytes, highlight) in highlights {
            let cells = self.cells(bytes);
            match highlight {
                Highlight::Fill(colour) => body.rect_filled(cells, 0, colour),
                Highlight::Outline(colour) => body.rect_stroke(cells, 1, (1.0, colour), StrokeKind::Inside),
                Highlight::Underline(colour) => body.hline(cells.x_range(), cells.bottom() - 1.0, (2.0, colour)),
            };
        }
        let galley = body.layout_job(line.job(first, palette));
        body.galley(pos2(grid.x(first), rect.center().y - galley.size().y / 2.0), galley, palette.text);
        let width = document.buffer.column(document.buffer.end_of(*row));
        let below = self.paint_ending(ui, annotation, grid.x(width + 2));
        self.paint_gutter(ui.painter(), annotation);
        (width, below)
    }

    fn paint_gutter(&self, painter: &Painter, annotation: &Annotation) {
        let (Self { grid, document, row, rect, palette }, middle) = (self, self.rect.center().y);
        let is_marked = annotation.present.is_some() || document.buffer.caret.row == *row;
        let text = |x, align, text: &str, colour| _ = painter.text(pos2(x, middle), align, text, MONOSPACE, colour);
        let number = (row + 1).to_string();
        text(grid.number_end, Align2::RIGHT_CENTER, &number, if is_marked { palette.text } else { palette.faint });
        text(grid.count_end, Align2::RIGHT_CENTER, &annotation.count, palette.output);
        text(grid.count_end + grid.character, Align2::LEFT_CENTER, &annotation.object_code, palette.faint);
        if document.is_changed(*row) {
            painter.vline(grid.body.left() - 5.0, rect.y_range(), (3.0, palette.accent));
        }
        if let Some(Dot { is_active, has_condition }) = annotation.dot {
            let centre = pos2(rect.left() + 11.0, middle);
            painter.circle(centre, 4.0, if is_active { palette.stop } else { palette.paper }, (1.5, palette.stop));
            if has_condition {
                painter.hline(centre.x - 2.5..=centre.x + 2.5, middle, (1.5, palette.paper));
            }
        }
        if annotation.is_traced {
            let corners = [(0.0, -5.0), (4.5, 0.0), (0.0, 5.0), (-4.5, 0.0)];
            let corners = corners.map(|(x, y)| pos2(rect.left() + 21.5 + x, middle + y));
            painter.add(Shape::convex_polygon(corners.into(), palette.input, Stroke::NONE));
        }
    }

    /// Gives the height that it takes under the row, where the badge goes if it does not fit after the text. The values
    /// give way, since the bar under the text has them too.
    fn paint_ending(&self, ui: &Ui, annotation: &Annotation, mut x: f32) -> f32 {
        let (body, right) = (self.grid.body_painter(ui), self.grid.body.right());
        let (mut middle, mut below) = (self.rect.center().y, 0.0);
        if let Some((words, colour)) = &annotation.badge {
            let galley = body.layout_no_wrap(words.clone(), FontId::proportional(11.0), self.palette.text);
            let size = vec2(galley.size().x + 12.0, ROW_HEIGHT - 2.0);
            if x + size.x > right {
                (x, middle, below) = (self.grid.body.left(), middle + ROW_HEIGHT, ROW_HEIGHT);
            }
            let badge = Rect::from_min_size(pos2(x.max(self.grid.body.left()), middle - size.y / 2.0), size);
            body.rect(badge, 7, self.palette.paper.lerp_to_gamma(*colour, 0.25), (1.0, *colour), StrokeKind::Inside);
            body.galley(badge.center() - galley.size() / 2.0, galley, self.palette.text);
            x = badge.right() + self.grid.character;
        }
        if !annotation.ending.is_empty() && right - x > 4.0 * self.grid.character {
            let job = LayoutJob { wrap: TextWrapping::truncate_at_width(right - x), ..ending_job(&annotation.ending) };
            let galley = body.layout_job(job);
            body.galley(pos2(x, middle - galley.size().y / 2.0), galley, self.palette.text);
        }
        below
    }
}

/// The values at the end of a line, each in its colour.
pub fn ending_job(ending: &[(String, Color32)]) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (words, colour) in ending {
        let gap = if job.is_empty() { "" } else { "  " };
        let words: String = gap.chars().chain(words.chars().map(visible)).collect();
        job.append(&words, 0.0, TextFormat::simple(FontId::monospace(MONOSPACE.size - 1.0), *colour));
    }
    job
}

/// A card's columns and fields, with the caret's column marked, and a line down the text after the last column.
pub fn paint_ruler(ui: &Ui, grid: &Grid, rect: Rect, card: CardLayout, caret: usize, palette: &Palette) {
    ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, (1.0, palette.rule));
    let painter = ui.painter_at(rect.with_min_x(grid.body.left() - 2.0));
    let cell = Rect::from_x_y_ranges(grid.x(caret)..=grid.x(caret + 1), rect.y_range());
    painter.rect_filled(cell, 0, palette.accent.gamma_multiply(0.3));
    for column in 0..=80 {
        let height = if column % 10 == 0 { 5.0 } else { 2.0 };
        painter.vline(grid.x(column), rect.bottom() - height..=rect.bottom(), (1.0, palette.rule));
    }
    for &(column, name) in card.fields.iter().chain([&(card.last_column + 1, "")]) {
        let x = grid.x(column - 1);
        painter.vline(x, rect.top() + 2.0..=rect.bottom(), (1.0, palette.faint));
        let (words, font) = (format!("{column} {name}"), FontId::proportional(10.0));
        painter.text(pos2(x + 3.0, rect.top() + 1.0), Align2::LEFT_TOP, words, font, palette.faint);
    }
    grid.body_painter(ui).vline(grid.x(card.last_column), grid.body.y_range(), (1.0, palette.rule));
}
