//! Declarations inside routines, and what they have in common with those of the top level.

use std::rc::Rc;

use super::Lowering;
use super::expression::Destination;
use super::scope::Binding;
use crate::bcpl::ir::{Datum, Expr, Note, Op, Symbol};
use crate::bcpl::syntax::tree::{Declaration, Definition, Expression, Form, Identifier, ListKind};
use crate::text;

impl Lowering<'_> {
    pub(super) fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Let(definitions) => self.definitions(definitions),
            Declaration::List(kind, items) => self.local_list(*kind, items),
        }
    }

    fn local_list(&mut self, kind: ListKind, items: &[(Identifier, Option<Expression>)]) {
        let machine = self.target.kind;
        let mut next = 0;
        for &(identifier, ref value) in items {
            let binding = match kind {
                ListKind::Manifest | ListKind::Global => {
                    let word = value.as_ref().map_or(machine.word(next), |value| self.constant(value));
                    next = machine.integer(word) + 1;
                    if kind == ListKind::Global {
                        self.global(identifier, next - 1, None)
                    } else {
                        Binding::Constant(word)
                    }
                }
                ListKind::Static => {
                    let symbol = self.new_static(identifier);
                    value.iter().for_each(|value| self.initialise(&symbol, value));
                    Binding::Static(symbol)
                }
                ListKind::External => {
                    Binding::Routine(Symbol::External(self.external_label(identifier, value.as_ref())))
                }
            };
            self.bind(identifier, binding);
        }
    }

    /// The routines of one `LET` can call each other.
    fn definitions(&mut self, definitions: &[Definition]) {
        let mut routines = Vec::new();
        for definition in definitions {
            if let Definition::Routine(routine) = definition {
                let symbol = self.new_routine();
                self.initialise_global(routine.identifier.name, &symbol);
                self.bind(routine.identifier, Binding::Routine(symbol.clone()));
                routines.push((symbol, routine));
            }
        }
        for definition in definitions {
            if let Definition::Variables(variables) = definition {
                self.variables(variables);
            }
        }
        routines.into_iter().for_each(|(symbol, routine)| self.routine(symbol, routine));
    }

    fn variables(&mut self, variables: &[(Identifier, Expression)]) {
        let identifiers: Vec<Identifier> = variables.iter().map(|&(identifier, _)| identifier).collect();
        for (variable, (identifier, value)) in self.new_variables(&identifiers).zip(variables) {
            self.line(identifier.position);
            match &value.form {
                Form::Any => {}
                Form::Vector(upper) => {
                    let words = self.vector_words(upper);
                    let value = Expr::Vector(self.builder.take_vector(words));
                    self.push(Op::Assign { place: Expr::Variable(variable), value });
                }
                _ => self.deliver(value, Destination::Variable(variable)),
            }
            self.bind(*identifier, Binding::Variable(variable, self.builder.depth));
            self.push(Op::Note(Note::Open(variable)));
        }
    }

    pub(super) fn new_routine(&mut self) -> Symbol {
        self.routines += 1;
        Symbol::Routine(self.routines - 1)
    }

    pub(super) fn new_static(&mut self, Identifier { name, position }: Identifier) -> Symbol {
        self.new_data(Some(self.names[name].to_owned()), position, vec![Datum::Constant(0)])
    }

    pub(super) fn initialise(&mut self, symbol: &Symbol, value: &Expression) {
        let datum = self.datum(value);
        if let Symbol::Data(number) = symbol {
            self.module.data[*number as usize].contents = vec![datum];
        }
    }

    /// The label that an `EXTERNAL` gives; by default, the name itself.
    pub(super) fn external_label(&mut self, identifier: Identifier, value: Option<&Expression>) -> Rc<str> {
        let label = match value.map(|value| &value.form) {
            Some(Form::String(label)) => text::from_latin1(label),
            Some(_) => String::new(),
            None => self.names[identifier.name].to_owned(),
        };
        let is_legal = |character: char| character.is_ascii_alphanumeric() || "._$@#%".contains(character);
        if label.is_empty() || !label.chars().all(is_legal) {
            self.errors
                .report(identifier.position, "an external is written name : \"LABEL\", with an assembler's label");
        }
        label.to_ascii_uppercase().into()
    }
}
