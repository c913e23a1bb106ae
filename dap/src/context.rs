//! What the handler of a request works with.

use std::cell::Cell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use retrace_debugger::host::Typist;
use retrace_debugger::{Error, Interpreter, Motion, Result, Scope, Session};
use serde_json::Value;

use crate::breakpoints::Breakpoints;
use crate::client::{Client, Dialect};
use crate::sources::Sources;
use crate::variables::Handles;

/// The program's only thread.
pub const THREAD: u32 = 1;
/// The protocol's message for a request that was given up.
const CANCELLED: &str = "cancelled";

/// All that the server knows besides the session.
#[derive(Default)]
pub struct State {
    pub dialect: Dialect,
    pub breakpoints: Breakpoints,
    pub sources: Sources,
    pub handles: Handles,
    pub interpreter: Interpreter,
    /// The keyboard, unless the launch gave all the input or it has been ended.
    pub typist: Option<Typist>,
    /// The movement that goes on when the program is given the input for which it waits.
    pub unfinished: Option<Motion>,
    /// The program has waited for input before, so the user has been told how to give it.
    pub has_waited: bool,
    /// The user's last step went into calls, so a step back does too.
    pub steps_into_calls: bool,
    /// The user wants only to run the program.
    pub no_debug: bool,
    /// The client takes the program to be running, until it is sent `stopped`.
    pub is_running: bool,
    /// A `continue` is going on, which can be interrupted and taken up again to make it see new breakpoints.
    pub is_continuing: bool,
    /// It has been interrupted for that reason alone.
    pub must_resume: bool,
    /// The frame that the client had selected at the last console command, or since the last stop.
    pub console_frame: usize,
}

/// The state, as the server and its jobs share it. They run on one thread, and none holds it while it awaits.
#[derive(Clone, Default)]
pub struct SharedState(Arc<Mutex<State>>);

impl SharedState {
    pub fn get(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One request. If it is dropped without an answer, the client is told that it was cancelled.
pub struct Context {
    pub client: Client,
    pub state: SharedState,
    pub seq: i64,
    pub command: String,
    pub is_answered: Cell<bool>,
}

impl Context {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.get()
    }

    /// Answers the request, unless that has been done. A handler calls this if events must follow its answer.
    pub fn respond(&self, outcome: Result<Value>) {
        let outcome =
            outcome.map_err(|error| if error.is_interruption() { CANCELLED.into() } else { error.to_string() });
        if !self.is_answered.replace(true) {
            self.client.respond(self.seq, &self.command, outcome);
        } else if let Err(cause) = outcome {
            self.client.say("stderr", &cause);
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        if !self.is_answered.get() {
            self.client.respond(self.seq, &self.command, Err(CANCELLED.into()));
        }
    }
}

/// The arguments of a request that has none of use.
#[derive(serde::Deserialize)]
pub struct NoArguments {}

pub fn refused(message: impl Into<String>) -> Error {
    Error::Refused(message.into())
}

/// Does something that goes by the session's level and frame, in another scope.
pub fn within<T>(session: &mut Session, scope: Scope, work: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
    let own = session.scope();
    session.set_level(scope.level);
    let result = select(session, scope.frame).and_then(|()| work(session));
    session.set_level(own.level);
    // The work may have moved to where that frame is gone.
    let _ = select(session, own.frame);
    result
}

/// Setting the level has selected the innermost frame already, and in assembler finding frames is not free.
fn select(session: &mut Session, frame: usize) -> Result<()> {
    if frame == 0 { Ok(()) } else { session.select_frame(frame) }
}
