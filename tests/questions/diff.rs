//! `retrace diff`.

use serde_json::{Value, json};

use crate::AREA;
use crate::common::Folder;

fn diff(name: &str, runs: [(&str, &str); 2]) -> Value {
    let folder = Folder::new();
    for (recording, (program, input)) in ["a.rtr", "b.rtr"].into_iter().zip(runs) {
        folder.write(name, program).retrace_with_input(&["record", name, "-o", recording], input).success();
    }
    folder.retrace(&["diff", "a.rtr", "b.rtr", "--json"]).json().remove(0)
}

#[test]
fn two_runs_part_where_a_different_input_is_stored() {
    let answer = diff("a.b", [(AREA, "2\n5\n"), (AREA, "2\n6\n")]);
    assert_eq!((&answer["a"]["line"], &answer["b"]["line"]), (&json!(7), &json!(7)));
    assert_eq!(answer["differences"], json!([{"name": "height", "a": "5", "b": "6"}]));
}

#[test]
fn a_students_program_is_compared_with_another_whose_lines_have_moved() {
    let right = "#<DS;N;4>\n#<DS;M;#<MU;#<N>;3>>\n#<PS;#<M>>";
    let answer = diff("s.ttm", [(right, ""), (&format!("\n\n{}", right.replace("MU", "AD")), "")]);
    assert_eq!((&answer["a"]["line"], &answer["b"]["line"]), (&json!(2), &json!(4)));
    assert_eq!(answer["differences"], json!([{"name": "M", "a": "12", "b": "7"}]));
}

#[test]
fn equal_runs_never_part() {
    assert_eq!(diff("a.b", [(AREA, "2\n5\n"), (AREA, "2 5\n")])["same"], true);
}

#[test]
fn runs_of_different_languages_are_refused() {
    let folder = Folder::with("a.b", AREA);
    folder.retrace_with_input(&["record", "a.b", "-o", "a.rtr"], "1 1\n").success();
    folder.write("b.ttm", "#<PS;1>").retrace(&["record", "b.ttm", "-o", "b.rtr"]).success();
    assert!(folder.retrace(&["diff", "a.rtr", "b.rtr"]).failure(2).contains("one run is of bcpl"));
}

#[test]
fn two_procedures_do_not_part_at_their_own_names() {
    let folder = Folder::with("old.porc", "PQ\nOHELLO\nOBYE\n");
    folder.write("new.porc", "PQ\nOHELLO\nOLATER\n");
    for name in ["old", "new"] {
        folder.retrace(&["record", &format!("{name}.porc"), "-o", &format!("{name}.rtr")]).success();
    }
    let answer = folder.retrace(&["diff", "old.rtr", "new.rtr", "--json"]).json().remove(0);
    assert_eq!((&answer["a"]["line"], &answer["differences"][0]["name"]), (&json!(3), &json!("output")));
}
