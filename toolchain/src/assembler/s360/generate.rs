//! The second pass: turning statements into bytes, and listing them.

use std::ops::Range;

use retrace_core::s360::later::Reach;
use retrace_core::s360::opcodes::{code, instruction_length};
use retrace_core::{Address, Word};
use rustc_hash::FxHashSet;

use super::constant::Constant;
use super::instruction::Operands;
use super::layout::{Action, Plan, Statement};
use super::literals::Literal;
use super::needs::Needs;
use super::nominal::Data;
use super::operation::{Directive, Mnemonic};
use super::syntax::{continues_symbol, is_symbol, items};
use super::terms::Terms;
use super::using::{NO_BASE, Usings};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::job::Job;
use crate::debug::SymbolKind;

/// The listing's columns.
pub(super) const HEADING: &str = "  LOC  OBJECT CODE       ADDR1  ADDR2";

/// Sets of base registers that PUSH may hold.
const PUSHES: usize = 255;

/// Bytes of a constant that the listing shows.
const LISTED_BYTES: usize = 8;

const NO_OPERATION: [u8; 2] = [code::BCR, 0];

struct Generator<'g, 's> {
    job: &'g mut Job<'s>,
    plan: &'g Plan<'s>,
    needs: &'g mut Needs,
    /// The words that qualify a symbol or are dropped, in upper case, once a USING with a name has been met.
    labels: Option<FxHashSet<String>>,
    usings: Usings,
    pushed: Vec<Usings>,
    data: Data,
    /// Whether generated statements are listed, as they are until PRINT NOGEN.
    lists_generated: bool,
    /// The latest line that has been listed beside its code.
    listed: u32,
}

pub(super) fn generate<'s>(job: &mut Job<'s>, plan: &Plan<'s>, needs: &mut Needs) {
    let (usings, pushed, data) = Default::default();
    let mut generator =
        Generator { job, plan, needs, labels: None, usings, pushed, data, lists_generated: true, listed: 0 };
    for statement in &plan.statements {
        if generator.job.is_abandoned() {
            break;
        }
        if let Err(fault) = generator.statement(statement) {
            statement.card.report(generator.job, fault);
            if matches!(statement.action, Action::Directive(Directive::Using)) {
                generator.job.mute(NO_BASE);
            }
        }
    }
}

/// The words that qualify a symbol or are dropped.
fn labels(plan: &Plan) -> FxHashSet<String> {
    let mut labels = FxHashSet::default();
    for Statement { card, .. } in &plan.statements {
        let words = card.operands().split(|character| !u8::try_from(character).is_ok_and(continues_symbol));
        let used =
            words.filter_map(|word| word.split_once('.').map(|(label, _)| label).or(card.is("DROP").then_some(word)));
        labels.extend(used.map(str::to_ascii_uppercase));
    }
    labels
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().take(LISTED_BYTES).map(|byte| format!("{byte:02X}")).collect()
}

fn emit(job: &mut Job, line: u32, address: i64, code: bool, bytes: &[u8]) {
    job.emit(line, address as Address, code, bytes.iter().map(|&byte| Word::from(byte)));
}

impl Generator<'_, '_> {
    fn statement(&mut self, statement: &Statement) -> Parsed<()> {
        let Statement { card, location, action } = statement;
        let cursor = &mut Cursor::new(card.operands());
        self.data.begin(location.number, false);
        match action {
            Action::Instruction(mnemonic, literals) => return self.instruction(statement, *mnemonic, literals.clone()),
            Action::Pool(literals) => {
                self.plan.literals.placed[literals.clone()].iter().for_each(|literal| self.literal(card.line, literal));
                return Ok(());
            }
            Action::Constants => {
                self.constants(statement, cursor)?;
                self.fill_externals(card.line);
            }
            Action::ChannelCommand => self.channel_command(statement, cursor)?,
            Action::Padding(bytes) => self.data.bytes.extend(NO_OPERATION.iter().cycle().take(*bytes as usize)),
            Action::Directive(directive) => self.directive(statement, *directive, cursor)?,
            Action::Locate | Action::Refused => {}
        }
        emit(self.job, card.line, location.number, matches!(action, Action::Padding(_)), &self.data.bytes);
        self.list(statement, |bytes| match action {
            Action::Directive(directive) if !matches!(directive, Directive::Csect | Directive::Dsect) => String::new(),
            _ => format!("{:06X} {}", location.number as u32, hexadecimal(bytes)),
        });
        Ok(())
    }

    fn list(&mut self, statement: &Statement, object: impl FnOnce(&[u8]) -> String) {
        let (Some(listing), Statement { card, action, .. }) = (&mut self.job.listing, statement) else { return };
        let is_marker = matches!(action, Action::Locate) && card.is("DS") && card.operands() == "0H";
        if !card.is_generated() {
            listing.source(card.line, &object(&self.data.bytes));
        } else if is_marker && card.label().is_empty() || matches!(action, Action::Directive(Directive::Needs)) {
            return;
        } else if self.lists_generated || card.is("MNOTE") {
            listing.generated(card.line, &object(&self.data.bytes), card.text());
        } else if self.listed != card.line && matches!(action, Action::Instruction(..) | Action::Constants) {
            listing.source(card.line, &object(&self.data.bytes));
        } else {
            return;
        }
        self.listed = card.line;
    }

    fn instruction(&mut self, statement: &Statement, mnemonic: Mnemonic, literals: Range<usize>) -> Parsed<()> {
        let Statement { card, location, .. } = statement;
        let length = instruction_length(mnemonic.code());
        let mut terms = Terms::new(&self.job.symbols, *location);
        terms.here_length = length;
        terms.literals = &self.plan.literals.references[literals];
        let cursor = Cursor::new(card.operands());
        let mut operands = Operands { terms, usings: &self.usings, cursor, addresses: [None; 2], reach: Reach::Short };
        let bytes = &operands.encode(mnemonic)?[..length as usize];
        let addresses = operands.addresses;
        let is_call = match mnemonic {
            Mnemonic::Later { row, .. } => row.mnemonic.starts_with("BRAS"),
            _ => matches!(mnemonic.code(), code::BAL | code::BAS),
        };
        self.needs.uses_later_instructions |= matches!(mnemonic, Mnemonic::Later { .. });
        if is_call && !card.operands().contains('*') {
            self.job.routines.extend(addresses[1].map(|target| target as Address));
        }
        emit(self.job, card.line, location.number, true, bytes);
        self.list(statement, |_| {
            let halfwords: Vec<String> = bytes.chunks(2).map(hexadecimal).collect();
            let [first, second] = addresses.map(|address| address.map(|at| format!("{at:06X}")).unwrap_or_default());
            format!("{:06X} {:<16} {first:>6} {second:>6}", location.number, halfwords.join(" "))
        });
        Ok(())
    }

    fn constants(&mut self, statement: &Statement, cursor: &mut Cursor) -> Parsed<()> {
        let mut terms = Terms::new(&self.job.symbols, statement.location);
        loop {
            let constant = Constant::parse(&mut terms, cursor)?;
            self.data.add(&constant, &mut terms, &self.usings)?;
            if !cursor.eat(b',') {
                return Ok(());
            }
            terms.here.number = statement.location.number + self.data.bytes.len() as i64;
        }
    }

    /// Puts the addresses in the latest V constants. A label of this module serves if no module exports the name.
    fn fill_externals(&mut self, line: u32) {
        let Job { interface, request, symbols, .. } = &mut *self.job;
        for (name, bytes) in self.data.externals.drain(..) {
            let address =
                match symbols.get(&name).filter(|own| own.kind != SymbolKind::Constant || own.type_code == b'$') {
                    Some(own) => interface.import_or(request, &name, line, own.value.number),
                    None => interface.import(request, &name, line),
                };
            let field = &mut self.data.bytes[bytes];
            field.copy_from_slice(&address.to_be_bytes()[8 - field.len()..]);
        }
    }

    /// Assembles a literal into the pool at a line. Its errors belong to the first statement that names it.
    fn literal(&mut self, line: u32, literal: &Literal) {
        let user = &self.plan.statements[literal.statement];
        let text = &user.card.operands()[literal.text.clone()];
        let mut terms = Terms::new(&self.job.symbols, user.location);
        self.data.begin(literal.address.number, true);
        let assembled = Constant::parse(&mut terms, &mut Cursor::new(text))
            .and_then(|constant| self.data.add(&constant, &mut terms, &self.usings));
        if let Err(mut fault) = assembled {
            fault.at += literal.text.start;
            return user.card.report(self.job, fault);
        }
        self.fill_externals(user.card.line);
        emit(self.job, line, literal.address.number, false, &self.data.bytes);
        if let Some(listing) = &mut self.job.listing {
            let object = format!("{:06X} {}", literal.address.number, hexadecimal(&self.data.bytes));
            listing.generated(line, &object, &format!("{:15}={text}", ""));
        }
    }

    /// `CCW command,address,flags,count`.
    fn channel_command(&mut self, statement: &Statement, cursor: &mut Cursor) -> Parsed<()> {
        let mut terms = Terms::new(&self.job.symbols, statement.location);
        let command = terms.absolute(cursor, "a command code", 0..=0xFF)?;
        cursor.expect(b',')?;
        let address = terms.expression(cursor)?.number & 0xFF_FFFF;
        cursor.expect(b',')?;
        let flags = terms.absolute(cursor, "the flags", 0..=0xFF)?;
        cursor.expect(b',')?;
        let count = terms.absolute(cursor, "a count", 0..=0xFFFF)?;
        self.data.bytes.extend((command << 56 | address << 32 | flags << 24 | count).to_be_bytes());
        cursor.finish()
    }

    fn directive(&mut self, statement: &Statement, directive: Directive, cursor: &mut Cursor) -> Parsed<()> {
        let mut terms = Terms::new(&self.job.symbols, statement.location);
        let names = |word: &str| items(cursor.rest()).any(|(_, item)| item.eq_ignore_ascii_case(word));
        match directive {
            Directive::Needs => self.needs.add(cursor.rest()),
            Directive::Using => {
                // Older assemblers ignore a name here, so one that the program never uses as a label is ignored too.
                let name = Some(statement.card.label()).filter(|name| is_symbol(name)).map(str::to_ascii_uppercase);
                let label = name.filter(|name| self.labels.get_or_insert_with(|| labels(self.plan)).contains(name));
                self.usings.using(label, &mut terms, cursor)?;
            }
            Directive::Drop => self.usings.drop(&mut terms, cursor)?,
            Directive::Push if self.pushed.len() == PUSHES => {
                return fault(0, format!("PUSH USING may be nested only {PUSHES} deep"));
            }
            Directive::Push if names("USING") => self.pushed.push(self.usings.clone()),
            Directive::Pop if names("USING") => {
                self.usings = self.pushed.pop().map_or_else(|| fault(0, "there is no PUSH USING to undo"), Ok)?;
            }
            Directive::Print if names("GEN") || names("NOGEN") => self.lists_generated = names("GEN"),
            Directive::Csect => self.job.routines.push(statement.location.number as Address),
            Directive::Entry => loop {
                let at = cursor.at();
                let address = terms.expression(cursor)?.number;
                self.job.interface.export(cursor.since(at), address, statement.card.line);
                self.job.routines.push(address as Address);
                if !cursor.eat(b',') {
                    break cursor.finish()?;
                }
            },
            Directive::End if !cursor.is_done() && cursor.peek() != Some(b',') => {
                let entry = terms.expression(cursor)?;
                if entry.is_absolute() {
                    return fault(0, "END must name the first instruction to run, or nothing");
                }
                self.job.entry = Some(entry.number as Address);
            }
            _ => {}
        }
        Ok(())
    }
}
