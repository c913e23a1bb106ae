//! The values at every pass through a place: a print statement that is added after the fact.

use egui::{ComboBox, Ui};

use super::Pane;
use super::findings::{Findings, with_condition};
use crate::shared::{Request, SharedState, TracePoint};
use crate::widgets::{Record, bar, entered, field, file_name, hint, place};
use crate::worker::Query;

#[derive(Default)]
pub struct Trace {
    place: String,
    expressions: String,
    wants_expressions: bool,
    /// One of the shared trace points.
    shown: Option<TracePoint>,
    /// Its expressions, one by one.
    headings: Query<(), Vec<String>>,
    findings: Findings,
}

impl Trace {
    fn controls(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let place = field(ui, &mut self.place, "Trace at", 110.0);
        let expressions = field(ui, &mut self.expressions, "Values to trace", 170.0);
        if std::mem::take(&mut self.wants_expressions) {
            expressions.request_focus();
        }
        if entered(&place) || entered(&expressions) {
            // A point that is changed keeps its level, and takes the place of what it was.
            let old = self.shown.clone().filter(|old| old.place == self.place.trim());
            let level = old.map_or(shared.view.scope.level, |old| old.level);
            let (place, expressions) = (self.place.trim().to_owned(), self.expressions.trim().to_owned());
            shared.requests.push(Request::Trace(TracePoint { place, level, expressions }));
        }
        self.findings.summary(ui, "row");
        if shared.traces.len() > 1 {
            ComboBox::from_id_salt("points")
                .selected_text("Other points")
                .show_ui(ui, |ui| {
                    for point in &shared.traces {
                        let name = format!("{}: {}", file_name(&point.place), point.expressions);
                        let is_chosen = ui.selectable_label(Some(point) == self.shown.as_ref(), name).clicked();
                        shared.requests.extend(is_chosen.then(|| Request::Trace(point.clone())));
                    }
                })
                .response
                .accessible_name("Other trace points");
        }
        if shared.traces.iter().any(|it| Some(it) == self.shown.as_ref()) && ui.button("Delete the point").clicked() {
            shared.traces.retain(|point| Some(point) != self.shown.as_ref());
        }
    }
}

impl Pane for Trace {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        let is_gone = |point: &TracePoint| !point.expressions.is_empty() && !shared.traces.contains(point);
        if self.shown.as_ref().map_or(self.place.is_empty() && !shared.traces.is_empty(), is_gone) {
            *self = Self::default();
            shared.requests.extend(shared.traces.last().cloned().map(Request::Trace));
        }
        let point = self.shown.clone().filter(|point| !point.expressions.is_empty());
        if let Some(TracePoint { place: at, level, expressions }) = point.clone() {
            let list = with_condition(&expressions).0.to_owned();
            self.headings.ask(&shared.link, (), async move |engine| {
                Ok(["Where"].into_iter().chain(engine.session.split_expressions(&list)).map(str::to_owned).collect())
            });
            self.findings.search(shared, async move |engine, found| {
                let (list, condition) = with_condition(&expressions);
                let list = engine.session.split_expressions(list);
                let traced = engine.session.trace_async(&at, level, &list, condition, |row| {
                    let values = row.values.into_iter().map(|value| value.unwrap_or_else(|cause| format!("({cause})")));
                    found.keep(Record::new(
                        row.step,
                        [row.position.as_ref().map(place).unwrap_or_default()].into_iter().chain(values),
                    ))
                });
                traced.await
            });
        }
        bar(ui, |ui| self.controls(ui, shared));
        match point.and(self.headings.value()) {
            Some(headings) => self.findings.show(ui, shared, headings),
            None => {
                hint(ui, "Give a line or a name, and what to list at each pass through it: TOTAL, RATE if RATE > 8")
            }
        }
    }

    fn take(&mut self, request: &Request, shared: &mut SharedState) -> bool {
        let Request::Trace(point @ TracePoint { place, expressions, .. }) = request else { return false };
        if !expressions.is_empty() && !shared.traces.contains(point) {
            shared.traces.retain(|other| other.place != *place);
            shared.traces.push(point.clone());
        }
        let (place, expressions, wants_expressions) = (place.clone(), expressions.clone(), expressions.is_empty());
        *self = Self { place, expressions, wants_expressions, shown: Some(point.clone()), ..Self::default() };
        true
    }
}
