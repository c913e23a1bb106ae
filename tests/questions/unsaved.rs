//! Leaving the debugger, and what it must not lose or misread on the way.

use crate::AREA;
use crate::common::Folder;

#[test]
fn a_script_that_leaves_a_branch_unsaved_ends_with_a_warning() {
    let folder = Folder::with("a.ttm", "#<PS;#<RS>>");
    let ran = folder.retrace_with_input(&["debug", "a.ttm"], "input x\nquit\nhelp\n");
    assert!(
        ran.status == 0 && ran.stderr.contains("new branches were not saved") && !ran.stdout.contains("help"),
        "{ran:?}"
    );
    assert_eq!(folder.retrace_with_input(&["debug", "a.ttm"], "input x\nsave a.rtr\nquit\n").stderr, "");
}

#[test]
fn no_part_of_an_over_long_command_is_run() {
    let script = format!("#{}quit\nwhere\n", " ".repeat((1 << 20) - 1));
    let answers = Folder::with("a.b", AREA).retrace_with_input(&["debug", "a.b", "--json"], script).json();
    assert!(answers[0]["error"].as_str().unwrap().contains("too long") && answers[1]["line"].is_u64(), "{answers:?}");
}

#[test]
fn replaying_a_cut_recording_fails() {
    let folder = Folder::with("a.b", AREA);
    folder.retrace_with_input(&["record", "a.b", "-o", "a.rtr"], "2\n5\n").success();
    let whole = std::fs::read(folder.path("a.rtr")).unwrap();
    assert!(
        folder.write("a.rtr", &whole[..whole.len() - 3]).retrace(&["replay", "a.rtr"]).failure(2).contains("damaged")
    );
}
