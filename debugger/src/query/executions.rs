//! `calls`: every execution of a function, a routine or a statement, with its arguments and its result.

use retrace_core::{Address, MachineKind, Step, Trap};
use retrace_toolchain::debug::{Routine, SymbolKind};
use rustc_hash::FxHashMap;

use super::passes::Passes;
use super::subroutines;
use crate::inspect::arguments::argument_place;
use crate::inspect::evaluation::call_text;
use crate::inspect::expression::Expression;
use crate::moment::arm;
use crate::points::Place;
use crate::search::Conditions;
use crate::spaces::Space;
use crate::{Error, Evaluation, Level, Moment, Position, Result, Scope, Session, Variable};

/// What a condition calls the result. The second is for a routine that has an argument of the first name.
const RESULT: [&str; 2] = ["result", "$result"];

/// One execution of a function, a routine or a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Execution {
    /// Where a breakpoint on it would stop.
    pub step: Step,
    /// Where the call or the statement was written.
    pub position: Option<Position>,
    /// The call or the statement with its values, on one line.
    pub text: String,
    /// Its arguments, or a statement's operands.
    pub arguments: Vec<Variable>,
    /// What it came to, if it has a result and the run got so far.
    pub result: Option<String>,
}

/// The answer to [`Session::calls_async`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Executions {
    /// Oldest first.
    pub list: Vec<Execution>,
    /// Whether that is all of the run's.
    pub complete: bool,
}

impl Executions {
    /// Whether a condition on executions gives a name a meaning of its own.
    pub(crate) fn binds(name: &str) -> bool {
        RESULT.contains(&name) || argument_place(name).is_some()
    }
}

/// An execution whose result is still to come, and what is left of the condition.
pub(super) struct Open(Execution, Option<Expression>);

/// Keeps the executions for which a condition holds.
pub(super) struct Collector {
    condition: Option<Expression>,
    scope: Scope,
    most: usize,
    list: Vec<Execution>,
    /// Whether any was left out for want of room.
    has_overflowed: bool,
}

impl Collector {
    /// Whether nothing that begins from here on would be kept.
    pub fn is_full(&self) -> bool {
        self.has_overflowed
    }

    /// Whether the condition is seen to be false at the first line of a routine, without listing the arguments.
    fn rejects(&self, moment: &mut Moment, conditions: &mut Conditions) -> bool {
        self.condition.as_ref().is_some_and(|it| conditions.test(0, it, self.scope, moment) == Some(false))
    }

    /// Takes an execution at its start, unless the condition is false whatever its result.
    pub fn open(&mut self, moment: &mut Moment, execution: Execution) -> Result<Option<Open>> {
        let Some(condition) = &self.condition else { return Ok(Some(Open(execution, None))) };
        let with_arguments = condition.with_values(&mut |name| Ok(argument(&execution.arguments, name)))?;
        let mut needs_result = false;
        // Any other name means what it does at the start.
        let bound = with_arguments.with_values(&mut |name| {
            needs_result |= RESULT.contains(&name);
            if RESULT.contains(&name) { Ok(None) } else { value_here(moment, name, self.scope) }
        })?;
        if needs_result {
            return Ok(Some(Open(execution, Some(bound))));
        }
        Ok(moment.holds(&bound.without_names(), self.scope)?.then_some(Open(execution, None)))
    }

    pub fn close(
        &mut self,
        moment: &mut Moment,
        Open(execution, condition): Open,
        result: Option<String>,
    ) -> Result<()> {
        let mut bind = |name: &str| Ok(result.clone().filter(|_| RESULT.contains(&name)));
        if condition.map_or(Ok(true), |condition| {
            moment.holds(&condition.with_values(&mut bind)?.without_names(), self.scope)
        })? {
            self.list.push(Execution { result, ..execution });
            self.has_overflowed |= self.list.len() > self.most;
        }
        Ok(())
    }
}

/// `_1`, `_2` and so on, or an argument's own name.
fn argument(arguments: &[Variable], name: &str) -> Option<String> {
    let numbered = argument_place(name).and_then(|place| arguments.get(place));
    numbered.or_else(|| arguments.iter().find(|it| it.name == name)).map(|argument| argument.value.clone())
}

fn value_here(moment: &mut Moment, name: &str, scope: Scope) -> Result<Option<String>> {
    match moment.text_or_arithmetic(name, scope) {
        Err(Error::Undefined(_)) => Ok(None),
        // It names an argument that this call lacks.
        Err(Error::Refused(_)) if name.starts_with('_') => Ok(None),
        text => text.map(Some),
    }
}

impl Session {
    /// The first `most` executions of a place, given as for a breakpoint, for which a condition holds. That can name the
    /// arguments, also as `_1`, `_2` and so on, the `result`, and whatever `print` can at the start of the execution.
    pub async fn calls_async(
        &mut self,
        place: &str,
        level: Level,
        condition: Option<&str>,
        most: usize,
    ) -> Result<Executions> {
        // A routine's arguments are in their places at its first line, and not at its first instruction.
        let label = self.moment.return_word(place.trim());
        let mut passes = Passes::new(self, label.as_deref().unwrap_or(place), level.max(Level::Processor))?;
        let condition = condition.map(|text| self.moment.expression(text, passes.scope.level)).transpose()?;
        let mut collector = Collector { condition, scope: passes.scope, most, list: Vec::new(), has_overflowed: false };
        let symbols = self.moment.symbols.clone();
        self.excursion(async |session| {
            let is_whole = session.explore().await?;
            session.moment.seek(0)?;
            let routine = symbols.routine_named(place.trim()).filter(|it| symbols.frame_rule(it.body).is_some());
            let collected = match (&passes.place, routine) {
                (Place::Addresses(_), Some(routine)) => routines(session, &mut passes, routine, &mut collector).await,
                (Place::Addresses(_), None) if session.moment.spaces.view != Space::Physical => {
                    subroutines::arrivals(session, place.trim(), &mut passes, &mut collector).await
                }
                (Place::Addresses(entries), None) => {
                    subroutines::follow(session, place.trim(), entries, &mut collector).await
                }
                _ => steps(session, &mut passes, &mut collector).await,
            };
            passes.finish(&mut session.moment);
            let complete = session.moment.finished(collected)? && is_whole && !collector.has_overflowed;
            collector.list.sort_by_key(|execution| execution.step);
            collector.list.truncate(most);
            // A routine's text is made only now, since a condition may turn down millions of its calls.
            for execution in collector.list.iter_mut().filter(|execution| execution.text.is_empty()) {
                execution.text = call_text(routine.map_or(place, |routine| &routine.name), &execution.arguments);
            }
            Ok(Executions { list: collector.list, complete })
        })
        .await
    }
}

impl Moment {
    /// `*ADDRESS` for a label on data, which on the PDP-10 may be where JSR leaves a subroutine's return address.
    fn return_word(&self, name: &str) -> Option<String> {
        let is_assembler = self.kind() == MachineKind::Pdp10 && !self.symbols.has_frame_rules();
        let symbol =
            self.symbols.symbol(name).filter(|it| is_assembler && matches!(it.kind, SymbolKind::Data { .. }))?;
        Some(format!("*0o{:o}", symbol.value))
    }
}

/// Collects language steps.
async fn steps(session: &mut Session, passes: &mut Passes, collector: &mut Collector) -> Result<()> {
    arm(&mut passes.traps.storage, &session.moment.symbols.whole_addresses());
    // A call is over no later than the one that it is in.
    let mut open: Vec<(Evaluation, Open)> = Vec::new();
    while !(collector.is_full() && open.is_empty()) && passes.advance(session, !open.is_empty()).await? {
        let moment = &mut *session.moment;
        while let Some((evaluation, call)) = open.pop_if(|(it, _)| moment.is_whole() && moment.is_over(it)) {
            let result = moment.result(&evaluation, true)?;
            collector.close(moment, call, result)?;
        }
        if !collector.is_full()
            && passes.is_here(moment)?
            && let Some(mut evaluation) = moment.evaluation()?
        {
            let (text, arguments) = (std::mem::take(&mut evaluation.text), std::mem::take(&mut evaluation.arguments));
            let execution =
                Execution { step: moment.step(), position: evaluation.position.clone(), text, arguments, result: None };
            open.extend(collector.open(moment, execution)?.map(|call| (evaluation, call)));
        }
    }
    open.into_iter().try_for_each(|(_, call)| collector.close(&mut session.moment, call, None))
}

/// Collects the calls of a compiled routine.
async fn routines(
    session: &mut Session,
    passes: &mut Passes,
    routine: &Routine,
    collector: &mut Collector,
) -> Result<()> {
    arm(&mut passes.traps.storage, &[routine.start]);
    passes.entry = Some(routine.start);
    // By the caller's frame, which makes one call at a time even among coroutines, with the address to come back to.
    let mut open: FxHashMap<i64, (Address, Open)> = FxHashMap::default();
    // A loop may lead back to the first line, but not to the entry.
    let mut has_entered = false;
    let needs_result = collector.condition.iter().flat_map(Expression::names).any(|name| RESULT.contains(&name));
    let mut conditions = Conditions::default();
    while !(collector.is_full() && open.is_empty()) && passes.advance(session, !open.is_empty()).await? {
        let moment = &mut *session.moment;
        let pc = moment.machine().pc();
        if pc != routine.start
            && let frame = moment.innermost().frame
            && open.get(&frame).is_some_and(|&(back, _)| back == pc)
            && let Some((_, call)) = open.remove(&frame)
        {
            let result =
                routine.result.map(|index| moment.kind().integer(moment.machine().register(index)).to_string());
            collector.close(moment, call, result)?;
        }
        has_entered |= pc == routine.start;
        if collector.is_full() || !passes.is_here(moment)? || !std::mem::take(&mut has_entered) {
            continue;
        }
        if !needs_result && collector.rejects(moment, &mut conditions) {
            continue;
        }
        let (arguments, caller) = (moment.local_variables(&moment.innermost(), true), moment.activations().nth(1));
        let position = caller.as_ref().and_then(|caller| moment.line_at(caller.within)).or_else(|| moment.line_at(pc));
        let text = String::new();
        let Some(call) =
            collector.open(moment, Execution { step: moment.step(), position, text, arguments, result: None })?
        else {
            continue;
        };
        let Some(caller) = caller else {
            collector.close(moment, call, None)?;
            continue;
        };
        if !passes.traps.storage.is_armed(Trap::Execute, caller.pc) {
            arm(&mut passes.traps.storage, &[caller.pc]);
        }
        // The caller's last call was left by a jump, and never returned.
        if let Some((_, abandoned)) = open.insert(caller.frame, (caller.pc, call)) {
            collector.close(moment, abandoned, None)?;
        }
    }
    open.into_values().try_for_each(|(_, call)| collector.close(&mut session.moment, call, None))
}
