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

    /// Is shown the output of a branch, which must not reach the world.
    fn observe_branch(&mut self, _output: &Output) {}

    /// Is told that it has had all the output up to a state that may be kept, as in the images of disks.
    fn sync(&mut self, _progress: Progress) -> Result<(), HostError> {
        Ok(())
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

/// How far a run has come when its host is told to [sync](Host::sync).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// It has passed a checkpoint, and goes on.
    Running,
    /// It has been stopped, or has failed.
    Stopped,
    /// It has ended normally.
    Finished,
}

impl Progress {
    /// That of a run which is not going on, and has this ending or none.
    pub fn at_rest(ending: Option<&Ending>) -> Self {
        if matches!(ending, Some(Ending::Normal(_))) { Self::Finished } else { Self::Stopped }
    }
}

/// Something that the host could not do, such as read a file or write to a closed pipe. The text names the file and
/// the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct HostError(pub String);
