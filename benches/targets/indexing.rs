//! What the first question about a whole run costs, and what it saves the next.

use std::path::Path;

use crate::process::{Cost, FEW_ROUNDS, Rounds, debug, retrace};

const STEPS: u64 = 100_000_000;
const RECORDING: &str = "run.rtr";

/// A program, its machine, and two places that it reaches only as it starts, or never.
const CASES: [(&str, &str, [&str; 2]); 9] = [
    ("sorting.b", "s360", ["start", "getvec"]),
    ("sorting.b", "i7094", ["start", "getvec"]),
    ("sorting.b", "pdp10", ["start", "getvec"]),
    ("collatz.ttm", "s360", ["2", "4"]),
    ("segments.temac", "i7094", ["start", "*0"]),
    ("shuffle.porc", "pdp10", ["start", "*0"]),
    ("stacking.tbl", "pdp10", ["2", "4"]),
    ("editing.ipl", "s360", ["2", "1"]),
    ("spin.mac", "pdp10", ["START", "*0"]),
];

pub fn indexing(folder: &Path) {
    println!("| program | language | processor | machine | `backtrace` | same place | another place |");
    println!("|{}", " --- |".repeat(7));
    for (file, machine, [far, other]) in CASES {
        let (path, steps) =
            (format!("{}/benches/targets/programs/{file}", env!("CARGO_MANIFEST_DIR")), STEPS.to_string());
        let record =
            || retrace(folder, &["record", &path, "-o", RECORDING, "--machine", machine, "--max-steps", &steps]);
        let (has_language, is_assembler) = (!file.ends_with(".b") && !file.ends_with(".mac"), file.ends_with(".mac"));
        let ask = |is_measured: bool, commands: [&str; 2]| match is_measured {
            true => debug(folder, &[RECORDING], &commands),
            false => Cost { seconds: 0.0, megabytes: 0.0, answers: Vec::new() },
        };
        let rounds = Rounds::repeated(
            FEW_ROUNDS,
            [
                &record,
                &|| ask(has_language, ["level language", "profile"]),
                &|| ask(true, ["level processor", "profile"]),
                &|| ask(true, ["level machine", "profile"]),
                &|| ask(is_assembler, ["goto end", "backtrace"]),
            ],
        );
        let ratios = (1..5).map(|column| match rounds.median(|seconds| seconds[column] / seconds[0]) {
            0.0 => String::new(),
            ratio => format!("{ratio:.1}"),
        });
        let search = |place| ["goto end".into(), format!("break {place}"), "reverse-continue".into(), "delete".into()];
        let searches: [[String; 4]; 3] = [far, far, other].map(search);
        let answers = debug(folder, &[RECORDING], &searches.concat()).answers;
        let shares = [6, 10].map(|at| answers[at]["replayed"].as_f64().expect("it is a movement") / STEPS as f64);
        let cells: Vec<_> = ratios.chain(shares.map(|share| format!("{:.1}%", 100.0 * share))).collect();
        println!("| `{file}`, {machine} | {} |", cells.join(" | "));
    }
}
