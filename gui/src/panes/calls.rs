//! Every execution of a function, a routine or a statement, with its arguments and its result.

use egui::Ui;

use super::Pane;
use super::findings::{Findings, MOST_ROWS, with_condition};
use crate::shared::{Request, SharedState, Subject};
use crate::widgets::{Record, bar, entered, field, hint, place};

#[derive(Default)]
pub struct Calls {
    typed: String,
    /// A place, and perhaps a condition.
    asked: Option<Subject>,
    findings: Findings,
}

impl Pane for Calls {
    fn show(&mut self, ui: &mut Ui, shared: &mut SharedState) {
        if let Some(Subject { name, level }) = self.asked.clone() {
            self.findings.search(shared, async move |engine, found| {
                let (name, condition) = with_condition(&name);
                let calls = engine.session.calls_async(name, level, condition, MOST_ROWS).await?;
                for call in calls.list {
                    let site = call.position.as_ref().map(place).unwrap_or_default();
                    found.keep(Record::new(call.step, [site, call.text, call.result.unwrap_or_default()]));
                }
                Ok(calls.complete)
            });
        }
        bar(ui, |ui| {
            if entered(&field(ui, &mut self.typed, "Calls of", 220.0)) {
                shared
                    .requests
                    .push(Request::Calls(Subject { name: self.typed.clone(), level: shared.view.scope.level }));
            }
            self.findings.summary(ui, "call");
        });
        match self.asked {
            Some(_) => self.findings.show(ui, shared, &["Where", "Call", "Result"].map(str::to_owned)),
            None => hint(ui, "Give a function, a routine or a line, and if you like a condition: NAME if result > 100"),
        }
    }

    fn take(&mut self, request: &Request, _: &mut SharedState) -> bool {
        let Request::Calls(subject) = request else { return false };
        *self = Self { typed: subject.name.clone(), asked: Some(subject.clone()), findings: Findings::default() };
        true
    }
}
