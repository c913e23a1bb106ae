//! The desktop debugger. It knows a [`Session`](retrace_debugger::Session), and no particular machine or language.
//!
//! The session lives with a worker (`worker`). Each pane (`panes`) asks it for what it shows and keeps the last
//! answer meanwhile, so a frame never waits. What the panes share is the `SharedState`.
//!
//! Open a program in the window, stopped at a breakpoint. This needs a display, and returns when the window is closed:
//!
//! ```no_run
//! use retrace_debugger::launch::Launch;
//!
//! let mut options = retrace_gui::Options::default();
//! options.launch = Some(Launch::of_file("examples/ttm/invoice.ttm"));
//! options.commands = vec!["break TAX".to_owned(), "continue".to_owned()];
//! retrace_gui::run(options)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod command_palette;
mod counting;
mod editor;
mod handle;
mod host;
mod keys;
mod layout;
mod lesson;
mod manual;
mod menus;
mod new_program;
mod panes;
mod performing;
mod playback;
mod prompt;
mod set_up;
mod shared;
mod syntax;
mod theme;
mod timeline;
mod toolbar;
mod view;
mod welcome;
mod widgets;
mod window;
mod work;
mod worker;
mod workspace;

use std::path::PathBuf;

use retrace_debugger::launch::Launch;
use retrace_debugger::model::Limits;

#[doc(hidden)]
pub use handle::SessionHandle;
#[cfg(not(target_arch = "wasm32"))]
pub use host::run;
pub use window::Window;

/// What `retrace-web` needs to show the window in a web page.
#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub mod browser {
    pub use crate::host::{FILES, Page, receive_file, set_page, work};
    pub use crate::window::browser::BrowserWindow;
}

/// What the window starts with.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// What to open; without it, the window shows its welcome view.
    pub launch: Option<Launch>,
    /// Debugger commands to run once that is open.
    pub commands: Vec<String>,
    /// Where recordings stop growing.
    pub limits: Limits,
    /// Where the bundled examples are written, if not in the user's data folder.
    pub examples: Option<PathBuf>,
    /// Where unsaved edits are kept when the process is told to end, if not in the user's data folder.
    #[doc(hidden)]
    pub drafts: Option<PathBuf>,
    /// Lets another thread keep the session when the process is told to end.
    #[doc(hidden)]
    pub session: SessionHandle,
}
