//! The jobs that wait for a [`Worker`](super::Worker), and the order in which they get their slices.
//!
//! One lock covers both the choice of a job and the session's [`Control`], so an interruption always reaches the job
//! for which it was meant.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use retrace_core::Step;
use retrace_snapshot::Control;

use super::Job;
use crate::Session;

/// How a job stands toward the others. Jobs begin in the order in which they came, but one that needs more than a
/// slice is set aside for those that came after it, as far as their priority allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Priority {
    /// It changes the session, and so begins only when every earlier action has ended.
    Action,
    /// It only looks. If it overtakes a long action, it sees the session as it was before that action.
    Question,
    /// It runs only while there is no action or question.
    Background,
    /// It runs only while there is nothing else at all, and begins only when every earlier one like it has ended.
    Idle,
}

/// The name by which a job that has been queued can be interrupted or cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket(u64);

/// Makes a job, on the worker's thread.
type Start = Box<dyn FnOnce() -> Job<()> + Send>;

struct Entry {
    ticket: Ticket,
    priority: Priority,
    label: &'static str,
    /// `None` once the job has begun.
    start: Option<Start>,
    is_interrupted: bool,
    reached: Step,
}

#[derive(Default)]
struct State {
    /// In the order in which they came.
    entries: Vec<Entry>,
    issued: u64,
    /// The job that is in a slice now.
    running: Option<Ticket>,
    is_closed: bool,
}

impl State {
    /// The place of the job that gets the next slice.
    fn next(&self) -> Option<usize> {
        let first_action = self.entries.iter().position(|entry| entry.priority == Priority::Action);
        let ready = self.entries.iter().enumerate();
        let ready = ready.filter(|&(place, entry)| entry.priority != Priority::Action || Some(place) == first_action);
        let urgency = |entry: &Entry| match entry.priority {
            _ if entry.is_interrupted => (Priority::Action, false),
            Priority::Action | Priority::Question if entry.start.is_some() => (Priority::Action, false),
            Priority::Idle => (Priority::Idle, false),
            priority => (priority, entry.start.is_none()),
        };
        ready.min_by_key(|(_, entry)| urgency(entry)).map(|(place, _)| place)
    }

    /// The job that the user is waiting for.
    fn awaited(&self) -> Option<&Entry> {
        self.entries.iter().filter(|entry| entry.priority <= Priority::Question).min_by_key(|entry| entry.priority)
    }
}

#[derive(Default)]
struct Shared {
    control: Control,
    state: Mutex<State>,
    ready: Condvar,
}

/// A front end's handle on the work of its session. Clones share it, and may be on other threads than the worker.
#[derive(Clone, Default)]
pub struct Queue(Arc<Shared>);

impl Queue {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a job. `label` says what it does, for [`activity`](Self::activity).
    pub fn push(
        &self,
        priority: Priority,
        label: &'static str,
        work: impl AsyncFnOnce(&mut Session) + Send + 'static,
    ) -> Ticket {
        let mut state = self.state();
        state.issued += 1;
        let ticket = Ticket(state.issued);
        if !state.is_closed {
            let start: Option<Start> = Some(Box::new(|| Job::new(work)));
            state.entries.push(Entry { ticket, priority, label, start, is_interrupted: false, reached: 0 });
        }
        self.0.ready.notify_one();
        ticket
    }

    /// Asks a job to end soon with what it has: a movement stays where it has come to, and a question gives a part of
    /// its answer. Nothing happens if the job has ended.
    pub fn interrupt(&self, ticket: Ticket) {
        self.interrupt_where(&mut self.state(), |entry| entry.ticket == ticket);
    }

    fn interrupt_where(&self, state: &mut State, is_meant: impl Fn(&Entry) -> bool) {
        for entry in state.entries.iter_mut().filter(|entry| is_meant(entry)) {
            entry.is_interrupted = true;
            if state.running == Some(entry.ticket) {
                self.0.control.interrupt();
            }
        }
    }

    /// Gives up a job: it gets no further slice, and its answer never comes.
    pub fn cancel(&self, ticket: Ticket) {
        let mut state = self.state();
        let cancelled: Vec<_> = state.entries.extract_if(.., |entry| entry.ticket == ticket).collect();
        // What a job has captured may use the queue as it is dropped.
        drop((state, cancelled));
    }

    /// Interrupts the actions and questions that have begun, and cancels the actions that wait behind them.
    pub fn stop(&self) {
        let mut state = self.state();
        let waits = |entry: &mut Entry| entry.priority == Priority::Action && entry.start.is_some();
        let cancelled: Vec<_> = state.entries.extract_if(.., waits).collect();
        self.interrupt_where(&mut state, |entry| entry.priority <= Priority::Question && entry.start.is_none());
        drop((state, cancelled));
    }

    /// Gives up every job, and ends [`Worker::serve`](super::Worker::serve).
    pub fn close(&self) {
        let mut state = self.state();
        state.is_closed = true;
        let cancelled = std::mem::take(&mut state.entries);
        self.0.control.interrupt();
        self.0.ready.notify_one();
        drop((state, cancelled));
    }

    /// The label of the action or question that the user is waiting for.
    pub fn activity(&self) -> Option<&'static str> {
        self.state().awaited().map(|entry| entry.label)
    }

    /// The step that a job had reached at the end of its last slice, unless it has ended. With no ticket, the job is
    /// the one that [`activity`](Self::activity) names.
    pub fn progress(&self, ticket: Option<Ticket>) -> Option<Step> {
        let state = self.state();
        let entry = ticket.map_or(state.awaited(), |ticket| state.entries.iter().find(|entry| entry.ticket == ticket));
        entry.map(|entry| entry.reached)
    }

    /// Whether there is nothing at all to do.
    pub fn is_empty(&self) -> bool {
        let state = self.state();
        state.entries.is_empty() && state.running.is_none()
    }

    pub(super) fn control(&self) -> &Control {
        &self.0.control
    }

    pub(super) fn holds(&self, ticket: Ticket) -> bool {
        self.state().entries.iter().any(|entry| entry.ticket == ticket)
    }

    /// Waits until there is a job, and returns false if the queue is closed instead.
    pub(super) fn wait(&self) -> bool {
        let state = self.0.ready.wait_while(self.state(), |state| state.entries.is_empty() && !state.is_closed);
        !state.unwrap_or_else(PoisonError::into_inner).is_closed
    }

    /// Chooses the job for the next slice. If it has not begun, the way to begin it comes too.
    pub(super) fn begin_slice(&self) -> Option<(Ticket, Option<Start>)> {
        let mut state = self.state();
        let place = state.next()?;
        let entry = &mut state.entries[place];
        if entry.is_interrupted {
            self.0.control.interrupt()
        } else {
            self.0.control.resume()
        }
        let chosen = (entry.ticket, entry.start.take());
        state.running = Some(chosen.0);
        Some(chosen)
    }

    /// Notes how far the running job has come, or with `None` that it is done.
    pub(super) fn end_slice(&self, reached: Option<Step>) {
        let mut state = self.state();
        let running = state.running.take();
        let Some(place) = state.entries.iter().position(|entry| Some(entry.ticket) == running) else { return };
        match reached {
            Some(reached) => {
                let entry = &mut state.entries[place];
                // A job that has obeyed an interruption withdraws it.
                (entry.reached, entry.is_interrupted) = (reached, self.0.control.is_interrupted());
            }
            None => drop(state.entries.remove(place)),
        }
    }
}
