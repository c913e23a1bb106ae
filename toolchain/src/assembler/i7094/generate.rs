//! The second pass: turning statements into words, and listing them.

use std::ops::RangeInclusive;

use retrace_core::i7094::entries::MONITOR_AREA;
use retrace_core::i7094::opcodes::{Encoding, Form};
use retrace_core::{Address, Mode, Word};
use rustc_hash::FxHashSet;

use super::card::Card;
use super::directive::entry_names;
use super::externals::names_in;
use super::plan::{Action, Plan, Statement};
use super::terms::{Terms, Variables};
use super::{STORAGE, constant};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::job::Job;

/// The listing's columns.
pub(super) const HEADING: &str = "  LOC  OBJECT CODE     ";

/// A negative address or decrement stands for its complement.
const FIFTEEN_BITS: RangeInclusive<i64> = -STORAGE..=STORAGE;
const ADDRESS_MASK: Word = STORAGE as Word - 1;
/// `TSX` with no address or tag.
const TSX: Word = 0o0074 << 24;
const TTR: Word = 0o0021 << 24;
const TAG_MASK: Word = 7 << 15;

struct Generator<'g, 's> {
    job: &'g mut Job<'s>,
    plan: &'g Plan<'s>,
    variables: Variables,
    /// The last line that has been listed.
    listed: u32,
    /// The first line that fills a word of the monitor's.
    overlap: Option<u32>,
    /// The names that are used in some way other than by a call.
    not_only_called: FxHashSet<String>,
}

/// Gives the mode in which the program runs: one that is loaded over the monitor, and never calls it, stands alone.
pub(super) fn generate<'s>(job: &mut Job<'s>, plan: &Plan<'s>) -> Mode {
    // Before its first `SET`, a symbol of FAP has the value of its last.
    let variables = if plan.dialect.is_fap() { plan.variables.clone() } else { Variables::default() };
    let mut generator =
        Generator { job, plan, variables, listed: 0, overlap: None, not_only_called: not_only_called(plan) };
    for statement in &plan.statements {
        if let Err(fault) = generator.statement(statement) {
            statement.card.report(generator.job, fault);
        }
    }
    let overlap = generator.overlap;
    if let Some(card) = &plan.entry_card {
        let name = card.operation();
        let deck = plan.decks.iter().find(|(deck, _)| deck.eq_ignore_ascii_case(name)).map(|&(_, start)| start);
        let entry = plan.decks.first().and_then(|_| plan.scopes.own(0, name, |key| Some(job.symbols.get(key)?.value)));
        let entry = entry.or_else(|| plan.scopes.entry(&job.symbols, name));
        match entry.map(|value| value.number).or(deck).or_else(|| plan.externals.address(&job.request, name)) {
            Some(address) => job.entry = Some(address as Address),
            None => card.report_operation(job, format!("{name} is not a deck or an entry")),
        }
    }
    plan.externals.import(job);
    if let Some(line) = overlap.filter(|_| !plan.is_absolute || plan.externals.uses_monitor()) {
        job.abandon(line, format!("the program does not fit in storage, which ends at {MONITOR_AREA:o}"));
    }
    if overlap.is_some() { Mode::Bare } else { Mode::Hosted }
}

fn is_call(encoding: Encoding, card: &Card) -> bool {
    encoding.word == TSX && card.operands().split(',').nth(1).is_some_and(|tag| !matches!(tag, "" | "0"))
}

fn not_only_called(plan: &Plan) -> FxHashSet<String> {
    let is_other_use = |Statement { card, action, .. }: &&Statement| match *action {
        Action::Fields { encoding, .. } => !is_call(encoding, card),
        Action::VariableFields | Action::Set(_) => true,
        _ => card.is("EQU") || card.is("SYN"),
    };
    let uses = plan.statements.iter().filter(|_| plan.externals.has_vectors()).filter(is_other_use);
    uses.flat_map(|it| names_in(it.card.operands()))
        .map(|name| name.trim_start_matches('$').to_ascii_uppercase())
        .collect()
}

impl Generator<'_, '_> {
    /// A call that goes straight to its routine, so that the debugger sees which that is. It must still go through
    /// the transfer vector if the program could change the word there.
    fn shortened_call(&self, terms: Terms, card: &Card, word: Word) -> Option<Word> {
        let name = card.operands().split(',').next()?.trim_start_matches('$');
        let in_vector = self.plan.externals.vector_word(self.plan.scopes.deck(terms.scope), name)?;
        let is_fixed =
            in_vector as Word == word & ADDRESS_MASK && !self.not_only_called.contains(&name.to_ascii_uppercase());
        let entry = terms.external(name).filter(|entry| is_fixed && entry.number != 0)?;
        Some(word & !ADDRESS_MASK | entry.number as Word & ADDRESS_MASK)
    }

    fn statement(&mut self, statement: &Statement) -> Parsed<()> {
        let &Statement { ref card, location, displacement, scope, ref action } = statement;
        let (symbols, scopes, variables) = (&self.job.symbols, &self.plan.scopes, &self.variables);
        let (externals, request, is_fap) = (&self.plan.externals, &self.job.request, self.plan.dialect.is_fap());
        let terms = Terms {
            symbols,
            scopes,
            externals,
            request,
            variables,
            scope,
            location: location + displacement,
            boolean: false,
            is_fap,
            only_earlier: false,
        };
        match *action {
            Action::Fields { encoding, code, literal } => {
                let literal = literal.map(|(number, length)| (self.plan.literals[number], length));
                // Before FAP, a mask could also be written as an address and a tag.
                let has_tag = is_fap && !card.generated && card.operands().trim_end_matches(',').contains(',');
                let form = if encoding.form == Form::Mask && has_tag { Form::Direct } else { encoding.form };
                let mut word = encode(terms, Encoding { form, ..encoding }, operands(card, encoding), literal)?;
                if encoding.word == TSX && word & TAG_MASK != 0 {
                    word = self.shortened_call(terms, card, word).unwrap_or(word);
                    self.job.routines.push((word & ADDRESS_MASK) as Address);
                }
                self.emit(card, location, code, &[word]);
                self.list(card, || format!("{location:05o}  {}", format_fields(word, encoding.form)));
            }
            Action::Words(ref words) => {
                if card.is("FILE") {
                    self.job.interface.export(card.label(), location, card.line);
                }
                self.data(card, location, words);
            }
            Action::Pool(ref words) => {
                self.emit(card, location, false, words);
                self.list_below(card, location, words);
            }
            Action::VariableFields => {
                let words = constant::variable_fields(&mut Cursor::new(card.operands()), Some(terms))?;
                self.data(card, location, &words);
            }
            Action::Transfer => {
                let word = TTR | terms.external(card.label()).map_or(0, |entry| entry.number as Word & ADDRESS_MASK);
                self.emit(card, location, false, &[word]);
                if let Some(listing) = &mut self.job.listing {
                    let object = format!("{location:05o}  {}", format_fields(word, Form::Direct));
                    listing.generated(card.line - 1, &object, card.text());
                }
            }
            Action::Set(value) => drop(self.variables.insert(card.label().to_ascii_uppercase(), value)),
            Action::Start => {
                let start = field(terms, &mut Cursor::new(card.operands()), "an address", 0..=STORAGE - 1)?;
                self.job.entry.get_or_insert(start as Address);
            }
            Action::Export => {
                let value = |name| Ok((name, terms.value(&mut Cursor::new(name))?.number));
                for (name, value) in entry_names(card).map(value).collect::<Parsed<Vec<_>>>()? {
                    self.job.routines.push(value as Address);
                    self.job.interface.export(name, value, card.line);
                }
            }
            Action::Show(value) => self.list(card, || format!("{:05o}", value as Word & ((1 << 36) - 1))),
        }
        Ok(())
    }

    fn emit(&mut self, card: &Card, location: i64, code: bool, words: &[Word]) {
        let end = location + words.len() as i64;
        if !words.is_empty() {
            self.overlap = self.overlap.or((end > MONITOR_AREA.into()).then_some(card.line));
            self.job.emit(card.line, location as Address, code, words.iter().copied());
        }
    }

    fn data(&mut self, card: &Card, location: i64, words: &[Word]) {
        self.emit(card, location, false, words);
        if let [first, rest @ ..] = words {
            self.list(card, || format!("{location:05o}  {first:012o}"));
            self.list_below(card, location + 1, rest);
        }
    }

    fn list(&mut self, card: &Card, object: impl FnOnce() -> String) {
        // A remote sequence comes after the lines that hold it.
        self.listed = self.listed.max(card.line);
        match &mut self.job.listing {
            Some(listing) if card.generated || card.line < self.listed => {
                listing.generated(card.line, &object(), card.text())
            }
            Some(listing) => listing.source(card.line, &object()),
            None => {}
        }
    }

    /// Lists words that have no statement of their own.
    fn list_below(&mut self, card: &Card, location: i64, words: &[Word]) {
        if let Some(listing) = &mut self.job.listing {
            for (address, word) in (location..).zip(words) {
                listing.generated(card.line, &format!("{address:05o}  {word:012o}"), "");
            }
        }
    }
}

/// An instruction that seldom has operands may have a remark in their place.
fn operands<'c>(card: &'c Card, encoding: Encoding) -> &'c str {
    /// Bits S to 11 of the halts and of the instructions that place an index in the accumulator.
    const OFTEN_ALONE: [Word; 5] = [0o0000, 0o0754, 0o4754, 0o0756, 0o4756];
    let is_data = encoding.form == Form::Decrement && !card.operation().starts_with(['T', 't', 'B', 'b']);
    let has_whole_address = encoding.form == Form::Unit && encoding.word & 0o17 != 0 && card.style.dialect.is_fap();
    if is_data
        || has_whole_address
        || matches!(encoding.form, Form::Bare | Form::Fixed)
        || OFTEN_ALONE.contains(&(encoding.word >> 24))
    {
        card.optional_operands()
    } else {
        card.operands()
    }
}

/// A subfield's bits. FAP drops those that do not fit.
fn field(terms: Terms, cursor: &mut Cursor, what: &str, range: RangeInclusive<i64>) -> Parsed<Word> {
    let start = cursor.at();
    match terms.subfield(cursor)? {
        value if terms.is_fap && !range.contains(&value) => {
            Ok(value as Word & if *range.end() == 7 { 7 } else { ADDRESS_MASK })
        }
        value if !range.contains(&value) => fault(start, format!("{value} does not fit as {what}")),
        value if *range.start() < 0 => Ok(value as Word & ADDRESS_MASK),
        value => Ok(value as Word),
    }
}

/// A word from `address,tag,decrement`. `literal` is the address of the literal that the operands begin with, and its
/// length in them.
fn encode(
    terms: Terms,
    Encoding { word, form }: Encoding,
    operands: &str,
    literal: Option<(i64, usize)>,
) -> Parsed<Word> {
    let cursor = &mut Cursor::new(operands);
    let address = match literal {
        Some((address, length)) if !operands.is_empty() => {
            cursor.skip(length);
            address as Word
        }
        _ if form == Form::Mask => {
            let mask = terms.boolean().subfield(cursor)? as Word & 0o777777;
            cursor.take_while(|byte| terms.is_fap && matches!(byte, b',' | b'0'));
            return cursor.finish().map(|()| word | mask);
        }
        _ => field(terms, cursor, "an address", FIFTEEN_BITS)?,
    };
    let tag = if cursor.eat(b',') { field(terms, cursor, "a tag", 0..=7)? } else { 0 };
    let decrement = match form {
        _ if !cursor.eat(b',') => 0,
        _ if terms.is_fap => field(terms, cursor, "a decrement", FIFTEEN_BITS)?,
        Form::Decrement | Form::Command => field(terms, cursor, "a decrement", FIFTEEN_BITS)?,
        Form::Convert => field(terms, cursor, "a count", 0..=0o377)?,
        Form::Count => field(terms, cursor, "a count", 0..=0o77)?,
        _ => field(terms, cursor, "the decrement of this instruction", 0..=0o17)?,
    };
    cursor.take_while(|byte| terms.is_fap && byte == b',');
    cursor.finish()?;
    let address = if terms.is_fap { word | address } else { word + address };
    Ok(word & !ADDRESS_MASK | decrement << 18 | tag << 15 | address & ADDRESS_MASK)
}

/// A word with its fields set apart, as the original listings had it.
fn format_fields(word: Word, form: Form) -> String {
    let sign = if word >> 35 == 0 { ' ' } else { '-' };
    let (tag, address) = (word >> 15 & 7, word & ADDRESS_MASK);
    match form {
        Form::Decrement | Form::Command => {
            format!("{sign}{:o} {:05o} {tag} {address:05o}", word >> 33 & 3, word >> 18 & ADDRESS_MASK)
        }
        _ => format!("{sign}{:04o} {:02o} {tag} {address:05o}", word >> 24 & 0o3777, word >> 18 & 0o77),
    }
}
