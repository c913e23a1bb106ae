//! Putting a cause into words: its source, what it computed, and what it read from outside.

use retrace_core::MachineKind;

use super::ports::Unit;
use super::trace::{Location, is_port, register_at};
use super::{Cause, InputSource, Origin, holder, input};
use crate::inspect::evaluation::{brief, listed};
use crate::spaces::{Space, StorageAddress};
use crate::{Level, Moment, Result, Scope, Variable};

/// Fills in a cause whose step is known.
pub(super) fn describe(moment: &mut Moment, level: Level, cause: &mut Cause) -> Result<()> {
    moment.seek(cause.step)?;
    let space = moment.running_space();
    moment.in_space(&space, |moment| {
        cause.space = moment.space_name();
        describe_step(moment, level, cause)
    })?;
    describe_transfer(moment, cause);
    match cause.read_at.filter(|_| cause.read_keys.is_empty()) {
        Some(step) => input::read_at(moment, step).map(|input| (cause.input, cause.input_source) = input),
        None => Ok(()),
    }
}

/// A channel's transfer has nothing to do with the instruction that ran meanwhile.
fn describe_transfer(moment: &Moment, cause: &mut Cause) {
    let is_by_channel = moment.kind() != MachineKind::Pdp10;
    let terminal = |line: usize| moment.machine().terminals().get(line).cloned().unwrap_or_default();
    cause.text = match (cause.port.and_then(|port| moment.ports.place(port)), cause.read_keys.first()) {
        (Some((Unit::Disk(unit), offset)), _) => {
            if cause.origin == Origin::Input {
                let line = offset.try_into().unwrap_or(u32::MAX);
                cause.input_source = Some(InputSource { name: format!("the image of {unit}"), line, noun: "byte" });
            }
            let verb = if cause.stored.map(|(location, _)| location) == cause.port { "write to" } else { "read from" };
            format!("{verb} {unit}, at byte {offset}")
        }
        (Some((&Unit::Screen(line), _)), _) if is_by_channel => format!("send to {}", terminal(line)),
        (_, Some(&(line, _))) if is_by_channel => format!("receive from {}", terminal(line)),
        _ => return,
    };
    (cause.position, cause.space) = (None, None);
}

/// The variable at a place in storage, as the space in view knows it, or else by that place.
fn variable_in_storage(moment: &mut Moment, level: Level, place: Location) -> Option<Variable> {
    let own = moment.address_of(StorageAddress(place));
    // The supervisor may have an address for a job's word, but it is the job that has a name for it.
    let job = moment.served_job().filter(|_| own.is_none_or(|own| moment.symbols.name_of(own, 1).is_none()));
    let named = job.and_then(|job| {
        moment.in_space(&job, |moment| {
            let address =
                moment.address_of(StorageAddress(place)).filter(|&it| moment.symbols.name_of(it, 1).is_some());
            let variable = moment.variable_at(level, address?)?;
            Some(Variable { name: format!("{} job {}", variable.name, job.word()), ..variable })
        })
    });
    if named.is_some() || own.is_some() {
        return named.or_else(|| moment.variable_at(level, own?));
    }
    let variable = moment.in_space(&Space::Physical, |moment| moment.variable_at(level, place));
    variable.map(|variable| Variable { name: format!("{} job physical", variable.name), ..variable })
}

fn describe_step(moment: &mut Moment, level: Level, cause: &mut Cause) -> Result<()> {
    cause.position = moment.position(level)?;
    let line = cause
        .position
        .as_ref()
        .filter(|_| level != Level::Machine || moment.has_spaces())
        .and_then(|at| moment.step_excerpt(at));
    cause.text = match &cause.origin {
        Origin::Edit(words) => format!("set {words}"),
        _ => line.unwrap_or_else(|| {
            let (pc, text) = (moment.pc(), moment.disassemble(moment.pc()).text);
            if moment.has_spaces() { format!("{}  {text}", moment.code_name(pc)) } else { text }
        }),
    };
    if level == Level::Language && !matches!(cause.origin, Origin::Edit(_)) {
        describe_language_step(moment, cause)?;
    } else if let Some((location, step)) = cause.stored.filter(|&(location, _)| !is_port(location)) {
        moment.seek(step + 1)?;
        let variable = match register_at(location) {
            _ if level == Level::Language => holder::of(moment, location, &cause.flowed)?,
            Some(index) => moment.variable_in_register(level, index),
            None => variable_in_storage(moment, level, location),
        };
        variable.into_iter().for_each(|variable| cause.assigns(variable, &[]));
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
