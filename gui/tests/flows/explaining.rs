//! What the window shows of how a step is performed, and of what the whole run did.

use egui::{Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::NodeT;

use crate::user::{SHOP, User};

/// The second card has letters for a number.
const JOB: &str = "\
//SUM      JOB
//RUN      EXEC PGM=ASSIST
//SYSPRINT DD   SYSOUT=*
//SYSIN    DD   *
SUM      CSECT
         USING SUM,15
NEXT     XREAD CARD,8
         BCR   4,14
         MVC   PRICE,CARD
         AP    TOTAL,PRICE
         B     NEXT
TOTAL    DC    PL4'12'
PRICE    DS    PL2
CARD     DS    CL8
         END   SUM
/*
//FT05F001 DD   *
XY
/*
";

const COUNTDOWN: &str = "\
#<DS;DOWN;<#<DS;N;n>#<GT;n;0;<#<DOWN;#<SU;n;3>>>;>>>
#<SS;DOWN;n>
#<DOWN;12>
";

fn rows(user: &User) -> Vec<String> {
    let last_cell = |text: &String| Some(text.strip_prefix("at step ")?.rsplit(" | ").next()?.to_owned());
    user.texts().iter().filter_map(last_cell).collect()
}

#[test]
fn a_language_step_shows_the_instructions_that_perform_it_and_one_click_goes_in() {
    let mut user = User::with("shop.ttm", SHOP);
    user.run("three levels");
    user.sees("DS(RATE, 8)");
    user.sees("RATE from (not defined) to 8");
    let routine = user.texts().iter().find_map(|text| Some(text.strip_prefix("Go into ")?.to_owned())).unwrap();
    user.sees(&format!("{routine} performs this step"));
    assert!(!user.can_see("step_point:") && !user.can_see("Machine is at"));
    let (start, first) = (user.step(), user.find("will run first").accesskit_node().label().unwrap());
    user.click("will run first");
    user.sees(&first.replace("will run first", "Machine is at"));
    assert!(user.step() > start);
}

#[test]
fn registers_are_quiet_at_the_language_level() {
    let mut user = User::with("shop.ttm", SHOP);
    user.open("Registers");
    user.press(Modifiers::NONE, Key::F11);
    let has_changes =
        |user: &User| user.texts().iter().any(|text| text.starts_with(['r', 'p']) && text.contains(" was "));
    assert!(user.can_see("r0 ") && !has_changes(&user));
    user.press(Modifiers::COMMAND, Key::Num2);
    assert!(has_changes(&user));
}

#[test]
fn a_failure_ahead_is_marked_and_its_instruction_shows_both_operands() {
    let mut user = User::with("sum.jcl", JOB);
    user.sees("failure to come:");
    user.click("The run fails here");
    user.sees("The run failed");
    assert!(!user.can_see("failure to come:"));
    user.run("assembler layout");
    user.sees("operand TOTAL = 12");
    user.sees("operand PRICE = ");
}

#[test]
fn storage_is_labelled_and_selected_by_the_byte() {
    let mut user = User::with("sum.jcl", JOB);
    user.press(Modifiers::NONE, Key::F4);
    user.run("assembler layout");
    assert!(
        user.texts().iter().any(|text| text.starts_with("storage ") && text.contains("TOTAL")),
        "{:#?}",
        user.texts()
    );
    user.enter("Address or name", "TOTAL");
    assert!(user.texts().iter().any(|text| text.starts_with("TOTAL, 4 bytes at") && text.ends_with(": 12")));
    user.enter("Address or name", "CARD");
    user.open("Storage");
    user.press(Modifiers::NONE, Key::ArrowRight);
    assert!(
        user.texts().iter().any(|text| text.starts_with("CARD+1, 1 byte at") && text.contains('Y')),
        "{:#?}",
        user.texts()
    );
    user.click("Go to the last write");
    assert_eq!(user.line("Source"), 7);
    user.click_at(user.find("storage ").rect().left_center() + vec2(63.0, 0.0), PointerButton::Primary);
    assert!(user.texts().iter().any(|text| text.contains("1 byte at") && !text.starts_with("CARD+1")));
}

#[test]
fn a_history_is_sorted_filtered_and_plotted() {
    let mut user = User::with("down.ttm", COUNTDOWN);
    user.open("History");
    user.enter("History of", "N");
    assert_eq!(rows(&user), ["12", "9", "6", "3", "0"]);
    user.sees("Plot of N");
    user.click("Sort by New value");
    assert_eq!(rows(&user), ["0", "3", "6", "9", "12"]);
    user.enter("Filter", "9");
    assert_eq!(rows(&user), ["6", "9"]);
    user.sees("2 of 5 changes");
    user.click("at step ");
    user.sees("N 9");
}

#[test]
fn calls_and_a_trace_are_tables() {
    let mut user = User::with("down.ttm", COUNTDOWN);
    user.open("Calls");
    user.enter("Calls of", "SU if result < 7");
    assert_eq!(rows(&user), ["6", "3", "0"]);
    user.open("Trace");
    user.enter("Trace at", "SU");
    user.answer("N, N * 2 if N > 3");
    user.sees("Sort by N * 2");
    assert_eq!(rows(&user), ["24", "18", "12"]);
    user.click("Delete the point");
    assert!(rows(&user).is_empty());
}

#[test]
fn why_shows_values_and_brings_what_is_new_into_sight() {
    let sums: String = (1..=9).map(|number| format!("#<DS;T;#<AD;#<T>;{number}>>\n")).collect();
    let mut user = User::with("sum.ttm", &format!("#<DS;T;0>\n{sums}"));
    user.press(Modifiers::NONE, Key::F5);
    user.choose("T 45", "Why this value?");
    user.sees("because AD(36, 9) = 45");
    user.click("Graph");
    user.sees("arrow: 45");
    user.run("maximise");
    user.click("Fit");
    user.click("Follow it further");
    user.sees("#<AD;#<T>;6>; AD(15, 6) = 21");
    assert!(!user.can_see("#<AD;#<T>;9>"), "the graph has not moved to its new nodes");
    user.click("Outline");
    user.run("maximise");
    user.open("Why");
    user.press(Modifiers::NONE, Key::End);
    user.press(Modifiers::NONE, Key::Enter);
    user.sees("because AD(6, 4) = 10");
}

#[test]
fn the_flame_chart_names_the_calls_and_then_the_processors_routines() {
    let mut user = User::with("down.ttm", COUNTDOWN);
    user.sees("in row 1: DOWN");
    user.click("Step over");
    user.run("three levels");
    let routine = user.texts().iter().find_map(|text| Some(text.strip_prefix("Go into ")?.to_owned())).unwrap();
    let is_charted =
        |user: &User| user.texts().iter().any(|text| text.starts_with("in row ") && text.ends_with(&routine));
    user.press(Modifiers::COMMAND, Key::I);
    (0..4).for_each(|_| user.press(Modifiers::COMMAND, Key::CloseBracket));
    assert!(is_charted(&user), "{routine}: {:#?}", user.texts());
}

#[test]
fn every_card_that_was_read_is_marked() {
    let cards = JOB.replace("         AP    TOTAL,PRICE\n", "").replace("XY\n", "A\nB\nC\n");
    User::with("sum.jcl", &cards).sees("input: 3 marks");
}

#[test]
fn a_long_run_is_counted_once_and_only_when_asked() {
    let program =
        "GET \"libhdr\"\nLET start() BE\n{ LET v = VEC 999\n  FOR i = 1 TO 1500 DO FOR j = 0 TO 9999 DO v!1 := j\n}\n";
    let mut user = User::with("long.b", program);
    user.strike(Modifiers::NONE, Key::F4);
    user.wait_until(|user| user.can_see("The end of the run"));
    assert!(user.step() > 50_000_000);
    user.wait_until(|user| user.can_see("Finding the calls: "));
    user.open("Profile");
    user.find("Count them").click();
    let reached = |user: &User| {
        let words = user.texts().into_iter().find_map(|text| Some(text.strip_prefix("Counting: step ")?.to_owned()));
        words.map(|words| words.split(' ').next().unwrap().replace(',', "").parse::<u64>().unwrap())
    };
    user.wait_until(|user| reached(user) > Some(0));
    let mut furthest = reached(&user);
    user.strike(Modifiers::SHIFT, Key::F11);
    user.wait_until(|user| {
        assert!(reached(user).is_none() || reached(user) >= furthest, "the count began again");
        furthest = reached(user);
        furthest.is_none()
    });
    user.settle();
    user.sees("own total times");
    user.press(Modifiers::COMMAND, Key::Num3);
    user.open("Profile");
    user.sees("Count them");
    user.press(Modifiers::COMMAND, Key::Num2);
    user.open("Profile");
    assert!(user.can_see("own total times") && !user.can_see("Count them"));
}

#[test]
fn the_count_on_an_arrow_is_whole_and_grouped() {
    let program = "GET \"libhdr\"\nLET tick() BE RETURN\nLET start() BE FOR i = 1 TO 1234 DO tick()\n";
    let mut user = User::with("tick.b", program);
    user.open("Graphs");
    let (count, node) = (user.find("arrow: 1,234").rect(), user.find("tick, 1234 times").rect());
    assert!(!count.intersects(node) && user.find("start, once").rect().bottom() < count.top());
}
