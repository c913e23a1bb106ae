//! The debugger's view of a script.

use serde_json::Value;

use crate::common::{Folder, example};
use crate::{SCRIPT, unindented};

const NESTED: &str = "
    VAR N: INT; VAR SHIP: RECORD NAME: STRING; SPEED: ARRAY [1..2] OF REAL END
    FRAME CODE: STRING
    CODE/WRITE 'N = N + 1' 1
    CODE/WRITE 'XEQ ''SHIP.SPEED[N] = N / 4''' 2
    WHILE N < 2 DO
      CODE/EXEC
    END
    SHIP.NAME = 'TERN'
    CODE/RUN 1: NK
    ";

fn debug(commands: &[&str]) -> Vec<Value> {
    Folder::with(SCRIPT, unindented(NESTED)).debug(&[SCRIPT], commands)
}

pub fn frames(answer: &Value) -> Vec<String> {
    let frames = answer["frames"].as_array().unwrap();
    frames.iter().map(|frame| format!("{}:{}", frame["name"].as_str().unwrap(), frame["line"])).collect()
}

fn place(answer: &Value) -> String {
    format!("{}:{}", answer["line"], answer["column"])
}

#[test]
fn step_goes_into_exec_and_xeq_at_the_places_where_their_text_was_written() {
    let commands = [
        "step",
        "advance 6",
        "step",
        "step",
        "step",
        "backtrace",
        "finish",
        "next",
        "next",
        "reverse-step",
        "reverse-finish",
    ];
    let answers = debug(&commands);
    let places = [0, 1, 2, 3, 4, 6, 7, 8, 9, 10].map(|command| place(&answers[command]));
    assert_eq!(places, ["1:13", "6:1", "3:13", "4:13", "4:18", "5:1", "6:1", "5:1", "4:18", "4:13"]);
    assert_eq!(frames(&answers[5]), ["XEQ:4", "CODE:4", "SCRIPT:6"]);
}

#[test]
fn print_takes_variables_their_parts_frames_lines_and_the_run_file() {
    let shown = [
        ("N", "2"),
        ("ship.speed[N]", "0.5"),
        ("SHIP", "(NAME = 'TERN', SPEED = [0.25, 0.5])"),
        ("CODE", "  1.    =N = N + 1\n  2.    =XEQ 'SHIP.SPEED[N] = N / 4'"),
        ("CODE[1]", "N = N + 1"),
        ("RUN", "N = N + 1"),
        ("SYSTEM.COUNT", "1"),
        ("LEN(SHIP.NAME)", "4"),
    ];
    let prints = shown.map(|(name, _)| format!("print {name}"));
    let commands: Vec<_> =
        ["continue", "print SHIP.SPEED[3]"].into_iter().chain(prints.iter().map(String::as_str)).collect();
    let answers = debug(&commands);
    assert!(answers[1]["error"].as_str().unwrap().contains("SUBSCRIPT 3 OUT-OF-RANGE"));
    let values: Vec<_> = answers[2..].iter().map(|answer| answer["value"].as_str().unwrap()).collect();
    assert_eq!(values, shown.map(|(_, value)| value));
}

#[test]
fn set_changes_a_variable_or_a_line_that_is_yet_to_be_executed() {
    let commands = [
        "break CODE if N == 1",
        "continue",
        "print N",
        "delete",
        "reverse-finish",
        "set CODE[2] = SHIP.SPEED[2] = N",
        "set N = 6",
        "continue",
        "print SHIP.SPEED",
    ];
    let answers = debug(&commands);
    assert_eq!([&answers[2]["value"], &answers[8]["value"]], ["1", "[0.25, 7]"]);
}

#[test]
fn why_does_not_derive_an_answer_from_the_value_that_it_replaced() {
    let folder = Folder::with(SCRIPT, "VAR N: INT\nN = 4\nASK N, 'Again? '\nPRINTLN N\n");
    let answers = folder.debug_with_input(&[SCRIPT], &["continue", "why N"], "7\n");
    assert_eq!(answers[1]["nodes"][0]["evaluated"], "N = 7");
}

#[test]
fn why_leads_through_executed_text_and_not_to_the_steps_that_read_it() {
    let answers = debug(&["continue", "why SHIP.NAME", "why N"]);
    let lines = |answer: &Value| -> Vec<_> {
        answer["nodes"].as_array().unwrap().iter().map(|node| node["line"].as_u64().unwrap()).collect()
    };
    assert_eq!(lines(&answers[1]), [8]);
    assert_eq!(lines(&answers[2]), [3, 3, 3, 1]);
}

#[test]
fn going_backward_un_edits_the_examples_deck() {
    let commands = [
        "continue",
        "watch DECK",
        "reverse-continue",
        "print DECK[5]",
        "reverse-continue",
        "print DECK[5]",
        "print DECK[80]",
    ];
    let answers = Folder::new().debug(&[&example("isis/deck.ipl")], &commands);
    assert_eq!([&answers[2]["line"], &answers[4]["line"]], [21, 20]);
    assert!(answers[3]["error"].is_string() && answers[6]["error"].is_string());
    assert_eq!(answers[5]["value"], "SAVE,LATEST.");
}
