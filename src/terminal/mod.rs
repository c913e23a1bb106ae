//! The terminal debugger: one stream of lines in and one of text out, which the user and the program share.

mod attend;
mod editor;
mod keyboard;
mod raw_mode;
mod redraw;

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use retrace_debugger::host::{Console, Keyboard, StreamKeyboard, Typed, print_standard};
use retrace_debugger::launch::Launch;
use retrace_debugger::lesson::Lesson;
use retrace_debugger::{Interpreter, Session};
use retrace_snapshot::{Limits, Printed};

use crate::guest_screen::GuestScreen;
use crate::interrupt::{self, Catch};
use crate::outcome::{Failure, Outcome};
use crate::{recording, recovery, screen};
use keyboard::GuestKeyboard;
use raw_mode::RawMode;

const PROMPT: &str = "(retrace) ";
/// In bytes. A stream delivers a longer line in pieces of this size.
const LONGEST_COMMAND: usize = 1 << 20;

/// Whether to take another command.
#[derive(PartialEq, Eq)]
pub enum Flow {
    Continue,
    Quit,
}

/// What the program has done to the screen during the current command.
#[derive(Default)]
struct ScreenState {
    /// It has begun a line and not ended it.
    line_open: AtomicBool,
    /// It has read from the terminal, so the user knows that it is the one listening.
    has_read: AtomicBool,
    /// It has the terminal a key at a time.
    raw_mode: Mutex<Option<RawMode>>,
    /// The user has been told how to get from there to the debugger.
    knows_key: AtomicBool,
    /// The user has left, so its input has ended.
    has_left: AtomicBool,
}

impl ScreenState {
    fn raw_mode(&self) -> MutexGuard<'_, Option<RawMode>> {
        self.raw_mode.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Debugger {
    /// Shared with the thread that keeps it after a hang-up.
    session: Arc<Mutex<Session>>,
    interpreter: Interpreter,
    json: bool,
    /// What an empty line does when there is no movement to repeat.
    default_command: &'static str,
    screen_state: Arc<ScreenState>,
    /// Standard input, unless it is a terminal.
    piped: Option<StreamKeyboard>,
}

impl Drop for Debugger {
    fn drop(&mut self) {
        recovery::wait_if_terminating();
    }
}

impl Debugger {
    /// A debugger that stands at the first step of the highest level.
    pub fn open(launch: &Launch, limits: Limits, json: bool) -> Outcome<Self> {
        Self::open_with(launch, limits, json, |console| Ok(launch.session(console)?))
    }

    /// As [`open`](Self::open), with another way to make the session. A run that is continued stands at its end.
    pub fn open_with(
        launch: &Launch,
        limits: Limits,
        json: bool,
        open: impl FnOnce(Console) -> Outcome<Session>,
    ) -> Outcome<Self> {
        let (control, screen_state) = (retrace_snapshot::Control::default(), Arc::<ScreenState>::default());
        let piped = (!io::stdin().is_terminal()).then(|| StreamKeyboard::new(io::stdin()));
        let keyboard =
            GuestKeyboard { piped: piped.clone(), control: control.clone(), screen_state: Arc::clone(&screen_state) };
        let mut session = open(Console::silent(keyboard).interactive(piped.is_none()).on_warning(screen::warning))?;
        interrupt::catch(Catch::ControlC, &control);
        session.set_control(control);
        session.set_limits(limits);
        recording::warn_if_partial(session.take_warnings(), session.timeline(), &launch.name());

        let mut interpreter = Interpreter::new();
        if json {
            interpreter.capture_output(&mut session);
        } else {
            Self::show_output(&mut session, Arc::clone(&screen_state));
            // An error shows when the rest of the response is printed.
            interpreter.stream_text(|text| drop(screen::print(text)));
        }
        let (control, session) = (session.control(), Arc::new(Mutex::new(session)));
        let shared = Arc::downgrade(&session);
        recovery::on_termination(move || {
            let Some(shared) = shared.upgrade() else { return };
            recovery::seize(&shared, || control.interrupt()).into_iter().for_each(|mut it| recovery::keep(&mut it));
        });
        match launch.continued() {
            Some(_) => recovery::lock(&session).skip_to_end()?,
            None => drop(recovery::lock(&session).goto_start()?),
        }
        Ok(Self { session, interpreter, json, default_command: "", screen_state, piped })
    }

    fn show_output(session: &mut Session, screen_state: Arc<ScreenState>) {
        let control = session.control();
        let (debug, is_terminal) = (session.moment().debug_info().clone(), io::stdout().is_terminal());
        let mut guest_screen = GuestScreen::new(session.moment().machine().terminals(), is_terminal);
        session.set_output_sink(move |Printed { unit, text, .. }| {
            if debug.is_attached(unit) {
                return;
            }
            screen_state.line_open.store(!text.ends_with(b"\n"), Relaxed);
            let printed = print_standard(unit, &guest_screen.pass(unit, text));
            if printed.is_err() || (is_terminal && screen::flush().is_err()) {
                // The movement might never end. Printing its response will meet the same error, and report it.
                control.interrupt();
            }
        });
    }

    /// Makes an empty line go on with the lesson, and gives that.
    pub fn start_lesson(&mut self) -> Outcome<Arc<Lesson>> {
        self.default_command = "lesson next";
        Ok(Arc::clone(&recovery::lock(&self.session).guide()?.lesson))
    }

    /// Shows a command as if it had been typed.
    pub fn echo(&self, command: &str) -> Outcome {
        if self.json { Ok(()) } else { screen::print(&format!("{PROMPT}{command}\n")) }
    }

    /// Runs a command and prints its response.
    pub fn execute(&mut self, command: &str) -> Outcome<Flow> {
        let mut session = recovery::lock(&self.session);
        session.control().resume();
        self.screen_state.has_read.store(false, Relaxed);
        let draws = !self.json && self.piped.is_none() && io::stdout().is_terminal();
        let drawn = if draws { redraw::before(&mut session, command)? } else { None };
        let response = self.interpreter.execute(&mut session, command);
        if let Some(drawn) = drawn
            && redraw::after(&mut session, drawn)?
        {
            self.screen_state.line_open.store(false, Relaxed);
        }
        drop(session);
        *self.screen_state.raw_mode() = None;
        let interrupted = interrupt::take();
        // The terminal has echoed ^C where the response would start.
        if !self.json && (self.screen_state.line_open.swap(false, Relaxed) || (interrupted && self.piped.is_none())) {
            screen::print("\n")?;
        }
        match (self.json, response.failed) {
            (true, _) => screen::print_json(&response.json)?,
            (false, true) => screen::error(response.text.trim_end()),
            (false, false) => screen::print(&response.text)?,
        }
        Ok(if response.quit { Flow::Quit } else { Flow::Continue })
    }

    /// Takes commands from standard input until it ends, or one of them is `quit`.
    pub fn read_commands(&mut self) -> Outcome {
        let Some(mut input) = self.piped.clone() else { return editor::read_commands(self) };
        while let Some(line) = next_line(&mut input)? {
            if line.len() >= LONGEST_COMMAND {
                self.refuse_long_command(line, &mut input)?;
                continue;
            }
            let command = if line.trim().is_empty() { self.default_command } else { line.trim() };
            if !command.is_empty() && self.echo(command).and_then(|()| self.execute(command))? == Flow::Quit {
                break;
            }
        }
        self.warn_of_unsaved();
        Ok(())
    }

    /// Tells a script, which cannot be asked, what leaving drops.
    pub fn warn_of_unsaved(&self) {
        if let Some(changes) = self.unsaved_changes() {
            screen::warning(&format!("new {changes} were not saved; `save FILE` keeps them"));
        }
    }

    fn unsaved_changes(&self) -> Option<&'static str> {
        recovery::lock(&self.session).unsaved_changes()
    }

    /// Skips the rest of the line, so that no part of it runs as a command.
    fn refuse_long_command(&self, mut piece: String, input: &mut StreamKeyboard) -> Outcome {
        while !piece.ends_with('\n')
            && let Some(next) = next_line(input)?
        {
            piece = next;
        }
        let message = format!("the command is too long: the limit is {} MB", LONGEST_COMMAND >> 20);
        if self.json {
            return screen::print_json(&serde_json::json!({"error": message}));
        }
        screen::error(&message);
        Ok(())
    }
}

/// Waits for a line of standard input, or for its end.
pub fn next_line(input: &mut StreamKeyboard) -> Outcome<Option<String>> {
    loop {
        match input.line(true) {
            Typed::Line(line) => return Ok(Some(line)),
            Typed::Nothing => {}
            Typed::End => return Ok(None),
            Typed::Failed(cause) => return Err(Failure::Usage(format!("cannot read standard input: {cause}"))),
        }
    }
}
