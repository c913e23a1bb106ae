//! Runs of revision 1 of the machines, each of which depends on something that revision 2 corrected.
//!
//! `1/revision-1/` holds the recordings, which are never made again. Beside each, `NAME.json` has what the release that
//! made it printed, and its digest at some steps.

use std::fs;

use serde::Deserialize;

use crate::common::Folder;

#[derive(Deserialize)]
struct Expected {
    output: String,
    digests: Vec<(u64, String)>,
}

#[track_caller]
fn assert_replays_as_it_ran(name: &str) {
    let path = crate::version(1).join(format!("revision-1/{name}.rtr"));
    let expected: Expected = serde_json::from_str(&fs::read_to_string(path.with_extension("json")).unwrap()).unwrap();
    let (folder, path) = (Folder::new(), path.to_str().unwrap());
    assert_eq!(folder.retrace(&["info", path, "--json"]).json()[0]["revision"], 1);
    assert_eq!(folder.retrace(&["replay", path]).success(), expected.output);
    let commands: Vec<_> = expected.digests.iter().map(|(step, _)| format!("goto {step}")).collect();
    let commands: Vec<_> = commands.iter().flat_map(|goto| [goto, "digest"]).collect();
    for (answers, (step, digest)) in folder.debug(&[path], &commands).chunks(2).zip(&expected.digests) {
        assert_eq!(answers[1]["digest"], digest.as_str(), "at step {step}");
    }
}

#[test]
fn clrbfi_cfibf_and_esout_keep_the_rest_of_the_line() {
    assert_replays_as_it_ran("clear-input");
}

#[test]
fn tops_10_channels_copy_text_as_they_did() {
    assert_replays_as_it_ran("channels");
}

#[test]
fn the_largest_quotient_sets_underflow_too() {
    assert_replays_as_it_ran("quotient");
}

#[test]
fn the_1403_ignores_channel_9_and_a_blank_write_that_skips() {
    assert_replays_as_it_ran("carriage");
}

#[test]
fn the_2400_writes_p7b_and_binary_text_with_no_refusal_or_warning() {
    assert_replays_as_it_ran("tape-writing");
}

#[test]
fn a_half_gap_ends_a_tape_and_decks_have_no_simh_extensions() {
    assert_replays_as_it_ran("media");
}

#[test]
fn the_7094_reads_a_raw_line_as_text_and_writes_binary_on_a_text_tape() {
    assert_replays_as_it_ran("cards");
}

#[test]
fn a_new_run_is_of_revision_2() {
    let folder = Folder::with("t.mac", "GO: EXIT\nEND GO\n");
    folder.retrace(&["record", "t.mac", "-o", "run.rtr"]).success();
    assert_eq!(folder.retrace(&["info", "run.rtr", "--json"]).json()[0]["revision"], 2);
}
