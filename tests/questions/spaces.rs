//! The commands for an operating system's jobs, on the two-user supervisor of the lesson.

use serde_json::{Value, json};

use crate::common::{Folder, each, frames};

fn twain() -> Folder {
    let folder = Folder::new();
    for name in ["twain.toml", "twain.mac", "sum.mac", "mirror.mac"] {
        let path = format!("{}/traces/time-sharing/{name}", env!("CARGO_MANIFEST_DIR"));
        folder.write(name, std::fs::read(path).unwrap());
    }
    folder
}

fn debug(commands: &[&str]) -> Vec<Value> {
    twain().debug(&["twain.toml"], commands)
}

#[track_caller]
fn assert_refused(answer: &Value, cause: &str) {
    assert!(answer["error"].as_str().is_some_and(|error| error.contains(cause)), "{answer}");
}

#[test]
fn a_name_is_found_in_the_job_that_has_it_and_a_recording_needs_no_file() {
    let folder = twain();
    folder.retrace(&["record", "twain.toml", "-o", "run.rtr"]).success();
    let alone = Folder::with("run.rtr", std::fs::read(folder.path("run.rtr")).unwrap());
    let commands = ["break DECOUT if $N == 12", "continue", "backtrace 2", "info jobs", "print USER", "print SHOWN"];
    let answers = alone.debug(&["run.rtr"], &commands);
    assert_eq!([&answers[1]["job"], &answers[1]["file"]], ["0", "sum.mac"]);
    assert_eq!(frames(&answers[2]).iter().map(|frame| frame.0).collect::<Vec<_>>(), ["DECOUT", "DECOUT"]);
    assert_eq!(each(&answers[3]["jobs"], "name"), ["", "SUM", "MIRROR"]);
    assert_eq!(each(&answers[3]["jobs"], "running"), [false, true, false]);
    assert_eq!([&answers[4]["value"], &answers[5]["value"]], ["0", "5"]);
}

#[test]
fn a_command_can_be_for_another_space() {
    let answers = debug(&[
        "advance SHOW",
        "examine 140",
        "examine 140 job sum",
        "examine 6140 job physical",
        "step job supervisor",
        "where",
        "job mirror",
    ]);
    assert_ne!(answers[1]["value"], answers[2]["value"]);
    assert_eq!(answers[1]["value"], answers[3]["value"]);
    assert_eq!([&answers[4]["job"], &answers[5]["file"]], ["supervisor", "twain.mac"]);
    assert_eq!((&answers[6]["file"], &answers[6]["running"]), (&json!("mirror.mac"), &json!(false)));
}

#[test]
fn what_the_supervisor_stores_in_a_job_is_put_down_to_the_call() {
    let answers = debug(&["history LINE[0]", "rwatch LINE", "continue", "list"]);
    assert_eq!(each(&answers[0]["changes"], "value"), ["49", "0"]);
    assert_eq!(each(&answers[0]["changes"], "file"), ["sum.mac", "sum.mac"]);
    assert_eq!([&answers[2]["stop"], &answers[2]["job"]], ["watchpoint", "0"]);
}

#[test]
fn why_follows_a_word_through_the_disk() {
    let answers = debug(&["break ADDUP", "continue 2", "why SUMS"]);
    let texts = each(&answers[2]["nodes"], "text");
    let place = |start: &str| texts.iter().position(|text| text.as_str().unwrap().starts_with(start));
    assert!(place("read from dp0") == Some(0) && place("write to dp0") == Some(1), "{texts:?}");
    assert!(place("AOS SUMS") > Some(1), "{texts:?}");
}

#[test]
fn why_follows_a_reply_through_a_table_to_its_keys() {
    let answers =
        debug(&["goto end", "why/keys output \"DRAW\"", "why/keys output tk0 \"5050\"", "why/keys output \"READY\""]);
    assert_eq!(each(&answers[1]["keys"], "key"), ["w", "a", "r", "d"]);
    assert_eq!(each(&answers[1]["keys"], "terminal"), ["tk1"; 4]);
    assert_eq!(each(&answers[2]["keys"], "key"), ["1", "0", "0"]);
    assert_eq!((&answers[3]["nodes"], &answers[3]["complete"]), (&json!([]), &json!(true)));
}

#[test]
fn the_list_of_jobs_ends_where_the_system_says() {
    let folder = twain();
    folder.write("twain.toml", folder.read("twain.toml").replace("[jobs]", "[jobs]\nlimit = \"SWAPS\""));
    let answers = folder.debug(&["twain.toml"], &["advance BEGIN", "info jobs"]);
    assert_eq!(each(&answers[1]["jobs"], "job"), ["supervisor", "0"]);
}

#[test]
fn mistakes_about_jobs_are_explained() {
    let commands =
        ["print TOTAL", "job 7", "watch *200 job any", "why output \"X\"", "why output tty9", "break *140 job nosuch"];
    let answers = debug(&commands);
    let causes = ["has not run yet", "no job 7", "each job has its own", "no terminal has shown", "no such terminal"];
    answers.iter().zip(causes).for_each(|(answer, cause)| assert_refused(answer, cause));
    assert_eq!(answers[5]["warnings"], json!(["no job is called NOSUCH at this step"]));
    assert_refused(&crate::common::debug("one.mac", "GO: EXIT\n END GO\n", &["job 1"])[0], "[jobs]");
}

#[test]
fn a_faulty_table_of_jobs_is_refused_with_its_key() {
    let folder = twain();
    let file = folder.read("twain.toml");
    for (old, new, cause) in [
        ("\"USER\"", "\"USR\"", "[jobs]: running: `USR` is neither"),
        ("\"JOBS\"", "0", "count: say how many"),
        ("sum.mac@2000", "sum.mac@7700", "runs past the end of storage"),
    ] {
        let error = folder.write("twain.toml", file.replace(old, new)).retrace(&["run", "twain.toml"]).failure(2);
        assert!(error.contains(cause), "{error}");
    }
}
