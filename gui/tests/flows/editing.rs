//! Opening programs, mending them and running them again.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Key, Modifiers};

use crate::user::{SHOP, User};

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

fn edit(user: &mut User, text: &str) {
    user.find("Program text").focus();
    user.harness.step();
    user.retype(text);
    user.settle();
}

#[test]
fn an_example_opens_from_the_welcome_view_and_a_dropped_file_takes_its_place() {
    let mut user = User::launching(|_| None);
    user.enter("Type a file's name", "missing.ttm");
    user.sees("cannot read missing.ttm");
    user.click("invoice.ttm");
    user.sees("Language is at column 1 of 1 ");
    fs::write(user.path("other.ttm"), "\n#<PS;other>").unwrap();
    let dropped = Arc::new(Dropped(user.path("other.ttm")));
    user.harness.input_mut().dropped_files.push(dropped);
    user.settle();
    user.sees("to come: other");
    user.click("File");
    user.click("Close the program");
    user.sees(&format!("Open {}", user.path("ttm/invoice.ttm").display()));
}

#[test]
fn an_error_is_shown_at_its_line_and_mended_in_place() {
    let mut user = User::with("hello.b", "GET \"libhdr\"\r\nLET start() BE\r\n  GOTO )\r\n");
    user.sees("hello.b:3:8: ");
    edit(&mut user, "GET \"libhdr\"\nLET start() BE\n  writes(\"hello\")\n");
    user.click("Save and run again");
    user.sees("to come: hello");
    assert!(fs::read_to_string(user.path("hello.b")).unwrap().ends_with("BE\r\n  writes(\"hello\")\r\n"));
}

#[test]
fn a_breakpoint_stays_with_its_line_through_an_edit() {
    let mut user = User::with("shop.ttm", SHOP);
    user.choose("5 3× ", "Stop only if…");
    user.answer("RATE > 8");
    edit(&mut user, &format!("#<PS;new>\n\n{SHOP}"));
    user.press(Modifiers::COMMAND, Key::S);
    user.press(Modifiers::NONE, Key::F5);
    user.sees("Language is at column 18 of breakpoint on 7 ");
    user.sees("printed: new");
}

#[test]
fn a_change_on_disk_offers_a_reload_and_is_never_overwritten_unasked() {
    let mut user = User::with("shop.ttm", SHOP);
    edit(&mut user, "#<PS;mine>");
    fs::write(user.path("shop.ttm"), "#<PS;theirs>").unwrap();
    user.wait_until(|user| user.can_see("Drop my changes and reload"));
    user.press(Modifiers::COMMAND, Key::S);
    assert_eq!(fs::read_to_string(user.path("shop.ttm")).unwrap(), "#<PS;theirs>");
    user.press(Modifiers::COMMAND, Key::Q);
    user.sees("The program has changes that are not saved.");
    user.click("Cancel");
    user.click("Drop my changes and reload");
    user.sees("to come: theirs");
}

#[test]
fn undo_does_not_bring_back_another_files_text() {
    let mut user = User::with("one.b", "LET first(");
    edit(&mut user, "LET first( edited");
    fs::write(user.path("two.b"), "LET second(").unwrap();
    let dropped = Arc::new(Dropped(user.path("two.b")));
    user.harness.input_mut().dropped_files.push(dropped);
    user.settle();
    user.click("Drop them");
    user.find("Program text").focus();
    user.harness.step();
    user.press(Modifiers::COMMAND, Key::Z);
    user.click("Save and run again");
    assert_eq!(fs::read_to_string(user.path("two.b")).unwrap(), "LET second(");
}

#[test]
fn quitting_asks_about_a_new_bookmark_in_a_recording() {
    let mut user = User::with("one.ttm", "#<PS;1>");
    let recording = user.path("one.rtr").display().to_string();
    user.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    user.answer(&recording);
    user.run("Close the program");
    user.enter("Type a file's name", &recording);
    user.press(Modifiers::COMMAND, Key::B);
    user.answer("here");
    user.press(Modifiers::COMMAND, Key::Q);
    user.sees("The recording has bookmarks that are not saved.");
}
