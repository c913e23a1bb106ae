//! The source view as an editor, from a new file to a mended failure.

use std::fs;

use egui::{Event, Key, Modifiers, PointerButton, vec2};

use crate::user::{SHOP, User};

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

impl User {
    /// Types in whatever has the keyboard.
    pub fn type_text(&mut self, text: &str) {
        self.harness.input_mut().events.extend(text.chars().map(|character| Event::Text(character.to_string())));
        self.settle();
    }

    /// Puts the caret at `LINE` or `LINE:COLUMN`.
    pub fn caret_to(&mut self, place: &str) {
        self.press(CTRL_SHIFT, Key::G);
        self.answer(place);
    }

    /// Makes a program from the welcome view.
    fn with_new(name: &str) -> Self {
        let mut user = Self::launching(|_| None);
        user.click("Start a new program");
        user.answer(&user.path(name).display().to_string());
        user
    }

    #[track_caller]
    pub fn sees_within(&self, part: &str) {
        assert!(self.texts().iter().any(|text| text.contains(part)), "nothing holds {part:?}: {:#?}", self.texts());
    }
}

#[test]
fn a_new_program_runs_and_never_replaces_a_file() {
    let mut user = User::with_new("first.porc");
    user.sees("to come: HELLO, WORLD");
    fs::write(user.path("mine.ttm"), "my work").unwrap();
    user.press(CTRL, Key::N);
    user.answer("mine.b");
    user.sees("to come: Hello, world");
    user.press(CTRL, Key::N);
    user.retype("mine");
    assert_eq!(user.texts().iter().filter(|text| text.starts_with("System/360 assembler (")).count(), 2);
    user.click("System/360 assembler (.jcl)");
    user.sees("//HELLO    JOB");
    user.click("TTM (.ttm)");
    user.click("Create");
    user.sees(&format!("{} already exists", user.path("mine.ttm").display()));
    assert_eq!(fs::read_to_string(user.path("mine.ttm")).unwrap(), "my work");
}

#[test]
fn a_data_exception_is_explained_at_its_line_and_mended() {
    let mut user = User::with_new("sum.jcl");
    user.sees_within("AP TOTAL,AMOUNT 010010 FA21");
    user.press(CTRL, Key::F);
    user.retype("023");
    user.press(Modifiers::NONE, Key::Escape);
    user.type_text("23");
    user.press(CTRL, Key::S);
    user.press(Modifiers::NONE, Key::F5);
    user.sees("The run failed here");
    user.sees("data exception");
    user.sees("TOTAL = 19");
    user.sees("AMOUNT = X'2304'");
    user.press(CTRL_SHIFT, Key::Y);
    user.sees_within("PACK");
    user.sees("AMOUNT = \"X'2304'\"");
    user.press(CTRL, Key::E);
    user.press(CTRL, Key::Z);
    user.press(CTRL, Key::S);
    user.press(CTRL_SHIFT, Key::E);
    assert_eq!(user.line("Source"), 11);
    user.sees_within("| TOTAL: 19 → 42");
    user.sees_within("| AMOUNT = 23");
}

#[test]
fn a_failed_call_asks_why_of_its_odd_argument() {
    let mut user = User::with("bad.ttm", "#<DS;N;x>\n#<PS;#<AD;2;#<N>>>\n");
    user.press(Modifiers::NONE, Key::F5);
    user.sees("Decimal Integer Required");
    user.click("Why? _2");
    user.sees_within("#<DS;N;x>");
    user.sees("_2 = \"x\"");
}

#[test]
fn marks_follow_edits_and_changed_text_says_so() {
    let mut user = User::with("shop.ttm", SHOP);
    user.caret_to("4");
    user.press(Modifiers::NONE, Key::F9);
    user.press(Modifiers::NONE, Key::F5);
    user.sees("Language is at column 1 of breakpoint on 4 1× #<WORK> | breakpoint 1");
    user.type_text("#<PS;new>");
    user.press(Modifiers::NONE, Key::Enter);
    user.sees("This text differs from the running program.");
    user.sees("File shop.ttm, not saved");
    user.sees("Language is at column 1 of breakpoint on 5 1× #<WORK>");
    user.press(Modifiers::NONE, Key::ArrowUp);
    user.press(Modifiers::NONE, Key::F9);
    user.sees("breakpoint for the next run on 4 #<PS;new> (changed)");
    user.press(CTRL, Key::R);
    user.press(Modifiers::NONE, Key::F5);
    user.sees("Language is at column 1 of breakpoint on 4 1× #<PS;new>");
    assert!(user.can_see("breakpoint on 5 ") && !user.can_see("This text differs"));
}

#[test]
fn a_line_shows_what_it_uses_and_changes_and_why_the_run_stopped() {
    let mut user = User::with("shop.ttm", SHOP);
    user.caret_to("2");
    user.press(CTRL, Key::F10);
    user.press(Modifiers::NONE, Key::F11);
    user.caret_to("4");
    user.press(CTRL, Key::F10);
    user.press(Modifiers::NONE, Key::F11);
    user.sees_within("#<DS;WORK;<#<DS;RATE;45>>> | RATE: 8 → 45");
    user.press(Modifiers::NONE, Key::F11);
    user.sees_within("#<DS;WORK;<#<DS;RATE;45>>> | RATE = 45");
    user.press(Modifiers::NONE, Key::F11);
    user.sees_within("| MU(20, 45) → 900");
    user.caret_to("1:7");
    user.press(CTRL, Key::K);
    user.sees("RATE = 45");
    user.open("Breakpoints");
    user.find("Place or name").focus();
    user.harness.step();
    user.retype("RATE");
    user.click("Watch");
    user.press(Modifiers::SHIFT, Key::F5);
    let told = user.texts().into_iter().filter(|text| text == "Watchpoint 1: RATE changes from 8 to 45.");
    assert_eq!(told.count(), 2, "in the status line and under the line");
}

#[test]
fn ctrl_h_replaces_and_deletes_nothing() {
    let mut user = User::with("shop.ttm", SHOP);
    user.caret_to("1:8");
    user.press(Modifiers::CTRL | CTRL, Key::H);
    assert!(!user.can_see("This text differs"));
    user.retype("rate");
    user.settle();
    user.sees("2 of 4");
    user.press(Modifiers::NONE, Key::Tab);
    user.retype("PERCENT");
    user.press(CTRL, Key::Enter);
    user.sees("4 replaced");
    user.press(CTRL, Key::S);
    assert_eq!(fs::read_to_string(user.path("shop.ttm")).unwrap(), SHOP.replace("RATE", "PERCENT"));
    user.press(CTRL, Key::E);
    user.press(CTRL, Key::Z);
    user.press(CTRL, Key::S);
    assert_eq!(fs::read_to_string(user.path("shop.ttm")).unwrap(), SHOP);
}

#[test]
fn the_caret_goes_to_a_definition_and_to_a_matching_bracket() {
    let mut user = User::with("shop.ttm", SHOP);
    user.caret_to("8:9");
    user.press(CTRL, Key::F12);
    user.sees("Line 5, column 6");
    user.caret_to("6:2");
    user.press(CTRL, Key::M);
    user.sees("Line 7, column 13");
    user.press(CTRL, Key::M);
    user.sees("Line 6, column 2");
}

#[test]
fn tab_goes_to_a_cards_next_field() {
    let mut user = User::with_new("sum.bal");
    user.caret_to("5");
    user.press(Modifiers::NONE, Key::Enter);
    user.press(Modifiers::NONE, Key::ArrowUp);
    for field in ["HERE", "LA"] {
        user.type_text(field);
        user.press(Modifiers::NONE, Key::Tab);
    }
    user.type_text("2,7");
    user.press(CTRL, Key::S);
    assert_eq!(fs::read_to_string(user.path("sum.bal")).unwrap().lines().nth(4), Some("HERE     LA    2,7"));
    user.sees("5 1× HERE LA 2,7 010006 41200007");
}

#[test]
fn a_called_item_is_edited_in_its_own_tab_and_keeps_its_breakpoint() {
    let mut user = User::launching(|folder| {
        fs::write(folder.join("inner.porc"), "PQC\nOINNER\nOAGAIN\n").unwrap();
        fs::write(folder.join("main.porc"), "PQC\nOMAIN\nCALL INNER\nOBACK\n").unwrap();
        Some(retrace_debugger::launch::Launch::of_file(folder.join("main.porc")))
    });
    user.caret_to("3:7");
    user.press(CTRL, Key::F12);
    user.caret_to("3");
    user.press(Modifiers::NONE, Key::F9);
    user.press(Modifiers::NONE, Key::Escape);
    user.press(Modifiers::NONE, Key::F5);
    user.press(CTRL, Key::E);
    user.press(Modifiers::NONE, Key::End);
    user.type_text("!");
    user.press(CTRL, Key::PageUp);
    user.press(CTRL, Key::Z);
    user.sees("File inner.porc, not saved");
    user.press(CTRL, Key::R);
    assert_eq!(fs::read_to_string(user.path("inner.porc")).unwrap(), "PQC\nOINNER\nOAGAIN!\n");
    user.click("File inner.porc");
    user.sees("breakpoint on 3 ");
}

#[test]
fn save_as_runs_the_new_file_with_the_old_ones_breakpoints() {
    let mut user = User::with("shop.ttm", SHOP);
    user.caret_to("8");
    user.press(Modifiers::NONE, Key::F9);
    user.caret_to("1");
    user.type_text("#<PS;copy>");
    user.press(CTRL | Modifiers::ALT, Key::S);
    user.answer(&user.path("other.ttm").display().to_string());
    user.sees("File other.ttm");
    user.sees("to come: copy");
    user.sees("breakpoint on 8 ");
    assert_eq!(fs::read_to_string(user.path("shop.ttm")).unwrap(), SHOP);
}

#[test]
fn a_word_is_explained_and_found_in_the_manual() {
    let mut user = User::with("shop.ttm", SHOP);
    user.caret_to("5:12");
    user.press(CTRL, Key::K);
    user.sees("Gives a times b");
    user.click("Look it up in the manual");
    user.sees_within("a product or dividend has up to 30 digits");
    user.enter("Search the manual", "positive packed zoned");
    user.sees("System/360 assembler: In the debugger");
    user.press(Modifiers::NONE, Key::Escape);
    assert!(!user.can_see("Search the manual"));
}

#[test]
fn the_processor_shows_the_routine_of_a_step_and_one_click_goes_in() {
    let mut user = User::with("product.ttm", "#<MU;6;7>\n");
    user.open("Processor");
    user.sees("multiply performs this step");
    user.sees("File arithmetic.b");
    user.sees("this step will run");
    assert!(!user.can_see("Processor is at"));
    user.click("Go in to the routine");
    user.sees("Processor is at");
    user.sees("File arithmetic.b");
}

#[test]
fn a_trace_point_is_set_in_the_gutter() {
    let mut user = User::with("shop.ttm", SHOP);
    let pos = user.find("8 ").rect().left_center() + vec2(10.0, 0.0);
    user.harness.input_mut().events.push(Event::ModifiersChanged(Modifiers::SHIFT));
    user.click_at(pos, PointerButton::Primary);
    user.harness.input_mut().events.push(Event::ModifiersChanged(Modifiers::NONE));
    user.answer("TAX + 1");
    user.sees("trace point on 8 ");
    user.sees_within("901");
}

#[test]
fn a_script_is_edited_though_its_run_has_no_source() {
    let mut user = User::with_new("hello.simh");
    user.caret_to("13");
    user.press(Modifiers::NONE, Key::End);
    user.type_text("0000");
    user.press(CTRL, Key::S);
    user.sees("hello.simh:13:4: expected an octal number");
}

#[test]
fn the_manual_prefers_the_programs_language_and_whole_words() {
    let mut user = User::with_new("sum.jcl");
    user.press(CTRL, Key::F);
    user.retype("AP    TOTAL");
    user.press(Modifiers::NONE, Key::Escape);
    user.press(Modifiers::NONE, Key::ArrowLeft);
    user.press(Modifiers::SHIFT, Key::F1);
    user.sees("Page: The IBM System/360");
    user.sees("AP:");
    assert!(!user.texts().iter().any(|text| text.contains("and tape and disk")));
    user.enter("Search the manual", "ndf yes");
    user.sees("Page: TTM");
    user.sees("CC;name  ·  CN;n;name");
}

#[test]
fn an_error_goes_when_its_cause_is_undone() {
    let mut user = User::with_new("sum.bal");
    user.press(CTRL, Key::F);
    user.retype("TOTAL,FIRST");
    user.press(Modifiers::NONE, Key::Escape);
    user.press(Modifiers::NONE, Key::ArrowRight);
    user.type_text("X");
    user.press(CTRL, Key::S);
    user.sees("FIRSTX is not defined");
    user.press(CTRL, Key::Z);
    assert!(!user.texts().iter().any(|text| text.contains("not defined") || text.contains("has errors")));
    user.press(CTRL_SHIFT, Key::Z);
    user.sees("FIRSTX is not defined");
}

#[test]
fn a_constant_leads_to_its_line_and_is_listed_as_data() {
    let mut user = User::with_new("sum.bal");
    user.open("Machine");
    user.sees("010020 data 00019C");
    user.open("Why");
    user.enter("Why the value of", "SECOND");
    user.click("It is defined at sum.bal:12: SECOND DC");
    user.sees("Line 12, column 1");
}
