//! Between a language's variables and the bits that hold them.

use std::collections::BTreeMap;

use retrace_core::codes::Packing;
use retrace_core::{MachineKind, Word};

use super::trace::{ALL, Location};
use crate::inspect::variable::Piece;
use crate::{Error, Level, Moment, Result, Scope, Variable};

/// Some bits of each of some locations.
pub(super) type Bits = BTreeMap<Location, Word>;

/// Where each of a variable's addresses or characters lies, in order.
pub(super) fn places(kind: MachineKind, variable: &Variable) -> impl Iterator<Item = (Location, Word)> {
    let cells = variable.cells.iter().filter(|_| variable.pieces.is_empty()).cloned().flatten();
    let pieces = variable.pieces.iter().flat_map(move |Piece { per_word, elements }| {
        let size = kind.word_size();
        let packing = Packing::of(kind).into_iter().find(|it| it.fields().count() as u32 * size == *per_word);
        let words = elements.start / per_word * size..elements.end.div_ceil(*per_word) * size;
        let numbers = if packing.is_some() { elements.clone() } else { words };
        numbers.map(move |number| packing.map_or((number, ALL), |packing| packing.locate(number)))
    });
    cells.map(|cell| (cell, ALL)).chain(pieces)
}

/// The smallest of the user's variables, or part of one, that holds the location that was stored last, or else any of the
/// bits. The language's data must be whole. The position is that of the outermost variable's definition.
pub(super) fn of(moment: &mut Moment, last: Location, bits: &Bits) -> Result<Option<Variable>> {
    let variables = match moment.variables(Scope::innermost(Level::Language)) {
        Err(Error::Refused(_)) => return Ok(None),
        variables => variables?,
    };
    let last = Bits::from([(last, bits.get(&last).copied().unwrap_or(ALL))]);
    let holder = [&last, bits].into_iter().find_map(|bits| smallest(moment, &mut Vec::new(), &variables, bits));
    Ok(holder.map(|holder| part(moment, &holder, bits).unwrap_or(holder)))
}

fn holds(kind: MachineKind, variable: &Variable, bits: &Bits) -> bool {
    variable.cells.iter().any(|cells| bits.range(cells.clone()).next().is_some())
        && places(kind, variable).any(|place| is_among(place, bits))
}

fn is_among((location, own): (Location, Word), bits: &Bits) -> bool {
    bits.get(&location).is_some_and(|bits| bits & own != 0)
}

fn smallest<'a>(
    moment: &mut Moment,
    path: &mut Vec<&'a Variable>,
    parts: &'a [Variable],
    bits: &Bits,
) -> Option<Variable> {
    let kind = moment.kind();
    parts.iter().filter(|part| !part.internal).find_map(|part| {
        path.push(part);
        let holder = smallest(moment, path, &part.children, bits).or_else(|| {
            // A listing may cut a value short.
            holds(kind, part, bits).then(|| names(path))?.into_iter().find_map(|name| {
                let variable = moment.named(&name, Scope::innermost(Level::Language)).ok()?;
                holds(kind, &variable, bits).then(|| Variable { name, position: path[0].position.clone(), ..variable })
            })
        });
        path.pop();
        holder
    })
}

/// What `print` might call the last of some nested variables, which a listing may call by its subscript or field alone.
fn names(path: &[&Variable]) -> Vec<String> {
    let Some((Variable { name, .. }, outer)) = path.split_last() else { return Vec::new() };
    let is_word = name.starts_with(char::is_alphabetic);
    let within = names(outer).into_iter().map(|whole| format!("{whole}{}{name}", if is_word { "." } else { "" }));
    let mut names: Vec<_> = within.collect();
    names.insert(if is_word { 0 } else { names.len() }, name.clone());
    names
}

/// The run of a variable's elements that covers those of the bits that it holds, if that is not all and has a name.
fn part(moment: &mut Moment, whole: &Variable, bits: &Bits) -> Option<Variable> {
    let (one, several) = whole.part_patterns.first().zip(whole.part_patterns.last())?;
    let elements = || places(moment.kind(), whole);
    let mut numbers = (1..).zip(elements()).filter(|&(_, place)| is_among(place, bits)).map(|(number, _)| number);
    let first: usize = numbers.next()?;
    let count = Some(numbers.last().unwrap_or(first) + 1 - first).filter(|&count| count < elements().count())?;
    let pattern = if count == 1 { one } else { several };
    let name = pattern.replace("{first}", &first.to_string()).replace("{count}", &count.to_string());
    let name = name.replace("{name}", &whole.name);
    let part = moment.named(&name, Scope::innermost(Level::Language)).ok()?;
    Some(Variable { name, position: whole.position.clone(), ..part })
}
