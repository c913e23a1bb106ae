//! How the replay for a question about the whole run is shared between two threads.

use std::path::Path;

use retrace_debugger::{Interpreter, Session};
use retrace_snapshot::Timeline;

use crate::process::retrace;

const STEPS: u64 = 100_000_000;

const CASES: [(&str, &[&str]); 6] = [
    ("collatz.ttm", &["profile"]),
    ("collatz.ttm", &["level processor", "profile"]),
    ("editing.ipl", &["level machine", "profile"]),
    ("sorting.b", &["calls getvec"]),
    ("sorting.b", &["calls sort if first < 0"]),
    ("sorting.b", &["goto end", "break start", "reverse-continue"]),
];

pub fn cores(folder: &Path) {
    println!("| program | commands | first thread | second thread |\n|{}", " --- |".repeat(4));
    for (file, commands) in CASES {
        let path = format!("{}/benches/targets/programs/{file}", env!("CARGO_MANIFEST_DIR"));
        retrace(folder, &["record", &path, "-o", "run.rtr", "--max-steps", &STEPS.to_string()]);
        let timeline = Timeline::open(&folder.join("run.rtr")).expect("the recording opens");
        let mut session = Session::new(timeline).expect("it is a run");
        for command in commands {
            let response = Interpreter::new().execute(&mut session, command);
            assert!(!response.failed, "{}", response.text);
        }
        let second = session.replayed_in_background();
        let [first, second] = [session.timeline().replayed() - second, second].map(|steps| steps as f64 / 1e6);
        println!("| `{file}` | `{}` | {first:.1} | {second:.1} |", commands.join("`, `"));
    }
}
