//! Reaching the window's session from another thread, which needs no frame to be drawn.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

use retrace_debugger::Session;
use retrace_debugger::job::{Priority, Queue};

use crate::editor::Drafts;

/// Leads to whichever session is open in a window, and to its unsaved edits.
#[derive(Clone, Default)]
pub struct SessionHandle(Arc<Mutex<Open>>);

#[derive(Clone, Default)]
struct Open {
    queue: Option<Queue>,
    drafts: Drafts,
    /// Each file that has changes, with its text.
    edits: Vec<(PathBuf, Arc<str>)>,
}

impl SessionHandle {
    fn open(&self) -> MutexGuard<'_, Open> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn set(&self, queue: Queue) {
        self.open().queue = Some(queue);
    }

    pub(crate) fn set_edits(&self, drafts: Drafts, edits: Vec<(PathBuf, Arc<str>)>) {
        let mut open = self.open();
        (open.drafts, open.edits) = (drafts, edits);
    }

    /// Keeps the unsaved edits for the next time that their files are opened, and gives a message for each file.
    pub fn keep_edits(&self) -> Vec<String> {
        let Open { drafts, edits, .. } = self.open().clone();
        let keep = |(file, text): &(PathBuf, Arc<str>)| match drafts.keep(file, text) {
            Ok(()) => {
                format!("the unsaved edits to {} were kept, and are back when the window opens it", file.display())
            }
            Err(cause) => format!("the unsaved edits to {} could not be kept: {cause}", file.display()),
        };
        edits.iter().map(keep).collect()
    }

    /// Stops the session's work, and waits until `work` has been done with it. With no session, it does nothing.
    pub fn interrupt_with(&self, work: fn(&mut Session)) {
        let Some(queue) = self.open().queue.clone() else { return };
        let (done, wait) = mpsc::channel::<()>();
        queue.stop();
        queue.push(Priority::Action, "Saving", async move |session| {
            work(session);
            drop(done);
        });
        let _ = wait.recv_timeout(std::time::Duration::from_secs(60));
    }
}

impl std::fmt::Debug for SessionHandle {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("SessionHandle")
    }
}
