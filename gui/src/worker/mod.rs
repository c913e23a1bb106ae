//! The thread on which the session lives, and the window's link to it.

mod engine;
mod query;
mod queue;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use retrace_debugger::Result;
use retrace_debugger::host::{QueuedKeyboard, Typist};
use retrace_debugger::model::Step;

use crate::view::View;
pub use engine::{Engine, Failure, Opening};
pub use query::Query;
pub use queue::Urgency;
use queue::{Job, Queue};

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

/// The window's end of a worker. Dropping it ends the thread.
pub struct Link {
    queue: Arc<Queue>,
    news: Receiver<News>,
    /// The guest's keyboard.
    pub typist: Typist,
}

impl Link {
    /// Starts a thread that opens a session. Its first news is a view or a failure.
    pub fn open(opening: Opening, context: &egui::Context) -> Self {
        let (queue, (sender, news), (keyboard, typist)) =
            (Arc::<Queue>::default(), mpsc::channel(), QueuedKeyboard::new());
        let (jobs, context) = (Arc::clone(&queue), context.clone());
        std::thread::spawn(move || {
            let served = std::panic::catch_unwind(AssertUnwindSafe(|| {
                let mut engine = Engine::open(opening, keyboard, jobs.control.clone(), sender.clone())?;
                jobs.serve(&mut engine, || context.request_repaint());
                Ok(())
            }));
            jobs.close();
            // The window must not wait for ever, nor lose what is in its editor.
            let fault = |_| {
                let message = "The session has ended through a fault in Retrace. Restart it to go on.".to_owned();
                Err(Failure { message, diagnostics: Vec::new() })
            };
            if let Err(failure) = served.unwrap_or_else(fault) {
                let _ = sender.send(News::Failed(failure));
            }
            context.request_repaint();
        });
        let link = Self { queue, news, typist };
        link.act("Starting", Engine::start);
        link
    }

    /// Has something done to the session, after all that was asked before. A new view follows.
    pub fn act(&self, label: &'static str, work: impl FnOnce(&mut Engine) -> Result<()> + Send + 'static) {
        self.act_as(Urgency::Act, label, work);
    }

    /// As [`act`](Self::act), for a run that [`pause_run`](Self::pause_run) may cut short.
    pub fn run(&self, work: impl FnOnce(&mut Engine) -> Result<()> + Send + 'static) {
        self.act_as(Urgency::Run, "Running", work);
    }

    fn act_as(
        &self,
        urgency: Urgency,
        label: &'static str,
        work: impl FnOnce(&mut Engine) -> Result<()> + Send + 'static,
    ) {
        let mut work = Some(work);
        self.queue.push(Job::new(urgency, label, move |engine, _| {
            let done = work.take().map_or(Ok(()), |work| work(engine));
            engine.conclude(done);
        }));
        self.queue.look_ahead();
    }

    /// Interrupts a [`run`](Self::run), if that is what the worker is doing.
    pub fn pause_run(&self) {
        self.queue.pause_run();
    }

    /// Interrupts the work in hand, and drops the acts that wait behind it.
    pub fn stop(&self) {
        self.queue.stop();
    }

    /// What the worker is doing that the user waits for.
    pub fn activity(&self) -> Option<&'static str> {
        self.queue.activity()
    }

    /// Whether the worker has nothing at all to do.
    pub fn is_idle(&self) -> bool {
        self.queue.is_empty()
    }

    /// The step at which its work was last seen.
    pub fn progress(&self) -> Step {
        self.queue.control.step()
    }

    /// The next news, if there is any.
    pub fn news(&self) -> Option<News> {
        self.news.try_recv().ok()
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.queue.close();
    }
}
