//! What a program keeps through an edit, a restart of the window, and the end of the process.

use std::fs;

use egui::{Key, Modifiers};
use retrace_debugger::launch::Launch;
use retrace_debugger::model::Attachment;

use crate::user::{SHOP, User};

const CTRL: Modifiers = Modifiers::COMMAND;
const COUNTING: &str = "PQC\nIN?\nL.AGAIN ADD @WC1 1\nPE SO @IS1 HAS @WC1\nIF @WC1 < 5 GO L.AGAIN\n";

#[test]
fn saving_runs_again_with_the_input_to_the_same_pass_and_offers_the_difference() {
    let mut user = User::with("count.porc", COUNTING);
    user.caret_to("4");
    user.press(Modifiers::NONE, Key::F9);
    user.press(Modifiers::NONE, Key::F5);
    user.sees_within("IN? | waiting for input");
    user.enter("The program waits for a line", "ADA");
    (0..2).for_each(|_| user.press(Modifiers::NONE, Key::F5));
    user.sees_within("@WC1 = 3");
    user.caret_to("4:12");
    user.type_text("NOW ");
    user.press(CTRL, Key::S);
    user.sees("Ran again, with the input that was typed, back to the same place.");
    user.sees("printed: SO ADA NOW HAS 2");
    user.sees("to come: SO ADA NOW HAS 3");
    user.sees("Line 4, column 16");
    user.click("First difference from the run before");
    user.sees("output: SO ADA NOW HAS 1 (before: SO ADA HAS 1)");
    user.press(CTRL, Key::R);
    user.press(Modifiers::NONE, Key::F5);
    user.sees("The program is waiting for input.");
}

#[test]
fn running_again_does_not_repeat_an_update_of_a_file() {
    let mut user = User::launching(|folder| {
        fs::write(folder.join("keep.ttm"), "#<DS;A;1>\n#<STORE;&MY.THINGS;A>\n#<PS;done>\n").unwrap();
        let options = [("library".to_owned(), folder.join("library").display().to_string())].into();
        Some(Launch { options, ..Launch::of_file(folder.join("keep.ttm")) })
    });
    user.press(Modifiers::NONE, Key::F5);
    fs::remove_file(user.path("library")).unwrap();
    user.press(CTRL, Key::S);
    user.sees("Ran again, up to the step that would change a file.");
    assert!(!user.path("library").exists());
    assert_eq!(user.line("Language"), 2);
}

#[test]
fn a_recent_file_has_its_set_up_points_watches_and_bookmarks() {
    let mut user = User::launching(|folder| {
        let program = "GET \"libhdr\"\nLET start() BE\n{ selectinput(findinput(\"data\"))\n  writen(readn())\n}\n";
        fs::write(folder.join("read.b"), program).unwrap();
        fs::write(folder.join("data.txt"), "1964\n").unwrap();
        let attachments = vec![Attachment { unit: "data".into(), path: folder.join("data.txt") }];
        Some(Launch { attachments, ..Launch::of_file(folder.join("read.b")) })
    });
    user.caret_to("4");
    user.press(Modifiers::NONE, Key::F9);
    user.press(Modifiers::NONE, Key::F5);
    user.enter("Watch an expression", "6 * 7");
    user.press(CTRL, Key::B);
    user.answer("reading");
    user.press(CTRL, Key::Q);
    assert!(!user.can_see("The recording has"));

    let program = fs::read_to_string(user.path("read.b")).unwrap();
    fs::write(user.path("read.b"), program.replace("{ ", "{ newline()\n  ")).unwrap();
    user.start_again();
    user.click(&format!("Open {}", user.path("read.b").display()));
    user.sees("to come: 1964");
    user.sees("breakpoint on 5 ");
    user.sees("6 * 7 42");
    user.click("Bookmark reading");
    assert_eq!(user.line("Source"), 5);
}

#[test]
fn a_breakpoint_outlasts_an_error_that_keeps_the_program_from_opening() {
    let mut user = User::with("one.b", "LET start() BE\n{ LET a = 1\n  a := 2\n}\n");
    user.caret_to("3");
    user.press(Modifiers::NONE, Key::F9);
    fs::write(user.path("one.b"), ")\nLET start() BE\n{ LET a = 1\n  a := 2\n}\n").unwrap();
    user.start_again();
    user.click(&format!("Open {}", user.path("one.b").display()));
    user.sees("breakpoint for the next run on 4 a := 2");
    user.press(Modifiers::NONE, Key::Delete);
    user.press(Modifiers::NONE, Key::Delete);
    user.press(CTRL, Key::S);
    user.sees("breakpoint on 3 ");
}

#[test]
fn unsaved_edits_come_back_after_the_process_is_told_to_end() {
    let mut user = User::with("shop.ttm", SHOP);
    user.press(CTRL, Key::E);
    user.type_text("#<PS;draft>");
    let told = user.options.session.keep_edits();
    assert!(told.len() == 1 && told[0].contains("were kept"), "{told:?}");
    assert_eq!(fs::read_to_string(user.path("shop.ttm")).unwrap(), SHOP);
    for is_back in [true, false] {
        user.start_again();
        user.click(&format!("Open {}", user.path("shop.ttm").display()));
        assert_eq!(user.can_see("File shop.ttm, not saved"), is_back);
        user.run("Close the program");
        if is_back {
            user.click("Drop them");
        }
    }
}

#[test]
fn commands_from_the_command_line_do_the_same_at_every_start() {
    let mut user = User::with("shop.ttm", SHOP);
    user.caret_to("4");
    user.press(Modifiers::NONE, Key::F9);
    user.options.commands = vec!["break 8".to_owned(), "continue".to_owned()];
    user.start_again_with(Some(Launch::of_file(user.path("shop.ttm"))));
    assert_eq!(user.line("Language"), 8);
    user.options.commands.clear();
    user.start_again_with(Some(Launch::of_file(user.path("shop.ttm"))));
    assert!(user.can_see("breakpoint on 4 ") && !user.can_see("breakpoint on 8 "));
}
