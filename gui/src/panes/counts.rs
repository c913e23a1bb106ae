//! What a pane makes of the counts of the whole run. They are made while the worker has nothing else to do.

use egui::Ui;
use retrace_debugger::job::Priority;
use retrace_debugger::query::Profile;
use retrace_debugger::{Level, Result, Session};

use crate::shared::SharedState;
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
        shared: &SharedState,
        level: Level,
        key: Key,
        make: impl Fn(&mut Session, &Profile) -> Result<T> + Send + 'static,
    ) {
        if !shared.may_count() {
            return self.0.forget();
        }
        self.0.ask(&shared.link, (shared.view.extent, level, key), async move |engine| {
            let profile = engine.profile(level).await?;
            make(engine.session, &profile)
        });
    }

    pub fn value(&self) -> Option<&T> {
        self.0.value()
    }

    /// The value; or if there is none, says why.
    pub fn or_explain(&self, ui: &mut Ui, shared: &mut SharedState) -> Option<&T> {
        let steps = grouped(shared.view.extent.end);
        if shared.playback.is_running() {
            hint(ui, "The run is counted when it stops.");
        } else if !shared.may_count() {
            hint(ui, &format!("Counting replays all {steps} steps."));
            shared.counts_long_run |= bar(ui, |ui| ui.button("Count them").clicked());
        } else if self.0.is_pending() && (self.value().is_none() || shared.counts_long_run) {
            bar(ui, |ui| {
                ui.spinner();
                ui.label(format!("Counting: step {} of {steps}", grouped(self.0.progress())));
                shared.counts_long_run = shared.counts_long_run && !ui.button("Stop counting").clicked();
            });
        } else if let Some(error) = self.0.error() {
            hint(ui, error);
        }
        self.value()
    }
}
