//! An answer that is empty or partial says why.

use serde_json::Value;

use crate::AREA;
use crate::common::{Folder, debug};

fn warning(answer: &Value) -> &str {
    answer["warnings"][0].as_str().unwrap_or_default()
}

#[test]
fn a_list_that_stops_before_a_change_to_a_file_says_so() {
    let program = "PQC\nF-OPEN @WF1 STOCK\nMOVV @WS1,0 NAILS\nWRI @WF1,1 @WS1,0\nWRAP\nPE @WC1\n";
    let folder = Folder::with("save.porc", program);
    folder.write("STOCK/TAPE", "1\n");
    let answers = folder.debug(&["save.porc"], &["calls 6", "profile", "continue", "calls 6"]);
    for answer in &answers[..2] {
        assert!(answer["reason"].as_str().is_some_and(|it| it.contains("about to change a file")), "{answer}");
    }
    assert_eq!((&answers[3]["complete"], &answers[3]["reason"]), (&true.into(), &Value::Null));
}

#[test]
fn a_list_that_stops_at_the_limit_of_steps_says_so() {
    let folder = Folder::with("loop.porc", "PQC\n1 ADD @WC1 0\nGO 1\n");
    let answer = folder.debug(&["loop.porc", "--max-steps", "50000"], &["calls 2"]).remove(0);
    assert!(answer["reason"].as_str().is_some_and(|it| it.contains("limit of steps")), "{answer}");
}

#[test]
fn a_porc_verb_is_no_place() {
    let answers = debug("a.porc", "PQC\nMOVV @WC1 3\nL.SHOW PE @WC1\n", &["break PE", "calls movv", "break L.SHOW"]);
    assert!(warning(&answers[0]).contains("PE is a verb") && warning(&answers[1]).contains("movv is a verb"));
    assert_eq!([&answers[0]["verified"], &answers[2]["verified"]], [false, true]);
}

#[test]
fn a_misspelt_name_in_the_condition_of_calls_or_trace_brings_a_warning() {
    let commands = ["calls F if reslt > 1", "trace F _1 if result > 1", "calls G", "calls F if result > 1 && _1 == 2"];
    let answers = debug("f.ttm", "#<DS;F;X>#<SS;F;X>#<PS;#<F;2>>", &commands);
    for (answer, name) in answers.iter().zip(["reslt", "result", "name G"]) {
        assert!(warning(answer).contains(name), "{answer}");
    }
    assert_eq!((warning(&answers[3]), &answers[3]["calls"][0]["result"]), ("", &"2".into()));

    let commands = ["calls twice if numbr > 1", "calls twice if number > 1 && result > area && _1 > 1"];
    let answers = Folder::with("a.b", AREA).debug_with_input(&["a.b"], &commands, "3 4\n");
    assert!(warning(&answers[0]).contains("numbr") && warning(&answers[1]).is_empty(), "{answers:?}");
}

#[test]
fn a_temac_job_that_leaves_no_room_for_the_language_level_says_so() {
    let deck = |cells| format!("*T DEMO START GO$\n*T BIG DEFL P 0 10000$\n*T MORE DEFL P 0 {cells}$\n*T GO FINISH$\n");
    let ran = Folder::with("big.temac", deck(10500)).retrace(&["run", "big.temac"]);
    assert!(ran.status == 0 && ran.stderr.contains("no language level"), "{ran:?}");
    assert_eq!(debug("big.temac", &deck(8000), &["where"])[0]["level"], "language");
}
