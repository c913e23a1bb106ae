//! What must hold of any run, checked against a plain walk through it.

mod naive;
mod questions;

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use retrace_core::Step;
use retrace_debugger::Direction::{Backward, Forward};
use retrace_debugger::{Level, Motion, PointKind, Position, Session, Stop};

use crate::subject::{Program, stops, value};

/// Steps of the highest level after which a run is cut short, since every one is visited many times.
const LONGEST: usize = 120;
/// The same under an operating system, where it takes more to see a swap.
const LONGEST_IN_SPACE: usize = 500;

/// One step of the highest level.
struct Visit {
    step: Step,
    position: Position,
    depth: i64,
    /// Whether `next` and a breakpoint on its line stop here.
    begins_statement: bool,
}

struct Walk {
    program: Program,
    session: RefCell<Session>,
    level: Level,
    visits: Vec<Visit>,
    end: Step,
    /// Where each of those steps begins, and where within one a line of BCPL is taken up again; with that line.
    stretches: Vec<(Step, u32)>,
}

/// Checks every property on a program.
pub fn hold_for(mut program: Program) {
    let mut session = program.open();
    let level = session.level();
    let (mut visits, longest) = (Vec::new(), if program.job.is_some() { LONGEST_IN_SPACE } else { LONGEST });
    while session.moment().begins_step(level) && visits.len() < longest {
        let moment = session.moment();
        let (position, depth) = (moment.position(level).unwrap().unwrap(), moment.depth(level).unwrap());
        visits.push(Visit { step: moment.step(), position, depth, begins_statement: !moment.is_within_statement() });
        session.go(Forward, Motion::Step).unwrap();
    }
    assert!(visits.len() > 5, "{program:?} takes only {} steps", visits.len());
    if visits.len() == longest {
        program.steps = visits[longest - 1].step + 1;
        session = program.open();
    }
    session.goto(Step::MAX).unwrap();
    let (end, stretches) = (session.step(), stretches(&mut session, &visits));
    let walk = Walk { end, stretches, session: RefCell::new(session), program, level, visits };
    walk.a_state_is_the_same_however_it_is_reached();
    walk.reverse_step_retraces_step();
    walk.breakpoints_mirror();
    walk.watchpoints_mirror();
    walk.reverse_next_undoes_next();
    walk.finish_and_reverse_finish_leave_the_frame();
    walk.points_never_change_a_run();
    walk.history_has_every_change();
    walk.why_agrees_with_a_full_trace();
    walk.a_profile_counts_each_step_once();
    walk.a_branch_leaves_the_old_future_as_it_was();
}

fn stretches(session: &mut Session, visits: &[Visit]) -> Vec<(Step, u32)> {
    let mut stretches: Vec<_> = visits.iter().map(|visit| (visit.step, visit.position.line)).collect();
    let (mut last, is_processor) = (None, session.level() == Level::Processor && !session.moment().has_spaces());
    for step in (visits[0].step..session.step()).filter(|_| is_processor) {
        session.goto(step).unwrap();
        let (pc, debug) = (session.moment().machine().pc(), session.moment().debug_info());
        let row = debug.lines.iter().find(|row| (row.start..row.end).contains(&pc));
        let is_prologue = debug.routines.iter().any(|routine| (routine.start..routine.body).contains(&pc));
        if let Some(row) = row.filter(|row| !debug.sources[row.source as usize].library && !is_prologue) {
            stretches.extend((last.replace(row.line) != Some(row.line)).then_some((step, row.line)));
        }
    }
    stretches.sort_unstable();
    stretches.dedup();
    stretches
}

impl Walk {
    /// Of the stretches of a step that changed a value, the last that began with the old one.
    fn culprit(&self, session: &mut Session, visit: usize, name: &str) -> (Step, u32) {
        let steps = self.visits[visit].step..self.visits.get(visit + 1).map_or(self.end, |next| next.step);
        let mut value_at = |step| session.goto(step).map(|_| value(session, name)).unwrap();
        let old = value_at(steps.start);
        *self.stretches.iter().rfind(|(step, _)| steps.contains(step) && value_at(*step) == old).unwrap()
    }

    fn check<S: Strategy>(&self, cases: u32, strategy: S, test: impl Fn(&mut Session, S::Value)) {
        let config = Config { cases, rng_seed: RngSeed::Fixed(7094), max_shrink_iters: 0, ..Config::default() };
        let outcome = TestRunner::new(Config { failure_persistence: None, ..config }).run(&strategy, |value| {
            let session = &mut *self.session.borrow_mut();
            session.set_level(self.level);
            test(session, value);
            let ids: Vec<_> = session.points().iter().map(|point| point.id).collect();
            ids.into_iter().for_each(|id| session.delete_point(id).unwrap());
            Ok(())
        });
        outcome.unwrap_or_else(|error| panic!("{:?}: {error}", self.program));
    }

    fn a_state_is_the_same_however_it_is_reached(&self) {
        let motions = [Motion::Step, Motion::Next, Motion::Instruction, Motion::NextInstruction];
        let moves = prop::collection::vec((any::<bool>(), prop::sample::select(motions.to_vec()), 0..3usize), 1..8);
        let reached = RefCell::new(Vec::new());
        self.check(12, (0..=self.end, moves), |session, (step, moves)| {
            session.goto(step).unwrap();
            for (forward, motion, level) in moves {
                session.set_level(Level::ALL[level]);
                session.go(if forward { Forward } else { Backward }, motion).unwrap();
                let scope = session.scope();
                session.moment().variables(scope).unwrap();
                reached.borrow_mut().push((session.step(), session.moment().digest()));
            }
        });
        let mut reached = reached.into_inner();
        reached.sort_unstable();
        let mut straight = self.program.open();
        for (step, digest) in reached {
            straight.goto(step).unwrap();
            assert_eq!(straight.moment().digest(), digest, "at step {step}");
        }
    }

    fn reverse_step_retraces_step(&self) {
        let session = &mut *self.session.borrow_mut();
        session.set_level(self.level);
        session.goto(Step::MAX).unwrap();
        for visit in self.visits.iter().rev() {
            assert_eq!((session.go(Backward, Motion::Step).unwrap(), session.step()), (Stop::Step, visit.step));
        }
        assert_eq!((session.go(Backward, Motion::Step).unwrap(), session.step()), (Stop::Start, self.visits[0].step));
    }

    /// Checks that continuing and stepping stop at these steps going forward, and at those going backward.
    fn stops_are(&self, session: &mut Session, forward: &[Step], backward: &[Step]) {
        for motion in [Motion::Continue, Motion::Step] {
            session.goto_start().unwrap();
            assert_eq!(stops(session, Forward, motion), forward, "forward by {motion:?}: {:?}", session.points());
            let mut found = stops(session, Backward, motion);
            found.reverse();
            assert_eq!(found, backward, "backward by {motion:?}: {:?}", session.points());
        }
    }

    fn breakpoints_mirror(&self) {
        self.check(2, prop::collection::vec(any::<Index>(), 1..3), |session, picks| {
            let places: Vec<_> = picks.iter().map(|pick| &pick.get(&self.visits).position).collect();
            for place in &places {
                session.add_point(PointKind::Break, &format!("{}:{}", place.file, place.line), None).unwrap();
            }
            let is_hit = |at: &Position| places.iter().any(|place| (place.source, place.line) == (at.source, at.line));
            let hits: Vec<_> =
                self.visits.iter().filter(|it| it.begins_statement && is_hit(&it.position)).map(|it| it.step).collect();
            self.stops_are(session, hits.strip_prefix(&[self.visits[0].step]).unwrap_or(&hits), &hits);
        });
    }

    /// The names of the program's own variables that change after its first step.
    fn changing_names(&self, session: &mut Session) -> Vec<String> {
        session.goto(self.visits[self.visits.len() - 1].step).unwrap();
        let scope = session.scope();
        let mut variables = match self.level {
            Level::Language => session.moment().variables(scope).unwrap(),
            _ => session.moment().globals(),
        };
        variables.extend(variables.clone().into_iter().filter(|it| it.value.is_empty()).flat_map(|it| it.children));
        // A trap stores these during a job's instruction, where a watch on the supervisor rightly stops.
        variables.retain(|it| self.program.job.is_none() || !["ASKED", "SYSCAL", "TICK"].contains(&it.name.as_str()));
        let last = variables.into_iter().filter_map(|it| Some((value(session, &it.name)?, it.name)));
        let last: Vec<_> = last.collect();
        session.goto_start().unwrap();
        last.into_iter().filter(|(last, name)| value(session, name).as_ref() != Some(last)).map(|(_, it)| it).collect()
    }

    fn watchpoints_mirror(&self) {
        let names = self.changing_names(&mut self.session.borrow_mut());
        assert!(!names.is_empty(), "{:?} changes no variable", self.program);
        self.check(3, prop::sample::select(names), |session, name| {
            let steps = self.visits.iter().map(|visit| visit.step).chain([self.end]);
            let values: Vec<_> = steps.map(|step| session.goto(step).map(|_| value(session, &name)).unwrap()).collect();
            let changes: Vec<_> = (0..self.visits.len()).filter(|&at| values[at] != values[at + 1]).collect();
            session.add_point(PointKind::Watch, &name, None).unwrap();
            let mut after: Vec<_> = changes.iter().filter_map(|at| Some(self.visits.get(at + 1)?.step)).collect();
            // A change in the last step is seen where the program comes to rest.
            if after.len() < changes.len() {
                session.goto(self.visits[self.visits.len() - 1].step).unwrap();
                assert!(matches!(session.go(Forward, Motion::Continue).unwrap(), Stop::Watchpoint(_)));
                after.push(session.step());
            }
            let before: Vec<_> = changes.iter().map(|&at| self.culprit(session, at, &name).0).collect();
            self.stops_are(session, &after, &before);
        });
    }

    fn reverse_next_undoes_next(&self) {
        self.check(60, 0..self.visits.len(), |session, index| {
            let Visit { step, depth, begins_statement, .. } = self.visits[index];
            session.goto(step).unwrap();
            if session.go(Forward, Motion::Next).unwrap() != Stop::Step {
                return;
            }
            let landed = self.visits.iter().position(|visit| visit.step == session.step()).unwrap();
            let first =
                (index + 1..).find(|&at| self.visits[at].begins_statement && self.visits[at].depth <= depth).unwrap();
            // Below the language level, `next` also passes over a later call whose frame is where this one's was.
            assert!(landed == first || (self.level != Level::Language && self.visits[landed].depth < depth));
            if begins_statement && self.visits[landed].depth == depth {
                session.go(Backward, Motion::Next).unwrap();
                assert_eq!(session.step(), step);
            }
        });
    }

    fn finish_and_reverse_finish_leave_the_frame(&self) {
        self.check(30, (0..self.visits.len(), any::<bool>()), |session, (index, forward)| {
            let Visit { step, depth, .. } = self.visits[index];
            session.goto(step).unwrap();
            if let Ok(Stop::Step) = session.go(if forward { Forward } else { Backward }, Motion::Finish) {
                let between = step.min(session.step()) + 1..step.max(session.step());
                assert!(session.moment().depth(self.level).unwrap() < depth);
                assert!(self.visits.iter().all(|visit| !between.contains(&visit.step) || visit.depth >= depth));
                assert_eq!(session.step() > step, forward);
            }
        });
    }

    fn points_never_change_a_run(&self) {
        let plain = &mut *self.session.borrow_mut();
        let name = self.changing_names(plain).remove(0);
        let mut stopped = self.program.open();
        let Position { file, line, .. } = &self.visits[self.visits.len() / 2].position;
        stopped.add_point(PointKind::Break, &format!("{file}:{line}"), Some(&format!("{name} != 1"))).unwrap();
        stopped.add_point(PointKind::Watch, &name, None).unwrap();
        assert!(!stops(&mut stopped, Forward, Motion::Continue).is_empty());
        plain.goto(Step::MAX).unwrap();
        assert_eq!((stopped.step(), stopped.moment().digest()), (plain.step(), plain.moment().digest()));
        assert_eq!(stopped.take_warnings(), [""; 0]);
    }
}
