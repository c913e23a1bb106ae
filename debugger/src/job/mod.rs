//! Long work, done in slices.
//!
//! Every movement and question that can take long is an `async` method of [`Session`], whose name ends in `_async`.
//! No executor is needed. A [`Job`] runs one for a budget of instructions at a time, a [`Worker`] runs a [`Queue`] of
//! jobs, and the method of the same name without the ending runs it to its end.
//!
//! ```
//! use retrace_debugger::job::{Job, Progress};
//! use retrace_debugger::{Direction, Motion, Result, Session, Stop};
//!
//! fn run_to_a_stop(session: &mut Session) -> Result<Stop> {
//!     let mut job = Job::new(async |session| session.go_async(Direction::Forward, Motion::Continue).await);
//!     loop {
//!         match job.run(session, 5_000_000) {
//!             Progress::Done(stop) => return stop,
//!             Progress::Reached(step) => println!("at step {step}; the user is still at {}", session.step()),
//!         }
//!     }
//! }
//! ```

mod blocking;
mod queue;
mod slice;
mod worker;

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use retrace_core::Step;

pub use queue::{Priority, Queue, Ticket};
pub(crate) use slice::{Loan, Slice};
pub use worker::Worker;

use crate::Session;
use slice::Handover;

/// Work whose type is not known.
pub(crate) type Work<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

/// How a slice of a job ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Progress<T> {
    /// The job has its answer.
    Done(T),
    /// There is more to do, and the work has come to this step.
    Reached(Step),
}

/// Work on a session that can be set aside between slices, and then goes on where it was.
///
/// Between slices the session stands where its user was, and can be asked other things. A job ends with
/// [`Error::BranchChanged`](crate::Error::BranchChanged) if the session goes over to another branch meanwhile. To give
/// up a job, drop it; to have what it has found so far, interrupt the session's [`control`](Session::control).
pub struct Job<T> {
    work: Work<'static, T>,
    handover: Handover,
}

impl<T> Job<T> {
    /// A job that has not begun. `work` must await nothing but the session's own methods.
    pub fn new(work: impl AsyncFnOnce(&mut Session) -> T + 'static) -> Self {
        let handover = Handover::default();
        let shared = handover.clone();
        let work = Box::pin(async move {
            let mut session = shared.take();
            let answer = work(&mut session).await;
            shared.put(session);
            answer
        });
        Self { work, handover }
    }

    /// Does about `budget` instructions' worth. A slice may overrun by what is left of a checkpoint interval. Every
    /// call must be given the same session.
    ///
    /// # Panics
    /// If the job is done already.
    pub fn run(&mut self, session: &mut Session, budget: u64) -> Progress<T> {
        session.slice = Some(Slice::new(session, budget, self.handover.clone()));
        self.handover.put(session.lend());
        let polled = self.work.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        *session = self.handover.take();
        let reached = session.slice.take().map_or(0, |slice| slice.reached);
        match polled {
            Poll::Ready(answer) => Progress::Done(answer),
            Poll::Pending => Progress::Reached(reached),
        }
    }
}
