//! What `calls`, `trace` and `why` cost, against recording the same run.

use std::path::Path;

use crate::process::{FEW_ROUNDS, Rounds, debug, retrace};

const STEPS: u64 = 300_000_000;

/// Each program, a busy place in it, a condition on its calls that is never true, and a variable.
const CASES: [[&str; 4]; 6] = [
    ["sorting.b", "sort", "first < 0", "checksum"],
    ["collatz.ttm", "LENGTH", "_1 < 0", "LAST"],
    ["segments.temac", "SPLIT", "result == 0", "CT"],
    ["shuffle.porc", "shuffle.porc:3", "result < 0", "@WC1"],
    ["stacking.tbl", "INC", "_1 < 0", "N"],
    ["editing.ipl", "CODE", "result < 0", "LAST"],
];

pub fn passes(folder: &Path) {
    println!("| program | `calls` | `calls … if` | `trace` | `why` |\n|{}", " --- |".repeat(5));
    for [file, place, condition, variable] in CASES {
        let path = format!("{}/benches/targets/programs/{file}", env!("CARGO_MANIFEST_DIR"));
        let ask = |command: String| debug(folder, &["run.rtr"], &[command]);
        let rounds = Rounds::repeated(
            FEW_ROUNDS,
            [
                &|| retrace(folder, &["record", &path, "-o", "run.rtr", "--max-steps", &STEPS.to_string()]),
                &|| ask(format!("calls {place}")),
                &|| ask(format!("calls {place} if {condition}")),
                &|| ask(format!("trace {place} {variable}")),
                &|| debug(folder, &["run.rtr"], &["goto end".to_owned(), format!("why {variable}")]),
            ],
        );
        let ratios = (1..5).map(|column| format!("{:.1}", rounds.median(|seconds| seconds[column] / seconds[0])));
        println!("| `{file}` | {} |", ratios.collect::<Vec<_>>().join(" | "));
    }
}
