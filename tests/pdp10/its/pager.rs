//! The ITS pager, and the direct loop under it and under relocation.

use proptest::prelude::*;
use retrace_core::pdp10::word::{join, left, right};
use retrace_core::{Side, Trap, Traps, Word};

use super::Bench;

/// Where the user's pages 0, 1 and 2 are. Page 2 is above 256K.
const PAGES: [u32; 3] = [0o20_000, 0o40_000, 0o1_200_000];
const STATE: u32 = 0o600;
const TABLE: u32 = 0o700;
/// Where the handler keeps the state block as it was at the last trap.
const SAVED: u32 = 0o620;

/// A system that starts a user's program at its address 100, with these flags. The user's page 0 may be written, page 1
/// has the access that is given, and page 2 is absent. A UUO halts. After a trap `handler` runs, with a count in 677.
fn system(flags: u32, access: u32, handler: &str, user: &str) -> Bench {
    let program = format!(
        "LPM 2,{STATE:o} | CONO APR,7 | CONO PI,2201 | JRSTF @[{flags:o},,100]
         UUO: 0 | HALT .
         TRAP: 0 | LPM 1,{SAVED:o} | AOS 677 | {handler}
         RETRY: MOVEM 16,676 | HLLZ 16,{SAVED:o}+1 | LSH 16,5 | HRR 16,{SAVED:o}+1 | MOVEM 16,TRAP | MOVE 16,676
         LPM 2,{STATE:o} | CONO APR,20007 | JEN @TRAP
         LIT | LOC 41 | JSR UUO | LOC 56 | JSR TRAP | LOC 61 | JSR UUO
         LOC {STATE:o} | 5000,,0 | 0 | 0 | 1,,0 | 4,,{TABLE:o} | 0 | 2,,{TABLE:o}+4 | 640
         LOC {TABLE:o} | 600010,,{access}00020 | 0
         LOC 20100 | PHASE 100 | {user} | 40000,,0"
    );
    Bench::new(1 << 19, &["pager"], &program)
}

/// A handler that brings in page 2.
const PAGE_IN: &str = "MOVSI 15,600500 | MOVEM 15,701";
const USER: u32 = 0o10_000;

/// The status bits, the page and the instruction's address at the last trap.
fn trap(bench: &Bench) -> (u32, u32, u32) {
    (left(bench.at(SAVED + 3)) & !1, left(bench.at(SAVED)) & 0o777, right(bench.at(SAVED + 1)))
}

#[test]
fn a_users_pages_lie_where_the_table_says_and_are_given_the_age() {
    let bench = system(USER, 6, "HALT .", "MOVEI 1,123 | MOVEM 1,2005 | MOVEM 1,500 | JRST .+1").finished();
    assert_eq!((bench.at(PAGES[1] + 5), bench.at(PAGES[0] + 0o500), bench.at(0o677)), (0o123, 0o123, 0));
    assert_eq!(bench.at(TABLE), join(0o605_010, 0o605_020));
    let places = [5, 0o2005, 0o4000].map(|address| bench.machine.translate(Side::User, address));
    assert_eq!(places, [Some(5), Some(PAGES[1] + 5), None]);
}

#[test]
fn a_refused_reference_says_why_and_changes_nothing() {
    let cases = [
        (2, "ADDB 1,2000", 0o1100, 0o401),
        (4, "SETOM 2000", 0o1040, 0o401),
        (6, "PUSH 1,4000", 0o1010, 0o402),
        (6, "MOVE 1,10000", 0o1200, 0o404),
    ];
    for (access, instruction, status, page) in cases {
        let bench = system(USER, access, "HALT .", &format!("SETO 1, | {instruction}")).finished();
        assert_eq!(trap(&bench), (status, page, 0o101), "{instruction}");
        assert_eq!((bench.at(1), bench.at(PAGES[1])), (0o777_777_777_777, 0), "{instruction}");
    }
}

#[test]
fn a_block_transfer_goes_on_from_the_word_that_faulted() {
    // Each word moves down by one, so starting again from the beginning would move some twice.
    let mut bench = system(USER, 6, PAGE_IN, "MOVE 1,3000 | MOVE 1,.+2 | SKIPA | 3776,,3775 | BLT 1,4001");
    bench.machine.storage_mut().load(PAGES[1] + 0o1775, &[1, 2, 3]).unwrap();
    bench.machine.storage_mut().load(PAGES[2], &[4, 5, 6]).unwrap();
    let bench = bench.finished();
    assert_eq!((bench.words(PAGES[1] + 0o1775), bench.words(PAGES[2])), ([2, 3, 4], [5, 6, 6]));
    assert_eq!((bench.at(0o677), bench.at(1)), (1, join(0o4000, 0o3777)));
}

#[test]
fn a_byte_pointer_is_advanced_once_though_its_byte_faults() {
    let bench =
        system(USER, 6, PAGE_IN, "MOVEI 1,101 | IDPB 1,PTR | IDPB 1,PTR | SKIPA | PTR: 010700,,3777").finished();
    assert_eq!((bench.at(PAGES[2]), bench.at(0o677)), (0o101 << 29 | 0o101 << 22, 1));
}

#[test]
fn one_proceed_interrupts_after_one_instruction_that_finishes() {
    let handler = format!("MOVS 15,{SAVED:o}+3 | TRNE 15,2000 | HALT . | {PAGE_IN}");
    let bench = system(USER | 0o400, 6, &handler, "AOS 4000 | AOS 4000").finished();
    assert_eq!((bench.at(PAGES[2]), bench.at(0o677)), (1, 2));
    assert_eq!((trap(&bench).0, trap(&bench).2), (0o2000, 0o100));
}

#[test]
fn the_address_break_interrupts_after_the_instruction_that_meets_it() {
    let user = "MOVE 1,501 | MOVEM 1,502 | MOVE 1,500 | JRST .+1 | SETOM 500 | SETOM 501";
    for (condition, address, stop) in [(7, 0o500, 0o102), (6, 0o500, 0o104), (5, 0o105, 0o105)] {
        let mut bench = system(USER, 6, "HALT .", user);
        bench.machine.storage_mut().set_word(STATE + 2, join(condition, address)).unwrap();
        let bench = bench.finished();
        assert_eq!(trap(&bench), (2, 0, stop));
        assert_eq!(bench.at(PAGES[0] + 0o500) != 0, stop >= 0o104);
        assert_eq!(right(bench.at(SAVED)), if stop > 0o103 { 0o103 } else { 0 }, "the last jump");
    }
}

#[test]
fn a_pure_program_runs_only_in_read_only_pages() {
    assert_eq!(trap(&system(USER | 0o2000, 6, "HALT .", "JFCL").finished()), (0o1020, 0o400, 0o100));
}

#[test]
fn the_executive_reaches_the_users_storage_and_accumulators_by_xctr() {
    let handler = "MOVEI 2,77 | XCTR 2,[MOVEM 2,2001] | XCTR 2,[MOVEM 2,3] | XCTR 1,[MOVE 4,100]
                   XCTR 5,[MOVE 5,4000] | SETOM 6 | XCTR 5,[MOVE 5,100] | SETOM 7 | HALT .";
    let bench = system(USER, 6, handler, "MOVE 4000").finished();
    assert_eq!((bench.at(PAGES[1] + 1), bench.at(0o643), bench.at(3)), (0o77, 0o77, 0));
    assert_eq!((bench.at(4), bench.at(6), bench.at(7) != 0), (0o200_000_004_000, 0, true), "a fault skips");
}

#[test]
fn the_executives_upper_half_is_mapped_when_the_status_says_so() {
    let handler = format!(
        "MOVSI 1,600500 | MOVEM 1,{TABLE:o}+4 | SETOM 400001 | MOVSI 1,5 | MOVEM 1,{STATE:o}+3 | LPM 2,{STATE:o} | SETOM 400002 | HALT ."
    );
    let bench = system(USER, 6, &handler, "MOVE 4000").finished();
    assert_eq!(
        [0o400_001, 0o400_002, PAGES[2] + 1, PAGES[2] + 2].map(|place| bench.at(place) != 0),
        [true, false, false, true]
    );
}

#[test]
fn a_user_cannot_load_the_pager() {
    let bench = system(USER, 6, "HALT .", "LPM 2,500").finished();
    assert_eq!(bench.at(0o60), 0o102_100_000_500);
}

#[test]
fn the_quantum_timer_counts_a_microsecond_in_ten_steps_and_interrupts_when_it_is_full() {
    let mut bench = system(USER, 6, "HALT .", "AOJA 1,.");
    bench.machine.storage_mut().set_word(STATE + 3, 0o777_777 - 99).unwrap();
    let bench = bench.finished();
    assert_eq!((bench.at(1), bench.at(SAVED + 3)), (999, join(1, 0)));
}

#[test]
fn circ_turns_the_second_accumulator_the_other_way() {
    let bench = Bench::new(1 << 18, &["pager"], "MOVEI 1,3 | MOVEI 2,0 | 247040,,44 | HALT .").finished();
    assert_eq!(bench.words(1), [0, 0o600_000_000_000]);
}

#[test]
fn the_null_job_is_idle_and_takes_few_steps() {
    let program = "CONO APR,2007 | CONO PI,2201 | MOVSI 0,(HALT) | MOVEI 17,1 | BLT 17,16 | MOVE 17,[AOJA 17] | JRSTF @[10000,,17]
                   TICK: 0 | AOS 500 | CONO APR,1007 | JEN @TICK | LIT | LOC 56 | JSR TICK";
    let bench = Bench::new(1 << 18, &["pager", "tty"], program).finished();
    assert!(
        (60..=62).contains(&bench.at(0o500)) && bench.steps < 1000,
        "{} ticks in {} steps",
        bench.at(0o500),
        bench.steps
    );
}

#[test]
fn traps_are_at_places_in_storage() {
    let mut bench = system(USER, 6, "HALT .", "MOVE 1,2000 | JFCL | MOVEM 1,2005 | JFCL | JFCL");
    let mut traps = Traps::new(1 << 19);
    traps.arm(Trap::Write, PAGES[1] + 5..PAGES[1] + 6);
    while !traps.take(Trap::Write) {
        assert_ne!(bench.machine.run_trapped(100, &mut traps).steps, 0);
    }
    assert_eq!((bench.machine.pc(), bench.machine.side()), (PAGES[0] + 0o103, Some(Side::User)));
}

/// Any instruction whose address lies among the accumulators, in the program, or near the edge of a page.
fn instruction() -> impl Strategy<Value = Word> {
    let modifiers = prop_oneof![6 => Just(0_u64), 1 => 0..0o40_u64];
    let address = prop_oneof![0..0o20_u64, 0o100..0o200_u64, 0o1770..0o2010_u64, 0o3770..0o4010_u64];
    (0o130..0o700_u64, 0..0o20_u64, modifiers, address)
        .prop_map(|(code, accumulator, modifiers, address)| code << 27 | accumulator << 23 | modifiers << 18 | address)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_way_of_running_a_mapped_program_gives_the_same_state(
        program in prop::collection::vec(instruction(), 0o100),
        accumulators in prop::collection::vec((0o1770..0o4010_u32, 0o1770..0o4010_u32), 0o20),
        access in prop_oneof![Just(2), Just(6)],
        address_break in prop_oneof![Just(0), (5..8_u32, 0o100..0o2010_u32).prop_map(|(when, at)| join(when, at))],
        is_paged: bool,
    ) {
        // After any trap the program goes on with its next instruction.
        let mut bench = if is_paged {
            system(USER, access, "CONO APR,430007 | JEN @TRAP", "JFCL")
        } else {
            let program = "DATAO APR,[2000,,20000] | CONO APR,7 | CONO PI,2201 | JRST 1,100
                           TRAP: 0 | CONO APR,430007 | JEN @TRAP | LIT | LOC 41 | JSR TRAP | LOC 56 | JSR TRAP";
            Bench::new(1 << 15, &[], program)
        };
        let storage = bench.machine.storage_mut();
        storage.load(0, &Vec::from_iter(accumulators.into_iter().map(|(left, right)| join(left, right)))).unwrap();
        storage.load(PAGES[0] + 0o100, &program).unwrap();
        storage.set_word(STATE + 2, address_break).unwrap();
        bench.run_both_ways(400);
    }

    #[test]
    fn a_damaged_state_is_refused_or_runs(place: prop::sample::Index, byte: u8) {
        let program = "DATAO 250,[500] | CONO 340,64200 | DATAO 600,1 | LPM 2,2000 | CONO PI,2377 | DATAO 340,1 | AOJA 1,.-1 | LIT | LOC 500 | IOWD 3000,4000";
        let mut bench = Bench::new(1 << 15, &["pager", "dp0", "mt0", "tk", "clock"], program).run_both_ways(100);
        let mut state = bench.machine.save();
        *place.get_mut(&mut state.fields) = byte;
        if bench.machine.restore(&state).is_ok() {
            bench.drive(2000, |machine, limit| machine.run(limit));
            prop_assert!(bench.steps <= 2000);
        }
    }
}
