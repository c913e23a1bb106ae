//! Storage operands, as each machine's assembler writes them: `CARD+3(4)` and `8(R2,R3)`; `TABLE+2,4`; `@-1(P)`.

use retrace_core::{Address, MachineKind};
use retrace_toolchain::debug::{Format, SymbolKind};

use super::names::{Data, Referent, symbol_referent};
use super::number;
use crate::error::refused;
use crate::{Moment, Result};

/// Indirect words that are followed, before the chain is taken for a loop.
const LONGEST_CHAIN: usize = 100;
/// The 360's longest operand.
const LONGEST_FIELD: i64 = 256;
const HALF_WORD: i64 = 1 << 18;

impl Moment {
    /// The storage that a text means as an operand, or `None` if it is not one. A sum is one only if it starts with the
    /// label of an array or a text, since otherwise it is arithmetic on values.
    pub(crate) fn storage_operand(&self, text: &str) -> Option<Result<Data>> {
        let kind = self.kind();
        let indirect = text.strip_prefix('@').filter(|_| kind == MachineKind::Pdp10);
        let text = indirect.unwrap_or(text);
        let parts = match kind {
            _ if text.contains(' ') => return None,
            MachineKind::I7094 => text.split_once(','),
            _ => text.strip_suffix(')').and_then(|text| text.rsplit_once('(')),
        };
        let (sum, modifier) = parts.map_or((text, None), |(sum, modifier)| (sum, Some(modifier)));
        let (address, label) = if sum.is_empty() && indirect.is_some() { (0, None) } else { self.sum(sum)? };
        let is_number = |data: Data| match data.format {
            Format::Text => false,
            Format::Bits if kind == MachineKind::S360 => false,
            _ => data.count == 1,
        };
        let is_offset = sum.contains(['+', '-']) && label.is_some_and(|label| !is_number(label));
        if modifier.is_none() && indirect.is_none() && !is_offset {
            return None;
        }
        let word = Data { format: label.map_or(Format::Integer, |label| label.format), ..self.word_at(0) };
        let (address, data) = match (kind, modifier) {
            (MachineKind::S360, None) => (address, Data { count: 1, ..label? }),
            (MachineKind::S360, Some(modifier)) => self.s360_operand(address, label, modifier)?,
            (MachineKind::I7094, Some(tag)) => (address - self.index_register(self.term(tag)?)?, word),
            (MachineKind::Pdp10, Some(index)) => (address + self.index(index)?, word),
            (_, None) => (address, word),
        };
        let address = address.rem_euclid(kind.address_space().into());
        let located = match indirect {
            Some(_) => self.follow(address).map(|address| (address, self.word_at(0))),
            None => Ok((address, data)),
        };
        Some(located.and_then(|(address, data)| Ok(Data { address: self.in_storage(address)?, ..data })))
    }

    /// The 360's `L'FIELD`, or the PDP-10's `LEFT,,RIGHT`.
    pub(super) fn assembler_number(&self, text: &str) -> Option<i64> {
        match text.split_once(",,").filter(|_| self.kind() == MachineKind::Pdp10) {
            Some((left, right)) => {
                let half = |text| Some(self.sum(text)?.0.rem_euclid(HALF_WORD) as u64);
                Some(self.kind().integer(half(left)? << 18 | half(right)?))
            }
            None => self.label_data(text.strip_prefix(['L', 'l'])?.strip_prefix('\'')?).map(|data| data.length.into()),
        }
    }

    /// A compiler's names are left out, or they would hide a language's own `TABLE(4)`.
    fn assembler_symbol(&self, name: &str) -> Option<&retrace_toolchain::debug::Symbol> {
        (!self.symbols.has_frame_rules()).then(|| self.symbols.symbol_at(name, self.pc()))?
    }

    fn label_data(&self, name: &str) -> Option<Data> {
        if let Referent::Data(data) = symbol_referent(self.assembler_symbol(name)?) { Some(data) } else { None }
    }

    /// Its value, and the data whose label it starts with.
    fn sum(&self, text: &str) -> Option<(i64, Option<Data>)> {
        let (mut sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (mut sum, mut label) = (0i64, None);
        for (place, written) in text.split_inclusive(['+', '-']).enumerate() {
            let product = written.trim_end_matches(['+', '-']);
            match self.label_data(product) {
                Some(_) if place > 0 || sign < 0 => return None,
                data => label = label.or(data),
            }
            let value = product.split('*').try_fold(sign, |value: i64, term| value.checked_mul(self.term(term)?))?;
            sum = sum.checked_add(value).filter(|sum| i32::try_from(*sum).is_ok())?;
            sign = if written.ends_with('-') { -1 } else { 1 };
        }
        (!text.is_empty() && !text.ends_with(['+', '-'])).then_some((sum, label))
    }

    /// A number is octal in MACRO-10, and decimal in the others.
    fn term(&self, text: &str) -> Option<i64> {
        let radix = if self.kind() == MachineKind::Pdp10 { 8 } else { 10 };
        let constant = || number::assembler_constant(text)?.parse().ok();
        let symbol = || self.assembler_symbol(text).map(|symbol| symbol.value);
        let length = || text.contains('\'').then(|| self.assembler_number(text))?;
        i64::from_str_radix(text, radix).ok().or_else(symbol).or_else(constant).or_else(length)
    }

    /// What a general register or an accumulator adds to an address. Number 0 adds nothing.
    fn index(&self, text: &str) -> Option<i64> {
        let prefix = if self.kind() == MachineKind::S360 { "r" } else { "ac" };
        let named = || text.trim_start_matches('$').to_ascii_lowercase().strip_prefix(prefix)?.parse().ok();
        match if text.is_empty() { 0 } else { self.term(text).or_else(named)? } {
            0 => Some(0),
            number => self.address_in(&format!("{prefix}{number}")),
        }
    }

    /// In multiple-tag mode a tag names the OR of index registers 1, 2 and 4.
    fn index_register(&self, tag: i64) -> Option<i64> {
        let register = |number: i64| self.address_in(&format!("xr{number}"));
        match tag {
            0 => Some(0),
            1..=7 if self.address_in("multiple_tag")? != 0 => {
                [1, 2, 4].into_iter().filter(|bit| tag & bit != 0).try_fold(0, |all, bit| Some(all | register(bit)?))
            }
            _ => register(tag),
        }
    }

    fn address_in(&self, register: &str) -> Option<i64> {
        Some((self.machine().register(self.register_named(register)?) % u64::from(self.kind().address_space())) as i64)
    }

    /// `(X)` or `(L)` after a label; `(B)`, `(X,B)` or `(L,B)` after a displacement. A length is told from an index
    /// register by its spelling, and after the label of a binary number there is always an index.
    fn s360_operand(&self, address: i64, label: Option<Data>, modifier: &str) -> Option<(i64, Data)> {
        let (first, base) = match modifier.split_once(',') {
            Some(both) => both,
            None if label.is_some() => (modifier, ""),
            None => ("", modifier),
        };
        let address = address + self.index(base)?;
        let is_binary = label.is_some_and(|label| matches!(label.format, Format::Integer | Format::Float));
        if first.is_empty() || is_binary || self.register_named(first.trim_start_matches('$')).is_some() {
            return Some((address + self.index(first)?, Data { count: 1, ..label.unwrap_or(self.word_at(0)) }));
        }
        let length =
            self.sum(first).map(|(length, _)| length).filter(|it| (1..=LONGEST_FIELD).contains(it))? as Address;
        Some((address, Data { format: self.format_at(address, length), length, ..self.word_at(0) }))
    }

    /// The format of the field that is just there, or text within a text.
    fn format_at(&self, address: i64, wanted: Address) -> Format {
        let format = |symbol: &retrace_toolchain::debug::Symbol| match symbol.kind {
            SymbolKind::Data { format, length, .. } if (symbol.value, length) == (address, wanted) => Some((0, format)),
            SymbolKind::Data { format: Format::Text, length, count }
                if (0..i64::from(length.saturating_mul(count))).contains(&address.saturating_sub(symbol.value)) =>
            {
                Some((1, Format::Text))
            }
            _ => None,
        };
        let best = self.symbols.debug.symbols.iter().filter_map(format).min_by_key(|&(rank, _)| rank);
        best.map_or(Format::Bits, |(_, format)| format)
    }

    /// Where a chain of the PDP-10's indirect words ends.
    fn follow(&self, mut address: i64) -> Result<i64> {
        for _ in 0..LONGEST_CHAIN {
            let word = self.word(self.in_storage(address)?).unwrap_or(0) as i64;
            address = (word + self.index(&format!("{:o}", word >> 18 & 0o17)).unwrap_or(0)) % HALF_WORD;
            if word >> 22 & 1 == 0 {
                return Ok(address);
            }
        }
        Err(refused("the indirect words lead round in a loop"))
    }
}
