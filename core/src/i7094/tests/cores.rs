//! Two cores, relocation, protection and the interval timer.

use proptest::prelude::*;

use super::*;
use crate::i7094::word::LOGICAL;
use crate::{Side, Trap, Traps, Unobserved};

const B: Address = 0o100000;

/// A supervisor that starts a user at 0, relocated by 1000 and with two blocks, and halts at a protection trap.
fn with_user(program: &str) -> Rig {
    let mut rig = Rig::new("LRI 200; LPI 201; SEB; TIB 0");
    rig.put(0o200, "PZE 1000; PZE 1000,0,1400").put(0o33, "HTR 33").put(B + 0o1000, program);
    rig
}

#[test]
fn a_machine_with_one_core_has_none_of_it() {
    for program in ["SEB", "TIB 100", "TIA* 100", "LRI 100", "SCDA 200"] {
        let mut machine = bare(program);
        machine.run(1);
        assert_eq!(machine.failure(), format!("the word {:012o} at 00100 is not an instruction", assemble(program)));
    }
    assert_eq!((bare("NOP").side(), bare("NOP").registers().len()), (None, 24));
    assert!(Setup { memory: 1 << 16, ..Setup::new(MachineKind::I7094, Mode::Hosted) }.build().is_err());
}

#[test]
fn operands_come_from_the_chosen_core_and_indirect_addresses_from_the_instructions() {
    let mut rig = Rig::new("SEB; CLA* 200; EFT; STO 300; SEA; EFT; HTR; IFT; HTR; STO 301; HTR");
    rig.put(0o200, "PZE 201; OCT 1").put(B + 0o200, "PZE 202; OCT 2; OCT 3");
    rig.finish();
    assert_eq!([rig.word(B + 0o300), rig.word(0o300), rig.word(0o301)], [2, 0, 2]);
}

#[test]
fn a_user_runs_relocated_and_calls_the_supervisor_by_a_trap() {
    let mut rig = with_user("CLA 3; STO 777; TIA 5; OCT 42");
    rig.advance(5);
    assert_eq!((rig.pc(), rig.get("pc"), rig.side()), (B + 0o1001, 1, Some(Side::User)));
    rig.finish();
    assert_eq!([rig.word(B + 0o1777), rig.word(0o32)], [0o42, 0o060000_000003]);
    assert_eq!((rig.side(), rig.get("protect")), (Some(Side::Supervisor), 0));
    assert_eq!(rig.translate(Side::User, 5), Some(B + 0o1005));
}

#[test]
fn going_out_of_bounds_or_a_privileged_instruction_traps_and_changes_nothing() {
    let out_of_bounds = ["STZ 1000", "STZ 77777", "CLA 1000", "CLA* 1000", "XEC 1000", "SXA 1000,1", "DST 777"];
    let privileged =
        ["HTR", "ENB 1", "RDS 1201", "LPI 1", "SEA", "TIB 0", "IOT", "ETM", "OCT 777700000", "CVR 1000,0,1"];
    for program in out_of_bounds.into_iter().chain(privileged).chain(["VLM 1000,0,5"]) {
        let mut rig = with_user(program);
        rig.put(B + 0o1777, "OCT 7; OCT 7").put(B + 0o777, "OCT 7").set("ac", 5);
        rig.advance(5);
        assert_eq!((rig.pc(), rig.word(0o32), rig.get("ac")), (0o33, 0o060000_000001, 5), "{program}");
        assert_eq!([0o777, 0o1777, 0o2000].map(|at| rig.word(B + at)), [7; 3], "{program}");
    }
    let mut rig = with_user("LMTM; TRA 1000");
    rig.advance(7);
    assert_eq!((rig.pc(), rig.word(0o32)), (0o33, 0o060000_001001));
}

#[test]
fn a_users_addresses_may_wrap_round_into_bounds() {
    let mut rig = with_user("CLA 77777; STO 2; HTR");
    rig.put(0o201, "PZE 400,0,1400").put(B + 0o777, "STR 5");
    rig.advance(7);
    assert_eq!((rig.pc(), rig.word(B + 0o1002)), (2, assemble("STR 5")));
}

#[test]
fn a_users_str_traps_to_core_a() {
    let mut rig = with_user("STR");
    rig.advance(5);
    assert_eq!((rig.pc(), rig.word(0), rig.word(B + 0o1000)), (2, 0o060000_000001, assemble("STR")));
}

#[test]
fn traps_are_set_on_storage_and_not_on_a_programs_addresses() {
    let (mut rig, mut traps) = (with_user("NOP; STZ 20; NOP; NOP"), Traps::new(2 * B));
    traps.arm(Trap::Write, B + 0o1020..B + 0o1021);
    rig.advance(4);
    assert_eq!((rig.run_trapped(3, &mut traps).steps, traps.take(Trap::Write)), (2, true));
}

#[test]
fn the_timer_interrupts_a_user_when_word_5_overflows() {
    let mut rig = with_user("TXI 0,1,1");
    rig.put(0o77, "ENB 202").put(0o202, "OCT 400000").put(5, "OCT 377777777776; PZE; HTR 7").set("pc", 0o77);
    rig.finish();
    assert_eq!(rig.words(5), [0, 0o060000_000000]);
    assert!((4100..4200).contains(&rig.get("xr1")), "{}", rig.get("xr1"));
}

#[test]
fn an_idle_supervisor_skips_to_each_tick_whatever_its_speed() {
    for speed in [1, 800] {
        let mut rig = Rig::new("ENB 200; TRA 101");
        rig.put(0o200, "OCT 400000").set("speed", speed);
        rig.advance(61);
        assert_eq!(rig.word(5), 61);
        assert!((980_000..=1_000_100).contains(&rig.idle), "{}", rig.idle);
    }
}

#[test]
fn no_trap_comes_between_the_instructions_that_start_a_user() {
    let mut rig = with_user("TRA 0");
    rig.put(0o77, "ENB 202").put(0o202, "OCT 400000").put(5, "OCT 377777777777; PZE; HTR 7").set("pc", 0o77);
    rig.advance(5);
    assert_eq!((rig.pc(), rig.word(6)), (7, 0o060000_000000));
}

#[test]
fn the_chronolog_gives_the_date_and_time_as_tape_a7() {
    let mut rig = Rig::new("RTDA 7; RCHA 200; TCOA 102; HTR");
    rig.put(0o200, "IORT 300,0,2");
    // 23:59:58 on 29 February 1972.
    rig.inputs.push(TerminalInput::Time(6_825_599_800));
    rig.finish();
    assert_eq!([0o300, 0o301].map(|at| rig.characters(rig.word(at))), ["022923", "595801"]);
}

proptest! {
    #[test]
    fn any_program_runs_the_same_on_two_cores_however_it_is_driven(
        words in prop::collection::vec(any::<u64>(), 64),
        is_user: bool,
    ) {
        let all = mnemonics();
        let instruction = |bits: &u64| (all[*bits as usize % all.len()].1.word | bits >> 16 & 0o60_700177) & LOGICAL;
        let program: Vec<_> = words.iter().map(instruction).collect();
        let [mut whole, mut stepped] = [(); 2].map(|()| if is_user { with_user("TRA 100") } else { Rig::new("NOP") });
        for rig in [&mut whole, &mut stepped] {
            rig.put(0o33, "TIB* 32").storage.load(if is_user { B + 0o1100 } else { 0o100 }, &program).unwrap();
        }
        let steps = whole.drive(200, |machine, limit| machine.run(limit));
        stepped.drive(steps, |machine, _| {
            machine.restore(&machine.save()).unwrap();
            machine.run_observed(1, &mut Unobserved)
        });
        prop_assert_eq!(whole.save(), stepped.save());
        prop_assert!(whole.storage.bytes() == stepped.storage.bytes());
    }
}
