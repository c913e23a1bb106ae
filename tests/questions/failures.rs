//! The values that are shown with a failure.

use serde_json::json;

use crate::MACHINES;
use crate::common::{Folder, frames, run};

#[test]
fn a_division_by_zero_stops_on_its_own_line_with_its_arguments_whole() {
    // The divisor is in a register, in storage, and a constant.
    for divisor in ["b", "nought", "(b * nought)", "0"] {
        let program = format!(
            "GET \"libhdr\"\nSTATIC {{ nought = 0 }}\nLET quot(a, b) = a / {divisor}\nLET start() BE writen(quot(96, 0))\n"
        );
        let folder = Folder::with("q.b", program);
        for machine in MACHINES {
            let said = folder.retrace(&["run", "q.b", "--machine", machine]).failure(1);
            assert!(said.contains("  in quot(a = 96, b = 0) at q.b:3:"), "{said}");
            let answers = folder.debug(&["q.b", "--machine", machine], &["catch error", "continue", "print a"]);
            assert_eq!((&answers[1]["file"], &answers[1]["line"]), (&json!("q.b"), &json!(3)), "{machine}");
            assert_eq!(answers[2]["value"], "96");
        }
    }
}

#[test]
fn a_stack_overflow_shows_no_false_argument() {
    let folder =
        Folder::with("o.b", "GET \"libhdr\"\nLET f(n, k) = f(n + 1, k) + 1\nLET start() BE writen(f(0, 77))\n");
    for machine in MACHINES {
        let said = folder.retrace(&["run", "o.b", "--machine", machine]).failure(1);
        let calls: Vec<_> = said.lines().filter(|line| line.starts_with("  in f(")).collect();
        assert!(calls.len() > 8 && calls.iter().all(|call| call.contains("k = 77)")), "{said}");
    }
}

#[test]
fn a_failing_statement_is_shown_with_its_operands() {
    let said = run("d.ipl", "VAR SUM, N: INT\nSUM = 96\nSUM = SUM DIV N\n").failure(1);
    assert!(said.contains("DIVISION BY ZERO") && said.ends_with("  with SUM = 96, N = 0\n"), "{said}");
    let said = run("c.ipl", "VAR N: INT\nIF N = 0 THEN\n  N = 'TEXT'\nEND\n").failure(1);
    assert!(said.contains("INCOMPATIBLE TYPES") && !said.contains("  with "), "{said}");
}

#[test]
fn an_error_that_is_caught_in_the_library_has_the_calls_that_led_to_it() {
    let folder = Folder::with("v.b", "GET \"libhdr\"\nLET start() BE\n{ LET v = VEC 3\n  freevec(v)\n  stop(0)\n}\n");
    for machine in MACHINES {
        let answers = folder.debug(&["v.b", "--machine", machine], &["catch error", "continue", "backtrace"]);
        assert_eq!(frames(&answers[2]).last(), Some(&("start", 4)), "{}", answers[2]);
    }
}
