//! The loop that takes requests, and gives each to its handler.

use std::cell::Cell;
use std::io::{BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::time::Duration;

use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::job::{Priority, Queue, Ticket, Worker};
use retrace_debugger::{Motion, Result, Session};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::client::{Client, drop_nulls};
use crate::context::{Context, SharedState, THREAD, refused};
use crate::launch::Host;
use crate::progress::{Jobs, Kind};
use crate::wire::Messages;
use crate::{breakpoints, console, frames, memory, movement, sources, stops, variables};

/// Instructions between two looks at the client's requests. They take a few milliseconds.
const SLICE: u64 = 1 << 20;
/// Messages that are read ahead, and jobs that may wait. A client that sends more is held up until some are done.
const BACKLOG: usize = 16;
const MOST_JOBS: usize = 1024;
/// How long a [`Closer`] waits. The server may be stuck writing to a full pipe.
const PATIENCE: Duration = Duration::from_secs(20);

enum Incoming {
    Message(std::result::Result<Value, String>),
    /// The client has gone. The sender is dropped once the session has been kept.
    Closed(Option<SyncSender<()>>),
}

/// Ends a [`Server`] from another thread, as if its client had gone.
pub struct Closer(SyncSender<Incoming>);

impl Closer {
    /// Returns when the session has been kept.
    pub fn close(self) {
        let (done, wait) = mpsc::sync_channel(0);
        std::thread::spawn(move || self.0.send(Incoming::Closed(Some(done))).is_ok());
        let _ = wait.recv_timeout(PATIENCE);
    }
}

/// A debug adapter for one client.
pub struct Server {
    inbox: Receiver<Incoming>,
    sender: SyncSender<Incoming>,
    pub(crate) host: Box<dyn Host>,
    pub(crate) client: Client,
    pub(crate) state: SharedState,
    pub(crate) queue: Queue,
    /// There is one from `launch` on.
    pub(crate) worker: Option<Worker>,
    pub(crate) jobs: Jobs,
    /// The arguments of the last `launch`, for `restart`.
    pub(crate) configuration: Map<String, Value>,
    /// The client has sent `configurationDone`.
    pub(crate) is_configured: bool,
    /// What is to be done once it has.
    pub(crate) entry: Option<movement::Entry>,
    pub(crate) is_disconnected: bool,
}

impl Server {
    /// A server that has begun to read `input`, on a thread of its own.
    pub fn new(
        input: impl Read + Send + 'static,
        output: impl Write + Send + 'static,
        host: impl Host + 'static,
    ) -> Self {
        let (sender, inbox) = mpsc::sync_channel(BACKLOG);
        let reader = sender.clone();
        std::thread::spawn(move || {
            let messages = Messages::new(BufReader::new(input)).map(Incoming::Message);
            messages.chain([Incoming::Closed(None)]).all(|incoming| reader.send(incoming).is_ok())
        });
        Self {
            inbox,
            sender,
            host: Box::new(host),
            client: Client::new(output),
            state: SharedState::default(),
            queue: Queue::default(),
            worker: None,
            jobs: Jobs::default(),
            configuration: Map::new(),
            is_configured: false,
            entry: None,
            is_disconnected: false,
        }
    }

    /// A way to end it when a signal comes.
    pub fn closer(&self) -> Closer {
        Closer(self.sender.clone())
    }

    /// Serves until the client disconnects, or one of the streams is closed.
    pub fn serve(mut self) {
        let mut closer = None;
        while !self.is_disconnected && !self.client.is_closed() {
            let incoming = match self.queue.is_empty() {
                true => self.inbox.recv().map_err(|_| TryRecvError::Disconnected),
                false if self.jobs.len() < MOST_JOBS => self.inbox.try_recv(),
                false => Err(TryRecvError::Empty),
            };
            match incoming {
                Ok(Incoming::Message(message)) => self.take(message),
                Ok(Incoming::Closed(done)) => {
                    closer = done;
                    break;
                }
                Err(_) => {}
            }
            self.work();
        }
        self.abandon();
        drop(closer);
    }

    /// Runs one slice, and then every job that is done within its own, so that quick requests are answered in order.
    fn work(&mut self) {
        let Some(worker) = &mut self.worker else { return };
        loop {
            let waiting = self.jobs.len();
            worker.run(SLICE);
            self.client.flush();
            self.jobs.report(&self.queue, &self.client, &self.state);
            if self.jobs.len() == waiting || self.queue.is_empty() {
                break;
            }
        }
    }

    pub(crate) fn context(&self, seq: i64, command: &str) -> Context {
        let (client, state) = (self.client.clone(), self.state.clone());
        Context { client, state, seq, command: command.to_owned(), is_answered: Cell::new(false) }
    }

    fn take(&mut self, message: std::result::Result<Value, String>) {
        let mut message = match message {
            Ok(message) => message,
            Err(cause) => return self.client.respond(0, "", Err(cause)),
        };
        drop_nulls(&mut message);
        let context = self.context(message["seq"].as_i64().unwrap_or(0), message["command"].as_str().unwrap_or(""));
        if message["type"] != "request" || context.command.is_empty() {
            return context.respond(Err(refused("the message is not a request with a command")));
        }
        match message["arguments"].take() {
            Value::Object(arguments) => self.dispatch(context, arguments.into()),
            // Lua writes an empty table as a list.
            arguments if arguments.is_null() || arguments == json!([]) => self.dispatch(context, json!({})),
            _ => context.respond(Err(refused("the arguments are not an object"))),
        }
    }

    fn dispatch(&mut self, context: Context, arguments: Value) {
        let command = context.command.clone();
        let request = (context, arguments);
        match command.as_str() {
            "initialize" => self.now(request, Self::initialize),
            "launch" => self.now(request, Self::launch),
            "restart" => self.now(request, Self::restart),
            "configurationDone" => self.now(request, Self::configuration_done),
            "terminate" => self.now(request, Self::terminate),
            "disconnect" => self.now(request, Self::disconnect),
            "attach" => {
                request.0.respond(Err(refused("there is nothing to attach to: `launch` a program or a recording")))
            }
            "threads" => request.0.respond(Ok(json!({"threads": [{"id": THREAD, "name": "main"}]}))),
            "pause" => {
                request.0.respond(Ok(Value::Null));
                self.interrupt(self.jobs.running());
            }
            "cancel" => self.now(request, |server, _, cancel| {
                let ticket = server.jobs.cancel(&cancel);
                server.interrupt(Vec::from_iter(ticket));
                Ok(Value::Null)
            }),

            "setBreakpoints" => self.set_points(request, breakpoints::in_source),
            "setFunctionBreakpoints" => self.set_points(request, breakpoints::on_functions),
            "setInstructionBreakpoints" => self.set_points(request, breakpoints::on_instructions),
            "setDataBreakpoints" => self.set_points(request, breakpoints::on_data),
            "setExceptionBreakpoints" => self.set_points(request, breakpoints::on_errors),
            "breakpointLocations" => self.queue(Kind::Question, request, breakpoints::locations),
            "dataBreakpointInfo" => self.queue(Kind::Question, request, breakpoints::data_info),

            "continue" => self.go(request, Forward, Motion::Continue),
            "next" => self.go(request, Forward, Motion::Next),
            "stepIn" => self.go(request, Forward, Motion::Step),
            "stepOut" => self.go(request, Forward, Motion::Finish),
            "reverseContinue" => self.go(request, Backward, Motion::Continue),
            "stepBack" => self.go(request, Backward, Motion::Next),
            "restartFrame" => self.go(request, Backward, Motion::Finish),
            "gotoTargets" => self.queue(Kind::Question, request, movement::goto_targets),
            "goto" => self.queue(Kind::Movement, request, movement::goto),

            // The session would answer for the step where the run began. The protocol prescribes this message.
            "stackTrace" | "scopes" if self.state.get().is_continuing => request.0.respond(Err(refused("notStopped"))),
            "stackTrace" => self.queue(Kind::Question, request, frames::stack_trace),
            "exceptionInfo" => self.queue(Kind::Question, request, stops::exception_info),
            "scopes" => self.queue(Kind::Question, request, variables::scopes),
            "variables" => self.queue(Kind::Question, request, variables::list),
            "setVariable" | "setExpression" => self.queue(Kind::Change, request, variables::set),
            "evaluate" if request.1["context"] == "repl" => self.queue(Kind::Command, request, console::enter),
            "evaluate" => self.queue(Kind::Question, request, variables::evaluate),
            "completions" => self.queue(Kind::Question, request, console::complete),
            "retrace/command" => self.queue(Kind::Command, request, console::command),
            "source" => self.queue(Kind::Question, request, sources::content),
            "loadedSources" => self.queue(Kind::Question, request, sources::loaded),
            "readMemory" => self.queue(Kind::Question, request, memory::read),
            "disassemble" => self.queue(Kind::Question, request, memory::disassemble),
            _ => request.0.respond(Err(refused(format!("Retrace has no request `{command}`")))),
        }
    }

    /// Answers a request at once.
    fn now<A: DeserializeOwned>(
        &mut self,
        (context, arguments): (Context, Value),
        handler: impl FnOnce(&mut Self, &Context, A) -> Result<Value>,
    ) {
        context.respond(parse(&context, arguments).and_then(|arguments| handler(self, &context, arguments)));
    }

    /// Makes a job of a request that needs the session.
    fn queue<A: DeserializeOwned + Send + 'static>(
        &mut self,
        kind: Kind,
        (context, arguments): (Context, Value),
        handler: impl AsyncFnOnce(&Context, &mut Session, A) -> Result<Value> + Send + 'static,
    ) {
        let title = arguments["expression"].as_str().or(arguments["command"].as_str()).unwrap_or(&context.command);
        let title = title.chars().take(60).collect();
        let priority = if kind == Kind::Question { Priority::Question } else { Priority::Action };
        match parse(&context, arguments) {
            Ok(arguments) => self.push((kind, priority), title, context, async move |context, session| {
                handler(context, session, arguments).await
            }),
            Err(error) => context.respond(Err(error)),
        }
    }

    pub(crate) fn push(
        &mut self,
        (kind, priority): (Kind, Priority),
        title: String,
        context: Context,
        work: impl AsyncFnOnce(&Context, &mut Session) -> Result<Value> + Send + 'static,
    ) {
        if self.worker.is_none() {
            return context.respond(Err(refused("no program is open: `launch` one first")));
        }
        let seq = context.seq;
        let ticket = self.queue.push(priority, "", async move |session| {
            let outcome = work(&context, session).await;
            session.take_warnings().iter().for_each(|warning| context.client.warn(warning));
            context.respond(outcome);
        });
        self.jobs.add(ticket, kind, seq, title);
    }

    fn go(&mut self, request: (Context, Value), direction: retrace_debugger::Direction, motion: Motion) {
        self.queue(Kind::Movement, request, async move |context, session, arguments| {
            movement::go(context, session, direction, motion, arguments).await
        });
    }

    /// Replaces a group of breakpoints. That does not wait for a movement, and is allowed before `launch`.
    fn set_points<A: DeserializeOwned>(
        &mut self,
        (context, arguments): (Context, Value),
        read: fn(&Context, A) -> breakpoints::Group,
    ) {
        let group = match parse(&context, arguments) {
            Ok(arguments) => read(&context, arguments),
            Err(error) => return context.respond(Err(error)),
        };
        if self.worker.is_none() {
            return context.respond(Ok(breakpoints::set_before_launch(&context, group)));
        }
        let (mover, queue) = (self.jobs.moving().next(), self.queue.clone());
        let priority = if mover.is_some() { Priority::Question } else { Priority::Action };
        self.push((Kind::Change, priority), context.command.clone(), context, async move |context, session| {
            let body = breakpoints::set(context, session, group).await;
            // A movement keeps the breakpoints with which it began, so it is made to begin again from where it has come.
            let mut state = context.state();
            if let Some(mover) = mover.filter(|&mover| state.is_continuing && queue.progress(Some(mover)).is_some()) {
                state.must_resume = true;
                queue.interrupt(mover);
            }
            body
        });
    }

    fn interrupt(&mut self, tickets: Vec<Ticket>) {
        if self.jobs.moving().next().is_some_and(|mover| tickets.contains(&mover)) {
            let mut state = self.state.get();
            (state.is_continuing, state.must_resume) = (false, false);
        }
        tickets.into_iter().for_each(|ticket| self.queue.interrupt(ticket));
    }
}

fn parse<A: DeserializeOwned>(context: &Context, arguments: Value) -> Result<A> {
    let wrong = |error| refused(format!("the arguments of `{}` are wrong: {error}", context.command));
    serde_json::from_value(arguments).map_err(wrong)
}
