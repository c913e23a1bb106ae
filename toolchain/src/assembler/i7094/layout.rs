//! The first pass: giving each statement its location and each symbol its value.

use retrace_core::Word;
use retrace_core::i7094::opcodes::{COMMAND_INDIRECT_FLAG, Encoding, Form, INDIRECT_FLAG};
use rustc_hash::FxHashMap;

use super::card::Card;
use super::counters::{Counters, Origins};
use super::input::Input;
use super::macros::{CreatedSymbols, Macro};
use super::operation::Operation;
use super::scope::{ScopeId, Scopes};
use super::terms::{Terms, Variables, is_name};
use super::{STORAGE, constant};
use crate::assembler::cursor::{Cursor, Parsed};
use crate::assembler::expression::Value;
use crate::assembler::job::Job;
use crate::assembler::limits;
use crate::assembler::symbols::{Definition, in_upper_case};
use crate::debug::{Format, SymbolKind};

/// A label that reserves nothing itself.
pub(super) const MARKER: SymbolKind = SymbolKind::Data { format: Format::Integer, length: 1, count: 0 };

/// What generation is to do for a statement.
pub(super) enum Action {
    /// One word with fields. If its address is a literal, that literal's number and the bytes that spell it.
    Fields {
        encoding: Encoding,
        code: bool,
        literal: Option<(usize, usize)>,
    },
    Words(Vec<Word>),
    /// Literals, which the statement lists below itself.
    Pool(Vec<Word>),
    VariableFields,
    Set(Value),
    /// The operand is where execution starts.
    Start,
    /// The operand is a name given to the other decks.
    Export,
    /// Nothing, but to list a location or a value.
    Show(i64),
}

pub(super) struct Statement<'s> {
    pub card: Card<'s>,
    pub location: i64,
    pub scope: ScopeId,
    pub action: Action,
}

#[derive(Default)]
pub(super) struct Plan<'s> {
    pub statements: Vec<Statement<'s>>,
    pub scopes: Scopes,
    /// The address of each literal, by its number.
    pub literals: Vec<i64>,
    /// Each deck's name and first location, and the `$ENTRY` card if there is one.
    pub decks: Vec<(String, i64)>,
    pub entry_card: Option<Card<'s>>,
}

/// `AND` or `OR`.
type Connective = fn(bool, bool) -> bool;

pub(super) struct Layout<'l, 's> {
    pub job: &'l mut Job<'s>,
    pub plan: Plan<'s>,
    pub input: Input<'s>,
    pub counters: Counters<'l>,
    pub variables: Variables,
    pub created: CreatedSymbols,
    /// Macros, and what `OPSYN` and `OPD` define.
    pub operations: FxHashMap<String, Operation>,
    pub macros: Vec<Macro<'s>>,
    pub scope: ScopeId,
    /// The words that FAP's `COMMON` has taken in this deck.
    pub common: i64,
    /// The answer so far, while conditions are being joined by `AND` or `OR`.
    pub condition: Option<(bool, Connective)>,
    in_deck: bool,
    /// The literals that wait for a pool, and the number of each.
    literals: FxHashMap<Vec<Word>, usize>,
}

impl<'l, 's> Layout<'l, 's> {
    pub fn new(job: &'l mut Job<'s>, origin: i64, origins: &'l mut Origins) -> Self {
        Self {
            input: Input::new(&job.source.text, job.options.free_form),
            job,
            plan: Plan::default(),
            counters: Counters::new(origin, origins),
            variables: Variables::default(),
            created: CreatedSymbols::default(),
            operations: FxHashMap::default(),
            macros: Vec::new(),
            scope: 0,
            common: 0,
            condition: None,
            in_deck: false,
            literals: FxHashMap::default(),
        }
    }

    pub fn read(mut self) -> Plan<'s> {
        let mut line = 1;
        while let Some(card) = self.input.next() {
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
        if !self.counters.end_pass() {
            self.job.symbols.request_another_pass(line);
        }
        self.plan
    }

    /// A card for the operating system. False if it is the end of the program.
    fn control_card(&mut self, card: Card<'s>) -> bool {
        match card.label().to_ascii_uppercase().as_str() {
            "$IBMAP" => {
                self.end_deck_at(card.line);
                self.begin_deck(card.operation().split(',').next().unwrap_or_default());
            }
            "$ENTRY" => self.plan.entry_card = Some(card).filter(|card| !card.operation().is_empty()),
            "$DATA" | "$EOF" | "~" => return false,
            "$IBFTC" | "$IBCBC" | "$IBLDR" => self.job.abandon(card.line, "only MAP decks can be assembled"),
            _ => {}
        }
        true
    }

    fn begin_deck(&mut self, name: &str) {
        let name = if name.is_empty() { format!("DECK{}", self.plan.decks.len() + 1) } else { name.to_owned() };
        self.scope = self.plan.scopes.open_deck(&name);
        self.plan.decks.push((name, self.counters.location()));
        (self.in_deck, self.common) = (true, 0);
        self.operations.clear();
    }

    fn end_deck_at(&mut self, line: u32) {
        if let Some(card) = Card::parse(line, "       END".into(), true).filter(|_| self.in_deck) {
            self.end_deck(card);
        }
    }

    pub fn end_deck(&mut self, card: Card<'s>) {
        self.counters.end_deck();
        self.pool(card);
        self.in_deck = false;
    }

    fn statement(&mut self, card: Card<'s>) {
        if !self.in_deck {
            self.begin_deck("");
        }
        let written = card.operation();
        let (name, indirect) =
            written.strip_suffix('*').filter(|_| written != "***").map_or((written, false), |name| (name, true));
        let Some(operation) = self.operation(name) else {
            match card.with_indented_label() {
                Some(card) => self.statement(card),
                None => {
                    self.define_label(&card, MARKER);
                    card.report_operation(self.job, format!("{name} is not an operation, or a macro defined above"));
                }
            }
            return;
        };
        match operation {
            Operation::Instruction(encoding) => self.fields(card, encoding, true, indirect),
            Operation::Prefix(word) => self.fields(card, Encoding { word, form: Form::Decrement }, false, indirect),
            _ if indirect => card.report_operation(self.job, format!("{name} cannot be indirect")),
            Operation::Macro(number) => {
                let cards = self.macros[number].expand(&card, &mut self.created, self.job);
                self.generate(card, cards);
            }
            Operation::Directive(directive) => {
                if let Err(fault) = self.directive(directive, &card) {
                    card.report(self.job, fault);
                }
            }
        }
    }

    pub fn operation(&self, name: &str) -> Option<Operation> {
        in_upper_case(name, |name| self.operations.get(name).copied().or_else(|| Operation::named(name)))
    }

    /// Puts the statements that a macro call stands for in its place.
    pub fn generate(&mut self, call: Card<'s>, cards: Vec<Card<'s>>) {
        if self.input.depth() >= limits::MACRO_DEPTH {
            self.job.abandon(call.line, format!("macro calls are nested more than {} deep", limits::MACRO_DEPTH));
        }
        self.define_label(&call, MARKER);
        self.keep(call, Action::Show(self.counters.location()), 0);
        self.input.insert(cards, 1);
    }

    fn fields(&mut self, card: Card<'s>, mut encoding: Encoding, code: bool, indirect: bool) {
        match encoding.form {
            _ if !indirect => {}
            Form::Command => encoding.word |= COMMAND_INDIRECT_FLAG,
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

    /// Reads a literal, and gives its number.
    pub fn literal(&mut self, cursor: &mut Cursor) -> Parsed<usize> {
        Ok(*self.literals.entry(constant::literal(cursor)?).or_insert_with(|| {
            self.plan.literals.push(0);
            self.plan.literals.len() - 1
        }))
    }

    /// Places the literals that wait. Those of two words come first, from an even address.
    pub fn pool(&mut self, card: Card<'s>) {
        let mut literals: Vec<_> = self.literals.drain().collect();
        literals.sort_unstable_by_key(|(words, number)| (words.len() == 1, *number));
        let location = self.counters.location();
        let has_double = literals.first().is_some_and(|(words, _)| words.len() == 2);
        let mut pool = vec![0; usize::from(has_double && location % 2 == 1)];
        for (words, number) in literals {
            self.plan.literals[number] = location + pool.len() as i64;
            pool.extend(words);
        }
        let length = pool.len() as i64;
        self.keep(card, Action::Pool(pool), length);
    }

    /// Keeps a statement for generation, and passes the words that it takes.
    pub fn keep(&mut self, card: Card<'s>, action: Action, length: i64) {
        let location = self.counters.location();
        if location + length > STORAGE && location <= STORAGE {
            card.report_operation(self.job, "the program does not fit in storage");
        }
        self.counters.go_to(location + length);
        self.plan.statements.push(Statement { card, location, scope: self.scope, action });
    }

    pub fn terms(&self) -> Terms<'_> {
        Terms {
            symbols: &self.job.symbols,
            scopes: &self.plan.scopes,
            variables: &self.variables,
            scope: self.scope,
            location: self.counters.location(),
            boolean: false,
        }
    }

    pub fn define_label(&mut self, card: &Card, kind: SymbolKind) {
        self.define(card, Value::address(self.counters.location(), 0), kind);
    }

    /// Gives a value to a statement's label, if it has one.
    pub fn define(&mut self, card: &Card, value: Value, kind: SymbolKind) {
        let name = card.label();
        let outcome = match name {
            "" => Ok(()),
            _ if !is_name(name) => Err(format!("{name} cannot be a symbol: use letters, digits and periods")),
            _ => {
                let key = self.plan.scopes.key(self.scope, name);
                self.job.symbols.define(&key, Definition::new(value, kind, card.line))
            }
        };
        if let Err(message) = outcome {
            card.report_label(self.job, message);
        }
    }
}
