//! `retrace export --html`, and the page in a browser.

use std::process::Command;

use serde_json::{Value, json};

use crate::common::Folder;
use crate::{STOPS, assert_says, built};

const EXPORT: [&str; 4] = ["export", "squares.rtr", "--html", "page.html"];
const MARKUP: &str = "</script><!--<img src=x onerror=document.title=1>&amp;";

/// What a script that works the page has at hand.
const HANDS: &str = "
    const seen = [], text = (id) => document.getElementById(id).textContent;
    const press = (key) => document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
    const line = () => Number(document.querySelector('.now')?.dataset.number);
    const predict = (words) => (byId('prediction').value = words, byId('ask').requestSubmit(), text('verdict'));
";

/// The run that a page holds.
fn content(folder: &Folder) -> Value {
    let page = folder.read("page.html");
    serde_json::from_str(page.split_once("application/json\">").unwrap().1.split_once("</script>").unwrap().0).unwrap()
}

/// Opens `page.html` at a link, runs a script on it, and gives what that pushed on `seen`.
fn browse(folder: &Folder, link: &str, script: &str) -> Value {
    // As numbers, nothing in it is escaped when the page is printed.
    let report = "document.body.textContent = JSON.stringify([...new TextEncoder().encode(JSON.stringify(seen))])";
    let script = format!("<script>addEventListener('load', () => {{ {HANDS} {script}; {report} }})</script></body>");
    folder.write("worked.html", folder.read("page.html").replace("</body>", &script));
    let mut browser = Command::new("chromium");
    browser.args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--dump-dom"]);
    browser.arg("--host-resolver-rules=MAP * ~NOTFOUND");
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let output = browser.arg(format!("file://{}{link}", folder.path("worked.html").display())).output().unwrap();
    let page = String::from_utf8_lossy(&output.stdout);
    let body = page.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>")).expect("no page").0;
    let bytes: Vec<u8> = serde_json::from_str(body).expect("the script failed");
    serde_json::from_slice(&bytes).unwrap()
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
#[ignore = "needs Chromium"]
fn in_a_browser_markup_stays_text_and_nothing_is_fetched() {
    let script =
        "seen.push(document.querySelectorAll('img, b, main a').length, performance.getEntriesByType('resource').length,
        document.title, ...['heading', 'note', 'shown', 'variables', 'output'].map(text))";
    let seen = browse(&with_markup(), "", script);
    assert_eq!([&seen[0], &seen[1]], [0, 0]);
    seen.as_array().unwrap()[2..].iter().for_each(|text| assert_says(text, MARKUP));
    assert_says(&seen[4], "a (b.png) c (javascript:d) <b>e</b>");
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_a_student_predicts_explores_and_comes_back() {
    let folder = built(STOPS);
    folder.retrace(&EXPORT).success();
    let script = "
        seen.push([text('heading'), line(), text('variables'), text('output'), predict('5'), predict(' +014 ')]);
        press('ArrowRight'); seen.push([line(), byId('return').hidden]);
        press('ArrowLeft'); press('Home'); seen.push([text('output'), byId('back').disabled]);
        byId('slider').value = byId('slider').max; byId('slider').dispatchEvent(new Event('input'));
        seen.push(text('output'));
        byId('return').click(); seen.push([line(), byId('return').hidden, location.hash]);
        press('PageDown'); press('PageDown'); seen.push([line(), predict('\"SUM 14\"')])";
    let expected = json!([
        ["Second turn", 5, "n 2sum 1", "1\n", "No. The run gives: 14", "Right: 14"],
        [6, false],
        ["", true],
        "1\n4\n9\nSum  14\n",
        [5, true, "#stop=1"],
        [8, "Right: Sum  14"],
    ]);
    assert_eq!(browse(&folder, "", script), expected);
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_a_link_opens_at_its_step_or_stop() {
    let folder = built(&format!("{STOPS}[[stop]]\nlevel = 'machine'\ndo = ['set sum = 50', 'stepi']\n"));
    folder.retrace(&EXPORT).success();
    let answers = folder.debug(&["squares.rtr"], &["advance 6", "lesson 4"]);
    let link = format!("#step={}", answers[0]["step"]);
    assert_eq!(browse(&folder, &link, "seen.push(line(), byId('link').hash)"), json!([6, link]));
    let seen = browse(&folder, "#stop=4", "seen.push(byId('link').hash, text('variables'), text('instructions'))");
    assert_eq!(seen[0], format!("#step={}&level=machine&branch=1", answers[1]["step"]));
    assert_says(&seen[1], "sum 50");
    assert_says(&seen[2], answers[1]["instruction"].as_str().unwrap());
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_predictions_are_compared_by_value() {
    let folder = built(STOPS);
    folder.retrace(&EXPORT).success();
    let script = "seen.push(...['0x14', '0xE', 'X’0E’', '“14”', '#16'].map((it) => predict(it).startsWith('Right')))";
    assert_eq!(browse(&folder, "", script), json!([false, true, true, true, true]));
}
