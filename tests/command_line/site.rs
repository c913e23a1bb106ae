//! `retrace export --site`, with a stand-in for the built site. `tests/browser/` tries the real one.

use crate::common::{Folder, Ran};

fn with_site() -> Folder {
    let folder = Folder::with("built/index.html", include_str!("../../web/site/index.html"));
    folder.write("built/retrace_bg.wasm", "module").write("built/main.js", "script");
    folder
}

fn export(folder: &Folder, run: &str, target: &str) -> Ran {
    Ran::from(folder.command(&["export", run, "--site", target]).env("RETRACE_SITE", "built").output().unwrap())
}

#[test]
fn a_site_has_the_debugger_the_recording_and_a_page_that_links_to_it() {
    let folder = with_site();
    folder.write("a.ttm", "#<PS;hello>").retrace(&["record", "a.ttm", "-o", "week 1&2.rtr"]).success();
    assert!(export(&folder, "week 1&2.rtr", "www/class").success().contains("index.html?open=week%201%262.rtr"));
    assert_eq!(folder.read("www/class/retrace_bg.wasm"), "module");
    assert!(folder.read("www/class/index.html").contains(r#""retrace-open" content="week%201%262.rtr">"#));
    assert!(folder.read("www/class/week 1&2-light.html").contains("index.html?open=week%201%262.rtr"));
    assert_eq!(folder.retrace(&["replay", "www/class/week 1&2.rtr"]).success(), "hello\n");

    export(&folder, "ttm-calls", "www/class").success();
    export(&folder, "www/class/ttm-calls.rtr", "www/class").success();
    assert!(folder.read("www/class/index.html").contains(r#"content="ttm-calls.rtr">"#));
    assert!(folder.path("www/class/week 1&2.rtr").exists());
}

#[test]
fn a_run_too_long_for_the_light_page_still_gets_its_site() {
    let folder = with_site();
    folder.write("a.b", "GET \"LIBHDR\"\nLET start() BE FOR i = 1 TO 20000 DO\n  wrch('*N')\n");
    folder.retrace(&["record", "a.b", "-o", "a.rtr"]).success();
    let ran = export(&folder, "a.rtr", "class");
    assert!(ran.status == 0 && ran.stderr.contains("a-light.html was not written"), "{}", ran.stderr);
    assert!(folder.path("class/a.rtr").exists() && folder.path("class/main.js").exists());
}

#[test]
fn someone_elses_index_is_not_replaced() {
    let folder = with_site();
    folder.write("www/index.html", "My course");
    assert!(export(&folder, "ttm-calls", "www").failure(2).contains("not a part of a site that Retrace wrote"));
    assert_eq!(folder.read("www/index.html"), "My course");
    assert!(!folder.path("www/ttm-calls.rtr").exists());
}

#[test]
fn without_the_site_it_says_how_to_get_it() {
    let folder = Folder::new();
    assert!(export(&folder, "ttm-calls", "class").failure(2).contains("`scripts/web`"));
    assert!(!folder.path("class").exists());
}
