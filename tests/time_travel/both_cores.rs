//! A long pass shares its replay with a second thread, and gives the answer that it gives without one.

use std::sync::Arc;

use retrace_core::MachineKind;
use retrace_debugger::host::{Console, MemoryFiles, QueuedKeyboard};
use retrace_debugger::launch::Launch;
use retrace_debugger::{Interpreter, Session};
use retrace_snapshot::CHECKPOINT_INTERVAL;

use crate::subject::Program;

/// Asks the same of one recording on disk and in memory. Returns the intervals that the second thread replayed.
fn intervals_in_background(program: &Program, commands: &[&str]) -> Option<u64> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.rtr");
    let mut live = Program { steps: 4 * CHECKPOINT_INTERVAL + 1000, ..program.clone() }.open();
    for command in ["goto end", &format!("save {}", path.display())] {
        let response = Interpreter::new().execute(&mut live, command);
        assert!(!response.failed, "{}", response.text);
    }
    let (files, console) = (MemoryFiles::new(), || Console::silent(QueuedKeyboard::new().0));
    files.write("run.rtr", std::fs::read(&path).unwrap()).unwrap();
    let mut on_disk = Launch::of_file(&path).session(console()).unwrap();
    let mut in_memory = Launch::of_file("run.rtr").session(console().with_files(Arc::new(files))).unwrap();
    for command in commands {
        let ask = |session: &mut Session| Interpreter::new().execute(session, command);
        let response = ask(&mut on_disk);
        assert!(!response.failed, "{command}: {}", response.text);
        assert_eq!(response, ask(&mut in_memory), "{program:?}: {command}");
    }
    assert_eq!(in_memory.replayed_in_background(), 0);
    let has_cores = std::thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
    has_cores.then(|| on_disk.replayed_in_background() / CHECKPOINT_INTERVAL)
}

#[test]
fn below_the_language_one_thread_replays_while_the_other_counts() {
    for (machine, level) in MachineKind::ALL.into_iter().zip(["level processor", "level machine", "level processor"]) {
        let program = Program::at("benches/targets/programs/sorting.b").on(machine);
        let intervals = intervals_in_background(&program, &[level, "profile", "graph calls", "graph flow", "coverage"]);
        assert!(intervals.is_none_or(|intervals| intervals >= 3), "{machine}: {intervals:?}");
    }
}

#[test]
fn the_threads_take_turns_at_the_intervals_of_a_language() {
    for name in ["collatz.ttm", "stacking.tbl"] {
        let program = Program::at(&format!("benches/targets/programs/{name}"));
        let intervals = intervals_in_background(&program, &["profile", "graph calls", "graph flow", "coverage"]);
        assert!(intervals.is_none_or(|intervals| intervals >= 1), "{name}: {intervals:?}");
    }
}

#[test]
fn a_second_thread_rules_out_intervals_for_calls_and_trace() {
    let sorting = Program::at("benches/targets/programs/sorting.b");
    for (program, command) in [(sorting, "calls getvec"), (Program::own("early.ttm"), "trace 3 EARLY")] {
        let intervals = intervals_in_background(&program, &[command]);
        assert!(intervals.is_none_or(|intervals| intervals >= 1), "{command}: {intervals:?}");
    }
}
