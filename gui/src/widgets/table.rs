//! A table of things that happened in the run, which can be sorted and filtered. Choosing a row gives its step.

use std::cmp::Ordering;

use egui::{Align, Button, Label, Layout, RichText, Role, Sense, Shape, Stroke, StrokeKind, Ui, WidgetInfo, vec2};
use egui_extras::{Column, TableBuilder};
use retrace_debugger::model::Step;

use super::cursor::Cursor;
use super::{grouped, visible};
use crate::theme::{MONOSPACE, ROW_HEIGHT, bold, palette};

/// Characters of a cell that are kept.
const LONGEST_CELL: usize = 200;
const HEADING_HEIGHT: f32 = 22.0;
const HEIGHT: f32 = ROW_HEIGHT + 1.0;

pub struct Record {
    pub step: Step,
    /// The columns after the step's.
    pub cells: Vec<Cell>,
}

pub struct Cell {
    text: String,
    pub number: Option<f64>,
}

impl Record {
    pub fn new(step: Step, cells: impl IntoIterator<Item = String>) -> Self {
        let cell = |text: String| {
            let mut short: String = text.chars().take(LONGEST_CELL).map(visible).collect();
            short.extend(text.chars().nth(LONGEST_CELL).map(|_| '…'));
            Cell { number: text.trim().parse().ok().filter(|number: &f64| number.is_finite()), text: short }
        };
        Self { step, cells: cells.into_iter().map(cell).collect() }
    }

    fn text(&self, column: usize) -> String {
        column.checked_sub(1).map_or_else(|| grouped(self.step), |cell| self.cells[cell].text.clone())
    }

    /// Numbers come in their order, and before any other text. Texts that differ only in their last number, as the
    /// lines of one file do, come in its order.
    fn compare(&self, other: &Self, column: usize) -> Ordering {
        let Some(cell) = column.checked_sub(1) else { return self.step.cmp(&other.step) };
        let [one, other] = [self, other].map(|record| {
            let Cell { text, number } = &record.cells[cell];
            (number.unwrap_or(f64::INFINITY), text.trim_end_matches(|it: char| it.is_ascii_digit()), text.len(), text)
        });
        one.partial_cmp(&other).unwrap_or(Ordering::Equal)
    }
}

#[derive(Clone, Default, PartialEq)]
struct Arrangement {
    column: usize,
    is_descending: bool,
    filter: String,
}

#[derive(Default)]
pub struct Table {
    wanted: Arrangement,
    /// The places of the records that are shown, and the arrangement and number of records that they were found for.
    order: Vec<usize>,
    arranged: (Arrangement, usize),
    cursor: Cursor,
    visible: std::ops::Range<usize>,
    /// The record that was last at the present step.
    present: Option<usize>,
}

impl Table {
    pub fn filter(&mut self) -> &mut String {
        &mut self.wanted.filter
    }

    /// How many records the filter lets through.
    pub fn shown(&self) -> usize {
        self.order.len()
    }

    /// Filters and sorts the records that have come since the last time, which are in the order of their steps.
    pub fn arrange(&mut self, records: &[Record]) {
        if self.arranged.0 != self.wanted {
            (self.order, self.arranged) = (Vec::new(), (self.wanted.clone(), 0));
        }
        let (Arrangement { column, is_descending, .. }, filter) = (&self.wanted, self.wanted.filter.to_lowercase());
        let new = std::mem::replace(&mut self.arranged.1, records.len())..records.len();
        if new.is_empty() {
            return;
        }
        let has = |record: &Record, word| record.cells.iter().any(|cell| cell.text.to_lowercase().contains(word));
        self.order.extend(new.filter(|&place| filter.split_whitespace().all(|word| has(&records[place], word))));
        self.order.sort_by(|&one, &other| {
            let [one, other] = if *is_descending { [other, one] } else { [one, other] };
            records[one].compare(&records[other], *column)
        });
    }

    /// Fills a `Ui` with the records as they were last arranged. `headings` name the columns after the step's.
    pub fn show(&mut self, ui: &mut Ui, headings: &[String], records: &[Record], now: Step) -> Option<Step> {
        let (area, palette) = (ui.available_rect_before_wrap(), palette(ui));
        let body = area.with_min_y(area.top() + HEADING_HEIGHT);
        let keys = self.cursor.follow(ui, body, self.order.len(), self.visible.clone());
        let present = records.partition_point(|record| record.step <= now).checked_sub(1);
        let has_changed = std::mem::replace(&mut self.present, present) != present;
        let followed = has_changed.then(|| self.order.iter().position(|&place| Some(place) == present)).flatten();
        let mut chosen = self.order.get(self.cursor.row).filter(|_| keys.is_entered).map(|&place| records[place].step);
        ui.shrink_clip_rect(area);
        ui.spacing_mut().item_spacing = vec2(8.0, 0.0);
        // The columns are fitted again when the pane's width has changed much.
        let salt = (headings, area.width() as u32 / 60);
        let mut table = TableBuilder::new(ui).id_salt(salt).striped(true).resizable(true).sense(Sense::CLICK);
        table = table.auto_shrink(false).min_scrolled_height(0.0).animate_scrolling(false);
        for width in widths(headings, records, area.width()) {
            table = table.column(Column::initial(width).at_least(30.0).clip(true));
        }
        table = table.column(Column::remainder().clip(true).resizable(false));
        if let Some(row) = keys.has_moved.then_some(self.cursor.row).or(followed) {
            table = table.scroll_to_row(row, None);
        }
        let table = table.cell_layout(Layout::left_to_right(Align::Center)).header(HEADING_HEIGHT, |mut row| {
            for (column, title) in ["Step"].into_iter().chain(headings.iter().map(String::as_str)).enumerate() {
                row.col(|ui| self.wanted.heading(ui, column, title));
            }
        });
        let mut painted = Vec::new();
        let output = table.body(|body| {
            body.rows(HEIGHT, self.order.len(), |mut row| {
                let (index, place) = (row.index(), self.order[row.index()]);
                let texts: Vec<_> = (0..=headings.len()).map(|column| records[place].text(column)).collect();
                for (column, text) in texts.iter().enumerate() {
                    let colour = [palette.faint, palette.accent].get(column).copied().unwrap_or(palette.text);
                    row.col(|ui| {
                        ui.add_space(if column == 0 { 6.0 } else { 0.0 });
                        ui.add(Label::new(RichText::new(text).font(MONOSPACE).color(colour)).truncate());
                    });
                }
                let response = row.response().on_hover_cursor(egui::CursorIcon::PointingHand);
                response.widget_info(|| WidgetInfo::labeled(Role::Row, true, format!("at step {}", texts.join(" | "))));
                if response.clicked() {
                    (chosen, self.cursor.row) = (Some(records[place].step), index);
                }
                painted.push((index, place, response.rect));
            });
        });
        let top = (output.state.clamped_offset().y / HEIGHT) as usize;
        self.visible = top..top + (body.height() / HEIGHT) as usize + 2;
        for (index, place, rect) in painted {
            let (painter, rect) = (ui.painter_at(body), egui::Rect::from_x_y_ranges(area.x_range(), rect.y_range()));
            if Some(place) == present {
                painter.rect_filled(rect, 0, palette.now.gamma_multiply(0.14));
            }
            if keys.is_shown && index == self.cursor.row {
                painter.rect_stroke(rect, 2, Stroke::new(1.0, palette.accent), StrokeKind::Inside);
            }
        }
        if self.arranged.0 != self.wanted {
            ui.ctx().request_repaint();
        }
        chosen
    }
}

/// The first widths of all the columns but the last: what the first records need, with the widest cut to fit the room.
fn widths(headings: &[String], records: &[Record], room: f32) -> Vec<f32> {
    let needed = (0..=headings.len()).map(|column| {
        let sample = records.iter().take(50).chain(records.last()).map(|record| record.text(column).chars().count());
        let heading = column.checked_sub(1).map_or(8, |column| headings[column].chars().count() + 1);
        sample.fold(heading, usize::max) as f32 * 7.5 + 6.0
    });
    let needed: Vec<_> = needed.collect();
    let fits = |most: &f32| needed.iter().map(|width| width.min(*most) + 8.0).sum::<f32>() <= room;
    let most = (8..200_u8).rev().map(|tens| f32::from(tens) * 5.0).find(fits).unwrap_or(40.0);
    needed[..headings.len()].iter().map(|width| width.min(most)).collect()
}

impl Arrangement {
    fn heading(&mut self, ui: &mut Ui, column: usize, title: &str) {
        ui.add_space(if column == 0 { 6.0 } else { 0.0 });
        let button = ui.add(Button::new(RichText::new(title).font(bold(12.0))).frame(false).truncate());
        if column == self.column {
            let (centre, up) =
                (button.rect.right_center() + vec2(8.0, 0.0), if self.is_descending { -1.0 } else { 1.0 });
            let corners = [vec2(-4.0, 2.5), vec2(0.0, -2.5), vec2(4.0, 2.5)].map(|corner| centre + corner * up);
            ui.painter().add(Shape::convex_polygon(corners.into(), palette(ui).faint, Stroke::NONE));
        }
        if button.accessible_name(format!("Sort by {title}")).on_hover_text("Sort by this column").clicked() {
            (self.is_descending, self.column) = (column == self.column && !self.is_descending, column);
        }
    }
}
