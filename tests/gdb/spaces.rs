//! A job of the two-user supervisor, which is swapped about while GDB looks at it.

use crate::client::launched;
use crate::common::Folder;

#[test]
#[ignore = "needs GDB"]
fn gdb_debugs_one_job_by_its_own_names_and_then_the_supervisor() {
    let machine = format!("{}/traces/time-sharing/twain.toml", env!("CARGO_MANIFEST_DIR"));
    let dialogue = [
        ("break DECOUT", "Breakpoint 1 at"),
        ("continue", "Breakpoint 1, DECOUT"),
        ("print TOTAL", "= 12502500"),
        ("continue", "Breakpoint 1, DECOUT"),
        ("backtrace", "#2 "),
        ("delete", ""),
        ("watch SUMS", "watchpoint 2"),
        ("continue", "New value = 1"),
        ("continue", "New value = 2"),
        ("reverse-continue", "AOS     SUMS"),
        ("delete", ""),
        ("reverse-step", "PUTCHR  [12]"),
        ("reverse-step", "PUTCHR  [15]"),
        ("step", "PUTCHR  [12]"),
        ("monitor job supervisor", "in the supervisor"),
        ("print USER", "= 0"),
        ("break SWPIN", "twain.mac"),
        ("continue", "SWPIN"),
    ];
    let answers = launched(&Folder::new(), &[&machine, "--job", "sum"], &dialogue.map(|(command, _)| command));
    for ((command, expected), answer) in dialogue.iter().zip(&answers) {
        assert!(answer.contains(expected), "`{command}` gave {answer:?}, of {answers:#?}");
    }
}
