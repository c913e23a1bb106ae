//! A pane's question to the worker, and its last answer.

use std::sync::{Arc, OnceLock};

use retrace_debugger::Result;
use retrace_debugger::job::{Priority, Queue, Ticket};
use retrace_debugger::model::Step;

use super::{Engine, Link};

/// An answer, or the message that a pane shows in its place.
type Slot<T> = Arc<OnceLock<std::result::Result<T, Box<str>>>>;

/// A question that has not been answered. Dropping it cancels the work.
struct Awaited<T> {
    slot: Slot<T>,
    queue: Queue,
    ticket: Ticket,
}

impl<T> Drop for Awaited<T> {
    fn drop(&mut self) {
        self.queue.cancel(self.ticket);
    }
}

/// An answer that is fetched again whenever its key changes. The old one stays until the new one comes.
pub struct Query<Key, T> {
    priority: Priority,
    label: &'static str,
    key: Option<Key>,
    awaited: Option<Awaited<T>>,
    answer: Option<Slot<T>>,
}

impl<Key, T> Default for Query<Key, T> {
    fn default() -> Self {
        Self::labelled("Looking")
    }
}

impl<Key, T> Query<Key, T> {
    /// One that may take long, with the words for its progress.
    pub fn labelled(label: &'static str) -> Self {
        Self { priority: Priority::Question, label, key: None, awaited: None, answer: None }
    }

    /// One that the user does not wait for.
    pub fn unhurried(priority: Priority) -> Self {
        Self { priority, ..Self::default() }
    }

    /// Drops the question and the answer.
    pub fn forget(&mut self) {
        (self.key, self.awaited, self.answer) = (None, None, None);
    }

    /// Drops the question, and keeps the last answer.
    pub fn give_up(&mut self) {
        (self.key, self.awaited) = (None, None);
    }

    /// The key of the last question.
    pub fn key(&self) -> Option<&Key> {
        self.key.as_ref()
    }

    /// Takes the answer, if it has come.
    pub fn poll(&mut self) {
        if let Some(answered) = self.awaited.take_if(|awaited| awaited.slot.get().is_some()) {
            self.answer = Some(answered.slot.clone());
        }
    }

    /// Whether the answer is not yet the one for the key.
    pub fn is_pending(&self) -> bool {
        self.awaited.is_some()
    }

    /// The step that the work on it has reached.
    pub fn progress(&self) -> Step {
        self.awaited.as_ref().and_then(|awaited| awaited.queue.progress(Some(awaited.ticket))).unwrap_or(0)
    }

    /// The latest answer.
    pub fn value(&self) -> Option<&T> {
        self.answer.as_ref()?.get()?.as_ref().ok()
    }

    /// Why the latest question had none.
    pub fn error(&self) -> Option<&str> {
        self.answer.as_ref()?.get()?.as_ref().err().map(|message| &**message)
    }
}

impl<Key: PartialEq, T: Send + Sync + 'static> Query<Key, T> {
    /// Asks, unless the last question had this key, and gives the latest answer.
    pub fn ask(
        &mut self,
        link: &Link,
        key: Key,
        work: impl AsyncFnOnce(&mut Engine<'_>) -> Result<T> + Send + 'static,
    ) -> Option<&T> {
        self.poll();
        if self.key.as_ref() != Some(&key) {
            self.key = Some(key);
            let slot = Slot::default();
            let answer = slot.clone();
            let ticket = link.push(self.priority, self.label, async move |engine| {
                let _ = answer.set(work(engine).await.map_err(|error| error.to_string().into()));
            });
            self.awaited = Some(Awaited { slot, queue: link.queue.clone(), ticket });
        }
        self.value()
    }
}
