//! Bugs that are traced back from a wrong result, by a GDB that is attached over TCP and has no script.

use crate::client::{END_OF_HISTORY, Listener, expect};
use crate::common::{Folder, example};
use crate::programs::{PORC, TEMAC};

#[track_caller]
fn over_tcp(folder: &Folder, file: &str, dialogue: &[(&str, &str)]) {
    let server = Listener::start(folder, &[file]);
    expect(|commands| server.gdb(folder, commands), dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn the_invoices_tax_rate_was_overwritten_by_a_macro() {
    let dialogue = [
        ("continue", &*format!("$77.82…{END_OF_HISTORY}")),
        ("watch RATE", ""),
        ("reverse-continue", "Old value = 45\nNew value = 8\n…22\t#<DS;RATE;"),
        ("backtrace", "#1 …LABOUR (_1=2) at invoice.ttm:22"),
    ];
    over_tcp(&Folder::new(), &example("ttm/invoice.ttm"), &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn a_temac_deck_adds_the_wrong_cell() {
    let folder = Folder::with(TEMAC.file, TEMAC.text.replace("LOW + HIGH TO SUM", "HIGH + HIGH TO SUM"));
    let dialogue = [
        ("continue", &*format!("16…{END_OF_HISTORY}")),
        ("watch HIGH", ""),
        ("reverse-continue", "Old value = 16\nNew value = 8\n…13\t*T SHIFT"),
        ("reverse-step", "12\t*T BOTH MOVAD HIGH + HIGH"),
        ("print LOW", "= 4\n"),
    ];
    over_tcp(&folder, TEMAC.file, &dialogue);
}

#[test]
#[ignore = "needs GDB"]
fn a_porc_procedure_counts_by_twos() {
    let folder = Folder::with(PORC.file, PORC.text.replace("ADD @WC3 1", "ADD @WC3 2"));
    let dialogue = [
        ("continue", &*format!("10…{END_OF_HISTORY}")),
        ("watch WC3", ""),
        ("reverse-continue", "Old value = 10\nNew value = 8\n…9\tADD @WC3 2"),
        ("reverse-next", "8\tIF @WC2 > 1"),
        ("backtrace", "#1 …stairs.porc:14"),
    ];
    over_tcp(&folder, PORC.file, &dialogue);
}
