//! The first pass: giving each statement its location, and each name its value.

use std::ops::Range;

use retrace_core::s360::Dialect;
use retrace_core::s360::opcodes::instruction_length;
use retrace_core::{Address, MachineKind};
use rustc_hash::FxHashSet;

use super::card::Card;
use super::constant::Constant;
use super::literals::Literals;
use super::operation::{Directive, Mnemonic, Operation, missing_feature};
use super::sections::{Kind, Sections, align};
use super::syntax::{is_symbol, items};
use super::terms::{Terms, UNDEFINED};
use super::using::NO_BASE;
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::Value;
use crate::assembler::job::Job;
use crate::assembler::symbols::Definition;
use crate::debug::{Format, SymbolKind};

/// The end of the storage that the machine and the monitor keep for themselves.
const LOW_STORAGE: i64 = 0x1000;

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

    fn directive(&mut self, card: &Card, directive: Directive) -> Parsed<(Value, Action)> {
        let cursor = &mut Cursor::new(card.operands());
        match directive {
            Directive::Start => self.start(card, cursor),
            Directive::Csect => Ok(self.section(card, Kind::Control)),
            Directive::Dsect => Ok(self.section(card, Kind::Dummy)),
            Directive::Com => Ok(self.section(card, Kind::Common(self.job.request.common(card.label())))),
            Directive::Loctr => {
                let here = self.sections.here();
                if card.label().is_empty() || !self.sections.is_loaded(here) && !self.sections.is_dummy(here) {
                    return fault(0, "LOCTR needs a name, and a CSECT or a DSECT to be in");
                }
                if self.sections.enter_counter(card.label()) {
                    self.define(card, self.sections.here(), (MARKER, 1, b'J'));
                }
                Ok((self.sections.here(), Action::Locate))
            }
            Directive::Extrn | Directive::Wxtrn => {
                for (at, name) in items(card.operands()) {
                    if !is_symbol(name) {
                        return fault(at, "expected the name of a section or an entry of another module");
                    }
                    self.externals.push((name.to_owned(), card.line, directive == Directive::Wxtrn));
                }
                Ok((self.sections.here(), Action::Directive(directive)))
            }
            Directive::Org => self.origin(card, cursor),
            Directive::Equ => self.equate(card, cursor),
            Directive::Dc | Directive::Ds => self.constants(card, cursor, directive == Directive::Dc),
            Directive::Cnop => self.conditional_no_operation(card, cursor),
            Directive::Ccw => {
                let location = self.reserve(8, 8);
                self.define(card, location, (SymbolKind::Data { format: Format::Bits, length: 8, count: 1 }, 8, b'W'));
                Ok((location, Action::ChannelCommand))
            }
            Directive::Ltorg => {
                if !self.sections.is_loaded(self.sections.here()) {
                    return fault(0, "literals cannot be placed in a DSECT or a COM");
                }
                let (location, action) = self.pool();
                self.define(card, location, (MARKER, 1, b'U'));
                Ok((location, action))
            }
            Directive::Drop => {
                self.define(card, self.sections.here(), (MARKER, 1, b'U'));
                Ok((self.sections.here(), Action::Directive(directive)))
            }
            _ => Ok((self.sections.here(), Action::Directive(directive))),
        }
    }

    fn section(&mut self, card: &Card, kind: Kind) -> (Value, Action) {
        if self.sections.enter(card.label(), kind) {
            if kind == Kind::Control && is_symbol(card.label()) {
                self.job.interface.export(card.label(), self.sections.here().number, card.line);
            }
            self.define(card, self.sections.here(), (MARKER, 1, b'J'));
        }
        (
            self.sections.here(),
            Action::Directive(if kind == Kind::Control { Directive::Csect } else { Directive::Dsect }),
        )
    }

    /// A start in low storage is taken from the load point, which for a bare program is 0.
    fn start(&mut self, card: &Card, cursor: &mut Cursor) -> Parsed<(Value, Action)> {
        if !cursor.is_done() {
            let start = align(self.terms().absolute(cursor, "the start", 0..=0xFF_FFFF)?, 8);
            cursor.finish()?;
            self.sections.enter("", Kind::Control);
            if !self.sections.start_at(if start < LOW_STORAGE { self.sections.origin() + start } else { start }) {
                return fault(0, "START must come before anything that takes storage; use CSECT here");
            }
        }
        Ok(self.section(card, Kind::Control))
    }

    /// A plain number is taken as an offset in the section.
    fn origin(&mut self, card: &Card, cursor: &mut Cursor) -> Parsed<(Value, Action)> {
        let here = self.sections.here();
        self.define(card, here, (MARKER, 1, b'U'));
        let mut location = self.sections.end();
        if !cursor.is_done() {
            let mut target = self.terms().expression(cursor)?;
            cursor.finish()?;
            if target.is_absolute() {
                target = target.plus(Value { number: self.sections.origin(), ..here });
            }
            if (target.section, target.relocation) != (here.section, 1) || target.number < self.sections.origin() {
                return fault(0, "ORG must name a place in the current section");
            }
            location = target.number;
        }
        self.move_to(location);
        Ok((self.sections.here(), Action::Locate))
    }

    /// `EQU value,length,type`, of which the last two are optional.
    fn equate(&mut self, card: &Card, cursor: &mut Cursor) -> Parsed<(Value, Action)> {
        if card.label().is_empty() {
            return fault(0, "EQU needs a name, starting in column 1");
        }
        let mut terms = self.terms();
        let (value, mut length) = terms.expression_with_length(cursor)?;
        if cursor.eat(b',') && cursor.peek() != Some(b',') {
            length = terms.absolute(cursor, "a length", 0..=0xFFFF)? as u32;
        }
        let type_code = if cursor.eat(b',') { terms.absolute(cursor, "a type", 0..=255)? as u8 } else { 0 };
        let type_code = retrace_core::codes::ebcdic::graphic(type_code).unwrap_or(b'U');
        cursor.finish()?;
        let kind = SymbolKind::Data { format: Format::Bits, length: length.max(1), count: 0 };
        self.define(card, value, (kind, length, type_code));
        Ok((value, Action::Locate))
    }

    fn constants(&mut self, card: &Card, cursor: &mut Cursor, assembled: bool) -> Parsed<(Value, Action)> {
        let mut location = self.sections.here();
        let mut bit = 8 * location.number;
        loop {
            let at = cursor.at();
            let constant = Constant::parse(&mut self.terms(), cursor)?;
            if assembled {
                constant.require_nominal(at)?;
            }
            bit = constant.aligned(bit);
            if at == 0 {
                location.number = bit / 8;
                if !card.label().is_empty() {
                    self.define(card, location, (constant.symbol_kind(), constant.length(), constant.type_code()));
                }
            }
            bit += constant.total_bits();
            self.move_to((bit + 7) / 8);
            if !cursor.eat(b',') {
                cursor.finish()?;
                return Ok((location, if assembled { Action::Constants } else { Action::Locate }));
            }
        }
    }

    /// `CNOP byte,word` pads to that byte of a word or doubleword.
    fn conditional_no_operation(&mut self, card: &Card, cursor: &mut Cursor) -> Parsed<(Value, Action)> {
        let byte = self.terms().absolute(cursor, "the byte", 0..=6)?;
        cursor.expect(b',')?;
        let word = self.terms().absolute(cursor, "the boundary", 4..=8)?;
        cursor.finish()?;
        if byte % 2 != 0 || word % 4 != 0 || byte >= word {
            return fault(0, "CNOP takes 0 or 2 with a boundary of 4, or 0, 2, 4 or 6 with a boundary of 8");
        }
        let bytes = (byte - align(self.sections.here().number, 2)).rem_euclid(word) as u32;
        let location = self.reserve(2, bytes);
        self.define(card, location, (MARKER, 1, b'I'));
        Ok((location, Action::Padding(bytes)))
    }

    fn pool(&mut self) -> (Value, Action) {
        let location = self.reserve(8, 0);
        let first = self.plan.literals.placed.len();
        let end = self.plan.literals.place(location);
        self.move_to(end);
        (location, Action::Pool(first..self.plan.literals.placed.len()))
    }
}
