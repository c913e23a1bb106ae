//! The beginning and the end of a session: `initialize`, `launch`, `restart` and `disconnect`.

use std::path::{Path, PathBuf};

use retrace_debugger::host::{Console, QueuedKeyboard, Typist};
use retrace_debugger::job::{Priority, Queue, Worker};
use retrace_debugger::launch::{Launch, SessionError};
use retrace_debugger::model::{Diagnostic, Limits, LoadError, STANDARD_ERROR, text};
use retrace_debugger::{Level, Result, Session};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::client::{Client, Dialect};
use crate::context::{Context, NoArguments, State, refused};
use crate::movement::{self, Entry};
use crate::progress::Kind;
use crate::sources::{Sources, local_path};
use crate::{Server, breakpoints};

/// Errors in a program that the response to `launch` repeats. Each one is also an event.
const ERRORS_REPEATED: usize = 5;

/// What a launch configuration opens.
#[derive(Debug)]
#[non_exhaustive]
pub struct Target {
    /// The program or the recording, and its options.
    pub launch: Launch,
    /// Where its recording stops growing.
    pub limits: Limits,
    /// Debugger commands to run before the program starts.
    pub commands: Vec<String>,
    /// The other attributes that a configuration may have, so that the user can be warned of a misspelt one.
    pub attributes: Vec<String>,
}

impl Target {
    /// A target with the usual limits, and no commands.
    pub fn new(launch: Launch) -> Self {
        Self { launch, limits: Limits::default(), commands: Vec::new(), attributes: Vec::new() }
    }
}

/// What the server needs of the program that runs it.
pub trait Host {
    /// Reads the attributes of a launch configuration that are not the server's own, and enters the folder `cwd`.
    fn target(&mut self, configuration: &Map<String, Value>) -> std::result::Result<Target, String>;

    /// Saves a session that the user has left with unsaved changes. Returns the command that reopens it.
    fn save(&mut self, session: &mut Session) -> Result<String>;

    /// Is given the session of a client that went away without leaving it.
    fn rescue(&mut self, session: &mut Session);
}

/// The attributes of a launch configuration that the server reads itself.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Options {
    no_debug: bool,
    stop_on_entry: bool,
    level: Option<String>,
    input: Option<Value>,
    input_file: Option<PathBuf>,
}

impl Options {
    /// All the program's input, if the configuration gives it.
    fn input(&self) -> Result<Option<String>> {
        let wrong = || refused("`input` must be a text or a list of lines");
        match (&self.input, &self.input_file) {
            (None, None) => Ok(None),
            (Some(_), Some(_)) => Err(refused("give `input` or `inputFile`, not both")),
            (None, Some(path)) => text::read(path).map(Some).map_err(|error| refused(error.to_string())),
            (Some(Value::String(text)), None) => Ok(Some(text.clone())),
            (Some(Value::Array(lines)), None) => {
                lines.iter().map(|line| line.as_str().map(|line| Some(format!("{line}\n"))).ok_or_else(wrong)).collect()
            }
            _ => Err(wrong()),
        }
    }

    fn level(&self) -> Result<Option<Level>> {
        let wrong = || refused("`level` must be language, processor or machine");
        self.level.as_deref().map(|name| Level::named(name).ok_or_else(wrong)).transpose()
    }
}

#[derive(Deserialize)]
pub struct Restart {
    arguments: Option<Map<String, Value>>,
}

fn capabilities() -> Value {
    let mut capabilities = json!({
        "exceptionBreakpointFilters": [{
            "filter": breakpoints::ERROR_FILTER,
            "label": "Every error",
            "description": "Stop at each error, even one that the program handles, as `catch error` does",
            "default": false,
            "supportsCondition": true,
            "conditionDescription": "An expression that must hold, such as COUNT > 3",
        }],
        "completionTriggerCharacters": [" ", "$"],
    });
    let supported = "BreakpointLocationsRequest CancelRequest ClipboardContext CompletionsRequest \
        ConditionalBreakpoints ConfigurationDoneRequest DataBreakpoints DelayedStackTraceLoading DisassembleRequest \
        EvaluateForHovers ExceptionFilterOptions ExceptionInfoRequest FunctionBreakpoints GotoTargetsRequest \
        HitConditionalBreakpoints InstructionBreakpoints LoadedSourcesRequest LogPoints ReadMemoryRequest RestartFrame \
        RestartRequest SetExpression SetVariable StepBack SteppingGranularity TerminateRequest";
    supported.split(' ').for_each(|name| capabilities[format!("supports{name}")] = true.into());
    capabilities
}

impl Server {
    pub(crate) fn initialize(&mut self, context: &Context, dialect: Dialect) -> Result<Value> {
        context.state().dialect = dialect;
        context.respond(Ok(capabilities()));
        self.client.event("initialized", json!({}));
        Ok(Value::Null)
    }

    pub(crate) fn launch(&mut self, context: &Context, configuration: Map<String, Value>) -> Result<Value> {
        if self.worker.is_some() {
            return Err(refused("a program is open already: `restart` opens it again"));
        }
        self.open(context, configuration)
    }

    /// Loads the program afresh, since the user may have edited it. If that fails, the old session goes on.
    pub(crate) fn restart(&mut self, context: &Context, Restart { arguments }: Restart) -> Result<Value> {
        self.open(context, arguments.filter(|it| !it.is_empty()).unwrap_or_else(|| self.configuration.clone()))
    }

    fn open(&mut self, context: &Context, mut configuration: Map<String, Value>) -> Result<Value> {
        let wrong = |error| refused(format!("the launch configuration is wrong: {error}"));
        let options = Options::deserialize(&configuration).map_err(wrong)?;
        for name in ["program", "cwd"] {
            if let Some(Value::String(path)) = configuration.get_mut(name) {
                *path = local_path(path).display().to_string();
            }
        }
        let Target { launch, limits, commands, attributes } = self.host.target(&configuration).map_err(refused)?;
        misspellings(&configuration, &attributes).for_each(|warning| self.client.warn(&warning));
        let level = options.level()?;
        let (mut session, typist) = self.load(&launch, options.input()?)?;
        session.set_limits(limits);
        level.into_iter().for_each(|level| session.set_level(level));
        show_output(&mut session, self.client.clone());

        self.leave();
        let mut state = context.state();
        let (dialect, breakpoints) = (state.dialect.clone(), std::mem::take(&mut state.breakpoints).for_new_session());
        let sources = Sources::new(launch.file.as_deref(), std::mem::take(&mut state.sources));
        *state = State { dialect, breakpoints, sources, typist, no_debug: options.no_debug, ..State::default() };
        drop(state);
        self.queue = Queue::default();
        self.worker = Some(Worker::new(session, self.queue.clone()));
        self.configuration = configuration;
        context.respond(Ok(Value::Null));

        // The program's text is there, to check breakpoints against, only once its processor has read it.
        self.push((Kind::Start, Priority::Action), "launch".into(), self.unasked(), async |context, session| {
            let stop = session.goto_start_async().await;
            session.control().resume();
            breakpoints::update(context, session).await?;
            stop.map(|_| Value::Null)
        });
        self.entry = Some(Entry { stops: options.stop_on_entry && !options.no_debug, commands });
        self.begin_if_ready();
        Ok(Value::Null)
    }

    fn load(&self, launch: &Launch, input: Option<String>) -> Result<(Session, Option<Typist>)> {
        let ((keyboard, typist), client) = (QueuedKeyboard::new(), self.client.clone());
        input.iter().filter(|text| !text.is_empty()).for_each(|text| typist.type_text(text));
        let console = Console::silent(keyboard).interactive(input.is_none()).on_warning(move |it| client.warn(it));
        match launch.session(console) {
            Ok(session) => Ok((session, input.is_none().then_some(typist))),
            Err(SessionError::Load(LoadError::Source(errors))) => Err(refused(self.report_errors(&errors.0))),
            Err(error) => Err(refused(error.to_string())),
        }
    }

    /// Sends each error with its position, and returns a summary.
    fn report_errors(&self, errors: &[Diagnostic]) -> String {
        let dialect = self.state.get().dialect.clone();
        for error in errors {
            let fields = json!({
                "source": Sources::of_file(&dialect, Path::new(&error.file)),
                "line": dialect.client_line(error.line.max(1)),
                "column": dialect.client_column(&error.text, error.column),
                "data": {"error": error.message},
            });
            self.client.say_at("stderr", &error.to_string(), fields);
        }
        let first_line = |error: &Diagnostic| error.to_string().lines().next().unwrap_or_default().to_owned();
        let mut lines: Vec<_> = errors.iter().take(ERRORS_REPEATED).map(first_line).collect();
        lines.extend((errors.len() > lines.len()).then(|| format!("and {} more", errors.len() - ERRORS_REPEATED)));
        lines.join("\n")
    }

    pub(crate) fn configuration_done(&mut self, context: &Context, _: NoArguments) -> Result<Value> {
        context.respond(Ok(Value::Null));
        self.is_configured = true;
        self.begin_if_ready();
        Ok(Value::Null)
    }

    /// Starts the run once both `launch` and `configurationDone` have come, in either order.
    fn begin_if_ready(&mut self) {
        let Some(entry) = self.entry.take_if(|_| self.is_configured) else { return };
        self.push((Kind::Movement, Priority::Action), "continue".into(), self.unasked(), async |context, session| {
            movement::begin(context, session, entry).await
        });
    }

    /// A context for work that answers no request.
    fn unasked(&self) -> Context {
        let context = self.context(0, "");
        context.is_answered.set(true);
        context
    }

    pub(crate) fn terminate(&mut self, context: &Context, _: NoArguments) -> Result<Value> {
        self.leave();
        context.respond(Ok(Value::Null));
        self.client.event("terminated", json!({}));
        Ok(Value::Null)
    }

    pub(crate) fn disconnect(&mut self, _: &Context, _: NoArguments) -> Result<Value> {
        self.leave();
        self.is_disconnected = true;
        Ok(Value::Null)
    }

    /// Gives up every job, and returns the worker if there was one.
    fn close(&mut self) -> Option<Worker> {
        self.queue.close();
        self.jobs.report(&self.queue, &self.client, &self.state);
        self.entry = None;
        let mut worker = self.worker.take()?;
        // This drops the jobs that had begun, whose requests are thereby answered.
        worker.run(1);
        Some(worker)
    }

    /// Ends the session as the user asked. An editor cannot be made to ask first, so what the user has made is saved.
    fn leave(&mut self) {
        let Some(mut worker) = self.close() else { return };
        let session = worker.session();
        let Some(changes) = session.unsaved_changes().or(session.has_unsaved_lesson().then_some("lesson")) else {
            return;
        };
        let message = match self.host.save(session) {
            Ok(command) => format!("The session was kept, with its new {changes}. Reopen it with: {command}"),
            Err(error) => format!("The session's new {changes} could not be kept: {error}"),
        };
        self.client.say("important", &message);
    }

    /// Ends a session whose client has gone.
    pub(crate) fn abandon(&mut self) {
        if let Some(mut worker) = self.close() {
            self.host.rescue(worker.session());
        }
    }
}

/// Editors add attributes of their own, so only one that is a slip of the finger away from ours brings a warning.
fn misspellings(configuration: &Map<String, Value>, of_host: &[String]) -> impl Iterator<Item = String> {
    let plain = |name: &str| name.replace('-', "").to_lowercase();
    let known =
        move || of_host.iter().map(String::as_str).chain(["program", "stopOnEntry", "level", "input", "inputFile"]);
    let slips = move |given: &str, name: &str| strsim::damerau_levenshtein(&plain(given), &plain(name));
    configuration.keys().filter(|given| (5..40).contains(&given.len())).filter_map(move |given| {
        let nearest = known().min_by_key(|name| slips(given, name)).filter(|name| slips(given, name) == 1)?;
        Some(format!("the launch configuration's `{given}` is ignored; did you mean `{nearest}`?"))
    })
}

fn show_output(session: &mut Session, client: Client) {
    let (debug, logger) = (session.moment().debug_info().clone(), client.clone());
    session.set_log_sink(move |_, message| logger.say("console", message));
    session.set_output_sink(move |printed| {
        if !debug.is_attached(printed.unit) {
            let category = if printed.unit == STANDARD_ERROR { "stderr" } else { "stdout" };
            client.print(category, &text::from_latin1(printed.text));
        }
    });
}
