//! A quick, seeded share of what the targets in `fuzz/` try.

#[path = "../../fuzz/subjects/mod.rs"]
mod subjects;

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn check<S: Strategy<Value = Vec<u8>>>(subject: &str, cases: u32, inputs: S) {
    let config = Config { cases, rng_seed: RngSeed::Fixed(360), max_shrink_iters: 0, ..Config::default() };
    let outcome = TestRunner::new(Config { failure_persistence: None, ..config }).run(&inputs, |bytes| {
        subjects::try_on(subject, &bytes);
        Ok(())
    });
    outcome.unwrap_or_else(|error| panic!("{subject}: {error}"));
}

/// A file with a few of its bytes replaced by others of its own.
fn damaged(path: &str) -> impl Strategy<Value = Vec<u8>> + use<> {
    let original = fs::read(in_project(path)).unwrap();
    prop::collection::vec(any::<(Index, Index)>(), 1..5).prop_map(move |moves| {
        let mut bytes = original.clone();
        moves.iter().for_each(|(to, from)| *to.get_mut(&mut bytes) = *from.get(&original));
        bytes
    })
}

#[test]
fn random_code_runs_alike_on_every_path() {
    check("storage", 120, prop::collection::vec(any::<u8>(), 2..400));
}

#[test]
fn random_media_and_images_are_read_or_refused() {
    for subject in ["media", "images"] {
        check(subject, 60, prop::collection::vec(any::<u8>(), 0..400));
    }
}

#[test]
fn damaged_sources_are_compiled_or_refused() {
    check("bcpl", 20, damaged("examples/bcpl/queens.b"));
    check("map", 40, damaged("examples/map/primes.map"));
    check("macro10", 40, damaged("examples/macro10/words.mac"));
    check("temac", 10, damaged("examples/temac/garble.temac"));
}

#[test]
fn a_processor_runs_a_damaged_program_or_gives_its_own_error() {
    check("ttm", 40, damaged("examples/ttm/invoice.ttm"));
    check("porc", 40, damaged("examples/porc/order-entry.porc"));
    check("tbltrn", 40, damaged("examples/tbltrn/numbers.tbl"));
    check("isis", 40, damaged("examples/isis/deck.ipl"));
}

#[test]
fn a_forged_recording_opens_or_is_refused() {
    check("archive", 100, damaged("tests/recordings/1/macro10.rtr"));
}
