//! USING and DROP: turning an address into a base register and a displacement.

use std::ops::RangeInclusive;

use retrace_core::s360::later::Reach;

use super::syntax::{continues_symbol, items, parenthesized};
use super::terms::{Terms, within};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::Value;

/// Bytes that one base register reaches.
const REACH: i64 = 4096;
/// Promises in force at once. Each operand looks through them all.
const MOST: usize = 256;

/// The start of the message for an address that no USING covers.
pub(super) const NO_BASE: &str = "no base register covers this address";

/// A base register and a displacement.
pub(super) type Based = (u8, i64);

/// What a register is promised to hold.
#[derive(Clone, PartialEq)]
struct Using {
    /// In upper case. With one, it serves only the symbols that are qualified by it.
    label: Option<String>,
    register: u8,
    base: Value,
    /// For a dependent USING, the first address that it covers. Its base is wherever that puts the register.
    first: Option<i64>,
}

/// The promises in force.
#[derive(Clone, Default)]
pub(super) struct Usings(Vec<Using>);

fn displacements(reach: Reach) -> RangeInclusive<i64> {
    if reach == Reach::Long { -(1 << 19)..=(1 << 19) - 1 } else { 0..=REACH - 1 }
}

impl Using {
    fn serves(&self, address: Value, label: Option<&str>) -> bool {
        (self.base.section, self.base.relocation) == (address.section, address.relocation)
            && self.label.as_deref() == label
            && self.first.is_none_or(|first| address.number >= first)
    }
}

impl Usings {
    /// `USING base,r1,r2…`, where each further register takes over where the last stops; or `USING base,address`, which
    /// lays a section over something that can be addressed already.
    pub fn using(&mut self, label: Option<String>, terms: &mut Terms, cursor: &mut Cursor) -> Parsed<()> {
        let has_range = parenthesized(&mut { *cursor }).is_ok_and(|inside| items(inside).count() == 2);
        let base = if has_range { Self::range(terms, cursor)? } else { terms.expression(cursor)? };
        cursor.expect(b',')?;
        let (at, mut ahead, mut new) = (cursor.at(), *cursor, Vec::new());
        let (anchor, qualifier) = terms.address(&mut ahead).map(|(anchor, _, qualifier)| (anchor, qualifier))?;
        if anchor.is_absolute() {
            for base in std::iter::successors(Some(base), |base| Some(base.plus(Value::absolute(REACH)))) {
                new.push(Using { label: label.clone(), register: terms.register(cursor)?, base, first: None });
                if !cursor.eat(b',') {
                    break;
                }
            }
            if label.is_none() {
                new.iter().for_each(|using| self.forget(using.register));
            }
        } else {
            *cursor = ahead;
            self.resolve(anchor, qualifier.as_deref(), Reach::Long, at)?;
            for support in self.0.iter().filter(|support| support.serves(anchor, qualifier.as_deref())) {
                let shifted = base.plus(support.base.plus(anchor.negated()));
                new.push(Using { label: label.clone(), base: shifted, first: Some(base.number), ..*support });
            }
        }
        self.0.retain(|using| (label.is_none() || using.label != label) && !new.contains(using));
        if self.0.len() + new.len() > MOST {
            return fault(0, format!("more than {MOST} USINGs are in force; DROP some"));
        }
        self.0.extend(new);
        cursor.finish()
    }

    /// `(base,end)`, of which only the base matters.
    fn range(terms: &mut Terms, cursor: &mut Cursor) -> Parsed<Value> {
        cursor.expect(b'(')?;
        let base = terms.expression(cursor)?;
        cursor.expect(b',')?;
        terms.expression(cursor)?;
        cursor.expect(b')')?;
        Ok(base)
    }

    /// Ends a register's ordinary USING, and those without a label that depend on it.
    fn forget(&mut self, register: u8) {
        self.0.retain(|using| using.register != register || using.label.is_some());
    }

    /// `DROP` of registers and labels, or of everything if none is named.
    pub fn drop(&mut self, terms: &mut Terms, cursor: &mut Cursor) -> Parsed<()> {
        if cursor.is_done() {
            *self = Self::default();
            return Ok(());
        }
        loop {
            let mut ahead = *cursor;
            let (label, count) = (Some(ahead.take_while(continues_symbol).to_ascii_uppercase()), self.0.len());
            self.0.retain(|using| using.label != label);
            if self.0.len() < count {
                *cursor = ahead;
            } else {
                self.forget(terms.register(cursor)?);
            }
            if !cursor.eat(b',') {
                return cursor.finish();
            }
        }
    }

    /// The base and displacement for an address written at `at`. The smallest displacement that is not negative wins,
    /// and then the highest register.
    pub fn resolve(&self, address: Value, label: Option<&str>, reach: Reach, at: usize) -> Parsed<Based> {
        let (range, label) = (displacements(reach), label.filter(|_| !address.is_absolute()));
        if address.is_absolute() && range.contains(&address.number) {
            return Ok((0, address.number));
        }
        let nearest = (self.0.iter().filter(|using| using.serves(address, label)))
            .filter_map(|using| Some((using.register, address.number.checked_sub(using.base.number)?)))
            .filter(|(_, displacement)| displacement >= range.start())
            .min_by_key(|&(register, distance)| (!range.contains(&distance), distance < 0, distance.abs(), !register));
        match (nearest, label) {
            (Some(based), _) if range.contains(&based.1) => Ok(based),
            (Some((register, displacement)), _) => fault(
                at,
                format!(
                    "this address is {displacement} bytes past base register {register}, which reaches {}: \
                     add a base register, or move large areas to the end, after an LTORG",
                    range.end()
                ),
            ),
            (None, _) if address.is_absolute() => explicit(address, 0, reach, at),
            (None, Some(label)) => fault(at, format!("no USING with the label {label} covers this address")),
            (None, None) => fault(at, format!("{NO_BASE}: a USING for it must come before this line")),
        }
    }
}

/// `D(B)`.
pub(super) fn explicit(displacement: Value, base: u8, reach: Reach, at: usize) -> Parsed<Based> {
    Ok((base, within(displacement, at, "a displacement", displacements(reach))?))
}

/// The halfword for a displacement that is short.
pub(super) fn halfword((base, displacement): Based) -> u16 {
    u16::from(base) << 12 | displacement as u16
}
