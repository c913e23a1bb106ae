//! What the source and the instructions share: the marks of the present step and of breakpoints, and a place's menu.

use egui::{Stroke, Ui};
use retrace_debugger::{Direction, Point};

use crate::shared::SharedState;
use crate::theme::Palette;
use crate::widgets::Row;

/// Marks the row of the present step: strongly at the level by which the user steps.
pub(super) fn mark_present(row: &Row<'_>, columns: std::ops::Range<usize>, is_current: bool, palette: &Palette) {
    let strength = if is_current { 1.0 } else { 0.6 };
    row.tint(palette.now.gamma_multiply(0.1 * strength));
    row.fill(columns.clone(), palette.now.gamma_multiply(0.2 * strength));
    let cells = row.cells(columns);
    row.body.hline(cells.x_range(), cells.bottom() - 1.0, Stroke::new(1.5, palette.now.gamma_multiply(strength)));
    row.gutter.vline(row.rect().left() + 1.5, row.rect().y_range(), Stroke::new(3.0, palette.now));
}

pub(super) fn mark_point(row: &Row<'_>, point: &Point, palette: &Palette) {
    let centre = row.rect().left_center() + egui::vec2(11.0, 0.0);
    let fill = if point.enabled { palette.stop } else { palette.paper };
    row.gutter.circle(centre, 4.0, fill, Stroke::new(1.5, palette.stop));
    if point.condition().is_some() {
        row.gutter.hline(centre.x - 2.5..=centre.x + 2.5, centre.y, Stroke::new(1.5, palette.paper));
    }
}

/// What can be done at a line or an instruction, on which some breakpoints may stand.
pub(super) fn place_menu(ui: &mut Ui, shared: &mut SharedState, place: &str, standing: &[u32]) {
    for (title, direction) in [("Run to here", Direction::Forward), ("Run back to here", Direction::Backward)] {
        if ui.button(title).clicked() {
            let place = place.to_owned();
            shared.travel(async move |engine| engine.session.go_to_place_async(direction, &place).await);
        }
    }
    ui.separator();
    if ui.button(if standing.is_empty() { "Set a breakpoint" } else { "Delete the breakpoint" }).clicked() {
        shared.toggle_breakpoint(place.to_owned(), standing.to_vec());
    }
    if ui.button("Stop only if…").clicked() {
        shared.ask_condition(place.to_owned(), standing.first().copied());
    }
}
