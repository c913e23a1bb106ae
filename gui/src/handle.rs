//! Reaching the window's session from another thread, which needs no frame to be drawn.

use std::sync::{Arc, Mutex, PoisonError, mpsc};

use retrace_debugger::Session;
use retrace_debugger::job::{Priority, Queue};

/// Leads to whichever session is open in a window.
#[derive(Clone, Default)]
pub struct SessionHandle(Arc<Mutex<Option<Queue>>>);

impl SessionHandle {
    pub(crate) fn set(&self, queue: Queue) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(queue);
    }

    /// Stops the session's work, and waits until `work` has been done with it. With no session, it does nothing.
    pub fn interrupt_with(&self, work: fn(&mut Session)) {
        let Some(queue) = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone() else { return };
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
