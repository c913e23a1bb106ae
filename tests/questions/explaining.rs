//! `explain`, `into`, `calls`, `trace` and `catch error`, and what a failure says.

use serde_json::{Value, json};

use crate::common::{Folder, debug, each, example};
use crate::{AREA, MACHINES};

const STOCK: &str = "STOCK    CSECT
         USING STOCK,15
         PACK  BOXES,CARD(2)
         BAL   9,COUNT
         BR    14
COUNT    AP    TOTAL,BOXES
         BR    9
TOTAL    DC    PL4'0'
CARD     DC    C'8 '
BOXES    DS    PL2
         END   STOCK
";

fn of_example(name: &str, commands: &[&str]) -> Vec<Value> {
    Folder::new().debug(&[&example(name)], commands)
}

#[test]
fn explain_gives_a_steps_routine_cost_and_changes_and_into_goes_there() {
    let answers =
        of_example("ttm/invoice.ttm", &["tbreak 22", "continue", "step", "explain", "step", "reverse-step", "into"]);
    let [.., start, explained, next, _, inside] = &answers[..] else { unreachable!() };
    assert_eq!(
        (&explained["evaluated"], &explained["routine"]["name"]),
        (&json!("DS(RATE, 45)"), &json!("define_string"))
    );
    assert_eq!(explained["text"], "#<DS;RATE;#<EQ?;speed;rush;60;45>>");
    assert_eq!(explained["changes"], json!([{"name": "RATE", "old": "8", "value": "45"}]));
    assert_eq!(explained["instructions"], next["step"].as_u64().unwrap() - start["step"].as_u64().unwrap());
    assert!(each(&explained["tree"], "name").contains(&json!("define_entry")), "{explained}");
    assert_eq!(inside["level"], "processor");
    assert_eq!((&inside["file"], &inside["line"]), (&explained["routine"]["file"], &explained["routine"]["line"]));
}

#[test]
fn explain_names_the_routine_in_each_statement_language() {
    let cases = [
        ("temac/garble.temac", "SPLIT", "segment", "CT"),
        ("isis/table.ipl", "17", "do_assignment", "X"),
        ("tbltrn/prices.tbl", "DOUBLE", "call_function", ""),
    ];
    for (name, place, routine, changed) in cases {
        let answers = of_example(name, &[&format!("advance {place}"), "explain", "into", "backtrace 1"]);
        assert_eq!(answers[1]["routine"]["name"], routine, "{}", answers[1]);
        assert_eq!(answers[3]["frames"][0]["name"], routine);
        assert!(changed.is_empty() || each(&answers[1]["changes"], "name").contains(&json!(changed)), "{}", answers[1]);
    }
    let answers =
        debug("add.porc", "PQC\nMOVV @WC1 3\nADD @WC1 4\nPE @WC1\n", &["advance 3", "explain", "step", "explain"]);
    assert_eq!((&answers[1]["evaluated"], &answers[1]["result"]), (&json!("ADD @WC1 4 (@WC1 = 3)"), &json!("7")));
    assert_eq!(answers[1]["routine"]["name"], "do_add");
    assert_eq!(answers[3]["writes"], json!([{"unit": "stdout", "text": "7\n"}]));
}

#[test]
fn explain_shows_the_map_that_a_temac_statement_became() {
    let answers = of_example("temac/garble.temac", &["advance TALLY", "explain", "into"]);
    let map: Vec<_> = each(&answers[1]["generated"], "text");
    let operations: Vec<_> = map.iter().map(|line| line.as_str().unwrap()[7..].split(' ').next().unwrap()).collect();
    assert_eq!(operations, ["TSX", "BCI", "DEC", "PZE", "CLA", "ADD", "STO"]);
    assert!(answers[2]["instruction"].as_str().unwrap().starts_with("CLA"), "{}", answers[2]);
}

#[test]
fn explain_gives_an_instructions_name_and_its_operands_on_each_machine() {
    let cases = [
        ("stock.bal", STOCK, 0, "Pack", json!([["BOXES", "X'F5F5'"], ["CARD", "8 "]]), "BOXES"),
        (
            "add.map",
            "GO CLA A\n ADD B\n HPR\nA DEC 2\nB DEC 5\n END GO\n",
            1,
            "Add",
            json!([["$ac", "2"], ["B", "5"]]),
            "$ac",
        ),
        (
            "add.mac",
            "GO: MOVEI 1,2\n ADDM 1,B\n EXIT\nB: 5\n END GO\n",
            1,
            "Add to memory",
            json!([["$ac1", "2"], ["B", "5"]]),
            "B",
        ),
    ];
    for (name, program, steps, title, operands, changed) in cases {
        let explained = debug(name, program, &[&format!("step {steps}"), "explain"]).remove(1);
        let instruction = &explained["instruction"];
        let shown = instruction["operands"].as_array().unwrap().iter().map(|it| json!([it["name"], it["value"]]));
        assert_eq!(
            (&instruction["name"], shown.skip(1).collect::<Vec<_>>()),
            (&json!(title), vec![operands[1].clone()])
        );
        assert_eq!(instruction["operands"][0]["name"], operands[0][0]);
        assert_eq!(each(&explained["changes"], "name"), [changed]);
    }
}

#[test]
fn calls_gives_a_ttm_strings_value_when_fully_scanned() {
    let program =
        "#<DS;LOOP;<#<EQ;n;0;<stop@;>;<n,#<LOOP;#<SU;n;1>>>>\n>>#<SS;LOOP;n>\n#<PS;(#<LOOP;2>) <a;b>>#<LOOP;0>";
    let calls = &debug("loop.ttm", program, &["calls LOOP"])[0]["calls"];
    assert_eq!(each(calls, "result"), ["2,1,stop;", "1,stop;", "stop;", "stop;"]);
    let answers =
        of_example("ttm/invoice.ttm", &["calls MONEY if _1 == 4900", "calls MU if result > 100000 && RATE == 45"]);
    assert_eq!(each(&answers[0]["calls"], "result"), ["$49.00"]);
    assert_eq!(each(&answers[1]["calls"], "evaluated"), ["MU(17295, 45)"]);
}

#[test]
fn calls_and_trace_take_a_bcpl_routines_arguments_by_name() {
    let folder = Folder::with("area.b", AREA);
    for machine in MACHINES {
        let commands = ["calls twice if number == 12 && area > 0", "trace 9 round,area + 1, nothing"];
        let answers = folder.debug_with_input(&["area.b", "--machine", machine], &commands, "3 4\n");
        assert_eq!(each(&answers[0]["calls"], "result"), ["24", "24"]);
        assert_eq!(answers[1]["rows"][2]["values"], json!(["3", "49", "<not defined>"]));
    }
}

#[test]
fn calls_finds_an_assembler_subroutines_registers() {
    let program =
        "GO: MOVEI 1,6\n JSR TWICE\n MOVEI 1,4\n JSR TWICE\n EXIT\nTWICE: 0\n ADD 1,1\n JRST @TWICE\n END GO\n";
    let calls = &debug("twice.mac", program, &["calls TWICE"])[0]["calls"];
    assert_eq!(each(calls, "evaluated"), ["TWICE($ac1 = 6)", "TWICE($ac1 = 4)"]);
    assert_eq!(each(calls, "result"), ["12", "8"]);
}

#[test]
fn a_catchpoint_is_listed_disabled_and_deleted_like_a_breakpoint() {
    let commands = [
        "catch error",
        "continue",
        "print DBUG",
        "info breakpoints",
        "disable 1",
        "continue",
        "delete 1",
        "catch fire",
    ];
    let answers = of_example("temac/garble.temac", &commands);
    assert_eq!((&answers[1]["stop"], &answers[1]["id"]), (&json!("breakpoint"), &answers[0]["id"]));
    assert_eq!(answers[1]["message"], "statement EACH takes its error exit, with DBUG 3: source: object omitted");
    assert_eq!(answers[2]["value"], "3");
    assert_eq!(answers[3]["breakpoints"][0]["kind"], "catchpoint");
    assert_eq!(answers[5]["stop"], "end");
    assert!(answers[7]["error"].as_str().unwrap().contains("catch error"));
}

#[test]
fn a_failure_names_its_operand_and_the_calls_that_led_to_it() {
    let folder = Folder::with("stock.bal", STOCK);
    for arguments in [&["run", "stock.bal"][..], &["record", "stock.bal", "-o", "run.rtr"], &["replay", "run.rtr"]] {
        let said = folder.retrace(arguments).failure(1);
        assert!(said.starts_with("stock.bal:6:") && said.contains("the second operand, BOXES, holds"), "{said}");
        assert!(said.contains("  in COUNT at stock.bal:6:") && said.contains(" at stock.bal:4:"), "{said}");
    }
    let answers = folder.debug(&["stock.bal"], &["catch error", "continue", "continue", "reverse-continue"]);
    assert!([1, 2, 3].iter().all(|&at| answers[at]["message"].as_str().unwrap().contains("BOXES")), "{answers:?}");
    assert_eq!((&answers[1]["line"], &answers[1]["step"]), (&json!(6), &answers[3]["step"]));
}

#[test]
fn a_failure_has_the_same_form_in_every_language() {
    let cases = [
        ("a.ttm", "#<DS;F;<#<AD;x;1>>>\n#<F;7>", "a.ttm:1:9: error: ", "  in F(7) at "),
        ("a.porc", "PQC\nCALL * 5\nX\n5 GO 9\n", "a.porc:4:1: error: ", " at a.porc:2:1"),
        ("a.ipl", "VAR N: INT\nN = 1; XEQ 'N = N DIV 0'\n", "a.ipl:2:13: error: ", "  in SCRIPT at a.ipl:2:8"),
        ("a.tbl", "F='/ARG/\n1, F\nFIN\n", "a.tbl:2:4: error: ", "in the text of F"),
        (
            "a.temac",
            "*T P START A$\n*T A EXIT TO B ON BOX 1$\n*T B RETURN TO BOX 2$\n       END\n",
            "a.temac:3:1: error: ",
            "  in main at a.temac:2:1",
        ),
        ("a.b", "GET \"libhdr\"\nLET f(n) = 1 / n\nLET start() BE writen(f(0))\n", "a.b:2:", "  in f(n = 0) at a.b:2:"),
    ];
    for (name, program, start, call) in cases {
        let said = crate::common::run(name, program).failure(1);
        assert!(said.starts_with(start) && said.contains(call), "{said}");
    }
}

#[test]
fn released_recordings_answer_with_what_their_processors_allow() {
    for language in ["ttm", "temac", "porc", "tbltrn", "isis", "bcpl-i7094", "macro10", "assembler360"] {
        let recording = format!("{}/tests/recordings/1/{language}.rtr", env!("CARGO_MANIFEST_DIR"));
        let here = Folder::new().debug(&[&recording], &["step 3"]).remove(0);
        let place = format!("{}:{}", here["file"].as_str().unwrap(), here["line"]);
        let (calls, trace) = (format!("calls {place}"), format!("trace {place} 1 + 1"));
        let commands = ["step 3", "explain", &calls, &trace, "into", "catch error", "continue"];
        let answers = Folder::new().debug(&[&recording], &commands);
        assert!(answers.iter().all(|answer| answer.get("error").is_none()), "{language}: {answers:#?}");
        assert!(answers[1]["routine"]["name"].is_string() && answers[1]["instructions"].as_u64() > Some(0));
        assert!(!each(&answers[2]["calls"], "step").is_empty(), "{language}");
        assert_eq!(each(&answers[2]["calls"], "step"), each(&answers[3]["rows"], "step"), "{language}");
        assert_eq!(answers[4]["level"], "processor");
    }
}

#[test]
fn explain_shows_a_change_to_the_processors_state_but_not_its_place_in_the_text() {
    let explained = of_example("tbltrn/prices.tbl", &["advance 10", "explain"]).remove(1);
    assert_eq!(each(&explained["changes"], "name"), ["PATTERN"]);
    let explained = debug("class.ttm", "#<DCL;VOWEL;AEIOU>", &["explain"]).remove(0);
    assert_eq!(explained["changes"], json!([{"name": "VOWEL", "old": null, "value": "AEIOU"}]));
}

#[test]
fn a_pdp10_accumulator_is_shown_once_and_by_the_programs_name_for_it() {
    let program = "TO=3\nGO: MOVEI 1,2\n MOVEM 1,TO ; KEEP, FOR NOW\n MOVEI 3,TO\n EXIT\n END GO\n";
    let answers = debug("to.mac", program, &["step", "explain", "step", "explain", "print $TO"]);
    assert_eq!(each(&answers[1]["instruction"]["operands"], "name"), ["$ac1", "$TO"]);
    assert_eq!(answers[1]["changes"], json!([{"name": "$TO", "old": "0", "value": "2"}]));
    assert_eq!(each(&answers[3]["changes"], "name"), ["$ac3"]);
    assert_eq!(answers[4]["value"], "2");
}

#[test]
fn the_7094s_ac_is_a_signed_number_in_every_command() {
    let program = "GO CLA A\n STO B\n HPR\nA DEC -4\nB DEC 5\n END GO\n";
    let commands =
        ["explain", "break 2 if $ac < 0", "continue", "why $ac", "print/o $ac", "set $ac = -7", "step", "print B"];
    let answers = debug("minus.map", program, &commands);
    assert_eq!(answers[0]["changes"], json!([{"name": "$ac", "old": "0", "value": "-4"}]));
    assert_eq!((&answers[2]["stop"], &answers[3]["nodes"][0]["value"]), (&json!("breakpoint"), &json!("-4")));
    assert_eq!([&answers[4]["value"], &answers[7]["value"]], ["0o2000000000004", "-7"]);
}
