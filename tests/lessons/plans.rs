//! Lessons built from TOML.

use crate::common::{Folder, Ran};
use crate::{SQUARES, STOPS, assert_says, built, planned};

#[test]
fn a_stop_named_by_its_text_follows_an_edit_to_the_program() {
    let folder = planned("[[stop]]\ntext = 'sum := sum'\ntime = 3\nshow = ['n']\nexpect = ['n = 3']");
    folder.write("squares.b", format!("// Two new lines.\n\n{SQUARES}"));
    folder.retrace(&["lesson", "--build", "squares.toml"]).success();
    assert_eq!(folder.debug(&["squares.rtr"], &["lesson"])[0]["line"], 7);
}

#[test]
fn times_count_from_the_start_unless_the_stop_is_onward() {
    let stop = |keys: &str| format!("[[stop]]\n{keys}\n");
    let stops = ["at = 5\ntime = 2", "at = 5\nonward = true", "at = 5", "do = ['advance 8', 'reverse-advance 6']"];
    let commands = ["lesson 1", "print n", "lesson 2", "print n", "lesson 3", "print n", "lesson 4", "print n"];
    let answers = built(&stops.map(stop).concat()).debug(&["squares.rtr"], &commands);
    assert_eq!([1, 3, 5, 7].map(|index| &answers[index]["value"]), ["2", "3", "1", "3"]);
}

#[test]
fn the_first_instruction_of_a_run_counts_as_an_arrival() {
    let folder = Folder::with("loop.mac", "GO:     AOJL 1,GO\n        EXIT\n        END GO\n");
    folder.write("loop.toml", "title = 'T'\nprogram = 'loop.mac'\n[[stop]]\nat = 'GO'\n");
    assert_says(folder.retrace(&["lesson", "loop.toml", "--print"]).success(), "loop.mac:1:1, step 0");
}

#[test]
fn building_changes_no_file_and_records_no_path() {
    let folder = Folder::with("class/F/A", "OLD\n");
    folder.write("class/store.porc", "PQC\nF-OP @WF1 F\nMOVV @WS1,0 A\nMOVV @WS1,1 NEW\nWRI @WF1,1 @WS1,0\nWRAP\n");
    folder.write("class/store.toml", "title = 'T'\nprogram = 'store.porc'\n[[stop]]\nat = 'end'\n");
    folder.retrace(&["lesson", "--build", folder.path("class/store.toml").to_str().unwrap()]).success();
    assert_eq!(folder.read("class/F/A"), "OLD\n");
    assert_eq!(folder.debug(&["class/store.rtr"], &["lesson"])[0]["file"], "store.porc");
}

#[test]
fn a_plan_saved_on_windows_is_read() {
    let folder = planned(STOPS);
    folder.write("squares.toml", format!("\u{feff}{}", folder.read("squares.toml").replace('\n', "\r\n")));
    assert_says(folder.retrace(&["lesson", "--build", "squares.toml"]).success(), "squares.rtr: 3 stops");
}

#[test]
fn a_mistake_in_a_plan_is_placed_and_leaves_the_old_recording() {
    let folder = built(STOPS);
    let recording = std::fs::read(folder.path("squares.rtr")).unwrap();
    for (keys, cause) in [
        ("at = 5\ntime = 4", "squares.toml:3: stop 1: squares.b:5 is reached only 3 of 4 times"),
        ("tiem = 4", "squares.toml:4:1: unknown field `tiem`"),
        ("at = 5\npredict = 'LINE'", "squares.toml:5:11: a student can predict `line`"),
        ("text = 'product'", "no line of squares.b holds `product`"),
        ("text = 'writef'", "lines 6, 8 of squares.b"),
        ("at = 5\nfile = 'other.b'", "no source other.b"),
        ("level = 'language'", "no language level"),
        ("time = 2", "need `at` or `text`"),
        ("do = ['leap']", "no command `leap`"),
        ("at = 5\nshow = ['m']", "cannot show `m`"),
        ("at = 5\nshow = ['n']\nexpect = ['n = 2']", "`n = 2` is expected"),
        ("at = 5\npredict = 'output'\nanswer = 2", "the run's answer is `1`"),
        ("at = 'end'\npredict = 'output'", "prints nothing after"),
    ] {
        folder.write("squares.toml", format!("title = 'T'\nprogram = 'squares.b'\n[[stop]]\n{keys}\n"));
        assert_says(folder.retrace(&["lesson", "--build", "squares.toml"]).failure(2), cause);
    }
    assert_eq!(std::fs::read(folder.path("squares.rtr")).unwrap(), recording);
}

#[test]
fn max_steps_cuts_a_run_that_never_ends() {
    let folder = Folder::with("ever.mac", "GO:     AOJA 1,GO\n        END GO\n");
    folder.write(
        "ever.toml",
        "title = 'T'\nprogram = 'ever.mac'\nmax-steps = 50\n[[stop]]\nat = 'end'\nshow = ['$ac1']\n",
    );
    assert_says(folder.retrace(&["lesson", "ever.toml", "--print"]).success(), "$ac1 = 50");
}

#[test]
fn the_manual_leads_from_a_program_to_a_page() {
    let block = |kind: &str| {
        let manual = include_str!("../../docs/teaching.md");
        let block = manual.split_once(&format!("   ```{kind}\n")).unwrap().1.split_once("```").unwrap().0;
        block.lines().map(|line| format!("{}\n", line.trim_start())).collect::<String>()
    };
    let folder = Folder::with("countdown.ttm", block("ttm"));
    folder.write("countdown.toml", block("toml"));
    folder
        .write("built/index.html", include_str!("../../web/site/index.html"))
        .write("built/retrace_bg.wasm", "module");
    let run = |line: &str| {
        let words: Vec<_> = line.split_whitespace().skip(1).take_while(|word| *word != "#").collect();
        Ran::from(folder.command(&words).env("RETRACE_SITE", "built").output().unwrap()).success()
    };
    assert_says(block("sh").trim().lines().map(run).collect::<String>(), "The run gives: 2 to go");
    assert_says(folder.read("class/countdown-light.html"), "The way out");
}
