//! The operands of machine instructions.

use retrace_core::s360::later::Reach;
use retrace_core::s360::opcodes::{Format, RecordOperation, code};

use super::operation::Mnemonic;
use super::terms::{Terms, within};
use super::using::{Based, Usings, explicit, halfword};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::Value;

/// The second byte of an instruction, and the two halfwords that may follow it.
type Fields = (u8, u16, u16);

/// Reads one instruction's operands.
pub(super) struct Operands<'a, 't> {
    pub terms: Terms<'a>,
    pub usings: &'a Usings,
    pub cursor: Cursor<'t>,
    /// The addresses that were named, for the listing.
    pub addresses: [Option<i64>; 2],
    /// That of the displacement which is being read.
    pub reach: Reach,
}

/// A storage operand: `S`, `S(A)`, `D(A,B)` or `D(,B)`, where A is an index register or a length.
pub(super) struct Storage {
    pub based: Based,
    /// A, with the place where it was written.
    pub modifier: Option<(Value, usize)>,
    implied_length: u32,
    at: usize,
}

impl Operands<'_, '_> {
    /// The instruction, padded to six bytes.
    pub fn encode(&mut self, mnemonic: Mnemonic) -> Parsed<[u8; 6]> {
        let (code, (second, first_address, second_address)) = match mnemonic {
            Mnemonic::Later { row, mask } => return self.later(row, mask),
            Mnemonic::Plain { code, format } => (code, self.fields(format)?),
            Mnemonic::Branch { code: code::BCR, mask } => (code::BCR, (mask << 4 | self.register()?, 0, 0)),
            Mnemonic::Branch { code, mask } => (code, self.indexed(mask)?),
            Mnemonic::Record(&RecordOperation::XDUMP) if self.cursor.is_done() => {
                (code::XDUMP, (RecordOperation::XDUMP.code << 4, 0, 0))
            }
            Mnemonic::Record(operation) => (code::XIO, self.record(operation)?),
        };
        self.cursor.finish()?;
        let ([a, b], [c, d]) = (first_address.to_be_bytes(), second_address.to_be_bytes());
        Ok([code, second, a, b, c, d])
    }

    fn fields(&mut self, format: Format) -> Parsed<Fields> {
        Ok(match format {
            Format::R => (self.register()? << 4, 0, 0),
            Format::I => (self.immediate()?, 0, 0),
            Format::RR => (self.register()? << 4 | self.comma()?.register()?, 0, 0),
            Format::RRMask => (self.mask()? << 4 | self.comma()?.register()?, 0, 0),
            Format::RX => {
                let register = self.register()?;
                self.comma()?.indexed(register)?
            }
            Format::RXMask => {
                let mask = self.mask()?;
                self.comma()?.indexed(mask)?
            }
            Format::RS => (self.register()? << 4 | self.comma()?.register()?, self.comma()?.based(1)?, 0),
            Format::RSMask => (self.register()? << 4 | self.comma()?.mask()?, self.comma()?.based(1)?, 0),
            Format::Shift => (self.register()? << 4, self.comma()?.based(1)?, 0),
            Format::S => (0, self.based(0)?, 0),
            Format::SI => {
                let address = self.based(0)?;
                (self.comma()?.immediate()?, address, 0)
            }
            Format::SS => {
                let (length, address) = self.with_length(0, 256)?;
                (length, address, self.comma()?.based(1)?)
            }
            Format::SSDecimal => {
                let (first_length, first) = self.with_length(0, 16)?;
                let (second_length, second) = self.comma()?.with_length(1, 16)?;
                (first_length << 4 | second_length, first, second)
            }
            Format::SSRound => {
                let (length, address) = self.with_length(0, 16)?;
                let shift = self.comma()?.based(1)?;
                (length << 4 | self.comma()?.absolute("a rounding digit", 0, 9)?, address, shift)
            }
            Format::Record | Format::Plain => (0, 0, 0),
        })
    }

    /// `area`, `area,length` or `area,(register)`.
    fn record(&mut self, operation: &RecordOperation) -> Parsed<Fields> {
        let (second, area, _) = self.indexed(operation.code)?;
        if !self.cursor.eat(b',') {
            return Ok((second, area, operation.default_length));
        }
        let mut ahead = self.cursor;
        let is_register = super::syntax::parenthesized(&mut ahead).is_ok() && ahead.is_done();
        let length = if is_register { halfword((self.register()?, 0)) } else { self.based(1)? };
        Ok((second, area, length))
    }

    pub fn comma(&mut self) -> Parsed<&mut Self> {
        if self.cursor.is_done() {
            return fault(self.cursor.at(), "an operand is missing; note that a blank ends the operands");
        }
        self.cursor.expect(b',')?;
        Ok(self)
    }

    fn absolute(&mut self, what: &str, least: i64, most: i64) -> Parsed<u8> {
        Ok(self.terms.absolute(&mut self.cursor, what, least..=most)? as u8)
    }

    pub fn register(&mut self) -> Parsed<u8> {
        self.terms.register(&mut self.cursor)
    }

    pub fn mask(&mut self) -> Parsed<u8> {
        self.absolute("a mask", 0, 15)
    }

    fn immediate(&mut self) -> Parsed<u8> {
        self.absolute("an immediate byte", -128, 255)
    }

    fn resolve(&mut self, operand: usize, address: Value, label: Option<&str>, at: usize) -> Parsed<Based> {
        self.addresses[operand] = (!address.is_absolute()).then_some(address.number);
        let is_literal = self.cursor.since(at).starts_with('=');
        let based = self.usings.resolve(address, label, self.reach, at);
        if is_literal && address.section != self.terms.here.section && based.is_err() {
            return fault(at, "this literal's pool is in another section: put an LTORG at the end of this one");
        }
        based
    }

    /// `S` or `D(B)`.
    fn based(&mut self, operand: usize) -> Parsed<u16> {
        let at = self.cursor.at();
        let (address, _, qualifier) = self.terms.address(&mut self.cursor)?;
        if !self.cursor.eat(b'(') {
            return self.resolve(operand, address, qualifier.as_deref(), at).map(halfword);
        }
        self.cursor.eat(b',');
        let base = self.register()?;
        if self.cursor.peek() == Some(b',') {
            return fault(self.cursor.at(), "this operand takes only a base register, with no index or length");
        }
        self.cursor.expect(b')')?;
        explicit(address, base, self.reach, at).map(halfword)
    }

    pub fn storage(&mut self, operand: usize) -> Parsed<Storage> {
        let at = self.cursor.at();
        let (address, implied_length, qualifier) = self.terms.address(&mut self.cursor)?;
        let (mut modifier, mut base) = (None, None);
        if self.cursor.eat(b'(') {
            if self.cursor.peek() != Some(b',') {
                let at = self.cursor.at();
                modifier = Some((self.terms.expression(&mut self.cursor)?, at));
            }
            if self.cursor.eat(b',') && self.cursor.peek() != Some(b')') {
                base = Some(self.register()?);
            }
            self.cursor.expect(b')')?;
        }
        let based = match base {
            Some(base) => explicit(address, base, self.reach, at)?,
            None => self.resolve(operand, address, qualifier.as_deref(), at)?,
        };
        Ok(Storage { based, modifier, implied_length, at })
    }

    /// The fields of an RX instruction whose first is `first`.
    fn indexed(&mut self, first: u8) -> Parsed<Fields> {
        let Storage { based, modifier, .. } = self.storage(1)?;
        let index = modifier.map_or(Ok(0), |(index, at)| within(index, at, "an index register", 0..=15))?;
        Ok((first << 4 | index as u8, halfword(based), 0))
    }

    /// The length code, which is one less than the length, and the address. A length of 0 is for EX to fill in.
    pub fn with_length(&mut self, operand: usize, most: i64) -> Parsed<(u8, u16)> {
        let Storage { based, modifier, implied_length, at } = self.storage(operand)?;
        let length = match modifier {
            Some((length, at)) => within(length, at, "a length", 0..=most)?,
            None => within(Value::absolute(implied_length.into()), at, "this operand's length", 0..=most)?,
        };
        Ok(((length - 1).max(0) as u8, halfword(based)))
    }
}
