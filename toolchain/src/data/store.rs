//! Writing a value in the format that its symbol gives it.

use retrace_core::codes::{ascii, bcd, ebcdic, sixbit};
use retrace_core::{MachineKind, Word};

use crate::debug::Format;

/// The cells of an item, or why the value cannot go there.
type Stored = Result<Vec<Word>, String>;

const PLUS: Word = 0xC;
const MINUS: Word = 0xD;
const UNSIGNED: Word = 0xF;

impl Format {
    /// The opposite of [`show`](Self::show): what an item that holds `old` must hold to have a value, or why it cannot.
    /// The value is a decimal number, or text with or without quotes. On the 360, `X'…'` gives the bytes themselves.
    #[doc(hidden)]
    pub fn store(self, kind: MachineKind, value: &str, old: &[Word]) -> Result<Vec<Word>, String> {
        let digits = value.strip_prefix(['X', 'x']).and_then(|rest| between(rest, '\''));
        match (self, digits.filter(|_| kind == MachineKind::S360)) {
            (_, Some(digits)) => hexadecimal(digits, old.len(), matches!(self, Self::Integer | Self::Bits)),
            (Self::Text, _) => text(kind, value, old),
            (Self::Integer | Self::Bits, _) => binary(kind, whole_number(value)?, old.len()),
            (Self::Float, _) => float(kind, value, old.len()),
            (Self::Packed, _) => {
                let (mut nibbles, is_negative) = decimal_digits(value, (2 * old.len()).saturating_sub(1))?;
                nibbles.push(if is_negative { MINUS } else { PLUS });
                Ok(nibbles.as_chunks().0.iter().map(|[high, low]| high << 4 | low).collect())
            }
            (Self::Zoned, _) => {
                let (digits, is_negative) = decimal_digits(value, old.len())?;
                // A number that was read from a card has no sign, and stays printable.
                let plus =
                    if old.last().is_some_and(|last| matches!(last >> 4, PLUS | MINUS)) { PLUS } else { UNSIGNED };
                let sign = if is_negative { MINUS } else { plus };
                let zone = |place: usize| if place + 1 == old.len() { sign } else { UNSIGNED };
                Ok(digits.iter().enumerate().map(|(place, digit)| zone(place) << 4 | digit).collect())
            }
        }
    }
}

fn between(text: &str, quote: char) -> Option<&str> {
    text.strip_prefix(quote)?.strip_suffix(quote)
}

fn whole_number(value: &str) -> Result<i128, String> {
    value.trim().parse().map_err(|_| format!("it holds a whole number, which `{value}` is not"))
}

/// Only a binary number may have fewer digits than its field.
fn hexadecimal(digits: &str, length: usize, is_binary: bool) -> Stored {
    let nibbles: Option<Vec<Word>> = digits.chars().map(|digit| digit.to_digit(16).map(Word::from)).collect();
    let fits =
        |nibbles: &Vec<Word>| nibbles.len() == 2 * length || is_binary && (1..2 * length).contains(&nibbles.len());
    let nibbles = nibbles.filter(fits).ok_or_else(|| format!("it holds {} hexadecimal digits", 2 * length))?;
    let all = [vec![0; 2 * length - nibbles.len()], nibbles].concat();
    Ok(all.as_chunks().0.iter().map(|[high, low]| high << 4 | low).collect())
}

/// Numbers are shown signed, but all the bits may be given as a positive number too.
fn binary(kind: MachineKind, number: i128, length: usize) -> Stored {
    let bits = match kind {
        MachineKind::S360 if (1..=8).contains(&length) => 8 * length as u32,
        MachineKind::S360 => return Err(format!("it holds {length} bytes: give them as X'…'")),
        _ if length == 1 => kind.word_bits(),
        _ => return Err("it is more than one word".to_owned()),
    };
    let least = -(1 << (bits - 1)) + i128::from(kind == MachineKind::I7094);
    if !(least..1 << bits).contains(&number) {
        return Err(format!("it holds {bits} bits, and {number} needs more"));
    }
    Ok(match kind {
        MachineKind::S360 => number.to_be_bytes()[16 - length..].iter().map(|&byte| byte.into()).collect(),
        _ => vec![if number < 0 { kind.word(number as i64) } else { number as Word }],
    })
}

/// `count` digits, and whether the number is negative.
fn decimal_digits(value: &str, count: usize) -> Result<(Vec<Word>, bool), String> {
    let hint = if value.contains('.') { "; the point is not stored, so leave it out" } else { "" };
    let number = whole_number(value).map_err(|cause| cause + hint)?;
    let digits = format!("{:0count$}", number.unsigned_abs());
    if digits.len() > count {
        return Err(format!("it holds {count} digits, and {number} has {}", digits.len()));
    }
    Ok((digits.bytes().map(|digit| Word::from(digit - b'0')).collect(), number < 0))
}

/// Blanks fill out the rest, or nulls in ASCII. As in MACRO-10, single quotes on the PDP-10 mean SIXBIT.
fn text(kind: MachineKind, value: &str, old: &[Word]) -> Stored {
    let constant = value.strip_prefix(['C', 'c']).and_then(|rest| between(rest, '\''));
    let text = constant.map(|text| text.replace("''", "'"));
    let text = text.as_deref().or(between(value, '"')).or(between(value, '\'')).unwrap_or(value);
    let filled = |room: usize, filler: u8, code: &str, has_code: fn(u8) -> bool| {
        let byte = |character| {
            let byte = u8::try_from(character).ok().filter(|&byte| has_code(byte));
            byte.ok_or_else(|| format!("{character:?} is not a character of {code}"))
        };
        let mut bytes = text.chars().map(byte).collect::<Result<Vec<u8>, _>>()?;
        if bytes.len() > room {
            return Err(format!("it holds {room} characters, and the text has {}", bytes.len()));
        }
        bytes.resize(room, filler);
        Ok(bytes)
    };
    Ok(match kind {
        MachineKind::S360 => {
            filled(old.len(), b' ', "EBCDIC", |_| true)?.into_iter().map(|byte| ebcdic::encode(byte).into()).collect()
        }
        MachineKind::I7094 => bcd::pack(&filled(6 * old.len(), b' ', "BCD", |byte| bcd::encode(byte).is_some())?),
        MachineKind::Pdp10 if between(value, '\'').is_some() => {
            sixbit::pack(&filled(6 * old.len(), b' ', "SIXBIT", |byte| sixbit::encode(byte).is_some())?)
        }
        MachineKind::Pdp10 => {
            // A text that a null ends must keep one.
            let is_ended = old.last().is_some_and(|&last| ascii::unpack(last)[4] == 0);
            ascii::pack(&filled(5 * old.len() - usize::from(is_ended), 0, "ASCII", |byte| byte.is_ascii())?)
        }
    })
}

fn float(kind: MachineKind, value: &str, length: usize) -> Stored {
    let number: f64 = value.trim().parse().map_err(|_| format!("it holds a number, which `{value}` is not"))?;
    if number == 0.0 {
        return Ok(vec![0; length]);
    }
    // The bits of a digit and of the fraction, and the excess of the exponent.
    let (digit, bits, excess) = match kind {
        MachineKind::S360 if (2..=8).contains(&length) => (4, 8 * length as i32 - 8, 64),
        MachineKind::I7094 | MachineKind::Pdp10 if length == 1 => (1, 27, 128),
        _ => return Err("it is no single floating-point number".to_owned()),
    };
    let binary_exponent = (number.abs().to_bits() >> 52) as i32 - 1022;
    let mut exponent = (binary_exponent + digit - 1).div_euclid(digit);
    let mut fraction = (number.abs() * 2f64.powi(bits - digit * exponent)).round() as Word;
    if fraction >> bits != 0 {
        (fraction, exponent) = (fraction >> digit, exponent + 1);
    }
    if !(-excess..excess).contains(&exponent) {
        return Err(format!("{value} is outside the range of its floating point"));
    }
    let magnitude = i128::from(exponent + excess) << bits | i128::from(fraction);
    let signed = match kind {
        _ if number > 0.0 => magnitude,
        MachineKind::S360 => magnitude | 1 << (bits + 7),
        _ => -magnitude,
    };
    binary(kind, signed, length)
}
