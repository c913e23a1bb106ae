//! Asking about the past, and changing it.

use egui::{Key, Modifiers};

use crate::user::{SHOP, User};

fn at_the_end() -> User {
    let mut user = User::with("shop.ttm", SHOP);
    user.press(Modifiers::NONE, Key::F5);
    user
}

#[test]
fn a_change_in_the_history_and_a_node_of_why_go_to_their_steps() {
    let mut user = at_the_end();
    user.choose("RATE 45", "Why this value?");
    user.click("because RATE = 45 line 2");
    assert_eq!(user.line("Language"), 2);
    user.press(Modifiers::NONE, Key::F4);
    user.choose("RATE 45", "History of changes");
    user.sees("2 changes");
    let last = user.texts().into_iter().find(|text| text.ends_with("shop.ttm:2 | 8 | 45")).unwrap();
    user.click(&last);
    user.sees("frame 0, 2 DS(RATE, 45)");
    user.sees("RATE 8");
}

#[test]
fn the_profile_the_coverage_and_the_graphs_lead_to_steps_and_are_exported() {
    let mut user = at_the_end();
    user.open("Graphs");
    user.click("WORK, once");
    user.sees("frame 1, 2 WORK");
    user.open("Coverage");
    user.sees("7 never #<PS;never>");
    user.click("8 2 #<PS;");
    assert_eq!(user.line("Language"), 8);
    user.click("Export…");
    user.answer(&user.path("shop.lcov").display().to_string());
    assert!(std::fs::read_to_string(user.path("shop.lcov")).unwrap().contains("DA:7,0\n"));
    user.open("Profile");
    let work = user.texts().into_iter().find(|text| text.ends_with("% 1 WORK")).unwrap();
    user.click(&work);
    assert_eq!(user.line("Language"), 2);
}

#[test]
fn a_new_value_starts_a_branch_and_the_old_future_stays() {
    let mut user = User::with("shop.ttm", SHOP);
    user.open("Commands");
    user.enter("Command", "advance 5");
    user.sees("(retrace) advance 5");
    user.choose("RATE 45", "Set value…");
    user.answer("8");
    user.press(Modifiers::NONE, Key::F5);
    user.sees("Branch 1 from 0: RATE = 8");
    user.sees("TAX 160");
    user.click("Branch 0");
    user.press(Modifiers::NONE, Key::F4);
    user.sees("TAX 900");
}

#[test]
fn storage_leads_to_the_last_write_and_buffers_show_their_pointers() {
    let mut user = at_the_end();
    user.choose("TAX 900", "Show in storage");
    user.click("Go to the last write");
    user.sees("frame 0, 5 DS(TAX, 900)");
    user.open("Buffers");
    user.sees("#<DS;TAX;900>");
    user.sees("call scan position");
}

#[test]
fn a_processors_coverage_is_exported_with_its_sources() {
    let mut user = at_the_end();
    user.press(Modifiers::COMMAND, Key::Num2);
    user.open("Coverage");
    user.click("Export…");
    user.answer(&user.path("shop.lcov").display().to_string());
    let lcov = std::fs::read_to_string(user.path("shop.lcov")).unwrap();
    let sources: Vec<_> = lcov.lines().filter_map(|line| line.strip_prefix("SF:")).collect();
    assert!(sources.len() > 1 && sources.iter().all(|name| user.path(name).is_file()), "{sources:?}");
}
