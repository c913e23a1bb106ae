//! The debugger's commands, for the terminal, the window's command line and GDB's `monitor`.

mod branches;
mod costs;
mod explain;
mod info;
mod lesson;
mod listing;
mod movement;
mod passes;
mod points;
mod queries;
mod report;
mod screen;
mod spaces;
mod stack;
mod table;
mod values;

use std::sync::{Arc, Mutex, PoisonError};

use retrace_core::STANDARD_ERROR;
use retrace_toolchain::text::from_latin1;
use serde_json::{Map, Value};

use crate::error::refused;
use crate::lesson::Lesson;
use crate::query::Why;
use crate::spaces::Space;
use crate::{Level, Result, Session, SourceId};

use table::Run;
pub(crate) use values::quoted;

/// Characters of the guest's output that one response can carry. Of more, it has the last.
const MOST_OUTPUT: usize = 16 << 20;

/// What a command says, for a person and for a program.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// Whole lines. They may hold the guest's text, control characters included.
    pub text: String,
    /// The same, as the fields of one JSON object.
    pub json: Map<String, Value>,
    /// Whether the command failed. The text is then the reason.
    pub failed: bool,
    /// Whether the user asked to leave.
    pub quit: bool,
}

impl Response {
    pub(crate) fn line(mut self, line: impl AsRef<str>) -> Self {
        self.say(line);
        self
    }

    pub(crate) fn say(&mut self, line: impl AsRef<str>) {
        self.text.push_str(line.as_ref());
        self.text.push('\n');
    }

    pub(crate) fn field(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.json.insert(name.to_owned(), value.into());
        self
    }
}

/// What a command has to work with.
pub(crate) struct Context<'a> {
    pub session: &'a mut Session,
    pub interpreter: &'a mut Interpreter,
    /// The rest of the line, trimmed.
    pub argument: &'a str,
    /// The letters after a `/` on the command's name.
    pub format: &'a str,
}

/// An expression that is shown at every stop.
#[derive(Clone, Debug)]
struct Display {
    id: u32,
    text: String,
    format: String,
    level: Level,
    space: Space,
}

/// Runs commands on a session, and remembers what one leaves for the next.
#[derive(Default)]
pub struct Interpreter {
    displays: Vec<Display>,
    last_display: u32,
    /// Where a bare `list` goes on.
    listed: Option<(SourceId, u32)>,
    /// Standard output and standard error, if they travel in the responses.
    captured: Option<Arc<Mutex<[Vec<u8>; 2]>>>,
    /// Takes text that need not wait for the response.
    stream: Option<TextSink>,
    /// The last answer to `why`, and the timeline's epoch at the time.
    why: Option<(u64, Why)>,
    /// The unsaved lesson of which `quit` has warned.
    warned_of: Option<Arc<Lesson>>,
    is_remote: bool,
}

type TextSink = Box<dyn FnMut(&str) + Send>;

impl Interpreter {
    /// An interpreter for the user of this computer.
    pub fn new() -> Self {
        Self::default()
    }

    /// An interpreter for a user who may be elsewhere, and so may not read or write this computer's files.
    pub fn remote() -> Self {
        Self { is_remote: true, ..Self::default() }
    }

    /// Makes the guest's output travel in the JSON of each response, as `output` and `stderr`.
    pub fn capture_output(&mut self, session: &mut Session) {
        let captured = Arc::clone(self.captured.insert(Arc::default()));
        let debug = session.moment().debug_info().clone();
        session.set_output_sink(move |printed| {
            if !debug.is_attached(printed.unit) {
                let index = usize::from(printed.unit == STANDARD_ERROR);
                let text = &mut captured.lock().unwrap_or_else(PoisonError::into_inner)[index];
                text.extend_from_slice(printed.text);
                if text.len() > 2 * MOST_OUTPUT {
                    text.drain(..text.len() - MOST_OUTPUT);
                }
            }
        });
    }

    /// Has a long list given to `sink` line by line as it is found, and left out of the response.
    pub fn stream_text(&mut self, sink: impl FnMut(&str) + Send + 'static) {
        self.stream = Some(Box::new(sink));
    }

    /// [`execute`](Self::execute), in slices.
    pub async fn execute_async(&mut self, session: &mut Session, line: &str) -> Response {
        let mut response = self.dispatch(session, line.trim()).await.unwrap_or_else(|error| {
            Response { failed: true, ..Response::default() }.line(error.to_string()).field("error", error.to_string())
        });
        let warnings = session.take_warnings();
        if !warnings.is_empty() {
            response
                .text
                .insert_str(0, &warnings.iter().map(|warning| format!("warning: {warning}\n")).collect::<String>());
            response = response.field("warnings", warnings);
        }
        let captured =
            self.captured.iter().map(|it| std::mem::take(&mut *it.lock().unwrap_or_else(PoisonError::into_inner)));
        for (name, text) in
            ["output", "stderr"].into_iter().zip(captured.flatten()).filter(|(_, text)| !text.is_empty())
        {
            response = response.field(name, from_latin1(&text));
        }
        response
    }

    pub(crate) async fn dispatch(&mut self, session: &mut Session, line: &str) -> Result<Response> {
        if line.is_empty() || line.starts_with('#') {
            return Ok(Response::default());
        }
        let (name, format, argument) = split(line);
        let command = table::find(name)?;
        let (argument, job) = match session.moment.has_spaces() && command.takes_job() {
            true => spaces::without_job(argument),
            false => (argument.to_owned(), None),
        };
        let space = match job {
            Some(job) => Some(session.moment.space_called(job)?),
            None if command.takes_names() => session.moment.home_of(&argument)?,
            None => None,
        };
        let before = (session.moment.spaces.view.clone(), session.frame, session.step());
        if let Some(space) = &space {
            session.moment.warn_of_unknown_job(space);
            session.view(space.clone())?;
        }
        let context = Context { session, interpreter: self, argument: &argument, format };
        let response = match command.run {
            Run::Quick(run) => run(context),
            Run::Long(run) => run(context).await,
        };
        // A movement has chosen what is in view.
        if space.is_some() && (session.step() == before.2 || session.is_space_pinned) {
            session.view(before.0)?;
            session.frame = if session.step() == before.2 { before.1 } else { 0 };
        }
        response
    }

    /// Whether an empty line after this one should run it again, as it does for a movement in GDB.
    pub fn repeats(line: &str) -> bool {
        table::find(split(line.trim()).0).is_ok_and(|command| command.repeats)
    }

    /// The words that could finish the last word of a line, and where that word starts.
    pub fn complete(&self, session: &mut Session, line: &str) -> (usize, Vec<String>) {
        let start = line.rfind([' ', '*']).map_or(0, |at| at + 1);
        let mut words = match table::find(split(line.trim_start()).0) {
            _ if line[..start].trim().is_empty() => table::names(),
            Ok(command) => command.completion.words(session),
            Err(_) => Vec::new(),
        };
        words.retain(|word| word.starts_with(&line[start..]));
        words.sort();
        words.dedup();
        (start, words)
    }
}

impl Context<'_> {
    /// The file that a command was given, if this user may touch files.
    pub fn path<'p>(&self, name: &'p str) -> Result<&'p std::path::Path> {
        match name.trim().trim_matches('"') {
            _ if self.interpreter.is_remote => Err(refused("files cannot be read or written over a connection")),
            "" => Err(refused("give the name of a file")),
            name => Ok(name.as_ref()),
        }
    }

    /// The argument as a number, if there is one.
    pub fn number<T: std::str::FromStr>(&self, what: &str) -> Result<Option<T>> {
        let digits = self.argument.replace([',', '_'], "");
        let wrong = |_| refused(format!("`{}` is not {what}", self.argument));
        (!digits.is_empty()).then(|| digits.parse().map_err(wrong)).transpose()
    }
}

/// A line's command, format letters and argument.
fn split(line: &str) -> (&str, &str, &str) {
    let end = line.find(|character: char| character.is_whitespace() || character == '*').unwrap_or(line.len());
    let (name, format) = line[..end].split_once('/').unwrap_or((&line[..end], ""));
    (name, format, line[end..].trim())
}
