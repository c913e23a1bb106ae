//! The card machines, the tape drives and the load buttons.

use super::bare;
use crate::codes::bcd;
use crate::{Blob, Ending, Event, Exit, Machine, Reply, Request};

/// Reads a card into 400, and halts at 104 with it or at 105 without.
const READ_CARD: &str = "RCDA; RCHA 106; TCOA 102; TEFA 105; HPR; HPR; IOCD 400,0,30";
const FIRST_COLUMN: u64 = 1 << 35;

#[test]
fn a_card_is_read_by_rows_from_the_nines_up() {
    let mut machine = bare(READ_CARD);
    machine.mount("reader", format!("I{:35}0\n", "")).run_to_end();
    let punched: Vec<_> = (0..24).filter(|&word| machine.word(0o400 + word) == FIRST_COLUMN).collect();
    assert_eq!(punched, [0, 19, 22]);
}

#[test]
fn a_card_that_is_read_can_be_printed_and_punched() {
    let mut machine = bare("RCDA; RCHA 110; WPRA; RCHA 110; WPUA; RCHA 110; TCOA 106; HPR; IOCD 400,0,30");
    let text = machine.mount("reader", "X = (A+B)/2.\n").run_to_end();
    assert_eq!(text.matches("X = (A+B)/2.").count(), 2, "{text}");
}

#[test]
fn the_ninth_exit_prints_the_right_half_of_a_line() {
    let mut machine = bare("RCDA; RCHA 111; WPRA; RCHA 111; WPRA; SPRA 11; RCHA 111; TCOA 107; HPR; IOCD 400,0,30");
    assert_eq!(machine.mount("reader", "AB\n").run_to_end(), format!("{:72}AB\n", "AB"));
}

#[test]
fn a_column_is_echoed_once_even_if_it_has_two_digits() {
    let mut machine = bare("RCDA; RCHA 200; RPRA; RCHA 201; TCOA 104; HPR");
    let rows_and_echoes = "IOCP 400,0,22; IOCP 500,0,2; IOCP 422,0,2; IOCP 502,0,2; IOCP 424,0,2; IOCP 504,0,2";
    machine.put(0o200, &format!("IOCD 400,0,30; {rows_and_echoes}; IOCP 426,0,2; IOCD 506,0,20"));
    assert_eq!(machine.mount("reader", "*$834\n").run_to_end(), "*$834\n");
    // The echoes of 8-4, 8-3, 8, 3 and 4.
    let echoes = [0o500, 0o502, 0o506, 0o520, 0o516].map(|address| machine.word(address));
    assert_eq!(echoes, [0, 1, 2, 3, 4].map(|column| FIRST_COLUMN >> column));
}

#[test]
fn without_a_deck_the_reader_waits_for_a_line_and_then_meets_the_end_of_file() {
    let mut machine = bare(READ_CARD);
    assert_eq!(machine.run(99).exit, Exit::Request(Request::Line));
    let waiting = machine.save();
    assert_eq!((machine.run(99).steps, machine.save()), (0, waiting));
    machine.supply(&Request::Line, Reply::End);
    machine.run_to_end();
    assert_eq!(machine.pc(), 0o106);
}

#[test]
fn a_program_that_keeps_trying_an_empty_reader_is_stopped() {
    let mut machine = bare("RCDA; TRA 100");
    machine.mount("reader", "A\n").run_to_end();
    assert!(matches!(machine.ending(), Some(Ending::Normal(why)) if why.contains("reader is empty")));
}

#[test]
fn a_line_of_a_text_tape_is_a_card_image_in_bcd() {
    let mut machine = bare("RTDB 2; RCHB 105; TCOB 102; TRCB 0; HPR; IORT 400,0,77");
    machine.mount("B2", "10 GO\n").run_to_end();
    assert_eq!(machine.word(0o400), bcd::pack(b"10 GO ")[0]);
    assert_eq!((machine.words(0o415), machine.pc()), ([bcd::pack(b"      ")[0], 0], 0o105));
}

#[test]
fn a_tape_that_cannot_do_what_is_asked_is_named() {
    for (program, expected) in [
        ("RTBB 12", "tape B10 is not mounted"),
        ("WTDA 2", "tape A2 is protected"),
        ("RTBA 1; RCHA 103; TCOA 102; IOCD 400,0,1", "tape A1 is empty"),
        ("RTBA 1; TRA 100", "tape A1 is empty"),
        ("RTDA 2; TRA 100", "tape A2 has been read past the end"),
    ] {
        let mut machine = bare(program);
        machine.mount("A1", "").mount("A2", "A\n").run_to_end();
        assert!(machine.failure().starts_with(expected), "{program}: {}", machine.failure());
    }
}

#[test]
fn a_blank_tape_may_be_selected_if_nothing_is_read_from_it() {
    let mut machine = bare("RTBA 1; RCHA 300; TCOA 102; HPR");
    machine.mount("A1", "").run_to_end();
    assert!(matches!(machine.ending(), Some(Ending::Normal(_))));
}

#[test]
fn start_tries_a_select_again_once_its_tape_is_mounted() {
    let mut machine = bare("WEFA 3; TCOA 101; HPR");
    machine.run_to_end();
    machine.mount("A3", "").apply(&Event::Press("start".into())).unwrap();
    machine.run_to_end();
    assert_eq!(machine.pc(), 0o103);
}

#[test]
fn the_load_button_reads_three_words_and_obeys_the_first() {
    let mut machine = bare("WTBA 1; RCHA 104; REWA 1; HPR; IOCD 300,0,5");
    machine.put(0o300, "IOCD 3,0,2; TCOA 1; CLA 4; HPR; OCT 52").mount("A1", "").run_to_end();
    machine.apply(&Event::Boot("a1".into())).unwrap();
    machine.run_to_end();
    assert_eq!((machine.get("ac"), machine.pc()), (0o52, 4));
}

#[test]
fn a_load_that_fails_changes_nothing() {
    let mut machine = bare("NOP");
    let empty_deck = Event::Mount { unit: "reader".into(), image: Blob::default(), format: None, writable: false };
    machine.apply(&empty_deck).unwrap();
    let before = machine.save();
    for unit in ["reader", "printer", "A1", "C1"] {
        assert!(machine.apply(&Event::Boot(unit.into())).is_err(), "{unit}");
    }
    assert_eq!(machine.save(), before);
}

#[test]
fn an_s709_tape_holds_bcd_as_storage_does() {
    let mut machine = bare("RTDA 1; RCHA 200; TCOA 102; HTR");
    let (image, format) = (Blob::new([0o260, 0, 0o21, 0o123, 0o12, 0o143]), Some("s709".to_owned()));
    machine.apply(&Event::Mount { unit: "A1".to_owned(), image, format, writable: false }).unwrap();
    machine.put(0o200, "IORT 300,0,1").run_to_end();
    assert_eq!(machine.word(0o300), 0o600021_231243);
}
