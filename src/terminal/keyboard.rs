//! The program's input while it is being debugged.

use std::io::{self, BufRead};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use retrace_debugger::host::{Keyboard, Keys, StreamKeyboard, Typed};
use retrace_snapshot::Control;
use retrace_toolchain::text;

use super::ScreenState;
use super::raw_mode::{RawMode, has_input};
use crate::screen;

/// Ctrl-], which takes the user from a machine's terminal to the debugger, as it takes telnet's to its prompt.
const DEBUGGER_KEY: u8 = 0x1D;
/// How soon Ctrl-C is noticed.
const PATIENCE: Duration = Duration::from_millis(50);

/// Waits until there is a line or the user interrupts, so that a `next` over a read is still one movement.
pub(super) struct GuestKeyboard {
    pub piped: Option<StreamKeyboard>,
    pub control: Control,
    pub screen_state: Arc<ScreenState>,
}

impl Keyboard for GuestKeyboard {
    fn line(&mut self, wait: bool) -> Typed {
        // A prompt has no line end to send it on its way. An error shows when the response is printed.
        let _ = screen::flush();
        loop {
            match if let Some(piped) = &mut self.piped { piped.line(wait) } else { self.typed(wait) } {
                Typed::Nothing if wait && !self.control.is_interrupted() => {}
                typed => return typed,
            }
        }
    }

    fn keys(&mut self) -> Keys {
        let state = &self.screen_state;
        if self.piped.is_some() || state.has_left.load(Relaxed) {
            return Keys::Absent;
        } else if self.control.is_interrupted() {
            return Keys::Nothing;
        }
        let mut raw_mode = state.raw_mode();
        if raw_mode.is_none() {
            *raw_mode = RawMode::enter();
            if raw_mode.is_some() && !state.knows_key.swap(true, Relaxed) {
                let _ = screen::print(if state.line_open.swap(false, Relaxed) { "\n" } else { "" });
                screen::note("you are on the machine's terminal; Ctrl-] takes you to the debugger");
            }
        }
        let Some(mut keys) = raw_mode.as_ref().and_then(RawMode::keys) else { return Keys::Absent };
        if let Some(at) = keys.iter().position(|&key| key == DEBUGGER_KEY) {
            keys.truncate(at);
            self.control.interrupt();
        }
        if keys.is_empty() { Keys::Nothing } else { Keys::Typed(None, keys) }
    }

    fn pause(&mut self, time: Duration) -> bool {
        let _ = screen::flush();
        let is_raw = self.screen_state.raw_mode().is_some();
        if is_raw {
            _ = has_input(time)
        } else {
            std::thread::sleep(time)
        }
        true
    }
}

impl GuestKeyboard {
    /// No read is begun until a line is there: one left waiting after Ctrl-C would take the user's next command.
    fn typed(&self, wait: bool) -> Typed {
        let state = &self.screen_state;
        if state.has_left.load(Relaxed) {
            return Typed::End;
        }
        if wait && !state.has_read.swap(true, Relaxed) && !state.line_open.load(Relaxed) {
            screen::note("the program is reading: type its input, Ctrl-D to end that, or Ctrl-C for the debugger");
        }
        if state.raw_mode().is_some() || !has_input(if wait { PATIENCE } else { Duration::ZERO }) {
            return Typed::Nothing;
        }
        let mut line = Vec::new();
        match io::stdin().lock().read_until(b'\n', &mut line) {
            Ok(0) => Typed::End,
            Ok(_) => {
                state.line_open.store(false, Relaxed);
                Typed::Line(format!("{}\n", text::decode_line(&line).trim_end_matches(['\r', '\n'])))
            }
            Err(error) => Typed::Failed(text::describe(&error)),
        }
    }
}
