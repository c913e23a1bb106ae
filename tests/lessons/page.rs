//! `retrace export --html`, and the page in a browser.

use std::process::Command;

use retrace_debugger::Session;
use retrace_lessons::{Bundled, Excerpt, page};
use retrace_snapshot::Timeline;
use serde_json::Value;

use crate::common::Folder;
use crate::{STOPS, assert_says, built};

const EXPORT: [&str; 4] = ["export", "squares.rtr", "--html", "page.html"];
const MARKUP: &str = "</script><!--<img src=x onerror=document.title=1>&amp;";

/// The run that a page holds.
fn content(folder: &Folder) -> Value {
    let page = folder.read("page.html");
    serde_json::from_str(page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0).unwrap()
}

fn with_markup() -> Folder {
    let escaped = MARKUP.replace('<', "@<").replace('>', "@>").replace(';', "@;");
    let folder = Folder::with("odd.ttm", format!("#<DS;X;{escaped}>\n##<X>\n"));
    let plan =
        format!("title = '{MARKUP}'\nprogram = 'odd.ttm'\n[[stop]]\nat = 'end'\nshow = ['X']\nheading = '{MARKUP}'\n");
    folder.write(
        "odd.toml",
        format!("{plan}note = '''`{MARKUP}`\n\n{MARKUP}\n\n![a](b.png) [c](javascript:d) <b>e</b>'''"),
    );
    folder.retrace(&["export", "odd.toml", "--html", "page.html"]).success();
    folder
}

#[test]
fn the_page_has_each_step_that_the_debugger_makes() {
    let folder = built(STOPS);
    folder.retrace(&EXPORT).success();
    let run = content(&folder);
    let states = run["tracks"][0]["states"].as_array().unwrap();
    let commands: Vec<_> = (0..states.len()).map(|index| if index == 0 { "where" } else { "step" }).collect();
    let answers = folder.debug(&["squares.rtr"], &commands);
    for (state, answer) in states.iter().zip(&answers) {
        assert_eq!((&state["step"], &state["at"][1]), (&answer["step"], &answer["line"]));
    }
    assert_eq!(answers.last().unwrap()["stop"], "end");
}

#[test]
fn a_long_run_is_refused_with_a_range_that_fits() {
    let folder = Folder::with("long.mac", "GO:     MOVEI 1,^D20000\n        SOJG 1,.\n        EXIT\n        END GO\n");
    folder.retrace(&["record", "long.mac", "-o", "squares.rtr"]).success();
    assert_says(folder.retrace(&EXPORT).failure(2), "at most 10000 steps of its level and 32 MB");
    assert_says(folder.retrace(&EXPORT).failure(2), "--from 0 --to 9999");
    assert!(!folder.path("page.html").exists());
    folder.retrace(&[&EXPORT[..], &["--from", "15000", "--to", "15009", "--level", "machine"]].concat()).success();
    let run = content(&folder);
    let steps: Vec<_> = run["tracks"][0]["states"].as_array().unwrap().iter().map(|it| it["step"].clone()).collect();
    assert_eq!(steps, (15000..15010).collect::<Vec<_>>());
    assert_says(folder.retrace(&[&EXPORT[..], &["--from", "99999"]].concat()).failure(2), "the run ends at step");
}

#[test]
fn a_page_never_replaces_a_recording() {
    let folder = built(STOPS);
    assert_says(folder.retrace(&["export", "squares.toml", "--html", "squares.rtr"]).failure(2), "it is a recording");
    folder.retrace(&["replay", "squares.rtr"]).success();
}

#[test]
fn markup_in_a_program_or_a_note_does_not_reach_the_html() {
    let folder = with_markup();
    assert!(!folder.read("page.html").contains("<img"));
    assert_eq!(content(&folder)["title"], MARKUP);
}

#[test]
fn the_suggested_range_begins_with_the_program_and_not_the_processor() {
    let folder = Folder::with("hanoi.ttm", include_str!("../../examples/ttm/hanoi.ttm"));
    folder.retrace(&["record", "hanoi.ttm", "-o", "squares.rtr"]).success();
    let start = &folder.debug(&["squares.rtr"], &["where"])[0]["step"];
    assert!(start.as_u64().unwrap() > 10_000);
    let export = [&EXPORT[..], &["--level", "machine"]].concat();
    let to = start.as_u64().unwrap() + 9999;
    assert_says(folder.retrace(&export).failure(2), &format!("--from {start} --to {to}"));
    let export = [&export[..], &["--from", "90000"]].concat();
    assert_says(folder.retrace(&export).failure(2), "--from 90000 --to 99999");
}

/// Runs the tests in `browser/`, in a folder with the pages that are made here.
#[test]
#[ignore = "needs Chromium, Node and `npm ci`"]
fn the_page_works_in_a_browser() {
    let folder = with_markup();
    let squares = built(&format!("{STOPS}[[stop]]\nlevel = 'machine'\ndo = ['set sum = 50', 'stepi']\n"));
    squares.retrace(&EXPORT).success();
    folder.write("squares.html", squares.read("page.html"));

    let (name, recording) = Bundled::named("ttm-addition").unwrap().recording();
    let mut session = Session::new(Timeline::from_bytes(name, recording).unwrap()).unwrap();
    let mut excerpt = Excerpt::default();
    excerpt.debugger = Some("index.html?open=run.rtr".to_owned());
    folder.write("addition.html", page(&mut session, &excerpt).unwrap());

    let mut node = Command::new("node");
    node.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/lessons/browser/main.js"));
    let output = node.current_dir(folder.path("")).env("RETRACE", env!("CARGO_BIN_EXE_retrace")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
}
