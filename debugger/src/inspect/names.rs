//! What a name or an address means.

use std::ops::Range;

use retrace_core::{Address, MachineKind, Word};
use retrace_toolchain::debug::{Format, Home, Local, Symbol, SymbolKind};

use super::question::Question;
use super::register;
use super::unwind::Activation;
use crate::error::refused;
use crate::symbols::best_match;
use crate::{Error, Level, Moment, Result, Scope, Variable};

/// Items of an array that are shown.
const MOST_ITEMS: u32 = 200;
/// Addresses of one item that are shown.
const LONGEST_ITEM: Address = 4096;

/// What a name refers to.
#[derive(Clone, Debug)]
pub(crate) enum Referent {
    /// Items in storage.
    Data(Data),
    /// A register, by its place in the machine's list.
    Register(usize),
    /// A parameter or variable of a call in progress.
    Local(Activation, Local),
    /// An argument of one of the language's outer frames.
    Argument(Box<Variable>),
    /// A constant, or the address of code.
    Number(i64),
    /// Whatever the language processor takes it to mean.
    Language,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Data {
    pub address: Address,
    pub format: Format,
    pub length: Address,
    pub count: u32,
}

impl Data {
    pub fn cells(self) -> Range<Address> {
        self.address..self.address.saturating_add(self.length.saturating_mul(self.count))
    }

    fn item(self, index: u32) -> Self {
        Self { address: self.address.saturating_add(self.length.saturating_mul(index)), count: 1, ..self }
    }
}

impl Moment {
    pub(crate) fn referent(&mut self, name: &str, scope: Scope) -> Result<Referent> {
        if let Some(index) = name.strip_prefix('$').and_then(|name| self.register_after_dollar(name)) {
            return Ok(Referent::Register(index));
        }
        if let Some(address) = name.strip_prefix('*').filter(|address| !address.is_empty()) {
            return self.address(address, scope).map(|address| Referent::Data(self.word_at(address)));
        }
        if scope.level != Level::Language
            && let Some(referent) = self.compiled_referent(name, scope)?
        {
            return Ok(referent);
        }
        if scope.level == Level::Language
            && scope.frame > 0
            && let Some(argument) = self.frame_argument(name, scope.frame)?
        {
            return Ok(Referent::Argument(argument.into()));
        }
        self.symbols.debug.protocol.map(|_| Referent::Language).ok_or_else(|| Error::Undefined(name.to_owned()))
    }

    fn compiled_referent(&mut self, name: &str, scope: Scope) -> Result<Option<Referent>> {
        if let Some(call) = self.activation(scope.frame)
            && let Some(local) = best_match(self.locals(&call).rev(), name, |local| &local.name).cloned()
        {
            return Ok(Some(Referent::Local(call, local)));
        }
        let within = self.activation(scope.frame).map_or(self.pc(), |call| call.within);
        if let Some(symbol) = self.symbols.symbol_at(name, within) {
            // An assembler program calls its registers R1 and so on by equating them to their numbers.
            let register = self.register_named(name).filter(|_| symbol.kind == SymbolKind::Constant);
            return Ok(Some(register.map_or_else(|| symbol_referent(symbol), Referent::Register)));
        }
        if let Some(routine) = self.symbols.routine_named(name) {
            return Ok(Some(Referent::Number(routine.start.into())));
        }
        if let Some((array, index)) = name.strip_suffix(']').and_then(|name| name.split_once('['))
            && let Some(Referent::Data(data)) = self.symbols.symbol_at(array.trim(), within).map(symbol_referent)
        {
            let index = self.integer(index, scope)?.try_into().map_err(|_| refused("an index counts from 0"))?;
            return Ok(Some(Referent::Data(data.item(index))));
        }
        // BCPL's v!i, whose pointers count words.
        if let Some((vector, index)) = name.rsplit_once('!').filter(|_| self.symbols.has_frame_rules()) {
            let vector = if vector.trim().is_empty() { 0 } else { self.integer(vector, scope)? };
            let word = vector.saturating_add(self.integer(index, scope)?);
            let address = self.in_storage(word.saturating_mul(self.kind().word_size().into()))?;
            return Ok(Some(Referent::Data(self.word_at(address))));
        }
        if let Some(operand) = self.storage_operand(name) {
            return Ok(Some(Referent::Data(operand?)));
        }
        let referent = self.register_named(name).map(Referent::Register).or_else(|| self.parameter(name, scope.frame));
        Ok(referent.or_else(|| self.assembler_number(name).map(Referent::Number)))
    }

    /// The octal number by which the PDP-10's instructions name a register, if it is an accumulator.
    pub fn accumulator_number(&self, register: usize) -> Option<String> {
        let name = self.machine().registers().get(register).filter(|_| self.kind() == MachineKind::Pdp10)?.name;
        Some(format!("{:o}", name.strip_prefix("ac")?.parse::<u8>().ok()?))
    }

    /// A register by its name, or an accumulator by its octal number or by a symbol that stands for that.
    pub(crate) fn register_after_dollar(&self, name: &str) -> Option<usize> {
        let mut registers = 0..self.machine().registers().len();
        self.register_named(name)
            .or_else(|| registers.find(|&it| self.accumulator_number(it).is_some_and(|it| it == name)))
            .or_else(|| self.accumulator_called(name))
    }

    pub(super) fn accumulator_called(&self, name: &str) -> Option<usize> {
        let is_assembler = self.kind() == MachineKind::Pdp10 && !self.symbols.has_frame_rules();
        let symbol = is_assembler.then(|| self.symbols.symbol(name))??;
        (symbol.kind == SymbolKind::Constant).then(|| self.register_named(&format!("ac{}", symbol.value)))?
    }

    pub(crate) fn register_named(&self, name: &str) -> Option<usize> {
        self.machine().registers().iter().position(|register| register.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn word_at(&self, address: Address) -> Data {
        Data { address, format: Format::Integer, length: self.kind().word_size(), count: 1 }
    }

    /// The value of a name, a `$register` or an `*address`.
    pub fn named(&mut self, name: &str, scope: Scope) -> Result<Variable> {
        let variable = match self.referent(name, scope)? {
            Referent::Language => self.variable_or_argument(name, scope)?,
            referent @ Referent::Data(_) if self.has_spaces() => {
                Some(self.variable_of(name, &referent).ok_or_else(|| self.not_in_storage(name))?)
            }
            referent => self.variable_of(name, &referent),
        };
        variable.ok_or_else(|| Error::Undefined(name.to_owned()))
    }

    /// The same, as text alone. It seldom has to ask a language's processor.
    pub(crate) fn named_text(&mut self, name: &str, scope: Scope) -> Result<String> {
        let text = match self.referent(name, scope)? {
            Referent::Language => self.language_text(name)?,
            referent => self.variable_of(name, &referent).map(|variable| variable.value),
        };
        text.ok_or_else(|| Error::Undefined(name.to_owned()))
    }

    /// A language's variable, and the storage that was read to find it, whether or not it is defined.
    pub(crate) fn language_value(&mut self, name: &str) -> Result<(Option<Variable>, Vec<Range<Address>>)> {
        let answer = self.ask(Question::ValueAndReads(name))?.unwrap_or_default();
        Ok((self.trees(&answer.words)?.into_iter().next(), answer.read))
    }

    /// The same value, with all that the processor would show beside it.
    pub(crate) fn described_value(&mut self, name: &str) -> Result<Option<Variable>> {
        let answer = if self.symbols.protocol_version < 2 { None } else { self.ask(Question::Print(name))? };
        Ok(self.trees(&answer.unwrap_or_default().words)?.into_iter().next())
    }

    pub(crate) fn variable_of(&self, name: &str, referent: &Referent) -> Option<Variable> {
        match referent {
            Referent::Data(data) => self.data_variable(name, *data),
            Referent::Local(call, local) => self.local_variable(call, local),
            Referent::Argument(argument) => Some(Variable::clone(argument)),
            Referent::Number(number) => Some(Variable::new(name, number)),
            &Referent::Register(index) => {
                Some(Variable { register: Some(index), ..Variable::new(name, register::number(self.machine(), index)) })
            }
            Referent::Language => None,
        }
    }

    pub(super) fn symbol_variable(&self, symbol: &Symbol) -> Option<Variable> {
        self.variable_of(&symbol.name, &symbol_referent(symbol))
    }

    pub(super) fn local_variable(&self, call: &Activation, local: &Local) -> Option<Variable> {
        let value = self.kind().integer(call.value(self.machine(), local)?);
        let cells = call.address(local).map(|address| self.word_at(address).cells()).into_iter().collect();
        let register = if let Home::Register(index) = local.home { Some(index) } else { None };
        Some(Variable { cells, register, ..Variable::new(&local.name, value) })
    }

    fn data_variable(&self, name: &str, data: Data) -> Option<Variable> {
        let cells = vec![data.cells()];
        if data.count <= 1 {
            let values = self.cells(data.address..data.address.checked_add(data.length.min(LONGEST_ITEM))?)?;
            return Some(Variable { cells, ..Variable::new(name, data.format.show(self.machine(), &values)) });
        }
        let items =
            (0..data.count.min(MOST_ITEMS)).map(|index| self.data_variable(&format!("[{index}]"), data.item(index)));
        let children: Vec<_> = items.collect::<Option<_>>()?;
        let values: Vec<_> = children.iter().map(|item| item.value.as_str()).collect();
        let value = format!("{{{}{}}}", values.join(", "), if data.count > MOST_ITEMS { ", ..." } else { "" });
        Some(Variable { cells, children, ..Variable::new(name, value) })
    }

    /// One value for each address, if they all exist.
    pub(crate) fn cells(&self, addresses: Range<Address>) -> Option<Vec<Word>> {
        let storage = self.machine().storage();
        match self.kind().word_size() {
            1 => addresses.map(|address| self.word(address)).collect(),
            _ => addresses.map(|address| storage.bytes().get(address as usize).map(|&byte| byte.into())).collect(),
        }
    }

    /// The address that a text gives: a sum of labels, `$registers` and numbers in the machine's radix. A variable
    /// stands for the storage that holds it.
    pub fn address(&mut self, text: &str, scope: Scope) -> Result<Address> {
        let (mut sum, mut sign) = (0i64, 1);
        for term in text.trim().trim_start_matches('*').split_inclusive(['+', '-']) {
            let value = self.address_term(term.trim_end_matches(['+', '-']).trim(), scope)?;
            sum = sum.saturating_add(value.saturating_mul(sign));
            sign = if term.ends_with('-') { -1 } else { 1 };
        }
        if text.trim().is_empty() { Err(refused("give an address")) } else { self.in_storage(sum) }
    }

    fn address_term(&mut self, term: &str, scope: Scope) -> Result<i64> {
        let kind = self.kind();
        let (digits, radix) = match term.get(..2) {
            Some("0x" | "0X") => (&term[2..], 16),
            Some("0o") => (&term[2..], 8),
            _ => (term, kind.radix()),
        };
        let number = i64::from_str_radix(digits, radix).ok();
        if let Some(number) = number.filter(|_| term.starts_with(|first: char| first.is_ascii_digit())) {
            return Ok(number);
        }
        let name = term.strip_prefix('&').unwrap_or(term);
        let register = name.strip_prefix('$').and_then(|name| self.register_after_dollar(name)).map(Referent::Register);
        let frame = if scope.level == Level::Language { 0 } else { scope.frame };
        let compiled = self.compiled_referent(name, Scope { level: Level::Processor, frame })?;
        let address = match register.or(compiled) {
            Some(Referent::Number(number)) => Some(number),
            Some(Referent::Data(data)) => Some(data.address.into()),
            Some(Referent::Local(call, local)) => call.address(&local).map(i64::from),
            Some(Referent::Register(index)) if number.is_none() => {
                Some((self.machine().register(index) % u64::from(kind.address_space())) as i64)
            }
            _ if number.is_some() => number,
            _ => self.language_value(name)?.0.and_then(|variable| Some(variable.cells.first()?.start.into())),
        };
        let radix = if radix == 8 { "an octal" } else { "a hexadecimal" };
        address.ok_or_else(|| refused(format!("`{term}` is neither {radix} address nor a name that has one")))
    }

    pub(super) fn in_storage(&self, address: i64) -> Result<Address> {
        let size = self.address_count();
        let outside =
            || refused(format!("that is outside storage, which ends at {}", self.kind().format_address(size - 1)));
        Address::try_from(address).ok().filter(|&address| address < size).ok_or_else(outside)
    }
}

pub(super) fn symbol_referent(symbol: &Symbol) -> Referent {
    match (symbol.kind, symbol.value.try_into()) {
        (SymbolKind::Data { format, length, count }, Ok(address)) => {
            Referent::Data(Data { address, format, length, count: count.max(1) })
        }
        _ => Referent::Number(symbol.value),
    }
}
