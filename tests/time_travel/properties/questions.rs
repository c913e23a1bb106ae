//! What must hold of the answers to questions about a run, and of changes to its past.

use std::collections::BTreeSet;

use proptest::prelude::*;
use retrace_core::{Side, Step};
use retrace_debugger::Session;
use retrace_debugger::query::Cause;

use super::Walk;
use super::naive::Flow;
use crate::subject::value;

impl Walk {
    pub(super) fn history_has_every_change(&self) {
        let names = self.changing_names(&mut self.session.borrow_mut());
        self.check(3, prop::sample::select(names), |session, name| {
            let steps = self.visits.iter().map(|visit| visit.step).chain([self.end]);
            let values: Vec<_> = steps.map(|step| session.goto(step).map(|_| value(session, &name)).unwrap()).collect();
            let changes = (0..self.visits.len()).filter(|&at| values[at] != values[at + 1]);
            let expected =
                changes.map(|at| (self.culprit(session, at, &name), values[at].clone(), values[at + 1].clone()));
            let expected: Vec<_> = expected.collect();
            session.goto(self.end).unwrap();
            let mut found = Vec::new();
            let visit = |change: retrace_debugger::query::Change| {
                found.push(((change.step, change.position.unwrap().line), change.before, change.after));
                true
            };
            session.history(&name, 0, visit).unwrap();
            assert_eq!(found, expected, "history {name}");
            assert_eq!(session.step(), self.end);
        });
    }

    pub(super) fn why_agrees_with_a_full_trace(&self) {
        let names = self.changing_names(&mut self.session.borrow_mut());
        let starts: Vec<_> = self.stretches.iter().map(|&(step, _)| step).collect();
        let has_long_steps = !self.session.borrow_mut().moment().debug_info().frame_rules.is_empty();
        let boundaries: Vec<_> = self.visits.iter().map(|visit| visit.step).filter(|_| has_long_steps).collect();
        // Data that has passed through other spaces is followed by the instruction.
        let causes = if self.program.job.is_some() { (0..self.end).collect() } else { starts.clone() };
        let late = starts.len() * 2 / 3..starts.len();
        self.check(3, (prop::sample::select(names), late, 1..6usize), |session, (name, index, depth)| {
            session.goto(starts[index]).unwrap();
            let scope = session.scope();
            let Ok(variable) = session.moment().evaluate(&name, scope) else { return };
            let flow = Flow::of(session);
            let word_size = session.moment().kind().word_size();
            for address in variable.cells.into_iter().flat_map(|cells| cells.step_by(word_size as usize)).take(2) {
                let word = format!("*{}", session.moment().kind().format_address(address));
                let mut why = session.why(&word, depth).unwrap();
                while let Some(cause) = why.causes.iter().position(Cause::is_expandable) {
                    why = session.expand(&why, cause, 4 * depth).unwrap();
                }
                let step = |cause: usize| why.causes[cause].step;
                let mut links: BTreeSet<_> = why.links.iter().map(|&(from, to)| (step(from), Some(step(to)))).collect();
                links.extend(why.causes.iter().filter(|cause| cause.depth == 1).map(|cause| (cause.step, None)));
                let side = if self.program.job == Some("supervisor") { Side::Supervisor } else { Side::User };
                let place = self.program.job.and_then(|_| session.moment().machine().translate(side, address));
                let expected = flow.links(place.unwrap_or(address), &causes, &boundaries);
                let (wrong, missing): (Vec<_>, Vec<_>) =
                    links.symmetric_difference(&expected).copied().partition(|it| links.contains(it));
                assert_eq!((wrong, missing), Default::default(), "why {word}, of {name}, at step {}", starts[index]);
                why.causes
                    .iter()
                    .filter(|cause| cause.space.is_none())
                    .for_each(|cause| check_value(session, cause, &starts));
                session.goto(starts[index]).unwrap();
            }
        });
    }

    pub(super) fn a_profile_counts_each_step_once(&self) {
        let session = &mut *self.session.borrow_mut();
        session.set_level(self.level);
        let profile = session.profile().unwrap();
        for line in profile.lines() {
            let at = line.position.unwrap();
            let visits = self.visits.iter().filter(|it| (it.position.source, it.position.line) == (at.source, at.line));
            assert_eq!(line.cost.count, visits.count() as u64, "{at:?}");
        }
        assert_eq!(profile.lines().iter().map(|line| line.cost.count).sum::<u64>(), self.visits.len() as u64);
        let exclusive: u64 = profile.routines().iter().map(|routine| routine.cost.exclusive).sum();
        let own = if self.program.job.is_some() {
            self.visits.len() as Step..=self.visits.len() as Step
        } else {
            self.end - self.visits[0].step..=self.end
        };
        assert!(own.contains(&exclusive));
    }

    pub(super) fn a_branch_leaves_the_old_future_as_it_was(&self) {
        let mut session = self.program.open();
        session.goto(Step::MAX).unwrap();
        let old = (session.step(), session.moment().digest());
        let (fork, free) = (self.visits[self.visits.len() / 2].step, session.timeline().setup().memory - 8);
        let free = if self.program.job.is_some() { 0o1770 } else { free };
        let word = format!("*{}", session.moment().kind().format_address(free));
        session.goto(fork).unwrap();
        session.assign(&word, "1234").unwrap();
        assert_eq!((session.timeline().branch(), value(&mut session, &word)), (1, Some("1234".into())));
        session.goto(Step::MAX).unwrap();
        session.goto(fork - 1).unwrap();
        assert_ne!(value(&mut session, &word), Some("1234".into()));
        session.switch_branch(0).unwrap();
        session.goto(Step::MAX).unwrap();
        assert_eq!((session.step(), session.moment().digest()), old);
    }
}

/// A node that names a variable gives the value that `print` does once its step is over.
fn check_value(session: &mut Session, cause: &Cause, starts: &[Step]) {
    let name = cause.evaluated.split_once(" = ").map(|(name, _)| name).filter(|name| !name.contains(['$', '(']));
    let name = name.filter(|_| cause.position.is_some());
    let (Some(name), Some(&end)) = (name, starts.iter().find(|&&start| start > cause.step)) else { return };
    let level = session.level();
    let [before, after] = [cause.step, end].map(|step| {
        session.goto(step).unwrap();
        session.moment().depth(level).unwrap()
    });
    if let Some(value) = value(session, name).filter(|_| before == after) {
        assert_eq!(cause.value, value, "{cause:?}");
    }
}
