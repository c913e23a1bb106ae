//! Jobs, cards, MAP among the statements, the listing and the examples.

use crate::common::{self, Folder, example};
use crate::{cards, deck, logged, run};

const ECHO: &str = "
    |CARDS  FILE    ,IN1,READY,INPUT,BLK=14; CARD DEFL P =BLANK 14; OPEN NOREW CARDS
    NEXT READ CARDS TO CARD 1 14/EOF ENDED ERR DONE; DISPL H CARD 1 14/THEN NEXT
    ENDED READ CARDS TO CARD 1 14/EOF DONE ERR DONE; DISPL H CARD 1 14";

#[test]
fn in1_reads_the_data_cards_or_else_standard_input() {
    let job = "$JOB           ECHO\n$PAUSE\n$EXECUTE       IBJOB\n$IBJOB ECHO    MAP\n$TEMAC TEST    50\n";
    let folder = Folder::with("job.temac", format!("{job}{}7/8\nONE\n\n*T TWO$\n7/8\nTHREE\n7/8\n", deck(ECHO)));
    folder.write("bare.temac", deck(ECHO));
    assert_eq!(logged(folder.retrace_with_input(&["run", "job.temac"], "TYPED\n")), ["ONE", "", "*T TWO$", "THREE"]);
    assert_eq!(logged(folder.retrace_with_input(&["run", "bare.temac"], "typed\r\nin")), ["TYPED", "IN"]);
}

#[test]
fn a_deck_runs_however_it_was_saved() {
    let plain = "*T SAVED START GO$ it’s a remark\n*T2 SAY DEFS I 3$\n NOT MUCH\n HERE$\n*T OUT DEFL P =BLANK 3$\n\
                 *T1 GO EXTSL SAY A =60 TO OUT/\n STAB TTAB$\n*T TABS DEFL P 0/STAB TTAB$\n* “A comment”\n\
                 *T SHOW DISPL H OUT 1 3$\n*T DONE FINISH$\n       END\n";
    let numbered: String =
        (1..).zip(plain.lines()).map(|(number, card)| format!("{card:72}DECK{number:04}\n")).collect();
    let loose = plain.to_lowercase().replace("       ", "\t").replace('\n', "  \r\n\x0C\r\n");
    for text in [plain, &numbered, &loose] {
        assert_eq!(logged(common::run("SAVED.TEMAC", text)), ["NOT MUCH HERE"], "{text}");
    }
}

#[test]
fn map_statements_and_decks_share_the_registers_and_the_names() {
    let main = deck(
        "N DEFC 0; MOVAD N + 5 TO N
         |       AXT     3,1; |       CALL    TWICE(N); MOVAD N + SEVEN TO N
         |       PXA     0,1; MOVAD , + N TO N; DISPL D N 1 1; EXIT TO ELSE2 ON BOX 1/THEN DONE
         |SEVEN  DEC     7",
    );
    let twice = cards(
        "|$IBMAP SUB; |       ENTRY   TWICE; |TWICE  SAVE; |       CLA*    3,4; |       ALS     1; |       STO*    3,4
         |       RETURN  TWICE; |       END",
    );
    let other =
        cards("|$TEMAC OTHER; |       ENTRY   ELSE2; N DEFC 9; ELSE2 DISPL D N 1 1; RETURN TO BOX 1; |       END");
    assert_eq!(logged(common::run("job.temac", &format!("{main}{twice}{other}"))), ["+00020", "+00009"]);
}

#[test]
fn the_listing_shows_each_statement_above_its_code() {
    let folder = Folder::with("test.temac", deck("N DEFC 1; DOUBLE MOVAD N + N TO N"));
    let listing = folder.retrace(&["build", "test.temac"]).success();
    let code = listing.split_once("*T DOUBLE MOVAD N + N TO N$").unwrap().1.split_once("*T DONE").unwrap().0;
    let places = ["DOUBLE TSX", "CLA     N", "ADD     N", "STO     N"].map(|text| code.find(text).expect(text));
    assert!(places.is_sorted(), "{code}");
}

#[test]
fn well_over_half_of_storage_is_the_users() {
    let lines = |cells| format!("A DEFL P 1 16000; B DEFL P 2 {cells}; N DEFC 0; REPTCL 7 TO A/N; DISPL D A 16000 2");
    assert_eq!(logged(run(&lines(5000))), ["+00007 +00002"]);
    let error = run(&lines(6000)).failure(1);
    assert!(error.contains("storage"), "{error}");
}

#[test]
fn the_examples_count_words_and_mend_copy() {
    let tape = format!("TEXT={}", example("temac/harbour.txt"));
    let counts = logged(Folder::new().retrace(&["run", &example("temac/frequency.temac"), "--attach", &tape]));
    assert_eq!(counts[..6], ["134  WORDS", "72  DIFFERENT", "----------------", "22  THE", "8  IT", "6  AND"]);
    let copy = logged(Folder::new().retrace(&["run", &example("temac/garble.temac")]));
    assert_eq!(
        copy[..2],
        ["VESSEL NORTHERN STAR WILL ARRIVE TUESDAY WITH", "1250 TONNES CARGO TIMBER ENGINE REPAIRED"]
    );
}

#[test]
fn the_word_count_tells_an_apostrophe_from_a_digit() {
    let folder = Folder::with("text", "it's wet it's it5s *it's 5's\n");
    let counts = logged(folder.retrace(&["run", &example("temac/frequency.temac"), "--attach", "TEXT=text"]));
    assert_eq!(counts, ["6  WORDS", "4  DIFFERENT", "----------------", "3  IT'S", "1  WET", "1  IT5S", "1  5'S"]);
}
