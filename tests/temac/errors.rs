//! The compiler's errors.

use retrace_core::MachineKind;
use retrace_languages::{Job, Language, LoadError};
use retrace_toolchain::debug::Source;

use crate::{deck, run};

/// Each error as `line:column message`.
fn errors_in(text: &str) -> Vec<String> {
    match (Language::named("temac").unwrap().load)(&Job::new(Source::new("test.temac", text), MachineKind::I7094)) {
        Err(LoadError::Source(errors)) => {
            errors.0.iter().map(|error| format!("{}:{} {}", error.line, error.column, error.message)).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn each_error_is_reported_alone_and_in_its_place() {
    let names = |count: usize| (0..count).map(|number| format!("C{number}")).collect::<Vec<_>>();
    let (cells, components) =
        (names(498).join(" DEFC 0; ") + " DEFC 0", format!("MANY DEFL P 0/{}", names(201).join(" ")));
    let faults = [
        ("X JUMP DONE", "7:6 NOT A TEMAC VERB"),
        ("X SELQQ S AS S/N", "7:6 NOT A TEMAC DATA TYPE"),
        ("|*T X GOTO DONE", "7:15 NO $ TO END STATEMENT"),
        (&cells, "504:4 TOO MANY OBJECT NAMES"),
        ("X SELSS S AS S", "7:18 STATEMENT INCOMPLETE"),
        (&components, "7:908 TOO MANY COMPONENT NAMES"),
        ("|*T18 X GOTO DONE$", "7:3 TOO MANY CARDS"),
        ("M DEFM/L1 L2; L1 DEFL D", "7:4 SOME M-BLOCK INCOMPLETE"),
        ("P DEFP/S1 S2; S2 DEFS D 1", "7:4 SOME PARA INCOMPLETE"),
        ("X DEFS I 3; | TWO WORDS$", "7:13 COMPONENT NUMBER WRONG"),
        ("X DEFL I ECS 3; | TXE", "8:3 ERROR IN CONTROL STRING"),
        ("X SELSS S TO S/N", "7:14 PREPOSITION NOT FOUND"),
        ("X FINDCL ZRO IN L/N/ELSE DONE", "7:33 EXIT ROUTINGS INCORRECT"),
        ("X READ RUNLOG TO L 1 1/EOF DONE", "7:35 EXIT ROUTINGS INCORRECT"),
        ("X ENTER 1 INTO M", "7:19 ERROR IN OBJECT NAME"),
        ("X RETURN TO 1", "7:16 NO RETURN ADDRESS BOX"),
        ("X MTYW S", "7:6 WRONG DATA TYPE ON VERB"),
        ("X SEGLS L AS S/N N", "7:14 NO ALPHABET NAME"),
        ("X SELSS S(0) AS S/N", "7:14 ERROR IN WORD 0"),
        ("X GOTO AWAY", "7:11 ERROR IN WORD AWAY: no statement has this name"),
        ("X GOTO L", "7:11 ERROR IN WORD L: this is a list, and control cannot go into data"),
        ("N DEFC 1", "7:4 ERROR IN WORD N: this name is already in use, on line 3"),
        ("X DO DONE", "7:9 ERROR IN WORD DONE: expected the name of a statement that ends in .EX"),
        ("X DEFW I; | IT’S$", "8:4 ERROR IN WORD IT’S"),
        ("|       CLA     AWAY", "7:16 "),
    ];
    for (lines, expected) in faults {
        let errors = errors_in(&deck(&format!("N DEFC 0; L DEFL P 0 2; S DEFS D 2; |*\n{lines}")));
        assert!(matches!(&errors[..], [error] if error.starts_with(expected)), "{expected}: {errors:?}");
    }
    assert!(errors_in("*T GO FINISH$\n")[0].contains("no START statement"));
    assert!(errors_in(&(deck("") + "DON’T\n"))[0].starts_with("5:4 the machine has no character"));
}

#[test]
fn a_job_far_past_the_limits_is_refused() {
    let paragraphs: String = (0..500).map(|number| format!("P{number} DEFP 16000 1; ")).collect();
    assert!(errors_in(&deck(&paragraphs))[0].ends_with("far too large for storage"));
    assert!(errors_in(&deck(&format!("ENTER {}", "1/".repeat(600))))[0].ends_with("can have 1000 columns"));
    assert!(errors_in(&deck(&format!("|{}", "*".repeat(2_000_000))))[0].starts_with("3:1 a job can have"));
}

#[test]
fn the_compiler_goes_on_to_the_next_error() {
    let error = run("N DEFC; ONE1 MOVE N; GOTO ONE1; ENTER 1 INTO N; TWO2 ENTER 1 TO N").failure(1);
    assert_eq!(
        [3, 4, 5, 6, 7].map(|line| error.contains(&format!("test.temac:{line}:"))),
        [true, true, false, false, true]
    );
}

#[test]
fn no_damage_to_a_deck_upsets_the_compiler() {
    let example = Language::named("temac").unwrap().examples[1].files[0].1;
    let cards: Vec<&str> = example.lines().filter(|card| !card.starts_with("* ")).collect();
    for (number, card) in cards.iter().enumerate() {
        for (at, _) in card.char_indices().filter(|(at, _)| (at + number) % 9 == 0) {
            let damage = ["$", "é", " ", "(", "=", "-", "99999999999999999999"][at % 7];
            let text = example.replacen(card, &format!("{}{damage}{}", &card[..at], &card[at + 1..]), 1);
            // A fault of its own keeps the deck from going on to be assembled, which would be slow.
            assert!(!errors_in(&text.replacen("GARBLE START BEGIN", "GARBLE START LOST", 1)).is_empty() || number < 3);
        }
    }
}

#[test]
fn arithmetic_on_a_cells_address_gets_a_warning_and_still_runs() {
    let cells = "CELLS DEFL I NUM/I J; | 1 7$\n";
    for (statement, column, advice) in [
        ("MOVAD I+1 TO I", 10, "write I + 1"),
        ("IF -J-1 ZRO/DONE", 7, "write J - 1"),
        ("ENTER ONE CELLS(J-1) INTO J", 20, "write J - 1"),
        ("DISPC D I+1", 12, "write I + 1"),
    ] {
        let ran = run(&format!("{cells}{statement}"));
        assert!(ran.stderr.starts_with(&format!("test.temac:5:{column}: warning: ")), "{}", ran.stderr);
        assert!(ran.stderr.contains(advice) && ran.status == 0, "{ran:?}");
    }
    assert_eq!(run(&format!("{cells}MOVAD I + 1 TO CELLS+1; MOVAD -I - 1 TO J")).stderr, "");
}
