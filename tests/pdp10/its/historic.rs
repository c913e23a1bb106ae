//! ITS itself, from the clone `its` in `RETRACE_HISTORIC`; see `docs/systems/its.md`.

#![cfg(unix)]

use std::fs;

use crate::common::{Folder, historic};

/// The folder that `retrace examples` writes for ITS, with the system installed in it.
fn installed() -> Folder {
    let folder = Folder::new();
    folder.retrace(&["examples"]).success();
    for name in ["install.toml", "its.toml", "user"] {
        fs::rename(folder.path(&format!("examples/systems/its/{name}")), folder.path(name)).unwrap();
    }
    std::os::unix::fs::symlink(historic("its"), folder.path("its")).unwrap();
    assert!(folder.retrace(&["run", "install.toml"]).success().contains("SHUTDOWN COMPLETE"));
    folder
}

fn record(folder: &Folder, input: &str) -> String {
    folder.retrace_with_input(&["record", "its.toml", "-o", "run.rtr"], input).success()
}

#[test]
#[ignore = "needs PDP-10/its in RETRACE_HISTORIC"]
fn historic_lisp_answers_and_its_recording_replays_without_the_packs() {
    let folder = installed();
    let output = record(&folder, ":lisp\nn\n(times 111 111)\n");
    assert!(output.contains("12321") && output.contains("SHUTDOWN COMPLETE"), "{output}");
    assert!(record(&folder, ":teco\n").contains("TECO.1211"), "the packs can be used again");
    let output = record(&folder, ":lisp\nn\n(times 111 111)\n");
    ["rp03.2", "rp03.3", "its"].into_iter().for_each(|name| fs::remove_file(folder.path(name)).unwrap());
    assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), output);
    folder.assert_middle_is_the_same_from_either_side("run.rtr");
}

#[test]
#[ignore = "needs PDP-10/its in RETRACE_HISTORIC"]
fn historic_a_midas_program_is_debugged_backward_by_its_symbols_while_another_job_runs() {
    let folder = installed();
    record(
        &folder,
        ":midas ts square_square mid\n:midas ts count_count mid\n:dump\ndump\nuser;ts *\n\n1\nrewind\nquit\n",
    );
    assert!(record(&folder, ":count\n\x1A:proceed\n:square\n:massacre\n").contains("1 4 9 @ I T a p"));
    let target = ["run.rtr", "--symbols", "SQUARE=user/ts.square", "--symbols", "COUNT=user/ts.count"];
    let commands = [
        "break NUMBER",
        "continue",
        "info jobs",
        "print BASE",
        "print TOTAL job COUNT",
        "watch BASE",
        "reverse-continue",
        "print BASE",
        "print ac3",
        "backtrace",
    ];
    let answers = folder.debug(&target, &commands);
    let names = crate::common::each(&answers[2]["jobs"], "name");
    assert!(
        names.contains(&"USER/COUNT".into()) && names.contains(&"USER/SQUARE".into()) && names.len() == 6,
        "{names:?}"
    );
    assert!(answers[4]["value"].as_str().unwrap().parse::<u64>().unwrap() > 100_000);
    assert_eq!([3, 7, 8].map(|place| answers[place]["value"].as_str().unwrap()), ["81", "10", "8"]);
    assert_eq!(crate::common::each(&answers[9]["frames"], "name"), ["FILL", "START"]);
}

#[test]
#[ignore = "needs PDP-10/its in RETRACE_HISTORIC"]
fn historic_a_crash_is_traced_back_to_the_deposit_that_caused_it() {
    let folder = installed();
    assert!(record(&folder, "sys\x1Bj\n\x1B\x1B\x12\ncpdlp/-1,,cpdlp\n").contains("APR ERROR IN NULL JOB"));
    let commands = [
        "goto end",
        "break CNLJL",
        "reverse-continue",
        "watch CPDLP",
        "reverse-continue",
        "backtrace",
        "stepi",
        "why/keys CPDLP",
    ];
    let answers = folder.debug(&["run.rtr"], &commands);
    assert_eq!((&answers[2]["stop"], &answers[5]["frames"][0]["name"]), (&"breakpoint".into(), &"SYSSET".into()));
    assert_eq!(answers[7]["keys"][0]["terminal"], "tty");
}

#[test]
#[ignore = "needs PDP-10/its in RETRACE_HISTORIC"]
fn historic_emacs_writes_a_file_that_reaches_the_host_and_going_back_undraws_its_screen() {
    let folder = installed();
    folder.write("user/note.text", "from the host\n");
    let load = ":dump\nload crdir\nuser;note text\n\nquit\n";
    let edit = ":emacs\n\x18\x06user;note text\nfrom emacs\n\x18\x13\x18\x03\n";
    record(&folder, &format!("{load}{edit}:dump\ndump\nuser;note text\n\n1\nrewind\nquit\n"));
    assert_eq!(folder.read("user/note.text"), "from emacs\nfrom the host\n");
    folder.retrace_with_input(&["record", "its.toml", "--suspend", "-o", "run.rtr"], ":emacs\nhello\n");
    let answers = folder.debug(&["run.rtr"], &["goto end", "screen", "goto 1000000", "screen"]);
    let shows = |place: usize| ["hello", "EMACS  (Fundamental)"].map(|text| answers[place].to_string().contains(text));
    assert_eq!((shows(1), shows(3)), ([true; 2], [false; 2]));
}

#[test]
#[ignore = "needs PDP-10/its in RETRACE_HISTORIC"]
fn historic_ddt_steps_a_job_and_breaks_on_an_address() {
    let keys = ":midas ts square_square mid\n:job square\n\x1Bl ts square\n\x1B0g\x0E\nbase\x1B2i\x1Bp\n";
    let output = record(&installed(), keys);
    assert!(output.contains("START+1>>") && output.contains("MAR"), "{output}");
}
