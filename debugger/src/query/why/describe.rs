//! Putting a cause into words: its source, what it computed, and what it read from outside.

use retrace_core::{Address, Step};
use retrace_toolchain::text::from_latin1;

use super::trace::{Location, register_at};
use super::{Cause, InputSource, Origin};
use crate::command::quoted;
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
    if let Some(step) = cause.read_at {
        (cause.input, cause.input_source) = input(moment, step)?;
    }
    if let Some((location, step)) = cause.stored {
        moment.seek(step + 1)?;
        if let Some(Variable { name, value, .. }) = holder(moment, level, location)? {
            (cause.evaluated, cause.value) = (format!("{name} = {}", quoted(&value)), value);
        }
    }
    Ok(())
}

/// The variable that a location, which has just been written, is or is part of.
fn holder(moment: &mut Moment, level: Level, location: Location) -> Result<Option<Variable>> {
    if level != Level::Language {
        return Ok(match register_at(location) {
            Some(index) => moment.variable_in_register(level, index),
            None => moment.variable_at(level, location),
        });
    }
    let mut traps = moment.traps_at(&moment.symbols.whole_addresses());
    while !moment.is_whole() && moment.step() < moment.timeline.end() {
        moment.advance(moment.timeline.end(), retrace_snapshot::Watcher::Traps(&mut traps))?;
    }
    moment.return_traps(traps);
    Ok(smallest_holder(moment.variables(Scope::innermost(level)).unwrap_or_default(), location))
}

fn smallest_holder(variables: Vec<Variable>, address: Address) -> Option<Variable> {
    variables.into_iter().find_map(|mut variable| {
        let part = smallest_holder(std::mem::take(&mut variable.children), address);
        part.or_else(|| variable.cells.iter().any(|cells| cells.contains(&address)).then_some(variable))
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
