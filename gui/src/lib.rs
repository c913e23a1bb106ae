//! The desktop debugger. It knows a [`Session`](retrace_debugger::Session), and no particular machine or language.
//!
//! The session lives on a worker thread (`worker`). Each pane (`panes`) asks it for what it shows and keeps the last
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
pub use window::Window;

/// Names the folder in which the host keeps the layout, the recent files and the examples.
const APPLICATION: &str = "retrace";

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

/// Shows the window until the user closes it, or says why it cannot be shown. Call it on the main thread.
pub fn run(options: Options) -> Result<(), String> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let needs_server = cfg!(all(unix, not(target_os = "macos")));
    if needs_server && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err("there is no display".to_owned());
    }
    let viewport = egui::ViewportBuilder::default()
        .with_title("Retrace")
        .with_app_id(APPLICATION)
        .with_inner_size([1280.0, 800.0])
        .with_min_inner_size([800.0, 500.0])
        .with_drag_and_drop(true);
    let create: eframe::AppCreator<'_> =
        Box::new(|creation| Ok(Box::new(Window::new(&creation.egui_ctx, creation.storage, options))));
    eframe::run_native(APPLICATION, eframe::NativeOptions { viewport, ..Default::default() }, create)
        .map_err(|error| format!("the window cannot be opened: {error}"))
}
