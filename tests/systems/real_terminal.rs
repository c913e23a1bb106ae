//! A person at a system's terminal.

use crate::common::Terminal;
use crate::{run, tally_with};

const PROMPT: &str = "(retrace) ";

#[test]
fn keys_go_straight_to_the_system_and_one_leads_to_the_debugger() {
    for command in [&["run", "tally.toml"][..], &["record", "tally.toml", "-o", "run.rtr"]] {
        let folder = tally_with("", "[[shutdown]]\nkeys = '+'");
        let mut terminal = Terminal::open(&folder, command);
        terminal.expect("Ctrl-] takes you to the debugger").strike("+").expect("+1").strike("\x03+").expect("+2");
        terminal.strike("\x1D").expect(PROMPT).strike("watch COUNT\r").expect("\n").expect(PROMPT);
        terminal
            .strike("reverse-continue\r")
            .expect("COUNT")
            .expect(PROMPT)
            .strike("print COUNT\r")
            .expect("1")
            .expect(PROMPT);
        terminal.strike("quit\r").expect("+3");
        assert!(terminal.child.wait().unwrap().success());
        assert_eq!(run(&folder, &["run", "protected.toml"], "?\n"), "3");
        if command[0] == "record" {
            assert_eq!(run(&folder, &["replay", "run.rtr"], ""), "123");
        }
    }
}
