//! The prompt on a terminal, with line editing, history and completion.

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::{FileHistory, History};
use rustyline::validate::Validator;
use rustyline::{Behavior, CompletionType, Config, Context, Editor, Helper};

use retrace_debugger::Interpreter;

use super::{Debugger, Flow, PROMPT};
use crate::outcome::{Failure, Outcome};
use crate::{recovery, screen};

/// In the user's home folder.
const HISTORY_FILE: &str = ".retrace_history";
const HISTORY_LINES: usize = 1000;

/// Takes commands until `quit` or Ctrl-D.
pub(super) fn read_commands(debugger: &mut Debugger) -> Outcome {
    let debugger = RefCell::new(debugger);
    let mut prompt = Prompt::new();
    let mut repeatable = String::new();
    let mut has_warned = false;
    loop {
        let command = match prompt.read(&debugger) {
            Ok(line) if line.trim().is_empty() && repeatable.is_empty() => debugger.borrow().default_command.to_owned(),
            Ok(line) if line.trim().is_empty() => repeatable.clone(),
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => "quit".to_owned(),
            Err(error) => return Err(Failure::Usage(format!("cannot read the terminal: {error}"))),
        };
        // Several lines arrive together when they are pasted.
        for line in command.lines().filter(|line| !line.trim().is_empty()) {
            let flow = debugger.borrow_mut().execute(line)?;
            match debugger.borrow().unsaved_changes() {
                _ if flow != Flow::Quit => has_warned = false,
                Some(changes) if !std::mem::replace(&mut has_warned, true) => screen::warning(&format!(
                    "there are new {changes}: `save FILE` keeps them, and a second `quit` or Ctrl-D drops them"
                )),
                _ => return Ok(()),
            }
            repeatable = repetition(line);
        }
    }
}

/// What an empty line does after this one. A repeated `list` goes on, and does not show the same place again.
fn repetition(line: &str) -> String {
    match line.split_whitespace().next() {
        _ if !Interpreter::repeats(line) => String::new(),
        Some(name) if "list".starts_with(name) => name.to_owned(),
        _ => line.to_owned(),
    }
}

/// What lasts from one prompt to the next. The editor does not, since it keeps Ctrl-C to itself while it exists.
struct Prompt {
    config: Config,
    history: FileHistory,
    /// History is a convenience: the debugger works as well where this cannot be read or written.
    file: Option<PathBuf>,
}

impl Prompt {
    fn new() -> Self {
        // The prompt stays on the terminal when standard output is being kept in a file.
        let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List).behavior(behavior);
        let (mut history, file) = (FileHistory::new(), std::env::home_dir().map(|home| home.join(HISTORY_FILE)));
        let _ = history.set_max_len(HISTORY_LINES);
        let _ = file.as_ref().map(|file| history.load(file));
        Self { config: config.build(), history, file }
    }

    fn read(&mut self, debugger: &RefCell<&mut Debugger>) -> rustyline::Result<String> {
        let mut editor = Editor::with_history(self.config.clone(), std::mem::take(&mut self.history))?;
        editor.set_helper(Some(Completions(debugger)));
        let line = editor.readline(PROMPT);
        self.history = std::mem::take(editor.history_mut());
        let _ = self.file.as_ref().map(|file| self.history.append(file));
        line
    }
}

struct Completions<'a, 'b>(&'a RefCell<&'b mut Debugger>);

impl Completer for Completions<'_, '_> {
    type Candidate = String;

    fn complete(&self, line: &str, position: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let Debugger { session, interpreter, .. } = &mut **self.0.borrow_mut();
        let session = &mut *recovery::lock(session);
        session.control().resume();
        let (start, mut words) = interpreter.complete(session, &line[..position]);
        words.retain(|word| !word.contains(char::is_control));
        Ok((start, words))
    }
}

impl Hinter for Completions<'_, '_> {
    type Hint = String;
}

impl Highlighter for Completions<'_, '_> {}
impl Validator for Completions<'_, '_> {}
impl Helper for Completions<'_, '_> {}
