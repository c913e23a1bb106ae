//! The program's output, and the server's own words, on their way to GDB's console.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::link::Writer;

/// Bytes that are kept while GDB is not listening. Of more, it gets the last.
const MAX_KEPT: usize = 1 << 20;

/// Copies share one console.
#[derive(Clone, Default)]
pub(crate) struct Console(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    writer: Option<Writer>,
    /// Whether GDB takes text now, as it does only during a movement or a `monitor` command.
    is_open: bool,
    is_muted: bool,
    kept: String,
    in_line: bool,
}

impl Console {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn connect(&self, writer: Option<Writer>) {
        self.state().writer = writer;
    }

    pub fn open(&self) {
        self.state().is_open = true;
        self.print("");
    }

    pub fn close(&self) {
        self.state().is_open = false;
    }

    pub fn mute(&self, is_muted: bool) {
        self.state().is_muted = is_muted;
    }

    pub fn print(&self, text: &str) {
        let state = &mut *self.state();
        if state.is_muted {
            return;
        }
        state.kept.push_str(text);
        state.in_line = text.chars().next_back().map_or(state.in_line, |last| last != '\n');
        match &state.writer {
            Some(writer) if state.is_open => writer.print(&std::mem::take(&mut state.kept)),
            _ if state.kept.len() > 2 * MAX_KEPT => {
                state.kept.drain(..state.kept.floor_char_boundary(state.kept.len() - MAX_KEPT));
            }
            _ => {}
        }
    }

    /// Prints whole lines, apart from any that the program has begun.
    pub fn say(&self, lines: &str) {
        let start = if self.state().in_line { "\n" } else { "" };
        if !lines.is_empty() {
            self.print(&format!("{start}{}\n", lines.strip_suffix('\n').unwrap_or(lines)));
        }
    }

    /// Answers the script, which must get nothing else.
    pub fn answer(&self, text: &str) {
        self.state().writer.iter().for_each(|writer| writer.print(text));
    }

    /// See [`Writer::take_interruption`].
    pub fn take_interruption(&self) -> bool {
        self.state().writer.as_ref().is_some_and(Writer::take_interruption)
    }

    /// See [`Writer::resume`].
    pub fn resume(&self) {
        self.state().writer.iter().for_each(Writer::resume);
    }
}
