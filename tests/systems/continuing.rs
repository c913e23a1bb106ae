//! `--suspend` and `--continue`.

use crate::{counts, run, tally};

#[test]
fn a_run_goes_on_with_its_history_and_with_what_it_wrote() {
    for file in ["tally.toml", "protected.toml"] {
        let folder = tally();
        run(&folder, &["run", "tally.toml"], "+\n");
        assert_eq!(run(&folder, &["record", file, "--suspend", "-o", "a.rtr"], "+\n"), "2");
        assert_eq!(run(&folder, &["record", file, "--continue", "a.rtr", "--suspend", "-o", "a.rtr"], "+\n"), "3");
        assert_eq!(run(&folder, &["record", file, "--continue", "a.rtr", "-o", "b.rtr"], "?\n"), "3");
        assert_eq!(run(&folder, &["replay", "b.rtr"], ""), "233");
        let answers = folder.debug_with_input(&[file, "--continue", "a.rtr"], &["continue", "screen"], "?\n");
        assert_eq!(counts(&answers[1]["rows"].to_string()), "233");
        assert_eq!(run(&folder, &["run", file, "--continue", "a.rtr"], "+\n"), "4");
    }
}

#[test]
fn a_finished_run_and_images_that_have_changed_since_are_refused() {
    let folder = tally();
    run(&folder, &["record", "tally.toml", "--suspend", "-o", "early.rtr"], "+\n");
    run(&folder, &["record", "tally.toml", "-o", "over.rtr"], "+\n");
    let refusal = |recording| folder.retrace(&["run", "tally.toml", "--continue", recording]).failure(2);
    assert!(refusal("over.rtr").contains("its run is over"));
    assert!(refusal("early.rtr").contains("that of unit G0 has changed since"));
}
