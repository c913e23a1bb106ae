//! The whole run on one strip: calls, output, input, hits, the failure, lesson stops, bookmarks and branches.

mod flame;
mod marks;
mod survey;

use egui::{Align2, EventFilter, FontId, Key, Painter, PointerButton, Rangef, Rect, Response, Role, Sense, Stroke};
use egui::{Ui, WidgetInfo, pos2, vec2};
use retrace_debugger::Level;
use retrace_debugger::job::Priority;
use retrace_debugger::model::Step;

use crate::shared::SharedState;
use crate::theme::palette;
use crate::view::{Extent, View};
use crate::widgets::grouped;
use crate::worker::Query;
use flame::Flames;
use marks::{bookmarks, failure, lesson_stops, playhead, ruler, show_branch};
use survey::{Grid, Mark};

const LEGEND: f32 = 54.0;
const RULER: f32 = 17.0;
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
    flames: Query<(u64, Grid), Flames>,
    transfers: Query<(Extent, Grid), [Vec<Mark>; 2]>,
    hits: Query<(Extent, Grid, Level, Vec<PointKey>), Vec<Mark>>,
}

impl Default for Timeline {
    fn default() -> Self {
        let priority = Priority::Background;
        Self {
            zoom: None,
            followed: 0,
            flames: Query::unhurried(priority),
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
        let rows = ((ui.ctx().content_rect().height() - 330.0) / 105.0).clamp(1.0, 6.0).floor();
        let height = RULER + rows * flame::ROW + 3.0 * LANE;
        let size = vec2(ui.available_width(), height + branches.len() as f32 * BRANCH);
        let (whole, _) = ui.allocate_exact_size(size, Sense::hover());
        let strip = Rect::from_min_size(whole.min + vec2(LEGEND, 0.0), vec2((size.x - LEGEND).max(20.0), height));
        let response = ui.interact(strip, ui.scope_id().with("strip"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::slider(true, view.step as f64, "Timeline"));
        let scale = self.handle_input(ui, shared, &response);
        self.gather(shared, scale);

        let painter = ui.painter_at(whole.with_min_x(strip.left()));
        let recorded =
            strip.with_min_y(strip.top() + RULER).with_max_x(scale.x(view.extent.end).max(strip.left()) + 5.0);
        painter.rect_filled(recorded, 3, palette.paper);
        ruler(&painter, &view, scale, strip.top(), palette);
        let calls = strip.with_min_y(recorded.top()).with_max_y(recorded.top() + rows * flame::ROW);
        let bar = self.flames.value().and_then(|flames| flames.paint(ui, &painter, calls, scale, view.step));
        let bar = bar.map(|bar| (bar.name().to_owned(), bar.steps.clone()));
        self.paint_progress(ui, calls, scale);
        let legend =
            |name: &str, y, colour| ui.painter().text(pos2(whole.left(), y), Align2::LEFT_CENTER, name, FONT, colour);
        legend("calls", calls.top() + flame::ROW / 2.0, palette.faint);
        let mark = self.paint_lanes(ui, &painter, &view, scale, whole.with_min_y(calls.bottom()));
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
        lesson_stops(ui, &painter, shared, scale, strip);
        bookmarks(ui, &painter, shared, scale, strip);
        failure(ui, &painter, shared, scale, strip);
        playhead(&painter, scale.x(view.step), whole.with_min_y(strip.top() + RULER).y_range(), palette.now);
        if let Some((_, steps)) = bar.as_ref().filter(|_| response.double_clicked()) {
            let span = ((steps.end - steps.start) as f64).max(NARROWEST);
            self.set_range(&view, steps.start as f64 - span * 0.02, span * 1.04);
        }
        if let Some(pointer) = response.hover_pos() {
            painter.vline(pointer.x, recorded.y_range(), Stroke::new(1.0, palette.faint));
            let bar = bar.map(|(name, steps)| {
                format!("{name}\nabout {} instructions; double-click to zoom in", grouped(steps.end - steps.start))
            });
            let what = bar.or(mark).map(|words| words + "\n").unwrap_or_default();
            response.on_hover_text_at_pointer(format!("{what}step {}", grouped(scale.step(pointer.x).round() as Step)));
        }
    }

    /// Draws the lanes of marks from the top of an area, and gives the words for the mark under the pointer.
    fn paint_lanes(&self, ui: &Ui, painter: &Painter, view: &View, scale: Scale, area: Rect) -> Option<String> {
        let (palette, pointer, mut pointed) = (palette(ui), ui.ctx().pointer_hover_pos(), None);
        let [output, typed] = [0, 1].map(|lane| self.transfers.value().map_or(&[][..], |lanes| &lanes[lane]));
        let cards = self.flames.value().map_or(&[][..], |flames| &flames.cards);
        // A typed line is in the log at once, and is usually seen again as a card.
        let is_seen = |step: Step| cards.iter().any(|(card, _)| (scale.x(*card) - scale.x(step)).abs() < 6.0);
        let typed: Vec<_> = typed.iter().filter(|(step, _)| !is_seen(*step)).cloned().collect();
        let hits = self.hits.value().filter(|_| !view.points.is_empty()).map_or(&[][..], Vec::as_slice);
        let lanes = [
            ("output", [output, &[]], palette.output),
            ("input", [&typed[..], cards], palette.input),
            ("hits", [hits, &[]], palette.stop),
        ];
        for (lane, (name, marks, colour)) in (0u8..).zip(lanes) {
            let (middle, count) = (area.top() + (f32::from(lane) + 0.5) * LANE, marks[0].len() + marks[1].len());
            let legend = ui.painter().text(
                pos2(area.left(), middle),
                Align2::LEFT_CENTER,
                name,
                FontId::proportional(10.5),
                colour,
            );
            let label = ui.interact(legend, ui.scope_id().with(name), Sense::hover());
            label.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{name}: {count} marks")));
            for (step, words) in marks.into_iter().flatten() {
                let rect = Rect::from_center_size(pos2(scale.x(*step), middle), vec2(2.5, 8.0));
                painter.rect_filled(rect, 0, colour);
                pointed = pointer.filter(|&at| rect.expand(2.0).contains(at)).map(|_| words).or(pointed);
            }
        }
        pointed.cloned()
    }

    /// Says so while the lanes are being worked out. What is drawn meanwhile is the last answer.
    fn paint_progress(&self, ui: &Ui, calls: Rect, scale: Scale) {
        let busy = [
            ("Finding the calls", self.flames.is_pending(), self.flames.progress()),
            ("Finding the hits", self.hits.is_pending(), self.hits.progress()),
        ];
        let Some((words, _, reached)) = busy
            .into_iter()
            .find(|(_, is_pending, reached)| *is_pending && (*reached > 0 || self.flames.value().is_none()))
        else {
            return;
        };
        let (palette, share) = (palette(ui), ((reached as f64 - scale.first) / scale.span).clamp(0.0, 1.0));
        let galley = ui.painter().layout_no_wrap(format!("{words}: {:.0}%", 100.0 * share), FONT, palette.text);
        let rect = Align2::RIGHT_TOP.anchor_size(calls.right_top() - vec2(10.0, 0.0), galley.size());
        let response = ui.interact(rect, ui.scope_id().with("progress"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::ProgressIndicator, true, galley.text()));
        ui.painter().rect_filled(rect.expand2(vec2(5.0, 1.0)), 3, palette.chrome);
        ui.painter().galley(rect.min, galley, palette.text);
        ui.painter().hline(
            calls.left()..=calls.lerp_inside([share as f32, 0.0]).x,
            calls.top(),
            Stroke::new(2.0, palette.accent),
        );
    }

    /// Follows the pointer, the arrow keys and the present step.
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
        if response.has_focus() {
            ui.memory_mut(|it| {
                it.set_focus_lock_filter(response.id, EventFilter { horizontal_arrows: true, ..EventFilter::default() })
            });
            let presses = ui.input(|it| it.num_presses(Key::ArrowRight) as f64 - it.num_presses(Key::ArrowLeft) as f64);
            if presses != 0.0 {
                shared.goto(((now + presses * (span / 50.0).max(1.0)) as Step).min(view.extent.end));
            }
        }
        let (first, span) = self.window(&view);
        Scale { first, span, across }
    }

    fn gather(&mut self, shared: &SharedState, scale: Scale) {
        let View { extent, scope, ref points, .. } = *shared.view;
        let grid = Grid::new(scale.first as Step, ((scale.first + scale.span).ceil() as Step).min(extent.end));
        let points: Vec<_> = points.iter().map(|it| (it.id, it.enabled, it.condition().map(str::to_owned))).collect();
        self.transfers.ask(&shared.link, (extent, grid), async move |it| survey::transfers(it.session, grid).await);
        self.flames.ask(&shared.link, (extent.epoch, grid), async move |it| Flames::of(it.session, grid).await);
        self.hits.ask(&shared.link, (extent, grid, scope.level, points), async move |it| {
            survey::hits(it.session, grid).await
        });
    }
}
