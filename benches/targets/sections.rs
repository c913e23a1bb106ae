//! The measurements. Each prints a Markdown table.

use std::path::Path;
use std::time::Duration;

use retrace_debugger::{Direction, Motion, PointKind, Session, Stop};
use retrace_snapshot::Timeline;

use crate::process::{Cost, Rounds, debug, retrace};

type Section = (&'static str, fn(&Path));

pub const ALL: [Section; 9] = [
    ("recording", recording),
    ("moving", moving),
    ("searching", searching),
    ("watching", crate::watching::watching),
    ("inner-loop", crate::watching::inner_loop),
    ("passes", crate::passes::passes),
    ("indexing", crate::indexing::indexing),
    ("cores", crate::cores::cores),
    ("growth", growth),
];

const RECORDING: &str = "run.rtr";
const BILLION: u64 = 1_000_000_000;

#[derive(Clone, Copy)]
struct Workload {
    file: &'static str,
    machine: &'static str,
}

const SORTING: [Workload; 3] = [
    Workload { file: "sorting.b", machine: "s360" },
    Workload { file: "sorting.b", machine: "i7094" },
    Workload { file: "sorting.b", machine: "pdp10" },
];

const LANGUAGES: &[Workload] = &[
    Workload { file: "collatz.ttm", machine: "s360" },
    Workload { file: "segments.temac", machine: "i7094" },
    Workload { file: "shuffle.porc", machine: "pdp10" },
    Workload { file: "stacking.tbl", machine: "pdp10" },
    Workload { file: "editing.ipl", machine: "s360" },
];

impl Workload {
    fn all() -> impl Iterator<Item = Self> {
        SORTING.iter().chain(LANGUAGES).copied()
    }

    fn start(self, folder: &Path, command: &[&str], steps: u64) -> Cost {
        let path = format!("{}/benches/targets/programs/{}", env!("CARGO_MANIFEST_DIR"), self.file);
        retrace(folder, &[command, &[&path, "--machine", self.machine, "--max-steps", &steps.to_string()]].concat())
    }

    fn record(self, folder: &Path, steps: u64) -> Cost {
        self.start(folder, &["record", "-o", RECORDING], steps)
    }

    fn row(self, cells: &[String]) {
        println!("| `{}`, {} | {} |", self.file, self.machine, cells.join(" | "));
    }
}

fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn size(folder: &Path) -> f64 {
    folder.join(RECORDING).metadata().expect("the recording was written").len() as f64
}

fn millions(count: u64) -> String {
    format!("{:.2}", count as f64 / 1e6)
}

fn recording(folder: &Path) {
    const STEPS: u64 = 300_000_000;
    heading(&[
        "program",
        "MIPS, recording",
        "time against `run`",
        "bytes a step",
        "loading, in millions of instructions",
    ]);
    for workload in Workload::all() {
        let (load, run) = (|| workload.start(folder, &["run"], 1), || workload.start(folder, &["run"], STEPS));
        let rounds = Rounds::of([&load, &run, &|| workload.record(folder, STEPS)]);
        let millions = STEPS as f64 / 1e6;
        workload.row(&[
            format!("{:.0}", rounds.median(|[_, _, record]| millions / record)),
            format!("{:.2}", rounds.median(|[_, run, record]| record / run)),
            format!("{:.4}", size(folder) / STEPS as f64),
            format!("{:.1}", rounds.median(|[load, run, _]| millions * load / (run - load))),
        ]);
    }
}

fn moving(folder: &Path) {
    heading(&["program", "read on opening", "`goto`, at most", "1,000 `reverse-step`", "1,000 `reverse-stepi`"]);
    for workload in Workload::all() {
        workload.record(folder, BILLION);
        let timeline = Timeline::open(&folder.join(RECORDING)).expect("the recording opens");
        // The last step before a checkpoint is the furthest from one, and stepping back across one costs the most.
        let checkpoint = timeline.interval(BILLION / 2).end;
        let scattered = (1..=50).map(|number| number * 618_033_989 % BILLION).chain([checkpoint - 1]);
        let gotos = debug(folder, &[RECORDING], &scattered.map(|step| format!("goto {step}")).collect::<Vec<_>>());
        let backward = |command: &str| {
            let from = |step: u64| {
                let commands = [vec![format!("goto {step}")], vec![command.to_owned(); 1000]].concat();
                debug(folder, &[RECORDING], &commands).replayed(1).sum()
            };
            millions(
                [500, 50_000, 400_000, 2_000_000].map(|after| from(checkpoint + after)).into_iter().max().unwrap_or(0),
            )
        };
        workload.row(&[
            format!("{:.1}%", 100.0 * timeline.bytes_read() as f64 / size(folder)),
            millions(gotos.replayed(0).max().unwrap_or(0)),
            backward("reverse-step"),
            backward("reverse-stepi"),
        ]);
    }
}

fn searching(folder: &Path) {
    heading(&[
        "program",
        "idle watch, share replayed",
        "a million false hits, backward against forward",
        "after Stop, millions",
    ]);
    for workload in SORTING {
        workload.record(folder, BILLION);
        let idle = debug(folder, &[RECORDING], &["goto end", "watch untouched", "reverse-continue"]);
        let overrun = overrun(folder);
        let millionth = debug(folder, &[RECORDING], &["break 15 if splits == 1000000", "continue"]);
        workload.record(folder, millionth.answers[1]["step"].as_u64().expect("the breakpoint is reached"));
        let search = |from, command| debug(folder, &[RECORDING], &[from, "break 15 if splits < 0", command]);
        let rounds = Rounds::of([&|| search("goto start", "continue"), &|| search("goto end", "reverse-continue")]);
        workload.row(&[
            format!("{:.3}%", 100.0 * idle.replayed(2).sum::<u64>() as f64 / BILLION as f64),
            format!("{:.2}", rounds.median(|[forward, backward]| backward / forward)),
            millions(overrun),
        ]);
    }
}

/// The most instructions by which a search gets further after it has been told to stop.
fn overrun(folder: &Path) -> u64 {
    let mut session = Session::new(Timeline::open(&folder.join(RECORDING)).expect("it opens")).expect("it is a run");
    session.add_point(PointKind::Break, "15", Some("splits < 0")).expect("there is such a line");
    let trials = (0..20).map(|trial| {
        session.goto(BILLION / 2).expect("there is such a step");
        let (control, direction) = (session.control(), [Direction::Forward, Direction::Backward][trial % 2]);
        let stopper = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(20 + trial as u64));
            let step = control.step();
            control.interrupt();
            step
        });
        assert!(matches!(session.go(direction, Motion::Continue), Ok(Stop::Interrupted)));
        session.step().abs_diff(stopper.join().expect("the thread ends"))
    });
    trials.max().unwrap_or(0)
}

fn growth(folder: &Path) {
    heading(&["program", "steps", "seconds to record", "MB on disk", "MB to record", "MB to debug"]);
    for workload in [SORTING[2], LANGUAGES[0]] {
        for steps in [BILLION / 10, BILLION, 10 * BILLION] {
            let recorded = workload.record(folder, steps);
            let name = if workload.file == SORTING[2].file { "checksum" } else { "LAST" };
            let gotos = (1..=200).map(|number| format!("goto {}", number * 6_180_339_887 % steps));
            let questions =
                ["goto end".to_owned(), format!("why {name}"), format!("watch {name}"), "reverse-continue".to_owned()];
            let debugged = debug(folder, &[RECORDING], &gotos.chain(questions).collect::<Vec<_>>());
            workload.row(&[
                format!("10^{}", steps.ilog10()),
                format!("{:.1}", recorded.seconds),
                format!("{:.2}", size(folder) / 1e6),
                format!("{:.0}", recorded.megabytes),
                format!("{:.0}", debugged.megabytes),
            ]);
        }
    }
}
