//! `retrace run`: streams, files, options and exit statuses.

use std::fs::File;

use crate::common::{Folder, run};
use crate::{COUNT, ECHO, assert_says, program};

#[test]
fn a_program_reads_standard_input_and_writes_standard_output() {
    let ran = Folder::with("echo.b", ECHO).retrace_with_input(&["run", "echo.b"], "one\ncafé\n");
    assert_eq!((ran.status, ran.stdout.as_str(), ran.stderr.as_str()), (0, "one\ncafé\n", ""));
}

#[test]
fn output_and_messages_keep_their_order_while_input_is_waiting() {
    let folder = Folder::with("echo.b", ECHO);
    folder.write("input", "one\ntwo\n€\n".to_owned() + &"more\n".repeat(1000));
    for command in [&["run", "echo.b"][..], &["record", "echo.b", "-o", "run.rtr"]] {
        let both = File::create(folder.path("both")).unwrap();
        let mut command = folder.command(command);
        command.args(["--max-steps", "20000"]).stdin(File::open(folder.path("input")).unwrap());
        assert_eq!(command.stdout(both.try_clone().unwrap()).stderr(both).status().unwrap().code(), Some(3));
        let both = folder.read("both");
        let lines: Vec<_> = both.lines().collect();
        assert_eq!((&lines[..2], lines[4]), (&["one", "two"][..], "more"), "{both}");
        assert_says(lines[2], "stdin:3:1");
        assert_says(lines[lines.len() - 1], "stopped at the limit");
    }
}

#[test]
fn an_error_in_or_from_the_program_gives_status_1() {
    assert_says(&run("wrong.b", &program("missing()")).failure(1), "wrong.b:3:3: error:");
    assert_says(&run("fails.b", &program(r#"fail("out of paper")"#)).failure(1), "out of paper");
}

#[test]
fn wrong_usage_gives_status_2_and_names_the_cause() {
    let folder = Folder::with("echo.b", ECHO);
    folder.write("notes.txt", "text\n").write("go.simh", "go 100\n");
    for (arguments, cause) in [
        ("run", "nothing to run"),
        ("run missing.b", "cannot read missing.b"),
        ("run notes.txt", "add --language"),
        ("run go.simh", "add --machine"),
        ("run echo.b --language cobol", "cobol"),
        ("run echo.b --attach data", "with = between"),
        ("run echo.b --set r99=1", "no register r99"),
        ("run echo.b --set cc=4", "does not fit"),
        ("run echo.b --memory 1000000", "multiple of 4096"),
        ("run echo.b --boot 00C", "bare machine"),
        ("run echo.b --write 180", "nothing is attached to 180"),
        ("replay echo.b", "not a Retrace recording"),
    ] {
        assert_says(&folder.retrace(&arguments.split(' ').collect::<Vec<_>>()).failure(2), cause);
    }
}

#[test]
fn the_step_limit_gives_status_3_and_keeps_the_output() {
    let ran = Folder::with("count.b", COUNT).retrace(&["run", "count.b", "--max-steps", "5000"]);
    assert!(ran.stdout.starts_with("1\n2\n"));
    assert_says(&ran.failure(3), "limit of 5000 steps");
}

#[test]
fn a_run_that_ends_exactly_at_the_limit_ends_normally() {
    let folder = Folder::with("echo.b", ECHO);
    folder.retrace(&["record", "echo.b", "-o", "run.rtr"]).success();
    let steps = folder.retrace(&["info", "run.rtr", "--json"]).json()[0]["steps"].as_u64().unwrap();
    for command in [&["run"][..], &["record", "-o", "run.rtr"]] {
        let status =
            |limit: u64| folder.retrace(&[command, &["echo.b", "--max-steps", &limit.to_string()]].concat()).status;
        assert_eq!((status(steps), status(steps - 1), status(0)), (0, 3, 3));
    }
}

#[test]
fn attached_files_are_written_by_the_run_and_never_by_its_replay() {
    let writes = r#"selectoutput(findoutput("punch")); writes("card*N"); endwrite()
                    selectoutput(findoutput("data/item")); writes("saved*N"); endwrite()"#;
    let folder = Folder::with("files.b", program(writes));
    let record = ["record", "files.b", "-o", "run.rtr", "--attach", "punch=deck", "--attach", "data=account"];
    assert_eq!(folder.retrace(&record).success(), "");
    assert_eq!([folder.read("deck"), folder.read("account/item")], ["card\n", "saved\n"]);

    folder.write("deck", "later").write("account/item", "later");
    assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), "");
    assert_eq!([folder.read("deck"), folder.read("account/item")], ["later", "later"]);
}

#[test]
fn a_machine_file_warns_of_a_character_that_the_machine_lacks_and_goes_on() {
    let folder = Folder::with("echo.b", ECHO);
    folder.write("job.toml", "machine = 's360'\nprogram = 'echo.b'\n[[dialogue]]\nsend = 'it’s two'\n");
    let ran = folder.retrace(&["run", "job.toml"]);
    assert_says(&ran.stderr, "warning: job.toml: dialogue step 1: `send`, column 3: the machine has no character ’");
    assert_eq!(ran.success(), "it\x1As two\n");
}
