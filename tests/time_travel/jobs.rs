//! Work that is done in slices, and set aside for other work, with no thread.

use std::sync::mpsc;

use retrace_core::{MachineKind, Step};
use retrace_debugger::job::{Job, Priority, Progress, Queue, Worker};
use retrace_debugger::{Direction, Error, Interpreter, Level, Motion, Response, Session, Stop};
use retrace_snapshot::CHECKPOINT_INTERVAL;

use crate::subject::{Program, value};

fn long_run() -> Session {
    Program::own("long.b").on(MachineKind::Pdp10).given("42\n").open()
}

fn command(line: &'static str) -> Job<Response> {
    Job::new(async move |session| Interpreter::new().execute_async(session, line).await)
}

/// Runs a job to its end, with `between` after each slice but the last. Returns the answer and the number of slices.
fn finish<T>(mut job: Job<T>, session: &mut Session, budget: u64, mut between: impl FnMut(&mut Session)) -> (T, u32) {
    for slices in 1.. {
        match job.run(session, budget) {
            Progress::Done(answer) => return (answer, slices),
            Progress::Reached(_) => between(session),
        }
    }
    unreachable!()
}

/// Each command answers in slices as it does in one piece, while the user looks about between the slices.
fn slices_change_no_answer(program: &Program, budget: u64, lines: &[&'static str]) {
    let (mut whole, mut sliced, mut slices) = (program.open(), program.open(), 0);
    for &line in lines {
        let mut expected = Interpreter::new().execute(&mut whole, line);
        assert!(!expected.failed, "{line}: {}", expected.text);
        let user = (sliced.step(), sliced.moment().digest());
        let (mut response, count) = finish(command(line), &mut sliced, budget, |session| {
            assert_eq!((session.step(), session.moment().digest()), user, "{line}");
            session.visit([0, user.0 / 2], |moment| moment.depth(Level::Machine).map(drop)).unwrap();
        });
        for response in [&mut expected, &mut response] {
            response.json.remove("replayed");
        }
        assert_eq!(response, expected, "{line}");
        assert_eq!(sliced.moment().digest(), whole.moment().digest(), "{line}");
        slices += count;
    }
    assert!(slices > lines.len() as u32, "nothing was set aside");
}

#[test]
fn a_language_answers_in_slices_as_it_does_at_once() {
    let lines =
        ["continue", "why RATE", "history RATE", "profile", "watch RATE", "reverse-continue", "next", "finish", "bt"];
    slices_change_no_answer(&Program::at("examples/ttm/invoice.ttm"), 5000, &lines);
}

#[test]
fn assembler_answers_in_slices_as_it_does_at_once() {
    let lines = ["break SQUARE", "continue", "bt", "finish", "delete", "continue", "why SUM", "graph calls", "rc"];
    slices_change_no_answer(&Program::own("calls.map"), 5, &lines);
}

#[test]
fn a_slice_overruns_its_budget_by_at_most_an_interval() {
    let (mut session, mut job) = (long_run(), command("continue"));
    let mut last = session.timeline().end();
    while let Progress::Reached(_) = job.run(&mut session, 1000) {
        let end = session.timeline().end();
        assert!(end - std::mem::replace(&mut last, end) <= CHECKPOINT_INTERVAL);
    }
    assert!(last > 2 * CHECKPOINT_INTERVAL && session.moment().has_ended());
}

#[test]
fn a_question_goes_on_where_it_was_while_the_user_steps() {
    let mut session = long_run();
    session.record_ahead(Step::MAX).unwrap();
    let (end, before) = (session.timeline().end(), session.timeline().replayed());
    let mut user = session.step();
    let (response, slices) = finish(command("history round"), &mut session, 100_000, |session| {
        session.go(Direction::Forward, Motion::Step).unwrap();
        user = session.step();
    });
    assert_eq!(response.json["changes"].as_array().unwrap().len(), 8);
    assert!(slices > 2);
    assert_eq!(session.step(), user);
    assert!(session.timeline().replayed() - before < 2 * end, "it began again");
}

#[test]
fn a_dropped_movement_leaves_the_user_in_place() {
    let mut session = long_run();
    let (start, mut job) = (session.step(), command("continue"));
    assert!(matches!(job.run(&mut session, 1), Progress::Reached(_)));
    drop(job);
    assert_eq!((session.step(), value(&mut session, "round").as_deref()), (start, Some("0")));
    assert!(matches!(session.go(Direction::Forward, Motion::Continue).unwrap(), Stop::End(_)));
}

#[test]
fn a_job_fails_if_the_branch_changes_under_it() {
    let (mut session, mut job) = (long_run(), Job::new(async |session| session.goto_async(Step::MAX).await));
    assert!(matches!(job.run(&mut session, 1), Progress::Reached(_)));
    session.assign("rare", "5").unwrap();
    let step = session.step();
    assert!(matches!(job.run(&mut session, 1), Progress::Done(Err(Error::BranchChanged))));
    assert_eq!((session.step(), value(&mut session, "rare").as_deref()), (step, Some("5")));
}

#[test]
fn a_quick_question_overtakes_a_long_movement_and_a_later_action_waits() {
    let (queue, (told, heard)) = (Queue::default(), mpsc::channel());
    let mut worker = Worker::new(long_run(), queue.clone());
    for (priority, line) in [
        (Priority::Idle, "print never"),
        (Priority::Action, "continue"),
        (Priority::Action, "display round"),
        (Priority::Question, "print round"),
    ] {
        let told = told.clone();
        queue.push(priority, line, async move |session| {
            Interpreter::new().execute_async(session, line).await;
            told.send((line, value(session, "round").unwrap())).unwrap();
        });
    }
    assert_eq!(queue.activity(), Some("continue"));
    while worker.run(1000) {}
    let order = [("print round", "0"), ("continue", "8"), ("display round", "8"), ("print never", "8")];
    assert_eq!(heard.try_iter().collect::<Vec<_>>(), order.map(|(line, round)| (line, round.to_owned())));
    assert!(queue.is_empty());
}

#[test]
fn stop_ends_a_movement_where_it_has_come_to_and_drops_the_actions_behind_it() {
    let queue = Queue::default();
    let mut worker = Worker::new(long_run(), queue.clone());
    queue.push(Priority::Action, "", async |session| drop(session.goto_async(Step::MAX).await));
    queue.push(Priority::Action, "", async |session| drop(session.goto_async(0).await));
    let start = worker.session().step();
    worker.run(CHECKPOINT_INTERVAL);
    queue.stop();
    while worker.run(1000) {}
    let session = worker.session();
    assert_eq!(*session.last_stop(), Stop::Interrupted);
    assert!(session.step() > start && !session.moment().has_ended());
}
