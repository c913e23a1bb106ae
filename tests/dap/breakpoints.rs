//! Each kind of breakpoint, and what is reported of it.

use serde_json::{Value, json};

use crate::common::{Folder, each};
use crate::editor::{ENDLESS, Editor, INVOICE, STAIRS, assert_has, named};

#[test]
fn the_invoices_bug_is_found_backward_with_a_data_breakpoint() {
    let mut editor = Editor::launched("a.ttm", INVOICE, json!({}));
    editor.go("configurationDone");
    assert_has(editor.output("stdout"), "$77.82");
    let variables = editor.scope(1, "TTM")["variablesReference"].take();
    let info = editor.ask("dataBreakpointInfo", json!({"variablesReference": variables, "name": "RATE"}));
    assert_eq!(info["accessTypes"], json!(["write"]));
    editor.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": info["dataId"], "accessType": "write"}]}));
    let stop = editor.go("reverseContinue");
    assert_eq!([&stop["reason"], &stop["text"]], ["data breakpoint", "RATE changes from 8 to 45"]);
    assert_eq!((editor.line(), editor.value("RATE")), (json!(22), json!("8")));
    assert_eq!(editor.ask("dataBreakpointInfo", json!({"name": "RAET"})).get("dataId"), Some(&Value::Null));
}

#[test]
fn a_breakpoint_on_the_first_step_stops_there() {
    for (name, program, line) in [("a.ttm", INVOICE, 1), ("a.b", STAIRS, 15)] {
        let mut editor = Editor::launched(name, program, json!({}));
        editor.set_breakpoints(name, json!([{"line": line}]));
        assert_eq!(
            (editor.go("configurationDone")["reason"].take(), editor.line()),
            (json!("breakpoint"), json!(line))
        );
    }
}

#[test]
fn a_breakpoint_that_cannot_stop_is_not_verified_and_says_why() {
    let mut editor = Editor::launched("a.ttm", INVOICE, json!({}));
    let faults = [
        (json!({"line": 3}), "no step begins on line 3"),
        (json!({"line": 300}), "has no line 300"),
        (json!({"line": 4, "condition": "TOTLA > 1"}), "no variable TOTLA"),
        (json!({"line": 4, "condition": "1 +"}), "a whole expression"),
        (json!({"line": 4, "condition": "(TOTAL"}), "a whole expression"),
        (json!({"line": 4, "condition": "1 == 2"}), "never holds"),
        (json!({"line": 4, "hitCondition": "often"}), "not a hit count"),
    ];
    let set = editor.set_breakpoints("a.ttm", faults.iter().map(|(breakpoint, _)| breakpoint.clone()).collect());
    for (breakpoint, (_, cause)) in set.as_array().unwrap().iter().zip(&faults) {
        assert_eq!(breakpoint["verified"], false);
        assert_has(&breakpoint["message"], cause);
    }
    editor.folder.write("other/a.ttm", INVOICE).write("b.ttm", INVOICE);
    assert_has(&editor.set_breakpoints("other/a.ttm", json!([{"line": 4}]))[0]["message"], "not the a.ttm");
    assert_has(&editor.set_breakpoints("b.ttm", json!([{"line": 4}]))[0]["message"], "has not read b.ttm");
    let set = editor.ask("setFunctionBreakpoints", json!({"breakpoints": [{"name": "TAXX"}]}));
    assert_eq!(set["breakpoints"][0]["verified"], false);
    assert_eq!(editor.go("configurationDone")["reason"], "end");
}

#[test]
fn the_editor_is_told_when_a_breakpoint_moves_or_the_console_removes_it() {
    let mut editor = Editor::at_entry("a.b", STAIRS);
    assert_eq!(editor.set_breakpoints("a.b", json!([{"line": 13}]))[0]["line"], 15);
    for (command, is_verified) in [("disable", false), ("enable", true), ("delete", false)] {
        editor.enter(command);
        assert_eq!(editor.event("breakpoint")["breakpoint"]["verified"], is_verified);
    }
}

#[test]
fn a_breakpoint_waits_for_a_file_that_has_not_been_read() {
    let folder = Folder::new();
    folder.retrace(&["examples"]).success();
    let mut editor = Editor::initialized(folder);
    editor.ask("launch", json!({"program": "examples/porc/order-entry.porc", "input": "1\nC1\n"}));
    let file = "examples/porc/take-order.porc";
    let line = editor.folder.read(file).lines().position(|line| line.trim_start().starts_with("IN")).unwrap() + 1;
    editor.set_breakpoints(file, json!([{"line": line}]));
    assert_eq!(editor.go("configurationDone")["reason"], "breakpoint");
    let frame = editor.frame();
    assert_eq!((&frame["line"], &frame["source"]["name"]), (&json!(line), &json!("take-order.porc")));
    assert!(frame["source"]["path"].is_string());
    assert_eq!(editor.event("breakpoint")["breakpoint"]["line"], line);
}

#[test]
fn a_column_picks_one_step_of_a_line() {
    let mut editor = Editor::launched("a.ttm", INVOICE, json!({}));
    let places = editor.ask("breakpointLocations", json!({"source": editor.source("a.ttm"), "line": 13}));
    assert_eq!(each(&places["breakpoints"], "column"), [1, 12, 17]);
    assert_eq!(editor.set_breakpoints("a.ttm", json!([{"line": 13, "column": 14}]))[0]["column"], 12);
    for command in ["configurationDone", "continue", "reverseContinue"] {
        editor.go(command);
        let frame = editor.frame();
        assert_eq!(["line", "column", "endColumn"].map(|field| frame[field].clone()), [13, 12, 32]);
    }

    let mut editor = Editor::launched("a.b", STAIRS, json!({}));
    assert_eq!(editor.set_breakpoints("a.b", json!([{"line": 9, "column": 20}]))[0]["column"], 17);
    editor.go("configurationDone");
    assert_eq!(editor.value("stairs"), "1");
    assert_eq!(editor.folder.debug(&["a.b"], &["break a.b:9:17", "continue"])[1]["column"], 17);
}

#[test]
fn hits_have_the_same_numbers_in_both_directions() {
    let mut editor = Editor::launched("a.b", STAIRS, json!({}));
    editor.set_breakpoints("a.b", json!([{"line": 7, "hitCondition": "% 5"}]));
    let back = "reverseContinue";
    for (command, calls) in [("configurationDone", 4), ("continue", 9), (back, 4), ("continue", 9), ("continue", 14)] {
        editor.go(command);
        assert_eq!(editor.value("calls"), calls.to_string());
    }
    // One that is set late is counted from the start too, and only where its condition holds.
    editor.set_breakpoints("a.b", json!([{"line": 7, "hitCondition": "2", "condition": "depth == 1"}]));
    editor.go(back);
    assert_eq!([editor.value("calls"), editor.value("stairs")], ["3", "3"]);
    assert_eq!(editor.go(back)["description"], "The start of the run");

    editor.set_breakpoints("a.b", json!([]));
    editor.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": "calls", "hitCondition": "6"}]}));
    assert_eq!(editor.go("continue")["text"], "calls changes from 5 to 6");
    assert_eq!(editor.go("continue")["reason"], "end");
    assert_eq!(editor.go(back)["text"], "calls changes from 5 to 6");
}

#[test]
fn hits_that_have_been_counted_are_not_replayed_one_by_one_going_backward() {
    let mut editor = Editor::launched("a.b", ENDLESS, json!({}));
    editor.set_breakpoints("a.b", json!([{"line": 6, "hitCondition": "% 5000"}]));
    editor.go("configurationDone");
    let steps = editor.command("continue")["step"].as_u64().unwrap();
    let replayed = editor.command("reverse-continue")["replayed"].as_u64().unwrap();
    assert_eq!(editor.value("count"), "4999");
    assert!(replayed < 5 * steps, "{replayed} instructions were replayed, in a run of {steps}");
}

#[test]
fn log_points_print_among_the_output_and_disturb_no_movement() {
    let mut editor = Editor::at_entry("a.b", STAIRS);
    let logs = |line, message: &str| json!({"line": line, "logMessage": message, "condition": "stairs > 1"});
    editor.set_breakpoints("a.b", json!([logs(7, "ways({stairs}) {lost} {"), logs(18, "sum {sum + 1}"), {"line": 18}]));
    while editor.line() != 17 {
        editor.go("next");
    }
    assert_eq!((editor.go("next")["reason"].take(), editor.line()), (json!("breakpoint"), json!(18)));
    assert_eq!(editor.output(""), "ways(2) <lost is not defined here> {\nsum 3\n");
    editor.set_breakpoints("a.b", json!([logs(18, "sum {sum}"), logs(7, "deep")]));
    editor.go("stepBack");
    assert_eq!((editor.go("next")["reason"].take(), editor.line()), (json!("step"), json!(18)));
    editor.set_breakpoints("a.b", json!([logs(18, "sum {sum}")]));
    editor.go("continue");
    assert!(editor.output("").starts_with("deep\nsum 2\n2\nsum 5\n5\nsum 10\n10\n"));
}

#[test]
fn functions_instructions_and_reads_are_stopped_at() {
    let mut editor = Editor::launched("a.b", STAIRS, json!({"machine": "pdp10"}));
    editor.ask("setFunctionBreakpoints", json!({"breakpoints": [{"name": "ways", "condition": "stairs == 3"}]}));
    assert_eq!(editor.go("configurationDone")["reason"], "function breakpoint");
    assert_eq!(editor.value("stairs"), "3");
    editor.ask("setFunctionBreakpoints", json!({"breakpoints": []}));

    let here = editor.frame()["instructionPointerReference"].take();
    let set =
        editor.ask("setInstructionBreakpoints", json!({"breakpoints": [{"instructionReference": here, "offset": 8}]}));
    assert_eq!(editor.go("continue")["reason"], "instruction breakpoint");
    assert_eq!(editor.frame()["instructionPointerReference"], set["breakpoints"][0]["instructionReference"]);
    editor.ask("setInstructionBreakpoints", json!({"breakpoints": []}));

    let globals = editor.scope(1, "Globals");
    assert_eq!(named(&editor.parts(&globals), "deepest")["value"], "2");
    let info = editor
        .ask("dataBreakpointInfo", json!({"variablesReference": globals["variablesReference"], "name": "deepest"}));
    editor.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": info["dataId"], "accessType": "read"}]}));
    assert_eq!(editor.go("continue")["text"], "deepest is accessed; it holds 2");
}

#[test]
fn errors_and_failures_are_exceptions_with_their_explanations() {
    let mut editor = Editor::launched("a.ttm", "#<DS;HALF;<#<DV;1;0>>>\n#<HALF>\n", json!({}));
    let expected = editor.folder.debug(&["a.ttm"], &["catch error", "continue"])[1]["message"].take();
    let set = editor.ask("setExceptionBreakpoints", json!({"filters": ["error", "uncaught"]}));
    assert_eq!(each(&set["breakpoints"], "verified"), [true, false]);
    assert_eq!(editor.go("configurationDone")["reason"], "exception");
    let info = editor.ask("exceptionInfo", json!({"threadId": 1}));
    assert_eq!((&info["description"], &info["breakMode"]), (&expected, &json!("always")));

    assert_eq!(editor.go("continue")["reason"], "exception");
    let info = editor.ask("exceptionInfo", json!({"threadId": 1}));
    assert_eq!(info["breakMode"], "unhandled");
    assert_has(&info["details"]["stackTrace"], "in HALF");

    editor.ask(
        "setExceptionBreakpoints",
        json!({"filters": [], "filterOptions": [{"filterId": "error", "condition": "_1 == 2"}]}),
    );
    assert_eq!(editor.go("reverseContinue")["description"], "The start of the run");
}
