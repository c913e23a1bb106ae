//! The buttons, the keys, the gutter and the timeline.

use egui::{Event, Key, Modifiers, PointerButton, vec2};
use retrace_debugger::launch::Launch;

use crate::user::{SHOP, User};

#[test]
fn a_click_in_the_gutter_stops_the_run_in_both_directions() {
    let mut user = User::with("shop.ttm", SHOP);
    user.click_at(user.find("4 1× #<WORK>").rect().left_center() + vec2(10.0, 0.0), PointerButton::Primary);
    user.sees("hits: 1 marks");
    user.click("Continue");
    user.sees("Breakpoint 1.");
    let hit = user.step();
    user.click("Step");
    assert_eq!(user.line("Language"), 2);
    user.click("Step out");
    assert_eq!(user.line("Language"), 5);
    user.sees("RATE 45 was 8");
    user.press(Modifiers::SHIFT, Key::F5);
    assert_eq!((user.line("Language"), user.step()), (4, hit));
    user.click("Step by instruction");
    user.press(Modifiers::SHIFT, Key::F11);
    assert_eq!(user.step(), hit - 1);
}

#[test]
fn a_line_s_menu_runs_to_it_and_a_printed_line_goes_to_its_step() {
    let mut user = User::with("shop.ttm", SHOP);
    user.click("to come: 900");
    assert_eq!(user.line("Language"), 8);
    user.sees("printed: 8%");
    user.choose("3 2× #<PS;", "Run back to here");
    assert_eq!(user.line("Language"), 3);
    user.sees("to come: 8%");
}

#[test]
fn a_name_that_is_pointed_at_shows_its_value() {
    let mut user = User::with("shop.ttm", SHOP);
    user.press(Modifiers::NONE, Key::F11);
    user.harness.hover_at(user.find("1 1× #<DS;RATE").rect().left_center() + vec2(140.0, 0.0));
    user.wait_until(|user| user.can_see("RATE = 8"));
    user.enter("Watch an expression", "RATE * 2");
    user.sees("RATE * 2 16");
    user.enter("Search", "* 2");
    assert!(user.can_see("RATE * 2 16") && !user.can_see("RATE 8"));
}

#[test]
fn the_panes_follow_while_the_timeline_is_dragged() {
    let mut user = User::with("shop.ttm", SHOP);
    let strip = user.find("Timeline").rect();
    user.harness.hover_at(strip.center());
    user.harness.drag_at(strip.center());
    user.harness.hover_at(strip.right_center());
    user.settle();
    user.sees("TAX 900");
    user.harness.event(Event::PointerMoved(strip.left_center()));
    user.settle();
    assert_eq!(user.line("Language"), 1);
    assert!(!user.can_see("TAX"));
}

#[test]
fn an_endless_run_is_shown_as_it_goes_and_can_be_stopped() {
    let mut user = User::impatient(|folder| {
        let program = "GET \"libhdr\"\nLET start() BE\n{ writes(\"going*N\")\n  WHILE TRUE LOOP\n}\n";
        std::fs::write(folder.join("loop.b"), program).unwrap();
        Some(Launch::of_file(folder.join("loop.b")))
    });
    user.wait_until(|user| user.can_see("Source is at"));
    user.strike(Modifiers::NONE, Key::F5);
    user.wait_until(|user| user.can_see("printed: going") && user.can_see("Running: step"));
    user.strike(Modifiers::NONE, Key::Escape);
    user.wait_until(|user| user.can_see("Stopped."));
    assert_eq!(user.line("Source"), 4);
}

#[test]
fn play_goes_on_to_the_end_and_a_bookmark_is_kept_in_the_recording() {
    let mut user = User::with("two.ttm", "#<DS;A;1>\n#<DS;A;2>\n");
    let (first, saved) = (user.step(), user.path("two.rtr").display().to_string());
    user.press(Modifiers::COMMAND, Key::B);
    user.answer("before A");
    user.click("Play");
    user.sees("The end of the run");
    user.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    user.answer(&saved);
    user.click("File");
    user.click("Close the program");
    user.enter("Type a file's name", &saved);
    user.click("Go to the end");
    user.sees("A 2 was 1");
    user.click("Bookmark before A");
    assert_eq!(user.step(), first);
}
