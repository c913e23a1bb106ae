//! The session as the window's jobs see it, with what they leave for each other.

use std::sync::mpsc::Sender;
use std::sync::{Mutex, MutexGuard, PoisonError};

use retrace_debugger::host::QueuedKeyboard;
use retrace_debugger::launch::{Launch, SessionError};
use retrace_debugger::model::{Diagnostic, Limits, LoadError, Mode, Step};
use retrace_debugger::{Direction, Interpreter, Motion, Response, Result, Session, Stop};

use super::{News, Notice};
use crate::host;
use crate::view::{Extent, View};
use crate::work::Resumption;

/// A live run is recorded between one and two of these ahead of the user, so that the timeline shows what is to come.
const LOOK_AHEAD: Step = 10_000_000;

/// What a worker is to open.
#[derive(Clone, Default)]
pub struct Opening {
    pub launch: Launch,
    pub limits: Limits,
    pub resumption: Resumption,
}

/// Why a session could not be opened.
pub struct Failure {
    pub message: String,
    /// The errors in the program, if that is why.
    pub diagnostics: Vec<Diagnostic>,
}

/// What lasts from one job to the next.
pub struct State {
    /// Counts the actions.
    pub revision: u64,
    pub run_stop: Stop,
    pub first: Step,
    pub interpreter: Interpreter,
}

pub(super) struct Shared {
    state: Mutex<State>,
    news: Sender<News>,
}

impl Shared {
    pub fn new(news: Sender<News>) -> Self {
        let interpreter = Interpreter::default();
        Self { state: Mutex::new(State { revision: 0, run_stop: Stop::Start, first: 0, interpreter }), news }
    }

    pub fn open(&self, opening: Opening, keyboard: QueuedKeyboard) -> std::result::Result<Session, Failure> {
        let warnings = self.news.clone();
        let warn = move |text: &str| drop(warnings.send(News::Notice(Notice { text: text.into(), is_error: true })));
        let mut session = opening.launch.session(host::console(keyboard).on_warning(warn)).map_err(|error| {
            let message = error.to_string();
            match error {
                SessionError::Load(LoadError::Source(found)) => Failure { message, diagnostics: found.0 },
                _ => Failure { message, diagnostics: Vec::new() },
            }
        })?;
        session.set_limits(opening.limits);
        Ok(session)
    }

    pub fn send(&self, news: News) {
        // The window may have gone.
        let _ = self.news.send(news);
    }
}

pub struct Engine<'a> {
    pub session: &'a mut Session,
    shared: &'a Shared,
}

impl<'a> Engine<'a> {
    pub(super) fn new(session: &'a mut Session, shared: &'a Shared) -> Self {
        Self { session, shared }
    }

    /// It must not be held while the job waits, since the next job would want it too.
    pub fn state(&self) -> MutexGuard<'a, State> {
        self.shared.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Goes to the first step, and takes up the work of earlier runs. A lesson is begun.
    pub(super) async fn start(&mut self, resumption: Resumption) -> Result<()> {
        if self.session.goto_start_async().await? == Stop::Start {
            self.state().first = self.session.step();
        }
        resumption.apply(self).await?;
        if self.session.guide()?.lesson.stops.is_empty() { Ok(()) } else { self.session.go_to_stop(0) }
    }

    /// Reports how an act went, and shows the session as it left it.
    pub(super) fn conclude(&mut self, done: Result<()>) {
        self.session.control().resume();
        self.state().revision += 1;
        self.publish();
        if let Some(error) = done.err().filter(|error| !error.is_interruption()) {
            self.tell(error.to_string(), true);
        }
    }

    pub(super) fn publish(&mut self) {
        let mut view = Box::new(View::of(self));
        // An interruption that came just too late for the work has spoiled the view instead.
        if self.session.control().is_interrupted() {
            self.session.control().resume();
            *view = View::of(self);
        }
        self.shared.send(News::View(view));
        self.session.take_warnings().into_iter().for_each(|warning| self.tell(warning, true));
    }

    /// Puts a message in the status bar.
    pub fn tell(&self, text: String, is_error: bool) {
        self.shared.send(News::Notice(Notice { text, is_error }));
    }

    /// A bare machine is left alone, since what its operator does next belongs to the run and not to a branch.
    pub(super) async fn look_ahead(&mut self) {
        let (before, goal) = (Extent::of(self.session), (self.session.step() / LOOK_AHEAD + 2) * LOOK_AHEAD);
        if self.session.timeline().setup().mode == Mode::Hosted {
            match self.session.record_ahead_async(goal).await {
                Err(error) if error.is_interruption() => {}
                Err(error) => self.tell(error.to_string(), true),
                Ok(()) => {}
            }
        }
        if Extent::of(self.session) != before {
            self.session.control().resume();
            self.publish();
        }
    }

    /// Runs a line of the debugger's commands.
    pub async fn execute(&mut self, line: &str) -> Response {
        let mut interpreter = std::mem::take(&mut self.state().interpreter);
        let response = interpreter.execute_async(self.session, line).await;
        self.state().interpreter = interpreter;
        response
    }

    /// Makes one piece of a longer movement. A failure ends that movement, as an end of history does.
    pub async fn drive(&mut self, direction: Direction, motion: Motion) -> Result<Stop> {
        let stop = self.session.go_async(direction, motion).await;
        self.state().run_stop = stop.as_ref().map_or(Stop::Start, Stop::clone);
        stop
    }

    /// Goes to the start of the step of the current level that is in progress at `step`.
    pub fn go_within(&mut self, step: Step) -> Result<()> {
        let (level, end) = (self.session.level(), self.session.timeline().end());
        let start = if step < end { self.session.moment().step_start(level, step + 1)? } else { Some(end) };
        match start {
            Some(start) => self.session.goto(start).map(drop),
            None => self.session.goto_start().map(drop),
        }
    }
}
