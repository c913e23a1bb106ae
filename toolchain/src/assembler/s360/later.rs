//! The operands and the extended mnemonics of the later machines' instructions.

use retrace_core::s360::later::{Field, LATER, Later, Reach};
use retrace_core::s360::opcodes::EXTENDED_MNEMONICS;

use super::instruction::Operands;
use super::operation::Mnemonic;
use super::terms::within;
use crate::assembler::cursor::{Parsed, fault};

/// Other names for some of them.
const SYNONYMS: [(&str, &str); 10] = [
    ("LDXR", "LRDR"),
    ("JC", "BRC"),
    ("JLC", "BRCL"),
    ("JAS", "BRAS"),
    ("JASL", "BRASL"),
    ("JCT", "BRCT"),
    ("JXH", "BRXH"),
    ("JXLE", "BRXLE"),
    ("TMH", "TMLH"),
    ("TML", "TMLL"),
];

/// What may follow the mnemonic of a comparison that branches, in place of its mask.
const RELATIONS: [(&str, u8); 6] = [("E", 8), ("L", 4), ("H", 2), ("NE", 6), ("NL", 10), ("NH", 12)];

/// Every name for a later instruction.
pub(super) fn mnemonics() -> Vec<(String, Mnemonic)> {
    let mut all = Vec::new();
    for row in LATER {
        let mut add = |name: String, mask| all.push((name, Mnemonic::Later { row, mask }));
        add(row.mnemonic.to_owned(), None);
        SYNONYMS.iter().filter(|(_, name)| *name == row.mnemonic).for_each(|(synonym, _)| add((*synonym).into(), None));
        for extended in EXTENDED_MNEMONICS {
            let names = match (row.mnemonic, extended.mnemonic.trim_start_matches('B')) {
                ("BRC", "") => ["J".into(), "BRU".into()],
                ("BRCL", "") => ["JLU".into(), "BRUL".into()],
                ("BRC", condition) => [format!("J{condition}"), format!("BR{condition}")],
                ("BRCL", condition) => [format!("JL{condition}"), format!("BR{condition}L")],
                ("LOCR", condition) if !condition.is_empty() => [(); 2].map(|()| format!("LOCR{condition}")),
                _ => continue,
            };
            names.into_iter().for_each(|name| add(name, Some(extended.mask)));
        }
        if row.fields.len() == 4 {
            RELATIONS.iter().for_each(|&(relation, mask)| add(format!("{}{relation}", row.mnemonic), Some(mask)));
        }
    }
    all
}

impl Operands<'_, '_> {
    /// The six bytes of an instruction, whose mnemonic may have given its mask.
    pub fn later(&mut self, row: &Later, mask: Option<u8>) -> Parsed<[u8; 6]> {
        let mut bits = row.pattern();
        let mut put =
            |at: u32, width: u32, value: i64| bits |= (value as u64 & ((1 << width) - 1)) << (48 - at - width);
        for &field in row.fields {
            let is_optional = row.mnemonic.starts_with("TR") && self.cursor.is_done();
            if let (Field::Mask(at), Some(mask)) = (field, mask.or(is_optional.then_some(0))) {
                put(at, 4, mask.into());
                continue;
            }
            if self.cursor.at() > 0 {
                self.comma()?;
            }
            match field {
                Field::Register(at) | Field::Floating(at) => put(at, 4, self.register()?.into()),
                Field::Mask(at) => put(at, 4, self.mask()?.into()),
                // As in IBM's assembler, either kind may be written as the other.
                Field::Signed(at, width) | Field::Bits(at, width) => {
                    let range = -(1 << (width - 1))..=(1 << width) - 1;
                    put(at, width, self.terms.absolute(&mut self.cursor, "this immediate operand", range)?);
                }
                Field::Relative(width) => put(16, width, self.distance(width)?),
                Field::Storage { at, reach, is_indexed } => {
                    self.reach = reach;
                    let storage = self.storage(1)?;
                    let (base, displacement) = match storage.modifier {
                        None => storage.based,
                        Some((register, place)) if is_indexed => {
                            put(12, 4, within(register, place, "an index register", 0..=15)?);
                            storage.based
                        }
                        Some((register, place)) if storage.based.0 == 0 => {
                            (within(register, place, "a register", 0..=15)? as u8, storage.based.1)
                        }
                        Some((_, place)) => return fault(place, "this operand takes only a base register"),
                    };
                    put(at, 4, base.into());
                    put(at + 4, 12, displacement);
                    if reach == Reach::Long {
                        put(32, 8, displacement >> 12);
                    }
                }
                Field::WithLength(width) => {
                    let (length, address) = self.with_length(0, 1 << width)?;
                    put(8, width, length.into());
                    put(16, 16, address.into());
                }
            }
        }
        self.cursor.finish()?;
        let [_, _, bytes @ ..] = bits.to_be_bytes();
        Ok(bytes)
    }

    /// The halfwords from the instruction to its operand. A plain number is that count itself.
    fn distance(&mut self, width: u32) -> Parsed<i64> {
        let at = self.cursor.at();
        let target = self.terms.expression(&mut self.cursor)?;
        let bytes =
            if target.is_absolute() { target.number.wrapping_mul(2) } else { target.number - self.terms.here.number };
        self.addresses[1] = Some(self.terms.here.number.wrapping_add(bytes));
        if bytes % 2 != 0 {
            return fault(at, "a relative operand must be at an even address; put `DS 0H` before it");
        }
        if !(-(1 << width)..1 << width).contains(&bytes) {
            return fault(at, format!("this is {bytes} bytes away, which is too far; use the long form, such as BRCL"));
        }
        Ok(bytes / 2)
    }
}
