//! The world outside a live run.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use retrace_core::{Ending, Event, Output, Reply, Request};

/// Answers a live machine's requests and takes its output. A replay has none.
pub trait Host: Send {
    /// Answers a request, or returns `None` if no answer is to be had yet: nothing has been typed, or the user has
    /// interrupted the wait. The run then pauses, and asks again when it is next moved.
    fn answer(&mut self, request: &Request) -> Result<Option<Reply>, HostError>;

    /// Takes output. Each is given once, however often its step is replayed.
    fn output(&mut self, output: &Output) -> Result<(), HostError>;

    /// The operator's next action, if there is one. It is asked for until there is none: before each request is
    /// put, and when the machine has stopped, in which case its ending is given.
    fn operate(&mut self, _ending: Option<&Ending>) -> Result<Option<Event>, HostError> {
        Ok(None)
    }

    /// Answers a branch or a dry run, whose reading must make no difference to the real run.
    fn peek(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        self.answer(request)
    }

    /// The time, from any fixed start. The recorder spaces its checkpoints by it; it is no input of the run.
    fn now(&self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    /// The files that the run was loaded from, was given or has read, which no report may replace.
    fn inputs(&self) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// Something that the host could not do, such as read a file or write to a closed pipe. The text names the file and
/// the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct HostError(pub String);
