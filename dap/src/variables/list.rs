//! A list of variables that a client can ask for: a scope, or the parts of a value.

use std::ops::Range;

use retrace_debugger::model::text::harmless;
use retrace_debugger::{Level, Moment, Result, Scope, Variable};

use crate::context::refused;

/// A value with more parts than this is offered in pages.
pub const PAGE: usize = 100;
/// Characters of a value that one row shows. The parts of a longer text are pieces of this length.
const LONGEST_SHOWN: usize = 1000;
/// Parts that one request may ask for.
const MOST_PARTS: usize = 100_000;

/// How the expression for an item is made from its name.
pub enum Naming {
    /// There is none.
    Unnamed,
    /// It is the name.
    Own,
    /// The name follows this.
    After(String),
    Registers,
    /// A language's arguments are numbered, and are `_1`, `_2` and so on.
    Arguments,
}

impl Naming {
    fn expression(&self, name: &str) -> Option<String> {
        match self {
            Self::Unnamed => None,
            Self::Own => Some(name.to_owned()),
            Self::After(whole) => Some(format!("{whole}{name}")),
            Self::Registers => Some(format!("${name}")),
            Self::Arguments => Some(if name.parse::<u32>().is_ok() { format!("_{name}") } else { name.to_owned() }),
        }
    }
}

pub struct List {
    pub scope: Scope,
    /// The values may have changed since they were listed.
    pub is_stale: bool,
    naming: Naming,
    is_scope: bool,
    listed: Vec<Variable>,
    /// How many more numbered parts there are than the debugger lists. Each is fetched by its name.
    unlisted: usize,
    /// What is shown after the parts, and is no variable: marks, and the pieces of a long text.
    extras: Vec<Variable>,
}

impl List {
    /// The variables of a scope.
    pub fn new(listed: Vec<Variable>, naming: Naming, scope: Scope) -> Self {
        Self { scope, is_stale: false, naming, is_scope: true, listed, unlisted: 0, extras: Vec::new() }
    }

    /// The parts of a variable, whose own expression is `whole`.
    pub fn of_parts(moment: &mut Moment, variable: &Variable, whole: Option<&str>, scope: Scope) -> Self {
        // Languages differ in how they name a part, so each way is tried on the first.
        let mut ways: Vec<_> =
            whole.into_iter().flat_map(|it| [it.to_owned(), format!("{it}.")]).map(Naming::After).collect();
        ways.push(Naming::Own);
        let finds = |naming: &Naming| {
            variable.children.first().is_some_and(|part| {
                let found = naming.expression(&part.name).and_then(|name| moment.named(&name, scope).ok());
                found.is_some_and(|found| found.value == part.value)
            })
        };
        let naming = ways.into_iter().find(finds).unwrap_or(Naming::Unnamed);
        let mut list =
            Self { is_scope: false, extras: extras(variable), ..Self::new(variable.children.clone(), naming, scope) };
        if list.listed.len() > PAGE {
            list.unlisted = list.count_unlisted(moment, variable);
        }
        list
    }

    pub fn len(&self) -> usize {
        self.listed.len() + self.unlisted + self.extras.len()
    }

    pub fn is_indexed(&self) -> bool {
        !self.is_scope && self.len() > PAGE
    }

    /// The expression for the item with a name, if it is a variable.
    pub fn expression(&self, name: &str) -> Option<String> {
        let is_listed = self.listed.iter().any(|item| item.name == name && !is_heading(item));
        let is_unlisted = self.unlisted > 0 && self.extras.iter().all(|item| item.name != name);
        self.naming.expression(name).filter(|_| is_listed || is_unlisted)
    }

    /// Some of the items, each with its expression.
    pub fn items(&self, moment: &mut Moment, places: Range<usize>) -> Result<Vec<(Variable, Option<String>)>> {
        if places.len() > MOST_PARTS {
            return Err(refused(format!("this has {} parts: ask for at most {MOST_PARTS} at once", self.len())));
        }
        let item = |place: usize| {
            if let Some(extra) = place.checked_sub(self.listed.len() + self.unlisted) {
                return Ok((self.extras[extra].clone(), None));
            }
            let Some(listed) = self.listed.get(place) else {
                let part = self.unlisted_part(moment, place + 1 - self.listed.len());
                return part.ok_or_else(|| refused("that part of the value is gone"));
            };
            let expression = self.naming.expression(&listed.name);
            let mut variable = listed.clone();
            if self.is_stale {
                self.refresh(moment, &mut variable, expression.as_deref());
            }
            Ok((variable, expression.filter(|_| !is_heading(listed))))
        };
        places.map(item).collect()
    }

    fn refresh(&self, moment: &mut Moment, variable: &mut Variable, expression: Option<&str>) {
        match expression.and_then(|name| moment.named(name, self.scope).ok()) {
            Some(mut now) => {
                now.name = std::mem::take(&mut variable.name);
                *variable = now;
            }
            None => {
                for part in &mut variable.children {
                    let name = part.name.clone();
                    self.refresh(moment, part, Some(&name));
                }
            }
        }
    }

    /// The part whose number is `beyond` that of the last listed.
    fn unlisted_part(&self, moment: &mut Moment, beyond: usize) -> Option<(Variable, Option<String>)> {
        let last = &self.listed.last()?.name;
        let head = last.strip_suffix([']', ')'])?;
        let before = head.trim_end_matches(|character: char| character.is_ascii_digit());
        let number = head[before.len()..].parse::<usize>().ok()?.checked_add(beyond)?;
        let name = format!("{before}{number}{}", &last[head.len()..]);
        let expression = self.naming.expression(&name)?;
        let mut variable = moment.named(&expression, self.scope).ok()?;
        variable.name = name;
        Some((variable, Some(expression)))
    }

    fn count_unlisted(&self, moment: &mut Moment, whole: &Variable) -> usize {
        if self.unlisted_part(moment, 1).is_none() {
            return 0;
        }
        // Compiled code has no bounds to run into, but its arrays are one stretch of storage.
        if self.scope.level != Level::Language {
            let size = |variable: &Variable| variable.cells.iter().map(ExactSizeIterator::len).sum::<usize>();
            return size(whole).checked_div(size(&self.listed[0])).unwrap_or(0).saturating_sub(self.listed.len());
        }
        // Each part takes at least a character of the whole value.
        let (mut found, mut missing) = (1, whole.value.len().saturating_sub(self.listed.len()) + 1);
        while found + 1 < missing {
            let middle = found.midpoint(missing);
            *(if self.unlisted_part(moment, middle).is_some() { &mut found } else { &mut missing }) = middle;
        }
        found
    }
}

/// Whether it only groups other variables.
fn is_heading(variable: &Variable) -> bool {
    variable.value.is_empty() && !variable.children.is_empty()
}

fn extras(variable: &Variable) -> Vec<Variable> {
    let is_long = variable.children.is_empty() && variable.value.len() > LONGEST_SHOWN;
    if variable.marks.is_empty() && !is_long {
        return Vec::new();
    }
    let characters: Vec<_> = variable.value.chars().collect();
    let row = |name: String, span: Range<usize>| {
        let mut row = Variable::default();
        (row.name, row.value) = (name, characters.get(span).unwrap_or_default().iter().collect());
        row
    };
    let marks =
        variable.marks.iter().map(|mark| row(format!("{} at {}", mark.label, mark.span.start), mark.span.clone()));
    let starts = (0..characters.len()).step_by(LONGEST_SHOWN).filter(|_| is_long && characters.len() > LONGEST_SHOWN);
    let pieces = starts.map(|start| start..characters.len().min(start + LONGEST_SHOWN));
    marks.chain(pieces.map(|span| row(format!("characters {} to {}", span.start, span.end - 1), span))).collect()
}

/// A value on one line. It is quoted only where its ends or its line breaks would not show otherwise.
pub fn shown(variable: &Variable) -> String {
    if is_heading(variable) {
        return variable.note.clone();
    }
    let value = variable.folded_value();
    let start: String = value.chars().take(LONGEST_SHOWN).collect();
    let more = if start.len() < value.len() { "…" } else { "" };
    let is_plain =
        !value.is_empty() && value.trim() == value && !value.starts_with('"') && !start.contains(char::is_control);
    harmless(&if is_plain { start } else { serde_json::Value::from(start).to_string() }) + more
}
