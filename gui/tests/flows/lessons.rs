//! A lesson in the window: played, and written.

use egui::{Key, Modifiers};
use retrace_debugger::host::{Console, QueuedKeyboard};
use retrace_debugger::launch::Launch;
use retrace_debugger::lesson::Prediction;

use crate::user::{SHOP, User};

fn student() -> User {
    let mut user = User::launching(|_| None);
    user.click("Active and passive calls in TTM");
    user
}

fn write(user: &mut User, field: &str, text: &str) {
    user.find(field).focus();
    user.harness.step();
    user.retype(text);
    user.settle();
}

#[test]
fn a_student_predicts_explores_and_comes_back() {
    let mut user = student();
    user.sees("Stop 1 of 7");
    user.sees("COLOUR = \"red\"");
    user.enter("Your prediction", "2");
    user.sees("Right: 2");
    user.press(Modifiers::NONE, Key::F7);
    let step = user.step();
    assert_eq!(user.line("Language"), 2);
    assert!(!user.can_see("The door is red") && !user.can_see("Back to the lesson"), "{:#?}", user.texts());
    user.enter("Your prediction", "The door is blue.");
    user.sees("No, it is not “The door is blue.”. Try again");
    assert!(!user.texts().iter().any(|text| text.contains("door is red")), "{:#?}", user.texts());
    user.answer("The door is red.");
    user.sees("Right, at try 2: The door is red.");
    user.sees("Stop 2 of 7; predicted 1 of 6");

    user.press(Modifiers::NONE, Key::F4);
    user.click("Back to the lesson");
    assert_eq!(user.step(), step);
    user.click("Previous stop");
    assert_eq!(user.line("Language"), 3);
    let unnamed = user.harness.unnamed_widgets();
    assert!(unnamed.iter().all(|widget| widget.starts_with("Splitter")), "{unnamed:#?}");
}

#[test]
fn autoplay_waits_for_a_prediction_and_then_goes_on() {
    let mut user = student();
    user.click("Lesson stop 6");
    user.click("Autoplay");
    user.harness.input_mut().time = Some(1000.0);
    user.settle();
    user.sees("Stop 6 of 7");
    user.click("Tell me");
    user.harness.input_mut().time = Some(2000.0);
    user.wait_until(|user| user.can_see("Stop 7 of 7"));
}

#[test]
fn large_type_keeps_few_panes_and_page_down_turns_the_stops() {
    let mut user = student();
    user.click("Large type");
    assert!(user.harness.ctx.zoom_factor() > 1.0 && !user.can_see("Breakpoints"));
    user.sees("Nothing has been printed yet.");
    user.press(Modifiers::NONE, Key::PageDown);
    assert_eq!(user.line("Language"), 2);
    user.press(Modifiers::COMMAND, Key::L);
    assert!(user.harness.ctx.zoom_factor() == 1.0 && user.can_see("Breakpoints") && !user.can_see("Stop 2"));
}

#[test]
fn an_instructor_writes_reorders_saves_and_exports() {
    let mut user = User::with("shop.ttm", SHOP);
    user.press(Modifiers::COMMAND, Key::L);
    write(&mut user, "Title of the lesson", "Rates");
    user.click("Add a stop here");
    write(&mut user, "Heading", "Before");
    user.click("value");
    write(&mut user, "Expression, at", "RATE");
    user.sees("What will RATE give at the end of the run?");
    user.press(Modifiers::NONE, Key::F4);
    user.click("Add a stop here");
    write(&mut user, "Note, in", "It has *changed*.");
    write(&mut user, "Things to show", "RATE\n");
    user.sees("It has changed.");
    user.sees("RATE = 45");
    user.click("Earlier");
    user.click("Add a stop here");
    user.click("Delete…");
    user.click("Delete stop 2");

    user.press(Modifiers::COMMAND, Key::S);
    user.sees("Save the recording as");
    user.click("OK");
    user.click("Export a page");
    user.click("OK");
    assert!(std::fs::read_to_string(user.path("shop.html")).unwrap().contains("\"title\":\"Rates\""));
    let mut saved = Launch::of_file(user.path("shop.rtr")).session(Console::silent(QueuedKeyboard::new().0)).unwrap();
    let stops = saved.guide().unwrap().lesson.stops.clone();
    assert_eq!((stops.len(), stops[0].note.as_str(), stops[1].heading.as_str()), (2, "It has *changed*.", "Before"));
    assert_eq!(
        (&stops[0].show, &stops[1].predict),
        (&vec!["RATE".to_owned()], &Some(Prediction::Value("RATE".into())))
    );
}
