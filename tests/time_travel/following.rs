//! Watches, histories and conditions seldom ask a processor. What they find is checked against asking at every step.

use std::collections::BTreeSet;

use retrace_core::Step;
use retrace_debugger::Direction::{self, Backward, Forward};
use retrace_debugger::{Motion, PointKind, Session, Stop};

use crate::subject::{Program, stops, value};

type Values = (Option<String>, Option<String>);

/// The first steps of a program, which is cut short after them.
fn first_steps(mut program: Program) -> (Session, Vec<Step>) {
    let mut session = program.open();
    let mut steps = vec![session.step()];
    while steps.len() < 70 && session.go(Forward, Motion::Step).unwrap() == Stop::Step {
        steps.push(session.step());
    }
    program.steps = steps[steps.len() - 1] + 1;
    (program.open(), steps)
}

fn at_each<T>(session: &mut Session, steps: &[Step], mut look: impl FnMut(&mut Session) -> T) -> Vec<T> {
    steps.iter().map(|&step| session.goto(step).map(|_| look(session)).unwrap()).collect()
}

fn triggers(session: &mut Session, direction: Direction) -> Vec<(Step, Values)> {
    let mut found = Vec::new();
    while let Stop::Watchpoint(trigger) = session.go(direction, Motion::Continue).unwrap() {
        found.push((session.step(), (trigger.before, trigger.after)));
    }
    found
}

fn check_value(session: &mut Session, steps: &[Step], name: &str) {
    let values = at_each(session, steps, |session| value(session, name));
    let changes = |side: usize| -> Vec<(Step, Values)> {
        let changed = (1..steps.len()).filter(|&at| values[at - 1] != values[at]);
        changed.map(|at| (steps[at - 1 + side], (values[at - 1].clone(), values[at].clone()))).collect()
    };
    let mut history = Vec::new();
    let visit = |change: retrace_debugger::query::Change| {
        history.push((change.step, (change.before, change.after)));
        true
    };
    session.history(name, steps[0], visit).unwrap();
    assert_eq!(history, changes(0), "history {name}");

    let id = session.add_point(PointKind::Watch, name, None).unwrap();
    session.goto(steps[0]).unwrap();
    assert_eq!(triggers(session, Forward), changes(1), "watch {name}");
    let mut backward = triggers(session, Backward);
    backward.retain(|(step, _)| *step >= steps[0]);
    backward.reverse();
    assert_eq!(backward, changes(0), "watch {name}, backward");
    session.delete_point(id).unwrap();

    let is_plain = |text: &String| text.chars().all(|it| it.is_ascii_alphanumeric() || " .,[]".contains(it));
    if let Some(last) = values[values.len() - 1].as_ref().filter(|text| is_plain(text)) {
        let id = session.add_point(PointKind::Watch, name, Some(&format!("{name} == \"{last}\""))).unwrap();
        session.goto(steps[0]).unwrap();
        let expected: Vec<_> = changes(1).into_iter().filter(|(_, (_, new))| new.as_ref() == Some(last)).collect();
        assert_eq!(triggers(session, Forward), expected, "watch {name} if it is {last}");
        session.delete_point(id).unwrap();
    }
}

fn check(program: Program, names: &[&str]) {
    let (mut session, steps) = first_steps(program);
    names.iter().for_each(|name| check_value(&mut session, &steps, name));
    let step_names = at_each(&mut session, &steps, |session| session.moment().step_names().unwrap());
    let known: BTreeSet<_> = step_names.iter().flatten().map(|name| name.to_uppercase()).collect();
    for name in known.iter().filter(|name| name.starts_with(char::is_alphabetic)).take(6) {
        let id = session.add_point(PointKind::Break, name, None).unwrap();
        let hits = (1..steps.len()).filter(|&at| step_names[at].iter().any(|it| it.eq_ignore_ascii_case(name)));
        session.goto(steps[0]).unwrap();
        assert_eq!(stops(&mut session, Forward, Motion::Continue), Vec::from_iter(hits.map(|at| steps[at])), "{name}");
        session.delete_point(id).unwrap();
    }
}

#[test]
fn ttm_strings_are_followed_exactly() {
    check(Program::own("recursion.ttm"), &["CALLS", "WAYS", "FIRST", "AD", "NEVER"]);
}

#[test]
fn isis_variables_and_frames_are_followed_exactly() {
    check(Program::own("values.ipl"), &["I", "X", "S", "B", "K", "A", "A[2]", "W", "W[1]", "F", "F[3]", "NEVER"]);
}

#[test]
fn temac_objects_are_followed_exactly() {
    check(
        Program::at("benches/targets/programs/segments.temac"),
        &["COPY", "WORDS", "LINE", "CT", "TAB", "STAB", "NEVER"],
    );
}

#[test]
fn porc_addresses_are_followed_exactly() {
    let names = ["@WC1", "@WS1", "@WS1,3", "@WS1,@WC1", "@WA1", "@IP", "@IP1", "@WB0", "HISTORY"];
    check(Program::at("benches/targets/programs/shuffle.porc"), &names);
}

#[test]
fn tbltrn_symbols_are_followed_exactly() {
    let names = ["N", "PAIR", "DOWN", "SEEN", "LAST", "TABLE", "TABLE(2)", "NEVER"];
    check(Program::own("recursion.tbl").given("3,\n"), &names);
}
