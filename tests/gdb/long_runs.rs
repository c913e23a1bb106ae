//! Recordings that are too long to be searched for names before GDB's first prompt.

use retrace_debugger::host::Console;
use retrace_debugger::launch::Launch;
use retrace_gdb::{Options, Server};

use crate::client::{expect, launched, piped};
use crate::common::Folder;

/// Records a program that calls `LATE` once, after nine tenths of some rounds, and leaves no trace of it.
fn record(rounds: u32) -> Folder {
    let (before, after) = (rounds / 10 * 9, rounds / 10);
    let program = format!(
        "#<DS;LOOP;<#<EQ;N;0;;<#<LOOP;#<SU;N;1>>>>>>#<SS;LOOP;N>\n#<LOOP;{before}>\n\
         #<DS;LATE;<#<PS;late>>>\n#<LATE>\n#<ES;LATE>\n#<LOOP;{after}>\n"
    );
    let folder = Folder::with("long.ttm", program);
    folder.retrace(&["record", "long.ttm", "-o", "run.rtr"]).success();
    folder
}

#[test]
fn attaching_replays_no_more_of_a_longer_run() {
    for rounds in [10_000, 100_000] {
        let (folder, mut options) = (record(rounds), Options::default());
        options.cache = folder.path("cache");
        let session = Launch::of_file(folder.path("run.rtr")).session(Console::silent(options.input.clone())).unwrap();
        let length = session.timeline().end();
        let replayed = Server::new(session, options).unwrap().replayed();
        assert!(length > u64::from(rounds) * 1000 && replayed < 20_000_000, "{replayed} of {length}");
    }
}

#[test]
#[ignore = "needs GDB"]
fn break_finds_a_name_that_is_used_once_and_late() {
    let folder = record(10_000);
    let dialogue = [("break LATE", "Breakpoint 1 at"), ("continue", "Breakpoint 1…4\t#<LATE>"), ("step", "3\t")];
    for gdb in [piped, launched] {
        expect(|commands| gdb(&folder, &["run.rtr"], commands), &dialogue);
    }
}
