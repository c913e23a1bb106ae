//! The whole run on one strip: call depth, output, input, hits, bookmarks and branches.

mod marks;
mod survey;

use egui::{Align2, FontId, Mesh, Painter, PointerButton, Rangef, Rect, Response, Role, Sense, Stroke};
use egui::{Ui, WidgetInfo, pos2, vec2};
use retrace_debugger::Level;
use retrace_debugger::job::Priority;
use retrace_debugger::model::Step;

use crate::shared::SharedState;
use crate::theme::{Palette, palette};
use crate::view::{Extent, View};
use crate::widgets::grouped;
use crate::worker::Query;
use marks::{bookmarks, playhead, ruler, show_branch};
use survey::Grid;

const LEGEND: f32 = 58.0;
const RULER: f32 = 16.0;
const DEPTH: f32 = 26.0;
const LANE: f32 = 11.0;
const BRANCH: f32 = 15.0;
/// Of more branches, those around the current one are drawn.
const MOST_BRANCHES: usize = 5;
const FONT: FontId = FontId::proportional(11.0);
/// The fewest steps that the strip shows.
const NARROWEST: f64 = 20.0;

/// What a point stops for: its id, whether it is enabled, and its condition.
type PointKey = (u32, bool, Option<String>);

pub struct Timeline {
    /// The first step visible and how many are, unless it is the whole run.
    zoom: Option<(f64, f64)>,
    followed: Step,
    depths: Query<(Extent, Grid, Level), (Grid, Vec<f32>)>,
    transfers: Query<(Extent, Grid), [Vec<Step>; 2]>,
    hits: Query<(Extent, Grid, Level, Vec<PointKey>), Vec<Step>>,
}

impl Default for Timeline {
    fn default() -> Self {
        let priority = Priority::Background;
        Self {
            zoom: None,
            followed: 0,
            depths: Query::unhurried(priority),
            transfers: Query::unhurried(priority),
            hits: Query::unhurried(priority),
        }
    }
}

/// Turns steps into places on the strip, and back. An `f64` tells every step of any run from the next.
#[derive(Clone, Copy)]
struct Scale {
    first: f64,
    span: f64,
    across: Rangef,
}

impl Scale {
    fn x(self, step: Step) -> f32 {
        let share = ((step as f64 - self.first) / self.span).clamp(-1.0, 2.0);
        self.across.min + share as f32 * self.across.span()
    }

    fn step(self, x: f32) -> f64 {
        self.first + f64::from((x - self.across.min) / self.across.span()).clamp(0.0, 1.0) * self.span
    }
}

/// The first step and the length of the whole run. What comes before the highest level's start is left out, unless
/// the user has gone there.
fn whole_run(view: &View) -> (f64, f64) {
    let first = if view.step < view.first { 0 } else { view.first };
    let end = view.branches.iter().map(|branch| branch.end).max().unwrap_or(0);
    (first as f64, end.saturating_sub(first).max(1) as f64)
}

impl Timeline {
    fn window(&self, view: &View) -> (f64, f64) {
        self.zoom.unwrap_or(whole_run(view))
    }

    fn set_range(&mut self, view: &View, first: f64, span: f64) {
        let (start, length) = whole_run(view);
        self.zoom = (span < length).then(|| (first.clamp(start, start + length - span), span));
    }

    /// Magnifies by a factor, keeping a step where it is.
    pub fn zoom(&mut self, view: &View, factor: f64, about: f64) {
        let (first, span) = self.window(view);
        let narrower = (span / factor).max(NARROWEST);
        self.set_range(view, about - (about - first) * narrower / span, narrower);
    }

    pub fn show_whole(&mut self) {
        self.zoom = None;
    }

    pub fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let (view, palette) = (shared.view.clone(), palette(ui));
        let first_branch =
            view.branch.saturating_sub(MOST_BRANCHES / 2).min(view.branches.len().saturating_sub(MOST_BRANCHES));
        let branches =
            view.branches.iter().skip(first_branch).take(if view.branches.len() > 1 { MOST_BRANCHES } else { 0 });
        let height = RULER + DEPTH + 3.0 * LANE;
        let size = vec2(ui.available_width(), height + branches.len() as f32 * BRANCH);
        let (whole, _) = ui.allocate_exact_size(size, Sense::hover());
        let strip = Rect::from_min_size(whole.min + vec2(LEGEND, 0.0), vec2((size.x - LEGEND).max(20.0), height));
        let response = ui.interact(strip, ui.scope_id().with("strip"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::slider(true, view.step as f64, "Timeline"));
        let scale = self.handle_input(ui, shared, &response);
        self.gather(shared, scale);

        let painter = ui.painter_at(whole.with_min_x(strip.left()));
        let recorded =
            strip.with_min_y(strip.top() + RULER).with_max_x(scale.x(view.extent.end).max(strip.left()) + 5.0);
        painter.rect_filled(recorded, 3, palette.paper);
        ruler(&painter, scale, strip.top(), palette);
        self.paint_depths(&painter, scale, recorded.top(), view.step, palette);
        let [output, input] = self.transfers.value().cloned().unwrap_or_default();
        let hits = self.hits.value().filter(|_| !view.points.is_empty()).cloned().unwrap_or_default();
        let legend =
            |name: &str, y, colour| ui.painter().text(pos2(whole.left(), y), Align2::LEFT_CENTER, name, FONT, colour);
        legend("calls", recorded.top() + DEPTH / 2.0, palette.accent);
        let lanes = [("output", output, palette.output), ("input", input, palette.input), ("hits", hits, palette.stop)];
        for (lane, (name, steps, colour)) in (0u8..).zip(lanes) {
            let middle = recorded.top() + DEPTH + (f32::from(lane) + 0.5) * LANE;
            let label = ui.interact(legend(name, middle, colour), ui.scope_id().with(name), Sense::hover());
            label.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{name}: {} marks", steps.len())));
            for step in steps {
                painter.vline(scale.x(step), middle - 4.0..=middle + 4.0, Stroke::new(2.5, colour));
            }
        }
        for (row, branch) in (0u8..).zip(branches) {
            let top = strip.bottom() + f32::from(row) * BRANCH;
            let colour = if branch.id == view.branch { palette.text } else { palette.faint };
            legend(&format!("branch {}", branch.id), top + BRANCH / 2.0, colour);
            show_branch(
                ui,
                &painter,
                shared,
                scale,
                branch,
                Rect::from_x_y_ranges(whole.x_range(), top..=top + BRANCH),
            );
        }
        bookmarks(ui, &painter, shared, scale, strip);
        playhead(&painter, scale.x(view.step), whole.with_min_y(strip.top() + RULER).y_range(), palette.now);
        if let Some(pointer) = response.hover_pos() {
            painter.vline(pointer.x, recorded.y_range(), Stroke::new(1.0, palette.faint));
            response.on_hover_text_at_pointer(format!("step {}", grouped(scale.step(pointer.x).round() as Step)));
        }
    }

    /// Follows the pointer and the present step.
    fn handle_input(&mut self, ui: &Ui, shared: &mut SharedState, response: &Response) -> Scale {
        let (view, across) = (shared.view.clone(), response.rect.x_range().shrink(5.0));
        let (first, span) = self.window(&view);
        let (scale, now) = (Scale { first, span, across }, view.step as f64);
        let is_held = response.dragged_by(PointerButton::Primary);
        if std::mem::replace(&mut self.followed, view.step) != view.step
            && !is_held
            && !(first..=first + span).contains(&now)
        {
            self.set_range(&view, now - span / 2.0, span);
        } else if let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) {
            if response.clicked()
                || response.drag_started_by(PointerButton::Primary)
                || (is_held && response.drag_delta().x != 0.0)
            {
                shared.notice = None;
                shared.playback.scrub(&shared.link, scale.step(pointer.x).round() as Step);
            }
            let (wheel, pinch) = ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()));
            let moved = wheel.x + if is_held { 0.0 } else { response.drag_delta().x };
            self.set_range(&view, first - f64::from(moved / across.span()) * span, span);
            self.zoom(&view, f64::from(pinch * (wheel.y / 120.0).exp()), scale.step(pointer.x));
        }
        let (first, span) = self.window(&view);
        Scale { first, span, across }
    }

    fn gather(&mut self, shared: &SharedState, scale: Scale) {
        let View { extent, scope, ref points, .. } = *shared.view;
        let grid = Grid::new(scale.first as Step, ((scale.first + scale.span).ceil() as Step).min(extent.end));
        let points: Vec<_> = points.iter().map(|it| (it.id, it.enabled, it.condition().map(str::to_owned))).collect();
        self.transfers.ask(&shared.link, (extent, grid), async move |it| survey::transfers(it.session, grid).await);
        self.depths.ask(&shared.link, (extent, grid, scope.level), async move |it| {
            survey::depths(it.session, grid, scope.level).await
        });
        self.hits.ask(&shared.link, (extent, grid, scope.level, points), async move |it| {
            survey::hits(it.session, grid).await
        });
    }

    /// The past is drawn more strongly than the future.
    fn paint_depths(&self, painter: &Painter, scale: Scale, top: f32, now: Step, palette: &Palette) {
        let Some((grid, depths)) = self.depths.value() else { return };
        let mut mesh = Mesh::default();
        for (column, depth) in depths.iter().enumerate() {
            let (start, bottom) = (grid.step(column), top + DEPTH);
            let across = scale.x(start)..=scale.x(grid.step(column + 1));
            let colour = palette.paper.lerp_to_gamma(palette.accent, if start < now { 0.7 } else { 0.3 });
            mesh.add_colored_rect(Rect::from_x_y_ranges(across, bottom - depth * (DEPTH - 3.0)..=bottom), colour);
        }
        painter.add(mesh);
    }
}
