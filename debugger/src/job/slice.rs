//! How a job gives the session back at the end of a slice, and takes it up again.
//!
//! A future cannot let go of a borrow, so the session itself moves: into the job for a slice, and out again after it.
//! Whoever is without it holds an empty one, which the borrow keeps them from looking at.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;

use retrace_core::Step;

use crate::{Error, Moment, Result, Session};

/// A session's moment, which is absent while a job has it.
pub(crate) struct Loan(pub Option<Box<Moment>>);

impl Deref for Loan {
    type Target = Moment;

    fn deref(&self) -> &Moment {
        self.0.as_deref().expect("the session was lost to a job that panicked")
    }
}

impl DerefMut for Loan {
    fn deref_mut(&mut self) -> &mut Moment {
        self.0.as_deref_mut().expect("the session was lost to a job that panicked")
    }
}

/// Where the session lies while it passes between a job and its caller.
#[derive(Clone, Default)]
pub(super) struct Handover(Arc<Mutex<Option<Session>>>);

impl Handover {
    pub fn put(&self, session: Session) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(session);
    }

    pub fn take(&self) -> Session {
        let session = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        session.expect("a job awaits nothing but its session")
    }
}

/// The slice that a session is in.
pub(crate) struct Slice {
    /// The [`Moment::work_done`] at which it ends.
    deadline: u64,
    handover: Handover,
    /// The step that the job had last replayed or recorded when it ended.
    pub(super) reached: Step,
}

impl Slice {
    pub(super) fn new(session: &Session, budget: u64, handover: Handover) -> Self {
        Self { deadline: session.moment.work_done().saturating_add(budget.max(1)), handover, reached: 0 }
    }
}

impl Session {
    /// Takes all that the session holds.
    pub(super) fn lend(&mut self) -> Self {
        std::mem::replace(self, Self::with(Loan(None), self.level))
    }

    /// Ends the slice if its budget is spent, and returns when the job goes on. Every long loop awaits this.
    ///
    /// The machine is then where it was. Anything else may have changed, as the session's user pleased.
    pub(crate) async fn yield_if_due(&mut self) -> Result<()> {
        let is_due = self.slice.as_ref().is_some_and(|slice| self.moment.work_done() >= slice.deadline);
        if is_due { Box::pin(self.set_aside()).await } else { Ok(()) }
    }

    /// The instructions that can be run before [`yield_if_due`](Self::yield_if_due) should be awaited.
    pub(crate) fn budget_left(&self) -> u64 {
        self.slice.as_ref().map_or(u64::MAX, |slice| slice.deadline.saturating_sub(self.moment.work_done()))
    }

    /// Ends the slice of a job whose work is not counted in instructions, and returns when the job goes on.
    pub async fn yield_now(&mut self) -> Result<()> {
        self.excursion(Self::set_aside).await
    }

    async fn set_aside(&mut self) -> Result<()> {
        let moment = &mut *self.moment;
        moment.check_interruption()?;
        let Some(slice) = &mut self.slice else { return Ok(()) };
        // The job keeps its own machine, so that neither it nor the user has to replay anything afterward.
        let mut cursor = moment.spare_cursor(self.user_step)?;
        slice.reached = moment.timeline.control().step();
        std::mem::swap(&mut moment.cursor, &mut cursor);
        let (branch, holds_output) = (moment.timeline.branch(), moment.timeline.hold_output(false));
        let handover = slice.handover.clone();
        let view = moment.spaces.view.clone();
        let users_view = self.user_space.clone();
        moment.switch_view(users_view);

        handover.put(self.lend());
        let mut has_waited = false;
        std::future::poll_fn(
            |_| if std::mem::replace(&mut has_waited, true) { Poll::Ready(()) } else { Poll::Pending },
        )
        .await;
        *self = handover.take();

        self.user_step = self.step();
        let moment = &mut *self.moment;
        moment.switch_view(view);
        moment.timeline.hold_output(holds_output);
        if moment.timeline.branch() != branch {
            return Err(Error::BranchChanged);
        }
        std::mem::swap(&mut moment.cursor, &mut cursor);
        moment.spare_cursor = Some(cursor);
        Ok(())
    }
}
