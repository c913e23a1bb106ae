//! Putting a cause into words: its source, what it computed, and what it read from outside.

use retrace_core::{Address, Step};
use retrace_toolchain::text::from_latin1;

use super::trace::register_at;
use super::{Cause, InputSource, Origin};
use crate::inspect::evaluation::{brief, listed};
use crate::{Error, Level, Moment, Result, Scope, Variable};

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
            _ if level == Level::Language => language_variable_at(moment, location)?,
            Some(index) => moment.variable_in_register(level, index),
            None => moment.variable_at(level, location),
        };
        variable.into_iter().for_each(|variable| cause.assigns(variable, &[]));
    }
    if let Some(step) = cause.read_at {
        (cause.input, cause.input_source) = input(moment, step)?;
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
    let stored = cause.stored.map(|(location, _)| language_variable_at(moment, location)).transpose()?.flatten();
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

/// The smallest of the user's variables in which an address lies, where the language's data is whole.
fn language_variable_at(moment: &mut Moment, address: Address) -> Result<Option<Variable>> {
    let variables = match moment.variables(Scope::innermost(Level::Language)) {
        Err(Error::Refused(_)) => return Ok(None),
        variables => variables?,
    };
    Ok(smallest_holder(moment, "", &variables, address))
}

fn smallest_holder(moment: &mut Moment, whole: &str, parts: &[Variable], address: Address) -> Option<Variable> {
    let holds = |variable: &Variable| variable.cells.iter().any(|cells| cells.contains(&address));
    parts.iter().filter(|part| !part.internal).find_map(|part| {
        smallest_holder(moment, &part.name, &part.children, address).or_else(|| {
            // A listing may cut a value short, and may call a part by its subscript alone.
            let names = holds(part).then(|| [part.name.clone(), format!("{whole}{}", part.name)])?;
            names.into_iter().find_map(|name| {
                let variable = moment.named(&name, Scope::innermost(Level::Language)).ok().filter(holds)?;
                Some(Variable { name, ..variable })
            })
        })
    })
}

/// The line that the instruction at a step read, and where that came from.
fn input(moment: &mut Moment, step: Step) -> Result<(Option<String>, Option<InputSource>)> {
    let text = |line: &[u8]| from_latin1(line).trim_end().to_owned();
    moment.seek(step)?;
    let before = moment.machine().monitor().map(|monitor| monitor.read_positions());
    moment.seek(step + 1)?;
    if let Some(line) = moment.machine().monitor().zip(before).and_then(|(it, before)| it.line_read_since(&before)) {
        return Ok((Some(text(&line.text)), Some(InputSource { name: line.source, line: line.number })));
    }
    let mut typed = None;
    moment.timeline.input(step..step + 1, |_, line| typed = Some(text(line)))?;
    Ok((typed, None))
}
