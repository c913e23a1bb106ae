//! Finding a language's names: in the recording so far, by running ahead on a throwaway copy, and at each stop.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use retrace_core::Step;
use retrace_debugger::{Error, Level, Moment, Position, Result, Scope, Session, Variable};
use retrace_snapshot::Limits;

use super::{Names, Slot};
use crate::symbols::is_identifier;

const LEVEL: Level = Level::Language;
/// The instructions that are run ahead: about a quarter of a second.
const AHEAD: Step = 20_000_000;
/// A run of up to this many instructions is searched whole.
const MAX_SURVEYED: Step = 10_000_000;
/// Of a longer one, so many are searched at the start and at the end, and so many at each of some checkpoints between.
const AT_ENDS: Step = 500_000;
const SAMPLE: Step = 100_000;
const SAMPLES: Step = 12;
/// Questions cost far more than steps, so they have a budget. This many frames and variables may be listed at once,
/// which is every step of a short run, and then one for every few steps.
const FIRST_BUDGET: i64 = 30_000;
const SAMPLING_BUDGET: i64 = 1_000;
const STEPS_AN_ITEM: u64 = 4;
const CHARACTERS_AN_ITEM: usize = 64;
/// What a question costs besides the items in its answer.
const QUESTION: i64 = 10;

/// Gathers [`Names`].
#[derive(Default)]
pub(crate) struct NameFinder {
    pub names: Names,
    /// The branch that has been looked through, and how far.
    surveyed: (usize, Step),
    /// How often each place has been passed, at the outermost depth or another.
    visits: HashMap<(Position, bool), u64>,
    budget: i64,
    /// Whether some of the run has not been searched.
    has_gaps: bool,
}

impl NameFinder {
    /// Looks through what has been recorded since the last time, and ahead of it. `input` has been typed and not read.
    pub fn explore(&mut self, session: &mut Session, input: &[String]) {
        if !session.levels().contains(&LEVEL) {
            return;
        }
        let timeline = session.timeline();
        let (branch, end, is_open) = (timeline.branch(), timeline.end(), timeline.is_open());
        let branched = timeline.branches().get(branch).map_or(0, |it| it.start);
        let start = if self.surveyed.0 == branch { self.surveyed.1 } else { branched.min(self.surveyed.1) };
        (self.surveyed, self.budget) = ((branch, end), FIRST_BUDGET);
        // Whatever goes wrong here, the user meets in its own time. Until then there are only fewer names.
        let _ = self.survey(session, start..end);
        if is_open {
            let _ = session.dry_run(input, |copy| {
                copy.set_limits(Limits { steps: AHEAD, ..Limits::default() });
                let ran = copy.goto(Step::MAX);
                self.has_gaps |= copy.step() >= AHEAD;
                self.survey(copy, 0..copy.step())?;
                self.look(copy.moment()).and(ran)
            });
        }
        if self.has_gaps {
            self.names.guess();
        }
    }

    /// Looks where the session stands. If that shows something new in a gap, the steps nearby are searched too.
    pub fn look_around(&mut self, session: &mut Session) -> Result<()> {
        let (revision, step) = (self.names.revision, session.step());
        self.look(session.moment())?;
        if self.has_gaps && self.names.revision != revision {
            self.budget = SAMPLING_BUDGET;
            self.search(session, step.saturating_sub(SAMPLE)..step + SAMPLE)?;
        }
        Ok(())
    }

    fn survey(&mut self, session: &mut Session, steps: Range<Step>) -> Result<()> {
        let length = steps.end.saturating_sub(steps.start);
        let mut last = steps.start..steps.end + 1;
        if length > MAX_SURVEYED {
            (self.has_gaps, self.budget) = (true, SAMPLING_BUDGET);
            self.search(session, steps.start..steps.start + AT_ENDS)?;
            // A checkpoint is reached without replaying anything.
            let checkpoint = |index| session.timeline().interval(steps.start + length / (SAMPLES + 1) * index).start;
            for start in (1..=SAMPLES).map(checkpoint).collect::<BTreeSet<_>>() {
                self.search(session, start..start + SAMPLE)?;
            }
            (last.start, self.budget) = (steps.end - AT_ENDS, SAMPLING_BUDGET);
        }
        if let Some(step) = self.search(session, last)? {
            session.survey(LEVEL, step..step + 1, |moment| self.look(moment).map(|()| false))?;
        }
        // The last step may have made a name too.
        session.survey(Level::Machine, steps.end.saturating_sub(1)..steps.end, |it| self.look(it).map(|()| false))
    }

    /// Visits the language's steps among some instructions, and returns where the last began.
    fn search(&mut self, session: &mut Session, steps: Range<Step>) -> Result<Option<Step>> {
        let mut last = None;
        session.survey(LEVEL, steps, |moment| {
            last = Some(moment.step());
            self.visit(moment).map(|()| true)
        })?;
        Ok(last)
    }

    fn visit(&mut self, moment: &mut Moment) -> Result<()> {
        let Some(position) = moment.position(LEVEL)? else { return Ok(()) };
        let visits = self.visits.entry((position, moment.depth(LEVEL)? == 0)).or_default();
        *visits += 1;
        self.budget += i64::from(visits.is_multiple_of(STEPS_AN_ITEM));
        // A loop that has gone round many times is unlikely to show anything new, and must not use up the budget.
        match (*visits, self.budget > 0) {
            (visits, true) if visits.is_power_of_two() || self.budget > FIRST_BUDGET / 2 => self.look(moment),
            (1, false) => self.look_at_frames(moment).map(drop),
            _ => Ok(()),
        }
    }

    /// Takes note of all that there is to see at a moment.
    fn look(&mut self, moment: &mut Moment) -> Result<()> {
        let Some((function, outermost)) = self.look_at_frames(moment)? else { return Ok(()) };
        let mut list = |frame| answer(moment.variables(Scope { level: LEVEL, frame }));
        let variables = list(0)?;
        let outer = if outermost > 0 { Some(list(outermost)?) } else { None };
        self.budget -= 2 * QUESTION;
        // What the outermost frame does not see alike belongs to this one.
        let shared: Option<HashMap<_, _>> = outer.as_ref().map(|it| it.iter().map(|it| (&it.name, it)).collect());
        for variable in &variables {
            if shared.as_ref().is_some_and(|shared| shared.get(&variable.name) != Some(&variable)) {
                self.names.add_local(function, &variable.name, &variable.value, false);
            }
        }
        outer.as_ref().unwrap_or(&variables).iter().for_each(|variable| self.look_at_global(moment, variable));
        Ok(())
    }

    fn look_at_global(&mut self, moment: &mut Moment, variable: &Variable) {
        self.budget -= 1 + (variable.value.len() / CHARACTERS_AN_ITEM) as i64;
        let exists = || moment.named(&variable.name, Scope::innermost(LEVEL)).is_ok();
        let is_value = self.names.add_global(&variable.name, &variable.value, exists);
        // The parts of a value are in it already, unless they have names of their own.
        for part in variable.children.iter().filter(|part| !is_value || is_identifier(&part.name)) {
            self.look_at_global(moment, part);
        }
    }

    /// Returns the innermost frame's function, and the number of the outermost frame.
    fn look_at_frames(&mut self, moment: &mut Moment) -> Result<Option<(usize, usize)>> {
        let frames = answer(moment.frames(LEVEL))?;
        self.budget -= 2 * QUESTION + frames.len() as i64;
        let mut innermost = None;
        for (height, frame) in frames.iter().rev().enumerate() {
            innermost = self.names.add_frame(moment, frame, height == 0).zip(frame.position.as_ref());
        }
        let Some((function, position)) = innermost else { return Ok(None) };
        for name in answer(moment.step_names())?.into_iter().filter(|name| !name.is_empty()) {
            self.names.add_slot(function, Slot { line: position.line, name: Some(name) });
        }
        Ok(Some((function, frames.len() - 1)))
    }
}

/// A language's answer, which is empty if it has none to give.
fn answer<T>(result: Result<Vec<T>>) -> Result<Vec<T>> {
    match result {
        Err(Error::Refused(_)) => Ok(Vec::new()),
        result => result,
    }
}
