//! Every change to one value.

use retrace_core::Step;

use crate::error::refused;
use crate::{Level, Position, Result, Session, search};

/// One change to a value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The start of the step that made it, where the old value is still in place.
    pub step: Step,
    /// Where that step was written.
    pub position: Option<Position>,
    /// The step at which the new value is first seen.
    pub seen: Step,
    /// For an array or frame of more than 100 parts, the one that changed, such as `[17]`. The values are then its own.
    pub part: Option<String>,
    /// The old value, or `None` if it was not defined.
    pub before: Option<String>,
    /// The new one.
    pub after: Option<String>,
}

impl Session {
    /// [`history`](Self::history), in slices, of a name that belongs to any level.
    pub async fn history_async(
        &mut self,
        name: &str,
        level: Level,
        from: Step,
        mut visit: impl FnMut(Change) -> bool,
    ) -> Result<bool> {
        if name.trim().is_empty() {
            return Err(refused("give a name, a $register or an *ADDRESS"));
        }
        let scope = self.scope_at(level);
        let watched = self.moment.watched(name.trim(), scope)?;
        self.excursion(async |session| {
            let mut is_whole = session.explore().await?;
            let changes = search::changes(session, &watched, level, from, |change| {
                let goes_on = visit(change);
                is_whole &= goes_on;
                goes_on
            })
            .await;
            Ok(session.moment.finished(changes)? && is_whole)
        })
        .await
    }
}
