//! What names stand for: operators, assignments, labels and variables.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::LazyLock;

use retrace_core::pdp10::mnemonics;
use retrace_core::pdp10::word::{signed, truncate};
use retrace_core::{Address, Word};
use rustc_hash::{FxHashMap, FxHashSet};

use super::directive::Directive;
use super::macros::Macro;
use super::universal::Universal;
use super::{Assembler, permanent};
use crate::assembler::cursor::Fault;
use crate::assembler::expression::Value;
use crate::assembler::symbols::{Definition, in_upper_case};
use crate::debug::{Format, SymbolKind};

/// The original reads only this much of a name, so `EXTERNAL` is `EXTERN`.
pub(super) const SIGNIFICANT: usize = 6;
/// Each shorter start of an unknown name is looked up, so without a bound the work would grow as its square.
const LONGEST_ABBREVIATION: usize = 64;

/// What may begin a statement.
#[derive(Clone)]
pub(super) enum Operator {
    Instruction(Word),
    Directive(Directive),
    Macro(Rc<Macro>),
}

static BUILT_IN: LazyLock<FxHashMap<&str, Result<Word, Directive>>> = LazyLock::new(|| {
    let directives =
        permanent::DIRECTIVES.iter().flat_map(|&(names, what)| names.split(' ').map(move |name| (name, Err(what))));
    mnemonics().map(|(name, word)| (name, Ok(word))).chain(directives).collect()
});

/// The names that a pass may change as it goes. Labels are in the job's table.
#[derive(Default)]
pub(super) struct Names {
    pub operators: FxHashMap<String, Operator>,
    /// Each value given with `=`, and its line.
    pub assigned: FxHashMap<String, (Word, u32)>,
    /// Those of them that are addresses.
    pub addresses: FxHashSet<String>,
    /// Those that name common storage, with its words.
    pub common: FxHashMap<String, Address>,
    /// The whole name of each operator that has more than six characters, by the first six.
    pub long_operators: FxHashMap<String, String>,
    /// What PURGE has taken away.
    pub purged: FxHashMap<String, Word>,
    /// What has been declared external so far.
    pub externals: FxHashSet<String>,
    /// What is given to other modules, each with the line that says so.
    pub internals: Vec<(String, u32)>,
    /// The universal files that have been searched, in that order. The program's own names hide theirs.
    pub universals: Vec<Rc<Universal>>,
    /// Whether the module is itself one of those that are built in.
    pub is_built_in: bool,
    /// If the module is a universal file, what it has used of those that it searches, and so passes on.
    pub borrowed: Option<RefCell<Universal>>,
    /// Variables that are still to be placed, with their sizes and lines.
    pub variables: BTreeMap<String, (Address, u32)>,
}

/// What the passes before this one found, so that it may be used before its definition.
#[derive(Default)]
pub(super) struct Carried {
    pub externals: FxHashSet<String>,
    /// The last value of each symbol that was purged.
    purged: FxHashMap<String, Word>,
    /// What OPDEF had defined by the end.
    operations: FxHashMap<String, Word>,
    /// The whole name of each symbol that has more than six characters, by the first six, unless several share those.
    long_symbols: FxHashMap<String, Option<String>>,
}

impl Names {
    /// Takes the operators and the declarations of an earlier pass.
    pub fn inherit(&mut self, earlier: &Self) {
        self.operators.clone_from(&earlier.operators);
        self.long_operators.clone_from(&earlier.long_operators);
        self.externals.clone_from(&earlier.externals);
        self.internals.clone_from(&earlier.internals);
    }

    fn searched_operator(&self, name: &str) -> Option<&Operator> {
        let operator = self.universals.iter().find_map(|it| it.operators.get(name))?;
        if let Some(borrowed) = &self.borrowed {
            borrowed.borrow_mut().operators.insert(name.to_owned(), operator.clone());
        }
        Some(operator)
    }

    fn searched_value(&self, name: &str) -> Option<Word> {
        let value = *self.universals.iter().find_map(|it| it.values.get(name))?;
        if let Some(borrowed) = &self.borrowed {
            borrowed.borrow_mut().values.insert(name.to_owned(), value);
        }
        Some(value)
    }
}

fn built_in(name: &str) -> Option<Operator> {
    BUILT_IN.get(name).map(|found| found.map_or_else(Operator::Directive, Operator::Instruction))
}

impl Assembler<'_, '_> {
    pub(super) fn operator_named(&self, name: &str) -> Option<Operator> {
        in_upper_case(name, |name| {
            let hidden = |found: &Operator| {
                matches!(found, Operator::Macro(it) if it.is_built_in) && self.symbol(name).is_some()
            };
            let Names { operators, long_operators, .. } = &self.names;
            let exactly = |name: &str| {
                let defined = operators.get(name).or_else(|| self.names.searched_operator(name));
                let known = defined.filter(|found| !hidden(found)).cloned().or_else(|| built_in(name));
                known.or_else(|| permanent::operation(name).map(Operator::Instruction))
            };
            exactly(name).or_else(|| {
                let short = name.get(..SIGNIFICANT).filter(|_| self.symbol(name).is_none())?;
                exactly(short).or_else(|| exactly(long_operators.get(short)?))
            })
        })
    }

    /// DEFINE, OPDEF and SYN.
    pub(super) fn define(&mut self, name: &str, operator: Operator) {
        let name = name.to_ascii_uppercase();
        if name.len() > SIGNIFICANT {
            self.names.long_operators.insert(name[..SIGNIFICANT].to_owned(), name.clone());
        }
        self.names.operators.insert(name, operator);
    }

    /// PURGE.
    pub(super) fn purge(&mut self, name: &str) {
        let name = name.to_ascii_uppercase();
        self.names.operators.remove(&name);
        if let Some((value, _)) = self.names.assigned.remove(&name) {
            self.names.purged.insert(name, value);
        }
    }

    /// Whether PURGE has taken a symbol away in this pass.
    pub(super) fn is_purged(&self, name: &str) -> bool {
        in_upper_case(name, |name| self.names.purged.contains_key(name) && !self.names.assigned.contains_key(name))
    }

    /// The value of a symbol that is assigned further on, and purged after that.
    pub(super) fn later_purged(&self, name: &str) -> Option<Word> {
        in_upper_case(name, |name| self.carried.purged.get(name).copied()).filter(|_| !self.is_purged(name))
    }

    /// What an OPDEF further on makes of a name that is no symbol.
    pub(super) fn later_operation(&self, name: &str) -> Option<Word> {
        in_upper_case(name, |name| self.carried.operations.get(name).copied()).filter(|_| self.symbol(name).is_none())
    }

    /// Keeps what OPDEF and PURGE have done for the next pass, and asks for one if that has changed.
    pub(super) fn carry(&mut self) {
        let operations = self.names.operators.iter().filter_map(|(name, operator)| match operator {
            Operator::Instruction(word) => Some((name.clone(), *word)),
            _ => None,
        });
        let before = std::mem::replace(&mut self.carried.operations, operations.collect());
        let purged = std::mem::replace(&mut self.carried.purged, std::mem::take(&mut self.names.purged));
        if before != self.carried.operations || self.used_purged && purged != self.carried.purged {
            self.job.symbols.request_another_pass(self.line);
        }
    }

    /// Whether a name is a label, or was given the value of one.
    pub(super) fn is_address(&self, name: &str) -> bool {
        in_upper_case(name, |name| {
            self.names.addresses.contains(name)
                || !self.names.assigned.contains_key(name)
                    && self.job.symbols.get(name).is_some_and(|it| !it.value.is_absolute())
        })
    }

    /// Notes whether what has just been assigned to a name is an address.
    pub(super) fn note_relocation(&mut self, name: &str) {
        if self.relocation == 0 {
            in_upper_case(name, |name| self.names.addresses.remove(name));
        } else {
            self.names.addresses.insert(name.to_ascii_uppercase());
        }
    }

    /// A compiler spells each name in one way only.
    fn note_spelling(&mut self, name: &str) {
        if name.len() > SIGNIFICANT && !self.job.options.free_form {
            let name = name.to_ascii_uppercase();
            let known = self.carried.long_symbols.entry(name[..SIGNIFICANT].to_owned());
            known.or_insert_with(|| Some(name.clone())).take_if(|known| *known != name);
        }
    }

    /// A symbol's value, and whether this pass has come to its definition.
    pub(super) fn symbol(&self, name: &str) -> Option<(Word, bool)> {
        in_upper_case(name, |name| {
            let symbols = &self.job.symbols;
            if let Some(&(value, _)) = self.names.assigned.get(name) {
                return Some((value, true));
            }
            if let Some(label) = symbols.get_earlier(name) {
                return Some((truncate(label.value.number), true));
            }
            symbols.get(name).map(|later| (truncate(later.value.number), false))
        })
    }

    /// The original takes a name for its first six characters, so a program may spell the rest otherwise than it did
    /// in the definition.
    pub(super) fn abbreviated(&self, name: &str) -> Option<Word> {
        (SIGNIFICANT..name.len().min(LONGEST_ABBREVIATION))
            .rev()
            .map(|length| &name[..length])
            .find_map(|start| self.symbol(start).map(|(value, _)| value).or_else(|| self.predefined(start)))
            .or_else(|| {
                let whole = in_upper_case(name.get(..SIGNIFICANT)?, |short| self.carried.long_symbols.get(short))?;
                self.symbol(whole.as_ref()?).map(|(value, _)| value)
            })
    }

    /// The value of a name that the program need not define.
    pub(super) fn predefined(&self, name: &str) -> Option<Word> {
        in_upper_case(name, |name| self.names.searched_value(name).or_else(|| permanent::value(name)))
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        matches!(self.symbol(name), Some((_, true)))
            || self.passes.knows(name) && !self.is_purged(name)
            || self.operator_named(name).is_some()
            || self.predefined(name).is_some()
            || name.len() > SIGNIFICANT && self.is_defined(&name[..SIGNIFICANT])
            || in_upper_case(name, |name| self.names.externals.contains(name))
    }

    pub(super) fn assign(&mut self, name: &str, value: Word, at: usize) {
        if let Some(label) = self.job.symbols.get_earlier(name) {
            let message = format!("{name} is a label, on line {}, and cannot be given a value", label.line);
            return self.report(Fault { at, message });
        }
        self.note_spelling(name);
        self.passes.note_definition(name);
        self.names.assigned.insert(name.to_ascii_uppercase(), (value, self.line));
    }

    pub(super) fn define_label(
        &mut self,
        name: &str,
        address: Address,
        kind: SymbolKind,
        line: u32,
    ) -> Result<(), String> {
        if let Some((value, line)) = in_upper_case(name, |name| self.names.assigned.remove(name))
            && value != address.into()
        {
            return Err(format!("{name} is already defined, on line {line}"));
        }
        if self.job.symbols.get_earlier(name).is_some_and(|label| label.value.number == address.into()) {
            return Ok(());
        }
        self.note_spelling(name);
        self.passes.note_definition(name);
        self.job.symbols.define(name, Definition::new(Value::address(address.into(), 0), kind, line))
    }

    pub(super) fn request_variable(&mut self, name: &str, words: Address) {
        self.names.variables.entry(name.to_ascii_uppercase()).or_insert((words, self.line));
    }

    /// VAR.
    pub(super) fn place_variables(&mut self) {
        for (name, (count, line)) in std::mem::take(&mut self.names.variables) {
            let kind = SymbolKind::Data { format: Format::Integer, length: 1, count };
            // A variable that has been given a place by other means keeps it.
            if self.job.symbols.get_earlier(&name).is_none()
                && self.define_label(&name, self.here(), kind, line).is_ok()
            {
                self.reserve(count);
            }
        }
    }

    /// Puts the last value of each assignment in the job's table, for the debugger and for references that precede it.
    pub(super) fn publish_assignments(&mut self) {
        for (name, (value, line)) in std::mem::take(&mut self.names.assigned) {
            let storage = |&count| SymbolKind::Data { format: Format::Integer, length: 1, count };
            let kind = self.names.common.get(&name).map_or(SymbolKind::Constant, storage);
            let definition = Definition::new(Value::absolute(signed(value)), kind, line);
            if let Err(message) = self.job.symbols.define(&name, definition) {
                self.job.error(line, 1, message);
            }
        }
    }
}
