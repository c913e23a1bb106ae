//! The values that a step uses and changes, as an editor shows them at the end of its line.

use retrace_core::Step;

use super::effects::{Effect, Values};
use crate::{Level, Moment, Position, Result, Scope, Session, Variable};

/// A step of more instructions than this is not followed to its end, so that the answer always comes quickly.
const LONGEST_FOLLOWED: Step = 2_000_000;

/// What one step works on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepValues {
    /// Where the step was written.
    pub position: Option<Position>,
    /// A call with its arguments, such as `MU(17295, 45)`, if the step is one.
    pub call: Option<String>,
    /// That call's result.
    pub result: Option<String>,
    /// Its operands, each under a name that `print` and `why` take.
    pub used: Vec<Variable>,
    /// The variables that it changes, if it is short and the run has been recorded to its end.
    pub changes: Vec<Effect>,
}

impl Session {
    /// The values of the step of a level that is in progress at `step`. Unlike [`explain_async`](Self::explain_async), it
    /// records nothing and takes a bounded time.
    pub async fn step_values_async(&mut self, level: Level, step: Step) -> Result<StepValues> {
        self.excursion(async |session| {
            let moment = &mut *session.moment;
            moment.seek(step)?;
            if level == Level::Language && !moment.begins_step(level) {
                let Some(start) = moment.step_start(level, step)? else { return Ok(StepValues::default()) };
                moment.seek(start)?;
            }
            if !moment.is_running() {
                return Ok(StepValues::default());
            }
            let (start, pc) = (moment.step(), moment.machine().pc());
            let mut values = StepValues { position: moment.position(level)?, ..StepValues::default() };
            let evaluation = if level == Level::Language { moment.evaluation()? } else { None };
            let is_compiled = level != Level::Language && moment.symbols.frame_rule(pc).is_some();
            let mut operands = Vec::new();
            if let Some(evaluation) = &evaluation {
                values.used.clone_from(&evaluation.arguments);
                for (number, argument) in (1..).zip(&mut values.used).filter(|(_, it)| it.name.is_empty()) {
                    (argument.name, values.call) = (format!("_{number}"), Some(evaluation.text.clone()));
                }
            } else if is_compiled {
                values.used = moment.variables_on_line(values.position.as_ref())?;
            } else {
                operands = moment.machine().meaning(pc).map(|meaning| meaning.operands).unwrap_or_default();
                values.used = operands.iter().map(|&operand| moment.instruction_operand(operand)).collect();
                values.used.retain(|operand| operand.register.is_some() || !operand.cells.is_empty());
                values.used.dedup_by(|one, other| one.name == other.name);
            }
            if !moment.begins_step(level) {
                return Ok(values);
            }
            let before = Values::at(moment, level, &operands)?;
            let bound = moment.timeline.end().min(start + LONGEST_FOLLOWED);
            if session.run_to_end_of_step(level, bound).await? {
                let moment = &mut *session.moment;
                values.changes = before.changes(moment)?;
                if let Some(evaluation) = evaluation.filter(|it| it.target.is_none()) {
                    moment.seek(start)?;
                    values.result = moment.run_to_result(&evaluation)?.filter(|result| !result.is_empty());
                    values.call = values.call.or(values.result.as_ref().map(|_| evaluation.name));
                }
            }
            Ok(values)
        })
        .await
    }
}

impl Moment {
    /// The locals and statics that a line of BCPL names, in the order in which it does.
    fn variables_on_line(&mut self, position: Option<&Position>) -> Result<Vec<Variable>> {
        let line = position.and_then(|position| self.excerpt(position)).unwrap_or_default();
        let mut known = self.variables(Scope::innermost(Level::Processor))?;
        known.extend(self.globals());
        let code = line.split("//").next().unwrap_or_default().split('"').step_by(2);
        let words = code.flat_map(|code| code.split(|it: char| !it.is_alphanumeric() && it != '_' && it != '.'));
        Ok(words.filter_map(|word| Some(known.remove(known.iter().position(|it| it.name == word)?))).collect())
    }
}
