//! What stands on the timeline besides its lanes: the ruler, the present step, flags and branches.

use egui::{Color32, Painter, Rangef, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2, vec2};
use retrace_debugger::model::{Branch, Ending, Step};

use super::{BRANCH, FONT, MOST_BRANCHES, RULER, Scale};
use crate::shared::SharedState;
use crate::theme::{Palette, palette};
use crate::view::View;
use crate::widgets::grouped;

/// Marks round numbers of steps, as many as there is room to name.
pub(super) fn ruler(painter: &Painter, view: &View, scale: Scale, top: f32, palette: &Palette) {
    let least = (scale.span * 120.0 / f64::from(scale.across.span())).max(1.0);
    let power = 10_f64.powf(least.log10().floor());
    let spacing =
        [1.0, 2.0, 5.0].map(|it| it * power).into_iter().find(|&it| it >= least).unwrap_or(10.0 * power) as Step;
    let first = (scale.first as Step).next_multiple_of(spacing);
    for step in (first..=(scale.first + scale.span) as Step).step_by(spacing as usize) {
        painter.vline(scale.x(step), top + 4.0..=top + RULER, Stroke::new(1.0, palette.faint));
        let name = painter.layout_no_wrap(grouped(step), FONT, palette.faint);
        let room = scale.x(step) - 20.0..scale.x(step) + name.size().x + 4.0;
        let stops = view.guide.lesson.stops.iter().map(|stop| stop.step);
        let mut flags = stops.chain(view.bookmarks.iter().map(|bookmark| bookmark.step));
        if room.end < scale.across.max && !flags.any(|flag| room.contains(&scale.x(flag))) {
            painter.galley(pos2(scale.x(step) + 4.0, top + 1.0), name, palette.faint);
        }
    }
}

pub(super) fn playhead(painter: &Painter, x: f32, down: Rangef, colour: Color32) {
    painter.vline(x, down, Stroke::new(2.0, colour));
    let corners = vec![pos2(x - 5.0, down.min - 5.0), pos2(x + 5.0, down.min - 5.0), pos2(x, down.min + 2.0)];
    painter.add(Shape::convex_polygon(corners, colour, Stroke::NONE));
}

/// A flag on the ruler, which can be clicked.
struct Flag<'a> {
    step: Step,
    text: &'a str,
    /// What a screen reader is told.
    name: String,
    colour: Color32,
}

impl Flag<'_> {
    fn show(self, ui: &Ui, painter: &Painter, scale: Scale, strip: Rect) -> Option<Response> {
        let (x, paper) = (Some(scale.x(self.step)).filter(|&x| strip.x_range().contains(x))?, palette(ui).paper);
        let text = painter.layout_no_wrap(self.text.chars().take(24).collect(), FONT, paper);
        let size = vec2(text.size().x + 8.0, RULER - 2.0);
        let flag =
            Rect::from_min_size(pos2(if x + size.x > strip.right() { x - size.x } else { x }, strip.top()), size);
        painter.vline(x, strip.y_range(), Stroke::new(1.0, self.colour));
        painter.rect_filled(flag, 2, self.colour);
        painter.galley(flag.center() - text.size() / 2.0, text, paper);
        let response = ui.interact(flag, ui.scope_id().with((&self.name, self.step)), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Link, true, &self.name));
        Some(response.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_text(self.name))
    }
}

pub(super) fn failure(ui: &Ui, painter: &Painter, shared: &mut SharedState, scale: Scale, strip: Rect) {
    let (Some(Ending::Failed(cause)), step) = (&shared.view.ending, shared.view.extent.end) else { return };
    let flag =
        Flag { step, text: "fails here", name: format!("The run fails here: {cause}"), colour: palette(ui).stop };
    if flag.show(ui, painter, scale, strip).is_some_and(|flag| flag.clicked()) {
        shared.goto(step);
    }
}

pub(super) fn lesson_stops(ui: &Ui, painter: &Painter, shared: &mut SharedState, scale: Scale, strip: Rect) {
    let (view, palette) = (shared.view.clone(), palette(ui));
    for (index, stop) in view.guide.lesson.stops.iter().enumerate().filter(|(_, stop)| stop.branch == view.branch) {
        let (number, colour) =
            ((index + 1).to_string(), if view.guide.current == Some(index) { palette.accent } else { palette.faint });
        let flag =
            Flag { step: stop.step, text: &number, name: format!("Lesson stop {number}: {}", stop.heading), colour };
        if flag.show(ui, painter, scale, strip).is_some_and(|flag| flag.clicked()) {
            shared.travel(async move |engine| engine.session.go_to_stop(index));
        }
    }
}

pub(super) fn bookmarks(ui: &Ui, painter: &Painter, shared: &mut SharedState, scale: Scale, strip: Rect) {
    for bookmark in &shared.view.clone().bookmarks {
        let (step, name) = (bookmark.step, format!("Bookmark {}", bookmark.name));
        let flag = Flag { step, text: &bookmark.name, name, colour: palette(ui).keyword };
        let Some(response) = flag.show(ui, painter, scale, strip) else { continue };
        if response.clicked() {
            shared.goto(step);
        }
        let mut deletes = response.has_focus() && ui.input(|input| input.key_pressed(egui::Key::Delete));
        response.context_menu(|ui| deletes |= ui.button("Delete the bookmark").clicked());
        if deletes {
            shared.link.act("Working", async move |engine| engine.session.set_bookmark(step, None));
        }
    }
}

pub(super) fn show_branch(
    ui: &Ui,
    painter: &Painter,
    shared: &mut SharedState,
    scale: Scale,
    branch: &Branch,
    row: Rect,
) {
    let (id, palette) = (branch.id, palette(ui));
    let words = branch.parent.map_or("as it happened".to_owned(), |parent| format!("from {parent}: {}", branch.change));
    let response = ui.interact(row, ui.scope_id().with(("branch", id)), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::RadioButton, true, id == shared.view.branch, format!("Branch {id} {words}"))
    });
    let colour = if id == shared.view.branch || response.hovered() { palette.accent } else { palette.faint };
    let (start, end) = (scale.x(branch.start), scale.x(branch.end));
    let bar = Rect::from_x_y_ranges(start..=end.max(start + 3.0), row.y_range().shrink(1.0));
    painter.rect_filled(bar, 2, colour.gamma_multiply(0.3));
    if let Some(parent) = branch.parent {
        let rise = (id - parent).min(MOST_BRANCHES) as f32 * BRANCH - BRANCH / 2.0;
        painter.vline(start, row.top() - rise..=bar.bottom(), Stroke::new(1.5, colour));
    }
    let text =
        painter.layout_no_wrap(words.chars().take(60).map(crate::widgets::visible).collect(), FONT, palette.text);
    let after = start.max(scale.across.min) + 5.0;
    let left = if after + text.size().x < row.right() { after } else { start.min(row.right()) - 5.0 - text.size().x };
    painter.galley(pos2(left, row.center().y - text.size().y / 2.0), text, palette.text);
    if response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
        shared.travel(async move |engine| engine.session.switch_branch(id));
    }
}
