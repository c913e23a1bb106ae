//! The first pass: giving each statement its location, and each name its value.

mod directives;

use std::ops::Range;

use retrace_core::s360::Dialect;
use retrace_core::s360::opcodes::instruction_length;
use retrace_core::{Address, MachineKind};
use rustc_hash::FxHashSet;

use super::card::Card;
use super::literals::Literals;
use super::operation::{Directive, Mnemonic, Operation, missing_feature};
use super::sections::{Sections, align};
use super::syntax::is_symbol;
use super::terms::{Terms, UNDEFINED};
use super::using::NO_BASE;
use crate::assembler::expression::Value;
use crate::assembler::job::Job;
use crate::assembler::symbols::Definition;
use crate::debug::{Format, SymbolKind};

/// What generation has to do for a statement.
pub(super) enum Action {
    /// With its literals' places in [`Literals::references`].
    Instruction(Mnemonic, Range<usize>),
    Constants,
    ChannelCommand,
    /// This many bytes of instructions that do nothing.
    Padding(u32),
    /// These of [`Literals::placed`].
    Pool(Range<usize>),
    /// One that takes no storage.
    Directive(Directive),
    /// Only to list it beside its location.
    Locate,
    /// Nothing: its error has been reported.
    Refused,
}

pub(super) struct Statement<'s> {
    pub card: Card<'s>,
    pub location: Value,
    pub action: Action,
}

/// The result of the pass.
pub(super) struct Plan<'s> {
    pub statements: Vec<Statement<'s>>,
    pub literals: Literals,
    /// The addresses of the control sections.
    pub extent: Range<Address>,
}

pub(super) struct Layout<'j, 's> {
    pub job: &'j mut Job<'s>,
    sections: Sections<'j>,
    plan: Plan<'s>,
    dialect: Dialect,
    /// The names in EXTRN and WXTRN statements, each with its line and whether it is weak.
    externals: Vec<(String, u32, bool)>,
    /// The unknown operations that have been reported, in upper case.
    unknown: FxHashSet<String>,
    ended: bool,
    /// The line of the latest statement.
    line: u32,
}

/// A label that reserves nothing.
const MARKER: SymbolKind = SymbolKind::Data { format: Format::Bits, length: 1, count: 0 };

/// The debugger's kind, the length attribute and the type attribute.
type Attributes = (SymbolKind, u32, u8);

impl<'j, 's> Layout<'j, 's> {
    pub fn new(job: &'j mut Job<'s>, origin: Address, origins: &'j mut Vec<i64>, dialect: Dialect) -> Self {
        let plan = Plan { statements: Vec::new(), literals: Literals::default(), extent: 0..0 };
        Self {
            job,
            sections: Sections::new(origin, origins),
            plan,
            dialect,
            externals: Vec::new(),
            unknown: FxHashSet::default(),
            ended: false,
            line: 1,
        }
    }

    pub fn is_over(&self) -> bool {
        self.ended || self.job.is_abandoned()
    }

    /// Its name, and whether it is a dummy section.
    pub fn current_section(&self) -> (String, bool) {
        (self.sections.name().to_owned(), self.sections.is_dummy(self.sections.here()))
    }

    pub fn statement(&mut self, mut card: Card<'s>) {
        self.line = card.line;
        if self.has_only_remarks(&card) {
            card.drop_operands();
        }
        let laid_out = match Operation::named(card.operation()) {
            Some(Operation::Machine(mnemonic)) => Ok(self.instruction(&card, mnemonic)),
            Some(Operation::Directive(directive)) => self.directive(&card, directive),
            None => return self.unknown(&card),
        };
        match laid_out {
            Ok((location, Action::Directive(Directive::End))) => self.end(card, location),
            Ok((location, action)) => self.keep(card, location, action),
            Err(fault) => {
                card.report(self.job, fault);
                self.define_in_spite_of_error(&card);
            }
        }
    }

    /// Where operands may be left out, a distant word that names nothing is taken as the start of the remarks.
    fn has_only_remarks(&self, card: &Card) -> bool {
        ["XDUMP", "END", "DROP", "ORG"].iter().any(|operation| card.is(operation))
            && card.has_distant_operands()
            && is_symbol(card.operands())
            && self.job.symbols.get(card.operands()).is_none()
    }

    pub fn finish(mut self) -> Plan<'s> {
        if let Some(last) = self.plan.statements.last().filter(|_| !self.ended) {
            self.last_pool(last.card.clone());
        }
        self.link();
        self.plan.extent = self.sections.extent();
        if !self.sections.finish() {
            self.job.symbols.request_another_pass(self.line);
        }
        self.plan
    }

    /// Tells the linker of the common sections, and asks it for each external name that the module does not define.
    fn link(&mut self) {
        let Job { interface, request, symbols, .. } = &mut *self.job;
        self.sections.commons().for_each(|(name, size)| interface.use_common(request, name, size));
        for (&(ref name, line, is_weak), section) in self.externals.iter().zip((0..u32::MAX).rev()) {
            if symbols.get_earlier(name).is_none() {
                let address = if is_weak {
                    interface.import_or(request, name, line, 0)
                } else {
                    interface.import(request, name, line)
                };
                let definition = Definition::new(Value::address(address, section), SymbolKind::Constant, line);
                let _ = symbols.define(name, Definition { type_code: if is_weak { b'$' } else { b'T' }, ..definition });
            }
        }
    }

    fn keep(&mut self, card: Card<'s>, location: Value, action: Action) {
        let takes_storage = !matches!(action, Action::Directive(_) | Action::Locate);
        let action = if takes_storage && !self.sections.is_loaded(location) { Action::Locate } else { action };
        if self.job.options.listing || !matches!(action, Action::Locate) {
            self.plan.statements.push(Statement { card, location, action });
        }
    }

    fn end(&mut self, card: Card<'s>, location: Value) {
        self.keep(card.clone(), location, Action::Directive(Directive::End));
        self.last_pool(card);
        self.ended = true;
    }

    fn last_pool(&mut self, card: Card<'s>) {
        if self.plan.literals.any_waiting() {
            self.sections.enter_for_literals(self.dialect == Dialect::Assist);
            let (location, action) = self.pool();
            self.keep(card, location, action);
        }
    }

    fn unknown(&mut self, card: &Card) {
        let (label, operation) = (card.label(), card.operation());
        if Operation::named(label).is_some() && (label.len() > 1 || !is_symbol(operation)) {
            card.report_label(self.job, format!("{label} is in column 1, where it is a name: put a blank before it"));
        } else if !operation.is_empty() {
            let message = match missing_feature(operation) {
                Some(feature) => format!("{operation} is an instruction of later machines: this one lacks {feature}"),
                None => {
                    // A macro might have set up a base register, or defined any symbol.
                    [NO_BASE, UNDEFINED].into_iter().for_each(|phrase| self.job.mute(phrase));
                    let advice = format!("if it is a macro, put {operation}.mac beside the program or use --include");
                    format!("{operation} is not a System/360 instruction or a known macro; {advice}")
                }
            };
            if self.unknown.insert(operation.to_ascii_uppercase()) {
                card.report_operation(self.job, message);
            }
        } else if !label.is_empty() {
            card.report_label(self.job, "this name has no operation; `DS 0H` labels the next instruction");
        }
        self.define_in_spite_of_error(card);
    }

    /// Spares the user an error at each use of a faulty statement's name. An EQU is left out, since it may only be
    /// waiting for a later pass, and a wrong value could keep the passes from settling.
    fn define_in_spite_of_error(&mut self, card: &Card) {
        let is_wanted = is_symbol(card.label()) && !card.is("EQU");
        if is_wanted && self.job.symbols.get_earlier(card.label()).is_none() {
            self.define(card, self.sections.here(), (MARKER, 1, b'U'));
        }
    }

    fn define(&mut self, card: &Card, value: Value, (kind, length, type_code): Attributes) {
        let name = card.label();
        if name.is_empty() || name.starts_with('.') {
            return;
        }
        if !is_symbol(name) {
            let message = "a name is a letter and then letters and digits; a comment begins with `*`";
            return card.report_label(self.job, message);
        }
        let kind = if value.is_absolute() || self.sections.is_dummy(value) { SymbolKind::Constant } else { kind };
        let definition = Definition { length, type_code, ..Definition::new(value, kind, card.line) };
        if let Err(message) = self.job.symbols.define(name, definition) {
            card.report_label(self.job, message);
        }
    }

    fn terms(&self) -> Terms<'_> {
        Terms::new(&self.job.symbols, self.sections.here())
    }

    fn move_to(&mut self, location: i64) {
        if location > MachineKind::S360.address_space().into() {
            return self.job.abandon(self.line, "the program does not fit in the 16 MB that can be addressed");
        }
        self.sections.move_to(location);
    }

    /// Takes some bytes at a boundary, and gives their location.
    fn reserve(&mut self, boundary: i64, bytes: u32) -> Value {
        let here = self.sections.here();
        let number = align(here.number, boundary);
        self.move_to(number + i64::from(bytes));
        Value { number, ..here }
    }

    fn instruction(&mut self, card: &Card, mnemonic: Mnemonic) -> (Value, Action) {
        let length = instruction_length(mnemonic.code());
        let location = self.reserve(2, length);
        self.define(card, location, (SymbolKind::Code, length, b'I'));
        let Plan { statements, literals, .. } = &mut self.plan;
        let first = literals.references.len();
        if card.operands().contains('=') && self.sections.is_loaded(location) {
            let mut terms = Terms::new(&self.job.symbols, location);
            if let Err(fault) = literals.collect(statements.len(), card.operands(), &mut terms) {
                card.report(self.job, fault);
                // Its earlier literals are in the pool, and refer to it.
                return (location, Action::Refused);
            }
        }
        (location, Action::Instruction(mnemonic, first..literals.references.len()))
    }

    fn pool(&mut self) -> (Value, Action) {
        let location = self.reserve(8, 0);
        let first = self.plan.literals.placed.len();
        let end = self.plan.literals.place(location);
        self.move_to(end);
        (location, Action::Pool(first..self.plan.literals.placed.len()))
    }
}
