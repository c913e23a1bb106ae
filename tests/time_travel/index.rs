//! What one pass over a long run saves the next.

use retrace_core::{MachineKind, Step};
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Interpreter, Level, Motion, PointKind, Session, Stop};
use retrace_snapshot::CHECKPOINT_INTERVAL;

use crate::subject::{Program, value};

fn long_program() -> Program {
    Program::own("long.b").on(MachineKind::Pdp10).given("42\n")
}

/// The instructions that some work replays.
fn replayed_by(session: &mut Session, work: impl FnOnce(&mut Session)) -> u64 {
    let before = session.timeline().replayed();
    work(session);
    session.timeline().replayed() - before
}

/// Searches back from the end for one breakpoint, and returns where that stopped and how much it replayed.
fn search(session: &mut Session, place: &str, condition: Option<&str>) -> (Step, u64) {
    session.goto(Step::MAX).unwrap();
    let id = session.add_point(PointKind::Break, place, condition).unwrap();
    assert_eq!(session.go(Backward, Motion::Continue).unwrap(), Stop::Breakpoint(id));
    session.delete_point(id).unwrap();
    (session.step(), session.replayed())
}

#[test]
fn a_second_search_for_a_breakpoint_skips_the_steps_at_which_its_condition_was_false() {
    let mut session = long_program().open();
    let (step, first) = search(&mut session, "churn", Some("round == 1"));
    let (again, second) = search(&mut session, "churn", Some("round == 1"));
    assert_eq!(again, step);
    assert!(first > 3 * CHECKPOINT_INTERVAL && second < first / 20, "{first} and then {second}");
    search(&mut session, "churn", Some("round == 5"));
    assert_eq!(value(&mut session, "round").as_deref(), Some("5"));
}

#[test]
fn a_search_for_another_breakpoint_skips_the_intervals_in_which_it_did_not_run() {
    let ttm = Program { steps: 4 * CHECKPOINT_INTERVAL, ..Program::own("early.ttm") };
    for (program, first, second) in [(long_program(), "start", "readn"), (ttm, "1", "3")] {
        let (expected, _) = search(&mut program.open(), second, None);
        let mut session = program.open();
        search(&mut session, first, None);
        let (step, replayed) = search(&mut session, second, None);
        assert_eq!(step, expected);
        assert!(replayed < 2 * CHECKPOINT_INTERVAL, "{program:?}: {replayed}");
    }
}

#[test]
fn a_far_search_stops_at_a_line_in_whichever_interval_it_ran() {
    // With two cores, every other interval is only surveyed; the two lengths give the line's interval each turn.
    for intervals in [6, 7] {
        let mut session = Program { steps: intervals * CHECKPOINT_INTERVAL, ..Program::own("early.ttm") }.open();
        session.go_to_place(Forward, "3").unwrap();
        let expected = session.step();
        assert_eq!(search(&mut session, "3", None).0, expected);
        assert!(search(&mut session, "1", None).1 < 2 * CHECKPOINT_INTERVAL);
    }
}

#[test]
fn trace_skips_the_intervals_that_a_search_has_ruled_out() {
    let mut session = long_program().open();
    search(&mut session, "start", None);
    let replayed = replayed_by(&mut session, |session| {
        let response = Interpreter::new().execute(session, "trace start round");
        assert_eq!(response.json["rows"].as_array().unwrap().len(), 1, "{response:?}");
    });
    assert!(replayed < 3 * CHECKPOINT_INTERVAL, "{replayed}");
}

#[test]
fn a_watch_still_stops_in_an_interval_that_a_breakpoint_would_skip() {
    let mut session = long_program().open();
    search(&mut session, "start", None);
    session.goto(Step::MAX).unwrap();
    session.add_point(PointKind::Break, "start", None).unwrap();
    session.add_point(PointKind::Watch, "rare", None).unwrap();
    assert!(matches!(session.go(Backward, Motion::Continue).unwrap(), Stop::Watchpoint(_)));
    assert_eq!(value(&mut session, "round").as_deref(), Some("2"));
    assert!(session.replayed() < 3 * CHECKPOINT_INTERVAL, "{}", session.replayed());
}

#[test]
fn what_was_learnt_of_one_branch_is_not_believed_of_another() {
    let mut session = long_program().open();
    let (step, _) = search(&mut session, "churn", Some("never == 7 && round == 1 || never == 8"));
    let calls = |session: &mut Session| session.profile().unwrap().routines().len();
    let before = (calls(&mut session), session.profile().unwrap().steps());
    session.assign("never", "8").unwrap();
    assert!(search(&mut session, "churn", Some("never == 7 && round == 1 || never == 8")).0 > step);
    assert!(replayed_by(&mut session, |session| assert_eq!(calls(session), before.0)) >= before.1);
}

#[test]
fn graphs_reuse_the_count_of_a_profile() {
    let mut session = long_program().open();
    session.profile().unwrap();
    let replayed = replayed_by(&mut session, |session| {
        for command in ["profile", "graph calls", "graph flow"] {
            assert_eq!(Interpreter::new().execute(session, command).json["complete"], true);
        }
    });
    assert_eq!(replayed, 0);
}

#[test]
fn a_count_goes_on_from_where_it_ended_when_history_grows() {
    let ttm = Program { steps: 2 * CHECKPOINT_INTERVAL + 5000, ..Program::own("early.ttm") };
    let bcpl = Program { steps: ttm.steps, ..long_program() };
    for (program, level) in [(&ttm, Level::Language), (&bcpl, Level::Processor), (&bcpl, Level::Machine)] {
        let (mut grown, mut whole) = (program.open(), program.open());
        grown.record_ahead(CHECKPOINT_INTERVAL + 1000).unwrap();
        let counted = grown.profile_so_far(level).unwrap().steps();
        assert!(counted < program.steps);
        let [(grown, replayed), (whole, _)] = [&mut grown, &mut whole].map(|session| {
            session.record_ahead(Step::MAX).unwrap();
            let replayed = replayed_by(session, |session| drop(session.profile_so_far(level)));
            let profile = session.profile_so_far(level).unwrap();
            ((profile.lines(), profile.routines(), profile.folded()), replayed)
        });
        assert_eq!(grown, whole, "{level:?}");
        assert!(replayed < program.steps, "{level:?}: {replayed}");
    }
}

#[test]
fn after_the_first_backtrace_in_assembler_another_replays_about_an_interval() {
    let program = Program { steps: 3 * CHECKPOINT_INTERVAL, ..Program::at("benches/targets/programs/spin.mac") };
    let mut session = program.open();
    let mut backtrace_at = |step| {
        session.goto(step).unwrap();
        let mut names = Vec::new();
        let replayed = replayed_by(&mut session, |session| {
            names.extend(session.moment().frames(Level::Processor).unwrap().into_iter().map(|frame| frame.name));
        });
        assert_eq!(names, ["WORK", "START"]);
        replayed
    };
    assert!(backtrace_at(program.steps - 2) < program.steps + 1000);
    assert!(backtrace_at(2 * CHECKPOINT_INTERVAL - 2) <= CHECKPOINT_INTERVAL);
}
