//! What watches, conditions and `diff` cost, against recording the same run.

use std::path::Path;

use crate::process::{FEW_ROUNDS, Rounds, debug, retrace};

const STEPS: u64 = 50_000_000;

struct Case {
    file: &'static str,
    /// A variable that the program never changes.
    idle: &'static str,
    /// A busy watch, and breakpoints on a line and on a name. No condition is ever true.
    busy: [&'static str; 3],
    /// A line that does nothing, to go in after the first.
    comment: &'static str,
}

const CASES: [Case; 6] = [
    Case {
        file: "sorting.b",
        idle: "untouched",
        busy: ["watch seed if seed < 0", "break 15 if splits < 0", "break sort if first < 0"],
        comment: "",
    },
    Case {
        file: "collatz.ttm",
        idle: "NEVER",
        busy: ["watch LAST if LAST < 0", "break 1 if LAST < 0", "break EQ if LAST < 0"],
        comment: "",
    },
    Case {
        file: "segments.temac",
        idle: "COPY",
        busy: ["watch TAB if CT < 0", "break 9 if CT < 0", "break SPLIT if CT < 0"],
        comment: "*      MOVED",
    },
    Case {
        file: "shuffle.porc",
        idle: "@WC5",
        busy: ["watch @WC1 if @WC1 < 0", "break 4 if @WC1 < 0", "break shuffle if @WC1 < 0"],
        comment: "* MOVED",
    },
    Case {
        file: "stacking.tbl",
        idle: "NEVER",
        busy: ["watch N if N < 0", "break 3 if N < 0", "break STK if N < 0"],
        comment: "...Moved.",
    },
    Case {
        file: "editing.ipl",
        idle: "NEVER",
        busy: ["watch X if X < 0", "break 8 if I < 0", "break EXEC if I < 0"],
        comment: "",
    },
];

pub fn watching(folder: &Path) {
    println!(
        "| program | idle watch, back | idle watch | busy watch | line | name | `diff` |\n|{}",
        " --- |".repeat(7)
    );
    for Case { file, idle, busy, comment } in CASES {
        let path = format!("{}/benches/targets/programs/{file}", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(&path).expect("the program is there");
        std::fs::write(folder.join(file), text.replacen('\n', &format!("\n{comment}\n"), 1)).expect("it can be copied");
        let record = |program, to, steps: u64| {
            retrace(folder, &["record", program, "-o", to, "--max-steps", &steps.to_string()])
        };
        let (watch, steps) = (format!("watch {idle}"), STEPS.to_string());
        record(&path, "long.rtr", 2 * STEPS);
        let back: u64 = debug(folder, &["long.rtr"], &["goto end", &watch, "reverse-continue"]).replayed(2).sum();
        record(file, "moved.rtr", STEPS);
        let live = |point| debug(folder, &[&path, "--max-steps", &steps], &[point, "continue"]);
        let rounds = Rounds::repeated(
            FEW_ROUNDS,
            [
                &|| record(&path, "run.rtr", STEPS),
                &|| live(&watch),
                &|| live(busy[0]),
                &|| live(busy[1]),
                &|| live(busy[2]),
                &|| retrace(folder, &["diff", "run.rtr", "moved.rtr"]),
            ],
        );
        let ratios = (1..6).map(|column| format!("{:.1}", rounds.median(|seconds| seconds[column] / seconds[0])));
        let share = 100.0 * back as f64 / (2 * STEPS) as f64;
        println!("| `{file}` | {share:.1}% | {} |", ratios.collect::<Vec<_>>().join(" | "));
    }
}

/// Points in the innermost loop of `sorting.b`, where a line takes about four instructions.
pub fn inner_loop(folder: &Path) {
    println!(
        "| machine | `break 17 if left < 0` | `watch left if left < 0` | `watch numbers` |\n|{}",
        " --- |".repeat(4)
    );
    for machine in ["s360", "i7094", "pdp10"] {
        let path = format!("{}/benches/targets/programs/sorting.b", env!("CARGO_MANIFEST_DIR"));
        let target = [path.as_str(), "--machine", machine, "--max-steps", &STEPS.to_string()];
        let live = |line: &str, point: &str| debug(folder, &target, &[line, "continue", point, "continue"]);
        let rounds = Rounds::repeated(
            FEW_ROUNDS,
            [
                &|| retrace(folder, &[&["record", "-o", "run.rtr"], &target[..]].concat()),
                &|| live("tbreak 17", "break 17 if left < 0"),
                &|| live("tbreak 17", "watch left if left < 0"),
                &|| live("tbreak 33", "watch numbers"),
            ],
        );
        let ratios = (1..4).map(|column| format!("{:.1}", rounds.median(|seconds| seconds[column] / seconds[0])));
        println!("| {machine} | {} |", ratios.collect::<Vec<_>>().join(" | "));
    }
}
