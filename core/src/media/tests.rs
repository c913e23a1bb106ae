use proptest::prelude::*;

use super::*;
use crate::codes::ebcdic;
use crate::{Blob, State};

fn deck(image: &[u8]) -> Deck {
    Deck::from_image(&Blob::new(image), None).unwrap()
}

fn mount(image: &[u8], format: Option<&str>) -> Result<Tape, MediaError> {
    Tape::from_image(&Blob::new(image), format, true, TextCode::EBCDIC)
}

fn blocks(mut tape: Tape) -> Vec<Block> {
    std::iter::from_fn(|| tape.read()).collect()
}

fn text_card(text: &str) -> Card {
    Card::Text(format!("{text:80}").into_bytes().try_into().unwrap())
}

#[test]
fn every_code_has_holes_of_its_own() {
    for code in 0..=255 {
        assert_eq!(Card::Text([ebcdic::decode(code); COLUMNS]).ebcdic()[0], Some(code));
    }
    assert_eq!(text_card("A/9$a").holes()[..6], [0o4400, 0o1400, 0o0001, 0o2102, 0o5400, 0]);
    assert_eq!(Card::Punched([0o0600; COLUMNS]).ebcdic()[0], None);
}

#[test]
fn a_text_deck_has_a_card_to_a_line() {
    let mut deck = deck(b"A\tB\r\n\n~\nLAST");
    let cards: Vec<_> = std::iter::from_fn(|| deck.read()).collect();
    assert_eq!(cards, [text_card("A       B"), text_card(""), Card::EndOfFile, text_card("LAST")]);
    assert_eq!((deck.position(), deck.is_empty()), ((4, 4), true));
}

#[test]
fn binary_decks_are_known_by_their_content() {
    let ebcdic_card: Vec<u8> = format!("{:80}", "HELLO").bytes().map(ebcdic::encode).collect();
    assert_eq!(deck(&ebcdic_card).read(), Some(text_card("HELLO")));
    let mut holes = [0; COLUMNS];
    holes[0] = 0o4001;
    let column_binary = [&[0o240, 0o001][..], &[0o100; 158]].concat();
    for image in [&column_binary[..], &column_binary[..2], &[&[0x10, 0x80][..], &[0; 158]].concat()] {
        assert_eq!(deck(image).read(), Some(Card::Punched(holes)));
    }
}

#[test]
fn a_bad_deck_is_refused_with_its_place() {
    let refusal = |image: &[u8], format| Deck::from_image(&Blob::new(image), format).unwrap_err().to_string();
    assert_eq!(refusal(format!("OK\n{:X<81}\n", "").as_bytes(), None), "card 2: its line has 81 columns, not 80");
    assert_eq!(refusal(&[0xC1; 90], Some("ebcdic")), "card 2: it has only 10 of its 80 bytes");
    assert!(refusal(b"", Some("paper")).ends_with("choose from text, ebcdic, cbn, binary, bcd"));
}

#[test]
fn each_tape_format_is_known_by_its_content() {
    let expected = [Block::Record(vec![1, 2, 3]), Block::Mark];
    let images: [&[u8]; 4] = [
        &[3, 0, 0, 0, 1, 2, 3, 0, 3, 0, 0, 0, 0xFE, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF, 9],
        &[3, 0, 0, 0, 1, 2, 3, 3, 0, 0, 0, 0, 0, 0, 0],
        &[0x81, 2, 3, 0x8F],
        &[2, 0, 0, 0, 0x80, 0, 1, 2, 1, 0, 2, 0, 0x20, 0, 3, 0, 0, 1, 0, 0x40, 0],
    ];
    for image in images {
        assert_eq!(blocks(mount(image, None).unwrap()), expected);
    }
    assert_eq!(blocks(mount(b"A\n~\n", None).unwrap()), [Block::Record((TextCode::EBCDIC.record)(b"A")), Block::Mark]);
}

#[test]
fn a_damaged_tape_is_refused_with_its_place() {
    let image = [2, 0, 0, 0, 1, 2, 2, 0, 0, 0, 80, 0, 0, 0, 1];
    assert_eq!(
        mount(&image, None).unwrap_err().to_string(),
        "record 2 of this simh tape, at byte 10, is cut short by the end of the file"
    );
}

#[test]
fn what_other_programs_leave_after_the_end_of_a_simh_tape_is_ignored() {
    let (record, mark, stale) = (&[2, 0, 0, 0, 1, 2, 2, 0, 0, 0][..], &[0; 4][..], &b"OLD RECORD"[..]);
    let filled = [record, &[0xFF, 0xFF, 0, 0].repeat(6)].concat();
    assert_eq!(blocks(mount(&filled, None).unwrap()), [Block::Record(vec![1, 2])]);
    assert_eq!(blocks(mount(&[record, mark, stale].concat(), None).unwrap()), [Block::Record(vec![1, 2]), Block::Mark]);
    assert!(mount(&[mark, record, stale].concat(), None).is_err());
}

#[test]
fn a_half_gap_is_skipped_wherever_it_lies() {
    let (record, mark) = (&[2, 0, 0, 0, 1, 2, 2, 0, 0, 0][..], &[0; 4][..]);
    let gap = &[0xFF, 0xFF, 0xFE, 0xFF, 0xFF, 0xFF][..];
    let image = [gap, record, gap, mark, gap, record].concat();
    let record = Block::Record(vec![1, 2]);
    assert_eq!(blocks(mount(&image, None).unwrap()), [record.clone(), Block::Mark, record]);
}

#[test]
fn anything_may_follow_the_closing_tape_marks() {
    let (record, mark) = (&[2, 0, 0, 0, 1, 2, 2, 0, 0, 0][..], &[0; 4][..]);
    for residue in [&[80, 0, 0, 0][..], &[0, 0], &[2, 0, 0, 0, 1, 2, 80, 0, 0, 0]] {
        let tape = mount(&[record, mark, mark, residue].concat(), None).unwrap();
        assert_eq!(blocks(tape), [Block::Record(vec![1, 2]), Block::Mark, Block::Mark]);
        let refusal = mount(&[record, mark, residue].concat(), None).unwrap_err();
        assert!(matches!(refusal, MediaError::BadRecord { number: 3, offset: 14, .. }), "{refusal}");
    }
}

fn cards(image: &[u8]) -> Vec<Card> {
    let mut deck = deck(image);
    std::iter::from_fn(|| deck.read()).collect()
}

fn punched(holes: &[u16]) -> Card {
    Card::Punched(std::array::from_fn(|column| holes.get(column).copied().unwrap_or(0)))
}

#[test]
fn a_bcd_deck_is_known_by_its_parity() {
    // A, 1, 0 and S, and then blanks. The 0 is ASCII's line feed.
    let card = [&[0o361, 0o101, 0o012, 0o022][..], &[0o120; 76]].concat();
    let expected = Card::Punched(text_card("A10S").holes());
    assert_eq!(cards(&card), std::slice::from_ref(&expected));
    assert_eq!(cards(&[&card[..4], &[0o217], &card].concat()), [expected.clone(), Card::EndOfFile, expected]);
    assert!(!is_text(&card[..3]));
    let damaged = [&card[..], &card[..9], &[0o020], &card[10..]].concat();
    let refusal = Deck::from_image(&Blob::new(damaged), None).unwrap_err();
    assert_eq!(refusal.to_string(), "card 2: column 10 has odd parity, and BCD has even");
    assert_eq!(cards(&[0xC1; COLUMNS]), [Card::Text([b'A'; COLUMNS])]);
}

#[test]
fn a_column_binary_deck_may_hold_end_of_file_cards() {
    let card = [&[0o240, 0o001][..], &[0o100; 158]].concat();
    let expected = [punched(&[0o4001]), Card::EndOfFile, punched(&[0o4001]), Card::EndOfFile];
    assert_eq!(cards(&[&card[..], &[0o217], &card[..2], &[0o217]].concat()), expected);
}

#[test]
fn a_text_deck_may_give_the_holes_of_a_card() {
    let deck = format!("~raw40010002\r\n~RAW{}\n~eor\n~eof\n~EOI\n~78\n~other\n", "7777".repeat(COLUMNS));
    let holes: [&[u16]; 6] = [&[0o4001, 2], &[0o7777; COLUMNS], &[0o7], &[0o15], &[0o17], &[0o6]];
    assert_eq!(cards(deck.as_bytes()), [&holes.map(punched)[..], &[text_card("~other")]].concat());
    let refusal = Deck::from_image(&Blob::new(*b"A\n~raw0008\n"), None).unwrap_err();
    assert!(matches!(refusal, MediaError::BadCard { number: 2, .. }), "{refusal}");
}

#[test]
fn a_protected_tape_is_not_written() {
    let mut tape = Tape::from_image(&Blob::new([0; 4]), None, false, TextCode::EBCDIC).unwrap();
    assert_eq!((tape.write(&Block::Mark), tape.take_changed_image(TextCode::EBCDIC)), (None, None));
}

#[test]
fn a_short_seven_track_tape_is_not_taken_for_text() {
    let tape = mount(&[0x8D, 0x0D, 0x0D, 0x8F], None).unwrap();
    assert_eq!(blocks(tape), [Block::Record(vec![0x0D; 3]), Block::Mark]);
}

fn block() -> impl Strategy<Value = Block> {
    let length = prop_oneof![3..200usize, 9000..9002usize, Just(70_000)];
    prop_oneof![1 => Just(Block::Mark), 4 => (1..64u8, length).prop_map(|(frame, length)| Block::Record(vec![frame; length]))]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_tape_acts_as_a_list_of_blocks_through_saving_and_every_format(
        moves in prop::collection::vec((0..4u8, block()), 1..30),
        format in prop::sample::select(&["simh", "p7b", "aws"][..]),
    ) {
        let (mut tape, mut list, mut head) = (mount(&[], Some(format)).unwrap(), Vec::new(), 0usize);
        for (kind, block) in moves.into_iter().chain([(2, Block::Mark)]) {
            match kind {
                0 => {
                    prop_assert_eq!(tape.read(), list.get(head).cloned());
                    head = list.len().min(head + 1);
                }
                1 => {
                    prop_assert_eq!(tape.read_backward(), list[..head].last().cloned());
                    head = head.saturating_sub(1);
                }
                _ => {
                    tape.write(&block).unwrap();
                    list.splice(head.., [block]);
                    head += 1;
                }
            }
            let mut state = State::default();
            tape.save(&mut state);
            tape = Tape::restore(&mut state.reader(crate::Revision::LATEST)).unwrap();
            prop_assert_eq!(tape.position(), (head, list.len()));
        }
        let image = tape.take_changed_image(TextCode::EBCDIC).unwrap();
        prop_assert_eq!(blocks(mount(&image, None).unwrap()), list);
    }

    #[test]
    fn an_image_is_refused_or_reads_to_its_end(image in prop::collection::vec(prop_oneof![0..4u8, any::<u8>()], 0..40)) {
        if let Ok(tape) = mount(&image, None) {
            prop_assert_eq!(tape.position().1, blocks(tape).len());
        }
        if let Ok(mut deck) = Deck::from_image(&Blob::new(image), None) {
            prop_assert_eq!(deck.position().1, std::iter::from_fn(|| deck.read()).count());
        }
    }
}
