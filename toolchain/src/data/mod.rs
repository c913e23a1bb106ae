//! Reading data as the format that its symbol gives it.

mod store;

use retrace_core::{Machine, MachineKind, Word};

use crate::debug::Format;

impl Format {
    /// One item as text. `cells` has one value for each of its addresses: bytes on the 360, words elsewhere.
    pub fn show(self, machine: &dyn Machine, cells: &[Word]) -> String {
        let kind = machine.setup().kind;
        let bytes = kind == MachineKind::S360;
        let shown = match (self, cells) {
            (Self::Text, _) if bytes => {
                Some(cells.iter().filter_map(|&byte| machine.characters(byte).chars().last()).collect())
            }
            (Self::Text, _) => Some(cells.iter().map(|&word| machine.characters(word)).collect()),
            (Self::Integer, &[byte]) if bytes => Some(byte.to_string()),
            (Self::Integer, _) if bytes => (1..=8).contains(&cells.len()).then(|| {
                let unused = 64 - 8 * cells.len();
                ((joined(cells) << unused) as i64 >> unused).to_string()
            }),
            (Self::Integer, &[word]) => Some(kind.integer(word).to_string()),
            (Self::Float, _) => float(kind, cells),
            (Self::Packed, _) => decimal(cells.iter().flat_map(|byte| [byte >> 4, byte & 0xF]).collect()),
            (Self::Zoned, [.., last]) => decimal(cells.iter().map(|byte| byte & 0xF).chain([last >> 4]).collect()),
            _ => None,
        };
        shown.unwrap_or_else(|| match bytes {
            true => format!("X'{}'", cells.iter().map(|byte| format!("{byte:02X}")).collect::<String>()),
            false => cells.iter().map(|&word| kind.format_word(word)).collect::<Vec<_>>().join(" "),
        })
    }
}

fn joined(bytes: &[Word]) -> u64 {
    bytes.iter().fold(0, |number, byte| number << 8 | byte)
}

/// Digits followed by a sign code, or `None` if they are not valid.
fn decimal(mut nibbles: Vec<Word>) -> Option<String> {
    let sign = nibbles.pop().filter(|&sign| sign > 9)?;
    let digits: String = nibbles.iter().map(|&digit| char::from_digit(digit as u32, 10)).collect::<Option<_>>()?;
    let digits = digits.trim_start_matches('0');
    Some(match digits {
        "" => "0".to_owned(),
        _ if sign == 0xB || sign == 0xD => format!("-{digits}"),
        _ => digits.to_owned(),
    })
}

/// The value to as many digits as its fraction is good for.
fn float(kind: MachineKind, cells: &[Word]) -> Option<String> {
    const FRACTION_36: u32 = 27;
    let (&first, rest) = cells.split_first()?;
    let (value, digits) = match kind {
        MachineKind::S360 => {
            let fraction = rest.iter().rev().fold(0.0, |fraction, &byte| (fraction + byte as f64) / 256.0);
            let magnitude = fraction * 16f64.powi((first & 0x7F) as i32 - 64);
            (if first & 0x80 == 0 { magnitude } else { -magnitude }, if rest.len() > 3 { 15 } else { 6 })
        }
        // Each 36-bit machine negates a floating-point word as it does an integer.
        MachineKind::I7094 | MachineKind::Pdp10 => {
            let integer = kind.integer(first);
            let bits = integer.unsigned_abs();
            let fraction = (bits & ((1 << FRACTION_36) - 1)) as f64;
            let exponent = (bits >> FRACTION_36) as i32 - 128 - FRACTION_36 as i32;
            (fraction * 2f64.powi(exponent) * integer.signum() as f64, 8)
        }
    };
    format!("{value:.*e}", digits - 1).parse::<f64>().ok().map(|rounded| format!("{rounded:?}"))
}
