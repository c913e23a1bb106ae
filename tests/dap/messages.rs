//! What clients really send, what they should not, and what happens when they go away.

use std::io::{Read, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::common::Folder;
use crate::editor::{ENDLESS, Editor, INVOICE, STAIRS, assert_has};

#[test]
fn a_malformed_or_oversized_message_gets_an_error_and_the_session_goes_on() {
    let mut editor = Editor::at_entry("a.ttm", INVOICE);
    let framed = |text: &str| format!("Content-Length: {}\r\n\r\n{text}", text.len()).into_bytes();
    for (bytes, cause) in [
        (framed("{\"seq\": "), "not JSON"),
        (framed(&"[".repeat(100_000)), "not JSON"),
        (b"Content-Length: 2\r\n\r\n\xFF\xFE".to_vec(), "not JSON"),
        (framed("[1]"), "not a request"),
        (framed("{\"type\": \"request\"}"), "not a request"),
        (framed("{\"type\": \"request\", \"command\": \"next\", \"arguments\": 5}"), "not an object"),
        (b"Content-Length: many\r\n\r\n".to_vec(), "not a number"),
        (b"Content-Length: 99999999999\r\n\r\n".to_vec(), "too large"),
        (framed(&" ".repeat(17 << 20)), "too large"),
    ] {
        editor.write(bytes);
        assert_has(&editor.response(0)["message"], cause);
        assert_eq!(editor.line(), 1);
    }
    assert_has(editor.refusal("dance", json!({})), "no request `dance`");
    assert_has(editor.refusal("variables", json!({})), "missing field `variablesReference`");
}

#[test]
fn every_request_is_answered_whatever_its_numbers_are() {
    let commands = "setBreakpoints setInstructionBreakpoints setDataBreakpoints breakpointLocations dataBreakpointInfo \
        gotoTargets goto restartFrame stackTrace exceptionInfo scopes variables setVariable setExpression evaluate \
        completions source readMemory disassemble cancel";
    let fields = "line column endLine frameId variablesReference start count startFrame levels targetId offset \
        sourceReference instructionOffset instructionCount requestId";
    for (name, program) in [("a.ttm", INVOICE), ("a.b", STAIRS)] {
        let mut editor = Editor::at_entry(name, program);
        for number in
            [json!(0), json!(1), json!(-1), json!(u32::MAX), json!(i64::MAX), json!(i64::MIN), json!(u64::MAX)]
        {
            let mut arguments = json!({
                "source": editor.source(name), "name": "é", "value": "", "expression": "é(", "text": "p é😀",
                "memoryReference": "0x10", "instructionReference": "0x7fffffffffffffff",
                "dataId": format!("language:{number}:RATE"),
            });
            fields.split(' ').for_each(|field| arguments[field] = number.clone());
            arguments["breakpoints"] = json!([arguments.clone()]);
            for command in commands.split(' ') {
                let seq = editor.send(command, arguments.clone());
                assert_eq!(editor.response(seq)["command"], command);
            }
        }
    }
}

#[test]
fn arguments_may_be_absent_null_or_an_empty_list() {
    let mut editor = Editor::new(Folder::with("a.ttm", INVOICE));
    editor.write_message(r#"{"seq": 100, "type": "request", "command": "initialize"}"#);
    assert_eq!(editor.response(100)["body"]["supportsStepBack"], true);
    editor.ask("launch", json!({"program": "a.ttm", "args": null, "level": null, "__sessionId": 5, "type": "retrace"}));
    let set = editor.ask("setBreakpoints", json!({"source": {"path": "a.ttm"}, "lines": [29]}));
    assert_eq!(set["breakpoints"][0]["verified"], true);
    editor.set_breakpoints("a.ttm", json!([{"line": 30, "condition": "", "logMessage": null, "hitCondition": " "}]));
    editor.ask("configurationDone", json!([]));
    editor.event("stopped");
    assert_eq!(editor.ask("stackTrace", Value::Null)["stackFrames"][0]["line"], 30);
}

#[test]
fn lines_and_columns_may_count_from_0_and_paths_may_be_uris() {
    let mut editor = Editor::new(Folder::with("mes données/façade n°1.ttm", INVOICE));
    editor.ask("initialize", json!({"linesStartAt1": false, "columnsStartAt1": false, "pathFormat": "uri"}));
    let uri = format!("file://{}mes%20donn%C3%A9es/fa%C3%A7ade%20n%C2%B01.ttm", editor.folder.path("").display());
    editor.ask("launch", json!({"program": uri}));
    let set = editor.ask("setBreakpoints", json!({"source": {"path": uri}, "breakpoints": [{"line": 28}]}));
    assert_eq!((&set["breakpoints"][0]["verified"], &set["breakpoints"][0]["line"]), (&json!(true), &json!(28)));
    editor.go("configurationDone");
    let frame = editor.frame();
    assert_eq!([&frame["line"], &frame["column"], &frame["source"]["path"]], [&json!(28), &json!(0), &json!(uri)]);
    assert_eq!(editor.command("where")["line"], 29);
}

#[test]
fn breakpoints_and_configuration_done_may_come_before_launch() {
    let mut editor = Editor::initialized(Folder::with("a.ttm", INVOICE));
    editor.event("initialized");
    let early = editor.set_breakpoints("a.ttm", json!([{"line": 30}]))[0].take();
    assert_eq!((&early["verified"], &early["reason"]), (&json!(false), &json!("pending")));
    editor.ask("configurationDone", json!({}));
    assert_has(editor.refusal("stackTrace", json!({})), "`launch` one first");
    editor.ask("launch", json!({"program": "a.ttm"}));
    let later = editor.event("breakpoint")["breakpoint"].take();
    assert_eq!((&later["id"], &later["verified"]), (&early["id"], &json!(true)));
    assert_eq!(editor.event("stopped")["hitBreakpointIds"], json!([early["id"]]));
}

#[test]
fn closing_its_input_ends_the_server_and_keeps_the_run() {
    let mut editor = Editor::launched("a.b", ENDLESS, json!({}));
    editor.ask("configurationDone", json!({}));
    editor.event("output");
    drop(editor.adapter.stdin.take());
    assert!(editor.adapter.wait().unwrap().success());
    assert_eq!(editor.folder.debug(&[&editor.kept()[0]], &["goto end"])[0]["output"], "begun\n");
}

#[test]
fn closing_its_output_ends_the_server() {
    let folder = Folder::new();
    let mut adapter =
        folder.command(&["dap"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(adapter.stdout.take());
    let (mut input, request) = (adapter.stdin.take().unwrap(), r#"{"seq":1,"type":"request","command":"threads"}"#);
    // Another test's child may hold the pipe for a moment as it starts.
    while adapter.try_wait().unwrap().is_none() {
        let _ = write!(input, "Content-Length: {}\r\n\r\n{request}", request.len());
        std::thread::yield_now();
    }
    let mut complaints = String::new();
    adapter.stderr.take().unwrap().read_to_string(&mut complaints).unwrap();
    assert_eq!((adapter.wait().unwrap().code(), complaints.as_str()), (Some(0), ""));
}

#[cfg(unix)]
#[test]
fn sigterm_keeps_the_session() {
    let mut editor = Editor::at_entry("a.ttm", INVOICE);
    editor.enter("step 5");
    editor.enter("set RATE = 9");
    assert!(std::process::Command::new("kill").arg(editor.adapter.id().to_string()).status().unwrap().success());
    let _input = editor.adapter.stdin.take();
    editor.adapter.wait().unwrap();
    assert_eq!(editor.folder.debug(&[&editor.kept()[0]], &["branches"])[0]["branches"][1]["change"], "RATE = 9");
}
