//! The counts of the whole run at each level, on which several panes draw.
//!
//! A count that has begun goes on whatever the user does, and one that has ended is kept until a later one is ready.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use retrace_debugger::Level;
use retrace_debugger::job::Priority;
use retrace_debugger::model::Step;
use retrace_debugger::query::Profile;

use crate::shared::SharedState;
use crate::view::Extent;
use crate::worker::Query;

/// A run longer than this is counted only if the user asks, since counting replays all of it.
const COUNTED_UNASKED: Step = 50_000_000;

/// A finished count, with the history that it covers.
pub type Count = (Extent, Arc<Profile>);

#[derive(Default)]
pub struct Counts(RefCell<BTreeMap<Level, Query<Extent, Count>>>);

/// How the count of a level stands.
pub struct Standing {
    pub count: Option<Count>,
    /// The step that a count in progress has reached.
    pub reached: Option<Step>,
    pub error: Option<String>,
}

impl Counts {
    fn with<T>(&self, level: Level, work: impl FnOnce(&mut Query<Extent, Count>) -> T) -> T {
        work(self.0.borrow_mut().entry(level).or_insert_with(|| Query::unhurried(Priority::Idle)))
    }

    /// The count of a level. One of a short run is begun if it is missing or out of date.
    pub fn standing(&self, shared: &SharedState, level: Level) -> Standing {
        let extent = shared.view.extent;
        let is_pending = self.with(level, |query| {
            let counted = query.key().or(query.value().map(|(counted, _)| counted));
            if counted.is_some_and(|counted| counted.epoch != extent.epoch) {
                query.forget();
            }
            query.poll();
            query.is_pending()
        });
        if !is_pending && extent.end <= COUNTED_UNASKED && !shared.playback.is_running() {
            self.begin(shared, level);
        }
        self.with(level, |query| Standing {
            count: query.value().cloned(),
            reached: query.is_pending().then(|| query.progress()),
            error: query.error().map(str::to_owned),
        })
    }

    /// Counts all that has been recorded, unless that has been done.
    pub fn begin(&self, shared: &SharedState, level: Level) {
        self.with(level, |query| {
            query.ask(&shared.link, shared.view.extent, async move |engine| {
                let extent = Extent::of(engine.session);
                Ok((extent, Arc::new(engine.session.profile_so_far_async(level).await?)))
            });
        });
    }

    pub fn stop(&self, level: Level) {
        self.with(level, Query::give_up);
    }

    pub fn is_unasked(shared: &SharedState) -> bool {
        shared.view.extent.end <= COUNTED_UNASKED
    }
}
