//! `calls`, `trace` and `catch error`, checked against a walk that looks at every step of the run.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use retrace_core::{MachineKind, Step};
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Interpreter, Level, Motion, PointKind, Session, Stop};
use retrace_snapshot::CHECKPOINT_INTERVAL;
use serde_json::{Value, json};

use crate::subject::{Program, stops, value};

/// Steps of the highest level that are looked at.
const LONGEST: usize = 150;

/// All that the walk saw at the start of one step.
struct Visit {
    step: Step,
    /// The places for which a breakpoint stops here.
    places: Vec<String>,
    /// Of each of the variables that the test follows.
    values: Vec<Option<String>>,
    arguments: Vec<String>,
    /// The step's target, and what that held afterward.
    result: Option<Option<String>>,
}

fn ask(session: &mut Session, command: &str, field: &str) -> Vec<Value> {
    let response = Interpreter::new().execute(session, command);
    response.json.get(field).and_then(Value::as_array).unwrap_or_else(|| panic!("{command}: {}", response.text)).clone()
}

fn walk(program: &Program, names: &[&str]) -> (Session, Vec<Visit>) {
    let (mut session, mut visits) = (program.open(), Vec::new());
    let level = session.level();
    while session.moment().begins_step(level) && visits.len() < LONGEST {
        let moment = session.moment();
        let (step, at) = (moment.step(), moment.position(level).unwrap().unwrap());
        let mut places = moment.step_names().unwrap();
        places.retain(|name| name.starts_with(char::is_alphabetic) && !name.contains(' '));
        places.extend((!moment.is_within_statement()).then(|| format!("{}:{}", at.file, at.line)));
        let evaluation = moment.evaluation().unwrap().unwrap_or_default();
        let values = names.iter().map(|name| value(&mut session, name)).collect();
        // A statement's operand is whatever `print` says of its name.
        let arguments = evaluation.arguments.iter().map(|argument| match argument.name.as_str() {
            "" => argument.value.clone(),
            name => value(&mut session, name).unwrap(),
        });
        let arguments = arguments.collect();
        session.go(Forward, Motion::Step).unwrap();
        let result = evaluation.target.map(|target| value(&mut session, &target));
        visits.push(Visit { step, places, values, arguments, result });
    }
    (session, visits)
}

fn calls_and_trace_agree_with_a_walk(program: &Program, names: &[&str]) {
    let (session, visits) = walk(program, names);
    let (last, is_language) = (visits.last().unwrap().step, session.level() == Level::Language);
    let places: BTreeSet<_> = visits.iter().flat_map(|visit| visit.places.clone()).collect();
    assert!(visits.iter().any(|visit| visit.values != visits[0].values), "{names:?} never change");
    assert!(!is_language || visits.iter().any(|visit| !visit.arguments.is_empty()));
    let session = std::cell::RefCell::new(session);
    let config = Config { cases: 12, rng_seed: RngSeed::Fixed(19), failure_persistence: None, ..Config::default() };
    let cases = (prop::sample::select(Vec::from_iter(places)), any::<prop::sample::Index>());
    let checked = TestRunner::new(config).run(&cases, |(place, pick)| {
        let session = &mut *session.borrow_mut();
        let passes: Vec<_> =
            visits.iter().filter(|it| it.places.iter().any(|it| it.eq_ignore_ascii_case(&place))).collect();
        let mut walked = |command: String, field| {
            let origin = pick.get(&visits).step;
            session.goto(origin).unwrap();
            let mut answers = ask(session, &command, field);
            assert_eq!(session.step(), origin, "{command} has moved");
            answers.retain(|answer| answer["step"].as_u64().unwrap() <= last);
            answers
        };
        let rows = walked(format!("trace {place} {}", names.join(", ")), "rows");
        assert_eq!(rows.len(), passes.len(), "trace {place}");
        for (row, visit) in rows.iter().zip(&passes) {
            assert_eq!(row["step"], visit.step);
            for (traced, printed) in row["values"].as_array().unwrap().iter().zip(&visit.values) {
                assert!(printed.as_ref().map_or(traced.as_str().unwrap().starts_with('<'), |it| traced == it), "{row}");
            }
        }
        let calls = walked(format!("calls {place}"), "calls");
        assert_eq!(calls.len(), passes.len(), "calls {place}");
        for (call, visit) in calls.iter().zip(&passes).filter(|_| is_language) {
            assert_eq!((&call["step"], &call["arguments"]), (&json!(visit.step), &json!(visit.arguments)));
            assert!(visit.result.as_ref().is_none_or(|result| call["result"] == json!(result)), "{call}");
        }
        let chosen = pick.get(&calls).clone();
        for (name, pointer) in [("_1", "/arguments/0"), ("result", "/result")] {
            let number = |call: &Value| call.pointer(pointer)?.as_str()?.trim().parse::<i64>().ok();
            let Some(wanted) = number(&chosen) else { continue };
            let expected: Vec<_> = calls.iter().filter(|call| number(call) == Some(wanted)).cloned().collect();
            assert_eq!(walked(format!("calls {place} if {name} == {wanted}"), "calls"), expected);
        }
        Ok(())
    });
    checked.unwrap();
}

/// Runs the program an instruction at a time, and asks at each whether it is an error.
fn catch_agrees_with_a_walk(program: &Program, messages: &[&str]) {
    let mut session = program.open();
    let start = session.step();
    session.goto(Step::MAX).unwrap();
    let (end, mut errors) = (session.step(), Vec::new());
    let look = |moment: &mut retrace_debugger::Moment| {
        errors.extend(moment.error()?.map(|message| (moment.step(), message)));
        Ok(true)
    };
    session.survey(Level::Machine, start..end, look).unwrap();
    assert_eq!(errors.len(), messages.len(), "{errors:?}");
    assert!(errors.iter().zip(messages).all(|((_, message), part)| message.contains(part)), "{errors:?}");

    // A new session has recorded nothing yet.
    let mut session = program.open();
    let id = session.add_point(PointKind::Catch, "error", None).unwrap();
    let mut steps: Vec<_> = errors.iter().map(|&(step, _)| step).collect();
    assert_eq!(stops(&mut session, Forward, Motion::Continue), steps);
    steps.reverse();
    assert_eq!(stops(&mut session, Backward, Motion::Continue), steps);
    assert_eq!(session.go(Forward, Motion::Continue).unwrap(), Stop::Breakpoint(id));
    assert_eq!(session.caught_error().unwrap().as_ref(), Some(&errors[0].1));
    session.point_mut(id).unwrap().enabled = false;
    assert!(stops(&mut session, Forward, Motion::Continue).is_empty());
}

#[test]
fn the_questions_agree_with_a_walk_in_ttm() {
    calls_and_trace_agree_with_a_walk(&Program::own("recursion.ttm"), &["CALLS", "FIRST"]);
    catch_agrees_with_a_walk(&Program::own("errors.ttm"), &["Function Not Defined", "Decimal Integer"]);
}

#[test]
fn the_questions_agree_with_a_walk_in_temac() {
    let program = Program::own("subroutines.temac").given("12 7. 30\n5 X\n");
    calls_and_trace_agree_with_a_walk(&program, &["TOTAL", "I", "CARD"]);
    catch_agrees_with_a_walk(&program, &["DBUG 48: non-numeric"]);
}

#[test]
fn the_questions_agree_with_a_walk_in_porc() {
    let program = Program::at("examples/porc/order-entry.porc").given("1\nC9\nC1\nNAIL 1\nTAPE 1\n\nN\n4\n");
    calls_and_trace_agree_with_a_walk(&program, &["@WC1", "@WS1,1", "@WB0"]);
    catch_agrees_with_a_walk(&program, &["no item C9", "no item NAIL"]);
}

#[test]
fn the_questions_agree_with_a_walk_in_tbltrn() {
    calls_and_trace_agree_with_a_walk(&Program::own("recursion.tbl").given("3,\n"), &["N", "SEEN"]);
    catch_agrees_with_a_walk(&Program::own("errors.tbl"), &["9 is not a digit", "ARG: belongs"]);
}

#[test]
fn the_questions_agree_with_a_walk_in_isis() {
    calls_and_trace_agree_with_a_walk(&Program::own("recursion.ipl").given("2\nTYPED\n"), &["TOTAL", "DEPTH"]);
    catch_agrees_with_a_walk(&Program::own("errors.ipl"), &["ZERO"]);
}

#[test]
fn the_questions_agree_with_a_walk_in_bcpl_and_assembler() {
    for machine in MachineKind::ALL {
        calls_and_trace_agree_with_a_walk(&Program::own("recursion.b").on(machine), &["calls", "stairs"]);
    }
    calls_and_trace_agree_with_a_walk(&Program::own("recursion.mac"), &["CALLS", "$ac1"]);
    calls_and_trace_agree_with_a_walk(&Program::own("calls.map"), &["N", "SUM"]);
    catch_agrees_with_a_walk(&Program::own("errors.map"), &["divide check", "floating-point overflow"]);
    catch_agrees_with_a_walk(&Program::own("errors.mac"), &["pushdown overflow"]);
    catch_agrees_with_a_walk(&Program::own("handled.mac"), &["arithmetic overflow"]);
    catch_agrees_with_a_walk(&Program::own("handled.bal"), &["NOUGHT = 0", "data exception"]);
}

#[test]
fn a_second_question_about_a_place_replays_only_the_intervals_that_reach_it() {
    let mut session = Program::own("long.b").on(MachineKind::Pdp10).given("42\n").open();
    let mut cost = |command: &str, field: &str| {
        let before = session.timeline().replayed();
        let steps: Vec<_> = ask(&mut session, command, field).iter().map(|it| it["step"].clone()).collect();
        (steps, session.timeline().replayed() - before)
    };
    let (first, second) = (cost("trace 14 never", "rows"), cost("trace 14 sum", "rows"));
    assert_eq!((first.0.len(), &first.0), (1, &second.0));
    assert!(first.1 > 3 * CHECKPOINT_INTERVAL && second.1 <= 2 * CHECKPOINT_INTERVAL, "{first:?}, {second:?}");
}

/// `ways(n)` is the nth Fibonacci number, counted from 1, 1.
fn assert_results_are_fibonacci_numbers(program: &Program, name: &str, count: usize) {
    let calls = ask(&mut program.open(), &format!("calls {name}"), "calls");
    assert_eq!(calls.len(), count, "{calls:?}");
    for call in calls {
        let stairs: usize =
            call["arguments"][0].as_str().and_then(|it| it.parse().ok()).unwrap_or_else(|| panic!("{call}"));
        assert_eq!(call["result"], ["1", "1", "2", "3", "5"][stairs], "{call}");
    }
}

#[test]
fn each_recursive_call_is_listed_with_its_own_result() {
    assert_results_are_fibonacci_numbers(&Program::own("recursion.ttm"), "WAYS", 8);
    for machine in MachineKind::ALL {
        assert_results_are_fibonacci_numbers(&Program::own("recursion.b").on(machine), "ways", 17);
    }
}

#[test]
fn calls_of_an_assembler_routine_that_lie_far_apart_have_their_arguments_and_results() {
    let mut session = Program::own("seldom.mac").open();
    let calls = ask(&mut session, "calls DOUBLE", "calls");
    session.add_point(PointKind::Break, "DOUBLE", None).unwrap();
    let steps = stops(&mut session, Forward, Motion::Continue);
    assert_eq!(Vec::from_iter(calls.iter().map(|call| call["step"].as_u64().unwrap())), steps);
    assert_eq!(calls.len(), 5);
    for (call, argument) in calls.iter().zip([1000, 6000, 36_000, 216_000, 1_296_000]) {
        assert_eq!(call["arguments"], json!([argument.to_string(), "0"]));
        assert_eq!(call["result"], (2 * argument).to_string());
    }
}
