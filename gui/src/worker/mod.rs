//! The worker with which the session lives, and the window's link to it.

mod engine;
mod query;
mod typist;

use std::cell::Cell;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use retrace_debugger::Result;
use retrace_debugger::host::QueuedKeyboard;
use retrace_debugger::job::{Priority, Queue, Ticket, Worker};
use retrace_debugger::model::Step;

use crate::host::Service;
use crate::view::View;
use crate::work::EarlierRun;
use engine::Shared;
pub use engine::{Engine, Failure, Opening};
pub use query::Query;
use typist::Typist;

/// What the worker tells the window unasked.
pub enum News {
    /// The session has changed, or has just opened.
    View(Box<View>),
    /// The session could not be opened.
    Failed(Failure),
    /// Something to be shown in the status bar.
    Notice(Notice),
}

/// A message for the status bar.
#[derive(Clone)]
pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

/// The window's end of a worker. Dropping it ends the worker.
pub struct Link {
    pub queue: Queue,
    shared: Arc<Shared>,
    news: Receiver<News>,
    /// The last [`run`](Self::run), and the last recording ahead of the user.
    run: Cell<Option<Ticket>>,
    look_ahead: Cell<Option<Ticket>>,
    /// Whether the worker has been given a job since its news was last read. The panes have yet to see its result.
    has_asked: Cell<bool>,
    /// The guest's keyboard.
    pub typist: Typist,
    /// Where the session is left once this link has been dropped.
    pub remains: EarlierRun,
    #[cfg_attr(not(target_arch = "wasm32"), expect(dead_code, reason = "a thread needs no owner"))]
    pub service: Service,
}

impl Link {
    /// Starts a worker that opens a session. Its first news is a view or a failure.
    pub fn open(opening: Opening, context: &egui::Context) -> Self {
        let (queue, (sender, news), (keyboard, typist)) = (Queue::default(), mpsc::channel(), QueuedKeyboard::new());
        let (shared, resumption) = (Arc::new(Shared::new(sender)), opening.resumption.clone());
        let (typist, remains) = (Typist::new(typist, &resumption.input), EarlierRun::default());
        let (jobs, state) = (queue.clone(), Arc::clone(&shared));
        let fail = move |failure| {
            jobs.close();
            state.send(News::Failed(failure));
        };
        let (jobs, state, refuse) = (queue.clone(), Arc::clone(&shared), fail.clone());
        let start = move || {
            let mut worker = Worker::new(state.open(opening, keyboard).map_err(refuse).ok()?, jobs);
            // The first step may be far off, or never come, and the user must be able to stop the search for it.
            Engine::new(worker.session(), &state).publish();
            Some(worker)
        };
        let resting_place = remains.clone();
        let on_end = move |worker: Worker| resting_place.put(worker.into_session());
        // The window must not wait for ever, nor lose what is in its editor.
        let on_fault = move || {
            let message = "The session has ended through a fault in Retrace. Restart it to go on.".to_owned();
            fail(Failure { message, diagnostics: Vec::new() });
        };
        let (service, (run, look_ahead)) = (Service::start(context, start, on_end, on_fault), Default::default());
        let link = Self { queue, shared, news, run, look_ahead, has_asked: Cell::new(false), typist, remains, service };
        link.act("Starting", async |engine| engine.start(resumption).await);
        link
    }

    fn push(
        &self,
        priority: Priority,
        label: &'static str,
        work: impl AsyncFnOnce(&mut Engine<'_>) + Send + 'static,
    ) -> Ticket {
        let shared = Arc::clone(&self.shared);
        self.has_asked.set(true);
        self.queue.push(priority, label, async move |session| work(&mut Engine::new(session, &shared)).await)
    }

    /// Has something done to the session, after every action that was asked for before. A new view follows.
    pub fn act(&self, label: &'static str, work: impl AsyncFnOnce(&mut Engine<'_>) -> Result<()> + Send + 'static) {
        self.begin_action(label, work);
    }

    /// As [`act`](Self::act), for a run that [`pause_run`](Self::pause_run) may cut short.
    pub fn run(&self, work: impl AsyncFnOnce(&mut Engine<'_>) -> Result<()> + Send + 'static) {
        self.run.set(Some(self.begin_action("Running", work)));
    }

    fn begin_action(
        &self,
        label: &'static str,
        work: impl AsyncFnOnce(&mut Engine<'_>) -> Result<()> + Send + 'static,
    ) -> Ticket {
        let ticket = self.push(Priority::Action, label, async move |engine| {
            let done = work(engine).await;
            engine.conclude(done);
        });
        let look_ahead = self.push(Priority::Background, "", async |engine| engine.look_ahead().await);
        self.look_ahead.replace(Some(look_ahead)).into_iter().for_each(|earlier| self.queue.cancel(earlier));
        ticket
    }

    /// Interrupts a [`run`](Self::run), if one is going on.
    pub fn pause_run(&self) {
        self.run.take().into_iter().for_each(|run| self.queue.interrupt(run));
    }

    /// Interrupts the work in hand, and drops the actions that wait behind it.
    pub fn stop(&self) {
        self.queue.stop();
    }

    /// What the worker is doing that the user waits for.
    pub fn activity(&self) -> Option<&'static str> {
        self.queue.activity()
    }

    /// Whether the worker has nothing at all to do, and has been given nothing since its news was last read.
    pub fn is_idle(&self) -> bool {
        self.queue.is_empty() && !self.has_asked.get()
    }

    /// The step that its [`activity`](Self::activity) has reached, once that has taken a while.
    pub fn progress(&self) -> Option<Step> {
        self.queue.progress(None).filter(|&step| step > 0)
    }

    /// The next news, if there is any.
    pub fn news(&self) -> Option<News> {
        self.has_asked.set(false);
        self.news.try_recv().ok()
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.queue.close();
    }
}
