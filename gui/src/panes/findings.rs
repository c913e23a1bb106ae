//! What History, Calls and Trace share: a search of the whole run, whose rows come into a table as they are found.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::Ui;
use retrace_debugger::Result;

use crate::shared::SharedState;
use crate::widgets::{Record, Table, field, grouped, hint};
use crate::worker::{Engine, Query};

/// Rows that are held at once.
pub const MOST_ROWS: usize = 100_000;

#[derive(Clone, Default)]
pub struct Found(Arc<Mutex<Vec<Record>>>);

impl Found {
    pub fn lock(&self) -> MutexGuard<'_, Vec<Record>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps a row, and says whether there is room for more.
    pub fn keep(&self, record: Record) -> bool {
        let mut records = self.lock();
        records.push(record);
        records.len() < MOST_ROWS
    }
}

pub struct Findings {
    pub found: Found,
    table: Table,
    /// The epoch of the history that is searched.
    epoch: Option<u64>,
    search: Query<(), bool>,
}

impl Default for Findings {
    fn default() -> Self {
        Self {
            found: Found::default(),
            table: Table::default(),
            epoch: None,
            search: Query::labelled("Searching the run"),
        }
    }
}

impl Findings {
    /// Searches, unless that has been done on this branch. `work` says whether it found all that the run has.
    pub fn search(
        &mut self,
        shared: &SharedState,
        work: impl AsyncFnOnce(&mut Engine<'_>, Found) -> Result<bool> + Send + 'static,
    ) {
        if self.epoch.is_some_and(|epoch| epoch != shared.view.extent.epoch) {
            *self = Self::default();
        }
        self.epoch = Some(shared.view.extent.epoch);
        let found = self.found.clone();
        self.search.ask(&shared.link, (), async move |engine| work(engine, found).await);
        self.table.arrange(&self.found.lock());
    }

    /// The filter, and how many rows there are. `noun` is what a row is.
    pub fn summary(&mut self, ui: &mut Ui, noun: &str) {
        if self.epoch.is_none() || self.search.error().is_some() {
            return;
        }
        if field(ui, self.table.filter(), "Filter", 100.0).changed() {
            self.table.arrange(&self.found.lock());
        }
        let (shown, count) = (self.table.shown(), self.found.lock().len());
        let part =
            if self.table.filter().is_empty() { String::new() } else { format!("{} of ", grouped(shown as u64)) };
        let more = if self.search.value() == Some(&false) { " so far" } else { "" };
        if self.search.is_pending() {
            ui.spinner();
        }
        ui.weak(format!("{part}{} {noun}{}{more}", grouped(count as u64), if count == 1 { "" } else { "s" }));
    }

    pub fn show(&mut self, ui: &mut Ui, shared: &mut SharedState, headings: &[String]) {
        let records = self.found.lock();
        if let Some(error) = self.search.error() {
            hint(ui, error);
        } else if records.is_empty() {
            hint(ui, if self.search.is_pending() { "Searching the run…" } else { "The run has none." });
        } else if let Some(step) = self.table.show(ui, headings, &records, shared.view.step) {
            shared.goto(step);
        }
    }
}

/// A text without its last part `if CONDITION`, and that condition.
pub fn with_condition(text: &str) -> (&str, Option<&str>) {
    text.split_once(" if ").map_or((text.trim(), None), |(rest, condition)| (rest.trim(), Some(condition)))
}
