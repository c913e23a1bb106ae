//! What a pane makes of the counts of the whole run. They are made while the worker has nothing else to do.

use egui::Ui;
use retrace_debugger::job::Priority;
use retrace_debugger::query::Profile;
use retrace_debugger::{Level, Result, Session};

use crate::desk::Desk;
use crate::view::Extent;
use crate::widgets::{bar, grouped, hint};
use crate::worker::Query;

pub struct Counted<Key, T>(Query<(Extent, Level, Key), T>);

impl<Key, T> Default for Counted<Key, T> {
    fn default() -> Self {
        Self(Query::unhurried(Priority::Idle))
    }
}

impl<Key: PartialEq, T: Send + Sync + 'static> Counted<Key, T> {
    pub fn ask(
        &mut self,
        desk: &Desk,
        level: Level,
        key: Key,
        make: impl Fn(&mut Session, &Profile) -> Result<T> + Send + 'static,
    ) {
        if !desk.may_count() {
            return self.0.forget();
        }
        self.0.ask(&desk.link, (desk.view.extent, level, key), async move |engine| {
            let profile = engine.profile(level).await?;
            make(engine.session, &profile)
        });
    }

    pub fn value(&self) -> Option<&T> {
        self.0.value()
    }

    /// The value; or if there is none, says why.
    pub fn or_explain(&self, ui: &mut Ui, desk: &mut Desk) -> Option<&T> {
        let steps = grouped(desk.view.extent.end);
        if desk.drive.is_running() {
            hint(ui, "The run is counted when it stops.");
        } else if !desk.may_count() {
            hint(ui, &format!("Counting replays all {steps} steps."));
            desk.counts_long_run |= bar(ui, |ui| ui.button("Count them").clicked());
        } else if self.0.is_pending() && (self.value().is_none() || desk.counts_long_run) {
            bar(ui, |ui| {
                ui.spinner();
                ui.label(format!("Counting: step {} of {steps}", grouped(self.0.progress())));
                desk.counts_long_run = desk.counts_long_run && !ui.button("Stop counting").clicked();
            });
        } else if let Some(error) = self.0.error() {
            hint(ui, error);
        }
        self.value()
    }
}
