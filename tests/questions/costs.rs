//! `profile`, `coverage` and `graph`.

use serde_json::{Value, json};

use crate::common::{Folder, example};
use crate::{AREA, MACHINES, each};

fn routine<'a>(profile: &'a Value, name: &str) -> &'a Value {
    let routines = profile["routines"].as_array().unwrap();
    routines.iter().find(|routine| routine["name"] == name).unwrap_or_else(|| panic!("no {name} in {profile}"))
}

#[test]
fn a_profile_charges_a_call_to_its_caller_too() {
    for machine in MACHINES {
        let folder = Folder::with("a.b", AREA);
        let answers = folder.debug_with_input(&["a.b", "--machine", machine], &["profile > a.folded"], "2\n5\n");
        let (start, twice) = (routine(&answers[0], "start"), routine(&answers[0], "twice"));
        assert_eq!((&start["count"], &twice["count"]), (&json!(1), &json!(3)), "{machine}");
        let cost = |routine: &Value, kind| routine[kind].as_u64().unwrap();
        assert_eq!(cost(start, "inclusive"), cost(start, "exclusive") + cost(twice, "inclusive"));
        assert!(folder.read("a.folded").contains(&format!("start;twice {}\n", twice["exclusive"])));
    }
}

#[test]
fn coverage_names_the_lines_never_reached() {
    let folder = Folder::with("a.b", AREA);
    let answers = folder.debug_with_input(&["a.b"], &["coverage > a.info"], "2\n5\n");
    assert_eq!(answers[0]["files"][0]["missed"], json!([11]));
    let lcov = folder.read("a.info");
    assert!(["SF:a.b\n", "DA:9,3\n", "DA:11,0\n", "end_of_record\n"].iter().all(|line| lcov.contains(line)), "{lcov}");
}

#[test]
fn the_flow_graph_marks_a_loop_with_its_count() {
    let answers =
        Folder::with("a.b", AREA).debug_with_input(&["a.b"], &["graph flow start", "graph flow no"], "2\n5\n");
    let loops: Vec<_> = answers[0]["edges"].as_array().unwrap().iter().filter(|edge| edge["loop"] == true).collect();
    assert!(matches!(loops[..], [edge] if edge["count"].as_u64() >= Some(2)), "{}", answers[0]);
    assert_eq!(answers[1]["error"], "no routine called no ran");
}

#[test]
fn ttm_has_a_tree_of_expansions() {
    let answers = Folder::new().debug(&[&example("ttm/invoice.ttm")], &["profile", "graph tree", "coverage"]);
    let counts = ["PART", "LABOUR", "CHARGE", "MONEY"].map(|name| routine(&answers[0], name)["count"].clone());
    assert_eq!(counts, [3, 1, 5, 6]);
    let titles: Vec<_> = each(&answers[1]["nodes"], "label").iter().map(|label| label[0].clone()).collect();
    assert!(titles.contains(&json!("PART, 3 times")) && titles.contains(&json!("LABOUR, once")), "{titles:?}");
    assert_eq!(answers[2]["files"][0]["missed"], json!([]));
}

#[test]
fn calls_in_assembler_are_followed() {
    let program = format!("{}/tests/time_travel/programs/recursion.mac", env!("CARGO_MANIFEST_DIR"));
    let answers = Folder::new().debug(&[&program], &["profile", "graph calls"]);
    assert_eq!(routine(&answers[0], "WAYS")["count"], 9);
    assert_eq!(each(&answers[1]["edges"], "count"), [1, 8]);
}

#[test]
fn every_source_that_a_processors_coverage_names_can_be_read() {
    let folder = Folder::with("a.ttm", "#<PS;1>");
    folder.debug(&["a.ttm"], &["level processor", "coverage > a.info"]);
    let lcov = folder.read("a.info");
    let sources: Vec<_> = lcov.lines().filter_map(|line| line.strip_prefix("SF:")).collect();
    assert!(sources.len() > 1 && sources.iter().all(|name| folder.path(name).is_file()), "{sources:?}");
}

#[test]
#[ignore = "needs genhtml"]
fn genhtml_accepts_a_processors_coverage() {
    let folder = Folder::with("a.ttm", "#<PS;1>");
    // The second export replaces the first one's copies.
    let answers = folder.debug(&["a.ttm"], &["level processor", "coverage > a.info", "coverage > a.info"]);
    assert_eq!(answers[2]["exported"], "a.info");
    let mut genhtml = std::process::Command::new("genhtml");
    let output = genhtml.args(["a.info", "-o", "html"]).current_dir(folder.path(".")).output().unwrap();
    assert!(output.status.success() && folder.path("html/index.html").is_file(), "{output:?}");
}

#[test]
fn a_folded_profile_has_no_control_characters() {
    let folder = Folder::with("a.ttm", "#<DS;A\tB\x1B;<#<PS;1>>>#<A\tB\x1B>");
    folder.debug(&["a.ttm"], &["profile > a.folded"]);
    let folded = folder.read("a.folded");
    assert!(folded.contains("A_B_") && !folded.contains(|it: char| it.is_control() && it != '\n'), "{folded:?}");
}
