//! Released names that have been replaced. Each is a thin layer over what replaced it.

use retrace_core::Machine;
use retrace_snapshot::Timeline;

use crate::Session;

/// Where two runs part.
#[deprecated = "renamed to `Divergence`"]
pub type Parting = crate::query::Divergence;

/// The place of the register with this name, or why there is none that can hold the value.
#[deprecated = "use `find_register`, whose error has a type"]
pub fn register_taking(machine: &dyn Machine, name: &str, value: u64) -> Result<usize, String> {
    Ok(crate::launch::find_register(machine, name, value)?)
}

impl Session {
    /// Gives `work` a session on a throwaway copy of the run, from the end of history on.
    #[deprecated = "renamed to `dry_run`"]
    pub fn rehearse<T>(
        &mut self,
        lines: &[String],
        work: impl FnOnce(&mut Self) -> crate::Result<T>,
    ) -> crate::Result<T> {
        self.dry_run(lines, work)
    }

    /// The recording, for its output, notes and warnings. Branches are changed through the session.
    #[deprecated = "use the session's own `set_control`, `set_limits`, `take_warnings`, `output`, `input` and `save`"]
    pub fn timeline_mut(&mut self) -> &mut Timeline {
        &mut self.moment.timeline
    }
}
