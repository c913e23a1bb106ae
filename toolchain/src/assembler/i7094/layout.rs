//! The first pass: giving each statement its location and each symbol its value.

use retrace_core::i7094::opcodes::{COMMAND_INDIRECT_FLAG, Encoding, Form, INDIRECT_FLAG};
use retrace_core::{Address, Word};
use rustc_hash::{FxHashMap, FxHashSet};

use super::card::Card;
use super::counters::{COMMON, Counters, Origins};
use super::deck::Deck;
use super::dialect::Dialect;
use super::externals::{Externals, Vectors};
use super::input::Input;
use super::macros::{CreatedSymbols, Macro};
use super::operation::{Directive, Operation};
use super::plan::{Action, Plan, Statement};
use super::scope::{ScopeId, Scopes, UNHEADED_LENGTH};
use super::terms::{Terms, Variables, is_name};
use super::{LOAD_POINT, STORAGE};
use crate::assembler::cursor::Cursor;
use crate::assembler::expression::Value;
use crate::assembler::job::Job;
use crate::assembler::limits;
use crate::assembler::symbols::Definition;
use crate::debug::{Format, SymbolKind};

/// A label that reserves nothing itself.
pub(super) const MARKER: SymbolKind = SymbolKind::Data { format: Format::Integer, length: 1, count: 0 };

/// `AND` or `OR`.
type Connective = fn(bool, bool) -> bool;

pub(super) struct Layout<'l, 's> {
    pub job: &'l mut Job<'s>,
    pub dialect: Dialect,
    pub plan: Plan<'s>,
    pub deck: Deck<'s>,
    pub vectors: &'l mut Vectors,
    pub input: Input<'s>,
    pub counters: Counters<'l>,
    pub created: CreatedSymbols,
    /// Macros, and what `OPSYN` and `OPD` define.
    pub operations: FxHashMap<String, Operation>,
    pub macros: Vec<Macro<'s>>,
    pub scope: ScopeId,
    /// The answer so far, while conditions are being joined by `AND` or `OR`.
    pub condition: Option<(bool, Connective)>,
    /// Whether the source was written for an assembler before FAP.
    pub has_page_headings: bool,
    pub in_deck: bool,
    /// The line of the last `END`.
    pub last_end: u32,
    /// The literals that wait for a pool, and the number of each.
    pub literals: FxHashMap<Vec<Word>, usize>,
}

impl<'l, 's> Layout<'l, 's> {
    pub fn new(
        job: &'l mut Job<'s>,
        dialect: Dialect,
        elsewhere: &'s FxHashSet<String>,
        origins: &'l mut Origins,
        vectors: &'l mut Vectors,
    ) -> Self {
        let plan = Plan {
            dialect,
            statements: Vec::new(),
            scopes: Scopes::default(),
            literals: Vec::new(),
            decks: Vec::new(),
            entry_card: None,
            externals: Externals::new(elsewhere),
            variables: Variables::default(),
            is_absolute: false,
        };
        Self {
            input: Input::new(job.request.text, job.options.free_form, dialect),
            counters: Counters::new(job.options.origin.unwrap_or(LOAD_POINT).into(), origins),
            job,
            dialect,
            plan,
            deck: Deck::default(),
            vectors,
            created: CreatedSymbols::default(),
            operations: FxHashMap::default(),
            macros: Vec::new(),
            scope: 0,
            condition: None,
            has_page_headings: false,
            in_deck: false,
            last_end: 0,
            literals: FxHashMap::default(),
        }
    }

    pub fn read(mut self) -> Plan<'s> {
        let mut line = 1;
        while let Some(card) = self.input.next().or_else(|| self.missing_end(line)) {
            line = card.line;
            let is_inserted = self.input.depth() > 0;
            if self.job.is_abandoned() || is_inserted && !self.job.expand(line, card.text().len()) {
                break;
            }
            if !card.label().starts_with(['$', '~']) {
                self.statement(card);
            } else if !self.control_card(card) {
                break;
            }
        }
        self.end_deck_at(line);
        let Job { interface, request, symbols, .. } = self.job;
        if !self.counters.end_pass(request.common(COMMON).into()) {
            symbols.request_another_pass(line);
        }
        interface.end = Some(self.counters.location() as Address);
        if let Some(size) = self.counters.common_size() {
            interface.use_common(request, COMMON, size as Address);
        }
        self.plan
    }

    fn statement(&mut self, card: Card<'s>) {
        if self.is_page_heading(&card) {
            self.has_page_headings = true;
            // Such a deck starts at 0 unless it says otherwise.
            if self.counters.location() == LOAD_POINT.into() && self.plan.statements.is_empty() {
                self.counters.restart_at(0);
            }
            return;
        }
        if !self.in_deck {
            self.begin_deck("", card.line);
        }
        let written = card.operation();
        let (name, indirect) =
            written.strip_suffix('*').filter(|_| written != "***").map_or((written, false), |name| (name, true));
        // Where columns do not count, a label that stands alone takes no word.
        let is_label = name.is_empty() && card.style.dialect != Dialect::FapCards;
        let Some(operation) = self.operation(if is_label { "NULL" } else { name }) else {
            match card.with_indented_label() {
                Some(card) => self.statement(card),
                None => {
                    self.define_label(&card, MARKER);
                    card.report_operation(self.job, format!("{name} is not an operation, or a macro defined above"));
                }
            }
            return;
        };
        if matches!(
            operation,
            Operation::Instruction(_) | Operation::Prefix(_) | Operation::Directive(Directive::Equ | Directive::Vfd)
        ) {
            self.declare_marked_names(&card);
        }
        match operation {
            Operation::Instruction(encoding) => self.fields(card, encoding, true, indirect),
            Operation::Prefix(word) => self.fields(card, Encoding { word, form: Form::Decrement }, false, indirect),
            _ if indirect && !self.dialect.is_fap() => {
                card.report_operation(self.job, format!("{name} cannot be indirect"))
            }
            Operation::Macro(number) => {
                let cards = self.macros[number].expand(&card, &mut self.created, self.job);
                self.generate(if self.macros[number].takes_label { card.without_label() } else { card }, cards);
            }
            Operation::Directive(directive) => {
                if let Err(fault) = self.directive(directive, &card) {
                    card.report(self.job, fault);
                }
            }
        }
    }

    pub fn generated_card(&self, line: u32, label: &str, operation: &str, operands: &str) -> Card<'s> {
        Card::new(line, format!("{label:<6} {operation:<7} {operands}").into(), true, self.dialect)
    }

    /// Puts the statements that a macro call stands for in its place.
    pub fn generate(&mut self, call: Card<'s>, cards: Vec<Card<'s>>) {
        self.insert(call.line, cards);
        self.define_label(&call, MARKER);
        self.keep(call, Action::Show(self.here()), 0);
    }

    /// Puts statements before all that remain, unless that has been done too often within itself.
    pub fn insert(&mut self, line: u32, cards: Vec<Card<'s>>) {
        if self.input.depth() >= limits::MACRO_DEPTH {
            let message = format!("macro calls or inserted files are nested more than {} deep", limits::MACRO_DEPTH);
            self.job.abandon(line, message);
        }
        self.input.insert(cards, 1);
    }

    pub fn fields(&mut self, card: Card<'s>, mut encoding: Encoding, code: bool, indirect: bool) {
        match encoding.form {
            _ if !indirect => {}
            Form::Command => encoding.word |= COMMAND_INDIRECT_FLAG,
            Form::Decrement if self.dialect.is_fap() && !self.has_page_headings => {
                encoding.word |= COMMAND_INDIRECT_FLAG
            }
            _ if self.dialect.is_fap() => encoding.word |= INDIRECT_FLAG,
            form if form == Form::Indirectable || form == Form::Count || !code => encoding.word |= INDIRECT_FLAG,
            _ => card.report_operation(self.job, "this instruction cannot be indirect"),
        }
        if !card.label().is_empty() {
            let is_number = !card.operands().contains(',') && encoding.word == 0;
            let format = if is_number { Format::Integer } else { Format::Bits };
            let data = SymbolKind::Data { format, length: 1, count: 1 };
            self.define_label(&card, if code { SymbolKind::Code } else { data });
        }
        let cursor = &mut Cursor::new(card.operands());
        let literal = cursor.eat(b'=').then(|| Ok((self.literal(cursor)?, cursor.at()))).transpose();
        match literal {
            Ok(literal) => self.keep(card, Action::Fields { encoding, code, literal }, 1),
            Err(fault) => card.report(self.job, fault),
        }
    }

    /// Keeps a statement for generation, and passes the words that it takes.
    pub fn keep(&mut self, card: Card<'s>, action: Action, length: i64) {
        let location = self.counters.location();
        if location + length > STORAGE && location <= STORAGE {
            card.report_operation(self.job, "the program does not fit in storage");
        }
        self.counters.go_to(location + length);
        self.plan.statements.push(Statement {
            card,
            location,
            displacement: self.deck.displacement,
            scope: self.scope,
            action,
        });
    }

    /// The value of `*`.
    pub fn here(&self) -> i64 {
        self.counters.location() + self.deck.displacement
    }

    pub fn terms(&self) -> Terms<'_> {
        Terms {
            symbols: &self.job.symbols,
            scopes: &self.plan.scopes,
            externals: &self.plan.externals,
            request: &self.job.request,
            variables: &self.plan.variables,
            scope: self.scope,
            location: self.here(),
            boolean: false,
            is_fap: self.dialect.is_fap(),
            only_earlier: false,
        }
    }

    pub fn define_label(&mut self, card: &Card, kind: SymbolKind) {
        self.define(card, Value::address(self.here(), 0), kind);
    }

    /// Gives a value to a statement's label, if it has one.
    pub fn define(&mut self, card: &Card, value: Value, kind: SymbolKind) {
        let (name, is_fap) = (card.label(), self.dialect.is_fap());
        // FAP passes over a number or a sum in the place of a label, which is only there to be read.
        if name.is_empty() || is_fap && (name.bytes().all(|byte| byte.is_ascii_digit()) || name.contains(['+', '-'])) {
            return;
        }
        if !is_name(name, is_fap) {
            return card.report_label(self.job, format!("{name} cannot be a symbol: use letters, digits and periods"));
        }
        let is_unheaded = is_fap && name.len() >= UNHEADED_LENGTH && !self.deck.heading.is_empty();
        let first = if is_unheaded { self.plan.scopes.deck(self.scope) } else { self.scope };
        for &scope in std::iter::once(&first).chain(self.deck.other_scopes.iter().filter(|_| !is_unheaded)) {
            let key = self.plan.scopes.key(scope, name);
            // Inserted files may well agree about a symbol.
            if is_fap && self.job.symbols.get_earlier(&key).is_some_and(|earlier| earlier.value == value) {
                continue;
            }
            if let Err(message) = self.job.symbols.define(&key, Definition::new(value, kind, card.line)) {
                card.report_label(self.job, message);
            }
        }
    }
}
