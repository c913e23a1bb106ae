//! The progress line of a long run, which keeps out of the way of the program's own dialogue.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use retrace_core::{Ending, Event, Output, Reply, Request, STANDARD_ERROR, Step};
use retrace_snapshot::{Control, Host, HostError};

const TICK: Duration = Duration::from_millis(100);
/// How long the terminal must have been left alone before the line appears.
const QUIET: Duration = Duration::from_secs(1);

/// A handle on the line. It is drawn on standard error if that is a terminal, and until [`finish`](Self::finish).
#[derive(Clone)]
pub struct Progress {
    line: Arc<Mutex<Line>>,
    prints_on_terminal: bool,
    reads_terminal: bool,
}

struct Line {
    bar: Option<ProgressBar>,
    disturbed: Instant,
    /// The program has begun a line, which the bar would wipe out.
    line_open: bool,
    finished: bool,
}

impl Progress {
    /// Follows a control's step, out of `total` if that is known.
    pub fn start(control: &Control, doing: &'static str, total: Option<Step>) -> Self {
        let line = Line { bar: None, disturbed: Instant::now(), line_open: false, finished: false };
        let progress = Self {
            line: Arc::new(Mutex::new(line)),
            prints_on_terminal: io::stdout().is_terminal(),
            reads_terminal: io::stdin().is_terminal(),
        };
        let (shared, control, visible) = (progress.clone(), control.clone(), io::stderr().is_terminal());
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(TICK);
                // An unfinished line should not wait for the end of a long computation. The run itself reports errors.
                let _ = io::stdout().flush();
                let mut line = shared.line();
                if line.finished {
                    return;
                }
                if visible && !line.line_open && line.disturbed.elapsed() >= QUIET {
                    let bar = line.bar.get_or_insert_with(|| new_bar(doing, total));
                    bar.set_position(control.step());
                    bar.tick();
                }
            }
        });
        progress
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn clear(&self) -> MutexGuard<'_, Line> {
        let mut line = self.line();
        line.bar.take().inspect(ProgressBar::finish_and_clear);
        line.disturbed = Instant::now();
        line
    }

    /// Clears the line if this text is about to appear on the terminal.
    pub fn before_text(&self, unit: &str, text: &[u8]) {
        if self.prints_on_terminal || unit == STANDARD_ERROR {
            self.clear().line_open = !text.ends_with(b"\n");
        }
    }

    /// Clears the line for good.
    pub fn finish(&self) {
        self.clear().finished = true;
    }

    /// A host before whose use of the terminal the line is cleared.
    pub fn around(&self, host: Box<dyn Host>) -> Box<dyn Host> {
        Box::new(ProgressHost { host, progress: self.clone() })
    }
}

fn new_bar(doing: &'static str, total: Option<Step>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{msg}: {wide_bar} {percent}% of {human_len} steps"),
        None => (ProgressBar::no_length(), "{msg}: {human_pos} steps; Ctrl-C stops"),
    };
    bar.with_style(ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar())).with_message(doing)
}

struct ProgressHost {
    host: Box<dyn Host>,
    progress: Progress,
}

impl Host for ProgressHost {
    fn answer(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        if !self.progress.reads_terminal || !matches!(request, Request::Line | Request::Poll) {
            return self.host.answer(request);
        }
        drop(self.progress.clear());
        let reply = self.host.answer(request)?;
        // The terminal echoed the end of the line that was typed.
        self.progress.line().line_open &= !matches!(reply, Some(Reply::Data(_)));
        Ok(reply)
    }

    fn output(&mut self, output: &Output) -> Result<(), HostError> {
        if let Output::Text { unit, text } = output {
            self.progress.before_text(unit, text);
        }
        self.host.output(output)
    }

    fn operate(&mut self, ending: Option<&Ending>) -> Result<Option<Event>, HostError> {
        self.host.operate(ending)
    }

    fn peek(&mut self, request: &Request) -> Result<Option<Reply>, HostError> {
        self.host.peek(request)
    }

    fn sync(&mut self, progress: retrace_snapshot::Progress) -> Result<(), HostError> {
        self.host.sync(progress)
    }

    fn inputs(&self) -> Vec<PathBuf> {
        self.host.inputs()
    }
}
