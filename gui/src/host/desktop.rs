//! The host as a desktop has it: the disk, threads, and the system's file dialog.

use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant, SystemTime};

use egui::Context;
pub use retrace_debugger::host::create_file;
use retrace_debugger::host::{Console, Disk, FileSystem, QueuedKeyboard};
use retrace_debugger::job::Worker;

use super::DialogKind;
use crate::{Options, Window};

/// Names the folder in which the host keeps the layout, the recent files and the examples.
const APPLICATION: &str = "retrace";
/// The file dialog can say where a new file is to go.
pub const CHOOSES_NEW_FILES: bool = true;
/// A dialog that gives nothing sooner than a person could cancel it was never shown.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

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

/// The user's files.
pub fn files() -> &'static dyn FileSystem {
    &Disk
}

/// The world of a live run, with those files.
pub fn console(keyboard: QueuedKeyboard) -> Console {
    Console::silent(keyboard)
}

/// Tells one version of a file from another.
pub type FileVersion = (SystemTime, u64);

pub fn file_version(path: &Path) -> Option<FileVersion> {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// A name for a file that does not depend on the current folder.
pub fn absolute(path: &Path) -> Option<PathBuf> {
    std::path::absolute(path).ok()
}

/// Where the bundled examples and lessons are written.
pub fn examples_folder() -> PathBuf {
    eframe::storage_dir(APPLICATION).unwrap_or_else(std::env::temp_dir).join("examples")
}

/// Where unsaved edits are kept when the process is told to end.
pub fn drafts_folder() -> Option<PathBuf> {
    Some(eframe::storage_dir(APPLICATION)?.join("drafts"))
}

/// Removes one of the window's own files, if it is there.
pub fn remove_file(path: &Path) {
    let _ = std::fs::remove_file(path);
}

/// Hands the user a file that they have just saved. On a disk they have it already.
pub fn deliver(_: &Path) {}

/// The file that the user has just dropped on the window.
pub fn dropped_file(context: &Context) -> Option<PathBuf> {
    context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))
}

/// The host's file dialog, which runs on a thread of its own so that the window goes on being drawn.
#[derive(Default)]
pub struct FileDialog {
    outcome: Option<Receiver<Option<PathBuf>>>,
    /// Set when the host has turned out to have no dialog, as on a bare X server.
    pub is_missing: bool,
}

impl FileDialog {
    pub fn open(&mut self, context: &Context, wanted: DialogKind, suggestion: &Path) {
        let (sender, receiver) = mpsc::channel();
        let (context, mut dialog) = (context.clone(), rfd::FileDialog::new());
        if let Some(name) = suggestion.file_name() {
            dialog = dialog.set_file_name(name.to_string_lossy());
        }
        if let Some(folder) = std::path::absolute(suggestion).ok().as_deref().and_then(Path::parent) {
            dialog = dialog.set_directory(folder);
        }
        self.outcome = Some(receiver);
        std::thread::spawn(move || {
            let began = Instant::now();
            let chosen = if wanted == DialogKind::NewFile { dialog.save_file() } else { dialog.pick_file() };
            if chosen.is_some() || began.elapsed() < QUICKEST_CANCEL {
                let _ = sender.send(chosen);
            }
            context.request_repaint();
        });
    }

    /// The file that the user has just chosen.
    pub fn chosen(&mut self) -> Option<PathBuf> {
        let chosen = self.outcome.as_ref()?.try_recv().ok()?;
        self.is_missing = chosen.is_none();
        chosen
    }
}

/// A worker on a thread of its own, which ends when its queue is closed.
pub struct Service;

impl Service {
    /// Serves the worker that `start` gives, if it gives one, and then hands it to `on_end`. `on_fault` is called if
    /// anything panics.
    pub fn start(
        context: &Context,
        start: impl FnOnce() -> Option<Worker> + Send + 'static,
        on_end: impl FnOnce(Worker) + Send + 'static,
        on_fault: impl FnOnce() + Send + 'static,
    ) -> Self {
        let context = context.clone();
        std::thread::spawn(move || {
            let serve = || {
                if let Some(mut worker) = start() {
                    worker.serve(|| context.request_repaint());
                    on_end(worker);
                }
            };
            if std::panic::catch_unwind(AssertUnwindSafe(serve)).is_err() {
                on_fault();
            }
            context.request_repaint();
        });
        Self
    }
}
