//! Every change to one value, as a table, and as a plot if it is a number.

use egui::{Frame, Panel, Ui};
use retrace_debugger::model::Step;
use retrace_debugger::query::Change;

use super::Pane;
use super::findings::{Findings, MOST_ROWS};
use crate::shared::{Request, SharedState, Subject};
use crate::widgets::{Record, bar, entered, field, hint, place, plot, thinned};

/// The place of the new value among a record's cells.
const NEW: usize = 2;
const UNDEFINED: &str = "(not defined)";

#[derive(Default)]
pub struct History {
    typed: String,
    /// What is asked about, and from which step on.
    asked: Option<(Subject, Step)>,
    findings: Findings,
    /// What is plotted, and the number of records from which it was made.
    points: (Vec<[f64; 2]>, usize),
    /// Unless the user has said, the plot is shown where there is room for it beside the table.
    shows_plot: Option<bool>,
}

impl History {
    fn begin(&mut self, subject: Subject, from: Step) {
        let (typed, shows_plot) = (subject.name.clone(), self.shows_plot);
        *self = Self { typed, asked: Some((subject, from)), shows_plot, ..Self::default() };
    }

    /// A value is plotted if it is a number more often than not, since many are empty or undefined at first.
    fn update_points(&mut self) {
        let records = self.findings.found.lock();
        if self.points.1 != records.len() {
            let numbers: Vec<_> =
                records.iter().filter_map(|it| Some([it.step as f64, it.cells[NEW].number?])).collect();
            let is_numeric = numbers.len() > (records.len() / 2).max(1);
            self.points = (if is_numeric { thinned(&numbers) } else { Vec::new() }, records.len());
        }
    }

    fn controls(&mut self, ui: &mut Ui, shared: &SharedState, mut shows_plot: bool) {
        if entered(&field(ui, &mut self.typed, "History of", 150.0)) {
            self.begin(Subject { name: self.typed.trim().to_owned(), level: shared.view.scope.level }, 0);
            ui.ctx().request_repaint();
        }
        self.findings.summary(ui, "change");
        if !self.points.0.is_empty() && ui.checkbox(&mut shows_plot, "Plot").changed() {
            self.shows_plot = Some(shows_plot);
        }
        let last = self.findings.found.lock().get(MOST_ROWS - 1).map(|record| record.step);
        if let Some(((subject, _), last)) = self.asked.clone().zip(last).filter(|_| ui.button("Later ones").clicked()) {
            self.begin(subject, last);
        }
    }
}

impl Pane for History {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        if let Some((subject, from)) = self.asked.clone() {
            self.findings.search(shared, async move |engine, found| {
                engine.session.history_async(&subject.name, subject.level, from, |it| found.keep(record(it))).await
            });
            self.update_points();
        }
        let (is_wide, is_tall) = (ui.available_width() > 560.0, ui.available_height() > 300.0);
        let shows_plot = self.shows_plot.unwrap_or(is_wide || is_tall);
        bar(ui, |ui| self.controls(ui, shared, shows_plot));
        let Some((subject, _)) = &self.asked else {
            return hint(ui, "Give a variable, a $register or an *ADDRESS, or right-click one, to list its changes.");
        };
        if !self.points.0.is_empty() && shows_plot {
            let room = ui.available_size();
            let panel = match is_wide {
                true => Panel::right("plot").exact_size((room.x - 430.0).max(room.x * 0.32)),
                false => Panel::bottom("plot").exact_size(room.y * if is_tall { 0.4 } else { 1.0 }),
            };
            let (now, end) = (shared.view.step, shared.view.extent.end);
            let panel = panel.resizable(false).frame(Frame::new().inner_margin(6));
            let chosen = panel.show(ui, |ui| plot(ui, &subject.name, &self.points.0, now, end)).inner;
            chosen.into_iter().for_each(|step| shared.goto(step));
            if !is_wide && !is_tall {
                return;
            }
        }
        self.findings.show(ui, shared, &["Where", "Old value", "New value"].map(str::to_owned));
    }

    fn take(&mut self, request: &Request, _: &mut SharedState) -> bool {
        let Request::History(subject) = request else { return false };
        self.begin(subject.clone(), 0);
        true
    }
}

fn record(Change { step, position, part, before, after, .. }: Change) -> Record {
    let [before, after] = [before, after].map(|value| {
        let value = value.map_or(UNDEFINED.to_owned(), |it| if it.is_empty() { "(empty)".to_owned() } else { it });
        part.as_ref().map(|part| format!("{part} = {value}")).unwrap_or(value)
    });
    Record::new(step, [position.as_ref().map(place).unwrap_or_default(), before, after])
}
