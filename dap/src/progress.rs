//! The jobs that have not ended, and the progress that is shown for those that take long.

use std::time::{Duration, Instant};

use retrace_debugger::job::{Queue, Ticket};
use serde::Deserialize;
use serde_json::json;

use crate::client::Client;
use crate::context::{SharedState, THREAD};

/// How long a job runs before its progress is shown, and then between reports.
const INTERVAL: Duration = Duration::from_millis(400);

/// What a job does, as far as the server must know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// It goes to the program's first step.
    Start,
    /// It moves, and ends with `stopped`.
    Movement,
    /// It is a command of the console, which may move.
    Command,
    /// It changes the session, and must not be left half done.
    Change,
    /// It only looks.
    Question,
}

struct Pending {
    ticket: Ticket,
    kind: Kind,
    /// The request that it is for.
    seq: i64,
    title: String,
    reported: Instant,
    /// The id of its progress, once that is shown.
    id: Option<String>,
    is_cancelled: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Cancel {
    request_id: Option<i64>,
    progress_id: Option<String>,
}

#[derive(Default)]
pub struct Jobs {
    pending: Vec<Pending>,
    last_id: u64,
}

impl Jobs {
    pub fn add(&mut self, ticket: Ticket, kind: Kind, seq: i64, title: String) {
        self.pending.push(Pending {
            ticket,
            kind,
            seq,
            title,
            reported: Instant::now(),
            id: None,
            is_cancelled: false,
        });
    }

    pub fn len(&self) -> usize {
        self.pending.len()
    }

    /// The jobs that may move, in the order in which they run.
    pub fn moving(&self) -> impl Iterator<Item = Ticket> {
        self.pending.iter().filter(|job| matches!(job.kind, Kind::Movement | Kind::Command)).map(|job| job.ticket)
    }

    /// The jobs that `pause` interrupts.
    pub fn running(&self) -> Vec<Ticket> {
        let starting = self.pending.iter().filter(|job| job.kind == Kind::Start).map(|job| job.ticket);
        starting.chain(self.moving()).collect()
    }

    /// Marks the job that a `cancel` request is for, if it can be cut short, and returns it.
    pub fn cancel(&mut self, cancel: &Cancel) -> Option<Ticket> {
        let is_meant = |job: &&mut Pending| {
            Some(job.seq) == cancel.request_id || (job.id.is_some() && job.id == cancel.progress_id)
        };
        let job = self.pending.iter_mut().filter(|job| job.kind != Kind::Change).find(is_meant)?;
        job.is_cancelled = true;
        Some(job.ticket)
    }

    /// Forgets the jobs that have ended, and reports on the others.
    pub fn report(&mut self, queue: &Queue, client: &Client, state: &SharedState) {
        let Self { pending, last_id } = self;
        pending.retain_mut(|job| {
            let Some(step) = queue.progress(Some(job.ticket)) else {
                job.id.iter().for_each(|id| client.event("progressEnd", json!({"progressId": id})));
                return false;
            };
            // A question takes one interruption to mean only that it has recorded enough, and goes on to answer.
            if job.is_cancelled {
                queue.interrupt(job.ticket);
            }
            // A job that still waits for its turn has reached no step.
            if job.reported.elapsed() < INTERVAL || step == 0 {
                return true;
            }
            job.reported = Instant::now();
            let (mut state, message) = (state.get(), format!("step {step}"));
            // Every editor has a button to pause a program that is running, which then interrupts the command.
            if job.kind == Kind::Command && !std::mem::replace(&mut state.is_running, true) {
                client.event("continued", json!({"threadId": THREAD, "allThreadsContinued": true}));
            }
            if let Some(id) = &job.id {
                client.event("progressUpdate", json!({"progressId": id, "message": message}));
            } else if state.dialect.supports_progress_reporting {
                *last_id += 1;
                let body = json!({
                    "progressId": job.id.insert(last_id.to_string()), "title": job.title, "message": message,
                    "requestId": (!matches!(job.kind, Kind::Start | Kind::Movement)).then_some(job.seq), "cancellable": job.kind != Kind::Change,
                });
                client.event("progressStart", body);
            }
            true
        });
    }
}
