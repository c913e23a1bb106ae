//! The guard under everything that writes a file.

use std::fs;

use crate::common::Folder;
use crate::hidden_names;

const PROGRAM: &str = "#<DS;A;1>#<PS;#<A>>\n";
const TABLE: &str = "LST\nA=1\nDMP\nFIN\n";
const WRITE_OUT: &str = "GET \"libhdr\"\nLET start() BE { selectoutput(findoutput(\"out\")); writes(\"NEW*N\") }\n";

fn recorded() -> Folder {
    let folder = Folder::with("a.ttm", PROGRAM);
    folder.retrace(&["record", "a.ttm", "-o", "run.rtr"]).success();
    folder
}

#[test]
fn a_report_replaces_no_recording_program_or_input() {
    let folder = recorded();
    folder.write("other.b", "// MINE\n").write("lib", "TTM LIBRARY\n");
    let answers =
        folder.debug(&["run.rtr"], &["profile > run.rtr", "save run.rtr", "coverage > a.ttm", "profile > other.b"]);
    for (answer, cause) in [(0, "is a recording"), (2, "is a program"), (3, "is a program")] {
        assert!(answers[answer].to_string().contains(cause), "{answers:?}");
    }
    let answer = &folder.debug(&["a.ttm", "--library", "lib"], &["profile > lib"])[0];
    assert!(answer.to_string().contains("the run's own files"), "{answer}");
    assert!(folder.retrace(&["export", "run.rtr", "--html", "a.ttm"]).failure(2).contains("is a program"));
    assert_eq!(["a.ttm", "other.b", "lib"].map(|name| folder.read(name)), [PROGRAM, "// MINE\n", "TTM LIBRARY\n"]);
    assert_eq!(folder.retrace(&["replay", "run.rtr"]).success(), "1\n");
}

#[test]
fn a_report_replaces_no_item_of_the_account() {
    let folder = Folder::with("account/F/N", "7\n");
    folder.write("account/main.porc", "PQC\nOHELLO\n").write("account/notes", "OLD\n");
    let answers = folder.debug(&["account/main.porc"], &["profile > account/F/N", "profile > account/notes"]);
    assert!(answers[0].to_string().contains("the run's own files"), "{answers:?}");
    assert_eq!(folder.read("account/F/N"), "7\n");
    assert_ne!(folder.read("account/notes"), "OLD\n");
}

#[test]
fn a_recording_knows_its_program_whatever_the_ending() {
    let folder = Folder::with("a.txt", PROGRAM);
    folder.retrace(&["record", "a.txt", "--language", "ttm", "-o", "run.rtr"]).success();
    folder.retrace(&["export", "run.rtr", "--html", "a.txt"]).failure(2);
    assert_eq!(folder.read("a.txt"), PROGRAM);
}

#[test]
fn an_attached_output_replaces_no_program_or_recording() {
    let folder = recorded();
    folder.write("a.tbl", TABLE).write("a.b", WRITE_OUT);
    assert!(folder.retrace(&["run", "a.tbl", "--attach", "lister=a.tbl"]).failure(2).contains("is a program"));
    folder.retrace(&["run", "a.tbl", "--attach", "lister=run.rtr"]).failure(2);
    folder.retrace(&["run", "a.b", "--attach", "out=./a.b"]).failure(2);
    folder.retrace(&["run", "a.b", "--attach", "out=run.rtr"]).failure(2);
    assert_eq!([folder.read("a.tbl"), folder.read("a.b")], [TABLE, WRITE_OUT]);
    folder.retrace(&["replay", "run.rtr"]).success();
    // A program may write another, time after time.
    folder.retrace(&["run", "a.b", "--attach", "out=a.ttm"]).success();
    assert_eq!(folder.read("a.ttm"), "NEW\n");
}

#[cfg(unix)]
#[test]
fn every_writer_keeps_links_and_modes_and_respects_a_read_only_file() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let writers: [(&str, &[&str]); 7] = [
        ("link", &["debug", "run.rtr", "--batch", "-x", "save link"]),
        ("link", &["debug", "run.rtr", "--batch", "-x", "profile > link"]),
        ("link", &["record", "a.ttm", "-o", "link"]),
        ("link", &["export", "run.rtr", "--html", "link"]),
        ("link", &["run", "a.b", "--attach", "out=link"]),
        ("link", &["run", "a.tbl", "--attach", "lister=link"]),
        ("retrace.1", &["man", "."]),
    ];
    for (link, arguments) in writers {
        let folder = recorded();
        folder.write("a.b", WRITE_OUT).write("a.tbl", TABLE);
        symlink("real", folder.path(link)).unwrap();
        folder.retrace(arguments).success();
        assert!(folder.path("real").exists(), "{arguments:?}");
        for (mode, is_written) in [(0o640, true), (0o444, false)] {
            folder.write("real", "");
            fs::set_permissions(folder.path("real"), fs::Permissions::from_mode(mode)).unwrap();
            let (ran, real) = (folder.retrace(arguments), fs::metadata(folder.path("real")).unwrap());
            assert_eq!((real.permissions().mode() & 0o777, real.len() > 0), (mode, is_written), "{arguments:?}");
            assert_eq!((ran.stdout + &ran.stderr).contains("it is read-only"), !is_written, "{arguments:?}");
        }
        assert!(folder.path(link).is_symlink() && hidden_names(&folder).is_empty(), "{arguments:?}");
    }
}

#[test]
fn what_a_killed_run_left_is_cleared_but_not_a_folder_of_the_users() {
    let folder = Folder::with("a.b", WRITE_OUT);
    for name in [".retrace-AbC123/1", ".retrace-77.partial", ".retrace-lock", ".retrace-notes/mine.txt"] {
        folder.write(name, "");
    }
    folder.retrace(&["run", "a.b", "--attach", "out=out.txt"]).success();
    assert!(!folder.path(".retrace-AbC123").exists() && !folder.path(".retrace-77.partial").exists());
    assert!(folder.path(".retrace-notes/mine.txt").exists());
}

#[test]
fn what_a_live_run_has_staged_is_left_to_it() {
    let folder = Folder::with("a.b", WRITE_OUT);
    let lock = retrace_snapshot::disk::FolderLock::acquire(&folder.path("")).unwrap();
    folder.write(".retrace-AbC123/1", "");
    let run = crate::Open::start(&folder, &["run", "a.b", "--attach", "out=out.txt"]);
    // The same run in another folder takes about as long as this one would, if it did not wait.
    Folder::with("a.b", WRITE_OUT).retrace(&["run", "a.b", "--attach", "out=out.txt"]).success();
    assert!(folder.path(".retrace-AbC123/1").exists() && !folder.path("out.txt").exists());
    drop(lock);
    run.finish("").success();
    assert_eq!(folder.read("out.txt"), "NEW\n");
}
