//! Putting a cause into words: its source, what it computed, and what it read from outside.

use super::trace::register_at;
use super::{Cause, Origin, holder, input};
use crate::inspect::evaluation::{brief, listed};
use crate::{Level, Moment, Result, Scope, Variable};

/// Fills in a cause whose step is known.
pub(super) fn describe(moment: &mut Moment, level: Level, cause: &mut Cause) -> Result<()> {
    moment.seek(cause.step)?;
    cause.position = moment.position(level)?;
    let line = cause.position.as_ref().filter(|_| level != Level::Machine).and_then(|at| moment.step_excerpt(at));
    cause.text = match &cause.origin {
        Origin::Edit(words) => format!("set {words}"),
        _ => line.unwrap_or_else(|| moment.machine().disassemble(moment.machine().pc()).text),
    };
    if level == Level::Language && !matches!(cause.origin, Origin::Edit(_)) {
        describe_language_step(moment, cause)?;
    } else if let Some((location, step)) = cause.stored {
        moment.seek(step + 1)?;
        let variable = match register_at(location) {
            _ if level == Level::Language => holder::of(moment, location, &cause.flowed)?,
            Some(index) => moment.variable_in_register(level, index),
            None => moment.variable_at(level, location),
        };
        variable.into_iter().for_each(|variable| cause.assigns(variable, &[]));
    }
    if let Some(step) = cause.read_at {
        (cause.input, cause.input_source) = input::read_at(moment, step)?;
    }
    Ok(())
}

/// A call is given with its result, and any other step with the variable that it set.
fn describe_language_step(moment: &mut Moment, cause: &mut Cause) -> Result<()> {
    let Some(evaluation) = moment.evaluation()? else { return Ok(()) };
    cause.text = moment.written(&evaluation).unwrap_or_else(|| std::mem::take(&mut cause.text));
    let result = moment.run_to_result(&evaluation)?;
    if let Some(result) = result.clone().filter(|result| evaluation.target.is_none() && !result.is_empty()) {
        (cause.evaluated, cause.value) = (format!("{} = {}", evaluation.text, brief(&result)), result);
        return Ok(());
    }
    let stored = cause.stored.map(|(location, _)| holder::of(moment, location, &cause.flowed)).transpose()?.flatten();
    if let Some(variable) = stored.as_ref().filter(|it| it.position.is_some() && it.position != evaluation.position) {
        moment.seek(cause.step)?;
        // A declaration may take effect as its line is compiled, during the line's first step.
        if moment.named(&variable.name, Scope::innermost(Level::Language)).is_err() {
            cause.position.clone_from(&variable.position);
            cause.text = cause.position.as_ref().and_then(|at| moment.step_excerpt(at)).unwrap_or_default();
            cause.assigns(variable.clone(), &[]);
            return Ok(());
        }
    }
    match stored.or(evaluation.target.zip(result).map(|(name, value)| Variable::new(name, value))) {
        Some(variable) => cause.assigns(variable, &evaluation.arguments),
        None => cause.evaluated = evaluation.text,
    }
    Ok(())
}

impl Cause {
    /// Says that it set a variable, from those of its operands that have names.
    fn assigns(&mut self, Variable { name, value, .. }: Variable, operands: &[Variable]) {
        let operands: Vec<_> = operands.iter().filter(|operand| !operand.name.is_empty()).cloned().collect();
        let from = if operands.is_empty() { String::new() } else { format!(", from {}", listed(&operands)) };
        (self.evaluated, self.value) = (format!("{name} = {}{from}", brief(&value)), value);
    }
}
