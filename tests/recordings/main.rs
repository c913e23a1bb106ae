//! Recordings made by earlier releases, a folder for each format version. They are never made again.

#[path = "../common/mod.rs"]
mod common;
mod damage;
mod revisions;
mod strangers;

use std::fs;
use std::path::{Path, PathBuf};

use common::Folder;

fn version(number: u32) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/recordings/{number}"))
}

#[test]
fn each_replays_to_its_output_and_can_be_travelled() {
    let files = [1, 2].into_iter().flat_map(|number| fs::read_dir(version(number)).unwrap());
    let files = files.map(|entry| entry.unwrap().path());
    let recordings: Vec<_> = files.filter(|path| path.extension().is_some_and(|ending| ending == "rtr")).collect();
    assert!(recordings.len() >= 13);
    for path in recordings {
        let (folder, name) = (Folder::new(), path.to_str().unwrap());
        let output = folder.retrace(&["replay", name]).success();
        assert_eq!(output, fs::read_to_string(path.with_extension("out")).unwrap(), "{name}");
        let answers =
            folder.debug(&[name], &["goto end", "reverse-step", "backtrace", "info variables", "reverse-continue"]);
        assert!(answers.iter().all(|it| it.get("error").or(it.get("warnings")).is_none()), "{name}: {answers:?}");
        assert_eq!([&answers[0]["stop"], &answers[1]["stop"], &answers[4]["stop"]], ["end", "step", "start"]);
    }
}

#[test]
fn version_1_keeps_its_sources_variables_and_branches() {
    let commands =
        ["goto end", "print TOTAL", "watch RATE", "reverse-continue", "branches 1", "goto end", "print TOTAL"];
    let answers = Folder::new().debug(&[version(1).join("ttm.rtr").to_str().unwrap()], &commands);
    assert_eq!([&answers[1]["value"], &answers[6]["value"]], ["25077", "18678"]);
    assert_eq!((&answers[3]["file"], &answers[3]["line"]), (&"ttm/invoice.ttm".into(), &22.into()));
}

#[test]
fn the_manifest_pins_the_layout_of_archived_types() {
    let manifest: toml::Table = include_str!("../../Cargo.toml").parse().unwrap();
    let features = manifest["workspace"]["dependencies"]["rkyv"]["features"].as_array().unwrap();
    for feature in ["aligned", "little_endian", "pointer_width_32"] {
        assert!(features.contains(&feature.into()), "{feature}");
    }
}
