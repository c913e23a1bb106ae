//! The machine of CTSS. CTSS itself comes from the clone `eliza-ctss` in `RETRACE_HISTORIC`; see `docs/systems/ctss.md`.

use crate::common::Folder;

/// A folder in which `retrace examples` has written `systems/ctss/`.
fn examples() -> Folder {
    let folder = Folder::new();
    assert!(folder.retrace(&["examples", "."]).success().contains("install.toml"));
    folder
}

#[test]
fn what_is_missing_is_named_with_where_to_get_it() {
    let folder = examples();
    let refusal = folder.retrace(&["run", "systems/ctss/install.toml"]).failure(2);
    assert!(refusal.contains("git clone https://github.com/rupertl/eliza-ctss"), "{refusal}");
    assert!(!folder.path("systems/ctss/disk1.img").exists());
    let refusal = folder.retrace(&["run", "systems/ctss/ctss.toml"]).failure(2);
    assert!(refusal.contains("disk1.img") && refusal.contains("retrace run install.toml"), "{refusal}");
}

/// Reads the first two cards of tape B2 to 200 and 216.
const READ_TWO_CARDS: &str = "\
d 100 076200002202 ; RTDB 2
d 101 454000000104 ; RCHB 104
d 102 006100000102 ; TCOB *
d 103 042000000000 ; HPR
d 104 200016000200 ; IORP 200,,14
d 105 300016000216 ; IORT 216,,14
go 100
";

#[test]
fn a_folder_with_an_owner_becomes_a_tape_for_setup() {
    let folder = Folder::with("read.simh", READ_TWO_CARDS);
    folder.write("in/hi.mad", "print\n").write("in/.hidden", "\0");
    folder.write(
        "job.toml",
        "machine = 'i7094'\nprogram = 'read.simh'\nunits.B2 = { file = 'in', owner = 'M1416 GUEST' }",
    );
    let answers = folder.debug(&["job.toml"], &["continue", "examine 200 17"]);
    let word = |place: usize| answers[1]["values"][place].as_str().unwrap();
    // HI, MAD, text, 14 words a card, M1416 and GUEST; then PRINT.
    let heading = ["606060603031", "606060442124", "606060606063", "000000000016", "604401040106", "276425626360"];
    assert_eq!(([0, 1, 2, 3, 4, 5].map(word), word(14)), (heading, "475131456360"));
    folder.write("in/unnamed", "");
    assert!(folder.retrace(&["run", "job.toml"]).failure(2).contains("unnamed needs two names"));
}

#[cfg(unix)]
#[test]
#[ignore = "needs eliza-ctss in RETRACE_HISTORIC"]
fn historic_ctss_installs_compiles_talks_and_replays() {
    let folder = examples();
    std::os::unix::fs::symlink(crate::common::historic("eliza-ctss"), folder.path("systems/ctss/eliza-ctss")).unwrap();
    let run = |file: &str, rest: &[&str], input: &str| {
        let ran = folder.retrace_with_input(&[&["run", &format!("systems/ctss/{file}")], rest].concat(), input);
        assert_eq!(ran.status, 0, "{ran:?}");
        ran.stdout
    };
    assert!(run("install.toml", &[], "").contains("CTSS IS FINISHED"));

    let talk = run("ctss.toml", &[], "login eliza\neliza\nr eliza\n100\nMen are all alike.\n\n");
    assert!(talk.contains("DID YOU THINK THEY MIGHT NOT BE ALL ALIKE"), "{talk}");

    let program = "            PRINT COMMENT $MY OWN FILE$\n            END OF PROGRAM\n";
    folder.write("mine.mad", program).write("systems/ctss/export.txt", "  MINE   MAD     T M1416GUEST\n");
    run("import.toml", &["--attach", "B2=mine.mad"], "");
    assert!(run("ctss.toml", &[], "login guest\nsystem\nmad mine\nloadgo mine\n").contains("MY OWN FILE"));
    run("export.toml", &[], "");
    assert!(folder.read("systems/ctss/exported.txt").starts_with(program));

    let session = "login guest\nsystem\nmad hello\nloadgo hello\nlogout\n";
    let recorded = folder.retrace_with_input(&["record", "systems/ctss/ctss.toml", "-o", "run.rtr"], session);
    assert!(recorded.status == 0 && recorded.stdout.contains("HELLO WORLD"), "{recorded:?}");
    assert!(folder.read("systems/ctss/operator.txt").contains("CTSS IS FINISHED"));
    assert!(folder.path("run.rtr").metadata().unwrap().len() <= 16 << 20);
    for image in ["disk1.img", "disk2.img", "drum.img"] {
        std::fs::remove_file(folder.path("systems/ctss").join(image)).unwrap();
    }
    assert!(folder.retrace(&["replay", "run.rtr"]).stdout.contains("HELLO WORLD"));
    folder.assert_middle_is_the_same_from_either_side("run.rtr");
}
