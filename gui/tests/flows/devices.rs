//! The keyboard, the switches, and the units of a bare machine.

use egui::{Event, Key, Modifiers};
use retrace_debugger::launch::Launch;

use crate::user::User;

#[test]
fn a_line_is_typed_at_the_end_of_history_and_lands_where_the_cursor_was_put() {
    let mut user = User::with("ask.porc", "PQC\nOWHO\nIN\nU CP CLEAR,(4,1),T0/HI/\nO +\nPE @IS1\n");
    user.press(Modifiers::NONE, Key::F5);
    user.sees("The program is waiting for input.");
    user.answer("ADA");
    user.sees("The end of the run");
    user.sees("printed: HI");
    user.sees("input: 1 marks");
}

#[test]
fn a_sense_switch_is_read_by_the_program() {
    // SWT 2 skips the first of two halts if the switch is on.
    let mut user = User::with("switch.simh", "");
    std::fs::write(user.path("switch.simh"), "d 100 076000000162\nd 101 000000000101\nd 102 000000000102\ngo 100\n")
        .unwrap();
    user.click("Set up the run…");
    user.click("i7094");
    user.click("Start");
    user.open("Front panel");
    user.click("sense_switches 2");
    user.press(Modifiers::NONE, Key::F8);
    user.sees("Machine is at 00102 HTR");
}

#[test]
fn a_deck_is_mounted_and_booted() {
    let mut user = User::launching(|folder| {
        // A PSW in the wait state, and a channel command that does nothing.
        let mut card = vec![0, 2, 0, 0, 0, 0, 0x0A, 0xBC, 3, 0, 0, 0, 0x20, 0, 0, 1];
        card.resize(160, 0);
        std::fs::write(folder.join("two.deck"), card).unwrap();
        std::fs::write(folder.join("idle.core"), [0, 2, 0, 0, 0, 0, 0, 0]).unwrap();
        Some(Launch::of_file(folder.join("idle.core")))
    });
    user.open("Devices");
    user.click("Mount on 00C");
    user.answer("missing.deck");
    user.sees("unit 00C: cannot read missing.deck");
    user.click("Mount on 00C");
    user.answer(&user.path("two.deck").display().to_string());
    user.sees("00C has passed 0 of 2");
    user.click("Boot from 00C");
    user.press(Modifiers::NONE, Key::F5);
    user.sees("00C has passed 1 of 2");
    user.sees("Machine is at 000ABC");
}

#[test]
fn each_terminal_has_a_tab_and_going_back_takes_its_text_away() {
    let mut user = User::launching(|folder| {
        std::fs::write(folder.join("tally.fap"), include_str!("../../../tests/systems/tally.fap")).unwrap();
        std::fs::write(folder.join("tally.toml"), include_str!("../../../tests/systems/tally.toml")).unwrap();
        Some(Launch::of_file(folder.join("tally.toml")))
    });
    let type_plus = |user: &mut User, terminal: &str, count: &str| {
        user.find(&format!("Type on {terminal}")).focus();
        user.harness.run_steps(2);
        user.harness.input_mut().events.push(Event::Text("+".to_owned()));
        user.wait_until(|user| user.can_see(&format!("printed: +{count}")));
    };
    user.open("Terminal");
    type_plus(&mut user, "tty0", "1");
    user.find("Another terminal").click();
    user.wait_until(|user| user.can_see("Type on tty1"));
    type_plus(&mut user, "tty1", "2");
    assert!(!user.can_see("printed: +1"));
    user.strike(Modifiers::CTRL, Key::CloseBracket);
    user.press(Modifiers::NONE, Key::Escape);
    user.go_to(1);
    user.sees("to come: +2");
}
