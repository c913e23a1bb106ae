//! What a pane makes of the counts of the whole run.

use egui::Ui;
use retrace_debugger::job::Priority;
use retrace_debugger::query::Profile;
use retrace_debugger::{Level, Result, Session};

use crate::counting::{Counts, Standing};
use crate::shared::SharedState;
use crate::view::Extent;
use crate::widgets::{bar, grouped, hint, primary_button};
use crate::worker::Query;

pub struct Counted<Key, T> {
    level: Option<Level>,
    made: Query<(Extent, Key), T>,
}

impl<Key, T> Default for Counted<Key, T> {
    fn default() -> Self {
        Self { level: None, made: Query::unhurried(Priority::Background) }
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
        let count = shared.counts.standing(shared, level).count;
        if self.level.replace(level) != Some(level) || count.is_none() {
            self.made.forget();
        }
        if let Some((extent, profile)) = count {
            self.made.ask(&shared.link, (extent, key), async move |engine| make(engine.session, &profile));
        }
    }

    pub fn value(&self) -> Option<&T> {
        self.made.value()
    }

    /// The value, after saying why it is missing or covers only a part of the run.
    pub fn or_explain(&self, ui: &mut Ui, shared: &mut SharedState) -> Option<&T> {
        let (level, end) = (self.level?, shared.view.extent.end);
        let Standing { count, reached, error } = shared.counts.standing(shared, level);
        let (counted, is_unasked) = (count.map(|(extent, _)| extent.end), Counts::is_unasked(shared));
        match reached {
            Some(_) if is_unasked && counted.is_some() => {}
            Some(reached) => bar(ui, |ui| {
                ui.spinner();
                ui.label(format!("Counting: step {} of {}", grouped(reached), grouped(end)));
                if !is_unasked && ui.button("Stop counting").clicked() {
                    shared.counts.stop(level);
                }
            }),
            None if counted == Some(end) => {}
            None if shared.playback.is_running() => hint(ui, "The run is counted when it stops."),
            None if is_unasked => {}
            None => bar(ui, |ui| {
                let so_far = counted.map(|counted| format!("These counts end at step {}. ", grouped(counted)));
                ui.weak(format!("{}Counting replays all {} steps.", so_far.unwrap_or_default(), grouped(end)));
                if primary_button(ui, "Count them").clicked() {
                    shared.counts.begin(shared, level);
                }
            }),
        }
        error.as_deref().or(self.made.error()).into_iter().for_each(|error| hint(ui, error));
        self.value()
    }
}
