//! The session at the far end of a [`Queue`].

use std::collections::HashMap;

use retrace_snapshot::CHECKPOINT_INTERVAL;

use super::{Job, Progress, Queue, Ticket};
use crate::Session;

/// Does a queue's jobs on a session. A front end with a thread to spare calls [`serve`](Self::serve) there; one without
/// calls [`run`](Self::run) from its own loop.
pub struct Worker {
    session: Session,
    queue: Queue,
    /// The jobs that have begun, and are set aside.
    begun: HashMap<Ticket, Job<()>>,
}

impl Worker {
    /// From here on the queue alone interrupts the session.
    pub fn new(mut session: Session, queue: Queue) -> Self {
        session.set_control(queue.control().clone());
        Self { session, queue, begun: HashMap::new() }
    }

    /// The session, as it stands between slices.
    pub fn session(&mut self) -> &mut Session {
        self.queue.control().resume();
        &mut self.session
    }

    /// Gives the session back, dropping any job that has begun.
    pub fn into_session(self) -> Session {
        self.session
    }

    /// Gives the most urgent job a slice of about `budget` instructions. Returns false if there was none.
    pub fn run(&mut self, budget: u64) -> bool {
        self.begun.retain(|&ticket, _| self.queue.holds(ticket));
        let Some((ticket, start)) = self.queue.begin_slice() else { return false };
        let job = start.map(|start| start()).or_else(|| self.begun.remove(&ticket));
        let reached = job.and_then(|mut job| match job.run(&mut self.session, budget) {
            Progress::Done(()) => None,
            Progress::Reached(step) => {
                self.begun.insert(ticket, job);
                Some(step)
            }
        });
        self.queue.end_slice(reached);
        true
    }

    /// Does jobs, and waits for more, until the queue is closed. It calls `after_slice` after each slice.
    pub fn serve(&mut self, mut after_slice: impl FnMut()) {
        while self.queue.wait() {
            self.run(CHECKPOINT_INTERVAL / 4);
            after_slice();
        }
    }
}
