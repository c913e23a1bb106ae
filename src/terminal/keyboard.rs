//! The program's input while it is being debugged.

use std::io::{self, BufRead};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use retrace_debugger::host::{Keyboard, StreamKeyboard, Typed};
use retrace_snapshot::Control;
use retrace_toolchain::text;

use super::ScreenState;
use crate::screen;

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
}

impl GuestKeyboard {
    /// No read is begun until a line is there: one left waiting after Ctrl-C would take the user's next command.
    fn typed(&self, wait: bool) -> Typed {
        if wait && !self.screen_state.has_read.swap(true, Relaxed) && !self.screen_state.line_open.load(Relaxed) {
            screen::note("the program is reading: type its input, Ctrl-D to end that, or Ctrl-C for the debugger");
        }
        if !terminal_has_line(wait) {
            return Typed::Nothing;
        }
        let mut line = Vec::new();
        match io::stdin().lock().read_until(b'\n', &mut line) {
            Ok(0) => Typed::End,
            Ok(_) => {
                self.screen_state.line_open.store(false, Relaxed);
                Typed::Line(format!("{}\n", text::decode_line(&line).trim_end_matches(['\r', '\n'])))
            }
            Err(error) => Typed::Failed(text::describe(&error)),
        }
    }
}

#[cfg(unix)]
fn terminal_has_line(wait: bool) -> bool {
    use std::os::fd::AsFd;

    use nix::poll::{PollFd, PollFlags, poll};

    /// How soon Ctrl-C is noticed.
    const MILLISECONDS: u8 = 50;
    let input = io::stdin();
    poll(&mut [PollFd::new(input.as_fd(), PollFlags::POLLIN)], if wait { MILLISECONDS } else { 0 }) == Ok(1)
}

/// There is no asking here, so a machine that has other work finds nothing, and one that has none blocks.
#[cfg(not(unix))]
fn terminal_has_line(wait: bool) -> bool {
    wait
}
