//! A compiled routine's locals are not looked at while its call waits for another. The answers must not show that.

use retrace_core::{MachineKind, Step};
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Interpreter, Level, Motion, PointKind, Stop};

use crate::subject::Program;

#[test]
fn a_watch_on_a_local_stops_at_the_changes_that_a_comparison_at_every_line_finds() {
    for (machine, name) in MachineKind::ALL.into_iter().flat_map(|it| ["first", "pointed"].map(|name| (it, name))) {
        let mut session = Program { steps: 5000, ..Program::own("locals.b").on(machine) }.open();
        for _ in 0..2 {
            session.go_to_place(Forward, "19").unwrap();
        }
        let mut history = Vec::new();
        let visit = |change| {
            history.push(change);
            true
        };
        session.history(name, 0, visit).unwrap();
        assert!(history.len() >= 6, "{machine} {name}: {history:?}");

        session.add_point(PointKind::Watch, name, None).unwrap();
        session.goto(0).unwrap();
        let [forward, mut backward] = [Forward, Backward].map(|direction| {
            let next = || match session.go(direction, Motion::Continue).unwrap() {
                Stop::Watchpoint(trigger) => Some((session.step(), trigger.after)),
                _ => None,
            };
            std::iter::from_fn(next).collect::<Vec<_>>()
        });
        backward.reverse();
        assert_eq!(forward, Vec::from_iter(history.iter().map(|it| (it.seen, it.after.clone()))), "{machine} {name}");
        assert_eq!(backward, Vec::from_iter(history.iter().map(|it| (it.step, it.after.clone()))), "{machine} {name}");
    }
}

#[test]
fn why_finds_the_last_assignment_to_a_local_though_it_stored_the_same_value() {
    for machine in [MachineKind::S360, MachineKind::I7094] {
        let mut session = Program::own("locals.b").on(machine).open();
        session.goto(Step::MAX).unwrap();
        session.go_to_place(Backward, "34").unwrap();
        let asked = session.step();
        session.go_to_place(Backward, "29").unwrap();
        let declared = session.step();
        session.goto(asked).unwrap();
        session.set_level(Level::Processor);
        let response = Interpreter::new().execute(&mut session, "why kept");
        let nodes = response.json["nodes"].as_array().unwrap();
        assert_eq!(nodes[0]["line"], 32, "{machine}: {}", response.text);
        let declarations = nodes.iter().filter(|node| node["line"] == 29).map(|node| node["step"].as_u64().unwrap());
        assert_eq!(Vec::from_iter(declarations), [declared], "{machine}: {}", response.text);
    }
}

#[test]
fn a_watch_on_a_local_passes_the_changes_at_which_its_condition_is_false() {
    for machine in MachineKind::ALL {
        let [all, some] = [None, Some("left % 7 == 0")].map(|condition| {
            let program = Program::at("benches/targets/programs/sorting.b").on(machine);
            let mut session = Program { steps: 120_000, ..program }.open();
            session.go_to_place(Forward, "17").unwrap();
            session.add_point(PointKind::Watch, "left", condition).unwrap();
            let next = || match session.go(Forward, Motion::Continue).unwrap() {
                Stop::Watchpoint(trigger) => Some((session.step(), trigger.before, trigger.after.unwrap())),
                _ => None,
            };
            std::iter::from_fn(next).collect::<Vec<_>>()
        });
        assert!(some.len() > 10, "{machine}: {some:?}");
        let expected = all.into_iter().filter(|(.., after)| after.parse::<i64>().unwrap() % 7 == 0);
        assert_eq!(some, Vec::from_iter(expected), "{machine}");
    }
}
