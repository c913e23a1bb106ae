//! The debug console: commands, completion, and the program's input and output.

use serde_json::json;

use crate::common::each;
use crate::editor::{COPIER, ENDLESS, Editor, INVOICE, STAIRS, assert_has};

#[test]
fn the_editor_follows_a_command_that_moves_and_no_other() {
    let mut editor = Editor::at_entry("a.ttm", INVOICE);
    assert_has(editor.enter("break TAX"), "Breakpoint 1");
    editor.enter("continue");
    assert_eq!((editor.event("stopped")["reason"].take(), editor.line()), (json!("breakpoint"), json!(33)));
    assert_has(editor.enter("why RATE"), "#<DS;RATE;");
    assert_has(editor.enter("history RATE"), "8 -> 45");
    assert_eq!([editor.enter("RATE + 1"), editor.enter("p RATE")], ["46", "RATE = 45"]);
    assert_has(editor.refusal("evaluate", json!({"expression": "frobnicate", "context": "repl"})), "no command");
    assert_has(editor.refusal("evaluate", json!({"expression": "step", "context": "hover"})), "not defined");
    assert!(editor.unread.iter().all(|message| message["event"] != "stopped"));
    editor.enter("level processor");
    editor.event("stopped");
    assert!(editor.frame()["source"]["sourceReference"].is_u64());
    editor.enter("quit");
    editor.event("terminated");
}

#[test]
fn commands_use_the_frame_that_the_editor_has_selected() {
    let mut editor = Editor::launched("a.b", STAIRS, json!({"execute": ["break 7 if depth == 3"]}));
    editor.go("configurationDone");
    let mut enter =
        |line, frame| editor.ask("evaluate", json!({"expression": line, "context": "repl", "frameId": frame}));
    assert_eq!(enter("p depth", 2)["result"], "depth = 2");
    enter("up", 2);
    assert_eq!(enter("p depth", 2)["result"], "depth = 1");
    assert_eq!(enter("p depth", 1)["result"], "depth = 3");
}

#[test]
fn commands_and_names_are_completed() {
    let mut editor = Editor::at_entry("a.ttm", INVOICE);
    editor.enter("step 5");
    let targets = editor.ask("completions", json!({"text": "reverse-c", "column": 10}))["targets"].take();
    assert_eq!(each(&targets, "label"), ["reverse-continue"]);
    let targets = editor.ask("completions", json!({"text": "watch RA if", "column": 9}))["targets"].take();
    assert_eq!(targets, json!([{"label": "RATE", "type": "variable", "length": 2}]));
}

#[test]
fn a_waiting_program_is_given_input_and_goes_on() {
    let mut editor = Editor::launched("a.b", COPIER, json!({}));
    assert_eq!(editor.go("configurationDone")["reason"], "input");
    for line in ["> step", "input two"] {
        editor.enter(line);
        let stop = editor.event("stopped");
        assert_eq!((&stop["reason"], &stop["preserveFocusHint"]), (&json!("input"), &json!(true)));
    }
    assert_has(editor.refusal("evaluate", json!({"expression": "> 漢", "context": "repl"})), "漢");
    editor.enter(">>");
    assert_eq!(editor.event("stopped")["reason"], "end");
    assert_eq!(editor.output("stdout"), "step\ntwo\n9\n");
    assert_eq!(editor.output("console").matches("waiting for input").count(), 1);
    assert_has(editor.refusal("evaluate", json!({"expression": "> more", "context": "repl"})), "has ended");
}

#[test]
fn a_programs_control_characters_do_not_reach_the_editor() {
    let mut editor =
        Editor::launched("a.b", "GET \"libhdr\"\nLET start() BE { wrch(27); writes(\"[2J\") }\n", json!({}));
    editor.go("configurationDone");
    assert!(editor.output("").starts_with("␛[2J\nThe end"));
}

#[test]
fn a_long_command_shows_progress_and_can_be_cancelled_or_paused() {
    let mut editor = Editor::at_entry("a.b", ENDLESS);
    let seq = editor.send("evaluate", json!({"expression": "profile", "context": "repl"}));
    let progress = editor.event("progressStart");
    assert_eq!((&progress["title"], &progress["requestId"]), (&json!("profile"), &json!(seq)));
    assert_eq!(editor.line(), 3);
    editor.ask("cancel", json!({"requestId": seq}));
    editor.response(seq);
    editor.event("continued");
    editor.event("stopped");
    assert_eq!(editor.line(), 3);

    let seq = editor.send("evaluate", json!({"expression": "continue", "context": "repl"}));
    editor.event("continued");
    assert_eq!(editor.go("pause")["reason"], "pause");
    assert_has(&editor.response(seq)["body"]["result"], "Interrupted");
}
