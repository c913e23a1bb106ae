//! The pseudo-operations, in the layout pass.

use super::card::{Card, subfields};
use super::layout::{Layout, MARKER};
use super::linkage::{self, Generated};
use super::mnemonics::BANK_TEST;
use super::operation::Directive;
use super::plan::Action;
use super::terms::is_name;
use super::{STORAGE, constant, file};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::Value;
use crate::debug::{Format, SymbolKind};

/// Location counters in a deck, and qualified sections within one another.
const COUNTERS: usize = 256;
const SECTION_DEPTH: usize = 16;

impl<'s> Layout<'_, 's> {
    pub fn directive(&mut self, directive: Directive, card: &Card<'s>) -> Parsed<()> {
        let cursor = &mut Cursor::new(card.operands());
        match directive {
            Directive::Dec if self.dialect.is_fap() => self.numbers(card, constant::fap_decimal)?,
            Directive::Dec => self.numbers(card, constant::decimal)?,
            Directive::Oct if self.has_page_headings => self.numbers(card, constant::unchecked_octal)?,
            Directive::Oct => self.numbers(card, constant::octal)?,
            Directive::Bci | Directive::Bcd | Directive::TwelveBit => self.text(card, directive)?,
            Directive::Vfd => {
                let length = constant::variable_fields(cursor, None)?.len();
                self.define_label(card, SymbolKind::Data { format: Format::Bits, length: 1, count: length as u32 });
                self.keep(card.clone(), Action::VariableFields, length as i64);
            }
            Directive::File => {
                self.words(card, file::control_block(card.label(), card.operands())?, Format::Bits, 1);
                self.plan.scopes.export(self.scope, card.label()).or_else(|message| fault(0, message))?;
            }
            Directive::Bss | Directive::Bes | Directive::Common | Directive::ComBss | Directive::ComBes => {
                self.reserve(card, directive)?
            }
            Directive::Even => self.even(card),
            Directive::Abs | Directive::Ful => self.make_absolute(directive),
            Directive::Org | Directive::Loc | Directive::Use | Directive::Begin | Directive::Null => {
                self.locate(card, directive)?
            }
            Directive::Equ
            | Directive::Bool
            | Directive::Max
            | Directive::Min
            | Directive::Set
            | Directive::SetB
            | Directive::TapeNo => {
                self.equate(card, directive)?;
            }
            Directive::Lit => {
                self.literal(cursor)?;
                while cursor.eat(b',') {
                    self.literal(cursor)?;
                }
                cursor.finish()?;
            }
            Directive::Lorg => {
                self.define_label(card, MARKER);
                self.pool(card.clone());
            }
            Directive::Entry => self.export(card)?,
            Directive::Extern => {
                let names = subfields(card.operands()).into_iter().filter(|name| !name.is_empty());
                names.for_each(|name| self.declare_external(name.trim_start_matches('$'), card.line));
            }
            Directive::End if !self.deck.remote.is_empty() => self.assemble_remote(card.clone(), Some(card.clone())),
            Directive::End => {
                if !card.optional_operands().is_empty() {
                    self.keep(card.clone(), Action::Start, 0);
                }
                self.end_deck(card.clone());
            }
            Directive::Insert => self.insert_file(card),
            Directive::Rmt => self.remote(card),
            Directive::Qual | Directive::Endq => self.qualify(card, directive)?,
            Directive::Head | Directive::Hed => self.head(card, directive),
            Directive::Tcm | Directive::Icc => self.counting_command(card, directive),
            Directive::Call => {
                let statements = linkage::call(card)?;
                match linkage::callee(card) {
                    _ if self.job.options.free_form => {}
                    (name, true) => self.declare_external(name.trim_start_matches('$'), card.line),
                    (name, false) => self.plan.externals.declare(name, card.line),
                }
                self.linkage(card, statements);
            }
            Directive::Return => self.linkage(card, linkage::return_from(card)?),
            Directive::Save => {
                let statements = linkage::save(card, &mut self.created)?;
                self.linkage(card, statements);
            }
            Directive::Macro | Directive::Opsyn | Directive::Opd | Directive::Opvfd => {
                self.define_operation(card, directive)?
            }
            Directive::Mac => self.call_by_operand(card)?,
            Directive::Endm | Directive::Irp => card.report_operation(self.job, "this belongs in a macro's definition"),
            Directive::Nocrs | Directive::Orgcrs => self.created.suppressed = directive == Directive::Nocrs,
            Directive::Dup => self.duplicate(card)?,
            Directive::Ift if self.dialect.is_fap() && card.optional_operands().is_empty() => {
                self.fields(card.clone(), BANK_TEST, true, false)
            }
            Directive::Ift | Directive::Iff => self.conditional(card, directive == Directive::Ift)?,
            Directive::Ignored => {}
        }
        Ok(())
    }

    /// An expression that is a number of words, or an address. FAP takes it modulo the size of storage.
    pub fn count(&self, cursor: &mut Cursor) -> Parsed<i64> {
        let start = cursor.at();
        match self.terms().subfield(cursor)? {
            count @ 0..=STORAGE => Ok(count),
            count if self.dialect.is_fap() && (-2 * STORAGE..2 * STORAGE).contains(&count) => {
                Ok(count.rem_euclid(STORAGE))
            }
            count => fault(start, format!("{count} is not from 0 to {STORAGE}")),
        }
    }

    pub fn whole_count(&self, field: &str) -> Parsed<i64> {
        let cursor = &mut Cursor::new(field);
        let count = self.count(cursor)?;
        cursor.finish().map(|()| count)
    }

    /// `ENTRY`. In FAP a minus marks a secondary entry, and 0 stands for a main program.
    fn export(&mut self, card: &Card<'s>) -> Parsed<()> {
        self.deck.is_relocated = true;
        for name in entry_names(card) {
            self.plan.scopes.export(self.scope, name).or_else(|message| fault(0, message))?;
        }
        self.keep(card.clone(), Action::Export, 0);
        Ok(())
    }

    /// A deck that `FUL` heads loads itself, at 0.
    fn make_absolute(&mut self, directive: Directive) {
        self.deck.is_absolute = self.dialect.is_fap();
        self.plan.is_absolute |= self.deck.is_absolute;
        if directive == Directive::Ful && self.deck.is_absolute && self.counters.location() == self.deck.start {
            self.counters.restart_at(0);
        }
    }

    /// The 7909's `TCM address,count,mask` and `ICC ,count`, which have a count where others have more of their code.
    fn counting_command(&mut self, card: &Card<'s>, directive: Directive) {
        let fields = subfields(card.operands());
        let [address, count, mask] = [0, 1, 2].map(|place| fields.get(place).copied().unwrap_or_default());
        let (code, indirect) =
            (if directive == Directive::Tcm { 5 } else { 7 }, u8::from(card.operation().ends_with('*')));
        let fields = format!("3/{code},3/{count},6/0,6/{mask},1/{indirect},2/2,15/{address}");
        self.linkage(card, vec![(String::new(), "VFD", fields)]);
    }

    /// The word that is skipped does nothing, in case it lies among instructions.
    fn even(&mut self, card: &Card<'s>) {
        let is_odd = self.here() % 2 == 1;
        self.linkage(card, is_odd.then(|| (String::new(), "AXT", "0,0".into())).into_iter().collect());
    }

    fn locate(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        if self.counters.count() > COUNTERS {
            return fault(0, format!("a deck can have up to {COUNTERS} location counters"));
        }
        match directive {
            Directive::Org => {
                let location = self.origin(card)?;
                self.counters.go_to(location);
                self.deck.displacement = 0;
            }
            Directive::Loc if card.optional_operands().is_empty() => self.deck.displacement = 0,
            Directive::Loc => self.deck.displacement = self.origin(card)? - self.counters.location(),
            Directive::Use => self.counters.select(card.optional_operands()),
            Directive::Begin => {
                let cursor = &mut Cursor::new(card.operands());
                let name = cursor.take_while(|byte| byte != b',');
                cursor.expect(b',')?;
                self.counters.place(name, self.count(cursor)?);
                cursor.finish()?;
            }
            _ => {}
        }
        self.define_label(card, MARKER);
        self.keep(card.clone(), Action::Show(self.here()), 0);
        Ok(())
    }

    /// The operand of `ORG` or `LOC`. In a FAP deck that is linked with others, a number counts from the deck's start.
    fn origin(&mut self, card: &Card) -> Parsed<i64> {
        let location = self.whole_count(card.operands())?;
        let is_number = self.terms().value(&mut Cursor::new(card.operands())).is_ok_and(Value::is_absolute);
        if !(self.dialect.is_fap() && is_number) {
            return Ok(location);
        }
        if self.deck.is_absolute || !self.deck.is_relocated {
            self.plan.is_absolute = true;
            return Ok(location);
        }
        Ok((self.deck.start + location) % STORAGE)
    }

    fn equate(&mut self, card: &Card<'s>, directive: Directive) -> Parsed<()> {
        let cursor = &mut Cursor::new(card.operands());
        let is_boolean = matches!(directive, Directive::Bool | Directive::SetB);
        let terms = if is_boolean { self.terms().boolean() } else { self.terms() };
        let value = if directive == Directive::TapeNo { tape_address(cursor) } else { terms.value(cursor) };
        // FAP's macros lean on this: a `SET` to an argument that was left off changes nothing.
        if value.is_err() && directive == Directive::Set && self.dialect.is_fap() && card.operands().starts_with("..") {
            return Ok(());
        }
        let mut value = value?;
        while matches!(directive, Directive::Max | Directive::Min) && cursor.eat(b',') {
            let other = terms.value(cursor)?;
            if (other.number > value.number) == (directive == Directive::Max) {
                value = other;
            }
        }
        cursor.finish()?;
        if self.dialect.is_fap() {
            value.number = value.number.rem_euclid(if is_boolean { 1 << 18 } else { STORAGE });
        }
        if !(is_name(card.label(), self.dialect.is_fap()) || self.dialect.is_fap() && card.label().is_empty()) {
            card.report_label(self.job, "expected the symbol that is being defined");
        } else if matches!(directive, Directive::Set | Directive::SetB) {
            self.plan.variables.insert(card.label().to_ascii_uppercase(), value);
            self.keep(card.clone(), Action::Set(value), 0);
        } else {
            self.define(card, value, if value.is_absolute() { SymbolKind::Constant } else { MARKER });
            self.keep(card.clone(), Action::Show(value.number), 0);
        }
        Ok(())
    }

    fn qualify(&mut self, card: &Card, directive: Directive) -> Parsed<()> {
        let scopes = &mut self.plan.scopes;
        let name = card.optional_operands();
        self.scope = match directive {
            Directive::Endq => scopes.enclosing(self.scope).nth(1).map_or_else(|| fault(0, "no QUAL is open"), Ok)?,
            _ if scopes.enclosing(self.scope).count() > SECTION_DEPTH => {
                return fault(0, format!("QUAL is nested more than {SECTION_DEPTH} deep"));
            }
            _ if is_name(name, false) => scopes.open_section(self.scope, name),
            _ => return fault(0, "expected the name of a section"),
        };
        Ok(())
    }

    /// `HEAD a,b`, or `HED` with its first heading as its label. What follows is defined under each of the headings.
    fn head(&mut self, card: &Card, directive: Directive) {
        let mut heads = subfields(card.optional_operands());
        if directive == Directive::Hed {
            heads.retain(|head| !head.is_empty());
            heads.insert(0, card.label().get(..1).unwrap_or_default());
        }
        let scopes = &mut self.plan.scopes;
        let deck = scopes.deck(self.scope);
        let open = |&head: &&str| if matches!(head, "" | "0") { deck } else { scopes.open_section(deck, head) };
        self.deck.other_scopes = heads.iter().take(SECTION_DEPTH).map(open).collect();
        self.scope = self.deck.other_scopes.remove(0);
        self.deck.heading = heads.join(",");
    }

    fn linkage(&mut self, card: &Card<'s>, statements: Vec<Generated>) {
        let generated =
            |(label, operation, operands): Generated| self.generated_card(card.line, &label, operation, &operands);
        self.generate(card.clone(), statements.into_iter().map(generated).collect());
    }
}

/// The names that an `ENTRY` gives to other decks.
pub(super) fn entry_names<'c>(card: &'c Card) -> impl Iterator<Item = &'c str> {
    let names = subfields(card.operands()).into_iter().map(|name| name.trim_start_matches('-'));
    names.filter(|name| !matches!(*name, "" | "0"))
}

/// The operand of `TAPENO`: a channel, a unit, and `B` or `H` for binary or high density.
fn tape_address(cursor: &mut Cursor) -> Parsed<Value> {
    let channel = (1..).zip(b'A'..=b'H').find(|&(_, letter)| cursor.eat(letter)).map_or(0, |(channel, _)| channel);
    let unit = if cursor.peek().is_some_and(|byte| byte.is_ascii_digit()) { cursor.number(10)? } else { 0 };
    if unit > 10 {
        return fault(0, "a channel has tapes 1 to 10");
    }
    let mode = [(b'B', 0o220), (b'H', 0o220), (b'D', 0o200), (b'L', 0o200)].into_iter().find(|it| cursor.eat(it.0));
    Ok(Value::absolute(channel << 9 | mode.map_or(0o200, |(_, mode)| mode) | unit))
}
