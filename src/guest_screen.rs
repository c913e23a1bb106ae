//! A guest's text on its way to the user's real terminal.
//!
//! Text stays text. Only a machine's own terminal may move the cursor and erase, as an editor on it must; no sequence
//! that sets a title, asks a question or reaches the clipboard is passed on.

use std::fmt::Write;

use retrace_toolchain::text;

/// The final characters of the ANSI sequences that move the cursor, erase, insert, delete and highlight.
const HARMLESS: &str = "@ABCDGHJKLMPXdfm";

pub struct GuestScreen {
    /// The units that are terminals.
    terminals: Vec<String>,
    parser: vte::Parser,
    filter: Filter,
}

#[derive(Default)]
struct Filter {
    /// Whether the text goes to a terminal, and not to a file.
    draws: bool,
    is_at_margin: bool,
    passed: String,
}

impl GuestScreen {
    pub fn new(terminals: Vec<String>, draws: bool) -> Self {
        Self { terminals, parser: vte::Parser::new(), filter: Filter { draws, ..Filter::default() } }
    }

    /// What to print for a unit's text.
    pub fn pass(&mut self, unit: &str, printed: &[u8]) -> String {
        let printed = text::from_latin1(printed);
        if !self.terminals.iter().any(|terminal| terminal == unit) {
            return text::harmless(&printed);
        }
        self.parser.advance(&mut self.filter, printed.as_bytes());
        std::mem::take(&mut self.filter.passed)
    }
}

impl vte::Perform for Filter {
    fn print(&mut self, character: char) {
        if !character.is_control() {
            self.passed.push(character);
            self.is_at_margin = false;
        }
    }

    fn execute(&mut self, control: u8) {
        match control {
            // The user's terminal would go back to the margin too.
            b'\n' if self.draws && !self.is_at_margin => self.passed.push_str("\x1BD"),
            b'\n' => self.passed.push('\n'),
            b'\r' | b'\t' => self.passed.push(control.into()),
            0x07 | 0x08 if self.draws => self.passed.push(control.into()),
            _ => return,
        }
        self.is_at_margin = control == b'\r' || (self.is_at_margin && control != b'\t');
    }

    fn csi_dispatch(&mut self, parameters: &vte::Params, intermediates: &[u8], is_cut: bool, command: char) {
        if self.draws && intermediates.is_empty() && !is_cut && HARMLESS.contains(command) {
            let numbers: Vec<_> = parameters.iter().map(|parts| parts.first().unwrap_or(&0).to_string()).collect();
            let _ = write!(self.passed, "\x1B[{}{command}", numbers.join(";"));
            self.is_at_margin = false;
        }
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], _: bool, command: u8) {
        if self.draws && intermediates.is_empty() && b"78DEM".contains(&command) {
            self.passed.extend(['\x1B', command.into()]);
            self.is_at_margin = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_may_draw_but_not_ask_or_set_a_title() {
        let mut screen = GuestScreen::new(vec!["tty".to_owned()], true);
        let passed =
            screen.pass("tty", b"\x1B]0;title\x07\x1B[6n\x1B[?1049h\x1B[2;") + &screen.pass("tty", b"3HA\0\nB\r\n");
        assert_eq!(passed, "\x1B[2;3HA\x1BDB\r\n");
        assert_eq!(screen.pass("printer", b"\x1B[H"), "\u{241B}[H");
    }
}
