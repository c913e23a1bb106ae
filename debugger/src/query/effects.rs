//! The variables that a step changes.

use retrace_core::{Operand, Step};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Error, Level, Moment, Result, Scope, Variable};

/// A variable that a step changes. `None` is "not defined".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effect {
    /// Its name.
    pub name: String,
    /// What `print` gives before the step.
    pub before: Option<String>,
    /// What it gives after it.
    pub after: Option<String>,
}

/// What a level shows at one step.
pub(super) struct Values {
    step: Step,
    level: Level,
    /// Those of an instruction, which may have no labels.
    operands: Vec<Operand>,
    /// The frame and the routine to which the locals belong.
    call: (i64, Option<u32>),
    locals: Vec<Variable>,
    others: Vec<Variable>,
}

impl Values {
    pub fn at(moment: &mut Moment, level: Level, operands: &[Operand]) -> Result<Self> {
        let (mut locals, mut others) = (Vec::new(), Vec::new());
        if level == Level::Language {
            let variables = moment.variables(Scope::innermost(level))?;
            add_named(moment, variables, &mut others);
        } else if operands.is_empty() && level == Level::Processor && moment.symbols.has_frame_rules() {
            (locals, others) = (moment.variables(Scope::innermost(level))?, moment.globals());
        } else {
            // The program counter changes at every step, and the status word with it.
            let registers =
                moment.machine().registers().iter().enumerate().filter(|(_, it)| !matches!(it.name, "pc" | "psw"));
            let storage = operands.iter().copied().filter(|operand| matches!(operand, Operand::Storage(..)));
            let operands = storage.chain(registers.map(|(index, _)| Operand::Register(index)));
            others = operands.map(|operand| moment.instruction_operand(operand)).chain(moment.globals()).collect();
        }
        let call = (moment.innermost().frame, moment.symbols.routine(moment.pc()).map(|it| it.start));
        Ok(Self { step: moment.step(), level, operands: operands.to_vec(), call, locals, others })
    }

    /// What differs at the present step, which is a later one. It may leave the machine anywhere.
    pub fn changes(self, moment: &mut Moment) -> Result<Vec<Effect>> {
        let now = Self::at(moment, self.level, &self.operands)?;
        let mut effects = if now.call == self.call { pair(&self.locals, &now.locals) } else { Vec::new() };
        // A local that has gone out of scope has not changed.
        effects.retain(|effect| effect.after.is_some());
        effects.extend(pair(&self.others, &now.others));
        if self.level == Level::Language {
            // A list may show only the start of a value, so what it cuts short or shows as changed is asked for whole.
            effects.retain(|it| it.before != it.after || it.after.as_ref().is_some_and(|value| value.ends_with("...")));
            effects.iter_mut().try_for_each(|effect| ask_again(moment, &effect.name, &mut effect.after))?;
            moment.seek(self.step)?;
            effects.iter_mut().try_for_each(|effect| ask_again(moment, &effect.name, &mut effect.before))?;
        }
        effects.retain(|effect| effect.before != effect.after);
        Ok(effects)
    }
}

/// Adds the variables, but for those that any step changes. One that only groups others, each with a name of its own, gives way to them.
fn add_named(moment: &mut Moment, variables: Vec<Variable>, all: &mut Vec<Variable>) {
    let size = |variable: &Variable| variable.cells.iter().map(|cells| cells.len()).sum::<usize>();
    // A processor of version 1 does not say which parts of its state those are.
    let shows_state = moment.symbols.protocol_version >= 2;
    for mut variable in variables.into_iter().filter(|it| !it.is_transient && (shows_state || !it.internal)) {
        let (whole, parts) = (size(&variable), std::mem::take(&mut variable.children));
        let is_heading = variable.value.is_empty() && whole == 0 && !parts.is_empty();
        let is_named = |part: &Variable| {
            part.name.starts_with(char::is_alphabetic)
                && moment.named(&part.name, Scope::innermost(Level::Language)).is_ok_and(|it| it.cells == part.cells)
        };
        let has_named_parts = is_heading || parts.first().is_some_and(is_named);
        if !has_named_parts || parts.iter().map(size).sum::<usize>() < whole {
            all.push(variable);
        }
        if has_named_parts {
            add_named(moment, parts, all);
        }
    }
}

/// Each name's two values, whether or not they differ.
fn pair(before: &[Variable], after: &[Variable]) -> Vec<Effect> {
    let [old, new] =
        [before, after].map(|list| list.iter().rev().map(|it| (&it.name, &it.value)).collect::<FxHashMap<_, _>>());
    let mut seen = FxHashSet::default();
    let names = after.iter().chain(before).map(|variable| &variable.name).filter(|&name| seen.insert(name));
    let effect = |name: &String| Effect {
        name: name.clone(),
        before: old.get(name).map(|&value| value.clone()),
        after: new.get(name).map(|&value| value.clone()),
    };
    names.map(effect).collect()
}

fn ask_again(moment: &mut Moment, name: &str, value: &mut Option<String>) -> Result<()> {
    match moment.named(name, Scope::innermost(Level::Language)) {
        Ok(variable) => *value = Some(variable.value),
        Err(Error::Undefined(_) | Error::Refused(_)) => {}
        Err(error) => return Err(error),
    }
    Ok(())
}
