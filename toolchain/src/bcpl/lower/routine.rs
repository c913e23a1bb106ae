//! The routine being lowered: its operations, variables, labels and scopes.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::expression::Destination;
use super::scope::Binding;
use super::switch::Cases;
use super::{Lowering, tidy};
use crate::bcpl::ir::{self, Label, Note, Op, Position, Symbol, Variable, VariableId};
use crate::bcpl::syntax::Name;
use crate::bcpl::syntax::tree::{self, Action, Body, Command, Identifier, Prefix};

/// Where the commands that leave a construct go.
#[derive(Clone, Copy, Default)]
pub(super) struct Exits {
    pub loop_end: Option<Label>,
    pub loop_again: Option<Label>,
    pub switch_end: Option<Label>,
    /// Where a `VALOF` puts its result, and its end.
    pub result: Option<(Destination, Label)>,
}

#[derive(Default)]
pub(super) struct Builder {
    /// How many routines lie around the text, this one included.
    pub depth: u32,
    pub ops: Vec<Op>,
    pub variables: Vec<Variable>,
    pub exits: Exits,
    /// Those of the innermost `SWITCHON`.
    pub cases: Option<Cases>,
    /// Labels from which a line counts as new even if control has not left it.
    pub fresh: FxHashSet<Label>,
    /// The place to which the code is being credited.
    pub position: Position,
    /// Outside routines: the height of the manifests that are waiting for a later one.
    pub pending_height: u32,
    addressed: FxHashSet<Name>,
    vector_words: u32,
    most_vector_words: u32,
}

impl Builder {
    /// Takes words for a vector until the end of the scope, and gives their offset.
    pub fn take_vector(&mut self, words: u32) -> u32 {
        let offset = self.vector_words;
        self.vector_words = offset.saturating_add(words);
        self.most_vector_words = self.most_vector_words.max(self.vector_words);
        offset
    }
}

impl Lowering<'_> {
    pub(super) fn routine(&mut self, symbol: Symbol, routine: &tree::Routine) {
        let Identifier { name, position } = routine.identifier;
        let addressed = routine.addressed.iter().copied().collect();
        let inner = Builder { depth: self.builder.depth + 1, addressed, position, ..Builder::default() };
        let outer = std::mem::replace(&mut self.builder, inner);
        let names_outside = self.scopes.locals.len();
        for (variable, &parameter) in self.new_variables(&routine.parameters).zip(&routine.parameters) {
            self.bind(parameter, Binding::Variable(variable, self.builder.depth));
        }
        match &routine.body {
            Body::Command(command) => self.block(std::slice::from_ref(command)),
            Body::Expression(expression) => {
                self.line(expression.position);
                self.deliver(expression, Destination::Return);
            }
        }
        self.resume(routine.end);
        self.push(Op::Return(None));
        self.scopes.locals.truncate(names_outside);

        let Builder { ops, variables, fresh, most_vector_words, .. } = std::mem::replace(&mut self.builder, outer);
        if most_vector_words > self.target.storage_words() {
            self.errors.report(position, "the vectors of this routine do not fit in storage");
        }
        let body = tidy::tidy(ops, &fresh, &self.landings);
        let label = |op: &Op| if let Op::Label(label) = op { Some(*label) } else { None };
        self.module.routines.push(ir::Routine {
            symbol,
            name: self.names[name].to_owned(),
            position,
            parameters: routine.parameters.len(),
            variables,
            vector_words: most_vector_words,
            landings: body.iter().filter_map(label).filter(|label| self.landings.contains(label)).collect(),
            body,
            is_function: matches!(routine.body, Body::Expression(_)),
            checks_stack: false,
        });
    }

    pub(super) fn push(&mut self, op: Op) {
        self.builder.ops.push(op);
    }

    pub(super) fn new_label(&mut self) -> Label {
        self.module.labels += 1;
        Label(self.module.labels - 1)
    }

    /// A label at which a loop goes round again, or to which a `GOTO` may come.
    pub(super) fn new_fresh_label(&mut self) -> Label {
        let label = self.new_label();
        self.builder.fresh.insert(label);
        label
    }

    /// Begins the code of a command. It will be a step unless control can only have come from the same line.
    pub(super) fn line(&mut self, position: Position) {
        self.builder.position = position;
        self.push(Op::Note(Note::Line { position, step: true }));
    }

    /// Credits code to a place without making a step.
    pub(super) fn resume(&mut self, position: Position) {
        self.builder.position = position;
        self.push(Op::Note(Note::Line { position, step: false }));
    }

    /// Variables that are declared together. If a pointer can reach one, it can reach all.
    pub(super) fn new_variables(&mut self, identifiers: &[Identifier]) -> Range<VariableId> {
        let Builder { variables, addressed, .. } = &mut self.builder;
        let addressed = identifiers.iter().any(|each| addressed.contains(&self.names.folded(each.name)));
        let first = variables.len();
        variables
            .extend(identifiers.iter().map(|each| Variable { name: Some(self.names[each.name].into()), addressed }));
        first..variables.len()
    }

    pub(super) fn new_temporary(&mut self) -> VariableId {
        self.builder.variables.push(Variable { name: None, addressed: false });
        self.builder.variables.len() - 1
    }

    /// Lowers something whose names and vectors last only until its end.
    pub(super) fn scoped(&mut self, lower: impl FnOnce(&mut Self)) {
        let (names, vector_words) = (self.scopes.locals.len(), self.builder.vector_words);
        lower(self);
        for (_, binding) in self.scopes.locals.drain(names..) {
            if let Binding::Variable(variable, _) = binding {
                self.builder.ops.push(Op::Note(Note::Close(variable)));
            }
        }
        self.builder.vector_words = vector_words;
    }

    /// Lowers commands that are the scope of their own labels.
    pub(super) fn block(&mut self, commands: &[Command]) {
        self.scoped(|lowering| {
            let first = lowering.scopes.locals.len();
            commands.iter().for_each(|command| lowering.declare_labels(command, first));
            commands.iter().for_each(|command| lowering.command(command));
        });
    }

    /// Declares the labels of a command, but not those of the blocks in it. `first` is the block's first name.
    fn declare_labels(&mut self, command: &Command, first: usize) {
        match &command.action {
            Action::Labelled(prefixes, body) => {
                for prefix in prefixes {
                    let &Prefix::Label(identifier) = prefix else { continue };
                    if self.scopes.locals[first..].iter().any(|&(name, _)| name == identifier.name) {
                        self.errors.report(identifier.position, "this label is already set in the same block");
                    }
                    let label = self.new_fresh_label();
                    if self.initialise_global(identifier.name, &Symbol::Label(label)) {
                        self.landings.insert(label);
                    }
                    self.bind(identifier, Binding::Label(label, self.builder.depth));
                }
                self.declare_labels(body, first);
            }
            Action::If(_, body, other) => {
                [body].into_iter().chain(other).for_each(|body| self.declare_labels(body, first));
            }
            Action::While(_, body) | Action::Repeat(body, _) | Action::Switch(_, body) => {
                self.declare_labels(body, first);
            }
            Action::Section(commands) if !is_block(commands) => {
                commands.iter().for_each(|command| self.declare_labels(command, first));
            }
            _ => {}
        }
    }
}

/// A section is a block if it declares something.
pub(super) fn is_block(commands: &[Command]) -> bool {
    commands.iter().any(|command| matches!(command.action, Action::Declare(_)))
}
