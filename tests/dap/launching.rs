//! Opening a program with its options, opening it again, and leaving it.

use serde_json::json;

use crate::common::Folder;
use crate::editor::{COPIER, ENDLESS, Editor, INVOICE, STAIRS, assert_has};

#[test]
fn a_run_stays_open_at_its_end_until_it_is_continued_from_there() {
    let mut editor = Editor::launched("a.b", STAIRS, json!({}));
    assert_eq!(editor.go("configurationDone")["reason"], "end");
    assert_eq!(editor.output("stdout"), "2\n5\n10\n");
    assert_eq!(editor.go("stepBack")["reason"], "step");
    assert_eq!(editor.go("continue")["reason"], "end");
    editor.ask("continue", json!({}));
    assert_eq!(editor.event("exited")["exitCode"], 0);
    editor.event("terminated");
    editor.ask("disconnect", json!({}));
    assert!(editor.adapter.wait().unwrap().success() && editor.kept().is_empty());
}

#[test]
fn a_run_without_debugging_passes_breakpoints_and_ends() {
    let mut editor = Editor::launched("a.ttm", "#<PS;one>\n#<DV;1;0>\n", json!({"noDebug": true, "stopOnEntry": true}));
    assert_eq!(editor.set_breakpoints("a.ttm", json!([{"line": 1}]))[0]["verified"], false);
    editor.ask("configurationDone", json!({}));
    assert_eq!(editor.event("exited")["exitCode"], 1);
    assert!(editor.unread.iter().all(|message| message["event"] != "stopped"));
    assert_eq!(editor.output("stdout"), "one\n");
}

#[test]
fn compile_errors_arrive_with_their_positions() {
    let mut editor =
        Editor::initialized(Folder::with("a.b", "GET \"libhdr\"\nLET start() BE\n{ /* 😀 */ lost := 1\n}\n"));
    assert_has(editor.refusal("launch", json!({"program": "a.b"})), "a.b:3:11: error: ");
    let error = editor.event("output");
    assert_eq!([&error["line"], &error["column"]], [3, 12]);
    assert_eq!(error["source"]["path"], json!(editor.folder.path("a.b").canonicalize().unwrap()));
    assert_has(&error["data"]["error"], "lost");
}

#[test]
fn the_options_of_retrace_debug_are_attributes() {
    let attributes = json!({"language": "bcpl", "machine": "pdp10", "maxSteps": 5000, "level": "machine"});
    let mut editor = Editor::launched("a.txt", ENDLESS, attributes);
    assert_eq!(editor.go("configurationDone")["description"], "The run has reached its limit");
    let place = editor.command("where");
    assert_eq!((&place["step"], &place["level"]), (&json!(5000), &json!("machine")));
    assert!(editor.command("info registers")["accumulators"].is_object());

    let mut editor = Editor::launched("a.ttm", INVOICE, json!({"execute": ["break TAX"]}));
    assert_eq!((editor.go("configurationDone")["reason"].take(), editor.line()), (json!("breakpoint"), json!(33)));
}

#[test]
fn files_are_attached_and_found_in_the_folder_that_is_given() {
    let folder = Folder::new();
    folder.retrace(&["examples"]).success();
    let run = ["run", "examples/temac/frequency.temac", "--attach", "TEXT=examples/temac/harbour.txt"];
    let expected = folder.retrace(&run).success();
    let mut editor = Editor::initialized(folder);
    editor.ask(
        "launch",
        json!({"cwd": "examples/temac", "program": "frequency.temac", "attach": {"TEXT": "harbour.txt"}}),
    );
    editor.go("configurationDone");
    assert_eq!(editor.output("stdout"), expected);
}

#[test]
fn a_program_is_given_its_arguments_and_input() {
    let program = "GET \"libhdr\"\nLET start() BE\n{ LET words = VEC 50\n  rdargs(\"ONE,TWO\", words, 50)\n  writes(words!1)\n}\n";
    let mut editor = Editor::launched("a.b", program, json!({"args": ["first", "second"]}));
    editor.go("configurationDone");
    assert_eq!(editor.output("stdout"), "second");

    for input in [json!({"input": "ab\r\nc"}), json!({"input": ["ab", "c"]}), json!({"inputFile": "in.txt"})] {
        let mut editor = Editor::initialized(Folder::with("in.txt", "\u{FEFF}ab\r\nc\r\n"));
        editor.folder.write("a.b", COPIER);
        let mut attributes = input;
        attributes["program"] = "a.b".into();
        editor.ask("launch", attributes);
        assert_eq!(editor.go("configurationDone")["reason"], "end");
        assert_eq!(editor.output("stdout"), "ab\nc\n5\n");
    }
}

#[test]
fn a_wrong_configuration_is_refused_with_its_cause() {
    let mut editor = Editor::initialized(Folder::with("a.ttm", INVOICE));
    for (attributes, cause) in [
        (json!({}), "needs `program`"),
        (json!({"program": "lost.ttm"}), "lost.ttm"),
        (json!({"program": "a.ttm", "machine": "vax"}), "invalid value 'vax'"),
        (json!({"program": "a.ttm", "level": "top"}), "`level` must be"),
        (json!({"program": "a.ttm", "input": 5}), "`input` must be"),
        (json!({"program": "a.ttm", "cwd": "nowhere"}), "cannot enter nowhere"),
        (json!({"program": ["a.ttm"]}), "`program` takes text"),
    ] {
        assert_has(editor.refusal("launch", attributes), cause);
    }
}

#[test]
fn a_recording_uses_a_file_only_while_that_holds_its_text() {
    for is_changed in [false, true] {
        let folder = Folder::with("a.ttm", INVOICE);
        folder.retrace(&["record", "a.ttm", "-o", "a.rtr"]).success();
        folder.write("a.ttm", format!("{}{}", if is_changed { "\n" } else { "" }, INVOICE.replace('\n', "\r\n")));
        let mut editor = Editor::initialized(folder);
        editor.ask("launch", json!({"program": "a.rtr", "stopOnEntry": true}));
        assert_eq!(editor.set_breakpoints("a.ttm", json!([{"line": 30}]))[0]["verified"], !is_changed);
        editor.go("configurationDone");
        let source = editor.frame()["source"].take();
        assert_eq!((source["sourceReference"].is_u64(), source["path"].is_null()), (is_changed, is_changed));
        assert_eq!(editor.ask("source", json!({"source": source, "sourceReference": 0}))["content"], INVOICE);
        editor.ask("setBreakpoints", json!({"source": source, "breakpoints": [{"line": 31}]}));
        editor.go("continue");
        assert_eq!(editor.line(), 31);
    }
}

#[test]
fn restart_reads_the_edited_program_and_keeps_the_breakpoints() {
    let mut editor = Editor::launched("a.ttm", INVOICE, json!({}));
    editor.set_breakpoints("a.ttm", json!([{"line": 29}]));
    editor.go("configurationDone");
    editor.folder.write("a.ttm", INVOICE.replace("RATE;8", "RATE;7"));
    editor.go("restart");
    assert_eq!((editor.line(), editor.value("RATE")), (json!(29), json!("7")));
    assert_has(editor.refusal("restart", json!({"arguments": {"program": "lost.ttm"}})), "lost.ttm");
    assert_eq!(editor.value("RATE"), "7");
}

#[test]
fn branches_are_kept_when_the_user_leaves_or_restarts() {
    for command in ["disconnect", "terminate", "restart"] {
        let mut editor = Editor::at_entry("a.ttm", INVOICE);
        editor.enter("step 5");
        editor.ask("setExpression", json!({"expression": "RATE", "value": "9"}));
        editor.ask(command, json!({}));
        let kept = editor.kept();
        assert_has(editor.output("important"), &kept[0]);
        assert_eq!(editor.folder.debug(&[&kept[0]], &["branches"])[0]["branches"][1]["change"], "RATE = 9");
    }
}

#[test]
fn a_misspelt_attribute_brings_a_warning_and_an_editors_own_does_not() {
    let attributes = json!({"stopOnEntri": true, "maxStep": 5, "console": "internal", "type": "retrace"});
    let mut editor = Editor::launched("a.ttm", "#<PS;A>", attributes);
    editor.go("configurationDone");
    let said = editor.output("console");
    assert_eq!(said.matches("did you mean").count(), 2, "{said}");
    assert_has(said, "did you mean `stopOnEntry`");
}
