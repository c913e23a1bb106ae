//! Frames, variables, storage and instructions.

use serde_json::{Value, json};

use crate::common::each;
use crate::editor::{Editor, INVOICE, STAIRS, assert_has, named};

fn stopped_at(name: &str, program: &str, breakpoint: Value, attributes: Value) -> Editor {
    let mut editor = Editor::launched(name, program, attributes);
    editor.set_breakpoints(name, json!([breakpoint]));
    assert_eq!(editor.go("configurationDone")["reason"], "breakpoint");
    editor
}

#[test]
fn frames_come_in_pages_and_each_has_its_own_variables() {
    let mut editor = stopped_at("a.b", STAIRS, json!({"line": 7, "condition": "depth == 3"}), json!({}));
    let page = editor.ask("stackTrace", json!({"threadId": 1, "startFrame": 1, "levels": 3}))["stackFrames"].take();
    assert_eq!(each(&page, "name"), ["ways", "ways", "start"]);
    assert_eq!(each(&page, "line"), [10, 10, 17]);
    let caller = page[0]["id"].as_u64().unwrap() as u32;
    let locals = editor.scope(caller, "Locals");
    assert_eq!(named(&editor.parts(&locals), "depth")["value"], "2");
    let hover = editor.ask("evaluate", json!({"expression": "depth * 10", "frameId": caller, "context": "hover"}));
    assert_eq!(hover["result"], "20");

    let locals = editor.scope(1, "Locals");
    let set = json!({"variablesReference": locals["variablesReference"], "name": "depth", "value": "40"});
    assert_eq!(editor.ask("setVariable", set)["value"], "40");
    assert_eq!(named(&editor.parts(&locals), "depth")["value"], "40");
    editor.go("next");
    assert_has(editor.refusal("variables", locals), "at this stop");
}

#[test]
fn a_language_shows_its_own_variables_its_processors_and_the_registers() {
    let mut editor = stopped_at("a.ttm", INVOICE, json!({"line": 17, "column": 34}), json!({}));
    let scopes = editor.ask("scopes", json!({"frameId": 1}))["scopes"].take();
    assert_eq!(each(&scopes, "name"), ["TTM", "Arguments", "Processor", "Processor globals", "Registers"]);
    assert_eq!(each(&editor.parts(&scopes[1]), "evaluateName"), ["_1", "_2"]);
    assert_eq!(named(&editor.parts(&scopes[4]), "r5")["value"], editor.command("print $r5")["value"]);
    assert_eq!(named(&editor.parts(&scopes[2]), "opener")["evaluateName"], "opener");
    let charge = named(&editor.parts(&scopes[0]), "CHARGE");
    assert!(charge["value"].as_str().unwrap().starts_with("\"\\n#<FM;"));
    assert_eq!(editor.parts(&charge)[0]["name"], "segment mark 1 at 6");

    editor.enter("into");
    editor.event("stopped");
    let frame = editor.frame();
    assert_eq!([&frame["name"], &frame["source"]["name"]], ["multiply", "ttm/arithmetic.b"]);
    assert_has(&editor.ask("source", frame["source"].clone())["content"], "multiply");
    assert_eq!(editor.ask("scopes", json!({"frameId": 1}))["scopes"][0]["name"], "Processor");
}

#[test]
fn a_hover_gives_a_variables_value_or_says_what_a_built_in_does() {
    let mut editor = stopped_at("a.ttm", INVOICE, json!({"line": 13}), json!({}));
    let source = editor.source("a.ttm");
    let mut hover = |mut arguments: Value| {
        arguments["context"] = "hover".into();
        editor.ask("evaluate", arguments)["result"].take()
    };
    assert_has(hover(json!({"expression": "MU", "source": source, "line": 17, "column": 36})), "MU;a;b: ");
    assert_eq!(hover(json!({"expression": "RATE", "source": source, "line": 4, "column": 6})), "8");
    assert_has(hover(json!({"expression": "AD"})), "AD;");
    assert_has(hover(json!({"expression": "MU"})), "MU;");
    assert_eq!(hover(json!({"expression": "TOTAL"})), "0");
}

#[test]
fn setting_a_variable_starts_a_branch_with_another_future() {
    let mut editor = stopped_at("a.ttm", INVOICE, json!({"line": 33}), json!({}));
    let variables = editor.scope(1, "TTM")["variablesReference"].take();
    editor.ask("setVariable", json!({"variablesReference": variables, "name": "RATE", "value": "8"}));
    assert_eq!(editor.command("branches")["branch"], 1);
    editor.ask("setExpression", json!({"expression": "NOTE", "value": "\"a\\n\\\"b\\\"\""}));
    assert_eq!(editor.ask("evaluate", json!({"expression": "NOTE", "context": "clipboard"}))["result"], "a\n\"b\"");
    editor.go("continue");
    assert_has(editor.output("stdout"), "$13.83");
}

#[test]
fn a_large_array_comes_in_pages_to_its_very_end() {
    let isis = "VAR A: ARRAY [1..5000] OF INT;\nA[4999] = 7\nPRINT 1\n";
    let assembler = "BIG      CSECT\n         USING BIG,15\n         SR    15,15\n         BR    14\nA        DC    5000F'7'\n         END\n";
    for (name, program, scope, part) in [("a.ipl", isis, "ISIS", "[4999]"), ("a.bal", assembler, "Globals", "[4998]")] {
        let mut editor = stopped_at(name, program, json!({"line": 3}), json!({}));
        let scope = editor.scope(1, scope);
        let array = named(&editor.parts(&scope), "A");
        assert_eq!(array["indexedVariables"], 5000);
        assert!(array["value"].as_str().unwrap().len() < 2000);
        let page = json!({"variablesReference": array["variablesReference"], "filter": "indexed", "start": 4998, "count": 100});
        let page = editor.ask("variables", page)["variables"].take();
        assert_eq!(
            (page.as_array().unwrap().len(), &page[0]["name"], &page[0]["value"]),
            (2, &json!(part), &json!("7"))
        );
        let set = json!({"variablesReference": array["variablesReference"], "name": part, "value": "8"});
        editor.ask("setVariable", set);
        assert_eq!(editor.value(page[0]["evaluateName"].as_str().unwrap()), "8");
    }
}

#[test]
fn a_long_text_is_shown_in_pieces() {
    let program = format!("#<DS;LONG;{}end>\n#<PS;done>\n", "x".repeat(2500));
    let mut editor = stopped_at("a.ttm", &program, json!({"line": 2}), json!({}));
    let long = editor.ask("evaluate", json!({"expression": "LONG"}));
    assert!(long["result"].as_str().unwrap().ends_with("x…"));
    let pieces = editor.parts(&long);
    assert_eq!(
        each(&pieces, "name"),
        ["0 to 999", "1000 to 1999", "2000 to 2502"].map(|it| json!(format!("characters {it}")))
    );
    assert!(pieces[2]["value"].as_str().unwrap().ends_with("xend"));
}

#[test]
fn a_36_bit_word_is_eight_bytes_of_memory() {
    // In base 64, these are 00 00 00 03 and 00 00 00 00 00 00 00 03.
    for (machine, size, data) in [("s360", 4, "AAAAAw=="), ("pdp10", 8, "AAAAAAAAAAM="), ("i7094", 8, "AAAAAAAAAAM=")] {
        let mut editor = stopped_at("a.b", STAIRS, json!({"line": 18}), json!({"machine": machine}));
        let reference = editor.ask("evaluate", json!({"expression": "calls"}))["memoryReference"].take();
        let read = editor.ask("readMemory", json!({"memoryReference": reference, "count": size}));
        assert_eq!((&read["address"], &read["data"]), (&reference, &json!(data)));
        let outside = editor.ask("readMemory", json!({"memoryReference": "0x10000000", "count": 5}));
        assert_eq!((&outside["data"], &outside["unreadableBytes"]), (&json!(""), &json!(5)));
    }
}

#[test]
fn disassembly_goes_backward_by_the_same_instructions_as_forward() {
    for machine in ["s360", "pdp10", "i7094"] {
        let mut editor = stopped_at("a.b", STAIRS, json!({"line": 10}), json!({"machine": machine}));
        let here = editor.frame()["instructionPointerReference"].take();
        let mut list = |from: &Value, skipped: i64, count: usize| {
            let arguments = json!({"memoryReference": from, "instructionOffset": skipped, "instructionCount": count});
            editor.ask("disassemble", arguments)["instructions"].take()
        };
        let around = list(&here, -12, 20);
        assert_eq!((&around[12]["address"], &around[12]["line"]), (&here, &json!(10)));
        assert_eq!(around, list(&around[0]["address"], 0, 20));
        let edge = list(&json!("0x0"), -2, 3);
        assert_eq!(each(&edge, "address"), ["-1", "-1", "0x0"]);
        assert_has(&around[12]["instruction"], editor.command("where")["instruction"].as_str().unwrap());
    }
}
