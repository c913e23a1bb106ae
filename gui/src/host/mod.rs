//! All that the window needs of the computer it runs on: files, the file dialog, the time and a place for the session
//! to work. Nothing else in this crate uses `std::fs`, `std::thread`, `std::env`, the clocks of `std::time`, or a method
//! of `Path` that looks at the disk, since a browser has none of them.

#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(not(target_arch = "wasm32"))]
mod desktop;

use std::path::Path;

#[cfg(target_arch = "wasm32")]
pub use browser::*;
#[cfg(not(target_arch = "wasm32"))]
pub use desktop::*;
pub use web_time::Instant;

/// What the host's file dialog is to choose.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DialogKind {
    OldFile,
    NewFile,
}

/// Whether a file is to be opened as a recording.
pub fn is_recording(path: &Path) -> bool {
    retrace_debugger::host::names_recording(files(), path)
}
