//! Opening a recording that the user named.

use std::path::Path;

use retrace_snapshot::Timeline;
use retrace_toolchain::debug::DebugInfo;

use crate::outcome::{Failure, Outcome};
use crate::screen;

/// A recording and its debug information. The user is warned if it holds only a part of its run.
pub fn open(path: &Path) -> Outcome<(Timeline, DebugInfo)> {
    let mut timeline = Timeline::open(path)?;
    warn_if_partial(timeline.take_warnings(), &timeline, &path.display().to_string());
    let debug = retrace_debugger::description::decode(&timeline.description()?)
        .map_err(|error| Failure::Usage(format!("{}: {error}", path.display())))?;
    Ok((timeline, debug))
}

/// Warns if a recording that has just been opened holds only a part of its run.
pub fn warn_if_partial(warnings: Vec<String>, timeline: &Timeline, name: &str) {
    if !show_warnings(warnings) && timeline.ending().is_none() && !timeline.is_open() {
        screen::warning(&format!("{name}: the recording stops at step {}, before the end of the run", timeline.end()));
    }
}

/// Tells the user of any damage or divergence that has been found, and says whether there was any.
pub fn show_warnings(warnings: Vec<String>) -> bool {
    warnings.iter().for_each(|warning| screen::warning(warning));
    !warnings.is_empty()
}
