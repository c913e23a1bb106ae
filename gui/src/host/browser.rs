//! The host as a browser has it: files in memory, one thread, and a [`Page`] for what only JavaScript can do.

use std::cell::{Cell, OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use egui::Context;
use retrace_debugger::host::{Console, FileSystem, Folders, MemoryFiles, QueuedKeyboard, WriteError};
use retrace_debugger::job::Worker;

use super::{DialogKind, Instant};

/// A new file is only named here. It reaches the user's disk as a download.
pub const CHOOSES_NEW_FILES: bool = false;
/// The instructions between looks at the time.
const SLICE: u64 = 250_000;

/// The web page round the window.
pub trait Page {
    /// Has [`work`] called soon, and again for as long as it has more to do.
    fn wake(&self);
    /// Shows the browser's file picker. What is picked is put in [`FILES`], and named to [`receive_file`].
    fn pick_file(&self);
    /// Gives the user a copy of one of the [`FILES`].
    fn download(&self, path: &str);
    /// Does what an item of the File menu asks for: `share`, `program` or `files`.
    fn perform(&self, item: &str);
}

/// The user's files. The page stores them between visits.
pub static FILES: LazyLock<MemoryFiles> = LazyLock::new(MemoryFiles::new);

thread_local! {
    static PAGE: OnceCell<Box<dyn Page>> = const { OnceCell::new() };
    static TASKS: RefCell<Vec<Weak<RefCell<Task>>>> = const { RefCell::new(Vec::new()) };
    static TASKS_BEGUN: Cell<u64> = const { Cell::new(0) };
    static DROPPED: Cell<Option<PathBuf>> = const { Cell::new(None) };
    /// Where the dialog that was opened last wants its file.
    static PICKED: RefCell<Weak<Cell<Option<PathBuf>>>> = const { RefCell::new(Weak::new()) };
}

/// Names the page, once.
pub fn set_page(page: impl Page + 'static) {
    PAGE.with(|cell| _ = cell.set(Box::new(page)));
}

pub fn with_page(work: impl Fn(&dyn Page)) {
    PAGE.with(|page| page.get().into_iter().for_each(|page| work(&**page)));
}

/// The user's files.
pub fn files() -> &'static dyn FileSystem {
    &*FILES
}

/// The world of a live run, with those files.
pub fn console(keyboard: QueuedKeyboard) -> Console {
    Console::silent(keyboard).with_files(Arc::new(FILES.clone()))
}

/// Tells one version of a file from another.
pub type FileVersion = u64;

pub fn file_version(path: &Path) -> Option<FileVersion> {
    FILES.version(path)
}

/// Writes a file, and says so, unless there is one already.
pub fn create_file(path: &Path, content: &[u8]) -> Result<bool, WriteError> {
    if files().kind(path).is_some() { Ok(false) } else { FILES.replace(path, content).map(|()| true) }
}

/// A name for a file that does not depend on the current folder.
pub fn absolute(path: &Path) -> Option<PathBuf> {
    Some(files().canonical(path).unwrap_or_else(|| path.to_owned()))
}

/// Where the bundled examples and lessons are written.
pub fn examples_folder() -> PathBuf {
    "examples".into()
}

/// Hands the user a file that they have just saved.
pub fn deliver(path: &Path) {
    with_page(|page| page.download(&path.to_string_lossy()));
}

/// Where unsaved edits are kept for the next visit.
pub fn drafts_folder() -> Option<PathBuf> {
    Some("drafts".into())
}

/// Removes one of the window's own files, if it is there.
pub fn remove_file(path: &Path) {
    FILES.remove(path);
}

/// Takes a file that the user has picked in the dialog, or else dropped on the window.
pub fn receive_file(path: PathBuf, was_picked: bool) {
    match PICKED.take().upgrade().filter(|_| was_picked) {
        Some(picked) => picked.set(Some(path)),
        None => DROPPED.set(Some(path)),
    }
}

/// The file that the user has just dropped on the window.
pub fn dropped_file(_: &Context) -> Option<PathBuf> {
    DROPPED.take()
}

/// The browser's file picker.
#[derive(Default)]
pub struct FileDialog {
    picked: Rc<Cell<Option<PathBuf>>>,
    /// A browser always has one.
    pub is_missing: bool,
}

impl FileDialog {
    pub fn open(&mut self, _: &Context, _: DialogKind, _: &Path) {
        PICKED.set(Rc::downgrade(&self.picked));
        with_page(|page| page.pick_file());
    }

    /// The file that the user has just chosen.
    pub fn chosen(&mut self) -> Option<PathBuf> {
        self.picked.take()
    }
}

struct Task {
    start: Option<Box<dyn FnOnce() -> Option<Worker>>>,
    worker: Option<Worker>,
    on_end: Option<Box<dyn FnOnce(Worker)>>,
    context: Context,
}

impl Task {
    /// Does one slice, and says whether there was anything to do.
    fn run(&mut self) -> bool {
        let has_worked = match self.start.take() {
            Some(start) => {
                self.worker = start();
                true
            }
            None => self.worker.as_mut().is_some_and(|worker| worker.run(SLICE)),
        };
        if has_worked {
            self.context.request_repaint();
        }
        has_worked
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.on_end.take().zip(self.worker.take()).into_iter().for_each(|(on_end, worker)| on_end(worker));
    }
}

/// A worker that is given slices of time between frames, until this is dropped.
pub struct Service {
    _task: Rc<RefCell<Task>>,
    /// Tells it from every other.
    pub id: u64,
    updates_before: u64,
}

impl Service {
    /// A panic ends the whole module here, so it is the page that reports a fault.
    pub fn start(
        context: &Context,
        start: impl FnOnce() -> Option<Worker> + 'static,
        on_end: impl FnOnce(Worker) + 'static,
        _on_fault: impl FnOnce(),
    ) -> Self {
        let task = Rc::new(RefCell::new(Task {
            start: Some(Box::new(start)),
            worker: None,
            on_end: Some(Box::new(on_end)),
            context: context.clone(),
        }));
        TASKS.with_borrow_mut(|tasks| {
            tasks.retain(|task| task.strong_count() > 0);
            tasks.push(Rc::downgrade(&task));
        });
        TASKS_BEGUN.set(TASKS_BEGUN.get() + 1);
        Self { _task: task, id: TASKS_BEGUN.get(), updates_before: FILES.updates() }
    }

    /// Whether a guest has changed any file since it started.
    pub fn has_changed_files(&self) -> bool {
        FILES.updates() != self.updates_before
    }
}

/// Lets the workers work for about this long, and says whether they may have more to do.
pub fn work(time: Duration) -> bool {
    let (began, tasks) = (Instant::now(), TASKS.with_borrow(Vec::clone));
    loop {
        let busy = tasks.iter().filter_map(Weak::upgrade).filter(|task| task.borrow_mut().run()).count();
        if busy == 0 || began.elapsed() >= time {
            return busy > 0;
        }
    }
}
