//! `set`, `input` and `branches`.

use crate::common::{Folder, example};
use crate::{AREA, MACHINES, each};

#[test]
fn a_changed_variable_starts_a_branch_and_the_old_future_stays() {
    for machine in MACHINES {
        let commands = [
            "continue",
            "tbreak 7",
            "reverse-continue",
            "set width = 10",
            "continue",
            "why area",
            "branches 0",
            "goto end",
            "print area",
            "branches",
        ];
        let answers = Folder::with("a.b", AREA).debug_with_input(&["a.b", "--machine", machine], &commands, "2\n5\n");
        assert_eq!([&answers[0]["output"], &answers[4]["output"], &answers[8]["value"]], ["60\n", "300\n", "60"]);
        let causes = each(&answers[5]["nodes"], "text");
        assert!(
            causes.contains(&"set width = 10".into()) && !causes.contains(&"{ width := readn()".into()),
            "{causes:?}"
        );
        assert_eq!(each(&answers[9]["branches"], "current"), [true, false]);
    }
}

#[test]
fn different_input_starts_a_branch_and_the_recording_keeps_it() {
    let folder = Folder::with("a.b", AREA);
    let commands = ["continue", "tbreak 7", "reverse-continue", "input 100", "continue", "save a.rtr"];
    assert_eq!(folder.debug_with_input(&["a.b"], &commands, "2\n5\n")[4]["output"], "1200\n");
    let answers = folder.debug(&["a.rtr"], &["goto end", "print area", "branches 1", "goto end", "print area"]);
    assert_eq!([&answers[1]["value"], &answers[4]["value"]], ["60", "1200"]);
    assert_eq!(folder.retrace(&["replay", "a.rtr"]).success(), "60\n");
}

#[test]
fn a_ttm_string_can_be_mended_in_the_past() {
    let commands = ["continue", "tbreak TAX", "reverse-continue", "set RATE = 8", "continue"];
    let answers = Folder::new().debug(&[&example("ttm/invoice.ttm")], &commands);
    assert!(answers[4]["output"].as_str().unwrap().contains("$186.78"), "{}", answers[4]);
}

#[test]
fn a_register_can_be_set_and_a_bad_value_starts_no_branch() {
    let commands = ["level machine", "set $r9 = nonsense", "branches", "set $r9 = 77", "print $r9"];
    let answers = Folder::with("a.b", AREA).debug(&["a.b"], &commands);
    assert!(answers[1]["error"].is_string());
    assert_eq!((each(&answers[2]["branches"], "id"), &answers[4]["value"]), (vec![0.into()], &"77".into()));
}

#[test]
fn input_changes_only_the_next_line() {
    let commands = ["continue", "tbreak 5", "reverse-continue", "input 10", "continue", "input it’s"];
    let answers = Folder::with("a.b", AREA).debug_with_input(&["a.b"], &commands, "2\n5\n");
    assert_eq!(answers[4]["output"], "300\n");
    assert!(answers[5]["error"].is_string(), "{}", answers[5]);
}
