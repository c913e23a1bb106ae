//! A graph in layers, which can be dragged and zoomed.

use egui::epaint::CubicBezierShape;
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui, Vec2};
use egui::{EventFilter, Key, WidgetInfo, vec2};
use retrace_debugger::model::Step;
use retrace_debugger::query::{Drawing, Layout, Link, LinkKind};

use super::{grouped, visible};
use crate::shared::SharedState;
use crate::theme::{MONOSPACE, Palette, palette};

/// The width and height of a character of [`MONOSPACE`].
const CHARACTER: [f32; 2] = [7.5, 16.0];
const PADDING: f32 = 6.0;
/// A graph is not shrunk further unasked, since its text could not be read.
const SMALLEST_UNASKED: f32 = 0.8;
/// Of the layout's margins, what need not be visible.
const SPARE: f32 = 40.0;

/// A drawing and its layout, which is made on the worker thread.
pub struct Graph {
    pub drawing: Drawing,
    layout: Layout,
    /// What is written on each link.
    pub captions: Vec<Option<String>>,
    /// The line of a shape that says most, where that is not its first.
    pub strong_lines: Vec<usize>,
}

impl Graph {
    pub fn new(drawing: Drawing) -> Self {
        let captions = drawing.links.iter().map(|link| link.count.map(grouped)).collect();
        Self { layout: drawing.layout(CHARACTER, PADDING), captions, strong_lines: Vec::new(), drawing }
    }

    fn area(&self, shape: usize) -> Rect {
        Rect::from_min_size(self.layout.areas[shape].corner.into(), self.layout.areas[shape].size.into())
    }
}

#[derive(Default)]
pub struct GraphView {
    /// The point of the graph that is in the middle, and the scale.
    place: Option<(Pos2, f32)>,
    /// The sizes of the graph and of the pane for which that was chosen.
    sizes: [Vec2; 2],
    wants_whole: bool,
    /// The shapes that are to be in sight when it is next placed.
    wanted: Vec<usize>,
}

impl GraphView {
    /// Brings some shapes into sight, or as many as fit from the first on.
    pub fn reveal(&mut self, shapes: Vec<usize>) {
        (self.place, self.wanted) = (None, shapes);
    }

    /// The buttons that go above it.
    pub fn controls(&mut self, ui: &mut Ui, shared: &mut SharedState, graph: &Graph) {
        self.wants_whole |= ui
            .button("Fit")
            .on_hover_text("Drag to move, and zoom with Ctrl and the wheel. Double-click the tab for more room.")
            .clicked();
        ui.menu_button("Export", |ui| {
            for (title, name, form) in
                [("DOT…", "graph.dot", Drawing::dot as fn(&_) -> _), ("SVG…", "graph.svg", Drawing::svg)]
            {
                if ui.button(title).clicked() {
                    let drawing = graph.drawing.clone();
                    shared.ask_export(name, async move |_| Ok(form(&drawing)));
                }
            }
        });
    }

    /// Fills what is left of a `Ui`. A click on a shape goes to its step; `extra` is given each visible shape's response.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        shared: &mut SharedState,
        graph: &Graph,
        mut extra: impl FnMut(&mut Ui, usize, &Response),
    ) {
        let size = ui.available_size_before_wrap().max(Vec2::splat(1.0));
        let (area, background) = ui.allocate_exact_size(size, Sense::drag());
        background.widget_info(|| WidgetInfo::labeled(Role::Image, true, &graph.drawing.title));
        let (centre, scale) = self.handle_input(ui, graph, area, &background);
        let project = |point: Pos2| area.center() + (point - centre) * scale;
        let (painter, palette) = (ui.painter_at(area), palette(ui));
        // Each size of type takes room in the font atlas, so only some are used.
        let font = FontId::monospace((MONOSPACE.size * scale * 2.0).floor().max(1.0) / 2.0);
        for (link, curve) in graph.drawing.links.iter().zip(&graph.layout.curves) {
            paint_link(&painter, palette, link, curve.map(|point| project(point.into())), &font);
        }
        for (index, shape) in graph.drawing.shapes.iter().enumerate() {
            let rect = Rect::from_min_max(project(graph.area(index).min), project(graph.area(index).max));
            if !rect.intersects(area) {
                continue;
            }
            let response = ui.interact(rect.intersect(area), ui.scope_id().with(("shape", index)), Sense::click());
            response.widget_info(|| WidgetInfo::labeled(Role::Link, true, shape.lines.join("; ")));
            let border = border(palette, shape.step, shared.view.step, response.hovered());
            let fill = palette.chrome.lerp_to_gamma(palette.accent, if shape.marked { 0.22 } else { 0.0 });
            painter.rect(rect, 4.0 * scale, fill, border, StrokeKind::Inside);
            for (row, line) in shape.lines.iter().enumerate().filter(|_| font.size >= 4.0) {
                let at = rect.min + vec2(PADDING, PADDING + row as f32 * CHARACTER[1]) * scale;
                let is_strong = row == graph.strong_lines.get(index).copied().unwrap_or(0);
                let colour = if is_strong { palette.text } else { palette.faint };
                painter.text(at, Align2::LEFT_TOP, line.chars().map(visible).collect::<String>(), font.clone(), colour);
            }
            if let Some(step) = shape.step.filter(|_| response.clicked()) {
                shared.goto(step);
            }
            extra(ui, index, &response.on_hover_cursor(egui::CursorIcon::PointingHand));
        }
        // Captions come last, so that no shape hides one.
        for (index, caption) in graph.captions.iter().enumerate().filter(|_| font.size >= 4.0) {
            let (Some(caption), colour) = (caption, link_colour(palette, &graph.drawing.links[index])) else {
                continue;
            };
            let (start, galley) = (
                project(graph.layout.captions[index].into()),
                painter.layout_no_wrap(caption.clone(), font.clone(), colour),
            );
            let rect = Align2::LEFT_CENTER.anchor_size(start, galley.size());
            if rect.intersects(area) {
                let rect = rect.translate(vec2((area.right() - rect.right()).min(0.0), 0.0));
                painter.rect_filled(rect.expand2(vec2(2.0, 0.0)), 2, palette.paper);
                painter.galley(rect.min, galley, colour);
                let response = ui.interact(rect, ui.scope_id().with(("caption", index)), Sense::hover());
                response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("arrow: {caption}")));
            }
        }
    }

    fn handle_input(&mut self, ui: &Ui, graph: &Graph, area: Rect, background: &Response) -> (Pos2, f32) {
        let whole = Vec2::from(graph.layout.size).max(Vec2::splat(1.0));
        let fit = (area.size() / (whole - Vec2::splat(SPARE)).max(Vec2::splat(1.0))).min_elem().min(1.0);
        if std::mem::replace(&mut self.sizes, [whole, area.size()]) != self.sizes {
            self.place = None;
        }
        if std::mem::take(&mut self.wants_whole) {
            self.place = Some(((whole / 2.0).to_pos2(), fit));
        }
        let (centre, scale) = self.place.get_or_insert_with(|| {
            let (scale, shapes) = (fit.max(SMALLEST_UNASKED), &graph.drawing.shapes);
            let first = shapes.iter().position(|shape| shape.marked).or((!shapes.is_empty()).then_some(0));
            let half = ((area.size() / scale + Vec2::splat(SPARE)) / 2.0).min(whole / 2.0);
            let mut wanted =
                self.wanted.iter().copied().filter(|&shape| shape < shapes.len()).chain(first).map(|it| graph.area(it));
            let fits = |all: &Rect| (all.size() * scale - area.size()).max_elem() <= 0.0;
            let start = wanted.next().unwrap_or(Rect::ZERO);
            let focus = wanted.fold(start, |all, next| Some(all.union(next)).filter(fits).unwrap_or(all)).center();
            (focus.clamp(half.to_pos2(), (whole - half).to_pos2()), scale)
        });
        let mut moved = background.drag_delta();
        if background.has_focus() {
            let filter = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..EventFilter::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(background.id, filter));
            let net = |one, other| ui.input(|input| input.num_presses(one) as f32 - input.num_presses(other) as f32);
            moved += 60.0 * vec2(net(Key::ArrowLeft, Key::ArrowRight), net(Key::ArrowUp, Key::ArrowDown));
        }
        if let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(area)) {
            let (wheel, zoom) = ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta()));
            let (offset, zoomed) = (pointer - area.center(), (*scale * zoom).clamp(fit.min(0.2), 2.0));
            *centre += offset / *scale - offset / zoomed;
            (*scale, moved) = (zoomed, moved + wheel);
        }
        *centre = (*centre - moved / *scale).clamp(Pos2::ZERO, whole.to_pos2());
        (*centre, *scale)
    }
}

fn border(palette: &Palette, step: Option<Step>, now: Step, is_hovered: bool) -> Stroke {
    match step == Some(now) {
        true => Stroke::new(2.0, palette.now),
        false => Stroke::new(1.0, if is_hovered { palette.accent } else { palette.faint }),
    }
}

fn link_colour(palette: &Palette, link: &Link) -> Color32 {
    match link.kind {
        LinkKind::Loop => palette.changed,
        LinkKind::Call => palette.accent,
        _ => palette.faint,
    }
}

fn paint_link(painter: &Painter, palette: &Palette, link: &Link, points: [Pos2; 4], font: &FontId) {
    let colour = link_colour(palette, link);
    let curve = CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, Stroke::new(1.2, colour));
    let tip = points[3];
    let back = (curve.sample(0.96) - tip).normalized() * font.size * 0.7;
    let head = vec![tip, tip + back + back.rot90() * 0.45, tip + back - back.rot90() * 0.45];
    painter.add(curve);
    painter.add(Shape::convex_polygon(head, colour, Stroke::NONE));
}
