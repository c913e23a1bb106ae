//! A two-user supervisor that swaps its jobs to a disk: `traces/time-sharing/`.

use retrace_core::{Side, Step};
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Motion, PointKind, Session, Stop};

use crate::properties::hold_for;
use crate::subject::{Program, stops, value};

fn twain(job: &'static str) -> Program {
    Program { job: Some(job), ..Program::at("traces/time-sharing/twain.toml") }
}

/// What the machine alone says of one step.
struct Instant {
    step: Step,
    /// The job that is running, and its own address.
    job: Option<u64>,
    pc: u64,
    /// Where its storage is.
    base: u32,
}

/// Every instant of the run, seen without the debugger's idea of spaces.
fn instants() -> Vec<Instant> {
    let mut session = twain("supervisor").open();
    let user = session.moment().debug_info().symbols.iter().find(|symbol| symbol.name == "USER").unwrap().value as u32;
    session.goto(Step::MAX).unwrap();
    #[expect(deprecated, reason = "the reference must not rest on the session's own searches")]
    let timeline = session.timeline_mut();
    let (mut cursor, mut all) = (timeline.cursor().unwrap(), Vec::new());
    while cursor.step() < timeline.end() {
        let (step, machine) = (cursor.step(), cursor.machine());
        let job = machine.storage().word(user).filter(|_| machine.side() == Some(Side::User));
        let base = machine.translate(Side::User, 0o100).unwrap() - 0o100;
        all.push(Instant { step, job, pc: machine.register(16), base });
        timeline.advance(&mut cursor, step + 1, retrace_snapshot::Watcher::Nothing).unwrap();
    }
    all
}

/// The instants of SUM on each side of the first time that it is swapped out in its loop and back to another area.
fn around_swap(instants: &[Instant]) -> Vec<&Instant> {
    let own: Vec<_> = instants.iter().filter(|instant| instant.job == Some(0)).collect();
    let moved = own.windows(2).position(|pair| pair[0].base != pair[1].base).unwrap();
    assert!(instants[own[moved].step as usize..own[moved + 1].step as usize].iter().any(|it| it.job == Some(1)));
    own[moved - 5..moved + 7].to_vec()
}

fn arrivals(session: &mut Session, direction: retrace_debugger::Direction, motion: Motion, count: usize) -> Vec<Step> {
    (0..count).map(|_| session.go(direction, motion).map(|_| session.step()).unwrap()).collect()
}

#[test]
fn the_properties_hold_for_a_job_that_is_swapped() {
    hold_for(twain("mirror"));
}

#[test]
fn the_properties_hold_for_a_supervisor() {
    hold_for(twain("supervisor"));
}

#[test]
fn stepping_in_a_job_passes_over_the_clock_a_swap_and_another_job() {
    let instants = instants();
    let steps: Vec<_> = around_swap(&instants).iter().map(|instant| instant.step).collect();
    let mut session = twain("sum").open();
    session.pin_space(false);
    for motion in [Motion::Step, Motion::Next, Motion::Instruction, Motion::NextInstruction] {
        session.goto(steps[0]).unwrap();
        assert_eq!(arrivals(&mut session, Forward, motion, steps.len() - 1), steps[1..], "{motion:?}");
        let mut back = arrivals(&mut session, Backward, motion, steps.len() - 1);
        back.reverse();
        assert_eq!(back, steps[..steps.len() - 1], "{motion:?}");
    }
}

#[test]
fn a_watch_follows_a_job_to_another_part_of_storage() {
    let (instants, mut session) = (instants(), twain("sum").open());
    let scope = session.scope();
    let adding = u64::from(session.moment().address("MORE", scope).unwrap());
    let near = around_swap(&instants);
    let additions: Vec<_> = near.iter().filter(|instant| instant.pc == adding).map(|instant| instant.step).collect();
    session.add_point(PointKind::Watch, "TOTAL", None).unwrap();
    session.goto(additions[0]).unwrap();
    let after: Vec<_> = additions.iter().map(|step| step + 1).collect();
    assert_eq!(arrivals(&mut session, Forward, Motion::Continue, after.len()), after);
    let mut back = arrivals(&mut session, Backward, Motion::Continue, after.len());
    back.reverse();
    assert_eq!(back, additions);
    assert!(matches!(session.last_stop(), Stop::Watchpoint(_)));
}

#[test]
fn a_watch_follows_a_page_that_is_taken_away_and_faulted_back_in() {
    let mut session = Program { job: Some("0"), ..Program::own("paging.toml") }.open();
    session.add_point(PointKind::Watch, "*2000", None).unwrap();
    assert_eq!(value(&mut session, "*2000"), None);
    let after = stops(&mut session, Forward, Motion::Continue);
    let before = stops(&mut session, Backward, Motion::Continue);
    assert!(before.iter().rev().map(|step| step + 1).eq(after.iter().copied()), "{before:?} {after:?}");
    let counts = after.iter().map(|&step| session.goto(step).map(|_| value(&mut session, "*2000").unwrap()).unwrap());
    assert_eq!(counts.collect::<Vec<_>>(), ["1", "2", "3", "4", "5", "6"]);
}

#[test]
fn a_breakpoint_belongs_to_one_job_though_another_runs_at_its_address() {
    let instants = instants();
    for (name, jobs) in [("sum", &[0][..]), ("1", &[1]), ("any", &[0, 1])] {
        let is_hit = |instant: &&Instant| instant.pc == 0o144 && instant.job.is_some_and(|job| jobs.contains(&job));
        let hits: Vec<_> = instants.iter().filter(is_hit).map(|instant| instant.step).collect();
        let mut session = twain(name).open();
        session.add_point(PointKind::Break, "*144", None).unwrap();
        assert!(hits.len() >= jobs.len() * 2);
        assert_eq!(stops(&mut session, Forward, Motion::Continue), hits, "{name}");
        assert!(stops(&mut session, Backward, Motion::Continue).iter().rev().eq(&hits), "{name}");
    }
}

#[test]
fn a_job_that_is_on_the_disk_is_shown_as_it_last_ran() {
    let (instants, mut session) = (instants(), twain("sum").open());
    let near = around_swap(&instants);
    session.goto(near[6].step).unwrap();
    let total = value(&mut session, "TOTAL");
    let other = instants[near[5].step as usize..].iter().find(|instant| instant.job == Some(1)).unwrap();
    session.goto(other.step).unwrap();
    assert!(total.is_some());
    assert_eq!((value(&mut session, "TOTAL"), u64::from(session.moment().pc())), (total, near[5].pc));
    assert!(session.assign("TOTAL", "1").unwrap_err().to_string().contains("only while it runs"));
}

#[test]
fn the_profiles_of_the_spaces_add_up_to_the_run() {
    let instants = instants();
    for (name, job) in [("supervisor", None), ("sum", Some(0)), ("mirror", Some(1))] {
        let profile = twain(name).open().profile().unwrap();
        let own = instants.iter().filter(|instant| instant.job == job).count() as u64;
        let charged: u64 = profile.routines().iter().map(|routine| routine.cost.exclusive).sum();
        assert_eq!((profile.steps(), charged), (own, own), "{name}");
        let is_own = |first: Step| instants[first as usize].job == job;
        assert!(profile.lines().iter().all(|line| is_own(line.first)), "{name}");
    }
}
