//! Arguments, which are `_1`, `_2` and so on at every level.

use retrace_core::Address;

use super::names::Referent;
use crate::{Error, Level, Moment, Result, Scope, Variable};

/// The place, from 0, of the argument that a name stands for.
pub(crate) fn argument_place(name: &str) -> Option<usize> {
    let digits = name.strip_prefix('_').filter(|digits| digits.bytes().all(|digit| digit.is_ascii_digit()))?;
    digits.parse::<usize>().ok()?.checked_sub(1)
}

impl Moment {
    /// The name of a parameter of the routine that holds an address.
    pub(crate) fn parameter_name(&self, within: Address, place: usize) -> Option<&str> {
        let mut names = Vec::new();
        for local in self.symbols.routine(within)?.locals.iter().filter(|local| local.parameter) {
            if !names.contains(&local.name.as_str()) {
                names.push(local.name.as_str());
            }
        }
        names.get(place).copied()
    }

    /// A compiled routine's parameter, by its number.
    pub(super) fn parameter(&self, name: &str, frame: usize) -> Option<Referent> {
        let (place, call) = (argument_place(name)?, self.activation(frame)?);
        let name = self.parameter_name(call.within, place)?;
        let local = self.locals(&call).find(|local| local.parameter && local.name == name)?.clone();
        Some(Referent::Local(call, local))
    }

    /// An argument of one of a language's frames, by its number or its name.
    pub(super) fn frame_argument(&mut self, name: &str, frame: usize) -> Result<Option<Variable>> {
        let frame = self.frame(Scope { level: Level::Language, frame })?;
        let mut arguments = frame.into_iter().flat_map(|frame| frame.arguments);
        let found = match argument_place(name) {
            Some(place) => Some(arguments.nth(place).ok_or_else(|| Error::Undefined(name.to_owned()))?),
            None => arguments.find(|argument| name.starts_with(char::is_alphabetic) && argument.name == name),
        };
        Ok(found.map(|argument| Variable { name: name.to_owned(), ..argument }))
    }

    /// What the processor takes a name to mean, or else the argument that it stands for.
    pub(super) fn variable_or_argument(&mut self, name: &str, scope: Scope) -> Result<Option<Variable>> {
        match self.language_variable(name) {
            Ok(None) | Err(Error::Refused(_)) if scope.level == Level::Language && argument_place(name).is_some() => {
                self.step_argument(name)
            }
            variable => variable,
        }
    }

    /// An argument of the step that begins here, as `calls` lists them; or else one of the innermost frame.
    fn step_argument(&mut self, name: &str) -> Result<Option<Variable>> {
        let Some(evaluation) = self.evaluation()? else { return self.frame_argument(name, 0) };
        let argument = argument_place(name).and_then(|place| evaluation.arguments.into_iter().nth(place));
        Ok(argument.map(|argument| Variable { name: name.to_owned(), note: argument.name.clone(), ..argument }))
    }
}
