//! Runs that span several checkpoints.

use retrace_core::{MachineKind, Step};
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Level, Motion, PointKind, Session, Stop};
use retrace_snapshot::{CHECKPOINT_INTERVAL, Timeline};

use crate::subject::{Program, line, stops, value};

fn long_run() -> Session {
    let mut session = Program::own("long.b").on(MachineKind::Pdp10).given("42\n").open();
    session.goto(Step::MAX).unwrap();
    assert!(session.step() > 3 * CHECKPOINT_INTERVAL, "{}", session.step());
    session
}

#[test]
fn a_saved_run_has_the_states_of_the_live_one() {
    let mut live = long_run();
    let folder = tempfile::tempdir().unwrap();
    live.save(&folder.path().join("long.rtr")).unwrap();
    let mut saved = Session::new(Timeline::open(&folder.path().join("long.rtr")).unwrap()).unwrap();
    let checkpoint = live.timeline().interval(live.step() / 2).start;
    for step in [checkpoint + 1, checkpoint - 1, live.step(), checkpoint] {
        live.goto(step - 1).unwrap();
        live.go(Forward, Motion::Instruction).unwrap();
        saved.goto(step).unwrap();
        assert_eq!(saved.moment().digest(), live.moment().digest(), "at step {step}");
        assert_eq!(saved.replayed(), step - saved.timeline().interval(step).start);
    }
    assert_eq!(saved.take_warnings(), [""; 0]);
}

#[test]
fn a_watch_passes_over_the_intervals_that_did_not_write_its_word() {
    let mut session = long_run();
    let end = session.step();
    let never = session.add_point(PointKind::Watch, "never", None).unwrap();
    assert_eq!(session.go(Backward, Motion::Continue).unwrap(), Stop::Start);
    assert!(session.replayed() < end / 100, "{}", session.replayed());
    session.delete_point(never).unwrap();

    session.goto(end).unwrap();
    session.add_point(PointKind::Watch, "rare", None).unwrap();
    assert!(matches!(session.go(Backward, Motion::Continue).unwrap(), Stop::Watchpoint(_)));
    assert_eq!((line(&mut session, Level::Processor), value(&mut session, "rare")), (11, Some("0".into())));
    assert_eq!(stops(&mut session, Forward, Motion::Continue).len(), 1);
    assert_eq!(value(&mut session, "rare"), Some("42".into()));
}

#[test]
fn changes_are_found_on_both_sides_of_every_checkpoint() {
    let mut session = long_run();
    session.add_point(PointKind::Watch, "round", None).unwrap();
    let mut before = stops(&mut session, Backward, Motion::Continue);
    before.reverse();
    let after = stops(&mut session, Forward, Motion::Continue);
    assert_eq!((before.len(), after.len()), (8, 8));
    assert!(before.iter().zip(&after).all(|(before, after)| before < after && after - before < 10));
}

#[test]
fn stepping_back_over_a_checkpoint_replays_its_interval_once() {
    let mut session = long_run();
    session.goto(session.timeline().interval(session.step()).start + 100).unwrap();
    let replayed: u64 = (0..300).map(|_| session.go(Backward, Motion::Step).map(|_| session.replayed()).unwrap()).sum();
    assert!((300..CHECKPOINT_INTERVAL + 500_000).contains(&replayed), "{replayed}");
}

#[test]
fn a_language_is_stepped_back_over_checkpoints_as_cheaply_with_a_breakpoint_as_without() {
    let mut session = Program::at("benches/targets/programs/editing.ipl").open();
    session.goto(2 * CHECKPOINT_INTERVAL + 50_000).unwrap();
    let origin = session.step();
    let series = |session: &mut Session| {
        session.goto(origin).unwrap();
        let mut replayed = 0;
        let mut back = || {
            let stop = session.go(Backward, Motion::Step).unwrap();
            replayed += session.replayed();
            (session.step(), stop != Stop::Step, line(session, Level::Language))
        };
        let stops: Vec<_> = (0..1000).map(|_| back()).collect();
        assert!(replayed <= 8_000_000, "{replayed}");
        stops
    };
    let plain = series(&mut session);
    for &(step, ..) in plain.iter().rev().skip(1) {
        session.go(Forward, Motion::Step).unwrap();
        assert_eq!(session.step(), step);
    }
    session.add_point(PointKind::Break, "6", None).unwrap();
    let expected: Vec<_> = plain.iter().map(|&(step, _, line)| (step, line == 6, line)).collect();
    assert!(expected.iter().any(|&(_, is_hit, _)| is_hit));
    assert_eq!(series(&mut session), expected);
}

#[test]
fn an_interruption_ends_a_search_and_leaves_the_session_usable() {
    let mut session = long_run();
    session.add_point(PointKind::Break, "6", Some("sum < 0")).unwrap();
    for direction in [Backward, Forward] {
        session.goto(CHECKPOINT_INTERVAL).unwrap();
        session.control().interrupt();
        assert_eq!(session.go(direction, Motion::Continue).unwrap(), Stop::Interrupted);
        assert_eq!(session.go(direction, Motion::Step).unwrap(), Stop::Step);
    }
}
