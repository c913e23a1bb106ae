//! Moving in both directions, and stopping a movement.

use serde_json::{Value, json};

use crate::common::each;
use crate::editor::{ENDLESS, Editor, INVOICE, STAIRS, assert_has};

#[test]
fn each_movement_ends_where_the_terminals_does() {
    let by_instruction = json!({"granularity": "instruction"});
    let moves = [
        ("next", json!({}), "next"),
        ("next", json!({}), "next"),
        ("next", json!({}), "next"),
        ("stepBack", json!({}), "reverse-next"),
        ("continue", json!({}), "continue"),
        ("stepIn", json!({}), "step"),
        ("stepIn", json!({}), "step"),
        ("stepBack", json!({}), "reverse-step"),
        ("stepIn", by_instruction.clone(), "stepi"),
        ("next", by_instruction.clone(), "nexti"),
        ("stepBack", by_instruction, "reverse-stepi"),
        ("stepOut", json!({}), "finish"),
        ("reverseContinue", json!({}), "reverse-continue"),
        ("restartFrame", json!({"frameId": 1}), "reverse-finish"),
        ("reverseContinue", json!({}), "reverse-continue"),
    ];
    for (name, program, line) in [("a.ttm", INVOICE, 13), ("a.b", STAIRS, 9)] {
        let mut editor = Editor::at_entry(name, program);
        editor.set_breakpoints(name, json!([{"line": line}]));
        let (path, stop) = (editor.folder.path(name).display().to_string(), format!("break {line}"));
        let commands: Vec<_> = [stop.as_str()].into_iter().chain(moves.iter().map(|it| it.2)).collect();
        for ((request, arguments, command), expected) in
            moves.iter().zip(&editor.folder.debug(&[&path], &commands)[1..])
        {
            editor.ask(request, arguments.clone());
            editor.event("stopped");
            let frame = editor.frame();
            let seen = [&frame["line"], &frame["column"], &editor.command("where")["step"]].map(Value::clone);
            assert_eq!(seen, ["line", "column", "step"].map(|field| expected[field].clone()), "{name}: {command}");
        }
    }
}

#[test]
fn a_movement_that_is_refused_still_ends_in_a_stop() {
    let mut editor = Editor::at_entry("a.ttm", INVOICE);
    editor.go("stepOut");
    assert_has(editor.output("important"), "outermost frame");
}

#[test]
fn goto_reaches_a_line_in_the_future_or_the_past_whatever_breakpoints_lie_between() {
    let mut editor = Editor::at_entry("a.ttm", INVOICE);
    editor.set_breakpoints("a.ttm", json!([{"line": 31}]));
    let (forward, back) = ("Forward", "Back");
    for (line, ways) in [(33, &[forward][..]), (30, &[back]), (13, &[forward, back])] {
        let targets =
            editor.ask("gotoTargets", json!({"source": editor.source("a.ttm"), "line": line}))["targets"].take();
        let labels = each(&targets, "label");
        assert_eq!(labels.iter().map(|it| it.as_str().unwrap().split(' ').next().unwrap()).collect::<Vec<_>>(), ways);
        editor.ask("goto", json!({"threadId": 1, "targetId": targets[0]["id"]}));
        assert_eq!((editor.event("stopped")["reason"].take(), editor.line()), (json!("goto"), json!(line)));
    }
    assert_eq!(editor.ask("gotoTargets", json!({"source": editor.source("a.ttm"), "line": 3}))["targets"], json!([]));
}

#[test]
fn an_endless_run_shows_its_output_and_progress_and_can_be_paused_or_cancelled() {
    let mut editor = Editor::launched("a.b", ENDLESS, json!({}));
    editor.ask("configurationDone", json!({}));
    assert_eq!(editor.event("output")["output"], "begun\n");
    let progress = editor.event("progressStart")["progressId"].take();
    editor.ask("cancel", json!({"progressId": progress}));
    assert_eq!(editor.event("stopped")["reason"], "pause");
    assert_eq!(editor.event("progressEnd")["progressId"], progress);
    let first = editor.command("where")["step"].as_u64().unwrap();

    editor.ask("continue", json!({}));
    editor.event("progressStart");
    assert_has(editor.refusal("stackTrace", json!({})), "notStopped");
    assert_eq!(editor.go("pause")["reason"], "pause");
    assert!(editor.command("where")["step"].as_u64().unwrap() > first);
}

#[test]
fn a_breakpoint_that_is_set_during_a_run_stops_it() {
    let mut editor = Editor::launched("a.b", ENDLESS, json!({}));
    editor.ask("configurationDone", json!({}));
    editor.event("output");
    editor.set_breakpoints("a.b", json!([{"line": 6, "condition": "count < 0"}]));
    let id = editor.set_breakpoints("a.b", json!([{"line": 6}]))[0]["id"].take();
    assert_eq!(editor.event("stopped")["hitBreakpointIds"], json!([id]));
}

#[test]
fn restart_and_disconnect_end_a_run_and_answer_what_was_waiting() {
    let mut editor = Editor::launched("a.b", ENDLESS, json!({}));
    editor.ask("configurationDone", json!({}));
    for command in ["restart", "disconnect"] {
        editor.event("output");
        let waiting = editor.send("next", json!({}));
        editor.ask(command, json!({}));
        assert_eq!(editor.response(waiting)["message"], "cancelled");
    }
    assert!(editor.adapter.wait().unwrap().success());
}
