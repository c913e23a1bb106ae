//! Asking about a run's past, and changing it, from the terminal debugger.

#[path = "../common/mod.rs"]
mod common;

mod abbreviations;
mod branches;
mod costs;
mod diff;
mod explaining;
mod failures;
mod incomplete;
mod sources;
mod spaces;
mod symbols;
mod unsaved;
mod values;
mod why;

use serde_json::Value;

use common::each;

const MACHINES: [&str; 3] = ["s360", "i7094", "pdp10"];

/// Reads two numbers, and has a variable that plays no part in its result.
const AREA: &str = "GET \"libhdr\"
STATIC { width = 0; height = 0; colour = 0; area = 0 }
LET twice(number) = number + number
LET start() BE
{ width := readn()
  colour := 7
  height := readn()
  FOR round = 1 TO 3 DO
    area := area + twice(width * height)
  IF area < 0 DO
    writes(\"impossible\")
  writef(\"%N*N\", area)
}
";

/// The distinct lines of a graph's nodes, in rising order.
#[track_caller]
fn lines(answer: &Value) -> Vec<u64> {
    assert!(answer["nodes"].is_array(), "{answer}");
    let lines: std::collections::BTreeSet<_> =
        each(&answer["nodes"], "line").iter().filter_map(Value::as_u64).collect();
    lines.into_iter().collect()
}
