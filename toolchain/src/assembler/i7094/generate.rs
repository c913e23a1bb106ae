//! The second pass: turning statements into words, and listing them.

use std::ops::RangeInclusive;

use retrace_core::i7094::entries::MONITOR_AREA;
use retrace_core::i7094::opcodes::{Encoding, Form};
use retrace_core::{Address, Word};

use super::card::{Card, items};
use super::layout::{Action, Plan, Statement};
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
const TAG_MASK: Word = 7 << 15;

struct Generator<'g, 's> {
    job: &'g mut Job<'s>,
    plan: &'g Plan<'s>,
    variables: Variables,
}

pub(super) fn generate<'s>(job: &mut Job<'s>, plan: &Plan<'s>) {
    let mut generator = Generator { job, plan, variables: Variables::default() };
    for statement in &plan.statements {
        if let Err(fault) = generator.statement(statement) {
            statement.card.report(generator.job, fault);
        }
    }
    if let Some(card) = &plan.entry_card {
        let name = card.operation();
        let deck = plan.decks.iter().find(|(deck, _)| deck.eq_ignore_ascii_case(name)).map(|&(_, start)| start);
        let entry = plan.decks.first().and_then(|_| plan.scopes.value(&job.symbols, 0, name));
        match entry.map(|value| value.number).or(deck) {
            Some(address) => job.entry = Some(address as Address),
            None => card.report_operation(job, format!("{name} is not a deck or an entry")),
        }
    }
}

impl Generator<'_, '_> {
    fn statement(&mut self, statement: &Statement) -> Parsed<()> {
        let &Statement { ref card, location, scope, ref action } = statement;
        let (symbols, scopes, variables) = (&self.job.symbols, &self.plan.scopes, &self.variables);
        let terms = Terms { symbols, scopes, variables, scope, location, boolean: false };
        match *action {
            Action::Fields { encoding, code, literal } => {
                let literal = literal.map(|(number, length)| (self.plan.literals[number], length));
                let word = encode(terms, encoding, operands(card, encoding), literal)?;
                if encoding.word == TSX && word & TAG_MASK != 0 {
                    self.job.routines.push((word & ADDRESS_MASK) as Address);
                }
                self.emit(card, location, code, &[word]);
                self.list(card, || format!("{location:05o}  {}", format_fields(word, encoding.form)));
            }
            Action::Words(ref words) => self.data(card, location, words),
            Action::Pool(ref words) => {
                self.emit(card, location, false, words);
                self.list_below(card, location, words);
            }
            Action::VariableFields => {
                let words = constant::variable_fields(&mut Cursor::new(card.operands()), Some(terms))?;
                self.data(card, location, &words);
            }
            Action::Set(value) => drop(self.variables.insert(card.label().to_ascii_uppercase(), value)),
            Action::Start => {
                let start = field(terms, &mut Cursor::new(card.operands()), "an address", 0..=STORAGE - 1)?;
                self.job.entry.get_or_insert(start as Address);
            }
            Action::Export => {
                let values = items(card.operands()).into_iter().map(|name| terms.value(&mut Cursor::new(name)));
                let values = values.collect::<Parsed<Vec<_>>>()?;
                self.job.routines.extend(values.iter().map(|value| value.number as Address));
            }
            Action::Show(value) => self.list(card, || format!("{:05o}", value as Word & ((1 << 36) - 1))),
        }
        Ok(())
    }

    fn emit(&mut self, card: &Card, location: i64, code: bool, words: &[Word]) {
        let end = location + words.len() as i64;
        if end > MONITOR_AREA.into() && !words.is_empty() {
            self.job.abandon(card.line, format!("the program does not fit in storage, which ends at {MONITOR_AREA:o}"));
        } else if !words.is_empty() {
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
        match &mut self.job.listing {
            Some(listing) if card.generated => listing.generated(card.line, &object(), card.text()),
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
    if is_data || matches!(encoding.form, Form::Bare | Form::Fixed) || OFTEN_ALONE.contains(&(encoding.word >> 24)) {
        card.optional_operands()
    } else {
        card.operands()
    }
}

/// A subfield's bits.
fn field(terms: Terms, cursor: &mut Cursor, what: &str, range: RangeInclusive<i64>) -> Parsed<Word> {
    let start = cursor.at();
    match terms.subfield(cursor)? {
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
            return cursor.finish().map(|()| word | mask);
        }
        _ => field(terms, cursor, "an address", FIFTEEN_BITS)?,
    };
    let tag = if cursor.eat(b',') { field(terms, cursor, "a tag", 0..=7)? } else { 0 };
    let decrement = match form {
        _ if !cursor.eat(b',') => 0,
        Form::Decrement | Form::Command => field(terms, cursor, "a decrement", FIFTEEN_BITS)?,
        Form::Convert => field(terms, cursor, "a count", 0..=0o377)?,
        Form::Count => field(terms, cursor, "a count", 0..=0o77)?,
        _ => field(terms, cursor, "the decrement of this instruction", 0..=0o17)?,
    };
    cursor.finish()?;
    Ok(word & !ADDRESS_MASK | decrement << 18 | tag << 15 | (word + address) & ADDRESS_MASK)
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
