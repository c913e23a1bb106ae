//! Released names that have been replaced. Each is a thin layer over what replaced it.

use retrace_snapshot::Timeline;

use crate::Session;

/// Where two runs part.
#[deprecated = "renamed to `Divergence`"]
pub type Parting = crate::query::Divergence;

impl Session {
    /// The recording, for its output, notes and warnings. Branches are changed through the session.
    #[deprecated = "use the session's own `set_control`, `set_limits`, `take_warnings`, `output`, `input` and `save`"]
    pub fn timeline_mut(&mut self) -> &mut Timeline {
        &mut self.moment.timeline
    }
}
