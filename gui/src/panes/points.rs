//! The breakpoints and watchpoints.

use egui::{RichText, ScrollArea, Ui};
use retrace_debugger::{Point, PointKind};

use super::Pane;
use crate::shared::{Request, SharedState, add_point};
use crate::widgets::{bar, field, hint, place};

#[derive(Default)]
pub struct Points {
    text: String,
}

impl Pane for Points {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        bar(ui, |ui| {
            let typed = field(ui, &mut self.text, "Place or name", (ui.available_width() - 118.0).max(60.0));
            let is_entered = crate::widgets::entered(&typed);
            for (title, kind) in [("Break", PointKind::Break), ("Watch", PointKind::Watch)] {
                if ui.button(title).clicked() || (is_entered && kind == PointKind::Break) {
                    let text = std::mem::take(&mut self.text);
                    shared.change(move |session| match text.split_once(" if ") {
                        Some((target, condition)) => add_point(session, kind, target, Some(condition)),
                        None => add_point(session, kind, &text, None),
                    });
                }
            }
        });
        let view = shared.view.clone();
        if view.points.is_empty() {
            return hint(ui, "Click left of a line for a breakpoint. Right-click a variable to stop when it changes.");
        }
        ScrollArea::both().auto_shrink(false).show(ui, |ui| {
            for point in &view.points {
                ui.horizontal(|ui| row(ui, shared, point));
            }
        });
    }
}

fn row(ui: &mut Ui, shared: &mut SharedState, point: &Point) {
    let (id, mut enabled) = (point.id, point.enabled);
    ui.add_space(6.0);
    if ui.small_button("×").on_hover_text("Delete").accessible_name(format!("Delete point {id}")).clicked() {
        shared.change(move |session| session.delete_point(id));
    }
    if ui.checkbox(&mut enabled, id.to_string()).accessible_name(format!("Enable point {id}")).changed() {
        shared.change(move |session| session.point_mut(id).map(|point| point.enabled = enabled));
    }
    let verb = match point.kind {
        PointKind::Break => "at",
        PointKind::Watch => "change of",
        PointKind::Read => "read of",
        PointKind::Catch => "any",
        _ => "access to",
    };
    let names_line = point.text.rsplit(':').next().is_some_and(|line| line.parse::<u32>().is_ok());
    let target = point.position.as_ref().filter(|_| names_line).map_or(point.text.clone(), place);
    let words = RichText::new(format!("{verb} {target}")).monospace();
    match &point.position {
        Some(position) => shared.requests.extend(ui.link(words).clicked().then(|| Request::Source(position.clone()))),
        None => _ = ui.label(words),
    }
    let condition = point.condition().map_or("if…".to_owned(), |condition| format!("if {condition}"));
    if ui.small_button(condition).on_hover_text("Change the condition").clicked() {
        shared.ask_condition(target, Some(id));
    }
}
