//! `explain` and `into`: what the present step does, at the level below it.

use retrace_core::{Address, Operand, Step};
use retrace_snapshot::Watcher;
use retrace_toolchain::text::from_latin1;
use rustc_hash::FxHashMap;

use super::effects::{Effect, Values};
use super::routine_tree::{RoutineRun, RoutineTree};
use crate::error::refused;
use crate::spaces::Space;
use crate::{Direction, Evaluation, InstructionMeaning, Level, Moment, Motion, Position, Result, Session, Stop};

/// What one step of a level does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Where the step begins.
    pub step: Step,
    /// Where it was written.
    pub position: Option<Position>,
    /// A language's step, as it is evaluated.
    pub evaluation: Option<Evaluation>,
    /// That step's own result.
    pub result: Option<String>,
    /// Below the language level, the step's first instruction.
    pub instruction: Option<InstructionMeaning>,
    /// The routine that performs it.
    pub routine: Option<Performer>,
    /// The lines of assembler that a compiler made of it.
    pub generated: Vec<(Position, String)>,
    /// The routines that it runs, each before those that it calls.
    pub tree: Vec<RoutineRun>,
    /// Each instruction that it runs, and the step at which it first does so, in that order.
    pub visited: Vec<(Address, Step)>,
    /// Its cost.
    pub instructions: u64,
    /// The variables that it changes.
    pub changes: Vec<Effect>,
    /// What it writes, by unit.
    pub output: Vec<(String, String)>,
    /// False if the recorded run does not reach the step's end.
    pub complete: bool,
}

/// The routine that performs a step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Performer {
    /// Its name.
    pub name: String,
    /// The first of its lines that the step runs.
    pub position: Option<Position>,
    /// The step at which that line begins.
    pub step: Step,
}

impl Session {
    /// What the present step of a level does. In the middle of a language step, or at the end of the run, that is the
    /// step that began last. A line of BCPL includes the calls that it makes.
    pub async fn explain_async(&mut self, level: Level) -> Result<Explanation> {
        self.explain_up_to(level, None).await
    }

    /// The same, of as much of the step as has been recorded, and of at most `most` instructions.
    pub async fn explain_recorded_async(&mut self, level: Level, most: Step) -> Result<Explanation> {
        self.explain_up_to(level, Some(self.step().saturating_add(most).min(self.timeline().end()))).await
    }

    async fn explain_up_to(&mut self, level: Level, bound: Option<Step>) -> Result<Explanation> {
        self.excursion(async |session| {
            let moment = &mut *session.moment;
            if !moment.begins_step(level) && (level == Level::Language || moment.has_ended() || !moment.is_running()) {
                let start = moment.step_start(level, moment.step())?;
                moment
                    .seek(start.ok_or_else(|| refused("the program has not begun: `step` goes to its first step"))?)?;
            }
            let step = moment.step();
            let mut explanation = Explanation { step, position: moment.position(level)?, ..Explanation::default() };
            if level == Level::Language {
                explanation.evaluation = moment.evaluation()?;
            } else {
                explanation.position = moment.line_at(moment.pc());
                explanation.instruction = moment.instruction_meaning().filter(|_| !moment.is_compiled_line(level));
            }
            let operands = moment.machine().meaning(moment.machine().pc()).map(|it| it.operands).unwrap_or_default();
            let operands: Vec<Operand> = operands.into_iter().filter(|_| explanation.instruction.is_some()).collect();
            let before = Values::at(moment, level, &operands)?;

            explanation.complete = session.run_to_end_of_step(level, bound.unwrap_or(Step::MAX)).await?;
            let end = session.step();
            explanation.instructions = end - step;
            explanation.changes = before.changes(&mut session.moment)?;
            // A register goes by the name that the instruction has for it.
            let named = explanation.instruction.iter().flat_map(|it| &it.operands).filter(|it| it.register.is_some());
            for operand in named {
                let changes = explanation.changes.iter_mut().filter(|change| change.name == operand.note);
                changes.for_each(|change| change.name.clone_from(&operand.name));
            }
            session.moment.seek(step)?;
            session.take_apart(&mut explanation, level).await?;
            Ok(explanation)
        })
        .await
    }

    /// Goes to the first line of the routine that performs the present language step, and to the processor level. A
    /// program that is no language processor takes a step of that level, which leads into any call.
    pub async fn go_into_async(&mut self) -> Result<Stop> {
        if self.moment.symbols.debug.protocol.is_none() {
            self.set_level(Level::Processor);
            return self.go_async(Direction::Forward, Motion::Step).await;
        }
        let routine = self.explain_async(Level::Language).await?.routine;
        let routine = routine.ok_or_else(|| refused("the run does not get as far as any routine of this step"))?;
        self.set_level(Level::Processor);
        self.goto_async(routine.step).await
    }

    /// Runs on, recording if that changes no file, and says whether the step's end was reached.
    pub(super) async fn run_to_end_of_step(&mut self, level: Level, bound: Step) -> Result<bool> {
        let (start, frame) = (self.step(), self.moment.innermost().frame);
        let passes_calls = self.moment.is_compiled_line(level);
        let starts = self.moment.symbols.step_addresses(level).unwrap_or_default();
        let mut traps = self.moment.program_traps(&starts);
        let ran = async {
            while self.step() < bound {
                let until = if level == Level::Machine && self.moment.is_running() { start + 1 } else { bound };
                if self.step() == self.timeline().end() {
                    self.record_ahead_async(self.step() + 1).await?;
                }
                let moment = &mut *self.moment;
                if moment.step() == moment.timeline.end() {
                    return Ok(());
                }
                moment.advance_trapped(until.min(moment.timeline.end()), &mut traps)?;
                if moment.begins_step(level) && !(passes_calls && moment.innermost().frame > frame) {
                    return Ok(());
                }
                self.yield_if_due().await?;
            }
            Ok(())
        }
        .await;
        self.moment.return_traps(traps.storage);
        let has_arrived = self.step() > start && self.moment.begins_step(level);
        Ok(self.moment.finished(ran)? && (has_arrived || self.moment.has_ended()))
    }

    /// Replays the step from its start, for its routines, its result and its output.
    async fn take_apart(&mut self, explanation: &mut Explanation, level: Level) -> Result<()> {
        let (symbols, start) = (self.moment.symbols.clone(), explanation.step);
        let (pc, end) = (self.moment.pc(), start + explanation.instructions);
        let mut tree = RoutineTree::new(&symbols, start, pc);
        // The tree takes addresses of storage.
        while self.step() < end && self.moment.spaces.view == Space::Physical {
            self.moment.advance(end, Watcher::Observer(&mut tree))?;
            self.yield_if_due().await?;
        }
        let moment = &mut *self.moment;
        let visits = std::mem::take(&mut tree.first_visits);
        explanation.visited = visits.iter().map(|(&address, &step)| (address, step)).collect();
        explanation.visited.sort_unstable_by_key(|&(_, step)| step);
        if level == Level::Language || explanation.instruction.is_none() {
            explanation.tree = tree.finish();
        }
        explanation.routine = match &explanation.evaluation {
            Some(evaluation) => moment.performer(evaluation, &explanation.tree, &visits),
            None => Some(Performer { name: moment.frame_name(pc, None), position: moment.line_at(pc), step: start }),
        };
        if let Some(evaluation) = &explanation.evaluation {
            explanation.generated = moment.generated(evaluation);
            moment.seek(start)?;
            explanation.result = moment.run_to_result(evaluation)?;
        }
        let output = &mut explanation.output;
        Ok(moment.timeline.output(start + 1..end + 1, |printed| {
            match output.last_mut().filter(|(last, _)| last == printed.unit) {
                Some((_, text)) => *text += &from_latin1(printed.text),
                None => output.push((printed.unit.to_owned(), from_latin1(printed.text))),
            }
        })?)
    }
}

impl Moment {
    /// Whether a step of a level is, here, a line of a compiled language and not an instruction.
    fn is_compiled_line(&self, level: Level) -> bool {
        level == Level::Processor && self.symbols.frame_rule(self.machine().pc()).is_some()
    }

    /// The first of the routines that the processor named which runs; or else the costliest that the step calls.
    fn performer(
        &self,
        evaluation: &Evaluation,
        tree: &[RoutineRun],
        visits: &FxHashMap<Address, Step>,
    ) -> Option<Performer> {
        let first_root = tree.iter().skip(1).take_while(|run| run.depth > 0);
        let costliest = first_root.filter(|run| run.depth == 1).max_by_key(|run| run.instructions);
        let guesses = costliest.into_iter().chain(tree).map(|run| run.start);
        evaluation.routines.iter().copied().chain(guesses).find_map(|address| {
            let inline = evaluation.code.as_ref().filter(|code| code.contains(&address));
            let end = inline.map(|code| code.end).or(self.symbols.routine(address).map(|routine| routine.end));
            let code = address..end?;
            let lines = self.symbols.steps_in(code).filter_map(|line| Some((*visits.get(&line)?, line)));
            let (step, line) = lines.min()?;
            let name = if inline.is_some() { evaluation.name.clone() } else { self.frame_name(address, None) };
            Some(Performer { name, position: self.line_at(line), step })
        })
    }

    /// The source lines of a step's own instructions, with the words between them.
    fn generated(&mut self, evaluation: &Evaluation) -> Vec<(Position, String)> {
        let code = evaluation.code.clone().unwrap_or_default();
        let Some((first, source)) = self.line_at(code.start).and_then(|at| Some((at.line, self.source(at.source)?)))
        else {
            return Vec::new();
        };
        // A compiler writes one word to a line, and data has no rows of its own.
        let lines =
            (first..).take(code.len()).map_while(|line| Some((source.place(line, 1), source.line(line)?.to_owned())));
        lines.collect()
    }
}
